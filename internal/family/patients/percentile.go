package patients

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
)

// percentiles returns, for every row, the percentage of like controls with a lower result.
func (b *batch) percentiles() ([]float64, error) {
	placements, err := b.placements()
	percentiles := b.unknown()
	for k, u := range placements {
		percentiles[b.rows[k]] = 100 * (1 - u)
		if b.fit.Fit.Sign() < 0 {
			percentiles[b.rows[k]] = 100 * u
		}
	}
	return percentiles, err
}

// placements returns, for each usable row, the share of like controls with a more suspicious result.
func (b *batch) placements() ([]float64, error) {
	f := b.fit.Fit
	y := lists.Map(b.rows, func(i int) float64 { return study.StandIn(b.results[i]) })
	follower, followed := f.Model.(Follower)
	switch {
	case len(y) == 0:
		return nil, nil
	case followed:
		return lists.Map(f.OnScale(y), follower.Controls().Placement), nil
	case f.Models[0] == nil:
		return b.placementsByRates(y)
	}
	e := f.Ensemble
	if !e.Posterior {
		e.Draws = 0
	}
	placer := engine.Adjusted{Ensemble: e, Controls: f.Models[0], Marker: f.OnScale(y), Covariates: b.covariates}
	answer, err := placer.Placements(f.Run)
	return lists.Map(answer.Cells, func(c engine.Cell) float64 { return c.Estimate }), err
}

// placementsByRates serves a fit without a model of the controls alone. It averages the false positive
// fractions of the cut-offs at a result and just past it.
func (b *batch) placementsByRates(y []float64) ([]float64, error) {
	f := b.fit.Fit
	settings, setting := b.fit.Grid(), make([]int, len(y))
	if len(b.covariates.Names()) > 0 {
		settings, setting = study.Settings(b.covariates)
	}
	patients := make([][]int, slices.Max(setting)+1)
	for k, at := range setting {
		patients[at] = append(patients[at], k)
	}
	placements := make([]float64, len(y))
	for at, members := range patients {
		var cutoffs []float64
		for _, k := range members {
			cutoffs = append(cutoffs, f.Sign()*y[k], math.Nextafter(f.Sign()*y[k], math.Inf(1)))
		}
		grid := settings
		if settings.Len() > 0 {
			grid = settings.Take([]int{at})
		}
		answers, err := f.AskMeasured(grid, []engine.Question{{Kind: engine.Cutoffs, Grid: cutoffs}})
		if err != nil {
			return nil, err
		}
		for j, k := range members {
			rates := answers[0].Cells[4*j:]
			placements[k] = (rates[0].Estimate + rates[2].Estimate) / 2
		}
	}
	return placements, nil
}
