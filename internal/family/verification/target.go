package verification

import (
	"errors"
	"math"
	"sync"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/cover"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/stats/sampling"
	"github.com/rocbook/rocbook/internal/tidy"
)

var errOneGroup = errors.New("the corrected weights leave no cases or no controls")

// A Resampler weighs resamples of all the subjects, verified or not. Each goroutine needs its own.
type Resampler struct {
	// Weights are those of the draw loaded, as controls (0) and as cases (1).
	Weights [2][]float64

	models    *Models
	seed      uint64
	resampler sampling.Resampler
	counts    []float64
}

// Resampler returns a resampler whose draws depend on the seed alone.
func (m *Models) Resampler(seed uint64) *Resampler {
	return &Resampler{models: m, seed: seed, counts: make([]float64, len(m.verified))}
}

// Load moves to a resample, or to engine.Estimate.
func (r *Resampler) Load(draw int) error {
	if draw == engine.Estimate {
		return r.models.Weigh(&r.Weights, nil)
	}
	r.resampler.Start(r.seed, draw)
	r.resampler.Subjects(r.counts, r.models.counts)
	return r.models.Weigh(&r.Weights, r.counts)
}

// A cursor walks over the corrected curves of the resamples.
type cursor struct {
	*Resampler
	marker *curve.Ranked
	path   path
}

func (c *cursor) Load(draw int) error {
	if err := c.Resampler.Load(draw); err != nil {
		return err
	}
	if !c.path.set(c.marker, c.Weights) {
		return errOneGroup
	}
	return nil
}

func (c *cursor) At(int) curve.Curve { return &c.path }

// percentiles returns the corrected curve of a marker, with percentile limits.
func (m *Models) percentiles(marker *curve.Ranked, e engine.Ensemble, seed uint64) engine.Conditional {
	open := func() engine.Curves { return &cursor{Resampler: m.Resampler(seed), marker: marker} }
	return engine.Conditional{Ensemble: e, Open: func(frame.Frame) (func() engine.Curves, error) { return open, nil }}
}

// A guarded target mends the percentile limits, which shrink to nothing as an area or a rate nears 1.
// An area gets the score limits of its bootstrap variance. The limits of rates and ratios hold those of counts
// in each group's effective size. A threshold and its rates get those of an empirical curve of these sizes.
type guarded struct {
	engine.Conditional
	sizes
	counted cover.Empirical
}

func (m *Models) guard(t engine.Conditional, marker *curve.Ranked, weights [2][]float64, graded bool) guarded {
	size := m.effectiveSizes(marker, weights)
	table := sync.OnceValue(func() *interval.Table {
		var p path
		p.set(marker, weights)
		return interval.NewTable(p.sample(p.fpf, size.ofRates[0]), p.sample(p.tpf, size.ofRates[1]))
	})
	return guarded{t, size, cover.Empirical{Drawn: t, Table: table, Surveyed: true, Graded: graded}}
}

// Ask implements engine.Target.
func (g guarded) Ask(run work.Run, at frame.Frame, questions []engine.Question) ([]engine.Answer, error) {
	answers, err := g.Conditional.Ask(run, at, questions)
	for i := 0; err == nil && i < len(questions); i++ {
		if questions[i].Kind == engine.Optimum {
			err = g.counted.LimitOptimum(run, questions[i], &answers[i])
		}
		g.mend(questions[i], answers[i].Cells)
	}
	return answers, err
}

// A plain target keeps the percentile limits, and warns where they fall short.
type plain struct{ guarded }

// Ask implements engine.Target.
func (p plain) Ask(run work.Run, at frame.Frame, questions []engine.Question) ([]engine.Answer, error) {
	answers, err := p.Conditional.Ask(run, at, questions)
	for i := range answers {
		q := questions[i]
		if q.Kind == engine.Optimum || q.Kind == engine.AUC &&
			analysis.TooFewErrors(answers[i].Cells[0].Estimate, min(p.ofAreas[0], p.ofAreas[1])) {
			answers[i].Warnings = append(answers[i].Warnings, engine.Warning{Code: string(tidy.Undercoverage),
				Text: "Percentile intervals are too narrow for a threshold, and for an AUC so near 1 with so few verified. " +
					"The default intervals keep their level: leave out Interval (--interval)."})
		}
	}
	return answers, err
}

func (g guarded) mend(q engine.Question, cells []engine.Cell) {
	switch q.Kind {
	case engine.AUC:
		g.score(&cells[0], 1, g.ofAreas[0], g.ofAreas[1])
	case engine.AreaFPF:
		g.score(&cells[0], q.To-q.From, q.To*g.ofAreas[0], g.ofAreas[1])
	case engine.AreaTPF:
		g.score(&cells[0], q.To-q.From, (1-q.From)*g.ofAreas[1], g.ofAreas[0])
	case engine.TPFAt, engine.FPFAt:
		for j, rate := range q.Grid {
			if rate > 0 && rate < 1 {
				g.widen(&cells[j], num.Indicator(q.Kind == engine.TPFAt))
			}
		}
	case engine.Cutoffs:
		for j, cutoff := range q.Grid {
			if q.Ratios {
				positive, negative := g.counted.Table().Rule(cutoff).Ratios(g.Level)
				hold(&cells[2*j], positive)
				hold(&cells[2*j+1], negative)
				continue
			}
			g.widen(&cells[2*j], 0)
			g.widen(&cells[2*j+1], 1)
		}
	}
}

// score takes an area over a range of some width, with the effective sizes of the groups up to the range's end.
func (g guarded) score(c *engine.Cell, width, along, across float64) {
	if math.IsNaN(c.SE) {
		return
	}
	se := c.SE / width
	area := interval.Area{Estimate: num.Clamp(c.Estimate/width, 0, 1), Variance: se * se, Controls: along, Cases: across}
	limits := area.Limits(g.Level).Times(width).Holding(c.Estimate)
	c.Lower, c.Upper = limits.Lower, limits.Upper
}

func (g guarded) widen(c *engine.Cell, group int) {
	hold(c, interval.Counted(c.Estimate, g.ofRates[group], g.Level))
}

func hold(c *engine.Cell, limits interval.Limits) {
	c.Lower, c.Upper = min(c.Lower, limits.Lower), max(c.Upper, limits.Upper)
}
