package smooth

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// Bandwidths are those of the mean and of the variance, in the covariate's units. They may be infinite.
type Bandwidths struct{ Mean, Variance float64 }

// Options choose the regression.
type Options struct {
	// Linear makes the mean local linear. The variance is always local constant.
	Linear bool
	Rule   Rule
	// Fixed holds the positive bandwidths for the rule Fixed.
	Fixed Bandwidths
}

// minRows is the least number of subjects in a kernel regression.
const minRows = 6

// leastScale, in standard deviations of the marker, is the residual scale that counts as zero.
const leastScale = 1e-7

// A Problem is one group's data, ready to be smoothed. It is immutable.
type Problem struct {
	options      Options
	layout       *layout
	centre, unit float64
	y            []float64 // standardised by centre and unit
}

// New prepares the regression of y on x, which are finite. Each row stands for counts subjects, or for one.
func New(x, y, counts []float64, options Options) (*Problem, error) {
	if n := curve.Subjects(y, counts); n < minRows {
		return nil, fmt.Errorf("too few subjects: kernel regression needs %d and there are %v", minRows, n)
	}
	p := &Problem{options: options, layout: newLayout(x, counts), y: make([]float64, len(y))}
	if distinct := len(p.layout.x); distinct < 2 || options.Linear && distinct < 3 {
		return nil, fmt.Errorf("the covariate has too few distinct values (%d): "+
			"a local constant fit needs 2, and a local linear one 3", distinct)
	}
	if p.centre, p.unit = curve.TalliedMeanSD(y, counts); slices.Min(y) == slices.Max(y) {
		return nil, errors.New("the residual scale is zero: the marker is constant")
	}
	for i, v := range y {
		p.y[i] = (v - p.centre) / p.unit
	}
	return p, nil
}

// Search returns the bandwidths that the problem's rule gives.
func (p *Problem) Search(run work.Run) (Bandwidths, error) {
	return p.newFitter(fineStep).fit(run, p.y, p.options.Rule, p.options.Fixed)
}

// A Regression is the fit y = μ(x) + σ(x)·e to one group. It is immutable.
type Regression struct {
	*Problem
	Bandwidths
	// Fitted, Scale and Residuals hold μ, σ and e at each row.
	Fitted, Scale, Residuals []float64
	// Flat counts the subjects at whom σ is zero. Their e is taken as 0.
	Flat float64
	// OwnWeight is the mean weight of a row in the fit at itself, for the mean and for the variance.
	OwnWeight [2]float64

	// If the rows are tallied, deck resamples them, and example holds a row of each node.
	deck    sampling.Deck
	example []int
}

// Fit smooths with the bandwidths that Search found.
func (p *Problem) Fit(h Bandwidths) (*Regression, error) {
	f := p.newFitter(fineStep)
	if _, err := f.fit(work.Run{}, p.y, Fixed, h); err != nil {
		return nil, err
	}
	r := &Regression{Problem: p, Bandwidths: h, Residuals: f.residuals}
	r.OwnWeight = [2]float64{f.mean.leverage(), f.variance.leverage()}
	for row, i := range p.layout.node {
		r.Fitted = append(r.Fitted, p.centre+p.unit*(f.mean.mean[i]-f.offsets[i]))
		if r.Scale = append(r.Scale, p.unit*f.scales[i]); f.scales[i] == leastScale {
			r.Flat += curve.CountAt(p.layout.counts, row)
		}
	}
	if counts := p.layout.counts; counts != nil {
		r.deck = sampling.Deck{Sizes: p.layout.count, Residuals: curve.Tally(r.Residuals, counts)}
		r.example = make([]int, len(p.layout.x))
		for row, i := range p.layout.node {
			r.example[i] = row
		}
	}
	return r, nil
}

// Distance returns how far x is from the nearest subject, in units of the smaller bandwidth.
func (r *Regression) Distance(x float64) float64 {
	t := r.layout.target(x)
	return math.Abs(t.x-r.layout.x[t.nearest]) * r.layout.span / min(r.Mean, r.Variance)
}

// A fitter fits any response at the problem's covariate values. It serves one goroutine.
type fitter struct {
	*Problem
	mean, variance   *smoother
	offsets, scales  []float64 // at each node
	residuals, spare []float64 // at each row
	at               rows      // those of the response: the problem's, or a tallied resample's
	resampler        sampling.Resampler
	hand             sampling.Hand
}

func (p *Problem) newFitter(step float64) *fitter {
	nodes, n := len(p.layout.x), len(p.y)
	return &fitter{
		Problem: p, mean: newSmoother(p.layout, p.options.Linear, step), variance: newSmoother(p.layout, false, step),
		offsets: make([]float64, nodes), scales: make([]float64, nodes),
		residuals: make([]float64, n), spare: make([]float64, n), at: p.layout.rows,
	}
}

// fit smooths y and then its squared residuals. It returns the bandwidths: h, if the rule is Fixed.
func (f *fitter) fit(run work.Run, y []float64, rule Rule, h Bandwidths) (Bandwidths, error) {
	f.residuals, f.spare = num.Resize(f.residuals, len(y)), num.Resize(f.spare, len(y))
	h.Mean = f.mean.fit(run, y, f.at, rule, h.Mean)
	for i := range f.offsets {
		f.offsets[i], _ = f.mean.offset(i)
	}
	for row, i := range f.at.node {
		f.residuals[row] = y[row] - f.mean.mean[i] + f.offsets[i]
		f.spare[row] = f.residuals[row] * f.residuals[row]
	}
	h.Variance = f.variance.fit(run, f.spare, f.at, rule, h.Variance)
	for i := range f.scales {
		offset, _ := f.variance.offset(i)
		f.scales[i] = scale(f.variance.mean[i] - offset)
	}
	flat := 0.0
	for row, i := range f.at.node {
		if f.residuals[row] /= f.scales[i]; f.scales[i] == leastScale {
			f.residuals[row] = 0
			flat += curve.CountAt(f.at.counts, row)
		}
	}
	if run.Err() == nil && 2*flat > f.layout.n {
		return h, fmt.Errorf("the residual scale is zero: with the bandwidth %.3g the mean passes through "+
			"most of the data", h.Mean)
	}
	return h, run.Err()
}

func scale(variance float64) float64 { return max(leastScale, math.Sqrt(max(0, variance))) }

// fit smooths y, and returns the bandwidth in the covariate's own units.
func (s *smoother) fit(run work.Run, y []float64, at rows, rule Rule, h float64) float64 {
	s.setResponse(y, at)
	if rule != Fixed {
		h = s.search(run, rule) * s.span
	}
	s.setBandwidth(max(h/s.span, sameValue/100)) // No smaller bandwidth gives another fit.
	return h
}

// resample returns μ + σ·e*, standardised, with e* drawn from the residuals. The next fit overwrites it.
func (f *fitter) resample(r *Regression, seed uint64, draw int) []float64 {
	f.resampler.Start(seed, draw)
	response := func(row int, e float64) float64 { return (r.Fitted[row] - f.centre + r.Scale[row]*e) / f.unit }
	if f.layout.counts != nil {
		f.resampler.Deal(&f.hand, r.deck)
		f.at = rows{f.hand.Cells, f.hand.Counts}
		for k, i := range f.hand.Cells {
			f.hand.Residuals[k] = response(r.example[i], f.hand.Residuals[k])
		}
		return f.hand.Residuals
	}
	for row := range f.spare {
		f.spare[row] = response(row, r.Residuals[f.resampler.Row(len(f.spare))])
	}
	return f.spare
}

// Resamples are what a bootstrap must keep: the rest follows from each resample's random stream.
type Resamples struct {
	Seed uint64
	// Bandwidths has an element for each resample, or none if the rule is Fixed.
	Bandwidths []Bandwidths
}

// Bootstrap resamples the residuals, and finds both bandwidths again each time.
func (r *Regression) Bootstrap(run work.Run, draws int, seed uint64) (Resamples, error) {
	b := Resamples{Seed: seed}
	if err := r.deck.Check(draws); err != nil {
		return b, err
	}
	if r.options.Rule == Fixed {
		return b, nil
	}
	b.Bandwidths = make([]Bandwidths, draws)
	progress := run.Start("Finding bandwidths", draws)
	defer progress.Done()
	return b, run.Each(draws, func() func(int) error {
		f := r.newFitter(coarseStep)
		return func(draw int) error {
			// A resample that fails here fails again when it is loaded, and is counted then.
			b.Bandwidths[draw], _ = f.fit(run, f.resample(r, seed, draw), r.options.Rule, Bandwidths{})
			progress.Add(1)
			return run.Err()
		}
	})
}
