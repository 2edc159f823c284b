package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/roc"
)

// An accuracyRequest is what the flags ask about the accuracy of rules.
type accuracyRequest struct {
	wanted              bool // --accuracy is given
	cutoffs, prevalence []float64
	criteria            []roc.Criterion
	forCost             bool // a criterion needs the prevalence
	forScript           bool // the format is json or csv
}

// accuracyFlags adds --cutoffs and --accuracy. It needs the flags of thresholdFlags.
func accuracyFlags(cmd *cobra.Command) func() (question, error) {
	flags := cmd.Flags()
	parseCutoffs := addListFlag(cmd, "cutoffs", "the FPF and TPF at the marker values `C1,C2,...`")
	wanted := flags.Bool("accuracy", false, "sensitivity, specificity, likelihood ratios and, with --prevalence, "+
		"predictive values: at --cutoffs, or else at every operating point")
	return func() (question, error) {
		cutoffs, cutoffsErr := parseCutoffs()
		criteria, criteriaErr := givenCriteria(cmd)
		named, _ := flags.GetStringArray("threshold")
		format, _ := flags.GetString("format")
		r := accuracyRequest{
			wanted: *wanted, cutoffs: cutoffs, prevalence: givenPrevalence(cmd), criteria: criteria,
			forCost:   slices.ContainsFunc(named, func(c string) bool { return strings.HasPrefix(c, "cost=") }),
			forScript: format == "json" || format == "csv",
		}
		return r.answer, cmp.Or(cutoffsErr, criteriaErr, r.checkPrevalence(cmd))
	}
}

func (r accuracyRequest) checkPrevalence(cmd *cobra.Command) error {
	switch {
	case r.prevalence == nil:
	case !(r.prevalence[0] > 0 && r.prevalence[0] < 1):
		return usagef("--prevalence must lie between 0 and 1, such as 0.1, not %v", r.prevalence[0])
	case !r.wanted && !anyGiven(cmd, "cutoffs", "threshold", "precision-recall", "zone"):
		return usagef("--prevalence goes with --accuracy, --cutoffs, --zone or --threshold")
	}
	return nil
}

func (r accuracyRequest) answer(fit roc.Result, table roc.Table) roc.Table {
	allowsForChoice := sealed.Open(fit).AllowsForChoice()
	measured := r.wanted || r.prevalence != nil && r.cutoffs != nil
	// A reader needs each rate once. A script gets the fpf and tpf rows too, unless the cut-offs are pairs.
	if r.cutoffs != nil && (!measured || r.forScript && fit.Info().Direction != roc.Both) {
		table = table.With(fit.Cutoffs(r.cutoffs...))
	}
	switch {
	case measured && r.prevalence != nil:
		return table.With(fit.PredictiveValues(r.prevalence[0], r.cutoffs...))
	case measured:
		return table.With(fit.Accuracy(r.cutoffs...))
	case r.prevalence != nil && (allowsForChoice || !r.forCost): // A cost alone may be what the prevalence is for.
		chosen := func(c roc.Criterion) roc.Table { return fit.ThresholdAccuracy(c, r.prevalence...) }
		return table.With(withOnePrevalence(lists.Map(r.criteria, chosen))...)
	}
	return table
}

// withOnePrevalence leaves the row of the prevalence in the first table alone.
func withOnePrevalence(tables []roc.Table) []roc.Table {
	for i := 1; i < len(tables); i++ {
		tables[i] = tables[i].Filter(func(row roc.Row) bool { return row.Quantity != "prevalence" })
	}
	return tables
}
