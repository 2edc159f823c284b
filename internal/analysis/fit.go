package analysis

import (
	"fmt"
	"slices"
	"sync"

	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Fit is what a method returns: a curve with its draws, and the method's account of it.
type Fit struct {
	*study.Study
	// Info is completed by Finish. A method sets its Interval, unless that is the bootstrap.
	Info tidy.Info
	// Account is completed by Finish. A method sets its Estimator and its traits, and Limits unless they are the draws' percentiles.
	Account  tidy.Account
	Curves   engine.Target
	Ensemble engine.Ensemble
	Coverage Coverage
	// Models are nil for a group that has no model of its own.
	Models [2]engine.Model
	// Model is the family's own part of the fit.
	Model Model
	// MoreRows follow the model's parameters.
	MoreRows []tidy.Row
	// Normal says that the models are normal distributions, which do not follow the results' shape.
	Normal bool
	// NumberedRules says that Curves takes a cut-off as the number of a rule, which no scale changes.
	NumberedRules bool
	// Verdict is nil unless the fit has checked a model against the data.
	Verdict *Verdict
	Advice  Advice
	// Findings are clauses on faults that the method itself found in its model. Any makes the verdict a misfit.
	Findings []string
	// Classes names the two groups if they are among several classes.
	Classes []string
	// LongerChains says what to type for Markov chains so many times as long. A method that has any sets it.
	LongerChains func(times float64) string

	overview func() *view // the few covariate values of a summary
	answers  *sync.Map    // as in a view, for the questions that need no grid
}

// A Model is a family's own part of a fit. What else the fit can answer follows from the small interfaces
// that it has too: [Summariser], [Viewer], [RuleLister], [DensityMaker], [ResidualKeeper] and [CrossValidator].
type Model interface {
	// Parameters returns the rows that describe the model: coefficients, scales, criteria.
	Parameters(*Fit) (tidy.Content, error)
}

// FixedRows is the model of a fit whose parameters are known once it is made.
type FixedRows []tidy.Row

// Parameters implements Model.
func (rows FixedRows) Parameters(*Fit) (tidy.Content, error) { return tidy.Content{Rows: rows}, nil }

// A Summariser is a model that adds rows at the grid to the fit's summary.
type Summariser interface{ Summarise(Result) tidy.Table }

// A Viewer is a model with figures other than the standard ones.
type Viewer interface{ Views(Result) []tidy.View }

// Finish completes the fit's Info and Account from its study and its draws, and returns its result.
// The study's notes and key must be final by then.
func (f *Fit) Finish() Result {
	interval := f.Info.Interval
	f.Info = f.Describe()
	f.Info.Interval, f.Info.Bayesian, f.Info.Draws = interval, f.Ensemble.Posterior, f.Ensemble.Draws
	if interval == "" && !f.Info.Bayesian && f.Info.Draws > 0 {
		f.Info.Interval = tidy.Bootstrap
	}
	a := &f.Account
	a.Subjects, a.Estimator = f.SubjectSentences(), slices.Concat(a.Estimator, f.CovariateSentences(), f.ScaleSentences())
	if f.Verdict != nil {
		a.Figures = WithCheckFigure(a.Figures)
	}
	if a.Limits == nil {
		a.Limits = f.DrawSentences("Intervals")
	}
	a.Steps = a.Steps || a.Ranks || f.Target == tidy.Adjusted && f.Models[0] != nil
	return f.Result()
}

// DrawSentences says that some intervals, which subject names, are percentiles of the fit's draws; nothing if there are none.
func (f *Fit) DrawSentences(subject string) []tidy.Sentence {
	kind, draws := "confidence", "bootstrap resamples"
	switch {
	case f.Ensemble.Draws == 0:
		return nil
	case f.Ensemble.Posterior:
		kind, draws = "credible", "posterior draws"
	}
	return tidy.Say(fmt.Sprintf("%s are %s %s intervals from %d %s (seed %d).",
		subject, words.Percent(f.Level), kind, f.Ensemble.Draws, draws, f.Seed))
}

// Result returns the fit as it stands, asked at its default grid, with no answers yet.
func (f *Fit) Result() Result {
	viewOf := func(spacing study.Spacing) *view {
		grid, err := f.DefaultGrid(f.CovariatesOf(0, 1), spacing)
		if err != nil {
			return &view{err: err}
		}
		return &view{grid: grid, notes: f.ExtrapolationNotes(grid)}
	}
	f.overview, f.answers = sync.OnceValue(func() *view { return viewOf(study.RoundValues) }), new(sync.Map)
	return Result{Fit: f, view: viewOf(study.EvenValues)}
}

// Branch returns a copy of the fit and its study, which may be changed while the original is in use.
// The parts tell its answers from the original's in a notebook's store.
func (f *Fit) Branch(parts ...string) *Fit {
	own, s := *f, *f.Study
	s.Key = s.Key.With(parts...)
	own.Study = &s
	return &own
}

// Resamples reads the options of a bootstrap ensemble. others are the method's intervals beside the percentiles.
func Resamples(s *study.Study, o *Options, others ...tidy.Procedure) (engine.Ensemble, error) {
	e := engine.Ensemble{Draws: DrawsKey.Get(o), Level: s.Level}
	offered := append(slices.Clip(others), tidy.Bootstrap)
	if err := fault.OneOf("interval of "+o.Subject, IntervalKey.Fallback(tidy.Bootstrap).Get(o), offered...); err != nil {
		return e, err
	}
	NoteFewDraws(s, e)
	return e, nil
}

// Posterior reads the options of a Bayesian ensemble. The caller sets Chains, if it has any.
func Posterior(s *study.Study, o *Options, defaultDraws int) (engine.Ensemble, error) {
	e := engine.Ensemble{Draws: DrawsKey.Fallback(defaultDraws).Get(o), Level: s.Level, Posterior: true, Median: MedianKey.Get(o)}
	if e.Draws < 2 {
		return e, fault.Usagef("%s estimates from its posterior draws, so {Draws|--draws} must be at least 2",
			o.Subject)
	}
	NoteFewDraws(s, e)
	return e, nil
}

// NoteFewDraws says if the draws are too few for the level.
func NoteFewDraws(s *study.Study, e engine.Ensemble) {
	if e.Draws > 0 && float64(e.Draws+1)*(1-e.Level)/2 < 1-1e-9 {
		s.Notef("%s cannot give intervals at the level %v: they are too narrow. Ask for more draws.",
			words.Counted(e.Draws, "draw"), e.Level)
	}
}

// Join returns the fit of the study's target from the groups' models. The adjusted curve needs only the first.
func Join(s *study.Study, e engine.Ensemble, models [2]engine.Model) *Fit {
	f := &Fit{Study: s, Ensemble: e, Models: models, Model: FixedRows(nil), Curves: engine.Between(e, models)}
	if s.Target == tidy.Adjusted {
		f.Curves = engine.Adjusted{
			Ensemble: e, Controls: models[0], Seed: s.SeedFor("placed cases"),
			Marker: s.Marker().Y[1], Counts: s.Tallies(1), Covariates: s.Covariates[1],
		}
	}
	return f
}
