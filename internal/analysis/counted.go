package analysis

import (
	"math"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/check"
	"github.com/rocbook/rocbook/internal/stats/cover"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/tidy"
)

var countedSentences = tidy.Say("The sensitivity and specificity counted at the threshold have intervals after Wilson "+
	"(1927), or Clopper and Pearson (1934) for a fixed rate of a step curve; rocbook moves their worse end by any optimism "+
	"(Efron 1983).", tidy.Wilson1927, tidy.Clopper1934, efron1983)

// countedRates returns the FPF and the TPF counted at the threshold that q picked from a model, with intervals for
// what that rule will do in new patients. cells are the model's own, at one point of its answer.
func (f *Fit) countedRates(q engine.Question, point int, cells []engine.Cell) (rates [2]engine.Cell, err error) {
	counted, overfit, err := f.count(q, point, cells)
	if err != nil {
		return rates, err
	}
	if math.IsNaN(overfit) {
		return [2]engine.Cell{engine.Exact(counted[0]), engine.Exact(counted[1])}, nil
	}
	subjects := f.countedSubjects(point)
	rule := interval.Rule{
		{Observed: 1 - counted[0], Size: subjects[0].Total()}, {Observed: counted[1], Size: subjects[1].Total()},
	}
	if f.Account.Steps {
		rule, err = cover.Stepped(f.Run, rule, subjects, f.Tallied, q, f.SeedFor("counted rates"))
	}
	rule[0].Optimism = max(0, rule[0].Optimism) + overfit
	for group, limits := range [2]interval.Limits{rule[0].Limits(f.Level).Complement(), rule[1].Limits(f.Level)} {
		limits, rates[group] = limits.Holding(counted[group]), engine.Exact(counted[group])
		rates[group].Lower, rates[group].Upper = limits.Lower, limits.Upper
	}
	return rates, err
}

// count returns the shares of controls and of cases that an operating point calls positive. For an adjusted fit,
// overfit is how much the first gains from the model having been fitted to those controls, or NaN if unknown.
func (f *Fit) count(q engine.Question, point int, cells []engine.Cell) (counted [2]float64, overfit float64, err error) {
	v := f.Verdict
	if v.Samples != nil {
		threshold := f.Marker().ToScale(cells[engine.PointThreshold].Estimate)
		return [2]float64{v.Samples[point][0].Above(threshold), v.Samples[point][1].Above(threshold)}, 0, nil
	}
	nominal := cells[engine.PointFPF].Estimate
	if f.Ensemble.Posterior {
		if nominal, err = f.nominalFPF(q); err != nil {
			return counted, 0, err
		}
	}
	counted = [2]float64{v.report.Positive(0, nominal), v.report.Positive(1, nominal)}
	fresh := math.NaN()
	switch {
	case f.Models[0] != nil && f.Ensemble.Draws > 0:
		fresh, err = cover.FreshFPF(f.Run, f.Ensemble, f.Models[0], f.Marker().Y[0], f.Tallies(0), f.Covariates[0],
			nominal)
	case f.Models[0] == nil || f.Normal:
		fresh = cover.FreshNormalFPF(counted[0], f.slopes(), f.Subjects()[0])
	}
	return counted, max(0, fresh-counted[0]), err
}

// nominalFPF returns the share of like controls above the thresholds of a Bayesian adjusted fit. Those are means over
// the draws, and so do not have the mean FPF. It is taken at the summary's covariate values, whatever was asked for.
func (f *Fit) nominalFPF(q engine.Question) (float64, error) {
	at := f.overview()
	if at.err != nil {
		return 0, at.err
	}
	answers, err := f.Curves.Ask(f.Run, at.grid, []engine.Question{q})
	if err != nil {
		return 0, err
	}
	thresholds := check.Subjects{Y: make([]float64, answers[0].Points()), Covariates: at.grid}
	for i := range thresholds.Y {
		thresholds.Y[i] = answers[0].At(i)[engine.PointThreshold].Estimate
	}
	placed, err := f.drawnModel(0).Place(thresholds)
	if err != nil {
		return 0, err
	}
	return num.Quantile(num.Sorted(placed.Above), 0.5), nil
}

// countedSubjects returns the controls and the cases behind the counted rates at a point, each of weight 1.
func (f *Fit) countedSubjects(point int) (samples [2]*curve.Sample) {
	if !f.isWeighted() {
		return f.Verdict.report.Placed()
	}
	for group, size := range f.groupSizes(point) {
		samples[group] = f.Verdict.Samples[point][group].Unweighted(max(1, int(math.Round(size))))
	}
	return samples
}
