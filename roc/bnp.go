package roc

import (
	"slices"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/bnp"
)

// BNP models the marker in each group as a Dirichlet process mixture of normal regressions, and samples
// its posterior. It gives the pooled curve (Erkanli et al. 2006), with [Analysis.Cond] the covariate-specific
// one (Inácio de Carvalho et al. 2013), and with [Analysis.Adjust] the adjusted one (Inácio de Carvalho and
// Rodríguez-Álvarez 2022). Estimates are posterior means, with equal-tailed credible intervals.
//
// Four chains run until the AUC has an R-hat under 1.01 and 400 effective draws, in the bulk and in the tails, and 8000
// draws are kept. If a cap on their work stops them first, the fit warns. [Draws] fixes their length instead.
//
// Options: [Draws], [Chains], [Sampler], [PosteriorMedian]; and, for both groups or through [ForControls] and
// [ForCases], [Burn], [Thin], [Components], [KnotsBy], [MaxKnots], [Rescale], [Concentration], [AlphaPrior],
// [PrecisionPrior], [PriorMean], [PriorVariance], [PriorDegrees] and [PriorPsi].
func (a Analysis) BNP(opts ...Option) Result { return a.fit(bnp.Method, opts) }

// Burn sets the number of sweeps that each chain discards first. By default the chains
// share 2000, with at least 500 each; every chain of the [Gibbs] sampler discards 2000.
func Burn(n int) Option { return optionOf(bnp.BurnKey.With(n)) }

// Thin keeps every n-th sweep. The chain runs n times as long, and [Draws] are still kept.
func Thin(n int) Option { return optionOf(bnp.ThinKey.With(n)) }

// Chains shares the [Draws] among n Markov chains, each with its own burn-in. The default is 4, or
// fewer if the draws do not give four equal chains of at least 100, and 1 for the [Gibbs] sampler.
func Chains(n int) Option { return optionOf(bnp.ChainsKey.With(n)) }

// A SamplerKind is a way for BNP to draw from the posterior, which is the same for all.
type SamplerKind string

// The samplers.
const (
	// Overrelaxed adds moves that mix faster to the Gibbs sampler, and runs its chains until they converge.
	Overrelaxed SamplerKind = "overrelaxed"
	// Gibbs is the blocked Gibbs sampler of the papers: one chain, which keeps 8000 draws after 2000.
	Gibbs SamplerKind = "gibbs"
)

// Sampler chooses how BNP draws from the posterior. The default is [Overrelaxed].
func Sampler(kind SamplerKind) Option { return optionOf(bnp.SamplerKey.With(bnp.Sampler(kind))) }

// Components sets the greatest number of normal components in a group's mixture. The default
// is 10; 1 gives the Bayesian normal model, with coefficients.
func Components(n int) Option { return optionOf(bnp.ComponentsKey.With(n)) }

// A Scaling says how BNP rescales each group's data before the prior applies.
// Results always come back in the marker's own units.
type Scaling string

// The scalings.
const (
	// Standardised centres and scales the marker and the numeric covariates outside splines.
	Standardised Scaling = "standardised"
	// Scaled divides the marker by its standard deviation, and centres nothing.
	Scaled Scaling = "scaled"
	// Unscaled leaves the data alone. The default prior then comes from least squares.
	Unscaled Scaling = "unscaled"
)

// Rescale sets the scale on which the prior is stated. The default is [Standardised].
func Rescale(s Scaling) Option { return optionOf(bnp.ScalingKey.With(bnp.Scaling(s))) }

// A ModelScore is a criterion by which BNP compares models.
type ModelScore string

// The scores.
const (
	// WAIC is the widely applicable information criterion. Lower is better.
	WAIC ModelScore = "waic"
	// LPML is the log pseudo marginal likelihood. Higher is better.
	LPML ModelScore = "lpml"
	// DIC is the deviance information criterion. Lower is better.
	DIC ModelScore = "dic"
)

// KnotsBy sets the score by which BNP chooses among knot counts for K=auto. The default is [WAIC].
func KnotsBy(s ModelScore) Option { return optionOf(bnp.KnotsByKey.With(bnp.ModelScore(s))) }

// Concentration fixes the precision α of the Dirichlet process. Larger values favour more components.
// The default is 1, and for three classes 2/3.
func Concentration(alpha float64) Option { return optionOf(bnp.ConcentrationKey.With(alpha)) }

// Alpha is [Concentration]. It is not a significance level, and its result has a note that says so.
func Alpha(alpha float64) Option { return optionOf(bnp.AlphaKey.With(alpha)) }

// AlphaPrior gives α a gamma prior, in place of a fixed value.
func AlphaPrior(shape, rate float64) Option {
	return optionOf(bnp.AlphaPriorKey.With([2]float64{shape, rate}))
}

// PrecisionPrior sets the gamma prior of each component's precision, 1/σ². The default is shape 2 and rate 0.5.
func PrecisionPrior(shape, rate float64) Option {
	return optionOf(bnp.PrecisionPriorKey.With([2]float64{shape, rate}))
}

// PriorMean sets m₀, the prior mean of the components' coefficients (pooled: of their means):
// one value for all, or one for each coefficient. The default is 0.
func PriorMean(m ...float64) Option { return optionOf(bnp.PriorMeanKey.With(slices.Clone(m))) }

// PriorVariance sets S₀, the prior covariance of the coefficients' common mean (pooled: the variance of each
// component's mean). One value is a multiple of the identity, one for each coefficient a diagonal,
// and their square the whole matrix. The default is 10.
func PriorVariance(s ...float64) Option { return optionOf(bnp.PriorVarianceKey.With(slices.Clone(s))) }

// PriorDegrees sets ν in the prior Wishart(ν, (νΨ)⁻¹) on the precision of the coefficients across components.
// The default is the number of coefficients plus 2. A pooled fit has no such prior.
func PriorDegrees(nu float64) Option { return optionOf(bnp.PriorDegreesKey.With(nu)) }

// PriorPsi sets Ψ in the prior of [PriorDegrees], in the forms of [PriorVariance]. The default is 1.
func PriorPsi(psi ...float64) Option { return optionOf(bnp.PriorPsiKey.With(slices.Clone(psi))) }

// Convergence returns, for a BNP fit, the rank-normalised split R-hat, the bulk effective sample size
// (Vehtari et al. 2021) and Geweke's (1992) z. The rows rhat, ess and geweke have the term "auc", or the term
// "density" for each group's density at 25 values of "marker". Unless [Result.At] chose covariate values,
// it takes the few of [Result.Summary].
func (r Result) Convergence() Table { return tableOf(bnp.Convergence(r.open())) }

// Trace returns, for a BNP fit, the draws of the AUC (term "auc") and of each group's density at the quartiles
// of its marker (term "density"), by "chain" and "draw". Of a long chain it lists 500 equally spaced draws.
// Unless [Result.At] chose covariate values, it takes one of those of [Result.Summary].
func (r Result) Trace() Table { return tableOf(bnp.Trace(r.open())) }

// PredictiveChecks returns, for a BNP fit, how each modelled group compares with replicates of itself: each
// posterior draw gives one, at the observed covariates (Gabry et al. 2019).
//
// For the terms minimum, maximum, skewness and kurtosis, "observed" is the data's statistic, "replicated" that
// of the replicates with an interval, and "predictive_p" the share of replicates at or above the data. A share
// near 0 or 1 shows a feature that the model misses. The other rows are for plots: "replicated_histogram",
// and the kernel densities "observed_density" and, with the band of 500 replicates, "replicated_density".
func (r Result) PredictiveChecks() Table { return tableOf(bnp.PredictiveChecks(r.open())) }

// QuantileResiduals returns, for a BNP fit, the residuals Φ⁻¹(F(y | x)) of Dunn and Smyth (1996), sorted in each
// draw. Each row is one rank, with an interval, at the "normal" quantile that it should equal if the model
// is right. A group of more than 600 has 600 ranks listed, among them the 100 at each end.
func (r Result) QuantileResiduals() Table { return tableOf(bnp.QuantileResiduals(r.open())) }

// CPO returns, for a BNP fit, the logarithm of each subject's conditional predictive ordinate: the density
// of its result, given everyone else's. Low values mark results that the model does not expect, and their
// sum is the LPML. A row's coordinates are its covariates and its "row" in the data, from 1.
func (r Result) CPO() Table { return tableOf(bnp.CPO(r.open())) }

// CPORatios returns, for each subject whom two BNP fits model, the log of the conditional predictive ordinate
// under the first over that under the second. A positive value favours the first. Each row's coordinates are
// the subject's "row" in the data, from 1, and "marker".
func CPORatios(first, second Result) Table {
	return tableOf(analysis.CPORatios(first.open(), second.open()))
}
