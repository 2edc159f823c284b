package interval

import (
	"math"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// A Rate is the share of one group that a rule gets right: its specificity, or its sensitivity.
type Rate struct {
	// Observed is the share in the data, and Size the group's effective size.
	Observed, Size float64
	// Optimism is how much Observed gains, on average, from the rule having been chosen on these data.
	Optimism float64
	// Pinned says that the rule was chosen to give this rate.
	Pinned bool
}

// Corrected is the rate less its optimism.
// A pinned threshold goes as far as the data allow, which flatters its rate by about one subject.
func (r Rate) Corrected() float64 {
	return max(0, r.Observed-max(0, r.Optimism)-float64(num.Indicator(r.Pinned))/r.Size)
}

// Limits returns limits for what the rule will achieve in new patients. A pinned rate is that of an order
// statistic, for which Clopper and Pearson's limits are exact. Any other has the lower limit of [Counted] at
// its corrected value, and the upper one at its observed value; correcting one side alone is ours.
func (r Rate) Limits(level float64) Limits {
	if r.Pinned {
		least := max(0, r.Observed-max(0, r.Optimism))
		return Limits{ClopperPearson(least, r.Size, level).Lower, ClopperPearson(r.Observed, r.Size, level).Upper}
	}
	return Limits{Counted(r.Corrected(), r.Size, level).Lower, Counted(r.Observed, r.Size, level).Upper}
}

// A Rule holds the specificity (0) and the sensitivity (1) of a decision rule.
type Rule [2]Rate

// Rule returns the rates of the rule marker >= cutoff, as if that had been fixed beforehand.
func (t *Table) Rule(cutoff float64) Rule { return t.ruleAt(t.vertexAt(cutoff)) }

func (t *Table) ruleAt(k int) Rule {
	return Rule{{Observed: 1 - t.rates[0][k], Size: t.sizeAt(0, k)}, {Observed: t.rates[1][k], Size: t.sizeAt(1, k)}}
}

// Youden returns limits for the rule's sensitivity + specificity − 1.
func (r Rule) Youden(level float64) Limits {
	sum := SumOfRates(r[:], level)
	return Limits{max(-1, sum.Lower-1), min(1, sum.Upper-1)}
}

// SumOfRates returns limits for a sum of independent rates, by squaring and adding the distances to their own (Shan 2015).
func SumOfRates(rates []Rate, level float64) Limits {
	var corrected, observed, down, up float64
	for _, r := range rates {
		limits := r.Limits(level)
		corrected, down = corrected+r.Corrected(), math.Hypot(down, r.Corrected()-limits.Lower)
		observed, up = observed+r.Observed, math.Hypot(up, limits.Upper-r.Observed)
	}
	return Limits{corrected - down, observed + up}
}

// GreatestYouden returns an upper limit for the index of the best cut-off in the population.
// That is some cut-off, so the greatest of all their upper limits serves.
func (t *Table) GreatestYouden(level float64) float64 {
	var greatest float64
	for k := range t.rates[0] {
		greatest = max(greatest, t.rates[1][k]-t.rates[0][k])
	}
	z := num.CriticalZ(level)
	for k := range t.rates[0] {
		r := t.ruleAt(k)
		// Most cut-offs are too poor to need their limits: a rate's lie within z/√n of it.
		if r[0].Observed+r[1].Observed-1+z*math.Sqrt(1/r[0].Size+1/r[1].Size) > greatest {
			greatest = max(greatest, r.Youden(level).Upper)
		}
	}
	return greatest
}

// Ratios returns limits for the positive and the negative likelihood ratio. They are Koopman's, the worse one from
// the corrected rates and the better from the observed, and at least as wide as either rate's own limits imply.
func (r Rule) Ratios(level float64) (positive, negative Limits) {
	sp, se := r[0], r[1]
	spLimits, seLimits := sp.Limits(level), se.Limits(level)
	koopman := func(top, bottom float64) Limits { return Koopman(Share{top, se.Size}, Share{bottom, sp.Size}, level) }
	positive = Limits{koopman(se.Corrected(), 1-sp.Corrected()).Lower, koopman(se.Observed, 1-sp.Observed).Upper}
	negative = Limits{koopman(1-se.Observed, sp.Observed).Lower, koopman(1-se.Corrected(), sp.Corrected()).Upper}
	for _, rates := range [...][2]float64{
		{spLimits.Lower, se.Observed}, {spLimits.Upper, se.Observed},
		{sp.Observed, seLimits.Lower}, {sp.Observed, seLimits.Upper},
	} {
		if ratio := rates[1] / (1 - rates[0]); !math.IsNaN(ratio) {
			positive = positive.Holding(ratio)
		}
		if ratio := (1 - rates[1]) / rates[0]; !math.IsNaN(ratio) {
			negative = negative.Holding(ratio)
		}
	}
	return positive, negative
}
