package tidy

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/safetext"
	"github.com/rocbook/rocbook/internal/plumbing/words"
)

// Caption says in a sentence or two what the table's numbers rest on: data, groups, direction and limits.
func (t Table) Caption() string {
	parts := t.parts()
	if len(parts) == 1 {
		return words.Join(" ", parts[0].caption(), t.absence())
	}
	return strings.Join(lists.Map(parts, func(part Table) string {
		return words.Join(" ", mark(part.Rows[0].Source), part.Title+".", part.caption())
	}), " ")
}

// Heading returns the title of the fit behind the table's rows, or counts the fits if there are several.
func (t Table) Heading() string {
	parts := t.parts()
	if len(parts) > 1 {
		return "Answers of " + words.Counted(len(parts), "fit")
	}
	return parts[0].Title
}

// absence says what a table held before a selection emptied it.
func (t Table) absence() string {
	if len(t.Rows) > 0 || len(t.had) == 0 {
		return ""
	}
	return "No row was selected. The table has the quantities " + strings.Join(lists.Map(t.had, withAlias), ", ") + "."
}

// intervalName says which kind of interval a fit has, if it offers several under names that hold for every row.
func (t Table) intervalName() string {
	if t.Info.Interval == "" || !t.Account.Counted && !t.Account.Binormal {
		return ""
	}
	return " (" + string(t.Info.Interval) + ")"
}

// caption is that of a table from one fit.
func (t Table) caption() string {
	info := t.Info
	var parts []string
	add := func(when bool, format string, args ...any) {
		if when {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	add(info.DataLabel != "", "Data: %s.", strings.TrimSuffix(info.DataLabel, "."))
	add(info.Status != "", "Cases: %s.", info.CaseRule())
	oneSide := info.Direction == Higher || info.Direction == Lower
	add(oneSide, "%s values point to disease.", words.Capitalise(string(info.Direction)))
	add(info.Direction == Both, "Both low and high values point to disease.")
	add(info.Formula != "" && info.CasesFormula == "", "Covariates: %s.", info.Formula)
	add(info.CasesFormula != "", "Covariates: %s in controls; %s in cases.", info.Formula, info.CasesFormula)
	add(info.Weights != "", "Weighted by %s.", info.Weights)
	add(info.Cluster != "", "Clustered by %s.", info.Cluster)
	add(info.Counts != "", "Each row stands for as many subjects as %s says.", info.Counts)
	if slices.ContainsFunc(t.Rows, func(r Row) bool { return r.Lower <= r.Upper }) {
		add(info.Bayesian, "In brackets: %s credible interval from %d posterior draws.",
			words.Percent(info.Level), info.Draws)
		add(!info.Bayesian, "In brackets: %s confidence interval%s.", words.Percent(info.Level), t.intervalName())
		hasCurve := slices.ContainsFunc(t.Rows, func(r Row) bool { return r.Quantity == "roc" })
		add(info.Band != "" && hasCurve, "The curve has the simultaneous %s band.", strings.ToUpper(string(info.Band)))
	}
	return strings.Join(parts, " ")
}

// String returns the heading, warnings, sections and notes as plain text, or the error.
func (t Table) String() string {
	if t.err != nil {
		return ErrorText(t.err)
	}
	return words.Join("\n\n", t.Text(), t.Notes.Remarks().lines())
}

// Text is String without the notes under the numbers. Warnings stand above them.
func (t Table) Text() string {
	heading := strings.TrimSpace(safetext.Terminal(t.Heading()) + "\n" + wrap(t.Caption(), ""))
	return words.Join("\n\n", append([]string{heading, t.Warnings().lines()}, lists.Map(t.Sections(), Section.String)...)...)
}

func (n Notes) lines() string {
	return strings.Join(lists.Map(n, func(note Note) string { return wrap(note.String(), "  ") }), "\n")
}

// wrap breaks text into lines for a terminal, and indents all but the first.
func wrap(text, indent string) string {
	const width = 100
	var b strings.Builder
	used := 0
	for i, word := range strings.Fields(safetext.Terminal(text)) {
		n := utf8.RuneCountInString(word)
		switch {
		case i == 0:
		case used+1+n > width:
			b.WriteString("\n" + indent)
			used = len(indent)
		default:
			b.WriteByte(' ')
			used++
		}
		b.WriteString(word)
		used += n
	}
	return b.String()
}

// ErrorText is how a failed value prints.
func ErrorText(err error) string {
	lines := strings.Split("error: "+err.Error(), "\n")
	for i, line := range lines {
		lines[i] = safetext.Terminal(line)
	}
	return strings.Join(lines, "\n")
}

// Unfitted is how an analysis prints before its fit: its error, or else what it is and some methods to add.
func Unfitted(err error, what, methods string) string {
	if err != nil {
		return ErrorText(err)
	}
	return what + " that has not been fitted: add a method, such as " + methods
}
