package compare

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// FewestInRange is how many subjects must span the range of a partial area for its test to keep its size.
const FewestInRange = 20

// Sparse reports whether some curve has too few independent controls in a range of FPF
// of the given width, or cases in one of TPF.
func (d Data) Sparse(ofTPF bool, width float64) bool {
	return slices.ContainsFunc(d.Curves, func(c Curve) bool {
		return float64(c.Design.Units()[num.Indicator(ofTPF)])*width < FewestInRange
	})
}

// block is a set of rows that is resampled as one, with the curves that rest on it.
type block struct {
	design sampling.Design
	curves []int
	starts [][2]int // where each curve's controls and cases begin among the rows
}

func (d Data) blocks() []block {
	if !d.Paired && !d.SharesClusters() {
		var blocks []block
		for i, c := range d.Curves {
			blocks = append(blocks, block{ownClusters(c.Design), []int{i}, make([][2]int, 1)})
		}
		return blocks
	}
	b := block{design: sampling.Design{Clusters: d.Curves[0].Design.Clusters}}
	for i, c := range d.Curves {
		b.curves = append(b.curves, i)
		if d.Paired {
			b.design, b.starts = c.Design, append(b.starts, [2]int{})
			continue
		}
		b.starts = append(b.starts, b.design.Rows)
		for status, clusters := range c.Design.Cluster {
			b.design.Rows[status] += len(clusters)
			b.design.Cluster[status] = append(b.design.Cluster[status], clusters...)
		}
	}
	return []block{b}
}

// bootstrapAreas takes the covariance of the areas, and their percentile limits, from resamples within status.
func bootstrapAreas(d Data, ranked [][2]*curve.Ranked, o Options) (areas, error) {
	if o.Area == nil {
		o.Area = curve.Curve.AUC
	}
	k := len(d.Curves)
	draws, err := resampleAreas(d.blocks(), ranked, o)
	if err != nil {
		return areas{}, err
	}
	kept := draws[:0]
	for rest := draws; len(rest) > 0; rest = rest[k:] {
		if !floats.HasNaN(rest[:k]) {
			kept = append(kept, rest[:k]...)
		}
	}
	n := len(kept) / k
	if n < 2 || n < o.Draws/2 {
		return areas{}, fmt.Errorf("only %d of %d resamples hold controls and cases of every group", n, o.Draws)
	}
	a := areas{covariance: new(mat.SymDense), skipped: o.Draws - n}
	table := mat.NewDense(n, k, kept)
	stat.CovarianceMatrix(a.covariance, table, nil)
	for i, r := range ranked {
		column := mat.Col(nil, i, table)
		a.each = append(a.each, Estimate{
			Value: o.Area(curve.NewStep(&r[0].Sample, &r[1].Sample)), SE: math.Sqrt(a.covariance.At(i, i)),
			Lower: num.SelectQuantile(column, (1-o.Level)/2), Upper: num.SelectQuantile(column, (1+o.Level)/2),
		})
		if o.Span != nil {
			limits := o.Span.limits(r, d.Curves[i].Design, o.Level).Holding(a.each[i].Value)
			a.each[i].Lower, a.each[i].Upper = limits.Lower, limits.Upper
		}
	}
	return a, nil
}

// resampleAreas returns the areas of each resample in turn, NaN where a curve lost a whole status.
func resampleAreas(blocks []block, ranked [][2]*curve.Ranked, o Options) ([]float64, error) {
	k := len(ranked)
	draws := make([]float64, o.Draws*k)
	strata := lists.Map(blocks, func(b block) sampling.Strata { return b.design.Strata() })
	progress := o.Run.Start("Resampling areas", o.Draws)
	defer progress.Done()
	return draws, o.Run.Each(o.Draws, func() func(int) error {
		resampler, samples, steps := new(sampling.Resampler), make([][2]curve.Sample, k), make([]curve.Step, k)
		var counts [2][]int32
		var weights [2][]float64 // in their place, for tallies
		area := func(i int, start [2]int) float64 {
			for status, r := range ranked[i] {
				if weights[status] != nil {
					r.Weigh(&samples[i][status], weights[status])
				} else {
					r.Resample(&samples[i][status], counts[status][start[status]:])
				}
				if samples[i][status].Total() == 0 {
					return math.NaN()
				}
			}
			steps[i].Set(&samples[i][0], &samples[i][1])
			return o.Area(&steps[i])
		}
		return func(draw int) error {
			resampler.Start(o.Seed, draw)
			for n, b := range blocks {
				if b.design.DrawsTallies() {
					weights = resampler.Weights(b.design)
				} else {
					counts = resampler.Within(strata[n])
				}
				for at, i := range b.curves {
					draws[draw*k+i] = area(i, b.starts[at])
				}
			}
			progress.Add(1)
			return nil
		}
	})
}
