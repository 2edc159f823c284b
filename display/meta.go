package display

import (
	"cmp"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/tidy"
)

// metaFigures draws the summary curve over the studies' own, their weights, and the variance between
// them, as in figure 6 of Pérez-Fernández et al. (2018); each if the table has its rows.
func metaFigures(t tidy.Table) []Figure {
	if err := t.Err(); err != nil {
		return []Figure{{err: err}}
	}
	d := drawingOf(t)
	title := "Summary ROC curve, " + t.Account.Label
	summary := d.finish(title, chart.ROC(""))
	if rows := d.of("roc"); len(rows) > 0 {
		summary = d.curves(rows).titled(title)
	}
	if d.info.Name == "" {
		summary.name = t.Account.Label
	}
	figures := []Figure{summary.each(func(p *chart.Panel) { p.Layers = slices.Concat(d.studyCurves(), p.Layers) })}
	if rows := d.of("weight"); len(rows) > 0 {
		figures = append(figures, d.finish("Weights of the studies", weightPanel(rows)).aside())
	}
	if rows := d.of("tau2"); len(rows) > 0 {
		line := traceOf(rows, last)
		panel := alongFPF("Between-study variance", chart.Line(line.x, line.y))
		figures = append(figures, d.finish("Variance between studies", panel).aside())
	}
	return figures
}

func studyOf(r tidy.Row) string { return r.Text("study") }

// studyCurves joins each study's cut-offs, and marks them.
func (d drawing) studyCurves() (layers []chart.Layer) {
	const name = "Studies"
	points := d.of("study_point")
	for _, study := range groupBy(points, studyOf) {
		t := traceOf(study, last)
		layers = append(layers, chart.Line(toCorners(t.x), toCorners(t.y)).Grey().Faint().Named(name))
	}
	if len(points) == 0 {
		for _, study := range groupBy(d.of("study_roc"), studyOf) {
			t := traceOf(study, last)
			layers = append(layers, chart.Line(t.x, t.y).Grey().Faint().Named(name))
		}
		return layers
	}
	all := traceOf(points, last)
	return append(layers, chart.Points(all.x, all.y).Grey().Faint().Named(name))
}

// weightPanel names the heaviest studies, and leaves the others grey.
func weightPanel(rows []tidy.Row) chart.Panel {
	const named = 4
	heaviest := func(study []tidy.Row) (most float64) {
		for _, r := range study {
			most = max(most, r.Estimate)
		}
		return most
	}
	studies := groupBy(rows, studyOf)
	slices.SortStableFunc(studies, func(a, b []tidy.Row) int { return cmp.Compare(heaviest(b), heaviest(a)) })
	var front, back []chart.Layer
	for i, study := range studies {
		t := traceOf(study, last)
		if line := chart.Line(t.x, t.y); i < named {
			front = append(front, line.Series(i).Named(levelLabel("study", studyOf(study[0]))))
		} else {
			back = append(back, line.Grey().Faint().Named("Others"))
		}
	}
	return alongFPF("Share of the weight", slices.Concat(back, front)...)
}

// alongFPF returns a square panel of something that is never negative, against the FPF.
func alongFPF(label string, layers ...chart.Layer) chart.Panel {
	p := chart.XY("", "", label, chart.Horizontal(0)).With(layers...)
	p.X, p.Square = chart.Unit(axisName("fpf")), true
	return p
}
