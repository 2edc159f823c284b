package dpm

import (
	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// A dealer draws the labels of rows that each stand for many subjects. Only how many of a row's
// subjects go to each component matters, and that is a multinomial.
type dealer struct {
	*problem
	resampler sampling.Resampler
	row       []float64
}

// dealCost is that of one row and component, in the units of [Sampler.cost].
const dealCost = 12_000

func newDealer(pr *problem, seed uint64) *dealer {
	d := &dealer{problem: pr, row: make([]float64, pr.width+1)}
	d.resampler.Start(seed, 0)
	return d
}

// deal fills the groups anew, under the draw at which the densities were last evaluated.
func (d *dealer) deal(g *groups, at *densities) {
	clear(g.sizes)
	clear(g.grams)
	for i, count := range d.counts {
		for j := range d.row {
			d.row[j] = d.rows.At(i, j)
		}
		before := []float64{0, count}
		if d.Components > 1 {
			at.accumulate(i)
			before = d.resampler.Multinomial(count, at.below)
		}
		for l := range g.sizes {
			if n := before[l+1] - before[l]; n > 0 {
				g.sizes[l] += n
				linalg.AddOuter(g.gram(l), n, d.row)
			}
		}
	}
}
