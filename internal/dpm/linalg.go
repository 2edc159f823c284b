package dpm

import (
	"math"

	"github.com/rocbook/rocbook/internal/rng"
)

// A sweep factors a dozen matrices of a dozen rows. At that size gonum's calls
// cost more than the arithmetic, so these routines work in place on plain
// slices. A symmetric matrix is stored row by row, and only its lower triangle is read.

func dot(a, b []float64) float64 {
	b = b[:len(a)]
	var even, odd float64
	i := 0
	for ; i < len(a)-1; i += 2 {
		even += a[i] * b[i]
		odd += a[i+1] * b[i+1]
	}
	if i < len(a) {
		even += a[i] * b[i]
	}
	return even + odd
}

// addOuter adds x·x' to the lower triangle of m.
func addOuter(m, x []float64) {
	for a, v := range x {
		row := m[a*len(x):][:a+1]
		for b := range row {
			row[b] += v * x[b]
		}
	}
}

// multiply sets dst = m·x, for a symmetric m whose rows lie stride apart.
func multiply(dst, m, x []float64, stride int) {
	for a, v := range x {
		row, sum := m[a*stride:][:a+1], 0.0
		for b, e := range row[:a] {
			sum += e * x[b]
			dst[b] += e * v
		}
		dst[a] = sum + row[a]*v
	}
}

// cholesky is the lower triangular C with C·C' = A.
type cholesky struct {
	n           int
	lower       []float64
	invDiagonal []float64
}

func newCholesky(n int) *cholesky {
	return &cholesky{n, make([]float64, n*n), make([]float64, n)}
}

// factor reports whether a is positive definite, and if so factors it. a may be c.lower.
func (c *cholesky) factor(a []float64) bool {
	n := c.n
	for j := range n { // By columns, so that the sums of one step are independent.
		pivot := c.lower[j*n:][:j]
		d := a[j*n+j] - dot(pivot, pivot)
		if !(d > 0 && d <= math.MaxFloat64) {
			return false
		}
		inverse := 1 / math.Sqrt(d)
		c.invDiagonal[j] = inverse
		for i := j + 1; i < n; i++ {
			sum, row := a[i*n+j], c.lower[i*n:][:len(pivot)]
			for k, v := range pivot {
				sum -= v * row[k]
			}
			c.lower[i*n+j] = sum * inverse
		}
	}
	return true
}

// forward sets x = C⁻¹·x.
func (c *cholesky) forward(x []float64) {
	for i := range x {
		x[i] = (x[i] - dot(c.lower[i*c.n:][:i], x)) * c.invDiagonal[i]
	}
}

// backward sets x = C'⁻¹·x.
func (c *cholesky) backward(x []float64) {
	for i := len(x) - 1; i >= 0; i-- {
		v := x[i] * c.invDiagonal[i]
		x[i] = v
		head := x[:i]
		for k, e := range c.lower[i*c.n:][:len(head)] {
			head[k] -= e * v
		}
	}
}

// solve sets x = A⁻¹·x.
func (c *cholesky) solve(x []float64) {
	c.forward(x)
	c.backward(x)
}

// inverse returns A⁻¹, whole.
func (c *cholesky) inverse() []float64 {
	m := Diagonal(c.n, 1)
	for j := range c.n {
		c.solve(m[j*c.n:][:c.n])
	}
	return m
}

// drawNormal replaces x by a draw from N(A⁻¹·x, A⁻¹).
func (c *cholesky) drawNormal(x []float64, r *rng.Stream) {
	c.forward(x)
	for j := range x {
		x[j] += r.Normal()
	}
	c.backward(x)
}

// drawWishart sets dst to a draw from Wishart(degrees, A⁻¹), by Bartlett's
// decomposition. column is scratch space for one column.
func (c *cholesky) drawWishart(dst []float64, degrees float64, column []float64, r *rng.Stream) {
	clear(dst)
	for j := range c.n {
		// The upper triangular form, whose columns stay short under C'⁻¹.
		x := column[:j+1]
		for i := range j {
			x[i] = r.Normal()
		}
		x[j] = math.Sqrt(2 * r.Gamma((degrees-float64(c.n-1-j))/2))
		c.backward(x)
		for a, v := range x {
			row := dst[a*c.n:][:a+1]
			for b := range row {
				row[b] += v * x[b]
			}
		}
	}
}
