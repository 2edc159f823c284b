package band

import (
	"fmt"
	"math"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// DEK returns Demidenko's (2012) band for the binormal curve Φ(a + bΦ⁻¹(t)) of m controls and n cases.
// On the probit scale each cut-off is a point (g, a + bg) inside a confidence ellipse, and the band is
// the union of the ellipses.
func DEK(a, b float64, m, n int, level float64) (*Band, error) {
	e := ellipses{a: a, b: b, m: float64(m), n: float64(n), q: -2 * math.Log1p(-level)}
	if m < 2 || n < 2 {
		return nil, errTooFew
	}
	if e.q >= 2*(e.m-1) {
		return nil, fmt.Errorf("the DEK band at level %g needs at least %d controls, and there are %d",
			level, int(e.q/2)+2, m)
	}
	band := newBand(num.Linspace(0, 1, 101))
	band.Critical, band.between = []float64{e.q}, e.limits
	for k, t := range band.FPF {
		band.Lower[k], band.Upper[k] = e.limits(t, k)
	}
	return band, nil
}

// ellipses have squared radius q, a quantile of χ² on two degrees of freedom.
type ellipses struct{ a, b, m, n, q float64 }

func (e ellipses) limits(t float64, _ int) (lower, upper float64) {
	if t <= 0 || t >= 1 {
		return t, t
	}
	z := num.NormQuantile(t)
	return num.NormCDF(e.extreme(z, -1)), num.NormCDF(e.extreme(z, 1))
}

// extreme returns the highest (side 1) or lowest (side −1) point above z of any ellipse.
func (e ellipses) extreme(z, side float64) float64 {
	// The ellipses that reach z have (z − g)² <= q(1/m + g²/(2(m − 1))), a quadratic in g.
	shrink := 1 - e.q/(2*(e.m-1))
	middle, radius := z/shrink, math.Sqrt(z*z*(1-shrink)+shrink*e.q/e.m)/shrink
	depth := func(angle float64) float64 { // The angle takes out the infinite slopes at both ends.
		g := middle + radius*math.Cos(angle)
		y := e.a + e.b*g
		v0, v1 := 1/e.m+g*g/(2*(e.m-1)), 1/e.n+y*y/(2*(e.n-1))
		return -side*y - math.Sqrt(v1*max(0, e.q-(z-g)*(z-g)/v0))
	}
	// Small samples can give two local optima, so refine every dip of a scan.
	const steps, width = 64, math.Pi / 64
	least, before, here := math.Inf(1), math.Inf(1), depth(0)
	for i := range steps + 1 {
		angle := float64(i) * width
		after := depth(angle + width)
		if here <= before && here <= after {
			_, dip := num.Minimize(depth, angle-width, angle+width, 1e-9)
			least = min(least, dip)
		}
		least, before, here = min(least, here), here, after
	}
	return -side * least
}
