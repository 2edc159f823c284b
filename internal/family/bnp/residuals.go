package bnp

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/bnp/dpm"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/tidy"
)

// checkGroups returns the table that check fills for each modelled group of a BNP fit.
func checkGroups(
	r analysis.Result, title string, check func(f *analysis.Fit, m *groupModel, out *tidy.Content) error,
) tidy.Table {
	return r.AnswerOnce(title, title, func() (tidy.Content, error) {
		var out tidy.Content
		mix, ok := r.Fit.Model.(mixtures)
		if !ok {
			return out, fault.Usagef("%s: they come from {a BNP fit|--method bnp}, and this one is %s",
				title, r.Fit.Info.Method)
		}
		for _, m := range mix.groupModels {
			if err := check(r.Fit, m, &out); err != nil {
				return out, err
			}
		}
		return out, out.CheckDefined()
	})
}

// CPO returns, for a BNP fit, the logarithm of each subject's conditional predictive ordinate: the density
// of its result, given everyone else's. Low values mark results that the model does not expect, and their
// sum is the LPML. A row's coordinates are its covariates and its "row" in the data, from 1.
func CPO(r analysis.Result) tidy.Table {
	return checkGroups(r, "Conditional predictive ordinates", func(f *analysis.Fit, m *groupModel, out *tidy.Content) error {
		covariates := f.Covariates[m.group]
		if f.Target != tidy.Pooled {
			covariates = covariates.Select(f.CovariatesOf(m.group)...)
		}
		jacobians := f.LogJacobians(m.group)
		for i, position := range f.Rows(m.group) {
			row := tidy.ExactRow("log_cpo", tidy.GroupNames[m.group], m.post.LogCPO[i]+jacobians[i])
			row.At = tidy.Along(tidy.Coordinates(covariates, i), "row", f.RowNumber(position))
			out.Rows = append(out.Rows, row)
		}
		return nil
	})
}

// LogCPO returns the log conditional predictive ordinates of a group's rows, or nil if it has no model.
func (models groupModels) LogCPO(group int) []float64 {
	if group >= len(models) {
		return nil
	}
	return models[group].post.LogCPO
}

// QuantileResiduals returns, for a BNP fit, the residuals Φ⁻¹(F(y | x)) of Dunn and Smyth (1996), sorted in each
// draw. Each row is one rank, with limits, at the "normal" quantile that it should equal if the model
// is right. A group of more than 600 has 600 ranks listed, among them the 100 at each end.
func QuantileResiduals(r analysis.Result) tidy.Table {
	return checkGroups(r, "Quantile residuals", func(f *analysis.Fit, m *groupModel, out *tidy.Content) error {
		y, n := m.data.Y, int(m.data.Subjects())
		ranks := listedRanks(n)
		open := func() engine.Evaluator {
			var sorter num.Sorter
			z := make([]float64, len(y))
			return engine.Using(m.post.Cursor(m.data.X), func(c *dpm.Cursor, _ int, out []float64) {
				c.Residuals(z, y)
				for i := range z {
					z[i] *= f.Sign()
				}
				if m.data.Counts != nil {
					sample := curve.Tally(z, m.data.Counts)
					for j, rank := range ranks {
						out[j] = sample.AtRank(float64(rank))
					}
					return
				}
				sorter.Sort(z)
				for j, rank := range ranks {
					out[j] = z[rank]
				}
			})
		}
		task := engine.Task{Label: "Quantile residuals", Points: 1, Width: len(ranks), Open: open}
		answer, err := f.Ensemble.Reduce(f.Run, task)
		if err != nil {
			return err
		}
		normal := lists.Map(ranks, func(rank int) float64 { return num.NormalScore(float64(rank+1), n) })
		out.Rows = append(out.Rows, analysis.RowsAlong("quantile_residual", m.group, answer.Cells, nil, "normal", normal)...)
		if len(ranks) < n {
			out.Notef("Of the %d sorted residuals of the %s, %d are listed.", n, tidy.GroupNames[m.group], len(ranks))
		}
		return nil
	})
}

// listedRanks returns every rank below n, or if those are many the two ends and even steps between.
func listedRanks(n int) []int {
	const most, end = 600, 100
	ranks := make([]int, min(n, most))
	for j := range ranks {
		ranks[j] = j
	}
	if n > most {
		for j, rank := range num.Linspace(end, float64(n-end-1), most-2*end) {
			ranks[end+j] = int(math.Round(rank))
		}
		for j := range end {
			ranks[most-end+j] = n - end + j
		}
	}
	return slices.Clip(ranks)
}
