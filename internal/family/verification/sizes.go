package verification

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/logistic"
)

// sizes holds the effective numbers of controls (0) and of cases (1): for areas, and for the rates of a cut-off.
type sizes struct{ ofAreas, ofRates [2]float64 }

// effectiveSizes takes the marker and the corrected weights.
//
// A rate near 1 is known as well as its errors are: the lowest cases and the highest controls. So its size is
// the group's total times the chance of verification, as a harmonic mean over that quarter of the group. Inverse
// probability weights impute nothing, and have at most their [Models.EffectiveSize]. An area's limits are scaled to
// its bootstrap variance, and take the larger of the two sizes. These steps are ours.
func (m *Models) effectiveSizes(marker *curve.Ranked, weights [2][]float64) (s sizes) {
	order := make([]int, len(marker.Index))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return int(marker.Index[b] - marker.Index[a]) })
	for group, shares := range weights {
		if m.correction != InverseProbability { // The modelled risks, unlike doubly robust weights, are never negative.
			shares = make([]float64, len(order))
			for i, score := range m.risk.Score {
				shares[i] = m.Count(i) * logistic.Expit(float64(2*group-1)*score)
			}
		}
		verified := m.EffectiveSize(func(i int) bool { return num.Indicator(m.diseased[i]) == group })
		s.ofRates[group] = max(1, m.tailSize(shares, order, marker))
		if m.correction == InverseProbability {
			s.ofRates[group] = min(s.ofRates[group], verified)
		}
		s.ofAreas[group] = max(s.ofRates[group], verified)
		slices.Reverse(order)
	}
	return s
}

// tailSize walks over the first quarter of a group's shares, and over all who tie with its last subject.
func (m *Models) tailSize(shares []float64, order []int, marker *curve.Ranked) float64 {
	total := floats.Sum(shares)
	var passed, inverse float64
	for k, i := range order {
		if k > 0 && passed >= total/4 && marker.Index[i] != marker.Index[order[k-1]] {
			break
		}
		if shares[i] > 0 {
			passed, inverse = passed+shares[i], inverse+shares[i]/m.Chance(i)
		}
	}
	return total * passed / inverse
}
