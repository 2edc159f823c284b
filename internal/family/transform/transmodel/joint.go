package transmodel

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/work"
)

// MaxMarkers limits a joint model, whose cost grows with the fourth power of their number.
const MaxMarkers = 12

// Joint is a model of several markers of the same subjects: a transformation model for
// each, joined by a Gaussian copula (Sewak and Hothorn 2022, sections 2.1 and 2.3).
type Joint struct {
	// Margins holds the markers' models. Their shifts are marginal ones.
	Margins []*Model
	LogLik  float64

	mean       []float64 // of the columns that the correlations depend on
	first      int       // where the coefficients of λ start
	theta      []float64
	covariance *covariance
}

// NewJoint fits exact results of several markers by maximum likelihood. Each has its own Spec.
// The correlations are the same for all subjects, unless dependence holds the columns of a
// design, without its intercept, that they depend on. Counts are as in [Data].
func NewJoint(
	run work.Run, markers [][]float64, counts []float64, covariates Covariates, specs []Spec, dependence [][]float64,
) (*Joint, error) {
	if len(markers) < 2 || len(markers) > MaxMarkers {
		return nil, fmt.Errorf("a joint model takes 2 to %d markers, not %d", MaxMarkers, len(markers))
	}
	negated, err := newDesign(covariates, counts).negated(covariates)
	if err != nil {
		return nil, err
	}
	j := &Joint{}
	start, err := j.startMargins(run, markers, counts, covariates, specs, negated)
	if err != nil {
		return nil, err
	}
	if sameOrder(markers) {
		return nil, ErrDependent
	}
	links := j.layDependence(dependence, len(covariates.Case))
	j.first = len(start)
	start = append(start, make([]float64, len(links)*len(markerPairs(len(markers))))...)
	once := func(rows []int) *jointLikelihood {
		return newJointLikelihood(markers, j.Margins, pick(negated, rows), pick(links, rows), rows)
	}
	build := func(rows []int) objective {
		l := once(rows)
		for _, set := range byDigit(rows, counts) {
			l.bits = append(l.bits, once(set))
		}
		return l
	}
	solver, err := maximise(run, build, len(covariates.Case), start)
	if err != nil {
		return nil, err
	}
	return j, j.keep(solver)
}

// startMargins sets up each margin and returns a start for their parameters: the separate
// fits, or with many rows those of a sample.
func (j *Joint) startMargins(
	run work.Run, markers [][]float64, counts []float64, covariates Covariates, specs []Spec, negated [][]float64,
) ([]float64, error) {
	var all []float64
	rows := lists.Indices(len(covariates.Case))
	if len(rows) >= manyRows {
		rows = spread(len(rows), pilotRows)
	}
	for k, y := range markers {
		data := Data{Y: y, Counts: counts}
		model, start, err := newModel(data, covariates, specs[k])
		if err != nil {
			return nil, &MarkerError{k, err}
		}
		model.first = len(all)
		j.Margins = append(j.Margins, &model)
		alone := newNewton(run, newLikelihood(data, model.Spec, negated, rows))
		if alone.moveTo(start) && alone.maximise() == nil {
			floats.Scale(0.001, start) // off the bounds, where other rows may be impossible
			floats.AddScaled(start, 0.999, alone.theta)
		}
		all = append(all, start...)
	}
	return all, nil
}

// layDependence returns the columns of which each λ is a linear function: a constant, and the
// given ones centred.
func (j *Joint) layDependence(x [][]float64, rows int) [][]float64 {
	links := [][]float64{constant(rows, 1)}
	j.mean = make([]float64, len(x))
	for k, column := range x {
		j.mean[k] = floats.Sum(column) / float64(rows)
		links = append(links, slices.Clone(column))
		floats.AddConst(-j.mean[k], links[k+1])
	}
	return links
}

// keep stores the maximum.
func (j *Joint) keep(solver *newton) error {
	j.theta, j.LogLik, j.covariance = solver.theta, solver.at.value, newCovariance(len(solver.theta))
	if !j.covariance.invertAt(solver) {
		return ErrSingular
	}
	for _, m := range j.Margins {
		m.theta, m.covariance = j.theta, j.covariance
	}
	return nil
}

// sameOrder reports whether some two markers rank the subjects alike, or in reverse.
func sameOrder(markers [][]float64) bool {
	monotone := func(a, b []float64) bool {
		sorted := make([]float64, len(a))
		for k, i := range num.Order(a) {
			sorted[k] = b[i]
		}
		rising := slices.IsSorted(sorted)
		slices.Reverse(sorted)
		return rising || slices.IsSorted(sorted)
	}
	few := min(len(markers[0]), 50) // which nearly always settle it
	return slices.ContainsFunc(markerPairs(len(markers)), func(pair [2]int) bool {
		a, b := markers[pair[0]], markers[pair[1]]
		return monotone(a[:few], b[:few]) && monotone(a, b)
	})
}

// Parameters returns the number of coefficients, whether or not they lie on a bound.
func (j *Joint) Parameters() int { return len(j.theta) }

// BoundsKnown reports that the covariance treats the active constraints as equalities.
func (j *Joint) BoundsKnown() bool { return len(j.covariance.keep) < len(j.theta) }

// Correlation returns atanh of the correlation between the normal scores of markers a and b,
// at a row x of the design that it depends on, with its delta-method error.
func (j *Joint) Correlation(a, b int, x []float64) Estimate {
	row := constant(len(x)+1, 1)
	floats.SubTo(row[1:], x, j.mean)
	c := newCopula(len(j.Margins))
	lambda := make([]float64, len(c.pairs))
	place := func(theta []float64, k int) []float64 { return theta[j.first+k*len(row):][:len(row)] }
	for k := range lambda {
		lambda[k] = floats.Dot(row, place(j.theta, k))
	}
	c.set(lambda)
	rho := c.correlation(a, b)
	gradient := make([]float64, len(j.theta))
	for k, p := range c.pairs {
		dSigma := -c.inverse.at(a, p[0])*c.sigma.at(p[1], b) - c.inverse.at(b, p[0])*c.sigma.at(p[1], a)
		dRho := dSigma/(c.s[a]*c.s[b]) - rho*(c.t1[k][a]+c.t1[k][b])
		floats.AddScaled(place(gradient, k), dRho/(1-rho*rho), row)
	}
	return Estimate{math.Atanh(rho), math.Sqrt(j.covariance.variance(gradient))}
}
