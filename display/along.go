package display

import (
	"slices"
	"strings"

	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/tidy"
)

// along draws a quantity against a numeric covariate, with a panel for each
// combination of levels; against the levels, if no covariate varies within them.
func (d drawing) along(rows []tidy.Row) Figure {
	first := rows[0]
	title, y := d.about(axisName(first.Quantity)), axisName(first.Quantity)
	switch detail := first.Detail; {
	case first.Key.Criterion != nil &&
		(first.Quantity == "threshold" || len(groupBy(d.table.Select("fpf").Rows, criterionOf)) > 1):
		y = join(" ", y, bracketed(criterionOf(first)))
	case first.Key.Criterion != nil: // The threshold beside it names the criterion.
	case first.Quantity == "mean":
		y = d.info.Marker
	case first.Quantity == "difference" && detail != "":
		title = join(": ", d.info.Marker, detail)
	case first.Term == "auc": // a diagnostic of its chains
		title = d.about("Convergence of the AUC")
	case detail != "":
		title += " " + bracketed(detail)
	}
	levels := groupBy(rows, levelTitle)
	if !slices.ContainsFunc(levels, func(level []tidy.Row) bool { return len(varying(level)) > 0 }) {
		return d.finish(title, byLevel(rows, y))
	}
	var panels []chart.Panel
	d.series = new(palette)
	for _, level := range levels {
		panels = append(panels, d.profiles(level, varying(rows)[0], y)...)
	}
	if !slices.ContainsFunc(panels, func(p chart.Panel) bool { return p.X.Label != panels[0].X.Label }) {
		panels = chart.ShareX(panels)
	}
	return d.finish(title, chart.ShareY(panels)...).shaded(bandName(d.info))
}

func bracketed(s string) string {
	if s == "" {
		return ""
	}
	return "(" + s + ")"
}

// seriesName tells apart the lines of one quantity. A threshold's term is its
// category, which changes along the line, unless the rule has two sides.
func seriesName(r tidy.Row) string {
	if r.Quantity == "threshold" && r.Term != "lower" && r.Term != "upper" {
		return r.Group
	}
	return join(", ", r.Group, r.Term)
}

// references returns the line that marks no effect, if the quantity has one.
func references(quantity string, line func(float64) chart.Layer) []chart.Layer {
	if at, ok := map[string]float64{"auc": 0.5, "difference": 0, "shift": 0}[quantity]; ok {
		return []chart.Layer{line(at)}
	}
	return nil
}

// profiles returns the panels of one combination of levels: one if the other
// numeric covariates take few values, and otherwise one along each covariate.
func (d drawing) profiles(rows []tidy.Row, fallback, y string) []chart.Panel {
	names := varying(rows)
	if len(names) == 0 {
		names = []string{fallback}
	}
	others := groupBy(rows, func(r tidy.Row) string { return numberTitle(r, names[0]) })
	switch {
	case len(others) <= maxBanded:
		return []chart.Panel{d.alongPanel(rows, names[0], y)}
	case len(distinct(profile(rows, names[0]), names[0])) < 2: // scattered values, not a grid
		t := traceOf(rows, valueAt(names[0]))
		return []chart.Panel{chart.XY(levelTitle(rows[0]), names[0], y, t.dotted(0, "")...)}
	}
	return mapped(names, func(name string) chart.Panel { return d.alongPanel(profile(rows, name), name, y) })
}

func (d drawing) alongPanel(rows []tidy.Row, x, y string) chart.Panel {
	p := chart.XY(levelTitle(rows[0]), x, y, references(rows[0].Quantity, chart.Horizontal)...)
	name := func(r tidy.Row) string { return join(", ", seriesName(r), numberTitle(r, x)) }
	if len(varying(rows)) < 2 {
		p.Title, name = join(", ", p.Title, numberTitle(rows[0], x)), seriesName
	}
	if rows[0].Quantity == "mean" {
		p = p.With(d.observedPoints(rows, x)...)
	}
	// A table joined from several answers has several rows at one place.
	seen := map[string]int{}
	lines := groupBy(rows, func(r tidy.Row) string {
		key := name(r) + "\x00" + settingKey(r)
		seen[key]++
		return name(r) + strings.Repeat("\x00", seen[key])
	})
	clear(seen)
	for _, line := range lines {
		seen[name(line[0])]++
		i := d.series.of(name(line[0]) + strings.Repeat("\x00", seen[name(line[0])]))
		t := traceOf(line, valueAt(x))
		if label := name(line[0]); len(t.x) <= 6 {
			p = p.With(t.dotted(i, label)...).With(chart.Line(t.x, t.y).Series(i).Faint())
		} else {
			p = p.With(t.banded(i, label)...)
		}
	}
	return p
}

// byLevel lists the settings down the side, each with its estimate and interval.
func byLevel(rows []tidy.Row, x string) chart.Panel {
	p := chart.XY("", x, "", references(rows[0].Quantity, chart.Vertical)...)
	place := map[string]float64{}
	for i, setting := range groupBy(rows, settingKey) {
		place[settingKey(setting[0])] = float64(i)
		p.Y.Names = append(p.Y.Names, describe(setting[0].At))
	}
	p.Y.Reverse = true
	lines := groupBy(rows, seriesName)
	for i, line := range lines {
		t := traceOf(line, func(r tidy.Row) float64 { return place[settingKey(r)] + dodge(i, len(lines))/2 })
		p = p.With(t.ranged(i, seriesName(line[0]))...)
	}
	return p
}
