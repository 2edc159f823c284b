package main

import (
	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/roc"
)

var checkFlag = switchQuestion("check", "add the model's check against the data, which --plot draws", roc.Result.Check)

// checkQuestions are the flags that check a fitted model.
var checkQuestions = under("Checks of the model",
	checkFlag,
	switchQuestion("densities", "add each group's fitted density at 200 marker values",
		func(fit roc.Result) roc.Table { return fit.Densities() }),
	listQuestion("densities-at", "add the fitted densities at the marker values `Y1,Y2,...`", roc.Result.Densities),
	predictiveFlags,
	switchQuestion("quantile-residuals", "bnp: add the sorted quantile residuals", roc.Result.QuantileResiduals),
	switchQuestion("cpo", "bnp: add each subject's log conditional predictive ordinate", roc.Result.CPO),
	switchQuestion("convergence", "bnp: add R-hat, effective sample size and Geweke's z for the AUC and the densities",
		roc.Result.Convergence),
	switchQuestion("residuals", "add each subject's fitted mean and residual, and for robust its weight",
		roc.Result.Residuals),
	switchQuestion("distributions", "transform: add each group's fitted and empirical distribution function",
		roc.Result.Distributions),
	linksFlags,
)

// predictiveFlags adds the checks. Text without a plot leaves out the rows that only a plot can use.
func predictiveFlags(cmd *cobra.Command) func() (question, error) {
	return switchQuestion("predictive-checks", "bnp: add posterior predictive checks", func(fit roc.Result) roc.Table {
		if format := cmd.Flags().Lookup("format").Value.String(); format == "text" && !anyGiven(cmd, "plot") {
			return fit.PredictiveChecks().Select("observed", "replicated", "predictive_p")
		}
		return fit.PredictiveChecks()
	})(cmd)
}

func permutationFlags(cmd *cobra.Command) func() (question, error) {
	on := cmd.Flags().Bool("permutation-test", false,
		"test the AUC by shuffling the status; --direction both always does")
	return func() (question, error) {
		if !*on {
			return nil, nil
		}
		return func(fit roc.Result, table roc.Table) roc.Table {
			switch info := fit.Info(); {
			case info.Draws == 0:
				return table.With(fit.PermutationTest(roc.Draws(0)))
			case info.Direction == roc.Both:
				return table
			}
			return table.With(fit.PermutationTest())
		}, nil
	}
}
