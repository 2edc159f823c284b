package transmodel

import (
	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/internal/numeric/linalg"
)

// Covariates describes the subjects, apart from their markers.
type Covariates struct {
	Case []bool
	// X holds one slice for each column of the design, without an intercept.
	X [][]float64
	// Interacts tells, for each column, whether it may change the curve (γ) as well as move
	// the marker (ξ).
	Interacts []bool
}

// design maps covariates to the row w = (d, x, d·x) that β multiplies. Inside, x is centred,
// so that a covariate far from zero does not spoil the conditioning.
type design struct {
	mean        []float64
	interacting []int // the columns of x that have a γ
}

func newDesign(c Covariates, counts []float64) design {
	d := design{mean: make([]float64, len(c.X))}
	for j, column := range c.X {
		d.mean[j] = stat.Mean(column, counts)
		if c.Interacts[j] {
			d.interacting = append(d.interacting, j)
		}
	}
	return d
}

func (d design) width() int { return 1 + len(d.mean) + len(d.interacting) }

// term names the coefficient at a position of β.
func (d design) term(position int) Term {
	switch p := len(d.mean); {
	case position == 0:
		return Term{Column: -1, Status: true}
	case position <= p:
		return Term{Column: position - 1}
	default:
		return Term{Column: d.interacting[position-1-p], Status: true}
	}
}

// Term identifies a coefficient: δ has Status alone, ξ a Column alone, γ both.
type Term struct {
	Column int // of X, or -1
	Status bool
}

// negated returns the columns of −w, or a [*CollinearError].
func (d design) negated(c Covariates) ([][]float64, error) {
	w := makeColumns(d.width(), len(c.Case))
	for i, isCase := range c.Case {
		if isCase {
			w[0][i] = -1
		}
	}
	for j, column := range c.X {
		for i, x := range column {
			w[1+j][i] = d.mean[j] - x
		}
	}
	for k, j := range d.interacting {
		for i, status := range w[0] {
			w[1+len(c.X)+k][i] = -status * w[1+j][i]
		}
	}
	if len(c.X) > 0 {
		if position := firstCollinear(w); position >= 0 {
			return nil, &CollinearError{d.term(position)}
		}
	}
	return w, nil
}

// firstCollinear returns the first column that a constant and the earlier ones explain, or -1.
func firstCollinear(w [][]float64) int {
	size, rows := len(w)+1, len(w[0])
	all := columns{0, append([][]float64{constant(rows, 1)}, w...)}
	gram := newDerivatives(size, rows)
	for start := 0; start < rows; start += chunk {
		gram.addInfo(all, all, all.data[0][:min(chunk, rows-start)], start)
	}
	scaled := newSquare(size)
	scaled.setScaled(gram.info, gram.score)
	return max(linalg.NewCholesky(size).FirstPivotUnder(scaled.data, 1e-11)-1, -1)
}

func constant(n int, value float64) []float64 {
	v := make([]float64, n)
	fill(v, value)
	return v
}

func fill(v []float64, value float64) {
	for i := range v {
		v[i] = value
	}
}

// addShift adds factor·k to dst, where k'β = δ(x).
func (d design) addShift(dst []float64, factor float64, x []float64) {
	dst[0] += factor
	for k, j := range d.interacting {
		dst[1+len(d.mean)+k] += factor * (x[j] - d.mean[j])
	}
}

// shift returns δ(x).
func (d design) shift(beta, x []float64) float64 {
	sum := beta[0]
	for k, j := range d.interacting {
		sum += beta[1+len(d.mean)+k] * (x[j] - d.mean[j])
	}
	return sum
}

// offset returns the location of the controls at x, on the scale of h.
func (d design) offset(beta, x []float64) float64 {
	sum := 0.0
	for j, mean := range d.mean {
		sum += beta[1+j] * (x[j] - mean)
	}
	return sum
}
