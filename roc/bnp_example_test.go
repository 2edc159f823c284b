package roc_test

import (
	"fmt"

	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/roc"
)

func ExampleAnalysis_BNP() {
	fit := roc.Fit(datasets.Endocrine()).Marker("bmi").Cond("gender + f(age,K=3)").BNP()
	for _, row := range fit.At(roc.Grid("gender=Women", "age=30,70")).AUC().Rows() {
		fmt.Printf("women of %v: AUC %.1f\n", row.Float("age"), row.Estimate)
	}
	// Output:
	// women of 30: AUC 0.9
	// women of 70: AUC 0.6
}

func ExampleResult_PredictiveChecks() {
	normal := roc.Fit(datasets.Endocrine()).Marker("bmi").BNP(roc.Components(1), roc.Draws(1000))
	for _, row := range normal.PredictiveChecks().Select("predictive_p").Rows() {
		if row.Term == "skewness" {
			fmt.Printf("%s: %.0f%% of replicates are as skewed as the data\n", row.Group, 100*row.Estimate)
		}
	}
	// Output:
	// controls: 0% of replicates are as skewed as the data
	// cases: 0% of replicates are as skewed as the data
}
