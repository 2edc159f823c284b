package engine

import (
	"cmp"
	"fmt"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/mixture"
)

// Curves walks over the draws of a curve. Each goroutine has its own.
type Curves interface {
	// Load moves to a draw, as for a Cursor.
	Load(draw int) error
	// At returns the curve at a row of covariate values, valid until the next call.
	At(row int) curve.Curve
}

// Conditional is the target with one curve for each draw and covariate value.
// The pooled curve is the case of no covariates.
type Conditional struct {
	Ensemble
	// Open is as for a Model.
	Open func(at frame.Frame) (func() Curves, error)
}

// Between returns the target whose curve at x is that of the two models' distributions at x.
func Between(e Ensemble, models [2]Model) Conditional {
	return Conditional{Ensemble: e, Open: func(at frame.Frame) (func() Curves, error) {
		controls, err := models[0].Open(at)
		if err != nil {
			return nil, fmt.Errorf("controls: %w", err)
		}
		cases, err := models[1].Open(at)
		if err != nil {
			return nil, fmt.Errorf("cases: %w", err)
		}
		return func() Curves { return &pairs{controls: controls(), cases: cases()} }, nil
	}}
}

// Ask implements Target.
func (t Conditional) Ask(run work.Run, at frame.Frame, questions []Question) ([]Answer, error) {
	l := newLayout(questions, func(Question) int { return 1 })
	task, err := t.Task(at, max(1, at.Len()), l.width(), func(curves Curves, row int, out []float64) {
		c := curves.At(row)
		for i, q := range questions {
			q.Eval(c, l.part(i, out))
		}
	})
	if err != nil {
		return nil, err
	}
	return l.answer(run, t.Ensemble, task)
}

// AUCTask implements AUCTasker.
func (t Conditional) AUCTask(at frame.Frame) (Task, error) {
	return t.Task(at, max(1, at.Len()), 1, func(c Curves, row int, out []float64) { out[0] = c.At(row).AUC() })
}

// AUCDifferences implements Differencer.
func (t Conditional) AUCDifferences(run work.Run, first, second frame.Frame) (Answer, error) {
	minuend, err := t.AUCTask(first)
	if err != nil {
		return Answer{}, err
	}
	subtrahend, err := t.AUCTask(second)
	if err != nil {
		return Answer{}, err
	}
	task := minuend
	task.Diagnose = func(int) bool { return true }
	task.Open = func() Evaluator {
		a, b := minuend.Open(), subtrahend.Open()
		return evaluator{
			func(draw int) error { return cmp.Or(a.Load(draw), b.Load(draw)) },
			func(row int, out []float64) {
				a.Eval(row, out)
				auc := out[0]
				b.Eval(row, out)
				out[0] = auc - out[0]
			},
		}
	}
	return t.Reduce(run, task)
}

// Task returns the task in which eval computes width numbers at each point from the curves at the rows of at.
func (t Conditional) Task(at frame.Frame, points, width int, eval func(c Curves, point int, out []float64)) (Task, error) {
	open, err := t.Open(at)
	evaluator := func() Evaluator { return Using(open(), eval) }
	return Task{Label: "Summarising draws", Points: points, Width: width, Open: evaluator}, err
}

// Using returns the evaluator that loads each draw into source, and calls eval on it.
func Using[S interface{ Load(draw int) error }](source S, eval func(source S, point int, out []float64)) Evaluator {
	return evaluator{source.Load, func(point int, out []float64) { eval(source, point, out) }}
}

type evaluator struct {
	load func(int) error
	eval func(int, []float64)
}

func (e evaluator) Load(draw int) error           { return e.load(draw) }
func (e evaluator) Eval(point int, out []float64) { e.eval(point, out) }

// pairs are the curves between two cursors' distributions, which are of one form.
type pairs struct {
	controls, cases Cursor
	step            curve.Step
	smooth          mixture.Pair
}

func (p *pairs) Load(draw int) error {
	if err := p.controls.Load(draw); err != nil {
		return fmt.Errorf("controls: %w", err)
	}
	if err := p.cases.Load(draw); err != nil {
		return fmt.Errorf("cases: %w", err)
	}
	return nil
}

func (p *pairs) At(row int) curve.Curve {
	controls, cases := p.controls.At(row), p.cases.At(row)
	if m, ok := controls.(*mixture.Mixture); ok {
		p.smooth.Controls, p.smooth.Cases = m, cases.(*mixture.Mixture)
		return &p.smooth
	}
	p.step.Set(controls.(*curve.Sample), cases.(*curve.Sample))
	return &p.step
}
