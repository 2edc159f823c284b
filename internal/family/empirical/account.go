package empirical

import (
	"slices"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// invertedSentences describes the default intervals. normal says that the AUC keeps DeLong's.
func invertedSentences(s *study.Study, f *analysis.Fit, normal bool) []tidy.Sentence {
	sentences := s.DeLongSentences()
	if !normal {
		variance, work := "DeLong et al. (1988)", tidy.DeLong1988
		if s.Cluster != "" {
			variance, work = "Obuchowski (1997)", tidy.Obuchowski1997
		}
		sentences = tidy.Say("The AUC has a "+words.Percent(s.Level)+" score interval (Newcombe 2006), "+
			"which rocbook widens where the variance of "+variance+" exceeds the model's.", tidy.Newcombe2006, work)
	}
	if f.Ensemble.Draws > 0 {
		sentences = slices.Concat(sentences, f.CoveredSentences("otherwise rocbook's own inversions of tests on the "+
			"counts, after Newcombe (2006) for partial areas, Fay et al. (2015) for points of the curve, "+
			"and Banerjee and McKeague (2007) for optimal thresholds", tidy.Newcombe2006, fay2015, banerjee2007))
	}
	if !s.Design.Independent() {
		sentences = slices.Concat(sentences, tidy.Say("Score intervals use effective sample sizes "+
			"(Korn and Graubard 1998).", korn1998))
	}
	return sentences
}

const (
	fay2015 tidy.Work = "Fay MP, Proschan MA, Brittain E (2015). Combining one-sample confidence procedures " +
		"for inference in the two-sample case. Biometrics 71, 146–156."
	banerjee2007 tidy.Work = "Banerjee M, McKeague IW (2007). Confidence sets for split points in decision trees. " +
		"The Annals of Statistics 35, 543–574."
	korn1998 tidy.Work = "Korn EL, Graubard BI (1998). Confidence intervals for proportions " +
		"with small expected number of positive counts estimated from survey data. Survey Methodology 24, 193–201."
)
