package main

import (
	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/compare"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/roc"
)

func newCompare() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compare FILE (--marker A --marker B ... | --marker COL --by COL)",
		Short: "Test whether ROC curves or their areas differ",
		Long: `Test whether ROC curves or their areas differ: those of several markers on the same
subjects, or of one marker in independent subgroups. Markers can also be compared
after --adjust, or at given covariate values with --cond.

More than two curves also get a test of each pair, with Holm's adjustment.`,
		Example: `  rocbook compare wdbc --marker smoothness_mean --marker smoothness_worst --status diagnosis=M
  rocbook compare wdbc --marker radius_mean --by type --status diagnosis=M --test l2 --plot types.png`,
		Args: oneFile,
	}
	what := addAnalysisFlags(cmd)
	test := addMethodFlags(cmd, analysis.ByCompare, string(roc.DeLong),
		"the `TEST`, from the list above; with a numeric covariate it is bootstrap unless given")
	end := section(cmd, questionSection)
	at := cmd.Flags().StringArray("at", nil,
		"with --cond, report at the covariate values `COL=V1,V2,...`; repeatable, and crossed")
	partial := addPartialFlags(cmd)
	end()
	onScale := addScaleFlag(cmd)
	out := addOutputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		area, err := partial()
		if err != nil {
			return err
		}
		if err := out.check(); err != nil {
			return err
		}
		a, err := what.build(cmd, args[0])
		if err != nil {
			return err
		}
		if !anyGiven(cmd, "test") {
			test.name = string(compare.DefaultTest(sealed.Open(a)))
		}
		if anyGiven(cmd, "at-specificity") && !anyGiven(cmd, "test") {
			test.name = string(roc.Sensitivity)
		}
		comparison := onScale(a).Compare(roc.Procedure(test.name), append(test.options, area)...)
		if len(*at) > 0 {
			comparison = comparison.At(roc.Grid(*at...))
		}
		return out.write(out.summaryOrTidy(comparison), comparison)
	}
	return cmd
}

func addPartialFlags(cmd *cobra.Command) func() (roc.Option, error) {
	parse := addRangeFlags(cmd,
		"with --test bootstrap, compare partial areas over the `RANGE` fpf=0.1, tpf=0.8 or fpf=0.1,0.4")
	return func() (roc.Option, error) {
		ranges, scale, err := parse()
		switch {
		case len(ranges) == 0:
			return roc.Option{}, err
		case len(ranges) > 1:
			return roc.Option{}, usagef("give --pauc once: a test compares one kind of area")
		}
		return roc.PartialArea(ranges[0], scale), nil
	}
}
