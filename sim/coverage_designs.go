package sim

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/logistic"
	"github.com/rocbook/rocbook/roc"
)

// designTrials are the trials of the other study designs.
var designTrials = []func() trial{
	competingTrial, binaryTrial, marginsTrial, sensitivitiesTrial, verificationTrial, readersTrial, bivariateTrial,
	combineTrial, riskTrial, precisionTrial, modelledPrecisionTrial, validationTrial,
	surfaceTrial, trinormalTrial, posteriorsTrial, stagedLinesTrial, scoresTrial,
	pairsTrial, zoneTrial, scaleTrial, scaleTestTrial, truncatedTrial,
}

// rivalGap is how much lower the AUC of a second marker is, and the sensitivity of a second test.
const rivalGap = 0.05

func shiftOf(auc float64) float64 { return math.Sqrt2 * num.NormQuantile(auc) }

// twoMarkers has the status d, and markers y and y2 of unit variance and correlation 0.6, shifted in the cases.
// A third, twin, is as good as y and correlated alike.
func twoMarkers(auc, shift, rivalShift float64) population {
	return population{marker: "normal", auc: auc, generate: func(r *rand.Rand, controls, cases int) frame.Frame {
		var d, y, y2, twin []float64
		for i := range controls + cases {
			status, z := indicator(i >= controls), r.NormFloat64()
			d, y = append(d, status), append(y, z+status*shift)
			y2 = append(y2, 0.6*z+0.8*r.NormFloat64()+status*rivalShift)
			twin = append(twin, 0.6*z+0.8*r.NormFloat64()+status*shift)
		}
		return frame.New(frame.Numbers("d", d), frame.Numbers("y", y), frame.Numbers("y2", y2), frame.Numbers("twin", twin))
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
		label := labelOf(r.Quantity, r.Term)
		if truth, known := truths[label]; known {
			return label, truth
		}
		return "", 0
	})
}

func labelOf(quantity, term string) string { return words.Join(", ", quantity, term) }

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
		for _, name := range []string{"y", "y2", "twin"} {
			p = p.changed(derived(name, func(_ *rand.Rand, row frame.Row) float64 {
				return indicator(row.Float(name) > cutoff)
			}))
		}
		t.populations = append(t.populations, p.changed(verifiedWith(func(y float64) float64 { return 0.3 + 0.6*y })))
	}
	alone := func(name, status string, opts ...roc.Option) intervalMethod {
		return intervalMethod{name: name, ask: func(s Sample, p population) ([]judged, error) {
			odds := p.auc / (1 - p.auc)
			truths := predictiveValues(s, p.auc, p.auc)
			maps.Copy(truths, map[string]float64{"lr_positive": odds, "lr_negative": 1 / odds, "dor": odds * odds})
			return against(s.withoutStatus().Marker("y").Status(status, 1).Binary(opts...).Summary(), truths)
		}}
	}
	t.methods = []intervalMethod{
		alone("default", "d").promisedOver("score"), alone("score", "d", roc.Interval(roc.Score)).on(earlierReps),
		alone("begg-greenes", "seen", roc.Verification("y")).promisedOver(""),
		joined("paired", askBinaryGaps, func(s Sample, _ population) ([]judged, error) {
			return nullTests(s.withoutStatus().Markers("y", "twin").Status("d", 1).Binary().Summary(), s.Level,
				"p_value, sensitivity", "p_value, specificity", "p_value, ppv", "p_value, npv")
		}).promisedOver(""),
		margins("margin", askBinaryMargins),
	}
	return t
}

// predictiveValues returns a test's two rates, and its predictive values at the sample's prevalence.
func predictiveValues(s Sample, se, sp float64) map[string]float64 {
	share := prevalenceIn(s)
	return map[string]float64{
		"sensitivity": se, "specificity": sp,
		"ppv": share * se / (share*se + (1-share)*(1-sp)), "npv": (1 - share) * sp / ((1-share)*sp + share*(1-se)),
	}
}

func askBinaryGaps(s Sample, p population) ([]judged, error) {
	truths, worse := map[string]float64{}, predictiveValues(s, p.auc-rivalGap, p.auc)
	for measure, value := range predictiveValues(s, p.auc, p.auc) {
		truths[labelOf("difference", measure)] = value - worse[measure]
	}
	return against(s.withoutStatus().Markers("y", "y2").Status("d", 1).Binary().Summary(), truths)
}

// askBinaryMargins tests each measure against its true difference. Where yes and no change places, the test y2 is
// worse in specificity, and the positive predictive value becomes the negative.
func askBinaryMargins(s Sample, p population) (all []judged, _ error) {
	better, worse := predictiveValues(s, p.auc, p.auc), predictiveValues(s, p.auc-rivalGap, p.auc)
	for _, c := range []struct {
		measure, gapOf string
		yes            int
	}{{"sensitivity", "sensitivity", 1}, {"specificity", "sensitivity", 0}, {"ppv", "ppv", 1}, {"npv", "npv", 1}} {
		test := s.withoutStatus().Markers("y2", "y").Status("d", c.yes).
			Binary(roc.Positive(c.yes), roc.Margin(better[c.gapOf]-worse[c.gapOf]))
		rows, err := marginTest(test.Summary(), s.Level, c.measure)
		if err != nil {
			return nil, err
		}
		all = append(all, rows...)
	}
	return all, nil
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
	gap := func(p population) float64 { return sensitivityAt90(p.auc) - sensitivityAt90(p.auc-rivalGap) }
	compare := func(s Sample, rival string, opts ...roc.Option) roc.Table {
		opts = append(opts, roc.AtSpecificity(0.9), roc.Draws(100))
		return s.withoutStatus().Markers(rival, "y").Status("d", 1).Compare(roc.Sensitivity, opts...).Summary()
	}
	return trial{"sensitivities", rivalMarkers(), fewerSizes, []intervalMethod{
		joined("bootstrap", func(s Sample, p population) ([]judged, error) {
			return against(compare(s, "y2"), map[string]float64{"difference": -gap(p)})
		}, func(s Sample, _ population) ([]judged, error) {
			return nullTests(compare(s, "twin"), s.Level, "p_value")
		}).promisedOver(""),
		margins("margin", func(s Sample, p population) ([]judged, error) {
			return marginTest(compare(s, "y2", roc.Margin(gap(p))), s.Level, "")
		}),
	}}
}

func verificationTrial() trial {
	t := trial{name: "verification", sizes: []Size{{60, 30}, {200, 100}}}
	for _, p := range populations(simpleSampling, normalShape) {
		t.populations = append(t.populations, p.changed(verifiedWith(func(y float64) float64 {
			return logistic.Expit(y - 0.3)
		})))
	}
	by := func(kind roc.Procedure) intervalMethod {
		fit := func(a roc.Analysis) roc.Result {
			return a.Status("seen", 1).Verified("y", roc.Draws(100), roc.Interval(kind))
		}
		return asking(string(kind), fit, askAUC, askPartialArea, askPoints, askYouden, askAtFPF)
	}
	t.methods = []intervalMethod{by(roc.Score).promisedOver("bootstrap").on(300), by(roc.Bootstrap).on(earlierReps / 2)}
	return t
}

// mixedPairs returns the share that pairs of a case and a control have in Uno's and in Harrell's C of competingTrial.
// The marker orders any other pair by chance alone. Harrell's counts a pair whose earlier event is at t only if
// both are still followed then, and so also the pairs of controls, whose events come from 2 to 3.
func mixedPairs(cases float64) (uno, harrell float64) {
	const rate = 2 * censoringRate
	controls, followed := 1-cases, -math.Expm1(-rate)/rate
	mixed, alike := cases*controls*followed, (cases*cases+controls*controls*math.Exp(-2*rate))*(1-followed)/rate
	return controls / (1 - cases/2), mixed / (mixed + alike)
}

// In competingTrial the cases have their events evenly up to the horizon 1. In the column end, a fifth of
// the controls have a competing event by then; in the column event they outlast it.
func competingTrial() trial {
	t := trial{name: "competing", sizes: append(slices.Clip(fewerSizes), Size{500, 500})}
	for _, p := range rivalMarkers() {
		t.populations = append(t.populations, p.changed(func(r *rand.Rand, data frame.Frame) frame.Frame {
			var time, event, ended, end []float64
			for _, d := range data.Col("d").Floats() {
				own, other, censored := r.Float64()+2*(1-d), 5*r.Float64()+d, r.ExpFloat64()/censoringRate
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
			uno, harrell := mixedPairs(prevalenceIn(s))
			return against(areas.Tidy().With(concordance.Tidy().Where("uno_c"), concordance.Tidy().Where("harrell_c")),
				map[string]float64{
					"auc, y": p.auc, "uno_c, y": 0.5 + uno*(p.auc-0.5), "harrell_c, y": 0.5 + harrell*(p.auc-0.5),
					"difference": rivalGap, "difference, uno_c": uno * rivalGap, "difference, harrell_c": harrell * rivalGap,
				})
		}}
	}
	tests := intervalMethod{name: "tests", ask: func(s Sample, _ population) ([]judged, error) {
		twins := s.withoutStatus().Markers("y", "twin")
		areas := twins.Status("end", 1).Survival("ended", "end", 1).Competing(2).Compare().Tidy()
		concordance := twins.Survival("time", "event", 1).Compare(roc.Concordance()).Tidy()
		return nullTests(areas.With(concordance.Where("uno_c"), concordance.Where("harrell_c")), s.Level,
			"p_value", "p_value, uno_c", "p_value, harrell_c")
	}}
	t.methods = []intervalMethod{by(roc.Score).promisedOver("wald"), by(roc.Wald).on(earlierReps), tests.promisedOver("")}
	return t
}

// readersTrial has five readers and two modalities, in the model of Roe and Metz (1997). In the ratings y the
// modalities are equal, and in y2 the first is worse.
func readersTrial() trial {
	const readers, skillVariance = 5, 0.03
	t := trial{name: "readers", sizes: fewerSizes}
	for _, auc := range coverageAUCs {
		shift, worse := shiftOf(auc)*math.Sqrt(1+skillVariance), shiftOf(auc-rivalGap)*math.Sqrt(1+skillVariance)
		generate := func(r *rand.Rand, controls, cases int) frame.Frame {
			n := controls + cases
			noise := func(k int, variance float64) []float64 {
				return collect(make([]float64, k), func(float64) float64 { return math.Sqrt(variance) * r.NormFloat64() })
			}
			byCase, byModalityCase, byReaderCase := noise(n, 0.3), noise(2*n, 0.3), noise(readers*n, 0.2)
			skill, skillByModality, y := noise(readers, skillVariance), noise(2*readers, skillVariance), noise(2*readers*n, 0.2)
			var y2, d, modality, reader, subject []float64
			for row := range y {
				i, j, k := row/n/readers, row/n%readers, row%n
				d, modality = append(d, indicator(k >= controls)), append(modality, float64(i+1))
				reader, subject = append(reader, float64(j)), append(subject, float64(k))
				y[row] += byCase[k] + byModalityCase[i*n+k] + byReaderCase[j*n+k] + d[row]*(shift+skill[j]+skillByModality[row/n])
				y2 = append(y2, y[row]+d[row]*float64(1-i)*(worse-shift))
			}
			return frame.New(frame.Numbers("y", y), frame.Numbers("y2", y2), frame.Numbers("d", d),
				frame.Numbers("modality", modality), frame.Numbers("reader", reader), frame.Numbers("case", subject))
		}
		t.populations = append(t.populations, population{marker: "normal", auc: auc, generate: generate})
	}
	read := func(s Sample, ratings string, opts ...roc.Option) roc.Table {
		return s.withoutStatus().Marker(ratings).Status("d", 1).Readers("reader", "case", "modality", opts...).Summary()
	}
	by := func(kind roc.Procedure) intervalMethod {
		return intervalMethod{name: string(kind), ask: func(s Sample, p population) ([]judged, error) {
			return against(read(s, "y2", roc.Interval(kind)), map[string]float64{"auc, 2": p.auc, "difference": -rivalGap})
		}}
	}
	t.methods = []intervalMethod{
		by(roc.Score).promisedOver("wald"), by(roc.Wald).on(earlierReps),
		joined("test", func(s Sample, _ population) ([]judged, error) {
			return nullTests(read(s, "y"), s.Level, "p_value")
		}).promisedOver(""),
		margins("margin", func(s Sample, _ population) ([]judged, error) {
			return marginTest(read(s, "y2", roc.Margin(rivalGap)), s.Level, "")
		}),
	}
	return t
}
