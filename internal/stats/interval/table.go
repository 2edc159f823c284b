package interval

import (
	"math"
	"slices"
	"sort"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// rounding is the relative error up to which two rates are one.
const rounding = 1e-12

// A Table is an empirical ROC curve, with what its limits need to know of the sampling.
// Vertex k is the rule that calls the k highest distinct results positive. It is safe for concurrent use.
type Table struct {
	// values are the distinct results of both groups, highest first.
	values []float64
	// rates[0][k] and rates[1][k] are the FPF and the TPF of vertex k.
	rates [2][]float64
	// size holds the numbers of independent, equally weighted controls and cases that would tell as much.
	size [2]float64
	// survey is nil if subjects are independent and equally weighted.
	survey *survey
}

// NewTable returns the table of controls and cases whose weights count independent subjects.
func NewTable(controls, cases *curve.Sample) *Table {
	samples := [2]*curve.Sample{controls, cases}
	left := [2]int{len(controls.Values), len(cases.Values)}
	t := &Table{values: num.Make[float64](left[0] + left[1])[:0]}
	for g, s := range samples {
		t.size[g], t.rates[g] = s.Total(), num.Make[float64](left[0] + left[1] + 1)[:1]
	}
	for left[0]+left[1] > 0 {
		value := math.Inf(-1)
		for g, s := range samples {
			if left[g] > 0 {
				value = max(value, s.Values[left[g]-1])
			}
		}
		t.values = append(t.values, value)
		for g, s := range samples {
			if left[g] > 0 && s.Values[left[g]-1] == value {
				left[g]--
			}
			t.rates[g] = append(t.rates[g], (t.size[g]-s.Below[left[g]])/t.size[g])
		}
	}
	return t
}

// Sizes returns the effective numbers of controls and of cases.
func (t *Table) Sizes() [2]float64 { return t.size }

// Turned returns the table in which the groups change places and low results are positive.
// Its curve is the specificity against 1 − TPF.
func (t *Table) Turned() *Table {
	turned := &Table{values: reversed(t.values, 0), size: [2]float64{t.size[1], t.size[0]}}
	for g, rates := range t.rates {
		turned.rates[1-g] = reversed(rates, 1)
	}
	if t.survey != nil {
		turned.survey = t.survey.turned(len(t.values))
	}
	return turned
}

// Mirrored returns the table of the negated marker. The table must come from [NewTable].
func (t *Table) Mirrored() *Table {
	rates := [2][]float64{reversed(t.rates[0], 1), reversed(t.rates[1], 1)}
	return &Table{values: reversed(t.values, 0), rates: rates, size: t.size}
}

// reversed returns from − x, last first.
func reversed(x []float64, from float64) []float64 {
	out := make([]float64, len(x))
	for i, v := range x {
		out[len(x)-1-i] = from - v
	}
	return out
}

// vertexAt returns the vertex of the rule marker >= cutoff.
func (t *Table) vertexAt(cutoff float64) int {
	return sort.Search(len(t.values), func(k int) bool { return t.values[k] < cutoff })
}

// lastWithin returns the last vertex whose FPF is at most fpf.
func (t *Table) lastWithin(fpf float64) int {
	rates := t.rates[0]
	return sort.Search(len(rates), func(k int) bool { return rates[k] > fpf+rounding }) - 1
}

// heightFrom returns the curve's height at an FPF between vertex k and the next.
func (t *Table) heightFrom(k int, fpf float64) float64 {
	if k == len(t.values) {
		return 1
	}
	x, y := t.rates[0], t.rates[1]
	return y[k] + (y[k+1]-y[k])*max(0, fpf-x[k])/(x[k+1]-x[k])
}

// sizeAt returns a group's effective size for its rate at vertex k.
func (t *Table) sizeAt(group, k int) float64 {
	if t.survey == nil {
		return t.size[group]
	}
	return min(t.size[group], t.survey.local[group][k])
}

// variance returns that of a statistic which a subject with result k moves by influence[group][k],
// for each unit of its share in the group.
func (t *Table) variance(influence [2][]float64) float64 {
	var variance float64
	for g, rates := range t.rates {
		influence[g] = slices.Clone(influence[g])
		var mean float64
		for k, v := range influence[g] {
			mean += (rates[k+1] - rates[k]) * v
		}
		for k := range influence[g] {
			influence[g][k] -= mean
			variance += (rates[k+1] - rates[k]) * influence[g][k] * influence[g][k] / (t.size[g] - 1)
		}
	}
	if t.survey != nil {
		return t.survey.variance(influence)
	}
	return variance
}
