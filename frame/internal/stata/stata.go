// Package stata reads Stata data sets (.dta) in formats 113 to 121, those of Stata 8
// and later, as Stata's "help dta" describes them.
package stata

import (
	"math"
	"strings"
	"time"

	"github.com/rocbook/rocbook/frame/internal/charset"
	"github.com/rocbook/rocbook/frame/internal/grid"
	"github.com/rocbook/rocbook/frame/internal/record"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// Is reports whether data starts as a data set does. Old ones have only a release, a byte order and a 1.
func Is(data string) bool {
	old := len(data) > 4 && 102 <= data[0] && data[0] <= 115 && (data[1] == 1 || data[1] == 2) && data[2] == 1
	return old || strings.HasPrefix(data, "<stata_dta>")
}

// Read returns the table in a data set.
func Read(data string, opts table.Options) (t table.Table, err error) {
	f := &file{
		Cursor: record.Cursor{Rest: data}, text: charset.Decoder{Encoding: opts.Encoding},
		longTexts: map[[2]uint64]string{}, labels: map[string]map[float64]string{},
		budget: table.MaxInflated(len(data)),
	}
	if data[0] == '<' {
		f.readTagged()
	} else {
		f.readOld()
	}
	if err := f.rows.Check(len(f.variables)); err != nil {
		f.Fail(err)
	}
	for _, v := range f.variables {
		name := f.decode(v.name)
		switch {
		case f.Err != nil:
		case v.kind == aliasType:
			t.Notef("left out column %s, whose values lie in another Stata frame", table.Quote(name))
		case v.kind == longText:
			t.Columns = append(t.Columns, grid.Typed(name, record.Fields(f.rows, v.offset, v.size, f.longText), opts))
		case v.kind < longText:
			t.Columns = append(t.Columns, grid.Typed(name, record.Fields(f.rows, v.offset, v.size, f.decode), opts))
		default:
			t.Columns = append(t.Columns, f.numbers(name, v))
		}
	}
	t.Notes = append(t.Notes, f.text.Notes()...)
	return t, record.Explain("Stata", f.Err)
}

// longText follows a cell's pointer: a variable and a row, which share eight bytes.
func (f *file) longText(field string) string {
	splits := []int{f.since(118, 4, 2)}
	if f.wide() {
		splits = []int{3, 2} // haven writes the second, against the specification
	}
	for _, split := range splits {
		key := [2]uint64{f.UintOf(field[:split]), f.UintOf(field[split:])}
		text, found := f.longTexts[key]
		if found || key == [2]uint64{} {
			return f.spend(text)
		}
	}
	f.Fail(record.ErrDamaged)
	return ""
}

// firstMissing is the long integer that stands for ".". The next 26 stand for .a to .z.
const firstMissing = 2147483621

func (f *file) numbers(name string, v variable) table.Column {
	c := table.Column{Name: name, Labels: f.labels[v.labels]}
	var declared table.Declared
	c.Values = record.Fields(f.rows, v.offset, v.size, func(field string) float64 {
		x, missing := number(v.kind, f.UintOf(field))
		if missing < 0 {
			return x
		}
		if 1 <= missing && missing <= 26 {
			declared.Add("."+string(rune('a'+missing-1)), c.Labels[float64(firstMissing+missing)])
		}
		return math.NaN()
	})
	declared.Note(&c)
	seconds := dateScale(v.format)
	if seconds != nil {
		c.SetDates(seconds)
	}
	return c
}

// number reads a cell. The largest values of each type stand for missing ones, whose place in
// ., .a, ..., .z it returns; that is negative for a true number.
func number(kind int, bits uint64) (x float64, missing int64) {
	switch kind {
	case byteType:
		return float64(int8(bits)), int64(int8(bits)) - 101
	case intType:
		return float64(int16(bits)), int64(int16(bits)) - 32741
	case longType:
		return float64(int32(bits)), int64(int32(bits)) - firstMissing
	case floatType:
		return table.Widen(math.Float32frombits(uint32(bits))), (int64(int32(bits)) - 0x7f000000) >> 11
	}
	return math.Float64frombits(bits), max(int64(bits), 0)>>40 - 0x7fe000
}

// dateScale returns the function from a column's numbers to Unix seconds, or nil if its format is not a date's.
// A week, month, quarter or half-year gives its first day.
func dateScale(format string) func(float64) float64 {
	format = strings.TrimLeft(format, "%-")
	months := func(size float64) func(float64) float64 {
		return func(n float64) float64 { return startOf(0, size*math.Floor(n)) }
	}
	switch format[:min(2, len(format))] {
	case "tc":
		return func(ms float64) float64 { return record.Epoch1960 + ms/1000 }
	case "tC":
		return func(ms float64) float64 { return withoutLeapSeconds(record.Epoch1960 + ms/1000) }
	case "tw":
		return func(n float64) float64 {
			years := math.Floor(n / 52)
			return startOf(years, 0) + math.Floor(n-52*years)*7*record.Day
		}
	case "tm":
		return months(1)
	case "tq":
		return months(3)
	case "th":
		return months(6)
	}
	if strings.HasPrefix(format, "td") || strings.HasPrefix(format, "d") {
		return func(days float64) float64 { return record.Epoch1960 + math.Floor(days)*record.Day }
	}
	return nil
}

// startOf returns the Unix seconds at some years and months after the start of 1960.
func startOf(years, months float64) float64 {
	if math.Abs(years)+math.Abs(months) > 1e6 {
		return math.NaN()
	}
	return float64(time.Date(1960+int(years), time.Month(1+int(months)), 1, 0, 0, 0, 0, time.UTC).Unix())
}

// leapSeconds holds the half-years after the start of 1960 that began with a leap second.
var leapSeconds = []float64{
	25, 26, 28, 30, 32, 34, 36, 38, 40, 43, 45, 47, 51, 56, 60, 62, 65, 67, 69, 72, 75, 78, 92, 98, 105, 111, 114,
}

func withoutLeapSeconds(seconds float64) float64 {
	for _, half := range leapSeconds {
		if seconds >= startOf(0, 6*half) {
			seconds--
		}
	}
	return seconds
}
