// Package kernel is the family of kernel estimates: of a distribution, or of a mean and a variance along a covariate.
package kernel

import (
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Family lists the methods for the catalogue.
var Family = analysis.Family{Page: "regression.md", Methods: []analysis.Method{Method}}

// Method smooths each group's distribution or, with a covariate, its mean and variance.
var Method = analysis.Method{
	Needs: study.Needs{
		Name: "kernel", Title: "kernel", Targets: study.EveryTarget,
	},
	Route: analysis.ByFit, Call: "Kernel", Estimate: fitKernel,
	Params: []analysis.Param{
		analysis.DrawsKey, analysis.Offering(analysis.IntervalKey, tidy.Bootstrap),
		BandwidthKey, VarianceBandwidthKey, DegreeKey,
	},
}

// The options of a kernel regression.
var (
	DegreeKey = analysis.Offering(
		analysis.IntKey("Degree", "degree", "with a covariate, the degree `D` of the local mean", 0, 1), "0", "1",
	).Default(0).ByGroup()
	VarianceBandwidthKey = analysis.NumberKey("VarianceBandwidth", "variance-bandwidth",
		"with a covariate and a fixed --bandwidth, the variance's own bandwidth `H`", analysis.AboveZero).ByGroup()
)

const (
	zou1997 tidy.Work = "Zou KH, Hall WJ, Shapiro DE (1997). " +
		"Smooth non-parametric receiver operating characteristic (ROC) curves for continuous diagnostic tests. " +
		"Statistics in Medicine 16, 2143–2156."
	gonzalezManteiga2011 tidy.Work = "González-Manteiga W, Pardo-Fernández JC, van Keilegom I (2011). " +
		"ROC curves in non-parametric location-scale regression models. Scandinavian Journal of Statistics 38, 169–184."
	rodriguezAlvarez2011 tidy.Work = "Rodríguez-Álvarez MX, Roca-Pardiñas J, Cadarso-Suárez C (2011). " +
		"ROC curve and covariates: extending induced methodology to the non-parametric framework. " +
		"Statistics and Computing 21, 483–499."
)
