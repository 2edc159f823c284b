package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/roc"
)

// accuracyFlags adds --cutoffs and --accuracy. It comes after thresholdFlags, if the command has those.
func accuracyFlags(cmd *cobra.Command) func() (question, error) {
	flags := cmd.Flags()
	parseCutoffs := cutoffFlags(cmd)
	wanted := flags.Bool("accuracy", false, "sensitivity, specificity, likelihood ratios and, with --prevalence, predictive values: at --cutoffs, or else at every operating point")
	if flags.Lookup("prevalence") == nil {
		flags.Float64("prevalence", 0, "the prevalence `P` of the disease, for predictive values")
	}
	return func() (question, error) {
		rates, err := parseCutoffs()
		if err != nil {
			return nil, err
		}
		prevalence, _ := flags.GetFloat64("prevalence")
		texts, _ := flags.GetStringArray("cutoffs")
		var cutoffs []float64
		if rates != nil {
			cutoffs, err = analysis.ParseNumbers(strings.Join(texts, ","))
		}
		named, _ := flags.GetStringArray("threshold")
		criteria, criteriaErr := parseCriteria(cmd, named)
		var prevalences []float64
		if anyGiven(cmd, "prevalence") {
			prevalences = []float64{prevalence}
		}
		switch {
		case prevalences != nil && !(prevalence > 0 && prevalence < 1):
			return nil, usagef("--prevalence must lie between 0 and 1, such as 0.1, not %v", prevalence)
		case prevalences != nil && !*wanted && rates == nil && criteria == nil && !anyGiven(cmd, "precision-recall", "zone"):
			return nil, usagef("--prevalence goes with --accuracy, --cutoffs, --zone or --threshold")
		}
		forCost := slices.ContainsFunc(named, func(c string) bool { return strings.HasPrefix(c, "cost=") })
		format, _ := flags.GetString("format")
		return func(fit roc.Result, table roc.Table) roc.Table {
			chosen := func(c roc.Criterion) roc.Table { return fit.ThresholdAccuracy(c, prevalences...) }
			allowsForChoice := sealed.Open(fit).AllowsForChoice()
			measured := *wanted || prevalences != nil && rates != nil
			// A script gets the fpf and tpf rows of --cutoffs too, unless the cut-offs are pairs. A reader needs each rate once.
			if rates != nil && (!measured || (format == "json" || format == "csv") && fit.Info().Direction != roc.Both) {
				table = table.With(fit.Cutoffs(cutoffs...))
			}
			switch {
			case measured && prevalences != nil:
				return table.With(fit.PredictiveValues(prevalence, cutoffs...))
			case measured:
				return table.With(fit.Accuracy(cutoffs...))
			case prevalences != nil && (allowsForChoice || !forCost): // A cost alone may be what the prevalence is for.
				return table.With(withOnePrevalence(lists.Map(criteria, chosen))...)
			}
			return table
		}, cmp.Or(err, criteriaErr)
	}
}

// withOnePrevalence leaves the row of the prevalence in the first table alone.
func withOnePrevalence(tables []roc.Table) []roc.Table {
	for i := 1; i < len(tables); i++ {
		tables[i] = tables[i].Filter(func(row roc.Row) bool { return row.Quantity != "prevalence" })
	}
	return tables
}
