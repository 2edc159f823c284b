package kde

import (
	"errors"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/curve"
	"github.com/rocbook/rocbook/internal/engine"
	"github.com/rocbook/rocbook/internal/mixture"
	"github.com/rocbook/rocbook/internal/sampling"
	"github.com/rocbook/rocbook/internal/work"
)

// Model is the kernel estimate of one group with its resamples, as an engine.Model.
type Model struct {
	// Bandwidth is that of the data themselves.
	Bandwidth float64
	// Resampled holds the result of Bootstrap.
	Resampled []float64

	rule   Rule
	sample *curve.Ranked
	source sampling.Source
}

// Fit estimates the distribution of the finite y. The bandwidth is fixed only under the rule Fixed.
func Fit(y []float64, rule Rule, fixed float64, source sampling.Source) (Model, error) {
	m := Model{Bandwidth: fixed, rule: rule, sample: curve.Rank(y, nil), source: source}
	if rule == Fixed {
		return m, nil
	}
	var e estimator
	var err error
	e.set(&m.sample.Sample)
	m.Bandwidth, err = e.bandwidth(rule)
	return m, err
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
			bandwidths[draw], _ = c.bandwidth(m.rule) // BandwidthOf reports the failure.
			progress.Add(1)
			return nil
		}
	})
}

// BandwidthOf returns the bandwidth of a draw.
func (m Model) BandwidthOf(draw int) (float64, error) {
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
	counts    func(draw int) []int32
	resampled curve.Sample
	mixture   mixture.Mixture
}

func (m Model) newCursor() *cursor { return &cursor{model: m, counts: m.source.Open()} }

func (c *cursor) resample(draw int) {
	var counts []int32
	if draw != engine.Estimate {
		counts = c.counts(draw)
	}
	c.model.sample.Resample(&c.resampled, counts)
	c.set(&c.resampled)
}

func (c *cursor) Load(draw int) error {
	h, err := c.model.BandwidthOf(draw)
	if err != nil {
		return err
	}
	c.resample(draw)
	c.mix(&c.mixture, h)
	return nil
}

func (c *cursor) At(int) engine.Distribution { return &c.mixture }
