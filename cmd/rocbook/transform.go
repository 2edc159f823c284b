package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/roc"
)

// transformFlags choose a transformation model, of one marker or of several.
var transformFlags = []optionFlag{
	nameFlag("link", "transform: the `LINK` logit, probit, cloglog or loglog (default logit)", roc.Link),
	intFlag("order", "transform: the degree `M` of the polynomial that transforms the marker (default 6)", roc.Order),
	pairFlag("support", "transform: the marker values `LO,HI` that the polynomial spans (default the 10% and 90% quantiles)", roc.Support),
	nameFlag("no-interaction", "transform: the covariates `A,B`, or all, that move the marker without changing the curve", noInteraction),
}

func noInteraction(list string) roc.Option {
	if list == "all" {
		return roc.NoInteraction()
	}
	return roc.NoInteraction(strings.Split(list, ",")...)
}

func linksFlags(cmd *cobra.Command) func() (question, error) {
	links := cmd.Flags().Bool("links", false, "transform: add the log-likelihood and AIC of every link at several orders")
	orders := cmd.Flags().IntSlice("orders", nil, "transform: as --links, at the orders `M1,M2,...` (default 1,2,4,6,8,10)")
	return func() (question, error) {
		if !*links && len(*orders) == 0 {
			return nil, nil
		}
		return adding(func(fit roc.Result) roc.Table { return fit.Links(*orders...) }), nil
	}
}
