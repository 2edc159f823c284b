package sampling

import (
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
)

// A Resampler gives every model the weights of its rows in each draw. A draw has a random stream of its own,
// so it can be rebuilt on any thread. The zero value is ready for Start. What a method returns is
// valid until the next call, and a resampler serves one goroutine.
type Resampler struct {
	stream    *rng.Stream
	counts    [2][]int32
	drawn, by []int32
	weights   []float64
	tallied   [2][]float64
}

// Start moves to the beginning of a draw.
func (r *Resampler) Start(seed uint64, draw int) {
	if r.stream == nil {
		r.stream = rng.New(0)
	}
	r.stream.Reset(seed, uint64(draw))
}

// Stream returns the draw's stream, for what a model adds to its resample, such as noise.
func (r *Resampler) Stream() *rng.Stream { return r.stream }

// Counts returns how often each of n independent rows occurs in a bootstrap resample.
func (r *Resampler) Counts(n int) []int32 {
	r.drawn = num.Resize(r.drawn, n)
	r.stream.Counts(r.drawn)
	return r.drawn
}

// CountsInPieces gives take the result of Counts piece by piece, which for millions of rows stays in the cache.
func (r *Resampler) CountsInPieces(n int, take func(counts []int32)) {
	r.drawn = r.stream.CountsInPieces(n, r.drawn, take)
}

// Row returns one of n rows, for a resample whose order matters, such as one of residuals.
func (r *Resampler) Row(n int) int { return r.stream.IntN(n) }

// Dirichlet returns the weights of n independent rows in a Bayesian bootstrap.
func (r *Resampler) Dirichlet(n int) []float64 {
	r.weights = num.Resize(r.weights, n)
	r.stream.Dirichlet(r.weights)
	return r.weights
}

// Strata is a design made ready for resampling within status. Clusters are drawn whole, within three strata:
// those of controls, of cases, and of both. It is immutable.
type Strata struct {
	design   Design
	clusters [3][]int32
}

// Strata sorts the design's clusters by the groups that they hold.
func (d Design) Strata() Strata {
	s := Strata{design: d}
	for c, kind := range d.Membership() {
		if kind > 0 {
			s.clusters[kind-1] = append(s.clusters[kind-1], int32(c))
		}
	}
	return s
}

// Within returns how often each row of each group occurs in a resample within status.
// A design that [Design.DrawsTallies] needs [Resampler.Weights] instead.
func (r *Resampler) Within(s Strata) [2][]int32 {
	for group, n := range s.design.Rows {
		r.counts[group] = num.Resize(r.counts[group], n)
	}
	if s.design.Cluster[0] == nil {
		r.stream.Counts(r.counts[0])
		r.stream.Counts(r.counts[1])
		return r.counts
	}
	r.by = num.Resize(r.by, s.design.Clusters)
	for _, stratum := range s.clusters {
		for i, count := range r.Counts(len(stratum)) {
			r.by[stratum[i]] = count
		}
	}
	for group, clusters := range s.design.Cluster {
		for row, c := range clusters {
			r.counts[group][row] = r.by[c]
		}
	}
	return r.counts
}
