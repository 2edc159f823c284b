package survival

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/compare"
	"github.com/rocbook/rocbook/internal/family/survival/censored"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/tidy"
)

// ConcordanceKey makes a comparison test Harrell's and Uno's C too.
var ConcordanceKey = analysis.SwitchKey("Concordance", "concordance", "")

// A rivalry is a comparison of markers on the subjects who have them all.
type rivalry struct {
	*followed
	endings *censored.Cohort
	markers []*curve.Ranked
	limits  tidy.Procedure
	out     tidy.Content
}

// Compare tests whether the markers have the same area at each horizon, by their paired influences.
func (v Request) Compare(opts ...analysis.Option) analysis.Comparison {
	t, err := v.compare(analysis.NewOptions(opts...))
	if err != nil {
		return analysis.FailedComparison(err)
	}
	return analysis.Comparison{Table: t}
}

func (v Request) compare(o *analysis.Options) (tidy.Table, error) {
	o.Subject = "a comparison of time-dependent curves"
	limits, concordance := analysis.IntervalKey.Fallback(scoreLimits).Get(o), ConcordanceKey.Get(o)
	err := cmp.Or(v.Spec.Err(), fault.OneOf("interval of "+o.Subject, limits, scoreLimits, waldLimits))
	switch {
	case err != nil:
		return tidy.Table{}, err
	case len(v.Spec.Markers) < 2 || v.Spec.By != "":
		return tidy.Table{}, fault.Usagef("%s takes two or more {Markers|--marker} on the same subjects, "+
			"and no {By|--by}",
			o.Subject)
	case analysis.DrawsKey.Fallback(0).Get(o) > 0:
		return tidy.Table{}, fault.Usagef("%s resamples nothing, so it cannot honour {Draws|--draws}", o.Subject)
	}
	needs := counting.needs()
	needs.Several, needs.Title = true, "time-dependent AUC, by "+counting.title
	c, err := v.readCohort(IPCW, needs, o)
	if err = cmp.Or(err, o.Check()); err != nil {
		return tidy.Table{}, err
	}
	order := make([]int, len(c.followUp.Time))
	for i := range order {
		order[i] = i
	}
	r := &rivalry{followed: c, endings: c.followUp.endings(order), limits: limits}
	for _, mk := range c.Results {
		r.markers = append(r.markers, curve.Rank(mk.Values, nil))
	}
	c.count(r.endings)
	r.out = tidy.Content{Rows: c.CountRows(), Notes: c.Notes}
	if err := r.testAll(concordance); err != nil {
		return tidy.Table{}, err
	}
	return tidy.NewTable(r.source(), r.out), nil
}

func (r *rivalry) testAll(concordance bool) (err error) {
	test := func(quantity, term string, at []tidy.Coordinate, of func(*curve.Ranked) censored.Estimate) {
		if err = cmp.Or(err, r.Run.Err()); err == nil {
			err = r.test(quantity, term, at, lists.Map(r.markers, of))
		}
	}
	for k, h := range r.horizons {
		test("auc", "", r.at(k), func(m *curve.Ranked) censored.Estimate { return r.endings.Area(m, h, r.followUp.Controls) })
	}
	if concordance {
		test("harrell_c", "harrell_c", nil, func(m *curve.Ranked) censored.Estimate { return r.endings.Pairs(m).Harrell() })
		for k, h := range r.horizons {
			test("uno_c", "uno_c", r.at(k), func(m *curve.Ranked) censored.Estimate { return r.endings.Pairs(m).Uno(h) })
		}
		r.out.Methods = concordanceSentences
		r.noteConcordance(&r.out)
	}
	if len(r.Markers) == 2 {
		r.out.Notef("Each difference is %s minus %s.", r.Markers[0], r.Markers[1])
	}
	return err
}

// test adds the markers' estimates of one quantity, and their comparison under a term.
func (r *rivalry) test(quantity, term string, at []tidy.Coordinate, estimates []censored.Estimate) error {
	covariance := mat.NewSymDense(len(estimates), nil)
	for i, e := range estimates {
		r.out.Rows = append(r.out.Rows, tidy.Termed(r.Markers[i],
			tidy.CellRow(quantity, cellOf(e, r.limits, r.Level), at...)))
		for j := range i + 1 {
			covariance.SetSym(i, j, e.Covariance(estimates[j]))
		}
	}
	rivals := compare.Rivals{Names: r.Markers, Areas: lists.Map(estimates, areaOf), Covariance: covariance}
	var pad float64
	if r.limits == scoreLimits {
		pad = rivals.Padding()
	}
	if pad > 0 {
		r.out.Notef("With so few events, or an area so near 1, a difference is less sure than its standard error " +
			"says: its interval and test allow for that. Interval(roc.Wald) (--interval wald) gives the plain ones.")
	}
	rows, err := rivals.Rows(r.Level, pad, at)
	for _, row := range rows {
		r.out.Rows = append(r.out.Rows, tidy.Termed(term, row))
	}
	return err
}

func (r *rivalry) source() tidy.Source {
	info := r.Describe()
	info.Interval, info.HorizonCount, info.Case = r.limits, len(r.horizons), r.caseWords()
	return tidy.Source{Title: r.Heading(info.Title), Info: info, Account: tidy.Account{
		Subjects: r.SubjectSentences(), Estimator: slices.Concat(counting.said, r.competingSentences()),
		Limits: areaSentences(r.limits, r.Level), TestName: "paired influence functions",
		Test: tidy.Say("The markers were compared by a normal test on the differences of their " +
			"influence functions."),
		Figures: func(t tidy.Table) []tidy.View { return r.figures(t, info) },
	}}
}

// figures draws each marker's area and, for two, their difference: along time, or at one horizon as a forest.
func (r *rivalry) figures(t tidy.Table, info tidy.Info) []tidy.View {
	areas := t.Select("auc").Rows
	if len(areas) == 0 {
		return nil
	}
	title := fmt.Sprintf("AUC of %s for %s = %s", words.List(r.Markers, "and"), r.Status, info.Case)
	if len(r.horizons) == 1 {
		names := lists.Map(areas, func(row tidy.Row) string { return row.Term })
		return []tidy.View{{Title: title, Panels: []tidy.Panel{tidy.Forest("AUC", names, areas)}}}
	}
	horizon := func(row tidy.Row) float64 { return row.Float("horizon") }
	along := func(label string, chance float64) tidy.Panel {
		return tidy.Panel{
			X: tidy.Axis{Label: "Horizon (" + r.time + ")"}, Y: tidy.Axis{Label: label},
			Marks: []tidy.Mark{{Kind: tidy.Horizontal, Y: []float64{chance}}},
		}
	}
	panels := []tidy.Panel{along("AUC", 0.5)}
	for i, name := range r.Markers {
		panels[0].Marks = append(panels[0].Marks, tidy.Traced(name, i, t.Where("auc", name).Rows, horizon)...)
	}
	differences := t.Filter(func(row tidy.Row) bool { return row.Quantity == "difference" && row.Term == "" }).Rows
	if len(r.Markers) == 2 && len(differences) > 0 {
		panels = append(panels, along(r.Markers[0]+" minus "+r.Markers[1], 0))
		panels[1].Marks = append(panels[1].Marks, tidy.Traced("", tidy.Black, differences, horizon)...)
	}
	return []tidy.View{{Title: title, Panels: panels}}
}
