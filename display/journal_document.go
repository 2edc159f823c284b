package display

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/internal/plumbing/manuscript"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Save writes the report to a file, whole or not at all. The extension picks the format:
//
//	.html  the web page
//	.docx  a Word file of the tables, figures, methods and references
//	.xlsx  a workbook with a sheet for each table, and one with each result's unrounded numbers
func (d Document) Save(path string) error { return save(path, d.render) }

// otherFormats are the extensions under which a web page would mislead.
var otherFormats = strings.Fields("doc odt rtf pdf xls ods csv json tex md txt svg png tif tiff eps")

func (d Document) render(format string) ([]byte, error) {
	switch {
	case d.Err() != nil:
		return nil, d.Err()
	case format == "docx":
		return d.word()
	case format == "xlsx":
		return d.workbook()
	case slices.Contains(otherFormats, format):
		return nil, fmt.Errorf("a report is written as html, docx or xlsx, not %q", format)
	}
	page, err := d.page()
	return []byte(page), err
}

// Save writes the table to a file, whole or not at all. The extension picks the format: .docx, .xlsx, .tex,
// .md, .html or .txt.
func (t Table) Save(path string) error { return save(path, t.render) }

func (t Table) render(format string) ([]byte, error) {
	if t.err != nil {
		return nil, t.err
	}
	switch format {
	case "docx":
		var w manuscript.Word
		w.Table(t.plain())
		return w.Bytes()
	case "xlsx", "html":
		return Report(t).render(format)
	case "tex":
		return []byte(t.LaTeX()), nil
	case "md":
		return []byte(t.Markdown()), nil
	case "txt":
		return []byte(t.String()), nil
	}
	return nil, fmt.Errorf("a table is written as docx, xlsx, tex, md, html or txt, not %q", format)
}

// LaTeX returns the table as a float, or as several if it is long or wide. It needs the package booktabs.
func (t Table) LaTeX() string {
	if t.err != nil {
		return manuscript.EscapeLaTeX(tidy.ErrorText(t.err))
	}
	return t.plain().LaTeX()
}

// plain returns the table for a manuscript.
func (t Table) plain() manuscript.Table {
	out := manuscript.Table{Title: t.title, Lead: t.lead, Warnings: t.alerts(), Notes: t.footnotes()}
	for i, l := range t.layouts() {
		g := manuscript.Grid{Header: l.header, Right: l.right}
		for r, texts := range l.rows {
			row := make([]manuscript.Cell, len(texts))
			for k, c := range t.grids[i].rows[r] {
				row[k] = manuscript.Cell{Text: texts[k], IsNumber: c.isNumber, Number: c.number}
			}
			g.Rows = append(g.Rows, row)
		}
		out.Grids = append(out.Grids, g)
	}
	return out
}

func (d Document) word() ([]byte, error) {
	var w manuscript.Word
	w.Text(manuscript.Title, cmp.Or(d.title, defaultTitle))
	for _, b := range d.blocks {
		if rotor, ok := b.(Rotor); ok {
			b = rotor.still
		}
		switch b := b.(type) {
		case Table:
			w.Table(b.plain())
		case Figure:
			if err := b.addTo(&w); err != nil {
				return nil, err
			}
		case Explorer, onlyOnline:
		default:
			for line := range strings.Lines(b.String()) {
				w.Text(manuscript.Body, strings.TrimRight(line, "\n"))
			}
		}
	}
	m := d.methods()
	section := func(heading string, style manuscript.Style, paragraphs []string) {
		if len(paragraphs) > 0 {
			w.Text(manuscript.Heading, heading)
		}
		for _, text := range paragraphs {
			w.Text(style, text)
		}
	}
	section("Methods", manuscript.Body, m.paragraphs)
	section("References", manuscript.Reference, m.references)
	return w.Bytes()
}

// addTo adds the figure to a Word file, with its title and small print as text under the picture.
func (f Figure) addTo(w *manuscript.Word) error {
	c := f.finished()
	description := c.Describe()
	c.Title, c.Caption = "", ""
	width, height, err := c.Size()
	if err != nil {
		return err
	}
	png, err := c.PNG(f.dpi)
	w.Figure(png, width, height, description, join(" ", append([]string{f.Legend()}, f.Notes()...)...))
	return err
}

func (d Document) workbook() ([]byte, error) {
	var sheets []manuscript.Sheet
	n := 0
	for _, b := range d.blocks {
		t, ok := b.(Table)
		if !ok {
			continue
		}
		n++
		sheets = append(sheets, manuscript.Sheet{Name: fmt.Sprint("Table ", n), Table: t.plain()})
		if len(t.source.Rows) > 0 {
			sheets = append(sheets, manuscript.Sheet{Name: fmt.Sprint("Numbers ", n), Table: unrounded(t.source)})
		}
	}
	return manuscript.Workbook(sheets)
}

// unrounded returns a result's tidy rows, with every number in a cell of its own.
func unrounded(t tidy.Table) manuscript.Table {
	table := frameTable(t.Frame(), math.MaxInt)
	table.notes, table.label = nil, ""
	return table.plain()
}
