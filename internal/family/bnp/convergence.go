package bnp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/mcmc"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Convergence returns, for a BNP fit, the rank-normalised split R-hat, the bulk effective sample size
// (Vehtari et al. 2021) and Geweke's (1992) z. The rows rhat, ess and geweke have the term "auc", or the term
// "density" for each group's density at 25 values of "marker". Unless [Result.At] chose covariate values,
// it takes the few of [Result.Summary].
func Convergence(r analysis.Result) tidy.Table {
	r = r.Briefly()
	return r.Answer("Convergence", "convergence", func() (tidy.Content, error) {
		chains, geweke := r.Fit.Ensemble.Chains, mcmc.Geweke
		mix, ok := r.Fit.Model.(mixtures)
		if ok && mix.groupModels[0].plan.Relaxed {
			geweke = mcmc.JointGeweke
		}
		out, err := eachChain(r, num.Linspace(0.01, 0.99, 25), func(series tidy.Row, draws []float64) []tidy.Row {
			rhat, ess := mcmc.Diagnose(draws, chains)
			rows := []tidy.Row{
				seriesRow(series, "rhat", rhat), seriesRow(series, "ess", ess),
				seriesRow(series, "geweke", geweke(draws, chains)),
			}
			return slices.DeleteFunc(rows, func(r tidy.Row) bool { return math.IsNaN(r.Estimate) })
		})
		for i, row := range out.Rows {
			if row.Quantity == "rhat" && row.Term == "auc" {
				out.ObserveChain(row.Estimate, out.Rows[i+1].Estimate)
			}
		}
		r.Fit.CheckChains(&out)
		return out, err
	})
}

// Trace returns, for a BNP fit, the draws of the AUC (term "auc") and of each group's density at the quartiles
// of its marker (term "density"), by "chain" and "draw". Of a long chain it lists 500 equally spaced draws.
// Unless [Result.At] chose covariate values, it takes one of those of [Result.Summary].
func Trace(r analysis.Result) tidy.Table {
	const listed = 500
	r = r.Briefly()
	if grid := r.Grid(); !r.Chosen() && grid.Len() > 1 {
		r = r.At(grid.Take([]int{grid.Len() / 4}))
	}
	return r.Answer("Trace", "trace", func() (tidy.Content, error) {
		return eachChain(r, []float64{0.25, 0.5, 0.75}, func(series tidy.Row, draws []float64) (rows []tidy.Row) {
			length := len(draws) / r.Fit.Ensemble.Chains
			for i, v := range draws {
				if chain, draw := i/length, i%length; draw%((length+listed-1)/listed) == 0 {
					row := seriesRow(series, "trace", v)
					row.At = tidy.Along(tidy.Along(row.At, "chain", float64(chain+1)), "draw", float64(draw+1))
					rows = append(rows, row)
				}
			}
			return rows
		})
	})
}

// seriesRow returns a row with the keys of r, for a quantity without limits.
func seriesRow(r tidy.Row, quantity string, estimate float64) tidy.Row {
	row := tidy.ExactRow(quantity, r.Group, estimate)
	row.Term, row.At = r.Term, r.At
	return row
}

// eachChain gathers the rows that report makes from the draws of the AUC, and from those of each
// group's density at the given quantiles of its marker. series holds the keys of what was drawn.
func eachChain(
	r analysis.Result, quantiles []float64, report func(series tidy.Row, draws []float64) []tidy.Row,
) (tidy.Content, error) {
	var out tidy.Content
	f, points := r.Fit, r.Points()
	areas, ok := f.Curves.(engine.AUCTasker)
	if !ok || f.Ensemble.Chains == 0 {
		return out, fault.Usagef("the %s method runs no Markov chain: {BNP|--method bnp} does", f.Info.Method)
	}
	inspect := func(task engine.Task, series func(point, j int) tidy.Row) error {
		rows := make([][]tidy.Row, task.Points*task.Width)
		_, err := f.Ensemble.Inspect(f.Run, task, func(column int, draws []float64) {
			rows[column] = report(series(column/task.Width, column%task.Width), draws)
		})
		out.Rows = append(out.Rows, slices.Concat(rows...)...)
		return err
	}
	task, err := areas.AUCTask(r.Grid())
	if err == nil {
		err = inspect(task, func(point, _ int) tidy.Row {
			if f.Target == tidy.Adjusted {
				return tidy.Row{Term: "auc"}
			}
			return tidy.Row{Term: "auc", At: points[point]}
		})
	}
	for _, group := range f.Modelled() {
		if err != nil {
			break
		}
		y := f.Flipped(f.Marker().UnscaledY()[group])
		counts := f.Tallies(group)
		values := lists.Map(quantiles, func(q float64) float64 { return curve.TalliedQuantile(y, counts, q) })
		values = slices.Compact(values)
		if task, err = r.DensityTask(group, values); err == nil {
			err = inspect(inUnits(task, lists.Map(f.Flipped(values), f.Marker().Slope)), func(point, j int) tidy.Row {
				at := tidy.Along(points[point], "marker", values[j])
				return tidy.Row{Term: "density", Group: tidy.GroupNames[group], At: at}
			})
		}
	}
	return out, err
}

// inUnits returns the task of densities on the model's scale with each times its slope, and so in the units measured.
func inUnits(task engine.Task, slopes []float64) engine.Task {
	open := task.Open
	task.Open = func() engine.Evaluator {
		return engine.Using(open(), func(onScale engine.Evaluator, point int, out []float64) {
			onScale.Eval(point, out)
			floats.Mul(out, slopes)
		})
	}
	return task
}
