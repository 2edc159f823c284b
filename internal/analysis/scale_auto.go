package analysis

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/scale"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Checked is a fit that may have checked its model.
type Checked interface {
	// Checks returns its study, its verdict or nil, and its account.
	Checks() (*study.Study, *Verdict, *tidy.Account)
}

// Checks implements Checked.
func (f *Fit) Checks() (*study.Study, *Verdict, *tidy.Account) {
	return f.Study, f.Verdict, &f.Account
}

// OnChosenScale returns the fit of an analysis on its marker scale. fitOn reads, fits and checks it on one.
// The scale auto is the raw one unless that misfits, and then the first that fits, or else the nearest.
// Several markers get one kind of scale.
func OnChosenScale[F Checked](a study.Spec, fitOn func(study.Spec) (F, error)) (F, error) {
	best, err := fitOn(a)
	if _, unfit := errors.AsType[scale.Unfit](err); unfit && a.MarkerScale == study.AutoScale {
		return onAnyScale(a, fitOn, err)
	}
	if err != nil || a.MarkerScale != study.AutoScale {
		return best, err
	}
	s, raw, _ := best.Checks()
	switch {
	case raw == nil || raw.OrderOnly || s.Marker().Scores != nil:
		return best, nil
	case !raw.Misfit:
		s.Notef("The marker's scale was left alone: the model fits %s as measured.", s.MarkersInBrief())
		return best, nil
	}
	const worthChanging = 0.02
	least := raw.fault(raw) - worthChanging
	for _, kind := range candidateScales(s) {
		a.MarkerScale, a.ScaleChosen = kind, true
		f, err := fitOn(a)
		if err != nil {
			if stopped := a.Run.Err(); stopped != nil {
				return f, stopped
			}
			continue // A scale on which the model cannot be fitted is no candidate.
		}
		if _, v, _ := f.Checks(); v != nil && v.fault(raw) < least {
			best, least = f, v.fault(raw)
		}
		if least < newTermFault {
			break
		}
	}
	noteChoice(best, words.List(raw.misfitted, "and"))
	return best, nil
}

// onAnyScale returns a fit on the first scale that has one, or else the error of the raw scale.
func onAnyScale[F Checked](a study.Spec, fitOn func(study.Spec) (F, error), raw error) (none F, err error) {
	for _, kind := range []study.MarkerScale{study.LogScale, study.RankScale} {
		a.MarkerScale, a.ScaleChosen = kind, true
		if f, err := fitOn(a); err == nil {
			s, _, _ := f.Checks()
			noteChoice(f, s.MarkersInBrief())
			return f, nil
		}
	}
	return none, cmp.Or(a.Run.Err(), raw)
}

// What a failed check adds to a verdict's distance, which is far smaller.
const newTermFault, misfitFault = 10, 20

// fault orders fits from best to worst. A missing term counts against a scale only if the raw one lacked none.
func (v *Verdict) fault(raw *Verdict) float64 {
	switch {
	case v.Misfit:
		return misfitFault + v.Distance
	case v.lacksTerm && !raw.lacksTerm:
		return newTermFault + v.Distance
	}
	return v.Distance
}

// candidateScales lists those worth a fit, the plainest first.
func candidateScales(s *study.Study) []study.MarkerScale {
	const nearLog, sameAsLog = 0.25, 0.05
	b, err := s.BoxCox(s.Marker())
	switch {
	case err != nil || slices.ContainsFunc(s.Results, func(mk *study.Marker) bool { return !mk.IsPositive() }):
		return []study.MarkerScale{study.RankScale}
	case len(s.Results) > 1:
		return []study.MarkerScale{study.LogScale, study.BoxCoxScale, study.RankScale}
	case math.Abs(b.Power) < sameAsLog:
		return []study.MarkerScale{study.LogScale, study.RankScale}
	case math.Abs(b.Power) < max(nearLog, 2*b.SE):
		return []study.MarkerScale{study.LogScale, study.BoxCoxScale, study.RankScale}
	}
	return []study.MarkerScale{study.BoxCoxScale, study.RankScale}
}

// noteChoice says which scale was chosen for a model that does not fit the named markers as measured.
func noteChoice(f Checked, names string) {
	s, _, account := f.Checks()
	if !s.ScaleChosen {
		s.Notef("The marker's scale was left alone: the model fits %s no better on another.", names)
		return
	}
	s.Notef("The scale %q was chosen, because the model does not fit %s as measured. "+
		"MarkerScale(roc.RawScale) (--marker-scale raw) keeps that.", s.MarkerScale, names)
	account.Estimator = append(account.Estimator, tidy.Say("The scale was chosen from the data, after the model "+
		"failed a check against counts of "+names+" as measured.")...)
}
