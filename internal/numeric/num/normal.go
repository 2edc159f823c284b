package num

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// NormalScore is close to the expected value of a rank, from 1, among n standard normals (Blom 1958).
func NormalScore(rank float64, n int) float64 {
	return NormQuantile((rank - 0.375) / (float64(n) + 0.25))
}

// BivariateExcess returns the function Φ₂(h, k; ρ) − Φ(h)·Φ(k) of two standard normals with the correlation ρ.
// It is Sheppard's integral over the angle (Drezner and Wesolowsky 1990), by Gauss-Legendre nodes.
func BivariateExcess(rho float64, nodes int) func(h, k float64) float64 {
	angles, weights := make([]float64, nodes), make([]float64, nodes)
	quad.Legendre{}.FixedLocations(angles, weights, 0, 1)
	sines, cosines, end := make([]float64, nodes), make([]float64, nodes), math.Asin(rho)
	for i, share := range angles {
		sines[i], cosines[i] = math.Sincos(share * end)
	}
	return func(h, k float64) (sum float64) {
		for i, sin := range sines {
			sum += weights[i] * math.Exp(-(h*h+k*k-2*h*k*sin)/(2*cosines[i]*cosines[i]))
		}
		return sum * end / (2 * math.Pi)
	}
}
