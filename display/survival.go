package display

import (
	"slices"

	"github.com/rocbook/rocbook/roc"
)

func init() {
	const (
		curve = "The cumulative/dynamic ROC curve (Heagerty et al. 2000) was estimated "
		split = curve + "with subjects censored by the horizon split between controls and cases by their chance of outlasting it, under "
	)
	for method, sentence := range map[string]string{
		"cox":  split + "a Cox model (Martínez-Camblor, F-Bayón and Pérez-Fernández 2016).",
		"km":   split + "Kaplan-Meier curves (Martínez-Camblor, F-Bayón and Pérez-Fernández 2016).",
		"wkm":  split + "kernel-weighted Kaplan-Meier curves (Li et al. 2016).",
		"ipcw": curve + "with inverse probability of censoring weights (Blanche et al. 2013).",
	} {
		analyses[method], methodFigures[method] = sentence, withHorizons
	}
	bibliography["Heagerty et al. 2000"] = "Heagerty PJ, Lumley T, Pepe MS (2000). Time-dependent ROC curves for censored survival data and a diagnostic marker. Biometrics 56, 337–344."
	bibliography["Martínez-Camblor, F-Bayón and Pérez-Fernández 2016"] = "Martínez-Camblor P, F-Bayón G, Pérez-Fernández S (2016). Cumulative/dynamic ROC curve estimation. Journal of Statistical Computation and Simulation 86, 3582–3594."
	bibliography["Li et al. 2016"] = "Li L, Greene T, Hu B (2016). A simple method to estimate the time-dependent receiver operating characteristic curve and the area under the curve with right censored data. Statistical Methods in Medical Research, doi:10.1177/0962280216680239."
	bibliography["Blanche et al. 2013"] = "Blanche P, Dartigues J-F, Jacqmin-Gadda H (2013). Estimating and comparing time-dependent areas under receiver operating characteristic curves for censored event times with competing risks. Statistics in Medicine 32, 5381–5397."
}

// withHorizons names a time-dependent curve's horizon or, if there are several, adds the AUC along them.
func withHorizons(fit roc.Result, figures []Figure) []Figure {
	info := fit.Info()
	if info.Horizons > 1 {
		figures[0] = figures[0].Title("Time-dependent ROC curves of " + info.Marker)
		return slices.Concat(figures, mapped(tableFigures(fit.AUC()), Figure.aside))
	}
	figures[0] = figures[0].Title("ROC curve of " + info.Marker + " for " + info.Status + " = " + info.Case)
	return figures
}
