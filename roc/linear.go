package roc

import "github.com/rocbook/rocbook/internal/family/linear"

// Binormal fits the pooled curve Φ(a + b·Φ⁻¹(FPF)) of two normal distributions, with each group's sample mean
// and standard deviation. With Direction(Both) it is their generalized curve.
// Its intervals are [Pivotal], or with Interval(Bootstrap) percentiles of resamples within status.
//
// Options: [Draws], [Interval].
func (a Analysis) Binormal(opts ...Option) Result { return a.fit(linear.Binormal, opts) }

// Linear fits the covariate-specific or adjusted curve from a least squares regression in each group,
// with a constant residual scale. Intervals come from resampling residuals. K=auto chooses knots by AIC.
//
// Options: [Errors], [Draws], [MaxKnots].
func (a Analysis) Linear(opts ...Option) Result { return a.fit(linear.Linear, opts) }

// An ErrorModel is the distribution that a linear model gives its errors.
type ErrorModel string

// The error models.
const (
	// NormalErrors gives a binormal curve at each covariate value (Faraggi 2003).
	NormalErrors ErrorModel = "normal"
	// EmpiricalErrors takes each group's standardised residuals as they are (Pepe 1998).
	EmpiricalErrors ErrorModel = "empirical"
)

// Errors sets the error distribution of [Analysis.Linear]. The default is NormalErrors.
func Errors(m ErrorModel) Option { return optionOf(linear.ErrorsKey.With(linear.ErrorModel(m))) }

// Robust fits the pooled, covariate-specific or adjusted curve in a way that resists outlying results (Inácio
// et al. 2021): each group's mean is Huber's M-estimate, and the curve comes from the residuals within a cut-off.
// The adjusted curve treats only the controls so, and keeps every case. Intervals come from resampling residuals.
// K=auto chooses knots by rAIC.
//
// Options: [Huber], [OutlierCutoff], [Draws], [MaxKnots].
func (a Analysis) Robust(opts ...Option) Result { return a.fit(linear.Robust, opts) }

// Huber sets the standardised residual beyond which [Analysis.Robust] downweights a subject.
// The default, 1.345, is 95% efficient for normal errors. It can differ between the groups.
func Huber(b float64) Option { return optionOf(linear.HuberKey.With(b)) }

// OutlierCutoff sets the standardised residual beyond which [Analysis.Robust] leaves a subject out of the curve.
// The default is 3, and infinity keeps everyone. It can differ between the groups.
func OutlierCutoff(v float64) Option { return optionOf(linear.OutlierKey.With(v)) }
