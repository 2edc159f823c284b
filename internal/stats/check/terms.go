package check

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
)

// A Covariate is a column of a group's formula.
type Covariate struct {
	Name string
	// Values are numbers, or for a Factor any codes.
	Values []float64
	Factor bool
	// Levels names the codes of a Factor.
	Levels []string
	// Absent marks one that only the other group's formula has.
	Absent bool
}

// A Lack is a kind of term that a formula may lack.
type Lack int

// The kinds of missing term.
const (
	Interaction Lack = iota // of two covariates
	Bend                    // in a number
	Code                    // a number with few values, which do not act in a line
	Effect                  // of an absent covariate
)

// A Term is one that the formula lacks.
type Term struct {
	Lack  Lack
	Names []string
	Group int
	// P is the p-value of adding it, and Shift how far that moves the group's results, in residual
	// standard deviations, for the hundredth of the subjects whom it moves most.
	P, Shift float64
}

const (
	mostCodes = 12 // distinct values of a number that may be a code
	mostPairs = 12 // covariates whose interactions are tried
	widest    = 40 // columns of a candidate
)

// A candidate is a term that might be added.
type candidate struct {
	Term
	columns [][]float64
}

// missingTerms regresses a group's residuals, which are orthogonal to its design, on each candidate term.
func missingTerms(group int, residuals []float64, design *linalg.Span, covariates []Covariate) (terms []Term) {
	for c := range candidates(covariates) {
		fitted, p, ok := regress(residuals, design, c.columns)
		if !ok {
			continue
		}
		left := floats.Dot(residuals, residuals) - floats.Dot(fitted, fitted)
		for i, v := range fitted {
			fitted[i] = math.Abs(v)
		}
		c.Group, c.P = group, p
		c.Shift = num.SelectQuantile(fitted, 0.99) / math.Sqrt(left/float64(len(residuals)))
		terms = append(terms, c.Term)
	}
	return terms
}

// regress returns the part of y, which is orthogonal to base, that the columns explain, and the p-value of
// the F test. It reports false if they add nothing to base, or leave too few subjects to judge by.
func regress(y []float64, base *linalg.Span, columns [][]float64) (fitted []float64, p float64, ok bool) {
	wider := base.Clone()
	for _, column := range columns {
		wider.Add(column)
	}
	added, free := wider.Rank()-base.Rank(), len(y)-wider.Rank()
	left := slices.Clone(y)
	wider.Remove(left)
	unexplained := floats.Dot(left, left) / floats.Dot(y, y)
	if added == 0 || free < 10 || !(unexplained > 0) {
		return nil, 1, false
	}
	floats.SubTo(left, y, left)
	return left, mathext.RegIncBeta(float64(free)/2, float64(added)/2, min(unexplained, 1)), true
}

// candidates yields the terms to try, building each only when it is due.
func candidates(covariates []Covariate) iter.Seq[candidate] {
	return func(yield func(candidate) bool) {
		var present []Covariate
		for _, c := range covariates {
			for _, own := range c.ownCandidates() {
				if !yield(own) {
					return
				}
			}
			if c.Absent {
				continue
			}
			for _, other := range present[:min(len(present), mostPairs)] {
				if !yield(interaction(other, c)) {
					return
				}
			}
			present = append(present, c)
		}
	}
}

// ownCandidates lists the ways in which a covariate may act beyond what the formula has.
func (c Covariate) ownCandidates() []candidate {
	names := []string{c.Name}
	switch {
	case c.Absent && len(c.levels()) > 1:
		return []candidate{{Term{Lack: Effect, Names: names}, c.columns()}}
	case c.Absent || c.Factor:
		return nil
	case len(c.levels()) <= mostCodes:
		return []candidate{{Term{Lack: Code, Names: names}, c.indicators()}}
	}
	bend := Term{Lack: Bend, Names: names}
	return []candidate{{bend, c.parabola()}, {bend, c.spline()}}
}

func interaction(a, b Covariate) candidate {
	c := candidate{Term: Term{Lack: Interaction, Names: []string{a.Name, b.Name}}}
	first, second := a.columns(), b.columns()
	if len(first)*len(second) > widest {
		return c
	}
	for _, x := range first {
		for _, y := range second {
			c.columns = append(c.columns, floats.MulTo(make([]float64, len(x)), x, y))
		}
	}
	return c
}

func (c Covariate) levels() []float64 { return slices.Compact(num.Sorted(c.Values)) }

// columns returns the covariate's own term.
func (c Covariate) columns() [][]float64 {
	if c.Factor {
		return c.indicators()
	}
	return [][]float64{c.standardised()}
}

func (c Covariate) standardised() []float64 {
	mean, sd := num.MeanSD(c.Values)
	return lists.Map(c.Values, func(v float64) float64 { return (v - mean) / sd })
}

func (c Covariate) indicators() (columns [][]float64) {
	for _, level := range c.levels()[1:] {
		columns = append(columns, lists.Map(c.Values, func(v float64) float64 { return float64(num.Indicator(v == level)) }))
	}
	return columns
}

func (c Covariate) parabola() [][]float64 {
	x := c.standardised()
	return [][]float64{x, lists.Map(x, func(v float64) float64 { return v * v })}
}

// spline is a cubic with knots at the quartiles.
func (c Covariate) spline() [][]float64 {
	columns := c.parabola()
	x := columns[0]
	sorted := num.Sorted(x)
	for _, q := range []float64{0, 0.25, 0.5, 0.75} {
		knot := num.Quantile(sorted, q)
		columns = append(columns, lists.Map(x, func(v float64) float64 {
			beyond := max(v-knot, 0)
			return beyond * beyond * beyond
		}))
	}
	return columns
}
