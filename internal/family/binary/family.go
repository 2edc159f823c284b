package binary

import (
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/verification"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Route is the route to the accuracy of yes-or-no tests.
var Route = analysis.Route{Command: "binary"}

// Family lists the method for the catalogue.
var Family = analysis.Family{Page: "binary.md", Methods: []analysis.Method{{
	Needs: needs, Route: Route, Call: "Binary",
	Params: []analysis.Param{
		analysis.Offering(analysis.IntervalKey, tidy.Inversion, scoreLimits, exactLimits, logLimits), analysis.MarginKey,
		PrevalenceKey, PredictiveTestKey, verification.FormulaKey, verification.CorrectionKey,
		analysis.DrawsKey.Saying("with covariates in --verification, take `N` resamples (default 1000)"),
	},
}}}

var needs = study.Needs{
	Name: "binary", Title: "two-by-two table", Outcome: study.Tables, Targets: []tidy.Target{tidy.Pooled}, Several: true,
}

// The kinds of interval beside the default. Each changes only its own measures.
const (
	scoreLimits tidy.Procedure = "score" // for proportions: Wilson's, however few the subjects
	exactLimits tidy.Procedure = "exact" // for proportions, with the exact form of McNemar's test
	logLimits   tidy.Procedure = "log"   // for ratios
)

// The tests of paired predictive values.
const (
	kosinski   tidy.Procedure = "kosinski"
	leisenring tidy.Procedure = "leisenring"
)

// The options of yes-or-no tests.
var (
	// PositiveKey holds the positive value of every marker, or of each. An empty one is 1 or true.
	PositiveKey   = analysis.NewKey[[]string]("Positive", "marker", "", nil, nil)
	PrevalenceKey = analysis.NumberKey("Prevalence", "prevalence",
		"give predictive values at the prevalence `P`, and not the sample's", analysis.Proper)
	PredictiveTestKey = analysis.WordKey("PredictiveTest", "predictive-test", "the `TEST` of paired predictive values",
		"test of predictive values", kosinski, leisenring).Default(kosinski)
)

func (r *report) limitSentences() []tidy.Sentence {
	shares := tidy.Sentence{
		Text:  "of Wilson (1927), or with ten or fewer of either outcome those of Clopper and Pearson (1934)",
		Works: []tidy.Work{tidy.Wilson1927, tidy.Clopper1934},
	}
	ratios := tidy.Sentence{
		Text:  "the score intervals of Koopman (1984) and the odds ratio that of Cornfield (1956)",
		Works: []tidy.Work{tidy.Koopman1984, cornfield1956},
	}
	switch r.limits {
	case scoreLimits:
		shares = tidy.Sentence{Text: "of Wilson (1927)", Works: []tidy.Work{tidy.Wilson1927}}
	case exactLimits:
		shares = tidy.Sentence{Text: "of Clopper and Pearson (1934)", Works: []tidy.Work{tidy.Clopper1934}}
	case logLimits:
		ratios = tidy.Sentence{
			Text:  "the logarithmic intervals of Simel et al. (1991) and the odds ratio that of Woolf (1955)",
			Works: []tidy.Work{simel1991, woolf1955},
		}
	}
	return tidy.Say("Proportions have the "+words.Percent(r.Level)+" confidence intervals "+shares.Text+
		"; likelihood ratios have "+ratios.Text+".", append(shares.Works, ratios.Works...)...)
}

var (
	countedSentences = tidy.Say("Its measures were counted in the two-by-two table, without a continuity correction.")
	pairedSentences  = tidy.Say("Sensitivities and specificities were compared by the test of McNemar (1947), "+
		"with the intervals of Tango (1998).", mcNemar1947, tango1998)
	predictiveSentences = map[tidy.Procedure][]tidy.Sentence{
		kosinski: tidy.Say("Predictive values were compared by the test of Kosinski (2013).", kosinski2013),
		leisenring: tidy.Say("Predictive values were compared by the test of Leisenring et al. (2000).",
			leisenring2000),
	}
	predictiveLimitSentences = tidy.Say("Their difference has an interval of rocbook's own, which "+
		"inverts the statistic of Kosinski (2013), and their ratio that of Moskowitz and Pepe (2006).", kosinski2013,
		moskowitz2006)
	independentSentences = tidy.Say("The two groups were compared by Pearson's χ² test, with the score intervals of "+
		"Mee (1984).", mee1984)
	beggGreenesSentences = tidy.Say("Partial verification was corrected after Begg and Greenes "+
		"(1983), which assumes that only the test's result decided who was verified.", begg1983)
)

const (
	begg1983 tidy.Work = "Begg CB, Greenes RA (1983). Assessment of diagnostic tests when disease verification " +
		"is subject to selection bias. Biometrics 39, 207–215."
	cornfield1956 tidy.Work = "Cornfield J (1956). A statistical problem arising from retrospective studies. " +
		"Proceedings of the Third Berkeley Symposium on Mathematical Statistics and Probability 4, 135–148."
	kosinski2013 tidy.Work = "Kosinski AS (2013). A weighted generalized score statistic for comparison " +
		"of predictive values of diagnostic tests. Statistics in Medicine 32, 964–977."
	leisenring2000 tidy.Work = "Leisenring W, Alonzo T, Pepe MS (2000). " +
		"Comparisons of predictive values of binary medical diagnostic tests for paired designs. " +
		"Biometrics 56, 345–351."
	mcNemar1947 tidy.Work = "McNemar Q (1947). Note on the sampling error of the difference between correlated " +
		"proportions or percentages. Psychometrika 12, 153–157."
	mee1984 tidy.Work = "Mee RW (1984). Confidence bounds for the difference between two probabilities. " +
		"Biometrics 40, 1175–1176."
	moskowitz2006 tidy.Work = "Moskowitz CS, Pepe MS (2006). Comparing the predictive values of diagnostic tests: " +
		"sample size and analysis for paired study designs. Clinical Trials 3, 272–279."
	newcombe2011 tidy.Work = "Newcombe RG (2011). Propagating imprecision: " +
		"combining confidence intervals from independent sources. Communications in Statistics: " +
		"Theory and Methods 40, 3154–3180."
	simel1991 tidy.Work = "Simel DL, Samsa GP, Matchar DB (1991). Likelihood ratios with confidence: " +
		"sample size estimation for diagnostic test studies. Journal of Clinical Epidemiology 44, 763–770."
	tango1998 tidy.Work = "Tango T (1998). Equivalence test and confidence interval for the difference " +
		"in proportions for the paired-sample design. Statistics in Medicine 17, 891–908."
	woolf1955 tidy.Work = "Woolf B (1955). On estimating the relation between blood group and disease. " +
		"Annals of Human Genetics 19, 251–253."
)
