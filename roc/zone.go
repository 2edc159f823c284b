package roc

import "github.com/rocbook/rocbook/internal/family/zone"

// Zone returns two thresholds with an undecided zone between them. That with the term "rule_out" has the given
// sensitivity, so a negative result there rules the disease out. That with the term "rule_in" has the given
// specificity, so a positive result there rules it in. Each has its rates, as from [Result.Threshold].
//
// The rows undecided are the shares of controls, of cases and of all patients between the two. The last is for the
// prevalence if one is given, and otherwise for the study's own share of cases, which a covariate-specific fit lacks.
func (r Result) Zone(sensitivity, specificity float64, prevalence ...float64) Table {
	return tableOf(zone.Find(r.open(), sensitivity, specificity, prevalence...))
}
