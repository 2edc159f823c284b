package transmodel

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
)

// square is a small matrix stored by rows.
type square struct {
	size int
	data []float64
}

func newSquare(size int) square { return square{size, make([]float64, size*size)} }

func (s square) row(i int) []float64 { return s.data[i*s.size : (i+1)*s.size] }
func (s square) at(i, j int) float64 { return s.data[i*s.size+j] }

// setScaled makes s the symmetric matrix with the given upper triangle, scaled to a unit
// diagonal, and fills scale with the factors: s[i][j] = scale[i]·upper[i][j]·scale[j].
func (s square) setScaled(upper square, scale []float64) {
	for i := range scale {
		scale[i] = 1
		if d := math.Abs(upper.at(i, i)); d > 1e-200 {
			scale[i] = 1 / math.Sqrt(d)
		}
	}
	for i := range scale {
		for j := i; j < s.size; j++ {
			v := scale[i] * upper.at(i, j) * scale[j]
			s.row(i)[j], s.row(j)[i] = v, v
		}
	}
}

// factor sets c to the Cholesky factor of the rows and columns of s that keep lists, with ridge added
// to their diagonal. It returns the position in keep of the first pivot under floor, or -1 on success.
func (s square) factor(c *linalg.Cholesky, keep []int, ridge, floor float64) int {
	block := c.Matrix(len(keep))
	for i, source := range keep {
		row, from := block[i*len(keep):][:i+1], s.row(source)
		for j := range row {
			row[j] = from[keep[j]]
		}
		row[i] += ridge
	}
	return c.FirstPivotUnder(block, floor)
}

// makeDefinite replaces the eigenvalues of s by their absolute values, at least 1e-10.
func (s square) makeDefinite() bool {
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(s.size, s.data), true) {
		return false
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	for i := range s.size {
		for j := range s.size {
			sum := 0.0
			for k, v := range values {
				sum += vectors.At(i, k) * max(math.Abs(v), 1e-10) * vectors.At(j, k)
			}
			s.row(i)[j] = sum
		}
	}
	return true
}

// covariance is the inverse of an information matrix, kept as the factor of its scaled form.
// Parameters that keep leaves out are treated as known.
type covariance struct {
	keep   []int
	scale  []float64
	scaled square
	factor *linalg.Cholesky
}

func newCovariance(size int) *covariance {
	return &covariance{
		keep:   lists.Indices(size),
		scale:  make([]float64, size),
		scaled: newSquare(size),
		factor: linalg.NewCholesky(size),
	}
}

// invert reports whether info is positive definite up to rounding. From about order 20 the
// basis is collinear to machine precision; a ridge then bounds the variance in directions
// that change h nowhere near the data.
func (c *covariance) invert(info square) bool {
	c.scaled.setScaled(info, c.scale)
	for _, ridge := range [...]float64{0, 1e-13, 1e-11} {
		if c.scaled.factor(c.factor, c.keep, ridge, 1e-14) < 0 {
			return true
		}
	}
	return false
}

// invertAt is invert at the maximum of a likelihood that need not be concave beyond an active bound.
// Where it is not, the increments on their bounds are treated as known.
func (c *covariance) invertAt(solver *newton) bool {
	if c.invert(solver.at.info) {
		return true
	}
	c.keep = slices.DeleteFunc(c.keep, func(i int) bool { return solver.bounded[i] && solver.theta[i] == 0 })
	return c.invert(solver.at.info)
}

// whiten overwrites k with a vector whose inner products with others so made are their covariances.
func (c *covariance) whiten(k []float64) []float64 {
	for i, source := range c.keep {
		k[i] = k[source] * c.scale[source]
	}
	k = k[:len(c.keep)]
	c.factor.Forward(k)
	return k
}

// variance returns k'Vk, and overwrites k.
func (c *covariance) variance(k []float64) float64 {
	k = c.whiten(k)
	return floats.Dot(k, k)
}

// perturb adds a draw from N(0, V) to theta.
func (c *covariance) perturb(theta []float64, normal func() float64) {
	noise := make([]float64, len(c.keep))
	for i := range noise {
		noise[i] = normal()
	}
	c.factor.Backward(noise)
	for i, target := range c.keep {
		theta[target] += noise[i] * c.scale[target]
	}
}
