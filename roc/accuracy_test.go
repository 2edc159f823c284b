package roc_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/roc"
)

func ExampleResult_Accuracy() {
	fit := roc.Fit(datasets.WDBC()).Marker("radius_mean").Status("diagnosis", "M").Empirical()
	for _, row := range fit.PredictiveValues(0.1, 15).Select("sensitivity").Rows() {
		fmt.Println(row.Detail, row.Quantity, row)
	}
	// Output: positive if radius_mean >= 15 sensitivity 0.759 (0.698, 0.812)
}

func TestAccuracyPrintsItsRule(t *testing.T) {
	a := roc.Fit(testkit.Groups([]float64{1, 2, 3}, []float64{3, 4, 5})).Marker("y")
	for _, c := range []struct {
		direction                        roc.Direction
		cutoff, sensitivity, specificity float64
		rule                             string
	}{
		{roc.Higher, 3, 1, 2.0 / 3, "y >= 3 "}, {roc.Higher, 3.5, 2.0 / 3, 1, "y >= 3.5 "}, {roc.Lower, 3, 1.0 / 3, 0, "y <= 3 "},
		{roc.Higher, 3.0000000000000004, 2.0 / 3, 1, "y >= 3.0000000000000004 "},
		{roc.Higher, -1e300, 1, 0, "y >= -1e+300 "}, {roc.Higher, 99, 0, 1, "y >= 99 "}, {roc.Lower, 99, 1, 0, "y <= 99 "},
	} {
		table := a.Direction(c.direction).Empirical().PredictiveValues(0.2, c.cutoff)
		wantEstimate(t, table, "sensitivity", "", c.sensitivity, 1e-15)
		wantEstimate(t, table, "specificity", "", c.specificity, 1e-15)
		if !strings.Contains(table.String(), c.rule) {
			t.Errorf("no %q in:\n%v", c.rule, table)
		}
		for _, row := range table.Rows()[1:] {
			if !(row.Lower <= row.Estimate && row.Estimate <= row.Upper && row.Lower < row.Upper) {
				t.Errorf("%s: %s is %v", c.rule, row.Quantity, row)
			}
		}
	}
}

// shareMeeting applies a printed rule, such as "positive if y >= 2.5", to the values.
func shareMeeting(t *testing.T, rule string, values []float64) (share float64) {
	words := strings.Fields(rule)
	bound, err := strconv.ParseFloat(words[4], 64)
	if err != nil {
		t.Fatal(err)
	}
	for _, v := range values {
		if words[3] == ">=" && v >= bound || words[3] == "<=" && v <= bound {
			share += 1 / float64(len(values))
		}
	}
	return share
}

func TestAccuracyListsEveryRuleAsItApplies(t *testing.T) {
	inf := math.Inf(1)
	awkward := []float64{-inf, -math.MaxFloat64, -0.3, 0, 5e-324, 1e-323, 0.1, 0.2, 0.3, 0.30000000000000004, 1, math.Nextafter(1, 2), 1.7e308, math.MaxFloat64, inf}
	for seed := range uint64(60) {
		s, direction := rng.New(seed), []roc.Direction{roc.Higher, roc.Lower}[seed%2]
		y := [2][]float64{{0.1}, {0.2}}
		for i := range 16 {
			y[i%2] = append(y[i%2], awkward[s.IntN(len(awkward))])
		}
		table := roc.Fit(testkit.Groups(y[0], y[1])).Marker("y").Direction(direction).Empirical().Accuracy()
		specificities, points := table.Select("specificity").Rows(), map[[2]float64]bool{}
		for i, row := range table.Select("sensitivity").Rows() {
			points[[2]float64{row.Estimate, specificities[i].Estimate}] = true
			if gap := math.Abs(shareMeeting(t, row.Detail, y[1])-row.Estimate) + math.Abs(1-shareMeeting(t, row.Detail, y[0])-specificities[i].Estimate); gap > 1e-12 {
				t.Errorf("%s on %v does not give %v and %v", row.Detail, y, row, specificities[i])
			}
		}
		values := slices.Compact(slices.Sorted(slices.Values(slices.Concat(y[0], y[1]))))
		want := len(values) + 1
		if slices.Contains(values, []float64{inf, -inf}[seed%2]) {
			want-- // No rule calls that subject negative.
		}
		if len(points) != want || len(specificities) != want {
			t.Errorf("%d rules with %d points for %v, want %d", len(specificities), len(points), values, want)
		}
	}
}

func TestAccuracyNamesCategories(t *testing.T) {
	a := roc.Fit(csvLines("y,d low,0 low,0 mid,0 mid,1 high,1 high,1")).Marker("y").Ordinal("low", "mid", "high")
	for direction, rules := range map[roc.Direction][2]string{
		roc.Higher: {"positive if y >= mid", "positive if y > high"},
		roc.Lower:  {"positive if y <= mid", "positive if y < low"},
	} {
		if rows := a.Direction(direction).Empirical().Accuracy().Select("sensitivity").Rows(); len(rows) != 4 || [2]string{rows[1].Detail, rows[3].Detail} != rules {
			t.Errorf("%s: %+v", direction, rows)
		}
	}
}

func TestAccuracyStopsAtDetectionLimits(t *testing.T) {
	fit := roc.Fit(csvLines("y,d <1,0 1,0 2,0 <1,1 5,1 >5,1")).Marker("y").Empirical()
	wantRefusal(t, fit.Accuracy(0.5).Err(), roc.ErrData, "detection limit")
	var rules []string
	for _, row := range fit.Accuracy().Select("sensitivity").Rows() {
		rules = append(rules, strings.TrimPrefix(row.Detail, "positive if y "))
	}
	if got, want := strings.Join(rules, "; "), ">= -Inf; >= 1; >= 1.5; >= 3.5; > 5; >= Inf"; got != want {
		t.Errorf("rules %s, want %s", got, want)
	}
}

func TestAccuracyHonoursTheDesign(t *testing.T) {
	weighted := func(weights ...float64) roc.Table {
		data := testkit.Groups([]float64{1, 3}, []float64{2, 4}).With(frame.Numbers("w", weights))
		return roc.Fit(data).Marker("y").Status("d").Weights("w").Empirical().PredictiveValues(0.5, 2.5)
	}
	table := weighted(3, 1, 1, 2)
	for quantity, want := range map[string]float64{"sensitivity": 2.0 / 3, "specificity": 0.75, "lr_positive": 8.0 / 3, "ppv": 8.0 / 11, "npv": 9.0 / 13} {
		wantEstimate(t, table, quantity, "", want, 1e-14)
	}
	wantSameNumbers(t, weighted(3e300, 1e300, 1e300, 2e300), table)

	data := testkit.Cohort(100, 1)
	rows := make([]int, 400)
	for i := range rows {
		rows[i] = i % 100
	}
	clustered := func(data frame.Frame) roc.Table {
		return roc.Fit(data).Marker("y").Status("d").Cluster("z").Empirical().PredictiveValues(0.1, 1)
	}
	wantSameNumbers(t, clustered(data.Take(rows)), clustered(data))
}

func TestAccuracyServesEveryFit(t *testing.T) {
	a, draws := roc.Fit(testkit.Cohort(300, 5)).Marker("y").Status("d"), roc.Draws(200)
	at := roc.Grid("x=0.2,0.8")
	for _, fit := range []roc.Result{
		a.Kernel(draws), a.Binormal(draws), a.BayesBoot(draws), a.BNP(draws, roc.Burn(50)), a.Robust(draws), a.Transform(draws),
		a.Direction(roc.Lower).Binormal(draws), a.Cond("x").Linear(draws).At(at), a.Adjust("x").Linear(draws).At(at), a.Adjust("x").Transform(draws).At(at),
	} {
		table, rates := fit.PredictiveValues(0.25, 0.5, 1.5), fit.Cutoffs(0.5, 1.5)
		fpf, tpf := rates.Select("fpf").Rows(), rates.Select("tpf").Rows()
		if table.Len() != 1+6*len(fpf) || len(fpf) == 0 {
			t.Fatalf("%v\n%v", table, rates)
		}
		for i, row := range table.Rows()[1:] {
			f, p := fpf[i/6].Estimate, tpf[i/6].Estimate
			want := []float64{p, 1 - f, p / (p + 3*f), 3 * (1 - f) / (3*(1-f) + 1 - p), p / f, (1 - p) / (1 - f)}[i%6]
			if !(math.Abs(row.Estimate-want) < 1e-12 && row.Lower < want && want < row.Upper) || !slices.Equal(row.At, fpf[i/6].At) {
				t.Errorf("%s: %s at %v is %v, want %v", table.Title(), row.Quantity, row.At, row, want)
			}
		}
		if every := fit.Accuracy(); every.Select("sensitivity").Len() < 99 {
			t.Errorf("too few rules in:\n%v", every)
		}
	}
}

// In a large sample, resampling and the score method must agree.
func TestAccuracyLimitsAgreeAcrossMethods(t *testing.T) {
	a := roc.Fit(testkit.Cohort(3000, 6)).Marker("y").Status("d")
	drawn := a.BayesBoot(roc.Draws(2000)).PredictiveValues(0.1, 1).Rows()[1:]
	for i, want := range a.Empirical().PredictiveValues(0.1, 1).Rows()[1:] {
		if got := drawn[i]; !(max(math.Abs(got.Lower-want.Lower), math.Abs(got.Upper-want.Upper)) < 0.08*(want.Upper-want.Lower)) {
			t.Errorf("%s is %v from draws and %v from counts", want.Quantity, got, want)
		}
	}
}

func TestAccuracyRefusals(t *testing.T) {
	fit := roc.Fit(testkit.Cohort(30, 1)).Marker("y").Empirical()
	for _, prevalence := range []float64{-0.1, 0, 1, 10, math.NaN()} {
		wantRefusal(t, fit.PredictiveValues(prevalence).Err(), roc.ErrUsage, "prevalence")
	}
	wantRefusal(t, fit.PredictiveValues(0.1, math.NaN()).Err(), roc.ErrUsage, "numbers")
	wantRefusal(t, roc.Result{}.PredictiveValues(0.1).Err(), roc.ErrUsage, "not made")
}

func TestARuleBesideItsThresholdHasOneInterval(t *testing.T) {
	a := roc.Fit(testkit.Cohort(120, 1)).Marker("y").Status("d", 1)
	for _, fit := range []roc.Result{a.Empirical(roc.Draws(200)), a.Binormal(roc.Draws(200))} {
		threshold := fit.Threshold(roc.Youden)
		at := threshold.First().Estimate
		chosen, fixed := fit.ThresholdAccuracy(roc.Youden, 0.1), fit.PredictiveValues(0.1, at, at-1)
		for _, joined := range []roc.Table{threshold.With(fixed), fixed.With(fit.AUC()).With(threshold)} {
			for _, quantity := range []string{"sensitivity", "specificity", "ppv", "lr_negative"} {
				got := fmt.Sprint(joined.Select(quantity).Rows())
				want := fmt.Sprint([]roc.Row{chosen.Select(quantity).First(), fixed.Select(quantity).Rows()[1]})
				if got != want || got == fmt.Sprint(fixed.Select(quantity).Rows()) {
					t.Errorf("%s, %s: got %s, want %s", fit.Info().Method, quantity, got, want)
				}
			}
		}
	}
}

// The cut-offs 2.5 and 3.5 have one sensitivity, but only the second is Youden's rule.
func TestAnotherRuleKeepsItsInterval(t *testing.T) {
	a := roc.Fit(testkit.Groups([]float64{1, 2, 3, 5.5}, []float64{0, 4, 5, 6, 7})).Marker("y").Status("d", 1)
	fit := a.Empirical(roc.Draws(200))
	for _, given := range []roc.Table{fit.Accuracy(2.5), a.Empirical(roc.Interval(roc.DeLong)).Accuracy(3.5)} {
		given = given.Select("sensitivity")
		got := fit.Threshold(roc.Youden).With(given).Select("sensitivity").First()
		if got.String() != given.First().String() {
			t.Errorf("got %v, want %v", got, given.First())
		}
	}
}
