package frame

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/source"
	"github.com/rocbook/rocbook/frame/internal/table"
	"github.com/rocbook/rocbook/internal/safetext"
)

// ErrLimit is wrapped by the error for input that is too large or too deeply nested.
var ErrLimit = table.ErrLimit

// Read reads a table from delimited text, an R data file (.rds, .rda, .RData)
// or, with package [github.com/rocbook/rocbook/frame/xlsx] imported, an Excel
// workbook. Any of them may be compressed with gzip, bzip2 or xz.
//
// It finds the format, encoding, delimiter, header and decimal mark from the
// contents, and reports in [Frame.Notes] what it skipped or merged. Where the
// file is ambiguous, the error names the [Option] that settles it. A fault within
// one column, such as a word among numbers, fails only that column.
func Read(path string, opts ...Option) Frame {
	f, err := readFile(path, opts)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return failed("cannot read %s: %w", path, err)
	}
	return f
}

func readFile(path string, opts []Option) (Frame, error) {
	file, err := os.Open(path)
	if err != nil {
		return Frame{}, err
	}
	defer func() { _ = file.Close() }()
	f := Parse(file, opts...)
	return f, f.err
}

// Parse is [Read] for data that is not in a file. It reads r to its end.
func Parse(r io.Reader, opts ...Option) Frame {
	if r == nil {
		return failed("there is nothing to read: the reader is nil")
	}
	data, err := source.Load(r)
	if err != nil {
		return Frame{err: err}
	}
	format, read, err := detect(data)
	if err != nil {
		return Frame{err: err}
	}
	settled, err := settle(opts, format)
	if err != nil {
		return Frame{err: err}
	}
	t, err := read(data, settled)
	if err != nil {
		return Frame{err: err}
	}
	return fromTable(t, settled)
}

func fromTable(t table.Table, opts table.Options) Frame {
	nameColumns(&t)
	cols := make([]Column, len(t.Columns))
	for j, c := range t.Columns {
		dropMissingCodes(&c, opts)
		cols[j] = fromColumn(c)
	}
	f := New(cols...)
	f.notes = t.Notes
	for _, name := range opts.Text {
		f = f.With(f.Col(name).AsFactor())
	}
	return f
}

func fromColumn(t table.Column) Column {
	c := Column{name: t.Name, kind: Kind(t.Kind), values: t.Values, upper: t.Upper, codes: t.Codes, levels: t.Levels, notes: t.Notes}
	if t.Err != nil {
		c.err = fmt.Errorf("column %q: %w", t.Name, t.Err)
	}
	if c.kind == Censored {
		return c.numericIfExact()
	}
	return c
}

// nameColumns gives every column a name of its own. It drops unnamed ones that
// are empty or only number the rows.
func nameColumns(t *table.Table) {
	var kept []table.Column
	uses := map[string]int{}
	for j, c := range t.Columns {
		if c.Name = strings.Clone(safetext.FromSpreadsheet(cell.Squeeze(c.Name))); c.Name == "" {
			first := len(kept) == 0
			if col := fromColumn(c); col.count(col.Missing) == col.Len() || first && len(t.Columns) > j+1 && numbersRows(col) {
				continue
			}
			if c.Name = "V" + strconv.Itoa(j+1); first {
				c.Name = "rowname"
			}
		}
		uses[c.Name]++
		kept = append(kept, c)
	}
	// Neither of two namesakes keeps the name, lest the wrong one be analysed.
	last := map[string]int{}
	for j, c := range kept {
		if uses[c.Name] < 2 {
			continue
		}
		for uses[kept[j].Name] > 0 {
			last[c.Name]++
			kept[j].Name = c.Name + "." + strconv.Itoa(last[c.Name])
		}
		uses[kept[j].Name] = 1
		kept[j].Notef("renamed, as %d columns are called %q", uses[c.Name], c.Name)
	}
	t.Columns = kept
}

// numbersRows reports whether a column holds whole numbers in increasing order.
func numbersRows(c Column) bool {
	previous := -1.0
	for i := range c.Len() {
		v := c.Float(i)
		if v <= previous || v != math.Trunc(v) {
			return false
		}
		previous = v
	}
	return true
}

// dropMissingCodes makes the numbers that the user calls missing so, however
// the file spells them, and points out a likely code that the user did not name.
func dropMissingCodes(c *table.Column, opts table.Options) {
	if c.Kind != table.Numeric && c.Kind != table.Censored {
		return
	}
	var codes []float64
	for _, text := range opts.Missing {
		if v, err := strconv.ParseFloat(text, 64); err == nil {
			codes = append(codes, v)
		}
	}
	negative, alone := 0.0, true
	for i, v := range c.Values {
		switch {
		case c.Upper != nil && c.Upper[i] != v:
		case slices.Contains(codes, v):
			if c.Values[i] = math.NaN(); c.Upper != nil {
				c.Upper[i] = math.NaN()
			}
		case v < 0:
			negative, alone = v, alone && (negative == 0 || negative == v)
		}
	}
	if alone && slices.Contains([]float64{-9, -99, -999, -9999, -99999}, negative) {
		c.Notef("its only negative value, %v, was read as a number; if it means missing, use %s",
			negative, table.Hint(fmt.Sprintf(`Missing("%v")`, negative), fmt.Sprintf("missing=%v", negative)))
	}
}
