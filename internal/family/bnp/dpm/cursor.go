package dpm

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/numeric/vec"
	"github.com/rocbook/rocbook/internal/stats/mixture"
)

// A Cursor gives each draw's distributions at the rows of a design. It serves one goroutine.
type Cursor struct {
	post    *Posterior
	x       *mat.Dense
	draw    Draw
	mixture mixture.Mixture

	// For the tails of all rows at once: the markers last asked about, beside the design.
	y          []float64
	rows       *vec.Rows
	components *vec.Regressions
	tails      []float64
}

// Cursor returns a cursor over the rows of x. A design of one row stands for every row.
func (p *Posterior) Cursor(x *mat.Dense) *Cursor {
	return &Cursor{post: p, x: x, mixture: mixture.Mixture{Mean: make([]float64, p.Components)}}
}

// Load moves to a draw. It cannot fail.
func (c *Cursor) Load(draw int) error {
	c.draw = c.post.Draw(draw)
	c.mixture.Weight, c.mixture.SD = c.draw.Weight, c.draw.SD
	return nil
}

func (c *Cursor) row(i int) []float64 {
	if c.x.RawMatrix().Rows == 1 {
		i = 0
	}
	return c.x.RawRowView(i)
}

// Mixture returns the distribution at a row, valid until the next call.
func (c *Cursor) Mixture(row int) *mixture.Mixture {
	x, means := c.row(row), c.mixture.Mean
	clear(means)
	for j, v := range x {
		if v == 0 { // as most columns of factors and splines are
			continue
		}
		beta := c.draw.beta[j:]
		for l := range means {
			means[l] += v * beta[l*len(x)]
		}
	}
	return &c.mixture
}

// Place sets u[i] = P(Y ≥ y[i]) at each row i.
func (c *Cursor) Place(u, y []float64) { c.tail(u, y, -1) }

func (c *Cursor) tail(dst, y []float64, sign float64) {
	if c.rows == nil || !slices.Equal(c.y, y) {
		width := c.post.Width
		c.y, c.tails = slices.Clone(y), make([]float64, vec.Padded(len(y)))
		c.rows, c.components = vec.NewRows(len(y), width+1), vec.NewRegressions(c.post.Components, width+1)
		for i, v := range y {
			for j, x := range c.row(i) {
				c.rows.Set(i, j, x)
			}
			c.rows.Set(i, width, v)
		}
	}
	for l, w := range c.draw.Weight {
		c.components.Set(l, w, c.draw.Beta(l), sign/c.draw.SD[l])
	}
	c.components.Below(c.tails, c.rows)
	for i, p := range c.tails[:len(y)] {
		if p > 1 {
			p = 1
		}
		dst[i] = p
	}
}

// Residuals sets z[i] = Φ⁻¹(F(y[i])) at each row i, the quantile residual of
// Dunn and Smyth (1996). It stops at ±37, where the tails underflow.
func (c *Cursor) Residuals(z, y []float64) {
	const least = 1e-300
	c.tail(z, y, 1)
	for i, p := range z[:len(y)] {
		if p < 0.9999 {
			z[i] = num.NormQuantile(max(p, least))
		} else {
			z[i] = -num.NormQuantile(max(c.Mixture(i).Above(y[i]), least))
		}
	}
}

// Replicate draws a new marker for each row, with a label of its own.
func (c *Cursor) Replicate(y []float64, random *rng.Stream) {
	weights := c.draw.Weight
	for i := range y {
		l := 0
		for u := random.Float64(); l < len(weights)-1 && u >= weights[l]; l++ {
			u -= weights[l]
		}
		y[i] = linalg.Dot(c.row(i), c.draw.Beta(l)) + c.draw.SD[l]*random.Normal()
	}
}
