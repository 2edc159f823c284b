package roc

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rocbook/rocbook/frame"
)

// maxGridRows limits the covariate values that one result is asked at.
const maxGridRows = 100_000

// Grid returns every combination of covariate values written as "age=25,40,55" and "gender=Men,Women",
// for [Result.At]. [frame.Cross] does the same for columns made in code.
func Grid(values ...string) frame.Frame {
	columns, rows := make([]frame.Column, len(values)), 1
	for i, text := range values {
		name, list, _ := strings.Cut(text, "=")
		cells := collect(strings.Split(list, ","), strings.TrimSpace)
		if name = strings.TrimSpace(name); name == "" || slices.Contains(cells, "") {
			return frame.Failed(usagef("covariate values are written as in age=25,40,55, not %q", text))
		}
		if slices.ContainsFunc(columns[:i], func(c frame.Column) bool { return c.Name() == name }) {
			return frame.Failed(usagef("%s is given twice: list its values together, as in age=25,40,55", name))
		}
		if rows *= len(cells); rows > maxGridRows {
			return frame.Failed(usagef("the grid has more than %d rows", maxGridRows))
		}
		columns[i] = frame.Factor(name, cells)
	}
	return frame.Cross(columns...)
}

// At returns the result with its questions asked at the covariate values in the rows of grid.
// A covariate that the grid lacks takes its default values, crossed with the rows.
func (r Result) At(grid frame.Frame) Result {
	if r.Err() != nil {
		return r
	}
	full, err := r.fit.completeGrid(grid, frame.Frame{})
	if err != nil {
		return failedResult(err)
	}
	r.view = &view{grid: full, chosen: true, notes: r.fit.extrapolationNotes(full)}
	return r
}

// Grid returns the covariate values that questions are asked at. By default a number takes 30 equally spaced
// values (10 if there are two, 5 if more) over the range that the groups share in each combination of levels.
func (r Result) Grid() frame.Frame {
	if err := r.Err(); err != nil {
		return frame.Failed(err)
	}
	if r.view.err != nil {
		return frame.Failed(classify(r.view.err))
	}
	return r.view.grid
}

// completeGrid returns the user's grid with the data's own names, kinds and levels. The covariates
// that it lacks take their values from the rows of rest if that has columns, and else their defaults.
func (s *study) completeGrid(grid, rest frame.Frame) (frame.Frame, error) {
	covariates := s.covariatesOf(0, 1)
	switch {
	case grid.Err() != nil:
		return grid, grid.Err()
	case len(covariates) == 0:
		return grid, usagef("the fit has no covariates to ask it at: At (--at) goes with Cond or Adjust")
	case grid.Len() == 0:
		return grid, usagef("the grid of covariate values is empty")
	}
	var columns []frame.Column
	for _, name := range grid.Names() {
		like := s.data.Select(covariates...).Col(name)
		if err := like.Err(); err != nil {
			return grid, fmt.Errorf("%q is not a covariate of the fit, which has %s: %w", name, listOf(covariates, "and"), err)
		}
		col, err := s.conform(grid.Col(name), like)
		if err != nil {
			return grid, err
		}
		columns = append(columns, col)
	}
	given := frame.New(columns...)
	lacking := slices.DeleteFunc(covariates, func(name string) bool { return slices.Contains(given.Names(), name) })
	if len(lacking) == 0 || given.Err() != nil {
		return crossFrames(given, frame.Frame{})
	}
	if rest.Len() > 0 {
		return crossFrames(distinctRows(rest.Select(lacking...)), given)
	}
	rest, err := s.defaultGrid(lacking, evenValues)
	if err != nil {
		return grid, err
	}
	return crossFrames(rest, given)
}

// conform converts a column of the user's grid to the kind of the covariate.
func (s *study) conform(col, like frame.Column) (frame.Column, error) {
	if err := col.Err(); err != nil {
		return col, err
	}
	if like.Kind() == frame.Numeric && !s.isFactor(like.Name()) {
		values := make([]float64, col.Len())
		for i := range values {
			v, err := strconv.ParseFloat(col.Text(i), 64)
			if err != nil || v-v != 0 {
				return col, fmt.Errorf("covariate %q takes finite numbers, not %q", like.Name(), col.Text(i))
			}
			values[i] = v
		}
		return frame.Numbers(like.Name(), values), nil
	}
	factor := like.AsFactor()
	example := make([]int, len(factor.Levels())) // 1 + a row in use that has each level
	for i, group := range s.membership {
		if group != dropped && !factor.Missing(i) {
			example[factor.Code(i)] = i + 1
		}
	}
	rows := make([]int, col.Len())
	for i := range rows {
		code := factor.CodeOf(col.Text(i))
		if code < 0 || example[code] == 0 {
			seen := slices.DeleteFunc(factor.Levels(), func(level string) bool { return example[factor.CodeOf(level)] == 0 })
			return col, fmt.Errorf("level %q of %s was not seen in the fit, which has %s", col.Text(i), like.Name(), listOf(quoted(seen), "and"))
		}
		rows[i] = example[code] - 1
	}
	return frame.New(like).Take(rows).Col(like.Name()), nil
}

// isFactor reports whether a covariate enters the model by its levels.
func (s *study) isFactor(name string) bool {
	for group := range 2 {
		f := s.formulaOf(group)
		for _, written := range f.Columns() {
			if s.data.Col(written).Name() == name && f.TreatsAsFactor(written) {
				return true
			}
		}
	}
	return s.data.Col(name).Kind() != frame.Numeric
}

// crossFrames pairs every row of a with every row of b, a's varying fastest. A frame without columns adds nothing.
func crossFrames(a, b frame.Frame) (frame.Frame, error) {
	if float64(a.Len())*float64(max(1, b.Len())) > maxGridRows {
		return a, usagef("the grid of covariate values has more than %d rows", maxGridRows)
	}
	if len(b.Names()) == 0 {
		return a, a.Err()
	}
	var ofA, ofB []int
	for i := range a.Len() * b.Len() {
		ofA, ofB = append(ofA, i%a.Len()), append(ofB, i/a.Len())
	}
	b = b.Take(ofB)
	crossed := a.Take(ofA).With(collect(b.Names(), b.Col)...)
	return crossed, crossed.Err()
}

// rowKey returns a function that gives rows with equal cells in the named columns the same text.
func rowKey(data frame.Frame, names []string) func(row int) string {
	columns := collect(names, data.Col)
	return func(row int) string {
		var key string
		for _, col := range columns {
			key += col.Text(row) + "\x00"
		}
		return key
	}
}

func distinctRows(data frame.Frame) frame.Frame {
	key, seen := rowKey(data, data.Names()), map[string]bool{}
	var rows []int
	for i := range data.Len() {
		if k := key(i); !seen[k] {
			seen[k], rows = true, append(rows, i)
		}
	}
	return data.Take(rows)
}

// A span is the range of some numbers. It is empty if low > high.
type span struct{ low, high float64 }

var emptySpan = span{math.Inf(1), math.Inf(-1)}

func (s span) holds(v float64) bool { return v >= s.low && v <= s.high }

// spans returns the range of a numeric covariate in a group: under "" over all its rows,
// and under the rowKey of the factors in each combination of their levels.
func (s *study) spans(group int, name string, factors []string) map[string]span {
	values, strata := s.data.Col(name).Floats(), s.strata(factors)
	within := slices.Repeat([]span{emptySpan}, len(strata.example))
	for i, g := range s.membership {
		if int(g) != group {
			continue
		}
		if w, v := &within[strata.of[i]], values[i]; !w.holds(v) {
			*w = span{min(w.low, v), max(w.high, v)}
		}
	}
	key, spans, all := rowKey(s.data, factors), map[string]span{}, emptySpan
	for k, w := range within {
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

func (s *study) strata(factors []string) strata {
	name := strings.Join(factors, "\x00")
	if known, ok := s.knownStrata.Load(name); ok {
		return known.(strata)
	}
	st := strata{of: make([]int32, len(s.membership)), example: []int{0}}
	for _, factor := range factors {
		col, numbers := s.data.Col(factor).AsFactor(), map[uint64]int32{}
		st.example = st.example[:0]
		for i, group := range s.membership {
			if group == dropped {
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
// with the same levels, and returns the first.
func (s *study) outside(at frame.Frame, group int, name string) (count, first int, known span) {
	factors := slices.DeleteFunc(s.covariatesOf(group), func(name string) bool { return !s.isFactor(name) })
	spans, key, col := s.spans(group, name, factors), rowKey(at, factors), at.Col(name)
	for i := at.Len() - 1; i >= 0; i-- {
		within, ok := spans[key(i)]
		if !ok {
			within = spans[""]
		}
		if !within.holds(col.Float(i)) {
			count, first, known = count+1, i, within
		}
	}
	return count, first, known
}

// extrapolationNotes tells where a grid lies beyond the data of a modelled group, or in a gap among them.
func (s *study) extrapolationNotes(grid frame.Frame) []string {
	var notes []string
	for _, group := range s.modelled() {
		for _, name := range slices.DeleteFunc(s.covariatesOf(group), s.isFactor) {
			if count, first, known := s.outside(grid, group, name); count > 0 {
				notes = append(notes, fmt.Sprintf("Extrapolation: at %s%s, %s lies outside the range of the %s' data (%s to %s).",
					describe(coordinates(grid, first)), andOthers(count-1), name, groupNames[group],
					significant(known.low, 4, false), significant(known.high, 4, false)))
			}
		}
		notes = append(notes, s.gapNotes(grid, group)...)
	}
	return notes
}

func andOthers(n int) string {
	if n == 0 {
		return ""
	}
	return " and " + counted(n, "other point")
}

// casesOutsideControls tells where the adjusted curve extrapolates the controls' model.
func (s *study) casesOutsideControls() []string {
	var notes []string
	for _, name := range slices.DeleteFunc(s.covariatesOf(0), s.isFactor) {
		if count, _, _ := s.outside(s.covariates[1], 0, name); count > 0 {
			notes = append(notes, fmt.Sprintf("Extrapolation: for %d of the %d cases, %s lies outside the range of like controls.", count, s.size[1], name))
		}
	}
	return notes
}
