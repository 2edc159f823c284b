package check

import (
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// Placed returns the groups on a scale where one cut-off serves everyone: the results of a pooled fit,
// and otherwise minus each subject's share of like controls above it.
func (r Report) Placed() (samples [2]*curve.Sample) {
	if r.Samples[0] != nil {
		return r.Samples
	}
	for group, p := range r.places {
		samples[group] = curve.Tally(lists.Map(p.Above, func(above float64) float64 { return -above }), p.counts)
	}
	return samples
}
