package rdata

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/rocbook/rocbook/frame/internal/grid"
	"github.com/rocbook/rocbook/frame/internal/table"
)

var errTooManyCells = table.Limitf("the data frame has too many cells for the size of its file")

// converter turns the vectors of one data frame into columns.
type converter struct {
	table.Table
	opts   table.Options
	rows   int
	budget int64 // cells that may yet be made
}

// convert returns a data frame or a matrix from a file of the given size.
func convert(it *item, opts table.Options, size int) (table.Table, error) {
	// Compact sequences take no room in the file, so its size alone is no limit.
	const compactCells = 10_000_000
	c := converter{opts: opts, budget: min(table.MaxCells, compactCells+int64(size)/2)}
	vectors, names := []*item{it}, []string{""}
	rowNames := it.attribute("dimnames").element(0)
	if it.isFrame() {
		vectors, names, rowNames = it.items, it.attribute("names").strings(len(it.items)), it.attribute("row.names")
		c.rows = rowCount(rowNames)
	} else {
		c.rows = toCount(it.attribute("dim").number(0))
	}
	if len(names) != len(vectors) {
		return table.Table{}, errDamaged
	}
	if rowNames.kind == stringType {
		vectors, names = slices.Concat([]*item{rowNames}, vectors), slices.Concat([]string{""}, names)
	}
	for j, vector := range vectors {
		if err := c.add(names[j], vector); err != nil {
			return table.Table{}, err
		}
	}
	if c.rows == 0 || len(c.Columns) == 0 {
		return table.Table{}, errors.New("the data frame has no rows of data")
	}
	return c.Table, nil
}

// rowCount reads row names, which R shortens to c(NA, -n) when they are 1 to n.
func rowCount(names *item) int {
	if names.isNumbers() && names.length == 2 && math.IsNaN(names.number(0)) {
		return toCount(math.Abs(names.number(1)))
	}
	return names.length
}

func toCount(v float64) int {
	if v >= 0 && v <= math.MaxInt32 {
		return int(v)
	}
	return 0
}

func (c *converter) add(name string, v *item) error {
	if v.kind == listType && v.inherits("POSIXlt") {
		return c.addClockTimes(name, v)
	}
	if !v.isNumbers() && v.kind != stringType || v.length != c.rows && !v.isMatrix() && v.attribute("dim") != null {
		c.Notef("left out column %s, which is not a vector of numbers, text or dates", table.Quote(name))
		return nil
	}
	if v.deferred != nil {
		c.budget -= 4 * int64(v.length) // text costs more than numbers
	}
	c.budget -= int64(v.length)
	if c.budget < 0 {
		return errTooManyCells
	}
	switch {
	case v.isMatrix() && c.rows > 0 && v.length%c.rows == 0 && (v.length > c.rows || name == ""):
		return c.addMatrix(name, v)
	case v.length != c.rows:
		return errDamaged
	}
	col, err := c.column(name, v)
	col.Name = name
	c.Columns = append(c.Columns, col)
	return errors.Join(err, table.CheckSize(c.rows, len(c.Columns)))
}

// addClockTimes adds a POSIXlt, which is a list of the parts of each time on its own clock.
func (c *converter) addClockTimes(name string, v *item) error {
	const parts = 6 // second, minute, hour, day, month from 0, year from 1900
	for k := range parts {
		if !v.element(k).isNumbers() || v.element(k).length == 0 {
			return errDamaged
		}
	}
	c.budget -= int64(c.rows)
	if c.budget < 0 {
		return errTooManyCells
	}
	col := table.Column{Name: name, Kind: table.Date, Values: make([]float64, c.rows)}
	for i := range col.Values {
		part := func(k int) float64 { return v.element(k).number(i % v.element(k).length) }
		col.Values[i] = math.NaN()
		if math.Abs(part(4))+math.Abs(part(5)) < 1e6 {
			month := time.Date(1900+int(part(5)), time.Month(1+int(part(4))), 1, 0, 0, 0, 0, time.UTC)
			hours := (part(3)-1)*24 + part(2)
			col.Values[i] = table.DateOrMissing(float64(month.Unix()) + hours*3600 + part(1)*60 + part(0))
		}
	}
	c.Columns = append(c.Columns, col)
	return table.CheckSize(c.rows, len(c.Columns))
}

// addMatrix adds each column of a matrix, named as R prints it.
func (c *converter) addMatrix(name string, v *item) error {
	width := v.length / c.rows
	if err := table.CheckSize(c.rows, len(c.Columns)+width); err != nil {
		return err
	}
	labels := v.attribute("dimnames").element(1).strings(width)
	for j := range width {
		label := strconv.Itoa(j + 1)
		if j < len(labels) {
			label = labels[j]
		} else if name == "" {
			label = "V" + label
		}
		if name != "" {
			label = name + "." + label
		}
		c.Columns = append(c.Columns, table.Column{Name: label, Values: v.numbers(j*c.rows, c.rows)})
	}
	return nil
}

// column converts a vector according to its type and class.
func (c *converter) column(name string, v *item) (table.Column, error) {
	switch {
	case v.kind == stringType:
		return grid.Coded(name, slices.Clone(v.strings(c.rows)), textLabels(v), missingRule(v), c.opts), nil
	case v.inherits("factor"):
		return c.factor(v)
	case v.inherits("integer64") && v.kind == realType && v.sequence == nil:
		return c.integers64(v), nil
	}
	col := table.Column{Values: v.numbers(0, c.rows)}
	switch {
	case v.kind == logicalType:
		col.Kind = table.Boolean
		apply(col.Values, func(x float64) float64 { return min(1, math.Abs(x)) })
	case v.inherits("Date"):
		col.Kind = table.Date
		apply(col.Values, func(days float64) float64 { return table.OnClock(86400*math.Floor(days), time.UTC) })
	case v.inherits("POSIXct"):
		col.Kind = table.Date
		zone := timeZone(v)
		apply(col.Values, func(seconds float64) float64 { return table.OnClock(seconds, zone) })
	default:
		col.Labels = numberLabels(v)
		missingRule(v).DropNumbers(&col)
	}
	return col, nil
}

func apply(values []float64, f func(float64) float64) {
	for i, x := range values {
		values[i] = f(x)
	}
}

func (c *converter) factor(v *item) (table.Column, error) {
	levels := v.attribute("levels")
	c.budget -= int64(levels.length)
	if c.budget < 0 {
		return table.Column{}, table.Limitf("a factor has too many levels for the size of its file")
	}
	col := table.Column{Kind: table.Categorical, Levels: levels.strings(levels.length), Codes: make([]int32, c.rows)}
	if v.inherits("ordered") {
		col.Kind = table.Ordinal
	}
	for i := range col.Codes {
		switch code := v.number(i); {
		case math.IsNaN(code):
			col.Codes[i] = -1
		case code < 1 || code > float64(len(col.Levels)):
			return col, fmt.Errorf("%w: a factor has a code without a level", errDamaged)
		default:
			col.Codes[i] = int32(code) - 1
		}
	}
	grid.TidyLevels(&col, c.opts)
	return col, nil
}

// integers64 converts package bit64's vectors, which keep integers in the bits
// of doubles. If a float64 would round any, they become text.
func (c *converter) integers64(v *item) table.Column {
	values, texts, exact := make([]float64, c.rows), make([]string, c.rows), true
	for i := range values {
		values[i] = math.NaN()
		if n := int64(v.bits(i)); n != math.MinInt64 {
			values[i], texts[i] = float64(n), strconv.FormatInt(n, 10)
			exact = exact && -1<<53 <= n && n <= 1<<53
		}
	}
	if exact {
		return table.Column{Values: values}
	}
	return grid.Typed("", texts, c.opts)
}

// timeZone returns the zone that a POSIXct names, else UTC.
func timeZone(v *item) *time.Location {
	names := v.attribute("tzone").texts
	if len(names) == 0 {
		return time.UTC
	}
	return table.Zone(names[0])
}

// numberLabels returns the value labels that haven gives a column from SPSS or Stata.
func numberLabels(v *item) map[float64]string {
	codes := v.attribute("labels")
	if !codes.isNumbers() {
		return nil
	}
	labels := map[float64]string{}
	for i, label := range codes.attribute("names").texts {
		if i < codes.length && !math.IsNaN(codes.number(i)) {
			labels[codes.number(i)] = label
		}
	}
	return labels
}

func textLabels(v *item) map[string]string {
	codes, labels := v.attribute("labels"), map[string]string{}
	for i, label := range codes.attribute("names").texts {
		if i < len(codes.texts) {
			labels[codes.texts[i]] = label
		}
	}
	return labels
}

// missingRule returns the declared missing values of a column that haven imported from SPSS.
func missingRule(v *item) (rule table.MissingRule) {
	const most = 100
	if !v.inherits("haven_labelled_spss") {
		return rule
	}
	declared, span := v.attribute("na_values"), v.attribute("na_range")
	rule.Texts = declared.strings(most)
	if declared.isNumbers() {
		rule.Numbers = declared.numbers(0, min(declared.length, most))
	}
	if span.isNumbers() && span.length == 2 {
		rule.Range = span.numbers(0, 2)
	}
	return rule
}
