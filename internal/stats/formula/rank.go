package formula

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// ErrCollinear is the cause of the error for a design with dependent columns.
var ErrCollinear = errors.New("the design is collinear")

const (
	constant  = 1e-12 // a column that varies by less than this share of its size is constant
	dependent = 1e-7  // a column with less than this share of its variation unexplained is dependent
)

// checkRank names the first column that earlier ones determine, by modified
// Gram-Schmidt. Variation is measured about the mean, so that a covariate
// far from zero, such as a year, is not mistaken for the intercept.
func (d *Design) checkRank(x *mat.Dense) error {
	var units [][]float64
	for j := range d.Width() {
		column := mat.Col(nil, j, x)
		size := length(column)
		variation := size
		for k, unit := range units {
			floats.AddScaled(column, -floats.Dot(unit, column), unit)
			if k == 0 {
				variation = length(column)
			}
		}
		left := length(column)
		switch {
		case variation <= constant*size || math.IsInf(1/variation, 0):
			return d.collinear(j, "is constant in the fitted rows")
		case !(left > max(dependent*variation, constant*size)):
			return d.collinear(j, "is a combination of the columns before it")
		}
		floats.Scale(1/left, column)
		units = append(units, column)
	}
	return nil
}

// length is the Euclidean norm. It takes the slow way only where squares leave the range of a float64.
func length(x []float64) float64 {
	squares := floats.Dot(x, x)
	if squares > 1e-200 && squares < 1e300 {
		return math.Sqrt(squares)
	}
	return floats.Norm(x, 2)
}

func (d *Design) collinear(column int, reason string) error {
	err := d.formula.errorAt(d.positions[column], "%v: column %s %s", ErrCollinear, d.names[column], reason)
	err.Cause = ErrCollinear
	return err
}
