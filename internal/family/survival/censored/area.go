package censored

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// An Estimate is a probability that a marker orders a pair of subjects rightly. It is NaN if there is no pair.
type Estimate struct {
	Value float64
	// Controls and Cases are the effective numbers of subjects on each side of the pairs, (Σw)²/Σw².
	Controls, Cases float64
	// influence holds one term for each subject. The variance is the sum of their squares.
	influence []float64
}

// SE returns the standard error.
func (e Estimate) SE() float64 { return math.Sqrt(e.Covariance(e)) }

// Covariance returns that with another marker's estimate on the same subjects.
func (e Estimate) Covariance(other Estimate) float64 { return floats.Dot(e.influence, other.influence) }

// Area returns the area under the cumulative/dynamic curve at a horizon. Its standard error allows for the
// estimated weights (Blanche, Dartigues and Jacqmin-Gadda 2013).
func (c *Cohort) Area(marker *curve.Ranked, horizon float64, controls Controls) Estimate {
	n := len(c.order)
	asControl, asCase := make([]float64, n), make([]float64, n)
	c.Weigh(asControl, asCase, slices.Repeat([]float64{1}, n), horizon, controls)
	var samples [2]curve.Sample
	marker.Weigh(&samples[0], asControl)
	marker.Weigh(&samples[1], asCase)
	controlsBelow, casesBelow := samples[0].SharesBelow(marker.Values), samples[1].SharesBelow(marker.Values)
	controlWeight, caseWeight := floats.Sum(asControl), floats.Sum(asCase)

	e := Estimate{influence: make([]float64, n)}
	e.Controls, e.Cases = num.EffectiveSize(asControl), num.EffectiveSize(asCase)
	for i, level := range marker.Index {
		e.Value += asCase[i] * controlsBelow[level]
	}
	e.Value /= caseWeight
	for i, level := range marker.Index {
		e.influence[i] = asCase[i]*(controlsBelow[level]-e.Value)/caseWeight +
			asControl[i]*(1-casesBelow[level]-e.Value)/controlWeight
	}
	c.addInfluenceOnWeights(e.influence, horizon)
	floats.Scale(math.Sqrt(float64(n)/float64(n-1)), e.influence)
	return e
}

// addInfluenceOnWeights adds to each subject's own term u what the subject does through the estimate of G.
// A censoring time with d censored among r at risk, and q the sum of u over the later subjects, adds
// q/(r − d) to each of the d and takes q·d/(r(r − d)) from each of the r.
func (c *Cohort) addInfluenceOnWeights(u []float64, horizon float64) {
	due, beyond := c.split(horizon)
	later, taken := floats.Sum(u), 0.0
	for _, t := range due {
		for _, i := range c.order[t.events:t.censored] {
			later -= u[i]
			u[i] -= taken
		}
		var step float64
		if remain := len(u) - t.to; remain > 0 {
			step = later / float64(remain)
			taken += step * float64(t.to-t.censored) / float64(len(u)-t.censored)
		}
		for _, i := range c.order[t.censored:t.to] {
			u[i] += step - taken
		}
	}
	for _, i := range beyond {
		u[i] -= taken
	}
}
