package display

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/roc"
)

// methods collects a paragraph for each analysis of a report.
type methods struct{ paragraphs []string }

// describe adds the paragraph of a table's analysis, unless it is there already.
func (m *methods) describe(t roc.Table) {
	info := t.Info()
	m.paragraphs = addNew(m.paragraphs, join(" ", subjectsSentence(t), estimatorSentence(t), covariatesSentence(info), limitsSentence(t), bandSentences[info.Band], answersSentence(t)))
}

// references lists the works that the paragraphs cite.
func (m methods) references() []string {
	var list []string
	text := strings.Join(m.paragraphs, " ")
	for citation, reference := range bibliography {
		if strings.Contains(text, citation) {
			list = append(list, reference)
		}
	}
	slices.Sort(list)
	return list
}

func subjectsSentence(t roc.Table) string {
	info, sizes := t.Info(), t.Select("n").Rows()
	if info.Marker == "" {
		return ""
	}
	s := "The accuracy of " + info.Marker + " was assessed"
	if len(sizes) == 2 && sizes[0].Group == roc.Controls && sizes[1].Group == roc.Cases && info.Status != "" {
		s += fmt.Sprintf(" in %s controls and %s cases (%s = %s)", sizes[0], sizes[1], info.Status, info.Case)
	}
	s += map[roc.Direction]string{
		roc.Higher: ", with higher values pointing to disease", roc.Lower: ", with lower values pointing to disease",
		roc.Both: ", with both low and high values pointing to disease (Martínez-Camblor et al. 2017)",
	}[info.Direction] + "."
	if info.Weights != "" {
		s += " Subjects were weighted by " + info.Weights + "."
	}
	if info.Cluster != "" {
		s += " Rows with the same " + info.Cluster + " were treated as one cluster."
	}
	return s
}

// estimators completes "The curve was estimated ...", by method, or by target and method.
var estimators = map[string]string{
	"empirical": "from the empirical distributions of the two groups (Hsieh and Turnbull 1996), a tied pair counting one half",
	"bayesboot": "by the Bayesian bootstrap (Gu, Ghosal and Roy 2008)",
	"binormal":  "from a normal distribution in each group (Pepe 2003)",
	"linear":    "from a linear location-scale model of the marker (Pepe 1998; Faraggi 2003)",
	"robust":    "from a regression with Huber's loss and a weighted distribution of the residuals (Inácio et al. 2020)",
	"transform": "from a transformation model, in which disease shifts a monotone function of the marker (Sewak and Hothorn 2022)",
	"kernel":    "from kernel regressions of the marker's mean and variance (González-Manteiga et al. 2011; Rodríguez-Álvarez et al. 2011)",
	"bnp":       "from a dependent Dirichlet process mixture of normal distributions, fitted by Gibbs sampling (Inácio de Carvalho et al. 2013; Rodríguez-Álvarez and Inácio 2021)",

	"pooled kernel": "from a kernel estimate of each group's distribution (Zou, Hall and Shapiro 1997)",
	"pooled bnp":    "from a Dirichlet process mixture of normal distributions in each group, fitted by Gibbs sampling (Erkanli et al. 2006; Rodríguez-Álvarez and Inácio 2021)",
	"adjusted bnp":  "from a dependent Dirichlet process mixture of normal distributions for the controls and a Bayesian bootstrap of the cases' placement values (Inácio de Carvalho and Rodríguez-Álvarez 2018)",
}

// analyses holds a whole sentence for each method that is not the fit of one curve.
var analyses = map[string]string{
	"delong":      "The areas were compared by the test of DeLong et al. (1988).",
	"bootstrap":   "Differences in area were referred to their bootstrap standard errors.",
	"permutation": "The areas were compared by a permutation test of their mean absolute deviation.",
	"venkatraman": "The curves were compared by a permutation test (Venkatraman and Begg 1996; Venkatraman 2000).",
	"ks":          "The curves were compared by their Kolmogorov-Smirnov distances" + fromMeanCurve,
	"l1":          "The curves were compared by their L1 distances" + fromMeanCurve,
	"l2":          "The curves were compared by their L2 distances" + fromMeanCurve,
	"cvm":         "The curves were compared by their Cramér-von Mises distances" + fromMeanCurve,
	"custom":      "The curves were compared by a custom distance" + fromMeanCurve,

	"cox":  splitCensored + "a Cox model (Martínez-Camblor, F-Bayón and Pérez-Fernández 2016).",
	"km":   splitCensored + "Kaplan-Meier curves (Martínez-Camblor, F-Bayón and Pérez-Fernández 2016).",
	"wkm":  splitCensored + "kernel-weighted Kaplan-Meier curves (Li et al. 2016).",
	"ipcw": dynamicCurve + "with inverse probability of censoring weights (Blanche et al. 2013).",

	"fixed":  studiesAveraged + "fixed" + effects,
	"random": studiesAveraged + "random" + effects,
	"power":  "Power and sample size come from the normal approximation of Obuchowski and McClish (1997).",
}

// The phrases that several analyses share.
const (
	fromMeanCurve   = " from their mean curve (Martínez-Camblor et al. 2011; Martínez-Camblor et al. 2013)."
	dynamicCurve    = "The cumulative/dynamic ROC curve (Heagerty et al. 2000) was estimated "
	splitCensored   = dynamicCurve + "with subjects censored by the horizon split between controls and cases by their chance of outlasting it, under "
	studiesAveraged = "The studies' curves were interpolated linearly between their cut-offs, and averaged with "
	effects         = " effects (Martínez-Camblor 2017). The curve has pointwise normal limits, and areas have those of the curves that join them."
)

// bandSentences holds a sentence for each kind of simultaneous band.
var bandSentences = map[roc.BandKind]string{
	"psn": "The curve has the simultaneous band of Martínez-Camblor, Pérez-Fernández and Corral (2016), from a smoothed bootstrap.",
	"jms": "The curve has the simultaneous band of Jensen et al. (2000), centred as if two true positives and two false negatives were added.",
	"dek": "The curve has the simultaneous ellipse-envelope band of Demidenko (2012).",
}

func estimatorSentence(t roc.Table) string {
	info := t.Info()
	if sentence, ok := analyses[info.Method]; ok {
		return sentence
	}
	how, ok := estimators[string(info.Target)+" "+info.Method]
	if !ok {
		how, ok = estimators[info.Method]
	}
	if !ok {
		return "The method was: " + info.Title + "."
	}
	subject := map[roc.Target]string{roc.Conditional: "covariate-specific ROC curve", roc.Adjusted: "covariate-adjusted ROC curve (Janes and Pepe 2009)"}[info.Target]
	if subject == "" {
		subject = "ROC curve"
	}
	return "The " + subject + " was estimated " + how + "."
}

func covariatesSentence(info roc.Info) string {
	switch {
	case info.CasesFormula != "":
		return fmt.Sprintf("The covariates entered as %s in controls and as %s in cases.", info.Formula, info.CasesFormula)
	case info.Formula != "":
		return fmt.Sprintf("The covariates entered as %s.", info.Formula)
	}
	return ""
}

func limitsSentence(t roc.Table) string {
	info := t.Info()
	level := fmt.Sprintf("%.6g%%", 100*info.Level)
	_, isTest := analyses[info.Method]
	switch {
	case isTest && info.Interval == roc.DeLong && info.Draws > 0:
		return fmt.Sprintf("Areas have %s confidence intervals after DeLong et al. (1988). The p-value rests on %d draws (seed %d).", level, info.Draws, info.Seed)
	case info.Bayesian:
		return fmt.Sprintf("Limits are %s credible limits from %d posterior draws (seed %d).", level, info.Draws, info.Seed)
	case info.Interval == roc.DeLong && info.Draws > 0:
		return fmt.Sprintf("The AUC has a %s confidence interval after DeLong et al. (1988); other limits come from %d bootstrap resamples (seed %d).", level, info.Draws, info.Seed)
	case info.Interval == roc.DeLong:
		return fmt.Sprintf("The AUC has a %s confidence interval after DeLong et al. (1988).", level)
	case info.Interval == roc.Bootstrap:
		return fmt.Sprintf("Limits are %s confidence limits from %d bootstrap resamples (seed %d).", level, info.Draws, info.Seed)
	case info.Interval != "":
		return fmt.Sprintf("Limits are %s confidence limits; those of the AUC are of the %s kind.", level, info.Interval)
	}
	return ""
}

func answersSentence(t roc.Table) string {
	var sentences []string
	for _, r := range t.Select("pauc", "threshold").Rows() {
		detail, _, _ := strings.Cut(r.Detail, ";")
		switch {
		case r.Quantity == "pauc":
			sentences = addNew(sentences, "A partial area was taken over "+strings.Replace(detail, "McClish", "on the scale of McClish (1989)", 1)+".")
		case detail == "Youden":
			sentences = addNew(sentences, "The threshold maximises the index of Youden (1950).")
		case detail != "":
			sentences = addNew(sentences, "The threshold was chosen by the criterion: "+detail+".")
		}
	}
	if t.Select("lr_positive").Len() > 0 && t.Info().Method == "empirical" && t.Info().Weights == "" && t.Info().Cluster == "" {
		sentences = append(sentences, "The measures of a given rule have score intervals instead: Wilson's for proportions, and Koopman's for ratios.")
	}
	return strings.Join(sentences, " ")
}
