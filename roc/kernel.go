package roc

import "github.com/rocbook/rocbook/internal/family/kernel"

// Kernel fits a curve with Gaussian kernels. The pooled curve smooths each group's distribution (Zou, Hall and
// Shapiro 1997), with intervals from resamples within status. With one numeric covariate, the marker's mean and
// variance are kernel regressions and the errors empirical, with intervals from resampling residuals.
//
// Options: [Bandwidth], [Draws], and in a regression [Degree] and [VarianceBandwidth].
func (a Analysis) Kernel(opts ...Option) Result { return a.fit(kernel.Method, opts) }

// A BandwidthRule finds a bandwidth from the data.
type BandwidthRule string

// The bandwidth rules.
const (
	// Silverman is the rule of thumb 0.9·min(sd, IQR/1.34)·n^(−1/5), for the pooled curve.
	Silverman BandwidthRule = "silverman"
	// CrossValidation minimises a leave-one-out score.
	CrossValidation BandwidthRule = "cv"
	// CorrectedAIC minimises the criterion of Hurvich, Simonoff and Tsai (1998), for a regression.
	CorrectedAIC BandwidthRule = "aic"
)

// Bandwidth sets the bandwidth of a kernel: to a rule, which each resample applies afresh, or to a number.
// In [Analysis.Kernel] the default is Silverman for the pooled curve, where a number is in the marker's units,
// and CrossValidation in a regression, where it is in the covariate's. It can differ between the groups.
func Bandwidth[T BandwidthRule | float64 | int](h T) Option {
	var width kernel.Bandwidth
	switch h := any(h).(type) {
	case BandwidthRule:
		width.Rule = kernel.BandwidthRule(h)
	case int:
		width.Value = float64(h)
	case float64:
		width.Value = h
	}
	return optionOf(kernel.BandwidthKey.With(width))
}

// Degree makes the mean of a kernel regression local constant (0, the default) or local linear (1).
// It can differ between the groups.
func Degree(n int) Option { return optionOf(kernel.DegreeKey.With(n)) }

// VarianceBandwidth gives the variance of a kernel regression a bandwidth of its own, when [Bandwidth]
// is a number. Infinity makes the variance constant. It can differ between the groups.
func VarianceBandwidth(h float64) Option { return optionOf(kernel.VarianceBandwidthKey.With(h)) }
