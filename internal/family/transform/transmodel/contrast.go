package transmodel

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/engine"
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
	k := make([]float64, len(j.theta))
	for marker, m := range j.Margins {
		m.design.addShift(m.beta(k), weights[marker], x)
	}
	return math.Sqrt(j.covariance.variance(k))
}

// A ChiSquare is a Wald statistic with its degrees of freedom.
type ChiSquare struct {
	Statistic, DF float64
	// Excess is the share by which the statistic's mean exceeds DF in a small study. P allows for it.
	Excess float64
}

// P returns the p-value.
func (c ChiSquare) P() float64 {
	return distuv.ChiSquared{K: c.DF}.Survival(c.Statistic / (1 + c.Excess))
}

// EqualAt tests that all markers have the same shift, and so the same curve, at x.
func (j *Joint) EqualAt(x []float64) ChiSquare {
	k := make([]float64, j.Margins[0].design.width())
	j.Margins[0].design.addShift(k, 1, x)
	return j.testEqual([][]float64{k})
}

// EqualEverywhere tests that all markers have the same δ and γ, and so the same curve at every x.
func (j *Joint) EqualEverywhere() ChiSquare {
	var combinations [][]float64
	d := j.Margins[0].design
	for position := range d.width() {
		if d.term(position).Status {
			k := make([]float64, d.width())
			k[position] = 1
			combinations = append(combinations, k)
		}
	}
	return j.testEqual(combinations)
}

// testEqual tests that each combination k'β is the same for every marker.
func (j *Joint) testEqual(combinations [][]float64) ChiSquare {
	var differences []float64
	var whitened [][]float64
	for _, m := range j.Margins[1:] {
		for _, k := range combinations {
			contrast := make([]float64, len(j.theta))
			copy(j.Margins[0].beta(contrast), k)
			floats.ScaleTo(m.beta(contrast), -1, k)
			differences = append(differences, floats.Dot(contrast, j.theta))
			whitened = append(whitened, j.covariance.whiten(contrast))
		}
	}
	v := newSquare(len(differences))
	for a, u := range whitened {
		for b, w := range whitened {
			v.row(a)[b] = floats.Dot(u, w)
		}
	}
	factor := linalg.NewCholesky(v.size)
	if !factor.Factor(v.data) {
		return ChiSquare{Statistic: math.NaN(), DF: float64(v.size)}
	}
	factor.Forward(differences)
	return ChiSquare{Statistic: floats.Dot(differences, differences), DF: float64(v.size)}
}
