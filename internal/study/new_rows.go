package study

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/tidy"
)

// ReadTerms is [Read] for an analysis that has a status and a formula, but no marker.
func ReadTerms(a Spec, m Needs) (*Study, error) {
	s := Begin(a, m)
	if err := s.readSubjects(); err != nil {
		return nil, err
	}
	s.DoubtRows()
	s.Key = s.ContentKey()
	return s, nil
}

// NewRows are patients whom a fit has not seen, with what stands in the way of each.
type NewRows struct {
	// Data are the rows as given, with their status if a condition defines it.
	Data frame.Frame
	// Remarks has a text for each row, which is empty if all is well.
	Remarks []string
	// Unusable marks the rows that lack a covariate or have an unseen level, and Outside those
	// with a number beyond the study's range.
	Unusable, Outside []bool

	given frame.Frame
	study *Study
}

// ReadNew checks the covariates of new patients against those of the study.
func (s *Study) ReadNew(data frame.Frame) (*NewRows, error) {
	given := data
	if s.Condition && !data.Has(s.Status) && data.Eval(s.Status).Err() == nil {
		data = data.Compute(s.Status, s.Status)
	}
	if err := data.Err(); err != nil {
		return nil, fmt.Errorf("the new patients: %w", err)
	}
	n := data.Len()
	switch {
	case len(data.Names()) == 0:
		return nil, fault.Usagef("no table of new patients was given")
	case n == 0:
		return nil, fault.Errorf("the table of new patients has no rows")
	}
	rows := &NewRows{Data: data, given: given, study: s}
	rows.Remarks, rows.Unusable, rows.Outside = make([]string, n), make([]bool, n), make([]bool, n)
	for _, name := range s.CovariatesOf(0, 1) {
		col, err := rows.Column(name)
		switch {
		case err != nil:
			return nil, err
		case s.IsFactor(name):
			rows.checkLevels(name, col)
		default:
			rows.checkNumbers(name, col)
		}
	}
	return rows, nil
}

// Column returns a column that the fit needs.
func (r *NewRows) Column(name string) (frame.Column, error) {
	col := r.Data.Col(name)
	if err := col.Err(); err != nil {
		return col, fmt.Errorf("the new patients: %w", err)
	}
	return col, nil
}

// Remark adds to what is said of a row.
func (r *NewRows) Remark(row int, format string, args ...any) {
	r.Remarks[row] = words.Join("; ", r.Remarks[row], fmt.Sprintf(format, args...))
}

// Refuse marks a row as one that gets no result.
func (r *NewRows) Refuse(row int, format string, args ...any) {
	r.Remark(row, format, args...)
	r.Unusable[row] = true
}

// Number returns a cell as a number, or refuses its row and returns NaN.
func (r *NewRows) Number(col frame.Column, row int) float64 {
	v := col.Float(row)
	if col.Kind() != frame.Numeric && col.Kind() != frame.Boolean && !col.Labelled() {
		parsed, err := strconv.ParseFloat(col.Text(row), 64)
		v = parsed
		if err != nil {
			v = math.NaN()
		}
	}
	switch {
	case col.Missing(row):
		r.Refuse(row, "%s is missing", col.Name())
	case math.IsNaN(v):
		r.Refuse(row, "%s is not a number", col.Name())
	}
	return v
}

func (r *NewRows) checkNumbers(name string, col frame.Column) {
	s, known := r.study, emptySpan
	fitted := s.Data.Col(name)
	for _, group := range s.users(name) {
		for _, i := range s.Rows(group) {
			known = span{min(known.low, fitted.Float(i)), max(known.high, fitted.Float(i))}
		}
	}
	for i := range col.Len() {
		switch v := r.Number(col, i); {
		case math.IsInf(v, 0):
			r.Refuse(i, "%s is infinite", name)
		case v < known.low || v > known.high:
			r.Outside[i] = true
			r.Remark(i, "%s is out of the range fitted (%s to %s)", name,
				words.Significant(known.low, 5, false), words.Significant(known.high, 5, false))
		}
	}
}

// checkLevels refuses a level unless every model that uses the factor has seen it.
func (r *NewRows) checkLevels(name string, col frame.Column) {
	s := r.study
	factor, groups := s.Data.Col(name).AsFactor(), s.users(name)
	seenBy := make([]int, len(factor.Levels()))
	for k, group := range groups {
		for _, i := range s.Rows(group) {
			if seenBy[factor.Code(i)] == k {
				seenBy[factor.Code(i)]++
			}
		}
	}
	for i := range col.Len() {
		switch code := factor.CodeOf(col.Text(i)); {
		case col.Missing(i):
			r.Refuse(i, "%s is missing", name)
		case code < 0 || seenBy[code] < len(groups):
			r.Refuse(i, "level %s of %s was not seen in the fit", col.Text(i), name)
		}
	}
}

// Usable lists the rows that have not been refused.
func (r *NewRows) Usable() (rows []int) {
	for i, refused := range r.Unusable {
		if !refused {
			rows = append(rows, i)
		}
	}
	return rows
}

// Covariates returns those of some usable rows, with the study's own kinds and levels.
func (r *NewRows) Covariates(rows []int) (frame.Frame, error) {
	var columns []frame.Column
	for _, name := range r.study.CovariatesOf(0, 1) {
		given := r.Data.Select(name).Take(rows).Col(name)
		if given.Labelled() && !r.study.IsFactor(name) {
			given = frame.Numbers(name, given.Floats())
		}
		col, err := r.study.conform(given, r.study.Data.Col(name))
		if err != nil {
			return frame.Frame{}, err
		}
		columns = append(columns, col)
	}
	return frame.New(columns...), nil
}

// With returns the rows with more columns, then their remarks. A column whose name is taken gains a prefix.
func (r *NewRows) With(columns ...frame.Column) frame.Frame {
	data := r.given
	for _, col := range append(columns, frame.Factor("remark", r.Remarks)) {
		name := col.Name()
		for data.Has(name) {
			name = "rocbook_" + name
		}
		data = data.With(frame.New(col).Rename(col.Name(), name).Col(name))
	}
	return data
}

// Judged returns the analysis of a score, which is NaN where a row has none, against the new patients' status.
// It has the study's weights, clusters and counts, where the new rows have their columns.
func (r *NewRows) Judged(score frame.Column) (Spec, tidy.Notes) {
	s := r.study
	a := NewSpec(r.Data.With(score)).WithMarkers(score.Name()).WithStatus(s.Status, s.CaseValue)
	a.Level, a.Seed, a.Run, a.Condition = s.Level, s.Seed, s.Run, s.Condition
	var notes tidy.Notes
	if s.Condition && !r.Data.Has(s.Status) {
		a = NewSpec(r.Data).WithCaseIf(s.Status) // Its error says why the condition fails.
	}
	for _, role := range []struct {
		column string
		with   func(Spec, string) Spec
	}{{s.Weights, Spec.WithWeights}, {s.Cluster, Spec.WithCluster}, {s.Counts, Spec.WithCounts}} {
		switch {
		case role.column == "":
		case r.Data.Has(role.column):
			a = role.with(a, role.column)
		default:
			notes.Notef("The new rows lack %s, so each counts as one independent patient.", role.column)
		}
	}
	return a, notes
}

// Known returns, for each row, the study's row in use that it repeats, or −1; and how many do. Rows are
// compared in all the columns that they share. Coarse rows match by chance, so matches count only
// if they are more than chance explains, or if the rows are the study's own in its order.
func (r *NewRows) Known() (same []int, count int) {
	s := r.study
	shared := slices.DeleteFunc(s.Data.Names(), func(name string) bool {
		return s.Data.Col(name).Err() != nil || r.Data.Col(name).Err() != nil
	})
	oldKey, newKey := RowKey(s.Data, shared), RowKey(r.Data, shared)
	inOrder, index, repeats := s.Data.Len() == r.Data.Len(), map[string]int{}, 0.0
	for i, group := range s.Membership {
		key := oldKey(i)
		inOrder = inOrder && key == newKey(i)
		if _, seen := index[key]; seen && group != Dropped {
			repeats += float64(num.Indicator(s.Row(i) != s.Row(i-1))) // The subjects of one count are no coincidence.
		} else if group != Dropped {
			index[key] = i
		}
	}
	same = slices.Repeat([]int{-1}, r.Data.Len())
	for i := range same {
		row, seen := index[newKey(i)]
		if inOrder {
			row, seen = i, s.Membership[i] != Dropped
		}
		if seen {
			same[i] = row
			count++
		}
	}
	chance := 4 * (repeats + 2) / (repeats + float64(len(index)))
	if !inOrder && float64(count) < 3+chance*float64(len(same)) {
		return slices.Repeat([]int{-1}, len(same)), 0
	}
	return same, count
}
