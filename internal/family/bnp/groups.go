package bnp

import (
	"fmt"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Group is a sample that gets a mixture of its own.
type Group struct {
	// Name follows "the" in notes, and picks the group's random streams.
	Name string
	Y    []float64
	// Counts holds the number of subjects that each row stands for, unless each is one.
	Counts []float64
	// Covariates are empty for a pooled fit.
	Covariates frame.Frame
}

// A Watch is what must converge.
type Watch struct {
	// What names it in the methods paragraph, as in "the AUC".
	What string
	// Task gives its numbers in each draw, at points that the data choose and the user does not.
	Task func(engine.Ensemble, []engine.Model) (engine.Task, error)
}

// Mixtures are the posteriors of several groups.
type Mixtures struct {
	Ensemble engine.Ensemble
	Models   []engine.Model
	// Sentences describe the chains, and LongerChains is that of an [analysis.Fit].
	Sentences    []tidy.Sentence
	LongerChains func(times float64) string
}

// anyGroup takes only the options that were given for the whole fit.
const anyGroup = 2

// Groups fits the study's formula in any number of groups, and adds its notes and warnings to the study.
func Groups(s *study.Study, o *analysis.Options, groups []Group, watch Watch) (Mixtures, error) {
	if s.Formula.HasAuto() {
		return Mixtures{}, fault.Usagef("%s cannot choose the knots: give K a number", o.Subject)
	}
	plan, err := readSchedule(s, o)
	if err != nil {
		return Mixtures{}, err
	}
	set, err := readSettings(s, o, anyGroup, plan)
	if err == nil {
		err = o.Check()
	}
	if err != nil {
		return Mixtures{}, err
	}
	if p := &set.prior; p.Alpha == 0 {
		// The prior counts as α stray subjects in each group. Together they pull as those of two groups do.
		p.Alpha = 2 / float64(len(groups))
	}
	models := make(groupModels, len(groups))
	for i, g := range groups {
		if models[i], err = newGroupModel(s, set, g, s.Formula); err != nil {
			return Mixtures{}, fmt.Errorf("%s: %w", g.Name, err)
		}
	}
	return models.sample(s, plan, watch)
}

// groupOf returns the controls or the cases.
func groupOf(s *study.Study, group int) Group {
	return Group{tidy.GroupNames[group], s.Marker().Y[group], s.Tallies(group), s.Covariates[group]}
}
