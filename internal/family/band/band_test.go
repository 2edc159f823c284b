package band

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/work"
)

func near(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tol) {
		t.Fatalf("%s = %.15g, want %.15g", what, got, want)
	}
}

// rounded draws normal values with ties.
func rounded(s *rng.Stream, n int, mean, sd float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = math.Round(4*(mean+sd*s.Normal())) / 4
	}
	return x
}

var simulation = Simulation{Seed: 1, Draws: 200, Level: 0.95}

func TestResampledCurvesMatchSorting(t *testing.T) {
	s := rng.New(1)
	for trial := range 60 {
		controls, cases := rounded(s, 4+s.IntN(150), 0, 0.3+s.Float64()), rounded(s, 4+s.IntN(40), 0.5, 2)
		if trial%3 == 0 { // Crowd the bins.
			controls[0] = 500
		}
		p := PSN{Smoothing: []float64{1, 0.001}[trial%2], TwoSided: trial%4 > 1}
		source, err := newSmoothed(controls, cases, p)
		if err != nil {
			t.Fatal(err)
		}
		sampler, got := source.sampler(), make([]int32, len(controls)+1)
		sampler.draw(got, trial)
		x := slices.Concat([]float64{math.Inf(-1)}, slices.Sorted(slices.Values(sampler.values[0])), []float64{math.Inf(1)})
		for k, tp := range got[:len(controls)] {
			var want int
			for low := 0; low == 0 || p.TwoSided && low <= k; low++ {
				negative := func(y float64) bool { return y <= x[len(x)-2-k+low] && (!p.TwoSided || y >= x[low+1]) }
				want = max(want, len(slices.DeleteFunc(slices.Clone(sampler.values[1]), negative)))
			}
			near(t, "true positives", float64(tp), float64(want), 0)
		}
		near(t, "at FPF 1", float64(got[len(controls)]), float64(len(cases)), 0)
	}
}

func TestPSNFollowsItsRecipe(t *testing.T) {
	s := rng.New(2)
	controls, cases := rounded(s, 30, 0, 1), rounded(s, 20, 1, 1)
	p := PSN{Simulation: simulation, Smoothing: 1, Alpha1: 0.02}
	b, err := p.Band(controls, cases)
	if err != nil {
		t.Fatal(err)
	}
	source, _ := newSmoothed(controls, cases, p)
	sampler, tp, curves := source.sampler(), make([]int32, 31), make([][]float64, 31)
	for draw := range p.Draws {
		sampler.draw(tp, draw)
		for k := range tp {
			curves[k] = append(curves[k], float64(tp[k])/20)
		}
	}
	estimate := p.estimate(controls, cases, b.FPF)
	largest, smallest := slices.Repeat([]float64{-1e9}, p.Draws), slices.Repeat([]float64{1e9}, p.Draws)
	for k, draws := range curves {
		sd := stat.StdDev(draws, nil)
		near(t, "σ", b.SD[k], sd, 1e-12)
		for i := 0; i < p.Draws && sd > 0; i++ {
			z := (draws[i] - estimate[k]) / sd
			largest[i], smallest[i] = max(largest[i], z), min(smallest[i], z)
		}
	}
	near(t, "c₁", b.Critical[0], num.SelectQuantile(largest, 0.98), 1e-10)
	near(t, "c₂", b.Critical[1], num.SelectQuantile(smallest, 0.03), 1e-10)
	lower, _ := b.At(0.39)
	near(t, "the limit to the left", lower, estimate[11]-b.Critical[0]*b.SD[11], 1e-12)

	p.Alpha1 = math.NaN()
	if best, _ := p.Band(controls, cases); best.Critical[0]-best.Critical[1] > b.Critical[0]-b.Critical[1]+1e-12 {
		t.Errorf("the best α₁ gives %v, wider than %v", best.Critical, b.Critical)
	}
}

func TestBandsIgnoreUnitsOrderThreadsAndStorage(t *testing.T) {
	s := rng.New(3)
	controls, cases := rounded(s, 40, 0, 1), rounded(s, 25, 1, 1)
	for _, build := range []func(Simulation, []float64, []float64) (*Band, error){
		func(s Simulation, x, y []float64) (*Band, error) { return PSN{s, 1, math.NaN(), true}.Band(x, y) },
		func(s Simulation, x, y []float64) (*Band, error) {
			return JMS{Simulation: s, From: 0.055, To: 0.9}.Band(x, y)
		},
	} {
		want, err := build(simulation, controls, cases)
		if err != nil {
			t.Fatal(err)
		}
		for _, scale := range []float64{1e-300, 3e307} {
			groups := [2][]float64{slices.Clone(controls), slices.Clone(cases)}
			for _, g := range groups {
				rng.Shuffle(s, g)
				for i := range g {
					g[i] *= scale
				}
			}
			alone, kept := simulation, keptHeights
			alone.Run, keptHeights = work.Run{Threads: 1}, 0
			got, err := build(alone, groups[0], groups[1])
			if keptHeights = kept; err != nil {
				t.Fatal(err)
			}
			near(t, "area", got.Area(), want.Area(), 1e-12)
		}
	}
}

func TestJMSAtOnePointHasTheNormalCriticalValue(t *testing.T) {
	s := rng.New(4)
	j := JMS{Simulation: Simulation{Seed: 1, Draws: 40000, Level: 0.95}, From: 0.305, To: 0.305001}
	b, err := j.Band(rounded(s, 80, 0, 1), rounded(s, 60, 1, 1))
	if err != nil {
		t.Fatal(err)
	}
	near(t, "K", b.Critical[0], 1.96, 0.04)
	lower, upper := b.At(0.305)
	before, beforeUpper := b.At(0.123)
	afterLower, after := b.At(0.9)
	near(t, "the limits outside", before+math.Abs(beforeUpper-upper)+math.Abs(afterLower-lower)+1-after, 0, 1e-5)
}

func TestDEKIsTheUnionOfItsEllipses(t *testing.T) {
	for _, c := range []ellipses{{a: 1, b: 0.8, m: 100, n: 60}, {a: -0.5, b: 2, m: 5, n: 2}, {a: 2, b: 0.1, m: 4, n: 3}} {
		b, err := DEK(c.a, c.b, int(c.m), int(c.n), 0.95)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "the χ² quantile", b.Critical[0], 5.991464547107979, 1e-12)
		for _, fpf := range []float64{0.01, 0.123, 0.5, 0.9} {
			z, least, most := num.NormQuantile(fpf), math.Inf(1), math.Inf(-1)
			for x := -9.0; x < 9; x += 2e-5 {
				g := math.Sinh(x)
				y := c.a + c.b*g
				if left := b.Critical[0] - (z-g)*(z-g)/(1/c.m+g*g/(2*c.m-2)); left >= 0 {
					reach := math.Sqrt(left * (1/c.n + y*y/(2*c.n-2)))
					least, most = min(least, y-reach), max(most, y+reach)
				}
			}
			lower, upper := b.At(fpf)
			near(t, "lower", lower, num.NormCDF(least), 1e-6)
			near(t, "upper", upper, num.NormCDF(most), 1e-6)
		}
	}
}

func TestHopelessSamplesAreRefused(t *testing.T) {
	psn, jms := PSN{simulation, 1, math.NaN(), false}, JMS{Simulation: simulation, From: 0.05, To: 0.95}
	refused := func(want string) func(*Band, error) {
		return func(_ *Band, err error) {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
	refused("at least two")(psn.Band([]float64{1}, []float64{1, 2}))
	refused("varies within")(psn.Band([]float64{1, 1}, []float64{2, 2}))
	refused("too far apart")(psn.Band([]float64{1, 2}, []float64{101, 102}))
	refused("varies in both")(jms.Band([]float64{1, 1}, []float64{1, 2}))
	refused("at least 4 controls")(DEK(1, 1, 3, 10, 0.95))
}
