package display

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/tidy"
)

var measureNames = map[string]string{
	"sensitivity": "Sensitivity", "specificity": "Specificity", "ppv": "PPV", "npv": "NPV",
}

// accuracyFigures draws a table of cut-offs, after whatever else the table holds.
func accuracyFigures(t tidy.Table) []Figure {
	ofRule := func(r tidy.Row) bool {
		return r.Key.Rule != nil && len(r.At) > 0 && r.At[len(r.At)-1].Position
	}
	figures := tableFigures(t.Filter(func(r tidy.Row) bool { return !ofRule(r) }).Without("sensitivity"))
	d := drawingOf(t)
	rules := where(d.rows, ofRule)
	var panels []chart.Panel
	for _, pair := range [][]string{{"sensitivity", "specificity"}, {"ppv", "npv"}} {
		rows := where(rules, among(pair...))
		for _, fit := range groupBy(rows, byTerm) {
			panels = append(panels, d.accuracyPanels(fit)...)
		}
	}
	if len(panels) == 0 {
		return figures
	}
	f := d.finish(d.about("Accuracy at cut-offs"), panels...)
	if slices.ContainsFunc(panels[0].Layers, isRibbon) {
		f = f.shaded(bandName(d.info))
	}
	return append(figures, f)
}

// accuracyPanels draws two measures of one fit: along the cut-off if there are many, and otherwise rule by rule.
func (d drawing) accuracyPanels(rows []tidy.Row) (panels []chart.Panel) {
	label := "Sensitivity and specificity"
	if first := rows[0].Quantity; first == "ppv" || first == "npv" {
		label = "Predictive value at prevalence " + fmt.Sprint(d.table.Select("prevalence").First().Estimate)
	}
	if position(rows[0]) != "cutoff" { // two-sided rules
		if len(rows) > 2*maxForest {
			return nil
		}
		return []chart.Panel{rulePanel(rows[0].Term, label, rows)}
	}
	for _, setting := range groupBy(fewSettings(rows), settingKey) {
		title := join(", ", setting[0].Term, describe(covariates(setting[0])))
		if len(distinct(setting, "cutoff")) <= maxCurves {
			panels = append(panels, rulePanel(title, label, setting))
			continue
		}
		rule := setting[0].Key.Rule
		relation := rule.Bounds[0].Relation[:1] + "="
		p := chart.XY(title, "Cut-off (positive if "+rule.Marker+" "+relation+" cut-off)", "")
		p.Y = chart.Unit(label)
		finite := where(setting, func(r tidy.Row) bool { return !math.IsInf(last(r), 0) })
		for i, line := range groupBy(finite, byQuantity) {
			p = p.With(traceOf(line, last).banded(i, measureNames[line[0].Quantity])...)
		}
		panels = append(panels, p)
	}
	return panels
}

// rulePanel lists the rules down the side.
func rulePanel(title, label string, rows []tidy.Row) chart.Panel {
	p := chart.Panel{Title: title, X: chart.Unit(label), Y: chart.Axis{Label: "Positive if", Reverse: true}}
	rule := func(r tidy.Row) string { // An axis has no room for the marker's name.
		if r.Key.Rule == nil || len(r.Key.Rule.Bounds) == 0 {
			return "Never"
		}
		return tidy.Rule{Bounds: r.Key.Rule.Bounds}.String()
	}
	p.Y.Names = addNew(nil, mapped(rows, rule)...)
	for i, line := range groupBy(rows, byQuantity) {
		place := func(r tidy.Row) float64 { return float64(slices.Index(p.Y.Names, rule(r))) + dodge(i, 2)/2 }
		t := traceOf(line, place)
		p = p.With(t.ranged(i, measureNames[line[0].Quantity])...)
	}
	return p
}
