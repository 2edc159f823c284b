package transform

import (
	"slices"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/transform/transmodel"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Procedures of the transformation model.
const (
	// Score inverts the score test of the shift. It needs a fit without covariates.
	Score tidy.Procedure = "score"
	// Wald takes the estimate ± z standard errors.
	Wald tidy.Procedure = "wald"
	// Simulated takes percentiles over draws from the normal distribution of the estimates.
	Simulated tidy.Procedure = "simulated"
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

// linkFunctions is indexed by transmodel.Link.
var linkFunctions = []LinkFunction{
	transmodel.Logit: Logit, transmodel.Probit: Probit, transmodel.CLogLog: CLogLog, transmodel.LogLog: LogLog,
}

// A transformFit is the model of one marker.
type transformFit struct {
	*sharedDesign
	data   transmodel.Data
	model  *transmodel.Fit
	target *transmodel.Target
}

func fitTransform(s *study.Study, o *analysis.Options) (*analysis.Fit, error) {
	s.Needs.Title = linkTitle(o)
	data, spec := markerData(s, s.Marker(), o)
	readGeneral(s, o, &spec)
	interval, e, err := readLimits(s, o, intervalsOf(s.Target, spec, analysis.DrawsKey.Get(o))...)
	if err != nil {
		return nil, err
	}
	design, err := newDesign(s, o)
	if err != nil {
		return nil, err
	}
	if err := o.Check(); err != nil {
		return nil, err
	}
	model, err := transmodel.New(s.Run, data, design.covariates, spec)
	if err != nil {
		return nil, design.explain(s.Marker(), err)
	}
	t := &transformFit{sharedDesign: design, data: data, model: model, target: design.target(&model.Model, interval, e)}
	t.target.Fit = model
	noteModel(s, s.Marker(), &model.Model, interval)
	if spec.Truncated() {
		t.noteTruncation()
	}
	if spec.Scale && s.Marker().Measured() {
		t.warnOfHeap()
	}

	f := &analysis.Fit{Study: s, Ensemble: e, Curves: t.target, Model: t, Coverage: analysis.KeptButForRules}
	f.Info.Interval = interval
	f.Account = tidy.Account{
		Estimator: t.estimatorSentences(), Limits: limitSentences(s, interval, e, spec.Scale),
		Simultaneous: s.Target != tidy.Adjusted && !spec.Scale, Unseen: spec.Truncated(),
	}
	if s.Target == tidy.Adjusted {
		f.Curves = transmodel.Adjusted{Conditional: t.target, Cases: design.subjects(1)}
	}
	return f, nil
}

// readLimits reads the kind of interval, of which the first allowed is the default, and the draws.
func readLimits(s *study.Study, o *analysis.Options, allowed ...tidy.Procedure) (tidy.Procedure, engine.Ensemble, error) {
	e, interval := engine.Ensemble{Draws: analysis.DrawsKey.Get(o), Level: s.Level}, analysis.IntervalKey.Fallback(allowed[0]).Get(o)
	if err := fault.OneOf("interval of "+o.Subject, interval, allowed...); err != nil {
		return interval, e, err
	}
	if interval == Simulated && e.Draws == 0 && analysis.IntervalKey.Given(o) {
		return interval, e, fault.Usagef("a simulated interval needs draws, but {Draws|--draws} is 0")
	}
	analysis.NoteFewDraws(s, e)
	return interval, e, nil
}

// markerData returns a marker's results, controls first, with the model that the options ask for.
func markerData(s *study.Study, mk *study.Marker, o *analysis.Options) (transmodel.Data, transmodel.Spec) {
	data := transmodel.Data{Y: slices.Clone(mk.Values), Counts: s.AllTallies()}
	spec := transmodel.Spec{Link: transmodel.Link(slices.Index(linkFunctions, linkOf(o)))}
	if mk.Scores != nil {
		o.Subject = "a transformation model of an ordinal marker"
		spec.Categories = occurringCategories(s, mk, data.Y)
		return data, spec
	}
	support := SupportKey.Get(o)
	spec.Order = OrderKey.Get(o)
	if SupportKey.Given(o) {
		spec.Support.Low, spec.Support.High = mk.ToModel(support[0], support[1])
	}
	if mk.Measured() {
		noteFewValues(s, mk, data.Y)
		return data, spec
	}
	data.Upper = make([]float64, len(data.Y))
	censored := 0
	for k, i := range slices.Concat(s.Rows(0), s.Rows(1)) {
		b := mk.Column.Bounds(i)
		data.Y[k], data.Upper[k] = mk.ToModel(b.Lower, b.Upper)
		if b.Lower != b.Upper {
			censored += s.SubjectsIn(i)
		}
	}
	s.Notef("%d of the %d results of %s are censored. Each enters the likelihood as the range that it stands for, "+
		"and the curve beyond a detection limit rests on the model alone.",
		censored, s.Subjects()[0]+s.Subjects()[1], mk.Name())
	return data, spec
}

// occurringCategories returns the oriented scores in y, and notes the categories that are empty.
func occurringCategories(s *study.Study, mk *study.Marker, y []float64) []float64 {
	seen := make([]bool, len(mk.Scores))
	for _, v := range y {
		k, _ := slices.BinarySearch(mk.Scores, mk.Sign*v)
		seen[k] = true
	}
	var scores []float64
	var empty []string
	for k, level := range mk.Column.Levels() {
		if seen[k] {
			scores = append(scores, mk.Sign*mk.Scores[k])
		} else {
			empty = append(empty, level)
		}
	}
	if len(empty) > 0 {
		s.Notef("No subject is in category %s of %s: the model leaves empty categories out.",
			words.List(words.Quoted(empty), "or"), mk.Name())
	}
	slices.Sort(scores)
	return scores
}

func noteFewValues(s *study.Study, mk *study.Marker, y []float64) {
	const few = 10
	distinct := make([]float64, 0, few+1)
	for i := 0; i < len(y) && len(distinct) <= few; i++ {
		if !slices.Contains(distinct, y[i]) {
			distinct = append(distinct, y[i])
		}
	}
	if len(distinct) <= few && s.Subjects()[0]+s.Subjects()[1] >= 2*len(distinct) {
		s.Notef("%s has only %d distinct values, which the model takes as exact measurements. "+
			"If they are grades, declare it Ordinal (--ordinal).", mk.Name(), len(distinct))
	}
}

// noteModel adds what a reader must know about a fitted model.
func noteModel(s *study.Study, mk *study.Marker, m *transmodel.Model, interval tidy.Procedure) {
	switch {
	case m.Infinite() && interval == Score:
		s.Notef("Perfect separation: the likelihood grows with the shift for ever, so the shift is infinite. " +
			"Only one end of its score interval is finite.")
	case m.Infinite():
		s.Notef("Perfect separation: the likelihood grows with the shift for ever, "+
			"so the shift is infinite and has no %s interval. The score interval has one finite end.", interval)
	case m.Apart:
		s.Notef("Perfect separation: the groups' results of %s do not overlap. "+
			"The shift is finite only because a polynomial cannot jump: "+
			"it reflects the gap and the order, not the ranks.", mk.Name())
	}
	if m.Spec.Ordinal() {
		s.Notef("%s is ordinal: the curve, its areas and the overlap describe the latent continuous scale, "+
			"on which the categories give only some points.", mk.Name())
	}
}
