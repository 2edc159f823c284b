package study

import (
	"math"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A span is the range of some numbers. It is empty if low > high.
type span struct{ low, high float64 }

var emptySpan = span{math.Inf(1), math.Inf(-1)}

func (s span) holds(v float64) bool { return v >= s.low && v <= s.high }

// spans returns the range of a numeric covariate in a group: under "" over all its rows,
// and under the RowKey of the factors in each combination of their levels.
func (s *Study) spans(group int, name string, factors []string) map[string]span {
	strata := s.strata(factors)
	// The rows of other groups go to a spare half, since a test of the group cannot be predicted.
	count := len(strata.example)
	within := slices.Repeat([]span{emptySpan}, 2*count)
	for i, v := range s.Data.Col(name).FloatsSeq() {
		w := &within[int(strata.of[i])+count*num.Indicator(int(s.Membership[i]) != group)]
		if !w.holds(v) {
			*w = span{min(w.low, v), max(w.high, v)}
		}
	}
	key, spans, all := RowKey(s.Data, factors), map[string]span{}, emptySpan
	for k, w := range within[:count] {
		if w != emptySpan {
			spans[key(strata.example[k])], all = w, span{min(all.low, w.low), max(all.high, w.high)}
		}
	}
	spans[""] = all
	return spans
}

// strata numbers the combinations of some factors' levels among the rows in use.
type strata struct {
	of      []int32 // each row's combination
	example []int   // each combination's first row
}

func (s *Study) strata(factors []string) strata {
	name := strings.Join(factors, "\x00")
	if known, ok := s.knownStrata.Load(name); ok {
		return known.(strata)
	}
	st := strata{of: make([]int32, len(s.Membership)), example: []int{0}}
	for _, factor := range factors {
		col, numbers := s.Data.Col(factor).AsFactor(), map[uint64]int32{}
		st.example = st.example[:0]
		for i, group := range s.Membership {
			if group == Dropped {
				continue
			}
			pair := uint64(st.of[i])<<32 | uint64(col.Code(i)+1)
			k, ok := numbers[pair]
			if !ok {
				k = int32(len(st.example))
				numbers[pair], st.example = k, append(st.example, i)
			}
			st.of[i] = k
		}
	}
	s.knownStrata.Store(name, st)
	return st
}

// outside counts the rows of at whose value of a numeric covariate lies beyond those of a group's rows
// with the same levels, and returns the first. Each row counts as one, unless there are counts.
func (s *Study) outside(at frame.Frame, counts []float64, group int, name string) (count, first int, known span) {
	factors := slices.DeleteFunc(s.CovariatesOf(group), func(name string) bool { return !s.IsFactor(name) })
	spans, key, col := s.spans(group, name, factors), RowKey(at, factors), at.Col(name)
	for i := at.Len() - 1; i >= 0; i-- {
		within, ok := spans[key(i)]
		if !ok {
			within = spans[""]
		}
		if !within.holds(col.Float(i)) {
			count, first, known = count+int(curve.CountAt(counts, i)), i, within
		}
	}
	return count, first, known
}

// ExtrapolationNotes tells where a grid lies beyond the data of a modelled group, or in a gap among them.
func (s *Study) ExtrapolationNotes(grid frame.Frame) (notes tidy.Notes) {
	for _, group := range s.Modelled() {
		for _, name := range slices.DeleteFunc(s.CovariatesOf(group), s.IsFactor) {
			if count, first, known := s.outside(grid, nil, group, name); count > 0 {
				notes.Notef("Extrapolation: at %s%s, %s lies outside the range of the %s' data (%s to %s).",
					tidy.Describe(tidy.Coordinates(grid, first)), words.AndOthers(count-1), name, tidy.GroupNames[group],
					words.Significant(known.low, 4, false), words.Significant(known.high, 4, false))
			}
		}
		notes.Add(s.gapNotes(grid, group)...)
	}
	return notes
}

// CasesOutsideControls tells where the adjusted curve extrapolates the controls' model.
func (s *Study) CasesOutsideControls() (notes tidy.Notes) {
	for _, name := range slices.DeleteFunc(s.CovariatesOf(0), s.IsFactor) {
		if count, _, _ := s.outside(s.Covariates[1], s.Tallies(1), 0, name); count > 0 {
			notes.Notef("Extrapolation: for %d of the %d cases, %s lies outside the range of like controls.",
				count, s.Subjects()[1], name)
		}
	}
	return notes
}
