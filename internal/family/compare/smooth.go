package compare

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// blurred is a marker in one status with the standard deviation of the noise that resampling adds.
type blurred struct {
	values []float64
	noise  float64
}

// blur gives each status the bandwidth sd·size^(−1/3). It first moves the marker to the interval
// [24, 25]. There noise neither overflows nor is lost to rounding, whatever the marker's units,
// and all values share one exponent, so that one radix pass sorts them.
func blur(c Curve) (out [2]blurred) {
	all := slices.Concat(c.Values[0], c.Values[1])
	low, high := slices.Min(all), slices.Max(all)
	_, exponent := math.Frexp(max(-low, high))
	low, high = math.Ldexp(low, -exponent), math.Ldexp(high, -exponent)
	for i, v := range all {
		all[i] = 24
		if high > low {
			all[i] += (math.Ldexp(v, -exponent) - low) / (high - low)
		}
	}
	for status, moved := range [2][]float64{all[:len(c.Values[0])], all[len(c.Values[0]):]} {
		_, sd := curve.TalliedMeanSD(moved, c.counts()[status])
		out[status] = blurred{moved, sd / math.Cbrt(float64(c.sizes()[status]))}
	}
	return out
}

// smoother resamples subjects within status, and adds independent normal noise to each marker.
func smoother(d Data) func() sampler {
	markers := lists.Map(d.Curves, blur)
	return func() sampler {
		var (
			rows   [2][]int32
			drawn  []float64
			sorter num.Sorter
		)
		return func(ts []tally, s *rng.Stream) {
			for i, marker := range markers {
				drawn = drawn[:0]
				for status, m := range marker {
					if i == 0 || !d.Paired {
						rows[status] = num.Resize(rows[status], len(m.values))
						for j := range rows[status] {
							rows[status][j] = int32(s.IntN(len(m.values)))
						}
					}
					for _, row := range rows[status] {
						drawn = append(drawn, tagged(m.values[row]+m.noise*s.Normal(), status))
					}
				}
				sorter.Sort(drawn)
				ts[i].size = d.Curves[i].sizes()
				ts[i].countTagged(drawn)
			}
		}
	}
}

// tagged puts a subject's status in the last bit of a blurred value, so that one sort serves both.
func tagged(value float64, status int) float64 {
	return math.Float64frombits(math.Float64bits(value)&^1 | uint64(status))
}

// countTagged sets the levels of t from sorted, tagged values.
func (t *tally) countTagged(values []float64) {
	levels, n, last := num.Resize(t.levels, len(values)), -1, uint64(math.MaxUint64)
	clear(levels)
	for _, v := range values {
		bits := math.Float64bits(v)
		n += num.Indicator(bits>>1 != last)
		levels[n][bits&1]++
		last = bits >> 1
	}
	t.levels = levels[:n+1]
}
