package bnp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/stats/check"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// Checks is a model without parameters, through which the mixtures of [Groups] are checked.
type Checks struct{ analysis.FixedRows }

// AdaptCheck implements analysis.CheckAdapter.
func (mixtures) AdaptCheck(f *analysis.Fit, c *check.Fit) bool { return Checks{}.AdaptCheck(f, c) }

// AdaptCheck implements analysis.CheckAdapter.
func (Checks) AdaptCheck(f *analysis.Fit, c *check.Fit) bool {
	for _, group := range f.Modelled() {
		if design := f.GroupSpan(group); design != nil {
			c.Blur[group] = usualBlur(f.Marker().Y[group], f.Tallies(group), design)
		}
	}
	return true
}

// usualBlur bounds the logarithm of the factor by which a mixture of regressions on a design is wider than
// results that suit it. The prior on the variances counts as a few subjects with the spread of all the results,
// and each coefficient as one more. The bound is about twice the mean in simulations.
func usualBlur(y, counts []float64, design *linalg.Span) float64 {
	const priorSubjects = 5
	left, n := slices.Clone(y), curve.Subjects(y, counts)
	for i, count := range counts { // as the rows of the design are weighted
		left[i] *= math.Sqrt(count)
	}
	design.Remove(left)
	unexplained := floats.Dot(left, left) / (n * stat.PopVariance(y, counts))
	return (float64(design.Rank()) + priorSubjects/unexplained) / n
}
