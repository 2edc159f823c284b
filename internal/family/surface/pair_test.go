package surface

import (
	"math"
	"testing"

	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/stats/mixture"
)

func TestCrossingIsTheBestThreshold(t *testing.T) {
	r := rng.New(1)
	for range 500 {
		lower := normal(100*r.Normal(), math.Exp(r.Normal()))
		higher := normal(lower.Mean[0]+4*r.Float64()*lower.SD[0], lower.SD[0]*math.Exp(0.5*r.Normal()))
		want := (&mixture.Pair{Controls: lower, Cases: higher}).Best(1).Threshold
		if got, ok := crossing(lower, higher); !ok || math.Abs(got-want) > 1e-7*lower.SD[0] {
			t.Fatalf("%v and %v cross at %v, but a search finds %v", lower, higher, got, want)
		}
	}
}
