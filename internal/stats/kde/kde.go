// Package kde estimates a marker's distribution by a sum of Gaussian kernels (Zou, Hall and Shapiro 1997).
// Time and memory are linear in the rows, and no distance is binned.
package kde

import (
	"errors"
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/gauss"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/mixture"
)

// A Rule says how the bandwidth is found.
type Rule int

const (
	// Silverman is 0.9·min(sd, IQR/1.34)·n^(−1/5), or the same with sd alone if the IQR is 0.
	Silverman Rule = iota
	// CrossValidation minimises the unbiased cross-validation score of the density.
	CrossValidation
	// Fixed takes the bandwidth that it is given.
	Fixed
)

// An estimator holds one sample of counts. It serves one goroutine.
type estimator struct {
	x, count, upTo []float64 // the distinct values, how often each occurs, and the running count
	grid           gauss.Grid
	field          []float64
}

func (e *estimator) set(s *curve.Sample) {
	e.x, e.count, e.upTo = e.x[:0], e.count[:0], e.upTo[:0]
	for k, v := range s.Values {
		if count := s.Below[k+1] - s.Below[k]; count > 0 {
			e.x, e.count, e.upTo = append(e.x, v), append(e.count, count), append(e.upTo, s.Below[k+1])
		}
	}
}

func (e *estimator) size() float64 { return e.upTo[len(e.upTo)-1] }

// quantile is of type 7, with each value repeated by its count.
func (e *estimator) quantile(p float64) float64 {
	rank, fraction := math.Modf(p * (e.size() - 1))
	low, high := e.x[sort.SearchFloat64s(e.upTo, rank+1)], e.x[sort.SearchFloat64s(e.upTo, rank+2)]
	return low + fraction*(high-low)
}

// sd works in units of the range, so that squares neither overflow nor underflow.
func (e *estimator) sd() float64 {
	span, mean := e.x[len(e.x)-1]-e.x[0], floats.Dot(e.x, e.count)/e.size()
	var squares float64
	for i, v := range e.x {
		d := (v - mean) / span
		squares += e.count[i] * d * d
	}
	return span * math.Sqrt(squares/(e.size()-1))
}

// The range that cross-validation searches, as multiples of sd·n^(−1/5). The upper end is
// Terrell's (1990) oversmoothed bandwidth.
const narrowest, widest = 0.1144, 1.144

func (e *estimator) bandwidth(rule Rule) (float64, error) {
	if len(e.x) < 2 {
		return 0, errors.New("the marker is constant, so it has no bandwidth")
	}
	sd, shrink := e.sd(), math.Pow(e.size(), -0.2)
	if !(sd*shrink > 1e-300 && sd < 1e300) {
		return 0, errors.New("the marker's spread is too large or too small to compute with; rescale it")
	}
	if rule == CrossValidation {
		return e.crossValidate(sd * shrink), nil
	}
	if iqr := e.quantile(0.75) - e.quantile(0.25); iqr > 0 {
		sd = min(sd, iqr/1.34)
	}
	return 0.9 * sd * shrink, nil
}

func (e *estimator) crossValidate(unit float64) float64 {
	score := func(logH float64) float64 { return unit * e.score(unit*math.Exp(logH)) }
	grid := num.Linspace(math.Log(narrowest), math.Log(widest), 13)
	values := make([]float64, len(grid))
	for i, logH := range grid {
		values[i] = score(logH)
	}
	return unit * math.Exp(num.Lowest(score, grid, values, func(float64) float64 { return 1e-5 }))
}

// score is [1/2 + (1/n)·Σ(exp(−d²/4) − √8·exp(−d²/2))]/(n·h·√π), over pairs at distances d·h.
func (e *estimator) score(h float64) float64 {
	n := e.size()
	return (0.5 + (e.pairSum(math.Sqrt2*h)-math.Sqrt(8)*e.pairSum(h))/n) / (n * h * math.SqrtPi)
}

// pairSum adds the kernel of bandwidth h over the pairs of subjects.
func (e *estimator) pairSum(h float64) float64 {
	e.spread(h)
	return (floats.Dot(e.field, e.field) - e.size()) / 2
}

func (e *estimator) spread(h float64) {
	e.grid.Set(e.x, h)
	e.field = e.grid.Spread(e.field, e.count)
}

// negligible is the weight below which a grid point is left out of a mixture.
const negligible = 1e-18

// mix sets m to the kernel estimate: normals of sd h/√2 on the grid, whose distribution function is
// within 1e-12 of the estimate's, or normals of sd h on the values themselves if those are fewer.
func (e *estimator) mix(m *mixture.Mixture, h float64) {
	m.Weight, m.Mean, m.SD = m.Weight[:0], m.Mean[:0], m.SD[:0]
	e.spread(h)
	total, next := floats.Sum(e.field), 0
	for i, start := range e.grid.Starts {
		for g := max(next, start); g < start+gauss.Width; g++ {
			if weight := e.field[g] / total; weight > negligible {
				m.Weight, m.Mean = append(m.Weight, weight), append(m.Mean, e.grid.Point(i, g-start))
				m.SD = append(m.SD, h/math.Sqrt2)
			}
		}
		next = start + gauss.Width
	}
	if len(e.x) <= len(m.Weight) {
		m.Weight, m.Mean, m.SD = m.Weight[:len(e.x)], m.Mean[:len(e.x)], m.SD[:len(e.x)]
		for i, v := range e.x {
			m.Weight[i], m.Mean[i], m.SD[i] = e.count[i]/e.size(), v, h
		}
	}
}
