package analysis

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/stats/mcmc"
	"github.com/rocbook/rocbook/internal/tidy"
)

// CheckChains warns, unasked, when the chains behind a table's areas have not converged, unless the fit has said so.
func (f *Fit) CheckChains(c *tidy.Content) {
	if !slices.ContainsFunc(f.Notes, func(n tidy.Note) bool { return n.Code == tidy.NotConverged }) {
		WarnUnconverged(&c.Notes, mcmc.Diagnosis{Rhat: c.Rhat, Bulk: c.ESS, Tail: c.ESS}, f.LongerChains)
	}
}

// WarnUnconverged adds a warning if a diagnosis misses the target.
func WarnUnconverged(notes *tidy.Notes, d mcmc.Diagnosis, longerChains func(times float64) string) {
	shortfall := d.Shortfall(mcmc.Converged)
	if shortfall <= 1 {
		return
	}
	// Two Monte Carlo standard errors are 2/√size posterior SDs, and a 95% interval is about four wide.
	size := min(d.Bulk, d.Tail)
	notes.Warnf(tidy.NotConverged, "The chains have not converged: the worst R-hat of an area is %.3f (under %v is "+
		"wanted), and the least effective sample size %.0f (%v at least). Another seed can move an estimate by "+
		"%.0f%% of its interval's width, and an end of that by more. %s",
		d.Rhat, mcmc.Converged.Rhat, math.Floor(size), mcmc.Converged.Bulk, math.Ceil(50/math.Sqrt(size)),
		longerChains(shortfall))
}
