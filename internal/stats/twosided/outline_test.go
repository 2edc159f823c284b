package twosided

import (
	"math"
	"slices"
	"testing"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// Some results have no subjects, as in a resample.
func TestOutlinesAgreeWithTables(t *testing.T) {
	stream, rates := rng.New(1), num.Linspace(0, 1, 38)
	for range 300 {
		var samples [2]*curve.Sample
		for g := range samples {
			values, counts := []float64{float64(stream.IntN(12))}, []float64{2000}
			for range stream.IntN(10) {
				values = append(values, float64(stream.IntN(12)))
				counts = append(counts, float64(stream.IntN(2)*stream.IntN(2000)))
			}
			samples[g] = curve.Tally(values, counts)
		}
		want := NewEmpirical(samples[0], samples[1])
		samples[0].Tallied = true
		got := NewEmpirical(samples[0], samples[1])
		if !got.sparse || want.sparse {
			t.Fatal("the curves are of one kind")
		}
		for _, x := range rates {
			near(t, "the height", got.height(x*got.m), want.height(x*got.m), 1e-9)
			near(t, "the area", got.AreaToFPF(x), want.AreaToFPF(x), 1e-12)
		}
		if !slices.Equal(got.Points(), want.Points()) {
			t.Fatalf("the rules are %v, want %v", got.Points(), want.Points())
		}
		_, gotStairs := got.Staircase()
		_, wantStairs := want.Staircase()
		if !slices.EqualFunc(gotStairs, wantStairs, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Fatal("the staircases differ")
		}
	}
}
