package main

import "github.com/rocbook/rocbook/roc"

// bandwidthFlag takes a rule's name or a number.
var bandwidthFlag = optionFlag{
	name:  "bandwidth",
	usage: "kernel: the bandwidth `H`, as a number or the rule silverman, cv or aic (default silverman; with covariates, cv)",
	parse: func(text string) (roc.Option, error) {
		if h, err := parseNumber(text); err == nil {
			return roc.Bandwidth(h), nil
		}
		return roc.Bandwidth(roc.BandwidthRule(text)), nil
	},
}

var regressionFlags = []optionFlag{
	nameFlag("errors", "linear: the error `MODEL`, normal or empirical (default normal)", roc.Errors),
	bandwidthFlag.byGroup(),
	numberFlag("variance-bandwidth", "kernel regression with a fixed --bandwidth: the variance's own bandwidth `H`", roc.VarianceBandwidth).byGroup(),
	intFlag("degree", "kernel regression: the degree `D` of the local mean, 0 or 1 (default 0)", roc.Degree).byGroup(),
	numberFlag("huber", "robust: downweight standardised residuals beyond `B` (default 1.345)", roc.Huber).byGroup(),
	numberFlag("cutoff", "robust: leave standardised residuals beyond `V` out of the curve (default 3)", roc.OutlierCutoff).byGroup(),
	intFlag("max-knots", "K=auto tries a line and 0 to `N` inner knots (default 4)", roc.MaxKnots).byGroup(),
}
