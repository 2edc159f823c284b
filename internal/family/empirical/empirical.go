package empirical

import (
	"math"
	"slices"
	"sync"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/generalized"
	"github.com/rocbook/rocbook/internal/family/stratified"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/cover"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/delong"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

func fitEmpirical(s *study.Study, o *analysis.Options) (*analysis.Fit, error) {
	if s.Target == tidy.Adjusted {
		return stratified.Fit(s, o)
	}
	e := engine.Ensemble{Draws: analysis.DrawsKey.Get(o), Level: s.Level}
	name, err := readInterval(s, o)
	if err != nil {
		return nil, err
	}
	if name == tidy.Bootstrap && e.Draws == 0 {
		return nil, fault.Usagef("a bootstrap interval needs resamples, but {Draws|--draws} is 0")
	}
	units := s.Design.Units()
	if min(units[0], units[1]) < 2 {
		s.Notef("There are no confidence intervals: they need at least two independent controls " +
			"and two independent cases.")
		e.Draws, name = 0, ""
	}
	if name == tidy.DeLong || name == tidy.Bootstrap {
		analysis.NoteFewDraws(s, e)
	}
	models, area := empiricalModels(s)
	f := analysis.Join(s, e, models)
	f.Account.Counted, f.Account.Ranks = true, true
	f.Account.Estimator = s.Estimated("from the empirical distributions of the two groups (Hsieh and Turnbull 1996), "+
		"a tied pair counting one half", hsieh1996)
	switch {
	case s.Direction == tidy.Both:
		generalized.AllowForBias(generalized.Generalize(s, f), name)
	case name == tidy.Inversion:
		invert(f, area())
	case name == tidy.DeLong:
		f.Info.Interval, f.Curves = name, withArea{f.Curves, areaAnswer(area(), area().Normal(s.Level))}
		f.Account.Limits = slices.Concat(s.DeLongSentences(), f.DrawSentences("Other intervals"))
	}
	return f, nil
}

func readInterval(s *study.Study, o *analysis.Options) (tidy.Procedure, error) {
	if s.Direction == tidy.Both {
		return analysis.IntervalKey.Fallback(generalized.Bracket).Get(o), generalized.AdmitGeneralized(s, o)
	}
	name := analysis.IntervalKey.Fallback(tidy.Inversion).Get(o)
	return name, fault.OneOf("interval of "+o.Subject, name, tidy.Inversion, tidy.DeLong, tidy.Bootstrap)
}

// invert gives a fit its default intervals.
func invert(f *analysis.Fit, area interval.Area) {
	s := f.Study
	table := sync.OnceValue(func() *interval.Table { return analysis.IntervalTable(s) })
	if !s.Design.Independent() {
		area = table().Sized(area)
	}
	if f.Ensemble.Draws > 0 {
		f.Curves = cover.Empirical{
			Drawn: engine.Between(f.Ensemble, f.Models), Table: table,
			Surveyed: !s.Design.Independent(), Graded: s.Marker().Scores != nil,
		}
	}
	answer := areaAnswer(area, area.Limits(s.Level))
	if !area.IsNormal() {
		answer.Notes = []string{"The AUC has a score interval, since with so few subjects for this accuracy DeLong's " +
			"can be too narrow."}
	}
	f.Info.Interval, f.Coverage, f.Curves = tidy.Inversion, analysis.Kept, withArea{f.Curves, answer}
	f.Account.Limits = invertedSentences(s, f, area.IsNormal())
}

// empiricalModels returns the two groups' resampling models, and a function for the AUC with DeLong's variance.
func empiricalModels(s *study.Study) (models [2]engine.Model, area func() interval.Area) {
	y, units := s.Marker().Y, s.Design.Units()
	areaOf := func(auc, variance float64) interval.Area {
		return interval.Area{Estimate: auc, Variance: variance, Controls: float64(units[0]), Cases: float64(units[1])}
	}
	if s.Design.Simple() {
		sorted := [2][]float64{num.Sorted(y[0]), num.Sorted(y[1])}
		auc, variance := delong.Area(sorted[0], sorted[1])
		for group, values := range sorted {
			models[group] = engine.Deferred(func() engine.Model {
				return engine.Reweighted{Sample: curve.FromSorted(values), Seed: s.SeedFor(tidy.GroupNames[group])}
			})
		}
		return models, func() interval.Area { return areaOf(auc, variance) }
	}
	ranked := s.Ranked(s.Marker())
	for group := range 2 {
		models[group] = engine.Surveyed{Sample: ranked[group], Design: s.Design, Group: group, Seed: s.SeedFor("units")}
		if s.Design.Tallied {
			sample := ranked[group].Sample
			sample.Tallied = true
			models[group] = engine.Reweighted{Sample: &sample, Tallied: true, Seed: s.SeedFor(tidy.GroupNames[group])}
		}
	}
	return models, sync.OnceValue(func() interval.Area {
		areas, covariance := delong.Covariance([][2]*curve.Ranked{ranked}, s.Design)
		return areaOf(areas[0], covariance.At(0, 0))
	})
}

func areaAnswer(area interval.Area, limits interval.Limits) engine.Answer {
	cell := engine.Exact(area.Estimate)
	cell.SE, cell.Lower, cell.Upper = math.Sqrt(max(0, area.Variance)), limits.Lower, limits.Upper
	return engine.Answer{Cells: []engine.Cell{cell}, Width: 1}
}

// withArea is a target whose AUC has a closed-form interval, and so needs no resampling.
type withArea struct {
	engine.Target
	area engine.Answer
}

func (t withArea) Ask(run work.Run, at frame.Frame, questions []engine.Question) (answers []engine.Answer, err error) {
	isAUC := func(q engine.Question) bool { return q.Kind == engine.AUC }
	if others := slices.DeleteFunc(slices.Clone(questions), isAUC); len(others) > 0 {
		if answers, err = t.Target.Ask(run, at, others); err != nil {
			return nil, err
		}
	}
	for i, q := range questions {
		if isAUC(q) {
			area := t.area
			area.Cells = slices.Clone(area.Cells)
			answers = slices.Insert(answers, i, area)
		}
	}
	return answers, run.Err()
}
