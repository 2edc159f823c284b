package roc_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/roc"
)

func ExampleResult_Zone() {
	zone := roc.Fit(datasets.WDBC()).Marker("radius_mean").Status("diagnosis", "M").Empirical().Zone(0.95, 0.95)
	fmt.Printf("rule out under %.3f\n", zone.Where("rule_out").First().Estimate)
	fmt.Printf("rule in from %.3f\n", zone.Where("rule_in").First().Estimate)
	fmt.Println("undecided cases", zone.Where("undecided", roc.Cases).First())
	// Output:
	// rule out under 12.765
	// rule in from 14.955
	// undecided cases 0.189 (0.134, 0.248)
}

func undecidedOfAll(zone roc.Table) float64 {
	return zone.Filter(func(r roc.Row) bool { return r.Quantity == "undecided" && r.Group == "" }).First().Estimate
}

func TestZoneCountsThoseBetweenItsThresholds(t *testing.T) {
	data := testkit.Cohort(400, 7).Compute("tied", "round(3 * y)").Compute("low", "-y")
	for marker, c := range map[string]struct {
		direction roc.Direction
		between   string
	}{
		"y": {roc.Higher, "y >= %v and y < %v"}, "tied": {roc.Higher, "tied >= %v and tied < %v"}, "low": {roc.Lower, "low <= %v and low > %v"},
	} {
		zone := roc.Fit(data).Marker(marker).Status("d", 1).Direction(c.direction).Empirical(roc.Draws(20)).Zone(0.9, 0.95)
		between := data.Keep(fmt.Sprintf(c.between, zone.Where("rule_out").First().Estimate, zone.Where("rule_in").First().Estimate))
		if got, want := undecidedOfAll(zone), float64(between.Len())/400; !(math.Abs(got-want) < 1e-12) || want == 0 {
			t.Errorf("%s: the undecided share is %v, and the thresholds give %v: %v", marker, got, want, zone.Err())
		}
	}
}

func TestZoneOfNormalGroups(t *testing.T) {
	fit := roc.Fit(testkit.Markers(40_000, 8)).Marker("y").Status("d", 1).Binormal(roc.Draws(20))
	z := num.NormQuantile(0.9)
	controls, cases := num.NormCDF(z)-num.NormCDF(1-z), num.NormCDF(z-1)-num.NormCDF(-z)
	if got := undecidedOfAll(fit.Zone(0.9, 0.9, 0.1)); !(math.Abs(got-(0.9*controls+0.1*cases)) < 0.015) {
		t.Errorf("the undecided share is %v, want %v", got, 0.9*controls+0.1*cases)
	}
	if zone := fit.Zone(0.6, 0.6); undecidedOfAll(zone) != 0 || !strings.Contains(fmt.Sprint(zone.Notes()), "Nobody is undecided") {
		t.Errorf("thresholds that cross: %v", zone)
	}
	for _, zone := range []roc.Table{fit.Zone(95, 95), fit.Zone(0.9, math.NaN()), fit.Zone(0.9, 0.9, 1), roc.Result{}.Zone(0.9, 0.9)} {
		if zone.Err() == nil {
			t.Errorf("no error: %v", zone)
		}
	}
}
