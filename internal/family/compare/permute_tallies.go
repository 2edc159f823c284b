package compare

import (
	"math/bits"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
)

// mostSwapped is the most markers whose tallies are exchanged, since the work doubles with each.
const mostSwapped = 8

// tallySwapper is [swapper] for tallies. A row's subjects give one marker after another a rank that they have left,
// so all that tells them apart is the set of ranks that they have given away.
func tallySwapper(d Data) func() sampler {
	k, size, counts := len(d.Curves), d.Curves[0].sizes(), d.Curves[0].counts()
	ranked := midranks(d)
	rows, width := len(ranked.Index)/k, len(ranked.Values)
	return func() sampler {
		histograms, subjects := make([]level, k*width), make([]float64, 1<<k)
		return func(ts []tally, s *rng.Stream) {
			for row := range rows {
				status := num.Indicator(row >= len(counts[0]))
				clear(subjects)
				subjects[0] = counts[status][row-status*len(counts[0])]
				for given := range uint(1<<k - 1) {
					marker, waiting := bits.OnesCount(given), subjects[given]
					for free := given ^ (1<<k - 1); free != 0; free &= free - 1 {
						source, n := bits.TrailingZeros(free), s.Binomial(waiting, 1/float64(bits.OnesCount(free)))
						histograms[marker*width+int(ranked.Index[row*k+source])][status] += int(n)
						subjects[given|1<<source] += n
						waiting -= n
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

// tallyDealer is [dealer] for tallies: each card draws the seats of its subjects from those that are free.
func tallyDealer(d Data) func() sampler {
	deck := commonScale(d)
	return func() sampler {
		k := len(d.Curves)
		free, hand, last := [2][]float64{make([]float64, k), make([]float64, k)}, make([]float64, k), make([]float64, k)
		return func(ts []tally, s *rng.Stream) {
			for i, c := range d.Curves {
				ts[i].size, ts[i].levels, last[i] = c.sizes(), ts[i].levels[:0], -1
				free[0][i], free[1][i] = float64(ts[i].size[0]), float64(ts[i].size[1])
			}
			for _, c := range deck {
				s.Deal(hand, free[c.status], c.count)
				for i, n := range hand {
					if n > 0 {
						ts[i].add(c, int(n), &last[i])
					}
				}
			}
		}
	}
}
