package roc

import (
	"math"
	"strconv"
	"strings"
)

func capitalise(text string) string {
	if text == "" {
		return ""
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// formatCell writes a row's estimate and limits for reading.
func formatCell(r Row) string {
	number := numberFormat(r)
	text := "undefined"
	if !math.IsNaN(r.Estimate) {
		text = number(r.Estimate)
	}
	if math.IsNaN(r.Lower) || math.IsNaN(r.Upper) {
		return text
	}
	return text + " (" + number(r.Lower) + ", " + number(r.Upper) + ")"
}

func numberFormat(r Row) func(float64) string {
	decimals := func(n int) func(float64) string {
		return func(v float64) string {
			if math.IsInf(v, 0) {
				return fullPrecision(v)
			}
			return strconv.FormatFloat(v+0, 'f', n, 64)
		}
	}
	digits := 4
	if extra := math.Log10(math.Abs(r.Estimate) / (r.Upper - r.Lower)); extra > 2 {
		digits = int(min(extra, 12)) + 3
	}
	switch quantityOf(r.Quantity).style {
	case proportion:
		if size := math.Abs(r.Estimate); r.Quantity == "pauc" && size > 0 && size < 0.1 {
			return func(v float64) string { return significant(v, 3, true) }
		}
		if width := r.Upper - r.Lower; r.Quantity == "difference" && width > 0 && width < 0.01 {
			return decimals(min(1-int(math.Floor(math.Log10(width))), 9))
		}
		return decimals(3)
	case whole:
		return decimals(0)
	case criterion:
		return decimals(1)
	case pValue:
		return func(v float64) string {
			if v < 1e-4 {
				return "< 0.0001"
			}
			return significant(v, 2, true)
		}
	case cutoff:
		// A step curve's threshold is a short decimal, and rounding it could move it past a result.
		if exact := significant(r.Estimate, 14, false); len(strings.TrimLeft(exact, "-0.")) <= 11 {
			return func(v float64) string {
				if v == r.Estimate {
					return exact
				}
				return significant(v, digits+1, false)
			}
		}
		digits++
	}
	return func(v float64) string { return significant(v, digits, v != math.Trunc(v)) }
}

// significant rounds v to so many significant digits, without an exponent where that reads well.
func significant(v float64, digits int, keepZeros bool) string {
	size := math.Abs(v)
	if v == 0 || math.IsInf(v, 0) || math.IsNaN(v) {
		return fullPrecision(v)
	}
	if size < 1e-4 || size >= 1e9 {
		return strconv.FormatFloat(v, 'g', digits, 64)
	}
	text := strconv.FormatFloat(v, 'f', max(0, digits-1-int(math.Floor(math.Log10(size)))), 64)
	if !keepZeros && strings.Contains(text, ".") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}
