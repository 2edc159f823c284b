// Package roc estimates and compares ROC curves of diagnostic tests, with and without covariates.
//
// An analysis names the data, the marker and the covariates, and ends in a method:
//
//	fit := roc.Fit(df).Marker("bmi").Cond("gender + f(age,K=3)").BNP()
//
// # Questions come after the fit
//
// A [Result] keeps its resamples or posterior draws, so each answer has limits and needs no refit:
//
//	fit.AUC()
//	fit.PartialAUC(roc.FPF(0.1))
//	fit.At(roc.Grid("age=40,60", "gender=Women")).Threshold(roc.Youden)
//
// Every answer is a [Table] of tidy rows, which prints for reading and writes itself as JSON or CSV.
//
// # Errors and notes
//
// Every call returns one immutable value, safe for concurrent use. Whatever can fail has an Err method,
// and the first error travels down the chain: a failed value prints as its error, never as numbers.
//
// Nothing is guessed in silence. Higher values mean disease unless [Analysis.Direction] says otherwise,
// and an option that a method cannot honour is an error. What a reader should know, such as rows dropped,
// extrapolation or chains that have not converged, is in the Notes of each answer.
//
// The same data, options and seed give the same numbers, with any number of threads.
package roc
