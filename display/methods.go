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
var analyses = map[string]string{}

// bandSentences holds a sentence for each kind of simultaneous band.
var bandSentences = map[string]string{}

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

// bibliography maps a citation, as the sentences spell it, to its reference.
var bibliography = map[string]string{
	"DeLong et al. (1988)":           "DeLong ER, DeLong DM, Clarke-Pearson DL (1988). Comparing the areas under two or more correlated receiver operating characteristic curves: a nonparametric approach. Biometrics 44, 837–845.",
	"Erkanli et al. 2006":            "Erkanli A, Sung M, Costello EJ, Angold A (2006). Bayesian semi-parametric ROC analysis. Statistics in Medicine 25, 3905–3928.",
	"Faraggi 2003":                   "Faraggi D (2003). Adjusting receiver operating characteristic curves and related indices for covariates. Journal of the Royal Statistical Society D 52, 179–192.",
	"González-Manteiga et al. 2011":  "González-Manteiga W, Pardo-Fernández JC, van Keilegom I (2011). ROC curves in non-parametric location-scale regression models. Scandinavian Journal of Statistics 38, 169–184.",
	"Gu, Ghosal and Roy 2008":        "Gu J, Ghosal S, Roy A (2008). Bayesian bootstrap estimation of ROC curve. Statistics in Medicine 27, 5407–5420.",
	"Hsieh and Turnbull 1996":        "Hsieh F, Turnbull BW (1996). Nonparametric and semiparametric estimation of the receiver operating characteristic curve. The Annals of Statistics 24, 25–40.",
	"Inácio de Carvalho et al. 2013": "Inácio de Carvalho V, Jara A, Hanson TE, de Carvalho M (2013). Bayesian nonparametric ROC regression modeling. Bayesian Analysis 8, 623–646.",
	"Inácio et al. 2020":             "Inácio V, Lourenço VM, de Carvalho M, Parker RA, Gnanapragasam V (2020). Robust and flexible inference for the covariate-specific ROC curve. arXiv:2007.06054.",
	"Janes and Pepe 2009":            "Janes H, Pepe MS (2009). Adjusting for covariate effects on classification accuracy using the covariate-adjusted receiver operating characteristic curve. Biometrika 96, 371–382.",
	"Martínez-Camblor et al. 2017":   "Martínez-Camblor P, Corral N, Rey C, Pascual J, Cernuda-Morollón E (2017). Receiver operating characteristic curve generalization for non-monotone relationships. Statistical Methods in Medical Research 26, 113–123.",
	"McClish (1989)":                 "McClish DK (1989). Analyzing a portion of the ROC curve. Medical Decision Making 9, 190–195.",
	"Pepe 1998":                      "Pepe MS (1998). Three approaches to regression analysis of receiver operating characteristic curves for continuous test results. Biometrics 54, 124–135.",
	"Pepe 2003":                      "Pepe MS (2003). The Statistical Evaluation of Medical Tests for Classification and Prediction. Oxford University Press.",
	"Rodríguez-Álvarez et al. 2011":  "Rodríguez-Álvarez MX, Roca-Pardiñas J, Cadarso-Suárez C (2011). ROC curve and covariates: extending induced methodology to the non-parametric framework. Statistics and Computing 21, 483–499.",
	"Sewak and Hothorn 2022":         "Sewak A, Hothorn T (2022). Transformation models for ROC analysis. Preprint.",
	"Youden (1950)":                  "Youden WJ (1950). Index for rating diagnostic tests. Cancer 3, 32–35.",
	"Zou, Hall and Shapiro 1997":     "Zou KH, Hall WJ, Shapiro DE (1997). Smooth non-parametric receiver operating characteristic (ROC) curves for continuous diagnostic tests. Statistics in Medicine 16, 2143–2156.",

	"Inácio de Carvalho and Rodríguez-Álvarez 2018": "Inácio de Carvalho V, Rodríguez-Álvarez MX (2018). Bayesian nonparametric inference for the covariate-adjusted ROC curve. arXiv:1806.00473.",
	"Rodríguez-Álvarez and Inácio 2021":             "Rodríguez-Álvarez MX, Inácio V (2021). ROCnReg: an R package for receiver operating characteristic curve inference with and without covariate information. doi:10.32614/RJ-2021-066.",
}
