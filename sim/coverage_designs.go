package sim

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/logistic"
	"github.com/rocbook/rocbook/roc"
)

// designTrials are the trials of the other study designs.
var designTrials = []func() trial{
	competingTrial, binaryTrial, sensitivitiesTrial, verificationTrial, readersTrial, bivariateTrial,
	combineTrial, riskTrial, precisionTrial, validationTrial,
	surfaceTrial, trinormalTrial, scoresTrial, pairsTrial, zoneTrial, scaleTrial,
}

// rivalGap is how much lower the AUC of a second marker is, and the sensitivity of a second test.
const rivalGap = 0.05

func shiftOf(auc float64) float64 { return math.Sqrt2 * num.NormQuantile(auc) }

// twoMarkers has the status d, and markers y and y2 of unit variance and correlation 0.6, shifted in the cases.
func twoMarkers(auc, shift, rivalShift float64) population {
	return population{marker: "normal", auc: auc, generate: func(r *rand.Rand, controls, cases int) frame.Frame {
		var d, y, y2 []float64
		for i := range controls + cases {
			status, z := indicator(i >= controls), r.NormFloat64()
			d, y, y2 = append(d, status), append(y, z+status*shift), append(y2, 0.6*z+0.8*r.NormFloat64()+status*rivalShift)
		}
		return frame.New(frame.Numbers("d", d), frame.Numbers("y", y), frame.Numbers("y2", y2))
	}}
}

func rivalMarkers() []population {
	return collect(coverageAUCs, func(auc float64) population {
		return twoMarkers(auc, shiftOf(auc), shiftOf(auc-rivalGap))
	})
}

// against judges the rows of a table that have a true value under their quantity, or their quantity and term.
func against(table roc.Table, truths map[string]float64) ([]judged, error) {
	return judge(table, func(r roc.Row) (string, float64) {
		label := r.Quantity
		if r.Term != "" {
			label += ", " + r.Term
		}
		if truth, known := truths[label]; known {
			return label, truth
		}
		return "", 0
	})
}

// derived adds a column whose cells may be random.
func derived(name string, value func(*rand.Rand, frame.Row) float64) func(*rand.Rand, frame.Frame) frame.Frame {
	return func(r *rand.Rand, data frame.Frame) frame.Frame {
		return data.Derive(name, func(row frame.Row) float64 { return value(r, row) })
	}
}

func prevalenceIn(s Sample) float64 { return stat.Mean(s.Data.Col("d").Floats(), nil) }

// In binaryTrial the column auc is the sensitivity and the specificity of the test y, and the specificity of y2.
// The status seen is known for 9 in 10 of the positives, and 3 in 10 of the negatives.
func binaryTrial() trial {
	t := trial{name: "binary", sizes: coverageSizes}
	for _, rate := range coverageAUCs {
		cutoff := num.NormQuantile(rate)
		p := twoMarkers(rate, 2*cutoff, cutoff+num.NormQuantile(rate-rivalGap))
		for _, name := range []string{"y", "y2"} {
			p = p.changed(derived(name, func(_ *rand.Rand, row frame.Row) float64 {
				return indicator(row.Float(name) > cutoff)
			}))
		}
		t.populations = append(t.populations, p.changed(verifiedWith(func(y float64) float64 { return 0.3 + 0.6*y })))
	}
	rates := func(p population) map[string]float64 {
		return map[string]float64{"sensitivity": p.auc, "specificity": p.auc}
	}
	alone := func(name, status string, truths func(population) map[string]float64, opts ...roc.Option) intervalMethod {
		return intervalMethod{name: name, ask: func(s Sample, p population) ([]judged, error) {
			return against(s.withoutStatus().Marker("y").Status(status, 1).Binary(opts...).Summary(), truths(p))
		}}
	}
	ratios := func(p population) map[string]float64 {
		odds := p.auc / (1 - p.auc)
		return map[string]float64{"lr_positive": odds, "lr_negative": 1 / odds, "dor": odds * odds}
	}
	paired := intervalMethod{name: "paired", ask: func(s Sample, p population) ([]judged, error) {
		share := prevalenceIn(s)
		ppv := func(se float64) float64 { return share * se / (share*se + (1-share)*(1-p.auc)) }
		npv := func(se float64) float64 { return (1 - share) * p.auc / ((1-share)*p.auc + share*(1-se)) }
		return against(s.withoutStatus().Markers("y", "y2").Status("d", 1).Binary().Summary(), map[string]float64{
			"difference, sensitivity": rivalGap, "difference, specificity": 0,
			"difference, ppv": ppv(p.auc) - ppv(p.auc-rivalGap), "difference, npv": npv(p.auc) - npv(p.auc-rivalGap),
		})
	}}
	t.methods = []intervalMethod{
		alone("wilson", "d", rates), alone("exact", "d", rates, roc.Interval(roc.Exact)).promisedOver("wilson"),
		alone("score", "d", ratios).promisedOver(""), paired.promisedOver(""),
		alone("begg-greenes", "seen", rates, roc.Verification("y")).promisedOver(""),
	}
	return t
}

// verifiedWith adds the column seen: the status of those who are verified, by a chance that depends on y.
func verifiedWith(chance func(y float64) float64) func(*rand.Rand, frame.Frame) frame.Frame {
	return derived("seen", func(r *rand.Rand, row frame.Row) float64 {
		if r.Float64() < chance(row.Float("y")) {
			return row.Float("d")
		}
		return math.NaN()
	})
}

func sensitivityAt90(auc float64) float64 { return num.NormCDF(shiftOf(auc) + num.NormQuantile(0.1)) }

func sensitivitiesTrial() trial {
	ask := func(s Sample, p population) ([]judged, error) {
		test := s.withoutStatus().Markers("y", "y2").Status("d", 1).Compare(roc.Sensitivity, roc.AtSpecificity(0.9),
			roc.Draws(100))
		truth := sensitivityAt90(p.auc) - sensitivityAt90(p.auc-rivalGap)
		return against(test.Summary(), map[string]float64{"difference": truth})
	}
	method := intervalMethod{name: "bootstrap", ask: ask}.promisedOver("")
	return trial{"sensitivities", rivalMarkers(), fewerSizes, []intervalMethod{method}}
}

func verificationTrial() trial {
	t := trial{name: "verification", sizes: []Size{{60, 30}, {200, 100}}}
	for _, p := range rivalMarkers() {
		t.populations = append(t.populations, p.changed(verifiedWith(func(y float64) float64 {
			return logistic.Expit(y - 0.3)
		})))
	}
	by := func(kind roc.Procedure) intervalMethod {
		return intervalMethod{name: string(kind), ask: func(s Sample, p population) ([]judged, error) {
			fit := s.withoutStatus().Marker("y").Status("seen", 1).Verified("y", roc.Draws(100), roc.Interval(kind))
			return against(fit.AUC().With(fit.Curve(0.1)), map[string]float64{"auc": p.auc, "roc": sensitivityAt90(p.auc)})
		}}
	}
	t.methods = []intervalMethod{by(roc.Score).promisedOver("bootstrap"), by(roc.Bootstrap).on(earlierReps)}
	return t
}

// In competingTrial the cases have their events evenly up to the horizon 1. In the column end, a fifth of
// the controls have a competing event by then; in the column event they outlast it.
func competingTrial() trial {
	t := trial{name: "competing", sizes: append(slices.Clip(fewerSizes), Size{500, 500})}
	for _, p := range rivalMarkers() {
		t.populations = append(t.populations, p.changed(func(r *rand.Rand, data frame.Frame) frame.Frame {
			var time, event, ended, end []float64
			for _, d := range data.Col("d").Floats() {
				own, other, censored := r.Float64()+2*(1-d), 5*r.Float64()+d, r.ExpFloat64()/0.4
				first := min(own, other, censored)
				time, event = append(time, min(own, censored)), append(event, indicator(own < censored))
				ended, end = append(ended, first), append(end, indicator(first == own)+2*indicator(first == other))
			}
			return data.With(frame.Numbers("time", time), frame.Numbers("event", event), frame.Numbers("ended", ended),
				frame.Numbers("end", end))
		}))
	}
	by := func(kind roc.Procedure) intervalMethod {
		return intervalMethod{name: string(kind), ask: func(s Sample, p population) ([]judged, error) {
			markers := s.withoutStatus().Markers("y", "y2")
			areas := markers.Status("end", 1).Survival("ended", "end", 1).Competing(2).Compare(roc.Interval(kind))
			concordance := markers.Survival("time", "event", 1).Compare(roc.Interval(kind), roc.Concordance())
			// The marker orders a pair of two cases by chance alone.
			share := prevalenceIn(s)
			mixed := (1 - share) / (1 - share/2)
			return against(areas.Tidy().With(concordance.Tidy().Where("uno_c")), map[string]float64{
				"auc, y": p.auc, "difference": rivalGap, "uno_c, y": 0.5 + mixed*(p.auc-0.5), "difference, uno_c": mixed * rivalGap,
			})
		}}
	}
	t.methods = []intervalMethod{by(roc.Score).promisedOver("wald"), by(roc.Wald).on(earlierReps)}
	return t
}

// readersTrial has five readers and two equal modalities, in the model of Roe and Metz (1997).
func readersTrial() trial {
	const readers, skillVariance = 5, 0.03
	t := trial{name: "readers", sizes: fewerSizes}
	for _, auc := range coverageAUCs {
		shift := shiftOf(auc) * math.Sqrt(1+skillVariance)
		generate := func(r *rand.Rand, controls, cases int) frame.Frame {
			n := controls + cases
			noise := func(k int, variance float64) []float64 {
				return collect(make([]float64, k), func(float64) float64 { return math.Sqrt(variance) * r.NormFloat64() })
			}
			byCase, byModalityCase, byReaderCase := noise(n, 0.3), noise(2*n, 0.3), noise(readers*n, 0.2)
			skill, skillByModality, y := noise(readers, skillVariance), noise(2*readers, skillVariance), noise(2*readers*n, 0.2)
			var d, modality, reader, subject []float64
			for row := range y {
				i, j, k := row/n/readers, row/n%readers, row%n
				d, modality = append(d, indicator(k >= controls)), append(modality, float64(i+1))
				reader, subject = append(reader, float64(j)), append(subject, float64(k))
				y[row] += byCase[k] + byModalityCase[i*n+k] + byReaderCase[j*n+k] + d[row]*(shift+skill[j]+skillByModality[row/n])
			}
			return frame.New(frame.Numbers("y", y), frame.Numbers("d", d),
				frame.Numbers("modality", modality), frame.Numbers("reader", reader), frame.Numbers("case", subject))
		}
		t.populations = append(t.populations, population{marker: "normal", auc: auc, generate: generate})
	}
	by := func(kind roc.Procedure) intervalMethod {
		return intervalMethod{name: string(kind), ask: func(s Sample, p population) ([]judged, error) {
			test := s.withoutStatus().Marker("y").Status("d", 1).Readers("reader", "case", "modality", roc.Interval(kind))
			return against(test.Summary(), map[string]float64{"auc, 1": p.auc, "difference": 0})
		}}
	}
	t.methods = []intervalMethod{by(roc.Score).promisedOver("wald"), by(roc.Wald).on(earlierReps)}
	return t
}

// In bivariateTrial a size is that of the mean study, and the column auc is the summary sensitivity. The summary
// specificity is 0.85. Their logits vary between studies with the deviations 0.6 and 0.9, and a correlation of −0.6.
func bivariateTrial() trial {
	const specificity, sdA, sdB = 0.85, 0.6, 0.9
	t := trial{name: "bivariate", sizes: []Size{{30, 15}, {200, 100}}}
	for _, studies := range []int{5, 10, 30} {
		for _, sensitivity := range []float64{0.7, 0.9} {
			generate := func(r *rand.Rand, controls, cases int) frame.Frame {
				var cells [4][]float64
				for range studies {
					u, scale := r.NormFloat64(), 0.4+1.2*r.Float64()
					logits := []float64{logistic.Logit(sensitivity) + sdA*u,
						logistic.Logit(specificity) + sdB*(0.8*r.NormFloat64()-0.6*u)}
					for side, size := range []int{cases, controls} {
						n, right := math.Round(scale*float64(size)), 0.0
						for range int(n) {
							right += indicator(r.Float64() < logistic.Expit(logits[side]))
						}
						cells[2*side], cells[2*side+1] = append(cells[2*side], right), append(cells[2*side+1], n-right)
					}
				}
				return frame.New(frame.Numbers("tp", cells[0]), frame.Numbers("fn", cells[1]),
					frame.Numbers("tn", cells[2]), frame.Numbers("fp", cells[3]))
			}
			t.populations = append(t.populations, population{marker: fmt.Sprint(studies, " studies"), auc: sensitivity,
				generate: generate})
		}
	}
	by := func(name string, opts ...roc.Option) intervalMethod {
		return intervalMethod{name: name, ask: func(s Sample, p population) ([]judged, error) {
			tpf := func(fpf float64) float64 {
				return logistic.Expit(logistic.Logit(p.auc) + sdA/sdB*(logistic.Logit(specificity)+logistic.Logit(fpf)))
			}
			return against(roc.Meta(s.Data).Level(s.Level).Bivariate(opts...).Summary(), map[string]float64{
				"sensitivity": p.auc, "specificity": specificity, "lr_positive": p.auc / (1 - specificity),
				"auc": quad.Fixed(tpf, 0, 1, 64, nil, 0),
			})
		}}
	}
	t.methods = []intervalMethod{by("default").promisedOver("wald"), by("wald", roc.Interval(roc.Wald)).on(300)}
	return t
}
