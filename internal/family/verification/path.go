package verification

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// A path is the curve of weights that may be negative, so that it can turn back and leave the unit square.
// Vertex k calls the k highest results positive. Areas are signed sums along it, and operating points are
// chosen among its vertices as they are. Only the numbers handed out are cut to [0, 1].
type path struct {
	values   []float64 // the distinct results that have weight, falling
	fpf, tpf []float64
	atLevel  [2][]float64
}

// set traces the path, and reports whether both groups have a positive weight.
func (p *path) set(marker *curve.Ranked, weights [2][]float64) bool {
	for g, w := range weights {
		p.atLevel[g] = num.Resize(p.atLevel[g], len(marker.Values))
		clear(p.atLevel[g])
		for i, level := range marker.Index {
			p.atLevel[g][level] += w[i]
		}
	}
	p.values, p.fpf, p.tpf = p.values[:0], append(p.fpf[:0], 0), append(p.tpf[:0], 0)
	var controls, cases float64
	for level, v := range slices.Backward(marker.Values) {
		if p.atLevel[0][level] != 0 || p.atLevel[1][level] != 0 {
			controls, cases = controls+p.atLevel[0][level], cases+p.atLevel[1][level]
			p.values, p.fpf, p.tpf = append(p.values, v), append(p.fpf, controls), append(p.tpf, cases)
		}
	}
	for k := range p.fpf {
		p.fpf[k] /= controls
		p.tpf[k] /= cases
	}
	const nothing = 1e-6 // what a separated model leaves of a weight of 0
	return controls > nothing && cases > nothing
}

// sample returns a group of the given size whose rates are the greatest that the path has reached, up to 1.
func (p *path) sample(rates []float64, size float64) *curve.Sample {
	weights, reached := make([]float64, len(p.values)), 0.0
	for k, rate := range rates[1:] {
		weights[k] = size * max(0, unit(rate)-reached)
		reached = max(reached, unit(rate))
	}
	s := &curve.Sample{Values: slices.Clone(p.values), Below: make([]float64, len(weights)+1), Scale: 1}
	slices.Reverse(s.Values)
	slices.Reverse(weights)
	floats.CumSum(s.Below[1:], weights)
	return s
}

func unit(x float64) float64 { return num.Clamp(x, 0, 1) }

// slack lets a rate that is a sum of weights meet the round number that it equals.
const slack = 1e-12

func (p *path) vertex(k int) curve.Point {
	threshold := math.Inf(1)
	switch {
	case k == len(p.values):
		threshold = math.Inf(-1)
	case k > 0:
		threshold = max(p.values[k-1]/2+p.values[k]/2, math.Nextafter(p.values[k], math.Inf(1)))
	}
	return curve.Point{Threshold: threshold, FPF: unit(p.fpf[k]), TPF: unit(p.tpf[k])}
}

// TPF implements curve.Curve, with the greatest height that the path has reached within each FPF.
func (p *path) TPF(dst, fpf []float64) {
	clear(dst)
	for k := range p.values {
		x0, x1, y0, y1 := p.fpf[k], p.fpf[k+1], p.tpf[k], p.tpf[k+1]
		i := sort.SearchFloat64s(fpf, min(x0, x1)-slack)
		for ; i < len(fpf) && fpf[i] < x1-slack; i++ {
			dst[i] = max(dst[i], y0+(y1-y0)*unit((fpf[i]-x0)/(x1-x0)))
		}
		if i < len(fpf) {
			dst[i] = max(dst[i], y1)
		}
	}
	var highest float64
	for i, y := range dst {
		highest = max(highest, y)
		dst[i] = unit(highest)
	}
}

// FPF implements curve.Curve.
func (p *path) FPF(dst, tpf []float64) {
	misses := make([]float64, len(tpf))
	for i, y := range tpf {
		misses[len(tpf)-1-i] = 1 - y
	}
	p.turned().TPF(dst, misses)
	slices.Reverse(dst)
	for i, specificity := range dst {
		dst[i] = 1 - specificity
	}
}

// turned returns the path of specificity against 1 − TPF.
func (p *path) turned() *path {
	q := &path{values: p.values}
	for k := range slices.Backward(p.fpf) {
		q.fpf, q.tpf = append(q.fpf, 1-p.tpf[k]), append(q.tpf, 1-p.fpf[k])
	}
	return q
}

// AUC implements curve.Curve.
func (p *path) AUC() float64 { return p.AreaToFPF(1) }

// AreaToFPF implements curve.Curve. What strays beyond an FPF of 0 or 1 counts with the nearest range.
func (p *path) AreaToFPF(u float64) float64 {
	end := u
	if u >= 1 {
		end = math.Inf(1)
	}
	var area float64
	for k := range p.values {
		x0, x1 := p.fpf[k], p.fpf[k+1]
		from, to := min(x0, end), min(x1, end)
		if from != to {
			area += (to - from) * (p.tpf[k] + (p.tpf[k+1]-p.tpf[k])*((from+to)/2-x0)/(x1-x0))
		}
	}
	return num.Clamp(area, 0, u)
}

// AreaFromTPF implements curve.Curve.
func (p *path) AreaFromTPF(v float64) float64 { return p.turned().AreaToFPF(1 - v) }

// AtFPF implements curve.Curve.
func (p *path) AtFPF(fpf float64) curve.Point {
	k := len(p.values)
	for k > 0 && p.fpf[k] > fpf+slack {
		k--
	}
	return p.vertex(k)
}

// AtTPF implements curve.Curve.
func (p *path) AtTPF(tpf float64) curve.Point {
	return p.vertex(slices.IndexFunc(p.tpf, func(y float64) bool { return y >= tpf-slack }))
}

// AtCutoff implements curve.Curve.
func (p *path) AtCutoff(c float64) curve.Point {
	point := p.vertex(sort.Search(len(p.values), func(k int) bool { return p.values[k] < c }))
	point.Threshold = c
	return point
}

// Best implements curve.Curve.
func (p *path) Best(slope float64) curve.Point {
	return p.highest(func(fpf, tpf float64) float64 { return tpf - slope*fpf })
}

// Closest implements curve.Curve.
func (p *path) Closest() curve.Point {
	return p.highest(func(fpf, tpf float64) float64 { return -(1-tpf)*(1-tpf) - fpf*fpf })
}

// highest returns the first vertex of the greatest merit.
func (p *path) highest(merit func(fpf, tpf float64) float64) curve.Point {
	best, most, ties := 0, math.Inf(-1), 0
	for k := range p.fpf {
		switch m := merit(unit(p.fpf[k]), unit(p.tpf[k])); {
		case m > most+slack:
			best, most, ties = k, m, 0
		case m >= most-slack:
			ties++
		}
	}
	point := p.vertex(best)
	point.Ties = ties
	return point
}
