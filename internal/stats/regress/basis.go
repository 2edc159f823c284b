package regress

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
)

// A basis is the thin factorisation X = QR of a design. Fits are made in the coordinates of Q,
// where least squares is one product and weighted least squares is well conditioned.
type basis struct {
	q [][]float64 // columns
	r [][]float64 // columns, down to the diagonal
	// reach is the greatest length of a row of Q.
	reach float64
}

// newBasis factorises x, of full rank, by Gram-Schmidt applied twice. If its rows stand for counts subjects each,
// so do those of Q.
func newBasis(x *mat.Dense, counts []float64) basis {
	n, width := x.Dims()
	var b basis
	roots := lists.Map(counts, math.Sqrt)
	for j := range width {
		q, r := mat.Col(nil, j, x), make([]float64, j+1)
		for i, root := range roots {
			q[i] *= root
		}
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
		}
		b.q, b.r = append(b.q, q), append(b.r, r)
	}
	lengths := make([]float64, n)
	for _, q := range b.q {
		for i, root := range roots {
			q[i] /= root
		}
		for i, v := range q {
			lengths[i] += v * v
		}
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
