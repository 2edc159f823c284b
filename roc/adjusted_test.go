package roc_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/roc"
)

func ExampleAnalysis_Compare_adjusted() {
	markers := roc.Fit(datasets.PBC()).Markers("bili", "protime").Status("death", 1)
	fmt.Println(markers.Adjust("sex").Compare(roc.DeLong).Summary().Where("difference").First())
	// Output: 0.071 (0.004, 0.138)
}

// The case is above its control in three matched pairs, tied in one and below in one. The last case has no control.
const matchedPairs = "set,d,y\n1,0,1\n1,1,2\n2,0,10\n2,1,11\n3,0,20\n3,1,21\n4,0,30\n4,1,30\n5,0,41\n5,1,40\n6,1,0\n"

func TestMatchedSets(t *testing.T) {
	a := roc.Fit(frame.Parse(strings.NewReader(matchedPairs))).Marker("y").Status("d", 1)
	fit := a.Adjust("factor(set)").Empirical()
	// The shares 1, 1, 1, ½ and 0 have the mean 0.7 and the variance 0.2.
	if auc := fit.AUC().First(); math.Abs(auc.Estimate-0.7) > 1e-12 || math.Abs(auc.SE-math.Sqrt(0.2/5)) > 1e-12 {
		t.Errorf("the AUC is %v with the standard error %v: %v", auc, auc.SE, fit.Err())
	}
	for want, warnings := range map[string][]roc.Warning{"1 of the 6 cases have no control": fit.Warnings(), "too high": fit.Curve().Warnings()} {
		if !strings.Contains(fmt.Sprint(warnings), want) {
			t.Errorf("the warnings are %v, want %q", warnings, want)
		}
	}
}

func TestAdjustedComparisonsHoldTheAreasOfTheFits(t *testing.T) {
	a := roc.Fit(testkit.Cohort(300, 4)).Status("d", 1)
	residuals, none, few, at := roc.Errors(roc.EmpiricalErrors), roc.Draws(0), roc.Draws(50), roc.Grid("x=0.3")
	pair, second := a.Markers("y", "y2"), a.Marker("y2")
	level := a.Marker("y").Adjust("g").Empirical().Grid().Col("g").Text(0)
	for name, c := range map[string]struct {
		comparison roc.Comparison
		fit        roc.Result
	}{
		"strata":      {pair.Adjust("g").Compare(roc.DeLong), second.Adjust("g").Empirical()},
		"adjusted":    {pair.Adjust("g + x").Compare(roc.Bootstrap, few), second.Adjust("g + x").Linear(residuals, none)},
		"conditional": {pair.Cond("x").Compare(roc.Bootstrap, few).At(at), second.Cond("x").Linear(residuals, none).At(at)},
		"one stratum": {
			pair.Cond("g").Compare(roc.DeLong).At(roc.Grid("g=" + level)),
			roc.Fit(testkit.Cohort(300, 4).Where("g", level)).Marker("y2").Status("d", 1).Empirical(),
		},
	} {
		got, want := c.comparison.Summary().Where("auc", "y2").First().Estimate, c.fit.AUC().First().Estimate
		if !(math.Abs(got-want) < 1e-9) || math.IsNaN(c.comparison.PValue()) {
			t.Errorf("%s: the AUC is %v, and the fit's %v: %v", name, got, want, c.comparison.Err())
		}
	}
	if p := pair.Cond("x").Compare(roc.Bootstrap, few).PValue(); !math.IsNaN(p) {
		t.Errorf("several covariate values have the one p-value %v", p)
	}
}

// Rows that are repeated within a cluster tell nothing new, so they must not narrow the interval.
func TestAdjustedComparisonResamplesClusters(t *testing.T) {
	data := testkit.Cohort(200, 5).Derive("id", func(r frame.Row) float64 { return float64(r.Index()) })
	se := func(a roc.Analysis) float64 {
		return a.Markers("y", "y2").Status("d", 1).Adjust("x").Compare(roc.Bootstrap, roc.Draws(400)).Summary().Where("difference").First().SE
	}
	if once, twice := se(roc.Fit(data)), se(roc.Fit(frame.Stack(data, data)).Cluster("id")); !(math.Abs(twice/once-1) < 0.15) {
		t.Errorf("the standard errors are %v and %v", once, twice)
	}
}

func TestAdjustingWithoutAModelRefuses(t *testing.T) {
	a := roc.Fit(testkit.Cohort(200, 6)).Marker("y").Status("d", 1)
	pair := a.Markers("y", "y2")
	for want, err := range map[string]error{
		"x is a measurement":    a.Adjust("x").Empirical().Err(),
		"cannot honour Weights": a.Adjust("g").Weights("x").Empirical().Err(),
		"z is a measurement":    pair.Adjust("g + z").Compare(roc.DeLong).Err(),
		"without covariates":    pair.Adjust("g").Compare(roc.L2).Err(),
		"only whole areas":      pair.Adjust("x").Compare(roc.Bootstrap, roc.PartialArea(roc.FPF(0.2), roc.Raw)).Err(),
		"for subgroups":         a.By("g").Adjust("x").Compare(roc.Bootstrap).Err(),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

func TestAdjustedComparisonOfSkewedMarkers(t *testing.T) {
	data := testkit.Cohort(600, 7).Compute("a", "exp(y + 3 * x)").Compute("b", "exp(y2)")
	areas := func(scale roc.Scale) roc.Table {
		return roc.Fit(data).Markers("a", "b").Status("d", 1).MarkerScale(scale).Cond("x").Compare(roc.Bootstrap, roc.Draws(20)).Summary()
	}
	raw, auto, log := areas(roc.RawScale), areas(roc.AutoScale), areas(roc.LogScale)
	wantWarning(t, raw, "misfit", "does not fit a")
	wantWarning(t, raw, "misfit", "does not fit b")
	if len(log.Warnings()) != 0 || fmt.Sprint(auto.Select("auc").Rows()) != fmt.Sprint(log.Select("auc").Rows()) {
		t.Errorf("raw: %v\nauto: %v\nlog: %v", raw, auto, log)
	}
}
