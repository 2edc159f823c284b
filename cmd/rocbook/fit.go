package main

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/roc"
)

// A fitter is a method of roc.Analysis, such as BNP.
type fitter = func(roc.Analysis, ...roc.Option) roc.Result

// What "rocbook fit" offers.
var (
	methods = map[string]fitter{
		"empirical": roc.Analysis.Empirical, "bayesboot": roc.Analysis.BayesBoot, "binormal": roc.Analysis.Binormal,
		"linear": roc.Analysis.Linear, "kernel": roc.Analysis.Kernel, "robust": roc.Analysis.Robust,
		"bnp": roc.Analysis.BNP, "transform": roc.Analysis.Transform,
	}
	methodFlags = slices.Concat([]optionFlag{
		drawsFlag, intervalFlag, switchFlag("posterior-median", "Bayesian estimates are posterior medians, not means", roc.PosteriorMedian),
	}, regressionFlags, bnpFlags, transformFlags)
	fitQuestions = slices.Concat([]questionFlags{
		partialAreaFlags, thresholdFlags, accuracyFlags, curveFlags, specificityFlags, differenceFlags, permutationFlags,
		switchQuestion("means", "add each group's fitted mean", roc.Result.Means),
		switchQuestion("placements", "with --adjust, add each case's placement value", roc.Result.Placements),
	}, checkQuestions)
)

func newFit() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fit FILE --marker COL",
		Short: "Estimate the ROC curve of a marker, with or without covariates",
		Long: `Estimate the ROC curve of a marker, with or without covariates.

FILE is a path, - for standard input, or the name of an example data set.
Several --marker are ranked in one table, and --by fits each subgroup; any method will do.
A flag marked [by group] also has the forms --FLAG-controls and --FLAG-cases.`,
		Example: `  rocbook fit wdbc --marker radius_mean --status diagnosis=M --threshold youden
  rocbook fit endocrine --marker bmi --cond "gender + f(age,K=3)" --method bnp --at age=30,50,70 --plot fit.png`,
		Args: oneFile,
	}
	analysis := addAnalysisFlags(cmd)
	method := cmd.Flags().String("method", "", "the `METHOD`: "+methodNames()+" (default empirical; with covariates, linear)")
	at := cmd.Flags().StringArray("at", nil, "report at the covariate values `COL=V1,V2,...`; repeatable, and crossed")
	questions := addQuestionFlags(cmd, fitQuestions...)
	band := bandFlags(cmd)
	out := addOutputFlags(cmd)
	options := addOptionFlags(cmd, methodFlags...)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		fitMethod, methodErr := chooseMethod(cmd, *method)
		ask, questionErr := questions()
		addBand, bandErr := band()
		if err := cmp.Or(methodErr, questionErr, bandErr, out.check()); err != nil {
			return err
		}
		a, err := analysis.build(cmd, args[0])
		if err != nil {
			return err
		}
		answer := func(fit roc.Result) roc.Table { return ask(fit, out.tableOf(fit)) }
		fitOne := func(a roc.Analysis, opts ...roc.Option) roc.Result {
			fit := addBand(fitMethod(a, opts...))
			if len(*at) > 0 {
				return fit.At(roc.Grid(*at...))
			}
			return fit
		}
		if len(analysis.markers) > 1 || anyGiven(cmd, "by") {
			screen := a.Each(fitOne, *options...)
			return out.write(cmd, screen.Ask(answer), screen)
		}
		fit := fitOne(a, *options...)
		return out.write(cmd, answer(fit), fit)
	}
	return cmd
}

func methodNames() string { return strings.Join(slices.Sorted(maps.Keys(methods)), ", ") }

func chooseMethod(cmd *cobra.Command, name string) (fitter, error) {
	if !anyGiven(cmd, "method") {
		if name = "empirical"; anyGiven(cmd, "cond", "cond-cases", "adjust") {
			name = "linear"
		}
	}
	if method, ok := methods[name]; ok {
		return method, nil
	}
	return nil, usagef("there is no method %q: choose from %s", name, methodNames())
}
