// Package num holds the numerical routines that every method shares:
// sorting, sample quantiles, root finding and the normal distribution.
package num

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Resize returns a slice of length n with unspecified contents, reusing buf if it is large enough.
func Resize[T any](buf []T, n int) []T {
	if cap(buf) < n {
		return Make[T](n)
	}
	return buf[:n]
}

// Make returns n zeros, for a buffer that may be large and will be filled whole.
func Make[T any](n int) []T {
	buf := make([]T, n)
	adviseHuge(buf)
	return buf
}

// Linspace returns n equally spaced values from low to high. From 0 to 1 each is the float nearest i/(n−1).
func Linspace(low, high float64, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = low + (high-low)*(float64(i)/float64(max(n-1, 1)))
	}
	if n > 1 {
		x[n-1] = high
	}
	return x
}

// Clamp cuts x to the interval [low, high].
func Clamp(x, low, high float64) float64 { return max(low, min(high, x)) }

// MeanSD returns the mean of x and its standard deviation with divisor n − 1.
// It neither overflows nor underflows where the results are representable.
func MeanSD(x []float64) (mean, sd float64) {
	var largest float64
	for _, v := range x {
		largest = max(largest, math.Abs(v))
	}
	_, exponent := math.Frexp(largest)
	unit, n := math.Ldexp(1, exponent-1), float64(len(x))
	for _, v := range x {
		mean += v / unit
	}
	mean /= n
	var drift, squares float64
	for _, v := range x {
		d := v/unit - mean
		drift += d
		squares += d * d
	}
	return (mean + drift/n) * unit, math.Sqrt(max(0, squares-drift*drift/n)/(n-1)) * unit
}

// NormCDF is Φ, the standard normal distribution function, accurate far into the lower tail.
func NormCDF(z float64) float64 { return 0.5 * math.Erfc(-z/math.Sqrt2) }

// NormPDF is φ, the standard normal density.
func NormPDF(z float64) float64 { return math.Exp(-0.5*z*z) / (math.Sqrt2 * math.SqrtPi) }

// NormQuantile is Φ⁻¹. It is infinite at 0 and 1, and NaN outside them.
func NormQuantile(p float64) float64 {
	if !(p >= 0 && p <= 1) {
		return math.NaN()
	}
	return mathext.NormalQuantile(p)
}

// CriticalZ returns the z for which ±z holds the share level of a standard normal.
func CriticalZ(level float64) float64 { return -NormQuantile((1 - level) / 2) }

// Indicator is 1 if b holds and otherwise 0. It compiles without a branch.
func Indicator(b bool) int {
	if b {
		return 1
	}
	return 0
}

// EffectiveSize is the number of equally weighted subjects that some weights are worth, (Σw)²/Σw² (Kish 1965).
// It is 0 if they are all 0.
func EffectiveSize(weights []float64) float64 {
	var sum, squares float64
	for _, w := range weights {
		sum, squares = sum+w, squares+w*w
	}
	if sum == 0 {
		return 0
	}
	return sum * sum / squares
}
