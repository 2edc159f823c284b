package kernel

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/kernel/smooth"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/memo"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

func fitKernelRegressions(s *study.Study, o *analysis.Options) (*analysis.Fit, error) {
	e, err := analysis.Resamples(s, o)
	if err != nil {
		return nil, err
	}
	var asked [2]smooth.Options
	for _, group := range s.Modelled() {
		if asked[group], err = readOptions(s, o, group); err != nil {
			return nil, err
		}
	}
	if err := o.Check(); err != nil {
		return nil, err
	}
	var fits smooths
	var models [2]engine.Model
	var rows []tidy.Row
	for _, group := range s.Modelled() {
		if fits[group], err = fitSmooth(s, group, asked[group], e.Draws); err != nil {
			return nil, fmt.Errorf("%s: %w", tidy.GroupNames[group], err)
		}
		models[group], rows = fits[group], append(rows, assessSmooth(s, group, fits[group], asked[group].Rule)...)
	}
	f := analysis.Join(s, e, models)
	f.Model, f.Account.Steps = smoothModel{rows, fits}, true
	f.Account.Estimator = s.Estimated("from kernel regressions of the marker's mean and variance "+
		"(González-Manteiga et al. 2011; Rodríguez-Álvarez et al. 2011)", gonzalezManteiga2011, rodriguezAlvarez2011)
	switch target := f.Curves.(type) {
	case engine.Conditional:
		f.Curves = localConditional{target, fits}
	case engine.Adjusted:
		f.Curves = localAdjusted{target, fits}
		far := 0.0
		for _, row := range fits.farRows(0, s.Covariates[1]) {
			far += curve.CountAt(target.Counts, row)
		}
		if far > 0 {
			s.Notef("For %.0f of the %d cases no control lies within %d bandwidths: "+
				"their placement rests on distant controls.", far, s.Subjects()[1], nearby)
		}
	}
	return f, nil
}

// readOptions checks a group's formula and reads its options.
func readOptions(s *study.Study, o *analysis.Options, group int) (smooth.Options, error) {
	asked := BandwidthKey.Fallback(Bandwidth{Rule: CrossValidation}).GetFor(o, group)
	options := smooth.Options{Linear: DegreeKey.GetFor(o, group) == 1}
	if f := s.FormulaOf(group); !f.IsSingle() || s.IsFactor(s.CovariatesOf(group)[0]) {
		return options, fault.Usagef("kernel regression takes exactly one numeric covariate, not %q: "+
			"fit each level of a factor apart with {Where|--where}, or use "+
			"{Linear, Robust or BNP|linear, robust or bnp} with f()", f)
	}
	switch asked.Rule {
	case Silverman:
		return options, fault.Usagef("the bandwidth rule %q is for the pooled curve: "+
			"a regression takes %s, %s or a number", Silverman, CrossValidation, CorrectedAIC)
	case CrossValidation:
		options.Rule = smooth.CrossValidation
	case CorrectedAIC:
		options.Rule = smooth.CorrectedAIC
	default:
		options.Rule = smooth.Fixed
		ofVariance := VarianceBandwidthKey.Fallback(asked.Value).GetFor(o, group)
		options.Fixed = smooth.Bandwidths{Mean: asked.Value, Variance: ofVariance}
	}
	return options, nil
}

func fitSmooth(s *study.Study, group int, options smooth.Options, draws int) (smooth.Model, error) {
	var m smooth.Model
	design, err := s.FormulaOf(group).TalliedDesign(s.Covariates[group], s.Tallies(group), false)
	if err != nil {
		return m, err
	}
	m.Covariate = func(rows frame.Frame) ([]float64, error) {
		x, err := design.Matrix(rows)
		if err != nil {
			return nil, err
		}
		return mat.Col(nil, 1, x), nil
	}
	x, err := m.Covariate(s.Covariates[group])
	if err != nil {
		return m, err
	}
	m.Regression, err = keptSmooth(s, group, x, options)
	if err != nil {
		return m, err
	}
	m.Resamples, err = memo.Do(s.Key.With("resampled bandwidths").WithInts(group), func() (smooth.Resamples, error) {
		return m.Bootstrap(s.Run, draws, s.SeedFor(tidy.GroupNames[group]))
	})
	return m, err
}

// keptSmooth fits a group, and in a notebook searches for its bandwidths only once.
func keptSmooth(s *study.Study, group int, x []float64, options smooth.Options) (*smooth.Regression, error) {
	r, err := smooth.New(x, s.Marker().Y[group], s.Tallies(group), options)
	if err != nil {
		return nil, err
	}
	h, err := memo.Do(s.Key.With("bandwidths").WithInts(group), func() (smooth.Bandwidths, error) { return r.Search(s.Run) })
	if err != nil {
		return nil, err
	}
	return r.Fit(h)
}

// assessSmooth returns the rows of a group's bandwidths, and notes what weakens its fit.
func assessSmooth(s *study.Study, group int, m smooth.Model, rule smooth.Rule) []tidy.Row {
	name := tidy.GroupNames[group]
	rows := []tidy.Row{tidy.ExactRow("bandwidth", name, m.Mean), tidy.ExactRow("bandwidth", name, m.Variance)}
	for i, term := range []string{"mean", "variance"} {
		rows[i].Term = term
		if rule != smooth.Fixed && math.IsInf(rows[i].Estimate, 1) {
			s.Notef("The bandwidth for the %s of the %s is infinite: weighting all subjects equally scores best.",
				term, name)
		}
		if m.OwnWeight[i] > 0.5 {
			s.Notef("The bandwidth for the %s of the %s is so small that the fit at a subject rests mostly on "+
				"that subject: the residuals misstate the errors, and the curve is unreliable. "+
				"Give a larger Bandwidth (--bandwidth).", term, name)
		}
	}
	if m.Flat > 0 {
		s.Notef("The residual scale is zero at %.0f of the %s, whose neighbours are too few or all alike: "+
			"the curve there is unreliable.", m.Flat, name)
	}
	return rows
}

// smooths are the groups' regressions. A group without a model has the zero value.
type smooths [2]smooth.Model

// smoothModel is the model of a kernel regression.
type smoothModel struct {
	analysis.FixedRows
	smooths
}

// Residuals implements ResidualKeeper.
func (fits smooths) Residuals(group int) analysis.Residuals {
	return analysis.Residuals{Fitted: fits[group].Fitted, Standardised: fits[group].Residuals}
}

// nearby is the number of bandwidths within which a subject has any real weight.
const nearby = 3

// farRows lists the rows of at that have none of a group's subjects nearby.
func (fits smooths) farRows(group int, at frame.Frame) (far []int) {
	m := fits[group]
	if m.Regression == nil {
		return nil
	}
	x, _ := m.Covariate(at) // Rows that cannot be read fail the question itself.
	for row, v := range x {
		if m.Distance(v) > nearby {
			far = append(far, row)
		}
	}
	return far
}

// ask puts questions to a target, and notes the covariate values that have no data nearby.
func (fits smooths) ask(t engine.Target, run work.Run, at frame.Frame, questions []engine.Question) ([]engine.Answer, error) {
	answers, err := t.Ask(run, at, questions)
	for group, name := range tidy.GroupNames {
		if far := fits.farRows(group, at); len(far) > 0 && len(answers) > 0 {
			answers[0].Notes = append(answers[0].Notes, fmt.Sprintf("No %s lie within %d bandwidths of %s%s: "+
				"estimates there rest on distant subjects.",
				name, nearby, tidy.Describe(tidy.Coordinates(at, far[0])), words.AndOthers(len(far)-1)))
		}
	}
	return answers, err
}

// localConditional and localAdjusted are the targets of a kernel regression.
type (
	localConditional struct {
		engine.Conditional
		fits smooths
	}
	localAdjusted struct {
		engine.Adjusted
		fits smooths
	}
)

func (t localConditional) Ask(run work.Run, at frame.Frame, questions []engine.Question) ([]engine.Answer, error) {
	return t.fits.ask(t.Conditional, run, at, questions)
}

func (t localAdjusted) Ask(run work.Run, at frame.Frame, questions []engine.Question) ([]engine.Answer, error) {
	if !slices.ContainsFunc(questions, engine.Question.OnMarker) {
		return t.Adjusted.Ask(run, at, questions) // Nothing else depends on at.
	}
	return t.fits.ask(t.Adjusted, run, at, questions)
}

// SmoothsLocally implements analysis.Smoother.
func (smoothModel) SmoothsLocally() {}
