// Package risk judges predicted risks against outcomes: their calibration, and the net benefit of acting on them.
package risk

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/calibration"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/stats/logistic"
)

// A sample holds risks from 0 to 1 with their outcomes, of which there are both kinds.
type sample struct {
	risks   []float64
	y       []bool
	counts  []float64        // the patients in each row, or nil if each is one
	byGroup [2]*curve.Sample // the risks of the controls and the cases

	prevalence float64   // the population's, if the sample is of cases and controls; else 0
	shift      float64   // the log odds of disease in the sample, less that in the population
	logits     []float64 // the log odds that the risks predict in the sample
	certain    int       // risks of 0 or 1, which have no log odds
	margin     float64   // by which those are moved inward
}

func newSample(risks []float64, y []bool, counts []float64, prevalence float64) sample {
	s := sample{risks: risks, y: y, counts: counts, prevalence: prevalence, margin: 0.005}
	for i, p := range risks {
		if p == 0 || p == 1 {
			s.certain += int(curve.CountAt(counts, i))
		} else {
			s.margin = min(s.margin, p/2, (1-p)/2)
		}
	}
	tallies := calibration.ByOutcome(counts, y)
	for group, own := range calibration.ByOutcome(risks, y) {
		s.byGroup[group] = curve.Tally(own, tallies[group])
	}
	if prevalence > 0 {
		s.shift = logistic.Logit(s.caseShare()) - logistic.Logit(prevalence)
	}
	edge := -logistic.Logit(max(s.margin, math.SmallestNonzeroFloat64))
	for _, p := range risks {
		s.logits = append(s.logits, num.Clamp(logistic.Logit(p), -edge, edge)+s.shift)
	}
	return s
}

func (s sample) size() float64 { return s.byGroup[0].Total() + s.byGroup[1].Total() }

func (s sample) caseShare() float64 { return s.byGroup[1].Total() / s.size() }

// quantile returns that of the risks or the logits.
func (s sample) quantile(values []float64, p float64) float64 {
	return curve.TalliedQuantile(slices.Clone(values), s.counts, p)
}

// population returns the prevalence at which the risks are judged.
func (s sample) population() float64 {
	if s.prevalence > 0 {
		return s.prevalence
	}
	return s.caseShare()
}

// observedOverExpected is Σy/Σp in a cohort, with the limits of the share of cases.
func (s sample) observedOverExpected(level float64) calibration.Estimate {
	expected, _ := curve.TalliedMeanSD(s.risks, s.counts)
	limits := interval.Counted(s.caseShare(), s.size(), level)
	limits = interval.Limits{Lower: limits.Lower / expected, Upper: limits.Upper / expected}
	return calibration.Estimate{Value: s.caseShare() / expected, SE: math.NaN(), Limits: limits}
}

// treated returns the share of a group with a risk of at least threshold.
func (s sample) treated(group int, threshold float64) float64 {
	return s.byGroup[group].Above(threshold)
}

// benefitOfAll is the net benefit of treating everyone.
func (s sample) benefitOfAll(threshold float64) float64 {
	return s.population() - (1-s.population())*threshold/(1-threshold)
}

// netBenefit is TP/n − FP/n·t/(1 − t) for treating at a risk of t or more (Vickers and Elkin 2006).
// Its limits combine those of the two shares (Zou and Donner 2008).
func (s sample) netBenefit(threshold, level float64) calibration.Estimate {
	scale := [2]float64{threshold / (1 - threshold), 1}
	var share, term, down, up [2]float64
	for group, part := range [2]float64{1 - s.population(), s.population()} {
		size := s.size()
		share[group] = part * s.treated(group, threshold)
		if s.prevalence > 0 {
			share[group], size = s.treated(group, threshold), s.byGroup[group].Total()
			scale[group] *= part
		}
		limits := interval.Counted(share[group], size, level)
		term[group] = scale[group] * share[group]
		down[group], up[group] = term[group]-scale[group]*limits.Lower, scale[group]*limits.Upper-term[group]
	}
	var opposed float64 // minus the correlation of two shares of one cohort
	if s.prevalence == 0 {
		opposed = math.Sqrt(share[0] * share[1] / ((1 - share[0]) * (1 - share[1])))
	}
	both := func(a, b float64) float64 { return math.Sqrt(a*a + b*b + 2*opposed*a*b) }
	benefit := term[1] - term[0]
	limits := interval.Limits{Lower: benefit - both(down[1], up[0]), Upper: benefit + both(up[1], down[0])}
	return calibration.Estimate{Value: benefit, SE: math.NaN(), Limits: limits}
}
