// Package words writes lists, counts and numbers for a reader.
package words

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxListed is the most items that a message spells out.
const maxListed = 12

// List joins items as in "a, b or c".
func List[T ~string](items []T, conjunction string) string {
	var texts []string
	for _, item := range items[:min(len(items), maxListed)] {
		texts = append(texts, string(item))
	}
	if len(items) > maxListed {
		texts = append(texts, fmt.Sprintf("%d more", len(items)-maxListed))
	}
	if len(texts) < 2 {
		return strings.Join(texts, "")
	}
	return strings.Join(texts[:len(texts)-1], ", ") + " " + conjunction + " " + texts[len(texts)-1]
}

// Counted writes "1 row" or "2 rows".
func Counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Capitalise starts a text with a capital, if it starts with a plain letter.
func Capitalise(text string) string {
	if text == "" || text[0] < 'a' || text[0] > 'z' {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// Significant rounds v to so many significant digits, without an exponent where that reads well.
func Significant(v float64, digits int, keepZeros bool) string {
	size := math.Abs(v)
	if v == 0 || math.IsInf(v, 0) || math.IsNaN(v) {
		return FullPrecision(v)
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

// FullPrecision writes the shortest text that reads back as v.
func FullPrecision(v float64) string {
	switch size := math.Abs(v); {
	case math.IsInf(v, 1):
		return "Inf"
	case v == 0 || size >= 1e-4 && size < 1e15:
		return strconv.FormatFloat(v+0, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// Quoted puts each value in quotation marks.
func Quoted(values []string) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = strconv.Quote(v)
	}
	return texts
}

// plainArgument matches what a shell passes on as it is.
var plainArgument = regexp.MustCompile(`^[\pL\pN_.,:=+/-]+$`)

// Argument writes the value of a flag as it must be typed in a shell.
func Argument(text string) string {
	switch {
	case plainArgument.MatchString(text):
		return text
	case !strings.ContainsAny(text, "`$\\\"!"):
		return `"` + text + `"`
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// AndOthers writes " and 2 other points", or nothing for none.
func AndOthers(n int) string {
	if n == 0 {
		return ""
	}
	return " and " + Counted(n, "other point")
}

// Rounded returns v with so many significant digits, where that is a float.
func Rounded(v float64, digits int) float64 {
	if short, err := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64); err == nil {
		return short
	}
	return v
}

// Percent writes a probability as in "95%".
func Percent(p float64) string { return Significant(100*p, 6, false) + "%" }

// Join joins the parts that are not empty.
func Join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" }), separator)
}

// Nearest returns the name that the fewest edits make of want, whatever their case.
func Nearest(names []string, want string) string {
	distance := func(name string) int {
		return EditDistance([]rune(strings.ToLower(name)), []rune(strings.ToLower(want)))
	}
	return slices.MinFunc(names, func(a, b string) int { return distance(a) - distance(b) })
}

// EditDistance counts the edits that turn a into b.
func EditDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			replace := diagonal
			if a[i] != b[j] {
				replace++
			}
			diagonal = row[j+1]
			row[j+1] = min(replace, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
