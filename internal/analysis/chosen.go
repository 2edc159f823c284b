package analysis

import (
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/accuracy"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/tidy"
)

// optimumOf returns the engine's question for a criterion.
func optimumOf(c tidy.Criterion) engine.Question {
	goal := map[tidy.Aim]engine.Goal{
		tidy.MostYouden:      {Kind: engine.Best, Value: 1},
		tidy.LeastCost:       {Kind: engine.Best, Value: (1 - c.Prevalence) / (c.Ratio * c.Prevalence)},
		tidy.ClosestToCorner: {Kind: engine.Closest},
		tidy.GivenFPF:        {Kind: engine.AtFPF, Value: c.Rate},
		tidy.GivenTPF:        {Kind: engine.AtTPF, Value: c.Rate},
	}[c.Aim]
	return engine.Question{Kind: engine.Optimum, Pick: goal.Pick, Goal: goal}
}

// AllowsForChoice reports whether the fit has one threshold for a criterion, with intervals that allow for its choice.
func (r Result) AllowsForChoice() bool {
	return r.Err() == nil && r.Fit.Coverage == Kept && r.Fit.Target == tidy.Pooled && r.Fit.Ensemble.Draws > 0 &&
		(r.Fit.Account.Counted || r.Fit.Account.Binormal)
}

// ThresholdAccuracy returns the table of [Result.Accuracy] for the threshold that a criterion picks, with predictive
// values at a prevalence if one is given. Where the fit's Coverage is Kept, the intervals allow for that choice.
func (r Result) ThresholdAccuracy(criterion Picker, prevalence ...float64) tidy.Table {
	chosen := r.Threshold(criterion)
	if chosen.Err() != nil {
		return chosen
	}
	cutoffs := r.Fit.thresholdsOf(chosen)
	switch {
	case len(prevalence) > 1:
		return tidy.FailedTable(fault.Usagef("ThresholdAccuracy takes one prevalence, not %d", len(prevalence)))
	case len(cutoffs) == 0 || len(r.Points()) > 1 || r.Fit.Target != tidy.Pooled:
		return tidy.FailedTable(fault.Usagef("this fit has no single threshold: " +
			"give {PredictiveValues a cut-off|a cut-off with --cutoffs} for its predictive values"))
	}
	t := r.Accuracy(cutoffs...)
	if len(prevalence) == 1 {
		t = r.PredictiveValues(prevalence[0], cutoffs...)
	}
	key, _, _ := criterion.Pick()
	return r.Answer("Accuracy at the threshold", fmt.Sprint("accuracy at ", key, prevalence), func() (tidy.Content, error) {
		if t.Err() != nil {
			return tidy.Content{}, t.Err()
		}
		out := tidy.Content{Rows: slices.Clone(t.Rows), Notes: t.Notes, Methods: t.Methods}
		for i, row := range out.Rows {
			if row.Key.Rule != nil {
				out.Rows[i] = row.Keyed(tidy.Key{Criterion: &key, Rule: row.Key.Rule})
			}
		}
		if !r.AllowsForChoice() {
			out.Notef("These intervals treat the threshold as if it had been fixed before the data were seen.")
			return out, nil
		}
		out.Notes, out.Methods = withoutTopic(out.Notes, scoreNote), nil
		return out, r.limitChosen(optimumOf(key), append(prevalence, 0)[0], out.Rows)
	})
}

// thresholdsOf returns the thresholds in a table, without the digits that rounding error adds to a midpoint.
func (f *Fit) thresholdsOf(t tidy.Table) (cutoffs []float64) {
	for _, row := range t.Rows {
		if row.Quantity != "threshold" {
			continue
		}
		short := words.Rounded(row.Estimate, 15)
		low, high := min(short, row.Estimate), max(short, row.Estimate)
		if slices.ContainsFunc(f.Marker().Unscaled(), func(v float64) bool { return low <= f.Sign()*v && f.Sign()*v <= high }) {
			short = row.Estimate
		}
		cutoffs = append(cutoffs, short)
	}
	return cutoffs
}

func withoutTopic(notes tidy.Notes, topic string) tidy.Notes {
	return slices.DeleteFunc(slices.Clone(notes), func(n tidy.Note) bool { return n.Topic == topic })
}

// limitChosen gives the measures of the rule that q picks the limits of a chosen rule.
func (r Result) limitChosen(q engine.Question, prevalence float64, rows []tidy.Row) error {
	ratios := q
	ratios.Ratios = true
	answers, err := r.Fit.Curves.Ask(r.Fit.Run, r.view.grid, []engine.Question{q, ratios})
	if err != nil {
		return err
	}
	cell := func(answer, i int) accuracy.Estimate {
		c := answers[answer].Cells[i]
		return accuracy.Estimate{Value: c.Estimate, Lower: c.Lower, Upper: c.Upper}
	}
	setting := accuracy.Setting{Level: r.Fit.Level, Prevalence: prevalence}
	summary := setting.FromLimits(cell(0, engine.PointFPF), cell(0, engine.PointTPF),
		cell(1, engine.PointFPF), cell(1, engine.PointTPF))
	for measure, e := range summary {
		for i := range rows {
			if rows[i].Quantity == accuracy.Measure(measure).String() {
				rows[i].Lower, rows[i].Upper = e.Lower, e.Upper
			}
		}
	}
	return nil
}
