package roc_test

import (
	"math"
	"slices"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/roc"
)

// shifted returns groups at the quantiles of two unit normals.
func shifted(controls, cases int, shift float64) roc.Analysis {
	quantiles := func(n int, mean float64) (y []float64) {
		for i := range n {
			y = append(y, mean+num.NormQuantile((float64(i)+0.5)/float64(n)))
		}
		return y
	}
	return groups(quantiles(controls, 0), quantiles(cases, shift))
}

func warns(table roc.Table, code string) bool {
	return slices.ContainsFunc(table.Warnings(), func(w roc.Warning) bool { return w.Code == code })
}

func everyAnswer(fit roc.Result) roc.Table {
	return fit.Parameters().With(fit.AUC(), fit.PartialAUC(roc.FPF(0.2)), fit.PartialAUC(roc.TPF(0.7, 0.9)), fit.Curve(0, 0.1, 1),
		fit.Specificity(0, 0.8, 1), fit.Threshold(roc.Youden), fit.Threshold(roc.Closest), fit.Threshold(roc.FPF(0.2)),
		fit.Threshold(roc.TPF(0.8)), fit.Threshold(roc.Cost(2, 0.2)))
}

func TestDefaultIntervalsChangeOnlyTheLimits(t *testing.T) {
	a, few := markerY(testkit.Cohort(80, 1)), roc.Draws(100)
	for name, fits := range map[string][2]roc.Result{
		"empirical":     {a.Empirical(few), a.Empirical(few, roc.Interval(roc.DeLong))},
		"lower":         {a.Direction(roc.Lower).Empirical(few), a.Direction(roc.Lower).Empirical(few, roc.Interval(roc.DeLong))},
		"binormal":      {a.Binormal(few), a.Binormal(few, roc.Interval(roc.Bootstrap))},
		"both":          {a.Direction(roc.Both).Empirical(few), a.Direction(roc.Both).Empirical(few, roc.Interval(roc.Bootstrap))},
		"both binormal": {a.Direction(roc.Both).Binormal(few), a.Direction(roc.Both).Binormal(few, roc.Interval(roc.Bootstrap))},
	} {
		now, named := everyAnswer(fits[0]), everyAnswer(fits[1]).Rows()
		if now.Err() != nil || now.Len() != len(named) {
			t.Fatal(name, now)
		}
		for i, row := range now.Rows() {
			sameSE := row.SE == named[i].SE || math.IsNaN(row.SE) && math.IsNaN(named[i].SE)
			if row.Estimate != named[i].Estimate || !sameSE || row.Lower > row.Estimate || row.Upper < row.Estimate {
				t.Errorf("%s: got %#v, beside %#v", name, row, named[i])
			}
		}
	}
}

func TestLargeStudyKeepsDeLong(t *testing.T) {
	a := shifted(300, 100, 1)
	wantEqualLimits(t, a.Empirical().AUC(), a.Empirical(roc.Interval(roc.DeLong)).AUC(), 0)
}

// The limits are those of R's binom.test(5, 50).
func TestFixedRateIsJudgedInNewPatients(t *testing.T) {
	fit := shifted(50, 50, 1).Empirical(roc.Draws(20))
	fpf, tpf := fit.Threshold(roc.FPF(0.1)).Select("fpf").First(), fit.Threshold(roc.TPF(0.9)).Select("tpf").First()
	for _, got := range [][2]float64{{fpf.Lower, fpf.Upper}, {1 - tpf.Upper, 1 - tpf.Lower}} {
		if math.Abs(got[0]-0.03327509) > 1e-7 || math.Abs(got[1]-0.21813537) > 1e-7 {
			t.Errorf("5 errors among 50 have the limits %v", got)
		}
	}
}

func TestTooFewSubjectsLeaveAnIntervalOpen(t *testing.T) {
	for controls, open := range map[int]bool{35: true, 36: false} {
		table := shifted(controls, 50, 1).Empirical(roc.Draws(20)).Threshold(roc.FPF(0.1))
		if math.IsInf(table.First().Upper, 1) != open || warns(table, "few_subjects") != open {
			t.Errorf("%d controls:\n%v", controls, table)
		}
	}
	fit := shifted(15, 50, 1).Empirical(roc.Draws(20))
	if point := fit.Curve(0.01); point.First().Lower > 0.02 || !warns(point, "few_subjects") || warns(fit.Curve(), "few_subjects") {
		t.Error(point)
	}
}

func TestAChosenRuleHasOneInterval(t *testing.T) {
	a := shifted(40, 30, 1.5)
	for _, fit := range []roc.Result{a.Empirical(), a.Binormal(), a.Direction(roc.Both).Empirical(roc.Draws(200))} {
		chosen, measures := fit.Threshold(roc.Youden), fit.ThresholdAccuracy(roc.Youden, 0.1)
		wantEqualLimits(t, measures.Select("sensitivity"), chosen.Select("tpf"), 1e-12)
		var cutoffs []float64
		for _, row := range chosen.Select("threshold").Rows() {
			cutoffs = append(cutoffs, row.Estimate)
		}
		got, fixed := measures.Select("ppv").First(), fit.PredictiveValues(0.1, cutoffs...).Select("ppv").First()
		if math.Abs(got.Estimate-fixed.Estimate) > 1e-12 || !(got.Lower < fixed.Lower) {
			t.Errorf("the chosen rule has %#v, and the same rule fixed beforehand %#v", got, fixed)
		}
	}
	wantErrorOf(t, markerY(testkit.Cohort(80, 1)).Cond("x").Linear(roc.Draws(0)).ThresholdAccuracy(roc.Youden).Err(),
		roc.ErrUsage, "no single threshold")
}

func TestOrdinalThresholdCanBeCertain(t *testing.T) {
	grades := func(counts ...int) (y []float64) {
		for grade, n := range counts {
			y = append(y, slices.Repeat([]float64{float64(grade + 1)}, n)...)
		}
		return y
	}
	row := groups(grades(200, 200, 20, 5), grades(5, 20, 200, 200)).Ordinal().Empirical(roc.Draws(20)).Threshold(roc.Youden).First()
	if row.Lower != 3 || row.Upper != 3 {
		t.Errorf("got %#v", row)
	}
}

func TestUndercoverageWarnsJustWhereMeasured(t *testing.T) {
	small, large, few := shifted(15, 15, 2.5), shifted(200, 200, 1), roc.Draws(100)
	cohort := func(n int) roc.SurvivalAnalysis {
		return roc.Fit(coxCohort(rng.New(1), n)).Marker("bili").Survival("time", "death", 1)
	}
	for name, c := range map[string]struct {
		table roc.Table
		warns bool
	}{
		"default":             {everyAnswer(small.Empirical(few)), false},
		"binormal":            {everyAnswer(small.Binormal(few)), false},
		"small DeLong":        {small.Empirical(roc.Interval(roc.DeLong)).AUC(), true},
		"large DeLong":        {large.Empirical(roc.Interval(roc.DeLong)).AUC(), false},
		"small bayesboot":     {small.BayesBoot(few).AUC(), true},
		"large bayesboot":     {large.BayesBoot(few).Tidy().With(large.BayesBoot(few).PartialAUC(roc.FPF(0.2))), false},
		"its Youden index":    {large.BayesBoot(few).Threshold(roc.Youden), true},
		"percentile of a FPF": {large.Empirical(few, roc.Interval(roc.Bootstrap)).Threshold(roc.FPF(0.1)), true},
		"large kernel":        {large.Kernel(few).Threshold(roc.Youden), false},
		"huge kernel":         {shifted(2000, 2000, 2.5).Kernel(few).AUC(), true},
		"small cox":           {cohort(16).Cox(few).AUC(), true},
		"large cox":           {cohort(600).Cox(few).AUC(), false},
		"large km":            {cohort(600).KaplanMeier(few).AUC(), true},
		"small ipcw":          {cohort(16).IPCW(few).AUC(), false},
		"its best point":      {cohort(600).IPCW(few).Threshold(roc.Youden), true},
		"small transform":     {small.Transform(few).AUC(), false},
		"generalized":         {large.Direction(roc.Both).Empirical(few, roc.Interval(roc.Bootstrap)).AUC(), true},
	} {
		if c.table.Err() != nil || warns(c.table, "undercoverage") != c.warns {
			t.Errorf("%s: want a warning: %v, in\n%v", name, c.warns, c.table)
		}
	}
}

// With no one censored before the horizon, a time-dependent fit counts as any other.
func TestCountedRatesAtAHorizonHaveTheIntervalsOfCounts(t *testing.T) {
	data := testkit.Cohort(300, 1).Compute("time", "2 - 1.5*d").Compute("event", "1")
	table := roc.Fit(data).Marker("y").Survival("time", "event", 1).Cox(roc.Draws(0)).Threshold(roc.FPF(0.3))
	counted := markerY(data).Empirical(roc.Draws(2)).Accuracy(table.First().Estimate).Where("sensitivity").First()
	if got := table.Where("counted_tpf").First(); math.Abs(got.Lower-counted.Lower)+math.Abs(got.Upper-counted.Upper) > 1e-9 {
		t.Errorf("got %v, want %v", got, counted)
	}
}

// A posterior's mean threshold lacks its mean FPF, most of all when few cases leave the best point in doubt.
func TestCountedRatesOfAPosteriorAreThoseOfItsThresholds(t *testing.T) {
	stream := rng.New(3)
	y, x, d := drawNormals(stream, 1015, 0, 1), drawNormals(stream, 1015, 0, 1), make([]float64, 1015)
	for i := range d {
		d[i] = float64(num.Indicator(i < 15))
		y[i] += x[i] + 2.5*d[i]
	}
	data := frame.New(frame.Numbers("y", y), frame.Numbers("x", x), frame.Numbers("d", d))
	fit := markerY(data).Adjust("x").BNP(roc.Components(1), roc.Draws(800))
	table, want := fit.Threshold(roc.Youden), fit.Validate(data, roc.Youden).Where("validation_fpf").First().Estimate
	got, mean := table.Where("counted_fpf").First().Estimate, table.Where("fpf").First().Estimate
	if math.Abs(got-want) > 0.004 || math.Abs(mean-want) < 0.01 {
		t.Errorf("counted %v, where the thresholds give %v and the mean FPF is %v", got, want, mean)
	}
}

func TestELLBandNeedsOnlyRanks(t *testing.T) {
	data := testkit.Cohort(120, 1)
	skewed := data.Col("y").Floats()
	for i, y := range skewed {
		skewed[i] = math.Exp(3 * y)
	}
	fit := markerY(data).Empirical(roc.Draws(20))
	band := fit.Band(roc.ELL).Curve()
	wantEqualLimits(t, markerY(data.With(frame.Numbers("y", skewed))).Empirical(roc.Draws(0)).Band(roc.ELL).Curve(), band, 0)
	for i, point := range fit.Curve().Rows() {
		if row := band.Rows()[i]; row.Lower > point.Lower || row.Upper < point.Upper {
			t.Errorf("the band %#v is narrower than the interval %#v", row, point)
		}
	}
	wantErrorOf(t, markerY(data).Binormal().Band(roc.ELL).Err(), roc.ErrUsage, "empirical")
}

// Only a normal model has a formula for how much too well it fits its own controls.
func TestCountedRatesOfOtherAdjustedModelsNeedDraws(t *testing.T) {
	a := markerY(shaped(asIs).draw(1, 80, 60)).Adjust("x")
	for name, c := range map[string]struct {
		fit     roc.Result
		limited bool
	}{
		"normal":             {a.Linear(roc.Draws(0)), true},
		"kernel":             {a.Kernel(roc.Draws(0)), false},
		"kernel, with draws": {a.Kernel(roc.Draws(40)), true},
	} {
		row := c.fit.Threshold(roc.FPF(0.2)).Where("counted_fpf").First()
		if !(math.Abs(row.Estimate-0.2) < 0.1) || math.IsNaN(row.Upper) == c.limited {
			t.Errorf("%s: %#v", name, row)
		}
	}
}

func TestBandKeepsTheName(t *testing.T) {
	fit := markerY(shaped(asIs).draw(1, 30, 30)).Empirical(roc.Draws(0)).Named("ward A").Band(roc.ELL)
	if got := fit.Info().Name; got != "ward A" {
		t.Errorf("the name is %q", got)
	}
}
