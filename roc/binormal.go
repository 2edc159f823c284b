package roc

var binormalMethod = method{name: "binormal", title: "binormal", targets: []Target{Pooled}, twoSided: true}

// Binormal fits the pooled curve Φ(a + b·Φ⁻¹(FPF)) of two normal distributions, with each group's sample mean
// and standard deviation. Limits come from resamples within status. With Direction(Both) it is their generalized curve.
//
// Options: [Draws].
func (a Analysis) Binormal(opts ...Option) Result {
	return a.fitWith(binormalMethod, opts, fitBinormal)
}

// fitBinormal regresses on the intercept alone, where resampling residuals is resampling subjects.
func fitBinormal(s *study, o *options) (*fit, error) {
	f, err := s.fitRegressions(o, estimator{normal: true})
	if err != nil {
		return nil, err
	}
	return s.generalize(f), nil
}
