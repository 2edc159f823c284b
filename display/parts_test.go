package display

import (
	"math"
	"testing"

	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/roc"
)

// A user may draw any rows of a table. That gives a figure or an error, and never a panic.
func TestAnyPartOfATableCanBePlotted(t *testing.T) {
	few := roc.Draws(20)
	cohort := roc.Fit(testkit.Cohort(120, 1))
	pooled, conditional := cohort.Marker("y").Empirical(few), cohort.Marker("y").Cond("x + g")
	robust, model := conditional.Robust(few), cohort.Marker("y").Transform(few)
	mixture := cohort.Marker("y").BNP(roc.Draws(100), roc.Burn(50))
	cancer, liver := roc.Fit(datasets.WDBC().Head(120)).Status("diagnosis", "M"), roc.Fit(datasets.PBC())
	pair := cancer.Markers("radius_mean", "texture_mean")
	stages := roc.Fit(datasets.PBC().Keep("stage > 1")).Marker("bili").Classes("stage").Empirical(few)
	risks := datasets.WDBC().Compute("p", "1 / (1 + exp(15.2 - 1.03*radius_mean))")
	for name, table := range map[string]roc.Table{
		"pooled":     pooled.Tidy().With(pooled.Threshold(roc.Youden), pooled.PartialAUC(roc.FPF(0.2))),
		"accuracy":   pooled.PredictiveValues(0.1).With(pooled.Cutoffs(0, 1, math.Inf(1)), pooled.PrecisionRecall()),
		"robust":     robust.Tidy().With(robust.Residuals(), robust.Means(), robust.Check()),
		"transform":  model.Tidy().With(model.Distributions(), model.Links(1, 2)),
		"grades":     liver.Marker("stage").Status("death").Ordinal().Transform(few).Tidy(),
		"mixture":    mixture.PredictiveChecks().With(mixture.Trace(), mixture.QuantileResiduals(), mixture.CPO()),
		"comparison": pair.Compare(roc.L2, few).Tidy(),
		"joint":      pair.Compare(roc.Transform).Tidy(),
		"surface":    stages.Tidy().With(stages.Threshold(roc.Youden)),
		"survival":   liver.Marker("bili").Survival("time", "death", 1000, 2000).IPCW(few).Tidy(),
		"binary":     roc.FromTables(roc.TwoByTwo{TP: 50, FP: 6, FN: 5, TN: 19}).Binary().Tidy(),
		"combined":   cancer.Combine("radius_mean + texture_mean", few).Tidy(),
		"risk":       roc.Fit(risks).Status("diagnosis", "M").Risk("p").Tidy(),
		"power":      roc.Plan{Power: 0.9}.OneCurve(0.8, 0.7).Tidy(),
	} {
		if err := table.Err(); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		plot := func(part string, keep func(roc.Row) bool) {
			defer func() {
				if r := recover(); r != nil {
					t.Errorf("%s, %s: %v", name, part, r)
				}
			}()
			Plot(table.Filter(keep))
		}
		for _, quantity := range addNew(nil, mapped(table.Rows(), func(r roc.Row) string { return r.Quantity })...) {
			plot("only "+quantity, func(r roc.Row) bool { return r.Quantity == quantity })
			plot("without "+quantity, func(r roc.Row) bool { return r.Quantity != quantity })
		}
		plot("only cases", func(r roc.Row) bool { return r.Group == roc.Cases })
		plot("above one half", func(r roc.Row) bool { return r.Estimate > 0.5 })
		plot("no row", func(roc.Row) bool { return false })
	}
}
