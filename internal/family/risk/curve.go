package risk

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/calibration"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/stats/logistic"
)

// A point of a calibration plot is the share of cases among patients with a predicted risk.
type point struct {
	risk     float64
	observed calibration.Estimate
}

// inPopulation turns log odds in the sample into a risk in the population.
func (s sample) inPopulation(logit float64) float64 { return logistic.Expit(logit - s.shift) }

// groups cuts the patients by risk into up to ten groups of like size, and at least 20. Equal risks stay together.
func (s sample) groups(level float64) []point {
	order, n := num.Order(s.risks), int64(s.size())
	count := max(2, min(10, n/20))
	var points []point
	var passed float64
	for k, g := 0, int64(1); k < len(order); g++ {
		end := float64(g * n / count)
		if end <= passed {
			continue
		}
		var size, risk, weight, cases float64
		for ; k < len(order) && (passed+size < end || s.risks[order[k]] == s.risks[order[k-1]]); k++ {
			i := int(order[k])
			patients, group := curve.CountAt(s.counts, i), float64(num.Indicator(s.y[i]))
			w := patients * math.Exp(-s.shift*group)
			size, risk, weight, cases = size+patients, risk+w*s.risks[i], weight+w, cases+patients*group
		}
		limits := interval.Counted(cases/size, size, level)
		convert := func(p float64) float64 { return s.inPopulation(logistic.Logit(p)) }
		limits = interval.Limits{Lower: convert(limits.Lower), Upper: convert(limits.Upper)}
		observed := calibration.Estimate{Value: convert(cases / size), SE: math.NaN(), Limits: limits}
		points, passed = append(points, point{risk / weight, observed}), passed+size
	}
	return points
}

// curve is the smooth calibration curve: a logistic regression on a restricted cubic spline of logit p,
// over the central 98% of the risks. It has four knots, or as many as the data bear, and returns their number:
// 2 stands for a line on the logit scale.
func (s sample) curve(level float64) (points []point, knots int) {
	smaller := min(s.byGroup[0].Total(), s.byGroup[1].Total())
	for _, choice := range []struct {
		least     float64 // in the smaller group
		quantiles []float64
	}{{50, []float64{0.05, 0.35, 0.65, 0.95}}, {20, []float64{0.1, 0.5, 0.9}}, {0, []float64{0, 1}}} {
		var at []float64
		for _, q := range choice.quantiles {
			at = append(at, s.quantile(s.logits, q))
		}
		if smaller < choice.least || len(slices.Compact(slices.Clone(at))) < len(at) {
			continue
		}
		x := mat.NewDense(len(s.y), len(at), nil)
		for i, v := range s.logits {
			x.SetRow(i, restrictedSpline(v, at))
		}
		model, err := logistic.New(x, nil, s.y, nil).Refit(s.counts, logistic.Model{})
		if err != nil {
			continue
		}
		covariance, coef := mat.NewDense(len(at), len(at), model.Covariance), mat.NewVecDense(len(at), model.Coef)
		low, high := s.inPopulation(s.quantile(s.logits, 0.01)), s.inPopulation(s.quantile(s.logits, 0.99))
		for _, risk := range num.Linspace(low, high, 50) {
			row := mat.NewVecDense(len(at), restrictedSpline(logistic.Logit(risk)+s.shift, at))
			e := calibration.Wald(mat.Dot(row, coef), math.Sqrt(mat.Inner(row, covariance, row)), level)
			limits := interval.Limits{Lower: s.inPopulation(e.Lower), Upper: s.inPopulation(e.Upper)}
			observed := calibration.Estimate{Value: s.inPopulation(e.Value), SE: math.NaN(), Limits: limits}
			points = append(points, point{risk, observed})
		}
		return points, len(at)
	}
	return nil, 0
}

// restrictedSpline returns the basis at x, intercept first, of cubic splines that are straight beyond
// the outer knots (Durrleman and Simon 1989).
func restrictedSpline(x float64, knots []float64) []float64 {
	cube := func(knot float64) float64 { return math.Pow(max(0, x-knot), 3) }
	last, before := knots[len(knots)-1], knots[len(knots)-2]
	basis := []float64{1, x}
	for _, knot := range knots[:len(knots)-2] {
		basis = append(basis, cube(knot)-(cube(before)*(last-knot)-cube(last)*(before-knot))/(last-before))
	}
	return basis
}
