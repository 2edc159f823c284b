package generalized

import (
	"slices"
	"sync"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/stats/cover"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/twosided"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Bracket names the default intervals of the empirical generalized curve.
const Bracket tidy.Procedure = "bracket"

// EndsOf returns a function that prepares, once, the limits of a study's generalized curve.
func EndsOf(s *study.Study) func() cover.Ends {
	return sync.OnceValue(func() cover.Ends {
		samples := s.SortedSamples()
		return cover.NewEnds(samples[0], samples[1], s.SeedFor("folds"))
	})
}

// AllowForBias says that the empirical generalized curve is biased, and gives it the intervals of a name.
func AllowForBias(f *analysis.Fit, name tidy.Procedure) {
	f.Notef("The empirical generalized curve picks its rules from the data, so its estimates are biased upward.")
	if name != Bracket || f.Ensemble.Draws == 0 {
		return
	}
	drawn := twosided.Between(f.Ensemble, f.Models)
	f.Curves = cover.Generalized{Drawn: drawn, Ends: EndsOf(f.Study), Graded: f.Marker().Scores != nil}
	f.Info.Interval, f.Coverage = Bracket, analysis.Kept
	f.Account.Limits = f.CoveredSentences("rocbook's own bracket, which allows for the upward bias: " +
		"the lower end is that of a cross-fitted curve, and the upper end that of the estimate")
}

// Pivot gives a generalized binormal fit the limits of the groups' pivots.
func Pivot(f *analysis.Fit, pivots [2]engine.Model) {
	f.Curves = cover.Binormal{Drawn: f.Curves, Pivoted: twosided.Between(f.Ensemble, pivots), Ends: EndsOf(f.Study)}
	f.Model = twoEnds{f.Model.(twoEnds).Model, pivots}
	f.Account.Limits = slices.Concat(f.Account.Limits,
		tidy.Say("For the curve and its areas rocbook lowers them to those of a cross-fitted curve, "+
			"which allows for the upward bias."))
}
