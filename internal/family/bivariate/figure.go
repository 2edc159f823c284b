package bivariate

import (
	"cmp"
	"slices"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/meta"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Views implements analysis.Viewer.
func (p *pooled) Views(r analysis.Result) []tidy.View {
	return p.figures(r.Summary().With(meta.Studies(r)))
}

// figures draws the summary point among the studies and the paired forest plots, each if the table has its rows.
func (p *pooled) figures(t tidy.Table) (views []tidy.View) {
	hasPoint := len(t.Select("sensitivity").Rows) > 0
	if hasPoint {
		views = append(views, tidy.View{Title: "Summary ROC plot", Name: "bivariate model", Panels: []tidy.Panel{p.plane()}})
	}
	if len(t.Select("study_sensitivity").Rows) > 0 {
		forests := []tidy.Panel{p.forest(t, sensitivity), p.forest(t, specificity)}
		views = append(views, tidy.View{Title: "Studies", Aside: hasPoint, Panels: forests})
	}
	if views == nil {
		return []tidy.View{{Standard: true}}
	}
	return views
}

// setting returns the index of the level that a study has, or −1 if the moderator is no factor.
func (p *pooled) setting(study int) int {
	if p.moderator.levels == nil {
		return -1
	}
	return slices.IndexFunc(p.settings, func(x []float64) bool { return slices.Equal(x, p.design[study]) })
}

// plane draws each summary curve only over the rates that the studies report.
func (p *pooled) plane() tidy.Panel {
	var marks []tidy.Mark
	least, most, lowest := 1.0, 0.0, 1.0
	for i, table := range p.tables {
		if a, b := table.side(sensitivity), table.side(specificity); a.n > 0 && b.n > 0 {
			dot := tidy.Mark{Kind: tidy.Dots, X: []float64{1 - b.right/b.n}, Y: []float64{a.right / a.n}, Faint: true}
			dot.Series = p.setting(i)
			if dot.Series < 0 {
				dot.Series, dot.Label = tidy.Grey, "Studies"
			}
			marks = append(marks, dot)
			least, most, lowest = min(least, dot.X[0]), max(most, dot.X[0]), min(lowest, dot.Y[0])
		}
	}
	for k, at := range tidy.Points(p.moderator.grid) {
		x, name := p.settings[k], tidy.Describe(at)
		marks = append(marks, p.outlines(k, name)...)
		h := p.shape.curve(x)
		fpf := num.Linspace(min(most, max(least, h.fpf(lowest))), most, 200)
		se, sp := p.rateAt(k, sensitivity), p.rateAt(k, specificity)
		area := cmp.Or(name, "Summary curve") + ": AUC " + tidy.CellRow("auc", h.answer(line.area).cell()).String()
		marks = append(marks, tidy.Mark{Kind: tidy.Line, Series: k, Label: area, X: fpf, Y: lists.Map(fpf, h.tpf)}, tidy.Mark{
			Kind: tidy.Dots, Series: k, Label: words.Join(", ", "Summary point", name),
			X: []float64{1 - sp.value}, Y: []float64{se.value},
		})
	}
	return tidy.Panel{ROC: true, Marks: marks}
}

// outlines draws the two regions at a setting; under a moderator, only the confidence region.
func (p *pooled) outlines(setting int, name string) (marks []tidy.Mark) {
	for i, r := range p.regions(setting) {
		fpf, tpf := r.outline(outlinePoints)
		mark := tidy.Mark{Kind: tidy.Line, X: append(fpf, fpf[0]), Y: append(tpf, tpf[0]), Dashed: i == 1}
		mark.Series = []int{tidy.Black, tidy.Grey}[i]
		mark.Label = words.Percent(p.Level) + []string{" confidence region", " prediction region"}[i]
		if name == "" || i == 0 {
			marks = append(marks, mark)
		}
	}
	return marks
}

// forest lists the studies, and under them the summary at each setting.
func (p *pooled) forest(t tidy.Table, side int) tidy.Panel {
	panel := tidy.Panel{X: tidy.Axis{Label: words.Capitalise(sideNames[side]), Max: 1}}
	panel.Y.Names = slices.Clone(p.names)
	for _, row := range t.Select("study_" + sideNames[side]).Rows {
		i := slices.Index(p.names, row.Text("study"))
		panel.Marks = append(panel.Marks, tidy.ForestMarks("", p.setting(i), float64(i), []tidy.Row{row})...)
	}
	for k, at := range tidy.Points(p.moderator.grid) {
		row := tidy.CellRow("", p.rateAt(k, side).cell())
		panel.Marks = append(panel.Marks, tidy.ForestMarks("", k, float64(len(panel.Y.Names)), []tidy.Row{row})...)
		panel.Y.Names = append(panel.Y.Names, words.Join(", ", "Summary", tidy.Describe(at)))
	}
	return panel
}
