package surface

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/mixture"
)

// A Pair is two thresholds, the first no greater than the second.
type Pair struct {
	Thresholds [2]float64
	// Tied reports that another pair does equally well.
	Tied bool
}

// youden returns the generalized Youden index of three true-class fractions: 0 for chance, and 1 at best.
func youden(fractions [3]float64) float64 {
	return (fractions[0] + fractions[1] + fractions[2] - 1) / 2
}

// bestCuts returns the lowest i ≤ j that maximise [F₁ − F₂](i) + [F₂ − F₃](j), which is twice the index,
// given the three distribution functions at increasing points. One pass keeps the running maximum of the first term.
func bestCuts(below [3][]float64) (i, j int, tied bool) {
	const rounding = 1e-13
	top, topFirst := math.Inf(-1), math.Inf(-1)
	first, firstTied := 0, false
	for k, second := range below[1] {
		switch gain := below[0][k] - second; {
		case gain > topFirst+rounding:
			topFirst, first, firstTied = gain, k, false
		case gain >= topFirst-rounding:
			firstTied = true
		}
		switch sum := topFirst + second - below[2][k]; {
		case sum > top+rounding:
			top, i, j, tied = sum, first, k, firstTied
		case sum >= top-rounding:
			tied = true
		}
	}
	return i, j, tied
}

// best returns the exact empirical optimum, at midpoints between neighbouring values.
func (t *tally) best() Pair {
	i, j, tied := bestCuts(t.below)
	return Pair{[2]float64{t.thresholdUnder(i), t.thresholdUnder(j)}, tied}
}

// thresholdUnder returns the threshold that has the lowest k values under it.
func (t *tally) thresholdUnder(k int) float64 {
	switch k {
	case 0:
		return math.Inf(-1)
	case len(t.values):
		return math.Inf(1)
	}
	if middle := t.values[k-1]/2 + t.values[k]/2; middle > t.values[k-1] {
		return middle
	}
	return t.values[k]
}

// crossing returns where the density of a normal distribution overtakes that of one with a lower mean. It reports
// false for any other two mixtures.
func crossing(lower, higher *mixture.Mixture) (float64, bool) {
	if len(lower.Weight) > 1 || len(higher.Weight) > 1 || !(lower.Mean[0] < higher.Mean[0]) {
		return 0, false
	}
	// In the lower one's units it is the root of (s² − 1)y² + 2my − m² − 2s²·log s at which that rises.
	m, s := (higher.Mean[0]-lower.Mean[0])/lower.SD[0], higher.SD[0]/lower.SD[0]
	y := (m*m + 2*s*s*math.Log(s)) / (m + s*math.Sqrt(m*m+2*(s*s-1)*math.Log(s)))
	return lower.Mean[0] + y*lower.SD[0], true
}

// bestInOrder is the optimum of three mixtures when the best thresholds of neighbouring classes come
// out in the wrong order. It searches a grid that resolves every component, and refines the result.
func bestInOrder(classes [3]*mixture.Mixture) Pair {
	grid := []float64{math.Inf(-1), math.Inf(1)}
	for _, m := range classes {
		for k, weight := range m.Weight {
			for z := -4.0; z <= 4 && weight > 1e-4; z += 0.25 {
				grid = append(grid, m.Mean[k]+z*m.SD[k])
			}
		}
	}
	slices.Sort(grid)
	grid = slices.Compact(grid)
	var below [3][]float64
	for class, m := range classes {
		for _, y := range grid {
			below[class] = append(below[class], m.Below(y))
		}
	}
	// refine moves the k-th point to the best cut-off between two classes that lies near it.
	refine := func(k, lower, higher int) float64 {
		if k == 0 || k == len(grid)-1 {
			return grid[k]
		}
		from, to := grid[max(k-1, 1)], grid[min(k+1, len(grid)-2)]
		loss := func(t float64) float64 {
			y := from + t*(to-from)
			return classes[higher].Below(y) - classes[lower].Below(y)
		}
		t, _ := num.Minimize(loss, 0, 1, 1e-9)
		return from + t*(to-from)
	}
	i, j, _ := bestCuts(below)
	if first, second := refine(i, 0, 1), refine(j, 1, 2); i < j && first <= second {
		return Pair{Thresholds: [2]float64{first, second}}
	}
	single := refine(j, 0, 2)
	return Pair{Thresholds: [2]float64{single, single}}
}
