package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/family/meta"
	"github.com/rocbook/rocbook/roc"
)

func newMeta() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "meta FILE --model bivariate|fixed|random",
		Short: "Pool the accuracy that several studies report",
		Long: `Pool the two-by-two tables of several studies. Use --model bivariate for one table from
each study, and random or fixed for many cut-offs from each.

FILE is a path, or - for standard input. It has a row for each table, with the columns
tp, fp, tn and fn, and study (or author). The formats json and csv also list each study.`,
		Example: `  rocbook meta studies.csv --model bivariate --plot summary.png
  rocbook meta studies.csv --model random --threshold youden --plot summary.png`,
		Args: oneFile,
	}
	model := addMethodFlags(cmd, meta.Route, "random", "the `MODEL`, from the list above")
	level := cmd.Flags().Float64("level", 0.95, "the probability `P` of every interval")
	// Scripts pass these to every command. The result depends on neither.
	cmd.Flags().Uint64("seed", 1, "accepted and not needed: nothing is random")
	cmd.Flags().Uint("threads", 0, "accepted and not needed: one processor does the work")
	in := addInputFlags(cmd)
	questions := addQuestionFlags(cmd, partialAreaFlags, thresholdFlags, curveFlags, specificityFlags)
	out := addOutputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ask, err := questions()
		if err = cmp.Or(model.check(), err, out.check()); err != nil {
			return err
		}
		fit := roc.Meta(in.read(cmd, args[0])).Level(*level).Model(model.name, model.options...)
		table := ask(fit, out.tableOf(fit))
		drawn := withoutCurve(table).With(fit.Curve(), fit.Studies())
		if out.isTidy() {
			table = table.With(fit.Studies())
		}
		return out.write(table, drawn)
	}
	return cmd
}
