package analysis

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/check"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// checkThresholds sets the operating points of an answer against the results: it adds the counted
// rates of a model's thresholds, and warns of one that is not what it seems.
func (f *Fit) checkThresholds(criterion *tidy.Criterion, answer engine.Answer, at [][]tidy.Coordinate, out *tidy.Content) error {
	if len(f.Results) == 0 || f.Marker().Scores != nil {
		return nil
	}
	if f.Verdict != nil && !f.Account.Unseen { // A wider population has results beyond those seen.
		f.WarnOfRange(&out.Notes, out.Rows)
	}
	if f.Info.Direction == tidy.Both || f.Target == tidy.Conditional {
		return nil
	}
	if f.Target == tidy.Adjusted {
		at = make([][]tidy.Coordinate, 1)
	}
	for point := range at {
		cells := answer.At(point)
		if f.Target == tidy.Pooled {
			f.doubtCutoffs(out, cells[engine.PointThreshold].Estimate)
		}
		if f.Verdict == nil || f.Verdict.Counted == nil {
			continue
		}
		rates, err := f.countedRates(optimumOf(*criterion), point, cells)
		if err != nil {
			return err
		}
		for group, quantity := range []string{"counted_fpf", "counted_tpf"} {
			row := tidy.CellRow(quantity, rates[group], at[point]...)
			out.Rows = append(out.Rows, row.Keyed(tidy.Key{Criterion: criterion}))
		}
		if point == 0 {
			out.Methods = append(out.Methods, countedSentences...)
		}
		model := [2]float64{cells[engine.PointFPF].Estimate, cells[engine.PointTPF].Estimate}
		f.warnOfRates(out, model, [2]float64{rates[0].Estimate, rates[1].Estimate})
	}
	return nil
}

func (f *Fit) warnOfRates(out *tidy.Content, model, counted [2]float64) {
	if f.Outcome.Kind != study.TwoClasses || f.Verdict.Misfit || f.Verdict.report.Trims() {
		return
	}
	n := f.Subjects()
	if check.RateOff(model[0], counted[0], n[0]) || check.RateOff(model[1], counted[1], n[1]) {
		out.Warnf(tidy.Misfit, "The model does not fit %s at this threshold: it gives a sensitivity of %.2f "+
			"and a specificity of %.2f, "+
			"where counting gives %.2f and %.2f. %s", f.Marker().Name(), model[1], 1-model[0], counted[1],
			1-counted[0], f.Remedy())
	}
}

// WarnOfRange warns of the first finite threshold among the rows that lies outside the results.
func (f *Fit) WarnOfRange(out *tidy.Notes, rows []tidy.Row) {
	mk := f.Marker()
	low, high := mk.Oriented(slices.Min(mk.Unscaled()), slices.Max(mk.Unscaled()))
	outside := slices.DeleteFunc(slices.Clone(rows), func(r tidy.Row) bool {
		return r.Quantity != "threshold" || math.IsInf(r.Estimate, 0) || !(r.Estimate < low || r.Estimate > high)
	})
	if len(outside) == 0 || f.Direction == tidy.Both && len(outside) < 2 { // One end alone makes a one-sided rule.
		return
	}
	place, short := "", func(v float64) string { return words.Significant(v, 4, false) }
	if at := outside[0].At; len(at) > 0 {
		place = " at " + tidy.Describe(at) + words.AndOthers(len(outside)-1)
	}
	remedy := "Choose a less extreme rate."
	if f.Verdict.Misfit {
		remedy = f.Remedy()
	}
	out.Warnf(tidy.ThresholdRange, "The threshold %s%s lies outside the results, which run from %s to %s. "+
		"It gives every subject the same result, so its rates rest on the model alone. %s",
		short(outside[0].Estimate), place, short(low), short(high), remedy)
}

// doubtCutoffs warns if results miss a cut-off of a counted curve by rounding noise alone.
// The cut-offs are multiplied by the marker's sign.
func (f *Fit) doubtCutoffs(out *tidy.Content, cutoffs ...float64) {
	const mostCutoffs = 20
	mk := f.Marker()
	warned := slices.ContainsFunc(f.Notes, func(n tidy.Note) bool { return n.Code == tidy.NearTies })
	if warned || !f.Account.Ranks || !mk.Measured() || len(cutoffs) > mostCutoffs {
		return
	}
	for _, cutoff := range cutoffs {
		if count, result := check.JustUnder(mk.Unscaled(), cutoff); count > 0 {
			effect := fmt.Sprintf("That makes %s negative at the cut-off %s",
				words.Counted(count, "result"), words.Significant(mk.Sign*cutoff, 12, false))
			f.WarnOfNearTies(&out.Notes, mk, result, cutoff, effect)
			return
		}
	}
}

// askedAt returns the result at the covariate values that bear on the queries. The areas and rates of an
// adjusted curve are those of the subjects fitted, so chosen values must not pass for new patients.
func (r Result) askedAt(queries []Query) Result {
	if r.Err() != nil || r.Fit.Target != tidy.Adjusted || !r.view.chosen || slices.ContainsFunc(queries, Query.OnMarker) {
		return r
	}
	own := &view{grid: r.view.grid, chosen: true}
	own.notes.Notef("The adjusted curve and its areas describe the subjects that were fitted: At (--at) changes only " +
		"its thresholds. Validate (--validate) judges the fit on new patients.")
	r.view = own
	return r
}
