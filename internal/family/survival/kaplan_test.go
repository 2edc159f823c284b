package survival

import (
	"math"
	"slices"
	"testing"

	"github.com/rocbook/rocbook/internal/numeric/rng"
)

func TestFrullaniGivesTheLogarithm(t *testing.T) {
	for _, span := range [][2]float64{{1, 2}, {1, 6e4}, {0.01, 1e9}, {500, 3000}} {
		nodes, weights := frullani(span[0], span[1])
		for risk := span[0]; risk < span[1]; risk *= 1.07 {
			for _, w := range []float64{1e-6 * (span[1] - risk), (span[1] - risk) / 9, span[1] - risk} {
				sum := 0.0
				for k, node := range nodes {
					sum -= weights[k] * math.Exp(-node*risk) * math.Expm1(-node*w)
				}
				near(t, "the integral over the logarithm", sum/math.Log1p(w/risk), 1, 1e-10)
			}
		}
	}
}

// largeCohort has a hazard that grows with z, and the marker shape(z).
func largeCohort(n int, shape func(z float64) float64) *cohort {
	s := rng.New(8)
	var all []subject
	for range n {
		z := s.Normal()
		event, censoring := math.Ceil(200*s.Exp()/math.Exp(z))/200, math.Ceil(300*s.Exp())/200
		all = append(all, subject{min(event, censoring), event <= censoring, shape(z)})
	}
	u, marker := followUp(all)
	return sorted(u.Time, u.Event, marker)
}

func TestShortCutsMatchTheCurvesOneByOne(t *testing.T) {
	const n = 2000
	s := rng.New(9)
	resampled := make([]float64, n)
	for range n {
		resampled[s.IntN(n)]++
	}
	for name, shape := range map[string]func(float64) float64{
		"normal": func(z float64) float64 { return z }, "skewed": math.Exp,
		"protective and tied": func(z float64) float64 { return -math.Round(300*z) / 300 },
		"with a gap":          func(z float64) float64 { return z + math.Copysign(4, z) },
	} {
		c := largeCohort(n, shape)
		for _, m := range []Method{
			{Kind: KaplanMeier}, {Weighted, Uniform, 0.1}, {Weighted, Normal, 0.3}, {Weighted, Epanechnikov, 0.1},
		} {
			for horizon, count := range map[float64][]float64{1: slices.Repeat([]float64{1}, n), 4: resampled} {
				w, due := weigher{Fit: &Fit{cohort: c, method: m}, count: count}, c.due(horizon)
				shortCut, centres := w.slide, c.centres(count, due)
				switch m.Kernel {
				case Normal:
					shortCut = w.interpolate
				case Epanechnikov:
					shortCut = func(p []float64, centres []centre, due int) ([]centre, error) {
						return nil, w.amongNeighbours(p, centres, due)
					}
				}
				got, want := make([]float64, n), make([]float64, n)
				rest, err := shortCut(got, centres, due)
				if err != nil || w.oneByOne(got, rest, due) != nil || w.oneByOne(want, centres, due) != nil {
					t.Fatal(err)
				}
				if horizon == 1 && len(rest) > len(centres)/2 {
					t.Errorf("%s, %v: %d of %d centres were left", name, m, len(rest), len(centres))
				}
				for j := range want {
					near(t, name, got[j]*count[j], want[j]*count[j], 1e-10*count[j])
				}
			}
		}
	}
}
