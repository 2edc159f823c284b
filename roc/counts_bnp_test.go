package roc_test

import (
	"math"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/roc"
)

// With one component the draws are all but independent, so a few hundred agree closely.
func TestBayesianFitsOfTalliesGiveWhatTheirRowsGive(t *testing.T) {
	spelt := agedTable(2, 1)
	tallied := keptAsTallies(t, spelt)
	for name, target := range map[string]func(roc.Analysis) roc.Analysis{
		"pooled":      func(a roc.Analysis) roc.Analysis { return a.MarkerScale(roc.LogScale) },
		"conditional": func(a roc.Analysis) roc.Analysis { return a.Cond("age") },
		"adjusted":    func(a roc.Analysis) roc.Analysis { return a.Adjust("g + f(age,K=1)") },
	} {
		answers := func(data frame.Frame) []roc.Row {
			fit := target(markerY(data).Counts("n")).BNP(roc.Components(1), roc.Draws(400))
			table := fit.Summary().Select("auc", "waic", "lpml", "dic").With(fit.QuantileResiduals())
			if table.Err() != nil {
				t.Fatal(table.Err())
			}
			return table.Rows()
		}
		got, want := answers(tallied), answers(spelt)
		if len(got) != len(want) {
			t.Fatalf("%s: %d rows, want %d", name, len(got), len(want))
		}
		for i, w := range want {
			tolerance := 0.4 * w.SE // over five standard errors of a difference between two means of 400 draws
			if math.IsNaN(w.SE) {
				tolerance = 4 // in a criterion of about 1400
			}
			if !(math.Abs(got[i].Estimate-w.Estimate) < tolerance) {
				t.Errorf("%s: %#v from tallies, and %#v from rows", name, got[i], w)
			}
		}
	}
}

func TestMixturesTakeAnyCounts(t *testing.T) {
	a, short := markerY(agedTable(2, 1e9)).Counts("n"), []roc.Option{roc.Draws(50), roc.Burn(50)}
	counted := a.Empirical(roc.Draws(0)).AUC().First().Estimate
	fit := a.BNP(short...)
	if auc := fit.AUC(); !(math.Abs(auc.First().Estimate-counted) < 0.02) {
		t.Errorf("counting gives %v, and the mixtures\n%v", counted, auc)
	}
	wantError(t, fit.PredictiveChecks().Err(), "a row for each subject")

	classes := roc.Fit(agedTable(3, 1e9)).Counts("n").Marker("y").Classes("d")
	counted = classes.Empirical(roc.Draws(0)).Volume().First().Estimate
	if volume := classes.BNP(short...).Volume(); !(math.Abs(volume.First().Estimate-counted) < 0.02) {
		t.Errorf("counting gives %v, and the mixtures\n%v", counted, volume)
	}
}
