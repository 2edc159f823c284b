package main

import "github.com/rocbook/rocbook/roc"

var bnpFlags = []optionFlag{
	intFlag("burn", "bnp: discard the first `N` sweeps of each chain (default 2000)", roc.Burn).byGroup(),
	intFlag("thin", "bnp: keep every `N`th sweep (default 1)", roc.Thin).byGroup(),
	intFlag("chains", "bnp: share the draws among `N` chains (default 1)", roc.Chains),
	intFlag("components", "bnp: at most `L` normal components; 1 is the Bayesian normal model (default 10)", roc.Components).byGroup(),
	numberFlag("alpha", "bnp: the Dirichlet process's concentration `A` (default 1)", roc.Alpha).byGroup(),
	pairFlag("alpha-prior", "bnp: give alpha a gamma prior with `SHAPE,RATE`", roc.AlphaPrior).byGroup(),
	pairFlag("precision-prior", "bnp: the gamma prior of the components' precisions, `SHAPE,RATE` (default 2,0.5)", roc.PrecisionPrior).byGroup(),
	numbersFlag("prior-mean", "bnp: the coefficients' prior mean `M1,M2,...`, or one value for all (default 0)", roc.PriorMean).byGroup(),
	numbersFlag("prior-variance", "bnp: the prior variance `S` of their mean: one value, a diagonal or a whole matrix (default 10)", roc.PriorVariance).byGroup(),
	numberFlag("prior-degrees", "bnp: the Wishart prior's degrees of freedom `NU` (default coefficients + 2)", roc.PriorDegrees).byGroup(),
	numbersFlag("prior-psi", "bnp: the Wishart prior's `PSI`, given as --prior-variance is (default 1)", roc.PriorPsi).byGroup(),
	nameFlag("rescale", "bnp: the `SCALING` that the prior is stated on: standardised (default), scaled (no centring) or unscaled", roc.Rescale).byGroup(),
	nameFlag("knots-by", "bnp: choose K=auto by the `SCORE` waic, lpml or dic (default waic)", roc.KnotsBy).byGroup(),
}
