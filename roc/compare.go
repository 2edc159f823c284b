package roc

import (
	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/catalog"
	"github.com/rocbook/rocbook/internal/family/compare"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Compare tests the curves of several [Analysis.Markers] on the same subjects, or of one marker in the
// groups of [Analysis.By]. Markers are compared on the rows that have them all. Every pair of curves gets
// its difference in area, first minus second, and if there are several pairs a p-value with Holm's adjustment.
// [DeLong] and [Bootstrap] honour Weights and Cluster; the other tests refuse them.
//
// With [Analysis.Adjust] or [Analysis.Cond], markers are compared among like subjects. [DeLong] then stratifies
// by factors, and takes no Weights or Cluster. [Bootstrap] regresses each marker on the covariates.
//
// Options: [Alternative], [Draws], [Resample], [PartialArea], [Distance].
func (a Analysis) Compare(test Procedure, opts ...Option) Comparison {
	return sealed.As[Comparison](catalog.Compare(a.spec(), string(test), openOptions(opts)...))
}

// Tests of whole curves, for [Analysis.Compare]. [DeLong], [Bootstrap] and [Permutation] test their areas.
const (
	// Venkatraman compares the errors at matching cut-offs (Venkatraman and Begg 1996; Venkatraman 2000).
	Venkatraman Procedure = "venkatraman"
	// KS sums the curves' greatest distances from their mean curve.
	KS Procedure = "ks"
	// L1 sums the areas between the curves and their mean curve.
	L1 Procedure = "l1"
	// L2 sums the curves' mean squared distances from their mean curve.
	L2 Procedure = "l2"
	// CvM is L2 weighted by the rise of the mean curve: the Cramér-von Mises criterion.
	CvM Procedure = "cvm"
	// CustomDistance sums the function that the option [Distance] gives.
	CustomDistance Procedure = "custom"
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

// Alternative makes a comparison of two curves one-sided. Intervals stay two-sided.
func Alternative(side Side) Option {
	return optionOf(analysis.AlternativeKey.With(analysis.Side(side)))
}

// Resample says how a distance gets its p-value: by [Bootstrap], the default for paired measurements,
// or by [Permutation], the default otherwise.
func Resample(p Procedure) Option { return optionOf(compare.ResampleKey.With(tidy.Procedure(p))) }

// PartialArea makes the [Bootstrap] test compare partial areas, as [Result.PartialAUC] defines them.
func PartialArea(over Range, scale AreaScale) Option {
	return optionOf(compare.PartialKey.With(compare.PartialArea{Over: sealed.Open(over), Scale: tidy.AreaScale(scale)}))
}

// Distance defines the test [CustomDistance], whose statistic is the sum of term over the curves, large values
// speaking against equal curves. term gets one curve and the mean curve at the 1000 FPFs 0.0005, 0.0015,
// ..., 0.9995, and the numbers of controls and cases behind the curve, with which to scale itself.
// It is called from several goroutines at once, and must not keep its slices.
func Distance(name string, term func(curve, mean []float64, controls, cases int) float64) Option {
	return optionOf(compare.DistanceKey.With(compare.NamedDistance{Name: name, Term: term}))
}

// A Comparison is a test that two or more curves, or their areas, are equal.
// It is immutable. A failed comparison prints as its error.
type Comparison sealed.Box[analysis.Comparison]

// Err returns the reason why there is no comparison, or nil.
func (c Comparison) Err() error { return c.Tidy().Err() }

// Info says what was compared, and by which test.
func (c Comparison) Info() Info { return c.Tidy().Info() }

// Notes returns what a reader should know: rows dropped, how the p-value was found.
func (c Comparison) Notes() []string { return c.Tidy().Notes() }

// String returns the summary as plain text, or the error.
func (c Comparison) String() string { return c.Summary().String() }

// Warnings returns the warnings of [Comparison.Summary].
func (c Comparison) Warnings() []Warning { return c.Summary().Warnings() }

// MarshalJSON writes [Comparison.Tidy] as [Table.WriteJSON] does.
func (c Comparison) MarshalJSON() ([]byte, error) { return c.Tidy().MarshalJSON() }

// Summary returns the sample sizes, the areas, their differences and the test.
func (c Comparison) Summary() Table { return tableOf(sealed.Open(c).Summary()) }

// Tidy returns the rows of [Comparison.Summary], and the curves on FPF 0, 0.01, ..., 1.
func (c Comparison) Tidy() Table { return tableOf(sealed.Open(c).Tidy()) }

// PValue returns the p-value of the test of all the curves, or NaN if there is none.
// Several covariate values, each with a test of its own, have none: choose one with [Comparison.At].
func (c Comparison) PValue() float64 { return sealed.Open(c).PValue() }

// At returns a comparison that has covariates at the values in the rows of grid.
func (c Comparison) At(grid frame.Frame) Comparison {
	return sealed.As[Comparison](sealed.Open(c).At(grid))
}

// Sensitivity makes [Analysis.Compare] test two curves at one specificity, which [AtSpecificity] gives.
//
//	roc.Fit(df).Markers("a", "b").Compare(roc.Sensitivity, roc.AtSpecificity(0.9))
const Sensitivity Procedure = "sensitivity"

// AtSpecificity is the specificity at which the test [Sensitivity] compares two markers.
func AtSpecificity(p float64) Option { return optionOf(compare.SpecificityKey.With(p)) }
