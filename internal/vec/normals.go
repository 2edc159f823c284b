package vec

import "math"

const invSqrt2Pi = 1 / (math.Sqrt2 * math.SqrtPi)

// Normal is a component of a mixture: its weight, its mean, and one over its
// standard deviation, at the indices below.
type Normal = [3]float64

// The parts of a Normal.
const (
	Weight = iota
	Mean
	InvSD
)

// AddDensity adds the mixture's density at y[i] to dst[i]. Each term has a
// relative error below 1e-12, until it underflows.
func AddDensity(dst, y []float64, normals []Normal) { addMixture(false, dst, y, normals) }

// AddAbove adds the mixture's P(Y ≥ y[i]) to dst[i], with the error of NormCDF.
func AddAbove(dst, y []float64, normals []Normal) { addMixture(true, dst, y, normals) }

func addMixture(above bool, dst, y []float64, normals []Normal) {
	dst = dst[:len(y)]
	if active == pureGo || len(normals) == 0 {
		addMixtureTwin(above, dst, y, normals)
		return
	}
	whole := len(y) / Block * Block
	if whole > 0 {
		mixtureBlocks(above, dst, y[:whole], normals)
	}
	if whole < len(y) {
		var restDst, restY [Block]float64
		copy(restDst[:], dst[whole:])
		copy(restY[:], y[whole:])
		mixtureBlocks(above, restDst[:], restY[:], normals)
		copy(dst[whole:], restDst[:])
	}
}

func addMixtureTwin(above bool, dst, y []float64, normals []Normal) {
	for _, c := range normals {
		for i, v := range y {
			if z := (c[Mean] - v) * c[InvSD]; above {
				dst[i] += c[Weight] * normCDFTwin(z)
			} else {
				dst[i] += c[Weight] * invSqrt2Pi * c[InvSD] * math.Exp(-z*z/2)
			}
		}
	}
}

// Series holds the local expansion of a mixture at some points: P(Y ≥ y), and
// the density with its first two derivatives.
type Series struct {
	Above, Density, Slope, Bend []float64

	store []float64
}

// Expand fills s for the finite points y, with the errors of AddAbove and AddDensity.
func (s *Series) Expand(y []float64, normals []Normal) {
	n, padded := len(y), Padded(len(y))
	if cap(s.store) < 5*padded {
		s.store = make([]float64, 5*padded)
	}
	clear(s.store[:5*padded])
	part := func(k int) []float64 { return s.store[k*padded:][:n] }
	s.Above, s.Density, s.Slope, s.Bend = part(0), part(1), part(2), part(3)
	if active == pureGo || n == 0 || len(normals) == 0 {
		s.expandTwin(y, normals)
		return
	}
	copy(part(4), y)
	seriesBlocks(s, part(4)[:padded], normals)
}

func (s *Series) expandTwin(y []float64, normals []Normal) {
	for _, c := range normals {
		for i, v := range y {
			z := (c[Mean] - v) * c[InvSD]
			f := c[Weight] * invSqrt2Pi * c[InvSD] * math.Exp(-z*z/2)
			s.Above[i] += c[Weight] * normCDFTwin(z)
			s.Density[i] += f
			s.Slope[i] += f * z * c[InvSD]
			s.Bend[i] += (f*z*z - f) * c[InvSD] * c[InvSD]
		}
	}
}
