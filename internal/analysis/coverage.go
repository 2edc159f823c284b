package analysis

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Coverage says how well a fit's intervals keep their level, as the study of package sim measured it.
type Coverage int

const (
	// AsDrawn is the default: percentiles of the draws of the fit's Models, if it has any. How they fall short
	// follows from the fit's traits.
	AsDrawn Coverage = iota
	// Kept intervals keep their level, and those of a threshold's rates are for the printed rule.
	Kept
	// KeptButForRules intervals keep their level, but are too narrow for the rates of a printed rule.
	KeptButForRules
	// KeptForAUC intervals are as drawn, but for the AUC's, which keeps its level.
	KeptForAUC
)

// A Weigher is a model whose controls and cases are subjects with weights, as at a horizon of follow-up.
type Weigher interface {
	// EffectiveSizes returns the numbers of controls and of cases that they are worth, at a point of the fit.
	EffectiveSizes(point int) [2]float64
}

// A Smoother is a model that smooths along a covariate, and so spends more parameters than its formula shows.
type Smoother interface{ SmoothsLocally() }

// IntervalTable returns the table behind the default intervals of a study's empirical curve.
func IntervalTable(s *study.Study) *interval.Table {
	if s.Design.Independent() {
		samples := s.SortedSamples()
		return interval.NewTable(samples[0], samples[1])
	}
	return interval.NewSurvey(s.Ranked(s.Marker()), s.Design, s.Level)
}

// The bounds under which 95% percentile intervals were measured to cover less than 0.90.
const (
	// fewErrors bounds the smaller group's size times the estimate's distance from 1.
	fewErrors = 2.5
	// fewSmoothErrors takes its place for a pooled kernel fit.
	fewSmoothErrors = 0.5
	// fewWithCovariates bounds the smaller group of a resampled regression.
	fewWithCovariates = 20
	// fewInRange bounds the controls up to the end of a partial area's range.
	fewInRange = 4
	// fewForRule bounds the smaller group of a normal regression, for the rates of a printed rule.
	fewForRule = 25
	// manySlopes, times the root of the number of controls, is the number of slopes from which an adjusted fit
	// misplaces an FPF up to lowFPF with under fewInTail controls beyond it.
	manySlopes, lowFPF, fewInTail = 0.7, 0.15, 8
	// largeBias bounds the bias of an AUC, in standard errors.
	largeBias = 0.65
	// strongIndex is the Youden index from which a normal regression's intervals are too narrow for a printed rule.
	strongIndex = 0.55
	// chosenPoints is the most points of a curve that count as asked for one by one, and not as a whole curve.
	chosenPoints = 10
)

// TooFewErrors reports whether normal or percentile limits of an AUC fall short, given the smaller group's size.
func TooFewErrors(auc, size float64) bool { return size*min(auc, 1-auc) < fewErrors }

// warnOfCoverage warns of an answer whose intervals were measured to cover under 0.90 in studies like this one.
func (f *Fit) warnOfCoverage(q engine.Question, answer engine.Answer, out *tidy.Content) {
	if !slices.ContainsFunc(answer.Cells, func(c engine.Cell) bool { return !math.IsNaN(c.Lower) }) {
		return
	}
	switch {
	case f.Coverage == Kept:
		if q.Kind == engine.Optimum && f.Target == tidy.Pooled && (f.Account.Counted || f.Account.Binormal) {
			sayChosen(q.Goal, f, out)
		}
	case f.Coverage == KeptForAUC && q.Kind == engine.AUC, !f.isInCoverageStudy():
		return
	case f.isOversmoothed():
		out.Warnf(tidy.Undercoverage, "Smoothing lowers the AUC by %.3f, which these intervals do not allow for: "+
			"with such a bias they cover under 0.9 at the level 0.95. %s", f.Verdict.report.Gap(), f.coveringInstead())
	case q.Kind == engine.Optimum:
		f.warnOfRule(q.Goal, answer, out)
	case f.isExempt(q):
		return
	case f.Direction == tidy.Both && f.Account.Counted:
		out.Warnf(tidy.Undercoverage, "Percentile intervals of the empirical generalized curve share its upward bias, "+
			"and often lie wholly above the truth: they covered from 0.06 to 0.61 of areas. %s", f.coveringInstead())
	case f.tooFewFor(q, answer):
		out.Warnf(tidy.Undercoverage, "With so few subjects for this accuracy, these intervals are too narrow: "+
			"at the level 0.95 they covered from 0.4 to 0.9 in simulations. %s", f.coveringInstead())
	case f.overfitsTail(q):
		out.Warnf(tidy.Undercoverage, "The model follows its controls too closely to place so high a specificity: "+
			"at the level 0.95 such intervals covered from 0.75 to 0.9 in simulations. %s", f.coveringInstead())
	}
}

// isInCoverageStudy reports whether the bounds here were measured on fits of this kind.
func (f *Fit) isInCoverageStudy() bool {
	return f.isWeighted() || f.Outcome.Kind == study.TwoClasses && (f.Coverage != AsDrawn || f.Models[0] != nil)
}

// isExempt reports whether the answer to a question, other than for a threshold, needs no warning at any size:
// its intervals keep their level, or are a band, or are those of a whole curve.
func (f *Fit) isExempt(q engine.Question) bool {
	kept := f.Coverage == KeptButForRules || q.Kind == engine.Cutoffs ||
		f.isMixture() && (q.IsArea() || !f.Account.Steps)
	return kept || q.Kind == engine.TPFAt && f.Info.Band != "" || len(q.Grid) > chosenPoints
}

func (f *Fit) isWeighted() bool {
	_, weighted := f.Model.(Weigher)
	return weighted
}

// isMixture reports whether the draws are a smooth model's posterior, which keeps its level for areas and points.
func (f *Fit) isMixture() bool { return f.Ensemble.Posterior && !f.Account.Ranks }

// isSmoothed reports whether the curve is a pooled one that is neither stepped nor binormal.
func (f *Fit) isSmoothed() bool {
	return f.Target == tidy.Pooled && !f.Account.Steps && !f.Account.Binormal
}

// isOversmoothed reports whether a pooled kernel fit's bias is large beside its standard error, as in a large study.
// A misfit has a warning of its own.
func (f *Fit) isOversmoothed() bool {
	v := f.Verdict
	if !f.isSmoothed() || f.Coverage != AsDrawn || f.Ensemble.Posterior || v == nil || v.Samples == nil || v.Misfit {
		return false
	}
	counted := interval.NewTable(v.Samples[0][0], v.Samples[0][1]).Area(0, 1)
	return counted.Variance > 0 && v.report.Gap() > largeBias*math.Sqrt(counted.Variance)
}

// overfitsTail reports whether an adjusted curve is asked about the highest few of the controls, under a model
// that is flexible for their number. Their residuals are then too small, and a resample's smaller still.
func (f *Fit) overfitsTail(q engine.Question) bool {
	if f.Target != tidy.Adjusted || f.Ensemble.Posterior {
		return false
	}
	controls := float64(f.Subjects()[0])
	if _, local := f.Model.(Smoother); !local && float64(f.slopes()) < manySlopes*math.Sqrt(controls) {
		return false
	}
	inTail := func(fpf float64) bool { return fpf > 0 && fpf <= lowFPF && fpf*controls < fewInTail }
	return q.Kind == engine.AreaFPF && inTail(q.To/4) || q.Kind == engine.TPFAt && slices.ContainsFunc(q.Grid, inTail)
}

// slopes counts the coefficients of the controls' formula, but for the intercept.
func (f *Fit) slopes() int {
	if design := f.GroupSpan(0); design != nil {
		return design.Rank() - 1
	}
	return 0
}

// groupSizes returns the numbers of independent controls and cases behind a point of an answer.
func (f *Fit) groupSizes(point int) [2]float64 {
	if w, weighted := f.Model.(Weigher); weighted {
		return w.EffectiveSizes(point)
	}
	units := f.Design.Units()
	return [2]float64{float64(units[0]), float64(units[1])}
}

// tooFewFor reports whether percentile limits of an area, or of points of the curve, rest on too few subjects.
func (f *Fit) tooFewFor(q engine.Question, answer engine.Answer) bool {
	for point := range answer.Points() {
		if f.tooFewAt(q, answer.At(point), f.groupSizes(point)) {
			return true
		}
	}
	return false
}

func (f *Fit) tooFewAt(q engine.Question, cells []engine.Cell, sizes [2]float64) bool {
	size, controls := min(sizes[0], sizes[1]), sizes[0]
	if q.Kind == engine.AreaTPF || q.Kind == engine.FPFAt { // The groups change places.
		controls = sizes[1]
	}
	if f.Target != tidy.Pooled && !f.isMixture() && size < fewWithCovariates {
		return true
	}
	least := fewErrors
	if f.isSmoothed() {
		least = fewSmoothErrors
	}
	for i, cell := range cells {
		var errors, inRange float64
		switch q.Kind {
		case engine.AUC:
			errors, inRange = min(cell.Estimate, 1-cell.Estimate), math.Inf(1)
		case engine.AreaFPF, engine.AreaTPF:
			reached := q.To * controls
			if q.Kind == engine.AreaTPF {
				reached = (1 - q.From) * controls
			}
			if f.Account.Steps {
				size = min(size, reached)
			}
			errors, inRange = 1-cell.Estimate/(q.To-q.From), reached/fewInRange
		default: // A point needs one error and one control beyond it.
			rate, missed := q.Grid[i], 1-cell.Estimate
			if q.Kind == engine.FPFAt {
				rate, missed = 1-rate, cell.Estimate
			}
			if rate == 0 || rate == 1 {
				continue
			}
			errors, inRange = fewErrors*missed, rate*controls
		}
		if size*errors < least || f.Account.Steps && !f.isMixture() && inRange < 1 {
			return true
		}
	}
	return false
}

// warnOfRule warns of a threshold's intervals. Every draw picks a threshold of its own, so that they describe
// the criterion's rates, and not those of the printed rule.
func (f *Fit) warnOfRule(goal engine.Goal, answer engine.Answer, out *tidy.Content) {
	index, sizes := 0.0, f.groupSizes(0)
	for i := range answer.Points() {
		index = max(index, answer.At(i)[engine.PointYouden].Estimate)
	}
	remedy := "Read the counted rates, or use Empirical (--method empirical)."
	switch {
	case f.isWeighted() && f.Verdict == nil:
		remedy = "Judge the rule on a new cohort: Validate (--validate)."
	case f.isWeighted():
		remedy = "Read the counted rates."
	case f.Account.Counted || f.Account.Binormal:
		remedy = f.coveringInstead()
	case f.Verdict == nil:
		remedy = f.coveringInstead()
	case f.Target == tidy.Adjusted:
		remedy = "Read the counted rates."
	case f.Target == tidy.Conditional:
		remedy = "Judge the rule on new patients: Validate (--validate)."
	}
	smaller, normalRegression := min(sizes[0], sizes[1]), f.Coverage == AsDrawn && !f.isMixture() && !f.isSmoothed()
	switch {
	case goal.FixesRate() && f.Account.Ranks:
		out.Warnf(tidy.Undercoverage, "The interval of the fixed rate never passes its target, "+
			"but in new patients the printed rule will: it covered as little as 0.2 in simulations. %s", remedy)
	case goal.FixesRate():
		out.Notef("The model meets the fixed rate exactly. In new patients the printed rule will miss it by an amount "+
			"that the rate's interval does not show. %s", remedy)
	case f.Account.Steps:
		out.Warnf(tidy.Undercoverage, "These intervals do not allow for the luck in the best point of a step curve: "+
			"at the level 0.95 they covered its Youden index and its rates from 0.5 to 0.9 of the time. %s", remedy)
	case f.Coverage == KeptButForRules || smaller*(1-index)/2 < fewErrors,
		normalRegression && (index > strongIndex || smaller < fewForRule):
		out.Warnf(tidy.Undercoverage, "The intervals of the model's sensitivity and specificity are too narrow "+
			"for what the printed rule will do in new patients: "+
			"at the level 0.95 they covered that from 0.6 to 0.9 of the time. %s", remedy)
	}
}

// coveringInstead says what to use in place of intervals that fall short.
func (f *Fit) coveringInstead() string {
	switch {
	case f.isWeighted():
		return "The default interval of the AUC of IPCW (--method ipcw) keeps its level."
	case f.Account.Counted || f.Account.Binormal:
		return "The default intervals keep their level: leave out Interval (--interval)."
	case f.Target == tidy.Pooled:
		return "Those of Empirical (--method empirical) keep their level."
	}
	return "Those of Transform (--method transform) kept their level."
}

// CoveredSentences says that a fit's intervals are of a kind, which does not rest on its resamples.
func (f *Fit) CoveredSentences(kind string, works ...tidy.Work) []tidy.Sentence {
	return tidy.Say(fmt.Sprintf("The %s confidence intervals are %s. "+
		"Standard errors come from %d bootstrap resamples (seed %d).",
		words.Percent(f.Level), kind, f.Ensemble.Draws, f.Seed), works...)
}

// sayChosen describes the intervals of a threshold's rates, in a fit whose Coverage is Kept.
func sayChosen(goal engine.Goal, f *Fit, out *tidy.Content) {
	const start = "The intervals of a threshold's sensitivity and specificity are for what that rule will achieve " +
		"in new patients"
	said := tidy.Say(start+": rocbook moves their worse end by the rule's optimism (Efron 1983).", efron1983)
	if goal.FixesRate() && f.Account.Counted && f.Direction != tidy.Both {
		said = tidy.Say(start+": exact for the fixed rate (Clopper and Pearson 1934), "+
			"and after Wilson (1927) for the other.",
			tidy.Clopper1934, tidy.Wilson1927)
	}
	out.Notef("The intervals of a threshold's rates are for what the printed rule will do in new patients.")
	out.Methods = append(out.Methods, said...)
}

const (
	efron1983 tidy.Work = "Efron B (1983). Estimating the error rate of a prediction rule: " +
		"improvement on cross-validation. Journal of the American Statistical Association 78, 316–331."
)
