package study

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
)

// maxSpeltOut is the most cells of a frame in which each counted subject gets a row.
const maxSpeltOut = 20_000_000

// maxSubjects keeps sums of counts exact, and within an int.
const maxSubjects float64 = min(1e15, math.MaxInt)

// WithCounts names a column that says how many subjects each row stands for.
func (a Spec) WithCounts(column string) Spec {
	if a.Counts != "" {
		return a.Fail(fault.Usagef("{Counts|--counts} is given twice"))
	}
	name := a.Column("counts", column)
	if a.Err() != nil {
		return a
	}
	a.Counts = name
	col, total := a.Data.Col(name), 0.0
	for i := range col.Len() {
		n := col.Float(i)
		if col.Kind() != frame.Numeric || !(n >= 0) || n != math.Trunc(n) {
			return a.Fail(fault.Errorf("count %q is %q in row %d: counts must be whole numbers, and not negative",
				name, col.Text(i), a.Row(i)))
		}
		total += n
	}
	if total == 0 || total > maxSubjects {
		return a.Fail(fmt.Errorf("the counts in %q sum to %g, and must sum to between 1 and %g",
			name, total, maxSubjects))
	}
	a.Tallied = total*float64(len(a.Data.Names())) > maxSpeltOut && total > 2*float64(col.Len())
	for i := range col.Len() {
		copies := col.Float(i)
		if a.Tallied {
			copies = min(copies, 1)
		}
		for range int(copies) {
			a.origin = append(a.origin, i)
		}
	}
	a.Data = a.Data.Take(a.origin)
	return a
}

// Take returns the analysis of some rows.
func (a Spec) Take(rows []int) Spec {
	a.Data, a.origin = a.Data.Take(rows), lists.Map(rows, func(i int) int { return int(a.Row(i)) - 1 })
	return a
}

// Row returns the number by which the user knows a row of Data, for an error.
func (a Spec) Row(i int) fault.Row {
	if a.origin != nil {
		i = a.origin[i]
	}
	return fault.Row(i + 1)
}

// SubjectsIn returns the number of subjects that a row stands for.
func (a Spec) SubjectsIn(row int) int {
	if a.Tallied {
		return int(a.Data.Col(a.Counts).Float(row))
	}
	return 1
}

// SubjectsAt returns the number of subjects that some rows stand for.
func (a Spec) SubjectsAt(rows []int) (n int) {
	for _, row := range rows {
		n += a.SubjectsIn(row)
	}
	return n
}

// CountsAt returns the numbers of subjects that some rows stand for, or nil if each is one subject.
func (a Spec) CountsAt(rows []int) []float64 {
	if !a.Tallied {
		return nil
	}
	return lists.Map(rows, a.Data.Col(a.Counts).Float)
}

// Tallies returns the [Spec.CountsAt] of a group's rows.
func (s *Study) Tallies(group int) []float64 {
	if !s.Tallied {
		return nil
	}
	return s.CountsAt(s.Rows(group))
}

// AllTallies returns the [Spec.CountsAt] of the rows in use, in the order of a marker's Values.
func (s *Study) AllTallies() []float64 { return slices.Concat(s.Tallies(0), s.Tallies(1)) }

// TooMany is the error of something that needs a row for each subject, if the analysis is tallied; else nil.
func (a Spec) TooMany(subject string) error {
	if !a.Tallied {
		return nil
	}
	return fmt.Errorf("%s needs a row for each subject, and the counts in %q are too large for that", subject, a.Counts)
}
