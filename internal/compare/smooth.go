package compare

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/num"
	"github.com/rocbook/rocbook/internal/rng"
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
		_, sd := num.MeanSD(moved)
		out[status] = blurred{moved, sd / math.Cbrt(float64(len(moved)))}
	}
	return out
}

// smoother resamples subjects within status, and adds independent normal noise to each marker.
func smoother(d Data) func() sampler {
	markers := make([][2]blurred, len(d.Curves))
	for i, c := range d.Curves {
		markers[i] = blur(c)
	}
	return func() sampler {
		var (
			rows   [2][]int32
			drawn  [2][]float64
			sorter num.Sorter
		)
		return func(ts []tally, s *rng.Stream) {
			for i, marker := range markers {
				for status, m := range marker {
					n := len(m.values)
					if i == 0 || !d.Paired {
						rows[status] = num.Resize(rows[status], n)
						for j := range rows[status] {
							rows[status][j] = int32(s.IntN(n))
						}
					}
					drawn[status] = num.Resize(drawn[status], n)
					for j, row := range rows[status] {
						drawn[status][j] = m.values[row] + m.noise*s.Normal()
					}
					sorter.Sort(drawn[status])
				}
				ts[i].merge(drawn[0], drawn[1])
			}
		}
	}
}
