package risk

import (
	"cmp"
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/calibration"
	"github.com/rocbook/rocbook/internal/stats/delong"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/stats/logistic"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Verdict holds every row about a column of risks.
type Verdict struct {
	Table   tidy.Table
	treatAt []float64
}

// Summary returns the table without its curves, and with the net benefit only at the risks asked for.
func (v Verdict) Summary() tidy.Table {
	return v.Table.Made().Without("calibration", "observed_risk").Filter(func(r tidy.Row) bool {
		return len(r.At) == 0 || slices.Contains(v.treatAt, r.Float("risk"))
	})
}

// Judge measures the calibration and the net benefit of the risks in a column.
func Judge(a study.Spec, column string, opts ...analysis.Option) Verdict {
	o := analysis.NewOptions(opts...)
	treatAt, prevalence := TreatAtKey.Get(o), PrevalenceKey.Get(o)
	s, err := read(a, column, o)
	if err != nil {
		return Verdict{Table: tidy.FailedTable(err)}
	}
	y := append(make([]bool, s.Size[0]), slices.Repeat([]bool{true}, s.Size[1])...)
	sample := newSample(s.Marker().Values, y, s.AllTallies(), prevalence)
	out := tidy.Content{Notes: s.Notes}
	sample.addMeasures(&out, s.Level)
	out.Rows = append(out.Rows, s.CountRows()...)
	for _, threshold := range sample.thresholds(treatAt) {
		at := tidy.Position("risk", threshold)
		all := tidy.ExactRow("treat_all", "", sample.benefitOfAll(threshold))
		all.At = []tidy.Coordinate{at}
		out.Rows = append(out.Rows, tidy.CellRow("net_benefit", sample.netBenefit(threshold, s.Level).Cell(), at), all)
	}
	addPoints := func(quantity string, points []point) {
		for _, p := range points {
			out.Rows = append(out.Rows, tidy.CellRow(quantity, p.observed.Cell(), tidy.Position("risk", p.risk)))
		}
	}
	smooth, knots := sample.curve(s.Level)
	addPoints("observed_risk", sample.groups(s.Level))
	addPoints("calibration", smooth)

	info := s.Describe()
	info.Direction = ""
	source := tidy.Source{Title: "Predicted risks in " + info.Marker + ": " + needs.Title, Info: info,
		Account: account(s, prevalence, knots)}
	return Verdict{tidy.NewTable(source, out), slices.Clone(treatAt)}
}

func read(a study.Spec, column string, o *analysis.Options) (*study.Study, error) {
	a = a.WithMarkers(column)
	if a.Err() == nil && (a.Direction != tidy.Higher || a.Ordinal || a.MarkerScale != "" || a.Target != tidy.Pooled) {
		return nil, fault.Usagef("a risk is a probability of being a case: it has no direction, categories, " +
			"scale or covariates")
	}
	s, err := analysis.Prepare(a, needs, o)
	o.Subject = "the judging of risks"
	if err = cmp.Or(err, o.Check()); err != nil {
		return nil, err
	}
	col := s.Marker().Column
	for i, group := range s.Membership {
		p := col.Float(i)
		if group != study.Dropped && (col.Kind() != frame.Numeric || !(p >= 0 && p <= 1)) {
			return nil, fault.Errorf("risk %q is %s in row %d: a risk lies from 0 to 1, so divide a percentage by 100",
				col.Name(), col.Text(i), s.Row(i))
		}
	}
	n := s.Subjects()
	if min(n[0], n[1]) < 2 {
		return nil, fault.Errorf("risks need at least 2 controls and 2 cases, and there are %d and %d", n[0], n[1])
	}
	return s, nil
}

func (s sample) addMeasures(out *tidy.Content, level float64) {
	add := func(quantity string, e calibration.Estimate) {
		if !math.IsNaN(e.Value) {
			out.Rows = append(out.Rows, tidy.CellRow(quantity, e.Cell()))
		}
	}
	exact := func(v float64) calibration.Estimate { return calibration.Wald(v, math.NaN(), level) }
	area := interval.Area{Controls: s.byGroup[0].Total(), Cases: s.byGroup[1].Total()}
	area.Estimate, area.Variance = delong.TalliedArea(calibration.ByOutcome(s.risks, s.y),
		calibration.ByOutcome(s.counts, s.y))
	add("auc", calibration.Estimate{Value: area.Estimate, SE: math.Sqrt(area.Variance), Limits: area.Limits(level)})
	add("calibration_intercept", calibration.Intercept(s.logits, s.y, s.counts, level))
	slope := calibration.Slope(s.logits, s.y, s.counts, level)
	add("calibration_slope", slope)
	if s.prevalence == 0 {
		add("observed_over_expected", s.observedOverExpected(level))
		out.Notef("The rows were taken as a cohort, with a prevalence of %s. For a case-control sample give "+
			"the population's: "+
			"CaseControl(p) (--prevalence).", words.Percent(words.Rounded(s.caseShare(), 3)))
	}
	brier, prevalence := calibration.Brier(s.risks, s.y, s.counts, s.prevalence, level), s.population()
	add("brier", brier)
	add("scaled_brier", exact(1-brier.Value/(prevalence*(1-prevalence))))
	add("spiegelhalter_z", exact(calibration.Spiegelhalter(lists.Map(s.logits, logistic.Expit), s.y, s.counts)))
	add("prevalence", exact(prevalence))
	if math.IsNaN(slope.Value) {
		out.Notef("There is no calibration slope or curve: the risks of the cases and the controls do not overlap.")
	}
	if s.certain > 0 {
		out.Notef("Risks of exactly 0 or 1, in %s, have no log odds. For calibration alone they were moved "+
			"inward by %.2g.",
			words.Counted(s.certain, "row"), s.margin)
	}
}

// thresholds returns the risks asked for, among round ones up to where few patients would be treated.
func (s sample) thresholds(asked []float64) []float64 {
	top := max(s.quantile(s.risks, 0.98), slices.Max(asked))
	steps := 100.0
	if top < 0.2 {
		steps = 1000
	}
	all := slices.Clone(asked)
	for k := 1.0; k/steps <= min(top, 0.95); k++ {
		all = append(all, k/steps)
	}
	slices.Sort(all)
	return slices.Compact(all)
}
