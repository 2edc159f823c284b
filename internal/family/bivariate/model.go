// Package bivariate pools one two-by-two table a study by the bivariate binomial model (Reitsma et al. 2005;
// Chu and Cole 2006). Each study's logit sensitivity and logit specificity are drawn from one bivariate normal
// distribution, whose mean may depend on covariates, and its counts are binomial.
package bivariate

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/work"
)

// A Table holds the counts of one study. It may lack cases or controls, but not both.
type Table struct{ TP, FP, FN, TN float64 }

// The two sides of the model.
const (
	sensitivity = iota
	specificity
)

func (t Table) side(s int) binomial {
	if s == sensitivity {
		return binomial{t.TP, t.TP + t.FN}
	}
	return binomial{t.TN, t.TN + t.FP}
}

var errDiverged = errors.New("the likelihood has no maximum: too many studies have a rate of exactly 0 or 1")

// A model is the maximum likelihood fit.
type model struct {
	studies, columns int
	// theta holds the coefficients of the logit sensitivity, those of the logit specificity, and l11, l21 and l22.
	theta []float64
	// covariance is the inverse of the information, row by row.
	covariance []float64
	logLik     float64
	// pooled sums the studies' counts on each side.
	pooled [2]binomial
}

// constant reports whether every subject on a side is classified rightly, or every one wrongly.
// Its logit is then infinite, and the other side is fitted alone.
func (m *model) constant(side int) bool { return m.pooled[side].constant() }

func (b binomial) constant() bool { return b.right == 0 || b.right == b.n }

// A problem is the likelihood of some studies.
type problem struct {
	studies []integrand
	design  [][]float64
	scratch quadrature
}

// A point is a value of theta with the log-likelihood, its gradient, and minus its Hessian.
type point struct {
	theta, gradient, information []float64
	logLik                       float64
}

func (p *problem) at(theta []float64) point {
	size, columns := len(theta), len(p.design[0])
	at := point{theta: theta, gradient: make([]float64, size), information: make([]float64, size*size)}
	// Each element of theta moves one of a study's own parameters, at some rate.
	moves := slices.Concat(slices.Repeat([]int{meanA}, columns), slices.Repeat([]int{meanB}, columns))
	moves = append(moves, l11, l21, l22)
	rate := slices.Repeat([]float64{1}, size)
	for s, x := range p.design {
		copy(rate, x)
		copy(rate[columns:], x)
		var own local
		for i, m := range moves {
			own[m] += rate[i] * theta[i]
		}
		c := p.scratch.integrate(&p.studies[s], &own)
		at.logLik += c.logLik
		for i, m := range moves {
			at.gradient[i] += rate[i] * c.gradient[m]
			for j, n := range moves {
				at.information[i*size+j] -= rate[i] * rate[j] * c.hessian[m][n]
			}
		}
	}
	return at
}

// maximise fits the model. Each row of the design starts with 1, and its other columns are of the order of 1.
func maximise(run work.Run, tables []Table, design [][]float64) (*model, error) {
	m := &model{studies: len(tables), columns: len(design[0])}
	for _, t := range tables {
		for side, sum := range m.pooled {
			m.pooled[side] = binomial{sum.right + t.side(side).right, sum.n + t.side(side).n}
		}
	}
	p := &problem{design: design, studies: make([]integrand, len(tables))}
	for i, t := range tables {
		if !m.constant(sensitivity) {
			p.studies[i].a = t.side(sensitivity)
		}
		if !m.constant(specificity) {
			p.studies[i].b = t.side(specificity)
		}
	}
	best, err := p.newton(run, m.start(tables))
	if err != nil {
		return nil, err
	}
	m.theta, m.logLik, m.covariance = best.theta, best.logLik, factor(best.information).Inverse()
	for _, s := range p.studies {
		m.logLik += s.a.logChoose() + s.b.logChoose()
	}
	return m, nil
}

// start takes the moments of the observed logits. It keeps off the boundary, where the gradient vanishes by symmetry.
func (m *model) start(tables []Table) []float64 {
	theta := make([]float64, 2*m.columns+3)
	for side := range 2 {
		if m.constant(side) {
			continue
		}
		logits := make([]float64, len(tables))
		for i, t := range tables {
			b := t.side(side)
			logits[i] = math.Log((b.right + 0.5) / (b.n - b.right + 0.5))
		}
		mean, sd := num.MeanSD(logits)
		theta[side*m.columns], theta[2*m.columns+2*side] = mean, max(0.3, 0.85*sd)
	}
	return theta
}

// newton climbs by Newton steps, shortened until they gain.
func (p *problem) newton(run work.Run, start []float64) (point, error) {
	const (
		longest = 1    // the most that a step moves any parameter
		reached = 1e-9 // twice the gain that a further step promises
		// With empty cells and a wide spread the quadrature's own error can hide a gain this small.
		hidden = 0.02
	)
	here := p.at(start)
	for range 100 {
		if err := run.Err(); err != nil {
			return point{}, err
		}
		step := slices.Clone(here.gradient)
		factor(here.information).Solve(step)
		promise := floats.Dot(step, here.gradient)
		if promise < reached {
			return here, nil
		}
		length := min(1, longest/floats.Norm(step, math.Inf(1)))
		next := p.at(floats.AddScaledTo(make([]float64, len(step)), here.theta, length, step))
		for halved := 0; !(next.logLik > here.logLik); halved++ {
			if promise*length < hidden*1e-3 && promise < hidden {
				return here, nil
			}
			if halved == 30 {
				return point{}, errDiverged
			}
			length /= 2
			next = p.at(floats.AddScaledTo(next.theta, here.theta, length, step))
		}
		here = next
	}
	return point{}, errDiverged
}

// factor returns the Cholesky factor of the information plus the least ridge, in steps of 4, that makes it positive
// definite. There is always a trace of one, for the directions in which the likelihood is flat.
func factor(information []float64) *linalg.Cholesky {
	size := int(math.Round(math.Sqrt(float64(len(information)))))
	c, ridged := linalg.NewCholesky(size), slices.Clone(information)
	for ridge := 1e-8; ridge < math.MaxFloat64; ridge *= 4 {
		for i := range size {
			ridged[i*size+i] = information[i*size+i] + ridge
		}
		if c.Factor(ridged) {
			break
		}
	}
	return c
}

// mean returns the mean logits at a row of the design, and their covariance.
func (m *model) mean(x []float64) (logits [2]float64, covariance spread) {
	var gradients [2][]float64
	for side := range 2 {
		gradients[side] = make([]float64, len(m.theta))
		copy(gradients[side][side*m.columns:], x)
		logits[side] = floats.Dot(gradients[side], m.theta)
	}
	return logits, m.delta(gradients)
}

// delta returns the covariance of two functions of theta, given their gradients.
func (m *model) delta(gradients [2][]float64) spread {
	product := func(g, h []float64) float64 {
		moved := make([]float64, len(g))
		linalg.Multiply(moved, m.covariance, g, len(g))
		return floats.Dot(moved, h)
	}
	a, b := gradients[0], gradients[1]
	return spread{product(a, a), product(a, b), product(b, b)}
}

// A spread is the covariance matrix of a pair: one term for the sensitivity, a, and one for the specificity, b.
type spread struct{ aa, ab, bb float64 }

// of returns the variance of u·a + v·b.
func (s spread) of(u, v float64) float64 { return max(0, u*u*s.aa+2*u*v*s.ab+v*v*s.bb) }

func (s spread) plus(t spread) spread { return spread{s.aa + t.aa, s.ab + t.ab, s.bb + t.bb} }

// between returns the covariance of the logits between studies.
func (m *model) between() spread {
	l := m.theta[2*m.columns:]
	return spread{l[0] * l[0], l[0] * l[1], l[1]*l[1] + l[2]*l[2]}
}

// negligible is the standard deviation of a logit under which it is taken as 0.
const negligible = 1e-3

// boundary reports whether the maximum has a variance of 0 or a correlation of ±1.
func (m *model) boundary() bool {
	l := m.theta[2*m.columns:]
	return math.Abs(l[0]) < negligible || math.Abs(l[2]) < negligible
}
