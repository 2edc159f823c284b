package tidy

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
)

// Beside returns the table as it reads beside others. A cut-off that is given in it, and that one of the others
// reports as a threshold of the same fit, takes the intervals of that threshold: one rule has one set of them.
func (t Table) Beside(others ...Table) Table {
	if !slices.ContainsFunc(t.Rows, Row.ofGivenRule) {
		return t
	}
	t.Rows = slices.Clone(t.Rows)
	for _, other := range others {
		sources := other.sources()
		for _, row := range other.Rows {
			isRate := slices.Contains([]string{"tpf", "fpf", "sensitivity", "specificity"}, row.Quantity)
			if isRate && row.Key.Criterion != nil && sources[row.Source].Chosen != nil {
				t.restate(sources[row.Source], row)
			}
		}
	}
	return t
}

// ofGivenRule reports whether a row is a measure of a cut-off that no criterion picked.
func (r Row) ofGivenRule() bool { return r.Key.Rule != nil && r.Key.Criterion == nil && len(r.At) > 0 }

// restate gives the intervals of a threshold, of which rate is a row, to the given cut-offs that are the same rule.
func (t *Table) restate(source Source, rate Row) {
	number, known := slices.IndexFunc(t.sources(), source.same), measuresOf(rate)
	given := func(r Row) bool { return r.Source == number && r.ofGivenRule() }
	if !slices.ContainsFunc(t.Rows, func(r Row) bool { return given(r) && known.agree(r) }) {
		return
	}
	for _, prevalence := range t.prevalences() {
		chosen := measuresOf(source.Chosen(*rate.Key.Criterion, prevalence).Rows...)
		for rest := t.Rows; len(rest) > 0; {
			rule := rest[:ruleLength(rest)]
			rest = rest[len(rule):]
			if given(rule[0]) && chosen.describe(rule) {
				chosen.lend(rule)
				t.Notef("A rule that a criterion picked from these data has intervals that allow for that choice.")
			}
		}
	}
}

// ruleLength counts the leading rows that belong to one given cut-off; 1 if the first belongs to none.
func ruleLength(rows []Row) int {
	first := rows[0]
	for n, row := range rows {
		if !row.ofGivenRule() || row.Source != first.Source || !slices.Equal(row.At, first.At) {
			return max(n, 1)
		}
	}
	return len(rows)
}

// prevalences lists those that the table states, after 0 for none.
func (t Table) prevalences() []float64 {
	all := []float64{0}
	for _, row := range t.Rows {
		if row.Quantity == "prevalence" {
			all = lists.AddNew(all, row.Estimate)
		}
	}
	return all
}

// measures holds the rows of one rule by quantity, and each rate under both of its names.
type measures map[string]Row

func measuresOf(rows ...Row) measures {
	m := measures{}
	put := func(quantity string, row Row) {
		row.Quantity = quantity
		m[quantity] = row
	}
	for _, row := range rows {
		put(row.Quantity, row)
		switch row.Quantity {
		case "tpf":
			put("sensitivity", row)
		case "sensitivity":
			put("tpf", row)
		case "fpf":
			put("specificity", row.Mapped(1, -1))
		case "specificity":
			put("fpf", row.Mapped(1, -1))
		}
	}
	return m
}

// agree reports whether a row has the estimate of its measure.
func (m measures) agree(row Row) bool {
	own, ok := m[row.Quantity]
	return ok && alike(row.Estimate, own.Estimate)
}

// describe reports whether the rows of a cut-off are of the same rule: they have both its rates, or its very cut-off.
func (m measures) describe(rule []Row) bool {
	other := measuresOf(rule...)
	return m.agree(other["tpf"]) && m.agree(other["fpf"]) ||
		slices.EqualFunc(rule[0].At, m["tpf"].At, func(a, b Coordinate) bool { return alike(a.Value, b.Value) })
}

// lend gives its intervals to the rows that agree. A predictive value at another prevalence does not.
func (m measures) lend(rows []Row) {
	for i, row := range rows {
		if m.agree(row) {
			rows[i].Lower, rows[i].Upper = m[row.Quantity].Lower, m[row.Quantity].Upper
		}
	}
}

// alike reports whether two numbers differ by rounding alone.
func alike(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-12*min(math.Abs(a), math.Abs(b))+1e-15
}
