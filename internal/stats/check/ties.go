package check

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// rounding is the relative distance within which two results differ by the rounding of arithmetic alone.
const rounding = 1e-13

// A NearTie is a pair of results that differ only by rounding noise.
type NearTie struct {
	Low, High float64
	// Change is what tying all such pairs adds to the AUC.
	Change float64
}

// NearTies returns a pair of near ties, if such pairs move the AUC in its third decimal.
// That takes so many of them that 2000 subjects of each group show it.
func NearTies(y [2][]float64) (tie NearTie, found bool) {
	const most, matters = 2000, 0.0005
	var some [2][]float64
	for group, all := range y {
		for k := range min(most, len(all)) {
			some[group] = append(some[group], all[int(float64(k)*max(1, float64(len(all))/most))])
		}
	}
	values := curve.NewSample(slices.Concat(some[0], some[1])).Values
	// A difference that should be 0 keeps the noise of its terms, which were of the usual size.
	usual := max(math.Abs(values[len(values)/4]), math.Abs(values[len(values)*3/4]))
	tied := slices.Clone(values)
	for k := 1; k < len(values); k++ {
		size := max(math.Abs(values[k]), math.Abs(values[k-1]))
		if values[k-1] == 0 || values[k] == 0 {
			size = max(size, usual/10)
		}
		if gap := values[k] - values[k-1]; gap <= rounding*size && !math.IsInf(gap, 0) {
			tied[k], tie.Low, tie.High, found = tied[k-1], values[k-1], values[k], true
		}
	}
	if !found {
		return tie, false
	}
	merge := func(v float64) float64 {
		k, _ := slices.BinarySearch(values, v)
		return tied[k]
	}
	tie.Change = countedArea(lists.Map(some[0], merge), lists.Map(some[1], merge)) - countedArea(some[0], some[1])
	return tie, math.Abs(tie.Change) >= matters
}

func countedArea(controls, cases []float64) float64 {
	return curve.NewStep(curve.NewSample(controls), curve.NewSample(cases)).AUC()
}

// JustUnder counts the results that miss a cut-off by rounding noise alone, and returns one of them.
func JustUnder(results []float64, cutoff float64) (count int, result float64) {
	// A difference keeps the noise of its larger terms, and some files were once in single precision.
	from, single := cutoff-100*rounding*math.Abs(cutoff), float64(float32(cutoff))
	for _, v := range results {
		if v < cutoff && (v >= from || v == single) {
			count, result = count+1, v
		}
	}
	return count, result
}
