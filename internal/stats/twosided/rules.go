package twosided

import (
	"math"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// The frontier holds the rates of the rules that no other rule beats on both.
type frontier struct {
	built bool
	high  []float64    // the high end's most true positives with at most k false ones
	best  []float64    // the same for both ends together
	rates curve.Placed // the staircase of best
}

func (e *Empirical) rules() *curve.Placed {
	f := &e.frontier
	if f.built {
		return &f.rates
	}
	p := &f.rates.Polygon
	p.Leave, p.Height = p.Leave[:0], append(p.Height[:0], 0)
	rise := func(fp, tp float64) {
		tpf := min(1, tp/e.n)
		if tpf > p.Height[len(p.Leave)] {
			p.Leave, p.Height = append(p.Leave, fp/e.m), append(p.Height, tpf)
		}
	}
	if e.sparse {
		high := lists.Map(e.high.corners, func(c corner) piece { return piece{from: float64(c.fp), tp: c.tp} })
		for _, step := range (outline{{}}).raised(e.low.corners, high, e.m) {
			rise(step.from, step.tp)
		}
	} else {
		for k, tp := range e.bestRules() {
			rise(float64(k), tp)
		}
	}
	p.Enter, f.built = p.Leave, true
	return &f.rates
}

// bestRules returns the most true positives of a rule with at most 0, 1, ..., m false ones.
func (e *Empirical) bestRules() []float64 {
	f := &e.frontier
	f.high, f.best = num.Resize(f.high, int(e.m)+1), num.Resize(f.best, int(e.m)+1)
	clear(f.high)
	clear(f.best)
	for _, c := range e.high.corners {
		f.high[c.fp] = c.tp
	}
	for k := 1; k < len(f.high); k++ {
		f.high[k] = max(f.high[k], f.high[k-1])
	}
	e.envelope.raise(f.best, e.low.corners, f.high)
	return f.best
}

// withThresholds finds a rule with the rates of a point of the frontier. Of several it takes
// the one with the fewest positives at the low end, and counts the others as ties.
func (e *Empirical) withThresholds(p curve.Point) curve.Point {
	fp, tp := int(p.FPF*e.m+0.5), math.Round(p.TPF*e.n)
	if fp == int(e.m) { // Everyone is positive.
		p.LowThreshold, p.Threshold = math.Inf(-1), math.Inf(-1)
		return p
	}
	found, high := false, e.high.corners
	for _, c := range e.low.corners {
		if c.fp > fp {
			break
		}
		for high[len(high)-1].fp > fp-c.fp {
			high = high[:len(high)-1]
		}
		switch {
		case c.tp+high[len(high)-1].tp != tp:
		case found:
			p.Ties++
		default:
			found = true
			p.LowThreshold, p.Threshold = -e.low.threshold(c.tp/e.n), e.high.threshold((tp-c.tp)/e.n)
		}
	}
	return p
}

// threshold returns the cut-off at which one end first reaches tpf. Infinity always means
// that the end is not used, so infinite markers are cut off at the largest finite number.
func (e *end) threshold(tpf float64) float64 {
	if tpf == 0 {
		return math.Inf(1)
	}
	return min(e.step.AtTPF(tpf).Threshold, math.MaxFloat64)
}

// AtFPF implements [curve.Curve]: the most sensitive rule with FPF <= p, and of those the most specific.
func (e *Empirical) AtFPF(p float64) curve.Point { return e.AtTPF(e.rules().AtFPF(p).TPF) }

// AtTPF implements [curve.Curve].
func (e *Empirical) AtTPF(v float64) curve.Point {
	rules := e.rules()
	p := rules.AtTPF(v)
	p.TPF = rules.AtFPF(p.FPF).TPF
	return e.withThresholds(p)
}

// Best implements [curve.Curve]. Of tied optima it takes the one with the least FPF.
func (e *Empirical) Best(slope float64) curve.Point { return e.withThresholds(e.rules().Best(slope)) }

// Closest implements [curve.Curve]. Of tied optima it takes the one with the least FPF.
func (e *Empirical) Closest() curve.Point { return e.withThresholds(e.rules().Closest()) }

// Points lists the rules that no other beats on both rates, by increasing FPF.
func (e *Empirical) Points() []curve.Point {
	rules := e.rules()
	var points []curve.Point
	if rules.Leave[0] > 0 {
		points = append(points, e.withThresholds(curve.Point{}))
	}
	for j, fpf := range rules.Leave {
		points = append(points, e.withThresholds(curve.Point{FPF: fpf, TPF: rules.Height[j+1]}))
	}
	return points
}

// AtCutoff implements [curve.Curve]: the rule that uses the high end alone.
func (e *Empirical) AtCutoff(c float64) curve.Point { return e.AtPair(math.Inf(-1), c) }

// AtPair is the operating point of the rule marker <= low or marker >= high.
// An end whose threshold is infinite and outward is not used.
func (e *Empirical) AtPair(low, high float64) curve.Point {
	var rates [2]float64
	for g := range rates {
		if !math.IsInf(low, -1) {
			rates[g] += e.mirrored[g].Above(-low)
		}
		if !math.IsInf(high, 1) {
			rates[g] += e.samples[g].Above(high)
		}
		total := e.samples[g].Total()
		rates[g] = min(1, count(rates[g], total)/total)
	}
	return curve.Point{LowThreshold: low, Threshold: high, FPF: rates[0], TPF: rates[1]}
}
