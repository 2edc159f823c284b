package transmodel

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/stats/curve"
)

// A Window is the range of results with which a subject could enter the study. One end may be infinite.
type Window struct{ Low, High float64 }

// admit checks that every result, or some part of a censored one, lies in the window.
func (w Window) admit(data Data) error {
	if !(w.Low < w.High) || math.IsInf(w.Low, 0) && math.IsInf(w.High, 0) {
		return fmt.Errorf("a truncation needs two increasing ends, at least one of them finite, not %g and %g",
			w.Low, w.High)
	}
	var outside OutsideError
	for i := range slices.Backward(data.Y) {
		lower, upper := data.bounds(i, Spec{})
		inside := w.Low <= lower && upper <= w.High
		if data.censored(i) {
			inside = max(lower, w.Low) < min(upper, w.High)
		}
		if !inside {
			outside = OutsideError{i, outside.Count + int(data.count(i))}
		}
	}
	if outside.Count > 0 {
		return &outside
	}
	return nil
}

// hidingStarts returns parameters like those of an untruncated fit, but with more and more of the population
// beyond each finite end of the window. They map h linearly, to put the range of the results at other quantiles.
func (f *Fit) hidingStarts(w Window) [][]float64 {
	h, link := f.Estimated().H(), f.Spec.Link
	from, to := h.At(f.Extent.Low), h.At(f.Extent.High)
	var starts [][]float64
	add := func(low, high float64) {
		slope := (high - low) / (to - from)
		start := slices.Clone(f.theta)
		floats.Scale(slope, start[:f.Spec.height()])
		start[0] += low - slope*from
		starts = append(starts, start)
	}
	const beyond = 0.01 // of the subjects within the window, past the far end of the results
	for _, hidden := range []float64{0.5, 0.95} {
		if !math.IsInf(w.Low, 0) {
			add(link.Quantile(hidden), max(to, link.Cutoff(beyond*(1-hidden))))
		}
		if !math.IsInf(w.High, 0) {
			add(min(from, link.Quantile(beyond*(1-hidden))), link.Cutoff(hidden))
		}
	}
	if !math.IsInf(w.High-w.Low, 0) {
		add(link.Quantile(0.3), link.Cutoff(0.3))
	}
	return starts
}

// window returns h at the ends of the window, which without truncation are infinite.
func (v Values) window() (low, high float64) {
	if !v.model.Spec.Truncated() {
		return math.Inf(-1), math.Inf(1)
	}
	return v.H().At(v.model.Spec.Window.Low), v.H().At(v.model.Spec.Window.High)
}

// enrolled returns the chance that a subject's result lies in the window.
func (v Values) enrolled(x []float64, isCase bool) float64 {
	if !v.model.Spec.Truncated() {
		return 1
	}
	low, high := v.window()
	location, scale := v.Location(x, isCase), v.Scale(x, isCase)
	return math.Exp(v.model.Spec.Link.logBetween((low-location)/scale, (high-location)/scale))
}

// Hidden returns the fitted share of a group's population that lies outside the window,
// given those enrolled. Each stands for 1/P(enrolled) subjects.
func (m *Model) Hidden(s Subjects, isCase bool) float64 {
	v, population := m.Estimated(), 0.0
	for i, x := range s.Rows {
		population += curve.CountAt(s.Counts, i) / v.enrolled(x, isCase)
	}
	return 1 - s.size()/population
}
