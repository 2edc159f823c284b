//go:build slow

package compare

import (
	"math"
	"slices"
	"testing"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// The bins of a smoothed resample hold about ten subjects of a status here.
func TestBinsKeepThePValueOfSmoothedResamples(t *testing.T) {
	const draws = 20_000
	tallied, spelt := tables(2000, true)
	tallied.Curves, spelt.Curves = tallied.Curves[:2], spelt.Curves[:2]
	for _, test := range []Test{KS, L2} {
		o := Options{Test: test, Smooth: true, Draws: draws}
		exact := num.Sorted(nullOf(t, spelt, o))
		below, _ := slices.BinarySearch(exact, num.SelectQuantile(nullOf(t, tallied, o), 0.95))
		p := 1 - float64(below)/draws
		t.Logf("test %d: the p-value 0.05 from bins is %.4f from subjects", test, p)
		if math.Abs(p-0.05) > 3*math.Sqrt(2*0.05*0.95/draws) {
			t.Errorf("test %d: that is beyond chance", test)
		}
	}
}
