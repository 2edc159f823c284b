package risk

import (
	"math"
	"testing"

	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/stats/calibration"
	"github.com/rocbook/rocbook/internal/stats/logistic"
)

func TestNetBenefit(t *testing.T) {
	risks, y := []float64{0.1, 0.2, 0.2, 0.6, 0.9}, []bool{false, false, true, false, true}
	cohort, caseControl := newSample(risks, y, nil, 0), newSample(risks, y, nil, 0.1)
	for name, c := range map[string][2]float64{
		"a risk at the threshold is treated": {cohort.netBenefit(0.2, 0.95).Value, 2.0/5 - 2.0/5/4},
		"above every risk":                   {cohort.netBenefit(0.95, 0.95).Value, 0},
		"treating all":                       {cohort.benefitOfAll(0.2), 2.0/5 - 3.0/5/4},
		"at a prevalence":                    {caseControl.netBenefit(0.5, 0.95).Value, 0.1/2 - 0.9/3},
	} {
		if !(math.Abs(c[0]-c[1]) < 1e-12) {
			t.Errorf("%s: got %v, want %v", name, c[0], c[1])
		}
	}
}

// The risks are too extreme by a known amount. Keeping a fifth of the controls must change nothing.
func TestCalibrationFindsTheTruth(t *testing.T) {
	truth := func(p float64) float64 { return logistic.Expit(-1 + 0.5*logistic.Logit(p)) }
	for _, kept := range []float64{1, 0.2} {
		stream := rng.New(1)
		var risks []float64
		var y []bool
		var prevalence float64
		const n = 60_000
		for range n {
			p := logistic.Expit(-1 + 1.5*stream.Normal())
			isCase := stream.Float64() < truth(p)
			if kept < 1 {
				prevalence += truth(p) / n
			}
			if isCase || stream.Float64() < kept {
				risks, y = append(risks, p), append(y, isCase)
			}
		}
		s := newSample(risks, y, nil, prevalence)
		smooth, knots := s.curve(0.95)
		groups := s.groups(0.95)
		slope := calibration.Slope(s.logits, y, nil, 0.95).Value
		if knots != 4 || len(groups) != 10 || math.Abs(slope-0.5) > 0.03 {
			t.Errorf("got %d knots, %d groups and the slope %v", knots, len(groups), slope)
		}
		for _, p := range append(smooth, groups...) {
			if !(math.Abs(p.observed.Value-truth(p.risk)) < 0.03) {
				t.Errorf("keeping %v: at %v got %v, want %v", kept, p.risk, p.observed.Value, truth(p.risk))
			}
		}
	}
}

func TestCertainAndTiedRisks(t *testing.T) {
	s := newSample([]float64{0, 0, 0, 0.002, 1, 1}, []bool{false, false, true, false, true, false}, nil, 0)
	if s.certain != 5 || math.Abs(logistic.Expit(s.logits[0])-0.001) > 1e-12 || s.logits[4] != -s.logits[0] {
		t.Errorf("got %d certain risks and the log odds %v", s.certain, s.logits)
	}
	if groups := newSample([]float64{0.3, 0.3, 0.3, 0.3}, s.y[:4], nil, 0).groups(0.95); len(groups) != 1 {
		t.Errorf("equal risks are split: %v", groups)
	}
}
