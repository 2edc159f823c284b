package roc_test

import (
	"testing"

	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/roc"
)

// BenchmarkPSN is the example of Pérez-Fernández et al. (2018): the fit, the band and its tidy table.
func BenchmarkPSN(b *testing.B) {
	texture := roc.Fit(datasets.Load("wdbc")).Marker("texture_mean").Status("diagnosis", "M")
	measureTable(b, answers{"roc": 101, "band_area": 1}, func() roc.Table { return texture.Empirical(roc.Draws(500)).Band(roc.PSN).Tidy() })
}
