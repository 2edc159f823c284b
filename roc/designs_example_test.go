package roc_test

import (
	"fmt"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/roc"
)

func ExampleFromTables() {
	accuracy := roc.FromTables(roc.TwoByTwo{TP: 20, FP: 3, FN: 0, TN: 40}).Binary()
	for _, row := range accuracy.Summary().Select("sensitivity", "specificity", "lr_negative").Rows() {
		fmt.Println(row.Quantity, row)
	}
	// Output:
	// sensitivity 1.000 (0.832, 1.000)
	// specificity 0.930 (0.809, 0.985)
	// lr_negative 0 (0, 0.1734)
}

func ExampleAnalysis_Binary() {
	signs := roc.Fit(datasets.Load("pbc")).Markers("hepato", "spiders").Status("death", 1).Binary()
	fmt.Println(signs.Summary().Where("difference", "sensitivity").First())
	// Output:
	// 0.288 (0.179, 0.392)
}

func ExampleMargin() {
	markers := roc.Fit(datasets.WDBC()).Markers("smoothness_worst", "smoothness_mean").Status("diagnosis", "M")
	fmt.Println(markers.Compare(roc.DeLong, roc.Margin(0.01)).Summary().Select("noninferiority_p").First())
	// Output:
	// 0.0044
}

func ExampleMetaAnalysis_Bivariate() {
	fit := roc.Meta(frame.Read("../testdata/studies.csv")).Bivariate()
	for _, row := range fit.Summary().Select("sensitivity", "specificity").Rows() {
		fmt.Println(row.Quantity, row)
	}
	// Output:
	// sensitivity 0.827 (0.557, 0.948)
	// specificity 0.896 (0.723, 0.966)
}

func ExampleAnalysis_Verified() {
	// Only the patients in the trial were examined for an enlarged liver.
	fit := roc.Fit(datasets.Load("pbc")).Marker("bili").Status("hepato", 1).Verified("bili + age", roc.Draws(0))
	for _, row := range fit.Summary().Select("unverified", "verified_auc", "auc").Rows() {
		fmt.Println(row.Quantity, row)
	}
	// Output:
	// unverified 100
	// verified_auc 0.731
	// auc 0.729
}

func ExampleAnalysis_Readers() {
	ratings := roc.Fit(frame.Read("../testdata/ratings.csv")).Marker("rating").Status("truth", 1)
	for _, row := range ratings.Readers("reader", "case", "modality").Summary().Select("auc").Rows() {
		fmt.Println(row.Term, row)
	}
	// Output:
	// ct 0.774 (0.589, 0.886)
	// mri 0.892 (0.728, 0.959)
}
