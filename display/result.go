package display

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/tidy"
	"github.com/rocbook/rocbook/roc"
)

// summaryOf returns the table that stands for a result, a table, or a type that embeds one.
func summaryOf(value any) (tidy.Table, bool) {
	switch v := value.(type) {
	case interface{ Summary() roc.Table }:
		return sealed.Open(v.Summary()), true
	case interface{ With(...roc.Table) roc.Table }:
		return sealed.Open(v.With()), true
	}
	return tidy.Table{}, false
}

// figuresOf draws a result that has not failed: by its type, or else from its tidy rows.
func figuresOf(value any) []Figure {
	switch v := value.(type) {
	case roc.Result:
		return fitViews(sealed.Open(v))
	case roc.Screen:
		return screenFigures(sealed.Open(v))
	case simulation:
		return studyFigures(v)
	case interface{ Tidy() roc.Table }:
		return tableFigures(sealed.Open(v.Tidy()))
	}
	if t, ok := summaryOf(value); ok {
		return tableFigures(t)
	}
	return nil
}

// resultParts returns a result's table, with the notes of its figures too, and the figures.
func resultParts(value any) []block {
	if patients, ok := value.(roc.Patients); ok {
		return []block{patientsTable(patients, previewRows)}
	}
	summary, ok := summaryOf(value)
	if !ok {
		return nil
	}
	if err := summary.Err(); err != nil {
		return []block{Table{err: err}}
	}
	figures := figuresOf(value)
	table := previewTable(summary, len(figures) > 0)
	blocks, said := []block{nil}, summary.Notes
	for _, f := range figures {
		for _, note := range f.notes {
			// A figure's finer grid repeats a note with another place, or with other numbers.
			if slices.ContainsFunc(said, func(known tidy.Note) bool { return known.Topic == note.Topic }) {
				continue
			}
			said.Add(note)
			table.warnings = said.Warnings()
			table.notes = append(slices.Clip(table.notes), tidy.Notes{note}.Remarks().Texts()...)
		}
		blocks = append(blocks, f)
	}
	blocks[0] = table
	return leadWithAnswers(blocks)
}

// leadWithAnswers moves all but the leading grids of each table behind the figures that follow it.
func leadWithAnswers(blocks []block) []block {
	blocks = slices.Clone(blocks)
	for i := len(blocks) - 1; i >= 0; i-- {
		t, _ := blocks[i].(Table)
		end := i + 1
		for end < len(blocks) && isFigure(blocks[end]) {
			end++
		}
		first := t.leadingGrids()
		if first == len(t.grids) || end == i+1 {
			continue
		}
		rest := Table{title: "The fitted model", grids: t.grids[first:], digits: t.digits}
		if len(rest.grids) > t.modelGrids {
			rest.title = "Further results"
		}
		t.grids, t.modelGrids = t.grids[:first], 0
		blocks[i] = t
		blocks = slices.Insert(blocks, end, block(rest))
	}
	return blocks
}

// leadingGrids counts the grids that stand before a figure: the first, and the answers that fit half a page with it.
func (t Table) leadingGrids() int {
	const halfPage = 22
	lines := 0
	for i, g := range t.grids {
		lines += len(g.rows) + 1
		if i > 0 && (lines > halfPage || i == len(t.grids)-t.modelGrids) {
			return i
		}
	}
	return len(t.grids)
}

func isFigure(b block) bool {
	_, ok := b.(Figure)
	return ok
}

func resultFigure(value any) Figure {
	figures := figuresOf(value)
	switch t, isResult := summaryOf(value); {
	case len(figures) == 0 && isResult:
		none := fmt.Errorf("%q has no figure: it holds single numbers, which Show and Tabulate set out", t.Heading())
		return Figure{err: cmp.Or(t.Err(), none)}
	case len(figures) == 0:
		return Figure{err: fmt.Errorf("a value of type %T has no figure", value)}
	}
	return stack(figures)
}

// stack joins the figures of one result, a row for each if their panels match.
func stack(figures []Figure) Figure {
	if len(figures) == 1 {
		return figures[0]
	}
	first, n := figures[0], len(figures[0].chart.Panels)
	matching := !slices.ContainsFunc(figures, func(f Figure) bool { return len(f.chart.Panels) != n })
	out := Grid(mapped(figures, func(f Figure) Figure {
		f.named = false
		if matching { // such panels are told apart by their axes
			return f.titled(first.chart.Title)
		}
		return f
	}))
	out.name, out.named = first.name, first.named
	if matching && n > 1 && n <= 4 {
		out.chart.Columns = n
	}
	return out
}

func resultTable(value any) Table {
	t, ok := summaryOf(value)
	if !ok {
		return Table{err: fmt.Errorf("a value of type %T has no table", value)}
	}
	return sectionTable(t)
}

// sectionTable takes over the layout, rounding and caption of package roc.
func sectionTable(t tidy.Table) Table {
	if err := t.Err(); err != nil {
		return Table{err: err}
	}
	out := Table{title: t.Heading(), lead: t.Caption(), warnings: t.Warnings(), notes: t.Remarks().Texts(), source: t}
	answers, model := t.Layout()
	out.modelGrids = len(model)
	for _, section := range slices.Concat(answers, model) {
		g := grid{header: section.Header}
		for _, line := range section.Cells {
			row := make([]cell, len(line))
			for k, text := range line {
				row[k] = cell{text: text, right: k >= section.Labels}
			}
			g.rows = append(g.rows, row)
		}
		out.grids = append(out.grids, g)
	}
	return out
}

// previewTable leaves to the figures what would be a very long table: a row for
// each draw or subject, and most of a fine grid.
func previewTable(t tidy.Table, drawn bool) Table {
	const longest, shown = 40, 11
	if !drawn {
		return sectionTable(t)
	}
	var coordinates []string
	short := t.Filter(func(r tidy.Row) bool {
		for _, c := range r.At {
			coordinates = addNew(coordinates, c.Name)
		}
		return !slices.Contains([]string{"draw", "row", "marker", "normal", "value"}, position(r))
	})
	out, cut := sectionTable(short), len(short.Rows) < len(t.Rows)
	isCoordinate := func(name string) bool { return slices.Contains(coordinates, name) }
	for i, g := range out.grids {
		if len(g.rows) > longest && slices.ContainsFunc(g.header, isCoordinate) {
			out.grids[i].rows, cut = spread(g.rows, shown), true
		}
	}
	out.source = t
	if cut {
		out = out.Note(fmt.Sprintf("Not all %d numbers are listed: display.Tabulate sets out every one.", len(t.Rows)))
	}
	return out
}

// spread returns at most n evenly spaced items, the first and the last among them.
func spread[T any](items []T, n int) []T {
	if len(items) <= n {
		return items
	}
	kept := make([]T, n)
	for i := range kept {
		kept[i] = items[(2*i*(len(items)-1)+n-1)/(2*(n-1))]
	}
	return kept
}
