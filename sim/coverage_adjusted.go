package sim

import (
	"math"
	"math/rand/v2"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/roc"
)

// In pairsTrial two normal markers rise alike with the site, 0 to 2, and the second is 0.8 times the first plus noise.
// A third, twin, is as good as the first. The subjects also form matched sets within sites, as many as the
// smaller group has members.
func pairsTrial() trial {
	t := trial{name: "pairs", sizes: fewerSizes}
	for _, p := range populations(simpleSampling, normalShape) {
		t.populations = append(t.populations, p.changed(func(r *rand.Rand, data frame.Frame) frame.Frame {
			cases := data.Keep("d == 1").Len()
			sets := min(cases, data.Len()-cases)
			shift := shiftOf(p.auc)
			return data.Derive("set", func(row frame.Row) float64 { return float64(row.Index() % sets) }).
				Derive("site", func(row frame.Row) float64 { return math.Mod(row.Float("set"), 3) }).
				Derive("y2", func(row frame.Row) float64 { return 0.8*row.Float("y") + 0.6*r.NormFloat64() + row.Float("site") }).
				Derive("twin", func(row frame.Row) float64 {
					return 0.8*row.Float("y") + 0.6*r.NormFloat64() + row.Float("site") + 0.2*shift*row.Float("d")
				}).
				Compute("y", "y + site")
		}))
	}
	gap := func(p population) float64 { return p.auc - num.NormCDF(0.8*num.NormQuantile(p.auc)) }
	comparing := func(name string, compare func(roc.Analysis) roc.Comparison) intervalMethod {
		return intervalMethod{name: name, promised: true, ask: func(s Sample, p population) ([]judged, error) {
			table := compare(s.Analysis.Markers("y", "y2", "twin")).Tidy()
			versus := func(rival string) roc.Table {
				return table.Filter(func(r roc.Row) bool {
					return r.Term == "y" || r.Text("first") == "y" && r.Text("second") == rival
				})
			}
			tests, _ := nullTests(versus("twin"), s.Level, "pair_p_value") // An error shows below.
			rows, err := against(versus("y2"), map[string]float64{"auc, y": p.auc, "difference": gap(p)})
			return append(rows, tests...), err
		}}
	}
	draws := roc.Draws(100)
	t.methods = []intervalMethod{
		comparing("stratified", func(a roc.Analysis) roc.Comparison { return a.Adjust("site").Compare(roc.DeLong) }),
		comparing("matched", func(a roc.Analysis) roc.Comparison { return a.Adjust("set").Compare(roc.DeLong) }),
		comparing("adjusted", func(a roc.Analysis) roc.Comparison { return a.Adjust("site").Compare(roc.Bootstrap, draws) }).on(300),
		comparing("conditional", func(a roc.Analysis) roc.Comparison {
			return a.Cond("site").Compare(roc.Bootstrap, draws).At(roc.Grid("site=1"))
		}).on(300),
		margins("margin", func(s Sample, p population) ([]judged, error) {
			test := s.Analysis.Markers("y2", "y").Adjust("site").Compare(roc.DeLong, roc.Margin(gap(p)))
			return marginTest(test.Summary(), s.Level, "")
		}),
	}
	return t
}

// askZone judges the undecided shares by what the printed thresholds leave between them in the population.
func askZone(fit roc.Result, e ends) ([]judged, error) {
	const prevalence = 0.3
	table := fit.Zone(0.95, 0.95, prevalence)
	out, in := e.printed(table.Where("rule_out")), e.printed(table.Where("rule_in"))
	controls, cases := max(out.fpf-in.fpf, 0), max(out.tpf-in.tpf, 0)
	return judge(table.Select("undecided"), func(r roc.Row) (string, float64) {
		switch r.Group {
		case roc.Controls:
			return "undecided controls", controls
		case roc.Cases:
			return "undecided cases", cases
		}
		return "undecided patients", (1-prevalence)*controls + prevalence*cases
	})
}

func zoneTrial() trial {
	return trial{"zone", populations(simpleSampling, normalShape, skewedShape, gradedShape), fewerSizes, []intervalMethod{
		asking("empirical", fitter(roc.Analysis.Empirical).with(roc.Draws(2)), askZone).promisedOver(""),
	}}
}

// In scaleTrial the shift-scale model with the probit link is right for both markers, once the skewed one is logged.
func scaleTrial() trial {
	fit := fitter(roc.Analysis.Transform).with(roc.ShiftScale(), roc.Link(roc.Probit), publishedDraws)
	t := trial{name: "shift-scale", populations: populations(simpleSampling, normalShape), sizes: fewerSizes}
	for _, p := range populations(simpleSampling, skewedShape) {
		t.populations = append(t.populations, p.changed(func(_ *rand.Rand, data frame.Frame) frame.Frame { return data.Compute("y", "log(y)") }))
	}
	t.methods = []intervalMethod{asking("simulated", fit, askAUC, askPoints).promisedOver("").on(300)}
	return t
}

// scaleTestTrial tests the scale with and without a covariate, on which nothing depends.
func scaleTestTrial() trial {
	t := trial{name: "scale-test", sizes: fewerSizes}
	for _, p := range populations(simpleSampling, normalShape) {
		t.populations = append(t.populations, p.changed(derived("x", func(r *rand.Rand, _ frame.Row) float64 {
			return r.Float64()
		})))
	}
	by := func(name string, step func(roc.Analysis) roc.Analysis) intervalMethod {
		return intervalMethod{name: name, promised: true, ask: func(s Sample, _ population) ([]judged, error) {
			fit := step(s.Analysis).Transform(roc.ShiftScale(), roc.Link(roc.Probit), roc.Draws(0))
			return nullTests(fit.Parameters(), s.Level, "p_value, scale test")
		}}
	}
	t.methods = []intervalMethod{
		by("pooled", func(a roc.Analysis) roc.Analysis { return a }),
		by("conditional", func(a roc.Analysis) roc.Analysis { return a.Cond("x") }),
	}
	return t
}

// In truncatedTrial the lowest fifth of the controls, and the cases with such results, cannot enrol. A data set whose
// likelihood has no maximum counts as failed.
func truncatedTrial() trial {
	least := num.NormQuantile(0.2)
	t := trial{name: "truncated", sizes: []Size{{100, 100}, {30, 30}, {200, 20}, {500, 500}}}
	for _, p := range populations(simpleSampling, normalShape) {
		t.populations = append(t.populations, p.changed(derived("y", func(r *rand.Rand, row frame.Row) float64 {
			y := row.Float("y")
			for y < least {
				y = p.result(int(row.Float("d")), r.NormFloat64())
			}
			return y
		})))
	}
	fit := fitter(roc.Analysis.Transform).with(roc.Truncated(least, math.Inf(1)), roc.Draws(0))
	// Points of the curve are covered when the AUC is, since both intervals are that of the shift.
	t.methods = []intervalMethod{asking("wald", fit, askAUC).promisedOver("").on(300)}
	return t
}
