package cell

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Date holds both readings of a date in Unix seconds, each NaN if it is
// impossible. They are equal for 2024-02-01, and differ for 01/02/2024.
type Date struct {
	DayFirst, MonthFirst float64
	ShortYear            bool // the century was supplied: 69 to 99 are 19xx
}

// The patterns are compiled on first use, to keep them out of every program's start.
var (
	datePattern = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^(\d{1,4}|[a-z]{3,9})([-/., ]*)(\d{1,2}|[a-z]{3,9})([-/., ]*)(\d{1,4})(?:(?:[t:]|,? +)(.+))?$`)
	})
	clockPattern = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:z|utc|gmt|[+-]\d\d:?(?:\d\d)?)?$`)
	})
)

// ParseDate reads a trimmed date, with or without a time of day. It keeps the
// time on the clock, and ignores a zone.
func ParseDate(s string) (Date, bool) {
	if len(s) < len("1/2/20") || len(s) > 48 || !digit(s[0]) && (digit(s[1]) || digit(s[2]) || month(s[:3]) == 0) {
		return Date{}, false
	}
	if len(s) == len(time.DateOnly) || len(s) == len(time.DateTime) {
		if t, err := time.Parse(time.DateTime[:len(s)], s); err == nil {
			return Date{DayFirst: float64(t.Unix()), MonthFirst: float64(t.Unix())}, true
		}
	}
	parts := datePattern().FindStringSubmatch(strings.ToLower(s))
	if parts == nil {
		return Date{}, false
	}
	d, ok := calendar(parts[1], parts[3], parts[5], parts[2], parts[4])
	seconds := clock(parts[6])
	d.DayFirst += seconds
	d.MonthFirst += seconds
	return d, ok && (!math.IsNaN(d.DayFirst) || !math.IsNaN(d.MonthFirst))
}

// calendar reads the three parts of a date, given the separators between them.
func calendar(a, b, c, first, second string) (Date, bool) {
	named := !digit(a[0]) || !digit(b[0])
	if !named && (first != second || len(first) != 1 || !strings.Contains("-/.", first)) {
		return Date{}, false
	}
	if len(a) == 4 && digit(a[0]) {
		t := midnight(a, b, c)
		return Date{DayFirst: t, MonthFirst: t}, true
	}
	d := Date{ShortYear: len(c) == 2}
	switch {
	case len(c) != 2 && len(c) != 4, !digit(a[0]) && second == "":
		return Date{}, false
	case d.ShortYear && !named && first != "/" && len(a)+len(b) < 4: // 1.2.10 is a version
		return Date{}, false
	case d.ShortYear && c >= "69":
		c = "19" + c
	case d.ShortYear:
		c = "20" + c
	}
	d.DayFirst, d.MonthFirst = midnight(c, b, a), midnight(c, a, b)
	if !digit(a[0]) {
		d.DayFirst = d.MonthFirst
	} else if named || first == "." { // no country puts the month first between points
		d.MonthFirst = d.DayFirst
	}
	return d, true
}

// midnight returns the start of a day in Unix seconds, or NaN if there is no such day.
func midnight(year, monthText, day string) float64 {
	y, _ := strconv.Atoi(year)
	d, _ := strconv.Atoi(day)
	m := month(monthText)
	t := time.Date(y, m, d, 0, 0, 0, 0, time.UTC)
	if t.Day() != d || t.Month() != m {
		return math.NaN()
	}
	return float64(t.Unix())
}

// month reads a month's number, or the start of its English name; 0 if neither.
func month(s string) time.Month {
	if s != "" && allDigits(s) {
		m, _ := strconv.Atoi(s)
		return time.Month(m)
	}
	for m := time.January; m <= time.December; m++ {
		if name := m.String(); len(s) >= 3 && len(s) <= len(name) && strings.EqualFold(name[:len(s)], s) {
			return m
		}
	}
	return 0
}

// clock returns the seconds since midnight, or NaN.
func clock(s string) float64 {
	if s == "" {
		return 0
	}
	parts := clockPattern().FindStringSubmatch(s)
	if parts == nil {
		return math.NaN()
	}
	hour, _ := strconv.Atoi(parts[1])
	minute, _ := strconv.Atoi(parts[2])
	second, _ := strconv.ParseFloat("0"+parts[3], 64)
	if hour > 24 || minute > 59 || second >= 61 || parts[4] != "" && hour > 12 {
		return math.NaN()
	}
	switch parts[4] {
	case "am":
		hour %= 12
	case "pm":
		hour = hour%12 + 12
	}
	return float64(3600*hour+60*minute) + second
}
