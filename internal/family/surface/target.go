package surface

import (
	"fmt"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/engine"
)

// A target is the estimator of any three models. Its limits are percentiles of their draws.
type target struct {
	engine.Ensemble
	models [3]engine.Model
	names  [3]string
}

// A walker moves the three models through their draws together.
type walker struct {
	cursors [3]engine.Cursor
	names   [3]string
	shape   shape
}

func (w *walker) Load(draw int) error {
	for class, cursor := range w.cursors {
		if err := cursor.Load(draw); err != nil {
			return fmt.Errorf("class %s: %w", w.names[class], err)
		}
	}
	return nil
}

// at returns the loaded draw's surface at a row.
func (w *walker) at(row int) *shape {
	w.shape.set([3]engine.Distribution{w.cursors[0].At(row), w.cursors[1].At(row), w.cursors[2].At(row)})
	return &w.shape
}

func (t target) open(at frame.Frame) (opens [3]func() engine.Cursor, err error) {
	for class, model := range t.models {
		if opens[class], err = model.Open(at); err != nil {
			return opens, fmt.Errorf("class %s: %w", t.names[class], err)
		}
	}
	return opens, nil
}

func (t target) walk(opens [3]func() engine.Cursor) *walker {
	return &walker{cursors: [3]engine.Cursor{opens[0](), opens[1](), opens[2]()}, names: t.names}
}

// task returns the task in which eval computes width numbers from the surface at each row of at.
func (t target) task(at frame.Frame, width int, eval func(s *shape, row int, out []float64)) (engine.Task, error) {
	opens, err := t.open(at)
	open := func() engine.Evaluator {
		return engine.Using(t.walk(opens), func(w *walker, row int, out []float64) { eval(w.at(row), row, out) })
	}
	return engine.Task{Label: "Summarising draws", Points: max(1, at.Len()), Width: width, Open: open}, err
}

func (t target) ask(run work.Run, at frame.Frame, width int, eval func(*shape, int, []float64)) (engine.Answer, error) {
	task, err := t.task(at, width, eval)
	if err != nil {
		return engine.Answer{}, err
	}
	return t.Reduce(run, task)
}

func (t target) volumeTask(at frame.Frame) (engine.Task, error) {
	task, err := t.task(at, 1, func(s *shape, _ int, out []float64) { out[0] = s.volume() })
	task.Diagnose = func(int) bool { return true }
	return task, err
}

func (t target) volumes(run work.Run, at frame.Frame) (engine.Answer, error) {
	task, err := t.volumeTask(at)
	if err != nil {
		return engine.Answer{}, err
	}
	return t.Reduce(run, task)
}

// thresholds returns the best pair at each row of at. A posterior's estimate is its median,
// since the best threshold of a draw may jump far out into a tail.
func (t target) thresholds(run work.Run, at frame.Frame) (engine.Answer, error) {
	t.Median = true
	return t.ask(run, at, 2, func(s *shape, _ int, out []float64) {
		best := s.best()
		copy(out, best.Thresholds[:])
	})
}

// rates returns the three fractions and then the index of one rule for each row of at. The rules stay
// fixed from draw to draw, so the limits are for what those very thresholds achieve.
func (t target) rates(run work.Run, at frame.Frame, rules [][2]float64, _ bool) (engine.Answer, error) {
	return t.ask(run, at, 4, func(s *shape, row int, out []float64) {
		fractions := s.fractions(rules[row])
		copy(out, fractions[:])
		out[3] = youden(fractions)
	})
}

// optimism returns how much each fraction gains from the thresholds having been chosen on these data: the mean,
// over the draws, of the fraction that a draw's best pair has in it less that which it has in the data (Efron 1983).
func (t target) optimism(run work.Run, at frame.Frame) (engine.Answer, error) {
	opens, err := t.open(at)
	if err != nil {
		return engine.Answer{}, err
	}
	task := engine.Task{Label: "Measuring optimism", Points: max(1, at.Len()), Width: 3, Open: func() engine.Evaluator {
		data := t.walk(opens)
		_ = data.Load(engine.Estimate) // The estimate has been answered, so it loads.
		return engine.Using(t.walk(opens), func(w *walker, row int, out []float64) {
			drawn := w.at(row)
			best := drawn.best().Thresholds
			apparent, achieved := drawn.fractions(best), data.at(row).fractions(best)
			for class := range out {
				out[class] = apparent[class] - achieved[class]
			}
		})
	}}
	t.Posterior = true // which makes the estimate the mean of the draws
	return t.Reduce(run, task)
}

// heights returns the surface over a grid, as [shape.heights] lays it out. It has limits only in a posterior.
func (t target) heights(run work.Run, at frame.Frame, grid []float64) (engine.Answer, error) {
	if !t.Posterior {
		t.Draws = 0
	}
	return t.ask(run, at, len(grid)*len(grid), func(s *shape, _ int, out []float64) { s.heights(out, grid) })
}
