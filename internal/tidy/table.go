// Package tidy holds what an analysis says: rows with typed keys, notes and warnings, and its account of itself.
// It writes them as text, JSON and CSV.
package tidy

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/engine"
)

// A Table is the answer to a question: tidy rows, with the notes and the account that a reader needs.
// Its methods return changed copies. A failed table has no rows, and prints as its error.
type Table struct {
	Content
	Source
	// Data returns the subjects behind the table, if it comes from one fit.
	Data func() frame.Frame
	// Corners, if set, returns the exact outline of the first fit's curve, or nil if it is smooth.
	Corners func() (fpf, tpf []float64)

	// others are the further fits behind a joined table.
	others []Source
	// had lists the quantities of a table before a selection left none of its rows.
	had []string
	err error
}

// A Source is a fit that has rows in a table.
type Source struct {
	Title   string
	Info    Info
	Account Account
	// Chosen, if set, returns the measures of the rule that a criterion picks, with intervals that allow for that
	// choice. A prevalence of 0 leaves out the predictive values.
	Chosen func(criterion Criterion, prevalence float64) Table
}

func (s Source) same(other Source) bool {
	return s.Info == other.Info && s.Account.text() == other.Account.text()
}

// ErrNotMade is the error of a public type's zero value.
var ErrNotMade = fault.Usagef("this value was not made by package roc: start from roc.Fit")

// NewTable returns the table of one fit's rows.
func NewTable(source Source, body Content) Table {
	body.Rows = keptApart(body.Rows)
	return Table{Source: source, Content: body}
}

// FailedTable returns the table that stands for an error.
func FailedTable(err error) Table { return Table{err: fault.Classify(err)} }

// Err returns the reason why the question has no answer, or nil.
func (t Table) Err() error { return t.err }

// Made returns the table, or an error if it is that of a zero value.
func (t Table) Made() Table {
	if t.err == nil && t.Info.Method == "" {
		return FailedTable(ErrNotMade)
	}
	return t
}

// Subjects returns the rows of the data behind the table; an empty frame if it does not come from one fit.
func (t Table) Subjects() frame.Frame {
	if t.Data == nil {
		return frame.Frame{}
	}
	return t.Data()
}

// First returns the first row. Its numbers are NaN if there is none.
func (t Table) First() Row {
	if len(t.Rows) == 0 {
		return CellRow("", engine.Exact(math.NaN()))
	}
	return t.Rows[0]
}

// One returns the table if it has exactly one row, and fails otherwise.
func (t Table) One() Table {
	switch {
	case t.err != nil || len(t.Rows) == 1:
		return t
	case len(t.Rows) == 0:
		return FailedTable(fault.Usagef("one row is wanted, and %q has none", t.Title))
	}
	first, second := t.Rows[0].label(), t.Rows[1].label()
	return FailedTable(fault.Usagef("one row is wanted, and %q has %d, such as %s and %s: choose one with Where",
		t.Title, len(t.Rows), first, second))
}

// label names a row by its keys.
func (r Row) label() string {
	return "[" + words.Join(", ", r.Quantity, r.Group, r.Term, Describe(r.At), r.Detail) + "]"
}

// Select returns the rows of the named quantities. It fails on a name that rocbook does not know.
func (t Table) Select(names ...string) Table {
	for _, name := range names {
		if err := checkQuantity(name); err != nil && t.err == nil {
			return FailedTable(err)
		}
	}
	return t.Filter(func(r Row) bool { return slices.Contains(names, r.Quantity) })
}

// Without returns the rows of all but the named quantities.
func (t Table) Without(names ...string) Table {
	return t.Filter(func(r Row) bool { return !slices.Contains(names, r.Quantity) })
}

// Where returns the rows that match every key: a quantity, a group, a term, or a coordinate written as
// in "age=40". It fails if there is none.
func (t Table) Where(keys ...string) Table {
	found := t.Filter(func(r Row) bool {
		return !slices.ContainsFunc(keys, func(key string) bool { return !r.matches(key) })
	})
	if found.err == nil && len(found.Rows) == 0 {
		return FailedTable(fault.Usagef("no row of %q matches %s", t.Title, words.List(words.Quoted(keys), "and")))
	}
	return found
}

func (r Row) matches(key string) bool {
	if key == r.Quantity || key == r.Group || key == r.Term {
		return true
	}
	name, value, _ := strings.Cut(key, "=")
	number, err := strconv.ParseFloat(value, 64)
	return value != "" && r.Text(name) == value || err == nil && r.Float(name) == number
}

// Filter returns the rows for which keep is true.
func (t Table) Filter(keep func(Row) bool) Table {
	all := t.Rows
	t.Rows = slices.DeleteFunc(slices.Clone(all), func(r Row) bool { return !keep(r) })
	if len(t.Rows) == 0 {
		for _, r := range all {
			t.had = lists.AddNew(t.had, r.Quantity)
		}
	}
	return t
}

// With returns the table followed by the rows and notes of others, or the first error among them all.
// Its rhat and ess rows, if it has them, become the worst over all the areas. Each rule has one set of
// intervals, as [Table.Beside] says.
func (t Table) With(others ...Table) Table {
	if t.err != nil {
		return t
	}
	t.Rows = slices.Clone(t.Rows)
	for _, other := range others {
		if other.err != nil {
			return other
		}
		t.join(other)
	}
	for i, row := range t.Rows {
		switch {
		case t.Rhat == 0 || row.At != nil || row.Term != "" || row.Group != "":
		case row.Quantity == "rhat":
			t.Rows[i].Estimate = t.Rhat
		case row.Quantity == "ess":
			t.Rows[i].Estimate = t.ESS
		}
	}
	t.Rows = keptApart(t.Rows)
	return t.Beside(t)
}

// join appends another table, and remembers which fit each of its rows came from.
func (t *Table) join(other Table) {
	if t.Info == (Info{}) && len(t.Rows) == 0 {
		t.Source, t.Data, t.Corners = other.Source, other.Data, other.Corners
	}
	first, numbers := len(t.Rows), lists.Map(other.sources(), t.number)
	if numbers[0] > 0 {
		other.Notes = lists.Map(other.Notes, func(n Note) Note {
			if !slices.Contains(t.Notes, n) {
				n.Text = mark(numbers[0]) + " " + n.Text
			}
			return n
		})
	}
	t.Include(other.Content)
	for i := first; i < len(t.Rows); i++ {
		t.Rows[i].Source = numbers[t.Rows[i].Source]
	}
}

// number returns the place of a source among those of the table, to which it adds a new one.
func (t *Table) number(s Source) int {
	if s.Info == (Info{}) {
		return 0
	}
	k := slices.IndexFunc(t.sources(), s.same)
	if k >= 0 {
		return k
	}
	t.others = append(slices.Clip(t.others), s)
	return len(t.others)
}

func (t Table) sources() []Source { return append([]Source{t.Source}, t.others...) }

// mark is how a reader tells the fits of a joined table apart.
func mark(source int) string { return fmt.Sprintf("[%d]", source+1) }

// parts returns a table for each fit that has rows, in which those rows keep their Source.
func (t Table) parts() (parts []Table) {
	for k, source := range t.sources() {
		part := Table{Source: source, Content: t.Content}
		if len(t.others) > 0 {
			part = part.Filter(func(r Row) bool { return r.Source == k })
		}
		if len(part.Rows) > 0 {
			parts = append(parts, part)
		}
	}
	if parts == nil {
		return []Table{t}
	}
	return parts
}
