package smooth

import (
	"math"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/work"
)

// A Rule says how a bandwidth is found.
type Rule int

const (
	// CrossValidation minimises the leave-one-out mean squared error.
	CrossValidation Rule = iota
	// CorrectedAIC minimises the criterion of Hurvich, Simonoff and Tsai (1998).
	CorrectedAIC
	// Fixed takes the bandwidths that it is given.
	Fixed
)

// crossValidation returns the leave-one-out mean squared error.
func (s *smoother) crossValidation() float64 {
	var squares float64
	for i, count := range s.count {
		if count == 1 {
			miss := s.mean[i] - s.others[i].value
			squares += miss * miss
		} else {
			offset, free := s.offset(i)
			squares += (s.within[i] + count*offset*offset) / (free * free)
		}
	}
	return squares / s.n
}

// correctedAIC returns log(mean squared residual) + (1 + t/n)/(1 − (t+2)/n), for t the sum of the leverages.
func (s *smoother) correctedAIC() float64 {
	var squares, trace float64
	for i, count := range s.count {
		offset, free := s.offset(i)
		squares, trace = squares+s.within[i]+count*offset*offset, trace+count*(1-free)
	}
	n := s.n
	if trace+2 >= n {
		return math.Inf(1)
	}
	return math.Log(squares/n) + (n+trace)/(n-trace-2)
}

const (
	// The search runs over u = asinh(1/h), which is 0 for equal weights and follows −log h for small h.
	// Its scan starts with a step to nearlyFlat, where h is 100 times the range.
	nearlyFlat = 0.01
	// The steps of the scan for the data, and for each resample.
	fineStep, coarseStep = 0.05, 0.3
	// precision is the relative error allowed in a bandwidth that minimises a score.
	precision = 1e-4
	// deepScanNodes is the most distinct covariate values at which the scan for the data goes under the usual bandwidths.
	deepScanNodes = 5000
)

// search returns the bandwidth at which the rule's score is least, which may be infinite.
func (s *smoother) search(run work.Run, rule Rule) float64 {
	score := func(u float64) float64 {
		if run.Err() != nil {
			return 0
		}
		s.setBandwidth(1 / math.Sinh(u))
		if rule == CorrectedAIC {
			return s.correctedAIC()
		}
		return s.crossValidation()
	}
	grid, values := s.scan(score)
	u := num.Lowest(score, grid, values, func(u float64) float64 { return precision * min(1, max(u, nearlyFlat)) })
	if u < nearlyFlat {
		return math.Inf(1)
	}
	return 1 / math.Sinh(u)
}

// scan tabulates a score down to the usual bandwidths, and on for as long as it falls. For the data it
// then looks lower for dips. A last fall that it meets there is no dip: it ends in interpolating the rows.
func (s *smoother) scan(score func(u float64) float64) (grid, values []float64) {
	grid, values = []float64{0, nearlyFlat}, []float64{score(0), score(nearlyFlat)}
	var u, h float64
	advance := func(step float64) (falls, rises bool) {
		u += step
		previous, value := values[len(values)-1], score(u)
		grid, values, h = append(grid, u), append(values, value), 1/math.Sinh(u)
		rounding := 1e-9 * math.Abs(previous)
		return value < previous-rounding, value > previous+rounding
	}
	for {
		if falls, _ := advance(s.step); h < s.least || h < s.usual && !falls {
			break
		}
	}
	end := len(grid)
	for s.step == fineStep && len(s.x) <= deepScanNodes && h >= s.least {
		if _, rises := advance(coarseStep); rises {
			end = len(grid)
		}
	}
	return grid[:end], values[:end]
}
