package calibration

import (
	"math"
	"testing"

	"github.com/rocbook/rocbook/internal/stats/logistic"

	"github.com/rocbook/rocbook/internal/numeric/rng"
)

// twoRisks returns 100 patients with a risk of 0.1, of whom 20 are cases, and 100 with 0.9, of whom 60 are.
func twoRisks() (risks, logits []float64, y []bool) {
	for i := range 200 {
		p := []float64{0.1, 0.9}[i/100]
		risks, logits, y = append(risks, p), append(logits, logistic.Logit(p)), append(y, i%100 < 20+i/100*40)
	}
	return risks, logits, y
}

func TestClosedForms(t *testing.T) {
	risks, logits, y := twoRisks()
	slope, gap := Slope(logits, y, nil, 0.95), 2*math.Log(9)
	a := Intercept(logits, y, nil, 0.95).Value
	for name, c := range map[string][2]float64{
		"slope":          {slope.Value, math.Log(6) / gap},
		"its SE":         {slope.SE, math.Sqrt(1.0/20+1.0/80+1.0/60+1.0/40) / gap},
		"expected cases": {100 * (logistic.Expit(a+logits[0]) + logistic.Expit(a+logits[199])), 80},
		"Brier":          {Brier(risks, y, nil, 0, 0.95).Value, (60*0.81 + 140*0.01) / 200},
		"at 10%":         {Brier(risks, y, nil, 0.1, 0.95).Value, 0.1*(20*0.81+60*0.01)/80 + 0.9*(40*0.81+80*0.01)/120},
		"Spiegelhalter":  {Spiegelhalter(risks, y, nil), 0.8 * 40 / math.Sqrt(200*0.64*0.09)},
	} {
		if !(math.Abs(c[0]-c[1]) < 1e-9) {
			t.Errorf("%s: got %v, want %v", name, c[0], c[1])
		}
	}
}

func TestNoSlope(t *testing.T) {
	y := []bool{false, false, true, true}
	for _, logits := range [][]float64{{1, 1, 1, 1}, {-2, -1, 1, 2}} {
		if got := Slope(logits, y, nil, 0.95); !math.IsNaN(got.Value) {
			t.Errorf("%v: got %v", logits, got)
		}
	}
	if got := Brier([]float64{0, 0, 1, 1}, y, nil, 0, 0.95); got.Value != 0 || got.Lower != 0 || !(got.Upper > 0.3) {
		t.Errorf("four right predictions give %v", got)
	}
}

// The search starts at the slope 1, which is a flat place for logits that are far too extreme.
func TestSlopeFollowsAnyChangeOfScale(t *testing.T) {
	for _, n := range []int{12, 300} {
		r, logits, y := rng.New(5), make([]float64, n), make([]bool, n)
		for i := range logits {
			logits[i] = r.Normal()
			y[i] = logits[i]+2*r.Normal() > 0
		}
		want := Slope(logits, y, nil, 0.95)
		for _, factor := range []float64{1e-6, 0.1, -1, 10, 60, -60, 700, 1e4, 1e9} {
			for _, shift := range []float64{0, 30} {
				moved := make([]float64, n)
				for i, v := range logits {
					moved[i] = factor*v + shift
				}
				got := Slope(moved, y, nil, 0.95)
				if !(math.Abs(got.Value*factor-want.Value)+math.Abs(got.SE*math.Abs(factor)-want.SE) < 1e-6) {
					t.Errorf("%d rows, times %v plus %v: got %+v, and at first %+v", n, factor, shift, got, want)
				}
			}
		}
	}
}
