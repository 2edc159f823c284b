package sim

import (
	"cmp"
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
)

// A verdict gathers the cells in which one method of a trial gave intervals for one quantity.
type verdict struct {
	trial, method, quantity string
	promised, oneSided      bool
	// coverages has a metric for each cell, the worst first.
	coverages []metric
	// silent has each cell's share of data sets that missed the truth with no warning, the worst first.
	silent []metric
	// widthRatios holds, in increasing order, the mean width over the former default's, in the cells where it is finite.
	widthRatios []float64
}

// verdicts returns those of the coverage study, in the order of its design.
func (r Result) verdicts() []*verdict {
	type place struct {
		cell             int
		method, quantity string
	}
	widths, coverages, silent := map[place]float64{}, map[place]metric{}, map[place]metric{}
	var places []place
	for _, m := range r.found.Metrics {
		switch at := (place{m.Source.Cell, m.Source.Method, m.Key.Quantity}); m.Name {
		case "width":
			widths[at] = m.Average.Value
		case "coverage":
			places, coverages[at] = append(places, at), m
		case "joint_coverage": // It follows a band's mean coverage, and takes its place.
			coverages[at] = m
		case "silent_miss":
			silent[at] = m
		}
	}
	methods := map[[2]string]intervalMethod{}
	for _, newTrial := range trials {
		t := newTrial()
		for _, m := range t.methods {
			methods[[2]string{t.name, m.name}] = m
		}
	}
	var all []*verdict
	known := map[[3]string]*verdict{}
	for _, at := range places {
		name := r.design.Cells[at.cell].Scenario.Get("scenario")
		method, key := methods[[2]string{name, at.method}], [3]string{name, at.method, at.quantity}
		if known[key] == nil {
			known[key] = &verdict{
				trial: name, method: at.method, quantity: at.quantity, promised: method.promised, oneSided: method.oneSided,
			}
			all = append(all, known[key])
		}
		v := known[key]
		v.coverages, v.silent = append(v.coverages, coverages[at]), append(v.silent, silent[at])
		earlier, compared := widths[place{at.cell, method.replaces, at.quantity}]
		if ratio := widths[at] / earlier; compared && !math.IsInf(widths[at]+earlier, 0) && !math.IsNaN(ratio) {
			v.widthRatios = append(v.widthRatios, ratio)
		}
	}
	for _, v := range all {
		slices.SortStableFunc(v.coverages, func(a, b metric) int { return cmp.Compare(a.Average.Value, b.Average.Value) })
		slices.SortStableFunc(v.silent, func(a, b metric) int { return cmp.Compare(b.Average.Value, a.Average.Value) })
		slices.Sort(v.widthRatios)
	}
	return all
}

// coverageTable has a row for each trial, method and quantity, which names its worst cell.
func (r Result) coverageTable() frame.Frame {
	all := r.verdicts()
	return r.table(len(all), func(i int, row *line) {
		v, worst := all[i], all[i].coverages[0]
		row.text("scenario", v.trial)
		row.text("method", v.method)
		row.text("promised", map[bool]string{true: "yes", false: "no"}[v.promised])
		row.text("quantity", v.quantity)
		coverages := collect(v.coverages, func(m metric) float64 { return m.Average.Value })
		row.numbers("cells median least", float64(len(coverages)), median(coverages), coverages[0])
		row.numbers("most_silent_misses width_ratio", v.silent[0].Average.Value, median(v.widthRatios))
		cell := r.design.Cells[worst.Source.Cell]
		row.tags("", cell.Scenario[1:])
		row.size(cell)
		row.counts(worst.Source)
	})
}

// median is NaN for no values.
func median(sorted []float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	return num.Quantile(sorted, 0.5)
}
