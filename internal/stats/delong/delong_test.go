package delong

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// placements compares every pair.
func placements(y [2][]float64) [2][]float64 {
	v := [2][]float64{make([]float64, len(y[0])), make([]float64, len(y[1]))}
	for i, control := range y[0] {
		for j, diseased := range y[1] {
			score := (num.Clamp(diseased-control, -1, 1) + 1) / 2 // The values are whole numbers.
			v[0][i] += score / float64(len(y[1]))
			v[1][j] += score / float64(len(y[0]))
		}
	}
	return v
}

func TestCovarianceAgreesWithAllPairs(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		design := sampling.Design{Rows: [2]int{2 + r.IntN(15), 2 + r.IntN(15)}}
		var y [2][2][]float64
		markers := make([][2]*curve.Ranked, 2)
		for k := range 2 {
			for g, n := range design.Rows {
				for range n {
					y[k][g] = append(y[k][g], float64(g+r.IntN(6)))
				}
				markers[k][g] = curve.Rank(y[k][g], nil)
			}
		}
		covariance := func(a, b [2][]float64) float64 {
			return stat.Covariance(a[0], b[0], nil)/float64(len(a[0])) + stat.Covariance(a[1], b[1], nil)/float64(len(a[1]))
		}
		a, b := placements(y[0]), placements(y[1])
		areas, got := Covariance(markers, design)
		area, variance := Area(slices.Sorted(slices.Values(y[0][0])), slices.Sorted(slices.Values(y[0][1])))
		for _, c := range [][2]float64{
			{areas[1], stat.Mean(b[1], nil)}, {got.At(0, 1), covariance(a, b)}, {got.At(1, 1), covariance(b, b)},
			{area, stat.Mean(a[1], nil)}, {variance, covariance(a, a)},
		} {
			if !(math.Abs(c[0]-c[1]) < 1e-14) {
				t.Fatalf("%v: got %v, want %v", y, c[0], c[1])
			}
		}
	}
}

// With weights, and clusters that hold both controls and cases, the estimate must match the area's spread.
func TestVarianceUnderAComplexDesign(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	var areas, variances []float64
	for range 3000 {
		design, y := sampling.Design{Clusters: 60}, [2][]float64{}
		for c := range design.Clusters {
			shared := r.NormFloat64()
			for row := range 1 + c%4 {
				g := (c/4 + row/2) % 2
				y[g] = append(y[g], float64(g)+shared+r.NormFloat64()/2)
				design.Weights[g] = append(design.Weights[g], float64(1+c%3))
				design.Cluster[g] = append(design.Cluster[g], int32(c))
				design.Rows[g]++
			}
		}
		area, covariance := Covariance([][2]*curve.Ranked{{curve.Rank(y[0], design.Weights[0]), curve.Rank(y[1], design.Weights[1])}}, design)
		areas, variances = append(areas, area[0]), append(variances, covariance.At(0, 0))
	}
	// The variance of 3000 areas has a relative standard error of 2.6%.
	if ratio := stat.Mean(variances, nil) / stat.Variance(areas, nil); math.Abs(ratio-1) > 0.1 {
		t.Errorf("the estimated variance is %.2f times the true one", ratio)
	}
}

func TestWilcoxon(t *testing.T) {
	for _, c := range []struct { // from R 4.2's wilcox.test
		controls, cases []float64
		want            float64
	}{
		{[]float64{1, 2, 3}, []float64{4, 5, 6}, 0.1},
		{[]float64{1, 2, 4, 6, 9}, []float64{3, 5, 7, 8, 10, 11}, 0.177489177489},
		{[]float64{1, 2, 2, 3, 5}, []float64{2, 4, 5, 5, 7}, 0.133862144755},
		{num.Linspace(1, 60, 60), num.Linspace(10.5, 69.5, 60), 0.00590679415381},
	} {
		for _, p := range []float64{
			Wilcoxon([2][]float64{c.controls, c.cases}, [2][]float64{}),
			Wilcoxon([2][]float64{slices.Clone(c.cases), c.controls}, [2][]float64{}),
		} {
			if math.Abs(p/c.want-1) > 1e-9 {
				t.Errorf("p is %v, want %v", p, c.want)
			}
		}
	}
}
