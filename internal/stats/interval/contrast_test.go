package interval

import (
	"math"
	"testing"

	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
)

func TestDifferenceOfAreas(t *testing.T) {
	large := Area{Estimate: 0.8, Variance: 1e-4, Controls: 500, Cases: 500}
	limits := large.Minus(Area{Estimate: 0.7, Variance: 1e-4, Controls: 500, Cases: 500}, 0.01).Within(2)
	testkit.Near(t, "a large study", 1e-10, []float64{limits.Lower, limits.Upper}, 0.08, 0.12)

	// If neither marker errs, the one can be worse only by as much as it can be under 1.
	perfect := Area{Estimate: 1, Controls: 20, Cases: 10}
	limits, alone := perfect.Minus(perfect, 0).Within(1.959963984540054), perfect.Score(0.95)
	testkit.Near(t, "perfect markers", 1e-6, []float64{limits.Lower, limits.Upper}, alone.Lower-1, 1-alone.Lower)
}

// A margin is rejected just if it lies beyond the limits, which hold the normal ones.
func TestContrastAgreesWithItsTest(t *testing.T) {
	r := rng.New(1)
	for range 2000 {
		m, n := float64(3+r.IntN(100)), float64(3+r.IntN(100))
		var areas [2]Area
		for i := range areas {
			areas[i] = Area{Estimate: min(1, 0.3+0.8*r.Float64()), Controls: m, Cases: n}
			areas[i].Variance = 2 * r.Float64() * areas[i].modelVariance(areas[i].Estimate)
		}
		u, v := areas[0].Variance, areas[1].Variance
		c := areas[0].Minus(areas[1], math.Sqrt(u+v-2*r.Float64()*math.Sqrt(u*v)))
		limits := c.Within(2)
		if limits.Lower > max(-1, c.Value-2*c.SE)+1e-9 || limits.Upper < min(1, c.Value+2*c.SE)-1e-9 {
			t.Fatalf("%v: the limits %v are narrower than the normal ones", areas, limits)
		}
		for delta := -0.99; delta < 1; delta += 0.02 {
			if inside := limits.Lower <= delta && delta <= limits.Upper; inside != (math.Abs(c.Z(delta)) <= 2) {
				t.Fatalf("%v: z is %v at %v, and the limits are %v", areas, c.Z(delta), delta, limits)
			}
		}
	}
}
