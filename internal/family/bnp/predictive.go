package bnp

import (
	"math"
	"slices"
	"sort"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/bnp/dpm"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/kde"
	"github.com/rocbook/rocbook/internal/stats/mixture"
	"github.com/rocbook/rocbook/internal/tidy"
)

// PredictiveChecks returns, for a BNP fit, how each modelled group compares with replicates of itself: each
// posterior draw gives one, at the observed covariates (Gabry et al. 2019).
//
// For the terms minimum, maximum, skewness and kurtosis, "observed" is the data's statistic, "replicated" that
// of the replicates with limits, and "predictive_p" the share of replicates at or above the data. A share
// near 0 or 1 shows a feature that the model misses. The other rows are for plots: "replicated_histogram",
// and the kernel densities "observed_density" and, with the band of 500 replicates, "replicated_density".
func PredictiveChecks(r analysis.Result) tidy.Table {
	return checkGroups(r, "Posterior predictive checks", func(f *analysis.Fit, m *groupModel, out *tidy.Content) error {
		if err := f.TooMany("a replicate of the data"); err != nil {
			return err
		}
		mk := f.Marker()
		if mk.Scale != nil {
			out.Notef("These checks, with their densities, are of %s as %s.", mk.Name(), mk.ScaleWords)
		}
		if err := m.checkStatistics(f, out); err != nil {
			return err
		}
		return m.checkDensity(f, out)
	})
}

var checkedStatistics = [...]string{"minimum", "maximum", "skewness", "kurtosis"}

// shapeOf writes the checkedStatistics of y. Skewness is m₃/m₂^1.5 and kurtosis m₄/m₂², which is 3 for a normal.
func shapeOf(y, out []float64) {
	low, high, mean := y[0], y[0], 0.0
	for _, v := range y {
		if v < low {
			low = v
		} else if v > high {
			high = v
		}
		mean += v - y[0]
	}
	n := float64(len(y))
	mean = y[0] + mean/n
	var m2, m3, m4 float64
	scale := 1 / (high - low)
	for _, v := range y {
		d := (v - mean) * scale
		m2, m3, m4 = m2+d*d, m3+d*d*d, m4+d*d*d*d
	}
	copy(out, []float64{low, high, m3 / m2 * math.Sqrt(n/m2), n * m4 / (m2 * m2)})
}

// A replicator draws a group's markers anew from every step-th posterior draw, in the user's direction.
type replicator struct {
	cursor *dpm.Cursor
	random *rng.Stream
	seed   uint64
	sign   float64
	step   int
	y      []float64
}

func (m *groupModel) replicator(f *analysis.Fit, step int) *replicator {
	return &replicator{
		cursor: m.post.Cursor(m.data.X), random: rng.New(0), seed: f.SeedFor("replicates of the " + tidy.GroupNames[m.group]),
		sign: f.Sign(), step: step, y: make([]float64, len(m.data.Y)),
	}
}

func (r *replicator) Load(replicate int) error {
	if err := r.cursor.Load(replicate * r.step); err != nil {
		return err
	}
	r.random.Reset(r.seed, uint64(replicate*r.step))
	r.cursor.Replicate(r.y, r.random)
	for i := range r.y {
		r.y[i] *= r.sign
	}
	return nil
}

func (m *groupModel) checkStatistics(f *analysis.Fit, out *tidy.Content) error {
	var observed [len(checkedStatistics)]float64
	var rows [len(checkedStatistics)][]tidy.Row
	shapeOf(f.Flipped(m.data.Y), observed[:])
	open := func() engine.Evaluator {
		return engine.Using(m.replicator(f, 1), func(r *replicator, _ int, out []float64) { shapeOf(r.y, out) })
	}
	task := engine.Task{Label: "Replicating the data", Points: 1, Width: len(rows), Open: open}
	_, err := f.Ensemble.Inspect(f.Run, task, func(k int, draws []float64) {
		num.Sort(draws)
		above := 1 - float64(sort.SearchFloat64s(draws, observed[k]))/float64(len(draws))
		rows[k] = append([]tidy.Row{
			tidy.ExactRow("observed", "", observed[k]),
			tidy.CellRow("replicated", summaryOf(draws, f.Ensemble)),
			tidy.ExactRow("predictive_p", "", above),
		}, histogramRows(draws)...)
		for i := range rows[k] {
			rows[k][i].Group, rows[k][i].Term = tidy.GroupNames[m.group], checkedStatistics[k]
		}
	})
	out.Rows = append(out.Rows, slices.Concat(rows[:]...)...)
	return err
}

// summaryOf returns the estimate and limits of sorted draws.
func summaryOf(sorted []float64, e engine.Ensemble) engine.Cell {
	cell := engine.Exact(0)
	if cell.Estimate, cell.SE = num.MeanSD(sorted); e.Median {
		cell.Estimate = num.Quantile(sorted, 0.5)
	}
	cell.Lower, cell.Upper = num.Quantile(sorted, (1-e.Level)/2), num.Quantile(sorted, (1+e.Level)/2)
	return cell
}

// histogramRows returns the density of sorted draws in equal bins over their central 95%.
func histogramRows(sorted []float64) (rows []tidy.Row) {
	const bins = 30
	edges := num.Linspace(num.Quantile(sorted, 0.025), num.Quantile(sorted, 0.975), bins+1)
	width := (edges[bins] - edges[0]) / bins
	for b := 0; b < bins && width > 0; b++ {
		count := sort.SearchFloat64s(sorted, edges[b+1]) - sort.SearchFloat64s(sorted, edges[b])
		cell := engine.Exact(float64(count) / float64(len(sorted)) / width)
		rows = append(rows, tidy.CellRow("replicated_histogram", cell, tidy.Position("value", edges[b]+width/2)))
	}
	return rows
}

// checkDensity smooths the data and the replicates alike, with Silverman's bandwidth for the data.
func (m *groupModel) checkDensity(f *analysis.Fit, out *tidy.Content) error {
	const replicates, points = 500, 128
	y := f.Flipped(m.data.Y)
	kernel, err := kde.Fit(y, kde.Silverman, 0, 0)
	if err != nil {
		return err
	}
	marker := analysis.Spanning(y, points)
	weights, sds := slices.Repeat([]float64{1 / float64(len(y))}, len(y)), slices.Repeat([]float64{kernel.Bandwidth}, len(y))
	smooth := func(y, out []float64) { (&mixture.Mixture{Weight: weights, Mean: y, SD: sds}).Density(out, marker) }

	some := f.Ensemble
	some.Draws, some.Chains = min(replicates, some.Draws), 0
	open := func() engine.Evaluator {
		source := m.replicator(f, f.Ensemble.Draws/some.Draws)
		return engine.Using(source, func(r *replicator, _ int, out []float64) { smooth(r.y, out) })
	}
	task := engine.Task{Label: "Smoothing replicates", Points: 1, Width: points, Open: open}
	answer, err := some.Reduce(f.Run, task)
	if err != nil {
		return err
	}
	observed := make([]float64, points)
	smooth(y, observed)
	out.Rows = slices.Concat(out.Rows,
		analysis.RowsAlong("observed_density", m.group, lists.Map(observed, engine.Exact), nil, "marker", marker),
		analysis.RowsAlong("replicated_density", m.group, answer.Cells, nil, "marker", marker))
	return nil
}
