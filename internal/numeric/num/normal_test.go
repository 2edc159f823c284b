package num

import (
	"math"
	"testing"
)

func TestBivariateExcess(t *testing.T) {
	// At the origin Φ₂ is 1/4 + asin(ρ)/2π, and with ρ = 1 it is Φ(min(h, k)).
	for _, rho := range []float64{-0.9, 0, 0.5} {
		if got, want := BivariateExcess(rho, 20)(0, 0), math.Asin(rho)/(2*math.Pi); math.Abs(got-want) > 1e-14 {
			t.Errorf("ρ = %v: got %v, want %v", rho, got, want)
		}
	}
	if got, want := BivariateExcess(1, 64)(0.3, 1.2), NormCDF(0.3)*(1-NormCDF(1.2)); math.Abs(got-want) > 1e-10 {
		t.Errorf("got %v, want %v", got, want)
	}
}
