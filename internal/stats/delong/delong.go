// Package delong estimates the variances of empirical areas from their placement values
// (DeLong, DeLong and Clarke-Pearson 1988), with sampling weights and clusters (Obuchowski 1997).
package delong

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// Area returns the area and its variance from sorted, independent and equally weighted rows:
// var(cases' placements)/cases + var(controls' placements)/controls. Each group needs two rows.
// It allocates nothing: on millions of rows, fresh memory costs more than the arithmetic.
func Area(controls, cases []float64) (area, variance float64) {
	m, n := float64(len(controls)), float64(len(cases))
	for r := range rises(controls, cases) {
		area += (r.top - r.bottom) * (r.under + r.upTo)
	}
	area = min(1, area/(2*m*n))
	square := func(placement float64) float64 { return (placement - area) * (placement - area) }
	var ofControls, ofCases, passed float64
	for r := range rises(controls, cases) {
		ofCases += (r.top - r.bottom) * square((r.under+r.upTo)/(2*m))
		ofControls += (r.under-passed)*square(1-r.bottom/n) + (r.upTo-r.under)*square(1-(r.bottom+r.top)/(2*n))
		passed = r.upTo
	}
	ofControls += (m - passed) * square(0)
	return area, ofControls/(m*(m-1)) + ofCases/(n*(n-1))
}

// TalliedArea is [Area] for controls (0) and cases (1) in any order, which stand for counts subjects each,
// or for one if those are nil.
func TalliedArea(y, counts [2][]float64) (area, variance float64) {
	if counts[0] == nil {
		return Area(num.Sorted(y[0]), num.Sorted(y[1]))
	}
	design := sampling.Design{Rows: [2]int{len(y[0]), len(y[1])}, Weights: counts, Tallied: true}
	areas, c := Covariance([][2]*curve.Ranked{{curve.Rank(y[0], counts[0]), curve.Rank(y[1], counts[1])}}, design)
	return areas[0], c.At(0, 0)
}

// A rise is a distinct value of the cases. It counts the controls and the cases below it, without and with ties.
type rise struct{ under, upTo, bottom, top float64 }

func rises(controls, cases []float64) iter.Seq[rise] {
	return func(yield func(rise) bool) {
		for i, j := 0, 0; j < len(cases); {
			y, bottom := cases[j], j
			for j++; j < len(cases) && cases[j] == y; {
				j++
			}
			for i < len(controls) && controls[i] < y {
				i++
			}
			under := i
			for i < len(controls) && controls[i] == y {
				i++
			}
			if !yield(rise{float64(under), float64(i), float64(bottom), float64(j)}) {
				return
			}
		}
	}
}

// Covariance returns the areas of markers measured on the same rows, and their covariance matrix.
// markers[k] holds the controls and the cases of marker k, ranked with the design's weights.
// Each group needs two independent units.
//
// With u the sum over a unit's rows of weight·(placement − area)/total weight, it is
// Σ u₀u₀′·I₀/(I₀ − 1) + Σ u₁u₁′·I₁/(I₁ − 1) + Σ (u₀u₁′ + u₁u₀′)·I/(I − 1),
// where I₀ and I₁ count the units with controls and with cases, and I all of them.
func Covariance(markers [][2]*curve.Ranked, design sampling.Design) ([]float64, *mat.SymDense) {
	areas, influence := make([]float64, len(markers)), make([][2][]float64, len(markers))
	for k, m := range markers {
		areas[k] = curve.NewStep(&m[0].Sample, &m[1].Sample).AUC()
		for group := range 2 {
			influence[k][group] = Influence(m, group, areas[k], design)
		}
	}
	correction := func(units int) float64 { return float64(units) / float64(units-1) }
	units, covariance := design.Units(), mat.NewSymDense(len(markers), nil)
	for a, u := range influence {
		for b, v := range influence[:a+1] {
			c := correction(units[0])*floats.Dot(u[0], v[0]) + correction(units[1])*floats.Dot(u[1], v[1])
			if design.Cluster[0] != nil {
				c += correction(design.Clusters) * (floats.Dot(u[0], v[1]) + floats.Dot(u[1], v[0]))
			}
			covariance.SetSym(a, b, c)
		}
	}
	return areas, covariance
}

// Influence returns the u of [Covariance] for each row or cluster of one group.
func Influence(marker [2]*curve.Ranked, group int, area float64, design sampling.Design) []float64 {
	own, clusters := marker[group], design.Cluster[group]
	weights, counts := design.Weights[group], design.Tallies(group)
	placements := marker[1-group].SharesBelow(own.Values)
	u := make([]float64, design.Rows[group])
	if clusters != nil {
		u = make([]float64, design.Clusters)
	}
	for row, k := range own.Index {
		deviation := placements[k] - area
		if group == 0 {
			deviation = 1 - placements[k] - area
		}
		if weights != nil {
			deviation *= weights[row]
		}
		unit := row
		if clusters != nil {
			unit = int(clusters[row])
		} else if counts != nil { // The squares of a row's subjects add up.
			deviation /= math.Sqrt(counts[row])
		}
		u[unit] += deviation / own.Total()
	}
	return u
}
