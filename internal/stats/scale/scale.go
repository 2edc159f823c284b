// Package scale holds the increasing maps through which a model may see a marker: the logarithm, a
// Box-Cox power, and the normal scores of the ranks. The true ROC curve is the same on each; a model's is not.
package scale

import (
	"errors"
	"math"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// A Scale is an increasing map from the units measured. It is safe for concurrent use.
type Scale interface {
	// To takes a measured value to the scale. One below all that the scale can take goes to its lower end.
	To(y float64) float64
	// From is the inverse of To.
	From(t float64) float64
	// Slope is the derivative of To, the Jacobian of a density. It is 0 where the scale does not reach.
	Slope(y float64) float64
	// Doubt is the standard error that estimating the scale adds to the point t on it,
	// beyond the shift and stretch that a model of the values estimates anyway.
	Doubt(t float64) float64
}

// ErrNotPositive reports a result of zero or less, which has no logarithm and no Box-Cox power.
var ErrNotPositive = errors.New("a result is not above 0")

// Log is the natural logarithm.
type Log struct{}

// To implements Scale.
func (Log) To(y float64) float64 { return math.Log(max(y, 0)) }

// From implements Scale.
func (Log) From(t float64) float64 { return math.Exp(t) }

// Slope implements Scale.
func (Log) Slope(y float64) float64 {
	if y <= 0 {
		return 0
	}
	return 1 / y
}

// Doubt implements Scale. Nothing is estimated.
func (Log) Doubt(float64) float64 { return 0 }

// Mirror returns the scale of a negated marker: it takes −y to −s.To(y).
func Mirror(s Scale) Scale { return mirrored{s} }

type mirrored struct{ s Scale }

func (m mirrored) To(y float64) float64    { return -m.s.To(-y) }
func (m mirrored) From(t float64) float64  { return -m.s.From(-t) }
func (m mirrored) Slope(y float64) float64 { return m.s.Slope(-y) }
func (m mirrored) Doubt(t float64) float64 { return m.s.Doubt(-t) }

// Apply returns the values y on the scale.
func Apply(s Scale, y []float64) []float64 {
	t := make([]float64, len(y))
	for i, v := range y {
		t[i] = s.To(v)
	}
	return t
}

// NormalMean returns the mean of from(T) for a normal T, by the trapezoid rule.
func NormalMean(from func(float64) float64, mean, sd float64) (sum float64) {
	const step, steps = 0.25, 36
	for k := -steps; k <= steps; k++ {
		z := step * float64(k)
		sum += step * num.NormPDF(z) * from(mean+sd*z)
	}
	return sum
}

// Unfit is the error of a model that cannot be fitted on one scale, but may be on another.
type Unfit string

func (e Unfit) Error() string { return string(e) }
