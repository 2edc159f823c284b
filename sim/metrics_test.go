package sim_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/roc"
	"github.com/rocbook/rocbook/sim"
)

// noise has the true value 0 for everything, and gives estimators standard normal numbers.
var noise = sim.Generated("noise", func(r *rand.Rand, _, _ int) frame.Frame {
	return frame.New(frame.Numbers("y", []float64{r.NormFloat64(), r.NormFloat64()}), frame.Numbers("d", []float64{0, 1}))
}, func(roc.Row) float64 { return 0 })

func onNoise(name string, rows func(z, w float64) ([]roc.Row, error)) sim.Estimator {
	return sim.Custom(name, func(s sim.Sample) ([]roc.Row, error) { return rows(s.Data.Col("y").Float(0), s.Data.Col("y").Float(1)) })
}

func noiseStudy(reps int, estimators ...sim.Estimator) sim.Study {
	return sim.New("noise").Scenarios(noise).Sizes(sim.Size{1, 1}).Estimators(estimators...).Reps(reps)
}

func TestMetricsAgainstClosedForms(t *testing.T) {
	const n = 10_000
	phi := distuv.UnitNormal.CDF
	within := func(quantity string, z, fpf float64) roc.Row {
		return roc.Row{Quantity: quantity, Estimate: z, Lower: z - 1, Upper: z + 1, At: []roc.Coordinate{{Name: "fpf", Value: fpf}}}
	}
	metrics := noiseStudy(n, onNoise("e", func(z, w float64) ([]roc.Row, error) {
		return []roc.Row{within("auc", z+0.5, 0), within("roc", z, 0.1), within("roc", w, 0.2), {Quantity: "p_value", Estimate: phi(z - 1)}}, nil
	})).Run().Metrics()
	one, shifted, power := phi(1)-phi(-1), phi(0.5)-phi(-1.5), phi(1+distuv.UnitNormal.Quantile(0.05))
	binomial := func(p float64) float64 { return math.Sqrt(p * (1 - p)) }
	cases := []struct {
		quantity, metric string
		value, spread    float64 // the standard error is spread/√n
	}{
		{"auc", "bias", 0.5, 1},
		{"auc", "rmse", math.Sqrt(1.25), math.Sqrt(3) / 2 / math.Sqrt(1.25)},
		{"auc", "coverage", shifted, binomial(shifted)},
		{"auc", "width", 2, 0},
		{"roc", "bias", 0, math.Sqrt(0.5)},
		{"roc", "ermse", math.Sqrt(math.Pi) / 2, math.Sqrt(1 - math.Pi/4)},
		{"roc", "coverage", one, binomial(one) / math.Sqrt2},
		{"roc", "joint_coverage", one * one, binomial(one * one)},
		{"roc", "width", 2, 0},
		{"p_value", "rejection", power, binomial(power)},
	}
	if metrics.Len() != len(cases) {
		t.Fatal(metrics)
	}
	for _, c := range cases {
		row, se := metrics.Where("quantity", c.quantity).Where("metric", c.metric), c.spread/math.Sqrt(n)
		if value, got := row.Col("value").Float(0), row.Col("se").Float(0); !(math.Abs(value-c.value) <= 4*se+1e-12 && math.Abs(got-se) <= 0.06*se+1e-12) {
			t.Errorf("%s %s is %v (%v), want %v (%v)", c.quantity, c.metric, value, got, c.value, se)
		}
	}
}

func TestEnvelopeAndChoices(t *testing.T) {
	model := func(name string, shift float64) sim.Estimator {
		return onNoise(name, func(z, _ float64) ([]roc.Row, error) {
			return []roc.Row{{Quantity: "waic", Estimate: shift * (z - 1)}, {Quantity: "lpml", Estimate: shift * (z - 1)}}, nil
		})
	}
	result := noiseStudy(4000, model("a", 1), model("b", 0)).Run()
	estimates, percent := result.Estimates(), result.Choices().Col("percent").Floats()
	if low, high := estimates.Col("q025").Float(0), estimates.Col("q975").Float(0); math.Abs(low+2.96) > 0.17 || math.Abs(high-0.96) > 0.17 {
		t.Errorf("the envelope is %v to %v", low, high)
	}
	if !estimates.Col("coverage").Missing(0) {
		t.Error("an estimate without limits has a coverage")
	}
	if len(percent) != 2 || math.Abs(percent[0]-84.13) > 2.4 || math.Abs(percent[0]+percent[1]-100) > 1e-9 {
		t.Errorf("WAIC and LPML choose a in %v percent", percent)
	}
}

func TestFailuresAreCounted(t *testing.T) {
	failing := func(name string, fail func() ([]roc.Row, error)) sim.Estimator {
		return onNoise(name, func(z, _ float64) ([]roc.Row, error) {
			if z > 1 {
				return fail()
			}
			return []roc.Row{{Quantity: "auc", Estimate: z}}, nil
		})
	}
	study := noiseStudy(200,
		failing("error", func() ([]roc.Row, error) { return nil, errors.New("no convergence") }),
		failing("panic", func() ([]roc.Row, error) { panic("out of range") }),
		failing("NaN", func() ([]roc.Row, error) { return []roc.Row{{Quantity: "auc", Estimate: math.NaN()}}, nil }),
		failing("rows", func() ([]roc.Row, error) { return []roc.Row{{Quantity: "other", Estimate: 1}}, nil }))
	var bad []float64
	for rep := 1; rep <= 200; rep++ {
		if study.Data(rep).Col("y").Float(0) > 1 {
			bad = append(bad, float64(rep))
		}
	}
	result := study.Run()
	failures := result.Failures()
	for i, words := range []string{"no convergence", "out of range", "NaN", "rows differ"} {
		if failures.Col("failed").Float(i) != float64(len(bad)) || failures.Col("reps").Float(i) != float64(200-len(bad)) ||
			failures.Col("data_set").Float(i) != bad[0] || !strings.Contains(result.Notes()[i], words) {
			t.Errorf("want %d failures from data set %v with %q:\n%v", len(bad), bad[0], words, failures)
		}
	}
}

func TestFaultyDesigns(t *testing.T) {
	unit := distuv.UnitNormal
	good := sim.New("s").Scenarios(sim.TwoGroups("null", unit, unit)).Sizes(sim.Size{5, 5}).Estimators(delong).Reps(2)
	panicking := func(*rand.Rand, int, int) frame.Frame { panic("broken generator") }
	for words, study := range map[string]sim.Study{
		"sim.New":          {},
		"needs Scenarios":  sim.New("s"),
		"no Estimators":    noiseStudy(1),
		"two estimators":   good.Estimators(delong),
		"a function":       good.Estimators(sim.Method("m", nil)),
		"sim.TwoGroups":    good.Scenarios(sim.Scenario{}),
		"each group":       good.Scenarios(sim.TwoGroups("t", nil, unit)),
		"a Marker":         good.Scenarios(sim.Regression("t", sim.Group{}, sim.Group{})),
		"broken generator": good.Scenarios(sim.Generated("t", panicking, nil)),
		"level":            good.Level(95),
		"at most":          good.Reps(math.MaxInt32),
		"needs a folder":   good.Shard(1, 2),
		"cannot honour":    good.Estimators(sim.Method("m", func(a roc.Analysis) roc.Table { return a.Empirical(roc.Components(2)).AUC() })),
	} {
		result := study.Run()
		if err := result.Summary().Err(); err == nil || !strings.Contains(result.String(), words) || !errors.Is(err, roc.ErrUsage) && !errors.Is(err, roc.ErrData) {
			t.Errorf("want an error with %q, got %v", words, result)
		}
	}
}

// Package roc names a row's criterion and range in words, which the scenario must be able to read.
func TestEveryQuestionHasItsTruth(t *testing.T) {
	all := sim.Method("binormal", func(a roc.Analysis) roc.Table {
		fit := a.Binormal(roc.Draws(0))
		return fit.AUC().With(fit.Curve(0.2), fit.Specificity(0.8), fit.Cutoffs(1), fit.PartialAUC(roc.FPF(0.1, 0.3), roc.Raw, roc.Normalised, roc.McClish),
			fit.PartialAUC(roc.TPF(0.8), roc.McClish), fit.Threshold(roc.Youden), fit.Threshold(roc.FPF(0.1)), fit.Threshold(roc.TPF(0.9)))
	})
	estimates := sim.New("s").Scenarios(sim.TwoGroups("normal", distuv.UnitNormal, distuv.Normal{Mu: 2, Sigma: 1.5})).
		Sizes(sim.Size{20_000, 20_000}).Estimators(all).Reps(5).Run().Estimates()
	if off := estimates.Filter(func(r frame.Row) bool { return !(math.Abs(r.Float("bias")) < 0.02) }); off.Len() > 0 || estimates.Len() != 21 {
		t.Errorf("%d rows, of which these miss their truth:\n%v", estimates.Len(), off)
	}
}

func TestEveryPublishedEstimatorRuns(t *testing.T) {
	for _, study := range []sim.Study{
		sim.AROC().Where("scenario", "VI").Sizes(sim.Size{50, 20}),
		sim.Robust(10).Sizes(sim.Size{100, 100}),
		sim.RobustExtra(5),
		sim.TransformRange(),
		sim.TransformAUC(0.8).Where("truth", "cloglog").Sizes(sim.Size{25, 25}),
		sim.TransformYouden(0).Where("truth", "logit").Sizes(sim.Size{25, 25}),
	} {
		if result := study.Reps(1).Run(); result.Err() != nil || len(result.Notes()) > 0 || result.Summary().Len() == 0 {
			t.Error(result)
		}
	}
}
