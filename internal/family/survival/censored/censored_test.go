package censored

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

type subjects struct {
	time, marker []float64
	ending       []Ending
}

// simulate draws subjects with competing events. A grain above 0 rounds times and markers into ties.
func simulate(n int, grain float64, seed uint64) subjects {
	var s subjects
	r := rng.New(seed)
	for range n {
		x := r.Normal()
		times := []float64{r.Exp() / math.Exp(x), 2 * r.Exp(), 2 * r.Exp()}
		t := slices.Min(times)
		s.ending = append(s.ending, Ending(slices.Index(times, t)))
		if grain > 0 {
			t, x = math.Ceil(t/grain)*grain, math.Round(x/grain)
		}
		s.time, s.marker = append(s.time, t), append(s.marker, x)
	}
	return s
}

func (e Estimate) minus(other Estimate) Estimate {
	e.Value -= other.Value
	e.influence = floats.SubTo(make([]float64, len(e.influence)), e.influence, other.influence)
	return e
}

func win(a, b float64) float64 {
	switch {
	case a > b:
		return 1
	case a == b:
		return 0.5
	}
	return 0
}

// uncensored is G(t−) by its definition, for subjects of weight w.
func (s subjects) uncensored(w []float64, t float64, censors func(Ending) bool) float64 {
	g := 1.0
	for _, c := range slices.Compact(slices.Sorted(slices.Values(s.time))) {
		var d, r float64
		for i, ti := range s.time {
			if ti == c && censors(s.ending[i]) {
				d += w[i]
			} else if ti > c {
				r += w[i]
			}
		}
		if c < t {
			g *= r / (r + d)
		}
	}
	return g
}

func (s subjects) area(w []float64, horizon float64, controls Controls) float64 {
	a, b := make([]float64, len(w)), make([]float64, len(w))
	for i, t := range s.time {
		weight := w[i] / s.uncensored(w, min(t, horizon+1e-9), func(e Ending) bool { return e == Censored })
		switch {
		case t > horizon, s.ending[i] == Competing && controls == All:
			b[i] = weight
		case s.ending[i] == Event:
			a[i] = weight
		}
	}
	var wins, pairs float64
	for i := range a {
		for j := range b {
			wins, pairs = wins+a[i]*b[j]*win(s.marker[i], s.marker[j]), pairs+a[i]*b[j]
		}
	}
	return wins / pairs
}

func (s subjects) concordance(w []float64, pairWeight func(t float64) float64) float64 {
	var wins, pairs float64
	for i, t := range s.time {
		weight := pairWeight(t)
		for j, u := range s.time {
			if s.ending[i] == Event && (t < u || t == u && s.ending[j] != Event) {
				wins, pairs = wins+weight*w[i]*w[j]*win(s.marker[i], s.marker[j]), pairs+weight*w[i]*w[j]
			}
		}
	}
	return wins / pairs
}

// check holds an estimate to its definition, and each influence to the derivative in that subject's weight.
func check(t *testing.T, name string, got Estimate, scale float64, definition func(w []float64) float64) {
	t.Helper()
	const step = 1e-6
	w := slices.Repeat([]float64{1}, len(got.influence))
	want := definition(w)
	if !(math.Abs(got.Value-want) < 1e-12) {
		t.Errorf("%s = %v, want %v", name, got.Value, want)
	}
	for i := range w {
		w[i] += step
		slope := scale * (definition(w) - want) / step
		w[i] = 1
		if !(math.Abs(got.influence[i]-slope) < 1e-6) {
			t.Fatalf("%s: subject %d has the influence %v, want %v", name, i, got.influence[i], slope)
		}
	}
}

func TestEstimatesAndInfluencesMatchTheirDefinitions(t *testing.T) {
	const n, horizon = 40, 0.75
	for seed := range uint64(6) {
		s := simulate(n, float64(seed%2)/4, seed)
		c, marker := NewCohort(s.time, s.ending, nil), curve.Rank(s.marker, nil)
		for _, controls := range []Controls{All, EventFree} {
			check(t, "area", c.Area(marker, horizon, controls), math.Sqrt(n/(n-1.0)), func(w []float64) float64 {
				return s.area(w, horizon, controls)
			})
		}
		check(t, "Harrell's C", c.Pairs(marker).Harrell(), 1, func(w []float64) float64 {
			return s.concordance(w, func(float64) float64 { return 1 })
		})
		check(t, "Uno's C", c.Pairs(marker).Uno(horizon), 1, func(w []float64) float64 {
			return s.concordance(w, func(t float64) float64 {
				if t > horizon {
					return 0
				}
				g := s.uncensored(slices.Repeat([]float64{1}, n), t, func(e Ending) bool { return e != Event })
				return 1 / (g * g)
			})
		})
	}
}

func TestHorizonAtTheEndOfFollowUp(t *testing.T) {
	s := simulate(80, 0.25, 1)
	ended := subjects{slices.Clone(s.time), s.marker, slices.Clone(s.ending)}
	for i, time := range s.time {
		if time > 1 || time == 1 && s.ending[i] == Censored {
			s.time[i], ended.time[i], ended.ending[i] = 2, 1, Censored
		}
	}
	marker, followed, stopped := curve.Rank(s.marker, nil), NewCohort(s.time, s.ending, nil), NewCohort(ended.time, ended.ending, nil)
	want, got := followed.Area(marker, 1, All), stopped.Area(marker, 1, All)
	if !(math.Abs(got.Value-want.Value) < 1e-12 && math.Abs(got.SE()-want.SE()) < 1e-12) {
		t.Errorf("area %v (%v), want %v (%v)", got.Value, got.SE(), want.Value, want.SE())
	}
	if stopped.Count(1) != followed.Count(1) {
		t.Errorf("census %+v, want %+v", stopped.Count(1), followed.Count(1))
	}
}

// The values are from timeROC 0.4.1 and survival 3.5-3.
func TestPrimaryBiliaryCirrhosis(t *testing.T) {
	data := testkit.Data(t, "designs/risks_pbc.csv")
	var endings []Ending
	for _, status := range data.Col("status").Floats() {
		endings = append(endings, []Ending{Censored, Competing, Event}[int(status)])
	}
	c := NewCohort(data.Col("time").Floats(), endings, nil)
	bili, age := curve.Rank(data.Col("bili").Floats(), nil), curve.Rank(data.Col("age").Floats(), nil)
	for _, k := range []struct {
		name      string
		got       Estimate
		value, se float64
	}{
		{"all controls", c.Area(bili, 1825, All).minus(c.Area(age, 1825, All)), 0.2047064616, 0.04281212104},
		{"event-free", c.Area(bili, 3650, EventFree), 0.8139019077, 0.03506056354},
		{"Harrell", c.Pairs(bili).Harrell().minus(c.Pairs(age).Harrell()), 0.1666742972, 0.03051944594},
		{"Uno", c.Pairs(bili).Uno(3650).minus(c.Pairs(age).Uno(3650)), 0.1472323756, 0.03216054683},
	} {
		testkit.Near(t, k.name, 1e-6, []float64{k.got.Value, k.got.SE()}, k.value, k.se)
	}
}
