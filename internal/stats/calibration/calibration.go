// Package calibration measures how well predicted risks agree with outcomes (Cox 1958; Van Calster et al. 2016).
// Its rows stand for counts patients each, or for one if counts is nil.
package calibration

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/stats/logistic"
)

// An Estimate is a value with its standard error and limits. Each is NaN where there is none.
type Estimate struct {
	Value, SE float64
	interval.Limits
}

// Cell returns the estimate as the engine holds one.
func (e Estimate) Cell() engine.Cell {
	c := engine.Exact(e.Value)
	c.SE, c.Lower, c.Upper = e.SE, e.Lower, e.Upper
	return c
}

// None is the estimate of what the data do not determine.
var None = Wald(math.NaN(), math.NaN(), 0.5)

// Wald returns a value with the limits ±z standard errors.
func Wald(value, se, level float64) Estimate {
	half := num.CriticalZ(level) * se
	return Estimate{value, se, interval.Limits{Lower: value - half, Upper: value + half}}
}

// Intercept is calibration in the large: a in logit P(y) = a + logit p. It is 0 if the risks are right on average.
func Intercept(logits []float64, y []bool, counts []float64, level float64) Estimate {
	ones := mat.NewDense(len(y), 1, slices.Repeat([]float64{1}, len(y)))
	m, err := logistic.New(ones, nil, y, logits).Refit(counts, logistic.Model{})
	if err != nil {
		return None
	}
	return Wald(m.Coef[0], m.SE(0), level)
}

// Slope is b in logit P(y) = a + b·logit p. It is under 1 if the risks are too extreme. There is none
// if the risks are all equal, or separate the outcomes.
func Slope(logits []float64, y []bool, counts []float64, level float64) Estimate {
	x := make([]float64, 2*len(y))
	for i, v := range logits {
		x[2*i], x[2*i+1] = 1, v
	}
	problem := logistic.New(mat.NewDense(len(y), 2, x), nil, y, nil)
	m, err := problem.Refit(counts, problem.Guess(0, 1))
	if err != nil {
		return None
	}
	return Wald(m.Coef[1], m.SE(1), level)
}

// Brier is the mean of (y − p)². A prevalence, unless 0, weighs the cases and controls of a case-control sample.
//
// A squared error lies from 0 to 1, and most of their sum may come from a few patients. So the limits are
// Wilson's, at the number of yes-or-no outcomes that would have the same variance, to which is added that of
// one unseen error of ½.
func Brier(risks []float64, y []bool, counts []float64, prevalence, level float64) Estimate {
	errors, sizes := ByOutcome(risks, y), ByOutcome(counts, y)
	for group, own := range errors {
		for i, p := range own {
			own[i] = (float64(group) - p) * (float64(group) - p)
		}
	}
	strata, tallies := [][]float64{slices.Concat(errors[:]...)}, [][]float64{slices.Concat(sizes[:]...)}
	shares := []float64{1}
	if prevalence > 0 {
		strata, tallies, shares = errors[:], sizes[:], []float64{1 - prevalence, prevalence}
	}
	var score, variance, unseen float64
	for k, stratum := range strata {
		mean, sd := curve.TalliedMeanSD(stratum, tallies[k])
		each := shares[k] / curve.Subjects(stratum, tallies[k])
		score += shares[k] * mean
		variance += shares[k] * each * sd * sd
		unseen += each * each / 4
	}
	size := score * (1 - score) / (variance + unseen)
	if prevalence == 0 {
		size = max(size, curve.Subjects(risks, counts)) // No errors vary more than those of 0 or 1.
	}
	return Estimate{score, math.Sqrt(variance), interval.Wilson(score, max(size, 1), level)}
}

// ByOutcome returns the values of the controls (0) and of the cases (1). Nil values give nil.
func ByOutcome(values []float64, y []bool) (groups [2][]float64) {
	for i, v := range values {
		group := num.Indicator(y[i])
		groups[group] = append(groups[group], v)
	}
	return groups
}

// Spiegelhalter returns his (1986) statistic, which is standard normal if the risks are right.
func Spiegelhalter(risks []float64, y []bool, counts []float64) float64 {
	var sum, variance float64
	for i, p := range risks {
		count := curve.CountAt(counts, i)
		sum += count * (float64(num.Indicator(y[i])) - p) * (1 - 2*p)
		variance += count * (1 - 2*p) * (1 - 2*p) * p * (1 - p)
	}
	return sum / math.Sqrt(variance)
}
