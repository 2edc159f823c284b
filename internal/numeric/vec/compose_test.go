package vec

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func exactAbove(y float64, normals []Normal) (p float64) {
	for _, c := range normals {
		p += c[Weight] * phi((c[Mean]-y)*c[InvSD])
	}
	return p
}

// randomNormals have means from −1 to 1, and standard deviations from narrowest to 1.
func randomNormals(seed uint64, n int, narrowest float64) (normals []Normal) {
	weights, u := uniform(seed, n, 0, 1), uniform(seed+1000, 2*n, 0, 1)
	for k, w := range weights {
		normals = append(normals, Normal{w / floats.Sum(weights), 2*u[k] - 1, math.Pow(narrowest, -u[n+k])})
	}
	return normals
}

// The cut-offs are chosen first, so the truth needs no inversion. Some lie beyond the range that is searched,
// and the loose tolerance lets in polynomials that are too coarse: the bound must tell of both.
func TestComposeBoundsItsOwnError(t *testing.T) {
	cutoffs := floats.Span(make([]float64, 203), 4, -4)
	eachSet(t, func(t *testing.T) {
		var c Composer
		var settled, wrong int
		for seed := range uint64(300) {
			narrowest, tolerance := []float64{0.5, 0.2, 0.1}[seed%3], []float64{5e-10, 1e-3}[seed%2]
			first, second := randomNormals(seed, 1+int(seed%10), narrowest), randomNormals(seed+500, 7, narrowest)
			y := cutoffs[seed%50 : len(cutoffs)-int(seed%97)]
			p := make([]float64, len(y))
			for i, v := range y {
				p[i] = exactAbove(v, first)
			}
			tail, bound := c.Compose(p, first, second, 3, -3, tolerance)
			for i := range tail {
				err := math.Abs(tail[i] - exactAbove(y[i], second))
				if bound[i] < 1e-8 && !(err <= bound[i]) {
					t.Fatalf("seed %d, at %v: off by %v, with bound %v", seed, y[i], err, bound[i])
				}
				if bound[i] < 5e-10 {
					settled++
				} else if err > 1e-9 {
					wrong++
				}
			}
		}
		if settled < 15000 || wrong < 1000 {
			t.Errorf("%d rates were settled, and %d were wrong and said so: too few to test the bound", settled, wrong)
		}
	})
}

func TestComposeDeclinesNarrowComponents(t *testing.T) {
	wide, narrow := []Normal{{1, 0, 1}}, []Normal{{0.999, 0, 1}, {0.001, 1, 1000}}
	for _, pair := range [][2][]Normal{{wide, narrow}, {narrow, wide}} {
		if tail, _ := new(Composer).Compose([]float64{0.5}, pair[0], pair[1], 3, -3, 1e-9); tail != nil {
			t.Errorf("%v gave %v", pair, tail)
		}
	}
}
