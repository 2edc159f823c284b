package compare

import (
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/stratified"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/memo"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/strata"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// DefaultTest returns the test for an analysis that names none: DeLong's, unless some covariate needs a regression.
func DefaultTest(a study.Spec) tidy.Procedure {
	s := study.Begin(a, study.Needs{})
	if a.CasesFormula != nil || slices.ContainsFunc(a.CovariatesOf(0), func(name string) bool { return !s.IsFactor(name) }) {
		return tidy.Bootstrap
	}
	return tidy.DeLong
}

// A rivalry is a comparison of markers given covariates: within strata, or after regressions.
type rivalry struct {
	*contest
	account tidy.Account
	verdict *analysis.Verdict
	// rows follow the counts of subjects.
	rows []tidy.Row
	// grid holds the default covariate values, and regressions those of the bootstrap test at any.
	grid        frame.Frame
	regressions func(grid frame.Frame) (Regressions, error)
	// solve returns the comparison at each point of a grid, and there every marker's curve on the rates fpf.
	solve func(grid frame.Frame, fpf []float64) ([]Result, engine.Answer, error)
}

// compareGiven runs a test of areas on an analysis with covariates.
func compareGiven(kind rankTest, a study.Spec, o *analysis.Options) analysis.Comparison {
	switch {
	case kind.test > Bootstrap:
		a = a.Fail(fault.Usagef("the %s test compares curves without covariates: "+
			"the delong, bootstrap and transform tests take them", kind.name))
	case a.By != "":
		a = a.Fail(fault.Usagef("with covariates only markers on the same subjects are compared: for subgroups, " +
			"put the column in {Cond|--cond}, and ask the fit for a {Difference|--difference}"))
	case PartialKey.Given(o):
		a = a.Fail(fault.Usagef("with covariates only whole areas are compared"))
	case a.Formula.HasAuto() || a.FormulaOf(1).HasAuto():
		a = a.Fail(fault.Usagef("a comparison does not choose knots: give K a number"))
	}
	r, err := analysis.OnChosenScale(a, func(a study.Spec) (*rivalry, error) { return newRivalry(kind, a, o) })
	if err != nil {
		return analysis.FailedComparison(err)
	}
	return r.at(r.grid)
}

func newRivalry(kind rankTest, a study.Spec, o *analysis.Options) (*rivalry, error) {
	c, err := newContest(kind, a, o)
	if err != nil {
		return nil, err
	}
	r := &rivalry{contest: c, account: c.account(kind)}
	prepare := r.stratify
	if kind.test == Bootstrap {
		prepare = r.regress
	}
	if err := prepare(); err != nil {
		return nil, err
	}
	r.account.Estimator = slices.Concat(r.account.Estimator, c.CovariateSentences(), c.ScaleSentences())
	r.account.Limits = slices.Concat(r.account.Limits, ScoreSentences)
	r.account.Figures = rivalFigures
	if c.Target == tidy.Conditional {
		r.grid, err = c.DefaultGrid(c.CovariatesOf(0, 1), study.RoundValues)
	}
	return r, err
}

func (r *rivalry) at(grid frame.Frame) analysis.Comparison {
	body, err := memo.Do(study.WithColumns(r.Key, grid, grid.Names()), func() (tidy.Content, error) { return r.report(grid) })
	if err != nil {
		return analysis.FailedComparison(err)
	}
	kind := map[tidy.Target]string{tidy.Adjusted: "adjusted", tidy.Conditional: "at given covariates"}[r.Target]
	heading := r.Heading(r.info.Title + ", " + kind)
	comparison := analysis.Comparison{Table: tidy.NewTable(tidy.Source{Title: heading, Info: r.info, Account: r.account}, body)}
	if r.Target == tidy.Conditional {
		comparison.OnGrid = func(given frame.Frame) analysis.Comparison {
			full, err := r.CompleteGrid(given, grid)
			if err != nil {
				return analysis.FailedComparison(err)
			}
			return r.at(full)
		}
	}
	return comparison
}

func (r *rivalry) report(grid frame.Frame) (tidy.Content, error) {
	fpf := num.Linspace(0, 1, 101)
	results, curves, err := r.solve(grid, fpf)
	if err != nil {
		return tidy.Content{}, err
	}
	out := tidy.Content{Rows: append(r.CountRows(), r.rows...), Notes: r.Notes}
	var curveRows []tidy.Row
	for point, at := range tidy.Points(grid) {
		result := results[point]
		for k, name := range r.Markers {
			out.Rows = append(out.Rows, tidy.Termed(name, estimateRow("auc", result.Areas[k], at...)))
			for i, cell := range curves.At(point)[k*len(fpf):][:len(fpf)] {
				curveRows = append(curveRows, tidy.Termed(name, tidy.CellRow("roc", cell, tidy.Along(at, "fpf", fpf[i])...)))
			}
			if result.Areas[k].Value < 0.5-1e-12 {
				out.Notef("An AUC of %s is under 0.5. The direction was not changed.", name)
			}
		}
		if len(result.Pairs) > 1 {
			for k, value := range []float64{result.Statistic, result.DF, result.P} {
				out.Rows = append(out.Rows, tidy.CellRow([]string{"statistic", "df", "p_value"}[k], engine.Exact(value), at...))
			}
		}
		out.Rows = append(out.Rows, PairRows(result.Pairs, r.Markers, at)...)
		if r.margin > 0 {
			result.Pairs[0].Score.AddMargin(&out, r.margin, at...)
		}
	}
	if r.margin > 0 {
		r.explainMargin(&out)
	}
	out.Rows = append(out.Rows, curveRows...)
	if skipped := results[0].Skipped; skipped > 0 {
		out.Notef("%d of %d resamples could not be fitted, as when one lacks a rare level, "+
			"and the test rests on the others.", skipped, r.test.Draws)
	}
	results[0].Skipped = 0
	r.explain(&out, results[0])
	if r.Target == tidy.Conditional {
		out.Notef("Each covariate value has a test of its own, and they are not adjusted for their number.")
		out.Add(r.ExtrapolationNotes(grid)...)
	}
	return out, nil
}

// stratify compares the markers within the strata of the covariates, which with Cond are reported apart.
func (r *rivalry) stratify() error {
	if r.CasesFormula != nil {
		return fault.Usagef("strata are the same for both groups, so the delong test cannot honour " +
			"{CondCases|--cond-cases}")
	}
	layers, err := stratified.Read(r.Study)
	if err != nil {
		return err
	}
	r.rows = []tidy.Row{layers.Row}
	r.account.Estimator, r.account.Limits = stratified.Sentences(r.Study), stratified.AreaSentences(r.Study)
	markers := lists.Map(r.Results, layers.Of)
	r.solve = func(grid frame.Frame, fpf []float64) (results []Result, curves engine.Answer, err error) {
		studies := [][]strata.Study{markers}
		if r.Target == tidy.Conditional {
			if studies, err = singleStrata(layers, markers, grid); err != nil {
				return nil, curves, err
			}
		}
		curves.Width = len(markers) * len(fpf)
		for _, each := range studies {
			result, err := Stratified(each, r.test)
			if err != nil {
				return nil, curves, err
			}
			results = append(results, result)
			for _, one := range each {
				curves.Cells = append(curves.Cells, lists.Map(one.Curve(fpf), engine.Exact)...)
			}
		}
		return results, curves, nil
	}
	return nil
}

// singleStrata returns, for each row of a grid, every marker's results in that stratum alone.
func singleStrata(layers stratified.Strata, markers []strata.Study, grid frame.Frame) (studies [][]strata.Study, err error) {
	asked, err := layers.Find(grid)
	for row, k := range asked {
		if stratum := markers[0][k]; min(stratum.Size(0), stratum.Size(1)) < 2 {
			return nil, fault.Errorf("a comparison needs at least 2 controls and 2 cases, "+
				"and there are %.0f and %.0f with %s: choose other strata with {At|--at}, "+
				"or pool them with {Adjust|--adjust}",
				stratum.Size(0), stratum.Size(1), tidy.Describe(tidy.Coordinates(grid, row)))
		}
		studies = append(studies, lists.Map(markers, func(all strata.Study) strata.Study { return all[k : k+1] }))
	}
	return studies, err
}
