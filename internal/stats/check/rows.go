package check

import (
	"math"
	"regexp"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

var (
	countName = regexp.MustCompile(`(?i)^(n|(n|nr|no|num|number)[ ._]*(of[ ._]?)?(obs|patients|subjects)|` +
		`counts?|freq|frequency|number|total)$`)
	// A subjectName is that of an identifier of people, and not of sites, samples or readers.
	subjectName = regexp.MustCompile(`(?i)^(id|eid|mrn|seqn|u?subjid|(record|case)[ ._-]?id|` +
		`(p|pt|pat|patient|subj|subject|participant|person|child|animal|donor)[ ._-]?(id|no|nr|num|number|code|#)|` +
		`patient|subj|subject|participant|person)$`)
)

// MostCountRows is the length of the longest table that is suspected of holding counts.
const MostCountRows = 2000

// Filled is the least share of its possible cells that a table of counts lists.
const Filled = 0.7

// CountColumn returns the one of the columns that seems to say how many subjects each row stands for, or "".
// rows holds the controls' and the cases' positions in the columns, and y their results.
//
// A table of counts lists nearly every result once for each status, which subjects seldom do.
// One that is split further lists them equally often, and is known by the column's name too.
func CountColumn(columns []frame.Column, rows [2][]int, y [2][]float64) string {
	n := len(y[0]) + len(y[1])
	if n < 4 || n > MostCountRows {
		return ""
	}
	repeats := 0.0
	for _, results := range y {
		s := curve.NewSample(results)
		for k := range s.Values {
			repeats = max(repeats, s.Below[k+1]-s.Below[k])
		}
	}
	cells := 2 * repeats * float64(len(curve.NewSample(slices.Concat(y[0], y[1])).Values))
	if float64(n) < Filled*cells {
		return ""
	}
	found := ""
	for _, col := range columns {
		switch {
		case !HoldsCounts(col, rows):
		case NamesCounts(col.Name()):
			return col.Name()
		case repeats == 1 && found == "" && !subjectName.MatchString(col.Name()):
			found = col.Name()
		}
	}
	return found
}

// NamesCounts reports whether a column's name is one that tables of counts use.
func NamesCounts(name string) bool { return countName.MatchString(name) }

// HoldsCounts reports whether a column holds whole numbers from 0 up, some above 1, that do not just number the rows.
func HoldsCounts(col frame.Column, rows [2][]int) bool {
	if col.Kind() != frame.Numeric {
		return false
	}
	largest, numbering := 0.0, true
	for _, i := range slices.Concat(rows[0], rows[1]) {
		v := col.Float(i)
		if col.Missing(i) {
			continue
		}
		if v < 0 || v != math.Floor(v) {
			return false
		}
		largest, numbering = max(largest, v), numbering && v == col.Float(0)+float64(i)
	}
	return largest > 1 && !numbering
}

// NamesSubjects reports whether a column's name is that of a patient's identifier.
func NamesSubjects(name string) bool { return subjectName.MatchString(name) }

// Repeats returns the number of rows that have an identifier, and that of the subjects whom they name.
// The two are equal unless an identifier repeats within a status: the groups may each be numbered from 1.
func Repeats(identifier frame.Column, rows [2][]int) (named, subjects int) {
	if identifier.Kind() != frame.Numeric {
		identifier = identifier.AsFactor()
	} else if rising(identifier) {
		return len(rows[0]) + len(rows[1]), len(rows[0]) + len(rows[1])
	}
	var all []float64
	within := 0
	for _, positions := range rows {
		start := len(all)
		for _, i := range positions {
			switch {
			case identifier.Missing(i):
			case identifier.Kind() == frame.Numeric:
				all = append(all, identifier.Float(i))
			default:
				all = append(all, float64(identifier.Code(i)))
			}
		}
		within += len(curve.NewSample(all[start:]).Values)
	}
	if within == len(all) {
		return len(all), len(all)
	}
	return len(all), len(curve.NewSample(all).Values)
}

// rising reports whether each number is above the one before, as most identifiers are. It saves sorting them.
func rising(col frame.Column) bool {
	for i := 1; i < col.Len(); i++ {
		if !(col.Float(i) > col.Float(i-1)) {
			return false
		}
	}
	return true
}
