package compare

import (
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/rng"
)

// resample returns the statistic T with the p-value (1 + #{T* ≥ T})/(draws + 1).
func resample(d Data, o Options) (Outcome, error) {
	ts := make([]tally, len(d.Curves))
	for i, c := range d.Curves {
		ts[i].count(c)
	}
	observed, err := newGauge(d, o).statistic(ts)
	if err != nil || o.Draws == 0 {
		return Outcome{Statistic: observed, P: math.NaN()}, err
	}
	null := permutationNull
	if o.Smooth {
		null = smoothNull
	}
	// Statistics that are equal but for rounding tie. Only the user's own may be small by design.
	bar := observed - 1e-10*math.Abs(observed)
	if o.Test != Own {
		bar -= 1e-13
	}
	var reached atomic.Int64
	err = null(d, o, func(t float64) {
		if t >= bar {
			reached.Add(1)
		}
	})
	return Outcome{Statistic: observed, P: float64(1+reached.Load()) / float64(o.Draws+1)}, err
}

// permutationNull reports the statistic of each permutation, concurrently.
func permutationNull(d Data, o Options, report func(float64)) error {
	permuter := dealer
	switch {
	case d.Paired && d.tallied():
		permuter = tallySwapper
	case d.Paired:
		permuter = swapper
	case d.tallied():
		permuter = tallyDealer
	}
	newSampler := permuter(d)
	progress := o.Run.Start("Permuting", o.Draws)
	defer progress.Done()
	return o.Run.Each(o.Draws, func() func(int) error {
		sample, g, ts, stream := newSampler(), newGauge(d, o), make([]tally, len(d.Curves)), rng.New(0)
		return func(draw int) error {
			stream.Reset(o.Seed, uint64(draw))
			sample(ts, stream)
			t, err := g.statistic(ts)
			report(t)
			progress.Add(1)
			return err
		}
	})
}

// keptCurves bounds the resampled curves that wait for their centres (8 kB each, and as much for CvM).
// The rest are drawn again.
var keptCurves = 4096

// smoothNull reports the distance of each smoothed resample, in which every curve is centred on
// its mean over all resamples (Martínez-Camblor and Corral 2012).
func smoothNull(d Data, o Options, report func(float64)) error {
	resampler := smoother
	if d.tallied() {
		resampler = tallySmoother
	}
	k, newSampler := len(d.Curves), resampler(d)
	progress := o.Run.Start("Resampling curves", 2*o.Draws)
	defer progress.Done()
	kept := newPanels(min(o.Draws, keptCurves/k), k, o.Test)
	newWorker := func() (*gauge, func(p panel, draw int)) {
		sample, g, ts, stream := newSampler(), newGauge(d, o), make([]tally, k), rng.New(0)
		return g, func(p panel, draw int) {
			stream.Reset(o.Seed, uint64(draw))
			sample(ts, stream)
			g.lay(p, ts)
		}
	}

	// Fixed lanes of draws are summed apart, so that rounding does not depend on the threads.
	lanes := make([]panel, min(o.Draws, 16))
	err := o.Run.Each(len(lanes), func() func(int) error {
		g, lay := newWorker()
		return func(lane int) error {
			lanes[lane] = newPanel(k, L2)
			for draw := lane; draw < o.Draws && o.Run.Err() == nil; draw += len(lanes) {
				p := g.panel
				if draw < len(kept) {
					p = kept[draw]
				}
				lay(p, draw)
				lanes[lane].add(p, 1)
				progress.Add(1)
			}
			return o.Run.Err()
		}
	})
	if err != nil {
		return err
	}
	centres := newPanel(k, L2)
	for _, lane := range lanes {
		centres.add(lane, 1/float64(o.Draws))
	}

	return o.Run.Each(o.Draws, func() func(int) error {
		g, lay := newWorker()
		return func(draw int) error {
			p := g.panel
			if draw < len(kept) {
				p = kept[draw]
			} else {
				lay(p, draw)
			}
			t, err := g.distance(p, centres.curves)
			report(t)
			progress.Add(1)
			return err
		}
	})
}

func (p panel) add(other panel, weight float64) {
	for i, c := range other.curves {
		floats.AddScaled(p.curves[i], weight, c)
	}
}
