package cover

import (
	"math"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/stats/twosided"
)

// pairOptimism scales the bootstrap's optimism of a pair of thresholds, which is too small: unscaled, the rates of a
// weak marker are covered 0.90 of the time at the level 0.95. The value comes from simulation.
const pairOptimism = 1.5

// Ends holds what the limits of a generalized curve rest on. It is safe for concurrent use.
type Ends struct {
	// Table is that of the high end alone.
	Table   *interval.Table
	Bracket interval.Bracket
	curve   *twosided.Empirical
}

// NewEnds prepares the limits of the generalized curve of two samples of counts.
func NewEnds(controls, cases *curve.Sample, seed uint64) Ends {
	table, both := interval.NewTable(controls, cases), twosided.NewEmpirical(controls, cases)
	fpf, tpf := both.Staircase()
	return Ends{table, interval.NewBracket(table, fpf, tpf, controls.Tallied, seed), both}
}

// slope returns that of the generalized curve around an FPF, from a wide chord.
func (e Ends) slope(fpf float64) float64 {
	const flattest = 0.05
	m := e.Table.Sizes()[0]
	from, to := math.Floor(min(m*fpf/2, m-1)), math.Ceil(m*min(1, 1.5*fpf+0.05))
	var heights [2]float64
	e.curve.TPF(heights[:], []float64{from / m, to / m})
	return max(flattest, (heights[1]-heights[0])*m/(to-from))
}

// Generalized is the empirical generalized curve with limits that allow for its upward bias. It needs resamples.
type Generalized struct {
	Drawn engine.Conditional
	// Ends returns what it keeps.
	Ends   func() Ends
	Graded bool
}

// Ask implements [engine.Target].
func (t Generalized) Ask(run work.Run, _ frame.Frame, questions []engine.Question) ([]engine.Answer, error) {
	answers, err := relimit(run, t.Drawn, questions, func(q engine.Question, cells []engine.Cell) error {
		switch q.Kind {
		case engine.Cutoffs: // The rules that use the high end alone.
			return nil
		case engine.Optimum:
			return t.limitOptimum(run, q, cells)
		}
		return limitOutline(run, t.Ends().Bracket, q, t.Drawn.Level, cells)
	})
	for i := range answers {
		remarkOnFew(questions[i], t.Ends().Table.Sizes(), &answers[i])
	}
	return answers, err
}

func (t Generalized) limitOptimum(run work.Run, q engine.Question, cells []engine.Cell) error {
	p, ends, level := picked(q, cells), t.Ends(), t.Drawn.Level
	rule, err := t.rule(run, q, p)
	if err != nil {
		return err
	}
	limitRule(rule, q, level, cells)
	if index := &cells[engine.PointYouden]; isYouden(q) {
		index.Lower = max(0, index.Lower)
	}
	// TPF − slope·FPF is a sum over the two ends, so each threshold is the best of its own end at the curve's slope.
	slope := q.Goal.Value
	if q.Goal.Kind != engine.Best {
		slope = ends.slope(p.FPF)
	}
	end := func(table *interval.Table, threshold float64) interval.Limits {
		limits, own := table.Best(slope, threshold, level), table.Rule(threshold)
		// A fixed rate adds the doubt about where that end's share of it lies.
		switch share := q.Goal; share.Kind {
		case engine.AtFPF:
			share.Value = 1 - own[0].Observed
			limits = limits.Union(thresholdLimits(table, share, threshold, level))
		case engine.AtTPF:
			share.Value = own[1].Observed
			limits = limits.Union(thresholdLimits(table, share, threshold, level))
		}
		return exclusive(limits, t.Graded)
	}
	set(&cells[engine.PointThreshold], end(ends.Table, p.Threshold))
	set(&cells[engine.PointLowThreshold], negated(end(ends.Table.Mirrored(), -p.LowThreshold)))
	return nil
}

func (t Generalized) rule(run work.Run, q engine.Question, p curve.Point) (interval.Rule, error) {
	sizes := t.Ends().Table.Sizes()
	rule := interval.Rule{{Observed: 1 - p.FPF, Size: sizes[0]}, {Observed: p.TPF, Size: sizes[1]}}
	rule, err := flattered(run, t.Drawn, q, pin(rule, q))
	rule[0].Optimism *= pairOptimism
	rule[1].Optimism *= pairOptimism
	return rule, err
}
