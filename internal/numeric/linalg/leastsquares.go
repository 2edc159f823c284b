package linalg

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Gram returns X'WX, for one weight to a row of x.
func Gram(x *mat.Dense, weights []float64) []float64 {
	_, width := x.Dims()
	gram := make([]float64, width*width)
	for row, weight := range weights {
		AddOuter(gram, weight, x.RawRowView(row))
	}
	return gram
}

// LeastSquares regresses y − origin on x, given the factor of Gram(x, weights).
func (c *Cholesky) LeastSquares(x *mat.Dense, y, weights []float64, origin float64) (beta []float64) {
	beta = make([]float64, x.RawMatrix().Cols)
	for row, weight := range weights {
		floats.AddScaled(beta, weight*(y[row]-origin), x.RawRowView(row))
	}
	c.Solve(beta)
	return beta
}

// Residuals returns y − Xβ.
func Residuals(x *mat.Dense, y, beta []float64) []float64 {
	residuals := make([]float64, len(y))
	for row := range residuals {
		residuals[row] = y[row] - Dot(beta, x.RawRowView(row))
	}
	return residuals
}
