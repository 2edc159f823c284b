package censored

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/stats/curve"
)

// An Estimate is a probability that a marker orders a pair of subjects rightly. It is NaN if there is no pair.
type Estimate struct {
	Value float64
	// Controls and Cases are the effective numbers of subjects on each side of the pairs, (Σw)²/Σw².
	Controls, Cases float64
	// influence holds one term for each row. The variance is the sum of their squares.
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
	c.Weigh(asControl, asCase, c.Counts(), horizon, controls)
	var samples [2]curve.Sample
	marker.Weigh(&samples[0], asControl)
	marker.Weigh(&samples[1], asCase)
	controlsBelow, casesBelow := samples[0].SharesBelow(marker.Values), samples[1].SharesBelow(marker.Values)
	controlWeight, caseWeight := floats.Sum(asControl), floats.Sum(asCase)

	e := Estimate{influence: make([]float64, n)}
	for i, level := range marker.Index {
		e.Value += asCase[i] * controlsBelow[level]
	}
	e.Value /= caseWeight
	if c.counts != nil { // From here on the weights are those of single subjects.
		floats.Div(asControl, c.counts)
		floats.Div(asCase, c.counts)
	}
	e.Controls, e.Cases = curve.EffectiveSize(asControl, c.counts), curve.EffectiveSize(asCase, c.counts)
	for i, level := range marker.Index {
		e.influence[i] = asCase[i]*(controlsBelow[level]-e.Value)/caseWeight +
			asControl[i]*(1-casesBelow[level]-e.Value)/controlWeight
	}
	c.addInfluenceOnWeights(e.influence, horizon)
	floats.Scale(math.Sqrt(c.from(0)/(c.from(0)-1)), e.influence)
	c.gather(e.influence)
	return e
}

// gather turns the influences of single subjects into those of rows, whose subjects' squares add up.
func (c *Cohort) gather(influence []float64) {
	for i, count := range c.counts {
		influence[i] *= math.Sqrt(count)
	}
}

// addInfluenceOnWeights adds to each subject's own term u what the subject does through the estimate of G.
// A censoring time with d censored among r at risk, and q the sum of u over the later subjects, adds
// q/(r − d) to each of the d and takes q·d/(r(r − d)) from each of the r.
func (c *Cohort) addInfluenceOnWeights(u []float64, horizon float64) {
	due, beyond := c.split(horizon)
	later, taken := curve.TalliedSum(u, c.counts), 0.0
	for _, t := range due {
		for _, i := range c.order[t.events:t.censored] {
			later -= curve.CountAt(c.counts, int(i)) * u[i]
			u[i] -= taken
		}
		var step float64
		if t.to < len(u) {
			step = later / c.from(t.to)
			taken += step * c.between(t.censored, t.to) / c.from(t.censored)
		}
		for _, i := range c.order[t.censored:t.to] {
			u[i] += step - taken
		}
	}
	for _, i := range beyond {
		u[i] -= taken
	}
}
