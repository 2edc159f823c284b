// Package strata adjusts an empirical ROC curve for a factor, with no model: each case is placed among
// the controls of its own stratum (Janes and Pepe 2009). The curve is the mean of the strata's curves,
// each weighted by its share of the cases. Strata may be as small as a matched pair.
package strata

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/interval"
)

// A Stratum holds the results of its controls (0) and its cases (1). It has at least one control.
type Stratum struct {
	Y [2][]float64
	// Counts holds the number of subjects with each result, unless each is one.
	Counts [2][]float64
}

// Size returns the number of a group's subjects.
func (s Stratum) Size(group int) float64 { return curve.Subjects(s.Y[group], s.Counts[group]) }

func (s Stratum) sample(group int) *curve.Sample { return curve.Tally(s.Y[group], s.Counts[group]) }

// A Study is a list of strata, with at least one case among them.
type Study []Stratum

// cases counts the cases of all strata.
func (s Study) cases() (n float64) {
	for _, stratum := range s {
		n += stratum.Size(1)
	}
	return n
}

// Coarseness is the mean over cases of 1/(the controls in their stratum): the step in which a case's FPF moves.
func (s Study) Coarseness() float64 {
	sum := 0.0
	for _, stratum := range s {
		sum += stratum.Size(1) / stratum.Size(0)
	}
	return sum / s.cases()
}

// IsCoarse reports whether those steps bias the curve by more than its limits allow for. Averaging more strata
// narrows the limits, and leaves the bias.
func (s Study) IsCoarse() bool { return s.Coarseness()*math.Sqrt(s.controls()) > 0.7 }

// controls returns the effective number of controls: that of one sample whose FPF is as precise as the mean FPF.
func (s Study) controls() float64 {
	n, sum := s.cases(), 0.0
	for _, stratum := range s {
		share := stratum.Size(1) / n
		sum += share * share / stratum.Size(0)
	}
	return 1 / sum
}

// Sizes returns the numbers of controls and cases of an unstratified study that would tell as much about an area near 1.
// A case with m controls varies 1 + 1/m times as much as one with many.
func (s Study) Sizes() [2]float64 {
	loss := 1 + s.Coarseness()
	return [2]float64{s.controls() / loss, s.cases() / loss}
}

// An Area is an adjusted AUC, with the parts of its error.
type Area struct {
	Value float64
	// errors are scaled so that the sum of their squares is the variance.
	errors []float64
}

// Area returns the mean over cases of the share of their stratum's controls that lie below them, ties counting one half.
//
// Its variance is that of those shares over the number of cases, plus the covariances of cases that share controls.
// For n cases and m controls these add up to n(n − 1)/m times the variance of the controls' placements. So matched
// sets with one case count as independent units, and one large stratum has nearly DeLong's variance.
func (s Study) Area() Area {
	total := s.cases()
	var a Area
	placed := make([][2][]float64, len(s))
	for k, stratum := range s {
		if stratum.Size(1) > 0 {
			for group, y := range stratum.Y {
				placed[k][group] = lists.Map(y, stratum.sample(1-group).Placement)
			}
			a.Value += curve.TalliedSum(placed[k][1], stratum.Counts[1])
		}
	}
	a.Value = 1 - a.Value/total
	for k, p := range placed {
		m, n, counts := s[k].Size(0), s[k].Size(1), s[k].Counts
		if n == 0 {
			continue
		}
		floats.AddConst(a.Value-1, p[1])
		if m == 1 { // One control has no variance to estimate: the stratum counts as a whole.
			p[1], counts[1] = []float64{curve.TalliedSum(p[1], counts[1])}, nil
		}
		a.add(p[1], counts[1], total*(total-1))
		if m > 1 && n > 1 {
			floats.AddConst(-curve.TalliedSum(p[0], counts[0])/m, p[0])
			a.add(p[0], counts[0], total*total*m*(m-1)/(n*(n-1)))
		}
	}
	return a
}

// add appends deviations whose squares, over the divisor, add to the variance.
func (a *Area) add(deviations, counts []float64, divisor float64) {
	for i, d := range deviations {
		a.errors = append(a.errors, d/math.Sqrt(divisor/curve.CountAt(counts, i)))
	}
}

// Covariance returns that with the area of another marker on the same subjects; with itself, the variance.
func (a Area) Covariance(other Area) float64 { return floats.Dot(a.errors, other.errors) }

// Interval returns the area as one whose limits can be asked for.
func (s Study) Interval() interval.Area {
	a, sizes := s.Area(), s.Sizes()
	area := interval.Area{Estimate: a.Value, Variance: a.Covariance(a), Controls: sizes[0], Cases: sizes[1]}
	if s.Coarseness() >= 0.25 {
		area.Matched = s.cases()
	}
	return area
}
