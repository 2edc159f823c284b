package curve

import (
	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// EffectiveSize is [num.EffectiveSize] for weights that each belong to counts subjects, or to one if counts is nil.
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
