package roc

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// CompareFits sets the criteria of fits to the same rows side by side, with each fit's name in Term.
// Less is better for WAIC, DIC, AIC, BIC and rAIC, and more for LPML; compare a criterion only with itself.
// Each later Bayesian fit also gets the log of its pseudo Bayes factor against the first, which is
// the difference of their LPMLs (Geisser and Eddy 1979). [Result.Named] gives a fit its name.
func CompareFits(fits ...Result) Table {
	if err := checkComparable(fits); err != nil {
		return failedTable(err)
	}
	t := comparisonOfFits("Criteria of the fits", fits)
	baseline := map[string]Row{} // each group's first LPML
	for k, name := range fitNames(fits) {
		criteria := fits[k].Parameters().Select("waic", "lpml", "dic", "aic", "bic", "raic")
		if err := criteria.Err(); err != nil {
			return criteria
		}
		if criteria.Len() == 0 {
			return failedTable(usagef("the fit %q has no likelihood, and so no criterion to compare", name))
		}
		for _, row := range criteria.Rows() {
			row.Term = name
			t.body.Rows = append(t.body.Rows, row)
			first, ok := baseline[row.Group]
			switch {
			case row.Quantity != "lpml":
			case ok:
				factor := exactRow("log_pbf", row.Group, row.Estimate-first.Estimate)
				factor.Term, factor.Detail = name, "against "+first.Term
				t.body.Rows = append(t.body.Rows, factor)
			default:
				baseline[row.Group] = row
			}
		}
	}
	return t
}

// A crossValidator is a fit's extra that has each row's conditional predictive ordinate.
type crossValidator interface {
	// logCPO is in the order of the group's rows, and nil if the group is not modelled.
	logCPO(group int) []float64
}

// CPORatios returns, for each subject whom two BNP fits model, the log of the conditional predictive ordinate
// under the first over that under the second. A positive value favours the first. Each row's coordinates are
// the subject's "row" in the data, from 1, and "marker".
func CPORatios(first, second Result) Table {
	fits := []Result{first, second}
	if err := checkComparable(fits); err != nil {
		return failedTable(err)
	}
	numerator, ok := first.fit.extra.(crossValidator)
	denominator, alsoOK := second.fit.extra.(crossValidator)
	if !ok || !alsoOK {
		return failedTable(usagef("conditional predictive ordinates come from BNP fits"))
	}
	t, names, mk := comparisonOfFits("Log CPO ratios", fits), fitNames(fits), first.fit.marker()
	for group, name := range groupNames {
		above, below := numerator.logCPO(group), denominator.logCPO(group)
		if above == nil || below == nil {
			continue
		}
		for i, position := range first.fit.rows(group) {
			row := exactRow("log_cpo_ratio", name, above[i]-below[i])
			row.At = along(along(nil, "row", float64(position+1)), "marker", mk.sign*mk.y[group][i])
			row.Detail = names[0] + " over " + names[1]
			t.body.Rows = append(t.body.Rows, row)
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
		if len(r.fit.results) == 0 {
			return usagef("the %s method has no criterion to compare", r.fit.info.Method)
		}
	}
	if len(fits) < 2 {
		return usagef("a comparison needs at least two fits")
	}
	a := fits[0].fit.marker()
	for _, r := range fits[1:] {
		b := r.fit.marker()
		for group := range 2 {
			if !slices.EqualFunc(a.y[group], b.y[group], func(u, v float64) bool { return a.sign*u == b.sign*v }) {
				return errors.New("the fits rest on different rows or results, so their criteria cannot be compared: " +
					"use the same marker, and first drop the rows that lack a covariate of either")
			}
		}
	}
	return nil
}

// comparisonOfFits returns an empty table with what the fits have in common.
func comparisonOfFits(title string, fits []Result) Table {
	first := fits[0].fit
	info := Info{DataLabel: first.info.DataLabel, Marker: first.info.Marker, Status: first.info.Status, Case: first.info.Case}
	t := Table{title: title + " to " + info.Marker, info: info}
	for _, r := range fits {
		t.body.Notes = addNotes(t.body.Notes, r.fit.notes...)
	}
	return t
}

// fitNames returns the fits' names, made from method and formula where they have none, and numbered where they clash.
func fitNames(fits []Result) []string {
	plain := collect(fits, func(r Result) string {
		return cmp.Or(r.name, joinLabel(r.fit.info.Method, r.fit.info.Formula, r.fit.info.CasesFormula))
	})
	names := slices.Clone(plain)
	for k, name := range plain {
		if slices.Contains(plain[:k], name) || slices.Contains(plain[k+1:], name) {
			names[k] = fmt.Sprintf("%s #%d", name, k+1)
		}
	}
	return names
}
