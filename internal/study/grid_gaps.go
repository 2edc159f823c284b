package study

import (
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/tidy"
)

// eighths divide the range of a covariate, and data within one of them are near. Twenty evenly
// distributed subjects leave a wider gap by chance in about one sample in ten.
const eighths = 8

// A coverage tells where in their range some subjects' values of a covariate lie.
type coverage struct {
	span
	parts []span // the range of the values in each eighth
}

func (c coverage) eighth() float64 { return c.high/eighths - c.low/eighths }

func (c coverage) add(v float64) {
	k := 0
	if eighth := c.eighth(); eighth > 0 {
		k = min(int((v/eighths-c.low/eighths)/eighth*eighths), eighths-1)
	}
	if part := &c.parts[k]; !part.holds(v) {
		*part = span{min(part.low, v), max(part.high, v)}
	}
}

// inGap reports whether v is within the range, but near none of the values.
func (c coverage) inGap(v float64) bool {
	return c.holds(v) && !slices.ContainsFunc(c.parts, func(part span) bool {
		return span{part.low - c.eighth(), part.high + c.eighth()}.holds(v)
	})
}

// coverages returns those of a numeric covariate in a group, under the RowKey of each combination of levels.
func (s *Study) coverages(group int, name string, factors []string) map[string]coverage {
	strata, spans, key := s.strata(factors), s.spans(group, name, factors), RowKey(s.Data, factors)
	byKey := map[string]coverage{}
	byStratum := lists.Map(strata.example, func(row int) coverage {
		c := coverage{spans[key(row)], slices.Repeat([]span{emptySpan}, eighths)}
		if _, ok := spans[key(row)]; ok {
			byKey[key(row)] = c
		}
		return c
	})
	for i, v := range s.Data.Col(name).FloatsSeq() {
		if int(s.Membership[i]) == group {
			byStratum[strata.of[i]].add(v)
		}
	}
	return byKey
}

// gapNotes tells where a grid has none of a group's subjects near it, though it is not beyond their range.
func (s *Study) gapNotes(grid frame.Frame, group int) (notes tidy.Notes) {
	factors := slices.DeleteFunc(s.CovariatesOf(group), func(name string) bool { return !s.IsFactor(name) })
	key := RowKey(grid, factors)
	note := func(lack string, lacks func(row int) bool) {
		var rows []int
		for i := range grid.Len() {
			if lacks(i) {
				rows = append(rows, i)
			}
		}
		if len(rows) > 0 {
			notes.Notef("No data nearby: at %s%s, none of the %s %s. Estimates there rest on the model.",
				tidy.Describe(tidy.Coordinates(grid, rows[0])), words.AndOthers(len(rows)-1), tidy.GroupNames[group], lack)
		}
	}
	like := ""
	if len(factors) > 0 {
		like = "with the same " + words.List(factors, "and") + " "
	}
	for _, name := range slices.DeleteFunc(s.CovariatesOf(group), s.IsFactor) {
		covered, col := s.coverages(group, name, factors), grid.Col(name)
		note(like+"lies within an eighth of their range of "+name, func(row int) bool {
			c, ok := covered[key(row)]
			return ok && c.inGap(col.Float(row))
		})
	}
	if len(factors) > 1 {
		present := s.combinationsIn(group, factors)
		note("has this combination of "+words.List(factors, "and"), func(row int) bool { return !present[key(row)] })
	}
	return notes
}

// combinationsIn returns the RowKey of each combination of levels that a group has.
func (s *Study) combinationsIn(group int, factors []string) map[string]bool {
	strata, key := s.strata(factors), RowKey(s.Data, factors)
	seen, present := make([]bool, len(strata.example)), map[string]bool{}
	for i, g := range s.Membership {
		if int(g) == group && !seen[strata.of[i]] {
			seen[strata.of[i]], present[key(i)] = true, true
		}
	}
	return present
}
