package study

import (
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Describe returns the Info of the study but for the kind of limits.
func (s *Study) Describe() tidy.Info {
	info := tidy.Info{
		Method: s.Needs.Name, Title: s.Needs.Title, Target: s.Target, DataLabel: s.Data.Label(),
		Marker: words.List(s.Markers, "and"), Status: s.Status, Case: s.CaseValue, Direction: s.Direction,
		Weights: s.Weights, Cluster: s.Cluster, Counts: s.Counts, Level: s.Level, Seed: s.Seed, Condition: s.Condition,
	}
	if s.Direction == tidy.Auto && len(s.Results) == 1 {
		info.Direction = tidy.Higher
		if s.Marker().Sign < 0 {
			info.Direction = tidy.Lower
		}
	}
	if s.MixedDirections() {
		info.Direction = tidy.Auto
	}
	if s.Target != tidy.Pooled {
		info.Formula = s.Formula.String()
	}
	if s.CasesFormula != nil {
		info.CasesFormula = s.CasesFormula.String()
	}
	return info
}

// SubjectSentences says who was studied, and how the marker was read.
func (s *Study) SubjectSentences() []tidy.Sentence {
	direction := s.Describe().Direction
	markers := words.List(s.Markers, "and")
	first := tidy.Sentence{Text: words.Join(" ", "The accuracy of", markers, "was assessed", s.Outcome.Words)}
	if s.By != "" {
		first.Text += ", by " + s.By
	}
	switch direction {
	case tidy.Higher, tidy.Lower:
		first.Text += ", with " + string(direction) + " values pointing to disease"
	case tidy.Both:
		first.Text += ", with both low and high values pointing to disease (Martínez-Camblor et al. 2017)"
		first.Works = []tidy.Work{tidy.MartinezCamblorGeneralized}
	}
	if s.MixedDirections() {
		first.Text += ", with " + s.fixedDirections() + " pointing to disease"
	}
	first.Text += "."
	sentences := []tidy.Sentence{first}
	if len(s.markersWith(tidy.Auto)) > 0 {
		sentences = append(sentences, tidy.Say("The direction was not fixed beforehand: "+
			"it was chosen from the same data, which flatters a weak marker.")...)
	}
	if s.Weights != "" {
		sentences = append(sentences, tidy.Say("Subjects were weighted by "+s.Weights+".")...)
	}
	if s.Cluster != "" {
		sentences = append(sentences, tidy.Say("Rows with the same "+s.Cluster+" were treated as one cluster.")...)
	}
	return sentences
}

// CovariateSentences says how the covariates entered the model, if there are any.
func (s *Study) CovariateSentences() []tidy.Sentence {
	switch {
	case s.CasesFormula != nil:
		return tidy.Say(fmt.Sprintf("The covariates entered as %s in controls and as %s in cases.",
			s.Formula, s.CasesFormula))
	case s.Target != tidy.Pooled:
		return tidy.Say(fmt.Sprintf("The covariates entered as %s.", s.Formula))
	}
	return nil
}

// Estimated returns the sentence "The ROC curve was estimated ...", which how completes.
func (s *Study) Estimated(how string, works ...tidy.Work) []tidy.Sentence {
	subject := s.Target.Curve()
	if s.Target == tidy.Adjusted {
		subject, works = subject+" (Janes and Pepe 2009)", append(slices.Clip(works), tidy.Janes2009)
	}
	return tidy.Say("The "+subject+" was estimated "+how+".", works...)
}

// DeLongSentences says that areas have DeLong's interval, in the form that the design calls for.
func (s *Study) DeLongSentences() []tidy.Sentence {
	start := "The AUC has a " + words.Percent(s.Level) + " confidence interval "
	switch {
	case s.Cluster != "":
		return tidy.Say(start+"from the variance for clustered data of Obuchowski (1997).", tidy.Obuchowski1997)
	case s.Weights != "":
		return tidy.Say(start+"from the variance of the weighted placement values, "+
			"which extends that of DeLong et al. (1988).", tidy.DeLong1988)
	}
	return tidy.Say(start+"after DeLong et al. (1988).", tidy.DeLong1988)
}

// Heading names the curves that a test compares.
func (s *Study) Heading(test string) string {
	if s.By != "" {
		return fmt.Sprintf("Comparison of %s by %s: %s", s.Markers[0], s.By, test)
	}
	return fmt.Sprintf("Paired comparison of %s: %s", s.MarkersInBrief(), test)
}

// MarkersInBrief names the markers, or counts them if they are many.
func (a Spec) MarkersInBrief() string {
	if len(a.Markers) > 3 {
		return words.Counted(len(a.Markers), "marker")
	}
	return words.List(a.Markers, "and")
}
