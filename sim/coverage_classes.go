package sim

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/roc"
)

// stages continues a population of two groups by a third class, which lies beyond the cases as they do beyond the controls.
type stages struct {
	classes [3]Distribution
	volume  func() float64
}

func newStages(marker string, auc float64) stages {
	gap := math.Sqrt2 * num.NormQuantile(auc)
	s := stages{classes: [3]Distribution{normal(0, 1), normal(gap, 1), normal(2*gap, 1)}}
	switch marker {
	case "spreading":
		gap = math.Hypot(1, 1.5) * num.NormQuantile(auc)
		s.classes = [3]Distribution{normal(0, 1), normal(gap, 1.5), normal(2.5*gap, 2.25)}
	case "five-point":
		for class, latent := range s.classes {
			s.classes[class] = newGraded(latent, []float64{0.2*gap - 0.5, 0.7 * gap, 1.3 * gap, 1.8*gap + 0.5})
		}
	}
	s.volume = sync.OnceValue(func() (sum float64) {
		const steps = 100_000
		for i := range steps {
			y := s.classes[1].Quantile((float64(i) + 0.5) / steps)
			sum += s.classes[0].CDF(y) * (1 - s.classes[2].CDF(y)) / steps
		}
		return sum
	})
	return s
}

func (s stages) isGraded() bool {
	_, ok := s.classes[0].(graded)
	return ok
}

func (s stages) result(class int, score float64) float64 {
	y := s.classes[class].Quantile(num.NormCDF(score))
	if s.isGraded() {
		return math.Round(y)
	}
	return y
}

// achieved returns the true-class fractions of two thresholds.
func (s stages) achieved(first, second float64) [3]float64 {
	if s.isGraded() {
		first, second = math.Ceil(first)-0.5, math.Ceil(second)-0.5
	}
	return [3]float64{s.classes[0].CDF(first), s.classes[1].CDF(second) - s.classes[1].CDF(first), 1 - s.classes[2].CDF(second)}
}

// A stagedStudy has a marker y, and a weaker marker y2 whose scores have the correlation 0.6 with its own.
// A third, twin, is as good as y and correlated alike. The column x is a covariate that none depends on.
// The first class has as many subjects as the controls, and each of the others as the cases.
type stagedStudy struct {
	y, y2 stages
	best  func() [2]float64
}

func newStagedStudy(marker string, auc float64) stagedStudy {
	s := stagedStudy{y: newStages(marker, auc), y2: newStages(marker, auc-0.08)}
	s.best = sync.OnceValue(func() (best [2]float64) {
		for k := range best {
			e := newEnds(pair{s.y.classes[k], s.y.classes[k+1]}, false)
			best[k] = e.best("Youden", func(r rule) float64 { return r.fpf - r.tpf }).high
		}
		return best
	})
	return s
}

func (s stagedStudy) generate(r *rand.Rand, controls, cases int) frame.Frame {
	var class, x, y, y2, twin []float64
	for k, n := range []int{controls, cases, cases} {
		for range n {
			z := r.NormFloat64()
			class, x, y = append(class, float64(k)), append(x, 2*r.Float64()-1), append(y, s.y.result(k, z))
			y2 = append(y2, s.y2.result(k, 0.6*z+0.8*r.NormFloat64()))
			twin = append(twin, s.y.result(k, 0.6*z+0.8*r.NormFloat64()))
		}
	}
	return frame.New(frame.Numbers("class", class), frame.Numbers("x", x), frame.Numbers("y", y),
		frame.Numbers("y2", y2), frame.Numbers("twin", twin))
}

// A stagedFit fits the surfaces of an analysis's markers.
type stagedFit func(roc.Analysis) roc.Surface

func stagedBy(method string, opts ...roc.Option) stagedFit {
	return func(a roc.Analysis) roc.Surface { return a.Classes("class").Method(method, opts...) }
}

// givenX returns the fit where the covariate is 0.5.
func (f stagedFit) givenX() stagedFit {
	return func(a roc.Analysis) roc.Surface { return f(a.Cond("x")).At(roc.Grid("x=0.5")) }
}

func (s stagedStudy) askVolume(fit roc.Surface) ([]judged, error) {
	return judge(fit.Volume().Select("vus"), func(roc.Row) (string, float64) { return "volume", s.y.volume() })
}

// askRivals judges the difference of y and y2, and the test of y against its twin.
func (s stagedStudy) askRivals(fit roc.Surface, level float64) ([]judged, error) {
	table := fit.Volume()
	versus := func(rival string) roc.Table {
		return table.Filter(func(r roc.Row) bool { return r.Text("first") == "y" && r.Text("second") == rival })
	}
	tests, _ := nullTests(versus("twin"), level, "pair_p_value") // An error shows below.
	rows, err := against(versus("y2"), map[string]float64{"difference": s.y.volume() - s.y2.volume()})
	return append(rows, tests...), err
}

func (s stagedStudy) askThresholds(fit roc.Surface) ([]judged, error) {
	table := fit.Threshold(roc.Youden).Select("threshold", "tcf", "youden")
	printed := table.Select("threshold").Rows()
	if table.Err() != nil {
		return nil, table.Err()
	}
	got, best := s.y.achieved(printed[0].Estimate, printed[1].Estimate), s.y.achieved(s.best()[0], s.best()[1])
	return judge(table, func(r roc.Row) (string, float64) {
		switch {
		case r.Term == "first":
			return "first threshold", s.best()[0]
		case r.Term == "second":
			return "second threshold", s.best()[1]
		case r.Quantity == "tcf":
			class := slices.Index([]string{"0", "1", "2"}, r.Group)
			return []string{"first", "second", "third"}[class] + " true-class fraction", got[class]
		}
		return "Youden index", (best[0] + best[1] + best[2] - 1) / 2
	})
}

// onLogitScale gives the volume the normal interval on the logit scale, whatever the study's size.
func onLogitScale(rows []judged, level float64) []judged {
	for i, j := range rows {
		v := j.row.Estimate
		factor := math.Exp(num.CriticalZ(level) * j.row.SE / max(v*(1-v), 1e-300))
		rows[i].row.Lower, rows[i].row.Upper = v/(v+(1-v)*factor), v/(v+(1-v)/factor)
	}
	return rows
}

// A stagedTrial knows the truth of its populations.
type stagedTrial struct {
	trial
	studies map[string]map[float64]stagedStudy
}

func newStagedTrial(name string, markers ...string) stagedTrial {
	t := stagedTrial{trial{name: name, sizes: fewerSizes}, map[string]map[float64]stagedStudy{}}
	for _, marker := range markers {
		t.studies[marker] = map[float64]stagedStudy{}
		for _, auc := range coverageAUCs {
			s := newStagedStudy(marker, auc)
			t.studies[marker][auc] = s
			t.populations = append(t.populations, population{marker: marker, auc: auc, generate: s.generate})
		}
	}
	return t
}

// alone returns the method that judges the volume and the thresholds of the marker y.
func (t stagedTrial) alone(name string, fit stagedFit) intervalMethod {
	return intervalMethod{name: name, ask: func(s Sample, p population) ([]judged, error) {
		study, surface := t.studies[p.marker][p.auc], fit(s.withoutStatus().Marker("y"))
		volume, _ := study.askVolume(surface) // An error shows below.
		rows, err := study.askThresholds(surface)
		return append(volume, rows...), err
	}}
}

// rivals returns the promised method that compares the markers.
func (t stagedTrial) rivals(name string, fit stagedFit) intervalMethod {
	return intervalMethod{name: name, promised: true, ask: func(s Sample, p population) ([]judged, error) {
		return t.studies[p.marker][p.auc].askRivals(fit(s.withoutStatus().Markers("y", "y2", "twin")), s.Level)
	}}
}

func surfaceTrial() trial {
	t, undrawn := newStagedTrial("surface", "normal", "spreading", "five-point"), stagedBy("empirical", roc.Draws(0))
	logit := intervalMethod{name: "logit", ask: func(s Sample, p population) ([]judged, error) {
		rows, err := t.studies[p.marker][p.auc].askVolume(undrawn(s.withoutStatus().Marker("y")))
		return onLogitScale(rows, s.Level), err
	}}
	t.methods = []intervalMethod{
		t.alone("empirical", stagedBy("empirical", optimismDraws)).promisedOver("logit"), logit.on(earlierReps),
		t.rivals("paired", undrawn),
	}
	return t.trial
}

func trinormalTrial() trial {
	t := newStagedTrial("trinormal", "normal", "spreading")
	t.methods = []intervalMethod{
		t.alone("trinormal", stagedBy("trinormal")).promisedOver("").on(500),
		t.rivals("paired", stagedBy("trinormal", roc.Draws(0))),
	}
	return t.trial
}

func posteriorsTrial() trial {
	t := newStagedTrial("surface-posteriors", "normal")
	t.methods = []intervalMethod{
		t.alone("bayesboot", stagedBy("bayesboot", publishedDraws)).on(150),
		t.alone("bnp", stagedBy("bnp", publishedDraws, roc.Chains(1), roc.Burn(200))).on(60),
	}
	return t.trial
}

func stagedLinesTrial() trial {
	t := newStagedTrial("surface-linear", "spreading")
	t.methods = []intervalMethod{
		t.alone("normal errors", stagedBy("linear").givenX()).promisedOver("").on(500),
		t.rivals("paired", stagedBy("linear", roc.Draws(0)).givenX()).on(500),
		t.alone("empirical errors", stagedBy("linear", earlierDraws, roc.Errors(roc.EmpiricalErrors)).givenX()).on(150),
	}
	return t.trial
}

// In scoresTrial each of three classes has a standard normal score, which is shifted in that class alone.
func scoresTrial() trial {
	t, columns := trial{name: "scores", sizes: fewerSizes}, map[string]string{"0": "a", "1": "b", "2": "c"}
	for _, auc := range coverageAUCs {
		generate := func(r *rand.Rand, controls, cases int) frame.Frame {
			class := slices.Concat(make([]float64, controls), slices.Repeat([]float64{1}, cases), slices.Repeat([]float64{2}, cases))
			data, shared := frame.New(frame.Numbers("class", class)), collect(class, func(float64) float64 { return r.NormFloat64() })
			for own, name := range []string{"a", "b", "c"} {
				data = data.Derive(name, func(row frame.Row) float64 {
					noise := 0.6*shared[row.Index()] + 0.8*r.NormFloat64()
					return noise + indicator(class[row.Index()] == float64(own))*math.Sqrt2*num.NormQuantile(auc)
				})
			}
			return data
		}
		t.populations = append(t.populations, population{marker: "normal", auc: auc, generate: generate})
	}
	t.methods = []intervalMethod{intervalMethod{name: "hand_till", ask: func(s Sample, p population) ([]judged, error) {
		return judge(s.withoutStatus().HandTill("class", columns).Select("hand_till"), func(roc.Row) (string, float64) { return "mean AUC", p.auc })
	}}.promisedOver("")}
	return t
}
