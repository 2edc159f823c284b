package roc_test

import (
	"testing"

	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/internal/testkit"
	"github.com/rocbook/rocbook/roc"
)

// BenchmarkPSN is the example of Pérez-Fernández et al. (2018): the fit, the band and its tidy table.
func BenchmarkPSN(b *testing.B) {
	texture := roc.Fit(datasets.Load("wdbc")).Marker("texture_mean").Status("diagnosis", "M")
	testkit.Measure(b, func() error { return texture.Empirical(roc.Draws(500)).Band(roc.PSN).Tidy().Err() })
}

func BenchmarkGeneralized(b *testing.B) {
	a := bothEnds(testkit.Cohort(60_000, 1))
	testkit.Measure(b, func() error {
		fit := a.Empirical(roc.Draws(0))
		return fit.Tidy().With(fit.Threshold(roc.Youden)).Err()
	})
}
