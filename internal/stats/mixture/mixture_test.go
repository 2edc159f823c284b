package mixture

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// The plain functions below are the brute-force twins, written with package math.

func plainAbove(m *Mixture, y float64) (p float64) {
	for k, w := range m.Weight {
		p += w * math.Erfc((y-m.Mean[k])/m.SD[k]/math.Sqrt2) / 2
	}
	return p
}

func plainDensity(m *Mixture, y float64) (f float64) {
	for k, w := range m.Weight {
		z := (y - m.Mean[k]) / m.SD[k]
		f += w * math.Exp(-z*z/2) / m.SD[k] / math.Sqrt(2*math.Pi)
	}
	return f
}

// breaks returns sorted points that resolve every component.
func breaks(perSD float64, mixtures ...*Mixture) (y []float64) {
	for _, m := range mixtures {
		for k := range m.Weight {
			for z := -9.0; z <= 9; z += 1 / perSD {
				y = append(y, m.Mean[k]+z*m.SD[k])
			}
		}
	}
	slices.Sort(y)
	return y
}

func plainCutoff(m *Mixture, p float64) float64 {
	y := breaks(1, m)
	low, high := y[0], y[len(y)-1]
	for range 90 {
		if middle := (low + high) / 2; plainAbove(m, middle) > p {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

func integrate(p *Pair, f func(float64) float64, from, to float64) (sum float64) {
	y := breaks(1, p.Controls, p.Cases)
	for i := 1; i < len(y); i++ {
		if a, b := max(y[i-1], from), min(y[i], to); a < b {
			sum += quad.Fixed(f, a, b, 8, nil, 0)
		}
	}
	return sum
}

func normal(mean, sd float64) *Mixture {
	return &Mixture{[]float64{1}, []float64{mean}, []float64{sd}}
}

// random returns n components with stick-breaking weights, and log-normal standard deviations.
func random(r *rng.Stream, n int, centre, spread, logSpread float64) *Mixture {
	m, left := new(Mixture), 1.0
	for k := range n {
		w := left
		if k < n-1 {
			w *= r.Float64() * min(1, 8/float64(n))
		}
		left -= w
		m.Weight = append(m.Weight, w)
		m.Mean = append(m.Mean, centre+spread*r.Normal())
		m.SD = append(m.SD, 0.5*math.Exp(logSpread*r.Normal()))
	}
	return m
}

func examples() map[string]*Pair {
	pairs := map[string]*Pair{
		"binormal":      {Controls: normal(0, 1), Cases: normal(1, 2)},
		"same mean":     {Controls: normal(0, 1), Cases: normal(0, 3)},
		"reversed":      {Controls: normal(2, 1), Cases: normal(0, 1.5)},
		"spike case":    {Controls: normal(0, 1), Cases: normal(0.3, 1e-4)},
		"kernel":        {Controls: random(rng.New(1), 40, 0, 2, 0), Cases: random(rng.New(2), 35, 2, 2, 0)},
		"sparse kernel": {Controls: random(rng.New(1), 40, 0, 100, 0), Cases: random(rng.New(2), 35, 2, 100, 0)},
	}
	for i := range uint64(8) {
		r := rng.New(3, i)
		pairs[fmt.Sprint("posterior ", i)] = &Pair{Controls: random(r, 10, 0, 1, 0.4), Cases: random(r, 10, 1, 1, 0.4)}
		pairs[fmt.Sprint("separated ", i)] = &Pair{Controls: random(r, 4, 0, 30, 0.4), Cases: random(r, 5, 10, 30, 0.4)}
		pairs[fmt.Sprint("unequal ", i)] = &Pair{Controls: random(r, 5, 0, 1, 3), Cases: random(r, 3, 1, 1, 3)}
	}
	return pairs
}

func check(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tol) {
		t.Errorf("%s = %.15g, want %.15g", what, got, want)
	}
}

func TestCurveAgreesWithBisection(t *testing.T) {
	grid := slices.Concat([]float64{0, 1e-7}, num.Linspace(0.013, 0.987, 40), []float64{1 - 1e-6, 1})
	for name, p := range examples() {
		tpf, fpf := make([]float64, len(grid)), make([]float64, len(grid))
		p.TPF(tpf, grid)
		p.FPF(fpf, grid)
		for i, rate := range grid {
			wantTPF, wantFPF := rate, rate
			if rate > 0 && rate < 1 {
				wantTPF, wantFPF = plainAbove(p.Cases, plainCutoff(p.Controls, rate)), plainAbove(p.Controls, plainCutoff(p.Cases, rate))
			}
			check(t, fmt.Sprint(name, ": TPF at ", rate), tpf[i], wantTPF, 1e-9)
			check(t, fmt.Sprint(name, ": FPF at ", rate), fpf[i], wantFPF, 1e-9)
			check(t, fmt.Sprint(name, ": AtFPF ", rate), p.AtFPF(rate).TPF, wantTPF, 1e-9)
			check(t, fmt.Sprint(name, ": AtTPF ", rate), p.AtTPF(rate).FPF, wantFPF, 1e-9)
		}
	}
}

func TestAreasAgreeWithQuadrature(t *testing.T) {
	inf := math.Inf(1)
	for name, p := range examples() {
		overControls := func(y float64) float64 { return plainDensity(p.Controls, y) * plainAbove(p.Cases, y) }
		overCases := func(y float64) float64 { return plainDensity(p.Cases, y) * (1 - plainAbove(p.Controls, y)) }
		check(t, name+": AUC", p.AUC(), integrate(p, overControls, -inf, inf), 1e-11)
		for _, rate := range []float64{0, 0.1, 0.5, 0.97, 1} {
			check(t, fmt.Sprint(name, ": area to ", rate), p.AreaToFPF(rate), integrate(p, overControls, plainCutoff(p.Controls, rate), inf), 1e-11)
			check(t, fmt.Sprint(name, ": area from ", rate), p.AreaFromTPF(rate), integrate(p, overCases, -inf, plainCutoff(p.Cases, rate)), 1e-11)
		}
	}
}

func TestNoCutoffBeatsTheOptimum(t *testing.T) {
	for name, p := range examples() {
		closest := p.Closest()
		check(t, name+": closest FPF", closest.FPF, plainAbove(p.Controls, closest.Threshold), 1e-12)
		slopes := []float64{0.05, 1, 7}
		best := []curve.Point{p.Best(slopes[0]), p.Best(slopes[1]), p.Best(slopes[2])}
		for _, c := range breaks(25, p.Controls, p.Cases) {
			fpf, tpf := plainAbove(p.Controls, c), plainAbove(p.Cases, c)
			for i, slope := range slopes {
				if tpf-slope*fpf > best[i].TPF-slope*best[i].FPF+1e-11 {
					t.Fatalf("%s: %v beats %+v at slope %v", name, c, best[i], slope)
				}
			}
			if math.Hypot(fpf, 1-tpf) < math.Hypot(closest.FPF, 1-closest.TPF)-1e-11 {
				t.Fatalf("%s: %v is closer than %+v", name, c, closest)
			}
		}
	}
}

func TestOptimumOfEqualVariances(t *testing.T) {
	for _, gap := range []float64{0.01, 1, 20, 60, 1e4} {
		p := Pair{Controls: normal(3, 2), Cases: normal(3+2*gap, 2)}
		check(t, fmt.Sprint("Youden at gap ", gap), p.Best(1).Threshold, 3+gap, 1e-8)
		check(t, fmt.Sprint("closest at gap ", gap), p.Closest().Threshold, 3+gap, 1e-8)
		if gap >= 1 {
			check(t, fmt.Sprint("cost at gap ", gap), p.Best(3).Threshold, 3+gap+2*math.Log(3)/gap, 1e-8)
		}
	}
}

func TestUselessMarkerHasInfiniteThreshold(t *testing.T) {
	m := random(rng.New(4), 10, 0, 1, 0.4)
	for _, p := range []Pair{{Controls: m, Cases: m}, {Controls: normal(1, 1), Cases: normal(0, 1)}} {
		if got, want := p.Best(1), (curve.Point{Threshold: math.Inf(1)}); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
		if got, want := p.Best(0.5), (curve.Point{Threshold: math.Inf(-1), FPF: 1, TPF: 1}); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestCutoffInAGapBalancesTheTails(t *testing.T) {
	for _, gap := range []float64{1, 30, 1000} {
		m := Mixture{[]float64{0.5, 0.5}, []float64{0, 3 * gap}, []float64{1, 2}}
		check(t, fmt.Sprint("median at gap ", gap), m.Cutoff(0.5), gap, 1e-9)
	}
}

func TestFarTails(t *testing.T) {
	m := random(rng.New(5), 10, 0, 1, 0.4)
	for _, p := range []float64{1e-300, 1e-100, 1e-20} {
		check(t, fmt.Sprint("share at ", p), plainAbove(m, m.Cutoff(p))/p, 1, 1e-9)
	}
}

func TestDensity(t *testing.T) {
	m := random(rng.New(6), 37, 0, 1, 0.4)
	for _, y := range [][]float64{num.Linspace(-9, 9, 200), num.Linspace(-400, 300, 77), {0.3, -1, 2}} {
		got := make([]float64, len(y))
		m.Density(got, y)
		for i, v := range y {
			want := plainDensity(m, v)
			check(t, fmt.Sprint("density at ", v), got[i], want, 1e-10*want+1e-290)
		}
	}
}

func TestUnitDoesNotMatter(t *testing.T) {
	answers := func(p *Pair, unit, origin float64) []float64 {
		move := func(m *Mixture) *Mixture {
			moved := &Mixture{Weight: m.Weight}
			for k := range m.Weight {
				moved.Mean, moved.SD = append(moved.Mean, (m.Mean[k]+origin)*unit), append(moved.SD, m.SD[k]*unit)
			}
			return moved
		}
		q := Pair{Controls: move(p.Controls), Cases: move(p.Cases)}
		out := []float64{0, 0, q.AUC(), q.AreaToFPF(0.2), q.AreaFromTPF(0.7), q.Best(1).Threshold/unit - origin, q.Closest().Threshold/unit - origin}
		q.TPF(out, []float64{0.1, 0.6})
		return out
	}
	p := examples()["posterior 1"]
	want := answers(p, 1, 0)
	for _, change := range [][2]float64{{1e-200, 0}, {1e-12, 0}, {1e200, 0}, {1, 1e6}} {
		for i, got := range answers(p, change[0], change[1]) {
			check(t, fmt.Sprint("answer ", i, " under ", change), got, want[i], 1e-8)
		}
	}
}

func BenchmarkPair(b *testing.B) {
	grid, dst := num.Linspace(0, 1, 101), make([]float64, 200)
	y := num.Linspace(-4, 4, 200)
	for _, n := range []int{1, 10, 300} {
		r, logSpread := rng.New(7), 0.0
		if n == 10 {
			logSpread = 0.3
		}
		p := Pair{Controls: random(r, n, 0, 0.7, logSpread), Cases: random(r, n, 1, 0.7, logSpread)}
		for _, job := range []struct {
			name string
			run  func()
		}{
			{"TPF", func() { p.TPF(dst, grid) }},
			{"AUC", func() { p.AUC() }},
			{"AreaToFPF", func() { p.AreaToFPF(0.1) }},
			{"AtFPF", func() { p.AtFPF(0.1) }},
			{"Best", func() { p.Best(1) }},
			{"Density", func() { p.Cases.Density(dst, y) }},
		} {
			b.Run(fmt.Sprint(job.name, n), func(b *testing.B) {
				for b.Loop() {
					job.run()
				}
			})
		}
	}
}

func TestAUCFollowsMixturesThatChangeInPlace(t *testing.T) {
	r := rng.New(9)
	p := Pair{Controls: random(r, 10, 0, 1, 0.4), Cases: random(r, 7, 1, 1, 0.4)}
	for _, m := range []*Mixture{p.Controls, p.Cases} {
		for _, part := range [][]float64{m.Mean, m.SD, m.Weight} {
			p.AUC()
			slices.Reverse(part)
			wins := func(y float64) float64 { return plainDensity(p.Controls, y) * plainAbove(p.Cases, y) }
			check(t, "AUC", p.AUC(), integrate(&p, wins, math.Inf(-1), math.Inf(1)), 1e-11)
		}
	}
}
