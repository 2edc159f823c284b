package twosided

import (
	"math"
	"slices"
	"testing"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

func near(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tol) {
		t.Fatalf("%s = %.15g, want %.15g", what, got, want)
	}
}

// tied draws two small groups from a few values, extreme ones among them.
func tied(s *rng.Stream) (controls, cases []float64) {
	pool := []float64{math.Inf(-1), -1e308, -2, 0, 5e-324, 1e-12, 1, math.Nextafter(1, 2), 3, 4, 5, 6, 1e308, math.Inf(1)}
	rng.Shuffle(s, pool)
	pool = pool[:1+s.IntN(len(pool))]
	draw := func() []float64 {
		x := make([]float64, 1+s.IntN(12))
		for i := range x {
			x[i] = pool[s.IntN(len(pool))]
		}
		return x
	}
	return draw(), draw()
}

func sample(x []float64, sign float64) *curve.Sample {
	x = slices.Clone(x)
	for i := range x {
		x[i] *= sign
	}
	return curve.NewSample(x)
}

// bruteHeight tries every split of t in steps of 1/(4m).
func bruteHeight(controls, cases []float64, quarters int) float64 {
	low, high := curve.NewStep(sample(controls, -1), sample(cases, -1)), curve.NewStep(sample(controls, 1), sample(cases, 1))
	unit, best, l, h := 4*float64(len(controls)), 0.0, []float64{0}, []float64{0}
	for s := range quarters + 1 {
		low.TPF(l, []float64{float64(s) / unit})
		high.TPF(h, []float64{float64(quarters-s) / unit})
		best = max(best, l[0]+h[0])
	}
	return min(best, 1)
}

func TestHeightsAndAreasMatchBruteForce(t *testing.T) {
	s, e := rng.New(1), new(Empirical)
	for range 400 {
		controls, cases := tied(s)
		e.Set(sample(controls, 1), sample(cases, 1))
		m, got, area := len(controls), []float64{0}, 0.0
		grid := e.Grid()
		for q := range 4*m + 1 {
			fpf, want := float64(q)/float64(4*m), bruteHeight(controls, cases, q)
			e.TPF(got, []float64{fpf})
			near(t, "TPF", got[0], want, 1e-12)
			switch q % 4 {
			case 0:
				near(t, "Grid", grid[q/4], want, 1e-12)
				near(t, "AreaToFPF", e.AreaToFPF(fpf), area, 1e-12)
			case 1:
				near(t, "AreaToFPF within a cell", e.AreaToFPF(2*fpf-float64(q/4)/float64(m)), area+want/float64(2*m), 1e-12)
			case 2:
				area += want / float64(m)
			}
			checkInverse(t, e, want)
		}
		near(t, "AUC", e.AUC(), area, 1e-12)
		near(t, "AreaFromTPF(0)", e.AreaFromTPF(0), area, 1e-12)
		if one := curve.NewStep(sample(controls, 1), sample(cases, 1)).AUC(); area < max(one, 1-one)-1e-12 {
			t.Fatalf("area %g is below the one-sided %g", area, one)
		}
	}
}

func checkInverse(t *testing.T, e *Empirical, tpf float64) {
	t.Helper()
	least, around := []float64{0}, []float64{0, 0}
	e.FPF(least, []float64{tpf})
	e.TPF(around, []float64{max(0, least[0]-1e-6), least[0]})
	if around[1] < tpf-1e-9 || least[0] > 1e-6 && around[0] >= tpf {
		t.Fatalf("FPF(%g) = %g, where the heights are %v", tpf, least[0], around)
	}
}

func TestEnvelopeLeapsMissNothing(t *testing.T) {
	s := rng.New(2)
	var e Envelope
	for range 40 {
		n := 1 + s.IntN(400)
		low, high, got := make([]float64, n), make([]float64, n), make([]float64, n)
		for k := range n {
			low[k], high[k] = low[max(k-1, 0)]+float64(s.IntN(3)), high[max(k-1, 0)]+float64(s.IntN(2)*s.IntN(5))
		}
		e.Combine(got, low, high)
		for k := range n {
			var want float64
			for j := range k + 1 {
				want = max(want, low[j]+high[k-j])
			}
			near(t, "Combine", got[k], want, 0)
		}
	}
}

func outside(x []float64, positive func(float64) bool) float64 {
	return float64(len(x)-len(slices.DeleteFunc(slices.Clone(x), positive))) / float64(len(x))
}

// everyRule lists the rates of every negative range, the empty one too.
func everyRule(controls, cases []float64) []curve.Point {
	rules := []curve.Point{{FPF: 1, TPF: 1}}
	values := slices.Concat(controls, cases)
	for _, l := range values {
		for _, u := range values {
			positive := func(v float64) bool { return v < l || v > u }
			rules = append(rules, curve.Point{FPF: outside(controls, positive), TPF: outside(cases, positive)})
		}
	}
	return rules
}

func TestRulesAreOptimalAndGiveTheirRates(t *testing.T) {
	s := rng.New(3)
	for range 400 {
		controls, cases := tied(s)
		e, rules := NewEmpirical(sample(controls, 1), sample(cases, 1)), everyRule(controls, cases)
		applies := func(name string, p curve.Point) {
			positive := func(v float64) bool {
				return v <= p.LowThreshold && !math.IsInf(p.LowThreshold, -1) || v >= p.Threshold && !math.IsInf(p.Threshold, 1)
			}
			near(t, name+" FPF", p.FPF, outside(controls, positive), 1e-15)
			near(t, name+" TPF", p.TPF, outside(cases, positive), 1e-15)
			again := e.AtPair(p.LowThreshold, p.Threshold)
			near(t, name+" AtPair", again.FPF+2*again.TPF, p.FPF+2*p.TPF, 1e-15)
		}
		check := func(name string, p curve.Point, score func(curve.Point) float64) {
			applies(name, p)
			best := slices.MaxFunc(rules, func(a, b curve.Point) int { return int(math.Copysign(1, score(a)-score(b))) })
			near(t, name, score(p), score(best), 1e-12)
		}
		rate, slope := float64(s.IntN(11))/10, math.Exp(s.Normal())
		check("Youden", e.Best(1), func(p curve.Point) float64 { return p.TPF - p.FPF })
		check("Best", e.Best(slope), func(p curve.Point) float64 { return p.TPF - slope*p.FPF })
		check("Closest", e.Closest(), func(p curve.Point) float64 { return -math.Hypot(1-p.TPF, p.FPF) })
		check("AtFPF", e.AtFPF(rate), func(p curve.Point) float64 { return p.TPF - p.FPF/1e3 - 1e6*max(0, p.FPF-rate) })
		check("AtTPF", e.AtTPF(rate), func(p curve.Point) float64 { return p.TPF/1e3 - p.FPF - 1e6*max(0, rate-p.TPF) })
		for _, p := range e.Points() {
			applies("Points", p)
		}
	}
}

func TestTiedOptimaAreCounted(t *testing.T) {
	// Either end alone finds one case for one control.
	p := NewEmpirical(sample([]float64{1, 3, 4, 6}, 1), sample([]float64{2, 5}, 1)).AtFPF(0.25)
	if want := (curve.Point{LowThreshold: math.Inf(-1), Threshold: 4.5, FPF: 0.25, TPF: 0.5, Ties: 1}); p != want {
		t.Errorf("got %+v, want %+v", p, want)
	}
}

// supremum is the paper's definition, searched over the share γ of t that the low end gets.
func supremum(a, b, t float64) float64 {
	height := func(g float64) float64 {
		return num.NormCDF(a+b*num.NormQuantile((1-g)*t)) + num.NormCDF(-a+b*num.NormQuantile(g*t))
	}
	_, least := num.Minimize(func(g float64) float64 { return -height(g) }, 0, 1, 1e-12)
	return max(-least, height(0), height(1))
}

func TestBinormalMatchesItsDefinition(t *testing.T) {
	for _, p := range [][2]float64{{0, 0.5}, {0.7, 0.4}, {-1.2, 0.8}, {1, 1}, {0, 1}, {-0.8, 1.7}, {0, 3}, {0.3, 0.999}, {2, 0.05}} {
		a, b := p[0], p[1]
		var c Binormal
		c.Set(10, 2, 10+2*a/b, 2/b)
		const n = 2000
		var area, above, youden, costly, corner, partial float64
		got, back := []float64{0}, []float64{0}
		for k := range n {
			fpf := (float64(k) + 0.5) / n
			want := supremum(a, b, fpf)
			c.TPF(got, []float64{fpf})
			near(t, "TPF", got[0], want, 1e-8)
			if c.FPF(back, got); want < 1-1e-6 {
				near(t, "FPF", back[0], fpf, 1e-8)
			}
			area, above = area+want/n, above+max(0, want-0.8)/n
			youden, costly, corner = max(youden, want-fpf), max(costly, want-0.6*fpf), max(corner, 1-math.Hypot(1-want, fpf))
			if fpf < 0.3 {
				partial = area
			}
		}
		near(t, "AUC", c.AUC(), area, 2e-5)
		near(t, "AreaToFPF", c.AreaToFPF(0.3), partial, 2e-5)
		near(t, "AreaFromTPF", c.AreaFromTPF(0.8), above, 2e-5)
		best, cheap, closest := c.Best(1), c.Best(0.6), c.Closest()
		near(t, "Youden", best.TPF-best.FPF, youden, 1e-5)
		near(t, "Best", cheap.TPF-0.6*cheap.FPF, costly, 2e-4)
		near(t, "Closest", 1-math.Hypot(1-closest.TPF, closest.FPF), corner, 1e-5)
		for _, q := range []curve.Point{best, cheap, closest, c.AtFPF(0.1), c.AtTPF(0.9)} {
			share := func(mean, sd float64) float64 {
				return num.NormCDF((q.LowThreshold-mean)/sd) + num.NormCDF((mean-q.Threshold)/sd)
			}
			near(t, "the rule's FPF", q.FPF, share(10, 2), 1e-10)
			near(t, "the rule's TPF", q.TPF, share(10+2*a/b, 2/b), 1e-10)
			near(t, "AtPair", c.AtPair(q.LowThreshold, q.Threshold).TPF, q.TPF, 1e-10)
		}
	}
}

func TestBinormalClosedForms(t *testing.T) {
	var c Binormal
	for _, b := range []float64{1e-6, 0.1, 0.9} { // Equal means: P(|Y| > |X|).
		c.Set(0, b, 0, 1)
		near(t, "AUC", c.AUC(), 2/math.Pi*math.Atan(1/b), 1e-12)
	}
	for _, p := range [][2]float64{{1, 1}, {3, 50}, {40, 1}, {1e6, 1e6}} { // The second end never helps.
		c.Set(0, p[1], -p[0], 1)
		near(t, "AUC", c.AUC(), num.NormCDF(p[0]/math.Hypot(1, p[1])), 1e-12)
	}
}

func TestPermutationMatchesEnumeration(t *testing.T) {
	values := []float64{1, 2, 2, 3, 5, 5, 6, 9, 9}
	areas := map[string]Area{
		"higher": func(x, y *curve.Sample) float64 { return curve.NewStep(x, y).AUC() },
		"both":   func(x, y *curve.Sample) float64 { return NewEmpirical(x, y).AUC() },
	}
	split := func(mask int) (groups [2][]float64) {
		for i, v := range values {
			groups[mask>>i&1] = append(groups[mask>>i&1], v)
		}
		return groups
	}
	for name, area := range areas {
		for _, mask := range []int{0b110000001, 0b111010011} {
			seen := split(mask)
			var all, reached float64
			for other := range 1 << len(values) {
				if g := split(other); len(g[1]) == len(seen[1]) {
					all++
					if area(sample(g[0], 1), sample(g[1], 1)) >= area(sample(seen[0], 1), sample(seen[1], 1))-1e-9 {
						reached++
					}
				}
			}
			p, err := Test(work.Run{}, 1, 20000, seen, [2][]float64{}, func() Area { return area })
			if err != nil {
				t.Fatal(err)
			}
			near(t, name, p, reached/all, 0.015)
			slices.Reverse(seen[0])
			again, _ := Test(work.Run{Threads: 1}, 1, 20000, seen, [2][]float64{}, func() Area { return area })
			near(t, name+" on one thread, reordered", again, p, 0)
		}
	}
}
