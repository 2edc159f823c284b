package display

import (
	"math"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/roc"
)

func malignancy() roc.Analysis { return roc.Fit(datasets.WDBC()).Status("diagnosis", "M") }

func TestComparisonFigures(t *testing.T) {
	paired := malignancy().Markers("smoothness_mean", "smoothness_worst")
	delong := look(t, "compare-paired", Plot(paired.Compare(roc.DeLong)))
	wantAll(t, delong, "smoothness_mean: AUC 0.722 (0.680, 0.764)", "p = 0.046", "Difference in AUC", "95% confidence")
	if strings.Contains(delong, "Their mean") {
		t.Error("DeLong's test has no use for a mean curve")
	}
	groups := malignancy().Marker("radius_mean").By("type").Compare(roc.L1, roc.Draws(199))
	wantAll(t, look(t, "compare-groups", Plot(groups)), "AUC 0.978", "2 − 3", "Their mean")
	three := malignancy().Markers("smoothness_mean", "smoothness_worst", "symmetry_worst").Compare(roc.DeLong)
	wantAll(t, look(t, "compare-three", Plot(three)), "C. symmetry_worst: AUC 0.737", "B − C")
	partial := paired.Compare(roc.Bootstrap, roc.PartialArea(roc.FPF(0.2), roc.McClish), roc.Draws(99))
	wantAll(t, look(t, "compare-partial", Plot(partial)), "FPF 0 to 0.2, McClish")
	many := malignancy().Markers(datasets.WDBC().Names()[2:13]...).Compare(roc.DeLong)
	wantAll(t, look(t, "compare-many", Plot(many)), "The first 7 of 11 curves")
	withoutCurves := many.Tidy().Filter(func(r roc.Row) bool { return r.Quantity != "roc" })
	wantAll(t, look(t, "compare-areas", Plot(withoutCurves)), "With 95% intervals")
}

func TestPValuesFigure(t *testing.T) {
	paired, draws := malignancy().Markers("smoothness_mean", "smoothness_worst"), roc.Draws(199)
	tests := []roc.Comparison{paired.Compare(roc.DeLong), paired.Compare(roc.Venkatraman, draws)}
	for _, test := range []roc.Procedure{roc.KS, roc.L1, roc.L2, roc.CvM} {
		tests = append(tests, paired.Compare(test, draws), paired.Compare(test, draws, roc.Resample(roc.Permutation)))
	}
	f := PValues(tests...)
	wantAll(t, look(t, "compare-p-values", f), "L2 distance", "bootstrap", "permutation")
	if p := f.chart.Panels[0]; len(p.Y.Names) != 6 || layersOf(p, chart.KindPoints)[3].X[0] != tests[3].PValue() {
		t.Errorf("lines %q", p.Y.Names)
	}
	for _, failed := range []Figure{PValues(), PValues(paired.Compare(roc.KS, roc.Draws(0))), PValues(roc.Comparison{})} {
		if failed.Err() == nil {
			t.Error("a figure without p-values")
		}
	}
}

func TestScreenFigures(t *testing.T) {
	draws := roc.Draws(50)
	markers := malignancy().Markers(datasets.WDBC().Names()[2:13]...).Each(roc.Analysis.Empirical, draws)
	wantAll(t, look(t, "screen-markers", Plot(markers)), "The first 7 of 11 curves", markers.Names()[10])
	cohort := roc.Fit(testkit.Cohort(300, 1)).Marker("y").By("g")
	wantAll(t, look(t, "screen-groups", Plot(cohort.Each(roc.Analysis.Binormal, draws))), "a: AUC", "b: AUC", "pointwise")
	wantAll(t, look(t, "screen-conditional", Plot(cohort.Cond("x").Each(roc.Analysis.Linear, draws))), "AUC of y")
}

func TestAccuracyFigures(t *testing.T) {
	fit := malignancy().Marker("radius_mean").Empirical()
	wantAll(t, look(t, "accuracy-every", Plot(fit.PredictiveValues(0.1))), "radius_mean &gt;= cut-off", "Specificity", "prevalence 0.1")
	wantAll(t, look(t, "accuracy-chosen", Plot(fit.PredictiveValues(0.1, 13, 15, math.Inf(1)))), "&gt;= 15", "NPV")
	both := malignancy().Marker("fractal_dimension_mean").Direction(roc.Both).Empirical()
	wantAll(t, look(t, "accuracy-both", Plot(both.Accuracy(0.056, 0.067))), "0.067", "Sensitivity")
}

func TestPowerFigure(t *testing.T) {
	wantAll(t, look(t, "power", Plot(roc.Plan{Power: 0.95, Ratio: 1.7}.OneCurve(0.73, 0.5))), "Power 0.950 with 30 cases", "1.7 times")
}
