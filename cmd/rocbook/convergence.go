package main

import "github.com/rocbook/rocbook/roc"

func init() {
	fitQuestions = append(fitQuestions,
		switchQuestion("convergence", "bnp: add R-hat, effective sample size and Geweke's z for the AUC and the densities", roc.Result.Convergence))
}
