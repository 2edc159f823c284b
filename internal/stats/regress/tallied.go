package regress

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/work"
)

// A tally describes rows that each stand for many subjects. They are fitted times the roots of their counts.
type tally struct {
	roots []float64
	// below counts the subjects before each row.
	below []float64
	// cells holds the rows of each distinct row of the design.
	cells [][]int
}

// mostTallied bounds the distinct rows of a design times all its rows, which is the work of one resample.
const mostTallied = 1_000_000

// FitTallied is [Fit] by least squares for rows that stand for counts subjects each, or for one if counts
// is nil. With counts it serves only a [Model] with normal errors.
func FitTallied(run work.Run, x *mat.Dense, y, counts []float64) (*Regression, error) {
	if counts == nil {
		return Fit(run, x, y, Options{})
	}
	t := &tally{roots: lists.Map(counts, math.Sqrt), below: make([]float64, len(y)+1)}
	floats.CumSum(t.below[1:], counts)
	weighted, cellOf := mat.DenseCopyOf(x), map[string]int{}
	for i, root := range t.roots {
		key := fmt.Sprint(x.RawRowView(i))
		if _, known := cellOf[key]; !known {
			cellOf[key], t.cells = len(t.cells), append(t.cells, nil)
		}
		t.cells[cellOf[key]] = append(t.cells[cellOf[key]], i)
		floats.Scale(root, weighted.RawRowView(i))
	}
	if len(t.cells)*len(y) > mostTallied {
		return nil, errors.New("the table has too many covariate values to be resampled with counts so large")
	}
	return fit(run, weighted, y, &Regression{tally: t, n: t.below[len(y)]})
}

// refitTallied is a resample's [solver.fit]. The subjects of a cell draw their residuals as one multinomial,
// and only the mean and the squares about it enter the fit.
func (s *solver) refitTallied(coordinates []float64, seed uint64, draw int) (float64, error) {
	t, within := s.tally, 0.0
	s.resampler.Start(seed, draw)
	for _, cell := range t.cells {
		var size, sum, squares float64
		for _, i := range cell {
			size += t.below[i+1] - t.below[i]
		}
		drawn := s.resampler.Multinomial(size, t.below)
		for k, miss := range s.misses {
			count, e := drawn[k+1]-drawn[k], miss/t.roots[k]
			sum, squares = sum+count*e, squares+count*e*e
		}
		within += squares - sum*sum/size
		for _, i := range cell {
			s.response[i] = t.roots[i] * sum / size
		}
	}
	return s.leastSquares(coordinates, s.response, within)
}
