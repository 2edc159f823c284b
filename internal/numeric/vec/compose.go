package vec

import (
	"math"
	"slices"
)

const (
	// terms is the length of a Taylor polynomial.
	terms = 16
	// cramer bounds |φ⁽¹⁵⁾|/16!, by Cramér's inequality |φ⁽ⁿ⁾| ≤ 0.4335·√n!.
	cramer = 2.37e-8
	// tableError bounds the rounding in the value of a polynomial.
	tableError = 5e-13
	// mostTables is the number beyond which the mixtures are summed more cheaply at each rate.
	mostTables = 3
	// runLength is the number of rates that the assembly solves at a time.
	runLength = 8
)

// A table holds the Taylor polynomials of P(Y ≥ y) about a block of nodes, term by term.
// Their variable t counts steps from the node.
type table = [terms * Block]float64

// A run is the place of a node's polynomial in the tables, and the index of the first rate to be solved on it.
type run = [2]int

// A Composer gives one mixture's upper tail where that of another has given values. It sums the mixtures at
// a few nodes only, and solves on their Taylor polynomials. It holds scratch space, so it serves one goroutine.
type Composer struct {
	first, second   []float64 // tables
	runs            []run
	p, t, tail, err []float64
	at              []int // each rate's polynomial, for the twin
}

// A shape bounds the first, second and last derivatives of P(Y ≥ y), each over its factorial.
type shape struct{ slope, bend, remainder float64 }

func shapeOf(normals []Normal, step float64) (s shape) {
	const maxPhi, maxPhi1 = 0.4, 0.242 // the largest values of φ and of |φ′|
	for k := range normals {
		w, d := math.Abs(normals[k][Weight]), step*normals[k][InvSD]
		s.slope += w * d * maxPhi
		s.bend += w * d * d * (maxPhi1 / 2)
		s.remainder += w * sixteenth(d) * cramer
	}
	return s
}

func sixteenth(x float64) float64 {
	x *= x
	x *= x
	x *= x
	return x * x
}

// Compose returns P(Y₂ ≥ y) at the y where P(Y₁ ≥ y) is each of the increasing rates p, and Lagrange's bound on
// the error of each, which holds where it is under 1e-8. It looks for y from top down to bottom. It returns
// nil if a component is too narrow for that range to be covered within the tolerance. It owns the slices.
func (c *Composer) Compose(p []float64, first, second []Normal, top, bottom, tolerance float64) (tail, err []float64) {
	const steepest = 100 // the greatest slope of one tail against the other that is provided for
	for tables := 1; tables <= mostTables; tables++ {
		step := (top - bottom) / float64(tables*Block)
		one, two := shapeOf(first, step), shapeOf(second, step)
		if !((steepest*one.remainder+two.remainder)*sixteenth(0.5) <= tolerance) {
			continue
		}
		c.first = expand(c.first, tables, top-step/2, step, first)
		c.second = expand(c.second, tables, top-step/2, step, second)
		c.share(p)
		// The floor keeps the miss in t so small that the first tail is straight over it.
		slope := max(two.slope, 0.1)
		c.solve(p, &[4]float64{slope * one.remainder, slope * one.bend, slope * tableError, two.remainder})
		return c.tail[:len(p)], c.err[:len(p)]
	}
	return nil, nil
}

// expand returns so many tables, for nodes that fall from top. It reuses dst.
func expand(dst []float64, tables int, top, step float64, normals []Normal) []float64 {
	dst = resized(dst, tables*len(table{}))
	clear(dst)
	for k := range tables {
		var y [Block]float64
		for j := range y {
			y[j] = top - float64(k*Block+j)*step
		}
		t := dst[k*len(table{}):]
		if active == pureGo || len(normals) == 0 {
			expandTwin((*table)(t), &y, normals, step)
		} else {
			taylorBlocks(t, y[:], normals, step)
		}
	}
	return dst
}

func resized[T any](x []T, n int) []T { return slices.Grow(x[:0], n)[:n] }

// share gives each rate to its nearest node. The tail halfway between two nodes is that of a cubic.
func (c *Composer) share(p []float64) {
	c.runs = c.runs[:0]
	at, from := 0, 0
	for node := 1; from < len(p); node++ {
		next, to := node/Block*len(table{})+node%Block, len(p)
		if next < len(c.first) {
			halfway := (c.first[at]+c.first[next])/2 + (c.first[at+Block]-c.first[next+Block])/8
			to = from + countBelow(p[from:], halfway)
		}
		for ; from < to; from += runLength {
			c.runs = append(c.runs, run{at, from})
		}
		at, from = next, to
	}
}

// countBelow counts the increasing values under a limit, by bisection without a branch on them.
func countBelow(values []float64, limit float64) (count int) {
	for left := len(values); left > 0; left /= 2 {
		half := (left + 1) / 2
		if values[count+half-1] >= limit {
			half = 0
		}
		count += half
	}
	return count
}

// solve fills tail and err. With the last step δ and the slope f of the first polynomial, err is
// (bounds[0]·t¹⁶ + bounds[1]·δ² + bounds[2])/f + bounds[3]·t¹⁶.
func (c *Composer) solve(p []float64, bounds *[4]float64) {
	// A run may spill into the next, which then overwrites it, and the last into the padding.
	n := len(p) + runLength
	c.tail, c.err = resized(c.tail, n), resized(c.err, n)
	if active == pureGo || len(p) == 0 {
		c.solveTwin(p, bounds)
		return
	}
	c.p, c.t = resized(c.p, n), resized(c.t, runLength*len(c.runs))
	copy(c.p, p)
	composeRuns(c, bounds)
}
