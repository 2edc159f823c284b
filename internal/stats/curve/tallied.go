package curve

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// The functions here take values that each stand for a whole number of subjects. Nil counts are all 1.

// Tally returns the sample of the subjects.
func Tally(values, counts []float64) *Sample {
	if counts == nil {
		return NewSample(values)
	}
	return &Rank(values, counts).Sample
}

// SetTallied is [Sample.Set] for the subjects.
func (s *Sample) SetTallied(values, counts []float64, slack float64) {
	s.Set(values, slack)
	if counts == nil {
		return
	}
	clear(s.Below)
	for i, v := range values {
		s.Below[sort.Search(len(s.Values), func(k int) bool { return s.Values[k] > v })] += counts[i]
	}
	floats.CumSum(s.Below, s.Below)
}

// CountAt returns the number of subjects in one row.
func CountAt(counts []float64, row int) float64 {
	if counts == nil {
		return 1
	}
	return counts[row]
}

// Subjects returns their number.
func Subjects(values, counts []float64) float64 {
	if counts == nil {
		return float64(len(values))
	}
	return floats.Sum(counts)
}

// TalliedSum returns the sum of their values.
func TalliedSum(values, counts []float64) float64 {
	if counts == nil {
		return floats.Sum(values)
	}
	return floats.Dot(values, counts)
}

// TalliedMeanSD returns their mean and standard deviation.
func TalliedMeanSD(values, counts []float64) (mean, sd float64) {
	mean, unit := num.MeanSD(values)
	if counts == nil || unit == 0 {
		return mean, unit
	}
	n, shift, squares := floats.Sum(counts), 0.0, 0.0
	for i, v := range values {
		shift += counts[i] / n * (v - mean)
	}
	for i, v := range values {
		z := (v - mean - shift) / unit
		squares += counts[i] * z * z
	}
	return mean + shift, unit * math.Sqrt(squares/(n-1))
}

// TalliedQuantile returns their quantile of type 7. It may reorder values that have no counts.
func TalliedQuantile(values, counts []float64, p float64) float64 {
	if counts == nil {
		return num.SelectQuantile(values, p)
	}
	s := Tally(values, counts)
	rank, fraction := math.Modf(p * (s.Total() - 1))
	return s.AtRank(rank) + fraction*(s.AtRank(rank+1)-s.AtRank(rank))
}

// AtRank returns the value of the subject who has so many before it, or the last.
func (s *Sample) AtRank(before float64) float64 {
	return s.Values[sort.SearchFloat64s(s.Below, min(before+1, s.Total()))-1]
}
