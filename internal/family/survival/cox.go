package survival

import (
	"iter"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
)

// unbounded stands for an infinite coefficient: times any gap between two
// markers it overflows an exponent, and times no gap it is still zero.
const unbounded = math.MaxFloat64

// cox fits Cox's (1972) model with the marker as its one covariate and Efron's
// (1977) treatment of ties. Every sum of exp(βx) is kept relative to its
// largest term, so no marker and no coefficient can overflow it.
type cox struct {
	*cohort
	count []float64 // how often each subject is in the resample
}

// coefficient returns the maximum partial likelihood estimate on the scale of
// cohort.z, searching outward from start.
func (c *cox) coefficient(start float64) float64 {
	up, down := c.monotone(1), c.monotone(-1)
	switch {
	case up && down:
		return 0
	case up:
		return unbounded
	case down:
		return -unbounded
	}
	// The score falls with β: Newton's steps, kept inside the bracket found so far.
	lo, hi, beta, last := math.Inf(-1), math.Inf(1), start, math.Inf(1)
	for range 2000 {
		score, info := c.score(beta)
		if score > 0 {
			lo = beta
		} else {
			hi = beta
		}
		step := score / info
		if score == 0 || info > 0 && math.Abs(step)*c.reach < 1e-7 {
			return beta + finiteOrZero(step)
		}
		next := beta + step
		if !(next > lo && next < hi) || math.Abs(step) > min(last/2, 4+4*math.Abs(beta)) {
			next = bisect(lo, hi)
		}
		if next <= lo || next >= hi {
			break
		}
		last, beta = math.Abs(next-beta), next
	}
	return beta
}

func finiteOrZero(x float64) float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return 0
	}
	return x
}

// bisect halves a bracket, or steps outward where it is still open.
func bisect(lo, hi float64) float64 {
	switch {
	case math.IsInf(hi, 1):
		return lo + 0.5 + math.Abs(lo)
	case math.IsInf(lo, -1):
		return hi - 0.5 - math.Abs(hi)
	}
	return lo + (hi-lo)/2
}

// monotone reports whether every event falls on the highest sign·z at risk, in
// which case the likelihood grows for ever in that direction.
func (c *cox) monotone(sign float64) bool {
	top := math.Inf(-1)
	for t := len(c.times) - 1; t >= 0; t-- {
		at, lowest := c.times[t], math.Inf(1)
		for j := at.first; j < at.end; j++ {
			if c.count[j] == 0 {
				continue
			}
			top = max(top, sign*c.z[j])
			if j < at.censored {
				lowest = min(lowest, sign*c.z[j])
			}
		}
		if lowest < top {
			return false
		}
	}
	return true
}

// moments are Σr, Σrz and Σrz² over a set of subjects.
type moments struct{ s0, s1, s2 float64 }

func (m *moments) add(r, z float64) {
	m.s0 += r
	m.s1 += r * z
	m.s2 += r * z * z
}

// riskSet walks backward in time. Its sums take r = exp(β(z − top)).
type riskSet struct {
	all, events moments
	top         float64 // the z at risk with the greatest βz
	deaths, sum float64 // the number of events at this time, and their Σz
}

// enter adds the subjects of one time to the risk set.
func (c *cox) enter(s *riskSet, at tie, beta float64) {
	s.events, s.deaths, s.sum = moments{}, 0, 0
	for j := at.end - 1; j >= at.first; j-- {
		w, z := c.count[j], c.z[j]
		if w == 0 {
			continue
		}
		if s.all.s0 == 0 {
			s.top = z
		}
		r := w
		if gap := beta * (z - s.top); gap > 0 {
			s.rescale(math.Exp(-gap))
			s.top = z
		} else {
			r *= math.Exp(gap)
		}
		s.all.add(r, z)
		if j < at.censored {
			s.events.add(r, z)
			s.deaths += w
			s.sum += w * z
		}
	}
}

func (s *riskSet) rescale(f float64) {
	s.all = moments{s.all.s0 * f, s.all.s1 * f, s.all.s2 * f}
	s.events = moments{s.events.s0 * f, s.events.s1 * f, s.events.s2 * f}
}

// score returns the first derivative of the log partial likelihood, and minus the second.
func (c *cox) score(beta float64) (score, info float64) {
	var s riskSet
	for t := len(c.times) - 1; t >= 0; t-- {
		c.enter(&s, c.times[t], beta)
		part := s.sum
		for f, weight := range s.efron(c.tallies != nil) {
			inverse := 1 / (s.all.s0 - f*s.events.s0)
			mean := (s.all.s1 - f*s.events.s1) * inverse
			part -= weight * mean
			info += weight * ((s.all.s2-f*s.events.s2)*inverse - mean*mean)
		}
		score += part
	}
	return score, info
}

// efron yields the terms of a sum over tied events: the share f of them that has left the risk set, and a weight.
// Tallied events are taken in runs, each by the three-point Gauss rule for a sum. A run is short beside its distance
// from the pole at which the risk set would be empty, so the relative error is below 1e-9.
func (s *riskSet) efron(tallied bool) iter.Seq2[float64, float64] {
	return func(yield func(f, weight float64) bool) {
		for k := 0.0; k < s.deaths; {
			run := 1.0
			if tallied {
				run = min(s.deaths-k, math.Floor((s.deaths*s.all.s0/s.events.s0-k)/32))
			}
			if !(run > 3) {
				if !yield(k/s.deaths, 1) {
					return
				}
				k++
				continue
			}
			middle, square := k+(run-1)/2, (3*run*run-7)/20
			outer, reach := run*(run*run-1)/(24*square), math.Sqrt(square)
			nodes := [3][2]float64{{middle - reach, outer}, {middle, run - 2*outer}, {middle + reach, outer}}
			for _, node := range nodes {
				if !yield(node[0]/s.deaths, node[1]) {
					return
				}
			}
			k += run
		}
	}
}

// survive sets p[i] = exp(−r_i Σ ΔΛ(s)), over the event times s in (T_i, horizon],
// for each subject censored by the horizon.
func (c *cox) survive(p []float64, beta, horizon float64) {
	var s riskSet
	var hazard, reference float64 // Σ ΔΛ, for a subject whose z is reference
	for t := len(c.times) - 1; t >= 0; t-- {
		at := c.times[t]
		c.enter(&s, at, beta)
		if at.time > horizon {
			continue
		}
		for j := at.censored; j < at.end; j++ {
			p[j] = 1
			if hazard > 0 && c.count[j] > 0 {
				p[j] = math.Exp(-hazard * math.Exp(beta*(c.z[j]-reference)))
			}
		}
		if s.deaths == 0 {
			continue
		}
		if hazard == 0 {
			reference = s.top
		}
		var jump float64
		for f, weight := range s.efron(c.tallies != nil) {
			jump += weight / (s.all.s0 - f*s.events.s0)
		}
		hazard += jump * math.Exp(beta*(reference-s.top))
	}
}

// farthest is how many typical deviations a marker may lie from the median
// before rounding would swamp the other subjects' share of the score.
const farthest = 1e9

// standardise fills z with the marker less its median, over its typical deviation.
func (c *cohort) standardise(rows []int) error {
	n := len(c.marker)
	centre := num.Select(slices.Clone(c.marker), n/2) / 2 // halves, so that no difference overflows
	var gaps []float64
	for j, x := range c.marker {
		if math.IsInf(x, 0) {
			return fault.Errorf("the marker is infinite in row %d, and a Cox model needs finite results: "+
				"km and ipcw use only their order", fault.Row(rows[c.row[j]]))
		}
		if x/2 != centre {
			gaps = append(gaps, math.Abs(x/2-centre))
		}
	}
	half := 1.0
	if len(gaps) > 0 {
		half = num.Select(gaps, (len(gaps)-1)/2)
	}
	c.z, c.unit, c.reach = make([]float64, n), 0.5/half, 1
	for j, x := range c.marker {
		c.z[j] = (x/2 - centre) / half
		c.reach = max(c.reach, math.Abs(c.z[j]))
		if c.reach > farthest {
			return fault.Errorf("the marker in row %d lies too far from the rest for a Cox model: "+
				"take logarithms, or use ipcw", fault.Row(rows[c.row[j]]))
		}
	}
	return nil
}
