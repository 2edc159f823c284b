// Package bnp is the Bayesian nonparametric family: a Dirichlet process mixture of normal regressions in each group.
package bnp

import (
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Family lists the methods for the catalogue.
var Family = analysis.Family{Page: "bayesian.md", Methods: []analysis.Method{Method}}

// Method models the marker in each group as a Dirichlet process mixture of normal regressions.
var Method = analysis.Method{
	Needs: study.Needs{Name: "bnp", Title: "Bayesian nonparametric", Targets: study.EveryTarget},
	Route: analysis.ByFit, Call: "BNP", Estimate: fitBNP,
	Params: []analysis.Param{
		analysis.DrawsKey, analysis.MedianKey, analysis.MaxKnotsKey, SamplerKey, BurnKey, ThinKey, ChainsKey,
		ComponentsKey, ConcentrationKey, AlphaKey, AlphaPriorKey,
		PrecisionPriorKey, PriorMeanKey, PriorVarianceKey, PriorDegreesKey, PriorPsiKey, ScalingKey, KnotsByKey,
	},
}

func estimatorSentences(s *study.Study) []tidy.Sentence {
	switch s.Target {
	case tidy.Pooled:
		return s.Estimated("from a Dirichlet process mixture of normal distributions in each group, "+
			"fitted by Gibbs sampling (Erkanli et al. 2006; Rodríguez-Álvarez and Inácio 2021)",
			erkanli2006, rodriguezAlvarez2021)
	case tidy.Adjusted:
		return s.Estimated("from a dependent Dirichlet process mixture of normal distributions for the controls "+
			"and a Bayesian bootstrap of the cases' placement values (Inácio de Carvalho and Rodríguez-Álvarez 2022)",
			inacio2022)
	}
	return s.Estimated("from a dependent Dirichlet process mixture of normal distributions, fitted by Gibbs sampling "+
		"(Inácio de Carvalho et al. 2013; Rodríguez-Álvarez and Inácio 2021)", inacio2013, rodriguezAlvarez2021)
}

const (
	erkanli2006 tidy.Work = "Erkanli A, Sung M, Costello EJ, Angold A (2006). " +
		"Bayesian semi-parametric ROC analysis. Statistics in Medicine 25, 3905–3928."
	inacio2013 tidy.Work = "Inácio de Carvalho V, Jara A, Hanson TE, de Carvalho M (2013). " +
		"Bayesian nonparametric ROC regression modeling. Bayesian Analysis 8, 623–646."
	inacio2022 tidy.Work = "Inácio de Carvalho V, Rodríguez-Álvarez MX (2022). " +
		"The covariate-adjusted ROC curve: the concept and its importance, review of inferential methods, " +
		"and a new Bayesian estimator. Statistical Science 37, 541–561."
	rodriguezAlvarez2021 tidy.Work = "Rodríguez-Álvarez MX, Inácio V (2021). ROCnReg: " +
		"an R package for receiver operating characteristic curve inference with and without covariates. " +
		"The R Journal 13, 525–555."
	vehtari2021 tidy.Work = "Vehtari A, Gelman A, Simpson D, Carpenter B, Bürkner P-C (2021). " +
		"Rank-normalization, folding, and localization: an improved R-hat for assessing convergence of MCMC. " +
		"Bayesian Analysis 16, 667–718."
)
