// Package xport reads SAS transport files (.xpt) of versions 5 and 8, as SAS's technical
// note TS-140 and its sequel for version 8 describe them. They hold no value labels.
package xport

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/charset"
	"github.com/rocbook/rocbook/frame/internal/grid"
	"github.com/rocbook/rocbook/frame/internal/record"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// A file is made of cards, and a header is a card that starts with the mark and its name.
const (
	card = 80
	mark = "HEADER RECORD*******"
)

// Is reports whether data starts as a transport file does.
func Is(data string) bool { return strings.HasPrefix(data, mark+"LIB") }

// Read returns the table in a transport file: the only one, or the one that the options name.
func Read(data string, opts table.Options) (table.Table, error) {
	t, err := read(data, opts)
	return t, record.Explain("SAS transport", err)
}

func read(data string, opts table.Options) (t table.Table, err error) {
	text := charset.Decoder{Encoding: opts.Encoding}
	long := strings.HasPrefix(data, mark+"LIBV8")
	cards, err := choose(data, long, opts.Object)
	if err != nil {
		return t, err
	}
	variables, rows, err := readMember(cards, long)
	if err != nil {
		return t, err
	}
	decode := func(field string) string { return text.String(record.Padded(field)) }
	for _, v := range variables {
		if v.isText {
			texts := record.Fields(rows, v.offset, v.size, decode)
			t.Columns = append(t.Columns, grid.Typed(decode(v.name), texts, opts))
		} else {
			t.Columns = append(t.Columns, numbers(decode(v.name), v, rows))
		}
	}
	t.Notes = text.Notes()
	return t, nil
}

// findHeader returns the offset of the first header at or after from whose name starts so, or len(data).
func findHeader(data string, from int, name string) int {
	for ; from < len(data); from += card {
		if strings.HasPrefix(data[from:], mark) && strings.HasPrefix(data[from+len(mark):], name) {
			return from
		}
	}
	return len(data)
}

// choose returns the cards of one data set.
func choose(data string, long bool, wanted string) (string, error) {
	nameSize := 8
	if long {
		nameSize = 32
	}
	var members, names []string
	for start := findHeader(data, 0, "MEMB"); start < len(data); {
		end := findHeader(data, start+card, "MEMB")
		if end-start < 5*card || len(data)%card != 0 {
			return "", record.ErrDamaged
		}
		members = append(members, data[start:end])
		names = append(names, record.Padded(data[start+2*card+8:][:nameSize]))
		start = end
	}
	chosen := slices.IndexFunc(names, func(name string) bool { return wanted == "" || strings.EqualFold(name, wanted) })
	switch {
	case len(members) == 0:
		return "", record.ErrDamaged
	case chosen < 0:
		return "", fmt.Errorf("the SAS file has no data set %q: it holds %s", wanted, table.List(names))
	case wanted == "" && len(members) > 1:
		return "", fmt.Errorf("the SAS file holds the data sets %s; choose one with %s",
			table.List(names), table.Hint("Object(name)", "object NAME"))
	}
	return members[chosen], nil
}

type variable struct {
	name, format string
	isText       bool
	size, offset int
}

// readMember reads the five cards that open a data set, its variables and its rows.
func readMember(cards string, long bool) ([]variable, record.Rows, error) {
	var rows record.Rows
	size, _ := strconv.Atoi(cards[74:78])
	count, _ := strconv.Atoi(strings.TrimSpace(cards[4*card:][48:58]))
	if size != 140 && size != 136 || count < 1 || count > (len(cards)-5*card)/size {
		return nil, rows, record.ErrDamaged
	}
	order := record.Cursor{BigEndian: true}
	variables := make([]variable, count)
	for j := range variables {
		field := cards[5*card+j*size:][:size]
		v := variable{
			name: field[8:16], format: strings.ToUpper(record.Padded(field[56:64])),
			isText: order.UintOf(field[:2]) == 2, size: int(order.UintOf(field[4:6])), offset: rows.Width,
		}
		if long && record.Padded(field[88:120]) != "" {
			v.name = field[88:120]
		}
		if v.size == 0 || !v.isText && (v.size < 2 || v.size > 8) || rows.Width > len(cards) {
			return nil, rows, record.ErrDamaged
		}
		variables[j] = v
		rows.Width += v.size
	}
	start := findHeader(cards, 5*card, "OBS") + card
	if start > len(cards) {
		return nil, rows, record.ErrDamaged
	}
	// Version 5 does not count its rows. Spaces fill the last card, and may look like short rows.
	rows.Data = cards[start:]
	rows.N = len(rows.Data) / rows.Width
	isPadding := func(rest string) bool { return len(rest) < card && strings.Trim(rest, " ") == "" }
	if !isPadding(strings.TrimRight(rows.Data[rows.N*rows.Width:], "\x00")) {
		return nil, rows, record.ErrDamaged
	}
	for rows.N > 0 && isPadding(rows.Data[(rows.N-1)*rows.Width:]) {
		rows.N--
	}
	return variables, rows, rows.Check(count)
}

// The formats that show days since 1960, and seconds since then. A separated one may end in
// a letter that names its separator.
var (
	dayFormats = []string{
		"DATE", "DAY", "DOWNAME", "JULDAY", "JULIAN", "MONNAME", "MONTH", "MONYY", "QTR", "WEEKDATE", "WEEKDATX",
		"WEEKDAY", "WORDDATE", "WORDDATX", "YEAR", "YYMON", "NLDATE", "E8601DA", "B8601DA", "IS8601DA", "EURDFDD",
	}
	separatedFormats = []string{"DDMMYY", "MMDDYY", "YYMMDD", "MMYY", "YYMM", "YYQ"}
	secondFormats    = []string{
		"DATETIME", "DATEAMPM", "DTDATE", "MDYAMPM", "NLDATM", "E8601DT", "B8601DT", "IS8601DT", "E8601DN", "B8601DN",
		"E8601DZ", "B8601DZ", "IS8601DZ",
	}
)

func numbers(name string, v variable, rows record.Rows) table.Column {
	var declared table.Declared
	c := table.Column{Name: name, Values: record.Fields(rows, v.offset, v.size, func(field string) float64 {
		first := field[0]
		special := first == '_' || 'A' <= first && first <= 'Z'
		if first != '.' && !special || strings.Trim(field[1:], "\x00") != "" {
			return fromIBM(field)
		}
		if special {
			declared.Add("."+field[:1], "")
		}
		return math.NaN()
	})}
	declared.Note(&c)
	format := strings.TrimRight(v.format, "0123456789.")
	separated := func(start string) bool { return strings.HasPrefix(format, start) && len(format) <= len(start)+1 }
	switch {
	case slices.Contains(dayFormats, format), slices.ContainsFunc(separatedFormats, separated):
		c.SetDates(func(days float64) float64 { return record.Epoch1960 + math.Floor(days)*record.Day })
	case slices.Contains(secondFormats, format):
		c.SetDates(func(seconds float64) float64 { return record.Epoch1960 + seconds })
	}
	return c
}

// fromIBM reads a sign bit, a power of 16 that is 64 too large, and up to seven bytes of a fraction.
func fromIBM(field string) float64 {
	order := record.Cursor{BigEndian: true}
	fraction, power := order.UintOf(field[1:]), int(field[0]&0x7f)-64
	x := math.Ldexp(float64(fraction), 4*power-8*(len(field)-1))
	if field[0]&0x80 != 0 && x != 0 {
		return -x
	}
	return x
}
