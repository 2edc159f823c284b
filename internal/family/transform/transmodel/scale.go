package transmodel

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/engine"
)

// eta returns η within a vector laid out like theta.
func (m *Model) eta(theta []float64) []float64 {
	return theta[m.Spec.height()+m.design.width():]
}

// Scale returns a group's σ at x. It is 1 for controls with the mean covariates, and without a scale.
func (v Values) Scale(x []float64, isCase bool) float64 {
	if !v.model.Spec.Scale {
		return 1
	}
	eta := v.model.eta(v.theta)
	logScale := v.model.design.offset(eta, x)
	if isCase {
		logScale += v.model.design.shift(eta, x)
	}
	return math.Exp(logScale)
}

// Ratio returns ζ(x), the controls' σ over the cases'.
func (v Values) Ratio(x []float64) float64 { return v.Scale(x, false) / v.Scale(x, true) }

// ScaleCoefficients returns η, in the order of [Model.Coefficients].
func (m *Model) ScaleCoefficients() []Coefficient {
	all := make([]Coefficient, m.design.width())
	for position := range all {
		k := make([]float64, len(m.theta))
		if position == 0 {
			m.design.addShift(m.eta(k), 1, make([]float64, len(m.design.mean)))
		} else {
			m.eta(k)[position] = 1
		}
		value := floats.Dot(k, m.theta)
		all[position] = Coefficient{m.design.term(position), Estimate{value, math.Sqrt(m.covariance.variance(k))}}
	}
	return all
}

// ScaleTest returns the likelihood-ratio test of η = 0, in a model with a scale.
func (f *Fit) ScaleTest() ChiSquare {
	return ChiSquare{max(2*(f.LogLik-f.ShiftLogLik), 0), float64(f.design.width()), f.scaleExcess}
}

// bartlettExcess returns the excess of the test of scale, or 0 where it hardly changes the size. With 15 subjects
// in each group the plain test rejects 0.08 of the time at the level 0.05. For the variances of two normal samples it
// is 11/6·(1/m + 1/n − 1/(m + n)) (Bartlett 1937). Taking that for each coefficient of the scale is ours.
func bartlettExcess(data Data, isCase []bool, width int) float64 {
	var m, n float64
	for i, c := range isCase {
		m, n = m+data.count(i)*float64(num.Indicator(!c)), n+data.count(i)*float64(num.Indicator(c))
	}
	const negligible = 0.075
	excess := 11.0 / 6 * float64(width) * (1/m + 1/n - 1/(m+n))
	if excess < negligible {
		return 0
	}
	return excess
}

// shapeErrors holds the whitened gradients of δ(x) and log ζ(x), which are all that the curve at x depends on.
type shapeErrors struct{ shift, logRatio []float64 }

func (m *Model) shapeAt(x []float64) shapeErrors {
	v := m.Estimated()
	shift, logRatio := make([]float64, len(m.theta)), make([]float64, len(m.theta))
	m.design.addShift(m.beta(shift), 1/v.Scale(x, true), x)
	m.design.addShift(m.eta(shift), -v.Shift(x), x)
	for j, mean := range m.design.mean {
		m.eta(shift)[1+j] = -v.Shift(x) * (x[j] - mean)
	}
	m.design.addShift(m.eta(logRatio), -1, x)
	return shapeErrors{m.covariance.whiten(shift), m.covariance.whiten(logRatio)}
}

// se returns the standard error of a function with the given derivatives in δ and log ζ.
func (s shapeErrors) se(byShift, byLogRatio float64) float64 {
	sum := 0.0
	for i, v := range s.shift {
		term := byShift*v + byLogRatio*s.logRatio[i]
		sum += term * term
	}
	return math.Sqrt(sum)
}

// askShape estimates numbers between 0 and most that follow from the curve of a model with a scale. Their limits
// are simulated, or else come from the delta method on the probit scale. They hold for each number alone.
func (t *Target) askShape(
	run work.Run, rows [][]float64, width int, most float64, eval func(c *Curve, out []float64),
) (engine.Answer, error) {
	if t.Interval == Simulated {
		return t.simulate(run, len(rows), width, func(v Values, row int, out []float64) { eval(v.shape(rows[row]), out) })
	}
	const step = 1e-4
	answer, z := engine.Answer{Width: width}, num.CriticalZ(t.Level)
	for _, x := range rows {
		if err := run.Err(); err != nil {
			return answer, err
		}
		moved := func(byShift, byLogRatio float64) []float64 {
			c, out := t.Model.Estimated().shape(x), make([]float64, width)
			c.shifts[0] += byShift
			c.ratios[0] *= math.Exp(byLogRatio)
			eval(c, out)
			return out
		}
		errs, right, left, up, down := t.Model.shapeAt(x), moved(step, 0), moved(-step, 0), moved(0, step), moved(0, -step)
		for j, value := range moved(0, 0) {
			cell := engine.Exact(value)
			cell.Lower, cell.Upper, cell.SE = value, value, errs.se(right[j]-left[j], up[j]-down[j])/(2*step)
			if q := num.NormQuantile(value / most); math.Abs(q) < 7 { // beyond which differences are rounding noise
				margin := z * cell.SE / (most * num.NormPDF(q))
				cell.Lower, cell.Upper = most*num.NormCDF(q-margin), most*num.NormCDF(q+margin)
			}
			answer.Cells = append(answer.Cells, cell)
		}
	}
	return answer, nil
}

// Spreads returns the cases' σ over the controls' for each row of at, with Wald limits on the log scale.
func (t *Target) Spreads(at frame.Frame) (engine.Answer, error) {
	rows, err := t.Rows(at)
	answer := engine.Answer{Width: 1}
	for _, x := range rows {
		log := Estimate{-math.Log(t.Model.Estimated().Ratio(x)), t.Model.shapeAt(x).se(0, 1)}.Wald(t.Level)
		cell := engine.Exact(math.Exp(log.Estimate))
		cell.Lower, cell.Upper = math.Exp(log.Lower), math.Exp(log.Upper)
		answer.Cells = append(answer.Cells, cell)
	}
	return answer, err
}

// Overlaps returns the area that the two groups' densities share, for each row of at.
func (t *Target) Overlaps(run work.Run, at frame.Frame) (engine.Answer, error) {
	rows, err := t.Rows(at)
	if err != nil {
		return engine.Answer{}, err
	}
	if t.Model.Spec.Scale {
		return t.askShape(run, rows, 1, 1, func(c *Curve, out []float64) { out[0] = c.Overlap() })
	}
	answer, err := t.shifts(run, rows)
	link := t.Model.Spec.Link
	for i, shift := range answer.Cells {
		cell := engine.Exact(link.Overlap(shift.Estimate))
		if !math.IsNaN(shift.Lower) {
			cell.Lower = link.Overlap(max(-shift.Lower, shift.Upper))
			cell.Upper = link.Overlap(num.Clamp(0, shift.Lower, shift.Upper))
		}
		answer.Cells[i] = cell
	}
	return answer, err
}
