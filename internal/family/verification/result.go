package verification

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// estimate goes back from the study of the verified rows to all of them.
func estimate(verified *study.Study, o *analysis.Options) (*analysis.Fit, error) {
	e := engine.Ensemble{Draws: analysis.DrawsKey.Get(o), Level: verified.Level}
	limits := analysis.IntervalKey.Fallback(scoreLimits).Get(o)
	p, err := Read(verified.Spec, verified.Needs, o)
	err = cmp.Or(err, fault.OneOf("interval of "+o.Subject, limits, scoreLimits, tidy.Bootstrap), o.Check())
	if err != nil {
		return nil, err
	}
	p.Add(verified.Warnings()...)
	mk, err := p.ReadMarker(verified.Marker().Column)
	if err != nil {
		return nil, err
	}
	var known, counts [2][]float64
	for i, y := range mk.Values {
		if group := num.Indicator(p.diseased[i]); p.verified[i] {
			known[group] = append(known[group], y)
			if p.Tallied {
				counts[group] = append(counts[group], p.Count(i))
			}
		}
	}
	naive := curve.NewStep(curve.Tally(known[0], counts[0]), curve.Tally(known[1], counts[1])).AUC()
	mk.Orient(p.ChooseSignAmong(mk.Name(), known, counts))
	if mk.Sign < 0 {
		naive = 1 - naive
	}
	p.Results = []*study.Marker{mk}

	scaleRows, scaleSaid, err := p.rescale(mk)
	if err != nil {
		return nil, err
	}
	var weights [2][]float64
	if err := p.Fit(); err != nil {
		return nil, err
	}
	if err := p.Weigh(&weights, nil); err != nil {
		return nil, err
	}
	p.remark(weights)
	analysis.NoteFewDraws(p.Study, e)
	cases := floats.Sum(weights[1])
	f := &analysis.Fit{Study: p.Study, Ensemble: e, Model: analysis.FixedRows{
		tidy.ExactRow("verified_auc", "", naive),
		tidy.ExactRow("corrected_prevalence", "", cases/(cases+floats.Sum(weights[0]))),
	}}
	f.Account = tidy.Account{Ranks: true, Estimator: slices.Concat(p.Estimated("empirically"), p.Sentences(), scaleSaid)}
	f.MoreRows = scaleRows
	ranked := curve.Rank(mk.Values, nil)
	percentiles := p.percentiles(ranked, e, p.SeedFor("subjects"))
	switch mended := p.guard(percentiles, ranked, weights, mk.Scores != nil); {
	case e.Draws == 0:
		f.Curves = percentiles
	case limits == scoreLimits:
		f.Curves, f.Info.Interval = mended, limits
		f.Account.Limits = append(f.DrawSentences("Intervals"), tidy.Say("By steps of rocbook's own, those of rates were "+
			"widened to hold a score interval, areas have a score interval scaled to their bootstrap variance, and a "+
			"threshold and its rates have the intervals of an empirical curve of the groups' effective sizes.")...)
	default:
		f.Curves = plain{mended}
	}
	return f, p.check(f, ranked)
}

func (p *Sample) remark(weights [2][]float64) {
	if p.Separated {
		p.Warnf(tidy.FewSubjects, "Among the verified, the formula tells some cases from controls without fail, so some "+
			"risks are imputed as exactly 0 or 1, and the accuracy may be overstated. Use fewer terms, or "+
			"Correction(roc.InverseProbability) (--correction ipw).")
	}
	if min(floats.Min(weights[0]), floats.Min(weights[1])) < 0 {
		p.Notef("Some doubly robust weights are negative, so a rate can fall as the cut-off is relaxed. " +
			"The curve shows the greatest sensitivity reached within each false positive fraction.")
	}
}
