package survival

import (
	"context"
	"math"

	"github.com/rocbook/rocbook/internal/family/survival/censored"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// A Kind is a way to deal with the subjects who are censored by the horizon.
type Kind int

// The first three make such a subject a control with the probability S(horizon)/S(T), and a case
// otherwise (Martínez-Camblor, F-Bayón and Pérez-Fernández 2016).
const (
	Cox         Kind = iota // S from a Cox model
	KaplanMeier             // S from the subjects whose marker is no higher
	Weighted                // S from neighbours in the marker, weighted by a kernel (Li, Greene and Hu 2018)
	IPCW                    // they are left out, and the others are weighted to stand for them
)

// A Method is a Kind with its settings.
type Method struct {
	Kind Kind
	// Kernel and the positive Bandwidth serve Weighted alone, whose markers must be finite.
	Kernel    Kernel
	Bandwidth float64
}

// A Fit holds a cohort's curves at several horizons. It is safe for concurrent use.
type Fit struct {
	cohort   *cohort
	endings  *censored.Cohort // in the order of cohort
	controls censored.Controls
	method   Method
	horizons []float64
	beta     float64
	samples  [][2]curve.Sample
}

// Fit estimates the curve of a marker, which holds no NaN, at each horizon.
func (u FollowUp) Fit(run work.Run, marker []float64, m Method, horizons []float64) (*Fit, error) {
	if err := u.Check(horizons); err != nil {
		return nil, err
	}
	c := sorted(u.Time, u.Event, marker)
	f := &Fit{cohort: c, endings: u.endings(c.row), controls: u.Controls, method: m, horizons: horizons}
	f.samples = make([][2]curve.Sample, len(horizons))
	w := weigher{Fit: f, run: run, count: f.endings.Counts()}
	if u.Counts != nil {
		c.tallies = w.count
	}
	if m.Kind == Cox {
		if err := c.standardise(u.Row); err != nil {
			return nil, err
		}
		f.beta = (&cox{c, w.count}).coefficient(0)
	}
	for i, h := range horizons {
		if err := w.weigh(&f.samples[i], h, f.beta); err != nil {
			return nil, err
		}
	}
	return f, nil
}

// Coefficient returns the Cox model's log hazard ratio for one unit of the marker, with its
// standard error. It is infinite, with no error, if the marker orders the events perfectly.
func (f *Fit) Coefficient() (beta, se float64) {
	if math.Abs(f.beta) == unbounded {
		return math.Copysign(math.Inf(1), f.beta), math.NaN()
	}
	c := f.cohort
	if _, info := (&cox{c, f.endings.Counts()}).score(f.beta); info > 0 && len(c.levels) > 1 {
		return f.beta * c.unit, c.unit / math.Sqrt(info)
	}
	return f.beta * c.unit, math.NaN()
}

// Incidence is the estimated share of the cohort that has the event by a horizon, given by its index.
func (f *Fit) Incidence(horizon int) float64 {
	return f.samples[horizon][1].Total() / f.cohort.subjects()
}

// Curve returns the estimate at a horizon, given by its index.
func (f *Fit) Curve(horizon int) *curve.Step {
	return curve.NewStep(&f.samples[horizon][0], &f.samples[horizon][1])
}

// A weigher turns the cohort, or a resample of it, into weighted controls and cases.
type weigher struct {
	*Fit
	run     work.Run
	count   []float64
	weights [2][]float64
}

func (w *weigher) weigh(dst *[2]curve.Sample, horizon, beta float64) error {
	c := w.cohort
	w.weights = [2][]float64{num.Resize(w.weights[0], c.size()), num.Resize(w.weights[1], c.size())}
	if w.method.Kind == IPCW {
		w.endings.Weigh(w.weights[0], w.weights[1], w.count, horizon, w.controls)
	} else if err := w.share(horizon, beta); err != nil {
		return err
	}
	for g, weights := range w.weights {
		c.ranked.Weigh(&dst[g], weights)
	}
	return nil
}

// share splits each subject between the groups by its probability p of outlasting the horizon.
func (w *weigher) share(horizon, beta float64) error {
	c, p := w.cohort, w.weights[0]
	due := c.due(horizon)
	clear(p[:due])
	for j := range p[due:] {
		p[due+j] = 1
	}
	if w.method.Kind == Cox {
		(&cox{c, w.count}).survive(p, beta, horizon)
	} else if err := w.productLimits(p, due); err != nil {
		return err
	}
	for j, count := range w.count {
		w.weights[0][j], w.weights[1][j] = count*p[j], count*(1-p[j])
	}
	return nil
}

// A Cursor walks over bootstrap resamples of whole subjects, refitting each.
type Cursor struct {
	weigher
	seed      uint64
	resampler sampling.Resampler
	original  bool
	refitted  float64
	groups    [2]curve.Sample
	step      curve.Step
}

// Cursor returns a cursor for one goroutine.
func (f *Fit) Cursor(run work.Run, seed uint64) *Cursor {
	if run.Threads = 1; run.Ctx == nil {
		run.Ctx = context.Background()
	}
	run.Ctx = work.Quiet(run.Ctx)
	return &Cursor{weigher: weigher{Fit: f, run: run}, seed: seed}
}

// Load moves to a resample, or to the cohort itself if draw is negative.
func (c *Cursor) Load(draw int) error {
	if c.original = draw < 0; c.original {
		return nil
	}
	c.count = num.Resize(c.count, c.cohort.size())
	c.resampler.Start(c.seed, draw)
	c.resampler.Subjects(c.count, c.cohort.tallies)
	if c.method.Kind == Cox {
		start := c.beta
		if math.Abs(start) == unbounded {
			start = 0
		}
		c.refitted = (&cox{c.cohort, c.count}).coefficient(start)
	}
	return nil
}

// At returns the curve at a horizon. Every number of the curve is NaN if the
// resample has no cases or no controls there, or if the run has been stopped.
func (c *Cursor) At(horizon int) curve.Curve {
	groups := &c.samples[horizon]
	if !c.original {
		groups = &c.groups
		if c.weigh(groups, c.horizons[horizon], c.refitted) != nil || groups[0].Total() == 0 || groups[1].Total() == 0 {
			return undefined{}
		}
	}
	c.step.Set(&groups[0], &groups[1])
	return &c.step
}
