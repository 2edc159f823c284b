package display

import (
	"math"

	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/tidy"
)

// categories draws each category's operating point, on the latent curve if the table has it.
func (d drawing) categories() Figure {
	var panels []chart.Panel
	for _, fpf := range groupBy(fewSettings(d.of("category_fpf")), settingKey) {
		here := func(quantity string) []tidy.Row {
			return where(d.of(quantity), func(r tidy.Row) bool { return settingKey(r) == settingKey(fpf[0]) })
		}
		p := chart.ROC(describe(fpf[0].At))
		if curve := here("roc"); len(curve) > 0 {
			p = p.With(traceOf(curve, last).banded(0, join(": ", "Latent curve", d.areaLabel(curve[0], true)))...)
		}
		tpf := here("category_tpf")
		if len(tpf) != len(fpf) {
			return Figure{}.fail("operating points need both category_fpf and category_tpf")
		}
		x, y := mapped(fpf, estimateOf), mapped(tpf, estimateOf)
		panels = append(panels, p.With(chart.Points(x, y).Black().Named("Category, and all more suspicious ones"),
			chart.Labels(x, y, mapped(fpf, byTerm))))
	}
	f := d.finish(d.about("Operating points"), panels...)
	if curves := d.of("roc"); len(curves) > 0 && !math.IsNaN(curves[0].Lower) {
		return f.shaded(d.curveBand(curves[0]))
	}
	return f
}

// distributions draws each group's fitted distribution function over the empirical one.
func (d drawing) distributions() Figure {
	p := chart.XY("", d.info.Marker, "")
	p.Y = chart.Unit("Cumulative probability")
	for _, group := range groupBy(d.of("empirical_cdf"), byGroup) {
		name, series := group[0].Group, groupSeries(group[0].Group)
		observed := traceOf(group, last)
		fitted := traceOf(where(d.of("cdf"), inGroup(name)), last)
		if observed.hasLimits() {
			open := chart.Ribbon(observed.x, observed.lower, observed.upper)
			p = p.With(open.Series(series).Named(name + ", left open by censoring"))
		}
		p = p.With(chart.Steps(observed.x, observed.y).Series(series).Solid().Faint().Named(name + ", observed"))
		if group[0].Term == "" {
			p = p.With(chart.Line(fitted.x, fitted.y).Series(series).Named(name + ", fitted"))
			continue
		}
		p = p.With(chart.Points(fitted.x, fitted.y).Series(series).Named(name + ", fitted"))
		p.X.Ticks = map[float64]string{}
		for _, r := range group {
			p.X.Ticks[last(r)] = r.Term
		}
	}
	return d.finish(d.about("Fitted and observed distributions"), p)
}

// links draws each model's AIC, less the least, along the order; for an ordinal marker, by link.
func (d drawing) links() Figure {
	const label = "AIC above the least"
	rows, title := d.of("aic_excess"), d.about("Links and orders")
	if len(rows[0].At) == 1 {
		return d.finish(title, byLevel(rows, label))
	}
	p := chart.XY("", "Order", label)
	for i, link := range groupBy(rows, levelTitle) {
		t, name := traceOf(link, last), link[0].Text("link")
		p = p.With(chart.Line(t.x, t.y).Series(i).Named(name), chart.Points(t.x, t.y).Series(i).Named(name))
	}
	return d.finish(title, p)
}

// jointFigures draws the markers' marginal curves together, a panel for each of a few covariate
// values, and then their areas along the covariates, with the difference if there are two.
func jointFigures(t tidy.Table) []Figure {
	d := drawingOf(t)
	var figures []Figure
	if curves := d.of("roc"); len(curves) > 0 {
		var panels []chart.Panel
		for _, setting := range groupBy(fewSettings(curves), settingKey) {
			p := chart.ROC(describe(covariates(setting[0])))
			markers := groupBy(setting, byTerm)
			for i, marker := range markers {
				line := traceOf(marker, last)
				if len(markers) > maxBanded {
					line.lower = nil
				}
				p = p.With(line.banded(i, join(": ", marker[0].Term, d.areaLabel(marker[0], false)))...)
			}
			panels = append(panels, p)
		}
		figures = append(figures, d.finish("Marginal curves", panels...).shaded(d.curveBand(curves[0])))
	}
	return append(figures, tableFigures(t.Filter(func(r tidy.Row) bool {
		return r.Quantity == "auc" || r.Quantity == "difference" && r.Text("first") == ""
	}))...)
}
