package check

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
)

// A Shape sets one group's results against the distribution that the model gives them.
type Shape struct {
	// Model and Counted are the shares of the group above each of its results, or above some evenly spaced ones.
	Model, Counted []float64
	// Worst is the position at which the shares differ most.
	Worst int

	n float64
	// departure is n(1 − r²), where r correlates the quantile residuals with their normal scores
	// (Shapiro and Francia 1972). Under a fitted normal model its mean is under 2 at any n.
	departure float64
	// stretch is the logarithm of their standard deviation. It is near 0 unless the groups have to share one spread.
	stretch float64
	// usualBlur, if positive, is the most by which a prior brings it under 0 in a right model.
	usualBlur float64
	// skew is that of the residuals which a trimming model keeps, in standard errors.
	skew float64
}

// newShape compares the shares above some of the n results of a group.
func newShape(model, counted []float64, n int) Shape {
	s := Shape{Model: model, Counted: counted, n: float64(n)}
	for i := range model {
		if math.Abs(model[i]-counted[i]) > s.Gap() {
			s.Worst = i
		}
	}
	residuals, scores := lists.Map(model, residual), lists.Map(counted, residual)
	r := stat.Correlation(residuals, scores, nil)
	if !math.IsNaN(r) {
		s.departure = s.n * (1 - r*r)
		s.stretch = math.Log(stat.StdDev(residuals, nil) / stat.StdDev(scores, nil))
	}
	return s
}

// residual is the normal deviate that has the given share above it.
func residual(above float64) float64 {
	const far = 1e-15
	return -num.NormQuantile(num.Clamp(above, far, 1-far))
}

// Gap is the most by which the model misses the rate of a threshold.
func (s Shape) Gap() float64 {
	if len(s.Model) == 0 {
		return 0
	}
	return math.Abs(s.Model[s.Worst] - s.Counted[s.Worst])
}

// keptSkew returns the skewness of the residuals within ±cutoff, which stand for n subjects, in standard errors.
// Outliers leave the rest symmetric; the tail of a skewed marker does not.
func keptSkew(p Placed, cutoff, n float64) float64 {
	var kept, counts []float64
	for i, e := range p.Residual {
		if math.Abs(e) > cutoff {
			continue
		}
		kept = append(kept, e)
		if p.counts != nil {
			counts = append(counts, p.counts[i])
		}
	}
	return skewInErrors(kept, counts, n)
}

// skewInErrors returns the skewness of values that stand for n subjects, over its standard error if they are normal.
func skewInErrors(values, counts []float64, n float64) float64 {
	if len(values) < 3 {
		return 0
	}
	return stat.Skew(values, counts) / math.Sqrt(6/n)
}

// Positive returns the share of the group that is positive at the threshold where the model expects the given one.
func (s Shape) Positive(expected float64) float64 { return Placed{Above: s.Model}.positive(expected) }
