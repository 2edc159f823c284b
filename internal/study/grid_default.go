package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
)

// maxDefaultRows limits a grid that the user did not choose.
const maxDefaultRows = 3000

// A Spacing picks values in the range of one of so many numeric covariates.
type Spacing func(s span, covariates int) []float64

// EvenValues suit a plot.
func EvenValues(s span, covariates int) []float64 {
	return slices.Compact(num.Linspace(s.low, s.high, []int{30, 10, 5}[min(covariates, 3)-1]))
}

// RoundValues suit a short table: the multiples of 1, 2 or 5 times a power of ten.
func RoundValues(s span, covariates int) []float64 {
	least := (s.high - s.low) / []float64{7, 4, 3}[min(covariates, 3)-1]
	if !(least > 1e-12*math.Abs(s.low)) || math.IsInf(least, 0) {
		return []float64{s.low}
	}
	exponent := math.Floor(math.Log10(least))
	multiples := []float64{1, 2, 5, 10}
	multiple := multiples[max(0, slices.IndexFunc(multiples, func(m float64) bool { return m*math.Pow(10, exponent) >= least }))]
	value := func(k float64) float64 {
		if exponent < 0 { // Dividing gives the float nearest the decimal.
			return k * multiple / math.Pow(10, -exponent)
		}
		return k * multiple * math.Pow(10, exponent)
	}
	var values []float64
	for k := math.Ceil(s.low / value(1)); value(k) <= s.high; k++ {
		values = append(values, value(k)+0)
	}
	if len(values) == 0 {
		return []float64{s.low, s.high}
	}
	return values
}

// DefaultGrid returns values of the named covariates at which every modelled group has data.
func (s *Study) DefaultGrid(names []string, spacing Spacing) (frame.Frame, error) {
	if len(names) == 0 {
		return frame.Frame{}, nil
	}
	if n := s.Strata.Len(); n > 0 && n <= maxDefaultRows {
		return DistinctRows(s.Strata.Select(names...)).Sort(names...), nil
	}
	numbers := slices.DeleteFunc(slices.Clone(names), s.IsFactor)
	factors := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !s.IsFactor(name) })
	pickers := lists.Map(numbers, func(name string) func(string) []float64 {
		return s.picker(name, factors, spacing, len(numbers))
	})
	key, values := RowKey(s.Data, factors), make([][]float64, len(numbers))
	var rows []int
	for _, example := range s.combinations(factors) {
		axes, size := make([][]float64, len(numbers)), 1
		for k, pick := range pickers {
			axes[k] = pick(key(example))
			if size *= len(axes[k]); len(rows)+size > maxDefaultRows {
				break
			}
		}
		if len(rows)+size > maxDefaultRows {
			return frame.Frame{}, fault.Usagef("the covariates have too many combinations for a default grid: " +
				"choose values with {At|--at}")
		}
		for i := range size {
			rows = append(rows, example)
			for k, axis := range axes {
				values[k], i = append(values[k], axis[i%len(axis)]), i/len(axis)
			}
		}
	}
	if len(rows) == 0 {
		return frame.Frame{}, fmt.Errorf("controls and cases share no level of %s", words.List(factors, "and"))
	}
	grid := s.Data.Select(names...).Take(rows)
	for k, name := range numbers {
		grid = grid.With(frame.Numbers(name, values[k]))
	}
	return grid, grid.Err()
}

// users lists the modelled groups whose formula has the covariate.
func (s *Study) users(name string) []int {
	return slices.DeleteFunc(s.Modelled(), func(group int) bool { return !slices.Contains(s.CovariatesOf(group), name) })
}

// combinations returns one row of the data for each combination of levels that occurs, in the levels' order.
// It leaves out a level that some group's model has not seen.
func (s *Study) combinations(factors []string) []int {
	columns := lists.Map(factors, func(name string) frame.Column { return s.Data.Col(name).AsFactor() })
	rows := slices.Clone(s.strata(factors).example)
	for k, col := range columns {
		for _, group := range s.users(factors[k]) {
			seen := make([]bool, len(col.Levels())+1)
			for i, g := range s.Membership {
				if int(g) == group {
					seen[col.Code(i)+1] = true
				}
			}
			rows = slices.DeleteFunc(rows, func(i int) bool { return !seen[col.Code(i)+1] })
		}
	}
	order := func(i, j int) int {
		for _, col := range columns {
			if c := cmp.Compare(col.Code(i), col.Code(j)); c != 0 {
				return c
			}
		}
		return 0
	}
	slices.SortFunc(rows, order)
	return rows
}

// picker returns the function that gives a numeric covariate's values in the combination of levels with a key.
// A covariate with few distinct values, such as a dose or a 0/1 flag, keeps them.
func (s *Study) picker(name string, factors []string, spacing Spacing, covariates int) func(key string) []float64 {
	const few = 6
	var distinct []float64
	var ranges []map[string]span
	col := s.Data.Col(name)
	for _, group := range s.users(name) {
		ranges = append(ranges, s.spans(group, name, factors))
		for i, v := range col.FloatsSeq() {
			if len(distinct) > few {
				break
			}
			if int(s.Membership[i]) == group && !slices.Contains(distinct, v) {
				distinct = append(distinct, v)
			}
		}
	}
	slices.Sort(distinct)
	return func(key string) []float64 {
		if len(distinct) <= few {
			return distinct
		}
		for _, k := range []string{key, ""} {
			if shared := intersect(ranges, k); shared.low < shared.high {
				return spacing(shared, covariates)
			}
		}
		return spacing(ranges[0][""], covariates)
	}
}

func intersect(ranges []map[string]span, key string) span {
	shared := span{math.Inf(-1), math.Inf(1)}
	for _, spans := range ranges {
		s, ok := spans[key]
		if !ok {
			return emptySpan
		}
		shared = span{max(shared.low, s.low), min(shared.high, s.high)}
	}
	return shared
}
