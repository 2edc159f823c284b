package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/roc"
)

var compareFlags = slices.Concat([]optionFlag{
	nameFlag("alternative", "the `SIDE` two-sided, greater or less: the first curve against the second", roc.Alternative),
	nameFlag("resample", "how a distance gets its p-value: the `SCHEME` bootstrap (default for paired measurements) or permutation", roc.Resample),
	intFlag("draws", "use `N` resamples or permutations (default 1000)", roc.Draws),
}, transformFlags, []optionFlag{
	nameFlag("interval", "transform: the `KIND` of interval, wald or simulated (default wald)", roc.Interval),
	nameFlag("correlation-by", "transform: a `FORMULA` of the status and the covariates that the markers' correlation depends on", roc.CorrelationBy),
})

func newCompare() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compare FILE (--marker A --marker B ... | --marker COL --by COL)",
		Short: "Test whether ROC curves or their areas differ",
		Long: `Test whether ROC curves or their areas differ: those of several markers on the same
subjects, or of one marker in independent subgroups.

Tests of areas:   delong, bootstrap (also of partial areas), permutation
Tests of curves:  venkatraman, ks, l1, l2, cvm
Test of shifts:   transform (also with covariates)

More than two curves also get a test of each pair, with Holm's adjustment.`,
		Example: `  rocbook compare wdbc --marker smoothness_mean --marker smoothness_worst --status diagnosis=M
  rocbook compare wdbc --marker radius_mean --by type --status diagnosis=M --test l2 --plot types.png`,
		Args: oneFile,
	}
	analysis := addAnalysisFlags(cmd, "cond-cases", "adjust")
	test := cmd.Flags().String("test", string(roc.DeLong), "the `TEST`, from the list above")
	at := cmd.Flags().StringArray("at", nil, "with --cond, report at the covariate values `COL=V1,V2,...`; repeatable, and crossed")
	partial := addPartialFlags(cmd)
	out := addOutputFlags(cmd)
	options := addOptionFlags(cmd, compareFlags...)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		area, err := partial()
		if err != nil {
			return err
		}
		if err := out.check(); err != nil {
			return err
		}
		a, err := analysis.build(cmd, args[0])
		if err != nil {
			return err
		}
		comparison := a.Compare(roc.Procedure(*test), append(*options, area)...)
		if len(*at) > 0 {
			comparison = comparison.At(roc.Grid(*at...))
		}
		return out.write(cmd, out.summaryOrTidy(comparison), comparison)
	}
	return cmd
}

func addPartialFlags(cmd *cobra.Command) func() (roc.Option, error) {
	texts := cmd.Flags().StringArray("pauc", nil, "with --test bootstrap, compare partial areas over the `RANGE` fpf=0.1, tpf=0.8 or fpf=0.1,0.4")
	scale := cmd.Flags().String("pauc-scale", string(roc.Normalised), "the `SCALE` of partial areas: normalised, raw or mcclish")
	return func() (roc.Option, error) {
		switch {
		case len(*texts) > 1:
			return roc.Option{}, usagef("give --pauc once: a test compares one kind of area")
		case len(*texts) == 1:
			over, ok := parseRange((*texts)[0])
			if !ok {
				return roc.Option{}, usagef("--pauc takes fpf=0.1, tpf=0.8 or fpf=0.1,0.4, not %q", (*texts)[0])
			}
			return roc.PartialArea(over, roc.AreaScale(*scale)), nil
		case anyGiven(cmd, "pauc-scale"):
			return roc.Option{}, usagef("--pauc-scale needs --pauc")
		}
		return roc.Option{}, nil
	}
}

// summaryOrTidy returns a result's tidy table; for reading, its summary.
func (o *output) summaryOrTidy(result interface {
	Summary() roc.Table
	Tidy() roc.Table
}) roc.Table {
	if o.format == "json" || o.format == "csv" {
		return result.Tidy()
	}
	return result.Summary()
}
