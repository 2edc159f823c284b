package mixture

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/vec"
)

const (
	// rateTolerance bounds the error that an inexact cut-off leaves in the other group's rate.
	rateTolerance = 5e-10
	// tableSize is the number of points from which the first guesses are interpolated.
	tableSize = 32
	// maxPasses limits the vector steps. What is unsolved by then goes to Mixture.Cutoff.
	maxPasses = 5
)

// An inverter finds the cut-offs of a whole grid of rates at once: on Taylor polynomials where their error
// is small enough, and elsewhere by steps on the mixture itself.
type inverter struct {
	rates, z       []float64 // the last grid, and its cut-offs under N(0, 1)
	cutoffs        []float64
	all, open      []int     // the indices of all rates, and of those not yet solved
	points, wanted []float64 // the cut-offs and rates of those
	missed         []int     // the indices that the composer left
	composer       vec.Composer
	series         vec.Series
}

// compose writes P(Y₂ ≥ c) at the c where P(Y₁ ≥ c) is each of the increasing
// rates. Y₁ is m, and also first; Y₂ is second. Both lists are measured in unit.
func (v *inverter) compose(dst, rates []float64, m *Mixture, unit float64, first, second []vec.Normal) {
	dst = dst[:len(rates)]
	for len(rates) > 0 && rates[0] <= 0 {
		dst[0], dst, rates = 0, dst[1:], rates[1:]
	}
	for n := len(rates) - 1; n >= 0 && rates[n] >= 1; n-- {
		dst[n], dst, rates = 1, dst[:n], rates[:n]
	}
	if len(rates) == 0 {
		return
	}
	v.setRates(rates)
	if len(first) == 1 {
		for i, z := range v.z {
			v.cutoffs[i] = first[0][vec.Mean] + z/first[0][vec.InvSD]
		}
		copy(dst, v.above(v.cutoffs, second))
	} else if missed := v.tabulate(dst, first, second); len(missed) > 0 {
		v.guess(first)
		v.refine(missed, first, second)
		for _, i := range v.open {
			v.cutoffs[i] = m.Cutoff(rates[i]) / unit
		}
		for k, i := range missed {
			v.cutoffs[k] = v.cutoffs[i]
		}
		for k, rate := range v.above(v.cutoffs[:vec.Padded(len(missed))], second)[:len(missed)] {
			dst[missed[k]] = rate
		}
	}
	highest := 0.0
	for i, rate := range dst {
		if !(rate <= highest) { // Rounding must not make the curve fall.
			if highest = rate; rate > 1 {
				highest = 1
			}
		}
		dst[i] = highest
	}
}

func (v *inverter) above(y []float64, normals []vec.Normal) []float64 {
	v.points = num.Resize(v.points, len(y))
	clear(v.points)
	vec.AddAbove(v.points, y, normals)
	return v.points
}

// span returns a range that is likely to hold the cut-offs.
func (v *inverter) span(normals []vec.Normal) (top, bottom float64) {
	const margin = 1 // in standard deviations, for tails heavier than the normal's
	mean, sd := moments(normals)
	return mean + sd*(v.z[0]+margin), mean + sd*(v.z[len(v.z)-1]-margin)
}

// tabulate fills dst from Taylor polynomials, and returns the indices at which their error may be too large.
func (v *inverter) tabulate(dst []float64, first, second []vec.Normal) (missed []int) {
	top, bottom := v.span(first)
	rates, errs := v.composer.Compose(v.rates, first, second, top, bottom, rateTolerance)
	if rates == nil {
		return v.all
	}
	copy(dst, rates)
	v.missed = v.missed[:0]
	for i, err := range errs {
		if !(err <= rateTolerance) {
			v.missed = append(v.missed, i)
		}
	}
	return v.missed
}

func (v *inverter) setRates(rates []float64) {
	if slices.Equal(v.rates, rates) {
		return
	}
	v.rates, v.z, v.all = append(v.rates[:0], rates...), v.z[:0], v.all[:0]
	for i, p := range rates {
		v.z, v.all = append(v.z, -num.NormQuantile(p)), append(v.all, i)
	}
	v.cutoffs = make([]float64, vec.Padded(len(rates)))
}

func moments(normals []vec.Normal) (mean, sd float64) {
	for _, c := range normals {
		mean += c[vec.Weight] * c[vec.Mean]
	}
	for _, c := range normals {
		d := c[vec.Mean] - mean
		sd += c[vec.Weight] * (d*d + 1/(c[vec.InvSD]*c[vec.InvSD]))
	}
	return mean, math.Sqrt(sd)
}

// guess tabulates the mixture from high to low, and reads first cut-offs off
// the table by cubic Hermite interpolation of the inverse.
func (v *inverter) guess(normals []vec.Normal) {
	top, bottom := v.span(normals)
	step := (bottom - top) / (tableSize - 1)
	v.points = num.Resize(v.points, tableSize)
	for j := range v.points {
		v.points[j] = top + float64(j)*step
	}
	v.series.Expand(v.points, normals)
	above, density := v.series.Above, v.series.Density

	i, rates, cutoffs := 0, v.rates, v.cutoffs
	for ; i < len(rates) && rates[i] <= above[0]; i++ {
		cutoffs[i] = top
	}
	for j := 1; j < tableSize && i < len(rates); j++ {
		if rates[i] > above[j] {
			continue
		}
		// Slopes up to 3 keep the cubic monotone (Fritsch and Carlson 1980).
		rise := above[j] - above[j-1]
		a, b := min(3, -rise/(step*density[j-1])), min(3, -rise/(step*density[j]))
		c1, c2, c3 := step*a, step*(3-2*a-b), step*(a+b-2)
		for scale := 1 / rise; i < len(rates) && rates[i] <= above[j]; i++ {
			t := (rates[i] - above[j-1]) * scale
			cutoffs[i] = v.points[j-1] + t*(c1+t*(c2+t*c3))
		}
	}
	for ; i < len(rates); i++ {
		cutoffs[i] = v.points[tableSize-1]
	}
}

// refine steps until each open cut-off is so near its solution that the second
// mixture's rate is within rateTolerance. The bound is Lagrange's, so a poor
// step costs time, never accuracy. The unsettled stay in v.open.
func (v *inverter) refine(open []int, first, second []vec.Normal) {
	const maxPhi, maxPhi3 = 0.4, 0.551 // the largest values of φ and of |φ‴|
	var remainder, steepest float64
	for k := range first {
		square := first[k][vec.InvSD] * first[k][vec.InvSD]
		remainder += math.Abs(first[k][vec.Weight]) * square * square * (maxPhi3 / 24)
	}
	for k := range second {
		steepest += math.Abs(second[k][vec.Weight]) * second[k][vec.InvSD] * maxPhi
	}
	allowed := rateTolerance / steepest

	v.points, v.wanted = v.points[:0], v.wanted[:0]
	for _, i := range open {
		v.points, v.wanted = append(v.points, v.cutoffs[i]), append(v.wanted, v.rates[i])
	}
	for pass := 0; pass < maxPasses && len(open) > 0; pass++ {
		v.series.Expand(v.points, first)
		y, miss := v.series.Invert(v.wanted, remainder)
		v.open, v.points, v.wanted = v.open[:0], v.points[:0], v.wanted[:0]
		for k, i := range open {
			if v.cutoffs[i] = y[k]; !(miss[k] <= allowed) {
				v.open, v.points, v.wanted = append(v.open, i), append(v.points, y[k]), append(v.wanted, v.rates[i])
			}
		}
		open = v.open
	}
}
