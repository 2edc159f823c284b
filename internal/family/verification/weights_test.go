package verification

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/logistic"
)

var corrections = []Correction{FullImputation, MeanScore, InverseProbability, DoublyRobust}

type subjects struct {
	marker             []float64
	verified, diseased []bool
}

// simulate draws a marker that is N(0, 1) in controls and N(1.5, 1) in cases, and verifies high values more often.
func simulate(n int, seed uint64) (s subjects) {
	r := rng.New(seed)
	for range n {
		d := r.Float64() < 0.3
		y := r.Normal() + 1.5*float64(num.Indicator(d))
		v := r.Float64() < logistic.Expit(y-0.5)
		s.marker, s.verified, s.diseased = append(s.marker, y), append(s.verified, v), append(s.diseased, d && v)
	}
	return s
}

func (s subjects) weigh(t *testing.T, c Correction, counts []float64) (weights [2][]float64) {
	t.Helper()
	x := mat.NewDense(len(s.marker), 2, nil)
	for i, y := range s.marker {
		x.SetRow(i, []float64{1, y})
	}
	m, err := FitModels(x, []string{"1", "y"}, s.verified, s.diseased, nil, c)
	if err == nil {
		err = m.Weigh(&weights, counts)
	}
	if err != nil {
		t.Fatal(err)
	}
	return weights
}

func (s subjects) trace(weights [2][]float64) *path {
	var p path
	p.set(curve.Rank(s.marker, nil), weights)
	return &p
}

func TestCorrectionsRecoverTheTruth(t *testing.T) {
	s := simulate(20_000, 1)
	for _, c := range corrections {
		p := s.trace(s.weigh(t, c, nil))
		rule := p.AtCutoff(1)
		testkit.Near(t, string(c), 0.02, []float64{p.AUC(), rule.FPF, rule.TPF},
			num.NormCDF(1.5/math.Sqrt2), num.NormCDF(-1), num.NormCDF(0.5))
	}
}

func TestCountsAreRepeatedRows(t *testing.T) {
	s, counts := simulate(90, 2), make([]float64, 90)
	var long subjects
	for i := range counts {
		counts[i] = float64(i % 3)
		for range i % 3 {
			long.marker = append(long.marker, s.marker[i])
			long.verified, long.diseased = append(long.verified, s.verified[i]), append(long.diseased, s.diseased[i])
		}
	}
	for _, c := range corrections {
		got, want := s.trace(s.weigh(t, c, counts)), long.trace(long.weigh(t, c, nil))
		testkit.Near(t, string(c), 1e-7, got.tpf, want.tpf...)
	}
}

// With a yes-or-no test alone every correction is Begg and Greenes's, even if both models separate.
func TestSeparationGivesTheLimit(t *testing.T) {
	var s subjects
	for i := range 100 {
		s.marker = append(s.marker, float64(num.Indicator(i < 20)))
		s.verified, s.diseased = append(s.verified, i < 30), append(s.diseased, i < 12)
	}
	for _, c := range corrections {
		rule := s.trace(s.weigh(t, c, nil)).AtCutoff(1)
		testkit.Near(t, string(c), 1e-8, []float64{rule.FPF, rule.TPF}, 8.0/88, 1)
	}
}

func TestAreaOfSignedWeightsIsTheSumOverPairs(t *testing.T) {
	s := simulate(150, 3)
	for i, y := range s.marker {
		s.marker[i] = math.Round(3 * y)
	}
	w := s.weigh(t, DoublyRobust, nil)
	var wins float64
	for i, x := range s.marker {
		for j, y := range s.marker {
			wins += w[0][i] * w[1][j] * (1 + num.Clamp(y-x, -1, 1)) / 2
		}
	}
	if floats.Min(w[0]) >= 0 {
		t.Error("no weight is negative")
	}
	p, want := s.trace(w), wins/(floats.Sum(w[0])*floats.Sum(w[1]))
	testkit.Near(t, "area", 1e-12, []float64{p.AUC(), p.AreaFromTPF(0)}, want, want)
}

func TestPathOfPlainWeightsIsTheEmpiricalCurve(t *testing.T) {
	describe := func(c curve.Curve) []float64 {
		grid, out := num.Linspace(0, 1, 21), make([]float64, 42)
		c.TPF(out[:21], grid)
		c.FPF(out[21:], grid)
		for _, p := range []curve.Point{c.AtFPF(0.2), c.AtTPF(0.8), c.AtCutoff(1), c.Best(1), c.Closest()} {
			out = append(out, p.Threshold, p.FPF, p.TPF)
		}
		return append(out, c.AUC(), c.AreaToFPF(0.3), c.AreaFromTPF(0.7))
	}
	for seed := range uint64(40) {
		s := simulate(60, seed)
		var weights, groups [2][]float64
		for i, d := range s.diseased {
			if seed%2 == 0 {
				s.marker[i] = math.Round(2 * s.marker[i])
			}
			g := num.Indicator(d)
			weights[g], weights[1-g] = append(weights[g], 1), append(weights[1-g], 0)
			groups[g] = append(groups[g], s.marker[i])
		}
		want := curve.NewStep(curve.NewSample(groups[0]), curve.NewSample(groups[1]))
		testkit.Near(t, "curve", 1e-12, describe(s.trace(weights)), describe(want)...)
	}
}
