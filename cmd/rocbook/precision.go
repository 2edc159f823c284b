package main

import (
	"math"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/roc"
)

func precisionFlags(cmd *cobra.Command) func() (question, error) {
	on := cmd.Flags().Bool("precision-recall", false,
		"precision against recall, and its average; at --prevalence, or else the sample's")
	return func() (question, error) {
		prevalence := givenPrevalence(cmd)
		switch {
		case !*on:
			return nil, nil
		case prevalence == nil:
			return adding(roc.Result.PrecisionRecall), nil
		}
		return func(fit roc.Result, table roc.Table) roc.Table {
			answer := fit.PrecisionRecallAt(prevalence[0])
			if table.Select("prevalence").Len() > 0 { // --accuracy has stated it.
				answer = answer.Filter(func(row roc.Row) bool { return row.Quantity != "prevalence" })
			}
			return table.With(answer)
		}, nil
	}
}

// withRoundRecalls leaves a reader the precision at every tenth of recall.
func withRoundRecalls(table roc.Table) roc.Table {
	return table.Filter(func(row roc.Row) bool {
		return row.Quantity != "precision" || math.Mod(math.Round(100*row.Float("recall")), 10) == 0
	})
}
