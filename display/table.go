package display

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/go-gota/gota/dataframe"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/tidy"
	"github.com/rocbook/rocbook/roc"
)

const (
	previewRows = 20 // of a frame in Show
	maxCells    = 1_000_000
)

// Table is a result set out for reading, with its title and notes. It is
// immutable. A failed table gives its error in every format.
type Table struct {
	title    string
	lead     string     // a line under the title, on what was fitted
	warnings tidy.Notes // stand above the numbers
	grids    []grid
	// modelGrids counts the last grids, which describe the model and may wait until after the figures.
	modelGrids int
	notes      []string
	label      string     // of the data
	digits     int        // 1 + the decimals that the user asked for
	source     tidy.Table // has a title if the table is that of a result
	err        error
}

// grid is a run of rows under one header.
type grid struct {
	header []string
	rows   [][]cell
}

// cell holds a text or a number.
type cell struct {
	text     string
	isNumber bool
	number   float64
	decimals int  // negative for that many significant digits
	whole    bool // its column holds whole numbers only
	right    bool
}

// Tabulate returns the table of a result or table of package roc, or of all the
// rows of a frame.
func Tabulate(value any) Table {
	if value == nil {
		return Table{err: errNoValue}
	}
	if err := failure(value); err != nil {
		return Table{err: err}
	}
	switch v := value.(type) {
	case Table:
		return v
	case frame.Frame:
		return frameTable(v, math.MaxInt)
	case roc.Patients:
		return patientsTable(v, math.MaxInt)
	case simulation:
		return studyTable(v, math.MaxInt)
	case dataframe.DataFrame:
		return Tabulate(frame.FromGota(v))
	}
	return resultTable(value)
}

// Err returns the first error met in making the table, or nil.
func (t Table) Err() error { return t.err }

// Title returns the table with a title. The empty string removes it.
func (t Table) Title(title string) Table { t.title = title; return t }

// Note returns the table with one more note under it.
func (t Table) Note(text string) Table { t.notes = append(slices.Clip(t.notes), text); return t }

// Digits returns the table of a frame with n decimals in every column that has
// fractions. The numbers of a result are rounded by their kind, and refuse it.
func (t Table) Digits(n int) Table {
	if t.err == nil && t.source.Title != "" {
		t.err = errors.New("the numbers of a result are rounded by their kind: " +
			"for other digits, tabulate the Frame of its table")
	}
	if t.err == nil && (n < 0 || n > 15) {
		t.err = fmt.Errorf("a table shows from 0 to 15 decimals, not %d", n)
	}
	t.digits = n + 1
	return t
}

func (t Table) alerts() []string { return mapped(t.warnings, tidy.Note.String) }

func (t Table) footnotes() []string {
	if t.label == "" {
		return t.notes
	}
	return append(slices.Clip(t.notes), dataLine(t.label))
}

// layout is a grid as text, with the columns that align to the right.
type layout struct {
	header []string
	rows   [][]string
	right  []bool
}

func (t Table) layouts() []layout {
	layouts := make([]layout, len(t.grids))
	for i, g := range t.grids {
		l := layout{header: g.header, right: make([]bool, len(g.header))}
		for _, row := range g.rows {
			texts := make([]string, len(g.header))
			for k, c := range row {
				if t.digits > 0 && !c.whole {
					c.decimals = t.digits - 1
				}
				texts[k], l.right[k] = c.String(), l.right[k] || c.right
			}
			l.rows = append(l.rows, texts)
		}
		layouts[i] = l
	}
	return layouts
}

func (c cell) String() string {
	if c.isNumber {
		return formatNumber(c.number, c.decimals)
	}
	return c.text
}

// formatNumber rounds to decimals, or to -decimals significant digits.
func formatNumber(v float64, decimals int) string {
	switch {
	case math.IsNaN(v):
		return ""
	case math.IsInf(v, 0):
		return strings.TrimPrefix(fmt.Sprint(v), "+")
	case decimals < 0:
		return strconv.FormatFloat(v, 'g', -decimals, 64)
	}
	s := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(s, "-0.") == "" {
		return strings.TrimPrefix(s, "-")
	}
	return s
}

// decimalsFor returns the decimals that give v so many significant digits, or
// -digits if v is better written with an exponent.
func decimalsFor(v float64, digits int) int {
	v = math.Abs(v)
	switch {
	case v == 0 || math.IsNaN(v) || math.IsInf(v, 0):
		return digits - 1
	case v < 1e-5 || v >= 1e12:
		return -digits
	}
	return max(0, digits-1-int(math.Floor(math.Log10(v))))
}

// frameTable sets out a frame, or its first rows if it has more than limit.
func frameTable(f frame.Frame, limit int) Table {
	t := Table{notes: f.Notes(), label: f.Label(), err: f.Err()}
	n, names := f.Len(), f.Names()
	if n > limit {
		n = limit / 2
		t.notes = slices.Insert(slices.Clone(t.notes), 0, fmt.Sprintf("The first %d of %d rows.", n, f.Len()))
	}
	if n > maxCells/max(len(names), 1) {
		return Table{err: fmt.Errorf("a table of %d rows and %d columns is above the limit of %d cells: "+
			"take some rows, or write a CSV file", n, len(names), maxCells)}
	}
	g := grid{header: names, rows: make([][]cell, n)}
	for _, name := range names {
		col := f.Col(name)
		if err := col.Err(); err != nil {
			t = t.Note(err.Error())
		}
		for i, c := range columnCells(col, n) {
			g.rows[i] = append(g.rows[i], c)
		}
	}
	t.grids = []grid{g}
	return t
}

// columnCells gives the first n numbers of a column the same decimals: those they
// were written with, if few, and otherwise enough for the smaller ones.
func columnCells(col frame.Column, n int) []cell {
	cells := make([]cell, n)
	written, smallest, largest := 0, math.Inf(1), 0.0
	for i := range min(n, col.Len()) {
		cells[i] = cell{text: col.Text(i), right: col.Kind() == frame.Numeric || col.Kind() == frame.Censored}
		if v := col.Float(i); col.Kind() == frame.Numeric && !col.Missing(i) {
			cells[i].isNumber, cells[i].number = true, v
			_, fraction, _ := strings.Cut(strconv.FormatFloat(v, 'f', -1, 64), ".")
			written = max(written, len(fraction))
			if v != 0 && !math.IsInf(v, 0) {
				smallest, largest = min(smallest, math.Abs(v)), max(largest, math.Abs(v))
			}
		}
	}
	decimals := written
	if written > 5 {
		decimals = min(written, max(decimalsFor(largest, 3), min(decimalsFor(smallest, 2), 4), 2))
	}
	for i := range cells {
		c := &cells[i]
		c.decimals, c.whole = decimals, written == 0
		if v := math.Abs(c.number); v != 0 && v < math.Pow(10, -float64(decimals))/2 || v >= 1e15 {
			c.decimals = -3 // it would show as zero, or as noise
		}
	}
	return cells
}

// patientsTable sets out classified patients, or the first of them if there are more than limit.
func patientsTable(p roc.Patients, limit int) Table {
	list := sealed.Open(p)
	t := frameTable(list.Frame, limit)
	t.title, t.warnings, t.notes = list.Title, list.Warnings(), addNew(t.notes, list.Remarks().Texts()...)
	return t
}
