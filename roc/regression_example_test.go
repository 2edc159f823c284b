package roc_test

import (
	"fmt"

	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/roc"
)

func ExampleAnalysis_Linear() {
	albumin := roc.Fit(datasets.PBC()).Marker("albumin").Status("death", 1).Direction(roc.Lower)
	for _, row := range albumin.Cond("age").Linear().At(roc.Grid("age=40,60")).AUC().Rows() {
		fmt.Printf("%v: AUC %.3f\n", row.At[0], row.Estimate)
	}
	// Output:
	// age = 40: AUC 0.628
	// age = 60: AUC 0.646
}

func ExampleAnalysis_Robust() {
	fit := roc.Fit(datasets.PBC()).Marker("chol").Status("death", 1).Robust()
	fmt.Printf("AUC %.3f\n", fit.AUC().First().Estimate)
	for _, row := range fit.Parameters().Select("outliers").Rows() {
		fmt.Println(row.Group, "left out:", row)
	}
	// Output:
	// AUC 0.594
	// controls left out: 8
	// cases left out: 10
}

func ExampleAnalysis_Kernel() {
	fit := roc.Fit(datasets.PBC()).Marker("albumin").Status("death", 1).Direction(roc.Lower).Kernel()
	fmt.Printf("AUC %.3f\n", fit.AUC().First().Estimate)
	for _, row := range fit.Parameters().Rows() {
		fmt.Println(row.Group, row.Quantity, row)
	}
	// Output:
	// AUC 0.645
	// controls bandwidth 0.1045
	// cases bandwidth 0.1386
}

func ExampleAnalysis_Binormal() {
	fit := roc.Fit(datasets.PBC()).Marker("albumin").Status("death", 1).Direction(roc.Lower).Binormal()
	for _, row := range fit.Parameters().Select("curve_coef").Rows() {
		fmt.Printf("%s = %.3f\n", row.Term, row.Estimate)
	}
	// Output:
	// a = 0.497
	// b = 0.769
}
