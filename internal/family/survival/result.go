package survival

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/survival/censored"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Each fits every marker in every subgroup.
func (v Request) Each(fitOne func(Request) analysis.Result) analysis.Screen {
	if fitOne == nil {
		return analysis.FailedScreen(cmp.Or(v.Spec.Err(),
			fault.Usagef("Each needs a method, such as roc.SurvivalAnalysis.Cox")))
	}
	if err := v.Spec.Admit(analysis.AnyMethod); err != nil {
		return analysis.FailedScreen(err)
	}
	of := func(single study.Spec) Request {
		own := v
		own.Spec, own.subgroup = single, single.Data.Len() < v.Spec.Data.Len()
		return own
	}
	read := func(single study.Spec) (*study.Study, error) {
		c, err := of(single).readCohort(IPCW, counting.needs(), analysis.NewOptions())
		if err != nil {
			return nil, err
		}
		return c.Study, nil
	}
	return analysis.ScreenOf(v.Spec, nil, func(single study.Spec) analysis.Result { return fitOne(of(single)) }, read)
}

// Run fits the curve by the named method.
func (v Request) Run(name string, opts ...analysis.Option) analysis.Result {
	if _, err := analysis.Find(Family.Methods, "method", name); err != nil {
		return analysis.FailedResult(cmp.Or(v.Spec.Err(), err))
	}
	m := entries[slices.IndexFunc(entries, func(m entry) bool { return m.name == name })]
	f, err := analysis.OnChosenScale(v.Spec, func(a study.Spec) (*analysis.Fit, error) {
		own, o := v, analysis.NewOptions(opts...)
		own.Spec, o.Subject = a, "the "+name+" method"
		c, err := own.readCohort(m.kind, m.needs(), o)
		if err != nil {
			return nil, err
		}
		return c.estimate(m.kind, o)
	})
	if err != nil {
		return analysis.FailedResult(err)
	}
	c := f.Model.(overTime).subjects
	f.Account.Estimator, f.Account.Ranks = slices.Concat(m.said, c.competingSentences(), f.Account.Estimator), true
	r := f.Finish()
	f.Info.HorizonCount, f.Info.Case = len(c.horizons), c.caseWords()
	if len(c.horizons) == 1 {
		return r
	}
	return r.Over(frame.New(frame.Numbers("horizon", v.horizons)))
}

// caseWords says who is a case, as in "1 by time = 365".
func (c *followed) caseWords() string {
	if len(c.horizons) > 1 {
		return c.CaseValue + " by the horizon"
	}
	return fmt.Sprintf("%s by %s = %s", c.CaseValue, c.time, words.FullPrecision(c.horizons[0]))
}

func (c *followed) estimate(kind Kind, o *analysis.Options) (*analysis.Fit, error) {
	e := engine.Ensemble{Draws: analysis.DrawsKey.Get(o), Level: c.Level}
	limits := analysis.IntervalKey.Fallback(kind.intervals()[0]).Get(o)
	err := fault.OneOf("interval of "+o.Subject, limits, kind.intervals()...)
	if err != nil {
		return nil, err
	}
	analysis.NoteFewDraws(c.Study, e)
	m := Method{Kind: kind}
	if kind == Weighted {
		m, err = c.weighting(o)
	}
	if err = cmp.Or(err, o.Check()); err != nil {
		return nil, err
	}
	fitted, err := c.followUp.Fit(c.Run, c.Marker().Values, m, c.horizons)
	if err != nil {
		return nil, err
	}
	c.count(fitted.endings)
	f := &analysis.Fit{Study: c.Study, Ensemble: e, Model: overTime{c.describeModel(fitted, m), c, fitted}}
	f.Curves = resampledCohort{fitted, e, c.SeedFor("subjects")}
	if limits != tidy.Bootstrap {
		f.Curves, f.Info.Interval, f.Coverage = closedAreas{f.Curves, fitted, limits, e}, limits, analysis.KeptForAUC
		f.Account.Limits = slices.Concat(areaSentences(limits, c.Level), f.DrawSentences("Other intervals"))
	}
	return f, c.check(f, fitted)
}

// resampledCohort is the target of a time-dependent fit, with a curve for each horizon.
type resampledCohort struct {
	fitted   *Fit
	ensemble engine.Ensemble
	seed     uint64
}

func (t resampledCohort) Ask(run work.Run, at frame.Frame, questions []engine.Question) ([]engine.Answer, error) {
	open := func(frame.Frame) (func() engine.Curves, error) {
		return func() engine.Curves { return t.fitted.Cursor(run, t.seed) }, nil
	}
	return engine.Conditional{Ensemble: t.ensemble, Open: open}.Ask(run, at, questions)
}

// overTime is the model of a time-dependent fit.
type overTime struct {
	analysis.FixedRows
	subjects *followed
	fitted   *Fit
}

// Views names the curve's horizon or, if there are several, adds the AUC along them.
func (overTime) Views(r analysis.Result) []tidy.View {
	info := r.Info()
	if info.HorizonCount > 1 {
		curves := tidy.View{Standard: true, Title: "Time-dependent ROC curves of " + info.Marker}
		return []tidy.View{curves, {Table: r.AUC(), Aside: true}}
	}
	return []tidy.View{{Standard: true, Title: "ROC curve of " + info.Marker + " for " + info.Status + " = " + info.Case}}
}

// atHorizon returns a row without limits that belongs to one horizon.
func (c *followed) atHorizon(k int, quantity, group string, estimate float64) tidy.Row {
	row := tidy.ExactRow(quantity, group, estimate)
	row.At = c.at(k)
	return row
}

// at returns the coordinate of a horizon, which only one of several has.
func (c *followed) at(k int) []tidy.Coordinate {
	if len(c.horizons) == 1 {
		return nil
	}
	return []tidy.Coordinate{{Name: "horizon", Value: c.horizons[k]}}
}

// count lists the known controls, the known cases and the rest at each horizon.
func (c *followed) count(endings *censored.Cohort) {
	const few, mostSaid = 5, 4
	var thin, fates []string
	for k, horizon := range c.horizons {
		n := endings.Count(horizon)
		controls, competing := n.Beyond, ""
		if c.controls != EventFree {
			controls += n.Competing
		}
		c.Outcome.Rows = append(c.Outcome.Rows, c.atHorizon(k, "n", tidy.Controls, float64(controls)),
			c.atHorizon(k, "n", tidy.Cases, float64(n.Events)), c.atHorizon(k, "censored", "", float64(n.Censored)))
		if len(c.competing) > 0 {
			c.Outcome.Rows = append(c.Outcome.Rows, c.atHorizon(k, "competing", "", float64(n.Competing)))
			competing = fmt.Sprintf(" %d had a competing event,", n.Competing)
		}
		fates = append(fates, fmt.Sprintf("%d had the event by the horizon %s,%s %d were followed beyond "+
			"it and %d were censored",
			n.Events, words.FullPrecision(horizon), competing, n.Beyond, n.Censored))
		if min(n.Events, n.Beyond) < few {
			thin = append(thin, words.FullPrecision(horizon))
		}
		c.noteEndOfFollowUp(horizon, n)
	}
	if len(fates) > mostSaid {
		fates = []string{fates[0], fates[len(fates)-1]}
	}
	c.Outcome.Rows = append(c.Outcome.Rows, tidy.ExactRow("missing", "", float64(c.lacking)))
	c.Outcome.Words = fmt.Sprintf("in %s under follow-up (%s; the event is %s = %s), of whom %s",
		words.Counted(int(c.followUp.subjects()), "subject"), c.time, c.Status, c.CaseValue, strings.Join(fates, "; "))
	if len(thin) > 0 {
		c.Warnf(tidy.FewSubjects, "Fewer than %d subjects have the event by the horizon %s, "+
			"or are followed beyond it: the curve rests on very little, and its AUC may be off by 0.3 or more. "+
			"Choose a horizon with more on both sides.",
			few, words.List(thin, "or"))
	}
}

// noteEndOfFollowUp speaks of those who were censored exactly at the horizon, as at a fixed end of follow-up.
func (c *followed) noteEndOfFollowUp(horizon float64, n censored.Census) {
	var exactly int
	for i, time := range c.followUp.Time {
		if time == horizon && c.followUp.ending(i) == censored.Censored {
			exactly += int(curve.CountAt(c.followUp.Counts, i))
		}
	}
	switch {
	case slices.Max(c.followUp.Time) == horizon:
		c.Notef("No one was followed past the horizon %v, so those censored exactly at it are the controls.", horizon)
	case exactly > n.Beyond:
		c.Warnf(tidy.FewSubjects, "%d subjects were censored exactly at the horizon %v, "+
			"and count as of unknown status; follow-up went past it for only %d. "+
			"If they were seen without the event then, give a horizon just before it.",
			exactly, horizon, n.Beyond)
	}
}

// describeModel returns the rows of the model, and adds the notes that it calls for.
func (c *followed) describeModel(fitted *Fit, m Method) (rows []tidy.Row) {
	for k := range c.horizons {
		rows = append(rows, c.atHorizon(k, "incidence", "", fitted.Incidence(k)))
	}
	switch m.Kind {
	case Cox:
		beta, se := fitted.Coefficient()
		half := num.CriticalZ(c.Level) * se
		row := tidy.Row{Quantity: "coef", Term: c.Marker().Name(), Detail: "log hazard ratio", Estimate: beta,
			Lower: beta - half, Upper: beta + half, SE: se}
		if math.IsInf(beta, 0) {
			c.Notef("The marker orders the events perfectly, so the Cox coefficient is infinite; the " +
				"curve is the model's limit.")
		}
		rows = append(rows, row.Mapped(0, c.Marker().Sign))
	case KaplanMeier:
		c.Notef("The km method is biased low when many subjects are censored by the horizon: by 0.04 when 40%% are.")
	case Weighted:
		if _, sd := curve.TalliedMeanSD(c.Marker().Values, c.followUp.Counts); m.Bandwidth > sd/2 {
			c.Notef("The bandwidth is %.2g standard deviations of the marker, and so wide a kernel biases "+
				"the curve low.",
				m.Bandwidth/sd)
		}
		rows = append(rows, tidy.ExactRow("bandwidth", "", m.Bandwidth))
	}
	return rows
}
