package transmodel

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// likelihood is the log-likelihood of one marker. It is read-only once built.
//
// With v = (b(y), −w) for the basis b and a subject's row w of the design, z = v'θ. Exact
// results contribute log f(z) + log h'(y), and results in (L, U] log(F(z_U) − F(z_L)).
// With a scale, z and h' are divided by σ. Under truncation every row also loses the
// contribution of the range that is the window.
type likelihood struct {
	link   Link
	size   int // parameters
	height int // those of h
	exact  exactRows
	ranges rangeRows
	window rangeRows
	// bits, if the rows have counts, holds the likelihood of those with each binary digit set, lowest first.
	// The whole is then the sum of 2ᵇ times the b-th, and the loops over rows need no weights.
	bits []adder
}

type exactRows struct {
	count    int
	value    columns // v
	slope    columns // b'(y) on the unit support
	scale    columns // −w, at the place of η; empty without a scale
	jacobian float64 // Σ log dt/dy
}

type rangeRows struct {
	count        int
	lower, upper columns // v at each end
	scale        columns // as for exactRows
	// open is ∓Inf at an infinite end and 0 elsewhere, to be added to z.
	openLower, openUpper []float64
}

// newLikelihood lays out the given rows of data. negated holds −w for all rows.
func newLikelihood(data Data, spec Spec, negated [][]float64, rows []int) *likelihood {
	l := &likelihood{link: spec.Link, height: spec.height()}
	l.size = l.height + len(negated)
	if spec.Scale {
		l.size += len(negated)
	}
	exact, ranges := rows, []int(nil)
	switch {
	case spec.Ordinal():
		exact, ranges = nil, rows
	case data.Upper != nil:
		exact = slices.DeleteFunc(slices.Clone(rows), data.censored)
		ranges = slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return !data.censored(i) })
	}
	if len(exact) > 0 {
		l.exact = newExactRows(data.Y, spec, pick(negated, exact), exact)
	}
	if len(ranges) > 0 {
		bounds := func(i int) (float64, float64) { return data.bounds(i, spec) }
		l.ranges = newRangeRows(bounds, spec, pick(negated, ranges), ranges)
	}
	if spec.Truncated() {
		bounds := func(int) (float64, float64) { return spec.Window.Low, spec.Window.High }
		l.window = newRangeRows(bounds, spec, pick(negated, rows), rows)
	}
	counts := data.Counts
	data.Counts = nil
	for _, set := range byDigit(rows, counts) {
		l.bits = append(l.bits, newLikelihood(data, spec, negated, set))
	}
	return l
}

// byDigit returns the rows whose counts have each binary digit set, lowest first; nothing without counts.
func byDigit(rows []int, counts []float64) (sets [][]int) {
	for digit := 1.0; counts != nil && digit <= slices.Max(counts); digit *= 2 {
		unset := func(i int) bool { return math.Mod(counts[i], 2*digit) < digit }
		sets = append(sets, slices.DeleteFunc(slices.Clone(rows), unset))
	}
	return sets
}

// An adder adds each of its rows once to a log-likelihood and its derivatives.
type adder interface {
	add(d *derivatives, theta []float64)
}

// sum sets d to the log-likelihood of the whole, or if it has bits to the sum of 2ᵇ times the b-th by Horner's rule.
func (d *derivatives) sum(whole adder, bits []adder, theta []float64) {
	d.reset()
	if bits == nil {
		whole.add(d, theta)
	}
	for _, bit := range slices.Backward(bits) {
		d.value *= 2
		floats.Scale(2, d.score)
		floats.Scale(2, d.info.data)
		bit.add(d, theta)
	}
}

// pick returns some rows, in increasing order, of a list of columns.
func pick(from [][]float64, rows []int) [][]float64 {
	if len(from) == 0 || len(rows) == len(from[0]) {
		return from
	}
	picked := makeColumns(len(from), len(rows))
	for j, column := range from {
		for k, i := range rows {
			picked[j][k] = column[i]
		}
	}
	return picked
}

func newExactRows(y []float64, spec Spec, negated [][]float64, rows []int) exactRows {
	order := spec.Order
	store := makeColumns(2*order+1, len(rows))
	slope, value := store[:order], store[order:]
	basis := newBernstein(order)
	for k, i := range rows {
		basis.at(spec.Support.unit(y[i]))
		value[0][k] = 1
		for m, s := range basis.slope {
			value[m+1][k], slope[m][k] = basis.value[m+1], s
		}
	}
	return exactRows{
		count:    len(rows),
		value:    columns{0, slices.Concat(value, negated)},
		slope:    columns{1, slope},
		scale:    scaleColumns(spec, negated),
		jacobian: -float64(len(rows)) * math.Log(spec.Support.width()),
	}
}

func newRangeRows(bounds func(i int) (lower, upper float64), spec Spec, negated [][]float64, rows []int) rangeRows {
	basis := newBernstein(max(spec.Order, 1))
	// end lays out one end of each range. For an ordinal marker y numbers the cut points.
	end := func(y func(i int) float64) (columns, []float64) {
		store := makeColumns(spec.height()+1, len(rows))
		open, value := store[0], store[1:]
		for k, i := range rows {
			switch y := y(i); {
			case math.IsInf(y, 0):
				open[k] = y
			case spec.Ordinal():
				for m := range int(y) + 1 {
					value[m][k] = 1
				}
			default:
				basis.at(spec.Support.unit(y))
				for m, v := range basis.value {
					value[m][k] = v
				}
			}
		}
		return columns{0, slices.Concat(value, negated)}, open
	}
	r := rangeRows{count: len(rows), scale: scaleColumns(spec, negated)}
	r.lower, r.openLower = end(func(i int) float64 { lower, _ := bounds(i); return lower })
	r.upper, r.openUpper = end(func(i int) float64 { _, upper := bounds(i); return upper })
	return r
}

func (l *likelihood) rows() int { return l.exact.count + l.ranges.count }

func (l *likelihood) bounded() []bool { return increments(l.size, l.height) }

// increments marks those of one marker's parameters that may not be negative.
func increments(size, height int) []bool {
	bounded := make([]bool, size)
	for m := 1; m < height; m++ {
		bounded[m] = true
	}
	return bounded
}

func (l *likelihood) evaluate(d *derivatives, theta []float64) {
	most := max(l.ranges.count, l.window.count)
	if d.gradients == nil && most > 0 {
		d.gradients = makeColumns(l.size, min(most, chunk))
	}
	d.sum(l, l.bits, theta)
}

func (l *likelihood) add(d *derivatives, theta []float64) {
	d.value += l.exact.jacobian
	for start := 0; start < l.exact.count && d.value > math.Inf(-1); start += chunk {
		l.addExact(d, theta, start)
	}
	for start := 0; start < l.ranges.count && d.value > math.Inf(-1); start += chunk {
		l.addRanges(d, l.ranges, 1, theta, start)
	}
	for start := 0; start < l.window.count && d.value > math.Inf(-1); start += chunk {
		l.addRanges(d, l.window, -1, theta, start)
	}
}

// addExact adds a chunk of exact results: score ψ(z)v + b'/h', information −ψ'(z)vv' + b'b'ᵀ/h'².
func (l *likelihood) addExact(d *derivatives, theta []float64, start int) {
	n := min(chunk, l.exact.count-start)
	if !d.addSlopes(l.exact.slope, theta, start, n) {
		return
	}
	z, psi, bend := d.scratch[0][:n], d.scratch[1][:n], d.scratch[2][:n]
	l.exact.value.predict(z, theta, start)
	if l.exact.scale.data != nil {
		l.addScaled(d, theta, start, z)
		return
	}
	d.value += l.link.sumLogDensity(z, psi, bend)
	d.addScore(l.exact.value, psi, start)
	d.addInfo(l.exact.value, l.exact.value, bend, start)
}

// addSlopes adds Σ log h' over n rows, and reports whether that is finite.
func (d *derivatives) addSlopes(slope columns, theta []float64, start, n int) bool {
	inverse, squared := d.scratch[0][:n], d.scratch[1][:n]
	slope.predict(inverse, theta, start)
	d.value += sumLog(inverse)
	if math.IsInf(d.value, -1) {
		return false
	}
	for i, v := range inverse {
		r := 1 / v
		inverse[i], squared[i] = r, r*r
	}
	d.addScore(slope, inverse, start)
	d.addInfo(slope, slope, squared, start)
	return true
}

// addRanges adds sign times a chunk of ranges. With P = F(z_U) − F(z_L) and g the gradient of z, each
// has the score s = (f(z_U)g_U − f(z_L)g_L)/P, and the information ss' less the second derivatives of P over P.
func (l *likelihood) addRanges(d *derivatives, r rangeRows, sign float64, theta []float64, start int) {
	n := min(chunk, r.count-start)
	lower, upper, precision := d.end(0, n), d.end(1, n), d.precision(r.scale, theta, start, n)
	r.lower.predict(lower.z, theta, start)
	r.upper.predict(upper.z, theta, start)
	for i, a := range precision {
		lower.z[i], upper.z[i] = a*lower.z[i], a*upper.z[i]
		zLower, zUpper := lower.z[i]+r.openLower[start+i], upper.z[i]+r.openUpper[start+i]
		logP := l.link.logBetween(zLower, zUpper)
		d.value += sign * logP
		density, slope := l.link.relativeDensity(zLower, logP)
		lower.first[i], lower.bend[i] = -sign*density, sign*slope
		density, slope = l.link.relativeDensity(zUpper, logP)
		upper.first[i], upper.bend[i] = sign*density, -sign*slope
	}
	for j, vLower := range r.lower.data {
		s, vLower, vUpper := d.gradients[j], vLower[start:start+n], r.upper.data[j][start:start+n]
		for i, a := range precision {
			s[i] = a * (upper.first[i]*vUpper[i] + lower.first[i]*vLower[i])
		}
	}
	for j, w := range r.scale.data {
		s := d.gradients[r.scale.first+j]
		for i, w := range w[start : start+n] {
			s[i] = w * (upper.first[i]*upper.z[i] + lower.first[i]*lower.z[i])
		}
	}
	d.addCurvature(r.lower, r.scale, lower, precision, start)
	d.addCurvature(r.upper, r.scale, upper, precision, start)
	s, weight := columns{0, d.gradients}, precision
	fill(weight, 1)
	d.addScore(s, weight, 0)
	fill(weight, sign)
	d.addInfo(s, s, weight, 0)
}

// relativeDensity returns f(z)/P and f'(z)/P.
func (l Link) relativeDensity(z, logP float64) (density, slope float64) {
	if math.IsInf(z, 0) {
		return 0, 0
	}
	logDensity, psi := l.logDensity(z)
	if density = math.Exp(logDensity - logP); density == 0 {
		return 0, 0 // ψ may have overflowed
	}
	return density, density * psi
}
