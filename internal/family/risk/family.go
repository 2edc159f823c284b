package risk

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Route is the command that reaches the family.
var Route = analysis.Route{Command: "risk"}

func checkProbabilities(values ...float64) error {
	if len(values) == 0 || slices.ContainsFunc(values, func(p float64) bool { return !(p > 0 && p < 1) }) {
		return errors.New("it takes values between 0 and 1, such as 0.1")
	}
	return nil
}

// The options.
var (
	TreatAtKey = analysis.NewKey("TreatAt", "treat-at",
		"the net benefit of treating at the risks `T1,T2,...` (default 0.05,0.1,0.2,0.3,0.5)",
		analysis.ParseNumbers, func(values []float64) error { return checkProbabilities(values...) },
	).Fallback([]float64{0.05, 0.1, 0.2, 0.3, 0.5})
	PrevalenceKey = analysis.NumberKey("CaseControl", "prevalence",
		"the rows are a case-control sample from a population with the prevalence `P`",
		func(p float64) error { return checkProbabilities(p) })
)

var needs = study.Needs{Name: "risk", Title: "calibration and net benefit", Targets: []tidy.Target{tidy.Pooled},
	Scale: study.Ranks}

// Family lists the methods for the catalogue.
var Family = analysis.Family{Page: "risk.md", Methods: []analysis.Method{{
	Needs: needs, Route: Route, Call: "Risk", Params: []analysis.Param{TreatAtKey, PrevalenceKey},
}}}

const (
	vanCalster2016 tidy.Work = "Van Calster B, Nieboer D, Vergouwe Y, De Cock B, Pencina MJ, Steyerberg EW (2016). " +
		"A calibration hierarchy for risk models was defined: from utopia to empirical data. " +
		"Journal of Clinical Epidemiology 74, 167–176."
	vickers2006 tidy.Work = "Vickers AJ, Elkin EB (2006). Decision curve analysis: " +
		"a novel method for evaluating prediction models. Medical Decision Making 26, 565–574."
)

func account(s *study.Study, prevalence float64, knots int) tidy.Account {
	a := tidy.Account{Figures: views}
	a.Subjects = tidy.Say(fmt.Sprintf("The predicted risks in %s were judged %s.", s.Markers[0], s.Outcome.Words))
	if prevalence > 0 {
		a.Subjects = append(a.Subjects,
			tidy.Say(fmt.Sprintf("They were taken as a case-control sample from a population "+
				"with a prevalence of %s.", words.Percent(prevalence)))...)
	}
	smooth := ""
	switch {
	case knots > 2:
		smooth = fmt.Sprintf(", and by a curve from a restricted cubic spline of the log odds with %d knots", knots)
	case knots == 2:
		smooth = ", and by a curve that is straight on the scale of the log odds"
	}
	a.Estimator = slices.Concat(
		tidy.Say("Calibration was measured by its intercept and slope (Van Calster et al. 2016)"+smooth+".",
			vanCalster2016),
		tidy.Say("The net benefit is that of treating at or above a risk (Vickers and Elkin 2006).", vickers2006))
	a.Limits = tidy.Say("Intervals are " + words.Percent(s.Level) + " confidence intervals: " +
		"Wald's for the intercept, the slope and the curve, and score intervals for shares, " +
		"the Brier score and the net benefit.")
	return a
}

// mark returns the rows of a quantity against their risks.
func mark(t tidy.Table, quantity string, kind tidy.MarkKind, series int, label string) tidy.Mark {
	m := tidy.Mark{Kind: kind, Series: series, Label: label}
	for _, row := range t.Select(quantity).Rows {
		m.X, m.Y = append(m.X, row.Float("risk")), append(m.Y, row.Estimate)
		m.Lower, m.Upper = append(m.Lower, row.Lower), append(m.Upper, row.Upper)
	}
	return m
}

// views draws the calibration plot beside the decision curve, as far as the table has them.
func views(t tidy.Table) []tidy.View {
	var panels []tidy.Panel
	band := ", with " + words.Percent(t.Info.Level) + " interval"
	if groups := mark(t, "observed_risk", tidy.Dots, tidy.Black, "Groups of patients"); groups.X != nil {
		smooth := mark(t, "calibration", tidy.Line, 0, "Smoothed"+band)
		top := min(1, 1.05*slices.Max(slices.Concat(groups.X, groups.Upper, smooth.X, smooth.Y)))
		p := tidy.Panel{Title: "Calibration", Square: true}
		p.X, p.Y = tidy.Axis{Label: "Predicted risk", Max: top}, tidy.Axis{Label: "Observed risk", Max: top}
		p.Marks = []tidy.Mark{{Kind: tidy.Line, X: []float64{0, 1}, Y: []float64{0, 1}, Series: tidy.Grey, Dashed: true,
			Label: "Ideal"}}
		if smooth.X != nil {
			p.Marks = append(p.Marks, mark(t, "calibration", tidy.Ribbon, 0, smooth.Label), smooth)
		}
		p.Marks = append(p.Marks, mark(t, "observed_risk", tidy.ErrorBars, tidy.Black, groups.Label), groups)
		panels = append(panels, p)
	}
	if benefit := mark(t, "net_benefit", tidy.Line, 0, "Treat by risk"+band); len(benefit.X) > 1 {
		top := slices.Max(benefit.Upper)
		p := tidy.Panel{Title: "Decision curve", Square: true}
		p.X, p.Y = tidy.Axis{Label: "Risk at which to treat"}, tidy.Axis{Label: "Net benefit", Min: -top / 5, Max: top}
		p.Marks = []tidy.Mark{
			mark(t, "net_benefit", tidy.Ribbon, 0, benefit.Label), benefit,
			mark(t, "treat_all", tidy.Line, 1, "Treat all"), {Kind: tidy.Horizontal, Y: []float64{0},
				Label: "Treat none"},
		}
		panels = append(panels, p)
	}
	if panels == nil {
		return nil
	}
	return []tidy.View{{Title: "Calibration and net benefit of " + t.Info.Marker, Panels: panels}}
}
