package cell

import (
	"math"
	"slices"
	"strings"
)

// Form is the way in which a cell gives a measurement.
type Form uint8

// The forms of measurement.
const (
	Exact    Form = iota // 1.5
	Below                // <0.05
	Above                // >40
	Interval             // [1, 2] or 1..2
	Range                // 1-2, which as often is a label
	Forms                // the number of forms
)

// Measure is a measurement, exact or censored.
type Measure struct {
	Form         Form
	Lower, Upper Number
	Percent      bool
}

var limitSigns = []struct {
	sign string
	form Form
}{{"<=", Below}, {"<", Below}, {"≤", Below}, {">=", Above}, {">", Above}, {"≥", Above}}

// ParseMeasure reads a trimmed number, detection limit or interval.
func ParseMeasure(s string) (Measure, bool) {
	if s == "" || 'a' <= s[0]|0x20 && s[0]|0x20 <= 'z' && s[0]|0x20 != 'i' {
		return Measure{}, false // a word, and not inf
	}
	s, percent := strings.CutSuffix(plainSigns(s), "%")
	s = Trim(s)
	if n, ok := ParseNumber(s); ok {
		return Measure{Exact, n, n, percent}, true
	}
	for _, limit := range limitSigns {
		if rest, found := strings.CutPrefix(s, limit.sign); found {
			n, ok := ParseNumber(Trim(rest))
			ok = ok && !math.IsInf(n.Point, 0)
			if limit.form == Below {
				return Measure{Below, Number{math.Inf(-1), math.Inf(-1)}, n, percent}, ok
			}
			return Measure{Above, n, Number{math.Inf(1), math.Inf(1)}, percent}, ok
		}
	}
	m, ok := parseInterval(s)
	m.Percent = percent
	return m, ok
}

// NamesLimit reports whether a text that is no measurement, such as <LOD, likely
// stands for a result beyond a detection limit.
func NamesLimit(s string) bool {
	key := strings.ReplaceAll(Fold(s), ".", "")
	return strings.ContainsAny(key, "<>≤≥") || strings.Contains(key, "detect") ||
		slices.Contains([]string{"nd", "bdl", "blq", "bql", "lod", "loq", "lloq", "uloq"}, key)
}

func parseInterval(s string) (Measure, bool) {
	if len(s) < len("1-2") {
		return Measure{}, false
	}
	if strings.IndexByte("[(]", s[0]) >= 0 && strings.IndexByte("])[", s[len(s)-1]) >= 0 {
		inner := s[1 : len(s)-1]
		for _, separator := range []string{";", ", ", ","} {
			if strings.Count(inner, separator) == 1 {
				return between(Interval, inner, separator)
			}
		}
		return Measure{}, false
	}
	if strings.Contains(s, "..") {
		return between(Interval, s, "..")
	}
	return between(Range, s, "-")
}

func between(form Form, s, separator string) (Measure, bool) {
	left, right, _ := strings.Cut(s, separator)
	lower, okLower := ParseNumber(Trim(left))
	upper, okUpper := ParseNumber(Trim(right))
	ordered := lower.Point <= upper.Point || lower.Comma <= upper.Comma
	return Measure{Form: form, Lower: lower, Upper: upper}, okLower && okUpper && ordered
}
