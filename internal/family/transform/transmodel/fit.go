package transmodel

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/work"
)

// Model is the fitted model of one marker, alone or as a margin of a [Joint] model.
// It is safe for concurrent use.
type Model struct {
	Spec Spec // with the support that was used
	// Extent is the range of the finite results and limits.
	Extent Support
	// Apart reports that the results of the two groups do not overlap.
	Apart bool

	design     design
	limit      float64   // the shift if it is infinite, else 0
	first      int       // where this marker's parameters start in theta
	theta      []float64 // of every marker
	covariance *covariance
}

// Fit is a [Model] fitted on its own.
type Fit struct {
	Model
	LogLik float64
	// ShiftLogLik is, in a model with a scale, the maximum without one. It is NaN if there is none.
	ShiftLogLik float64
	// Rivals holds the lesser maxima of a truncated likelihood, best first, and then any plausible point
	// on its way to a limit. Only their estimates may be used.
	Rivals []*Fit

	likelihood  *likelihood
	start       []float64
	scaleExcess float64
}

// Estimate is a number with its standard error.
type Estimate struct{ Value, SE float64 }

// Coefficient is an element of β, for the covariates as they were given.
type Coefficient struct {
	Term
	Estimate
}

// New fits a model by maximum likelihood.
func New(run work.Run, data Data, covariates Covariates, spec Spec) (*Fit, error) {
	if spec.General() {
		return newGeneral(run, data, covariates, spec)
	}
	model, start, err := newModel(data, covariates, spec)
	if err != nil {
		return nil, err
	}
	negated, err := model.design.negated(covariates)
	if err != nil {
		return nil, err
	}
	build := func(rows []int) objective { return newLikelihood(data, model.Spec, negated, rows) }
	solver, err := maximise(run, build, len(data.Y), start)
	if err != nil {
		return nil, err
	}
	fit := &Fit{Model: model, LogLik: solver.at.value, likelihood: solver.objective.(*likelihood), start: start}
	fit.theta = solver.theta
	if fit.Infinite() {
		return fit, nil
	}
	fit.covariance = newCovariance(len(start))
	regular, censored := fit.covariance.invert(solver.at.info), fit.likelihood.ranges.count > 0
	switch {
	case censored && (!regular || fit.diverged(negated)):
		return nil, ErrSeparated
	case !regular:
		return nil, ErrSingular
	}
	return fit, nil
}

// newModel checks the data, and returns a model that lacks only its estimates, and their start.
func newModel(data Data, covariates Covariates, spec Spec) (Model, []float64, error) {
	extent, start, err := prepare(data, &spec)
	if err != nil {
		return Model{}, nil, err
	}
	m := Model{Spec: spec, Extent: extent, design: newDesign(covariates, data.Counts)}
	if m.Apart, m.limit, err = separation(data, spec, covariates.Case); err != nil {
		return Model{}, nil, err
	}
	if m.Infinite() && len(covariates.X) > 0 {
		return Model{}, nil, ErrSeparated
	}
	return m, append(start, make([]float64, m.design.width())...), nil
}

// maximise finds the maximum of the objective that build lays out for a list of rows. With
// many rows, the maximum for a sample of them is a start that saves most of the steps.
func maximise(run work.Run, build func(rows []int) objective, rows int, start []float64) (*newton, error) {
	solver := newNewton(run, build(lists.Indices(rows)))
	if rows >= manyRows {
		pilot := newNewton(run, build(spread(rows, max(pilotRows, rows/24))))
		if pilot.moveTo(start) && pilot.maximise() == nil && solver.followPilot(pilot, start) {
			solver.finish()
			return solver, nil
		}
	}
	if !solver.moveTo(start) {
		return nil, ErrNoConvergence
	}
	if err := solver.maximise(); err != nil {
		return nil, err
	}
	solver.finish()
	return solver, nil
}

const (
	pilotRows = 1000
	manyRows  = 8 * pilotRows
)

// spread returns count of the given rows, one from each of count equal runs. Its place in
// the run follows the golden ratio, so that it falls in step with no period of the file.
func spread(rows, count int) []int {
	picked := make([]int, count)
	run := rows / count
	for k := range picked {
		_, place := math.Modf(float64(k) * math.Phi)
		picked[k] = k*run + int(place*float64(run))
	}
	return picked
}

// followPilot climbs from the pilot's maximum, and reports whether that succeeded.
func (n *newton) followPilot(pilot *newton, start []float64) bool {
	for i, v := range pilot.theta { // off the bounds, where other rows may be impossible
		n.trial[i] = 0.999*v + 0.001*start[i]
	}
	perRow := func(s *newton) float64 { return s.at.value / float64(s.objective.rows()) }
	return n.moveTo(n.trial) && perRow(n) > perRow(pilot)-1 && n.maximise() == nil
}

// diverged reports whether some subject's location w'β is undetermined. That is how
// separation shows: the steps stop at a large coefficient, where the likelihood is flat.
func (f *Fit) diverged(negated [][]float64) bool {
	k := make([]float64, len(f.theta))
	for i := range negated[0] {
		clear(k)
		for j, column := range negated {
			f.beta(k)[j] = column[i]
		}
		if !(f.covariance.variance(k) < 1e6) {
			return true
		}
	}
	return false
}

// Infinite reports that the groups are separated so that the shift is infinite. Such a model
// has no covariance, and of its other parameters only the fitted probabilities mean anything.
func (m *Model) Infinite() bool { return m.limit != 0 }

// Parameters returns the number of coefficients, whether or not they lie on a bound.
func (m *Model) Parameters() int {
	if m.Spec.Scale {
		return m.Spec.height() + 2*m.design.width()
	}
	return m.Spec.height() + m.design.width()
}

// Active returns the number of ordering constraints that hold with equality.
func (m *Model) Active() int {
	count := 0
	for _, increment := range m.theta[m.first+1 : m.first+m.Spec.height()] {
		if increment == 0 {
			count++
		}
	}
	return count
}

// beta returns this marker's β within a vector laid out like theta.
func (m *Model) beta(theta []float64) []float64 {
	return theta[m.first+m.Spec.height():][:m.design.width()]
}

func (m *Model) shiftIn(theta, x []float64) float64 { return m.design.shift(m.beta(theta), x) }

// Shift returns δ(x). An infinite shift has the standard error NaN.
func (m *Model) Shift(x []float64) Estimate {
	if m.Spec.Scale {
		return Estimate{m.Estimated().Shift(x), m.shapeAt(x).se(1, 0)}
	}
	return m.distance(x)
}

// distance returns the cases' location less the controls', which without a scale is δ(x).
func (m *Model) distance(x []float64) Estimate {
	if m.Infinite() {
		return Estimate{m.limit, math.NaN()}
	}
	k := make([]float64, len(m.theta))
	m.design.addShift(m.beta(k), 1, x)
	return Estimate{m.shiftIn(m.theta, x), math.Sqrt(m.covariance.variance(k))}
}

// Coefficients returns δ, ξ and γ. With a scale, their unit is the controls' σ at the mean covariates.
func (m *Model) Coefficients() []Coefficient {
	all := []Coefficient{{m.design.term(0), m.distance(make([]float64, len(m.design.mean)))}}
	for position := 1; position < m.design.width(); position++ {
		k := make([]float64, len(m.theta))
		m.beta(k)[position] = 1
		estimate := Estimate{m.beta(m.theta)[position], math.Sqrt(m.covariance.variance(k))}
		all = append(all, Coefficient{m.design.term(position), estimate})
	}
	return all
}

// Values is one value of a model's parameters: the estimate, or a draw around it.
type Values struct {
	model *Model
	theta []float64
	coef  []float64 // ϑ
}

// Estimated returns the maximum likelihood estimate.
func (m *Model) Estimated() Values { return m.values(m.theta) }

// Draw returns a draw from N(θ̂, V), given a source of standard normal numbers.
func (m *Model) Draw(normal func() float64) Values {
	theta := slices.Clone(m.theta)
	m.covariance.perturb(theta, normal)
	return m.values(theta)
}

func (m *Model) values(theta []float64) Values {
	coef := slices.Clone(theta[m.first : m.first+m.Spec.height()])
	for k := 1; k < len(coef); k++ {
		coef[k] += coef[k-1]
	}
	return Values{m, theta, coef}
}

// Shift returns δ(x).
func (v Values) Shift(x []float64) float64 {
	if v.model.Infinite() {
		return v.model.limit
	}
	return v.model.shiftIn(v.theta, x) / v.Scale(x, true)
}

// H returns the transformation of a continuous marker.
func (v Values) H() Polynomial { return Polynomial{v.model.Spec.Support, v.coef} }

// Location returns where a group lies at x, on the scale of H or of the cut points.
func (v Values) Location(x []float64, isCase bool) float64 {
	location := v.model.design.offset(v.model.beta(v.theta), x)
	if isCase {
		location += v.model.shiftIn(v.theta, x)
	}
	return location
}

// Latent returns the z with P(Y ≥ y) = 1 − F((z − location)/scale). For an ordinal marker y is a category.
func (v Values) Latent(y float64) float64 {
	if !v.model.Spec.Ordinal() {
		return v.H().At(y)
	}
	k := v.model.Spec.category(y)
	switch {
	case k == 0:
		return math.Inf(-1)
	case k > len(v.coef):
		return math.Inf(1)
	}
	return v.coef[k-1]
}
