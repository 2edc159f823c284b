package roc

import (
	"cmp"
	"context"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/study"
)

// A Result is a fitted curve with its resamples or posterior draws, so every question to it
// has an interval and needs no refit. It is immutable, and safe for concurrent use.
// A failed result passes its error on to every answer.
type Result sealed.Box[analysis.Result]

// Err returns the reason why there is no fit, or why it can answer no new question: see [Result.Context].
func (r Result) Err() error { return cmp.Or(r.open().Err(), r.open().Stopped()) }

// Context returns the result with another context for its questions, in place of that of [Analysis.Context].
func (r Result) Context(ctx context.Context) Result { return resultOf(r.open().WithContext(ctx)) }

// Info says what was fitted.
func (r Result) Info() Info { return infoOf(r.open().Info()) }

// Named returns the result with a name, by which legends and [CompareFits] tell it from others.
func (r Result) Named(name string) Result { return resultOf(r.open().Named(name)) }

// Notes returns the notes of [Result.Summary]: what was taken, rows dropped, chains that have not converged.
func (r Result) Notes() []string { return r.Summary().Notes() }

// String returns the summary as plain text, or the error.
func (r Result) String() string { return r.Summary().String() }

// Warnings returns the warnings of [Result.Summary].
func (r Result) Warnings() []Warning { return r.Summary().Warnings() }

// MarshalJSON writes [Result.Tidy] as [Table.WriteJSON] does.
func (r Result) MarshalJSON() ([]byte, error) { return r.Tidy().MarshalJSON() }

// Data returns the rows used: the marker, the covariates, and the status with the levels Controls and Cases.
// Counts that are too large to be spelt out come as a column.
func (r Result) Data() frame.Frame { return r.open().Data() }

// Summary returns the sample sizes, the model's parameters and criteria, and the AUC.
// Unless [Result.At] chose covariate values, a conditional fit has its AUC at a few round ones.
func (r Result) Summary() Table { return tableOf(r.open().Summary()) }

// Tidy returns the rows of [Result.Summary] at every covariate value of [Result.Grid],
// and the curve on FPF 0, 0.01, ..., 1.
func (r Result) Tidy() Table { return tableOf(r.open().Tidy()) }

// Parameters returns the rows that describe the fitted model, whichever the method has: coefficients on the
// data's own scale (coef), those of the curve itself (curve_coef), residual scales, bandwidths and fit criteria.
func (r Result) Parameters() Table { return tableOf(r.open().Parameters()) }

// Grid returns every combination of covariate values written as "age=25,40,55" and "gender=Men,Women",
// for [Result.At]. [frame.Cross] does the same for columns made in code.
func Grid(values ...string) frame.Frame { return study.Grid(values...) }

// At returns the result with its questions asked at the covariate values in the rows of grid.
// A covariate that the grid lacks takes its default values, crossed with the rows.
func (r Result) At(grid frame.Frame) Result { return resultOf(r.open().At(grid)) }

// Grid returns the covariate values that questions are asked at. By default a number takes 30 equally spaced
// values (10 if there are two, 5 if more) over the range that the groups share in each combination of levels.
func (r Result) Grid() frame.Frame { return r.open().Grid() }

// Difference returns a conditional fit's AUC at the covariate values in first minus that at those in second,
// row by row, with intervals from the same draws. Covariates that both lack take the values of [Result.Grid]:
//
//	fit.At(roc.Grid("age=40,60")).Difference(roc.Grid("gender=Women"), roc.Grid("gender=Men"))
func (r Result) Difference(first, second frame.Frame) Table {
	return tableOf(r.open().Difference(first, second))
}

// Means returns the fitted mean of the marker in each modelled group at each covariate value, with its interval.
func (r Result) Means() Table { return tableOf(r.open().Means()) }

// Placements returns, for an adjusted fit, each case's placement value: the share of controls with the same
// covariates whose result is more suspicious. Its coordinates are its covariates and its "row" in the data, from 1.
func (r Result) Placements() Table { return tableOf(r.open().Placements()) }

// Densities returns the fitted density of the marker in each modelled group at each covariate value, with
// pointwise intervals. By default it takes 200 equally spaced values, over the range of the data and a twentieth
// of it beyond each end. Fits with empirical distributions or errors have no density.
func (r Result) Densities(marker ...float64) Table { return tableOf(r.open().Densities(marker...)) }

// Residuals returns, for each subject of a modelled group, the fitted mean ("fitted") and the standardised
// "residual". A robust fit adds the subject's Huber "weight", and "kept": 1 if the subject counts in the curve
// and 0 for an outlier. The coordinates are the subject's covariates and its "row" in the data, from 1.
// It serves Linear, Robust, Binormal and kernel regression.
func (r Result) Residuals() Table { return tableOf(r.open().Residuals()) }

// CompareFits sets the criteria of fits to the same rows side by side, with each fit's name in Term.
// Less is better for WAIC, DIC, AIC, BIC and rAIC, and more for LPML; compare a criterion only with itself.
// Each later Bayesian fit also gets the log of its pseudo Bayes factor against the first, which is
// the difference of their LPMLs (Geisser and Eddy 1979). [Result.Named] gives a fit its name.
func CompareFits(fits ...Result) Table {
	return tableOf(analysis.CompareFits(lists.Map(fits, Result.open)...))
}
