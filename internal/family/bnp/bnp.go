package bnp

import (
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/bnp/dpm"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/formula"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A groupModel is one group's posterior, as an engine.Model.
type groupModel struct {
	groupSettings
	name   string
	group  int // of the controls or the cases
	design *formula.Design
	data   dpm.Data
	post   *dpm.Posterior
}

// groupModels has a model for the controls and, unless the curve is adjusted, for the cases.
type groupModels []*groupModel

// mixtures is the model of a fit: the groups' posteriors, and the rows of the candidates for K=auto.
type mixtures struct {
	groupModels
	candidates []tidy.Row
}

func fitBNP(s *study.Study, o *analysis.Options) (*analysis.Fit, error) {
	plan, settings, err := readOptions(s, o)
	if err != nil {
		return nil, err
	}
	models := make(groupModels, len(settings))
	var candidates []tidy.Row
	for group, set := range settings {
		chosen, rows, err := chooseFormula(s, set, group)
		if err == nil {
			models[group], err = newGroupModel(s, set, groupOf(s, group), chosen)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", tidy.GroupNames[group], err)
		}
		models[group].group, candidates = group, append(candidates, rows...)
	}
	drawn, err := models.sample(s, plan, models.watchAreas(s))
	if err != nil {
		return nil, err
	}
	f := join(s, drawn.Ensemble, drawn.Models)
	f.Model, f.LongerChains = mixtures{models, candidates}, drawn.LongerChains
	f.Account.Estimator = append(estimatorSentences(s), drawn.Sentences...)
	return f, nil
}

// readOptions reads and checks every option.
func readOptions(s *study.Study, o *analysis.Options) (schedule, []groupSettings, error) {
	plan, err := readSchedule(s, o)
	if err != nil {
		return plan, nil, err
	}
	settings := make([]groupSettings, len(s.Modelled()))
	for group := range settings {
		if settings[group], err = readSettings(s, o, group, plan); err != nil {
			return plan, nil, err
		}
	}
	if !slices.ContainsFunc(settings, func(set groupSettings) bool { return set.prior.Components > 1 }) {
		o.Subject += " with one component"
	}
	return plan, settings, o.Check()
}

// newGroupModel prepares a group's data and prior under a formula.
func newGroupModel(s *study.Study, set groupSettings, g Group, f formula.Formula) (m *groupModel, err error) {
	y, pooled := g.Y, s.Target == tidy.Pooled
	m = &groupModel{groupSettings: set, name: g.Name, data: dpm.Data{Y: y, Counts: g.Counts, Scale: 1}}
	m.plan.Seed = s.SeedFor("chains of the " + g.Name)
	rows := g.Covariates
	if pooled {
		rows = frame.New(frame.Numbers("y", y)) // An intercept needs only their number.
	}
	if m.design, err = f.TalliedDesign(rows, g.Counts, set.scaling == Standardised); err != nil {
		return nil, err
	}
	if m.data.X, err = m.design.Matrix(rows); err != nil {
		return nil, err
	}
	width := m.design.Width()
	if n := m.data.Subjects(); n <= float64(width) {
		return nil, fmt.Errorf("too few subjects: %v, and a model with %s needs at least %d",
			n, words.Counted(width, "coefficient"), width+1)
	}
	mean, sd := curve.TalliedMeanSD(y, g.Counts)
	if !(sd > 1e-290 && sd < 1e290) {
		return nil, fmt.Errorf("marker %q has the standard deviation %g, and a mixture needs some spread "+
			"of ordinary size", s.Marker().Name(), sd)
	}
	defaults := dpm.StandardPrior(width, pooled)
	switch set.scaling {
	case Standardised:
		m.data.Centre, m.data.Scale = mean, sd
	case Scaled:
		m.data.Scale = sd
	case Unscaled:
		if defaults, err = dpm.DataPrior(m.data, pooled); err != nil {
			return nil, err
		}
	}
	m.prior, err = set.over(defaults, s.Marker().Sign)
	return m, err
}

// addNotes tells what could make the group's fit mislead.
func (m *groupModel) addNotes(s *study.Study) {
	const fewValues, heavyPrior = 10, 0.25
	group := m.name
	for _, note := range m.design.Notes() {
		s.Notef("Among the %s, %s.", group, note)
	}
	y := slices.Clone(m.data.Y)
	num.Sort(y)
	distinct := len(slices.Compact(y))
	if distinct <= fewValues && 3*float64(distinct) <= m.data.Subjects() {
		s.Notef("The %s have only %d distinct marker values, and the model is for a continuous marker.",
			group, distinct)
	} else if m.post.PriorShare > heavyPrior {
		s.Notef("In the %s the prior on the variances is wide beside the bulk of the data, and will blur the fit. "+
			"Look for outliers, transform the marker, or lower the rate in PrecisionPrior (--precision-prior).", group)
	}
}

// Open implements engine.Model.
func (m *groupModel) Open(at frame.Frame) (func() engine.Cursor, error) {
	x, err := m.design.At(at)
	if err != nil {
		return nil, err
	}
	return func() engine.Cursor { return cursor{m.post.Cursor(x)} }, nil
}

// cursor is an engine.Cursor and an engine.Placer.
type cursor struct{ *dpm.Cursor }

func (c cursor) At(row int) engine.Distribution { return c.Mixture(row) }
