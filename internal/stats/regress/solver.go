package regress

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

const (
	// normalMAD is the median of |Z| for a standard normal Z, as the literature rounds it.
	normalMAD = 0.6745
	// converged is the root mean square move of the fitted values, in units of σ, that ends a Huber fit.
	converged = 1e-10
	maxRounds = 2000
)

var (
	errExactFit  = errors.New("the residual scale is zero: the model fits the marker exactly")
	errHalfExact = errors.New("the residual scale is zero: half of the markers or more are fitted exactly, " +
		"as when most are tied")
	errUnsettled = errors.New("the robust fit does not converge: try fewer terms or a larger Huber constant")
)

// A solver fits any response on the regression's design. It serves one goroutine.
type solver struct {
	*Regression
	response, residuals, spare []float64
	step, row                  []float64
	gram                       *linalg.Cholesky
	resampler                  sampling.Resampler
	// If the rows are tallied, element i of a response stands for hand.Counts[i] subjects at row hand.Cells[i]
	// of the design, and byRow is scratch space.
	hand  sampling.Hand
	byRow []float64
}

func (r *Regression) newSolver() *solver {
	n, width := len(r.y), len(r.basis.q)
	s := &solver{
		Regression: r, response: make([]float64, n), residuals: make([]float64, n), spare: make([]float64, n),
		step: make([]float64, width), row: make([]float64, width), gram: linalg.NewCholesky(width),
	}
	if r.counts != nil {
		s.hand.Cells, s.hand.Counts, s.byRow = lists.Indices(n), slices.Clone(r.counts), make([]float64, n)
	}
	return s
}

// fit finds the coordinates of y and returns σ.
func (s *solver) fit(run work.Run, coordinates, y []float64) (float64, error) {
	sigma, err := s.leastSquares(coordinates, y)
	if s.Huber > 0 {
		return s.reweight(run, coordinates, y)
	}
	return sigma, err
}

// leastSquares finds the coordinates of y, and returns σ.
func (s *solver) leastSquares(coordinates, y []float64) (float64, error) {
	s.project(coordinates, y)
	s.subtract(y, coordinates)
	sigma := math.Sqrt(sumOfSquares(s.residuals, s.hand.Counts) / (s.n - float64(len(coordinates))))
	if !(sigma > s.leastSigma) {
		return 0, errExactFit
	}
	return sigma, nil
}

// reweight turns least squares into Huber's M-estimate by iteratively reweighted least squares,
// with σ = median|residual|/0.6745 found again in each round.
func (s *solver) reweight(run work.Run, coordinates, y []float64) (float64, error) {
	lower, upper := s.middleResiduals(0, math.Inf(1))
	for round, settled := 0, false; ; round++ {
		sigma := (lower + upper) / 2 / normalMAD
		switch {
		case !(sigma > s.leastSigma):
			return 0, errHalfExact
		case settled:
			return sigma, nil
		case run.Err() != nil:
			return 0, run.Err()
		case round == maxRounds || !s.weightedStep(s.Huber*sigma):
			return 0, errUnsettled
		}
		floats.Add(coordinates, s.step)
		s.subtract(y, coordinates)
		move := math.Sqrt(floats.Dot(s.step, s.step))
		settled = move <= max(converged*sigma*math.Sqrt(s.n), 1e-15*floats.Norm(coordinates, 1))
		// No residual has moved by more than move·reach, and so neither have the middle ones.
		lower, upper = s.middleResiduals(lower-move*s.basis.reach, upper+move*s.basis.reach)
	}
}

// weightedStep regresses the residuals on Q with weights min(1, bound/|residual|).
// Since Q′Q = I, only the rows beyond the bound enter the weighted cross-products.
func (s *solver) weightedStep(bound float64) bool {
	gram := s.gram.Matrix(len(s.step))
	clear(gram)
	for j := range s.step {
		gram[j*len(s.step)+j] = 1
	}
	clipped := s.spare[:len(s.residuals)]
	for i, r := range s.residuals {
		if size := math.Abs(r); size > bound {
			linalg.AddOuter(gram, curve.CountAt(s.hand.Counts, i)*(bound/size-1), s.rowOfQ(i))
			r = math.Copysign(bound, r)
		}
		clipped[i] = r
	}
	s.project(s.step, clipped)
	if s.gram.FirstPivotUnder(gram, 1e-15) >= 0 {
		return false
	}
	s.gram.Solve(s.step)
	return true
}

// rowOfQ returns that of a response's element i.
func (s *solver) rowOfQ(i int) []float64 {
	if s.counts != nil {
		i = s.hand.Cells[i]
	}
	for j, q := range s.basis.q {
		s.row[j] = q[i]
	}
	return s.row
}

// middleResiduals returns the two values of |residual| whose mean is the median. It is quick if they lie in [low, high].
func (s *solver) middleResiduals(low, high float64) (lower, upper float64) {
	if s.counts != nil {
		return s.middleTallied(low, high)
	}
	under, inside := 0, 0
	for _, r := range s.residuals {
		size := math.Abs(r)
		s.spare[inside] = size
		below, notAbove := num.Indicator(size < low), num.Indicator(!(size > high))
		under, inside = under+below, inside+notAbove-below
	}
	n := len(s.residuals)
	first, second := (n-1)/2-under, n/2-under
	if first < 0 || second >= inside {
		return s.middleResiduals(0, math.Inf(1))
	}
	upper = num.Select(s.spare[:inside], second)
	if first == second {
		return upper, upper
	}
	return floats.Max(s.spare[:second]), upper
}

// resample draws residuals with replacement. Both estimators are equivariant, so the fit to
// fitted values plus these is the original fit plus the fit to these alone.
func (s *solver) resample(seed uint64, draw int) []float64 {
	s.resampler.Start(seed, draw)
	if s.counts != nil {
		return s.deal()
	}
	for i := range s.response {
		s.response[i] = s.misses[s.resampler.Row(len(s.misses))]
	}
	return s.response
}
