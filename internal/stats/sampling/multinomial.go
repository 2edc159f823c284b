package sampling

import "gonum.org/v1/gonum/stat/distuv"

// Multinomial draws size subjects, with replacement, from rows that each stand for many. below[k] counts the
// subjects before row k, and the result is in the same form. It takes one binomial after another.
func (r *Resampler) Multinomial(size float64, below []float64) []float64 {
	r.weights = append(r.weights[:0], 0)
	total, sum := below[len(below)-1], 0.0
	for k, before := range below[:len(below)-1] {
		switch {
		case below[k+1] == total:
			sum = size
		case sum < size:
			sum += distuv.Binomial{N: size - sum, P: (below[k+1] - before) / (total - before), Src: r.stream}.Rand()
		}
		r.weights = append(r.weights, sum)
	}
	return r.weights
}
