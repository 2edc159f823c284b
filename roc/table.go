package roc

import (
	"io"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Table is the answer to a question, as tidy rows with the notes that a reader needs.
// It is immutable. A failed table has no rows, and prints as its error.
type Table sealed.Box[tidy.Table]

// Err returns the reason why the question has no answer, or nil.
func (t Table) Err() error { return t.open().Err() }

// Title returns the table's heading.
func (t Table) Title() string { return t.open().Heading() }

// Info says what was fitted.
func (t Table) Info() Info { return infoOf(t.open().Info) }

// Data returns the rows behind the table, as [Result.Data] does; an empty frame if it does not come from one fit.
func (t Table) Data() frame.Frame { return t.open().Subjects() }

// Notes returns what a reader should know: rows dropped, extrapolation, chains that have not converged.
func (t Table) Notes() []string { return t.open().Texts() }

// Warnings returns the reasons not to trust some of the table's numbers. Their texts are among the notes too.
func (t Table) Warnings() (warnings []Warning) {
	for _, w := range t.open().Warnings() {
		warnings = append(warnings, Warning{string(w.Code), w.Text})
	}
	return warnings
}

// Len returns the number of rows.
func (t Table) Len() int { return len(t.open().Rows) }

// Rows returns a copy of the rows.
func (t Table) Rows() []Row {
	if t.Len() == 0 {
		return nil
	}
	return lists.Map(t.open().Rows, rowOf)
}

// First returns the first row, as in fit.AUC().First().Estimate. Its numbers are NaN if there is none.
func (t Table) First() Row { return rowOf(t.open().First()) }

// One returns the table if it has exactly one row, and fails otherwise. So fit.AUC().One().First() is never
// the first of several areas by mistake.
func (t Table) One() Table { return tableOf(t.open().One()) }

// Select returns the rows of the named quantities. A name that rocbook does not know is an error, which offers
// the nearest. One that it knows but the table lacks gives an empty table, which prints the quantities that were there.
func (t Table) Select(quantities ...string) Table { return tableOf(t.open().Select(quantities...)) }

// Where returns the rows that match every key: a quantity, a group, a term, or a coordinate written as
// in "age=40" or "gender=Women". It fails if there is none, so fit.Tidy().Where("coef", "cases", "age").First()
// is never another row by mistake.
func (t Table) Where(keys ...string) Table { return tableOf(t.open().Where(keys...)) }

// Filter returns the rows for which keep is true.
func (t Table) Filter(keep func(Row) bool) Table {
	return tableOf(t.open().Filter(func(r tidy.Row) bool { return keep(rowOf(r)) }))
}

// With returns the table followed by the rows and notes of others, or the first error among them all.
// Rows of different fits are numbered in print, and each fit keeps its own caption.
// Its rhat and ess rows, if it has them, become the worst over all the areas.
// A cut-off that the joined table also reports as a threshold takes the intervals of [Result.ThresholdAccuracy].
func (t Table) With(others ...Table) Table {
	return tableOf(t.open().With(lists.Map(others, Table.open)...))
}

// Caption says in a sentence or two what the table's numbers rest on: data, groups, direction and intervals.
func (t Table) Caption() string { return t.open().Caption() }

// String returns the title, caption, warnings, sections and notes as plain text, or the error.
func (t Table) String() string { return t.open().String() }

// WriteJSON writes {"method": ..., "warnings": [...], "notes": [...], "rows": [...]} with a row on each line,
// and "data" if the frame has a label.
// Numbers have full precision, and an infinite one is the string "Inf" or "-Inf".
func (t Table) WriteJSON(w io.Writer) error { return t.open().WriteJSON(w) }

// MarshalJSON returns what [Table.WriteJSON] writes.
func (t Table) MarshalJSON() ([]byte, error) { return t.open().MarshalJSON() }

// WriteCSV writes the rows under the header quantity, group, term, at.NAME for each coordinate, estimate,
// lower, upper, se, detail. Numbers have full precision, and what does not apply is empty.
func (t Table) WriteCSV(w io.Writer) error { return t.open().WriteCSV(w) }

// Frame returns the rows as a frame with the columns of [Table.WriteCSV], for further work.
func (t Table) Frame() frame.Frame { return t.open().Frame() }

// A Section is part of a table laid out for reading, with numbers rounded and intervals in brackets.
type Section struct {
	Header []string
	// Cells has a line for each entry, as long as Header.
	Cells [][]string
	// Labels is the number of leading columns that name the entry; the rest hold numbers.
	Labels int
}

// Sections lays the rows out as a journal would: quantities of the two groups side by side,
// and quantities at covariate values with a line for each value.
func (t Table) Sections() []Section {
	return lists.Map(t.open().Sections(), func(s tidy.Section) Section { return Section(s) })
}

// String lays the section out in aligned columns.
func (s Section) String() string { return tidy.Section(s).String() }
