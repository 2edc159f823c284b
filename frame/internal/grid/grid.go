// Package grid turns rows of text cells, from a delimited file or a worksheet,
// into typed columns: it finds the table among titles and notes, and decides
// what each column holds.
package grid

import (
	"errors"
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// Row is a line of a file, split into cells that cell.Trim has trimmed.
type Row struct {
	Line     int
	Cells    []string
	Spaced   bool // a space follows each delimiter, as in a sentence; told only near the top
	AfterGap bool // set by this package: an empty row comes just before
	label    label
}

// Source is a grid of cells that can be read more than once.
type Source struct {
	// Scan calls yield for each row until it returns false. Cells may be reused.
	Scan      func(yield func(Row) bool) error
	Rows      int  // at least the number of rows
	Bytes     int  // the size of a delimited text
	Delimiter rune // zero for a worksheet, whose rows may end early
	Quoted    bool // rows start with a quoted cell, as R's row names do
}

func (s Source) sheet() bool { return s.Delimiter == 0 }

// unit is what the user calls a row of this source.
func (s Source) unit() string {
	if s.sheet() {
		return "row"
	}
	return "line"
}

// each calls visit for every row that is not empty, until it returns an error.
func (s Source) each(visit func(Row) error) error {
	var stop error
	gap := false
	err := s.Scan(func(row Row) bool {
		if !slices.ContainsFunc(row.Cells, filled) {
			gap = true
			return true
		}
		row.AfterGap, gap = gap, false
		stop = visit(row)
		return stop == nil
	})
	if stop != nil {
		return stop
	}
	return err
}

func filled(text string) bool { return text != "" }

// ErrEmpty is the error for a source without any cell.
var ErrEmpty = errors.New("the file is empty")

// Read finds the table in src and types its columns.
func Read(src Source, opts table.Options) (table.Table, error) {
	l, err := findLayout(src, opts)
	if err != nil {
		return table.Table{}, err
	}
	capacity := src.Rows
	if !src.sheet() {
		capacity = min(capacity, src.Bytes/len(l.names)+1)
	}
	if err := table.CheckSize(capacity, len(l.names)); err != nil {
		return table.Table{}, err
	}
	cols := make([]*builder, len(l.names))
	for j, name := range l.names {
		cols[j] = newBuilder(name, capacity, opts)
		cols[j].stored = src.sheet()
	}
	b := &body{layout: l, cols: cols}
	if err := b.read(); err != nil {
		return table.Table{}, err
	}
	if b.rows == 0 {
		return table.Table{}, fmt.Errorf("there are no rows of data under the header in %s %d",
			src.unit(), l.header.Line)
	}
	t := table.Table{Notes: slices.Concat(l.notes, b.remarks())}
	if len(l.names) == 1 && strings.ContainsAny(l.names[0], ",;\t|") {
		t.Notef("there is only one column; if each of its cells holds a whole line, " +
			"split them into columns and save the file again")
	}
	t.Columns, err = typeColumns(b)
	return t, err
}

// typeColumns finishes the columns. Those that turn out to need the text of
// cells that were taken for numbers are read again, all in one more pass.
func typeColumns(b *body) ([]table.Column, error) {
	t := typist{opts: b.opts, delimiter: b.src.Delimiter, where: b.where}
	for _, c := range b.cols {
		t.survey(c)
	}
	cols := make([]table.Column, len(b.cols))
	again := make([]*builder, len(b.cols))
	for j, c := range b.cols {
		var done bool
		if cols[j], done = t.finish(c); !done {
			again[j] = &builder{name: c.name, capacity: b.rows, missing: c.missing, stored: c.stored, verbatim: true}
		}
		b.cols[j] = nil
	}
	if !slices.ContainsFunc(again, func(c *builder) bool { return c != nil }) {
		return cols, nil
	}
	if err := (&body{layout: b.layout, cols: again}).read(); err != nil {
		return nil, err
	}
	for j, c := range again {
		if c != nil {
			cols[j], _ = t.finish(c)
		}
	}
	return cols, nil
}

// Typed types a column of strings that came from a program, in which "" is
// missing. Strings that are all whole numbers stay text, as they are codes. So do
// numbers of which two differ only in spelling, as patients 1.1 and 1.10 do.
func Typed(name string, texts []string, opts table.Options) table.Column {
	b := newBuilder(name, len(texts), opts)
	b.verbatim = true
	for _, text := range texts {
		b.add(cell.Trim(text))
	}
	b.asText = b.asText || !slices.ContainsFunc(b.texts, func(text string) bool {
		return strings.Trim(text, "0123456789") != "" && cell.Absent(text) == cell.Present
	})
	spelt := !b.asText && spellsTwice(b.texts)
	b.asText = b.asText || spelt
	t := typist{opts: opts, delimiter: ',', where: func(row int) string { return fmt.Sprint("row ", row+1) }}
	c, _ := t.finish(b)
	c.Spelt = spelt
	return c
}

// spellsTwice reports whether distinct texts are all plain numbers, and two are the same one.
func spellsTwice(texts []string) bool {
	var numbers []float64
	for _, text := range texts {
		v, style, ok := cell.Plain(text)
		if ok && style != cell.Comma && style != cell.MaybeComma {
			numbers = append(numbers, v)
		} else if cell.Absent(text) <= cell.Doubtful {
			return false
		}
	}
	slices.Sort(numbers)
	return len(slices.Compact(numbers)) < len(numbers)
}

// Factor returns strings that a program holds as codes, with their levels in the given order and
// then in that of the rows. Unlike [Typed], it finds no numbers or dates in them.
func Factor(name string, texts, levels []string, opts table.Options) table.Column {
	var d dictionary
	for _, level := range levels {
		d.code(level, 0, 0)
	}
	c := table.Column{Name: name, Kind: table.Categorical, Codes: make([]int32, len(texts))}
	for i, text := range texts {
		c.Codes[i] = d.code(text, i, len(texts))
	}
	c.Levels = d.texts
	TidyLevels(&c, opts)
	return c
}

// Coded types a column of strings that may have value labels and declared missing values.
func Coded(
	name string, texts []string, labels map[string]string, missing table.MissingRule, opts table.Options,
) table.Column {
	declared := missing.DropTexts(texts, labels)
	var c table.Column
	if len(labels) == 0 {
		c = Typed(name, texts, opts)
	} else {
		c = Factor(name, texts, slices.Compact(slices.Sorted(slices.Values(texts))), opts)
		c.TextLabels = labels
	}
	declared.Note(&c)
	return c
}

// lineMap finds the line of each row, from the rows at which their difference changes.
type lineMap []struct{ row, line int }

func (m *lineMap) add(row, line int) {
	if n := len(*m); n == 0 || (*m)[n-1].line-(*m)[n-1].row != line-row {
		*m = append(*m, struct{ row, line int }{row, line})
	}
}

func (m lineMap) line(row int) int {
	start := m[sort.Search(len(m), func(i int) bool { return m[i].row > row })-1]
	return start.line + row - start.row
}
