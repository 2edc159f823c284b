package study

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/formula"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Spec says what to analyse. Each step returns a changed copy, and the first error travels down the chain.
type Spec struct {
	Data              frame.Frame
	Markers           []string
	Status, CaseValue string
	// Condition is set if Status is a condition, and names the column of its values.
	Condition bool
	// Direction is that of all markers, unless they have [Spec.MixedDirections].
	Direction        tidy.Direction
	Target           tidy.Target
	Formula          formula.Formula
	CasesFormula     *formula.Formula
	Weights, Cluster string
	// Counts is the column that says how many subjects each row stood for. Data has a row for each
	// subject, unless they are too many: then Tallied is set.
	Counts     string
	Tallied    bool
	By         string
	Ordinal    bool
	Categories []string
	// ScaleChosen says that MarkerScale was chosen from the data.
	MarkerScale MarkerScale
	ScaleChosen bool
	Level       float64
	Seed        uint64
	Run         work.Run

	// Cautions are notes and warnings on the marker, which every answer carries.
	Cautions tidy.Notes

	directions directions
	origin     []int // each row's position before counts were spelt out
	err        error
}

// NewSpec starts an analysis of a frame.
func NewSpec(data frame.Frame) Spec {
	return Spec{Data: data, Target: tidy.Pooled, Level: 0.95, Seed: 1}.WithDirection(tidy.Higher).Fail(data.Err())
}

// Err returns the first error in the chain so far, or nil.
func (a Spec) Err() error {
	if a.err == nil && a.Target == "" {
		return tidy.ErrNotMade
	}
	return a.err
}

// Fail records err, unless it is nil or an earlier step has failed.
func (a Spec) Fail(err error) Spec {
	if a.err == nil {
		a.err = fault.Classify(err)
	}
	return a
}

// Column checks that the data have the named column, and returns its name as they spell it.
func (a *Spec) Column(role, name string) string {
	col := a.Data.Col(name)
	if err := col.Err(); err != nil {
		*a = a.Fail(fmt.Errorf("%s: %w", role, err))
	}
	return col.Name()
}

// WithMarkers names the columns of test results.
func (a Spec) WithMarkers(columns ...string) Spec {
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = a.Column("marker", column)
		if slices.Contains(names[:i], names[i]) {
			a = a.Fail(fault.Usagef("marker %q is named twice", names[i]))
		}
	}
	a.Markers = names
	return a.settleDirection()
}

// WithStatus names the disease column and, if one is given, the value that marks a case.
func (a Spec) WithStatus(column string, caseValue ...any) Spec {
	name := a.Column("status", column)
	a.Status, a.CaseValue, a.Condition = name, "", false
	switch {
	case len(caseValue) > 1:
		return a.Fail(fault.Usagef("Status takes one value that marks a case, not %d: "+
			"join them in a condition, with CaseIf", len(caseValue)))
	case len(caseValue) == 1:
		a.CaseValue = fmt.Sprint(caseValue[0])
		if a.CaseValue == "" {
			return a.Fail(fault.Usagef("the value that marks a case is empty"))
		}
	}
	return a
}

// WithLevel sets the probability of every interval.
func (a Spec) WithLevel(level float64) Spec {
	a.Level = level
	if !(level > 0 && level < 1) {
		return a.Fail(fault.Usagef("the level must lie between 0 and 1, such as 0.95, not %v", level))
	}
	return a
}

// WithThreads limits the processors used.
func (a Spec) WithThreads(n int) Spec {
	a.Run.Threads = n
	if n < 0 {
		return a.Fail(fault.Usagef("the number of threads cannot be %d", n))
	}
	return a
}

// WithWeights names a column of sampling weights.
func (a Spec) WithWeights(column string) Spec {
	name := a.Column("weights", column)
	a.Weights = name
	return a
}

// WithCluster names a column whose equal values mark the rows of one subject.
func (a Spec) WithCluster(column string) Spec {
	name := a.Column("cluster", column)
	a.Cluster = name
	return a
}

// WithBy names a column of independent subgroups.
func (a Spec) WithBy(column string) Spec {
	name := a.Column("subgroups", column)
	a.By = name
	return a
}

// WithOrdinal declares the marker ordinal, with its categories lowest first.
func (a Spec) WithOrdinal(categories ...string) Spec {
	a.Ordinal, a.Categories = true, slices.Clone(categories)
	return a
}

// WithCondCases gives the cases a formula of their own.
func (a Spec) WithCondCases(formula string) Spec {
	f := a.parse(formula)
	a.CasesFormula = &f
	return a
}

// WithFormula asks for a curve with covariates.
func (a Spec) WithFormula(target tidy.Target, text string) Spec {
	if a.Target != tidy.Pooled && a.Target != target {
		return a.Fail(fault.Usagef("{Cond|--cond} and {Adjust|--adjust} ask for different curves: give one of them"))
	}
	f := a.parse(text)
	a.Target, a.Formula = target, f
	return a
}

// parse reads a formula, and checks that the data have its columns.
func (a *Spec) parse(text string) formula.Formula {
	f, err := formula.Parse(text)
	if err != nil {
		*a = a.Fail(fault.Usagef("%w", err))
		return f
	}
	for _, name := range f.Columns() {
		if !a.Data.Has(name) {
			// The design's error points at the name. It may find another fault first.
			if _, err := f.Design(a.Data, false); errors.Is(err, frame.ErrNoColumn) {
				*a = a.Fail(err)
			}
		}
		a.Column("formula", name)
	}
	return f
}

// FormulaOf returns the formula of the controls (0) or the cases (1).
func (a Spec) FormulaOf(group int) formula.Formula {
	if group == 1 && a.CasesFormula != nil {
		return *a.CasesFormula
	}
	return a.Formula
}

// CovariatesOf lists the columns in the formulas of the given groups, as the data spell them.
func (a Spec) CovariatesOf(groups ...int) []string {
	var names []string
	for _, group := range groups {
		for _, written := range a.FormulaOf(group).Columns() {
			names = lists.AddNew(names, a.Data.Col(written).Name())
		}
	}
	return names
}
