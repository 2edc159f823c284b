package analysis

import (
	"math"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Side is an alternative hypothesis about the first of two curves against the second.
type Side string

// The alternatives.
const (
	TwoSided Side = "two-sided"
	// Greater says that the first area is the larger; in a test of curves, that the first is higher somewhere.
	Greater Side = "greater"
	// Less is the reverse of Greater.
	Less Side = "less"
)

// AlternativeKey makes a comparison of two curves one-sided.
var AlternativeKey = WordKey("Alternative", "alternative", "the `SIDE`, of the first curve against the second",
	"alternative", TwoSided, Greater, Less).Default(TwoSided)

// A Comparison is a test that two or more curves, or their areas, are equal.
// It is immutable. A failed comparison prints as its error.
type Comparison struct {
	Table tidy.Table
	// OnGrid, if set, returns the comparison at other covariate values.
	OnGrid func(grid frame.Frame) Comparison
}

// FailedComparison returns the comparison that stands for an error.
func FailedComparison(err error) Comparison { return Comparison{Table: tidy.FailedTable(err)} }

// Err returns the reason why there is no comparison, or nil.
func (c Comparison) Err() error { return c.Tidy().Err() }

// Summary returns the sample sizes, the areas, their differences and the test.
func (c Comparison) Summary() tidy.Table {
	return c.Tidy().Without("roc", "mean_roc")
}

// Tidy returns the rows of [Comparison.Summary], and the curves on FPF 0, 0.01, ..., 1.
func (c Comparison) Tidy() tidy.Table { return c.Table.Made() }

// PValue returns the p-value of the test of all the curves, or NaN if there is none.
// Several covariate values, each with a test of its own, have none.
func (c Comparison) PValue() float64 {
	tests := c.Table.Filter(func(r tidy.Row) bool { return r.Quantity == "p_value" && r.Term == "" })
	if len(tests.Rows) > 1 && len(tests.First().At) > 0 {
		return math.NaN()
	}
	return tests.First().Estimate
}

// At returns a comparison that has covariates at the values in the rows of grid.
func (c Comparison) At(grid frame.Frame) Comparison {
	switch {
	case c.Err() != nil:
		return c
	case c.OnGrid == nil:
		return FailedComparison(fault.Usagef("the comparison has no covariates to ask it at: " +
			"{At goes with Cond|--at goes with --cond}"))
	}
	return c.OnGrid(grid)
}
