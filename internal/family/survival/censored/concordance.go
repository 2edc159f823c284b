package censored

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// Pairs are those in which one subject is known to have the event first. Competing events count as censored.
// They are safe for concurrent use.
type Pairs interface {
	// Harrell returns Harrell's C (Harrell et al. 1982): the share of the pairs in which the earlier has
	// the higher marker.
	Harrell() Estimate
	// Uno returns Uno's C (Uno et al. 2011), which keeps the pairs whose event comes by the horizon and weighs them by
	// 1/G(T−)², so that it does not depend on the censoring. Its standard error takes G as known.
	Uno(horizon float64) Estimate
}

// pairs counts subjects in an N.
type pairs[N int32 | float64] struct {
	cohort *Cohort
	levels int
	// By place in time: the subject's level, the number of its pairs as the earlier, and twice the number that it wins.
	level        []int32
	rivals, wins []N
	counts       []float64 // by place too
}

// Pairs counts, for each event, the later subjects and those of them with a lower marker.
func (c *Cohort) Pairs(marker *curve.Ranked) Pairs {
	if c.counts == nil {
		return newPairs[int32](c, marker, nil)
	}
	return newPairs[float64](c, marker, lists.Map(c.order, func(i int32) float64 { return c.counts[i] }))
}

func newPairs[N int32 | float64](c *Cohort, marker *curve.Ranked, counts []float64) *pairs[N] {
	n := len(c.order)
	p := &pairs[N]{c, len(marker.Values), make([]int32, n), make([]N, n), make([]N, n), counts}
	for place, i := range c.order {
		p.level[place] = marker.Index[i]
	}
	later := newTally[N](p.levels, p.level, counts)
	for _, t := range slices.Backward(c.ties) {
		later.add(t.competing, t.to, 1)
		for place := t.events; place < t.competing; place++ {
			p.wins[place], p.rivals[place] = later.twiceBelow(p.level[place]), later.total
		}
		later.add(t.events, t.competing, 1)
	}
	return p
}

func (p *pairs[N]) Harrell() Estimate {
	return concordance(p, slices.Repeat([]N{1}, len(p.cohort.ties)))
}

func (p *pairs[N]) Uno(horizon float64) Estimate {
	c := p.cohort
	weights, inverse := make([]float64, len(c.ties)), 1.0
	for k, t := range c.ties {
		if t.time > horizon {
			break
		}
		weights[k] = inverse * inverse
		inverse *= c.from(t.competing) / c.from(t.to)
	}
	return concordance(p, weights)
}

// concordance gives the pairs of the events at each tie a weight. A subject's influence is the sum of
// weight·(score − C) over its pairs, divided by the weight of all pairs.
func concordance[N, W int32 | float64](p *pairs[N], weights []W) Estimate {
	c, n := p.cohort, len(p.level)
	// By place in time: the score and weight of the subject's pairs as the earlier and the later.
	score, asEarlier, asLater := make([]float64, n), make([]float64, n), make([]float64, n)
	for k, t := range c.ties {
		for place, w := t.events, float64(weights[k]); place < t.competing; place++ {
			score[place], asEarlier[place] = w*float64(p.wins[place])/2, w*float64(p.rivals[place])
		}
	}
	total := curve.TalliedSum(asEarlier, p.counts)
	e := Estimate{Value: min(1, curve.TalliedSum(score, p.counts)/total), influence: make([]float64, n)}

	earlier := newTally[W](p.levels, p.level, p.counts)
	meet := func(from, to int) {
		for place := from; place < to; place++ {
			score[place] += float64(earlier.total) - float64(earlier.twiceBelow(p.level[place]))/2
			asLater[place] = float64(earlier.total)
		}
	}
	for k, t := range c.ties {
		meet(t.events, t.competing)
		if weights[k] > 0 {
			earlier.add(t.events, t.competing, weights[k])
		}
		meet(t.competing, t.to)
	}
	for place, i := range c.order {
		e.influence[i] = (score[place] - e.Value*(asEarlier[place]+asLater[place])) / total
	}
	c.gather(e.influence)
	e.Controls, e.Cases = curve.EffectiveSize(asLater, p.counts), curve.EffectiveSize(asEarlier, p.counts)
	if total == 0 {
		e.Value = math.NaN()
	}
	return e
}

// A tally sums weights by level, in a tree whose nodes have eight branches. A node holds, for each branch, twice
// the weight of those before it, and a leaf also its own. Whole weights halve its size, which keeps it in the cache.
type tally[W int32 | float64] struct {
	tiers [][][8]W // the leaves first
	total W
	// The level at each place, and its subjects unless they are all 1.
	level  []int32
	counts []float64
	// A weight in branch b adds to the branches of its node the eight shares from 7 − b on.
	leaf, inner [15]W
}

func newTally[W int32 | float64](levels int, level []int32, counts []float64) *tally[W] {
	t := &tally[W]{leaf: [15]W{7: 1, 2, 2, 2, 2, 2, 2, 2}, inner: [15]W{8: 2, 2, 2, 2, 2, 2, 2}}
	t.level, t.counts = level, counts
	for nodes := levels; nodes > 1 || t.tiers == nil; {
		nodes = (nodes + 7) / 8
		t.tiers = append(t.tiers, make([][8]W, nodes))
	}
	return t
}

// add gives a weight to each subject from one place up to, and without, another.
func (t *tally[W]) add(from, to int, each W) {
	for k, level := range t.level[from:to] {
		w := each
		if t.counts != nil {
			w *= W(t.counts[from+k])
		}
		t.total += w
		at, shares := uint(level), &t.leaf
		for _, tier := range t.tiers {
			n, s := &tier[at/8], (*[8]W)(shares[7-at%8:])
			n[0], n[1], n[2], n[3] = n[0]+w*s[0], n[1]+w*s[1], n[2]+w*s[2], n[3]+w*s[3]
			n[4], n[5], n[6], n[7] = n[4]+w*s[4], n[5]+w*s[5], n[6]+w*s[6], n[7]+w*s[7]
			at, shares = at/8, &t.inner
		}
	}
}

// twiceBelow returns twice the weight below a level, and once that at it.
func (t *tally[W]) twiceBelow(level int32) (sum W) {
	at := uint(level)
	for _, tier := range t.tiers {
		sum += tier[at/8][at%8]
		at /= 8
	}
	return sum
}
