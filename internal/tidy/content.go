package tidy

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/words"
)

// Content is the part of a table that takes time to compute, and that a notebook keeps between cells.
type Content struct {
	Rows []Row
	Notes
	// Methods are the sentences that the questions add to the fit's own account.
	Methods []Sentence
	// Rhat and ESS are the worst over the table's areas, or 0 if those come from no Markov chain.
	Rhat, ESS float64
}

// Include appends the rows, notes and sentences of other.
func (c *Content) Include(other Content) {
	c.Rows = append(c.Rows, other.Rows...)
	c.Add(other.Notes...)
	c.Methods = slices.Concat(c.Methods, other.Methods)
	c.ObserveChain(other.Rhat, other.ESS)
}

// ObserveChain takes in the diagnostics of one more area, if it has any.
func (c *Content) ObserveChain(rhat, ess float64) {
	switch {
	case !(rhat > 0):
	case c.Rhat == 0:
		c.Rhat, c.ESS = rhat, ess
	default:
		c.Rhat, c.ESS = max(c.Rhat, rhat), min(c.ESS, ess)
	}
}

// NoteWhere adds a note if any of the rows meets a condition. The format's %s becomes the place, as in " at age = 40".
func (c *Content) NoteWhere(rows []Row, meets func(Row) bool, format string) {
	first := slices.IndexFunc(rows, meets)
	if first < 0 {
		return
	}
	place := ""
	if at := rows[first].At; len(at) > 0 {
		met := slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return !meets(r) })
		place = " at " + Describe(at) + words.AndOthers(len(met)-1)
	}
	c.Notef(format, place)
}

// CheckDefined refuses an estimate that is NaN. Only McClish's index may be, and says so.
func (c *Content) CheckDefined() error {
	for _, row := range c.Rows {
		if math.IsNaN(row.Estimate) && (row.Key.Range == nil || row.Key.Range.Scale != McClish) {
			return fmt.Errorf("the fit gives no value for %s: the model breaks down there",
				JoinLabel(row.Quantity, Describe(row.At), ""))
		}
	}
	return nil
}
