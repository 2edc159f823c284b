package roc_test

import (
	"fmt"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/testkit"
	"github.com/rocbook/rocbook/roc"
)

// BenchmarkRegression measures the workloads of Rodríguez-Álvarez and Inácio (2021), each with its whole tidy table.
func BenchmarkRegression(b *testing.B) {
	data := testkit.Data(b, "endosyn.csv")
	bmi := func(data frame.Frame) roc.Analysis { return roc.Fit(data).Marker("bmi").Status("cvd_idf", 1) }
	all, men, draws := bmi(data), bmi(data.Where("gender", "Men")), roc.Draws(500)
	for _, c := range []struct {
		name string
		fit  func(...roc.Option) roc.Result
	}{
		{"kernel-pooled", all.Kernel},
		{"kernel-conditional", men.Cond("age").Kernel},
		{"kernel-adjusted", men.Adjust("age").Kernel},
		{"linear-conditional", all.Cond("gender*age").Linear},
	} {
		b.Run(c.name, func(b *testing.B) { testkit.Measure(b, func() error { return c.fit(draws).Tidy().Err() }) })
	}
}

// BenchmarkRobust measures 1000 resamples of a cubic fit to 185 controls and 94 cases.
func BenchmarkRobust(b *testing.B) {
	left := [2]int{185, 94}
	data := testkit.Data(b, "robust_sim.csv").Filter(func(r frame.Row) bool {
		group := int(r.Float("status"))
		left[group]--
		return left[group] >= 0
	})
	cubic := roc.Fit(data).Marker("y").Status("status", 1).Cond("f(x1)")
	b.Run("refits", func(b *testing.B) { testkit.Measure(b, func() error { return cubic.Robust().Err() }) })
	b.Run("tidy", func(b *testing.B) { testkit.Measure(b, func() error { return cubic.Robust().Tidy().Err() }) })
}

// BenchmarkRegressionRows shows how the cost of 40 resamples grows with the rows.
func BenchmarkRegressionRows(b *testing.B) {
	for _, n := range []int{6000, 60000} {
		y := roc.Fit(testkit.Cohort(n, 1)).Marker("y").Status("d", 1)
		for _, c := range []struct {
			name string
			fit  func(...roc.Option) roc.Result
		}{
			{"kernel-pooled", y.Kernel}, {"kernel-conditional", y.Cond("x").Kernel}, {"kernel-adjusted", y.Adjust("x").Kernel},
			{"linear", y.Cond("g*x").Linear}, {"robust", y.Cond("f(x)").Robust},
		} {
			b.Run(fmt.Sprint(c.name, "/", n), func(b *testing.B) {
				testkit.Measure(b, func() error { return c.fit(roc.Draws(40)).Tidy().Err() })
			})
		}
	}
}
