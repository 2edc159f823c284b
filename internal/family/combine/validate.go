// Package combine joins markers into one score by logistic regression (McIntosh and Pepe 2002), and
// estimates how well that score will do in new patients.
package combine

import (
	"errors"
	"math"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/calibration"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/delong"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/stats/logistic"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// A regression is the model of all rows, with what is needed to fit it again.
type regression struct {
	problem *logistic.Problem
	model   logistic.Model
	outcomes
}

// outcomes are those of rows, which stand for counts patients each, or for one if counts is nil.
type outcomes struct {
	y      []bool
	counts []float64
}

func (p outcomes) count(row int) float64 { return curve.CountAt(p.counts, row) }

func (p outcomes) byGroup(scores []float64) (groups, counts [2][]float64) {
	return calibration.ByOutcome(scores, p.y), calibration.ByOutcome(p.counts, p.y)
}

// area returns the empirical area of scores, with DeLong's variance.
func (p outcomes) area(scores []float64) interval.Area {
	groups, counts := p.byGroup(scores)
	a := interval.Area{Controls: curve.Subjects(groups[0], counts[0]), Cases: curve.Subjects(groups[1], counts[1])}
	a.Estimate, a.Variance = delong.TalliedArea(groups, counts)
	return a
}

func (p outcomes) step(scores []float64) *curve.Step {
	groups, counts := p.byGroup(scores)
	return curve.NewStep(curve.Tally(groups[0], counts[0]), curve.Tally(groups[1], counts[1]))
}

func (p outcomes) brier(scores []float64) float64 {
	return calibration.Brier(risksOf(scores), p.y, p.counts, 0, 0.5).Value
}

// An optimism is how much better a model does on the rows that it was fitted to than on others.
type optimism struct {
	area, brier, slope float64
	separated, failed  int // resamples that separate, which are kept, and that have no fit
}

// optimism resamples the rows without strata, and takes each refit's measures on its resample less those
// on the original rows (Efron 1983; Harrell, Lee and Mark 1996).
func (r regression) optimism(run work.Run, draws int, seed uint64) (optimism, error) {
	each := make([]optimism, draws)
	progress := run.Start("Resampling", draws)
	defer progress.Done()
	err := run.Each(draws, func() func(int) error {
		weights := make([]float64, len(r.y))
		var resampler sampling.Resampler
		var sorter num.Sorter
		var order []int32
		return func(draw int) error {
			defer progress.Add(1)
			resampler.Start(seed, draw)
			resampler.Subjects(weights, r.counts)
			m, err := r.problem.Refit(weights, r.model)
			if errors.Is(err, logistic.ErrSingular) {
				each[draw].failed = 1
				return nil
			}
			order = sorter.Order(order, m.Score)
			each[draw] = r.overfit(m.Score, weights, order)
			each[draw].separated = num.Indicator(err != nil && each[draw].failed == 0)
			return nil
		}
	})
	return meanOptimism(each), err
}

// overfit compares scores on the rows with these weights and on all rows alike. The order sorts the scores.
func (r regression) overfit(scores, weights []float64, order []int32) optimism {
	var own, all tally
	var o optimism
	n := curve.Subjects(scores, r.counts)
	for k, i := range order {
		if k > 0 && scores[i] != scores[order[k-1]] {
			own.endTie()
			all.endTie()
		}
		group, count := num.Indicator(r.y[i]), r.count(int(i))
		own.tied[group] += weights[i]
		all.tied[group] += count
		miss := float64(group) - logistic.Expit(scores[i])
		o.brier += (weights[i] - count) * miss * miss / n
	}
	o.area = own.area() - all.area()
	if math.IsNaN(o.area) { // The resample has one outcome.
		return optimism{failed: 1}
	}
	o.slope = 1 - calibration.Slope(scores, r.y, r.counts, 0.5).Value
	return o
}

// A tally counts the pairs that cases win, as weighted rows arrive in increasing order.
type tally struct {
	below, tied [2]float64
	wins        float64
}

func (t *tally) endTie() {
	t.wins += t.tied[1] * (t.below[0] + t.tied[0]/2)
	t.below, t.tied = [2]float64{t.below[0] + t.tied[0], t.below[1] + t.tied[1]}, [2]float64{}
}

func (t *tally) area() float64 {
	t.endTie()
	return t.wins / (t.below[0] * t.below[1])
}

func meanOptimism(each []optimism) (mean optimism) {
	var slopes float64
	for _, o := range each {
		mean.area, mean.brier = mean.area+o.area, mean.brier+o.brier
		mean.separated, mean.failed = mean.separated+o.separated, mean.failed+o.failed
		if o.failed == 0 && !math.IsNaN(o.slope) {
			mean.slope += o.slope
			slopes++
		}
	}
	kept := float64(len(each) - mean.failed)
	mean.area, mean.brier, mean.slope = mean.area/kept, mean.brier/kept, mean.slope/slopes
	return mean
}

// correct returns the apparent area less its optimism, with limits for the model's area in new patients.
// They are the scaled score limits at the corrected area. The correction is itself uncertain, and too small
// where the markers are useless, so each side gains the optimism in quadrature. That step is ours.
func (o optimism) correct(apparent interval.Area, level float64) (float64, interval.Limits) {
	a := apparent
	a.Estimate = num.Clamp(a.Estimate-o.area, 0, 1)
	limits := a.Score(level)
	return a.Estimate, interval.Limits{
		Lower: max(0, a.Estimate-math.Hypot(a.Estimate-limits.Lower, o.area)),
		Upper: min(1, a.Estimate+math.Hypot(limits.Upper-a.Estimate, o.area)),
	}
}
