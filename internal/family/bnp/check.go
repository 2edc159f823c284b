package bnp

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/stats/check"
	"github.com/rocbook/rocbook/internal/tidy"
)

// AdaptCheck implements analysis.CheckAdapter.
func (m mixtures) AdaptCheck(f *analysis.Fit, c *check.Fit) bool {
	if f.Target == tidy.Pooled {
		return true
	}
	for group, model := range m.groupModels {
		c.Blur[group] = UsualBlur(model.data.Y, linalg.SpanOf(model.data.X))
	}
	return true
}

// UsualBlur bounds the logarithm of the factor by which a mixture of regressions on a design is wider than
// results that suit it. The prior on the variances counts as a few subjects with the spread of all the results,
// and each coefficient as one more. The bound is about twice the mean in simulations.
func UsualBlur(y []float64, design *linalg.Span) float64 {
	const priorSubjects = 5
	left, n := slices.Clone(y), float64(len(y))
	design.Remove(left)
	unexplained := floats.Dot(left, left) / (n * stat.PopVariance(y, nil))
	return (float64(design.Rank()) + priorSubjects/unexplained) / n
}
