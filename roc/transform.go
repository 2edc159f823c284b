package roc

import "github.com/rocbook/rocbook/internal/family/transform"

// Transform fits a linear transformation model by maximum likelihood (Sewak and Hothorn 2023):
//
//	P(marker ≤ y | status d, covariates x) = F(h(y) − δd − x'ξ − d·x'γ).
//
// The link F is chosen, and the increasing function h is estimated. The curve depends on the shift
// δ(x) = δ + x'γ alone. This is the method for results beyond detection limits, for intervals, and for
// ordinal markers with covariates. The formula of [Analysis.Cond] or [Analysis.Adjust] gives x.
//
// Intervals are [Score] intervals without covariates, [Wald] ones with Cond, and [Simulated] ones with
// Adjust. Those of a threshold, a cut-off's rates or a density are always simulated.
//
// Options: [Link], [Order], [Support], [NoInteraction], [ShiftScale], [Truncated], [Interval], [Draws].
// Further questions: [Result.Shift], [Result.Overlap], [Result.Categories], [Result.Distributions], [Result.Links].
func (a Analysis) Transform(opts ...Option) Result { return a.fit(transform.Method, opts) }

// Procedures of the transformation model.
const (
	// Score inverts the score test of the shift. It needs a fit without covariates.
	Score Procedure = "score"
	// Wald takes the estimate ± z standard errors.
	Wald Procedure = "wald"
	// Simulated takes percentiles over draws from the normal distribution of the estimates.
	Simulated Procedure = "simulated"
	// Transform compares markers through their joint transformation model.
	Transform Procedure = "transform"
)

// A LinkFunction names the distribution F that a transformation model gives the transformed marker.
type LinkFunction string

// The links, each with what it makes of the shift δ between controls and cases.
const (
	// Logit makes exp(δ) the odds ratio of a positive result, at every threshold.
	Logit LinkFunction = "logit"
	// Probit makes δ the difference in means of a normal marker with unit variance.
	Probit LinkFunction = "probit"
	// CLogLog makes exp(−δ) a hazard ratio: TPF = FPF^exp(−δ).
	CLogLog LinkFunction = "cloglog"
	// LogLog makes exp(δ) a reverse-time hazard ratio: 1 − TPF = (1 − FPF)^exp(δ).
	LogLog LinkFunction = "loglog"
)

// Link chooses the link of a transformation model. The default is [Logit], or with [Truncated] it is [Probit].
func Link(link LinkFunction) Option {
	return optionOf(transform.LinkKey.With(transform.LinkFunction(link)))
}

// Order sets the degree of the Bernstein polynomial that transforms the marker, from 1, a straight
// line, to 100. The default is 6.
func Order(order int) Option { return optionOf(transform.OrderKey.With(order)) }

// Support sets the marker values between which the transformation is a polynomial; beyond them it
// follows its tangents. The default is the 10% and 90% quantiles of both groups together.
func Support(low, high float64) Option {
	return optionOf(transform.SupportKey.With([2]float64{low, high}))
}

// NoInteraction lets the named covariates of a transformation model, or without names all of them, move the
// marker without changing the curve: no term of the formula that holds one interacts with the status.
func NoInteraction(covariates ...string) Option {
	return optionOf(transform.NoInteractionKey.With(append([]string{}, covariates...)))
}

// ShiftScale lets the status and the covariates change the spread of the transformed marker as well as its location,
// so that the curve may be lopsided or cross the diagonal. The fit's parameters then hold a likelihood-ratio test,
// with the term "scale test", of whether that is needed. Intervals are [Simulated] unless [Wald] is asked for.
func ShiftScale() Option { return optionOf(transform.ShiftScaleKey.With(true)) }

// Truncated says that only subjects with a result from low to high could enter the study; one end may be infinite.
// A transformation model then estimates the curve of the population before enrolment. That rests heavily on the link
// and the order: the fit warns if its likelihood has two maxima, and fails if it has none.
func Truncated(low, high float64) Option {
	return optionOf(transform.TruncatedKey.With([2]float64{low, high}))
}

// CorrelationBy lets the correlation between markers, in a comparison by [Transform], depend on a formula of
// the status column and the covariates of [Analysis.Cond], such as "diagnosis + age". By default each pair
// of markers has one correlation for all subjects.
func CorrelationBy(formula string) Option { return optionOf(transform.CorrelationKey.With(formula)) }

// Shift returns a transformation model's δ(x): how far the cases lie from the controls on the scale of the link,
// positive if in the stated direction. For an adjusted fit these are the shifts of the curves that it averages.
func (r Result) Shift() Table { return tableOf(transform.Shift(r.open())) }

// Overlap returns the area that the densities of controls and cases share under a transformation model.
// Without [ShiftScale], and where the shift is positive, it is 1 less the Youden index.
func (r Result) Overlap() Table { return tableOf(transform.Overlap(r.open())) }

// Categories returns, for a transformation model of an ordinal marker, the fitted operating point of each
// category: the rates category_fpf and category_tpf of calling it, and every more suspicious one, positive.
func (r Result) Categories() Table { return tableOf(transform.Categories(r.open())) }

// Distributions sets a transformation model against the data. For each group it returns P(marker ≤ y) as fitted
// (cdf) and as observed (empirical_cdf), at up to 200 of the results, in the coordinate "marker". With covariates
// the fitted function is the mean over the group's subjects. Where censored results leave the observed share
// open, its interval runs from the least to the most that it can be, and its estimate lies midway.
func (r Result) Distributions() Table { return tableOf(transform.Distributions(r.open())) }

// Links refits a transformation model with every link at each of the orders, by default 1, 2, 4, 6, 8, 10 and
// its own. It returns loglik, aic and aic_excess, the AIC less the least, at the coordinates "link" and "order";
// without covariates, the AUC too. An ordinal marker has no order.
func (r Result) Links(orders ...int) Table { return tableOf(transform.Links(r.open(), orders...)) }
