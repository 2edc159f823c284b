package curve

import (
	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// Sum returns that of values which stand for counts subjects each, or for one if counts is nil.
func Sum(values, counts []float64) float64 {
	if counts == nil {
		return floats.Sum(values)
	}
	return floats.Dot(values, counts)
}

// EffectiveSize is [num.EffectiveSize] for the weights of such subjects.
func EffectiveSize(weights, counts []float64) float64 {
	if counts == nil {
		return num.EffectiveSize(weights)
	}
	totals := floats.MulTo(make([]float64, len(weights)), weights, counts)
	sum := floats.Sum(totals)
	if sum == 0 {
		return 0
	}
	return sum * sum / floats.Dot(totals, weights)
}
