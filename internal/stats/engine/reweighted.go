package engine

import (
	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// Reweighted is the empirical model of independent, equally weighted subjects. A draw weights them
// afresh: by bootstrap counts, or if Bayesian by a flat Dirichlet (Gu, Ghosal and Roy 2008).
// Weights are dealt in sorted order, so draws do not depend on the order of the rows.
type Reweighted struct {
	Sample   *curve.Sample
	Bayesian bool
	// Tallied says that the subjects are too many to be weighted one by one.
	Tallied bool
	Seed    uint64
}

// Open implements Model.
func (m Reweighted) Open(frame.Frame) (func() Cursor, error) {
	return func() Cursor { return &reweighting{model: m} }, nil
}

type reweighting struct {
	model   Reweighted
	current *curve.Sample
	weigher weigher
}

func (c *reweighting) Load(draw int) error {
	c.current = c.weigher.weigh(c.model, draw)
	return nil
}

func (c *reweighting) At(int) Distribution { return c.current }

// A weigher holds the scratch space for the draws of a Reweighted.
type weigher struct {
	resampler sampling.Resampler
	sample    curve.Sample
}

func (w *weigher) weigh(m Reweighted, draw int) *curve.Sample {
	if draw == Estimate {
		return m.Sample
	}
	w.resampler.Start(m.Seed, draw)
	switch {
	case m.Tallied:
		w.sample = *m.Sample
		w.sample.Below = w.resampler.Tallies(m.Sample.Below, m.Bayesian)
	case m.Bayesian:
		curve.Reweight(&w.sample, m.Sample, w.resampler.Dirichlet(int(m.Sample.Total())))
	default:
		curve.ReweightInPieces(&w.sample, m.Sample, w.resampler.CountsInPieces)
	}
	return &w.sample
}

// Surveyed is the empirical model of one group under sampling weights or clusters.
// The two groups' models must share a Seed, so that a cluster with rows in both is drawn whole.
type Surveyed struct {
	Sample *curve.Ranked
	Design sampling.Design
	Group  int
	Seed   uint64
}

// Open implements Model.
func (m Surveyed) Open(frame.Frame) (func() Cursor, error) {
	strata := m.Design.Strata()
	return func() Cursor { return &surveying{model: m, strata: strata} }, nil
}

type surveying struct {
	model     Surveyed
	strata    sampling.Strata
	resampler sampling.Resampler
	sample    curve.Sample
}

func (c *surveying) Load(draw int) error {
	var counts [2][]int32
	if draw != Estimate {
		c.resampler.Start(c.model.Seed, draw)
		if c.model.Design.DrawsTallies() {
			c.model.Sample.Weigh(&c.sample, c.resampler.Weights(c.model.Design)[c.model.Group])
			return nil
		}
		counts = c.resampler.Within(c.strata)
	}
	c.model.Sample.Resample(&c.sample, counts[c.model.Group])
	return nil
}

func (c *surveying) At(int) Distribution { return &c.sample }
