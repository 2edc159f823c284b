package kernel

import (
	"fmt"
	"math"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/memo"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/kde"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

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

// A Bandwidth is a rule, or else a fixed positive value.
type Bandwidth struct {
	Rule  BandwidthRule
	Value float64
}

// BandwidthKey takes a rule's name or a number.
var BandwidthKey = analysis.Offering(analysis.NewKey("Bandwidth", "bandwidth",
	"the bandwidth `H`, as a number or a rule (default silverman; with covariates, cv)",
	parseBandwidth, Bandwidth.check),
	Silverman, CrossValidation, CorrectedAIC).ByGroup()

func parseBandwidth(text string) (Bandwidth, error) {
	if h, err := analysis.ParseNumber(text); err == nil {
		return Bandwidth{Value: h}, nil
	}
	return Bandwidth{Rule: BandwidthRule(text)}, nil
}

func (h Bandwidth) check() error {
	if h.Rule == "" {
		return analysis.AboveZero(h.Value)
	}
	return fault.OneOf("bandwidth rule", h.Rule, Silverman, CrossValidation, CorrectedAIC)
}

// ForDensity returns the rule as package kde knows it.
func (h Bandwidth) ForDensity() kde.Rule {
	return map[BandwidthRule]kde.Rule{Silverman: kde.Silverman, CrossValidation: kde.CrossValidation, "": kde.Fixed}[h.Rule]
}

// Kernel fits a curve with Gaussian kernels. The pooled curve smooths each group's distribution (Zou, Hall and
// Shapiro 1997), with limits from resamples within status. With one numeric covariate, the marker's mean and
// variance are kernel regressions and the errors empirical, with limits from resampling residuals.
//
// Options: [Bandwidth], [Draws], and in a regression [Degree] and [VarianceBandwidth].
func fitKernel(s *study.Study, o *analysis.Options) (*analysis.Fit, error) {
	if s.Target == tidy.Pooled {
		return fitKernelDensities(s, o)
	}
	s.Needs.Title = "kernel regression"
	return fitKernelRegressions(s, o)
}

func fitKernelDensities(s *study.Study, o *analysis.Options) (*analysis.Fit, error) {
	e, err := analysis.Resamples(s, o)
	if err != nil {
		return nil, err
	}
	var asked [2]Bandwidth
	for group := range asked {
		asked[group] = BandwidthKey.Fallback(Bandwidth{Rule: Silverman}).GetFor(o, group)
		if asked[group].Rule == CorrectedAIC {
			return nil, fault.Usagef("the bandwidth rule %q is for regressions: "+
				"the pooled curve takes %s, %s or a number", CorrectedAIC, Silverman, CrossValidation)
		}
		if math.IsInf(asked[group].Value, 1) {
			return nil, fault.Usagef("the bandwidth of the pooled curve must be finite")
		}
	}
	if err := o.Check(); err != nil {
		return nil, err
	}
	var models [2]engine.Model
	var rows []tidy.Row
	for group, name := range tidy.GroupNames {
		m, err := kernelDensity(s, group, asked[group], e.Draws)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		models[group], rows = m, append(rows, tidy.ExactRow("bandwidth", name, m.Bandwidth))
	}
	f := analysis.Join(s, e, models)
	f.Model = analysis.FixedRows(rows)
	f.Account.Estimator = s.Estimated("from a kernel estimate of each group's distribution "+
		"(Zou, Hall and Shapiro 1997)", zou1997)
	return f, nil
}

func kernelDensity(s *study.Study, group int, asked Bandwidth, draws int) (kde.Model, error) {
	y, name := s.Marker().Y[group], tidy.GroupNames[group]
	rule := asked.ForDensity()
	_, sd := curve.TalliedMeanSD(y, s.Tallies(group))
	if rule == kde.Fixed && !(asked.Value > 1e-9*sd && asked.Value < 1e9*sd) {
		return kde.Model{}, fmt.Errorf("the bandwidth %v is out of all proportion to the marker, "+
			"whose standard deviation is %.3g", asked.Value, sd)
	}
	m, err := kde.FitTallied(y, s.Tallies(group), rule, asked.Value, s.SeedFor(name))
	if err != nil {
		return m, err
	}
	if m.AtNarrowest() {
		s.Notef("Cross-validation took the least bandwidth that it may for the %s, "+
			"as it does when results are tied or very skewed.", name)
	}
	if rule == kde.CrossValidation && draws > 0 {
		s.Notef("A resample repeats results, which pulls its cross-validated bandwidth down: " +
			"the intervals are those of a rougher curve.")
	}
	m.Resampled, err = memo.Do(s.Key.With("bandwidths").WithInts(group), func() ([]float64, error) {
		return m.Bootstrap(s.Run, draws)
	})
	return m, err
}
