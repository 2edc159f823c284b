package roc

import (
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
)

// A Criterion picks an operating point: [Youden], [Closest], [FPF], [TPF] or [Cost].
type Criterion interface{ picker() analysis.Picker }

// An Optimum is a [Criterion] that needs no number.
type Optimum string

// The optima.
const (
	// Youden maximises TPF − FPF.
	Youden Optimum = "youden"
	// Closest minimises the distance to the corner where FPF = 0 and TPF = 1.
	Closest Optimum = "closest"
)

// Cost is the criterion of least expected cost, where a false negative costs ratio times as much as
// a false positive and the disease has the given prevalence π. It maximises TPF − FPF·(1 − π)/(ratio·π).
func Cost(ratio, prevalence float64) Criterion { return cost{ratio, prevalence} }

type cost struct{ ratio, prevalence float64 }

func (o Optimum) picker() analysis.Picker { return analysis.Optimum(o) }
func (g Range) picker() analysis.Picker   { return sealed.Open(g) }
func (c cost) picker() analysis.Picker    { return analysis.Cost(c.ratio, c.prevalence) }

func openCriterion(c Criterion) analysis.Picker {
	if c == nil {
		return nil
	}
	return c.picker()
}

// Threshold returns the threshold that a criterion picks, with the FPF, TPF and Youden index that it achieves.
// A subject is positive at or above the threshold; at or below it for the direction Lower. For the adjusted
// curve the threshold depends on the covariates, and the rates do not.
func (r Result) Threshold(criterion Criterion) Table {
	return tableOf(r.open().Threshold(openCriterion(criterion)))
}

// Cutoffs returns the FPF and TPF of the rules with the given thresholds, each at the coordinate "cutoff".
// An ordinal marker's cut-off is its category's number, or position from 1 if the categories are words.
// For the adjusted curve, the FPF is the cut-off's at each covariate value, and the TPF is the
// curve's: that of using, at every covariate value, the threshold with this FPF.
func (r Result) Cutoffs(cutoffs ...float64) Table { return tableOf(r.open().Cutoffs(cutoffs...)) }

// Accuracy returns the sensitivity, specificity and likelihood ratios of the rules with the given cut-offs.
// Each row's Detail spells out its rule. Without cut-offs it lists every operating point of a step curve,
// or a smooth curve at the marker's percentiles.
//
// The unweighted, unclustered empirical curve has score intervals (Wilson 1927; Koopman 1984). Other fits have
// the percentile intervals of their draws. All treat the cut-off as fixed before the data were seen.
func (r Result) Accuracy(cutoffs ...float64) Table { return tableOf(r.open().Accuracy(cutoffs...)) }

// PredictiveValues returns the table of [Result.Accuracy], with the positive and negative
// predictive values at the prevalence where the test will be used.
func (r Result) PredictiveValues(prevalence float64, cutoffs ...float64) Table {
	return tableOf(r.open().PredictiveValues(prevalence, cutoffs...))
}

// ThresholdAccuracy returns the table of [Result.Accuracy] for the threshold that a criterion picks in a pooled fit,
// with the predictive values at a prevalence if one is given. The default intervals of Empirical and Binormal are
// those of [Result.Threshold]: they allow for the threshold having been chosen from the same data.
func (r Result) ThresholdAccuracy(criterion Criterion, prevalence ...float64) Table {
	return tableOf(r.open().ThresholdAccuracy(openCriterion(criterion), prevalence...))
}
