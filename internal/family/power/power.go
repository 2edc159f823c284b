// Package power plans a diagnostic study. Every design obeys
//
//	|δ|√n = z_α√V₀ + z_β√V₁
//
// where δ is the difference in area to be detected, n the number of cases, and
// V₀ and V₁ are n times the variance of the estimate of δ under the null and the
// alternative hypothesis (Obuchowski and McClish 1997).
package power

import (
	"errors"
	"fmt"
	"math"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// Unknown names the quantity that the equation is solved for.
type Unknown int

// The four quantities of the equation.
const (
	Power Unknown = iota
	Cases
	Alpha
	Difference
)

// Plan holds the quantities of the equation.
type Plan struct {
	Cases, Power, Alpha, Difference float64
	OneSided                        bool
}

// Design describes the test that a study will use.
type Design struct {
	// variances returns V₀ and V₁ at a true difference δ.
	variances func(delta float64) (null, alternative float64)
	// largest bounds the difference from above.
	largest float64
}

// Solve returns p with its unknown filled in. An unknown difference is the least
// positive one that reaches the power.
func (d Design) Solve(p Plan, unknown Unknown) (Plan, error) {
	if err := p.check(unknown); err != nil {
		return Plan{}, err
	}
	if unknown == Difference {
		return d.solveDifference(p)
	}
	v0, v1 := d.variances(p.Difference)
	sd0, sd1, delta := math.Sqrt(v0), math.Sqrt(v1), math.Abs(p.Difference)
	switch unknown {
	case Cases:
		reach := p.critical()*sd0 + num.NormQuantile(p.Power)*sd1
		if reach <= 0 {
			return Plan{}, fmt.Errorf("a study of any size has a power above %g; ask for more", p.Power)
		}
		if p.Cases = (reach / delta) * (reach / delta); math.IsInf(p.Cases, 0) {
			return Plan{}, fmt.Errorf("no study can detect a difference as small as %g", delta)
		}
	case Alpha:
		p.Alpha = p.sides() * num.NormCDF((num.NormQuantile(p.Power)*sd1-delta*math.Sqrt(p.Cases))/sd0)
		if p.Alpha >= 1 {
			return Plan{}, fmt.Errorf("%g cases reach a power of %g at no significance level", p.Cases, p.Power)
		}
	default:
		p.Power = num.NormCDF((delta*math.Sqrt(p.Cases) - p.critical()*sd0) / sd1)
	}
	return p, nil
}

func (d Design) solveDifference(p Plan) (Plan, error) {
	surplus := func(delta float64) float64 {
		v0, v1 := d.variances(delta)
		return delta*math.Sqrt(p.Cases) - p.critical()*math.Sqrt(v0) - num.NormQuantile(p.Power)*math.Sqrt(v1)
	}
	if surplus(0) >= 0 {
		return Plan{}, fmt.Errorf("the test has a power above %g with no difference at all; ask for more", p.Power)
	}
	// Below a power of one half the surplus need not be monotone: take its first crossing.
	const steps = 64
	for i := 1.0; i <= steps; i++ {
		if hi := d.largest * i / steps; surplus(hi) > 0 {
			lo := d.largest * (i - 1) / steps
			p.Difference = num.Root(surplus, lo, hi, surplus(lo), surplus(hi), 0)
			return p, nil
		}
	}
	return Plan{}, fmt.Errorf("%g cases reach a power of %g at no possible area; more cases are needed",
		p.Cases, p.Power)
}

func (p Plan) sides() float64 {
	if p.OneSided {
		return 1
	}
	return 2
}

// critical returns z_α.
func (p Plan) critical() float64 { return -num.NormQuantile(p.Alpha / p.sides()) }

func (p Plan) check(unknown Unknown) error {
	switch {
	case unknown != Cases && !positive(p.Cases):
		return fmt.Errorf("the number of cases must be positive and finite, not %g", p.Cases)
	case unknown != Power && !proper(p.Power):
		return fmt.Errorf("the power must lie strictly between 0 and 1, not %g", p.Power)
	case unknown != Alpha && !proper(p.Alpha):
		return fmt.Errorf("the significance level must lie strictly between 0 and 1, not %g", p.Alpha)
	case unknown != Difference && p.Difference == 0:
		return errors.New("the two areas are equal, so there is no difference to detect")
	case unknown != Difference && !proper(math.Abs(p.Difference)):
		return fmt.Errorf("a difference in area must lie strictly between -1 and 1, not %g", p.Difference)
	}
	return nil
}

func positive(x float64) bool { return x > 0 && !math.IsInf(x, 1) }

func proper(p float64) bool { return p > 0 && p < 1 }
