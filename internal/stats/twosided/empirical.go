package twosided

import (
	"math"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// An end is the curve of one tail, in counts: with k + f false positives, for a whole k
// and 0 <= f < 1, it has top[k] + f·slope[k] true ones. If it is sparse, line has them instead.
type end struct {
	step       curve.Step
	corners    []corner
	top, slope []float64
	line       outline
}

func (e *end) set(controls, cases *curve.Sample, sparse bool) {
	e.step.Set(controls, cases)
	p, m, n := e.step.Polygon(), controls.Total(), cases.Total()
	size := (int(m) + 1) * num.Indicator(!sparse)
	e.top, e.slope = num.Resize(e.top, size), num.Resize(e.slope, size)
	e.corners, e.line = append(e.corners[:0], corner{}), append(e.line[:0], piece{})
	clear(e.slope)
	k, tp := 0, 0.0
	for j := range p.Enter {
		if p.Height[j+1] == p.Height[j] {
			continue
		}
		enter, leave, next := int(p.Enter[j]*m+0.5), int(p.Leave[j]*m+0.5), math.Floor(p.Height[j+1]*n+0.5)
		if sparse {
			from, to := float64(enter), float64(leave)
			e.line = e.line.follow(piece{fp: from, tp: tp, slope: (next - tp) / max(1, to-from)}, from)
			e.line, k = e.line.follow(piece{tp: next}, to), leave
		}
		for ; k < enter; k++ {
			e.top[k] = tp
		}
		for ; k < leave; k++ {
			e.slope[k] = (next - tp) / float64(leave-enter)
			e.top[k] = tp + float64(k-enter)*e.slope[k]
		}
		if last := len(e.corners) - 1; e.corners[last].fp == leave {
			e.corners = e.corners[:last]
		}
		e.corners, tp = append(e.corners, corner{leave, next}), next
	}
	for ; k < len(e.top); k++ {
		e.top[k] = tp
	}
}

// Empirical is the generalized curve of two samples whose weights are counts. It is a
// [curve.Curve]. Its heights join tied values by sloping edges, as [curve.Step] does;
// its operating points are real rules only.
type Empirical struct {
	samples   [2]*curve.Sample
	mirrored  [2]curve.Sample
	low, high end
	m, n      float64

	envelope Envelope
	table    []float64
	middles  []float64 // true positives at k + ½ false ones; empty until needed
	frontier frontier

	// sparse says that tallies make the tables too long. Then line is the curve, and empty until needed.
	sparse bool
	line   outline
}

// NewEmpirical returns the generalized curve of two samples that are not empty.
func NewEmpirical(controls, cases *curve.Sample) *Empirical {
	e := new(Empirical)
	e.Set(controls, cases)
	return e
}

// Set makes e the curve of two samples, reusing its storage. It must be called again when either changes.
func (e *Empirical) Set(controls, cases *curve.Sample) {
	e.samples, e.m, e.n = [2]*curve.Sample{controls, cases}, controls.Total(), cases.Total()
	mirror(&e.mirrored[0], controls)
	mirror(&e.mirrored[1], cases)
	const longest = 100 // entries of a table for each distinct result
	e.sparse = controls.Tallied && e.m+e.n > longest*float64(len(controls.Values)+len(cases.Values))
	e.high.set(controls, cases, e.sparse)
	e.low.set(&e.mirrored[0], &e.mirrored[1], e.sparse)
	e.middles, e.line, e.frontier.built = e.middles[:0], e.line[:0], false
}

// outline returns the curve in true and false positives, if it is sparse.
func (e *Empirical) outline() outline {
	if len(e.line) == 0 {
		e.line = append(e.line, piece{})
		for _, s := range e.splits() {
			e.line = e.line.raised(s[0].corners, s[1].line, e.m)
		}
	}
	return e.line
}

// mirror makes dst the sample of the negated markers.
func mirror(dst, s *curve.Sample) {
	n := len(s.Values)
	dst.Values, dst.Below = num.Resize(dst.Values, n), num.Resize(dst.Below, n+1)
	dst.Shift, dst.Scale, dst.Slack = -s.Shift, s.Scale, s.Slack
	for k, v := range s.Values {
		dst.Values[n-1-k] = -v
	}
	total := s.Total()
	for k, below := range s.Below {
		dst.Below[n-k] = total - below
	}
}

// splits lists the two ways to share out false positives: the best split has one end at a corner.
func (e *Empirical) splits() [2][2]*end { return [2][2]*end{{&e.low, &e.high}, {&e.high, &e.low}} }

// count returns share·total, as a whole number where only rounding keeps it from one.
func count(share, total float64) float64 {
	x := share * total
	if whole := math.Round(x); math.Abs(x-whole) <= 1e-12*x {
		return whole
	}
	return x
}

// height returns the true positives at x false ones.
func (e *Empirical) height(x float64) float64 {
	if e.sparse {
		return min(e.outline().at(x), e.n)
	}
	k, best := int(x), 0.0
	f := x - float64(k)
	for _, s := range e.splits() {
		top, slope := s[1].top, s[1].slope
		for _, c := range s[0].corners {
			if c.fp > k {
				break
			}
			if tp := c.tp + top[k-c.fp] + f*slope[k-c.fp]; tp > best {
				best = tp
			}
		}
	}
	return min(best, e.n)
}

// heights fills dst[k] with height(k + f), all at once.
func (e *Empirical) heights(dst []float64, f float64) {
	clear(dst)
	e.table = num.Resize(e.table, len(dst))
	for _, s := range e.splits() {
		for k := range e.table {
			e.table[k] = s[1].top[k] + f*s[1].slope[k]
		}
		e.envelope.raise(dst, s[0].corners, e.table)
	}
}

// Grid returns the curve at 0, 1/m, ..., 1, for m controls who are not tallied.
func (e *Empirical) Grid() []float64 {
	tpf := make([]float64, int(e.m)+1)
	e.heights(tpf, 0)
	for k, tp := range tpf {
		tpf[k] = min(1, tp/e.n)
	}
	return tpf
}

// Staircase returns the vertices, from (0, 0) to (1, 1), of the curve that keeps each height of the [Empirical.Grid]
// up to the next. Of a sparse curve, steps in a straight row that are under 2^−16 wide merge into slopes of that width.
func (e *Empirical) Staircase() (fpf, tpf []float64) {
	fpf, tpf = []float64{0}, []float64{0}
	edge := func(from, to, start, end float64) {
		start = max(start, tpf[len(tpf)-1])
		fpf, tpf = append(fpf, from/e.m, to/e.m), append(tpf, start, max(start, end))
	}
	if e.sparse {
		stride := math.Ceil(e.m / (1 << 16))
		e.outline().runs(0, e.m, func(p piece, first, end float64) {
			for k := first; k < end; k += stride {
				next := min(k+stride, end)
				edge(k, next, min(1, p.at(k)/e.n), min(1, p.at(next-1)/e.n))
			}
		})
	} else {
		for k, height := range e.Grid()[:int(e.m)] {
			edge(float64(k), float64(k+1), height, height)
		}
	}
	return append(fpf, 1), append(tpf, 1)
}

// TPF implements [curve.Curve].
func (e *Empirical) TPF(dst, fpf []float64) {
	for i, t := range fpf {
		dst[i] = e.height(count(t, e.m)) / e.n
	}
}

// FPF implements [curve.Curve].
func (e *Empirical) FPF(dst, tpf []float64) {
	var rest, more [1]float64
	for i, v := range tpf {
		need, least := count(v, e.n), 1.0
		for _, s := range e.splits() {
			for _, c := range s[0].corners {
				spent := float64(c.fp) / e.m
				if spent >= least {
					break
				}
				rest[0] = max(0, need-c.tp) / e.n
				s[1].step.FPF(more[:], rest[:])
				least = min(least, spent+more[0])
			}
		}
		dst[i] = least
	}
}

// AUC implements [curve.Curve]: the mean height at the m midpoints (k + ½)/m,
// which is the exact area unless cases tie with controls.
func (e *Empirical) AUC() float64 { return e.AreaToFPF(1) }

// AreaToFPF implements [curve.Curve], by the same midpoint rule.
func (e *Empirical) AreaToFPF(u float64) float64 {
	whole, part := math.Modf(count(u, e.m))
	area := e.sumOfMiddles(whole)
	if part > 0 {
		area += part * e.height(whole+part/2)
	}
	return min(u, area/(e.m*e.n))
}

// sumOfMiddles adds the heights at k + ½ false positives, for k under a whole number.
func (e *Empirical) sumOfMiddles(whole float64) (sum float64) {
	if e.sparse {
		e.outline().runs(0.5, whole, func(p piece, first, end float64) { sum += (end - first) * p.at((first+end)/2) })
		return sum
	}
	if len(e.middles) == 0 {
		e.middles = num.Resize(e.middles, int(e.m))
		e.heights(e.middles, 0.5)
	}
	for _, tp := range e.middles[:int(whole)] {
		sum += tp
	}
	return sum
}

// AreaFromTPF implements [curve.Curve].
func (e *Empirical) AreaFromTPF(v float64) float64 { return areaAbove(e, v) }

// areaAbove is the area between a curve and the height v, to the right of where they meet.
func areaAbove(c curve.Curve, v float64) float64 {
	u := []float64{0}
	c.FPF(u, []float64{v})
	return num.Clamp(c.AUC()-c.AreaToFPF(u[0])-v*(1-u[0]), 0, 1-v)
}
