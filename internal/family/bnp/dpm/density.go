package dpm

import (
	"math"

	"github.com/rocbook/rocbook/internal/numeric/vec"
)

// faint is the density below which a row is worked out again in logarithms.
// Above it neither a density nor a sum of reciprocals can leave the range of a float64.
const faint = 1e-200

// densities evaluates one draw's mixture at every row, and draws the rows' labels on the way.
type densities struct {
	rows       *vec.Rows
	components *vec.Regressions
	below      []float64

	// For each row, padded: a uniform to draw its label from, the label, the density and its logarithm.
	u      []float64
	labels []int64
	f, log []float64
}

func newDensities(rows *vec.Rows, components, width int) *densities {
	n := vec.Padded(rows.Len())
	return &densities{
		rows: rows, components: vec.NewRegressions(components, width+1), below: make([]float64, components+1),
		u: make([]float64, n), labels: make([]int64, n), f: make([]float64, n), log: make([]float64, n),
	}
}

// evaluate fills f and labels, and log if asked.
func (d *densities) evaluate(draw Draw, logs bool) { d.relabel(draw, logs, false) }

// relabel is evaluate. With across, it moves each label as far from its last value as it can.
func (d *densities) relabel(draw Draw, logs, across bool) {
	for l, sd := range draw.SD {
		d.components.Set(l, draw.Weight[l]/(sd*math.Sqrt2*math.SqrtPi), draw.Beta(l), 1/sd)
	}
	if across {
		d.components.Reassign(d.labels, d.f, d.u, d.rows)
	} else {
		d.components.Assign(d.labels, d.f, d.u, d.rows)
	}
	if logs {
		vec.Log(d.log, d.f)
	}
	least, most := math.Float64bits(faint), math.Float64bits(1/faint)
	for i, f := range d.f[:d.rows.Len()] {
		if math.Float64bits(f)-least > most-least { // One comparison finds all that is outside, and NaN.
			d.rescue(i)
		}
	}
}

// rescue draws a fresh label, and finds the log density, for a row far from every component, by log-sum-exp.
func (d *densities) rescue(i int) {
	top := d.accumulate(i)
	below, label := d.below[1:], 0
	sum := below[len(below)-1]
	for label < len(below)-1 && below[label] <= d.u[i]*sum {
		label++
	}
	d.labels[i], d.log[i], d.f[i] = int64(label), top+math.Log(sum), 0
}

// accumulate sets below[l] to the sum of a row's terms before component l. It returns the logarithm
// of their unit, which is the largest of them.
func (d *densities) accumulate(i int) (top float64) {
	terms, top := d.below[1:], math.Inf(-1)
	for l := range terms {
		weight, z := d.components.Residual(l, d.rows, i)
		terms[l] = math.Log(weight) - z*z/2
		top = max(top, terms[l])
	}
	for l, t := range terms {
		terms[l] = d.below[l] + math.Exp(t-top)
	}
	return top
}
