package vec

import "math"

// expandTwin adds up the derivatives gₙ of each component in t, four nodes at a time. With d = step/sd,
// they follow gₙ₊₁ = −z·d·gₙ − (n − 1)·d²·gₙ₋₁, as Hermite's polynomials do.
func expandTwin(dst *table, y *[Block]float64, normals []Normal, step float64) {
	addMixtureTwin(true, dst[:Block], y[:], normals)
	var a, g [Block]float64
	for _, c := range normals {
		d := step * c[InvSD]
		for j, v := range y {
			z := (c[Mean] - v) * c[InvSD]
			a[j], g[j] = -z*d, c[Weight]*invSqrt2Pi*d*bell(z)
		}
		for j := 0; j < Block; j += 4 {
			addDerivatives(dst[Block+j:], (*[4]float64)(a[j:]), (*[4]float64)(g[j:]), d*d)
		}
	}
	factor := 1.0
	for n := 2; n < terms; n++ {
		factor /= float64(n)
		for j := range Block {
			dst[n*Block+j] *= factor
		}
	}
}

// addDerivatives takes an odd derivative and an even one at each turn.
func addDerivatives(dst []float64, a, first *[4]float64, square float64) {
	var e0, e1, e2, e3, b float64
	o0, o1, o2, o3 := first[0], first[1], first[2], first[3]
	for at := 0; at < (terms-2)*Block; at += 2 * Block {
		s := (*[Block + 4]float64)(dst[at : at+Block+4])
		s[0], s[1], s[2], s[3] = s[0]+o0, s[1]+o1, s[2]+o2, s[3]+o3
		e0, e1, e2, e3 = a[0]*o0+b*e0, a[1]*o1+b*e1, a[2]*o2+b*e2, a[3]*o3+b*e3
		b -= square
		s[Block], s[Block+1], s[Block+2], s[Block+3] = s[Block]+e0, s[Block+1]+e1, s[Block+2]+e2, s[Block+3]+e3
		o0, o1, o2, o3 = a[0]*e0+b*o0, a[1]*e1+b*o1, a[2]*e2+b*o2, a[3]*e3+b*o3
		b -= square
	}
	s := (*[4]float64)(dst[(terms-2)*Block:])
	s[0], s[1], s[2], s[3] = s[0]+o0, s[1]+o1, s[2]+o2, s[3]+o3
}

// A polynomial starts at its node in a table, so its terms lie Block apart.
type polynomial [(terms-1)*Block + 1]float64

// cubic is the part of the polynomial from term n to n + 3, over tⁿ.
func (c *polynomial) cubic(n int, t, square float64) float64 {
	return c[n*Block] + t*c[(n+1)*Block] + square*(c[(n+2)*Block]+t*c[(n+3)*Block])
}

// slope is the derivative of cubic.
func (c *polynomial) slope(n int, twice, thriceSquare float64) float64 {
	return c[(n+1)*Block] + twice*c[(n+2)*Block] + thriceSquare*c[(n+3)*Block]
}

// solveTwin starts where a hyperbola with the same first three terms has each rate, and takes Newton's steps on
// 4, 8 and all terms. Each step has a loop of its own, so that the processor can overlap the rates.
func (c *Composer) solveTwin(p []float64, bounds *[4]float64) {
	c.at = resized(c.at, len(p)+runLength)
	for _, r := range c.runs {
		*(*[runLength]int)(c.at[r[1]:]) = [...]int{r[0], r[0], r[0], r[0], r[0], r[0], r[0], r[0]}
	}
	at, points, err, first := c.at[:len(p)], c.tail[:len(p)], c.err[:len(p)], c.first
	for i, rate := range p {
		f := (*polynomial)(first[at[i]:])
		rise := rate - f[0]
		points[i] = rise * f[Block] / (f[Block]*f[Block] + rise*f[2*Block])
	}
	for i, t := range points {
		f, s := (*polynomial)(first[at[i]:]), t*t
		points[i] += (p[i] - f.cubic(0, t, s)) / f.slope(0, t+t, 3*s)
	}
	for i, t := range points {
		f, s := (*polynomial)(first[at[i]:]), t*t
		b := f.cubic(4, t, s)
		slope := f.slope(0, t+t, 3*s) + s*(s*f.slope(4, t+t, 3*s)+4*t*b)
		points[i] += (p[i] - f.cubic(0, t, s) - s*s*b) / slope
	}
	for i, t := range points {
		f, s := (*polynomial)(first[at[i]:]), t*t
		u, twice, thrice := s*s, t+t, 3*s
		b, e, g := f.cubic(4, t, s), f.cubic(8, t, s), f.cubic(12, t, s)
		slope := f.slope(0, twice, thrice) + 4*t*s*(b+u*(e+e+3*u*g)) +
			u*(f.slope(4, twice, thrice)+u*(f.slope(8, twice, thrice)+u*f.slope(12, twice, thrice)))
		step, power := (p[i]-f.cubic(0, t, s)-u*(b+u*(e+u*g)))/slope, sixteenth(t)
		points[i] += step
		err[i] = (bounds[0]*power+bounds[1]*step*step+bounds[2])/math.Abs(slope) + bounds[3]*power
	}
	for i, t := range points {
		f, s := (*polynomial)(c.second[at[i]:]), t*t
		u := s * s
		points[i] = f.cubic(0, t, s) + u*(f.cubic(4, t, s)+u*(f.cubic(8, t, s)+u*f.cubic(12, t, s)))
	}
}
