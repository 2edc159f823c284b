package bnp

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/bnp/dpm"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/memo"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/mcmc"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// mostWork caps the chains. Only tests change it.
var mostWork float64 = dpm.DefaultWork

// A schedule says how a fit's chains are run.
type schedule struct {
	engine.Ensemble
	sampler Sampler
	// open lets the chains run on until they converge.
	open bool
}

// sampled is what a notebook keeps of a fit.
type sampled struct {
	Posteriors []*dpm.Posterior
	// Verdict is zero unless the schedule is open.
	Verdict mcmc.Diagnosis
}

// sample draws the groups' posteriors, unless the notebook has kept them, and tells the study what may mislead.
func (models groupModels) sample(s *study.Study, plan schedule, watch Watch) (Mixtures, error) {
	out := Mixtures{Ensemble: plan.Ensemble, Models: lists.Map(models, func(m *groupModel) engine.Model { return m })}
	goal := dpm.Goal{Target: aim, Work: mostWork}
	if plan.open {
		j := judge{s.Run, out.Ensemble, out.Models, watch}
		j.run.Ctx = work.Quiet(j.run.Ctx)
		goal.Judge = func(posteriors []*dpm.Posterior, final bool) (dpm.Verdict, error) {
			models.hold(posteriors)
			return j.verdict(final)
		}
	}
	kept, err := memo.Do(s.Key.With("posteriors"), func() (sampled, error) { return models.run(s.Run, goal) })
	if err != nil {
		return out, err
	}
	models.hold(kept.Posteriors)
	for _, m := range models {
		m.addNotes(s)
	}
	out.Sentences = models.sentences(plan, watch.What, kept.Verdict)
	out.LongerChains = func(times float64) string { return models.advice(plan, times) }
	analysis.WarnUnconverged(&s.Notes, kept.Verdict, out.LongerChains)
	return out, nil
}

func (models groupModels) run(run work.Run, goal dpm.Goal) (out sampled, err error) {
	samplers := make([]*dpm.Sampler, len(models))
	for i, m := range models {
		if samplers[i], err = dpm.NewSampler(m.data, m.prior, m.plan); err != nil {
			return out, fmt.Errorf("%s: %w", m.name, err)
		}
		samplers[i].Name = m.name
	}
	out.Posteriors, out.Verdict, err = dpm.Converge(run, samplers, goal)
	return out, err
}

func (models groupModels) hold(posteriors []*dpm.Posterior) {
	for i, m := range models {
		m.post = posteriors[i]
	}
}

func join(s *study.Study, e engine.Ensemble, models []engine.Model) *analysis.Fit {
	var both [2]engine.Model
	copy(both[:], models)
	return analysis.Join(s, e, both)
}

// advice says what to type for chains that should be so many times as long.
func (models groupModels) advice(plan schedule, times float64) string {
	const hopeless = 20
	switch {
	case plan.sampler == Gibbs:
		return "Leave out Sampler (--sampler) and Draws (--draws), and the chains run until they converge."
	case !plan.open:
		return "Leave out Draws (--draws), and the chains run until they converge."
	case times > hopeless:
		return "The chains keep to different fits, and longer ones are unlikely to agree: choose a simpler formula, " +
			"fewer Components (--components) or another method."
	}
	thin := 1.0
	for _, m := range models {
		thin = max(thin, math.Ceil(2*times*float64(m.post.Sweeps)/float64(m.plan.PerChain)))
	}
	thin = min(thin, mostThin)
	return fmt.Sprintf("Choose a simpler model, or longer chains with Thin(%.0f) (--thin %.0[1]f).", thin)
}

// sentences describes the chains.
func (models groupModels) sentences(plan schedule, what string, verdict mcmc.Diagnosis) []tidy.Sentence {
	first := models[0].post.Sweeps
	length := fmt.Sprintf("%d iterations", first)
	if slices.ContainsFunc(models, func(m *groupModel) bool { return m.post.Sweeps != first }) {
		others := lists.Map(models[1:], func(m *groupModel) string { return fmt.Sprint(m.post.Sweeps, " in ", m.name) })
		length = words.List(slices.Insert(others, 0, length+" in "+models[0].name), "and")
	}
	text := fmt.Sprintf("The sampler ran %s of %s, burn-in included", words.Counted(plan.Chains, "chain"), length)
	if verdict.Rhat == 0 {
		return tidy.Say(text + ".")
	}
	return tidy.Say(fmt.Sprintf("%s; for %s, R-hat was at most %.3f and the bulk and tail effective sample "+
		"sizes at least %.0f (Vehtari et al. 2021).",
		text, what, math.Ceil(1000*verdict.Rhat)/1000, math.Floor(min(verdict.Bulk, verdict.Tail))), vehtari2021)
}
