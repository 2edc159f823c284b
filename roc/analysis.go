package roc

import (
	"context"

	"github.com/go-gota/gota/dataframe"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/catalog"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Direction says which marker values point to disease.
type Direction string

// The directions. Higher is the default, and is never changed unasked.
const (
	Higher Direction = "higher"
	Lower  Direction = "lower"
	// Both is for markers that are abnormal at both ends: the generalized curve.
	Both Direction = "both"
	// Auto picks Higher or Lower from the data, once, and reports its choice with the Wilcoxon p-value.
	Auto Direction = "auto"
)

// Target says which curve is estimated.
type Target string

// The targets.
const (
	// Pooled ignores covariates.
	Pooled Target = "pooled"
	// Conditional is the covariate-specific curve: one for each covariate value.
	Conditional Target = "conditional"
	// Adjusted is the covariate-adjusted curve: the conditional curves' mean over the cases' covariates.
	Adjusted Target = "adjusted"
)

// An Analysis says what to analyse; a method such as [Analysis.BNP] then fits it.
// Each step returns a changed copy, and the first error travels down the chain.
type Analysis sealed.Box[study.Spec]

// Fit starts an analysis of a frame, or of a gota DataFrame.
func Fit[D frame.Frame | dataframe.DataFrame](data D) Analysis {
	return analysisOf(study.NewSpec(frameOf(data)))
}

// Err returns the first error in the chain so far, or nil.
func (a Analysis) Err() error { return a.spec().Err() }

// String says what remains to be done, or gives the error.
func (a Analysis) String() string {
	return tidy.Unfitted(a.Err(), "an analysis", ".Empirical() or .BNP()")
}

// Marker names the column of test results.
func (a Analysis) Marker(column string) Analysis { return a.Markers(column) }

// Markers names several columns of test results on the same subjects, to compare or rank.
func (a Analysis) Markers(columns ...string) Analysis {
	return analysisOf(a.spec().WithMarkers(columns...))
}

// Status names the disease column and the value in it that marks a case, such as 1, true or "cancer".
// The value may be left out for a column of 0 and 1 or of true and false. Status itself may be left out
// if just one column outside the marker and the formula is of that kind. The result says what was taken.
func (a Analysis) Status(column string, caseValue ...any) Analysis {
	return analysisOf(a.spec().WithStatus(column, caseValue...))
}

// CaseIf defines the status by a condition, such as "grade >= 2" or "biopsy in (DCIS, invasive)", in the language
// of [frame.Frame.Eval]. Rows that meet it are cases, those that do not are controls, and those for which it
// is missing are dropped.
func (a Analysis) CaseIf(condition string) Analysis {
	return analysisOf(a.spec().WithCaseIf(condition))
}

// DirectionOf gives one marker a direction of its own, in place of that of [Analysis.Direction]:
// [Higher], [Lower] or [Auto].
func (a Analysis) DirectionOf(marker string, d Direction) Analysis {
	return analysisOf(a.spec().WithDirectionOf(marker, tidy.Direction(d)))
}

// Direction says which marker values point to disease. The default is [Higher].
func (a Analysis) Direction(d Direction) Analysis {
	return analysisOf(a.spec().WithDirection(tidy.Direction(d)))
}

// Level sets the probability of every interval. The default is 0.95.
func (a Analysis) Level(level float64) Analysis { return analysisOf(a.spec().WithLevel(level)) }

// Seed sets the seed of every random stream. The default is 1.
func (a Analysis) Seed(seed uint64) Analysis {
	s := a.spec()
	s.Seed = seed
	return analysisOf(s)
}

// Threads limits the processors used; 0, the default, uses all. It never changes a result.
func (a Analysis) Threads(n int) Analysis { return analysisOf(a.spec().WithThreads(n)) }

// Context makes the fit, and every later question to it, stop when ctx is done.
func (a Analysis) Context(ctx context.Context) Analysis {
	s := a.spec()
	s.Run.Ctx = ctx
	return analysisOf(s)
}

// Weights names a column of sampling weights. Only their ratios matter, and rows of weight 0 are dropped.
// A method that cannot honour weights refuses them.
func (a Analysis) Weights(column string) Analysis { return analysisOf(a.spec().WithWeights(column)) }

// Cluster names a column whose equal values mark the rows of one subject.
// A method that cannot honour clusters refuses them.
func (a Analysis) Cluster(column string) Analysis { return analysisOf(a.spec().WithCluster(column)) }

// Counts names a column that says how many subjects each row stands for. Every method gives what it would
// for a row a subject. Counts of many millions are never spelt out, and a list of subjects then has each row once.
// Only the [PSN] band, [Result.PredictiveChecks] and permutations of over eight markers refuse so many.
func (a Analysis) Counts(column string) Analysis { return analysisOf(a.spec().WithCounts(column)) }

// By names a column that splits the rows into independent subgroups, to compare or list.
func (a Analysis) By(column string) Analysis { return analysisOf(a.spec().WithBy(column)) }

// Ordinal declares the marker ordinal, with its categories lowest first.
// They may be left out if the marker holds numbers; an ordered factor needs no declaration.
func (a Analysis) Ordinal(categories ...string) Analysis {
	return analysisOf(a.spec().WithOrdinal(categories...))
}

// Cond asks for the covariate-specific curve, with the marker in each group modelled
// by a formula such as "gender + f(age, K=3)".
func (a Analysis) Cond(formula string) Analysis {
	return analysisOf(a.spec().WithFormula(tidy.Conditional, formula))
}

// CondCases gives the cases a formula of their own, in place of that of [Analysis.Cond].
func (a Analysis) CondCases(formula string) Analysis {
	return analysisOf(a.spec().WithCondCases(formula))
}

// Adjust asks for the covariate-adjusted curve, with the controls' marker modelled by the formula.
func (a Analysis) Adjust(formula string) Analysis {
	return analysisOf(a.spec().WithFormula(tidy.Adjusted, formula))
}

// Method fits the curve by the method of a name, as the command's --method does: "empirical", "bnp" and so on.
func (a Analysis) Method(name string, opts ...Option) Result {
	return resultOf(catalog.Fit(a.spec(), name, openOptions(opts)...))
}
