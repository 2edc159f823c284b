package binary

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/interval"
)

// A contrast is a difference between two shares.
type contrast = interval.Contrast

func differenceOf(c contrast, level float64) estimate {
	return estimate{c.Value, c.Within(num.CriticalZ(level)), c.SE}
}

// independent compares shares of different subjects (Mee 1984; Farrington and Manning 1990).
// Its test of no difference is Pearson's χ².
func independent(a, b share) contrast {
	se := math.Sqrt(a.variance() + b.variance())
	return contrast{Value: a.p() - b.p(), SE: se, Variance: func(delta float64) float64 {
		p, q := restricted(a, b, delta)
		return p*(1-p)/a.n + q*(1-q)/b.n
	}}
}

func restricted(a, b share, delta float64) (p, q float64) {
	return interval.Restricted(interval.Share{P: a.p(), N: a.n}, interval.Share{P: b.p(), N: b.n}, delta)
}

// An agreement counts the subjects of one status by which of two tests call them positive.
type agreement struct{ both, first, second, neither float64 }

func (g agreement) size() float64 { return g.both + g.first + g.second + g.neither }

// negated counts them by which tests call them negative.
func (g agreement) negated() agreement { return agreement{g.neither, g.second, g.first, g.both} }

// tango compares the shares that the two tests call positive (Tango 1998).
// Its test of no difference is McNemar's (1947), without a continuity correction.
func (g agreement) tango() contrast {
	b, c, n := g.first, g.second, g.size()
	return contrast{Value: (b - c) / n, SE: math.Sqrt(b+c-(b-c)*(b-c)/n) / n, Variance: func(delta float64) float64 {
		linear := (2*n-b+c)*delta - b - c
		onlySecond := (math.Sqrt(max(0, linear*linear+8*n*c*delta*(1-delta))) - linear) / (4 * n)
		return (2*onlySecond + delta*(1-delta)) / n
	}}
}

// exactP is the two-sided p-value of the sign test on the subjects about whom the tests disagree.
func (g agreement) exactP() float64 {
	if g.first == g.second {
		return 1
	}
	return min(1, 2*distuv.Binomial{N: g.first + g.second, P: 0.5}.CDF(min(g.first, g.second)))
}

// A pairing holds the results of two tests on the same subjects.
type pairing struct{ controls, cases agreement }

// negated swaps yes and no in the results and in the status, which turns sensitivity into specificity,
// and the positive predictive value into the negative.
func (p pairing) negated() pairing { return pairing{p.cases.negated(), p.controls.negated()} }

func (p pairing) tables() (first, second Table) {
	h, d := p.controls, p.cases
	return Table{TP: d.both + d.first, FP: h.both + h.first, FN: d.second + d.neither, TN: h.second + h.neither},
		Table{TP: d.both + d.second, FP: h.both + h.second, FN: d.first + d.neither, TN: h.first + h.neither}
}

func (p pairing) predictiveValues() (first, second share) {
	a, b := p.tables()
	return a.ppv(), b.ppv()
}

// covariance is that of the two positive predictive values, if they are truly u and v.
func (p pairing) covariance(u, v float64) float64 {
	a, b := p.predictiveValues()
	return (p.cases.both*(1-u)*(1-v) + p.controls.both*u*v) / (a.n * b.n)
}

// kosinski compares the positive predictive values. Its test of no difference is Kosinski's (2013).
//
// Carrying that statistic to other differences is ours. Two predictive values can differ only through subjects
// on whom the tests disagree, so the variance is never taken as less than Tango's with no such subject seen.
// In a very small study the limits can therefore hold 0 although the test rejects it.
func (p pairing) kosinski() contrast {
	a, b := p.predictiveValues()
	se := math.Sqrt(max(0, a.variance()+b.variance()-2*p.covariance(a.p(), b.p())))
	return contrast{Value: a.p() - b.p(), SE: se, Variance: func(delta float64) float64 {
		u, v := restricted(a, b, delta)
		least := math.Abs(delta) * (1 - math.Abs(delta)) / max(a.n, b.n)
		return max(least, u*(1-u)/a.n+v*(1-v)/b.n-2*p.covariance(u, v))
	}}
}

// leisenring is the generalized score statistic for equal positive predictive values, as a normal deviate
// (Leisenring, Alonzo and Pepe 2000).
func (p pairing) leisenring() float64 {
	a, b := p.predictiveValues()
	if a.p() == b.p() {
		return 0
	}
	pooled, w := (a.x+b.x)/(a.n+b.n), a.n/(a.n+b.n)
	squares := func(g agreement) float64 { return g.both*(1-2*w)*(1-2*w) + g.first*(1-w)*(1-w) + g.second*w*w }
	variance := squares(p.cases)*(1-pooled)*(1-pooled) + squares(p.controls)*pooled*pooled
	return (a.x - a.n*pooled) / math.Sqrt(variance)
}

// predictiveRatio is the first positive predictive value over the second (Moskowitz and Pepe 2006).
func (p pairing) predictiveRatio(level float64) estimate {
	a, b := p.predictiveValues()
	variance := (1-a.p())/a.x + (1-b.p())/b.x - 2*p.covariance(a.p(), b.p())/(a.p()*b.p())
	if !(variance > 1e-14) {
		variance = math.NaN() // Tests that never disagree give no limits, rather than limits without width.
	}
	return logNormal(a.p()/b.p(), variance, level)
}
