package num

import "math"

// Quantile returns the q quantile of sorted values by Hyndman and Fan's (1996) definition 7:
// linear interpolation at position (n − 1)q. Infinite values are allowed.
func Quantile(sorted []float64, q float64) float64 {
	k, fraction := position(len(sorted), q)
	if fraction == 0 {
		return sorted[k]
	}
	return interpolate(sorted[k], sorted[k+1], fraction)
}

// SelectQuantile is Quantile for unsorted values without NaN. It reorders x, in linear time.
func SelectQuantile(x []float64, q float64) float64 {
	k, fraction := position(len(x), q)
	return selectBetween(x, k, fraction)
}

// TailQuantiles returns the q and 1 − q quantiles of x, which holds no NaN, and may reorder it.
// For small q it first sifts out the two tails, with bounds from a subsample, into scratch,
// which must be as long as x. The result is exact either way.
func TailQuantiles(x []float64, q float64, scratch []float64) (lower, upper float64) {
	n := len(x)
	kLow, fractionLow := position(n, q)
	kHigh, fractionHigh := position(n, 1-q)
	if size := min(n/8, 128); size >= 24 && q <= 0.1 {
		pilot := scratch[:size]
		step := n / size
		for i := range pilot {
			pilot[i] = x[i*step]
		}
		expected := q * float64(size)
		rank := int(expected + 2.5*math.Sqrt(expected) + 1)
		floor, ceiling := Select(pilot, rank), Select(pilot, size-1-rank)
		low, high := sift(x, floor, ceiling, scratch)
		if len(low) > kLow+1 && len(high) >= n-kHigh {
			return selectBetween(low, kLow, fractionLow), selectBetween(high, kHigh-(n-len(high)), fractionHigh)
		}
	}
	return selectBetween(x, kLow, fractionLow), selectBetween(x, kHigh, fractionHigh)
}

// sift copies the values at most floor and those at least ceiling into scratch, without branching.
// Rounding may add their nearest neighbours, and an infinite bound leaves a tail empty.
func sift(x []float64, floor, ceiling float64, scratch []float64) (low, high []float64) {
	centre := floor/2 + ceiling/2
	radius := min(centre-floor, ceiling-centre)
	n, least := 0, radius*radius
	for _, v := range x {
		scratch[n] = v
		v -= centre
		n += Indicator(v*v >= least)
	}
	split := moveForward(scratch[:n], centre)
	return scratch[:split], scratch[split:n]
}

// Select returns the value that sorting would put at x[k], and puts it there,
// with no larger value before it and no smaller one after it.
func Select(x []float64, k int) float64 {
	for low, high := 0, len(x); high-low > 1; {
		part := x[low:high]
		a, b, c := part[len(part)/4], part[len(part)/2], part[len(part)-1-len(part)/4]
		pivot := max(min(a, b), min(max(a, b), c))
		split := low + moveForward(part, pivot)
		if k < split {
			high = split
			continue
		}
		if split == low { // The pivot is the least value: set aside its copies.
			split += moveForward(part, math.Nextafter(pivot, math.Inf(1)))
			if k < split || split == low {
				break
			}
		}
		low = split
	}
	return x[k]
}

// moveForward moves the values below bound to the front of x, and counts them.
func moveForward(x []float64, bound float64) int {
	n := 0
	for i, v := range x {
		x[i], x[n] = x[n], v
		n += Indicator(v < bound)
	}
	return n
}

// selectBetween interpolates between order statistics k and k + 1.
func selectBetween(x []float64, k int, fraction float64) float64 {
	at := Select(x, k)
	if fraction == 0 {
		return at
	}
	next := x[k+1]
	for _, v := range x[k+2:] {
		if v < next {
			next = v
		}
	}
	return interpolate(at, next, fraction)
}

func position(n int, q float64) (k int, fraction float64) {
	whole, fraction := math.Modf(float64(n-1) * q)
	return int(whole), fraction
}

func interpolate(a, b, fraction float64) float64 {
	switch {
	case a == b, math.IsInf(a, 0) && (fraction < 0.5 || !math.IsInf(b, 0)):
		return a
	case math.IsInf(b, 0):
		return b
	}
	return Clamp((1-fraction)*a+fraction*b, a, b)
}
