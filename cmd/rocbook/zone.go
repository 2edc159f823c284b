package main

import (
	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/roc"
)

// zoneFlags needs the flag --prevalence of thresholdFlags.
func zoneFlags(cmd *cobra.Command) func() (question, error) {
	text := cmd.Flags().String("zone", "",
		"thresholds to rule out and to rule in, with the sensitivity and specificity `SE,SP`, "+
			"and the share undecided between them")
	return func() (question, error) {
		if !anyGiven(cmd, "zone") {
			return nil, nil
		}
		rates, err := analysis.ParseNumbers(*text)
		if err != nil || len(rates) != 2 {
			return nil, usagef("--zone takes a sensitivity and a specificity, such as 0.95,0.9, not %q", *text)
		}
		prevalence := givenPrevalence(cmd)
		return adding(func(fit roc.Result) roc.Table { return fit.Zone(rates[0], rates[1], prevalence...) }), nil
	}
}
