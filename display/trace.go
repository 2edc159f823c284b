package display

import (
	"cmp"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/tidy"
)

// trace is a run of estimates with their intervals, in the order of x.
type trace struct{ x, y, lower, upper []float64 }

func traceOf(rows []tidy.Row, x func(tidy.Row) float64) trace {
	rows = slices.SortedStableFunc(slices.Values(rows), func(a, b tidy.Row) int { return cmp.Compare(x(a), x(b)) })
	var t trace
	for _, r := range rows {
		t.add(x(r), r)
	}
	return t
}

func (t *trace) add(x float64, r tidy.Row) {
	t.x, t.y = append(t.x, x), append(t.y, r.Estimate)
	t.lower, t.upper = append(t.lower, r.Lower), append(t.upper, r.Upper)
}

// fromOrigin starts a curve at the origin, since its height at FPF 0 is the top of its first rise.
func (t trace) fromOrigin() trace {
	prefixed := func(first float64, rest []float64) []float64 { return append([]float64{first}, rest...) }
	return trace{prefixed(0, t.x), prefixed(0, t.y), prefixed(t.lower[0], t.lower), prefixed(t.upper[0], t.upper)}
}

func (t trace) hasLimits() bool {
	return slices.ContainsFunc(t.lower, func(v float64) bool { return !math.IsNaN(v) })
}

// banded returns the line of a trace over its band, if it has one.
func (t trace) banded(series int, label string) []chart.Layer {
	line := chart.Line(t.x, t.y).Series(series).Named(label)
	if !t.hasLimits() {
		return []chart.Layer{line}
	}
	return []chart.Layer{chart.Ribbon(t.x, t.lower, t.upper).Series(series).Named(label), line}
}

// dotted returns the points of a trace with their error bars.
func (t trace) dotted(series int, label string) []chart.Layer {
	points := chart.Points(t.x, t.y).Series(series).Named(label)
	if !t.hasLimits() {
		return []chart.Layer{points}
	}
	return []chart.Layer{chart.ErrorBars(t.x, t.lower, t.upper).Series(series).Named(label), points}
}

// ranged returns the points of a trace on their side, with their intervals, as in a forest plot.
func (t trace) ranged(series int, label string) []chart.Layer {
	points := chart.Points(t.y, t.x).Series(series).Named(label)
	return []chart.Layer{chart.Ranges(t.x, t.lower, t.upper).Series(series), points}
}

// toCorners extends the rising rates of a curve to 0 and 1.
func toCorners(rates []float64) []float64 { return slices.Concat([]float64{0}, rates, []float64{1}) }

// at interpolates the trace linearly.
func (t trace) at(x float64) float64 {
	i, exact := slices.BinarySearch(t.x, x)
	for exact && i+1 < len(t.x) && t.x[i+1] == x { // the top of a rise
		i++
	}
	if exact || i == 0 || i == len(t.x) {
		return t.y[min(i, len(t.x)-1)]
	}
	return t.y[i-1] + (t.y[i]-t.y[i-1])*(x-t.x[i-1])/(t.x[i]-t.x[i-1])
}
