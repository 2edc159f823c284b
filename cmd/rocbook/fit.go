package main

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/empirical"
	"github.com/rocbook/rocbook/internal/family/linear"
	"github.com/rocbook/rocbook/internal/family/verification"
	"github.com/rocbook/rocbook/roc"
)

// fitQuestions are what "rocbook fit" can ask of a curve.
var fitQuestions = []questionFlags{
	partialAreaFlags, thresholdFlags, zoneFlags, accuracyFlags, curveFlags, specificityFlags,
	differenceFlags, permutationFlags,
	precisionFlags,
	switchQuestion("means", "add each group's fitted mean", roc.Result.Means),
	switchQuestion("placements", "with --adjust, add each case's placement value", roc.Result.Placements),
}

func newFit() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fit FILE --marker COL",
		Short: "Estimate the ROC curve of a marker, with or without covariates",
		Long: `Estimate the ROC curve of a marker, with or without covariates.

FILE is a path, - for standard input, or the name of an example data set.
Several --marker are ranked in one table, and --by fits each subgroup; any method will do.
A flag marked [by group] also has the forms --FLAG-controls and --FLAG-cases.`,
		Example: `  rocbook fit wdbc --marker radius_mean --status diagnosis=M --threshold youden
  rocbook fit endocrine --marker bmi --cond "gender + f(age,by=gender,K=0)" --method bnp --at age=30,50,70 --plot fit.png`,
		Args: oneFile,
	}
	what := addAnalysisFlags(cmd)
	onScale := addScaleFlag(cmd)
	method := addMethodFlags(cmd, analysis.ByFit, "",
		"the `METHOD`, from the list above (default empirical; with covariates, linear)")
	band := bandFlags(cmd)
	end := section(cmd, questionSection)
	at := cmd.Flags().StringArray("at", nil, "report at the covariate values `COL=V1,V2,...`; repeatable, and crossed")
	end()
	questions := addQuestionFlags(cmd, slices.Concat(fitQuestions, checkQuestions)...)
	patients := addPatientFlags(cmd, "judge the fit, and the rule of each --threshold, on the patients in `FILE`",
		"print the rows of `FILE` with each patient's threshold (default youden), result and percentile "+
			"among like controls")
	out := addOutputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !anyGiven(cmd, "method") {
			method.name = defaultMethod(cmd)
		}
		if anyGiven(cmd, "verification") && method.name == empirical.Empirical.Name {
			method.name = verification.Verified.Name
		}
		ask, questionErr := questions()
		addBand, bandErr := band()
		if err := cmp.Or(method.check(), questionErr, bandErr, out.check()); err != nil {
			return err
		}
		a, err := what.build(cmd, args[0])
		if err == nil {
			err = patients.read(cmd, what.input, a)
		}
		if err != nil {
			return err
		}
		a, ask = onScale(a), patients.after(ask)
		answer := func(fit roc.Result) roc.Table { return out.answer(fit, ask) }
		fitOne := func(a roc.Analysis, opts ...roc.Option) roc.Result {
			fit := addBand(a.Method(method.name, opts...))
			if len(*at) > 0 {
				return fit.At(roc.Grid(*at...))
			}
			return fit
		}
		if len(what.markers) > 1 || anyGiven(cmd, "by") {
			if patients.classify != "" || patients.validate != "" && anyGiven(cmd, "by") {
				return usagef("new patients take one fit: give one --marker, and --cond in place of --by")
			}
			screen := a.Each(fitOne, method.options...)
			return out.write(screen.Ask(answer), screen)
		}
		fit := fitOne(a, method.options...)
		if patients.classify != "" {
			return out.writePatients(patients.classified(fit), fit)
		}
		return out.writeFit(fit, ask)
	}
	return cmd
}

func defaultMethod(cmd *cobra.Command) string {
	if anyGiven(cmd, "cond", "cond-cases", "adjust") {
		return linear.Linear.Name
	}
	return empirical.Empirical.Name
}
