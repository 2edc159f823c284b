// Package safetext keeps names and levels from a user's file inert where text
// can act: in a terminal, in markup and in a spreadsheet.
package safetext

import (
	"html"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Terminal returns s on one line, with control characters, marks that reorder
// text and invalid bytes spelled out as in Go source (\n, \x1b, \u202e).
// Applying it twice changes nothing more.
func Terminal(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, acts) {
		return s
	}
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if acts(r) || r == utf8.RuneError && size == 1 {
			b.WriteString(strings.Trim(strconv.QuoteToASCII(s[:size]), `"`))
		} else {
			b.WriteString(s[:size])
		}
		s = s[size:]
	}
	return b.String()
}

func acts(r rune) bool {
	return unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Plain is [Terminal], and also replaces the two characters that no XML document may hold.
func Plain(s string) string {
	return strings.Map(func(r rune) rune {
		if r == 0xFFFE || r == 0xFFFF {
			return unicode.ReplacementChar
		}
		return r
	}, Terminal(s))
}

// Markup returns s as the content, or a quoted attribute, of an HTML or XML element.
func Markup(s string) string { return html.EscapeString(Plain(s)) }

// NoMath holds the HTML classes that stop a notebook from typesetting text between dollar signs.
const NoMath = "tex2jax_ignore mathjax_ignore"

// Spreadsheet returns s as a CSV cell that no spreadsheet takes for a formula:
// text that starts with =, +, - or @, even after spaces, gains a leading
// apostrophe. Plain numbers are left alone. Quoting is the CSV writer's job.
func Spreadsheet(s string) string {
	if startsFormula(strings.TrimLeft(s, "'")) {
		return "'" + s
	}
	return s
}

// FromSpreadsheet undoes [Spreadsheet].
func FromSpreadsheet(s string) string {
	if strings.HasPrefix(s, "'") && startsFormula(strings.TrimLeft(s, "'")) {
		return s[1:]
	}
	return s
}

func startsFormula(s string) bool {
	s = strings.TrimLeftFunc(s, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	first, _ := utf8.DecodeRuneInString(s)
	if !strings.ContainsRune("=+-@＝＋－＠", first) {
		return false
	}
	_, err := strconv.ParseFloat(s, 64)
	return err != nil
}
