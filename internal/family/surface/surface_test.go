package surface

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/mixture"
)

func near(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tol) {
		t.Errorf("%s = %.12g, want %.12g within %g", what, got, want, tol)
	}
}

// tiedClasses returns small classes with many ties, which are sometimes out of order or hold an infinity.
func tiedClasses(s *rng.Stream) (classes [3][]float64) {
	gap, grain := s.Normal()+0.5, 0.5+3*s.Float64()
	for class := range classes {
		for range 2 + s.IntN(9) {
			classes[class] = append(classes[class], math.Round((s.Normal()+gap*float64(class))*grain))
		}
		if s.IntN(10) == 0 {
			classes[class][0] = math.Inf(-1)
		}
	}
	return classes
}

func score(x, y, w float64) float64 {
	switch {
	case x > y || y > w:
		return 0
	case x == w:
		return 1.0 / 6
	case x == y || y == w:
		return 0.5
	}
	return 1
}

func sampled(classes [3][]float64) counted {
	return counted{samples: [3]*curve.Sample{curve.NewSample(classes[0]), curve.NewSample(classes[1]), curve.NewSample(classes[2])}}
}

func TestVolumeAgainstAllTriples(t *testing.T) {
	for seed := range uint64(300) {
		classes := tiedClasses(rng.New(seed))
		var want [3][]float64
		for class, y := range classes {
			want[class] = make([]float64, len(y))
		}
		triples := float64(len(classes[0]) * len(classes[1]) * len(classes[2]))
		for i, x := range classes[0] {
			for j, y := range classes[1] {
				for k, w := range classes[2] {
					for class, row := range [3]int{i, j, k} {
						want[class][row] += score(x, y, w) * float64(len(classes[class])) / triples
					}
				}
			}
		}
		got := Volume(classes)
		near(t, "volume", got.Value, stat.Mean(want[0], nil), 1e-13)
		for class := range want {
			for row, p := range want[class] {
				near(t, "placement", got.Placements[class][row], p, 1e-13)
			}
		}
	}
}

func TestBestPairAgainstAllPairs(t *testing.T) {
	for seed := range uint64(300) {
		classes := tiedClasses(rng.New(seed))
		cuts := slices.Compact(slices.Sorted(slices.Values(slices.Concat(classes[0], classes[1], classes[2], []float64{math.Inf(1)}))))
		s, top, reached := sampled(classes).shape(), -1.0, 0
		for i, first := range cuts {
			for _, second := range cuts[i:] {
				switch index := youden(s.fractions([2]float64{first, second})); {
				case index > top+1e-12:
					top, reached = index, 1
				case index > top-1e-12:
					reached++
				}
			}
		}
		best := s.best()
		near(t, "index", youden(s.fractions(best.Thresholds)), top, 1e-12)
		if best.Tied != (reached > 1) || best.Thresholds[0] > best.Thresholds[1] {
			t.Errorf("seed %d: %+v, and %d pairs reach the maximum", seed, best, reached)
		}
	}
}

func randomMixtures(s *rng.Stream) *shape {
	var classes [3]engine.Distribution
	for class := range classes {
		w := s.Float64()
		classes[class] = &mixture.Mixture{
			Weight: []float64{w, 1 - w}, Mean: []float64{s.Normal() + float64(class)/2, 2 * s.Normal()},
			SD: []float64{math.Exp(s.Normal() / 2), 0.05 + s.Float64()},
		}
	}
	m := new(shape)
	m.set(classes)
	return m
}

func TestMixturesAgainstSums(t *testing.T) {
	y := num.Linspace(-40, 40, 8001)
	for seed := range uint64(40) {
		s, density := randomMixtures(rng.New(seed)), make([]float64, len(y))
		s.mixtures[1].Density(density, y)
		volume, top, topFirst := 0.0, 0.0, 0.0
		for i, v := range y {
			first, second, third := s.mixtures[0].Below(v), s.mixtures[1].Below(v), s.mixtures[2].Below(v)
			volume += 0.01 * first * density[i] * (1 - third)
			topFirst = max(topFirst, first-second)
			top = max(top, (topFirst+second-third)/2)
		}
		near(t, "volume", s.volume(), volume, 1e-9)
		if got := youden(s.fractions(s.best().Thresholds)); got < top-1e-6 || got > top+1e-3 {
			t.Errorf("seed %d: the index is %v, and a grid finds %v", seed, got, top)
		}
	}
}

func TestVolumeLiesUnderTheHeights(t *testing.T) {
	const n = 400
	grid, heights := num.Linspace(0.5/n, 1-0.5/n, n), make([]float64, n*n)
	for seed := range uint64(10) {
		for _, s := range []*shape{sampled(tiedClasses(rng.New(seed))).shape(), randomMixtures(rng.New(seed))} {
			s.heights(heights, grid)
			near(t, "mean height", stat.Mean(heights, nil), s.volume(), 2e-3)
		}
	}
}

// The jackknife of a mean of two-sample U-statistics, within classes, has the variance of the placements.
func TestHandTillAgainstTheJackknife(t *testing.T) {
	s, scores := rng.New(4), make([][][]float64, 4)
	for i := range scores {
		for j := range scores {
			y := make([]float64, 5+j)
			for k := range y {
				y[k] = math.Round(2*s.Normal()) + float64(num.Indicator(i == j))
			}
			scores[i] = append(scores[i], y)
		}
	}
	without := func(class, row int) (sum float64) {
		for i := range scores {
			for j := range scores {
				var wins []float64
				for a, own := range scores[i][i] {
					for b, other := range scores[i][j] {
						if (i != class || a != row) && (j != class || b != row) {
							wins = append(wins, score(other, own, math.Inf(1)))
						}
					}
				}
				sum += float64(num.Indicator(i != j)) * stat.Mean(wins, nil) / 12
			}
		}
		return sum
	}
	variance := 0.0
	for class, y := range scores[0] {
		left, n := make([]float64, len(y)), float64(len(y))
		for row := range y {
			left[row] = without(class, row)
		}
		variance += stat.Variance(left, nil) * (n - 1) * (n - 1) / n
	}
	got, _ := HandTill(scores, make([][]float64, len(scores)))
	near(t, "measure", got.Value, without(-1, -1), 1e-13)
	near(t, "standard error", got.SE(), math.Sqrt(variance), 1e-13)
}

// The values are those of bcROCsurface 1.0-6 and DiagTest3Grp 1.6.
func TestAlzheimer(t *testing.T) {
	df := testkit.Data(t, "designs/three_alzheimer.csv")
	var classes [3][]float64
	for row, y := range df.Col("kfront").Floats() {
		class := slices.Index([]string{"none", "mild", "dementia"}, df.Col("group").Text(row))
		if !math.IsNaN(y) {
			classes[class] = append(classes[class], -y)
		}
	}
	limits := Volume(classes).Limits(0.95)
	near(t, "lower limit", limits.Lower, 0.5361076759, 1e-7)
	near(t, "upper limit", limits.Upper, 0.7596996573, 1e-7)
	best := sampled(classes).shape().best()
	near(t, "first threshold", best.Thresholds[0], -0.6902920962, 1e-7)
	near(t, "second threshold", best.Thresholds[1], 0.6112542955, 1e-7)
	var spots [3]spot
	var sizes [3]float64
	for class, y := range classes {
		sizes[class], spots[class].leverage = float64(len(y)), 1/float64(len(y))
		spots[class].mean, spots[class].sd = num.MeanSD(y)
	}
	trinormal := normalVolume(spots, sizes).estimate(0.95)
	near(t, "trinormal volume", trinormal.Value, 0.6568241532, 1e-8)
	near(t, "its standard error", trinormal.SE, 0.05498714551, 1e-7)
}

func BenchmarkVolume(b *testing.B) {
	for name, n := range map[string]int{"3x300": 300, "3x30000": 30_000, "3x300000": 300_000} {
		var classes [3][]float64
		s := rng.New(1)
		for class := range classes {
			for range n {
				classes[class] = append(classes[class], s.Normal()+float64(class))
			}
		}
		b.Run(name, func(b *testing.B) { testkit.Measure(b, func() error { Volume(classes).SE(); return nil }) })
	}
}
