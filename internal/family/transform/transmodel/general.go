package transmodel

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// A climber seeks the maxima of the likelihoods of one data set that are not concave.
type climber struct {
	run     work.Run
	data    Data
	negated [][]float64
	plain   *Fit // with a shift alone and no truncation
}

// newGeneral fits a model with a scale or a window. It starts from the plain model, which has one maximum.
func newGeneral(run work.Run, data Data, covariates Covariates, spec Spec) (*Fit, error) {
	if err := spec.admit(data); err != nil {
		return nil, err
	}
	simple := spec
	simple.Scale, simple.Window = false, Window{}
	if spec.Scale && !spec.Ordinal() && spec.Support == (Support{}) {
		simple.Support = data.supportOfGroups(covariates.Case)
	}
	plain, err := New(run, data, covariates, simple)
	if err != nil {
		return nil, err
	}
	if plain.Infinite() {
		return nil, ErrSeparated
	}
	c := climber{run: run, data: data, plain: plain}
	if c.negated, err = plain.design.negated(covariates); err != nil {
		return nil, err
	}
	simple.Support, simple.Window = plain.Spec.Support, spec.Window
	shifted, starts := plain, [][]float64{plain.theta}
	if spec.Truncated() {
		starts = append(starts, plain.hidingStarts(spec.Window)...)
		shifted, err = c.best(simple, starts)
	}
	if !spec.Scale {
		return shifted, err
	}
	shiftLogLik := math.NaN()
	if err == nil {
		shiftLogLik = shifted.LogLik
		if shifted != plain {
			starts = append(starts, shifted.theta)
		}
	}
	simple.Scale = true
	fit, err := c.best(simple, starts)
	if err != nil {
		return nil, err
	}
	fit.ShiftLogLik, fit.scaleExcess = shiftLogLik, bartlettExcess(data, covariates.Case, fit.design.width())
	return fit, nil
}

// CentralAUC returns the AUC at the mean covariates.
func (m *Model) CentralAUC() float64 { return m.Estimated().shape(m.design.mean).AUC() }

// admit refuses what a general model cannot do, whatever the estimates.
func (s Spec) admit(data Data) error {
	switch {
	case s.Ordinal() && s.Truncated():
		return errors.New("an ordinal marker cannot be truncated: its cut points say nothing about categories " +
			"that are never seen")
	case s.Scale && len(s.Categories) == 2:
		return errors.New("a scale needs at least three categories: two give a single point of the curve")
	case s.Truncated():
		return s.Window.admit(data)
	}
	return nil
}

// supportOfGroups widens the default support to a group's 10% or 90% quantile if most of the group lies beyond
// it, as when cases are rare. On a tangent of h, the group's scale would take up the bend that h lacks.
func (d Data) supportOfGroups(isCase []bool) Support {
	extent, err := d.extent()
	if err != nil {
		return Support{}
	}
	support := d.defaultSupport(extent)
	var groups, counts [2][]float64
	for i, isCase := range isCase {
		group := num.Indicator(isCase)
		groups[group] = append(groups[group], d.typical(i))
		if d.Counts != nil {
			counts[group] = append(counts[group], d.Counts[i])
		}
	}
	for group, y := range groups {
		quantile := func(p float64) float64 { return curve.TalliedQuantile(y, counts[group], p) }
		switch {
		case len(y) == 0:
		case quantile(0.5) > support.High:
			support.High = quantile(0.9)
		case quantile(0.5) < support.Low:
			support.Low = quantile(0.1)
		}
	}
	return support
}

// Differences in log-likelihood: under sameHeight two climbs have ended at one maximum,
// and under plausible a test at the 5% level would not rule the lower one out.
const sameHeight, plausible = 1e-4, 1.92

// best climbs from each start, and returns the highest maximum with the others as its rivals.
// It is an error if some climb gets higher than that without ever reaching a maximum.
func (c climber) best(spec Spec, starts [][]float64) (*Fit, error) {
	objective := newLikelihood(c.data, spec, c.negated, lists.Indices(len(c.data.Y)))
	ends, proper := make([]*Fit, len(starts)), make([]bool, len(starts))
	err := c.run.Do(len(starts), func(i int) error {
		ends[i], proper[i] = c.climb(spec, objective, starts[i])
		return c.run.Err()
	})
	if err != nil {
		return nil, err
	}
	var maxima []*Fit
	escaped := &Fit{LogLik: math.Inf(-1)} // the highest end that is no maximum
	for i, end := range ends {
		switch {
		case !proper[i]:
			if end.LogLik > escaped.LogLik {
				escaped = end
			}
		case !slices.ContainsFunc(maxima, func(f *Fit) bool { return math.Abs(f.LogLik-end.LogLik) < sameHeight }):
			maxima = append(maxima, end)
		}
	}
	slices.SortFunc(maxima, func(a, b *Fit) int { return cmp.Compare(b.LogLik, a.LogLik) })
	switch {
	case len(maxima) > 0 && escaped.LogLik < maxima[0].LogLik+sameHeight:
		maxima[0].Rivals = maxima[1:]
		if escaped.LogLik > maxima[0].LogLik-plausible {
			maxima[0].Rivals = append(maxima[0].Rivals, escaped)
		}
		return maxima[0], nil
	case spec.Truncated():
		return nil, ErrNoMaximum
	}
	return nil, ErrNoScale
}

// climb returns where Newton's method ends, and whether that is a maximum that the data determine.
// Otherwise the steps stopped only because the likelihood had become flat on its way to a limit.
func (c climber) climb(spec Spec, objective *likelihood, start []float64) (*Fit, bool) {
	fit := &Fit{Model: c.plain.Model, LogLik: math.Inf(-1), likelihood: objective}
	fit.Spec = spec
	fit.start = append(slices.Clone(start), make([]float64, objective.size-len(start))...)
	solver := newNewton(c.run, objective)
	if !solver.moveTo(fit.start) {
		return fit, false
	}
	err := solver.maximise()
	if err == nil {
		solver.finish()
	}
	fit.theta, fit.LogLik, fit.covariance = solver.theta, solver.at.value, newCovariance(objective.size)
	return fit, err == nil && fit.covariance.invertAt(solver) && fit.determined(c.negated)
}

// determined reports whether the data fix the level of h, and every subject's location and scale.
func (f *Fit) determined(negated [][]float64) bool {
	const vague = 1e4 // a standard error of 100, on a scale where the whole curve plays out within 10
	k := make([]float64, len(f.theta))
	vagueIn := func(part func([]float64) []float64) bool {
		for i := range negated[0] {
			clear(k)
			for j, column := range negated {
				part(k)[j] = column[i]
			}
			if !(f.covariance.variance(k) < vague) {
				return true
			}
		}
		return false
	}
	if vagueIn(f.beta) || f.Spec.Scale && vagueIn(f.eta) {
		return false
	}
	clear(k)
	k[0] = 1
	return f.covariance.variance(k) < vague*max(1, math.Abs(f.theta[0]))
}
