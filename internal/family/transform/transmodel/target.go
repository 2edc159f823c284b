package transmodel

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
)

// Interval is a way to set limits for the shift.
type Interval int

// The intervals of Sewak and Hothorn (2022, section 2.4).
const (
	Wald Interval = iota
	Score
	Simulated
)

// ErrInfiniteShift is the answer to a question about marker values when the shift is infinite.
var ErrInfiniteShift = errors.New("one group lies wholly beyond a detection limit, so the model places no threshold " +
	"or density on the marker's scale")

// Target answers questions about the pooled or conditional curve of a model.
//
// Heights, areas and the rates of an operating point depend on the shift alone, and take their
// limits from the shift's; with a scale see [Target.askShape]. Whatever involves h takes them from the ensemble,
// whose members are draws from N(θ̂, V). Nothing is drawn, and no score limit sought, until a question needs it.
type Target struct {
	engine.Ensemble
	Model    *Model
	Interval Interval
	Seed     uint64
	// Rows returns the design row of each row of at; without covariates, one empty row.
	Rows func(at frame.Frame) ([][]float64, error)
	// Fit is needed for score intervals only.
	Fit *Fit

	mu    sync.Mutex
	score *scoreLimits
}

type scoreLimits struct {
	lower, upper float64
	err          error
}

// ensemble returns the draws, of which a model without a covariance has none.
func (t *Target) ensemble() engine.Ensemble {
	e := t.Ensemble
	if t.Model.Infinite() {
		e.Draws = 0
	}
	return e
}

// sampler moves between the draws of a target. Each goroutine has its own.
type sampler struct {
	Values
	seed   uint64
	stream *rng.Stream
}

func (t *Target) newSampler() *sampler {
	return &sampler{Values: Values{model: t.Model}, seed: t.Seed, stream: rng.New(0)}
}

func (s *sampler) Load(draw int) error {
	if draw == engine.Estimate {
		s.Values = s.model.Estimated()
		return nil
	}
	s.stream.Reset(s.seed, uint64(draw))
	s.Values = s.model.Draw(s.stream.Normal)
	return nil
}

// simulate estimates width numbers at each point, with limits from the draws.
func (t *Target) simulate(run work.Run, points, width int, eval func(v Values, point int, out []float64)) (engine.Answer, error) {
	open := func() engine.Evaluator {
		return engine.Using(t.newSampler(), func(s *sampler, point int, out []float64) { eval(s.Values, point, out) })
	}
	task := engine.Task{Label: "Simulating intervals", Points: points, Width: width, Open: open}
	return t.ensemble().Reduce(run, task)
}

// Shifts returns δ(x) for each row of at, with its limits and its Wald standard error.
func (t *Target) Shifts(run work.Run, at frame.Frame) (engine.Answer, error) {
	rows, err := t.Rows(at)
	if err != nil {
		return engine.Answer{}, err
	}
	return t.shifts(run, rows)
}

func (t *Target) shifts(run work.Run, rows [][]float64) (answer engine.Answer, err error) {
	answer = engine.Answer{Cells: make([]engine.Cell, len(rows)), Width: 1}
	for i, x := range rows {
		answer.Cells[i] = t.Model.Shift(x).Wald(t.Level)
	}
	switch t.Interval {
	case Simulated:
		drawn, err := t.simulate(run, len(rows), 1, func(v Values, row int, out []float64) { out[0] = v.Shift(rows[row]) })
		if err != nil {
			return answer, err
		}
		for i, cell := range drawn.Cells {
			answer.Cells[i].Lower, answer.Cells[i].Upper = cell.Lower, cell.Upper
		}
	case Score:
		limits := t.scoreLimits(run)
		if limits.err != nil {
			limits.lower, limits.upper = math.NaN(), math.NaN()
			answer.Notes = []string{fmt.Sprintf("There is no score interval, because a refit failed: %v.", limits.err)}
		}
		for i := range answer.Cells {
			answer.Cells[i].Lower, answer.Cells[i].Upper = limits.lower, limits.upper
		}
	}
	return answer, run.Err()
}

func (t *Target) scoreLimits(run work.Run) scoreLimits {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.score != nil {
		return *t.score
	}
	var limits scoreLimits
	limits.lower, limits.upper, limits.err = t.Fit.ScoreInterval(run, t.Level)
	if run.Err() == nil {
		t.score = &limits
	}
	return limits
}

// Wald returns the estimate with the limits ± z·SE.
func (e Estimate) Wald(level float64) engine.Cell {
	cell, margin := engine.Exact(e.Value), num.CriticalZ(level)*e.SE
	cell.Lower, cell.Upper, cell.SE = e.Value-margin, e.Value+margin, e.SE
	return cell
}

// Ask implements [engine.Target].
func (t *Target) Ask(run work.Run, at frame.Frame, questions []engine.Question) ([]engine.Answer, error) {
	rows, err := t.Rows(at)
	if err != nil {
		return nil, err
	}
	shifts, err := t.shifts(run, rows)
	if err != nil {
		return nil, err
	}
	answers := make([]engine.Answer, len(questions))
	for i, q := range questions {
		if len(rows)*q.Width() > engine.MaxCells {
			return nil, fmt.Errorf("%w: ask for a smaller grid", engine.ErrTooLarge)
		}
		if q.OnMarker() {
			answers[i], err = t.askMarker(run, rows, q, shifts)
		} else {
			answers[i], err = t.askCurve(run, rows, q, shifts)
		}
		if err != nil {
			return nil, err
		}
		answers[i].Notes = append(answers[i].Notes, shifts.Notes...)
		if q.Kind == engine.TPFAt && !t.Model.Spec.Scale && !math.IsNaN(shifts.Cells[0].Lower) {
			answers[i].Notes = append(answers[i].Notes,
				"The intervals of a curve form a band: under the model they hold at every FPF at once.")
		}
	}
	return answers, nil
}

// askCurve answers a question that does not involve h.
func (t *Target) askCurve(run work.Run, rows [][]float64, q engine.Question, shifts engine.Answer) (engine.Answer, error) {
	if !t.Model.Spec.Scale {
		return t.askShift(run, q, shifts)
	}
	most := 1.0
	if q.Kind == engine.AreaFPF || q.Kind == engine.AreaTPF {
		most = q.To - q.From
	}
	return t.askShape(run, rows, q.Width(), most, func(c *Curve, out []float64) { q.Eval(c, out) })
}

// askShift answers a question from the shifts. The limits are the least and the greatest
// answer within a shift's limits, so a band for the curve holds at every FPF at once.
func (t *Target) askShift(run work.Run, q engine.Question, shifts engine.Answer) (engine.Answer, error) {
	answer := engine.Answer{Cells: make([]engine.Cell, len(shifts.Cells)*q.Width()), Width: q.Width()}
	c, out := NewCurve(t.Model.Spec.Link, 0), make([]float64, q.Width())
	for row, shift := range shifts.Cells {
		if err := run.Err(); err != nil {
			return answer, err
		}
		cells := answer.At(row)
		c.shifts[0] = shift.Estimate
		q.Eval(c, out)
		for j, v := range out {
			cells[j] = engine.Exact(v)
		}
		for k, probe := range probes(shift, q.Kind != engine.Optimum) {
			c.shifts[0] = probe
			q.Eval(c, out)
			for j, v := range out {
				if k == 0 {
					cells[j].Lower, cells[j].Upper = v, v
				}
				cells[j].Lower, cells[j].Upper = min(cells[j].Lower, v), max(cells[j].Upper, v)
			}
		}
		if q.Kind == engine.AUC {
			cells[0].SE = c.link.AUCSlope(shift.Estimate) * shift.SE
		}
	}
	return answer, nil
}

// probes lists the shifts at which an answer may be extreme: the two limits if it is monotone
// in the shift, and otherwise a grid between them as well.
func probes(shift engine.Cell, monotone bool) []float64 {
	if math.IsNaN(shift.Lower) {
		return nil
	}
	ends := []float64{shift.Lower, shift.Upper}
	if monotone {
		return ends
	}
	const flat = 40 // every curve has reached a corner
	grid := num.Linspace(max(shift.Lower, min(shift.Upper, -flat)), min(shift.Upper, max(shift.Lower, flat)), 17)
	if shift.Lower <= 0 && shift.Upper > 0 {
		grid = append(grid, min(1e-9, shift.Upper)) // the best point jumps at 0
	}
	return slices.Concat(ends, grid, []float64{shift.Estimate})
}

// askMarker answers a question that involves the marker's own scale.
func (t *Target) askMarker(run work.Run, rows [][]float64, q engine.Question, shifts engine.Answer) (engine.Answer, error) {
	continuous := !t.Model.Spec.Ordinal()
	if continuous && t.Model.Infinite() {
		return engine.Answer{}, ErrInfiniteShift
	}
	near := make([]float64, len(rows))
	if q.Kind == engine.Optimum {
		for row, x := range rows {
			near[row] = q.Pick(t.Model.Estimated().curve(x, 0)).Threshold
		}
	}
	answer, err := t.simulate(run, len(rows), q.Width(), func(v Values, row int, out []float64) {
		q.Eval(v.curve(rows[row], near[row]), out)
	})
	if err != nil || q.Kind != engine.Optimum || !continuous {
		return answer, err
	}
	rates, err := t.askCurve(run, rows, q, shifts)
	if err != nil {
		return answer, err
	}
	for row := range rows {
		copy(answer.At(row)[engine.PointFPF:engine.PointTies], rates.At(row)[engine.PointFPF:])
	}
	answer.Notes = t.Model.thresholdNotes(near)
	if t.Interval != Simulated && t.Draws > 0 {
		answer.Notes = append(answer.Notes, fmt.Sprintf("The threshold's interval is simulated from %d draws; "+
			"those of its rates follow from the shift's.", t.Draws))
	}
	return answer, nil
}

func (m *Model) thresholdNotes(thresholds []float64) []string {
	outside := func(y float64) bool { return !math.IsInf(y, 0) && (y < m.Extent.Low || y > m.Extent.High) }
	if m.Spec.Ordinal() || !slices.ContainsFunc(thresholds, outside) {
		return nil
	}
	return []string{"Extrapolation: a threshold lies beyond a detection limit or outside the range of the results, " +
		"where only the model places it."}
}

// AUCDifferences implements [engine.Differencer], with simulated limits.
func (t *Target) AUCDifferences(run work.Run, first, second frame.Frame) (engine.Answer, error) {
	a, err := t.Rows(first)
	if err != nil {
		return engine.Answer{}, err
	}
	b, err := t.Rows(second)
	if err != nil {
		return engine.Answer{}, err
	}
	return t.simulate(run, len(a), 1, func(v Values, row int, out []float64) {
		out[0] = v.shape(a[row]).AUC() - v.shape(b[row]).AUC()
	})
}

// shape returns the curve at x, with latent thresholds.
func (v Values) shape(x []float64) *Curve {
	c := NewCurve(v.model.Spec.Link, v.Shift(x))
	if v.model.Spec.Scale {
		c.ratios = []float64{v.Ratio(x)}
	}
	return c
}

// curve returns the curve at x, whose thresholds are the marker values nearest to near.
func (v Values) curve(x []float64, near float64) curve.Curve {
	c := v.shape(x)
	c.ruler = v.ruler(x, near)
	if v.model.Spec.Ordinal() {
		return categories{c}
	}
	return c
}
