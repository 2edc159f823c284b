package display

import (
	"cmp"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/tidy"
)

// data returns the subjects behind the table, if their results are plain numbers.
func (d drawing) data() (frame.Frame, bool) {
	data := d.table.Subjects()
	return data, data.Has(d.info.Status) && data.Has(d.info.Marker) && data.Col(d.info.Marker).Kind() == frame.Numeric
}

// like returns the subjects that have a row's group and factor levels.
func (d drawing) like(data frame.Frame, r tidy.Row) []int {
	levels := where(r.At, func(c tidy.Coordinate) bool { return c.Level != "" })
	wanted := append(levels, tidy.Coordinate{Name: d.info.Status, Level: r.Group})
	columns := mapped(wanted, func(c tidy.Coordinate) frame.Column { return data.Col(c.Name) })
	var subjects []int
	for i := range data.Len() {
		alike := true
		for k, col := range columns {
			alike = alike && col.Err() == nil && col.Text(i) == wanted[k].Level
		}
		if alike {
			subjects = append(subjects, i)
		}
	}
	return subjects
}

// observedPoints returns the data under a panel's mean functions.
func (d drawing) observedPoints(rows []tidy.Row, x string) []chart.Layer {
	data, ok := d.data()
	if !ok || !data.Has(x) || len(varying(rows)) > 1 {
		return nil
	}
	var layers []chart.Layer
	for _, group := range groupBy(rows, seriesName) {
		i := d.series.of(seriesName(group[0]) + "\x00")
		subjects := d.like(data, group[0])
		points := chart.Points(pick(data.Col(x).Floats(), subjects), pick(data.Col(d.info.Marker).Floats(), subjects))
		layers = append(layers, points.Series(i).Faint())
	}
	return layers
}

// nearest returns the results of the subjects most like a row: with numeric
// covariates, the nearest fifth of those with its levels, and at least 30.
func (d drawing) nearest(data frame.Frame, r tidy.Row) []float64 {
	subjects := d.like(data, r)
	distance, keep := make([]float64, data.Len()), len(subjects)
	for _, c := range covariates(r) {
		if c.Level != "" || !data.Has(c.Name) {
			continue
		}
		values := data.Col(c.Name).Floats()
		_, sd := num.MeanSD(pick(values, subjects))
		for _, i := range subjects {
			if z := (values[i] - c.Value) / sd; sd > 0 {
				distance[i] += z * z
			}
		}
		keep = min(len(subjects), max(30, len(subjects)/5))
	}
	slices.SortStableFunc(subjects, func(a, b int) int { return cmp.Compare(distance[a], distance[b]) })
	return pick(data.Col(d.info.Marker).Floats(), subjects[:keep])
}

// densities draws each group's fitted density with its band over a histogram.
func (d drawing) densities(rows []tidy.Row) Figure {
	data, observed := d.data()
	var panels []chart.Panel
	for _, setting := range groupBy(fewSettings(rows), settingKey) {
		groups := groupBy(setting, byGroup)
		p := chart.XY(describe(covariates(setting[0])), d.info.Marker, "Density")
		if observed {
			results := mapped(groups, func(group []tidy.Row) []float64 { return d.nearest(data, group[0]) })
			edges := chart.Edges(slices.Concat(results...))
			for i, group := range groups {
				p = p.With(chart.Histogram(results[i], edges).Series(groupSeries(group[0].Group)).Faint())
			}
		}
		for _, group := range groups {
			p = p.With(traceOf(group, last).banded(groupSeries(group[0].Group), group[0].Group)...)
		}
		panels = append(panels, p)
	}
	f := d.finish(d.about("Fitted densities"), chart.ShareX(chart.ShareY(panels))...)
	if observed && numberTitle(rows[0], "") != "" {
		f.chart.Caption = join(" ", f.chart.Caption,
			"Histograms: the fifth of each group, and at least 30 subjects, nearest to these covariate values.")
	}
	return f.shaded(bandName(d.info))
}
