// Package zone finds the undecided zone of any curve: the results between a threshold that rules the disease out
// and one that rules it in (Coste and Pouchot 2003).
package zone

import (
	"math"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

const coste2003 tidy.Work = "Coste J, Pouchot J (2003). A grey zone for quantitative diagnostic and screening tests. " +
	"International Journal of Epidemiology 32, 304–313."

// Find returns the threshold with the given sensitivity and that with the given specificity, their rates, and the shares
// of controls, of cases and of all patients between them. At most one prevalence may be given, for the last.
func Find(r analysis.Result, sensitivity, specificity float64, prevalence ...float64) tidy.Table {
	if err := admit(r, sensitivity, specificity, prevalence); err != nil {
		return tidy.FailedTable(err)
	}
	out := named(r.Threshold(analysis.TPF(sensitivity)), "rule_out", "Rule out")
	in := named(r.Threshold(analysis.FPF(words.Rounded(1-specificity, 12))), "rule_in", "Rule in")
	both := out.With(in)
	if both.Err() != nil {
		return both
	}
	body := both.Content
	body.Methods = append(body.Methods, tidy.Say("Results between a threshold that rules out, "+
		"with a sensitivity of "+words.Percent(sensitivity)+
		", and one that rules in, with a specificity of "+words.Percent(specificity)+", were taken as undecided "+
		"(Coste and Pouchot 2003).", coste2003)...)
	z := zone{Fit: r.Fit, prevalence: prevalenceOf(r.Fit, prevalence, &body)}
	outFPF, outTPF, inFPF, inTPF := out.Select("fpf").Rows, out.Select("tpf").Rows, in.Select("fpf").Rows, in.Select("tpf").Rows
	var closed []tidy.Row
	for i := range outFPF {
		rows := z.rows([2]tidy.Row{outFPF[i], outTPF[i]}, [2]tidy.Row{inFPF[i], inTPF[i]})
		if rows[0].Estimate+rows[1].Estimate == 0 {
			closed = append(closed, rows[0])
		}
		body.Rows = append(body.Rows, rows...)
	}
	body.Notef("A result that is negative at the threshold rule_out rules the disease out, " +
		"and one that is positive at rule_in rules it in.")
	body.NoteWhere(closed, func(tidy.Row) bool { return true },
		"Nobody is undecided%s: the thresholds meet or cross, so any single one between them has both the "+
			"sensitivity and the specificity.")
	return r.Table("Undecided zone", body)
}

func admit(r analysis.Result, sensitivity, specificity float64, prevalence []float64) error {
	inside := func(p float64) bool { return p > 0 && p < 1 }
	switch {
	case r.Err() != nil:
		return r.Err()
	case !(sensitivity > 0 && sensitivity <= 1 && specificity > 0 && specificity <= 1):
		return fault.Usagef("{Zone|--zone} takes a sensitivity and a specificity above 0 and up to 1, "+
			"such as 0.95 and 0.9, not %v and %v",
			sensitivity, specificity)
	case len(prevalence) > 1 || len(prevalence) == 1 && !inside(prevalence[0]):
		return fault.Usagef("an undecided zone takes one prevalence between 0 and 1, not %v", prevalence)
	case r.Fit.Info.Direction == tidy.Both:
		return fault.Usagef("an undecided zone needs one direction, not %q", tidy.Both)
	case len(r.Fit.Results) == 0:
		return fault.Usagef("an undecided zone needs the marker's own results, which the %s method does not have",
			r.Fit.Info.Method)
	}
	return nil
}

// named gives a threshold its term, and leaves out the index, which says nothing here.
func named(t tidy.Table, term, role string) tidy.Table {
	t = t.Without("youden")
	for i, row := range t.Rows {
		if row.Quantity == "threshold" {
			t.Rows[i].Key.Role = role
			t.Rows[i].Term, t.Rows[i].Detail = term, words.Join(", category ", row.Detail, row.Term)
		}
	}
	return t
}

// prevalenceOf returns the one given, or else that of a study without covariates, or else NaN.
func prevalenceOf(f *analysis.Fit, given []float64, out *tidy.Content) float64 {
	switch {
	case len(given) == 1:
		out.Notef("The undecided share of all patients is for a prevalence of %v.", given[0])
		return given[0]
	case f.Target == tidy.Conditional || f.Outcome.Kind != study.TwoClasses || f.Weights != "" || f.Account.Unseen:
		out.Notef("The undecided share of all patients needs a prevalence (--prevalence).")
		return math.NaN()
	}
	n := f.Subjects()
	own := float64(n[1]) / float64(n[0]+n[1])
	out.Notef("The undecided share of all patients is for this study's share of cases, %.3g: "+
		"give a prevalence (--prevalence) for another setting.", own)
	return own
}

type zone struct {
	*analysis.Fit
	prevalence float64
}

// counted reports whether the rates are plain counts of independent subjects.
func (z zone) counted() bool {
	return z.Account.Counted && z.Outcome.Kind == study.TwoClasses && z.Design.Independent()
}

// rows returns the undecided shares, given the FPF and the TPF of each threshold.
func (z zone) rows(out, in [2]tidy.Row) (rows []tidy.Row) {
	add := func(group string, share float64, limits interval.Limits) {
		cell := engine.Exact(share)
		cell.Lower, cell.Upper = num.Clamp(limits.Lower, 0, share), num.Clamp(limits.Upper, share, 1)
		row := tidy.CellRow("undecided", cell, out[0].At...)
		row.Group = group
		rows = append(rows, row)
	}
	for group, name := range tidy.GroupNames {
		share, limits := max(out[group].Estimate-in[group].Estimate, 0), between(out[group], in[group])
		if z.counted() {
			// One threshold lies beside a subject of the group, who is thus undecided however narrow the zone.
			n := float64(z.Subjects()[group])
			limits = interval.Rate{Observed: share, Size: n, Optimism: 1 / n, Pinned: true}.Limits(z.Level)
		}
		add(name, share, limits)
	}
	if math.IsNaN(z.prevalence) {
		return rows
	}
	// Two counts are independent. Under a model both shares rise and fall with the curve, so their errors add.
	join := func(controls, cases float64) float64 { return (1-z.prevalence)*controls + z.prevalence*cases }
	share := join(rows[0].Estimate, rows[1].Estimate)
	if z.counted() {
		join = func(controls, cases float64) float64 {
			return math.Hypot((1-z.prevalence)*controls, z.prevalence*cases)
		}
	}
	add("", share, interval.Limits{
		Lower: share - join(rows[0].Estimate-rows[0].Lower, rows[1].Estimate-rows[1].Lower),
		Upper: share + join(rows[0].Upper-rows[0].Estimate, rows[1].Upper-rows[1].Estimate),
	})
	return rows
}

// between returns limits for the difference of one group's rates at two thresholds, which are correlated
// as nested proportions are. Under a smooth model one of the two is fixed, and the limits are the other's.
func between(out, in tidy.Row) interval.Limits {
	high, low := max(out.Estimate, in.Estimate), min(out.Estimate, in.Estimate)
	correlation := 0.0
	if low > 0 && high < 1 {
		correlation = math.Sqrt(low * (1 - high) / (high * (1 - low)))
	}
	standardised := func(r tidy.Row) interval.Estimate {
		return interval.Estimate{Value: r.Estimate, SE: 1, Limits: interval.Limits{Lower: r.Lower, Upper: r.Upper}}
	}
	return interval.Difference(standardised(out), standardised(in), math.Sqrt(2-2*correlation))
}
