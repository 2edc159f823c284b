package analysis

import (
	"cmp"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/check"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Check returns what the fit found when it set its model against the data. Package roc documents the rows.
func (r Result) Check() tidy.Table {
	return r.AnswerOnce("Check of the model", "", func() (out tidy.Content, err error) {
		f := r.Fit
		if f.Verdict == nil {
			return out, fault.Usagef("this %s fit has no model of the marker to check", f.Info.Method)
		}
		out.Rows, err = f.CheckRows(r.view.grid)
		return out, err
	})
}

// CheckRows returns the rows of [Result.Check]. A pooled fit has a curve at each row of grid, if that has any.
func (f *Fit) CheckRows(grid frame.Frame) ([]tidy.Row, error) {
	switch {
	case f.Verdict == nil:
		return nil, nil
	case f.Verdict.Rows != nil:
		return f.Verdict.Rows, nil
	}
	curves, err := f.curveRows(grid)
	return slices.Concat(f.areaRows(), f.shapeRows(), f.meanResidualRows(), curves), err
}

// areaRows returns the two areas of a conditional or truncated fit. Those of the others stand in their summary.
func (f *Fit) areaRows() []tidy.Row {
	r := f.Verdict.report
	if f.Verdict.Counted != nil || !r.HasArea() {
		return nil
	}
	return []tidy.Row{tidy.NamedRow("mean_auc", "model", r.Model), tidy.NamedRow("mean_auc", "counted", r.Counted)}
}

func (f *Fit) shapeRows() (rows []tidy.Row) {
	expected := lists.Map(num.Linspace(0, 20, 21), func(k float64) float64 { return k / 20 })
	for group, s := range f.Verdict.report.Shapes {
		if s.Model != nil {
			counted := lists.Map(expected, func(p float64) engine.Cell { return engine.Exact(s.Positive(p)) })
			for _, row := range RowsAlong("counted_rate", group, counted, nil, "model", expected) {
				row.Group = f.groupLabel(group)
				rows = append(rows, row)
			}
		}
	}
	return rows
}

func (f *Fit) meanResidualRows() (rows []tidy.Row) {
	z := num.CriticalZ(f.Level)
	for group := range 2 {
		for _, bin := range f.Verdict.report.Bins(group) {
			at := lists.Map(bin.At, func(v check.Value) tidy.Coordinate {
				return tidy.Coordinate{Name: v.Name, Level: v.Level, Value: v.Number}
			})
			cell := engine.Exact(bin.Mean)
			cell.Lower, cell.Upper, cell.SE = bin.Mean-z*bin.SE, bin.Mean+z*bin.SE, bin.SE
			at = tidy.Along(at, "bin", float64(bin.Number))
			row := tidy.CellRow("mean_residual", cell, at...).Mapped(0, f.Sign())
			row.Group = f.groupLabel(group)
			rows = append(rows, row)
		}
	}
	return rows
}

// curveRows returns the model's curve and the counted one, at each horizon if there are several.
func (f *Fit) curveRows(grid frame.Frame) (rows []tidy.Row, err error) {
	if f.Verdict.Samples == nil {
		return nil, nil
	}
	fpf := num.Linspace(0, 1, 101)
	answers, err := f.Curves.Ask(f.Run, grid, []engine.Question{{Kind: engine.TPFAt, Grid: fpf}})
	if err != nil {
		return nil, err
	}
	counted := make([]float64, len(fpf))
	for point, at := range tidy.Points(grid) {
		samples := f.Verdict.Samples[point]
		curve.NewStep(samples[0], samples[1]).TPF(counted, fpf)
		for k, p := range fpf {
			position := tidy.Along(at, "fpf", p)
			model := engine.Exact(answers[0].At(point)[k].Estimate)
			rows = append(rows, tidy.CellRow("model_roc", model, position...),
				tidy.CellRow("counted_roc", engine.Exact(counted[k]), position...))
		}
	}
	return rows, nil
}

// WithCheckFigure returns the figures of a checked fit's tables: the check if they hold it, else the others.
func WithCheckFigure(others func(tidy.Table) []tidy.View) func(tidy.Table) []tidy.View {
	return func(t tidy.Table) []tidy.View {
		panels := slices.Concat(curvePanels(t), ratePanels(t), residualPanels(t))
		switch {
		case len(panels) > 0:
			return []tidy.View{{Title: "The model of " + t.Info.Marker + " against the data", Panels: panels}}
		case others != nil:
			return others(t)
		}
		return []tidy.View{{Standard: true}}
	}
}

// panelsOf gathers rows into panels. blank returns the empty panel of a row, and add draws the row in its panel.
func panelsOf(rows []tidy.Row, blank func(tidy.Row) tidy.Panel, add func(*tidy.Panel, tidy.Row)) (panels []tidy.Panel) {
	for _, row := range rows {
		p := blank(row)
		k := slices.IndexFunc(panels, func(known tidy.Panel) bool {
			return known.Title == p.Title && known.X.Label == p.X.Label
		})
		if k < 0 {
			k, panels = len(panels), append(panels, p)
		}
		add(&panels[k], row)
	}
	return panels
}

func extend(m *tidy.Mark, x float64, row tidy.Row) {
	m.X, m.Y = append(m.X, x), append(m.Y, row.Estimate)
	if m.Kind == tidy.ErrorBars {
		m.Lower, m.Upper = append(m.Lower, row.Lower), append(m.Upper, row.Upper)
	}
}

func curvePanels(t tidy.Table) []tidy.Panel {
	return panelsOf(t.Select("model_roc", "counted_roc").Rows, func(row tidy.Row) tidy.Panel {
		marks := []tidy.Mark{{Label: "Model", Series: 2}, {Kind: tidy.Staircase, Label: "Counted", Series: tidy.Black}}
		title := words.Join(", ", cmp.Or(row.Term, "Curve"), tidy.Describe(row.At[:len(row.At)-1]))
		return tidy.Panel{Title: title, ROC: true, Marks: marks}
	}, func(p *tidy.Panel, row tidy.Row) {
		extend(&p.Marks[num.Indicator(row.Quantity == "counted_roc")], row.Float("fpf"), row)
	})
}

// groupsOf lists the groups in a table of checks.
func groupsOf(t tidy.Table) (groups []string) {
	for _, row := range t.Select("counted_rate", "mean_residual").Rows {
		groups = lists.AddNew(groups, row.Group)
	}
	return groups
}

func ratePanels(t tidy.Table) []tidy.Panel {
	groups := groupsOf(t)
	return panelsOf(t.Select("counted_rate").Rows, func(row tidy.Row) tidy.Panel {
		return tidy.Panel{
			Title: words.Join(": ", row.Term, "Share positive"), Square: true,
			X: tidy.Axis{Label: "By the model", Max: 1}, Y: tidy.Axis{Label: "Counted", Max: 1},
			Marks: []tidy.Mark{{Series: tidy.Grey, Dashed: true, X: []float64{0, 1}, Y: []float64{0, 1}}},
		}
	}, func(p *tidy.Panel, row tidy.Row) {
		extend(markOf(p, tidy.Line, groups, row.Group), row.Float("model"), row)
	})
}

func residualPanels(t tidy.Table) []tidy.Panel {
	rows, groups, reach := t.Select("mean_residual").Rows, groupsOf(t), 0.0
	for _, row := range rows {
		reach = max(reach, 1.05*row.Upper, -1.05*row.Lower)
	}
	return panelsOf(rows, func(row tidy.Row) tidy.Panel {
		last := len(row.At) - 2
		return tidy.Panel{
			Title: words.Join(": ", row.Term, cmp.Or(tidy.Describe(row.At[:last]), "All subjects")), Square: true,
			X: tidy.Axis{Label: row.At[last].Name}, Y: tidy.Axis{Label: "Mean residual (SD)", Min: -reach, Max: reach},
			Marks: []tidy.Mark{{Kind: tidy.Horizontal, Y: []float64{0}}},
		}
	}, func(p *tidy.Panel, row tidy.Row) {
		along := row.At[len(row.At)-2]
		x := along.Value
		if along.Level != "" { // The groups stand side by side at a level.
			p.X.Names = lists.AddNew(p.X.Names, along.Level)
			side := float64(slices.Index(groups, row.Group)) - float64(len(groups)-1)/2
			x = float64(slices.Index(p.X.Names, along.Level)) + 0.2*side
		}
		extend(markOf(p, tidy.ErrorBars, groups, row.Group), x, row)
		extend(markOf(p, tidy.Dots, groups, row.Group), x, row)
	})
}

// markOf returns a panel's mark of a kind for a group, which it adds if it is new.
func markOf(p *tidy.Panel, kind tidy.MarkKind, groups []string, group string) *tidy.Mark {
	label := words.Capitalise(group)
	if len(groups) > len(tidy.GroupNames) {
		label = "Class " + group
	}
	k := slices.IndexFunc(p.Marks, func(m tidy.Mark) bool { return m.Kind == kind && m.Label == label })
	if k < 0 {
		k = len(p.Marks)
		p.Marks = append(p.Marks, tidy.Mark{Kind: kind, Label: label, Series: slices.Index(groups, group)})
	}
	return &p.Marks[k]
}
