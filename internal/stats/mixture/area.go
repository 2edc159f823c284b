package mixture

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/vec"
)

// AUC implements curve.Curve. It is Σ w₀·w₁·Φ(δ) over all pairs of components,
// with δ = (m₁ − m₀)/τ and τ² = s₀² + s₁² (Erkanli et al. 2006).
func (p *Pair) AUC() float64 {
	if pairs := len(p.Controls.Weight) * len(p.Cases.Weight); pairs > vec.Block && pairs <= manyPairs {
		return num.Clamp(p.contest.wins(p.Controls, p.Cases), 0, 1)
	}
	p.load()
	return num.Clamp(vec.Wins(p.controls, p.cases), 0, 1)
}

// A contest keeps w₀·w₁ and 1/τ for all pairs of components, since the curves of one draw differ in their means alone.
type contest struct {
	controls, cases  Mixture // the weights and standard deviations that they were made from
	weight, scale, z []float64
}

func (c *contest) wins(controls, cases *Mixture) float64 {
	if !c.controls.sameButMeans(controls) || !c.cases.sameButMeans(cases) {
		c.set(controls, cases)
	}
	for k, control := range controls.Mean {
		z, scale := c.z[k*len(cases.Mean):][:len(cases.Mean)], c.scale[k*len(cases.Mean):][:len(cases.Mean)]
		for l, mean := range cases.Mean {
			z[l] = (mean - control) * scale[l]
		}
	}
	vec.NormCDF(c.z, c.z)
	return floats.Dot(c.weight, c.z[:len(c.weight)])
}

func (m *Mixture) sameButMeans(other *Mixture) bool {
	return slices.Equal(m.SD, other.SD) && slices.Equal(m.Weight, other.Weight)
}

func (m *Mixture) copyButMeans(other *Mixture) {
	m.Weight, m.SD = append(m.Weight[:0], other.Weight...), append(m.SD[:0], other.SD...)
}

func (c *contest) set(controls, cases *Mixture) {
	c.controls.copyButMeans(controls)
	c.cases.copyButMeans(cases)
	weight, scale := c.weight[:0], c.scale[:0]
	for k, sd := range controls.SD {
		inverse := 1 / sd
		for l, other := range cases.SD {
			ratio := other * inverse // The square of an sd may be out of range.
			weight = append(weight, controls.Weight[k]*cases.Weight[l])
			scale = append(scale, inverse/math.Sqrt(1+ratio*ratio))
		}
	}
	c.weight, c.scale, c.z = weight, scale, num.Resize(c.z, vec.Padded(len(scale)))
}

// AreaToFPF implements curve.Curve. It is P(Y₁ > Y₀ > c), for the c with FPF u.
func (p *Pair) AreaToFPF(u float64) float64 {
	if u >= 1 {
		return p.AUC()
	}
	p.load()
	return num.Clamp(p.areas.winsAbove(p.controls, p.cases, p.Controls.Cutoff(u)/p.unit), 0, max(u, 0))
}

// AreaFromTPF implements curve.Curve. It is P(c > Y₁ > Y₀) for the c with TPF
// v, which is the other area once the marker is negated and the groups swapped.
func (p *Pair) AreaFromTPF(v float64) float64 {
	if v <= 0 {
		return p.AUC()
	}
	p.load()
	negate(p.controls)
	negate(p.cases)
	return num.Clamp(p.areas.winsAbove(p.cases, p.controls, -p.Cases.Cutoff(v)/p.unit), 0, max(1-v, 0))
}

func negate(normals []vec.Normal) {
	for k := range normals {
		normals[k][vec.Mean] *= -1
	}
}

// areaSum sums probabilities over pairs of components, in batches for the vector kernels.
type areaSum struct {
	sure, near []vec.Normal
	phi        batch // terms weight·Φ(x)
	owen       batch // terms weight·T(x, y)
	product    batch // terms weight·(Φ(x) − ½)(Φ(y) − ½)
}

// A batch is a list of weighted terms with one or two arguments.
type batch struct{ weight, x, y []float64 }

func (b *batch) add(weight, x, y float64) {
	b.weight, b.x, b.y = append(b.weight, weight), append(b.x, x), append(b.y, y)
}

// drain returns Σ weight·x, and empties the batch.
func (b *batch) drain() float64 {
	sum := 0.0
	for i, w := range b.weight {
		sum += w * b.x[i]
	}
	b.weight, b.x, b.y = b.weight[:0], b.x[:0], b.y[:0]
	return sum
}

// batchSize is the number of terms after which a batch is evaluated.
const batchSize = 256

// flush evaluates the terms gathered so far.
func (a *areaSum) flush() float64 {
	vec.NormCDF(a.phi.x, a.phi.x)
	vec.OwenT(a.owen.x, a.owen.x, a.owen.y)
	vec.NormCDF(a.product.x, a.product.x)
	vec.NormCDF(a.product.y, a.product.y)
	for i, y := range a.product.y {
		a.product.x[i] = (a.product.x[i] - 0.5) * (y - 0.5)
	}
	return a.phi.drain() + a.owen.drain() + a.product.drain()
}

// winsAbove returns P(Y₁ > Y₀ > cut). Only pairs with both components within
// reach of the cut need the bivariate normal distribution.
func (a *areaSum) winsAbove(controls, cases []vec.Normal, cut float64) float64 {
	if area, ok := a.integrate(controls, cases, cut); ok {
		return area
	}
	height := func(c vec.Normal) float64 { return (c[vec.Mean] - cut) * c[vec.InvSD] }
	split := func(normals []vec.Normal) (sure, near []vec.Normal) {
		from, fromNear := len(a.sure), len(a.near)
		for _, c := range normals {
			if h := height(c); h > reach {
				a.sure = append(a.sure, c)
			} else if h > -reach {
				a.near = append(a.near, c)
			}
		}
		return a.sure[from:], a.near[fromNear:]
	}
	a.sure, a.near = a.sure[:0], a.near[:0]
	sure0, near0 := split(controls)
	sure1, near1 := split(cases)

	sum, weight1 := 0.0, 0.0
	for _, c := range sure1 {
		weight1 += c[vec.Weight]
	}
	for _, c0 := range near0 {
		// Against a case that is surely above the cut, take from P(Y₁ > Y₀) the part with Y₀ below it.
		a.phi.add(-c0[vec.Weight]*weight1, -height(c0), 0)
		for _, c1 := range near1 {
			sum += a.addOrthant(c0, c1, height(c0), height(c1))
		}
		if len(a.phi.x) >= batchSize {
			sum += a.flush()
		}
	}
	sum += a.flush()
	return sum + vec.Wins(near0, sure1) + vec.Wins(sure0, sure1) + vec.Wins(sure0, near1)
}

// addOrthant adds w₀·w₁·P(Y₁ > Y₀ > cut) for two components whose means lie h
// and g of their own standard deviations above the cut. That is Φ₂(h, δ; −s₀/τ),
// and by Owen (1956), with e = (h·s₁ + g·s₀)/τ,
//
//	Φ₂ = Φ(h)/2 + Φ(δ)/2 − T(h, g/h) − T(δ, e/δ) − [h·δ < 0]/2.
//
// This holds its accuracy at any ratio of s₀ to s₁. The constant terms are returned.
func (a *areaSum) addOrthant(c0, c1 vec.Normal, h, g float64) float64 {
	if math.Abs(h) < 1e-100 { // The sum is continuous at h = 0, though its terms are not.
		h = 1e-100
	}
	i0, i1 := c0[vec.InvSD], c1[vec.InvSD]
	scale := 1 / math.Sqrt(i0*i0+i1*i1)
	delta, e := (g*i0-h*i1)*scale, (h*i0+g*i1)*scale
	w := c0[vec.Weight] * c1[vec.Weight]
	a.phi.add(w/2, h, 0)
	a.phi.add(w/2, delta, 0)
	constant := a.addOwen(-w, h, g) + a.addOwen(-w, delta, e)
	if math.Signbit(h) != math.Signbit(delta) {
		constant -= w / 2
	}
	return constant
}

// addOwen adds w·T(x, y/x), and returns its constant term. Steep ratios use
// T(x, y/x) + T(y, x/y) = ±¼ − (Φ(x) − ½)(Φ(y) − ½), with the sign of x·y.
func (a *areaSum) addOwen(w, x, y float64) float64 {
	if math.Abs(y) <= math.Abs(x) {
		a.owen.add(w, x, y/x)
		return 0
	}
	a.owen.add(-w, y, x/y)
	a.product.add(-w, x, y)
	if math.Signbit(x) != math.Signbit(y) {
		return -w / 4
	}
	return w / 4
}
