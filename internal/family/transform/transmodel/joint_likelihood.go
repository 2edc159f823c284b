package transmodel

import "slices"

// jointLikelihood adds the log-density of a copula to the log-likelihoods of the margins.
// A subject enters through the linear predictors η = (z_1, …, z_J, λ_1, …, λ_K), so the
// derivatives in θ are sums of those in η times the predictors' columns.
// It holds scratch space, and serves one solver.
type jointLikelihood struct {
	links      []Link
	predictors []columns
	slopes     []columns
	jacobian   float64
	count      int
	bounds     []bool
	varying    bool    // whether λ differs between subjects
	bits       []adder // as in a likelihood

	copula            *copula
	q, stretch        []float64 // one subject's normal scores, and dq/dz
	lambda, loaded    []float64 // one subject's λ, and that which the copula holds
	eta, score, bends [][]float64
}

func newJointLikelihood(markers [][]float64, margins []*Model, negated, dependence [][]float64, rows []int) *jointLikelihood {
	l := &jointLikelihood{count: len(rows), copula: newCopula(len(markers)), varying: len(dependence) > 1}
	for k, m := range margins {
		exact := newExactRows(markers[k], m.Spec, negated, rows)
		l.links = append(l.links, m.Spec.Link)
		l.predictors = append(l.predictors, columns{m.first, exact.value.data})
		l.slopes = append(l.slopes, columns{m.first + 1, exact.slope.data})
		l.jacobian += exact.jacobian
		l.bounds = append(l.bounds, increments(m.Parameters(), m.Spec.height())...)
	}
	for range l.copula.pairs {
		l.predictors = append(l.predictors, columns{len(l.bounds), dependence})
		l.bounds = append(l.bounds, make([]bool, len(dependence))...)
	}
	size := len(l.predictors)
	l.q, l.stretch = make([]float64, len(markers)), make([]float64, len(markers))
	l.lambda, l.loaded = make([]float64, len(l.copula.pairs)), make([]float64, len(l.copula.pairs))
	l.copula.set(l.loaded)
	n := min(chunk, l.count)
	l.eta, l.score, l.bends = makeColumns(size, n), makeColumns(size, n), makeColumns(size*size, n)
	return l
}

func (l *jointLikelihood) rows() int       { return l.count }
func (l *jointLikelihood) bounded() []bool { return l.bounds }

func (l *jointLikelihood) evaluate(d *derivatives, theta []float64) { d.sum(l, l.bits, theta) }

func (l *jointLikelihood) add(d *derivatives, theta []float64) {
	d.value += l.jacobian
	size := len(l.predictors)
	for start := 0; start < l.count; start += chunk {
		n := min(chunk, l.count-start)
		for a, predictor := range l.predictors {
			predictor.predict(l.eta[a][:n], theta, start)
		}
		for j, link := range l.links {
			if !d.addSlopes(l.slopes[j], theta, start, n) {
				return
			}
			d.value += link.sumLogDensity(l.eta[j][:n], l.score[j], l.bends[j*size+j])
		}
		sum := 0.0
		for i := range n {
			sum += l.couple(i)
		}
		d.value += sum
		for a, predictor := range l.predictors {
			d.addScore(predictor, l.score[a][:n], start)
			for b := a; b < size; b++ {
				d.addInfo(predictor, l.predictors[b], l.bends[a*size+b][:n], start)
			}
		}
	}
}

// couple returns the copula's term for subject i of the chunk, and completes that subject's
// score and bends, which hold the margins' ψ and −ψ'.
func (l *jointLikelihood) couple(i int) float64 {
	c, markers, size := l.copula, len(l.links), len(l.predictors)
	if l.varying || i == 0 {
		for k := range l.lambda {
			l.lambda[k] = l.eta[markers+k][i]
		}
		if !slices.Equal(l.lambda, l.loaded) {
			copy(l.loaded, l.lambda)
			c.set(l.lambda)
		}
	}
	for j, link := range l.links {
		l.q[j], l.stretch[j] = link.normalScore(l.eta[j][i])
	}
	value := c.at(l.q)
	for a, stretch := range l.stretch {
		bend, bends := c.bend.row(a), l.bends[a*size:(a+1)*size]
		psi, pull := l.score[a][i], c.gradient[a]*stretch
		l.score[a][i] += pull
		// The chain rule, with q'' = q'(ψ + q·q').
		bends[a][i] += bend[a]*stretch*stretch - pull*(psi+l.q[a]*stretch)
		for b := a + 1; b < markers; b++ {
			bends[b][i] = bend[b] * stretch * l.stretch[b]
		}
		for b := markers; b < size; b++ {
			bends[b][i] = bend[b] * stretch
		}
	}
	for a := markers; a < size; a++ {
		l.score[a][i] = c.gradient[a]
		for b := a; b < size; b++ {
			l.bends[a*size+b][i] = c.bend.at(a, b)
		}
	}
	return value
}
