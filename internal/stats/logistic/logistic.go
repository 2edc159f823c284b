// Package logistic fits logistic regression by Newton's method, and tells a maximum from separation.
package logistic

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/numeric/num"
)

var (
	// ErrSeparated says that the likelihood has no maximum, because some outcomes are predicted without fail
	// (Albert and Anderson 1984).
	ErrSeparated = errors.New("separation")
	// ErrSingular says that the rows do not determine every coefficient.
	ErrSingular = errors.New("the rows do not determine every coefficient of the logistic model")
)

const (
	settled  = 1e-13 // the Newton decrement, for each subject, at which a fit ends
	maxSteps = 200
)

// Expit is 1/(1 + exp(−x)).
func Expit(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// Logit is log(p/(1 − p)).
func Logit(p float64) float64 { return math.Log(p) - math.Log1p(-p) }

// A Problem is a design with its outcomes. It is safe for concurrent use.
type Problem struct {
	width         int
	x             []float64 // row by row, centred and scaled
	centre, scale []float64
	names         []string
	y             []bool
	offset        []float64
}

// A Model is a fitted regression.
type Model struct {
	Coef       []float64
	Covariance []float64 // of Coef, row by row: the inverse of the information
	LogLik     float64
	Score      []float64 // the linear predictor of every row, those without weight too

	scaled []float64 // Coef, for the centred and scaled columns
}

// SE returns the standard error of coefficient j.
func (m Model) SE(j int) float64 { return math.Sqrt(m.Covariance[j*len(m.Coef)+j]) }

// New returns the regression of y on the named columns of x, of which the first is the intercept.
// The offset, which may be nil, is added to the linear predictor.
func New(x mat.Matrix, names []string, y []bool, offset []float64) *Problem {
	n, width := x.Dims()
	p := &Problem{width: width, names: names, y: y, offset: offset}
	p.x, p.centre, p.scale = make([]float64, n*width), make([]float64, width), make([]float64, width)
	column := make([]float64, n)
	for j := range width {
		mat.Col(column, j, x)
		p.scale[j] = 1
		if j > 0 {
			mean, sd := num.MeanSD(column)
			p.centre[j] = mean
			if sd > 0 {
				p.scale[j] = sd
			}
		}
		for i, v := range column {
			p.x[i*width+j] = (v - p.centre[j]) / p.scale[j]
		}
	}
	return p
}

// Fit fits the rows with these weights, which are all 1 if nil. Its error for separation names the columns,
// and comes with a model as that of [Problem.Refit] does.
func (p *Problem) Fit(weights []float64) (Model, error) {
	m, err := p.Refit(weights, Model{})
	if !errors.Is(err, ErrSeparated) {
		return m, err
	}
	names := p.separating(weights)
	subject := "the terms " + strings.Join(names, ", ") + " together predict"
	switch len(names) {
	case 0:
		return m, fmt.Errorf("%w: every row has the same outcome", err)
	case 1:
		subject = "the term " + names[0] + " predicts"
	}
	return m, fmt.Errorf("%w: %s the outcome of some rows without fail, so the odds ratio is infinite", err, subject)
}

// separating returns a set of columns that separates, and from which none can be spared.
func (p *Problem) separating(weights []float64) []string {
	kept := p
	for j := p.width - 1; j > 0; j-- {
		fewer := kept.without(j)
		if _, err := fewer.Refit(weights, Model{}); errors.Is(err, ErrSeparated) {
			kept = fewer
		}
	}
	return kept.names[1:]
}

func (p *Problem) without(column int) *Problem {
	q := *p
	q.width--
	q.names = slices.Delete(slices.Clone(p.names), column, column+1)
	q.x = make([]float64, 0, len(p.y)*q.width)
	for i := range p.y {
		row := p.row(i)
		q.x = append(append(q.x, row[:column]...), row[column+1:]...)
	}
	return &q
}

func (p *Problem) row(i int) []float64 { return p.x[i*p.width:][:p.width] }

// Guess returns a start for Refit that has the given coefficients.
func (p *Problem) Guess(coef ...float64) Model {
	scaled := floats.MulTo(make([]float64, p.width), coef, p.scale)
	scaled[0] += floats.Dot(coef, p.centre)
	return Model{scaled: scaled}
}

// Refit is Fit for resamples: it starts from an earlier model of this problem, if start is one, and does not
// name what separates. With ErrSeparated, the model's LogLik and the Expit of its Score are those of the limit,
// in which some risks are 0 or 1, and its coefficients mean nothing.
func (p *Problem) Refit(weights []float64, start Model) (Model, error) {
	s := searches.Get().(*search)
	defer searches.Put(s)
	s.load(p, weights)
	beta, trial, step := make([]float64, p.width), make([]float64, p.width), make([]float64, p.width)
	copy(beta, start.scaled)
	logLik := s.evaluate(beta)
	for range maxSteps {
		if !s.factor.Factor(s.information) {
			break
		}
		copy(step, s.gradient)
		s.factor.Solve(step)
		last := linalg.Dot(step, s.gradient) < settled*s.total
		diverges := last && s.stride(step) > 0.1
		before := logLik
		reach := (10 + 2*floats.Norm(beta, 1)) / floats.Norm(step, 1) // From a flat place Newton's step is vast.
		for length := min(1, reach); ; length /= 2 {
			for j := range trial {
				trial[j] = beta[j] + length*step[j]
			}
			logLik = s.evaluate(trial)
			if last || logLik >= before-settled*s.total || length < 1e-30 {
				break
			}
		}
		beta, trial = trial, beta
		if diverges {
			return Model{LogLik: logLik, Score: p.scores(beta)}, ErrSeparated
		}
		if last && s.factor.Factor(s.information) {
			return p.model(beta, s.factor.Inverse(), logLik), nil
		}
	}
	if start.scaled != nil {
		return p.Refit(weights, Model{})
	}
	return Model{}, ErrSingular
}

func (p *Problem) score(i int, beta []float64) float64 {
	if p.offset != nil {
		return linalg.Dot(beta, p.row(i)) + p.offset[i]
	}
	return linalg.Dot(beta, p.row(i))
}

func (p *Problem) scores(beta []float64) []float64 {
	scores := make([]float64, len(p.y))
	for i := range scores {
		scores[i] = p.score(i, beta)
	}
	return scores
}

// model undoes the centring and scaling.
func (p *Problem) model(beta, inverse []float64, logLik float64) Model {
	back := mat.NewDense(p.width, p.width, nil)
	for j := range p.width {
		back.Set(0, j, -p.centre[j]/p.scale[j])
		back.Set(j, j, 1/p.scale[j])
	}
	var coef mat.VecDense
	coef.MulVec(back, mat.NewVecDense(p.width, beta))
	var half, covariance mat.Dense
	half.Mul(back, mat.NewDense(p.width, p.width, inverse))
	covariance.Mul(&half, back.T())
	return Model{coef.RawVector().Data, covariance.RawMatrix().Data, logLik, p.scores(beta), beta}
}
