package study

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
)

// maxGridRows limits the covariate values that one result is asked at.
const maxGridRows = 100_000

// Grid returns every combination of covariate values written as "age=25,40,55" and "gender=Men,Women",
// for [Result.At]. [frame.Cross] does the same for columns made in code.
func Grid(values ...string) frame.Frame {
	columns, rows := make([]frame.Column, len(values)), 1
	for i, text := range values {
		name, list, _ := strings.Cut(text, "=")
		cells := lists.Map(strings.Split(list, ","), strings.TrimSpace)
		if name = strings.TrimSpace(name); name == "" || slices.Contains(cells, "") {
			return frame.Failed(fault.Usagef("covariate values are written as in age=25,40,55, not %q", text))
		}
		if slices.ContainsFunc(columns[:i], func(c frame.Column) bool { return c.Name() == name }) {
			return frame.Failed(fault.Usagef("%s is given twice: list its values together, as in age=25,40,55", name))
		}
		if rows *= len(cells); rows > maxGridRows {
			return frame.Failed(fault.Usagef("the grid has more than %d rows", maxGridRows))
		}
		columns[i] = frame.Factor(name, cells)
	}
	return frame.Cross(columns...)
}

// CompleteGrid returns the user's grid with the data's own names, kinds and levels. The covariates
// that it lacks take their values from the rows of rest if that has columns, and else their defaults.
func (s *Study) CompleteGrid(grid, rest frame.Frame) (frame.Frame, error) {
	covariates := s.CovariatesOf(0, 1)
	switch {
	case grid.Err() != nil:
		return grid, grid.Err()
	case len(covariates) == 0:
		return grid, fault.Usagef("the fit has no covariates to ask it at: " +
			"{At goes with Cond or Adjust|--at goes with --cond or --adjust}")
	case grid.Len() == 0:
		return grid, fault.Usagef("the grid of covariate values is empty")
	}
	var columns []frame.Column
	for _, name := range grid.Names() {
		like := s.Data.Select(covariates...).Col(name)
		if err := like.Err(); err != nil {
			return grid, fmt.Errorf("%q is not a covariate of the fit, which has %s: %w",
				name, words.List(covariates, "and"), err)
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
		return CrossFrames(given, frame.Frame{})
	}
	if rest.Len() > 0 {
		return CrossFrames(DistinctRows(rest.Select(lacking...)), given)
	}
	rest, err := s.DefaultGrid(lacking, EvenValues)
	if err != nil {
		return grid, err
	}
	return CrossFrames(rest, given)
}

// conform converts a column of the user's grid to the kind of the covariate.
func (s *Study) conform(col, like frame.Column) (frame.Column, error) {
	if err := col.Err(); err != nil {
		return col, err
	}
	if like.Kind() == frame.Numeric && !s.IsFactor(like.Name()) {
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
	for i, group := range s.Membership {
		if group != Dropped && !factor.Missing(i) {
			example[factor.Code(i)] = i + 1
		}
	}
	rows := make([]int, col.Len())
	for i := range rows {
		code := factor.CodeOf(col.Text(i))
		if code < 0 || example[code] == 0 {
			seen := slices.DeleteFunc(factor.Levels(), func(level string) bool { return example[factor.CodeOf(level)] == 0 })
			return col, fmt.Errorf("level %q of %s was not seen in the fit, which has %s",
				col.Text(i), like.Name(), words.List(words.Quoted(seen), "and"))
		}
		rows[i] = example[code] - 1
	}
	return frame.New(like).Take(rows).Col(like.Name()), nil
}

// IsFactor reports whether a covariate enters the model by its levels.
func (s *Study) IsFactor(name string) bool {
	for group := range 2 {
		f := s.FormulaOf(group)
		for _, written := range f.Columns() {
			if s.Data.Col(written).Name() == name && f.TreatsAsFactor(written) {
				return true
			}
		}
	}
	return s.Data.Col(name).Kind() != frame.Numeric
}

// CrossFrames pairs every row of a with every row of b, a's varying fastest. A frame without columns adds nothing.
func CrossFrames(a, b frame.Frame) (frame.Frame, error) {
	if float64(a.Len())*float64(max(1, b.Len())) > maxGridRows {
		return a, fault.Usagef("the grid of covariate values has more than %d rows", maxGridRows)
	}
	if len(b.Names()) == 0 {
		return a, a.Err()
	}
	var ofA, ofB []int
	for i := range a.Len() * b.Len() {
		ofA, ofB = append(ofA, i%a.Len()), append(ofB, i/a.Len())
	}
	b = b.Take(ofB)
	crossed := a.Take(ofA).With(lists.Map(b.Names(), b.Col)...)
	return crossed, crossed.Err()
}

// RowKey returns a function that gives rows with equal cells in the named columns the same text.
func RowKey(data frame.Frame, names []string) func(row int) string {
	columns := lists.Map(names, data.Col)
	return func(row int) string {
		var key strings.Builder
		for _, col := range columns {
			key.WriteString(col.Text(row))
			key.WriteByte(0)
		}
		return key.String()
	}
}

// DistinctRows returns the first of each set of equal rows.
func DistinctRows(data frame.Frame) frame.Frame {
	distinct, _ := Settings(data)
	return distinct
}

// Settings returns the [DistinctRows] of a frame, and each row's place among them.
func Settings(data frame.Frame) (distinct frame.Frame, place []int) {
	keyOf, places := RowKey(data, data.Names()), map[string]int{}
	var first []int
	for i := range data.Len() {
		key := keyOf(i)
		if _, seen := places[key]; !seen {
			places[key], first = len(first), append(first, i)
		}
		place = append(place, places[key])
	}
	return data.Take(first), place
}
