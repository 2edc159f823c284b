package main

import (
	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/family/band"
	"github.com/rocbook/rocbook/roc"
)

// bandFlags adds the flags of a band. Once they are parsed, its result gives the step that adds the band to a fit.
func bandFlags(cmd *cobra.Command) func() (func(roc.Result) roc.Result, error) {
	kind := addMethodFlags(cmd, band.Route, "", "give the curve a simultaneous band of a `KIND` from the list above")
	return func() (func(roc.Result) roc.Result, error) {
		if anyGiven(cmd, "band") {
			return func(fit roc.Result) roc.Result { return fit.Band(roc.BandKind(kind.name), kind.options...) }, nil
		}
		if len(kind.options) > 0 {
			return nil, usagef("--band-smoothing, --band-alpha1 and --band-range need --band")
		}
		return func(fit roc.Result) roc.Result { return fit }, nil
	}
}
