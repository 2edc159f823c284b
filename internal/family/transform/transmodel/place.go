package transmodel

import (
	"math"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// Above returns P(Y ≥ y) for an enrolled subject with the design row x.
func (v Values) Above(x []float64, isCase bool, y float64) float64 {
	switch {
	case math.IsInf(y, 0):
		return float64(num.Indicator(y < 0))
	case v.model.Spec.Truncated():
		return v.enrolledAbove(x, isCase, v.Latent(y))
	}
	return v.model.Spec.Link.Above((v.Latent(y) - v.Location(x, isCase)) / v.Scale(x, isCase))
}

// enrolledAbove returns the share of enrolled subjects whose h is above z.
func (v Values) enrolledAbove(x []float64, isCase bool, z float64) float64 {
	low, high := v.window()
	link, location, scale := v.model.Spec.Link, v.Location(x, isCase), v.Scale(x, isCase)
	logAbove := func(z float64) float64 { return link.logBetween((z-location)/scale, (high-location)/scale) }
	return math.Exp(logAbove(num.Clamp(z, low, high)) - logAbove(low))
}

// AUC returns the area under the curve of the enrolled subjects at the design row x.
func (v Values) AUC(x []float64) (area float64) {
	if !v.model.Spec.Truncated() {
		return v.shape(x).AUC()
	}
	// Trapezoids between thresholds that are evenly spaced on h, over the results.
	const steps = 100
	fpf, tpf := 1.0, 1.0
	for _, z := range num.Linspace(v.Latent(v.model.Extent.Low), v.Latent(v.model.Extent.High), steps+1) {
		nextFPF, nextTPF := v.enrolledAbove(x, false, z), v.enrolledAbove(x, true, z)
		area += (fpf - nextFPF) * (tpf + nextTPF) / 2
		fpf, tpf = nextFPF, nextTPF
	}
	return area + fpf*tpf/2
}
