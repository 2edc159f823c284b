package linear

import (
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/memo"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/formula"
	"github.com/rocbook/rocbook/internal/stats/regress"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// An ErrorModel is the distribution that a linear model gives its errors.
type ErrorModel string

// The error models.
const (
	// NormalErrors gives a binormal curve at each covariate value (Faraggi 2003).
	NormalErrors ErrorModel = "normal"
	// EmpiricalErrors takes each group's standardised residuals as they are (Pepe 1998).
	EmpiricalErrors ErrorModel = "empirical"
)

// Linear fits the covariate-specific or adjusted curve from a least squares regression in each group,
// with a constant residual scale. Limits come from resampling residuals. K=auto chooses knots by AIC.
//
// Options: [Errors], [Draws], [MaxKnots].
func fitLinear(s *study.Study, o *analysis.Options) (*analysis.Fit, error) {
	model := ErrorsKey.Get(o)
	s.Needs.Title += " with " + string(model) + " errors"
	f, err := fitRegressions(s, o, estimator{normal: model == NormalErrors})
	if err != nil {
		return nil, err
	}
	how := "from a linear location-scale model of " +
		"the marker, with " + string(model) + " errors (Pepe 1998; Faraggi 2003)"
	f.Account = tidy.Account{Estimator: s.Estimated(how, pepe1998, faraggi2003), Steps: model == EmpiricalErrors}
	return f, nil
}

// An estimator says how the groups' regressions are fitted: by least squares, unless options has a Huber constant.
type estimator struct {
	options [2]regress.Options
	normal  bool
	// intervals are those offered beside the percentiles.
	intervals []tidy.Procedure
}

// fitRegressions fits the study's target from a regression in each modelled group.
func fitRegressions(s *study.Study, o *analysis.Options, how estimator) (*analysis.Fit, error) {
	e, err := analysis.Resamples(s, o, how.intervals...)
	if err != nil {
		return nil, err
	}
	var most [2]int
	for _, group := range s.Modelled() {
		most[group] = analysis.MaxKnots(s, o, group)
	}
	if err := o.Check(); err != nil {
		return nil, err
	}
	var fits regressions
	var models [2]engine.Model
	for _, group := range s.Modelled() {
		chosen, candidates, err := analysis.ChooseKnots(s, group, regressionSearch(s, group, how.options[group], most[group]))
		if err == nil {
			fits.groups[group], err = resampledRegression(s, group, chosen, how, e.Draws)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", tidy.GroupNames[group], err)
		}
		models[group] = fits.groups[group]
		fits.criteria = slices.Concat(fits.criteria, candidates, assessFit(s, group, fits.groups[group]))
	}
	f := analysis.Join(s, e, models)
	f.Model, f.Normal = fits, how.normal
	return f, nil
}

// regressionSearch scores knots by AIC, or for a robust fit by rAIC. Fits are cheap, so it tries
// every combination for up to three splines.
func regressionSearch(s *study.Study, group int, options regress.Options, most int) analysis.KnotSearch {
	search := analysis.KnotSearch{Criterion: "AIC", Search: formula.Search{Most: most, Budget: 216}}
	if options.Huber > 0 {
		search.Criterion = "rAIC"
	}
	search.Score = func(f formula.Formula) (float64, error) {
		m, err := fitRegression(s, group, f, options)
		switch {
		case err != nil:
			return 0, err
		case options.Huber > 0:
			return m.RobustAIC()
		}
		return m.AIC(), nil
	}
	return search
}

func fitRegression(s *study.Study, group int, f formula.Formula, options regress.Options) (regress.Model, error) {
	rows, y, counts := s.Covariates[group], s.Marker().Y[group], s.Tallies(group)
	if s.Target == tidy.Pooled {
		rows = frame.New(frame.Numbers("marker", y)) // The intercept needs only their number.
	}
	design, err := f.TalliedDesign(rows, counts, false)
	if err != nil {
		return regress.Model{}, err
	}
	x, err := design.Matrix(rows)
	if err != nil {
		return regress.Model{}, err
	}
	r, err := regress.Fit(s.Run, x, y, counts, options)
	return regress.Model{Regression: r, Design: design}, err
}

func resampledRegression(s *study.Study, group int, f formula.Formula, how estimator, draws int) (regress.Model, error) {
	m, err := fitRegression(s, group, f, how.options[group])
	if err != nil {
		return m, err
	}
	m.Normal = how.normal
	m.Resamples, err = memo.Do(s.Key.With("refits").WithInts(group), func() (regress.Resamples, error) {
		return m.Bootstrap(s.Run, draws, s.SeedFor(tidy.GroupNames[group]))
	})
	return m, err
}

// assessFit returns the rows of a regression's criteria, and notes what weakens it.
func assessFit(s *study.Study, group int, m regress.Model) []tidy.Row {
	name := tidy.GroupNames[group]
	for _, note := range m.Design.Notes() {
		s.Notef("Among the %s, %s.", name, note)
	}
	if m.Interpolates() {
		s.Notef("One of the %s is fitted exactly, as when a level has a single subject: "+
			"estimates there rest on that subject alone.", name)
	}
	if n, width := s.Subjects()[group], m.Design.Width(); n < subjectsPerCoefficient*width {
		s.Notef("There are only %d %s for %s: the intervals are likely to be too narrow.",
			n, name, words.Counted(width, "coefficient"))
	}
	if m.Huber > 0 {
		return assessRobust(s, group, m)
	}
	return []tidy.Row{
		tidy.ExactRow("loglik", name, m.LogLikelihood()),
		tidy.ExactRow("aic", name, m.AIC()),
		tidy.ExactRow("bic", name, m.BIC()),
	}
}

// subjectsPerCoefficient is the least that earns no note. With fewer, the residuals that are
// resampled understate the error variance by more than a tenth.
const subjectsPerCoefficient = 10

// regressions is the model of a linear, binormal or robust fit.
type regressions struct {
	groups   [2]regress.Model // zero for a group that is not modelled
	criteria []tidy.Row
}

// Parameters implements Model.
func (fits regressions) Parameters(f *analysis.Fit) (tidy.Content, error) {
	var all [2]analysis.Coefficients
	for group, m := range fits.groups {
		all[group] = analysis.Coefficients{Design: m.Design, Read: m.Parameters}
	}
	out, err := f.CoefficientRows(all, fits.groups[0].Huber == 0)
	out.Rows = append(out.Rows, fits.criteria...)
	return out, err
}

// Residuals implements ResidualKeeper.
func (fits regressions) Residuals(group int) analysis.Residuals {
	m := fits.groups[group]
	return analysis.Residuals{Fitted: m.Fitted, Standardised: m.Residuals, Robust: m.Options}
}
