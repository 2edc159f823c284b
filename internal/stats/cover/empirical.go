package cover

import (
	"math"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
)

// Empirical is the empirical curve with limits from inverted tests. It needs resamples.
type Empirical struct {
	Drawn engine.Conditional
	// Table returns the curve's table, which it keeps.
	Table func() *interval.Table
	// Surveyed says that rows have weights or clusters, and Graded that the marker is ordinal.
	Surveyed, Graded bool
}

// Ask implements [engine.Target].
func (t Empirical) Ask(run work.Run, _ frame.Frame, questions []engine.Question) ([]engine.Answer, error) {
	answers, err := relimit(run, t.Drawn, questions, func(q engine.Question, cells []engine.Cell) error {
		switch q.Kind {
		case engine.Optimum:
			return t.limitOptimum(run, q, cells)
		case engine.Cutoffs:
			return run.Do(len(q.Grid), func(i int) error {
				first, second := t.atCutoff(q.Grid[i], q.Ratios)
				set(&cells[2*i], first)
				set(&cells[2*i+1], second)
				return nil
			})
		}
		return limitOutline(run, t.Table(), q, t.Drawn.Level, cells)
	})
	for i := range answers {
		remarkOnFew(questions[i], t.Table().Sizes(), &answers[i])
	}
	return answers, err
}

// LimitOptimum changes the limits in an answer that Drawn has given to an Optimum.
func (t Empirical) LimitOptimum(run work.Run, q engine.Question, answer *engine.Answer) error {
	err := t.limitOptimum(run, q, answer.Cells)
	remarkOnFew(q, t.Table().Sizes(), answer)
	return err
}

// atCutoff returns limits for the FPF and the TPF of a cut-off fixed beforehand, or for its likelihood ratios.
func (t Empirical) atCutoff(cutoff float64, ratios bool) (first, second interval.Limits) {
	rule, level := t.Table().Rule(cutoff), t.Drawn.Level
	sp, se := rule[0], rule[1]
	switch {
	case ratios:
		return rule.Ratios(level)
	case t.Surveyed:
		return sp.Limits(level).Complement(), se.Limits(level)
	}
	return interval.Wilson(1-sp.Observed, sp.Size, level), interval.Wilson(se.Observed, se.Size, level)
}

func (t Empirical) limitOptimum(run work.Run, q engine.Question, cells []engine.Cell) error {
	p, level := picked(q, cells), t.Drawn.Level
	if math.IsNaN(p.Threshold) { // No rule meets the criterion.
		return nil
	}
	rule, err := t.rule(run, q, p)
	if err != nil {
		return err
	}
	limitRule(rule, q, level, cells)
	if index := &cells[engine.PointYouden]; isYouden(q) {
		set(index, interval.Limits{Lower: max(0, index.Lower), Upper: t.Table().GreatestYouden(level)})
	}
	set(&cells[engine.PointThreshold], exclusive(thresholdLimits(t.Table(), q.Goal, p.Threshold, level), t.Graded))
	return nil
}

// rule returns the rates of the rule that q picked. One that fixes a rate does not look at the other group.
func (t Empirical) rule(run work.Run, q engine.Question, p curve.Point) (interval.Rule, error) {
	rule := pin(t.Table().Rule(p.Threshold), q)
	if q.Goal.FixesRate() {
		return rule, nil
	}
	return flattered(run, t.Drawn, q, rule)
}

func thresholdLimits(table *interval.Table, goal engine.Goal, threshold, level float64) interval.Limits {
	switch goal.Kind {
	case engine.AtFPF:
		return table.Quantile(goal.Value, level)
	case engine.AtTPF:
		return negated(table.Turned().Quantile(1-goal.Value, level))
	case engine.Closest:
		return table.Closest(threshold, level)
	}
	return table.Best(goal.Value, threshold, level)
}

// exclusive lifts the lower limit of an ordinal threshold off its category, which every plausible rule calls negative.
func exclusive(limits interval.Limits, graded bool) interval.Limits {
	if graded && !math.IsInf(limits.Lower, 0) {
		limits.Lower = math.Nextafter(limits.Lower, math.Inf(1))
	}
	return limits
}
