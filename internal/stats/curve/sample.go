package curve

import (
	"math"
	"slices"
	"sort"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// ResidualSlack is the Slack of standardised residuals. Subjects with equal results must tie,
// though shifting and scaling their residuals rounds differently in the two groups.
const ResidualSlack = 1e-10

// A Sample is a weighted sample of markers Shift + Scale·value.
type Sample struct {
	// Values are distinct and increasing.
	Values []float64
	// Below[k] is the weight of Values[:k], so its last element is the total. Weights may be 0.
	Below        []float64
	Shift, Scale float64
	// Slack is the distance within which values tie: 0 for results as measured.
	Slack float64
	// Tallied says that the weights count subjects who are too many to be visited one by one.
	Tallied bool

	fixed  bool // Values are never overwritten, so a merge with another such sample can be reused
	sorter *num.Sorter
}

// NewSample returns the sample of values, each of weight 1. It leaves the slice alone.
func NewSample(values []float64) *Sample { return FromSorted(num.Sorted(values)) }

// FromSorted is NewSample for increasing values, whose storage it takes over.
func FromSorted(sorted []float64) *Sample {
	s := &Sample{Values: sorted, Scale: 1, fixed: true}
	s.collapse()
	return s
}

// Set makes s the sample of a copy of values, each of weight 1, with no shift or scale.
// It reuses the storage of s.
func (s *Sample) Set(values []float64, slack float64) {
	if s.sorter == nil {
		*s = Sample{sorter: new(num.Sorter)}
	}
	s.Values = append(s.Values[:0], values...)
	s.Shift, s.Scale, s.Slack = 0, 1, slack
	s.sorter.Sort(s.Values)
	s.collapse()
}

// collapse merges the runs of tied values.
func (s *Sample) collapse() {
	values, below := s.Values, num.Resize(s.Below, len(s.Values)+1)
	k, reach := 0, math.NaN()
	for i, v := range values {
		if !(v <= reach) {
			values[k], below[k], reach = v, float64(i), v+s.Slack
			k++
		}
	}
	below[k] = float64(len(values))
	s.Values, s.Below = values[:k], below[:k+1]
}

// Total is the weight of the whole sample.
func (s *Sample) Total() float64 { return s.Below[len(s.Values)] }

// Unweighted returns the sample of n evenly spaced quantiles, which stands in for a weighted one of that effective size.
func (s *Sample) Unweighted(n int) *Sample {
	out := &Sample{Below: []float64{0}, Scale: 1, fixed: true}
	for k, upTo := range s.Below[1:] {
		if upTo == s.Below[k] {
			continue
		}
		passed := sort.Search(n, func(i int) bool { return upTo < (float64(i)+0.5)/float64(n)*s.Total() })
		if float64(passed) > out.Total() {
			out.Values, out.Below = append(out.Values, s.Marker(k)), append(out.Below, float64(passed))
		}
	}
	return out
}

// Marker returns the k-th distinct value on the marker's scale.
func (s *Sample) Marker(k int) float64 { return s.Shift + s.Scale*s.Values[k] }

// shareFrom is the share of the weight in Values[k:].
func (s *Sample) shareFrom(k int) float64 { return (s.Total() - s.Below[k]) / s.Total() }

// countUnder counts the distinct markers below y, ties aside.
func (s *Sample) countUnder(y float64) int {
	return sort.Search(len(s.Values), func(k int) bool { return s.Marker(k) >= y-s.Slack*s.Scale })
}

// countUpTo counts the distinct markers below y or tied with it.
func (s *Sample) countUpTo(y float64) int {
	return sort.Search(len(s.Values), func(k int) bool { return s.Marker(k) > y+s.Slack*s.Scale })
}

// Above is the share of the sample with marker >= y.
func (s *Sample) Above(y float64) float64 { return s.shareFrom(s.countUnder(y)) }

// Placement is the share of the sample above y, ties counting one half.
func (s *Sample) Placement(y float64) float64 { return (s.Above(y) + s.shareFrom(s.countUpTo(y))) / 2 }

// Cutoff returns the midpoint below the lowest value at which Above is at most p.
func (s *Sample) Cutoff(p float64) float64 {
	k := s.firstWithShare(p)
	return midpoint(s.highestBefore(k), s.lowestFrom(k))
}

// firstWithShare returns the least k for which Values[k:] hold at most the share p.
func (s *Sample) firstWithShare(p float64) int {
	return sort.Search(len(s.Values), func(k int) bool { return s.shareFrom(k) <= p*(1+rounding) })
}

// Average is the mean marker.
func (s *Sample) Average() float64 {
	var sum float64
	for k, v := range s.Values {
		sum += (s.Below[k+1] - s.Below[k]) * v
	}
	return s.Shift + s.Scale*sum/s.Total()
}

// highestBefore returns the highest marker of positive weight in Values[:k], or NaN.
func (s *Sample) highestBefore(k int) float64 {
	if s.Below[k] == 0 {
		return math.NaN()
	}
	first, _ := slices.BinarySearch(s.Below, s.Below[k])
	return s.Marker(first - 1)
}

// lowestFrom returns the lowest marker of positive weight in Values[k:], or NaN.
func (s *Sample) lowestFrom(k int) float64 {
	if s.Below[k] == s.Total() {
		return math.NaN()
	}
	return s.Marker(sort.Search(len(s.Values), func(i int) bool { return s.Below[i+1] > s.Below[k] }))
}

// midpoint returns a threshold that calls negative negative and positive positive.
// Either is NaN if there is no such subject. The result is NaN if no threshold does it:
// none lies above an infinite marker.
func midpoint(negative, positive float64) float64 {
	switch {
	case math.IsNaN(negative):
		return math.Inf(-1)
	case math.IsInf(negative, 1):
		return math.NaN()
	case math.IsNaN(positive):
		return math.Inf(1)
	}
	if middle := negative/2 + positive/2; middle > negative {
		return middle
	}
	return positive
}

// Reweight makes dst the sample of unit-weight subjects s, in which the i-th lowest subject has
// weight w[i]: counts give a bootstrap resample, with no sorting. dst shares the values of s.
func Reweight[W int32 | float64](dst, s *Sample, w []W) {
	ReweightInPieces(dst, s, func(_ int, take func([]W)) { take(w) })
}

// ReweightInPieces is Reweight for weights that come piece by piece, from a function that is told their number.
func ReweightInPieces[W int32 | float64](dst, s *Sample, pieces func(n int, take func([]W))) {
	n := int(s.Total())
	below := num.Resize(dst.Below, n+1)
	below[0] = 0
	var total W
	done, k := 0, 0
	pieces(n, func(w []W) {
		sum, running := total, below[done+1:][:len(w)]
		for i, weight := range w {
			sum += weight
			running[i] = float64(sum)
		}
		total, done = sum, done+len(w)
		if len(s.Values) < n { // Ties close up while the piece is in the cache.
			k += closeUp(below, k, s.Below[k:], done)
		}
	})
	*dst = *s
	dst.Below, dst.sorter = below[:len(s.Below)], nil
}

// closeUp moves below[subjects[i]] to below[from+i], as far as subjects[i] is at most done, and counts the moves.
func closeUp(below []float64, from int, subjects []float64, done int) int {
	for i, at := range subjects {
		if int(at) > done {
			return i
		}
		below[from+i] = below[int(at)]
	}
	return len(subjects)
}

// Ranked is a sample that remembers where each row went, so that it can be reweighted by row:
// for sampling weights, clusters, and markers that are resampled together.
type Ranked struct {
	Sample
	// Index[i] is the position of row i in Values.
	Index   []int32
	weights []float64
}

// Rank returns the sample of values, which it leaves alone. Nil weights are all 1.
func Rank(values, weights []float64) *Ranked {
	r := &Ranked{Sample: Sample{Scale: 1, fixed: true}, Index: make([]int32, len(values)), weights: weights}
	r.Values = make([]float64, 0, len(values))
	for _, row := range num.Order(values) {
		if n := len(r.Values); n == 0 || values[row] != r.Values[n-1] {
			r.Values = append(r.Values, values[row])
		}
		r.Index[row] = int32(len(r.Values) - 1)
	}
	r.Resample(&r.Sample, nil)
	return r
}

// Resample makes dst the sample in which row i occurs counts[i] times, or once if counts is nil.
func (r *Ranked) Resample(dst *Sample, counts []int32) {
	below := num.Resize(dst.Below, len(r.Values)+1)
	clear(below)
	for row, k := range r.Index {
		w := 1.0
		if counts != nil {
			w = float64(counts[row])
		}
		if r.weights != nil {
			w *= r.weights[row]
		}
		below[k+1] += w
	}
	var sum float64
	for k, w := range below {
		sum += w
		below[k] = sum
	}
	*dst = r.Sample
	dst.Below = below
}
