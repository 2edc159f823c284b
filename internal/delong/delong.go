// Package delong estimates the variances of empirical areas from their placement values
// (DeLong, DeLong and Clarke-Pearson 1988), with sampling weights and clusters (Obuchowski 1997).
package delong

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/curve"
	"github.com/rocbook/rocbook/internal/sampling"
)

// Variance returns the variance of the area under p, for independent and equally weighted rows:
// var(cases' placements)/cases + var(controls' placements)/controls. Each group needs two rows.
func Variance(p *curve.Polygon, controls, cases int) float64 {
	auc := p.AUC()
	square := func(placement float64) float64 { return (placement - auc) * (placement - auc) }
	var ofControls, ofCases, passed float64
	for j, enter := range p.Enter {
		bottom, top, leave := p.Height[j], p.Height[j+1], p.Leave[j]
		ofCases += (top - bottom) * square(1-(enter+leave)/2)
		ofControls += (enter-passed)*square(bottom) + (leave-enter)*square((bottom+top)/2)
		passed = leave
	}
	ofControls += (1 - passed) * square(1)
	return ofControls/float64(controls-1) + ofCases/float64(cases-1)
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
	placements := shareBelow(&marker[1-group].Sample, own.Values)
	u := make([]float64, design.Rows[group])
	if clusters != nil {
		u = make([]float64, design.Clusters)
	}
	for row, k := range own.Index {
		deviation := placements[k] - area
		if group == 0 {
			deviation = 1 - placements[k] - area
		}
		if w := design.Weights[group]; w != nil {
			deviation *= w[row]
		}
		unit := row
		if clusters != nil {
			unit = int(clusters[row])
		}
		u[unit] += deviation / own.Total()
	}
	return u
}

// shareBelow returns the share of s below each of the increasing values, ties counting one half.
func shareBelow(s *curve.Sample, values []float64) []float64 {
	shares, under := make([]float64, len(values)), 0
	for k, v := range values {
		for under < len(s.Values) && s.Values[under] < v {
			under++
		}
		upTo := under
		if upTo < len(s.Values) && s.Values[upTo] == v {
			upTo++
		}
		shares[k] = (s.Below[under] + s.Below[upTo]) / (2 * s.Total())
	}
	return shares
}
