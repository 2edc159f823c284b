// Package binary describes tests that say yes or no: the two-by-two table of one test, and the differences
// between two. Every default interval inverts a test, and so exists with an empty cell.
package binary

import (
	"math"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/interval"
)

// A Table counts the true and false positives and negatives of one test.
type Table struct{ TP, FP, FN, TN float64 }

// A share is x subjects of n.
type share struct{ x, n float64 }

func (s share) p() float64        { return s.x / s.n }
func (s share) variance() float64 { return s.p() * (1 - s.p()) / s.n }
func (s share) rest() share       { return share{s.n - s.x, s.n} }

func (t Table) sensitivity() share { return share{t.TP, t.TP + t.FN} }
func (t Table) specificity() share { return share{t.TN, t.TN + t.FP} }
func (t Table) ppv() share         { return share{t.TP, t.TP + t.FP} }
func (t Table) npv() share         { return share{t.TN, t.TN + t.FN} }
func (t Table) accuracy() share    { return share{t.TP + t.TN, t.size()} }
func (t Table) prevalence() share  { return share{t.TP + t.FN, t.size()} }
func (t Table) size() float64      { return t.TP + t.FP + t.FN + t.TN }

// An estimate is a value with its limits and its standard error, each NaN where there is none.
type estimate struct {
	value float64
	interval.Limits
	se float64
}

var undefined = estimate{math.NaN(), interval.Limits{Lower: math.NaN(), Upper: math.NaN()}, math.NaN()}

// fewForWilson is the count of the rarer outcome up to which Wilson's limits can miss their level.
const fewForWilson = 10

// proportionLimits are Wilson's where those hold, and otherwise Clopper and Pearson's.
func proportionLimits(p, n, level float64) interval.Limits {
	if min(p, 1-p)*n < fewForWilson+0.5 {
		return interval.ClopperPearson(p, n, level)
	}
	return interval.Wilson(p, n, level)
}

// estimate takes a function such as [interval.Wilson].
func (s share) estimate(limits func(p, n, level float64) interval.Limits, level float64) estimate {
	if s.n == 0 {
		return undefined
	}
	return estimate{s.p(), limits(s.p(), s.n, level), math.Sqrt(s.variance())}
}

// logNormal returns the limits of a ratio whose logarithm has the variance. An empty cell leaves none.
func logNormal(ratio, variance, level float64) estimate {
	e := undefined
	e.value = ratio
	if ratio > 0 && !math.IsInf(ratio, 1) {
		factor := math.Exp(num.CriticalZ(level) * math.Sqrt(variance))
		e.Lower, e.Upper, e.se = ratio/factor, ratio*factor, ratio*math.Sqrt(variance)
	}
	return e
}

// logRatio returns a ratio of independent shares with the limits of Simel, Samsa and Matchar (1991).
func logRatio(top, bottom share, level float64) estimate {
	return logNormal(top.p()/bottom.p(), (1-top.p())/top.x+(1-bottom.p())/bottom.x, level)
}

// scoreRatio is logRatio with the limits of Koopman (1984).
func scoreRatio(top, bottom share, level float64) estimate {
	e := logRatio(top, bottom, level)
	if !math.IsNaN(e.value) {
		e.Limits = interval.Koopman(interval.Share{P: top.p(), N: top.n}, interval.Share{P: bottom.p(), N: bottom.n}, level)
	}
	return e
}

// logOdds returns the diagnostic odds ratio with the limits of Woolf (1955).
func (t Table) logOdds(level float64) estimate {
	return logNormal(t.TP*t.TN/(t.FP*t.FN), 1/t.TP+1/t.FP+1/t.FN+1/t.TN, level)
}

// scoreOdds is logOdds with the score limits of Cornfield (1956), without a continuity correction.
func (t Table) scoreOdds(level float64) estimate {
	e := t.logOdds(level)
	if !math.IsNaN(e.value) {
		z := num.CriticalZ(level)
		e.Lower, e.Upper = t.leastOdds(z), 1/Table{TP: t.FN, FP: t.TN, FN: t.TP, TN: t.FP}.leastOdds(z)
	}
	return e
}

// leastOdds moves subjects from the true cells to the false, which keeps the margins, until Pearson's χ² between
// the two tables is z², and returns the odds ratio there.
func (t Table) leastOdds(z float64) float64 {
	most := min(t.TP, t.TN)
	if most == 0 {
		return 0
	}
	excess := func(s float64) float64 { return s*s*(1/(t.TP-s)+1/(t.TN-s)+1/(t.FP+s)+1/(t.FN+s)) - z*z }
	end := most * (1 - 1e-15)
	s := num.Root(excess, 0, end, -z*z, excess(end), 1e-13)
	return (t.TP - s) * (t.TN - s) / ((t.FP + s) * (t.FN + s))
}
