package sampling

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// Whether its subjects draw one by one or together, a cell's count of each residual is binomial.
func TestDealIsMultinomialInEachCell(t *testing.T) {
	const draws = 4000
	shares := []float64{0.1, 0.2, 0.3, 0.4}
	deck := Deck{Sizes: []float64{3, 50, 1e12}, Residuals: curve.Tally([]float64{0, 1, 2, 3}, []float64{1, 2, 3, 4})}
	var r Resampler
	var hand Hand
	var counts [3][4][draws]float64
	for draw := range draws {
		r.Start(1, draw)
		r.Deal(&hand, deck)
		for i, cell := range hand.Cells {
			counts[cell][int(hand.Residuals[i])][draw] += hand.Counts[i]
		}
	}
	for cell, size := range deck.Sizes {
		for k, p := range shares {
			mean, sd := stat.MeanStdDev(counts[cell][k][:], nil)
			want := math.Sqrt(size * p * (1 - p))
			if !(math.Abs(mean-size*p) < 4*want/math.Sqrt(draws) && math.Abs(sd/want-1) < 0.06) {
				t.Errorf("%v subjects, share %v: mean %v and SD %v, want %v and %v", size, p, mean, sd, size*p, want)
			}
		}
	}
}

func TestDeckRefusesOnlyToDealTooMuch(t *testing.T) {
	residuals := curve.NewSample(num.Linspace(0, 1, 4000))
	large := Deck{Sizes: slices.Repeat([]float64{1e6}, 4000), Residuals: residuals}
	sparse := Deck{Sizes: slices.Repeat([]float64{10}, 4000), Residuals: residuals}
	if large.Check(1) == nil || large.Check(0) != nil || sparse.Check(1) != nil {
		t.Errorf("the errors are %v, %v and %v", large.Check(1), large.Check(0), sparse.Check(1))
	}
}
