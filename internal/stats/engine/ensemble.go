package engine

import (
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/mcmc"
)

// Estimate is the draw that stands for the fit to the data themselves.
const Estimate = -1

// An Ensemble says how draws carry a fit's uncertainty.
type Ensemble struct {
	// Draws counts the resamples or posterior draws. With none, estimates have no limits.
	Draws int
	// Level is the probability between the equal-tailed percentile limits.
	Level float64
	// Posterior makes the estimate the mean, or Median, of the draws, and not the draw Estimate.
	Posterior, Median bool
	// Chains is the number of equally long Markov chains that the draws form, one after another; 0 if independent.
	Chains int
}

// An Evaluator computes numbers from one draw at a time. Each goroutine has its own.
type Evaluator interface {
	// Load moves to a draw. An error, unless for Estimate, marks a failed resample, which is counted.
	// What follows must not depend on the draws loaded before.
	Load(draw int) error
	// Eval writes the draw's numbers at one point. NaN marks a number that this draw lacks.
	Eval(point int, out []float64)
}

// A Task asks for Width numbers at each of Points points from every draw.
type Task struct {
	// Label names the work in progress reports.
	Label         string
	Points, Width int
	Open          func() Evaluator
	// Diagnose, if set, picks the numbers (0 to Width − 1) whose chains are checked for convergence.
	Diagnose func(offset int) bool
}

// A Cell is one estimated number. What does not apply is NaN.
type Cell struct {
	Estimate, Lower, Upper, SE float64
	Rhat, ESS                  float64
	// Undefined counts the draws, failed ones aside, that lack this number; Infinite those where it is infinite.
	// A posterior with infinite draws has no mean, and its estimate is then the median.
	Undefined, Infinite int
}

// Exact returns a cell with no limits.
func Exact(estimate float64) Cell {
	nan := math.NaN()
	return Cell{Estimate: estimate, Lower: nan, Upper: nan, SE: nan, Rhat: nan, ESS: nan}
}

// An Answer holds Width cells for each point.
type Answer struct {
	Cells []Cell
	Width int
	// Failed counts the draws that could not be loaded, and Reason is the first one's error.
	Failed int
	Reason string
	// Notes and Warnings are remarks for the user that only the target can make.
	Notes    []string
	Warnings []Warning
}

// A Warning says that a number should not be trusted. Its code is one of package tidy's.
type Warning struct{ Code, Text string }

// Points returns the number of points answered.
func (a Answer) Points() int { return len(a.Cells) / a.Width }

// At returns the cells of one point.
func (a Answer) At(point int) []Cell { return a.Cells[point*a.Width:][:a.Width] }

// MaxValues limits draws × points × width in one task, which bounds its time.
const MaxValues = 2e10

// ErrTooLarge reports a task beyond MaxValues or MaxCells.
var ErrTooLarge = errors.New("too much asked at once")

// MaxCells limits points × width in one task, which bounds its memory.
const MaxCells = 5_000_000

// Reduce estimates every number of the task, with percentile limits.
// Its memory is bounded: draws are held for a window of the numbers at a time.
func (e Ensemble) Reduce(run work.Run, task Task) (Answer, error) {
	cells := float64(task.Points) * float64(task.Width)
	if cells > MaxCells || cells*float64(e.Draws) > MaxValues {
		return Answer{}, fmt.Errorf("%w: %.0f numbers from each of %d draws; "+
			"the most allowed is %d numbers and %g in all draws: ask for a smaller grid",
			ErrTooLarge, cells, e.Draws, MaxCells, MaxValues)
	}
	answer := Answer{Cells: make([]Cell, task.Points*task.Width), Width: task.Width}
	if err := e.estimate(run, task, answer); err != nil || e.Draws == 0 {
		return answer, err
	}
	var scratch sync.Pool
	failures, err := e.Inspect(run, task, func(column int, draws []float64) {
		cell := &answer.Cells[column]
		buf, ok := scratch.Get().(*[]float64)
		if !ok {
			buf = new(make([]float64, e.Draws))
		}
		defer scratch.Put(buf)
		if e.Chains > 0 && task.Diagnose != nil && task.Diagnose(column%task.Width) {
			cell.Rhat, cell.ESS = mcmc.Diagnose(draws, e.Chains)
		}
		e.summarise(cell, draws, *buf)
	})
	answer.Failed, answer.Reason = failures.Count, failures.Reason
	for i := range answer.Cells {
		answer.Cells[i].Undefined -= failures.Count
	}
	return answer, err
}

// estimate starts every cell, from the fit to the data if there is one.
func (e Ensemble) estimate(run work.Run, task Task, answer Answer) error {
	for i := range answer.Cells {
		answer.Cells[i] = Exact(math.NaN())
	}
	if e.Posterior {
		return nil
	}
	evaluator, out := task.Open(), make([]float64, task.Width)
	if err := evaluator.Load(Estimate); err != nil {
		return err
	}
	for point := range task.Points {
		if err := run.Err(); err != nil {
			return err
		}
		evaluator.Eval(point, out)
		for j, v := range out {
			answer.At(point)[j].Estimate = v
		}
	}
	return nil
}

// summarise fills a cell from its draws, which it reorders.
func (e Ensemble) summarise(cell *Cell, draws, scratch []float64) {
	mean, sd := moments(draws)
	if !(sd > 1e-140 && sd < 1e140) {
		draws = keepDefined(cell, draws)
		if len(draws) == 0 {
			return
		}
		if mean, sd = num.MeanSD(draws); cell.Infinite > 0 {
			sd = math.NaN()
		}
	}
	cell.SE = sd
	cell.Lower, cell.Upper = num.TailQuantiles(draws, (1-e.Level)/2, scratch)
	switch {
	case e.Posterior && (e.Median || cell.Infinite > 0):
		cell.Estimate = num.SelectQuantile(draws, 0.5)
	case e.Posterior:
		cell.Estimate = mean
	}
}

// moments is a one-pass mean and standard deviation, for finite values of ordinary size.
func moments(x []float64) (mean, sd float64) {
	var sumA, sumB, squaresA, squaresB float64
	for i := len(x) % 2; i+1 < len(x); i += 2 { // An odd first value contributes nothing.
		a, b := x[i]-x[0], x[i+1]-x[0]
		sumA, sumB, squaresA, squaresB = sumA+a, sumB+b, squaresA+a*a, squaresB+b*b
	}
	n, sum := float64(len(x)), sumA+sumB
	return x[0] + sum/n, math.Sqrt((squaresA + squaresB - sum*sum/n) / (n - 1))
}

// keepDefined drops the NaN among draws, and counts them and the infinities.
func keepDefined(cell *Cell, draws []float64) []float64 {
	kept := draws[:0]
	for _, v := range draws {
		if math.IsNaN(v) {
			cell.Undefined++
			continue
		}
		if math.IsInf(v, 0) {
			cell.Infinite++
		}
		kept = append(kept, v)
	}
	return kept
}
