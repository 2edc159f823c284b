package transform

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/engine"
	"github.com/rocbook/rocbook/internal/work"
)

// The positions of the numbers in the answer of [Joint.Differences].
const (
	DifferenceShift = iota
	DifferenceAUC
	DifferenceYouden
	differenceWidth
)

// summaries returns what is compared between markers, and its derivatives in the shift.
func (l Link) summaries(shift float64) (values, slopes [differenceWidth]float64) {
	return [...]float64{shift, l.AUC(shift), l.Youden(shift)}, [...]float64{1, l.AUCSlope(shift), l.YoudenSlope(shift)}
}

// Differences returns, for each row of at, marker a's shift, AUC and Youden index less marker
// b's. The settings, a target for any margin, choose between simulated and delta-method limits.
func (j *Joint) Differences(run work.Run, settings *Target, at frame.Frame, a, b int) (engine.Answer, error) {
	rows, err := settings.Rows(at)
	if err != nil {
		return engine.Answer{}, err
	}
	answer := engine.Answer{Width: differenceWidth}
	link, weights := j.Margins[a].Spec.Link, make([]float64, len(j.Margins))
	for _, x := range rows {
		first, firstSlopes := link.summaries(j.Margins[a].Shift(x).Value)
		second, secondSlopes := link.summaries(j.Margins[b].Shift(x).Value)
		for k := range first {
			weights[a], weights[b] = firstSlopes[k], -secondSlopes[k]
			answer.Cells = append(answer.Cells, Estimate{first[k] - second[k], j.contrastSE(x, weights)}.Wald(settings.Level))
		}
	}
	if settings.Interval != Simulated {
		return answer, nil
	}
	drawn, err := settings.simulate(run, len(rows), differenceWidth, func(v Values, row int, out []float64) {
		first, _ := link.summaries(j.Margins[a].shiftIn(v.theta, rows[row]))
		second, _ := link.summaries(j.Margins[b].shiftIn(v.theta, rows[row]))
		for k := range out {
			out[k] = first[k] - second[k]
		}
	})
	for i, cell := range drawn.Cells {
		answer.Cells[i].Lower, answer.Cells[i].Upper = cell.Lower, cell.Upper
	}
	return answer, err
}

// contrastSE returns the standard error of Σ weights[k]·δ_k(x).
func (j *Joint) contrastSE(x, weights []float64) float64 {
	return math.Sqrt(j.contrastVariance(x, weights))
}

func (j *Joint) contrastVariance(x, weights []float64) float64 {
	k := make([]float64, len(j.theta))
	for marker, m := range j.Margins {
		m.design.addShift(m.beta(k), weights[marker], x)
	}
	return j.covariance.variance(k)
}

// Equality returns the Wald statistic for equal shifts, and so equal curves, at x. If they are
// equal it is χ² with one degree of freedom fewer than there are markers.
func (j *Joint) Equality(x []float64) float64 {
	count := len(j.Margins) - 1
	variance := func(a, b int) float64 {
		weights := make([]float64, count+1)
		weights[a]++
		weights[b]--
		return j.contrastVariance(x, weights)
	}
	differences, v := make([]float64, count), newSquare(count)
	for a := range count { // each marker less the last
		differences[a] = j.Margins[a].Shift(x).Value - j.Margins[count].Shift(x).Value
		for b := range a + 1 {
			v.row(a)[b] = (variance(a, count) + variance(b, count) - variance(a, b)) / 2
		}
	}
	v.factor(v, indices(count), 0, 0)
	v.forward(differences)
	return floats.Dot(differences, differences)
}
