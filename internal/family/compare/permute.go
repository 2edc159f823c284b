package compare

import (
	"cmp"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// sampler fills ts with one data set drawn from s. It holds scratch space, so each worker has its own.
type sampler func(ts []tally, s *rng.Stream)

// doubleRank returns twice the number of a sample's subjects below v, with ties counted one half.
func doubleRank(s *curve.Sample, v float64) float64 {
	k, tied := slices.BinarySearch(s.Values, v)
	return s.Below[k] + s.Below[k+num.Indicator(tied)]
}

// midranks ranks those of all the markers together. They come row by row, the controls first, one for each marker.
func midranks(d Data) *curve.Ranked {
	k, counts := len(d.Curves), d.Curves[0].counts()
	var ranks []float64
	for i, c := range d.Curves {
		values := slices.Concat(c.Values[:]...)
		all := curve.Tally(values, slices.Concat(counts[:]...))
		if i == 0 {
			ranks = make([]float64, k*len(values))
		}
		for row, v := range values {
			ranks[row*k+i] = doubleRank(all, v)
		}
	}
	return curve.Rank(ranks, nil)
}

// swapper exchanges each subject's midranks among the markers (Venkatraman and Begg 1996).
func swapper(d Data) func() sampler {
	k, size, ranked := len(d.Curves), d.Curves[0].sizes(), midranks(d)
	ranks, width := [2][]int32{ranked.Index[:k*size[0]], ranked.Index[k*size[0]:]}, len(ranked.Values)
	return func() sampler {
		histograms, hand := make([]level, k*width), make([]int32, k)
		return func(ts []tally, s *rng.Stream) {
			for status, r := range ranks {
				if k == 2 {
					swapTwo(histograms[:width], histograms[width:], r, status, s)
					continue
				}
				for ; len(r) > 0; r = r[k:] {
					copy(hand, r)
					rng.Shuffle(s, hand)
					for i, rank := range hand {
						histograms[i*width+int(rank)][status]++
					}
				}
			}
			for i := range ts {
				ts[i].size = size
				ts[i].compact(histograms[i*width : (i+1)*width])
			}
		}
	}
}

// swapTwo spends one random bit on each subject.
func swapTwo(first, second []level, ranks []int32, status int, s *rng.Stream) {
	var bits uint64
	for i := 0; i < len(ranks); i += 2 {
		if i%128 == 0 {
			bits = s.Uint64()
		}
		swap := int(bits & 1)
		bits >>= 1
		first[ranks[i+swap]][status]++
		second[ranks[i+1-swap]][status]++
	}
}

// card is a row of an unpaired comparison, with its count of subjects, on the scale that all groups share.
type card struct {
	position, count float64
	status          int
}

// commonScale replaces each value by κF + (1 − κ)G within its group, with F and G the
// distribution functions of the cases and the controls, and κ the share of cases overall.
// Equal curves then have equal distributions, whatever each group's prevalence and units.
func commonScale(d Data) []card {
	var total [2]float64
	for _, c := range d.Curves {
		total[0], total[1] = total[0]+float64(c.sizes()[0]), total[1]+float64(c.sizes()[1])
	}
	kappa := total[1] / (total[0] + total[1])
	var deck []card
	for _, c := range d.Curves {
		counts := c.counts()
		controls, cases := curve.Tally(c.Values[0], counts[0]), curve.Tally(c.Values[1], counts[1])
		for status, values := range c.Values {
			for row, v := range values {
				f, g := doubleRank(cases, v)/(2*cases.Total()), doubleRank(controls, v)/(2*controls.Total())
				deck = append(deck, card{kappa*f + (1-kappa)*g, curve.CountAt(counts[status], row), status})
			}
		}
	}
	slices.SortFunc(deck, func(a, b card) int { return cmp.Compare(a.position, b.position) })
	// Positions are ratios of counts: those that differ by rounding alone are equal.
	for i := 1; i < len(deck); i++ {
		if deck[i].position-deck[i-1].position < 1e-15 {
			deck[i].position = deck[i-1].position
		}
	}
	return deck
}

// dealer deals the cases among the groups at random, and the controls likewise (Venkatraman 2000).
func dealer(d Data) func() sampler {
	deck := commonScale(d)
	var seats [2][]int32 // the group of each control and of each case
	for i, c := range d.Curves {
		for status, values := range c.Values {
			seats[status] = append(seats[status], slices.Repeat([]int32{int32(i)}, len(values))...)
		}
	}
	return func() sampler {
		dealt := [2][]int32{slices.Clone(seats[0]), slices.Clone(seats[1])}
		last := make([]float64, len(d.Curves))
		return func(ts []tally, s *rng.Stream) {
			for status := range dealt {
				copy(dealt[status], seats[status])
				rng.Shuffle(s, dealt[status])
			}
			for i := range ts {
				ts[i].size, ts[i].levels, last[i] = d.Curves[i].sizes(), ts[i].levels[:0], -1
			}
			var next [2]int
			for _, c := range deck {
				group := dealt[c.status][next[c.status]]
				next[c.status]++
				ts[group].add(c, 1, &last[group])
			}
		}
	}
}
