package band

import (
	"errors"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/kde"
)

// JMS is the band of Jensen, Müller and Schäfer (2000), from the limit of the empirical curve in two
// Brownian bridges. It is centred on C = (nR + 2)/(n + 4), so that its variance never vanishes.
type JMS struct {
	Simulation
	// From and To bound the false positive fractions that are simulated: 0 < From < To < 1.
	From, To float64
	// Counts are the numbers of subjects that the controls (0) and the cases (1) stand for. Nil counts are all 1.
	Counts [2][]float64
}

// A site is one simulated false positive fraction. The pivot there is |x·B₁(t) + y·B₂(centre)|.
type site struct{ t, centre, sd, x, y float64 }

// Band returns C ± K√v from From to To, with v = r²t(1 − t)/m + C(1 − C)/n and r the curve's slope.
// A curve never falls, which gives the limits outside that interval and between grid points.
func (j JMS) Band(controls, cases []float64) (*Band, error) {
	b := newBand(j.grid())
	first, last := slices.Index(b.FPF, j.From), slices.Index(b.FPF, j.To)
	sites, err := j.survey(controls, cases, b.FPF[first:last+1])
	if err != nil {
		return nil, err
	}
	critical, err := j.critical(sites)
	if err != nil {
		return nil, err
	}
	b.Critical, b.SD = []float64{critical}, make([]float64, len(b.FPF))
	for k := range b.FPF {
		s := sites[min(max(k, first), last)-first]
		b.Lower[k], b.Upper[k], b.SD[k] = max(0, s.centre-critical*s.sd), min(1, s.centre+critical*s.sd), s.sd
		switch {
		case k < first:
			b.Lower[k], b.SD[k] = 0, math.NaN()
		case k > last:
			b.Upper[k], b.SD[k] = 1, math.NaN()
		}
	}
	b.between = func(_ float64, left int) (lower, upper float64) { return b.Lower[left], b.Upper[left+1] }
	return b, nil
}

// grid returns 0, 0.01, ..., 1 with From and To among them.
func (j JMS) grid() []float64 {
	grid := slices.DeleteFunc(num.Linspace(0, 1, 101), func(t float64) bool {
		return t > 0 && t < 1 && min(math.Abs(t-j.From), math.Abs(t-j.To)) < 1e-12
	})
	grid = append(grid, j.From, j.To)
	slices.Sort(grid)
	return grid
}

func (j JMS) survey(controls, cases, fpf []float64) ([]site, error) {
	groups, err := rescaled(controls, cases)
	if err != nil {
		return nil, err
	}
	if constant(groups[0]) || constant(groups[1]) {
		return nil, errors.New("the JMS band needs a marker that varies in both groups")
	}
	tpf := make([]float64, len(fpf))
	curve.NewStep(curve.Tally(controls, j.Counts[0]), curve.Tally(cases, j.Counts[1])).TPF(tpf, fpf)
	m, n := curve.Subjects(controls, j.Counts[0]), curve.Subjects(cases, j.Counts[1])
	var widths [2]float64
	var counts [2][]float64 // in the order of groups
	for g, values := range groups {
		if j.Counts[g] != nil {
			counts[g] = lists.Map(num.Order([2][]float64{controls, cases}[g]), func(i int32) float64 { return j.Counts[g][i] })
		}
		model, err := kde.FitTallied(values, counts[g], kde.Silverman, 0, 0)
		if err != nil {
			return nil, err
		}
		widths[g] = model.Bandwidth
	}
	sites := make([]site, len(fpf))
	for k, t := range fpf {
		cutoff := num.Quantile(groups[0], 1-t)
		if counts[0] != nil {
			cutoff = curve.TalliedQuantile(groups[0], counts[0], 1-t)
		}
		at := func(g int) float64 { return density(groups[g], counts[g], widths[g], cutoff) }
		// A cut-off in a wide gap between controls has no density; a huge slope opens the band fully.
		slope := min(1e100, at(1)/max(1e-300, at(0)))
		centre := (n*tpf[k] + 2) / (n + 4)
		sd := math.Sqrt(slope*slope*t*(1-t)/m + centre*(1-centre)/n)
		sites[k] = site{t: t, centre: centre, sd: sd, x: slope / math.Sqrt(m) / sd, y: 1 / math.Sqrt(n) / sd}
	}
	return sites, nil
}

// density is the Gaussian kernel estimate at y.
func density(values, counts []float64, bandwidth, y float64) float64 {
	var sum float64
	for i, v := range values {
		sum += curve.CountAt(counts, i) * num.NormPDF((y-v)/bandwidth)
	}
	return sum / curve.Subjects(values, counts) / bandwidth
}

// critical returns K, the quantile of the pivot's maximum over the sites.
func (j JMS) critical(sites []site) (float64, error) {
	progress := j.Run.Start("Simulating the band", j.Draws)
	defer progress.Done()
	maxima := make([]float64, j.Draws)
	err := j.Run.Each(j.Draws, func() func(int) error {
		stream := rng.New(j.Seed)
		return func(draw int) error {
			stream.Reset(j.Seed, uint64(draw))
			var first, second bridge
			for _, s := range sites {
				pivot := s.x*first.advance(s.t, stream) + s.y*second.advance(s.centre, stream)
				maxima[draw] = max(maxima[draw], math.Abs(pivot))
			}
			progress.Add(1)
			return nil
		}
	})
	return num.SelectQuantile(maxima, j.Level), err
}

// A bridge is a Brownian bridge on [0, 1], drawn from left to right.
type bridge struct{ t, value float64 }

func (b *bridge) advance(t float64, stream *rng.Stream) float64 {
	if t > b.t {
		left := (1 - t) / (1 - b.t)
		b.t, b.value = t, left*b.value+math.Sqrt((t-b.t)*left)*stream.Normal()
	}
	return b.value
}
