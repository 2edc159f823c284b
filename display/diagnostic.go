package display

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/tidy"
)

// diagnostic returns the figure of rows that check a model, if they are such rows.
func (d drawing) diagnostic(rows []tidy.Row) (Figure, bool) {
	switch first := rows[0]; {
	case first.Quantity == "density":
		return d.densities(rows), true
	case first.Quantity == "residual":
		return d.residuals(rows), true
	case first.Quantity == "replicated_histogram":
		return d.predictiveChecks(), true
	case d.drawnWithOthers(first.Quantity):
		return Figure{}, true
	case first.Quantity == "placement":
		return d.placements(rows), true
	case position(first) == "normal":
		return d.quantilePlots(rows), true
	case position(first) == "draw":
		return d.traces(rows), true
	case position(first) == "row", first.Quantity == "log_cpo_ratio":
		return d.subjects(rows), true
	case position(first) == "marker":
		return d.alongMarker(rows), true
	}
	return Figure{}, false
}

// drawnWithOthers reports whether a quantity is part of another's figure.
func (d drawing) drawnWithOthers(quantity string) bool {
	host := map[string]string{
		"fitted": "residual", "kept": "residual", "weight": "residual",
		"observed_density": "replicated_histogram", "replicated_density": "replicated_histogram",
	}[quantity]
	return slices.ContainsFunc(d.rows, func(r tidy.Row) bool { return r.Quantity == host })
}

// residuals draws a row of panels for each group: the residuals against a
// covariate and against normal quantiles, and a robust fit's weights.
func (d drawing) residuals(rows []tidy.Row) Figure {
	var panels []chart.Panel
	groups := groupBy(rows, byGroup)
	for _, group := range groups {
		name, series := group[0].Group, groupSeries(group[0].Group)
		values := func(quantity string) []float64 {
			return mapped(where(d.of(quantity), inGroup(name)), estimateOf)
		}
		axis, label := subjectAxis(group, "")
		x, y, kept := mapped(group, valueAt(axis)), values("residual"), values("kept")
		fitted := values("fitted")
		if axis == "row" && len(fitted) == len(y) && slices.Min(fitted) < slices.Max(fitted) {
			x, label = fitted, "Fitted value"
		}
		points := func(x, y []float64) []chart.Layer { return markOutliers(x, y, kept, series) }
		const residual = "Standardised residual"
		panels = append(panels,
			chart.XY(capitalise(name), label, residual, points(x, y)...).With(chart.Horizontal(0).Black()),
			chart.XY(capitalise(name), "Standard normal quantile", residual, points(normalScores(y), y)...).
				With(chart.Slope(0, 1).Black()))
		if weights := values("weight"); len(weights) == len(y) {
			p := chart.XY(capitalise(name), label, "", points(x, weights)...)
			p.Y = chart.Unit("Weight")
			panels = append(panels, p)
		}
	}
	return d.finish(d.about("Residuals"), panels...).Columns(len(panels) / len(groups))
}

// markOutliers draws points, with a symbol of their own where kept is 0.
func markOutliers(x, y, kept []float64, series int) []chart.Layer {
	var in, out []int
	for i := range x {
		if len(kept) == len(x) && kept[i] == 0 {
			out = append(out, i)
		} else {
			in = append(in, i)
		}
	}
	layers := []chart.Layer{chart.Points(pick(x, in), pick(y, in)).Series(series)}
	if len(out) > 0 {
		outliers := chart.Points(pick(x, out), pick(y, out)).Black().Named("Outlier, left out of the curve")
		outliers.Index = 3
		layers = append(layers, outliers)
	}
	return layers
}

// normalScores returns for each value the normal quantile at (rank − 1/2) / n.
func normalScores(values []float64) []float64 {
	scores := make([]float64, len(values))
	for rank, i := range num.Order(values) {
		scores[i] = num.NormQuantile((float64(rank) + 0.5) / float64(len(values)))
	}
	return scores
}

// quantilePlots draws sorted residuals, with their band, against normal quantiles.
func (d drawing) quantilePlots(rows []tidy.Row) Figure {
	var panels []chart.Panel
	for _, group := range groupBy(rows, byGroup) {
		t, series := traceOf(group, last), groupSeries(group[0].Group)
		p := chart.XY(capitalise(group[0].Group), "Standard normal quantile", axisName(rows[0].Quantity),
			chart.Ribbon(t.x, t.lower, t.upper).Series(series), chart.Points(t.x, t.y).Series(series),
			chart.Slope(0, 1).Black())
		p.Square = true
		panels = append(panels, p)
	}
	f := d.finish(d.about("Quantile residuals"), chart.ShareX(chart.ShareY(panels))...)
	return f.shaded(bandName(d.info))
}

// predictiveChecks draws for each group each statistic of the
// data among those of the replicates, and likewise the density.
func (d drawing) predictiveChecks() Figure {
	var panels []chart.Panel
	groups := groupBy(d.of("replicated_histogram"), byGroup)
	for _, group := range groups {
		part := drawing{rows: where(d.rows, inGroup(group[0].Group))}
		for _, bins := range groupBy(part.of("replicated_histogram"), byTerm) {
			t := traceOf(bins, last)
			half := (t.x[len(t.x)-1] - t.x[0]) / float64(2*max(len(t.x)-1, 1))
			edges := append(mapped(t.x, func(x float64) float64 { return x - half }), t.x[len(t.x)-1]+half)
			bars := chart.Bars(edges, t.y).Named("Replicated")
			p := chart.XY(capitalise(group[0].Group), capitalise(bins[0].Term), "Density", bars)
			for _, r := range where(part.of("observed"), func(r tidy.Row) bool { return r.Term == bins[0].Term }) {
				p = p.With(chart.Vertical(r.Estimate).Black().Solid().Named("Observed"))
			}
			panels = append(panels, p)
		}
		if observed := traceOf(part.of("observed_density"), last); len(observed.x) > 0 {
			t := traceOf(part.of("replicated_density"), last)
			panels = append(panels, chart.XY(capitalise(group[0].Group), d.info.Marker, "Density",
				chart.Ribbon(t.x, t.lower, t.upper).Named("Replicated"),
				chart.Line(t.x, t.y).Named("Replicated"), chart.Line(observed.x, observed.y).Black().Named("Observed")))
		}
	}
	f := d.finish(join(": ", d.about("Posterior predictive checks"), d.info.Name), panels...)
	f.chart.Caption = "Histograms show the central 95% of the replicates."
	return f.Columns(len(panels) / len(groups))
}

// traces draws the draws of each quantity in order, a line for each chain.
func (d drawing) traces(rows []tidy.Row) Figure {
	chain := func(r tidy.Row) string {
		return describe(where(r.At, func(c tidy.Coordinate) bool { return c.Name == "chain" }))
	}
	title := func(r tidy.Row) string {
		others := where(covariates(r), func(c tidy.Coordinate) bool { return c.Name != "chain" && c.Name != "marker" })
		title := join(", ", capitalise(r.Group), describe(others))
		if at := r.Float("marker"); !math.IsNaN(at) {
			title = join(", ", title, fmt.Sprintf("%s = %.4g", d.info.Marker, at))
		}
		return title
	}
	var panels []chart.Panel
	panelKey := func(r tidy.Row) string { return fmt.Sprint(r.Term, title(r), r.Float("marker")) }
	for _, set := range groupBy(rows, panelKey) {
		p := chart.XY(title(set[0]), "Draw", axisName(set[0].Term))
		chains := groupBy(set, chain)
		for i, draws := range chains {
			t := traceOf(draws, last)
			line := chart.Line(t.x, t.y).Series(i)
			if len(draws) > 100 {
				line = line.Faint()
			}
			if len(chains) > 1 {
				line = line.Named(chain(draws[0]))
			}
			p = p.With(line)
		}
		panels = append(panels, p)
	}
	return d.finish(d.about("Trace plots"), panels...)
}

// alongMarker draws a diagnostic of the fitted densities along the marker.
func (d drawing) alongMarker(rows []tidy.Row) Figure {
	var panels []chart.Panel
	for _, setting := range groupBy(fewSettings(rows), settingKey) {
		p := chart.XY(describe(covariates(setting[0])), d.info.Marker, axisName(rows[0].Quantity))
		for _, y := range map[string][]float64{"geweke": {-1.96, 1.96}, "ess": {0}, "rhat": {1}}[rows[0].Quantity] {
			p = p.With(chart.Horizontal(y))
		}
		for _, group := range groupBy(setting, byGroup) {
			p = p.With(traceOf(group, last).banded(groupSeries(group[0].Group), group[0].Group)...)
		}
		panels = append(panels, p)
	}
	return d.finish("Convergence of the fitted densities", chart.ShareY(panels)...)
}

// subjectAxis returns the marker if the rows have it, or a numeric covariate, or else the row number.
func subjectAxis(rows []tidy.Row, marker string) (name, label string) {
	if position(rows[0]) == "marker" {
		return "marker", marker
	}
	if names := varying(rows); len(names) > 0 {
		return names[0], names[0]
	}
	return "row", "Row of the data"
}

// subjects draws a number of each subject against a covariate, a panel for each group.
func (d drawing) subjects(rows []tidy.Row) Figure {
	quantity := rows[0].Quantity
	var panels []chart.Panel
	for _, group := range groupBy(rows, func(r tidy.Row) string { return join(", ", r.Group, r.Term) }) {
		x, label := subjectAxis(group, d.info.Marker)
		t := traceOf(group, valueAt(x))
		points := chart.Points(t.x, t.y).Series(groupSeries(group[0].Group))
		p := chart.XY(capitalise(join(", ", group[0].Group, group[0].Term)), label, axisName(quantity), points)
		if quantity == "weight" {
			p.Y = chart.Axis{Label: p.Y.Label, Max: max(1, slices.Max(t.y))}
		} else if slices.Min(t.y) < 0 && slices.Max(t.y) > 0 {
			p = p.With(chart.Horizontal(0).Black())
		}
		panels = append(panels, p)
	}
	title := join(" ", join(", ", axisName(quantity), d.info.Marker), bracketed(rows[0].Detail))
	return d.finish(title, chart.ShareY(panels)...)
}

// placements draws the cases' placement values: uniform for a useless marker, and near zero for a good one.
func (d drawing) placements(rows []tidy.Row) Figure {
	x, label := subjectAxis(rows, d.info.Marker)
	t := traceOf(rows, valueAt(x))
	bins := min(20, max(5, int(math.Sqrt(float64(len(rows))))))
	bars := chart.Histogram(t.y, num.Linspace(0, 1, bins+1)).Series(1)
	spreadOut := chart.XY("", "", "Density", bars, chart.Horizontal(1).Named("Useless marker"))
	against := chart.XY("", label, "", chart.Points(t.x, t.y).Series(1))
	spreadOut.X, against.Y = chart.Unit(axisName("placement")), chart.Unit(axisName("placement"))
	return d.finish("Placement values of the cases, "+cmp.Or(d.info.Marker, "marker"), spreadOut, against)
}
