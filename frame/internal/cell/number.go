package cell

import (
	"math"
	"strconv"
	"strings"
)

// Number holds both readings of a number, each NaN if it is impossible. They
// are equal for 12, and differ for 1,234.
type Number struct {
	Point float64 // with a decimal point, and commas between thousands
	Comma float64 // with a decimal comma, and points between thousands
}

// With returns the reading under the given decimal mark.
func (n Number) With(mark byte) float64 {
	if mark == ',' {
		return n.Comma
	}
	return n.Point
}

// Style says what a number shows about the decimal mark of its file.
type Style uint8

// The styles of number.
const (
	Neutral    Style = iota // 12
	Point                   // 12.5 or 1,234.5
	Comma                   // 12,5 or 1.234,5
	MaybePoint              // 1.234
	MaybeComma              // 1,234
	Styles                  // the number of styles
)

// Style returns the number's style.
func (n Number) Style() Style {
	switch {
	case n.Point == n.Comma:
		return Neutral
	case math.IsNaN(n.Comma):
		return Point
	case math.IsNaN(n.Point):
		return Comma
	case math.Abs(n.Point) < math.Abs(n.Comma):
		return MaybePoint
	}
	return MaybeComma
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

// Plain reads a sign, digits with at most one point or comma, which it takes for
// the decimal mark, and an exponent. This is the path of nearly every cell. It
// refuses whole numbers that a float64 would round, which are likely identifiers.
func Plain(s string) (value float64, style Style, ok bool) {
	start := 0
	if s != "" && (s[0] == '-' || s[0] == '+') {
		start = 1
	}
	var mantissa uint64
	i, mark := start, -1
	for ; i < len(s); i++ {
		if b := s[i]; digit(b) {
			mantissa = 10*mantissa + uint64(b-'0')
		} else if mark < 0 && (b == '.' || b == ',') {
			mark = i
		} else {
			break
		}
	}
	digits, decimals := i-start, 0
	if mark >= 0 {
		digits, decimals, style = digits-1, i-mark-1, Point
		if s[mark] == ',' {
			style = Comma
		}
		if whole := mark - start; decimals == 3 && 1 <= whole && whole <= 3 && s[start] != '0' && i == len(s) {
			style += MaybePoint - Point
		}
	}
	switch {
	case digits == 0 || i < len(s) && s[i]|0x20 != 'e':
		return 0, Neutral, false
	case i == len(s) && digits < len(powersOfTen) && mantissa <= 1<<53:
		// Both operands are exact, so the quotient is correctly rounded (Clinger 1990).
		if value = float64(mantissa) / powersOfTen[decimals]; s[0] == '-' {
			value = -value
		}
		return value, style, true
	case i == len(s) && mark < 0 || strings.IndexByte(s[i:], '_') >= 0:
		return 0, Neutral, false
	case style == Comma:
		s = s[:mark] + "." + s[mark+1:]
	}
	value, err := strconv.ParseFloat(s, 64)
	return value, style, err == nil
}

// ParseNumber reads a trimmed number in any usual spelling.
func ParseNumber(s string) (Number, bool) {
	s = plainSigns(s)
	sign := 1.0
	if s != "" && (s[0] == '-' || s[0] == '+') {
		if s[0] == '-' {
			sign = -1
		}
		s = s[1:]
	}
	if s == "∞" || strings.EqualFold(s, "inf") || strings.EqualFold(s, "infinity") {
		return Number{math.Inf(int(sign)), math.Inf(int(sign))}, true
	}
	if s == "" || !digit(s[0]) && s[0] != '.' && s[0] != ',' {
		return Number{}, false
	}
	n := Number{sign * unsigned(s, ".", ", '"), sign * unsigned(s, ",", ". '")}
	return n, !math.IsNaN(n.Point) || !math.IsNaN(n.Comma)
}

// unsigned reads s under one convention, or returns NaN.
func unsigned(s, decimal, separators string) float64 {
	exponent := ""
	if i := strings.IndexAny(s, "eE"); i >= 0 {
		s, exponent = s[:i], s[i:]
	}
	whole, fraction, _ := strings.Cut(s, decimal)
	if i := strings.IndexAny(whole, separators); i >= 0 {
		groups := strings.Split(whole, whole[i:i+1])
		if exponent != "" || !thousands(groups) {
			return math.NaN()
		}
		whole = strings.Join(groups, "")
	}
	if !allDigits(whole) || !allDigits(fraction) || strings.Contains(exponent, "_") {
		return math.NaN()
	}
	v, err := strconv.ParseFloat(whole+"."+fraction+exponent, 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

// thousands reports whether digits are grouped as in 1,234,567 or 12,34,567.
func thousands(groups []string) bool {
	first, last := groups[0], groups[len(groups)-1]
	if first == "" || first[0] == '0' || len(first) > len(groups[1]) || len(last) != 3 {
		return false
	}
	for _, group := range groups[1 : len(groups)-1] {
		if len(group) != len(groups[1]) || len(group) > 3 || len(group) < 2 {
			return false
		}
	}
	return true
}

func allDigits(s string) bool {
	for i := range len(s) {
		if !digit(s[i]) {
			return false
		}
	}
	return true
}

// LongInteger reports whether s is a whole number that a float64 may round.
func LongInteger(s string) bool {
	_, _, exact := Plain(s)
	return len(s) > 15 && !exact && allDigits(s)
}

// Shift moves the decimal point to the right, without the rounding error of a product: 1.005 × 100 is just
// under 100.5. A number that is not finite, or would not stay so, is returned as it is.
func Shift(v float64, places int) float64 {
	shifted, err := strconv.ParseFloat(strconv.FormatFloat(v, 'f', -1, 64)+"e"+strconv.Itoa(places), 64)
	if err != nil {
		return v
	}
	return shifted
}
