package roc_test

import (
	"fmt"
	"strings"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/roc"
)

func ExampleAnalysis_Transform() {
	fit := roc.Fit(datasets.WDBC()).Marker("texture_mean").Status("diagnosis", "M").Transform()
	fmt.Println("shift:", fit.Shift().First())
	fmt.Println("AUC:", fit.AUC().First())
	fmt.Printf("threshold: %.2f\n", fit.Threshold(roc.Youden).First().Estimate)
	// Output:
	// shift: 1.824 (1.500, 2.147)
	// AUC: 0.774 (0.733, 0.811)
	// threshold: 19.34
}

func ExampleResult_Categories() {
	table := "grade,ill\n" + strings.Repeat("clear,0\n", 30) + strings.Repeat("suspect,0\n", 10) +
		strings.Repeat("clear,1\n", 12) + strings.Repeat("suspect,1\n", 28)
	fit := roc.Fit(frame.Parse(strings.NewReader(table))).Marker("grade").Ordinal("clear", "suspect").Transform()
	for _, row := range fit.Categories().Rows() {
		fmt.Printf("%s %s %.2f\n", row.Term, row.Quantity, row.Estimate)
	}
	// Output:
	// clear category_fpf 1.00
	// clear category_tpf 1.00
	// suspect category_fpf 0.25
	// suspect category_tpf 0.70
}

func ExampleAnalysis_Compare_transform() {
	joint := roc.Fit(datasets.WDBC()).Markers("texture_mean", "smoothness_mean").Status("diagnosis", "M").
		Compare(roc.Transform, roc.Link(roc.Probit))
	fmt.Println("difference in AUC:", joint.Summary().Select("difference").First())
	fmt.Printf("p = %.3f\n", joint.PValue())
	// Output:
	// difference in AUC: 0.043 (-0.020, 0.106)
	// p = 0.183
}
