// Package compare tests whether two or more empirical ROC curves, or their areas, are equal.
// Higher marker values mean disease.
package compare

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// Test selects a statistic.
type Test int

// DeLong and Bootstrap refer differences in area to their covariance, and honour weights and clusters.
// The others resample under the hypothesis of equal curves, from independent, equally weighted rows.
const (
	DeLong Test = iota
	Bootstrap
	Permutation // of the areas' mean absolute deviation
	Venkatraman
	KS
	L1
	L2
	CvM
	Own
)

// IsDistance reports whether the test measures each curve's distance from the mean curve.
func (t Test) IsDistance() bool { return t >= KS }

// Alternative says how the first of two curves departs from the second.
type Alternative int

// The alternatives.
const (
	TwoSided Alternative = iota
	Greater
	Less
)

func (a Alternative) sign() float64 {
	if a == Less {
		return -1
	}
	return 1
}

// part turns the sums of some gaps and of their absolute values into the sum that speaks for a.
func (a Alternative) part(signed, absolute float64) float64 {
	if a == TwoSided {
		return absolute
	}
	return (absolute + a.sign()*signed) / 2
}

// Curve holds the marker in the controls (0) and the cases (1), without NaN.
type Curve struct {
	Name   string
	Values [2][]float64
	// Design gives the rows' weights and clusters. All curves number their clusters alike.
	Design sampling.Design
}

func (c Curve) sizes() [2]int { return c.Design.Subjects() }

// counts returns the numbers of subjects in the rows, or nil if each is one.
func (c Curve) counts() [2][]float64 { return [2][]float64{c.Design.Tallies(0), c.Design.Tallies(1)} }

func (d Data) tallied() bool { return d.Curves[0].Design.Tallied }

// Step returns the curve itself.
func (c Curve) Step() *curve.Step {
	r := c.rank()
	return curve.NewStep(&r[0].Sample, &r[1].Sample)
}

func (c Curve) rank() [2]*curve.Ranked {
	return [2]*curve.Ranked{curve.Rank(c.Values[0], c.Design.Weights[0]), curve.Rank(c.Values[1], c.Design.Weights[1])}
}

// Subset returns the curve of some of the controls and the cases. Clusters keep their numbers.
func (c Curve) Subset(name string, members [2][]int) Curve {
	c.Name = name
	for status, rows := range members {
		weights := pick(c.Design.Weights[status], rows)
		if len(weights) > 0 && !c.Design.Tallied { // A subgroup's weights may all be tiny beside another's.
			floats.Scale(1/max(slices.Max(weights), 0x1p-1000), weights)
		}
		c.Values[status], c.Design.Rows[status] = pick(c.Values[status], rows), len(rows)
		c.Design.Weights[status], c.Design.Cluster[status] = weights, pick(c.Design.Cluster[status], rows)
		c.Design.Counts[status] = pick(c.Design.Counts[status], rows)
	}
	return c
}

// pick returns some elements of x, or nil if x is nil.
func pick[T any](x []T, rows []int) []T {
	if x == nil {
		return nil
	}
	picked := make([]T, len(rows))
	for i, row := range rows {
		picked[i] = x[row]
	}
	return picked
}

// Data are two or more curves, each with two or more independent controls and cases.
type Data struct {
	Curves []Curve
	// Paired curves come from the same rows, in the same order and with the same design.
	Paired bool
}

// Options describe a test.
type Options struct {
	Test Test
	// Term defines the test Own.
	Term Term
	// Smooth takes a distance's null distribution from the smoothed bootstrap, which needs
	// finite markers, and not from permutations.
	Smooth bool
	// Area replaces the AUC in the test Bootstrap.
	Area func(curve.Curve) float64
	// Span, if set, is the range of Area, and makes its limits and its test allow for the few subjects within it.
	Span *Span
	// Alternative must be TwoSided for more than two curves and for the test Own.
	Alternative Alternative
	Level       float64
	Draws       int
	Seed        uint64
	Run         work.Run
}

// Estimate is a value with its standard error and two-sided limits.
type Estimate struct{ Value, SE, Lower, Upper float64 }

// Outcome is a test's verdict. DF is 0 unless the statistic is t or χ²; P is NaN without draws.
type Outcome struct{ Statistic, DF, P float64 }

// Pair compares two of the curves.
type Pair struct {
	First, Second int
	// Difference is the first area minus the second.
	Difference Estimate
	Outcome
	// Holm is P adjusted for all the pairs.
	Holm float64
	// Score is set where the limits of Difference are its.
	Score Score
}

// Result is a comparison. Areas and differences have DeLong's standard errors unless the test is Bootstrap.
type Result struct {
	Outcome
	Areas []Estimate
	Pairs []Pair
	// Skipped counts the bootstrap resamples that left a group without controls or without cases.
	Skipped int
}

// ErrNoVariance reports areas that differ although their difference has no estimated variance.
var ErrNoVariance = errors.New("the areas differ, but their difference has an estimated variance of 0")

// Compare tests all the curves together, and each pair of them.
func Compare(d Data, o Options) (Result, error) {
	a, err := estimateAreas(d, o)
	if err != nil {
		return Result{}, err
	}
	r := Result{Areas: a.each, Skipped: a.skipped}
	for i := range d.Curves {
		for j := i + 1; j < len(d.Curves); j++ {
			pair, err := comparePair(d, o, a, i, j)
			if err != nil {
				return Result{}, fmt.Errorf("%s against %s: %w", d.Curves[i].Name, d.Curves[j].Name, err)
			}
			r.Pairs = append(r.Pairs, pair)
		}
	}
	holm(r.Pairs)
	switch {
	case len(d.Curves) == 2:
		r.Outcome = r.Pairs[0].Outcome
	case o.Span != nil:
		r.Outcome, err = a.wald()
		r.P = hotelling(r.Outcome, o.Span.degrees(d.Curves...))
	case o.Test <= Bootstrap:
		r.Outcome, err = a.wald()
	default:
		r.Outcome, err = resample(d, o)
	}
	return r, err
}

func comparePair(d Data, o Options, a areas, i, j int) (Pair, error) {
	pair := Pair{First: i, Second: j}
	var df float64
	if o.Test != Bootstrap {
		df = a.degrees(i, j)
	} else if o.Span != nil {
		df = o.Span.degrees(d.Curves[i], d.Curves[j])
	}
	pair.Difference = a.difference(i, j, df, o)
	var err error
	if o.Test <= Bootstrap {
		pair.Outcome, err = ratioTest(pair.Difference, df, o.Alternative)
		return pair, err
	}
	o.Seed = rng.Derive(o.Seed, uint64(i), uint64(j))
	pair.Outcome, err = resample(Data{[]Curve{d.Curves[i], d.Curves[j]}, d.Paired}, o)
	return pair, err
}

// holm adjusts the p-values by Holm's (1979) step-down rule.
func holm(pairs []Pair) {
	order := make([]*Pair, len(pairs))
	for i := range pairs {
		order[i] = &pairs[i]
	}
	slices.SortFunc(order, func(a, b *Pair) int { return cmp.Compare(a.P, b.P) })
	var highest float64
	for rank, p := range order {
		highest = max(highest, float64(len(order)-rank)*p.P)
		p.Holm = min(highest, 1)
	}
}
