package band

import (
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/twosided"
)

// Simulation is what the two simulated bands share.
type Simulation struct {
	Run   work.Run
	Seed  uint64
	Draws int
	Level float64
}

// PSN is the smoothed bootstrap band of Martínez-Camblor, Pérez-Fernández and Corral (2018).
type PSN struct {
	Simulation
	// Smoothing is s: the noise has s·min(m, n)^(−1/5) times the group's sd. It is positive.
	Smoothing float64
	// Alpha1 is the lower limit's part of α, or NaN for the part that makes the band narrowest.
	Alpha1 float64
	// TwoSided asks for the band of the generalized curve.
	TwoSided bool
}

// keptHeights is the most resampled heights that are stored: 134 MB. Beyond it the
// resamples are drawn twice: once for σ, and once for the pivot.
var keptHeights = 1 << 25

// Band returns R − c₁σ and R − c₂σ on the grid k/m, where σ is the sd of the resampled
// curves R*, and c₁ and c₂ are quantiles of the extremes of (R* − R)/σ.
func (p PSN) Band(controls, cases []float64) (*Band, error) {
	source, err := newSmoothed(controls, cases, p)
	if err != nil {
		return nil, err
	}
	b := newBand(num.Linspace(0, 1, len(controls)+1))
	estimate := p.estimate(controls, cases, b.FPF)

	progress := p.Run.Start("Resampling the band", 2*p.Draws)
	defer progress.Done()
	r := resamples{PSN: p, source: source, progress: progress, width: len(b.FPF), cases: float64(len(cases))}
	if p.Draws <= keptHeights/r.width {
		r.kept = make([]int32, p.Draws*r.width)
	}
	if b.SD, err = r.spread(estimate); err != nil {
		return nil, err
	}
	if slices.Max(b.SD) == 0 {
		return nil, errors.New("every resample gives the same curve, so there is no PSN band: " +
			"the groups lie too far apart; the JMS band allows for that")
	}
	largest, smallest, err := r.extremes(estimate, b.SD)
	if err != nil {
		return nil, err
	}
	b.Alpha1, b.Critical = p.critical(largest, smallest)
	for k, sd := range b.SD {
		b.Lower[k] = num.Clamp(estimate[k]-b.Critical[0]*sd, 0, 0.95)
		b.Upper[k] = num.Clamp(estimate[k]-b.Critical[1]*sd, 0.05, 1)
	}
	return b, nil
}

func (p PSN) estimate(controls, cases, fpf []float64) []float64 {
	x, y := curve.NewSample(controls), curve.NewSample(cases)
	if p.TwoSided {
		return twosided.NewEmpirical(x, y).Grid()
	}
	tpf := make([]float64, len(fpf))
	curve.NewStep(x, y).TPF(tpf, fpf)
	return tpf
}

// critical returns α₁ with c₁ and c₂, trying α₁ = 0, α/10, ..., α unless it is fixed.
func (p PSN) critical(largest, smallest []float64) (alpha1 float64, c []float64) {
	num.Sort(largest)
	num.Sort(smallest)
	alpha := 1 - p.Level
	candidates := []float64{p.Alpha1}
	if math.IsNaN(p.Alpha1) {
		candidates = num.Linspace(0, alpha, 11)
	}
	for _, a := range candidates {
		c1, c2 := num.Quantile(largest, 1-a), num.Quantile(smallest, max(0, alpha-a))
		if c == nil || c1-c2 < c[0]-c[1] {
			alpha1, c = a, []float64{c1, c2}
		}
	}
	return alpha1, c
}

// resamples makes the two passes over the resampled curves, which it holds as true positives.
type resamples struct {
	PSN
	source   *smoothed
	progress *work.Progress
	width    int
	cases    float64
	kept     []int32
}

// each visits every resample. Those that are kept are drawn only on the first pass.
func (r resamples) each(first bool, newVisitor func() func(draw int, tp []int32)) error {
	return r.Run.Each(r.Draws, func() func(int) error {
		sampler, visit, tp := r.source.sampler(), newVisitor(), make([]int32, r.width)
		return func(draw int) error {
			if r.kept != nil {
				tp = r.kept[draw*r.width:][:r.width]
			}
			if first || r.kept == nil {
				sampler.draw(tp, draw)
			}
			visit(draw, tp)
			r.progress.Add(1)
			return nil
		}
	})
}

// spread returns σ. Its sums are of whole numbers, so they do not depend on the threads.
func (r resamples) spread(estimate []float64) ([]float64, error) {
	type sums struct{ first, second int64 }
	centre := make([]int32, r.width)
	for k, tpf := range estimate {
		centre[k] = int32(tpf*r.cases + 0.5)
	}
	var mu sync.Mutex
	var parts [][]sums
	err := r.each(true, func() func(int, []int32) {
		part := make([]sums, r.width)
		mu.Lock()
		defer mu.Unlock()
		parts = append(parts, part)
		return func(_ int, tp []int32) {
			for k, c := range centre {
				d := int64(tp[k] - c)
				part[k].first += d
				part[k].second += d * d
			}
		}
	})
	sd, draws := make([]float64, r.width), float64(r.Draws)
	for k := range sd {
		var all sums
		for _, part := range parts {
			all = sums{all.first + part[k].first, all.second + part[k].second}
		}
		first := float64(all.first)
		sd[k] = math.Sqrt(max(0, float64(all.second)-first*(first/draws))/(draws-1)) / r.cases
	}
	return sd, err
}

// extremes returns each resample's largest and smallest (R* − R)/σ, over the points where σ > 0.
func (r resamples) extremes(estimate, sd []float64) (largest, smallest []float64, err error) {
	type pivot struct {
		k             int
		centre, scale float64
	}
	var pivots []pivot
	for k, s := range sd {
		if s > 0 {
			pivots = append(pivots, pivot{k, estimate[k] * r.cases, 1 / (s * r.cases)})
		}
	}
	largest, smallest = make([]float64, r.Draws), make([]float64, r.Draws)
	err = r.each(false, func() func(int, []int32) {
		return func(draw int, tp []int32) {
			high, low := math.Inf(-1), math.Inf(1)
			for _, p := range pivots {
				z := (float64(tp[p.k]) - p.centre) * p.scale
				if z > high {
					high = z
				}
				if z < low {
					low = z
				}
			}
			largest[draw], smallest[draw] = high, low
		}
	})
	return largest, smallest, err
}
