package frame

import (
	"math"
	"time"

	"github.com/rocbook/rocbook/frame/internal/table"
)

// Take returns the given rows, counted from zero, in the order given. Rows may
// repeat. Columns keep all their levels, so codes agree with the frame's own.
func (f Frame) Take(rows []int) Frame {
	if f.err != nil {
		return f
	}
	n := f.Len()
	for _, row := range rows {
		if row < 0 || row >= n {
			return failed("there is no row %d: the frame has %d rows, counted from 0", row, n)
		}
	}
	cols := make([]Column, len(f.cols))
	for j, c := range f.cols {
		cols[j] = c.take(rows)
	}
	f.cols = cols
	return f
}

// Head returns the first n rows, or all of them if there are fewer.
func (f Frame) Head(n int) Frame {
	return f.Take(allRows(max(0, min(n, f.Len()))))
}

// Where returns the rows in which the column has the value, matched as by
// [Column.CodeOf]. A value that no row has is an error that lists those present.
// Categorical levels that no longer occur are dropped.
func (f Frame) Where(column, value string) Frame {
	c := f.Col(column).AsFactor()
	if c.Err() != nil {
		return Frame{err: c.Err()}
	}
	if code := c.CodeOf(value); code >= 0 {
		if kept := f.keep(func(i int) bool { return c.Code(i) == code }); kept.Len() > 0 {
			return kept.remarkOn(c)
		}
	}
	var present []string
	for code, n := range c.counts() {
		if n > 0 {
			present = append(present, c.levels[code])
		}
	}
	return failed("no row has %q in column %q: its values are %s", value, c.name, table.List(present))
}

// Filter returns the rows for which keep is true. Categorical levels that no
// longer occur are dropped.
func (f Frame) Filter(keep func(Row) bool) Frame {
	if f.err != nil {
		return f
	}
	s := newScan(f)
	kept := f.keep(func(i int) bool { return s.err == nil && keep(Row{s, i}) })
	if s.err != nil {
		return Frame{err: s.err}
	}
	return kept
}

func (f Frame) keep(wanted func(i int) bool) Frame {
	var rows []int
	for i := range f.Len() {
		if wanted(i) {
			rows = append(rows, i)
		}
	}
	return f.subset(rows)
}

// subset is Take without the categorical levels that no longer occur.
func (f Frame) subset(rows []int) Frame {
	f = f.Take(rows)
	for j, c := range f.cols {
		f.cols[j] = c.dropUnusedLevels()
	}
	return f
}

// Derive returns the frame with a numeric column computed from each row, added
// as by [Frame.With]. NaN is missing, so arithmetic on a missing cell gives one.
func (f Frame) Derive(name string, value func(Row) float64) Frame {
	s := newScan(f)
	values := make([]float64, f.Len())
	for i := range values {
		if values[i] = value(Row{s, i}); s.err != nil {
			return Frame{err: s.err}
		}
	}
	return f.With(Column{name: name, values: values})
}

// Row is one row, as [Frame.Filter] and [Frame.Derive] show it to their function.
// Asking it for a column that is absent, failed or of the wrong kind fails the
// frame being made.
type Row struct {
	scan  *scan
	index int
}

// scan is the state of one pass over a frame's rows.
type scan struct {
	frame Frame
	cols  map[string]*Column
	err   error
}

func newScan(f Frame) *scan { return &scan{frame: f, cols: map[string]*Column{}} }

// column returns the named column, or nil once the pass has failed.
func (s *scan) column(name string) *Column {
	if s.err != nil {
		return nil
	}
	c, ok := s.cols[name]
	if !ok {
		c = new(s.frame.Col(name))
		if s.err = c.Err(); s.err != nil {
			return nil
		}
		s.cols[name] = c
	}
	return c
}

func (s *scan) wrongKind(c *Column, method string) {
	s.err = failedColumn(c.name, "it is %s, so Row.%s cannot read it", c.kind, method).err
}

// Index returns the row's position in the frame, counted from zero.
func (r Row) Index() int { return r.index }

// Float returns the cell of a numeric, boolean or labelled column; NaN if it is missing.
func (r Row) Float(column string) float64 {
	c := r.scan.column(column)
	if c == nil {
		return math.NaN()
	}
	if c.kind != Numeric && c.kind != Boolean && !c.Labelled() {
		r.scan.wrongKind(c, "Float")
	}
	return c.Float(r.index)
}

// Bounds returns the interval of the cell of a censored or numeric column.
func (r Row) Bounds(column string) Interval {
	if c := r.scan.column(column); c != nil && c.kind == Censored {
		return c.Bounds(r.index)
	}
	v := r.Float(column)
	return Interval{v, v}
}

// Time returns the cell of a date column; the zero time if it is missing.
func (r Row) Time(column string) time.Time {
	c := r.scan.column(column)
	if c == nil {
		return time.Time{}
	}
	if c.kind != Date {
		r.scan.wrongKind(c, "Time")
	}
	return c.Time(r.index)
}

// Text returns the cell of any column, as [Column.Text] does.
func (r Row) Text(column string) string {
	if c := r.scan.column(column); c != nil {
		return c.Text(r.index)
	}
	return ""
}

// Missing reports whether the cell is empty.
func (r Row) Missing(column string) bool {
	c := r.scan.column(column)
	return c == nil || c.Missing(r.index)
}
