package logistic

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/vec"
)

// A search holds the rows that have weight, and the derivatives of the log likelihood at the last point evaluated.
// The rows lie column by column, so that every sum is a long vector operation, and a control's row is negated,
// so that its linear predictor is the log odds of its own outcome.
type search struct {
	columns               [][]float64
	offset, weights       []float64
	total                 float64
	gradient, information []float64
	variance              []float64 // each row's weight × p(1 − p)
	margin, scratch       []float64
	factor                *linalg.Cholesky
	store                 []float64 // of all that has a value for each row
}

// searches are reused, since resamples would otherwise keep the collector busy.
var searches = sync.Pool{New: func() any { return new(search) }}

// load takes the rows of a problem that have weight.
func (s *search) load(p *Problem, weights []float64) {
	n := len(p.y)
	for _, w := range weights {
		n -= num.Indicator(w == 0)
	}
	store := num.Resize(s.store, len(p.y)*(p.width+5))
	*s = search{store: store, columns: s.columns[:0]}
	next := func() (column []float64) {
		column, store = store[:n:n], store[n:]
		return column
	}
	s.offset, s.weights, s.variance, s.margin, s.scratch = next(), next(), next(), next(), next()
	clear(s.offset)
	s.gradient, s.information = make([]float64, p.width), make([]float64, p.width*p.width)
	s.factor = linalg.NewCholesky(p.width)
	for range p.width {
		s.columns = append(s.columns, next())
	}
	k := 0
	for i, y := range p.y {
		w, sign := 1.0, float64(2*num.Indicator(y)-1)
		if weights != nil {
			w = weights[i]
		}
		if w == 0 {
			continue
		}
		for j, v := range p.row(i) {
			s.columns[j][k] = sign * v
		}
		if p.offset != nil {
			s.offset[k] = sign * p.offset[i]
		}
		s.weights[k] = w
		s.total += w
		k++
	}
}

// addProduct adds the design times beta to dst.
func (s *search) addProduct(dst, beta []float64) {
	for j, column := range s.columns {
		floats.AddScaled(dst, beta[j], column)
	}
}

func (s *search) evaluate(beta []float64) (logLik float64) {
	copy(s.margin, s.offset)
	s.addProduct(s.margin, beta)
	for i, margin := range s.margin {
		s.scratch[i] = -math.Abs(margin)
	}
	vec.Exp(s.scratch, s.scratch)
	residual := s.margin
	for i, margin := range s.margin {
		w, odds := s.weights[i], s.scratch[i]
		likely := 1 / (1 + odds)
		miss := [2]float64{odds * likely, likely}[num.Indicator(margin < 0)] // the risk of the other outcome
		logLik += w * (margin - math.Abs(margin)) / 2
		s.scratch[i], residual[i], s.variance[i] = likely, w*miss, w*odds*likely*likely
	}
	vec.Log(s.scratch, s.scratch)
	logLik += floats.Dot(s.weights, s.scratch)
	for a, column := range s.columns {
		s.gradient[a] = floats.Dot(residual, column)
		floats.MulTo(s.scratch, s.variance, column)
		for b, other := range s.columns[:a+1] {
			s.information[a*len(s.columns)+b] = floats.Dot(s.scratch, other)
		}
	}
	return logLik
}

// stride is how far a step moves the log odds of the rows that account for its gain. At a maximum it vanishes
// with the gain. Under separation the gain vanishes, and the stride stays near 1.
func (s *search) stride(step []float64) float64 {
	clear(s.scratch)
	s.addProduct(s.scratch, step)
	var squares, cubes float64
	for i, move := range s.scratch {
		squares += s.variance[i] * move * move
		cubes += s.variance[i] * move * move * math.Abs(move)
	}
	return cubes / max(squares, 1e-300)
}
