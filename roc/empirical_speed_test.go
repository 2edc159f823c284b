package roc_test

import (
	"testing"

	"github.com/rocbook/rocbook/internal/testkit"
	"github.com/rocbook/rocbook/roc"
)

func BenchmarkEmpirical(b *testing.B) {
	bmi := func(b *testing.B) roc.Analysis {
		return roc.Fit(testkit.Data(b, "endosyn.csv")).Marker("bmi").Status("cvd_idf", 1)
	}
	cohort := func(n int) roc.Analysis {
		return roc.Fit(testkit.Cohort(n, 1).Select("y", "d")).Marker("y").Status("d", 1)
	}
	b.Run("bayesboot", func(b *testing.B) {
		a := bmi(b)
		testkit.Measure(b, func() error { return a.BayesBoot().Tidy().Err() })
	})
	b.Run("curve", func(b *testing.B) {
		a := bmi(b)
		testkit.Measure(b, func() error { return a.Empirical(roc.Interval(roc.Bootstrap), roc.Draws(500)).Tidy().Err() })
	})
	b.Run("delong", func(b *testing.B) {
		a := cohort(10_000_000)
		testkit.Measure(b, func() error { return a.Empirical().AUC().Err() })
	})
	b.Run("bootstrap", func(b *testing.B) {
		a := cohort(100_000)
		testkit.Measure(b, func() error { return a.Empirical(roc.Interval(roc.Bootstrap), roc.Draws(2000)).AUC().Err() })
	})
}
