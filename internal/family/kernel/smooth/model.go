package smooth

import (
	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
)

// Model is a regression with its resamples, as an engine.Model.
type Model struct {
	*Regression
	Resamples Resamples
	// Covariate reads the covariate from rows.
	Covariate func(rows frame.Frame) ([]float64, error)
}

// Open implements engine.Model.
func (m Model) Open(at frame.Frame) (func() engine.Cursor, error) {
	x, err := m.Covariate(at)
	if err != nil {
		return nil, err
	}
	targets := make([]target, len(x))
	for i, v := range x {
		targets[i] = m.layout.target(v)
	}
	return func() engine.Cursor {
		return &cursor{fitter: m.newFitter(coarseStep), model: m, targets: targets}
	}, nil
}

type cursor struct {
	*fitter
	model   Model
	targets []target
	sample  curve.Sample
}

func (c *cursor) Load(draw int) error {
	y, h := c.y, c.model.Bandwidths
	c.at = c.layout.rows
	if draw != engine.Estimate {
		if y = c.resample(c.model.Regression, c.model.Resamples.Seed, draw); c.options.Rule != Fixed {
			h = c.model.Resamples.Bandwidths[draw]
		}
	}
	if _, err := c.fit(work.Run{}, y, Fixed, h); err != nil {
		return err
	}
	c.sample.SetTallied(c.residuals, c.at.counts, curve.SlackAround(c.centre, c.unit*stat.Mean(c.scales, nil)))
	return nil
}

func (c *cursor) At(row int) engine.Distribution {
	t := c.targets[row]
	c.sample.Shift, c.sample.Scale = c.centre+c.unit*c.mean.predict(t), c.unit*scale(c.variance.predict(t))
	return &c.sample
}
