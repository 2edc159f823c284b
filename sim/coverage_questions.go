package sim

import (
	"math"

	"github.com/rocbook/rocbook/roc"
)

// A question asks a fit for some intervals, and knows their true values.
type question func(fit roc.Result, e ends) ([]judged, error)

// asking returns the method that fits once, and puts the questions.
func asking(name string, fit func(roc.Analysis) roc.Result, questions ...question) intervalMethod {
	return askingOf(name, func(s Sample) roc.Result { return fit(s.Analysis) }, questions...)
}

// askingOf is asking for a fit that does not start from the sample's own Analysis.
func askingOf(name string, fit func(Sample) roc.Result, questions ...question) intervalMethod {
	m := intervalMethod{name: name, ask: func(s Sample, p population) (all []judged, _ error) {
		result := fit(s)
		for _, q := range questions {
			rows, err := q(result, p.ends)
			if err != nil {
				return nil, err
			}
			all = append(all, rows...)
		}
		return all, nil
	}}
	if len(questions) > 1 {
		m.parts = collect(questions, func(q question) intervalMethod { return askingOf(name, fit, q) })
	}
	return m
}

func askAUC(fit roc.Result, e ends) ([]judged, error) {
	return judge(fit.AUC(), func(roc.Row) (string, float64) { return "AUC", e.area("auc", 1) })
}

func askPartialArea(fit roc.Result, e ends) ([]judged, error) {
	return judge(fit.PartialAUC(roc.FPF(0.2)), func(roc.Row) (string, float64) { return "partial AUC", e.area("pauc", 0.2) })
}

func askPoints(fit roc.Result, e ends) ([]judged, error) {
	labels := map[float64]string{0.05: "95%", 0.1: "90%", 0.3: "70%"}
	return judge(fit.Curve(0.05, 0.1, 0.3), func(r roc.Row) (string, float64) {
		return "sensitivity at " + labels[r.Float("fpf")] + " specificity", e.height(r.Float("fpf"))
	})
}

func askSpecificity(fit roc.Result, e ends) ([]judged, error) {
	return judge(fit.Specificity(0.9), func(roc.Row) (string, float64) {
		return "specificity at 90% sensitivity", e.specificity(0.9)
	})
}

func askBand(fit roc.Result, e ends) ([]judged, error) {
	return judge(fit.Curve(fractions(99, 100)...), func(r roc.Row) (string, float64) { return "band", e.height(r.Float("fpf")) })
}

// The questions about thresholds. A rule that misses its fixed rate has a loss above any other's.
var (
	askYouden  = askThreshold("Youden", roc.Youden, func(r rule) float64 { return r.fpf - r.tpf })
	askClosest = askThreshold("closest", roc.Closest, func(r rule) float64 { return math.Hypot(r.fpf, 1-r.tpf) })
	askAtFPF   = askThreshold("90% specificity", roc.FPF(0.1), func(r rule) float64 {
		return 2*indicator(r.fpf > 0.1) - r.fpf
	})
	askAtTPF = askThreshold("90% sensitivity", roc.TPF(0.9), func(r rule) float64 {
		return 2*indicator(r.tpf < 0.9) + r.tpf
	})
)

// printed returns the rule in a table of a threshold, with its rates in the population. If the table has thresholds
// along the covariate x, which shifts both groups alike, the rates are their means and the rule is the middle one.
func (e ends) printed(table roc.Table) (mean rule) {
	low, highs := math.Inf(-1), []float64{}
	for _, r := range table.Select("threshold").Rows() {
		switch shift := r.Float("x"); {
		case r.Term == "lower":
			low = r.Estimate
		case math.IsNaN(shift):
			highs = append(highs, r.Estimate)
		default:
			highs = append(highs, r.Estimate-shift)
		}
	}
	for _, high := range highs {
		r := e.achieved(low, high)
		mean = rule{low, highs[len(highs)/2], mean.fpf + r.fpf/float64(len(highs)), mean.tpf + r.tpf/float64(len(highs))}
	}
	return mean
}

// askThreshold judges a threshold by the population's, and its rates by what it achieves there.
// Youden's index is judged by the best rule's.
func askThreshold(name string, criterion roc.Criterion, loss func(rule) float64) question {
	return func(fit roc.Result, e ends) ([]judged, error) {
		table := fit.Threshold(criterion)
		best, got := e.best(name, loss), e.printed(table)
		return judge(table, func(r roc.Row) (string, float64) {
			switch {
			case math.Abs(r.Float("x")) > slack:
			case r.Quantity == "threshold" && r.Term == "lower":
				return name + ": lower threshold", best.low
			case r.Quantity == "threshold":
				return name + ": threshold", best.high
			case r.Quantity == "fpf":
				return name + ": specificity", got.fpf
			case r.Quantity == "tpf":
				return name + ": sensitivity", got.tpf
			case r.Quantity == "youden" && criterion == roc.Criterion(roc.Youden):
				return "Youden index", best.tpf - best.fpf
			}
			return "", 0
		})
	}
}

// askPredictiveValues judges those of Youden's rule at a prevalence of 0.2. A rule that gives everyone
// the same result lacks one of them, and so claims nothing false.
func askPredictiveValues(fit roc.Result, e ends) ([]judged, error) {
	const prevalence = 0.2
	got := e.printed(fit.Threshold(roc.Youden))
	found, missed := prevalence*got.tpf, prevalence*(1-got.tpf)
	alarmed, cleared := (1-prevalence)*got.fpf, (1-prevalence)*(1-got.fpf)
	rows, table := []judged{{label: "Youden: PPV"}, {label: "Youden: NPV"}}, fit.ThresholdAccuracy(roc.Youden, prevalence)
	for _, r := range table.Rows() {
		r.At = nil // The cut-off differs between data sets.
		switch r.Quantity {
		case "ppv":
			rows[0].row, rows[0].truth = r, found/(found+alarmed)
		case "npv":
			rows[1].row, rows[1].truth = r, cleared/(cleared+missed)
		}
	}
	return rows, table.Err()
}

// askCountedRates judges the rates that a model's fit counts at its threshold.
func askCountedRates(name string, criterion roc.Criterion) question {
	return func(fit roc.Result, e ends) ([]judged, error) {
		table := fit.Threshold(criterion)
		got := e.printed(table)
		return judge(table, func(r roc.Row) (string, float64) {
			switch r.Quantity {
			case "counted_fpf":
				return name + ": counted specificity", got.fpf
			case "counted_tpf":
				return name + ": counted sensitivity", got.tpf
			}
			return "", 0
		})
	}
}

var countedQuestions = []question{askCountedRates("Youden", roc.Youden), askCountedRates("90% specificity", roc.FPF(0.1))}
