package scale

import (
	"errors"
	"math"
	"testing"

	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

func fitRanks(y []float64) Ranks { return RanksOf(curve.NewSample(y)) }

func sample(n int, seed uint64, of func(z float64) float64) []float64 {
	stream, y := rng.New(seed), make([]float64, n)
	for i := range y {
		y[i] = of(stream.Normal())
	}
	return y
}

func TestScalesRiseAndInvert(t *testing.T) {
	y := sample(300, 1, math.Exp)
	for name, s := range map[string]Scale{
		"log": Log{}, "root": BoxCox{Power: 0.5, Unit: 3}, "inverse": BoxCox{Power: -1, Unit: 3},
		"power 0": BoxCox{Unit: 3}, "ranks": fitRanks(y),
	} {
		last := math.Inf(-1)
		for _, l := range num.Linspace(-6, 6, 241) { // beyond the results at both ends
			v := math.Exp(l)
			if !(s.To(v) > last) || math.Abs(s.From(s.To(v))/v-1) > 1e-9 {
				t.Fatalf("%s takes %v to %v, and back to %v", name, v, s.To(v), s.From(s.To(v)))
			}
			last = s.To(v)
			if m := Mirror(s); m.To(-v) != -last || m.From(-last) != -s.From(last) || m.Slope(-v) != s.Slope(v) {
				t.Fatalf("%s is not mirrored at %v", name, v)
			}
			slope := (s.To(v*(1+1e-6)) - s.To(v*(1-1e-6))) / (2e-6 * v)
			if name != "ranks" && math.Abs(s.Slope(v)/slope-1) > 1e-6 {
				t.Fatalf("%s has the slope %v at %v, not %v", name, s.Slope(v), v, slope)
			}
		}
	}
}

func TestRanksAreNormalScoresOfMidRanks(t *testing.T) {
	r := fitRanks([]float64{0, 0, 0, 7, 2})
	for y, want := range map[float64]float64{0: -0.5244005127, 2: 0.5244005127, 7: 1.2815515655, 1: 0} {
		if got := r.To(y); math.Abs(got-want) > 1e-9 {
			t.Errorf("%v has the score %v, not %v", y, got, want)
		}
	}
}

func TestRanksOfALognormalHaveTheLogarithmsJacobian(t *testing.T) {
	y := sample(5000, 2, math.Exp)
	ranks, gap := fitRanks(y), 0.0
	for _, v := range y {
		gap += math.Log(ranks.Slope(v)*v) / 5000
	}
	if math.Abs(gap) > 0.03 {
		t.Errorf("the Jacobians are %v apart for each subject", gap)
	}
}

func TestBoxCoxFindsThePower(t *testing.T) {
	for _, power := range []float64{-1, 0, 0.5, 2} {
		for _, unit := range []float64{1e-12, 1, 1e12} {
			truth := BoxCox{Power: power, Unit: unit}
			controls := sample(4000, 3, func(z float64) float64 { return truth.From(0.1 * z) })
			cases := sample(4000, 4, func(z float64) float64 { return truth.From(0.2 + 0.13*z) })
			b, err := FitBoxCox(Group{Y: controls}, Group{Y: cases})
			if err != nil || math.Abs(b.Power-power) > 3*b.SE || b.SE > 0.15 {
				t.Errorf("the power %v in units of %v: %+v, %v", power, unit, b, err)
			}
		}
	}
	if _, err := FitBoxCox(Group{Y: []float64{1, 0, 2}}); !errors.Is(err, ErrNotPositive) {
		t.Errorf("a zero gives %v", err)
	}
}

func TestBoxCoxLooksPastASkewedCovariate(t *testing.T) {
	x, y := sample(2000, 5, math.Exp), sample(2000, 6, func(z float64) float64 { return 10 + z })
	for i := range y {
		y[i] += 3 * x[i]
	}
	design := new(linalg.Span)
	design.Add(sample(2000, 0, func(float64) float64 { return 1 }))
	design.Add(x)
	if b, _ := FitBoxCox(Group{Y: y, Design: design}); math.Abs(b.Power-1) > 0.05 {
		t.Errorf("normal errors get the power %v", b.Power)
	}
}

// The point mean + 1.8 SD on an estimated scale, taken back to the units measured, varies by what
// the mean and SD explain and by Doubt.
func TestDoubtIsWhatEstimatingTheScaleAdds(t *testing.T) {
	const n, studies, z = 200, 600, 1.8
	for name, fit := range map[string]func([]float64) Scale{
		"ranks":   func(y []float64) Scale { return fitRanks(y) },
		"Box-Cox": func(y []float64) Scale { b, _ := FitBoxCox(Group{Y: y}); return b },
	} {
		var seen, claimed float64
		for study := range uint64(studies) {
			y := sample(n, study, math.Exp)
			s := fit(y)
			mean, sd := num.MeanSD(Apply(s, y))
			miss, doubt := math.Log(s.From(mean+z*sd))-z, s.Doubt(mean+z*sd)/sd
			seen, claimed = seen+miss*miss, claimed+(1+z*z/2)/n+doubt*doubt
		}
		if ratio := math.Sqrt(seen / claimed); math.Abs(ratio-1) > 0.1 {
			t.Errorf("%s: the point varies %.2f times as much as claimed", name, ratio)
		}
	}
}
