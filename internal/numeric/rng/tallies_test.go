package rng

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestSmallTalliesHaveTheirExactLaws(t *testing.T) {
	const draws, most = 40_000, 12
	s := New(1)
	for name, law := range map[string]struct {
		draw func() float64
		mass func(k int) float64
	}{
		"binomial": {
			func() float64 { return s.Binomial(most, 0.6) },
			func(k int) float64 { return distuv.Binomial{N: most, P: 0.6}.Prob(float64(k)) },
		},
		"hypergeometric": {
			func() float64 { return s.Hypergeometric(14, 20, most) },
			func(k int) float64 {
				return float64(combin.Binomial(14, k)) * float64(combin.Binomial(20, most-k)) /
					float64(combin.Binomial(34, most))
			},
		},
	} {
		var seen [most + 1]float64
		for range draws {
			seen[int(law.draw())]++
		}
		for k, got := range seen {
			if want := draws * law.mass(k); math.Abs(got-want) > 4*math.Sqrt(want)+1 {
				t.Errorf("%s: %d was drawn %v times, want %v", name, k, got, want)
			}
		}
	}
}

func TestHugeTalliesHaveTheirMoments(t *testing.T) {
	const draws, n = 10_000, 1e15
	s, hand := New(1), make([]float64, 3)
	for name, law := range map[string]struct {
		draw           func() float64
		mean, variance float64
	}{
		"binomial": {func() float64 { return s.Binomial(n, 0.3) }, 0.3 * n, 0.21 * n},
		"rare":     {func() float64 { return s.Binomial(n, 4/n) }, 4, 4},
		"dealt": {func() float64 {
			s.Deal(hand, []float64{0.5 * n, 0.3 * n, 0.2 * n}, 0.4*n)
			return hand[1]
		}, 0.12 * n, 0.21 * 0.24 * n},
	} {
		z := make([]float64, draws)
		for i := range z {
			z[i] = (law.draw() - law.mean) / math.Sqrt(law.variance)
		}
		mean, sd := stat.MeanStdDev(z, nil)
		if math.Abs(mean) > 4/math.Sqrt(draws) || math.Abs(sd-1) > 3/math.Sqrt(draws) {
			t.Errorf("%s: the standardised draws are %v ± %v", name, mean, sd)
		}
	}
}
