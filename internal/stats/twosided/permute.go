package twosided

import (
	"slices"
	"sync/atomic"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// An Area computes a statistic of two samples. It may own scratch space.
type Area func(controls, cases *curve.Sample) float64

// Test returns the permutation p-value (1 + #{T* >= T})/(draws + 1) of an area T, against the
// hypothesis that the marker has one distribution in both groups. Each goroutine calls newArea once.
// A T* that is NaN counts as reaching T. The controls (0) and the cases (1) in y stand for counts subjects each,
// or for one if those are nil.
func Test(run work.Run, seed uint64, draws int, y, counts [2][]float64, newArea func() Area) (float64, error) {
	pooled := curve.Rank(slices.Concat(y[:]...), slices.Concat(counts[:]...))
	pooled.Tallied = counts[0] != nil
	observed := newDeal(pooled)
	observed.split(pooled.Index[len(y[0]):], counts[1], 1)
	reach := newArea()(&observed.groups[0], &observed.groups[1]) - 1e-12

	shuffle := func(d *deal, stream *rng.Stream) { d.dealTallies(observed.groups[1].Total(), stream) }
	if !pooled.Tallied {
		subjects, group := slices.Sorted(slices.Values(pooled.Index)), num.Indicator(len(y[1]) <= len(y[0]))
		shuffle = func(d *deal, stream *rng.Stream) { d.dealSubjects(subjects, len(y[group]), group, stream) }
	}
	progress := run.Start("Permuting", draws)
	defer progress.Done()
	var reached atomic.Int64
	err := run.Each(draws, func() func(int) error {
		d, area, stream := newDeal(pooled), newArea(), rng.New(seed)
		return func(draw int) error {
			stream.Reset(seed, uint64(draw))
			shuffle(d, stream)
			if !(area(&d.groups[0], &d.groups[1]) < reach) {
				reached.Add(1)
			}
			progress.Add(1)
			return nil
		}
	})
	return float64(1+reached.Load()) / float64(draws+1), err
}

// A deal is one division of the pooled subjects into controls and cases.
type deal struct {
	pooled *curve.Sample
	groups [2]curve.Sample
	deck   []int32
}

func newDeal(pooled *curve.Ranked) *deal {
	d := &deal{pooled: &pooled.Sample}
	for g := range d.groups {
		pooled.Resample(&d.groups[g], nil)
	}
	return d
}

// dealSubjects gives one group size of the subjects, whose positions these are, at random.
func (d *deal) dealSubjects(subjects []int32, size, group int, stream *rng.Stream) {
	d.deck = append(d.deck[:0], subjects...)
	deck := d.deck
	for i := range size {
		j := i + stream.IntN(len(deck)-i)
		deck[i], deck[j] = deck[j], deck[i]
	}
	d.split(deck[:size], nil, group)
}

// dealTallies picks so many cases at random, value by value.
func (d *deal) dealTallies(size float64, stream *rng.Stream) {
	controls, cases := d.groups[0].Below, d.groups[1].Below
	for k, upTo := range d.pooled.Below[1:] {
		cases[k+1] = cases[k] + stream.Hypergeometric(upTo-d.pooled.Below[k], d.pooled.Total()-upTo, size-cases[k])
		controls[k+1] = upTo - cases[k+1]
	}
}

// split gives one group the subjects at these positions of the pooled values, and the other the rest.
// Nil counts are all 1.
func (d *deal) split(positions []int32, counts []float64, group int) {
	chosen, rest := d.groups[group].Below, d.groups[1-group].Below
	clear(chosen)
	for i, k := range positions {
		chosen[k+1] += curve.CountAt(counts, i)
	}
	var sum float64
	for k, all := range d.pooled.Below {
		sum += chosen[k]
		chosen[k], rest[k] = sum, all-sum
	}
}
