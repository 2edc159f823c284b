package roc_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/rng"
	"github.com/rocbook/rocbook/internal/testkit"
	"github.com/rocbook/rocbook/roc"
)

// coxCohort has a standard normal marker x, hazard exp(x), and censoring at rate 1.
func coxCohort(s *rng.Stream, n int) frame.Frame {
	time, event, marker := make([]float64, n), make([]float64, n), drawNormals(s, n, 0, 1)
	for i, x := range marker {
		time[i], event[i] = s.Exp()*math.Exp(-x), 1
		if censored := s.Exp(); censored < time[i] {
			time[i], event[i] = censored, 0
		}
	}
	return followed(time, event, marker)
}

func BenchmarkSurvival(b *testing.B) {
	for _, name := range []string{"cox", "ipcw", "km", "wkm"} {
		for _, n := range []int{6000, 60_000} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				cohort := biliBy(coxCohort(rng.New(1), n), 1)
				testkit.Measure(b, func() error { return survivalMethods[name](cohort, roc.Draws(0)).Tidy().Err() })
			})
		}
	}
}
