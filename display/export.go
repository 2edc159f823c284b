package display

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/plumbing/safetext"
	"github.com/rocbook/rocbook/internal/tidy"
)

// String returns the table as aligned text.
func (t Table) String() string {
	if t.err != nil {
		return tidy.ErrorText(t.err)
	}
	parts := []string{join("\n", chart.Plain(t.title), fold(t.lead)), join("\n", mapped(t.alerts(), fold)...)}
	for _, l := range t.layouts() {
		lines, widths := l.aligned(chart.Plain, "  ")
		total := -2
		for _, w := range widths {
			total += w + 2
		}
		for i := range lines {
			lines[i] = strings.TrimRight(lines[i], " ")
		}
		lines = slices.Insert(lines, 1, strings.Repeat("─", max(total, 0)))
		parts = append(parts, strings.Join(lines, "\n"))
	}
	parts = append(parts, join("\n", mapped(t.footnotes(), fold)...))
	return join("\n\n", parts...) + "\n"
}

// fold breaks a paragraph to fit a terminal, indenting the lines that continue it.
func fold(s string) string {
	var b strings.Builder
	used := 0
	for _, word := range strings.Fields(chart.Plain(s)) {
		switch {
		case used > 0 && used+1+textWidth(word) > 80:
			b.WriteString("\n  ")
			used = 2
		case used > 0:
			b.WriteByte(' ')
			used++
		}
		b.WriteString(word)
		used += textWidth(word)
	}
	return b.String()
}

// textWidth returns the columns that s takes in a terminal.
func textWidth(s string) int {
	n := 0
	for _, r := range s {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		case !unicode.Is(unicode.Mn, r):
			n++
		}
	}
	return n
}

// aligned returns the header and the rows, escaped and padded to common widths.
func (l layout) aligned(escape func(string) string, separator string) (lines []string, widths []int) {
	escaped := func(row []string) []string { return mapped(row, escape) }
	rows := mapped(slices.Concat([][]string{l.header}, l.rows), escaped)
	widths = make([]int, len(l.header))
	for _, row := range rows {
		for k, s := range row {
			widths[k] = max(widths[k], min(textWidth(s), 100))
		}
	}
	for _, row := range rows {
		for k, s := range row {
			if gap := strings.Repeat(" ", max(widths[k]-textWidth(s), 0)); l.right[k] {
				row[k] = gap + s
			} else {
				row[k] = s + gap
			}
		}
		lines = append(lines, strings.Join(row, separator))
	}
	return lines, widths
}

// Markdown returns the table as pipe tables, which GitHub, Jupyter and Pandoc read.
func (t Table) Markdown() string {
	if t.err != nil {
		return escapeMarkdown(tidy.ErrorText(t.err))
	}
	parts := []string{"", markdownParagraph(t.lead)}
	if title := strings.TrimSpace(t.title); title != "" {
		parts[0] = "**" + escapeMarkdown(title) + "**"
	}
	for _, alert := range t.alerts() {
		parts = append(parts, "> **"+escapeMarkdown(alert)+"**")
	}
	for _, l := range t.layouts() {
		lines, widths := l.aligned(escapeMarkdown, " | ")
		rule := make([]string, len(widths))
		for k, w := range widths {
			rule[k] = ":" + strings.Repeat("-", max(w-1, 1))
			if l.right[k] {
				rule[k] = rule[k][1:] + ":"
			}
		}
		lines = slices.Insert(lines, 1, strings.Join(rule, " | "))
		parts = append(parts, "| "+strings.Join(lines, " |\n| ")+" |")
	}
	return join("\n\n", append(parts, mapped(t.footnotes(), markdownParagraph)...)...) + "\n"
}

func escapeMarkdown(s string) string {
	var b strings.Builder
	for _, r := range chart.Plain(s) {
		switch {
		case r == '<':
			b.WriteString("&lt;")
		case r == '&':
			b.WriteString("&amp;")
		case strings.ContainsRune("\\`*_[]|$~^#>@{}", r):
			b.WriteString(`\` + string(r))
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

// markdownParagraph also stops the start of s from opening a list or a rule.
func markdownParagraph(s string) string {
	s = escapeMarkdown(strings.TrimSpace(s))
	if rest := strings.TrimLeft(s, "0123456789"); rest != "" && strings.ContainsRune("-+.):", rune(rest[0])) {
		return s[:len(s)-len(rest)] + `\` + rest
	}
	return s
}

// tableStyle gives tables a journal's three rules, in a light or a dark theme.
const tableStyle = `<style>` +
	`div.rocbook table{border-collapse:collapse;border:0;border-top:1.5px solid;border-bottom:1.5px solid;` +
	`margin:.9em 0;font-size:13px;font-variant-numeric:tabular-nums;table-layout:auto}` +
	`div.rocbook thead{border-bottom:1px solid}div.rocbook tbody tr:nth-child(n){background:none}` +
	`div.rocbook td,div.rocbook th{padding:.25em .7em;text-align:left}` +
	`div.rocbook [align=right]{text-align:right}div.rocbook td[align]{white-space:nowrap}` +
	`div.rocbook p{margin:.3em 0;max-width:52em;text-align:left}div.rocbook{overflow-x:auto}` +
	`div.rocbook .warning{border-left:4px solid #d55e00;padding:.3em .7em;background:#d55e001a}` +
	`div.rocbook .warning strong{font-weight:500}` +
	`div.rocbook .grids{display:flex;flex-wrap:wrap;gap:0 2em;align-items:flex-start}</style>`

// HTML returns the table as a fragment of a web page. It reads well even if its
// style sheet is removed.
func (t Table) HTML() string {
	if t.err != nil {
		return "<p>" + escape(tidy.ErrorText(t.err)) + "</p>"
	}
	body := t.htmlHeading() + t.htmlGrids() + t.htmlNotes()
	return `<div class="rocbook ` + safetext.NoMath + `">` + tableStyle + "\n" + body + "</div>"
}

func htmlLine(tag, s string) string {
	if s == "" {
		return ""
	}
	return fmt.Sprintf("<p><%s>%s</%[1]s></p>\n", tag, escape(s))
}

func (t Table) htmlHeading() string {
	heading := htmlLine("b", t.title) + htmlLine("span", t.lead)
	for _, alert := range t.alerts() {
		heading += `<p class="warning" role="alert"><strong>` + escape(alert) + "</strong></p>\n"
	}
	return heading
}

func (t Table) htmlNotes() string {
	return strings.Join(mapped(t.footnotes(), func(note string) string { return htmlLine("small", note) }), "")
}

func (t Table) htmlGrids() string {
	var b strings.Builder
	for _, l := range t.layouts() {
		b.WriteString("<table><thead>" + l.htmlRow("th", l.header) + "</thead><tbody>\n")
		for _, row := range l.rows {
			b.WriteString(l.htmlRow("td", row) + "\n")
		}
		b.WriteString("</tbody></table>\n")
	}
	return `<div class="grids">` + b.String() + "</div>"
}

func (l layout) htmlRow(tag string, row []string) string {
	var b strings.Builder
	for k, s := range row {
		align := ""
		if l.right[k] {
			align = ` align="right"`
		}
		fmt.Fprintf(&b, "<%s%s>%s</%[1]s>", tag, align, escape(s))
	}
	return "<tr>" + b.String() + "</tr>"
}

func (t Table) fragment() (string, error) { return t.HTML(), t.err }
func (t Table) bundle() (bundle, error)   { return htmlBundle(t) }
