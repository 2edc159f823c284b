package verification

import (
	"fmt"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Family lists the method for the catalogue.
var Family = analysis.Family{Page: "verification.md", Methods: []analysis.Method{Verified}}

// Verified is the empirical curve, corrected for partial verification.
var Verified = analysis.Method{
	Needs: study.Needs{
		Name: "verified", Title: "empirical, corrected for partial verification",
		Targets: []tidy.Target{tidy.Pooled}, Scale: study.Ranks,
	},
	Route: analysis.ByFit, Call: "Verified", Estimate: estimate,
	Params: []analysis.Param{
		FormulaKey, CorrectionKey, analysis.DrawsKey, analysis.Offering(analysis.IntervalKey, scoreLimits, tidy.Bootstrap),
	},
}

const scoreLimits tidy.Procedure = "score"

// The options of a correction.
var (
	FormulaKey = analysis.TextKey[string]("Verification", "verification",
		"rows without a status were not verified, by a choice that rested on the terms of `FORMULA`, the marker among them")
	CorrectionKey = analysis.WordKey("Correction", "correction", "the `ESTIMATOR` for partial verification", "correction",
		FullImputation, MeanScore, InverseProbability, DoublyRobust).Default(DoublyRobust)
)

// Sentences says how the sample was corrected.
func (p *Sample) Sentences() []tidy.Sentence {
	name := map[Correction]string{
		FullImputation: "full imputation", MeanScore: "mean score imputation",
		InverseProbability: "inverse probability weights", DoublyRobust: "the doubly robust estimator",
	}[p.correction]
	return tidy.Say(fmt.Sprintf("Partial verification was corrected by %s (Alonzo and Pepe 2005), "+
		"with logistic regression on %s. This assumes that, given those terms, verification did not depend on the status.",
		name, p.formula),
		alonzo2005)
}

const alonzo2005 tidy.Work = "Alonzo TA, Pepe MS (2005). Assessing accuracy of a continuous screening test in the presence of verification bias. Applied Statistics 54, 173–190."
