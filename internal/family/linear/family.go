// Package linear is the family of location-scale regressions: binormal, by least squares, and robust.
package linear

import (
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Family lists the methods for the catalogue.
var Family = analysis.Family{Page: "regression.md", Methods: []analysis.Method{Binormal, Linear, Robust}}

// The methods.
var (
	Binormal = analysis.Method{
		Needs: study.Needs{
			Name: "binormal", Title: "binormal", Targets: []tidy.Target{tidy.Pooled}, TwoSided: true,
		},
		Route: analysis.ByFit, Call: "Binormal", Estimate: fitBinormal,
		Params: []analysis.Param{analysis.DrawsKey, analysis.Offering(analysis.IntervalKey, pivotal, tidy.Bootstrap)},
	}
	Linear = analysis.Method{
		Needs: study.Needs{
			Name: "linear", Title: "linear model", Targets: []tidy.Target{tidy.Conditional, tidy.Adjusted},
		},
		Route: analysis.ByFit, Call: "Linear", Estimate: fitLinear,
		Params: []analysis.Param{
			analysis.DrawsKey, analysis.Offering(analysis.IntervalKey, tidy.Bootstrap), ErrorsKey, analysis.MaxKnotsKey,
		},
	}
	Robust = analysis.Method{
		Needs: study.Needs{Name: "robust", Title: "robust regression", Targets: study.EveryTarget},
		Route: analysis.ByFit, Call: "Robust", Estimate: fitRobust,
		Params: []analysis.Param{
			analysis.DrawsKey, analysis.Offering(analysis.IntervalKey, tidy.Bootstrap),
			HuberKey, OutlierKey, formerCutoffKey, analysis.MaxKnotsKey,
		},
	}
)

// Their options.
var (
	ErrorsKey = analysis.WordKey("Errors", "errors", "the error `MODEL`", "error model", NormalErrors, EmpiricalErrors).
			Default(NormalErrors)
	HuberKey = analysis.NumberKey("Huber", "huber", "downweight standardised residuals beyond `B`", analysis.AboveZero).
			Default(1.345).ByGroup()
	OutlierKey = analysis.NumberKey("OutlierCutoff", "outlier-cutoff",
		"leave standardised residuals beyond `V` out of the curve", analysis.AboveZero).Default(3).ByGroup()
	formerCutoffKey = OutlierKey.Formerly("OutlierCutoff", "cutoff", "--cutoff is the standardised residual beyond "+
		"which a subject is an outlier, and --outlier-cutoff is its plain name. It is not a cut-off of the marker: "+
		"--cutoffs gives the rates at those.")
)

const (
	pepe1998 tidy.Work = "Pepe MS (1998). Three approaches to regression analysis of receiver operating " +
		"characteristic curves for continuous test results. Biometrics 54, 124–135."
	pepe2003 tidy.Work = "Pepe MS (2003). The Statistical Evaluation of Medical Tests for Classification " +
		"and Prediction. Oxford University Press."
	faraggi2003 tidy.Work = "Faraggi D (2003). Adjusting receiver operating characteristic curves " +
		"and related indices for covariates. Journal of the Royal Statistical Society D 52, 179–192."
	inacio2021 tidy.Work = "Inácio V, Lourenço VM, de Carvalho M, Parker RA, Gnanapragasam V (2021). " +
		"Robust and flexible inference for the covariate-specific receiver operating characteristic curve. " +
		"Statistics in Medicine 40, 5779–5795."
)
