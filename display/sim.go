package display

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/chart"
)

// A simulation is a result of package sim, which this package need not import.
type simulation interface {
	Title() string
	Notes() []string
	Summary() frame.Frame
	Estimates() frame.Frame
}

// The most rows and panels that Show gives a study.
const studyRows, studyPanels = 60, 12

// studyTable returns the first rows of a study's summary, with all its notes.
func studyTable(s simulation, limit int) Table {
	t := frameTable(s.Summary(), limit).Title(s.Title())
	t.notes = append(t.notes, s.Notes()...)
	return t
}

// studyParts returns what Show displays for a study. A large one has too many curves to draw unasked.
func studyParts(s simulation) []block {
	if s.Summary().Err() != nil { // One shard has no tables, and its note says so.
		return []block{paragraph(strings.Join(s.Notes(), " "))}
	}
	blocks := []block{studyTable(s, studyRows)}
	for _, f := range studyFigures(s) {
		if f.Err() == nil && len(f.chart.Panels) <= studyPanels {
			blocks = append(blocks, f)
		} else {
			const note = "There are too many curves to draw here: choose rows of Estimates for display.Envelopes."
			blocks[0] = studyTable(s, studyRows).Note(note)
		}
	}
	return blocks
}

// studyFigures draws the curves, and the AUC and thresholds along the first covariate.
func studyFigures(s simulation) (figures []Figure) {
	estimates := s.Estimates()
	for _, want := range [][2]string{{"roc", "at.fpf"}, {"auc", "at.x1"}, {"threshold", "at.x1"}} {
		quantity, x := want[0], want[1]
		if !estimates.Has(x) || estimates.Col(x).Kind() != frame.Numeric {
			continue
		}
		rows := estimates.Filter(func(r frame.Row) bool { return r.Text("quantity") == quantity && !r.Missing(x) })
		if rows.Len() > 0 {
			figures = append(figures, Envelopes(rows, x))
		}
	}
	return figures
}

// Envelopes draws rows of the Estimates of a simulation study along the column x, such as "at.fpf" or "at.x1":
// the truth, the mean estimate, and the band between the 2.5% and 97.5% quantiles of the estimates.
// Each scenario, size, method and other covariate value gets a panel. Rows that lack x are left out.
func Envelopes(estimates frame.Frame, x string) Figure {
	s := newSketch(estimates, nil, false)
	xs, truth := s.numbers(x), s.numbers("true_value")
	mean, low, high := s.numbers("mean"), s.numbers("q025"), s.numbers("q975")
	quantities, along := s.column("quantity"), estimates.Col(x)
	if s.err != nil {
		return Figure{err: s.err}
	}
	titles, groups := envelopePanels(estimates, along)
	if len(groups) == 0 || len(groups) > chart.MaxPanels {
		return Figure{}.fail("the rows make %d panels along %s, and a figure has from 1 to %d: choose rows with Where",
			len(groups), x, chart.MaxPanels)
	}
	panels := make([]chart.Panel, len(groups))
	for i, rows := range groups {
		slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(xs[a], xs[b]) })
		at, quantity := pick(xs, rows), quantities.Text(rows[0])
		panels[i] = chart.Panel{
			Title: titles[i],
			X:     chart.Axis{Label: strings.TrimPrefix(along.Name(), "at.")}, Y: chart.Axis{Label: axisName(quantity)},
			Layers: []chart.Layer{
				chart.Ribbon(at, pick(low, rows), pick(high, rows)).Series(0).Named("Central 95% of estimates"),
				chart.Line(at, pick(truth, rows)).Black().Solid().Named("Truth"),
				chart.Line(at, pick(mean, rows)).Series(1).Dashed().Named("Mean estimate"),
			},
		}
		if quantity == "roc" && along.Name() == "at.fpf" {
			panels[i].X, panels[i].Y = chart.Unit(chart.FalseRate), chart.Unit(chart.TrueRate)
		}
	}
	return newFigure("", estimates.Label(), chart.ShareX(chart.ShareY(panels))...)
}

// envelopePanels groups the rows by the columns before true_value, and names each group by those that vary.
func envelopePanels(estimates frame.Frame, along frame.Column) (titles []string, groups [][]int) {
	var rows []int
	for i := range estimates.Len() {
		if !along.Missing(i) {
			rows = append(rows, i)
		}
	}
	names := estimates.Names()
	var varying []frame.Column
	for _, name := range names[:slices.Index(names, estimates.Col("true_value").Name())] {
		c := estimates.Col(name)
		if name != along.Name() && slices.ContainsFunc(rows, func(i int) bool { return c.Text(i) != c.Text(rows[0]) }) {
			varying = append(varying, c)
		}
	}
	for _, i := range rows {
		title := envelopeTitle(varying, i)
		k := slices.Index(titles, title)
		if k < 0 {
			k, titles, groups = len(titles), append(titles, title), append(groups, nil)
		}
		groups[k] = append(groups[k], i)
	}
	return titles, groups
}

func envelopeTitle(columns []frame.Column, row int) string {
	var words []string
	for _, c := range columns {
		switch name := strings.TrimPrefix(c.Name(), "at."); {
		case c.Missing(row):
		case name == "n_controls" || name == "n_cases":
			words = append(words, c.Text(row)+" "+strings.TrimPrefix(name, "n_"))
		case c.Kind() == frame.Numeric || name != c.Name():
			words = append(words, fmt.Sprintf("%s %s", name, c.Text(row)))
		default:
			words = append(words, c.Text(row))
		}
	}
	return strings.Join(words, ", ")
}

// metricWords spells out the parts of a metric's name.
var metricWords = map[string]string{
	"x100": "× 100", "pct": "(%)", "aauc": "adjusted AUC", "auc": "AUC", "roc": "ROC", "rmse": "RMSE", "ermse": "ERMSE",
}

// metricLabel words the name of a study's metric, such as aauc_bias_x100.
func metricLabel(name string) string {
	parts := mapped(strings.Split(name, "_"), func(part string) string { return cmp.Or(metricWords[part], part) })
	return capitalise(strings.Join(parts, " "))
}
