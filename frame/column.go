package frame

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"time"
)

// Kind is the type of a column.
type Kind uint8

// The kinds of column. Any of them may have missing cells.
const (
	Numeric     Kind = iota // measurements
	Censored                // measurements, some known only to lie in an interval
	Categorical             // levels without an order
	Ordinal                 // levels in order, lowest first
	Boolean                 // false or true
	Date                    // dates, with or without a time of day
)

// String returns the kind's name in lower case.
func (k Kind) String() string {
	names := [...]string{"numeric", "censored", "categorical", "ordinal", "boolean", "date"}
	if int(k) >= len(names) {
		return fmt.Sprintf("Kind(%d)", k)
	}
	return names[k]
}

// Interval holds what is known of a measurement. The ends are equal for an
// exact value; Lower is -Inf for "<c", and Upper is +Inf for ">c".
type Interval struct{ Lower, Upper float64 }

// Column is a named, immutable series of cells of one [Kind]. Rows count from
// zero, and a row outside the column panics, as it does for a slice.
type Column struct {
	name   string
	kind   Kind
	values []float64 // numbers, lower limits or Unix seconds; NaN if missing
	upper  []float64 // upper limits of a censored column
	codes  []int32   // indices into levels; -1 if missing
	levels []string
	labels *valueLabels // nil unless the file has them
	err    error

	notes     []string // from reading or computing it
	inherited []string // on the columns that it was computed from, with their names
}

// Numbers returns a numeric column holding a copy of values. NaN is missing.
func Numbers(name string, values []float64) Column {
	return Column{name: name, values: slices.Clone(values)}
}

// Bools returns a boolean column.
func Bools(name string, values []bool) Column {
	c := Column{name: name, kind: Boolean, values: make([]float64, len(values))}
	for i, v := range values {
		if v {
			c.values[i] = 1
		}
	}
	return c
}

// Intervals returns a censored column whose cell i lies between lower[i] and
// upper[i]; see [Interval]. A cell is missing if both ends are NaN, or both
// are open. If every cell is exact or missing, the column is numeric.
func Intervals(name string, lower, upper []float64) Column {
	if len(lower) != len(upper) {
		return failedColumn(name, "it has %d lower ends but %d upper ends", len(lower), len(upper))
	}
	c := Column{name: name, kind: Censored, values: slices.Clone(lower), upper: slices.Clone(upper)}
	for i, lo := range lower {
		switch hi := upper[i]; {
		case math.IsNaN(lo) != math.IsNaN(hi):
			return failedColumn(name, "row %d has one end only; give -Inf or +Inf for an open end", i+1)
		case lo > hi:
			return failedColumn(name, "row %d has its lower end %v above its upper end %v", i+1, lo, hi)
		case math.IsInf(lo, -1) && math.IsInf(hi, 1):
			c.values[i], c.upper[i] = math.NaN(), math.NaN()
		}
	}
	return c.numericIfExact()
}

func (c Column) numericIfExact() Column {
	for i, hi := range c.upper {
		if c.values[i] < hi {
			return c
		}
	}
	c.kind, c.upper = Numeric, nil
	return c
}

// Dates returns a column of dates. Each keeps the date and time on its own
// clock, to the millisecond, and drops its zone. The zero time is missing.
func Dates(name string, values []time.Time) Column {
	c := Column{name: name, kind: Date, values: make([]float64, len(values))}
	for i, t := range values {
		_, offset := t.Zone()
		c.values[i] = float64(t.UnixMilli())/1000 + float64(offset)
		if t.IsZero() {
			c.values[i] = math.NaN()
		}
	}
	return c
}

func failedColumn(name, format string, args ...any) Column {
	return Column{name: name, err: fmt.Errorf("column %q: %w", name, fmt.Errorf(format, args...))}
}

// Name returns the column's name.
func (c Column) Name() string { return c.name }

// Err returns the reason why the column cannot be used, or nil.
func (c Column) Err() error { return c.err }

// Kind returns the column's type.
func (c Column) Kind() Kind { return c.kind }

// Len returns the number of cells.
func (c Column) Len() int { return len(c.values) + len(c.codes) }

// Missing reports whether cell i is empty.
func (c Column) Missing(i int) bool {
	if c.codes != nil {
		return c.codes[i] < 0
	}
	return math.IsNaN(c.values[i])
}

// Float returns cell i of a numeric column, 0 or 1 for a boolean one, or the
// file's own number for a [Column.Labelled] one. It returns NaN for a missing cell
// and for every other kind, so that a detection limit or a level's position is
// never taken for a measurement.
func (c Column) Float(i int) float64 {
	if c.kind == Numeric || c.kind == Boolean {
		return c.values[i]
	}
	if c.Labelled() && c.codes[i] >= 0 {
		return c.labels.numberOf(c.levels[c.codes[i]])
	}
	return math.NaN()
}

// Floats returns [Column.Float] of every cell, in a new slice.
func (c Column) Floats() []float64 {
	if c.kind == Numeric || c.kind == Boolean {
		return slices.Clone(c.values)
	}
	if c.Labelled() {
		return c.AsNumbers().values
	}
	return missingValues(c.Len())
}

// FloatsSeq yields each row with its [Column.Float]. Unlike [Column.Floats], it does not copy a numeric column.
func (c Column) FloatsSeq() iter.Seq2[int, float64] { return slices.All(c.sharedFloats()) }

func (c *Column) sharedFloats() []float64 {
	if c.kind == Numeric {
		return c.values
	}
	return c.Floats()
}

// Bounds returns the interval of cell i of a censored or numeric column. Its ends are
// NaN where [Column.Float] would give NaN for any reason but censoring.
func (c Column) Bounds(i int) Interval {
	if c.kind == Censored {
		return Interval{c.values[i], c.upper[i]}
	}
	v := c.Float(i)
	return Interval{v, v}
}

// Time returns cell i of a date column, in UTC. It returns the zero time for a
// missing cell and for every other kind.
func (c Column) Time(i int) time.Time {
	if c.kind != Date || c.Missing(i) {
		return time.Time{}
	}
	return time.UnixMilli(int64(math.Round(c.values[i] * 1000))).UTC()
}

// Text returns cell i as a file would hold it: numbers at full precision, dates
// in ISO form, censored cells as <0.05, >40 or [1, 2], and "" if it is missing.
func (c Column) Text(i int) string {
	switch {
	case c.Missing(i):
		return ""
	case c.kind == Numeric:
		return formatNumber(c.values[i])
	case c.kind == Censored:
		return formatInterval(c.Bounds(i), formatNumber)
	case c.kind == Date:
		return formatDate(c.Time(i))
	case c.kind == Boolean:
		return strconv.FormatBool(c.values[i] != 0)
	}
	return c.levels[c.codes[i]]
}

// formatNumber gives the shortest text that reads back as v.
func formatNumber(v float64) string {
	if size := math.Abs(v); math.IsInf(v, 1) {
		return "Inf"
	} else if size == 0 || 1e-5 <= size && size < 1e15 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

func formatInterval(b Interval, number func(float64) string) string {
	switch {
	case b.Lower == b.Upper:
		return number(b.Lower)
	case math.IsInf(b.Lower, -1):
		return "<" + number(b.Upper)
	case math.IsInf(b.Upper, 1):
		return ">" + number(b.Lower)
	}
	return "[" + number(b.Lower) + ", " + number(b.Upper) + "]"
}

func formatDate(t time.Time) string {
	if t.Equal(t.Truncate(24 * time.Hour)) {
		return t.Format(time.DateOnly)
	}
	return t.Format("2006-01-02 15:04:05.999")
}

// noRow stands for a missing cell among the rows to take.
const noRow = -1

// take returns the given rows, each of which is noRow or lies within the column.
func (c Column) take(rows []int) Column {
	c.values, c.upper, c.codes = pick(c.values, rows, math.NaN()), pick(c.upper, rows, math.NaN()), pick(c.codes, rows, -1)
	if c.Len() < len(rows) { // the column was empty
		c.values = missingValues(len(rows))
	}
	if c.kind == Censored {
		return c.numericIfExact()
	}
	return c
}

func pick[T any](values []T, rows []int, missing T) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(rows))
	for i, row := range rows {
		picked[i] = missing
		if row != noRow {
			picked[i] = values[row]
		}
	}
	return picked
}
