package roc

import (
	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/family/surface"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A ClassAnalysis asks how well a marker sorts subjects into three ordered classes; a method such as
// [ClassAnalysis.Empirical] then fits its ROC surface. Weights and clusters are refused.
type ClassAnalysis sealed.Box[surface.Request]

// Classes names the column that holds each subject's class, and lists the three classes from the least diseased.
// An ordered or numeric column with three values needs no list. A value that is not listed is an error.
func (a Analysis) Classes(column string, classes ...string) ClassAnalysis {
	return sealed.As[ClassAnalysis](surface.NewRequest(a.spec(), column, classes...))
}

// HandTill judges scores for any number of classes that have no order, such as a classifier's probabilities.
// scores gives the column of each value of the status column. The table has the measure of Hand and Till (2001),
// hand_till, which is the mean of the rows auc: that of each class's score against each other class.
// It resamples nothing, so the only option that it takes is Draws(0).
func (a Analysis) HandTill(status string, scores map[string]string, opts ...Option) Table {
	return tableOf(surface.Scores(a.spec(), status, scores, openOptions(opts)...))
}

// Err returns the first error in the chain so far, or nil.
func (c ClassAnalysis) Err() error { return sealed.Open(c).Spec.Err() }

// String says what remains to be done, or gives the error.
func (c ClassAnalysis) String() string {
	return tidy.Unfitted(c.Err(), "an analysis of three classes", ".Empirical() or .Trinormal()")
}

// Method fits the surface by the method of a name, as the command's --method does.
func (c ClassAnalysis) Method(name string, opts ...Option) Surface {
	return sealed.As[Surface](sealed.Open(c).Run(name, openOptions(opts)...))
}

// Empirical fits the surface through the observed rates, with no model. It compares several [Analysis.Markers].
//
// Options: [Draws], for the intervals of the chosen thresholds' rates.
func (c ClassAnalysis) Empirical(opts ...Option) Surface { return c.Method("empirical", opts...) }

// Trinormal fits a normal distribution in each class (Xiong et al. 2006). It compares several [Analysis.Markers].
//
// Options: [Draws], for the intervals of thresholds and their rates.
func (c ClassAnalysis) Trinormal(opts ...Option) Surface { return c.Method("trinormal", opts...) }

// BayesBoot fits the surface by the Bayesian bootstrap within each class.
//
// Options: [Draws] (5000), [PosteriorMedian].
func (c ClassAnalysis) BayesBoot(opts ...Option) Surface { return c.Method("bayesboot", opts...) }

// Linear fits the surface at each value of the covariates of [Analysis.Cond], from a least squares regression
// in each class. With normal errors it compares several [Analysis.Markers].
//
// Options: [Errors], [Draws].
func (c ClassAnalysis) Linear(opts ...Option) Surface { return c.Method("linear", opts...) }

// BNP fits the mixture of [Analysis.BNP] in each class, with or without [Analysis.Cond].
// It takes the same options, but only for all classes at once.
func (c ClassAnalysis) BNP(opts ...Option) Surface { return c.Method("bnp", opts...) }

// A Surface is a fitted ROC surface. It is immutable, and a failed one passes its error on to every answer.
type Surface sealed.Box[surface.Result]

// Err returns the reason why there is no fit, or nil.
func (s Surface) Err() error { return sealed.Open(s).Err() }

// At returns the surface with its questions asked at the covariate values in the rows of grid,
// in place of a few round ones.
func (s Surface) At(grid frame.Frame) Surface { return sealed.As[Surface](sealed.Open(s).At(grid)) }

// Volume returns the volume under the surface, vus: the chance that one subject from each class has results in the
// classes' order. It is 1/6 for a useless marker. With several markers their differences and tests follow.
func (s Surface) Volume() Table { return tableOf(sealed.Open(s).Volume()) }

// Threshold returns the two thresholds, with the terms "first" and "second", that the criterion [Youden] picks.
// The true-class fractions tcf follow, which are the shares of each class that they put in it, and the index
// youden: half of what the fractions' sum exceeds 1 by. A result at a threshold goes to the later class.
func (s Surface) Threshold(criterion Criterion) Table {
	return tableOf(sealed.Open(s).Threshold(openCriterion(criterion)))
}

// Cutoffs returns the true-class fractions and the index of two thresholds that were fixed beforehand.
func (s Surface) Cutoffs(first, second float64) Table {
	return tableOf(sealed.Open(s).Cutoffs(first, second))
}

// Heights returns the surface itself: the second class's true-class fraction where those of the others,
// the coordinates "first_tcf" and "third_tcf", are 0, 0.05, ..., 1. Only a Bayesian fit gives it intervals.
func (s Surface) Heights() Table { return tableOf(sealed.Open(s).Heights()) }

// Check returns what a model found when it set itself against the data, as [Result.Check] does.
// The curves are those of neighbouring classes.
func (s Surface) Check() Table { return tableOf(sealed.Open(s).Check()) }

// Summary returns the sizes of the classes, the rows of [Surface.Volume] and, without covariates,
// the empirical AUC of each two classes and, beside a model's volume, the counted one.
func (s Surface) Summary() Table { return tableOf(sealed.Open(s).Summary()) }

// Tidy returns the rows of [Surface.Summary] and, for up to 12 markers and covariate values, of [Surface.Heights].
func (s Surface) Tidy() Table { return tableOf(sealed.Open(s).Tidy()) }

// Notes returns the notes of [Surface.Summary].
func (s Surface) Notes() []string { return s.Summary().Notes() }

// Warnings returns the warnings of [Surface.Summary].
func (s Surface) Warnings() []Warning { return s.Summary().Warnings() }

// String returns the summary as plain text, or the error.
func (s Surface) String() string { return s.Summary().String() }

// MarshalJSON writes [Surface.Tidy] as [Table.WriteJSON] does.
func (s Surface) MarshalJSON() ([]byte, error) { return s.Tidy().MarshalJSON() }
