package compare

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Rivals are two or more areas on the same subjects that were estimated elsewhere, with their covariance.
type Rivals struct {
	Names      []string
	Areas      []interval.Area
	Covariance *mat.SymDense
}

// Padding returns the greatest [interval.Padding] that a difference needs.
func (r Rivals) Padding() (pad float64) {
	for _, a := range r.Areas[1:] {
		pad = max(pad, interval.Padding(r.Areas[0], a))
	}
	return pad
}

// Rows returns the normal test of two areas or Wald's of more, and each pair's difference, at some coordinates.
// Limits and tests add pad to the variance of every difference; the standard errors do not.
func (r Rivals) Rows(level, pad float64, at []tidy.Coordinate) ([]tidy.Row, error) {
	a := areas{covariance: mat.NewSymDense(len(r.Areas), nil)}
	a.covariance.CopySym(r.Covariance)
	for i, area := range r.Areas {
		a.covariance.SetSym(i, i, r.Covariance.At(i, i)+pad/2)
		a.each = append(a.each, Estimate{Value: area.Estimate})
	}
	var result Result
	for i := range r.Areas {
		for j := i + 1; j < len(r.Areas); j++ {
			difference := a.difference(i, j, 0, Options{Level: level})
			outcome, err := ratioTest(difference, 0, TwoSided)
			if err != nil {
				return nil, fmt.Errorf("%s against %s: %w", r.Names[i], r.Names[j], err)
			}
			difference.SE = math.Sqrt(max(0, difference.SE*difference.SE-pad))
			result.Pairs = append(result.Pairs, Pair{First: i, Second: j, Difference: difference, Outcome: outcome})
		}
	}
	var err error
	result.Outcome = result.Pairs[0].Outcome
	if len(r.Areas) > 2 {
		result.Outcome, err = a.wald()
	}
	return TestRows(result, r.Names, at), err
}
