package vec

import "math"

// gridRun is the number of points after which the recurrence starts afresh,
// since its error grows with the square of its length.
const gridRun = 16 * Block

// AddGridDensity is AddDensity, with relative error below 1e-10, for points that
// are likely to be equally spaced. If they are, a recurrence replaces most exponentials.
func AddGridDensity(dst, y []float64, normals []Normal) {
	for len(y) > 0 {
		n := min(len(y), gridRun)
		if active == pureGo || n < 4*Block {
			AddDensity(dst, y[:n], normals)
		} else {
			addRun(dst[:n], y[:n], normals)
		}
		dst, y = dst[n:], y[n:]
	}
}

func addRun(dst, y []float64, normals []Normal) {
	const (
		farthest = 30    // standard deviations, within which no factor underflows
		drift    = 1e-12 // standard deviations that a point may lie off the grid
	)
	padded := Padded(len(y))
	step := (y[len(y)-1] - y[0]) / float64(len(y)-1)
	off, end := unevenness(y, step), y[0]+step*float64(padded)
	recurs := func(c Normal) bool {
		return math.Abs(c[Mean]-y[0])*c[InvSD] < farthest && math.Abs(c[Mean]-end)*c[InvSD] < farthest && off*c[InvSD] < drift
	}
	var sums [gridRun]float64
	copy(sums[:], dst)
	for len(normals) > 0 {
		n, quick := 1, recurs(normals[0])
		for n < len(normals) && recurs(normals[n]) == quick {
			n++
		}
		if quick {
			gridDensityBlocks(sums[:padded], y[:Block], normals[:n], Block*step)
		} else {
			AddDensity(sums[:], y, normals[:n])
		}
		normals = normals[n:]
	}
	copy(dst, sums[:])
}

// unevenness returns the greatest distance of a point from its place on the grid, or NaN.
func unevenness(y []float64, step float64) float64 {
	var worst uint64 // Magnitudes are ordered as their bits are, with NaN on top.
	for i, v := range y {
		worst = max(worst, math.Float64bits(v-y[0]-step*float64(i))<<1)
	}
	return math.Float64frombits(worst >> 1)
}
