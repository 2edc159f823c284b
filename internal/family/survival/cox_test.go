package survival

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"
)

// With d events of weight 1 and r others at risk, Efron's sum is 1/(r + 1) + ... + 1/(r + d).
func TestEfronsSumOfTalliesIsHarmonic(t *testing.T) {
	for _, deaths := range []float64{1, 50, 1000, 1e6, 1e12} {
		for _, others := range []float64{0, 3, deaths, 40 * deaths} {
			s := riskSet{all: moments{s0: deaths + others}, events: moments{s0: deaths}, deaths: deaths}
			var got, terms float64
			for f, weight := range s.efron(true) {
				got, terms = got+weight/(s.all.s0-f*deaths), terms+1
			}
			want := mathext.Digamma(others+deaths+1) - mathext.Digamma(others+1)
			if math.Abs(got/want-1) > 1e-9 || terms > 3000 {
				t.Errorf("%g events, %g others: %v in %v terms, want %v", deaths, others, got, terms, want)
			}
		}
	}
}
