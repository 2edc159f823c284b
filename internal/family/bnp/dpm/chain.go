package dpm

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/numeric/rng"
)

// A chain is the state of one Gibbs sampler, with its scratch space.
type chain struct {
	*problem
	random  *rng.Stream
	relaxed bool
	sweeps  int   // made so far
	order   []int // the components along the stick
	// momentum is that of the current sweep's overrelaxation, or 0 for fresh draws.
	momentum float64

	now           Draw
	logWeight     []float64
	alpha         float64
	m, sInv, pull []float64 // the coefficients' mean and precision, and sInv·m

	densities        *densities
	groups           *groups
	dealer           *dealer // nil if each subject has a row
	chol             *linalg.Cholesky
	empty            *linalg.Cholesky // of sInv, which is the precision of every empty component
	vector           []float64
	occupied, vacant []int // the components with and without rows
}

// newChain starts every component at least squares, with sticks 1/L, and m and
// S from their priors. A dispersed chain scatters the components' intercepts,
// so that chains which agree have not merely stayed where they began.
func newChain(pr *problem, random *rng.Stream, dispersed, relaxed bool) *chain {
	count, width := pr.Components, pr.width
	c := &chain{
		problem: pr, random: random, alpha: pr.Alpha, relaxed: relaxed && count > 1,
		order: make([]int, count), logWeight: make([]float64, count),
		now: Draw{make([]float64, count), make([]float64, count), make([]float64, count*width), width},
		m:   slices.Clone(pr.Mean), sInv: slices.Clone(pr.precision), pull: make([]float64, width),
		densities: newDensities(pr.rows, count, width), groups: newGroups(pr.rows, count, width+1),
		chol: linalg.NewCholesky(width), empty: linalg.NewCholesky(width), vector: make([]float64, width),
	}
	if pr.counts != nil {
		c.dealer = newDealer(pr, random.Uint64())
	}
	variance := pr.variance
	if count == 1 {
		variance = pr.residualVariance
	}
	if !positive(variance, 1/variance) {
		variance = pr.Rate / pr.Shape
	}
	left := 1.0
	for l := range count {
		c.order[l], c.now.Weight[l], c.now.SD[l] = l, left, math.Sqrt(variance)
		if l < count-1 {
			c.now.Weight[l] /= float64(count)
		}
		left -= c.now.Weight[l]
		if dispersed {
			c.now.Beta(l)[0] = math.Sqrt(pr.residualVariance) * random.Normal()
		}
	}
	return c
}

// start sets m and S: from their priors, or for one component wide enough to leave its
// first draw to the data. It then draws the first labels.
func (c *chain) start() bool {
	if c.Components == 1 {
		if c.Psi != nil {
			c.sInv = Diagonal(c.width, 0.01/(c.now.SD[0]*c.now.SD[0]+c.variance))
		}
		return true
	}
	if c.Psi != nil && !c.updateBase(nil) {
		return false
	}
	c.updateLabels(false)
	return true
}

// sweep draws the parameters given the labels, and then the labels. If a tally is
// given, it adds the new draw's densities, which the second step yields for nothing.
func (c *chain) sweep(t *tally) bool {
	c.momentum = c.nextMomentum()
	c.sweeps++
	if !c.update() {
		return false
	}
	if t != nil || c.Components > 1 {
		c.updateLabels(t != nil)
	}
	if t != nil {
		t.add(c.densities)
	}
	return true
}

func (c *chain) updateLabels(logs bool) {
	c.random.Uniforms(c.densities.u)
	c.densities.relabel(c.now, logs, c.momentum > 0)
}

// update draws everything but the labels, and reports whether the arithmetic held.
//
// m and S are drawn in one block with the empty components: given the occupied ones alone, and the
// empty ones after them. Empty components only echo m and S, and conditioning on them holds both in place.
func (c *chain) update() bool {
	if c.dealer != nil {
		c.dealer.deal(c.groups, c.densities)
	} else if c.Components > 1 {
		c.groups.sort(c.densities.labels)
	}
	if c.Components > 1 {
		c.updateSticks()
		if c.relaxed {
			c.swapNeighbours()
		}
	}
	c.occupied, c.vacant = c.occupied[:0], c.vacant[:0]
	for l := range c.Components {
		if c.groups.sizes[l] > 0 {
			c.occupied = append(c.occupied, l)
		} else {
			c.vacant = append(c.vacant, l)
		}
	}
	if !c.updateComponents(c.occupied) || c.Psi != nil && !c.updateBase(c.occupied) {
		return false
	}
	return len(c.vacant) == 0 || c.empty.Factor(c.sInv) && c.updateComponents(c.vacant)
}

func (c *chain) updateComponents(components []int) bool {
	linalg.Multiply(c.pull, c.sInv, c.m, c.width)
	for _, l := range components {
		if !c.updateComponent(l) {
			return false
		}
	}
	return true
}

// updateSticks draws each stick from Beta(1 + its rows, α + the rows of later ones), and then α if it has a prior.
func (c *chain) updateSticks() {
	later, logLeft, last := c.subjects, 0.0, c.order[c.Components-1]
	for p, l := range c.order[:c.Components-1] {
		n := c.groups.sizes[l]
		later -= n
		taken, rest := c.stick(p, 1+n, c.alpha+later)
		total := max(taken, rest) + math.Log1p(math.Exp(-math.Abs(taken-rest)))
		c.logWeight[l] = logLeft + taken - total
		logLeft += rest - total
	}
	c.logWeight[last] = logLeft
	for l, log := range c.logWeight {
		c.now.Weight[l] = math.Exp(log)
	}
	if c.AlphaShape > 0 {
		c.alpha = max(c.random.Gamma(c.AlphaShape+float64(c.Components-1))/(c.AlphaRate-logLeft), 1e-100)
	}
}

// logGamma returns the logarithm of a gamma draw, which for a small shape would itself underflow.
func (c *chain) logGamma(shape float64) float64 {
	if shape >= 1 {
		return math.Log(c.random.Gamma(shape))
	}
	return math.Log(c.random.Gamma(shape+1)) - min(c.random.Exp()/shape, 1e200)
}

// updateComponent draws βₗ, with precision S⁻¹ + τₗ·X'X, and then τₗ.
func (c *chain) updateComponent(l int) bool {
	beta, n, width := c.now.Beta(l), c.groups.sizes[l], c.width
	copy(c.vector, beta)
	copy(beta, c.pull)
	rss := 0.0
	if n == 0 {
		drawNormal(beta, c.empty, c.random)
	} else {
		gram, tau := c.groups.gram(l), 1/(c.now.SD[l]*c.now.SD[l])
		precision := c.chol.Matrix(width)
		xy, yy := gram[width*(width+1):][:width], gram[len(gram)-1]
		for a := range width {
			row, prior, data := precision[a*width:][:a+1], c.sInv[a*width:][:a+1], gram[a*(width+1):][:a+1]
			for b := range row {
				row[b] = prior[b] + tau*data[b]
			}
			beta[a] += tau * xy[a]
		}
		if !c.chol.Factor(precision) {
			return false
		}
		relaxNormal(beta, c.vector, c.chol, c.momentum, c.random)
		linalg.Multiply(c.vector, gram, beta, width+1)
		rss = max(0, yy-2*linalg.Dot(beta, xy)+linalg.Dot(beta, c.vector))
	}
	shape, rate := c.Shape+n/2, c.Rate+rss/2
	var gamma float64
	if c.momentum > 0 && n > 0 && shape >= leastShape {
		gamma = relaxGamma(rate/(c.now.SD[l]*c.now.SD[l]), shape, c.momentum, c.random)
	} else {
		gamma = c.random.Gamma(shape)
	}
	tau := max(gamma, 1e-100) / rate // Under a vague prior an empty component's precision can underflow.
	c.now.SD[l] = 1 / math.Sqrt(tau)
	return tau > 0 && tau <= math.MaxFloat64
}

// updateBase draws m and then S⁻¹, given the coefficients of some components.
func (c *chain) updateBase(components []int) bool {
	count := len(components)
	clear(c.vector)
	for _, l := range components {
		for j, b := range c.now.Beta(l) {
			c.vector[j] += b
		}
	}
	linalg.Multiply(c.m, c.sInv, c.vector, c.width)
	for j, v := range c.problem.pull {
		c.m[j] += v
	}
	matrix := c.chol.Matrix(c.width)
	for k, v := range c.precision {
		matrix[k] = v + float64(count)*c.sInv[k]
	}
	if !c.chol.Factor(matrix) {
		return false
	}
	drawNormal(c.m, c.chol, c.random)

	for k, v := range c.Psi {
		matrix[k] = c.Degrees * v
	}
	for _, l := range components {
		for j, b := range c.now.Beta(l) {
			c.vector[j] = b - c.m[j]
		}
		linalg.AddOuter(matrix, 1, c.vector)
	}
	if !c.chol.Factor(matrix) {
		return false
	}
	drawWishart(c.sInv, c.Degrees+float64(count), c.chol, c.vector, c.random)
	return true
}
