package surface

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/tidy"
)

// sizes returns the numbers of subjects in the classes, smallest first, or else the effective ones.
func (m Measure) sizes() []float64 {
	if m.effective > 0 {
		return []float64{m.effective, m.effective}
	}
	sizes := make([]float64, len(m.Placements))
	for class, p := range m.Placements {
		sizes[class] = curve.Subjects(p, m.countsOf(class))
	}
	slices.Sort(sizes)
	return sizes
}

// logitFrom is the least value of n·min(V, 1 − V), for the smallest class, at which logit limits keep their level.
const logitFrom = 7

// IsLogit reports whether the classes are large enough, for a measure so near 0 or 1, to trust logit limits.
func (m Measure) IsLogit() bool { return m.sizes()[0]*min(m.Value, 1-m.Value) >= logitFrom }

// Limits returns normal limits on the logit scale where those hold. Otherwise they are the scaled
// score limits of an area between the two smallest classes, which have width under perfect separation.
func (m Measure) Limits(level float64) interval.Limits {
	se, sizes := m.SE(), m.sizes()
	if m.IsLogit() {
		return logitLimits(m.Value, se, level)
	}
	return interval.Area{Estimate: m.Value, Variance: se * se, Controls: sizes[0], Cases: sizes[1]}.Score(level)
}

// differenceLimits returns limits for a − b: normal ones if either measure is far enough from 0 and 1
// for logit limits, and otherwise those that follow from the limits of each.
func differenceLimits(a, b Measure, level float64) interval.Limits {
	difference := a.Minus(b)
	if a.IsLogit() || b.IsLogit() {
		margin := num.CriticalZ(level) * difference.SE()
		return interval.Limits{Lower: max(difference.Value-margin, -1), Upper: min(difference.Value+margin, 1)}
	}
	return interval.Difference(a.estimate(level), b.estimate(level), difference.SE())
}

func (m Measure) estimate(level float64) interval.Estimate {
	return interval.Estimate{Value: m.Value, SE: m.SE(), Limits: m.Limits(level)}
}

func logitLimits(value, se, level float64) interval.Limits {
	if value*(1-value) == 0 {
		return interval.Limits{Lower: value, Upper: value}
	}
	factor := math.Exp(num.CriticalZ(level) * se / (value * (1 - value)))
	return interval.Limits{Lower: value / (value + (1-value)*factor), Upper: value / (value + (1-value)/factor)}
}

// limitSentences says which limits a measure has.
func (m Measure) limitSentences(subject string, level float64) []tidy.Sentence {
	start := "The " + subject + " has a " + words.Percent(level) + " confidence interval from the variance " +
		"of the placement values, "
	if m.IsLogit() {
		return tidy.Say(start + "on the logit scale.")
	}
	return tidy.Say(start+"by rocbook's scaled form of the score interval of Newcombe (2006).", tidy.Newcombe2006)
}

// areaCell returns a measure of two classes with the limits that any AUC has.
func (m Measure) areaCell(level float64) engine.Cell {
	se, sizes := m.SE(), m.sizes()
	limits := interval.Area{Estimate: m.Value, Variance: se * se, Controls: sizes[0], Cases: sizes[1]}.Limits(level)
	return cellOf(interval.Estimate{Value: m.Value, SE: se, Limits: limits})
}

func cellOf(e interval.Estimate) engine.Cell {
	cell := limited(e.Value, e.Limits)
	cell.SE = e.SE
	return cell
}

func limited(estimate float64, limits interval.Limits) engine.Cell {
	cell := engine.Exact(estimate)
	cell.Lower, cell.Upper = limits.Lower, limits.Upper
	return cell
}
