package display

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/tidy"
	"github.com/rocbook/rocbook/roc"
)

// maxCurves is the number of curves that one panel can tell apart, and maxForest the lines of a forest plot.
const maxCurves, maxForest = 7, 30

// comparisonFigures draws the curves, with their mean if the test uses it. Beside more than two stand their
// differences in area, or the areas themselves if the pairs are too many.
func comparisonFigures(t tidy.Table) []Figure {
	d := drawingOf(t)
	if len(d.of("difference")) == 0 || len(d.of("auc")) == 0 {
		return tableFigures(t.Without("mean_roc"))
	}
	differences, area, k := d.of("difference"), "AUC", len(d.of("auc"))
	if over := differences[0].Key.Range; over != nil {
		area = "pAUC " + bracketed(over.Brief())
	}
	var beside []chart.Panel
	var notes []chart.Layer
	switch {
	case k == 2:
		notes = append(notes, chart.Note("Difference in "+area+":"), chart.Note(differences[0].String()))
	case k > maxCurves:
		beside = append(beside, d.areaForest())
	default:
		short := d.abbreviate()
		pair := func(r tidy.Row) string { return short[r.Text("first")] + " − " + short[r.Text("second")] }
		names := mapped(differences, pair)
		beside = append(beside, d.forest("Difference in "+area, differences, names, chart.Vertical(0)))
	}
	for _, p := range where(d.of("p_value"), func(r tidy.Row) bool { return r.Term == "" }) {
		notes = append(notes, chart.Note("p "+related(p)))
	}
	curves := d.namedCurves(d.of("roc"))
	if t.Account.FromMean {
		mean := traceOf(d.of("mean_roc"), last)
		line := chart.Line(mean.x, mean.y).Black().Faint()
		curves = curves.With(line.Named("Their mean, from which the test measures"))
	}
	curves = curves.With(notes...)
	return []Figure{d.finish(t.Heading(), append([]chart.Panel{curves}, beside...)...).shaded(bandName(d.info))}
}

// abbreviate returns a name for each curve that is short enough to stand in a pair.
// If that takes letters, it puts them before the terms of the drawing's rows.
func (d drawing) abbreviate() map[string]string {
	short, areas := map[string]string{}, d.of("auc")
	long := slices.ContainsFunc(areas, func(r tidy.Row) bool { return len(r.Term) > 12 })
	for i, r := range areas {
		short[r.Term] = r.Term
		if long {
			short[r.Term] = string(rune('A' + i))
		}
	}
	for i, r := range d.rows {
		if letter, ok := short[r.Term]; ok && long {
			d.rows[i].Term = letter + ". " + r.Term
		}
	}
	return short
}

// related writes a p-value with its sign, as in "= 0.03" or "< 0.0001".
func related(p tidy.Row) string {
	if text := p.String(); strings.HasPrefix(text, "<") {
		return text
	}
	return "= " + p.String()
}

// namedCurves draws the first few curves of the rows, each under its term and with its AUC.
func (d drawing) namedCurves(rows []tidy.Row) chart.Panel {
	p, lines := chart.ROC(""), groupBy(rows, byTerm)
	all := len(d.of("auc"))
	if all > maxCurves && len(lines) >= maxCurves {
		p.Title, lines = fmt.Sprintf("The first %d of %d curves", maxCurves, all), lines[:maxCurves]
	}
	for i, line := range lines {
		t := traceOf(line, last).fromOrigin()
		if len(lines) > 2 {
			t.lower = nil
		}
		p = p.With(t.banded(i, join(": ", line[0].Term, d.areaLabel(line[0], true)))...)
	}
	return p
}

// forest lists the first of the rows down the side, each with its estimate and interval.
func (d drawing) forest(axis string, rows []tidy.Row, names []string, references ...chart.Layer) chart.Panel {
	p := chart.XY("With "+words.Percent(d.info.Level)+" intervals", axis, "", references...)
	if !slices.ContainsFunc(rows, func(r tidy.Row) bool { return r.Lower <= r.Upper }) {
		p.Title = ""
	}
	if len(rows) > maxForest {
		p.Title = join("; ", p.Title, fmt.Sprintf("the first %d of %d", maxForest, len(rows)))
		rows, names = rows[:maxForest], names[:maxForest]
	}
	p.Y.Names, p.Y.Reverse = names, true
	var t trace
	for i, r := range rows {
		t.add(float64(i), r)
	}
	return p.With(chart.Ranges(t.x, t.lower, t.upper).Black(), chart.Points(t.y, t.x).Black())
}

func (d drawing) areaForest() chart.Panel {
	areas := d.of("auc")
	return d.forest("AUC", areas, mapped(areas, byTerm), chart.Vertical(0.5))
}

// PValues sets the p-values of several tests side by side, to show how far a verdict depends on the test.
// A distance's bootstrap and permutation p-values share a line.
func PValues(comparisons ...roc.Comparison) Figure {
	if len(comparisons) == 0 {
		return Figure{}.fail("there are no comparisons to draw")
	}
	p, schemes := chart.XY("", "p-value", ""), []string{"bootstrap", "permutation", "large-sample"}
	p.Y.Reverse = true
	for _, c := range comparisons {
		if c.Err() != nil || math.IsNaN(c.PValue()) {
			return Figure{err: cmp.Or(c.Err(), fmt.Errorf("%q has no single p-value to draw", c.Tidy().Title()))}
		}
		account := sealed.Open(c).Table.Account
		name := account.TestName
		series := slices.Index([]tidy.Procedure{tidy.Bootstrap, tidy.Permutation, ""}, account.Scheme)
		p.Y.Names = addNew(p.Y.Names, capitalise(name))
		line := float64(slices.Index(p.Y.Names, capitalise(name)))
		p = p.With(chart.Points([]float64{c.PValue()}, []float64{line}).Series(series).Named(schemes[series]))
		p.X.Max = max(p.X.Max, 1.1*c.PValue())
	}
	info := comparisons[0].Info()
	p.X.Max = min(max(p.X.Max, 1.2*(1-info.Level)), 1)
	p = p.With(chart.Vertical(1 - info.Level))
	return newFigure("Tests of "+info.Marker, info.DataLabel, p)
}
