package display

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/tidy"
)

// maxBanded is the number of series in a panel whose bands can be told apart.
const maxBanded = 4

// tableFigures draws whatever a table holds that has a picture.
func tableFigures(t tidy.Table) []Figure {
	if err := t.Err(); err != nil {
		return []Figure{{err: err}}
	}
	if t.Account.Figures != nil {
		return drawingOf(t).views(t.Account.Figures(t), func() []Figure { return rowFigures(t) })
	}
	return rowFigures(t)
}

// rowFigures draws a table as its quantities suggest.
func rowFigures(t tidy.Table) []Figure {
	t.Account.Figures = nil
	rows := t.Rows
	for _, r := range rows {
		if draw := ownFigures(r.Quantity); draw != nil {
			return draw(t)
		}
	}
	var figures []Figure
	d := drawingOf(t)
	for _, set := range groupBy(rows, figureKey) {
		if f, ok := d.figure(set); ok {
			figures = append(figures, f)
		}
	}
	return figures
}

// ownFigures returns the function that draws every table with rows of a quantity, or nil if there is none.
func ownFigures(quantity string) func(tidy.Table) []Figure {
	switch quantity {
	case "sensitivity":
		return accuracyFigures
	case "precision":
		return withOwnRows(drawing.precision, among("precision", "average_precision"))
	case "mean_roc":
		return comparisonFigures
	case "surface":
		return surfaceFigures
	case "study_roc":
		return metaFigures
	case "shift_difference":
		return jointFigures
	case "empirical_cdf":
		return withOwnRows(drawing.distributions, among("cdf", "empirical_cdf"))
	case "category_fpf":
		return withOwnRows(drawing.categories, among("category_fpf", "category_tpf", "roc"))
	case "aic_excess":
		return withOwnRows(drawing.links, func(r tidy.Row) bool { return r.Text("link") != "" })
	}
	return nil
}

// withOwnRows draws some rows of a table as one figure, and the others as usual.
func withOwnRows(draw func(drawing) Figure, own func(tidy.Row) bool) func(tidy.Table) []Figure {
	return func(t tidy.Table) []Figure {
		others := t.Filter(func(r tidy.Row) bool { return !own(r) })
		return append([]Figure{draw(drawingOf(t))}, tableFigures(others)...)
	}
}

// drawing is a table on its way to figures.
type drawing struct {
	table tidy.Table
	info  tidy.Info
	rows  []tidy.Row
	// series is that of the figure along covariates that is being drawn.
	series *palette
}

func drawingOf(t tidy.Table) drawing {
	return drawing{table: t, info: t.Info, rows: slices.Clone(t.Rows), series: new(palette)}
}

// figureKey is the same for rows that belong in one figure.
func figureKey(r tidy.Row) string {
	switch {
	case position(r) == "cutoff":
		return "rates"
	case r.Key.Criterion != nil:
		return r.Quantity + criterionOf(r)
	case r.Quantity == "pauc", r.Quantity == "difference":
		return r.Quantity + r.Detail
	}
	return fmt.Sprint(r.Quantity, len(r.At))
}

func (d drawing) figure(rows []tidy.Row) (Figure, bool) {
	if f, ok := d.diagnostic(rows); ok {
		return f, len(f.chart.Panels) > 0
	}
	switch first := rows[0]; {
	case position(first) == "fpf" || position(first) == "tpf":
		return d.curves(rows), true
	case position(first) == "cutoff" && len(distinct(rows, "cutoff")) == 1 && len(groupBy(rows, settingKey)) > 1:
		return d.ratesAlong(rows), true
	case position(first) == "cutoff":
		return d.rates(rows), len(distinct(rows, "cutoff")) > maxBanded
	case len(first.At) == 0 || len(groupBy(rows, func(r tidy.Row) string { return fmt.Sprintf("%#v", r.At) })) < 2:
		return Figure{}, false
	case first.Quantity == "youden" && len(d.of("threshold")) > 0: // it follows from the two rates
		return Figure{}, false
	case (first.Quantity == "fpf" || first.Quantity == "tpf") && fixed(rows): // the criterion set it
		return Figure{}, false
	}
	return d.along(rows), true
}

// fixed reports whether the rows all have one value, with no uncertainty.
func fixed(rows []tidy.Row) bool {
	return !slices.ContainsFunc(rows, func(r tidy.Row) bool {
		return math.Abs(r.Estimate-rows[0].Estimate) > 1e-6 || r.Upper-r.Lower > 1e-6
	})
}

// of returns the rows of a quantity.
func (d drawing) of(quantity string) []tidy.Row {
	return where(d.rows, among(quantity))
}

// finish returns a figure with the table's name and notes, and no more panels than can be read.
func (d drawing) finish(title string, panels ...chart.Panel) Figure {
	const most = 24
	f := newFigure(title, d.info.DataLabel, panels[:min(len(panels), most)]...)
	if len(panels) > most {
		f.chart.Caption = fmt.Sprintf("The first %d of %d panels: choose covariate values with At.", most, len(panels))
	}
	f.name, f.notes = join(", ", d.info.Marker, cmp.Or(d.table.Account.Label, d.info.Method)), d.table.Notes
	f.brackets = d.brackets(panels)
	if d.info.Target == tidy.Adjusted {
		f.name += ", adjusted"
	}
	if d.info.Name != "" {
		f = f.Named(d.info.Name)
	}
	return f
}

// brackets says what the intervals of areas are, for the legend of a figure of curves.
func (d drawing) brackets(panels []chart.Panel) string {
	isCurve := func(p chart.Panel) bool { return p.X.Label == chart.FalseRate }
	hasInterval := func(r tidy.Row) bool { return len(r.At) == 0 && r.Lower <= r.Upper }
	if !slices.ContainsFunc(panels, isCurve) || !slices.ContainsFunc(d.of("auc"), hasInterval) {
		return ""
	}
	return fmt.Sprintf("In brackets: %s %s interval.", words.Percent(d.info.Level), intervalKind(d.info))
}

func intervalKind(info tidy.Info) string {
	if info.Bayesian {
		return "credible"
	}
	return "confidence"
}

// about names the marker after a subject, as in "AUC of bmi".
func (d drawing) about(subject string) string { return join(" of ", subject, d.info.Marker) }

// bandName names pointwise intervals in a legend.
func bandName(info tidy.Info) string {
	return fmt.Sprintf("%s pointwise %s band", words.Percent(info.Level), intervalKind(info))
}

// groupSeries gives controls and cases the same colours in every figure.
func groupSeries(group string) int {
	if group == tidy.Cases {
		return 1
	}
	return 0
}

// axisName names a quantity on an axis.
func axisName(quantity string) string {
	names := map[string]string{
		"auc": "AUC", "pauc": "Partial AUC", "fpf": chart.FalseRate, "tpf": chart.TrueRate,
		"roc": chart.TrueRate, "youden": "Youden index", "difference": "Difference in AUC",
		"ess": "Effective sample size", "geweke": "Geweke's z", "rhat": "R-hat", "placement": "Placement value",
		"log_cpo": "Log CPO", "log_cpo_ratio": "Log ratio of CPO",
	}
	if name, ok := names[quantity]; ok {
		return name
	}
	return tidy.Label(quantity)
}
