package main

import (
	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/roc"
)

func init() {
	methods["bnp"] = roc.Analysis.BNP
	methodFlags = append(methodFlags,
		intFlag("burn", "bnp: discard the first `N` sweeps of each chain (default 2000)", roc.Burn).byGroup(),
		intFlag("thin", "bnp: keep every `N`th sweep (default 1)", roc.Thin).byGroup(),
		intFlag("chains", "bnp: share the draws among `N` chains (default 1)", roc.Chains),
		intFlag("components", "bnp: at most `L` normal components; 1 is the Bayesian normal model (default 10)", roc.Components).byGroup(),
		numberFlag("alpha", "bnp: the Dirichlet process's precision `A` (default 1)", roc.Alpha).byGroup(),
		pairFlag("alpha-prior", "bnp: give alpha a gamma prior with `SHAPE,RATE`", roc.AlphaPrior).byGroup(),
		pairFlag("precision-prior", "bnp: the gamma prior of the components' precisions, `SHAPE,RATE` (default 2,0.5)", roc.PrecisionPrior).byGroup(),
		numbersFlag("prior-mean", "bnp: the coefficients' prior mean `M1,M2,...`, or one value for all (default 0)", roc.PriorMean).byGroup(),
		numbersFlag("prior-variance", "bnp: the prior variance `S` of their mean: one value, a diagonal or a whole matrix (default 10)", roc.PriorVariance).byGroup(),
		numberFlag("prior-degrees", "bnp: the Wishart prior's degrees of freedom `NU` (default coefficients + 2)", roc.PriorDegrees).byGroup(),
		numbersFlag("prior-psi", "bnp: the Wishart prior's `PSI`, given as --prior-variance is (default 1)", roc.PriorPsi).byGroup(),
		nameFlag("rescale", "bnp: the `SCALING` that the prior is stated on: standard, scale (no centring) or none (default standard)", roc.Rescale).byGroup(),
		nameFlag("knots-by", "bnp: choose K=auto by the `SCORE` waic, lpml or dic (default waic)", roc.KnotsBy).byGroup(),
	)
	fitQuestions = append(fitQuestions,
		switchQuestion("densities", "add each group's fitted density at 200 marker values", func(fit roc.Result) roc.Table { return fit.Densities() }),
		listQuestion("densities-at", "add the fitted densities at the marker values `Y1,Y2,...`", roc.Result.Densities),
		predictiveFlags,
		switchQuestion("quantile-residuals", "bnp: add the sorted quantile residuals", roc.Result.QuantileResiduals),
		switchQuestion("cpo", "bnp: add each subject's log conditional predictive ordinate", roc.Result.CPO),
	)
}

// predictiveFlags adds the checks. Text without a plot leaves out the rows that only a plot can use.
func predictiveFlags(cmd *cobra.Command) func() (question, error) {
	return switchQuestion("predictive-checks", "bnp: add posterior predictive checks", func(fit roc.Result) roc.Table {
		if format := cmd.Flags().Lookup("format").Value.String(); format == "text" && !anyGiven(cmd, "plot") {
			return fit.PredictiveChecks().Select("observed", "replicated", "predictive_p")
		}
		return fit.PredictiveChecks()
	})(cmd)
}

// numbersFlag takes a list of numbers.
func numbersFlag(name, usage string, option func(...float64) roc.Option) optionFlag {
	return optionFlag{name: name, usage: usage, parse: func(text string) (roc.Option, error) {
		values, err := parseNumbers(text)
		return option(values...), err
	}}
}
