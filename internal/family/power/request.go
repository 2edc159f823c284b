package power

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/family/compare"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Request says what is known of a future study. Package roc documents its fields.
type Request struct {
	Cases           float64
	Controls, Ratio float64
	Power           float64
	Alpha           float64
	OneSided        bool
	Difference      float64
	Method          Method
}

// A Method is a way to plan the comparison of two curves. The zero value is ByDeLong.
type Method string

// The methods.
const (
	ByDeLong          Method = "delong"
	ObuchowskiMcClish Method = "obuchowski-mcclish"
)

// A solver fills in the unknown of a plan.
type solver interface {
	Solve(p Plan, unknown Unknown) (Plan, error)
}

// paired returns the solver of two curves by the request's method, and the empty table of its plan.
func (p Request) paired(
	title string, published func() (Design, error), tested func() (DeLong, error),
) (solver, tidy.Table, error) {
	if err := fault.OneOf("method of a plan", cmp.Or(p.Method, ByDeLong), ByDeLong, ObuchowskiMcClish); err != nil {
		return nil, tidy.Table{}, err
	}
	if p.Method == ObuchowskiMcClish {
		head := planned(title, "Obuchowski and McClish (1997)", obuchowskiMcClish1997)
		head.Notef("Under the null hypothesis both areas have the variance of the first, " +
			"so the order of the curves matters. DeLong's test may need several times fewer subjects: " +
			"the default method plans for it.")
		design, err := published()
		return design, head, err
	}
	head := planned(title, "", "")
	head.Account.Test = tidy.Say("Power and sample size are those of the test of DeLong et al. (1988), "+
		"from the moments of its statistic, corrected by simulation where few subjects carry the difference.",
		tidy.DeLong1988)
	design, err := tested()
	if err != nil {
		return nil, head, err
	}
	return design.Rehearsed(Plan{Alpha: cmp.Or(p.Alpha, 0.05), OneSided: p.OneSided}), head, nil
}

// A BinormalPair describes two markers on the same subjects, with the curves Φ(A + BΦ⁻¹(t)).
type BinormalPair struct {
	A, B [2]float64
	// The correlation of the markers in each group, on the scale on which they are normal.
	CorrControls, CorrCases float64
}

// OneCurve plans the test that a marker's AUC is null, such as 0.5, when it is really auc (Obuchowski et al. 2004).
// With an auc of 0 it finds the least AUC above null that the study can detect.
func (p Request) OneCurve(auc, null float64) tidy.Table {
	switch {
	case p.Method != "":
		return tidy.FailedTable(fault.Usagef("{Method|--method} chooses how to plan for two curves, and there is one"))
	case p.Difference != 0:
		return tidy.FailedTable(fault.Usagef("{Difference|--difference} is for two curves: for one, give its AUC"))
	case !(auc >= 0 && auc < 1):
		return tidy.FailedTable(fault.Usagef("the AUC must lie strictly between 0 and 1, not %v", auc))
	case auc == null:
		return tidy.FailedTable(fault.Usagef("the AUC equals the null AUC, so there is no difference to detect"))
	case auc != 0:
		p.Difference = auc - null
	}
	ratio, err := p.ratio()
	design, designErr := OneCurve(null, ratio)
	if err = cmp.Or(err, designErr); err != nil {
		return tidy.FailedTable(fault.Usagef("%w", err))
	}
	head := planned("one curve", "Obuchowski et al. (2004)", obuchowski2004)
	return p.solve(design, ratio, head, func(difference float64) []tidy.Row {
		return []tidy.Row{tidy.ExactRow("auc", "", cmp.Or(auc, null+difference)), tidy.ExactRow("null_auc", "", null)}
	})
}

// Binormal plans the paired test of two binormal curves' areas.
func (p Request) Binormal(pair BinormalPair) tidy.Table {
	first, second := Binormal{A: pair.A[0], B: pair.B[0]}, Binormal{A: pair.A[1], B: pair.B[1]}
	r := Correlation{Controls: pair.CorrControls, Cases: pair.CorrCases}
	ratio, err := p.ratio()
	design, head, designErr := p.paired("two paired binormal curves",
		func() (Design, error) { return PairedBinormal(first, second, r, ratio) },
		func() (DeLong, error) { return BinormalDeLong(first, second, r, ratio) })
	if err = cmp.Or(err, designErr); err != nil {
		return tidy.FailedTable(fault.Usagef("%w", err))
	}
	return p.solvePaired(design, ratio, head, []string{"first", "second"}, []float64{first.AUC(), second.AUC()})
}

// Pilot plans DeLong's test of two markers from pilot data, such as roc.Fit(df).Markers("a", "b").
// The study is sampled as the pilot was: with its ratio of controls to cases, weights and clusters.
// Given neither Cases nor Power, it finds the power of a study of the pilot's size.
func (p Request) Pilot(a study.Spec) tidy.Table {
	switch {
	case a.Err() != nil:
		return tidy.FailedTable(a.Err())
	case len(a.Markers) != 2 || a.By != "" || a.Target != tidy.Pooled:
		return tidy.FailedTable(fault.Usagef("pilot data plan the comparison of two markers on the same subjects, " +
			"without subgroups or covariates"))
	case p.Controls != 0 || p.Ratio != 0:
		return tidy.FailedTable(fault.Usagef("a plan from pilot data keeps their ratio of controls to cases, " +
			"so it cannot honour {Controls|--controls} or {Ratio|--ratio}"))
	}
	c, areas, s, err := compare.Pilot(a)
	if err != nil {
		return tidy.FailedTable(err)
	}
	cases := float64(c.Subjects()[1])
	design, head, err := p.paired("",
		func() (Design, error) { return Paired(cases*s.At(0, 0), cases*s.At(1, 1), cases*s.At(0, 1)) },
		func() (DeLong, error) { return PilotDeLong(rankedMarkers(c), c.Design) })
	if err != nil {
		return tidy.FailedTable(err)
	}
	head.Info, head.Notes, head.Account.Subjects = c.Describe(), slices.Concat(c.Notes, head.Notes), c.SubjectSentences()
	head.Info.Title, head.Info.Interval = head.Info.Marker+", from pilot data", tidy.DeLong
	if p.Cases == 0 && p.Power == 0 {
		p.Cases = cases
	}
	if p.Difference == 0 && (p.Cases == 0 || p.Power == 0) {
		head.Notef("The difference is the pilot's estimate, which is uncertain. " +
			"It is safer to give the least difference that would matter (--difference).")
	}
	if min(s.At(0, 0), s.At(1, 1)) < 1e-24 {
		head.Notef("One marker's area has no variance in the pilot, as when it separates the groups perfectly. " +
			"That understates its uncertainty, and so the subjects needed.")
	}
	if c.Cluster != "" {
		head.Notef("Sizes count rows, in clusters like the pilot's.")
	}
	return p.solvePaired(design, float64(c.Subjects()[0])/cases, head, c.Markers, areas)
}

// rankedMarkers returns a pilot's two markers in an order that does not depend on that in which they were named.
func rankedMarkers(s *study.Study) (markers [][2]*curve.Ranked) {
	for _, mk := range s.Results {
		markers = append(markers, s.Ranked(mk))
	}
	if s.Markers[0] > s.Markers[1] {
		slices.Reverse(markers)
	}
	return markers
}

// planned returns the empty table of a plan, with the source of its formula.
func planned(title, citation string, work tidy.Work) tidy.Table {
	said := tidy.Say("Power and sample size come from the normal approximation of "+citation+".", work)
	return tidy.Table{Source: tidy.Source{Info: tidy.Info{Title: title}, Account: tidy.Account{Test: said, Figures: powerViews}}}
}

// powerViews draws the power against the number of cases, and marks the plan.
func powerViews(t tidy.Table) []tidy.View {
	var line tidy.Mark
	for _, row := range t.Select("power_curve").Rows {
		line.X, line.Y = append(line.X, row.Float("cases")), append(line.Y, row.Estimate)
	}
	cases, reached := t.Select("cases").First().Estimate, t.Select("power").First()
	if len(line.X) == 0 || math.IsNaN(cases+reached.Estimate) {
		return nil
	}
	plan := tidy.Mark{Kind: tidy.Dots, X: []float64{cases}, Y: []float64{reached.Estimate}, Series: tidy.Black}
	plan.Label = fmt.Sprintf("Power %v with %.0f cases", reached, math.Ceil(cases))
	x := tidy.Axis{Label: fmt.Sprintf("Cases, with %.3g times as many controls", t.Select("controls").First().Estimate/cases)}
	panel := tidy.Panel{X: x, Y: tidy.Axis{Label: "Power", Max: 1}, Marks: []tidy.Mark{line, plan}}
	return []tidy.View{{Title: t.Title, Panels: []tidy.Panel{panel}}}
}

func (p Request) solvePaired(design solver, ratio float64, head tidy.Table, names []string, areas []float64) tidy.Table {
	if p.Difference == 0 && (p.Cases == 0 || p.Power == 0) {
		p.Difference = areas[0] - areas[1]
		if math.Abs(p.Difference) < 1e-12 {
			return tidy.FailedTable(fault.Errorf("the two areas are equal: give the " +
				"{Difference|--difference} to detect"))
		}
	}
	return p.solve(design, ratio, head, func(difference float64) []tidy.Row {
		return []tidy.Row{
			tidy.NamedRow("auc", names[0], areas[0]), tidy.NamedRow("auc", names[1], areas[1]),
			tidy.ExactRow("difference", "", difference),
		}
	})
}

// ratio returns the number of controls to each case.
func (p Request) ratio() (float64, error) {
	switch {
	case p.Controls == 0:
		return cmp.Or(p.Ratio, 1), nil
	case p.Ratio != 0 || p.Cases == 0:
		return 0, fault.Errorf("give {Controls|--controls} together with {Cases|--cases}, or else {Ratio|--ratio}")
	case !(p.Cases > 0 && p.Controls > 0):
		return 0, fmt.Errorf("the numbers of cases and controls must be positive, not %v and %v", p.Cases, p.Controls)
	}
	return p.Controls / p.Cases, nil
}

// unknown returns what to solve for, and its name.
func (p Request) unknown() (Unknown, string, error) {
	switch [3]bool{p.Cases == 0, p.Power == 0, p.Difference == 0} {
	case [3]bool{true, false, false}:
		return Cases, "Sample size", nil
	case [3]bool{false, true, false}:
		return Power, "Power", nil
	case [3]bool{false, false, true}:
		return Difference, "Least detectable effect", nil
	case [3]bool{}:
		if p.Alpha == 0 {
			return Alpha, "Significance level", nil
		}
		return 0, "", errors.New("nothing is left to solve for: leave out the cases, the power, " +
			"the effect or the significance level")
	}
	return 0, "", fault.Errorf("give two of {Cases|--cases}, {Power|--power} and the " +
		"effect{| (--auc or --difference)}, and the third is solved for")
}

// solve completes head, which has the plan's Info and notes. effect returns the rows that describe a difference.
func (p Request) solve(design solver, ratio float64, head tidy.Table, effect func(difference float64) []tidy.Row) tidy.Table {
	unknown, name, err := p.unknown()
	if err != nil {
		return tidy.FailedTable(fault.Usagef("%w", err))
	}
	asked := Plan{
		Cases: p.Cases, Power: p.Power, Alpha: cmp.Or(p.Alpha, 0.05), Difference: p.Difference, OneSided: p.OneSided,
	}
	s, err := design.Solve(asked, unknown)
	if err != nil {
		return tidy.FailedTable(fault.Usagef("%w", err))
	}
	sides := map[bool]string{false: "two-sided", true: "one-sided"}[p.OneSided]
	head.Info.Method, head.Title = "power", fmt.Sprintf("%s for the %s test of %s", name, sides, head.Info.Title)
	out, sizes := &head.Content, [2]float64{cmp.Or(p.Controls, ratio*s.Cases), s.Cases}
	if largest := max(sizes[0], sizes[1]); largest > 1e15 {
		return tidy.FailedTable(fault.Usagef("a group of %.3g subjects is beyond any study", largest))
	}
	for group, n := range sizes {
		name := tidy.GroupNames[group]
		out.Rows = append(out.Rows, tidy.ExactRow("n", name, math.Ceil(n*(1-1e-12))), tidy.ExactRow(name, "", n))
	}
	out.Rows = append(out.Rows, effect(s.Difference)...)
	out.Rows = append(out.Rows, tidy.ExactRow("power", "", s.Power), tidy.ExactRow("alpha", "", s.Alpha))
	if min(sizes[0], sizes[1]) < 10 {
		out.Notef("A group has fewer than 10 subjects, and the normal approximation behind these figures is rough.")
	}
	for _, share := range num.Linspace(0, 2, 101)[1:] {
		other := s
		other.Cases *= share
		if other, err = design.Solve(other, Power); err == nil {
			at := tidy.Position("cases", other.Cases)
			out.Rows = append(out.Rows, tidy.CellRow("power_curve", engine.Exact(other.Power), at))
		}
	}
	return head
}
