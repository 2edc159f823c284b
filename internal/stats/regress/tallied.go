package regress

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// A tally is the residual bootstrap of rows that each stand for many subjects.
type tally struct {
	sampling.Deck
	// rows holds a row of the design for each cell.
	rows []int
}

func newTally(x *mat.Dense, misses, counts []float64) tally {
	t := tally{Deck: sampling.Deck{Residuals: curve.Tally(misses, counts)}}
	compare := func(i, j int) int { return slices.Compare(x.RawRowView(i), x.RawRowView(j)) }
	order := lists.Indices(len(counts))
	slices.SortStableFunc(order, compare)
	for k, i := range order {
		if k == 0 || compare(order[k-1], i) != 0 {
			t.rows, t.Sizes = append(t.rows, i), append(t.Sizes, 0)
		}
		t.Sizes[len(t.Sizes)-1] += counts[i]
	}
	return t
}

// deal is [solver.resample] for tallied rows. Every cell keeps its size, so Q′Q = I still holds.
func (s *solver) deal() []float64 {
	s.resampler.Deal(&s.hand, s.tally.Deck)
	for i, cell := range s.hand.Cells {
		s.hand.Cells[i] = s.tally.rows[cell]
	}
	n, most := len(s.hand.Cells), cap(s.hand.Cells)
	s.residuals, s.spare = num.Resize(s.residuals, most)[:n], num.Resize(s.spare, most)[:n]
	return s.hand.Residuals
}

// project sets dst = Q′y, summed over the subjects.
func (s *solver) project(dst, y []float64) {
	if s.counts != nil {
		clear(s.byRow)
		for i, row := range s.hand.Cells {
			s.byRow[row] += s.hand.Counts[i] * y[i]
		}
		y = s.byRow
	}
	s.basis.project(dst, y)
}

// subtract sets the residuals to y − Q·coordinates.
func (s *solver) subtract(y, coordinates []float64) {
	if s.counts == nil {
		s.basis.subtract(s.residuals, y, coordinates)
		return
	}
	clear(s.byRow)
	s.basis.subtract(s.byRow, s.byRow, coordinates)
	for i, row := range s.hand.Cells {
		s.residuals[i] = y[i] + s.byRow[row]
	}
}

// middleTallied is [solver.middleResiduals] for tallied rows.
func (s *solver) middleTallied(low, high float64) (lower, upper float64) {
	var sizes, counts []float64
	under := 0.0
	for i, r := range s.residuals {
		switch size := math.Abs(r); {
		case size < low:
			under += s.hand.Counts[i]
		case !(size > high):
			sizes, counts = append(sizes, size), append(counts, s.hand.Counts[i])
		}
	}
	first, second := math.Floor((s.n-1)/2)-under, math.Floor(s.n/2)-under
	if first < 0 || second >= floats.Sum(counts) {
		return s.middleTallied(0, math.Inf(1))
	}
	inside := curve.Tally(sizes, counts)
	return inside.AtRank(first), inside.AtRank(second)
}

func sumOfSquares(x, counts []float64) (sum float64) {
	if counts == nil {
		return floats.Dot(x, x)
	}
	for i, v := range x {
		sum += counts[i] * v * v
	}
	return sum
}
