package compare

import (
	"math"
	"slices"
	"sort"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// smoothBins is the number of bins for each status, which each hold about the same share of it.
const smoothBins = 1000

// A binned marker says, for each distinct result of each status, where noise takes its subjects.
type binned struct {
	ranked [2]*curve.Ranked
	spread [2][]spread
}

// A spread holds the odds of the bins from first on, as whole numbers.
type spread struct {
	first int
	odds  []float64
}

func bin(c Curve) (b binned) {
	const least, reach = 1e-13, 8.3 // noise that rounding keeps, and the deviations beyond which the odds are 0
	var edges []float64
	var noise [2]float64
	for status, m := range blur(c) {
		r := curve.Rank(m.values, c.counts()[status])
		b.ranked[status], noise[status] = r, max(m.noise, least)
		for j := range smoothBins {
			rank := (float64(j) + 0.5) / smoothBins * r.Total()
			k := sort.SearchFloat64s(r.Below, rank) - 1
			within := num.Clamp((rank-r.Below[k])/(r.Below[k+1]-r.Below[k]), 1e-9, 1-1e-9)
			edges = append(edges, r.Values[k]+noise[status]*num.NormQuantile(within))
		}
	}
	slices.Sort(edges)
	edges = append(edges, math.Inf(1))
	for status, r := range b.ranked {
		for _, v := range r.Values {
			s := spread{first: sort.SearchFloat64s(edges, v-reach*noise[status])}
			for j, below := s.first, 0.0; below < 0x1p52; j++ {
				upTo := max(below, math.Round(0x1p52*num.NormCDF((edges[j]-v)/noise[status])))
				s.odds, below = append(s.odds, upTo-below), upTo
			}
			b.spread[status] = append(b.spread[status], s)
		}
	}
	return b
}

// tallySmoother is [smoother] for tallies. It draws how many subjects the noise takes to each bin, where they tie.
// The ties take about 1/smoothBins off the variance of a curve.
func tallySmoother(d Data) func() sampler {
	markers := lists.Map(d.Curves, bin)
	return func() sampler {
		var (
			rows      [2][]float64
			drawn     []float64
			resampled curve.Sample
		)
		histogram := make([]level, 2*smoothBins+1)
		return func(ts []tally, s *rng.Stream) {
			for i, m := range markers {
				ts[i].size = d.Curves[i].sizes()
				for status, counts := range d.Curves[i].counts() {
					if i == 0 || !d.Paired {
						rows[status] = num.Resize(rows[status], len(counts))
						s.Multinomial(rows[status], counts, float64(ts[i].size[status]))
					}
					m.ranked[status].Weigh(&resampled, rows[status])
					for k, to := range m.spread[status] {
						drawn = num.Resize(drawn, len(to.odds))
						s.Multinomial(drawn, to.odds, resampled.Below[k+1]-resampled.Below[k])
						for j, n := range drawn {
							histogram[to.first+j][status] += int(n)
						}
					}
				}
				ts[i].compact(histogram)
			}
		}
	}
}
