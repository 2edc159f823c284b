package frame

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/rocbook/rocbook/frame/internal/source"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// ErrLimit is wrapped by the error for input that is too large or too deeply nested.
var ErrLimit = table.ErrLimit

// Read reads a table from delimited text, or from a file of R (.rds, .rda, .RData),
// SPSS (.sav, .zsav), Stata (.dta) or SAS (.xpt). An Excel workbook needs package
// [github.com/rocbook/rocbook/frame/xlsx] imported, and a Parquet file
// [github.com/rocbook/rocbook/frame/parquet]. Any of them may be compressed with
// gzip, bzip2, xz or zstd.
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
	if format&(textFormat|xlsxFormat) == 0 {
		return fromTable(t, settled)
	}
	return fromTable(t, settled).withoutSummary()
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
	c := Column{
		name: t.Name, kind: Kind(t.Kind),
		values: t.Values, upper: t.Upper, codes: t.Codes, levels: t.Levels, notes: t.Notes,
	}
	if t.Err != nil {
		c.err = fmt.Errorf("column %q: %w", t.Name, t.Err)
	}
	if c.kind == Censored {
		return c.numericIfExact()
	}
	return c.withLabels(t)
}
