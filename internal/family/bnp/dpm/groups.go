package dpm

import (
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/vec"
)

// groups holds, for the rows of each label, the number of subjects and the Gram matrix of (x, y).
type groups struct {
	summer       *vec.Gram
	order        []int32 // the rows, by label
	starts, next []int
	sizes        []float64
	whole, grams []float64
}

// newGroups puts every row in the first group.
func newGroups(rows *vec.Rows, count, width int) *groups {
	g := &groups{
		summer: vec.NewGram(rows), order: make([]int32, rows.Len()),
		starts: slices.Repeat([]int{rows.Len()}, count+1), next: make([]int, count), sizes: make([]float64, count),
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

// sort regroups the rows. The largest group's matrix is what the others leave of the whole.
func (g *groups) sort(labels []int64) {
	labels = labels[:len(g.order)]
	next, order := g.next, g.order
	clear(next)
	for _, l := range labels {
		next[l]++
	}
	largest := slices.Index(next, slices.Max(next))
	for l, n := range next {
		next[l], g.starts[l+1], g.sizes[l] = g.starts[l], g.starts[l]+n, float64(n)
	}
	for i, l := range labels {
		order[next[l]] = int32(i)
		next[l]++
	}
	rest := g.gram(largest)
	copy(rest, g.whole)
	for l := range next {
		if l == largest || g.sizes[l] == 0 {
			continue
		}
		gram := g.gram(l)
		g.summer.Sum(gram, order[g.starts[l]:g.starts[l+1]])
		for k, v := range gram {
			rest[k] -= v
		}
	}
}
