package display

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/tidy"
	"github.com/rocbook/rocbook/roc"
)

// curves draws ROC curves, or specificity against TPF, with a panel for each
// combination of levels. A few curves get bands, and many become a fan.
func (d drawing) curves(rows []tidy.Row) Figure {
	var panels []chart.Panel
	var series palette
	for _, level := range groupBy(rows, levelTitle) {
		p := chart.ROC(levelTitle(level[0]))
		if position(level[0]) == "tpf" {
			p.X.Label, p.Y.Label, p.Layers = axisName("tpf"), "Specificity", []chart.Layer{chart.Slope(1, -1)}
		}
		lines := groupBy(level, func(r tidy.Row) string {
			return join("\x00", settingKey(r), r.Term, r.Group, r.Detail, strconv.Itoa(r.Source))
		})
		switch names := varying(level); {
		case len(lines) > maxBanded && len(names) > 0:
			p = fan(p, profile(level, names[0]), names[0], distinct(rows, names[0]))
		case len(lines) == 1:
			p = d.loneCurve(p, level)
		default:
			for _, line := range lines {
				t := curveOf(line)
				if len(lines) > maxBanded {
					t.lower = nil
				}
				name := join(", ", line[0].Term, line[0].Group, numberTitle(line[0], ""))
				i := series.of(join("\x00", name, line[0].Detail, strconv.Itoa(line[0].Source)))
				p = p.With(t.banded(i, join(": ", name, d.areaLabel(line[0], false)))...)
			}
		}
		panels = append(panels, p)
	}
	f := d.finish(d.about(capitalise(d.info.Target.Curve())), panels...)
	if !math.IsNaN(rows[0].Lower) {
		f = f.shaded(d.curveBand(rows[0]))
	}
	return f
}

// A palette gives a line the same colour and dashes in every panel of a figure, and no other line those.
type palette []string

func (p *palette) of(name string) int {
	*p = addNew(*p, name)
	return slices.Index(*p, name)
}

// maxDots is the most rates at which a curve is drawn as points.
const maxDots = 6

// curveOf returns the trace of a curve. One that rises at FPF 0 starts from the origin, not in mid-air.
func curveOf(rows []tidy.Row) trace {
	t := traceOf(rows, last)
	if len(rows) <= maxDots || position(rows[0]) != "fpf" || t.x[0] != 0 || t.y[0] == 0 {
		return t
	}
	return t.fromOrigin()
}

// curveBand names the band of a curve.
func (d drawing) curveBand(on tidy.Row) string {
	if d.info.Band != "" && on.Quantity == "roc" {
		return words.Percent(d.info.Level) + " simultaneous " + strings.ToUpper(string(d.info.Band)) + " band"
	}
	name := bandName(d.info)
	if d.table.Account.Simultaneous {
		name = strings.Replace(name, "pointwise", "simultaneous", 1)
	}
	return cmp.Or(on.Detail, name)
}

// beside returns the table's rows of a quantity that belong to the curve through a row.
func (d drawing) beside(on tidy.Row, quantity string) []tidy.Row {
	return where(d.rows, func(r tidy.Row) bool {
		sameCurve := (r.Term == on.Term || quantity == "threshold") && r.Source == on.Source
		return r.Quantity == quantity && position(r) == "" && sameCurve && settingKey(r) == settingKey(on)
	})
}

func (d drawing) areaLabel(on tidy.Row, limits bool) string {
	areas := d.beside(on, "auc")
	if len(areas) == 0 {
		return ""
	}
	if !limits {
		areas[0].Lower = math.NaN()
	}
	return "AUC " + areas[0].String()
}

// loneCurve draws one curve with its band, and with the partial areas and
// operating points that the table has for it.
func (d drawing) loneCurve(p chart.Panel, rows []tidy.Row) chart.Panel {
	on, t := rows[0], curveOf(rows)
	p.Title = join(", ", p.Title, numberTitle(on, ""))
	layers := t.banded(0, d.areaLabel(on, true))
	if len(rows) <= maxDots {
		layers = t.dotted(0, "")
	}
	if corners, ok := d.corners(rows); ok {
		t = corners
		layers[len(layers)-1].X, layers[len(layers)-1].Y = t.x, t.y
	}
	for i, area := range d.beside(on, "pauc") {
		layers = slices.Insert(layers, len(layers)-1, partialArea(t, position(on), area, i+1))
	}
	tpf, thresholds := d.beside(on, "tpf"), d.beside(on, "threshold")
	for i, fpf := range d.beside(on, "fpf") {
		if i >= len(tpf) {
			break
		}
		x, y := fpf.Estimate, tpf[i].Estimate
		if position(on) == "tpf" {
			x, y = y, 1-x
		}
		label := ruleLabel(where(thresholds, func(r tidy.Row) bool { return criterionOf(r) == criterionOf(fpf) }))
		point := chart.Points([]float64{x}, []float64{y}).Black().Named(label)
		point.Index = i
		layers = append(layers, point)
	}
	return p.With(layers...)
}

// corners returns the exact staircase that the rows sample, if they span a curve that has one.
func (d drawing) corners(rows []tidy.Row) (t trace, ok bool) {
	on := rows[0]
	whole := len(rows) > maxDots && last(on) == 0 && last(rows[len(rows)-1]) == 1
	if d.table.Corners == nil || !whole || on.Quantity != "roc" || on.Term != "" || on.Source != 0 {
		return t, false
	}
	t.x, t.y = d.table.Corners()
	return t, t.x != nil
}

// ruleLabel names the threshold of an operating point, or both of a two-sided rule.
func ruleLabel(thresholds []tidy.Row) string {
	if len(thresholds) == 0 {
		return "Operating point"
	}
	values := mapped(thresholds, func(r tidy.Row) string {
		r.Lower = math.NaN()
		return r.String()
	})
	criterion := criterionOf(thresholds[0])
	if len(values) == 2 {
		return fmt.Sprintf("≤ %s or ≥ %s (%s)", values[0], values[1], criterion)
	}
	if role := thresholds[0].Key.Role; role != "" {
		return fmt.Sprintf("%s at %s (%s)", role, values[0], criterion)
	}
	return fmt.Sprintf("Threshold %s (%s)", cmp.Or(thresholds[0].Term, values[0]), criterion)
}

// partialArea shades the area that a row measures. A range of the rate on the
// horizontal axis is a slice under the curve; one of the other is a layer of it.
func partialArea(t trace, axis string, area tidy.Row, series int) chart.Layer {
	from, to := area.Key.Range.From, area.Key.Range.To
	label := fmt.Sprintf("pAUC, %s: %s", area.Key.Range.Brief(), area)
	left, right, bottom, top := from, to, 0.0, 1.0
	if area.Key.Range.OfTPF != (axis == "tpf") {
		left, right, bottom, top = 0, 1, from, to
		if axis == "tpf" {
			bottom, top = 1-to, 1-from
		}
	}
	x := num.Linspace(max(left, t.x[0]), min(right, t.x[len(t.x)-1]), 500)
	upper := mapped(x, func(x float64) float64 { return min(max(t.at(x), bottom), top) })
	return chart.Ribbon(x, slices.Repeat([]float64{bottom}, len(x)), upper).Series(series).Named(label)
}

// fan colours curves by a covariate, on a scale that covers the given values.
func fan(p chart.Panel, rows []tidy.Row, name string, values []float64) chart.Panel {
	p.Title = join(", ", p.Title, numberTitle(rows[0], name))
	p.Scale = chart.Scale{Label: name, Min: values[0], Max: values[len(values)-1]}
	for _, line := range spread(groupBy(rows, func(r tidy.Row) string { return settingKey(r) + r.Term }), 15) {
		t := curveOf(line)
		p = p.With(chart.Line(t.x, t.y).Shaded(line[0].Float(name)))
	}
	return p
}

// Surface draws a conditional fit's curve as a heat map of the true positive
// fraction over a numeric covariate and the false positive fraction, with a panel
// for each factor level. Plot(fit.Curve()) draws the same numbers as a fan of curves.
func Surface(fit roc.Result) Figure {
	t := sealed.Open(fit).Curve()
	if err := t.Err(); err != nil {
		return Figure{err: err}
	}
	d := drawingOf(t)
	var panels []chart.Panel
	for _, level := range groupBy(d.rows, levelTitle) {
		names := varying(level)
		if len(names) == 0 {
			return Figure{}.fail("a surface needs a conditional fit at several values of a numeric covariate")
		}
		level = profile(level, names[0])
		x, fpf := distinct(level, names[0]), distinct(level, "fpf")
		z := make([]float64, len(x)*len(fpf))
		for _, r := range level {
			i, _ := slices.BinarySearch(x, r.Float(names[0]))
			j, _ := slices.BinarySearch(fpf, last(r))
			z[i*len(fpf)+j] = r.Estimate
		}
		title := join(", ", levelTitle(level[0]), numberTitle(level[0], names[0]))
		p := chart.XY(title, names[0], axisName("fpf"), chart.Heat(x, fpf, z))
		p.Scale, p.Square = chart.Scale{Label: axisName("tpf"), Max: 1}, true
		panels = append(panels, p)
	}
	return d.finish(d.about("Covariate-specific ROC curve"), panels...)
}

// ratesAlong draws the rates of one cut-off along the covariates.
func (d drawing) ratesAlong(rows []tidy.Row) Figure {
	title := fmt.Sprintf("%s at the cut-off %s", d.about("Rates"), rows[0].At[len(rows[0].At)-1].Text())
	return stack(mapped(groupBy(rows, byQuantity), func(rate []tidy.Row) Figure {
		return d.along(mapped(rate, func(r tidy.Row) tidy.Row {
			r.At = covariates(r)
			return r
		})).titled(title)
	}))
}

// rates draws both rates against the cut-off.
func (d drawing) rates(rows []tidy.Row) Figure {
	var panels []chart.Panel
	for _, setting := range groupBy(fewSettings(rows), settingKey) {
		p := chart.XY(describe(covariates(setting[0])), join(" for ", "Cut-off", d.info.Marker), "")
		p.Y = chart.Unit("Fraction positive")
		for i, line := range groupBy(setting, byQuantity) {
			p = p.With(traceOf(line, last).banded(i, axisName(line[0].Quantity))...)
		}
		panels = append(panels, p)
	}
	return d.finish(d.about("Rates at cut-offs"), panels...).shaded(bandName(d.info))
}
