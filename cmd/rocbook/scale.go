package main

import (
	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/roc"
)

// addScaleFlag adds --marker-scale, and returns the function that applies it.
// A command that picks the method itself picks the scale too.
func addScaleFlag(cmd *cobra.Command) func(roc.Analysis) roc.Analysis {
	defer section(cmd, whatSection)()
	name := cmd.Flags().String("marker-scale", "",
		"the `SCALE` on which a model sees the marker: raw, log, boxcox, ranks or auto "+
			"(default raw if a method is named, else auto)")
	offer(cmd, "marker-scale", lists.Map(study.MarkerScales, func(s study.MarkerScale) string { return string(s) })...)
	return func(a roc.Analysis) roc.Analysis {
		switch {
		case anyGiven(cmd, "marker-scale"):
			return a.MarkerScale(roc.Scale(*name))
		case anyGiven(cmd, "method", "test"):
			return a
		}
		return a.MarkerScale(roc.AutoScale)
	}
}
