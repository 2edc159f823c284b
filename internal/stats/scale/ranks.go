package scale

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// Ranks takes each of n results to its normal score Φ⁻¹((r − ½)/n), where r is its mid-rank.
// It is straight between results, and beyond the ends it follows the chord over the outer unit of score.
type Ranks struct {
	values, scores []float64
	n              float64
}

// RanksOf returns the normal scores of a sample, which is finite and holds two distinct values or more.
func RanksOf(s *curve.Sample) Ranks {
	r := Ranks{values: s.Values, scores: make([]float64, len(s.Values)), n: s.Total()}
	for k := range r.scores {
		r.scores[k] = num.NormQuantile((s.Below[k] + s.Below[k+1]) / (2 * r.n))
	}
	return r
}

// Len is the number of distinct results.
func (r Ranks) Len() int { return len(r.values) }

// To implements Scale.
func (r Ranks) To(y float64) float64 { return r.interpolate(r.values, r.scores, y) }

// From implements Scale.
func (r Ranks) From(t float64) float64 { return r.interpolate(r.scores, r.values, t) }

func (r Ranks) interpolate(from, to []float64, x float64) float64 {
	k, exact := slices.BinarySearch(from, x)
	last := len(from) - 1
	a, b := k-1, k
	switch {
	case exact:
		return to[k]
	case k == 0:
		inner, _ := slices.BinarySearch(r.scores, r.scores[0]+1)
		a, b = 0, min(inner, last)
	case k > last:
		inner, _ := slices.BinarySearch(r.scores, r.scores[last]-1)
		a, b = last, max(inner-1, 0)
	}
	return to[a] + (x-from[a])/(from[b]-from[a])*(to[b]-to[a])
}

// Slope implements Scale. The slope between two neighbours is mostly noise,
// so this is the slope of the chord over n^(−1/5) of score on either side.
func (r Ranks) Slope(y float64) float64 {
	t, half := r.To(y), math.Pow(r.n, -0.2)
	return 2 * half / (r.From(t+half) - r.From(t-half))
}

// Doubt implements Scale. A sample quantile has the variance Φ(1 − Φ)/(nφ²) in scores,
// of which (1 + t²/2)/n is that of a mean and a standard deviation.
func (r Ranks) Doubt(t float64) float64 {
	t = num.Clamp(t, r.scores[0], r.scores[len(r.scores)-1])
	p, density := num.NormCDF(t), num.NormPDF(t)
	return math.Sqrt((p*(1-p)/(density*density) - 1 - t*t/2) / r.n)
}
