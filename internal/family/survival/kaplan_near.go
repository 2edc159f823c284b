package survival

import (
	"slices"
	"sort"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// amongNeighbours is oneByOne for a kernel that vanishes beyond one bandwidth. Each batch of
// centres gets a cohort of the subjects that it reaches, so its curves pass over no others.
func (w *weigher) amongNeighbours(p []float64, centres []centre, due int) error {
	const batch = 64
	c, batches := w.cohort, slices.Collect(slices.Chunk(centres, batch))
	progress := w.run.Start("Kaplan-Meier curves", len(centres))
	defer progress.Done()
	return w.run.Each(len(batches), func() func(int) error {
		var r reached
		return func(b int) error {
			defer progress.Add(len(batches[b]))
			lowest, highest := c.levels[batches[b][0].level], c.levels[batches[b][len(batches[b])-1].level]
			low := sort.Search(len(c.levels), func(l int) bool { return w.method.distance(lowest, c.levels[l]) >= -1 })
			high := sort.Search(len(c.levels), func(l int) bool { return w.method.distance(highest, c.levels[l]) > 1 })
			r.take(c, w.count, low, high)
			for _, at := range batches[b] {
				level := at.level - low
				if err := w.method.neighbours(r.near, r.levels, level); err != nil {
					return err
				}
				r.productLimit(r.p, r.count, r.near, level, level, r.place(at.first), r.place(due))
			}
			for k, j := range r.subjects[:r.place(due)] {
				if !c.event[j] && lowest <= c.marker[j] && c.marker[j] <= highest {
					p[j] = r.p[k]
				}
			}
			return nil
		}
	})
}

// reached is the part of a cohort in a range of levels, with what productLimit needs.
type reached struct {
	cohort
	subjects       []int // in the whole cohort
	count, near, p []float64
}

// take makes r the subjects whose levels are from low up to, and without, high.
func (r *reached) take(c *cohort, count []float64, low, high int) {
	r.subjects, r.level, r.event, r.count = r.subjects[:0], r.level[:0], r.event[:0], r.count[:0]
	for j, level := range c.level {
		if uint(int(level)-low) < uint(high-low) {
			r.subjects, r.level = append(r.subjects, j), append(r.level, level-int32(low))
			r.event, r.count = append(r.event, c.event[j]), append(r.count, count[j])
		}
	}
	r.levels, r.near, r.p = c.levels[low:high], num.Resize(r.near, high-low), num.Resize(r.p, len(r.subjects))
	clear(r.p)
}

// place counts its subjects before one of the whole cohort.
func (r *reached) place(subject int) int { return sort.SearchInts(r.subjects, subject) }
