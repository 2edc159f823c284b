package main

import (
	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/family/readers"
)

func newReaders() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "readers FILE --marker COL --reader COL --case COL --modality COL",
		Short: "Compare modalities that several readers rated on the same cases",
		Long: `Give each modality's mean AUC over readers, and test whether they differ, by the method of
Obuchowski, Rockette and Hillis.

FILE has a row for each reading, and --marker is the rating. Every reader rates every
case under every modality.`,
		Example: `  rocbook readers ratings.csv --marker rating --reader reader --case case --modality modality`,
		Args:    oneFile,
	}
	var reader, subject, modality string
	end := section(cmd, whatSection)
	cmd.Flags().Var(&once{text: &reader}, "reader", "the `COL`umn that names the reader")
	cmd.Flags().Var(&once{text: &subject}, "case", "the `COL`umn that names the case, diseased or not")
	cmd.Flags().Var(&once{text: &modality}, "modality",
		"the `COL`umn that names the modality, unless there is only one")
	end()
	what := addAnalysisFlags(cmd, "cond", "cond-cases", "adjust", "by", "weights", "cluster", "counts")
	method := addMethodFlags(cmd, readers.Route, "", "")
	out := addOutputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if reader == "" || subject == "" {
			return usagef("give --reader and --case")
		}
		if err := out.check(); err != nil {
			return err
		}
		a, err := what.build(cmd, args[0])
		if err != nil {
			return err
		}
		comparison := a.Readers(reader, subject, modality, method.options...)
		return out.write(out.summaryOrTidy(comparison), comparison)
	}
	return cmd
}
