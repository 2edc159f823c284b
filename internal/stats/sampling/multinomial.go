package sampling

import (
	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// Multinomial draws size subjects, with replacement, from rows that each stand for many. below[k] counts the
// subjects before row k, and the result is in the same form. It takes one binomial after another.
func (r *Resampler) Multinomial(size float64, below []float64) []float64 {
	r.weights = append(r.weights[:0], 0)
	total, sum := below[len(below)-1], 0.0
	for k, before := range below[:len(below)-1] {
		sum += r.stream.Binomial(size-sum, (below[k+1]-before)/(total-before))
		r.weights = append(r.weights, sum)
	}
	return r.weights
}

// Tallies resamples the subjects of rows that each stand for many, in the form of [Resampler.Multinomial].
// A Bayesian resample gives each row a gamma weight.
func (r *Resampler) Tallies(below []float64, bayesian bool) []float64 {
	if !bayesian {
		return r.Multinomial(below[len(below)-1], below)
	}
	r.weights = append(r.weights[:0], 0)
	for k, before := range below[:len(below)-1] {
		r.weights = append(r.weights, r.weights[k]+r.stream.Gamma(below[k+1]-before))
	}
	return r.weights
}

// Subjects sets dst to the number of each row's subjects in a bootstrap resample.
// The rows stand for counts independent subjects, or for one each if counts is nil.
func (r *Resampler) Subjects(dst, counts []float64) {
	if counts == nil {
		for i, count := range r.Counts(len(dst)) {
			dst[i] = float64(count)
		}
		return
	}
	r.stream.Multinomial(dst, counts, floats.Sum(counts))
}

// Weights returns the weight of each row of each group in a resample within status, for a design that
// [Design.DrawsTallies].
func (r *Resampler) Weights(d Design) [2][]float64 {
	for group, weights := range d.Weights {
		counts, drawn := d.Tallies(group), num.Resize(r.tallied[group], len(weights))
		r.Subjects(drawn, counts)
		for i, w := range weights {
			drawn[i] *= w / counts[i]
		}
		r.tallied[group] = drawn
	}
	return r.tallied
}
