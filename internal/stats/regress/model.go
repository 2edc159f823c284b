package regress

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/formula"
	"github.com/rocbook/rocbook/internal/stats/mixture"
)

// Model is a regression with its resamples, as an engine.Model.
type Model struct {
	*Regression
	Resamples Resamples
	Design    *formula.Design
	// Normal takes the errors as standard normal, and not as the sample of residuals.
	Normal bool
}

// refit returns the move of a draw's coordinates (nil for the estimate) and its σ.
func (m Model) refit(draw int) (move []float64, sigma float64, err error) {
	if draw == engine.Estimate {
		return nil, m.sigma, nil
	}
	if reason, failed := m.Resamples.Failures[draw]; failed {
		return nil, 0, errors.New(reason)
	}
	width := len(m.coordinates)
	refit := m.Resamples.Refits[draw*(width+1):]
	return refit[:width], refit[width], nil
}

func (m Model) moved(dst, move []float64) {
	if copy(dst, m.coordinates); move != nil {
		floats.Add(dst, move)
	}
}

// Parameters writes the coefficients of a draw into beta, and returns its σ.
func (m Model) Parameters(beta []float64, draw int) (float64, error) {
	move, sigma, err := m.refit(draw)
	m.moved(beta, move)
	m.basis.coefficients(beta)
	floats.Scale(m.unit, beta)
	beta[0] += m.centre
	return m.unit * sigma, err
}

// Open implements engine.Model.
func (m Model) Open(at frame.Frame) (func() engine.Cursor, error) {
	rows, err := m.Design.At(at)
	if err != nil {
		return nil, err
	}
	for i := range rows.RawMatrix().Rows {
		m.basis.rotate(rows.RawRowView(i))
	}
	return func() engine.Cursor {
		c := &cursor{model: m, rows: rows, coordinates: slices.Clone(m.coordinates)}
		if m.Normal {
			c.normal = mixture.Mixture{Weight: []float64{1}, Mean: []float64{0}, SD: []float64{1}}
		} else {
			c.solver = m.newSolver()
		}
		return c
	}, nil
}

type cursor struct {
	model       Model
	rows        *mat.Dense // in the coordinates of Q
	coordinates []float64
	solver      *solver
	normal      mixture.Mixture
	sample      curve.Sample
	counts      []float64 // of the residuals that are kept; nil unless the rows are tallied
}

func (c *cursor) Load(draw int) error {
	m := &c.model
	move, sigma, err := m.refit(draw)
	if err != nil {
		return err
	}
	m.moved(c.coordinates, move)
	if m.Normal {
		c.normal.SD[0] = m.unit * sigma
		return nil
	}
	misses, counts := m.misses, m.counts
	if draw != engine.Estimate {
		c.solver.subtract(c.solver.resample(m.Resamples.Seed, draw), move)
		misses, counts = c.solver.residuals, c.solver.hand.Counts
	}
	kept := c.solver.spare[:0]
	for _, miss := range misses {
		if e := miss / sigma; m.Keeps(e) {
			kept = append(kept, e)
		}
	}
	c.counts = c.counts[:0]
	for i, count := range counts {
		if m.Keeps(misses[i] / sigma) {
			c.counts = append(c.counts, count)
		}
	}
	if curve.Subjects(kept, c.counts) < 2 {
		return m.keepsTooFew()
	}
	c.sample.SetTallied(kept, c.counts, curve.SlackAround(m.centre, m.unit*sigma))
	c.sample.Scale = m.unit * sigma
	return nil
}

func (c *cursor) At(row int) engine.Distribution {
	mean := c.model.centre + c.model.unit*floats.Dot(c.rows.RawRowView(row), c.coordinates)
	if c.model.Normal {
		c.normal.Mean[0] = mean
		return &c.normal
	}
	c.sample.Shift = mean
	return &c.sample
}
