package analysis

import (
	"errors"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Threshold returns the threshold that a criterion picks, with the FPF, TPF and Youden index that it achieves.
// A subject is positive at or above the threshold; at or below it for the direction Lower. For the adjusted
// curve the threshold depends on the covariates, and the rates do not.
func (r Result) Threshold(criterion Picker) tidy.Table {
	if err := r.Err(); err != nil {
		return tidy.FailedTable(err)
	}
	if criterion == nil {
		return tidy.FailedTable(fault.Usagef("Threshold needs a criterion, such as roc.Youden"))
	}
	key, _, err := criterion.Pick()
	if err != nil {
		return tidy.FailedTable(err)
	}
	return r.Ask("Threshold", Query{optimumOf(key), "threshold " + key.String(),
		func(f *Fit, answer engine.Answer, at [][]tidy.Coordinate, out *tidy.Content) error {
			if !key.FixesRate() && f.Account.Steps && f.Info.Direction != tidy.Both {
				out.Notef("The best point of a step curve is partly luck, so its estimates are optimistic.")
			}
			return f.thresholdRows(&key, answer, at, out)
		}})
}

func (f *Fit) thresholdRows(criterion *tidy.Criterion, answer engine.Answer, at [][]tidy.Coordinate, out *tidy.Content) error {
	var thresholds, rates, tied, unbounded, atEnds, inside []tidy.Row
	for i := range at {
		cells := answer.At(i)
		rows := f.ruleRows(criterion, cells, at[i])
		if slices.ContainsFunc(rows, func(r tidy.Row) bool { return math.IsNaN(r.Estimate) }) && f.HasInfiniteMarker() {
			return errors.New("no threshold meets the criterion, because none lies beyond an infinite result")
		}
		thresholds = append(thresholds, rows...)
		if cells[engine.PointTies].Estimate > 0 && !f.Ensemble.Posterior {
			tied = append(tied, rows...)
		}
		if cells[engine.PointThreshold].Infinite > 0 && f.Ensemble.Posterior && !f.Ensemble.Median {
			unbounded = append(unbounded, rows...)
		}
		if fpf := cells[engine.PointFPF].Estimate; fpf > 0 && fpf < 1 && !f.Ensemble.Posterior {
			inside = append(inside, rows...)
		} else {
			atEnds = append(atEnds, rows...)
		}
		where := at[i]
		if f.Target == tidy.Adjusted {
			if i > 0 {
				continue
			}
			where = nil
		}
		rate := func(quantity string, cell int) tidy.Row {
			return tidy.CellRow(quantity, cells[cell], where...).Keyed(tidy.Key{Criterion: criterion})
		}
		rates = append(rates, rate("fpf", engine.PointFPF), rate("tpf", engine.PointTPF), rate("youden", engine.PointYouden))
	}
	out.Rows = slices.Concat(out.Rows, thresholds, rates)
	if err := f.checkThresholds(criterion, answer, at, out); err != nil {
		return err
	}
	always := func(tidy.Row) bool { return true }
	out.NoteWhere(tied, always,
		"Other cut-offs meet the criterion equally well%s: the one with the least FPF is reported.")
	out.NoteWhere(unbounded, always, "The threshold is infinite in some draws%s, so its estimate is their median.")
	if f.Info.Direction != tidy.Both && !f.HasInfiniteMarker() {
		infinite := func(r tidy.Row) bool { return math.IsInf(r.Estimate, 0) }
		out.NoteWhere(atEnds, infinite,
			"The threshold is infinite%s: by this criterion no cut-off beats giving everyone the same result.")
		out.NoteWhere(inside, infinite, "The threshold is infinite%s: the model has a point with these rates, "+
			"but no value of the marker reaches it.")
	}
	return nil
}

// HasInfiniteMarker reports whether some result is infinite.
func (f *Fit) HasInfiniteMarker() bool {
	return len(f.Results) > 0 && slices.ContainsFunc(f.Marker().Values, func(v float64) bool { return math.IsInf(v, 0) })
}

// Sign is −1 if the engine sees the marker negated, and otherwise 1.
func (f *Fit) Sign() float64 {
	if f.Info.Direction == tidy.Lower {
		return -1
	}
	return 1
}

// Rule returns the inequality by which a subject is positive, as in "bmi >= threshold".
func (f *Fit) Rule(sign float64, value string) *tidy.Rule {
	return &tidy.Rule{Marker: f.Info.Marker, Bounds: []tidy.Bound{tidy.Inclusive(sign, value)}}
}

// ruleRows returns the threshold of an operating point on the marker's own scale, or both of a two-sided rule.
func (f *Fit) ruleRows(criterion *tidy.Criterion, cells []engine.Cell, at []tidy.Coordinate) []tidy.Row {
	if len(f.Results) == 0 { // A meta-analysis has operating points, but no marker values.
		return nil
	}
	row := func(cell int, sign float64) tidy.Row {
		r := tidy.CellRow("threshold", cells[cell], at...).Mapped(0, f.Sign())
		r = r.Keyed(tidy.Key{Criterion: criterion, Rule: f.Rule(sign, "threshold")})
		if f.Marker().Scores != nil {
			r = f.Marker().ToCategory(r, sign)
		}
		return r
	}
	if f.Info.Direction != tidy.Both {
		return []tidy.Row{row(engine.PointThreshold, f.Sign())}
	}
	lower, upper := row(engine.PointLowThreshold, -1), row(engine.PointThreshold, 1)
	if lower.Term != "" {
		lower.Detail += ", category " + lower.Term
	}
	if upper.Term != "" {
		upper.Detail += ", category " + upper.Term
	}
	lower.Term, upper.Term = "lower", "upper"
	return []tidy.Row{lower, upper}
}
