package empirical

import (
	"fmt"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// fitBayesBoot gives the subjects of each group fresh Dirichlet weights in each draw.
func fitBayesBoot(s *study.Study, o *analysis.Options) (*analysis.Fit, error) {
	e, err := analysis.Posterior(s, o, 5000)
	if err != nil {
		return nil, err
	}
	var models [2]engine.Model
	for group, sample := range s.SortedSamples() {
		if sample.Total() < 2 {
			return nil, fmt.Errorf("too few %s: there is 1, and the Bayesian bootstrap needs at least 2",
				tidy.GroupNames[group])
		}
		seed := s.SeedFor(tidy.GroupNames[group])
		models[group] = engine.Reweighted{Sample: sample, Bayesian: true, Tallied: s.Tallied, Seed: seed}
	}
	f := analysis.Join(s, e, models)
	f.Account = tidy.Account{Estimator: s.Estimated("by the Bayesian bootstrap (Gu, Ghosal and Roy 2008)",
		gu2008), Ranks: true}
	return f, nil
}
