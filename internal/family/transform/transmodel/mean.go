package transmodel

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/stats/curve"
)

// setMean makes c the mean of the curves of many shifts, which it may overwrite.
// Each stands for counts subjects, or for one.
//
// Every rate and area is an analytic function of the shift. So where that takes fewer terms,
// the shifts give way to the nodes of a Chebyshev interpolant over their range, each weighted
// with the mean of its Lagrange polynomial. The count of nodes keeps the error under 1e-10.
func (c *Curve) setMean(shifts, counts []float64) {
	least, most := extremes(shifts)
	centre, radius := (least+most)/2, (most-least)/2
	const strip = 1.2 // the distance from the real axis within which every link is tame
	nodes := 1 + int(min(26/math.Asinh(strip/radius), 1e6))
	if nodes >= len(shifts) {
		c.shifts, c.weights = shifts, constant(len(shifts), 1/curve.Subjects(shifts, counts))
		if counts != nil {
			floats.Mul(c.weights, counts)
		}
		return
	}
	moments := make([]float64, nodes) // the means of the Chebyshev polynomials
	if nodes > 1 {
		chebyshevMoments(moments, shifts, counts, centre, radius)
	}
	c.shifts, c.weights = make([]float64, nodes), make([]float64, nodes)
	for i := range nodes {
		x := math.Cos(math.Pi * (float64(i) + 0.5) / float64(nodes))
		sum, previous, current := 1.0, 1.0, x
		for _, moment := range moments[1:] {
			sum += 2 * moment * current
			previous, current = current, 2*x*current-previous
		}
		c.shifts[i], c.weights[i] = centre+radius*x, sum/float64(nodes)
	}
}

func chebyshevMoments(moments, values, counts []float64, centre, radius float64) {
	store := makeColumns(2, len(values))
	previous, current := store[0], store[1]
	for i, v := range values {
		values[i] = (v - centre) / radius
		count := curve.CountAt(counts, i)                // The recurrence is linear, so it carries the count along.
		previous[i], current[i] = count*values[i], count // T₋₁ = T₁
	}
	n := curve.Subjects(values, counts)
	for k := 1; k < len(moments); k++ {
		sum := 0.0
		for i, x := range values {
			previous[i] = 2*x*current[i] - previous[i]
			sum += previous[i]
		}
		previous, current = current, previous
		moments[k] = sum / n
	}
}
