package transform

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/transform/transmodel"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// The options of the general model.
var (
	ShiftScaleKey = analysis.SwitchKey("ShiftScale", "shift-scale",
		"let the status and the covariates change the marker's spread too, and test whether they do")
	TruncatedKey = analysis.PairKey("Truncated", "truncated",
		"only subjects with a result within `LO,HI` could enter the study; one end may be Inf or -Inf. "+
			"The default link is then probit", checkWindow)
)

// severalMaxima is the code of the warning that the likelihood has another maximum, with another curve.
const severalMaxima tidy.Code = "several_maxima"

func checkWindow(low, high float64) error {
	if !(low < high) || math.IsInf(low, 0) && math.IsInf(high, 0) {
		return fmt.Errorf("%v and %v are not two numbers in increasing order, at least one of them finite", low, high)
	}
	return nil
}

// linkOf reads the link. Under truncation the default is probit: a truncated logit model is again
// a logit model, with another shift, so that its likelihood often has no maximum.
func linkOf(o *analysis.Options) LinkFunction {
	if TruncatedKey.Given(o) {
		return LinkKey.Fallback(Probit).Get(o)
	}
	return LinkKey.Get(o)
}

// readGeneral adds the scale and the window to a model, if the options ask for them.
func readGeneral(s *study.Study, o *analysis.Options, spec *transmodel.Spec) {
	spec.Scale = ShiftScaleKey.Get(o)
	if spec.Scale {
		s.Needs.Title = "shift-scale " + s.Needs.Title
	}
	if !spec.Ordinal() && TruncatedKey.Given(o) {
		window := TruncatedKey.Get(o)
		spec.Window.Low, spec.Window.High = s.Marker().ToModel(window[0], window[1])
		s.Needs.Title = "truncated " + s.Needs.Title
	}
	if spec.General() {
		o.Subject = "a " + s.Needs.Title
	}
}

// intervalsOf lists the intervals that a model can have, the default first.
// The score interval needs a concave likelihood.
func intervalsOf(target tidy.Target, spec transmodel.Spec, draws int) []tidy.Procedure {
	switch {
	case target == tidy.Adjusted:
		return []tidy.Procedure{Simulated}
	case spec.Scale && draws > 0:
		return []tidy.Procedure{Simulated, Wald}
	case spec.General() || target == tidy.Conditional:
		return []tidy.Procedure{Wald, Simulated}
	}
	return []tidy.Procedure{Score, Wald, Simulated}
}

func (d *sharedDesign) explainOutside(mk *study.Marker, outside *transmodel.OutsideError) error {
	s := d.study
	row := slices.Concat(s.Rows(0), s.Rows(1))[outside.Index]
	return fault.Errorf("marker %q has %s outside the range of {Truncated|--truncated}, such as %s in row %d: "+
		"correct the range, or drop such rows. A result that was only too low or too high to measure is censored, "+
		"not truncated: write it as <limit or >limit",
		mk.Name(), words.Counted(outside.Count, "result"), mk.Column.Text(row), s.Row(row))
}

// windowWords returns the window on the marker's own scale, as in "from 3 to 15".
func (t *transformFit) windowWords() string {
	low, high := t.study.Marker().FromModel(t.model.Spec.Window.Low, t.model.Spec.Window.High)
	switch {
	case math.IsInf(low, 0):
		return fmt.Sprint("up to ", high)
	case math.IsInf(high, 0):
		return fmt.Sprint("of at least ", low)
	}
	return fmt.Sprint("from ", low, " to ", high)
}

func (t *transformFit) estimatorSentences() []tidy.Sentence {
	s, spec := t.study, t.model.Spec
	effect := "shifts"
	if spec.Scale {
		effect = "shifts and rescales"
	}
	said := s.Estimated("from a "+s.Needs.Title+", in which disease "+effect+" a monotone function of the marker "+
		"(Sewak and Hothorn 2023)", sewak2023)
	if spec.Scale {
		said = append(said, tidy.Say("The need for a scale was tested by the likelihood ratio, "+
			"in a small study with a Bartlett correction.")...)
	}
	if spec.Truncated() {
		said = append(said, tidy.Say("The likelihood was conditioned on a result "+t.windowWords()+
			", so the curve is that of the population before enrolment.")...)
	}
	return said
}

func (t *transformFit) hidden(group int) float64 {
	return t.model.Hidden(t.subjects(group), group == 1)
}

// noteTruncation says how much of the population the model has supplied, and warns of another maximum.
func (t *transformFit) noteTruncation() {
	s := t.study
	s.Notef("The curve is that of the population before enrolment. "+
		"The model puts %.0f%% of its controls and %.0f%% of its cases among those kept out. "+
		"These shares rest on the link and the order alone: Links (--links) shows how much that matters.",
		100*t.hidden(0), 100*t.hidden(1))
	t.warnOfHidden()
	// A maximum that is this much lower is ruled out by any likelihood-ratio test of a few parameters.
	const hopeless, noticeable = 10, 0.01
	auc := t.model.CentralAUC()
	for _, rival := range t.model.Rivals {
		if gap := t.model.LogLik - rival.LogLik; gap < hopeless && math.Abs(rival.CentralAUC()-auc) > noticeable {
			where := ""
			if len(t.covariates.X) > 0 {
				where = " at the mean covariates"
			}
			s.Warnf(severalMaxima, "The truncated likelihood has more than one maximum, or a ridge. "+
				"The highest point is reported, with an AUC of %.3f%s. "+
				"Another, only %.1f lower in log-likelihood, has %.3f, and the intervals do not allow for it. "+
				"Try a lower Order (--order), or compare fits with Links (--links).",
				auc, where, gap, rival.CentralAUC())
			return
		}
	}
}

// warnOfHidden warns if the model supplies nearly all of a group, as it does when the data cannot fix the curve.
func (t *transformFit) warnOfHidden() {
	const nearlyAll = 0.97
	for group, name := range tidy.GroupNames {
		if t.hidden(group) > nearlyAll {
			t.study.Warnf(tidy.FewSubjects, "The model puts over %s of the %s among those kept out. The few enrolled "+
				"cannot fix their curve, and the AUC may be off by 0.2 or more. Try a lower Order (--order), "+
				"ShiftScale (--shift-scale), or for a skewed marker MarkerScale(roc.LogScale) (--marker-scale log).",
				words.Percent(nearlyAll), name)
			return
		}
	}
}

// warnOfHeap warns if most of a group has one exact result, on which a scale of its own can shrink without end.
func (t *transformFit) warnOfHeap() {
	s, mk := t.study, t.study.Marker()
	for group, sample := range s.SortedSamples() {
		for k, value := range sample.Values {
			count := sample.Below[k+1] - sample.Below[k]
			if count < max(3, sample.Total()/2) {
				continue
			}
			s.Warnf(tidy.Misfit, "%.0f of the %.0f %s have %s = %v, which the model takes as an exact measurement. "+
				"Their scale may then be many times too small, and its test is void. "+
				"Declare grades Ordinal (--ordinal), or write a detection limit as <%[5]v or >%[5]v.",
				count, sample.Total(), tidy.GroupNames[group], mk.Name(),
				words.Rounded(mk.Sign*mk.FromScale(value), 12))
			return
		}
	}
}

// addGeneral adds the rows of a scale and of a window.
func (t *transformFit) addGeneral(out *tidy.Content) {
	if t.model.Spec.Truncated() {
		for group, name := range tidy.GroupNames {
			out.Rows = append(out.Rows, tidy.ExactRow("hidden_share", name, t.hidden(group)))
		}
	}
	if !t.model.Spec.Scale {
		return
	}
	for _, c := range t.model.ScaleCoefficients() {
		out.Rows = append(out.Rows, tidy.Termed(t.termName(c.Term), tidy.CellRow("scale_coef", c.Wald(t.study.Level))))
	}
	if len(t.covariates.X) > 0 {
		out.Notef("Coefficients are in units of the controls' scale at the mean covariates, " +
			"and scale coefficients are logarithms of ratios.")
	}
	if math.IsNaN(t.model.ShiftLogLik) {
		out.Notef("There is no test of the scale, because the model without one has no maximum.")
		return
	}
	for _, row := range chiSquareRows(t.model.ScaleTest()) {
		row.Term, row.Detail = "scale test", "likelihood ratio against a shift alone"
		out.Rows = append(out.Rows, row)
	}
}

// scaleRatios returns the cases' scale over the controls' at the grid.
func (t *transformFit) scaleRatios(r analysis.Result) tidy.Table {
	return askCells(r, "Scale ratio", "scale_ratio", func(t *transformFit) (engine.Answer, error) {
		return t.target.Spreads(r.Grid())
	})
}
