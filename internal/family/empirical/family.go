// Package empirical is the family of curves that need no model: the counted one, and its Bayesian bootstrap.
package empirical

import (
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/generalized"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Family lists the methods for the catalogue.
var Family = analysis.Family{Page: "analysis.md", Methods: []analysis.Method{Empirical, BayesBoot}}

// Empirical is the curve through the observed rates.
var Empirical = analysis.Method{
	Needs: study.Needs{
		Name: "empirical", Title: "empirical", Targets: []tidy.Target{tidy.Pooled, tidy.Adjusted},
		Scale: study.Ranks, TwoSided: true, Designs: true,
	},
	Route: analysis.ByFit, Call: "Empirical", Estimate: fitEmpirical,
	Params: []analysis.Param{
		analysis.DrawsKey,
		analysis.Offering(analysis.IntervalKey, tidy.Inversion, generalized.Bracket, tidy.DeLong, tidy.Bootstrap),
	},
}

// BayesBoot is the Bayesian bootstrap of that curve.
var BayesBoot = analysis.Method{
	Needs: study.Needs{
		Name: "bayesboot", Title: "Bayesian bootstrap", Targets: []tidy.Target{tidy.Pooled},
		Scale: study.Ranks,
	},
	Route: analysis.ByFit, Call: "BayesBoot", Estimate: fitBayesBoot,
	Params: []analysis.Param{analysis.DrawsKey, analysis.MedianKey},
}

const (
	hsieh1996 tidy.Work = "Hsieh F, Turnbull BW (1996). Nonparametric and semiparametric estimation " +
		"of the receiver operating characteristic curve. The Annals of Statistics 24, 25–40."
	gu2008 tidy.Work = "Gu J, Ghosal S, Roy A (2008). Bayesian bootstrap estimation of ROC curve. " +
		"Statistics in Medicine 27, 5407–5420."
)
