package display

import (
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A namedMesh is one ROC surface of a table.
type namedMesh struct {
	chart.Mesh
	name string
}

// subjectOf names the marker and the covariate values of a row, but not its place on a surface.
func subjectOf(r tidy.Row) string {
	return join(", ", r.Term, tidy.Describe(where(r.At, func(c tidy.Coordinate) bool { return !c.Position })))
}

// meshes returns the surfaces that a table holds whole, each with its volume and its operating points.
func (d drawing) meshes() (all []namedMesh) {
	for _, rows := range groupBy(d.of("surface"), subjectOf) {
		classes, subject := rows[0].Key.Classes, subjectOf(rows[0])
		m := namedMesh{chart.Mesh{Grid: distinct(rows, "first_tcf")}, subject}
		if classes == nil || len(m.Grid) < 2 || len(rows) != len(m.Grid)*len(m.Grid) {
			continue
		}
		for k, class := range [3]int{0, 2, 1} {
			m.Labels[k] = "Correct in " + classes[class]
		}
		m.Heights = mapped(rows, estimateOf)
		own := func(r tidy.Row) bool { return subjectOf(r) == subject }
		for _, volume := range where(d.of("vus"), own) {
			m.name = join(": ", subject, "VUS "+volume.String())
		}
		for rates := range slices.Chunk(where(d.of("tcf"), own), 3) {
			if len(groupBy(rates, byGroup)) == 3 {
				m.Marks = append(m.Marks, [3]float64{rates[0].Estimate, rates[2].Estimate, rates[1].Estimate})
			}
		}
		all = append(all, m)
	}
	return all
}

// contours returns a surface as seen from above, where its heights can be read off.
func contours(m chart.Mesh) chart.Panel {
	scale := chart.Scale{Label: m.Labels[2], Max: 1}
	p := chart.Panel{X: chart.Unit(m.Labels[0]), Y: chart.Unit(m.Labels[1]), Square: true, Scale: scale}
	p = p.With(chart.Heat(m.Grid, m.Grid, m.Heights))
	for _, mark := range m.Marks {
		p = p.With(chart.Points(mark[:1], mark[1:2]).Black())
	}
	return p
}

// surfaceFigures draws a lone ROC surface beside its contours, or several side by side,
// and then the volume along the covariates.
func surfaceFigures(t tidy.Table) []Figure {
	const most = 6
	d := drawingOf(t)
	meshes, rest := spread(d.meshes(), most), rowFigures(t.Select("vus"))
	if len(rest) > 0 { // The volume along the covariates tells the rest.
		meshes = spread(meshes, 3)
	}
	if len(meshes) == 0 {
		return rest
	}
	panels := mapped(meshes, func(m namedMesh) chart.Panel { return m.Panel(m.name) })
	if len(meshes) == 1 && len(rest) == 0 {
		panels = append(panels, contours(meshes[0].Mesh))
	}
	f := d.finish(d.about("ROC surface"), panels...)
	if len(d.of("tcf")) > 0 {
		f.chart.Caption = "A dot marks a pair of thresholds."
	}
	return append([]Figure{f}, rest...)
}
