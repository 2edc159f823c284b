package compare

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// Term is one curve's share of a distance. It gets the curve and the mean curve at the
// midpoints (g − ½)/1000, and the sizes behind the curve. It is called concurrently.
type Term func(curve, mean []float64, controls, cases int) float64

// panel holds k curves on the grid.
type panel struct {
	curves [][]float64 // at the midpoints
	steps  []float64   // the mean curve's rise over each step of the grid; for CvM only
}

func newPanel(k int, test Test) panel { return newPanels(1, k, test)[0] }

// newPanels returns n panels that share one allocation.
func newPanels(n, k int, test Test) []panel {
	each := k + num.Indicator(test == CvM)
	grids := slices.Collect(slices.Chunk(num.Make[float64](n*each*gridSize), gridSize))
	panels := make([]panel, n)
	for i := range panels {
		panels[i].curves = grids[i*each:][:k]
		if test == CvM {
			panels[i].steps = grids[i*each+k]
		}
	}
	return panels
}

// gauge computes a statistic. It holds scratch space, so each worker has its own.
type gauge struct {
	Options
	paired, tallied    bool
	sizes              [][2]int
	marks              [][2][]mark // of each curve: the edges and the midpoints
	panel              panel
	strips             []strip
	edges, mean, gap   []float64
	centredMean, spare []float64
	counts             [][]float64
}

func newGauge(d Data, o Options) *gauge {
	grid := func() []float64 { return make([]float64, gridSize) }
	g := &gauge{
		Options: o, paired: d.Paired, tallied: d.tallied(), panel: newPanel(len(d.Curves), o.Test),
		edges: make([]float64, gridSize+1), mean: grid(), gap: grid(), centredMean: grid(), spare: grid(),
		counts: make([][]float64, len(d.Curves)),
	}
	for _, c := range d.Curves {
		size := c.sizes()
		g.sizes, g.marks = append(g.sizes, size), append(g.marks, [2][]mark{marks(size[0], 0), marks(size[0], 1)})
	}
	return g
}

// statistic returns the test's statistic for the curves ts.
func (g *gauge) statistic(ts []tally) (float64, error) {
	switch {
	case g.Test == Permutation:
		return areaSpread(ts, g.Alternative), nil
	case g.Test == Venkatraman && g.paired:
		return g.venkatramanPaired(ts), nil
	case g.Test == Venkatraman:
		return venkatramanUnpaired(ts, g.Alternative), nil
	}
	g.lay(g.panel, ts)
	return g.distance(g.panel, nil)
}

// areaSpread is the mean absolute deviation of the areas; one-sided, the first area's deviation.
func areaSpread(ts []tally, alt Alternative) float64 {
	k, first := float64(len(ts)), ts[0].area()
	gaps := make([]float64, len(ts))
	var mean, spread float64
	for i := 1; i < len(ts); i++ {
		gaps[i] = ts[i].area() - first
		mean += gaps[i] / k
	}
	if alt != TwoSided {
		return -alt.sign() * mean
	}
	for _, gap := range gaps {
		spread += math.Abs(gap-mean) / k
	}
	return spread
}

// lay puts the curves ts on the grid.
func (g *gauge) lay(p panel, ts []tally) {
	clear(p.steps)
	share := 1 / float64(len(ts))
	for i := range ts {
		draw := ts[i].traceLevels
		if !g.tallied {
			g.strips = ts[i].strips(g.strips)
			draw = func(dst []float64, at []mark) { trace(dst, g.strips, at) }
		}
		draw(p.curves[i], g.marks[i][1])
		if p.steps != nil {
			draw(g.edges, g.marks[i][0])
			for j := range p.steps {
				p.steps[j] += (g.edges[j+1] - g.edges[j]) * share
			}
		}
	}
}

// distance sums the terms of the curves in p. If centres is given, each curve is first
// replaced by its difference from its centre.
func (g *gauge) distance(p panel, centres [][]float64) (float64, error) {
	if g.Test == Own {
		meanCurve(g.mean, p.curves)
	}
	for i, centre := range centres {
		floats.Sub(p.curves[i], centre)
	}
	meanCurve(g.centredMean, p.curves)
	var sum float64
	for i, c := range p.curves {
		floats.SubTo(g.gap, c, g.centredMean)
		if g.Test != Own {
			g.clip(i)
			sum += g.term(p.steps, float64(g.sizes[i][1]))
			continue
		}
		term, err := g.ownTerm(g.sizes[i])
		if err != nil {
			return 0, err
		}
		sum += term
	}
	return sum, nil
}

// meanCurve averages the differences from the first curve, so that equal curves lie exactly on their mean.
func meanCurve(dst []float64, curves [][]float64) {
	share := 1 / float64(len(curves))
	first := curves[0][:len(dst)]
	copy(dst, first)
	for _, c := range curves[1:] {
		for j, y := range c[:len(dst)] {
			dst[j] += (y - first[j]) * share
		}
	}
}

// clip keeps of curve i's gap only the part that speaks for a one-sided alternative.
func (g *gauge) clip(i int) {
	if g.Alternative == TwoSided {
		return
	}
	sign := g.Alternative.sign() * float64(1-2*i)
	for j, e := range g.gap {
		g.gap[j] = max(sign*e, 0)
	}
}

// term is one curve's share of a built-in distance (Martínez-Camblor et al. 2011, 2013).
func (g *gauge) term(steps []float64, cases float64) float64 {
	switch g.Test {
	case KS:
		return math.Sqrt(cases) * max(floats.Max(g.gap), -floats.Min(g.gap))
	case L1:
		return math.Sqrt(cases) * floats.Norm(g.gap, 1) / gridSize
	case L2:
		return cases * floats.Dot(g.gap, g.gap) / gridSize
	default:
		floats.Mul(g.gap, g.gap)
		return cases * floats.Dot(g.gap, steps)
	}
}

// ownTerm calls the user's function, on slices that it is free to change.
func (g *gauge) ownTerm(size [2]int) (term float64, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the distance function panicked: %v", cause)
		}
	}()
	copy(g.spare, g.mean)
	floats.Add(g.gap, g.mean)
	term = g.Term(g.gap, g.spare, size[0], size[1])
	if math.IsNaN(term) || math.IsInf(term, 0) {
		return 0, fmt.Errorf("the distance function returned %g; it must return a finite number", term)
	}
	return term, nil
}
