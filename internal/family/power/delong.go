package power

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/delong"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// DeLong plans DeLong's test of two paired areas, which rejects if D > z√S for the observed difference D and
// its estimated variance S. Both vary from study to study, and with accurate markers they rise together,
// which gives the test more power than a fixed S would. So the power is that of D − z√S, whose
// mean and variance come from the delta method. The order of the markers plays no part.
type DeLong struct {
	// With n cases, var D = variance/n + pairs/n², cov(D, S) = third/n² and var S = fourth/n³.
	// S counts the pairs' own variance twice.
	variance, pairs, third, fourth float64
	// own is the difference between the curves that gave these moments.
	own float64
	// subject, if set, draws from those curves, whose studies have ratio controls to each case.
	subject subject
	ratio   float64
	// gain, if set, is the logarithm of the cases that the formula must be given for each real one.
	gain func(cases float64) float64
}

// PilotDeLong takes the moments from the controls and cases of two markers, as [delong.Covariance] does.
func PilotDeLong(markers [][2]*curve.Ranked, design sampling.Design) (DeLong, error) {
	areas, c := delong.Covariance(markers, design)
	subjects := design.Subjects()
	cases := float64(subjects[1])
	d := DeLong{variance: cases * (c.At(0, 0) + c.At(1, 1) - 2*c.At(0, 1)), own: areas[0] - areas[1]}
	var contributions [][]float64 // of each set of independent units to the difference
	for group := range 2 {
		u := delong.Influence(markers[0], group, areas[0], design)
		floats.Sub(u, delong.Influence(markers[1], group, areas[1], design))
		contributions = append(contributions, u)
	}
	if design.Cluster[0] != nil {
		floats.Add(contributions[0], contributions[1])
		contributions = contributions[:1]
	} else if design.Independent() {
		d.subject, d.ratio = pilotSubject(markers, design), float64(subjects[0])/cases
	}
	for group, units := range contributions {
		var size, second, third, fourth float64
		for i, u := range units {
			n := 1.0
			if design.DrawsTallies() {
				n = design.Tallies(group)[i]
			}
			size, second, third, fourth = size+n, second+u*u, third+u*u*u/math.Sqrt(n), fourth+u*u*u*u/n
		}
		d.third += cases * cases * third
		d.fourth += cases * cases * cases * (fourth - second*second/size)
	}
	return d, d.check()
}

// BinormalDeLong takes the moments from two binormal curves, with ratio controls to each case.
func BinormalDeLong(first, second Binormal, r Correlation, ratio float64) (DeLong, error) {
	if err := checkPair(first, second, r, ratio); err != nil {
		return DeLong{}, err
	}
	if cmp.Or(cmp.Compare(first.A, second.A), cmp.Compare(first.B, second.B)) < 0 {
		first, second = second, first // so that either order draws the same studies
	}
	// A case's placement is Φ((A + Z)/B), and a control's Φ(A + BZ), for a standard normal Z.
	ofCases := differenceMoments(probit{first.A / first.B, 1 / first.B}, probit{second.A / second.B, 1 / second.B},
		r.Cases)
	ofControls := differenceMoments(probit{first.A, first.B}, probit{second.A, second.B}, r.Controls)
	d := DeLong{own: first.AUC() - second.AUC(), subject: binormalSubject(first, second, r), ratio: ratio}
	for _, group := range []struct {
		moments
		size float64
	}{{ofCases, 1}, {ofControls, ratio}} {
		d.variance += group.second / group.size
		d.third += group.third / (group.size * group.size)
		d.fourth += (group.fourth - group.second*group.second) / (group.size * group.size * group.size)
	}
	d.pairs = max(discordance(first, second, r)-d.own*d.own-ofCases.second-ofControls.second, 0) / ratio
	return d, d.check()
}

func (d DeLong) check() error {
	if !positive(d.variance) || d.variance < 1e-14 {
		return errNoVariance
	}
	return nil
}

// probit is the function Φ(a + bz).
type probit struct{ a, b float64 }

func (p probit) at(z float64) float64 { return num.NormCDF(p.a + p.b*z) }
func (p probit) mean() float64        { return num.NormCDF(p.a / math.Hypot(1, p.b)) }

// moments are central ones.
type moments struct{ second, third, fourth float64 }

// differenceMoments returns the moments of p(Z) − q(Z′), for standard normal Z and Z′ with the correlation r.
func differenceMoments(p, q probit, r float64) (m moments) {
	const step, reach = 0.04, 7 // The trapezoid rule converges fast on the whole line.
	z := num.Linspace(-reach, reach, 2*reach/step+1)
	weights := make([]float64, len(z))
	for i := range z {
		weights[i] = step * num.NormPDF(z[i])
	}
	mean, rest := p.mean()-q.mean(), math.Sqrt(1-r*r)
	for i, shared := range z {
		lead := p.at(shared) - mean
		for j, own := range z {
			x := lead - q.at(r*shared+rest*own)
			w := weights[i] * weights[j] * x * x
			m.second, m.third, m.fourth = m.second+w, m.third+w*x, m.fourth+w*x*x
		}
	}
	return m
}

// discordance is the chance that the markers order a case and a control differently.
func discordance(c, d Binormal, r Correlation) float64 {
	sc, sd := math.Hypot(1, c.B), math.Hypot(1, d.B)
	h, k, rho := c.A/sc, d.A/sd, num.Clamp((r.Cases+r.Controls*c.B*d.B)/(sc*sd), -1, 1)
	both := c.AUC()*d.AUC() + num.BivariateExcess(rho, 64)(h, k) // the chance that both order them rightly
	return c.AUC() + d.AUC() - 2*both
}

// deviate returns the normal quantile of the plan's power.
func (d DeLong) deviate(p Plan) float64 {
	z, delta, own := p.critical(), math.Abs(p.Difference), math.Abs(d.own)
	// D and S rise together because of the curves' own difference, and so only as far as that is the one sought.
	like := min(delta, own) / max(delta, own, math.SmallestNonzeroFloat64)
	n := p.Cases
	if d.gain != nil {
		n *= math.Exp(like * d.gain(n))
	}
	variance, expected := d.variance/n+d.pairs/(n*n), d.variance/n+2*d.pairs/(n*n)
	// √S is taken as lognormal, which keeps its moments sound however much S varies.
	spread := math.Log1p(d.fourth / (n * n * n * expected * expected))
	root := math.Sqrt(expected) * math.Exp(-spread/8)
	rootVariance := -expected * math.Expm1(-spread/4)
	covariance := math.Copysign(like, d.own) * d.third / (n * n) * root / (2 * expected)
	bound := 0.95 * math.Sqrt(variance*rootVariance)
	return (delta - z*root) / math.Sqrt(variance+z*z*rootVariance-2*z*num.Clamp(covariance, -bound, bound))
}

// Solve returns p with its unknown filled in.
func (d DeLong) Solve(p Plan, unknown Unknown) (Plan, error) {
	if err := p.check(unknown); err != nil {
		return Plan{}, err
	}
	var value *float64
	var low, high float64
	var tooEasy, tooHard error
	switch unknown {
	case Cases:
		value, low, high = &p.Cases, 1, 1e30
		tooEasy = fmt.Errorf("a study of any size has a power above %g; ask for more", p.Power)
		tooHard = fmt.Errorf("no study can detect a difference as small as %g", math.Abs(p.Difference))
	case Difference:
		value, low, high = &p.Difference, 1e-300, 1
		tooEasy = fmt.Errorf("the test has a power above %g with no difference at all; ask for more", p.Power)
		tooHard = fmt.Errorf("%g cases reach a power of %g at no possible area; more cases are needed", p.Cases,
			p.Power)
	case Alpha:
		value, low, high = &p.Alpha, 1e-300, 1-1e-12
		tooEasy = errors.New("the test has that power at any significance level")
		tooHard = fmt.Errorf("%g cases reach a power of %g at no significance level", p.Cases, p.Power)
	default:
		p.Power = num.NormCDF(d.deviate(p))
		return p, nil
	}
	surplus := func(logValue float64) float64 {
		*value = math.Exp(logValue)
		return d.deviate(p) - num.NormQuantile(p.Power)
	}
	low, high = math.Log(low), math.Log(high)
	atLow, atHigh := surplus(low), surplus(high)
	switch {
	case atLow >= 0:
		return Plan{}, tooEasy
	case !(atHigh > 0):
		return Plan{}, tooHard
	}
	*value = math.Exp(num.Root(surplus, low, high, atLow, atHigh, 0))
	return p, nil
}
