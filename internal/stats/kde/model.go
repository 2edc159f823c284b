package kde

import (
	"errors"
	"math"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/mixture"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// Model is the kernel estimate of one group with its resamples, as an engine.Model.
type Model struct {
	// Bandwidth is that of the data themselves.
	Bandwidth float64
	// Resampled holds the result of Bootstrap.
	Resampled []float64

	rule    Rule
	sample  *curve.Sample
	tallied bool
	seed    uint64
}

// Fit estimates the distribution of the finite y. The bandwidth is fixed only under the rule Fixed.
func Fit(y []float64, rule Rule, fixed float64, seed uint64) (Model, error) {
	return FitTallied(y, nil, rule, fixed, seed)
}

// FitTallied is [Fit] for results that stand for counts subjects each, or for one if counts is nil.
func FitTallied(y, counts []float64, rule Rule, fixed float64, seed uint64) (Model, error) {
	m := Model{Bandwidth: fixed, rule: rule, sample: curve.Tally(y, counts), tallied: counts != nil, seed: seed}
	if rule == Fixed {
		return m, nil
	}
	var e estimator
	var err error
	e.set(m.sample)
	m.Bandwidth, err = e.bandwidth(rule)
	return m, err
}

// AtNarrowest reports whether cross-validation stopped at the lower end of its range.
func (m Model) AtNarrowest() bool {
	var e estimator
	e.set(m.sample)
	return m.rule == CrossValidation && m.Bandwidth < 1.001*narrowest*e.sd()*math.Pow(e.size(), -0.2)
}

// Bootstrap finds the bandwidth again in each resample. It is 0 where that fails.
func (m Model) Bootstrap(run work.Run, draws int) ([]float64, error) {
	if m.rule == Fixed {
		return nil, nil
	}
	bandwidths := make([]float64, draws)
	progress := run.Start("Finding bandwidths", draws)
	defer progress.Done()
	return bandwidths, run.Each(draws, func() func(int) error {
		c := m.newCursor()
		return func(draw int) error {
			c.resample(draw)
			bandwidths[draw], _ = c.bandwidth(m.rule) // bandwidthOf reports the failure.
			progress.Add(1)
			return nil
		}
	})
}

// bandwidthOf returns the bandwidth of a draw.
func (m Model) bandwidthOf(draw int) (float64, error) {
	switch {
	case draw == engine.Estimate || m.rule == Fixed:
		return m.Bandwidth, nil
	case m.Resampled[draw] == 0:
		return 0, errors.New("the resampled markers are all equal, so they have no bandwidth")
	}
	return m.Resampled[draw], nil
}

// Open implements engine.Model.
func (m Model) Open(frame.Frame) (func() engine.Cursor, error) {
	return func() engine.Cursor { return m.newCursor() }, nil
}

type cursor struct {
	model Model
	estimator
	resampler sampling.Resampler
	resampled curve.Sample
	mixture   mixture.Mixture
}

func (m Model) newCursor() *cursor {
	return &cursor{model: m}
}

func (c *cursor) resample(draw int) {
	if draw == engine.Estimate {
		c.set(c.model.sample)
		return
	}
	c.resampler.Start(c.model.seed, draw)
	if sample := c.model.sample; c.model.tallied {
		c.resampled.Values, c.resampled.Below = sample.Values, c.resampler.Tallies(sample.Below, false)
	} else {
		curve.Reweight(&c.resampled, sample, c.resampler.Counts(int(sample.Total())))
	}
	c.set(&c.resampled)
}

func (c *cursor) Load(draw int) error {
	h, err := c.model.bandwidthOf(draw)
	if err != nil {
		return err
	}
	c.resample(draw)
	c.mix(&c.mixture, h)
	return nil
}

func (c *cursor) At(int) engine.Distribution { return &c.mixture }
