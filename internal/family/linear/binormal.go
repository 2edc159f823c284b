package linear

import (
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/generalized"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/stats/cover"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// pivotal names the default intervals of the binormal curve.
const pivotal tidy.Procedure = "pivotal"

// fitBinormal regresses on the intercept alone, where resampling residuals is resampling subjects.
func fitBinormal(s *study.Study, o *analysis.Options) (*analysis.Fit, error) {
	f, err := fitRegressions(s, o, estimator{normal: true, intervals: []tidy.Procedure{pivotal}})
	if err != nil {
		return nil, err
	}
	f.Account = tidy.Account{Estimator: s.Estimated("from a normal distribution in each group (Pepe 2003)",
		pepe2003), Binormal: true}
	if analysis.IntervalKey.Fallback(pivotal).Get(o) != pivotal || f.Ensemble.Draws == 0 {
		return generalized.Generalize(s, f), nil
	}
	model := pivoted{regressions: f.Model.(regressions)}
	for group, y := range s.Marker().Y {
		mean, sd := curve.TalliedMeanSD(y, s.Tallies(group))
		model.pivots[group] = cover.Pivots{
			Normal: interval.Normal{Mean: mean, SD: sd, Size: float64(s.Subjects()[group])},
			Seed:   s.SeedFor("pivots of " + tidy.GroupNames[group]),
		}
	}
	f.Model, f.Info.Interval, f.Coverage = model, pivotal, analysis.Kept
	f.Account.Limits = f.CoveredSentences("percentiles of generalized pivots (Weerahandi 1993)", tidy.Weerahandi1993)
	pivots := [2]engine.Model{model.pivots[0], model.pivots[1]}
	if s.Direction == tidy.Both {
		generalized.Pivot(generalized.Generalize(s, f), pivots)
	} else {
		f.Curves = cover.Binormal{Drawn: f.Curves, Pivoted: engine.Between(f.Ensemble, pivots)}
	}
	return f, nil
}

// pivoted is the model of a binormal fit whose limits come from pivots, and its standard errors from resamples.
type pivoted struct {
	regressions
	pivots [2]cover.Pivots
}

// Parameters implements Model.
func (m pivoted) Parameters(f *analysis.Fit) (tidy.Content, error) {
	out, err := m.regressions.Parameters(f)
	if err != nil {
		return out, err
	}
	var groups [2]analysis.Coefficients
	for group, pivots := range m.pivots {
		read := func(beta []float64, draw int) (sd float64, _ error) {
			beta[0], sd = pivots.Draw(rng.New(0), draw)
			return sd, nil
		}
		groups[group] = analysis.Coefficients{Design: m.groups[group].Design, Read: read}
	}
	limits, err := f.CoefficientRows(groups, true)
	for i, row := range limits.Rows {
		out.Rows[i].Lower, out.Rows[i].Upper = row.Lower, row.Upper
	}
	return out, err
}
