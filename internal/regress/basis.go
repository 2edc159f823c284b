package regress

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A basis is the thin factorisation X = QR of a design. Fits are made in the coordinates of Q,
// where least squares is one product and weighted least squares is well conditioned.
type basis struct {
	q [][]float64 // columns
	r [][]float64 // columns, down to the diagonal
	// reach is the greatest length of a row of Q.
	reach float64
}

// newBasis factorises x, of full rank, by Gram-Schmidt applied twice.
func newBasis(x *mat.Dense) basis {
	n, width := x.Dims()
	var b basis
	lengths := make([]float64, n)
	for j := range width {
		q, r := mat.Col(nil, j, x), make([]float64, j+1)
		for range 2 {
			for k, earlier := range b.q {
				overlap := floats.Dot(earlier, q)
				floats.AddScaled(q, -overlap, earlier)
				r[k] += overlap
			}
		}
		r[j] = floats.Norm(q, 2)
		for i := range q {
			q[i] /= r[j]
			lengths[i] += q[i] * q[i]
		}
		b.q, b.r = append(b.q, q), append(b.r, r)
	}
	b.reach = math.Sqrt(floats.Max(lengths))
	return b
}

// project sets dst = Q′y.
func (b basis) project(dst, y []float64) {
	for j, q := range b.q {
		dst[j] = floats.Dot(q, y)
	}
}

// subtract sets dst = y − Q·coordinates.
func (b basis) subtract(dst, y, coordinates []float64) {
	for j, q := range b.q {
		floats.AddScaledTo(dst, y, -coordinates[j], q)
		y = dst
	}
}

// coefficients overwrites coordinates in Q with the coefficients of X, by back substitution.
func (b basis) coefficients(v []float64) {
	for j := len(v) - 1; j >= 0; j-- {
		v[j] /= b.r[j][j]
		floats.AddScaled(v[:j], -v[j], b.r[j][:j])
	}
}

// rotate overwrites a row of X with the matching row of Q.
func (b basis) rotate(row []float64) {
	for j, r := range b.r {
		row[j] = (row[j] - floats.Dot(r[:j], row[:j])) / r[j]
	}
}

// A symmetric matrix is held as the rows of its lower triangle.
type symmetric [][]float64

func newSymmetric(size int) symmetric {
	s := make(symmetric, size)
	for j := range s {
		s[j] = make([]float64, j+1)
	}
	return s
}

func (s symmetric) setIdentity() {
	for j, row := range s {
		clear(row)
		row[j] = 1
	}
}

// addOuter adds weight·zz′.
func (s symmetric) addOuter(weight float64, z []float64) {
	for j, row := range s {
		factor := weight * z[j]
		for k, v := range z[:len(row)] {
			row[k] += factor * v
		}
	}
}

// factorise overwrites s with its Cholesky factor, and reports whether every pivot exceeds least.
// Unlike gonum's it does not allocate or estimate the condition, which would dominate a refit.
func (s symmetric) factorise(least float64) bool {
	for j, row := range s {
		s[:j].forward(row)
		pivot := row[j]
		for _, v := range row[:j] {
			pivot -= v * v
		}
		if !(pivot > least) {
			return false
		}
		row[j] = math.Sqrt(pivot)
	}
	return true
}

// forward overwrites v with L⁻¹v, for the factor L.
func (s symmetric) forward(v []float64) {
	for j, row := range s {
		sum := v[j]
		for k, l := range row[:j] {
			sum -= l * v[k]
		}
		v[j] = sum / row[j]
	}
}

// solve overwrites v with (LL′)⁻¹v, for the factor L.
func (s symmetric) solve(v []float64) {
	s.forward(v)
	for j := len(s) - 1; j >= 0; j-- {
		v[j] /= s[j][j]
		for k, l := range s[j][:j] {
			v[k] -= l * v[j]
		}
	}
}
