package main

import (
	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/roc"
)

func linksFlags(cmd *cobra.Command) func() (question, error) {
	links := cmd.Flags().Bool("links", false,
		"transform: add the log-likelihood and AIC of every link at several orders")
	orders := cmd.Flags().IntSlice("orders", nil,
		"transform: as --links, at the orders `M1,M2,...` (default 1,2,4,6,8,10)")
	return func() (question, error) {
		if !*links && len(*orders) == 0 {
			return nil, nil
		}
		return adding(func(fit roc.Result) roc.Table { return fit.Links(*orders...) }), nil
	}
}
