package dpm

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/vec"
)

// groups holds, for the rows of each label, the number of subjects and the Gram matrix of (x, y).
type groups struct {
	summer *vec.Gram
	order  []int32 // the rows, by label
	starts []int
	// next holds each group's next place in the order, for the first half of the rows and for the second.
	next         [][2]int
	sizes        []float64
	whole, grams []float64
}

// newGroups puts every row in the first group.
func newGroups(rows *vec.Rows, count, width int) *groups {
	g := &groups{
		summer: vec.NewGram(rows), order: make([]int32, rows.Len()),
		starts: slices.Repeat([]int{rows.Len()}, count+1), next: make([][2]int, count), sizes: make([]float64, count),
		whole: make([]float64, width*width), grams: make([]float64, count*width*width),
	}
	for i := range g.order {
		g.order[i] = int32(i)
	}
	g.starts[0], g.sizes[0] = 0, float64(rows.Len())
	g.summer.Sum(g.whole, g.order)
	copy(g.grams, g.whole)
	return g
}

func (g *groups) gram(l int) []float64 { return g.grams[l*len(g.whole):][:len(g.whole)] }

// arrange sorts the rows by label, and keeps their order within each. The halves of the rows go side by side,
// so that one count need not wait for the last.
func (g *groups) arrange(labels []int64) {
	next, order, half := g.next, g.order, len(labels)/2
	first, second := labels[:half], labels[half:][:half]
	clear(next)
	for i, l := range first {
		next[l][0]++
		next[second[i]][1]++
	}
	for _, l := range labels[2*half:] {
		next[l][1]++
	}
	for l, n := range next {
		start := g.starts[l]
		next[l], g.starts[l+1], g.sizes[l] = [2]int{start, start + n[0]}, start+n[0]+n[1], float64(n[0]+n[1])
	}
	for i, l := range first {
		a, b := &next[l][0], &next[second[i]][1]
		order[*a], order[*b] = int32(i), int32(half+i)
		*a++
		*b++
	}
	for _, l := range labels[2*half:] {
		order[next[l][1]] = int32(2 * half)
	}
}

// sort regroups the rows. The largest group's matrix is what the others leave of the whole.
func (g *groups) sort(labels []int64) {
	g.arrange(labels[:len(g.order)])
	largest := floats.MaxIdx(g.sizes)
	rest := g.gram(largest)
	copy(rest, g.whole)
	for l, size := range g.sizes {
		if l == largest || size == 0 {
			continue
		}
		gram := g.gram(l)
		g.summer.Sum(gram, g.order[g.starts[l]:g.starts[l+1]])
		for k, v := range gram {
			rest[k] -= v
		}
	}
}
