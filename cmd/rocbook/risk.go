package main

import (
	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/family/combine"
	"github.com/rocbook/rocbook/internal/family/risk"
)

// ofOneMarker are the flags that mean nothing to a combination or a risk.
var ofOneMarker = []string{
	"marker", "direction", "cond", "cond-cases", "adjust", "by", "ordinal", "categories", "weights", "cluster",
}

func newCombine() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "combine FILE --formula F",
		Short: "Combine markers into one score by logistic regression",
		Long: `Combine markers and covariates into one score by logistic regression, and give its
apparent, cross-validated and optimism-corrected AUC.

FILE is a path, - for standard input, or the name of an example data set.`,
		Example: `  rocbook combine wdbc --formula "radius_mean + texture_mean" --status diagnosis=M`,
		Args:    oneFile,
	}
	var formula string
	end := section(cmd, whatSection)
	cmd.Flags().Var(&once{text: &formula}, "formula",
		"the `FORMULA` of the markers and covariates, such as \"glucose + log(bmi) + age\"")
	end()
	what := addAnalysisFlags(cmd, ofOneMarker...)
	method := addMethodFlags(cmd, combine.Route, "", "")
	patients := addPatientFlags(cmd, "judge the score on the patients in `FILE`",
		"print the rows of `FILE` with each patient's score and risk, in place of the result")
	out := addOutputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if formula == "" {
			return usagef("name the markers with --formula, as in \"glucose + age\"")
		}
		if err := out.check(); err != nil {
			return err
		}
		a, err := what.buildAny(cmd, args[0])
		if err == nil {
			err = patients.read(cmd, what.input, a)
		}
		if err != nil {
			return err
		}
		model := a.Combine(formula, method.options...)
		switch {
		case patients.classify != "":
			return out.writePatients(patients.asWritten(model.Predict(patients.data)), model)
		case patients.validate != "":
			model = model.Validate(patients.data)
		}
		return out.write(out.summaryOrTidy(model), model)
	}
	return cmd
}

func newRisk() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "risk FILE --risk COL",
		Short: "Judge predicted risks: calibration, Brier score and decision curve",
		Long: `Judge the risks that any model predicts: their calibration, their Brier score, and
the net benefit of treating by them.

FILE is a path, - for standard input, or the name of an example data set.`,
		Example: `  rocbook risk wdbc --derive "p=1/(1+exp(15.2-1.03*radius_mean))" --risk p --status diagnosis=M --treat-at 0.1,0.3`,
		Args:    oneFile,
	}
	var column string
	end := section(cmd, whatSection)
	cmd.Flags().Var(&once{text: &column}, "risk", "the `COL`umn of predicted risks, from 0 to 1")
	end()
	what := addAnalysisFlags(cmd, ofOneMarker...)
	method := addMethodFlags(cmd, risk.Route, "", "")
	out := addOutputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if column == "" || len(what.markers) > 0 {
			return usagef("name the column of predicted risks with --risk")
		}
		if err := out.check(); err != nil {
			return err
		}
		a, err := what.buildAny(cmd, args[0])
		if err != nil {
			return err
		}
		verdict := a.Risk(column, method.options...)
		return out.write(out.summaryOrTidy(verdict), verdict)
	}
	return cmd
}
