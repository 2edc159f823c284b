package analysis

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// CompareFits sets the criteria of fits to the same rows side by side, with each fit's name in Term.
// Less is better for WAIC, DIC, AIC, BIC and rAIC, and more for LPML; compare a criterion only with itself.
// Each later Bayesian fit also gets the log of its pseudo Bayes factor against the first, which is
// the difference of their LPMLs (Geisser and Eddy 1979). [Result.Named] gives a fit its name.
func CompareFits(fits ...Result) tidy.Table {
	if err := checkComparable(fits); err != nil {
		return tidy.FailedTable(err)
	}
	t := comparisonOfFits("Criteria of the fits", fits)
	baseline := map[string]tidy.Row{} // each group's first LPML
	for k, name := range fitNames(fits) {
		criteria := fits[k].Parameters().Select("waic", "lpml", "dic", "aic", "bic", "raic")
		if err := criteria.Err(); err != nil {
			return criteria
		}
		if len(criteria.Rows) == 0 {
			return tidy.FailedTable(fault.Usagef("the fit %q has no likelihood, and so no criterion to compare", name))
		}
		for _, row := range criteria.Rows {
			row.Term = name
			t.Rows = append(t.Rows, row)
			first, ok := baseline[row.Group]
			switch {
			case row.Quantity != "lpml":
			case ok:
				factor := tidy.ExactRow("log_pbf", row.Group, row.Estimate-first.Estimate)
				factor.Term, factor.Detail = name, "against "+first.Term
				t.Rows = append(t.Rows, factor)
			default:
				baseline[row.Group] = row
			}
		}
	}
	return t
}

// A CrossValidator is a model that has each row's conditional predictive ordinate.
type CrossValidator interface {
	// LogCPO is in the order of the group's rows, and nil if the group is not modelled.
	LogCPO(group int) []float64
}

// CPORatios returns, for each subject whom two BNP fits model, the log of the conditional predictive ordinate
// under the first over that under the second. A positive value favours the first. Each row's coordinates are
// the subject's "row" in the data, from 1, and "marker".
func CPORatios(first, second Result) tidy.Table {
	fits := []Result{first, second}
	if err := checkComparable(fits); err != nil {
		return tidy.FailedTable(err)
	}
	numerator, ok := first.Fit.Model.(CrossValidator)
	denominator, alsoOK := second.Fit.Model.(CrossValidator)
	if !ok || !alsoOK {
		return tidy.FailedTable(fault.Usagef("conditional predictive ordinates come from BNP fits"))
	}
	t, names, mk := comparisonOfFits("Log CPO ratios", fits), fitNames(fits), first.Fit.Marker()
	for group, name := range tidy.GroupNames {
		above, below := numerator.LogCPO(group), denominator.LogCPO(group)
		if above == nil || below == nil {
			continue
		}
		y, ofFirst, ofSecond := mk.UnscaledY()[group], first.Fit.LogJacobians(group), second.Fit.LogJacobians(group)
		for i, position := range first.Fit.Rows(group) {
			row := tidy.ExactRow("log_cpo_ratio", name, above[i]+ofFirst[i]-below[i]-ofSecond[i])
			row.At = tidy.Along(tidy.Along(nil, "row", first.Fit.RowNumber(position)), "marker", mk.Sign*y[i])
			row.Detail = names[0] + " over " + names[1]
			t.Rows = append(t.Rows, row)
		}
	}
	return t
}

// checkComparable requires two or more fits to the same results, in the same order.
func checkComparable(fits []Result) error {
	for _, r := range fits {
		if err := r.Err(); err != nil {
			return err
		}
		if r.Fit.Outcome.Kind != study.TwoClasses {
			return fault.Usagef("the %s method has no criterion to compare", r.Fit.Info.Method)
		}
	}
	if len(fits) < 2 {
		return fault.Usagef("a comparison needs at least two fits")
	}
	a := fits[0].Fit.Marker()
	for _, r := range fits[1:] {
		b := r.Fit.Marker()
		for group := range 2 {
			same := func(u, v float64) bool { return a.Sign*u == b.Sign*v }
			if !slices.EqualFunc(a.UnscaledY()[group], b.UnscaledY()[group], same) {
				return errors.New("the fits rest on different rows or results, so their criteria cannot be compared: " +
					"use the same marker, and first drop the rows that lack a covariate of either")
			}
		}
	}
	return nil
}

// comparisonOfFits returns an empty table with what the fits have in common.
func comparisonOfFits(title string, fits []Result) tidy.Table {
	first := fits[0].Fit.Info
	info := tidy.Info{DataLabel: first.DataLabel, Marker: first.Marker, Status: first.Status, Case: first.Case}
	t := tidy.Table{Source: tidy.Source{Title: title + " to " + info.Marker, Info: info}}
	for _, r := range fits {
		t.Add(r.Fit.Notes...)
	}
	return t
}

// fitNames returns the fits' names, made from method and formula where they have none, and numbered where they clash.
func fitNames(fits []Result) []string {
	plain := lists.Map(fits, func(r Result) string {
		return cmp.Or(r.name, tidy.JoinLabel(r.Fit.Info.Method, r.Fit.Info.Formula, r.Fit.Info.CasesFormula))
	})
	names := slices.Clone(plain)
	for k, name := range plain {
		if slices.Contains(plain[:k], name) || slices.Contains(plain[k+1:], name) {
			names[k] = fmt.Sprintf("%s #%d", name, k+1)
		}
	}
	return names
}
