package formula

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/work"
)

// A Candidate is a choice of knot counts with its score, or with the reason why it has none.
type Candidate struct {
	Counts  []int
	Score   float64
	Failure string
}

// A Selection lists the candidates that a search tried, simplest first.
type Selection struct {
	Candidates []Candidate
	Best       int
	// Exhaustive is false if the search changed one spline at a time.
	Exhaustive bool
}

// A Search picks the knot counts with the lowest score, from a line and 0 to Most knots for each spline.
type Search struct {
	Most int
	// Budget is the greatest number of combinations that are all tried. With more, the search starts
	// from lines and changes one spline at a time until no such change lowers the score.
	Budget int
	// Score fits a formula. It is called from several goroutines at once.
	Score func(Formula) (float64, error)
}

// Run searches the choices. It is an error if no candidate can be fitted.
func (s Search) Run(run work.Run, c Choices) (Selection, error) {
	lines := slices.Repeat([]int{Line}, len(c.Names))
	result := Selection{Exhaustive: math.Pow(float64(s.Most+2), float64(len(lines))) <= float64(s.Budget)}
	batch := [][]int{lines}
	for spline := 0; result.Exhaustive && spline < len(lines); spline++ {
		batch = s.vary(batch, spline)
	}
	err := s.try(run, c, &result, batch)
	for spline, idle := 0, 0; err == nil && !result.Exhaustive && idle < len(lines); spline = (spline + 1) % len(lines) {
		from := result.Candidates[result.Best].Counts
		err = s.try(run, c, &result, s.vary([][]int{from}, spline))
		if idle++; !slices.Equal(from, result.Candidates[result.Best].Counts) {
			idle = 1
		}
	}
	if err == nil && result.Candidates[result.Best].Failure != "" {
		err = fmt.Errorf("no candidate for K=auto can be fitted; the simplest: %s", result.Candidates[0].Failure)
	}
	return result, err
}

// vary gives one spline every count, in each of the combinations.
func (s Search) vary(combinations [][]int, spline int) (varied [][]int) {
	for _, counts := range combinations {
		for k := Line; k <= s.Most; k++ {
			next := slices.Clone(counts)
			next[spline] = k
			varied = append(varied, next)
		}
	}
	return varied
}

// try scores the combinations that are new, and finds the best so far.
func (s Search) try(run work.Run, c Choices, result *Selection, batch [][]int) error {
	known := len(result.Candidates)
	for _, counts := range batch {
		if !slices.ContainsFunc(result.Candidates[:known], func(c Candidate) bool { return slices.Equal(c.Counts, counts) }) {
			result.Candidates = append(result.Candidates, Candidate{Counts: counts})
		}
	}
	fresh := result.Candidates[known:]
	progress := run.Start("Choosing knots", len(fresh))
	defer progress.Done()
	err := run.Do(len(fresh), func(i int) error {
		score, err := s.Score(c.With(fresh[i].Counts))
		positioned, ok := errors.AsType[*Error](err)
		switch {
		case ok:
			fresh[i].Failure = positioned.Msg
		case err != nil:
			fresh[i].Failure = err.Error()
		case math.IsNaN(score) || math.IsInf(score, 0):
			fresh[i].Failure = "its score is not finite"
		default:
			fresh[i].Score = score
		}
		progress.Add(1)
		return run.Err()
	})
	slices.SortFunc(result.Candidates, func(a, b Candidate) int { return slices.Compare(a.Counts, b.Counts) })
	result.Best = 0
	for i, candidate := range result.Candidates {
		best := result.Candidates[result.Best]
		if candidate.Failure == "" && (best.Failure != "" || candidate.Score < best.Score) {
			result.Best = i
		}
	}
	return err
}
