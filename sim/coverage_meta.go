package sim

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/stats/logistic"
	"github.com/rocbook/rocbook/roc"
)

// The summary specificity of bivariateTrial, and the standard deviations between its studies of the logits of
// sensitivity and specificity. Their correlation is −0.6.
const metaSpecificity, metaSDA, metaSDB = 0.85, 0.6, 0.9

// trueRates draws the sensitivity and the specificity of one study.
func trueRates(r *rand.Rand, sensitivity float64) [2]float64 {
	u := r.NormFloat64()
	return [2]float64{
		logistic.Expit(logistic.Logit(sensitivity) + metaSDA*u),
		logistic.Expit(logistic.Logit(metaSpecificity) + metaSDB*(0.8*r.NormFloat64()-0.6*u)),
	}
}

// reviewOf has a table from each study, and a moderator kind that has no effect.
func reviewOf(studies int, sensitivity float64) population {
	generate := func(r *rand.Rand, controls, cases int) frame.Frame {
		var cells [4][]float64
		var kinds []float64
		for i := range studies {
			rates, scale := trueRates(r, sensitivity), 0.4+1.2*r.Float64()
			for side, size := range []int{cases, controls} {
				n, right := math.Round(scale*float64(size)), 0.0
				for range int(n) {
					right += indicator(r.Float64() < rates[side])
				}
				cells[2*side], cells[2*side+1] = append(cells[2*side], right), append(cells[2*side+1], n-right)
			}
			kinds = append(kinds, float64(i%2))
		}
		return frame.New(frame.Numbers("tp", cells[0]), frame.Numbers("fn", cells[1]),
			frame.Numbers("tn", cells[2]), frame.Numbers("fp", cells[3]), frame.Numbers("kind", kinds))
	}
	return population{marker: fmt.Sprint(studies, " studies"), auc: sensitivity, generate: generate}
}

func judgeSummary(fit roc.Result, sensitivity float64) ([]judged, error) {
	tpf := func(fpf float64) float64 {
		return logistic.Expit(logistic.Logit(sensitivity) +
			metaSDA/metaSDB*(logistic.Logit(metaSpecificity)+logistic.Logit(fpf)))
	}
	return against(fit.Summary(), map[string]float64{
		"sensitivity": sensitivity, "specificity": metaSpecificity, "lr_positive": sensitivity / (1 - metaSpecificity),
		"auc": quad.Fixed(tpf, 0, 1, 64, nil, 0),
	})
}

// judgeRegion returns an interval that holds its truth if the convex outline of a region's logits holds two rates.
// A region that the studies do not bound has no outline, and holds any.
func judgeRegion(studies roc.Table, quantity string, rates [2]float64) judged {
	corners := collect(studies.Select(quantity).Rows(), func(r roc.Row) [2]float64 {
		logit := func(p float64) float64 { return logistic.Logit(min(max(p, 1e-15), 1-1e-15)) }
		return [2]float64{logit(r.Estimate) - logistic.Logit(rates[0]), logit(1-r.Float("fpf")) - logistic.Logit(rates[1])}
	})
	var left, right bool
	for i, a := range corners {
		b := corners[(i+1)%len(corners)]
		turn := a[0]*b[1] - a[1]*b[0]
		left, right = left || turn > 0, right || turn < 0
	}
	return judged{label: quantity, row: roc.Row{Upper: indicator(!left || !right)}, truth: 0.5}
}

// In bivariateTrial a size is that of the mean study, and the column auc is the summary sensitivity.
func bivariateTrial() trial {
	t := trial{name: "bivariate", sizes: []Size{{30, 15}, {200, 100}}}
	for _, studies := range []int{5, 10, 30} {
		t.populations = append(t.populations, reviewOf(studies, 0.7), reviewOf(studies, 0.9))
	}
	fit := func(s Sample, opts ...roc.Option) roc.Result {
		return roc.Meta(s.Data).Level(s.Level).Bivariate(opts...)
	}
	t.methods = []intervalMethod{
		intervalMethod{name: "default", ask: func(s Sample, p population) ([]judged, error) {
			pooled := fit(s)
			rows, err := judgeSummary(pooled, p.auc)
			studies, next := pooled.Studies(), trueRates(rand.New(rand.NewPCG(s.Seed, 0)), p.auc)
			return append(rows, judgeRegion(studies, "confidence_region", [2]float64{p.auc, metaSpecificity}),
				judgeRegion(studies, "prediction_region", next)), err
		}}.promisedOver("wald"),
		intervalMethod{name: "wald", ask: func(s Sample, p population) ([]judged, error) {
			return judgeSummary(fit(s, roc.Interval(roc.Wald)), p.auc)
		}}.on(300),
		intervalMethod{name: "moderator", ask: func(s Sample, _ population) ([]judged, error) {
			return nullTests(fit(s, roc.Moderator("kind")).Parameters(), s.Level, "p_value")
		}}.promisedOver("").on(500),
	}
	return t
}
