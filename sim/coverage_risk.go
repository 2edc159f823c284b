package sim

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/logistic"
	"github.com/rocbook/rocbook/internal/stats/precision"
	"github.com/rocbook/rocbook/roc"
)

// midpoints returns the centres of n equal parts of [0, 1].
func midpoints(n int) []float64 { return num.Linspace(0.5/float64(n), 1-0.5/float64(n), n) }

// In combineTrial two useless markers join a useful one. The truth is the AUC of the fitted score in the population.
// A data set that separates has no fit, and counts as failed.
func combineTrial() trial {
	t := trial{name: "combine", sizes: []Size{{200, 20}, {15, 15}, {30, 30}, {100, 100}}}
	for _, p := range populations(simpleSampling, normalShape, skewedShape) {
		t.populations = append(t.populations, p.changed(func(r *rand.Rand, data frame.Frame) frame.Frame {
			noise := func(frame.Row) float64 { return r.NormFloat64() }
			return data.Derive("u", noise).Derive("v", noise)
		}))
	}
	scores := collect(midpoints(60), num.NormQuantile)
	corrected := intervalMethod{name: "corrected", ask: func(s Sample, p population) ([]judged, error) {
		table := s.withoutStatus().Status("d", 1).Combine("y + u + v", optimismDraws).Summary()
		coef := func(term string) float64 { return table.Where("coef", term).First().Estimate }
		slope := coef("y") / (math.Sqrt2 * math.Hypot(coef("u"), coef("v")))
		controls := collect(scores, func(z float64) float64 { return p.result(0, z) })
		var area float64
		for _, z := range scores {
			y := p.result(1, z)
			for _, x := range controls {
				area += num.NormCDF(slope*(y-x)) / float64(len(scores)*len(scores))
			}
		}
		return against(table, map[string]float64{"corrected_auc": area, "cv_auc": area})
	}}
	t.methods = []intervalMethod{corrected.promisedOver("").on(400)}
	return t
}

// A calibrated cohort has a normal marker that disease shifts, and the risks that Bayes' theorem gives.
type calibrated struct{ shift, prevalence float64 }

func (c calibrated) risk(y float64) float64 {
	return logistic.Expit(logistic.Logit(c.prevalence) + c.shift*(y-c.shift/2))
}

func (c calibrated) truth(r roc.Row) (string, float64) {
	switch r.Quantity {
	case "calibration_intercept":
		return "calibration intercept", 0
	case "calibration_slope":
		return "calibration slope", 1
	case "observed_over_expected":
		return "observed over expected", 1
	case "brier": // For right risks it is the prevalence times the cases' mean of 1 − risk.
		var score float64
		for _, u := range midpoints(500) {
			score += c.prevalence * (1 - c.risk(c.shift+num.NormQuantile(u))) / 500
		}
		return "Brier score", score
	case "net_benefit":
		t := r.Float("risk")
		cutoff := (logistic.Logit(t)-logistic.Logit(c.prevalence))/c.shift + c.shift/2
		found, alarms := c.prevalence*num.NormCDF(c.shift-cutoff), (1-c.prevalence)*num.NormCDF(-cutoff)
		return fmt.Sprint("net benefit at ", t), found - alarms*t/(1-t)
	}
	return "", 0
}

// In riskTrial the sizes are expected ones: each patient is a case by chance.
func riskTrial() trial {
	t := trial{name: "risk", sizes: []Size{{200, 20}, {15, 15}, {30, 30}, {100, 100}}}
	shiftOf := func(auc float64) float64 { return math.Sqrt2 * num.NormQuantile(auc) }
	for _, auc := range coverageAUCs {
		generate := func(r *rand.Rand, controls, cases int) frame.Frame {
			n := controls + cases
			c := calibrated{shiftOf(auc), float64(cases) / float64(n)}
			risks, status, prevalence := make([]float64, n), make([]float64, n), make([]float64, n)
			for i := range n {
				status[i], prevalence[i] = indicator(r.Float64() < c.prevalence), c.prevalence
				risks[i] = c.risk(r.NormFloat64() + c.shift*status[i])
			}
			return frame.New(frame.Numbers("y", risks), frame.Numbers("d", status),
				frame.Numbers("prevalence", prevalence))
		}
		t.populations = append(t.populations, population{marker: "normal", auc: auc, generate: generate})
	}
	method := func(name string, keep func(roc.Row) bool) intervalMethod {
		return intervalMethod{name: name, ask: func(s Sample, p population) ([]judged, error) {
			c := calibrated{shiftOf(p.auc), s.Data.Col("prevalence").Float(0)}
			return judge(s.withoutStatus().Status("d", 1).Risk("y", roc.TreatAt(0.1, 0.5)).Summary().Filter(keep),
				c.truth)
		}}.promisedOver("")
	}
	// Risks that separate have no slope, and must still count for the other measures.
	t.methods = []intervalMethod{
		method("cohort", func(r roc.Row) bool { return r.Quantity != "calibration_slope" }),
		method("slope", func(r roc.Row) bool { return r.Quantity == "calibration_slope" }),
	}
	return t
}

func askPrecision(fit roc.Result, e ends) ([]judged, error) {
	table := fit.PrecisionRecall()
	prevalence := table.Select("prevalence").First().Estimate
	at := func(recall float64) float64 { return precision.At(1-e.specificity(recall), recall, prevalence) }
	average := remember(e, fmt.Sprint("average precision ", prevalence), func() (sum float64) {
		for _, recall := range midpoints(400) {
			sum += at(recall) / 400
		}
		return sum
	})
	return judge(table, func(r roc.Row) (string, float64) {
		switch {
		case r.Quantity == "average_precision":
			return "average precision", average
		case r.Float("recall") == 0.8:
			return "precision at 80% recall", at(0.8)
		}
		return "", 0
	})
}

func precisionTrial() trial {
	counted := asking("empirical", fitter(roc.Analysis.Empirical).with(earlierDraws), askPrecision)
	all := populations(simpleSampling, normalShape, skewedShape)
	return trial{"precision", all, fewerSizes, []intervalMethod{counted.promisedOver("").on(400)}}
}

func modelledPrecisionTrial() trial {
	t := trial{name: "precision-models", populations: populations(simpleSampling, normalShape), sizes: fewerSizes}
	average := func(fit roc.Result, e ends) ([]judged, error) {
		rows, err := askPrecision(fit, e)
		return rows[:min(1, len(rows))], err
	}
	by := func(name string, fit fitter, opts ...roc.Option) intervalMethod {
		return asking(name, fit.with(append(opts, earlierDraws)...), average)
	}
	t.methods = []intervalMethod{
		by("bayesboot", roc.Analysis.BayesBoot).promisedOver("").on(150), by("binormal", roc.Analysis.Binormal).on(100),
		by("kernel", roc.Analysis.Kernel).on(40), by("bnp", roc.Analysis.BNP, roc.Chains(1), roc.Burn(200)).on(40),
	}
	return t
}

// In validationTrial Youden's rule from one study is judged on a second of the same size.
func validationTrial() trial {
	t := trial{name: "validation", sizes: fewerSizes}
	for _, p := range populations(simpleSampling, normalShape, gradedShape) {
		generate := p.generate
		p.generate = func(r *rand.Rand, controls, cases int) frame.Frame {
			return frame.Stack(generate(r, controls, cases), generate(r, controls, cases))
		}
		t.populations = append(t.populations, p)
	}
	second := intervalMethod{name: "empirical", ask: func(s Sample, p population) ([]judged, error) {
		var halves [2][]int
		for i := range s.Data.Len() {
			halves[2*i/s.Data.Len()] = append(halves[2*i/s.Data.Len()], i)
		}
		patients := s.Data.Take(halves[1])
		s.Data = s.Data.Take(halves[0])
		fit := s.withoutStatus().Marker("y").Status("d", 1).Empirical(roc.Draws(0))
		rule := p.printed(fit.Threshold(roc.Youden))
		return judge(fit.Validate(patients, roc.Youden), func(r roc.Row) (string, float64) {
			switch r.Quantity {
			case "validation_fpf":
				return "specificity", rule.fpf
			case "validation_tpf":
				return "sensitivity", rule.tpf
			}
			return "", 0
		})
	}}
	t.methods = []intervalMethod{second.promisedOver("")}
	return t
}
