package check

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// unit is the order of an area's standard error.
func unit(s [2]Subjects) float64 {
	return math.Sqrt(1/s[0].size() + 1/s[1].size())
}

// rigidGap is the gap between the areas that a right model of a fixed shape seldom exceeds.
// It is wider if the groups differ in spread. amongControls and own are the cases' places under the two models.
func rigidGap(s [2]Subjects, area float64, amongControls Placed, own []float64) float64 {
	least := rigidChance * unit(s)
	ratio := spreadRatio(amongControls, own)
	if !(ratio > 0) || math.IsInf(ratio, 0) || !(area > 0 && area < 1) {
		return least
	}
	shift := num.NormQuantile(area) * math.Hypot(1, ratio)
	variance := unfitted(shift/ratio, 1/ratio)/s[0].size() + unfitted(shift, ratio)/s[1].size()
	return max(least, clearZ*math.Sqrt(variance))
}

// spreadRatio returns the spread of the cases' model over that of the controls', from the normal deviates of the
// cases whom neither model puts far out.
func spreadRatio(amongControls Placed, own []float64) float64 {
	const far = 1e-9
	var deviates [2][]float64
	var counts []float64
	for i, above := range amongControls.Above {
		if min(above, 1-above, own[i], 1-own[i]) > far {
			deviates[0], deviates[1] = append(deviates[0], residual(above)), append(deviates[1], residual(own[i]))
			if amongControls.counts != nil {
				counts = append(counts, amongControls.counts[i])
			}
		}
	}
	return stat.StdDev(deviates[0], counts) / stat.StdDev(deviates[1], counts)
}

// unfitted returns the variance of the part of a binormal placement Φ(a + bz) that is no parabola in the normal z.
// A fitted mean and spread follow the parabola, so the rest is what parts the model's area from the count.
func unfitted(a, b float64) float64 {
	const step = 0.05
	var mean, line, bend, square float64
	for z := -6.0; z < 6; z += step {
		p := num.NormCDF(a + b*z)
		part := p * step * num.NormPDF(z)
		mean, line, bend, square = mean+part, line+part*z, bend+part*(z*z-1), square+part*p
	}
	return max(square-mean*mean-line*line-bend*bend/2, 0)
}
