package bnp

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/family/bnp/dpm"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/mcmc"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// mostJudged limits the covariate values at which the chains are judged.
const mostJudged = 120

// aim is stricter than mcmc.Converged, so that areas between the points that are judged meet that too.
var aim = mcmc.Diagnosis{Rhat: 1.008, Bulk: 500, Tail: 500}

// A judge diagnoses the chains of some models by what is watched.
type judge struct {
	run      work.Run
	ensemble engine.Ensemble
	models   []engine.Model
	watch    Watch
}

// A finding is the worst diagnosis at some points, and the point that falls farthest short.
type finding struct {
	mcmc.Diagnosis
	point int
}

// verdict implements the Judge of a [dpm.Goal]. Neighbouring points mix alike, so a few of them
// mostly show that the chains must run on, and the rest are then spared.
func (j judge) verdict(final bool) (dpm.Verdict, error) {
	const glanced = 12
	task, err := j.watch.Task(j.ensemble, j.models)
	if err != nil {
		return dpm.Verdict{}, err
	}
	few := goldenSteps(task.Points, glanced)
	rest := slices.DeleteFunc(lists.Indices(task.Points), func(point int) bool { return slices.Contains(few, point) })
	var worst finding
	for _, points := range [][]int{few, rest} {
		if worst, err = j.diagnose(task, points, worst); err != nil {
			return dpm.Verdict{}, err
		}
		if !final && worst.Shortfall(aim) > 1 {
			blame, err := j.blame(worst.point)
			return dpm.Verdict{Diagnosis: worst.Diagnosis, Blame: blame}, err
		}
	}
	return dpm.Verdict{Diagnosis: worst.Diagnosis}, nil
}

// diagnose adds some points of a task to a finding.
func (j judge) diagnose(task engine.Task, points []int, worst finding) (finding, error) {
	found := make([]mcmc.Diagnosis, len(points)*task.Width)
	_, err := j.ensemble.Inspect(j.run, atPoints(task, points), func(column int, draws []float64) {
		found[column] = mcmc.Assess(draws, j.ensemble.Chains, judgedTail(j.ensemble.Level))
	})
	for column, d := range found {
		if d.Shortfall(aim) > worst.Shortfall(aim) {
			worst.point = points[column/task.Width]
		}
		worst.Diagnosis = worst.Worse(d)
	}
	return worst, err
}

// blame returns the Monte Carlo variance that each model gives the first number at a point, with the others held still.
func (j judge) blame(point int) ([]float64, error) {
	if len(j.models) == 1 {
		return nil, nil
	}
	parts := make([]float64, len(j.models))
	for g, moving := range j.models {
		models := lists.Map(j.models, func(m engine.Model) engine.Model { return still{m} })
		models[g] = moving
		task, err := j.watch.Task(j.ensemble, models)
		if err != nil {
			return nil, err
		}
		_, err = j.ensemble.Inspect(j.run, atPoints(task, []int{point}), func(column int, draws []float64) {
			if column == 0 {
				_, sd := num.MeanSD(draws)
				_, effective := mcmc.Diagnose(draws, j.ensemble.Chains)
				parts[g] = sd * sd / effective
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return parts, nil
}

// atPoints returns the task at some of its points.
func atPoints(task engine.Task, points []int) engine.Task {
	open := task.Open
	task.Points = len(points)
	task.Open = func() engine.Evaluator {
		return engine.Using(open(), func(all engine.Evaluator, k int, out []float64) { all.Eval(points[k], out) })
	}
	return task
}

// still is a model that stays at its first draw.
type still struct{ engine.Model }

func (m still) Open(at frame.Frame) (func() engine.Cursor, error) {
	open, err := m.Model.Open(at)
	return func() engine.Cursor { return stillCursor{open()} }, err
}

type stillCursor struct{ engine.Cursor }

func (c stillCursor) Load(int) error { return c.Cursor.Load(0) }

// watchAreas watches the AUC of the study's curve, and that of a conditional one at the judged points.
func (models groupModels) watchAreas(s *study.Study) Watch {
	return Watch{"the AUC", func(e engine.Ensemble, joined []engine.Model) (engine.Task, error) {
		var points frame.Frame
		if s.Target == tidy.Conditional && len(s.CovariatesOf(0, 1)) > 0 {
			points = models.judgedPoints(s)
			if points.Len() == 0 { // The groups share no covariate values, so there is no curve.
				return engine.Task{}, nil
			}
		}
		return join(s, e, joined).Curves.(engine.AUCTasker).AUCTask(points)
	}}
}

// judgedTail is the share of the draws beyond a limit. All levels up to 95% get the same draws.
func judgedTail(level float64) float64 { return min(0.025, (1-level)/2) }

// judgedPoints are the default grid or, if there is none, the values of subjects that both models know.
func (models groupModels) judgedPoints(s *study.Study) frame.Frame {
	names := s.CovariatesOf(0, 1)
	grid, err := s.DefaultGrid(names, study.EvenValues)
	if err == nil {
		return spread(grid)
	}
	subjects := spread(s.Data.Select(names...).Take(slices.Concat(s.Rows(0), s.Rows(1))))
	var shared []int
	for i := range subjects.Len() {
		unknown := func(m *groupModel) bool {
			_, err := m.design.At(subjects.Take([]int{i}))
			return err != nil
		}
		if !slices.ContainsFunc(models, unknown) {
			shared = append(shared, i)
		}
	}
	return subjects.Take(shared)
}

// spread returns at most mostJudged rows.
func spread(rows frame.Frame) frame.Frame { return rows.Take(goldenSteps(rows.Len(), mostJudged)) }

// goldenSteps returns at most so many of the numbers below n, in order, with the first and the last.
// Steps of the golden ratio fall in with no period of a grid.
func goldenSteps(n, most int) (chosen []int) {
	if n <= most {
		return lists.Indices(n)
	}
	chosen = append(chosen, n-1)
	for k := range most - 1 {
		chosen = append(chosen, int(float64(n)*math.Mod(float64(k)*math.Phi, 1)))
	}
	slices.Sort(chosen)
	return slices.Compact(chosen)
}
