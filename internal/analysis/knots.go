package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/memo"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/formula"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// MaxKnotsKey declares the most inner knots that K=auto tries.
var MaxKnotsKey = IntKey("MaxKnots", "max-knots", "K=auto tries a line and 0 to `N` inner knots", 0, 20).
	Default(4).ByGroup()

// MaxKnots reads MaxKnots, which only a formula with K=auto honours.
func MaxKnots(s *study.Study, o *Options, group int) int {
	if !s.FormulaOf(group).HasAuto() {
		return 0
	}
	return MaxKnotsKey.GetFor(o, group)
}

// A KnotSearch is a search for knots by a named criterion.
type KnotSearch struct {
	formula.Search
	Criterion string
	// Maximise says that the higher score is the better.
	Maximise bool
}

// maxCandidateRows limits the candidates that one group lists.
const maxCandidateRows = 36

// ChooseKnots returns the group's formula with each K=auto settled, and the rows of the candidates.
// It notes the choice. A formula without K=auto comes back as it is.
func ChooseKnots(s *study.Study, group int, search KnotSearch) (formula.Formula, []tidy.Row, error) {
	given := s.FormulaOf(group)
	if !given.HasAuto() {
		return given, nil, nil
	}
	choices, err := given.Choices(s.Covariates[group])
	if err != nil {
		return given, nil, err
	}
	sign, score := 1.0, search.Score
	if search.Maximise {
		sign = -1
	}
	search.Score = func(f formula.Formula) (float64, error) {
		value, err := score(f)
		return sign * value, err
	}
	found, err := memo.Do(s.Key.With("knots").WithInts(group), func() (formula.Selection, error) {
		return search.Run(s.Run, choices)
	})
	if err != nil {
		return given, nil, err
	}
	jacobian := s.LogJacobian(group)
	if !search.Maximise { // The others are deviances.
		jacobian *= 2
	}
	row := func(quantity string, c formula.Candidate) tidy.Row {
		r := tidy.ExactRow(quantity, tidy.GroupNames[group], sign*(c.Score-jacobian))
		r.Term, r.Detail = choices.With(c.Counts).String(), search.Criterion
		return r
	}
	best := found.Candidates[found.Best]
	noteKnots(s, group, search, choices, found)
	rows := lists.Map(bestCandidates(found.Candidates), func(c formula.Candidate) tidy.Row { return row("candidate", c) })
	chosen := choices.With(best.Counts)
	s.Chosen[group] = &chosen
	return chosen, append(rows, row("chosen", best)), nil
}

// bestCandidates returns those with the lowest scores, simplest first.
func bestCandidates(all []formula.Candidate) []formula.Candidate {
	scored := slices.DeleteFunc(slices.Clone(all), func(c formula.Candidate) bool { return c.Failure != "" })
	slices.SortStableFunc(scored, func(a, b formula.Candidate) int { return cmp.Compare(a.Score, b.Score) })
	scored = scored[:min(len(scored), maxCandidateRows)]
	slices.SortFunc(scored, func(a, b formula.Candidate) int { return slices.Compare(a.Counts, b.Counts) })
	return scored
}

func noteKnots(s *study.Study, group int, search KnotSearch, choices formula.Choices, found formula.Selection) {
	failed := slices.DeleteFunc(slices.Clone(found.Candidates), func(c formula.Candidate) bool { return c.Failure == "" })
	best, scored := found.Candidates[found.Best], len(found.Candidates)-len(failed)
	among := words.Counted(scored, "candidate")
	if !found.Exhaustive {
		among += ", changing one spline at a time"
	}
	if scored > maxCandidateRows {
		among += fmt.Sprintf(" (the best %d are listed)", maxCandidateRows)
	}
	s.Notef("For the %s, %s chose %s from %s.", tidy.GroupNames[group], search.Criterion, choices.With(best.Counts), among)
	if len(failed) > 0 {
		s.Notef("For the %s, %s could not be fitted. The first, %s: %s.",
			tidy.GroupNames[group], words.Counted(len(failed), "candidate"), choices.With(failed[0].Counts), failed[0].Failure)
	}
	if search.Most > 0 && slices.Contains(best.Counts, search.Most) {
		s.Notef("A spline of the %s has the most knots that were tried: MaxKnots (--max-knots) allows more.",
			tidy.GroupNames[group])
	}
	s.Notef("The intervals leave out the uncertainty of choosing the knots.")
}
