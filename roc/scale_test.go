package roc_test

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/roc"
)

// A model on the log scale is that of the logarithms, with each density divided by its result.
func TestQuestionsOnAScaleAreInTheUnitsMeasured(t *testing.T) {
	data := testkit.Cohort(120, 1).Compute("skewed", "exp(y)")
	logs := roc.Fit(data).Marker("y").Status("d", 1)
	scaled := logs.Marker("skewed").MarkerScale(roc.LogScale)

	jacobian := floats.Sum(data.Col("y").Floats())
	aics := func(a roc.Analysis) []float64 {
		return a.Transform(roc.Draws(0)).Links(1).Select("aic").Frame().Col("estimate").Floats()
	}
	want := aics(logs)
	floats.AddConst(2*jacobian, want)
	testkit.Near(t, "AIC of the links", 1e-6, aics(scaled), want...)

	fit := scaled.BNP(roc.Components(1), roc.Draws(100), roc.Burn(20))
	traced := fit.Trace().Where("density", "controls")
	results := data.Keep("d == 0").Col("skewed").Floats()
	quartile := num.SelectQuantile(results, 0.25)
	draws := traced.Filter(func(r roc.Row) bool { return r.Float("marker") == quartile })
	mean, _ := num.MeanSD(draws.Frame().Col("estimate").Floats())
	testkit.Near(t, "mean of the traced density", 1e-9, []float64{mean}, fit.Densities(quartile).First().Estimate)
}
