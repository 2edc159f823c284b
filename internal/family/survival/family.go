package survival

import (
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/kernel"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Route is the route to a time-dependent curve.
var Route = analysis.Route{Command: "survival", Flag: "method"}

// Family lists the methods for the catalogue.
var Family = analysis.Family{Page: "survival.md", Methods: lists.Map(entries, entry.listed)}

type entry struct {
	name, call, title string
	kind              Kind
	said              []tidy.Sentence
}

const (
	dynamicCurve  = "The cumulative/dynamic ROC curve (Heagerty et al. 2000) was estimated "
	splitCensored = dynamicCurve + "with subjects censored by the horizon split between controls and cases by their " +
		"chance of outlasting it, under "
	splitSource = " (Martínez-Camblor, F-Bayón and Pérez-Fernández 2016)."
)

var entries = []entry{
	{"cox", "Cox", "Cox model", Cox, tidy.Say(splitCensored+"a Cox model"+splitSource, heagerty2000, martinezCamblor2016)},
	{"km", "KaplanMeier", "Kaplan-Meier", KaplanMeier,
		tidy.Say(splitCensored+"Kaplan-Meier curves"+splitSource, heagerty2000, martinezCamblor2016)},
	{"wkm", "WeightedKaplanMeier", "weighted Kaplan-Meier", Weighted,
		tidy.Say(splitCensored+"kernel-weighted Kaplan-Meier curves (Li et al. 2018).", heagerty2000, li2018)},
	{Counting, "IPCW", "inverse probability of censoring weights", IPCW,
		tidy.Say(dynamicCurve+"with inverse probability of censoring weights (Blanche et al. 2013).", heagerty2000,
			blanche2013)},
}

// Counting names the method without a model, which alone takes competing events and compares markers.
const Counting = "ipcw"

var counting = entries[IPCW]

// intervals lists the kinds of interval that a method offers, its default first.
func (k Kind) intervals() []tidy.Procedure {
	if k == IPCW {
		return []tidy.Procedure{scoreLimits, waldLimits, tidy.Bootstrap}
	}
	return []tidy.Procedure{tidy.Bootstrap}
}

func (m entry) needs() study.Needs {
	return study.Needs{Name: m.name, Title: "cumulative/dynamic, by " + m.title, Outcome: study.FollowUp,
		Targets: []tidy.Target{tidy.Pooled}, Scale: study.Ranks}
}

func (m entry) listed() analysis.Method {
	params := []analysis.Param{
		analysis.DrawsKey.Saying("take `N` bootstrap resamples, or none (default 1000)"),
		analysis.Offering(analysis.IntervalKey, m.kind.intervals()...),
	}
	if m.kind == Weighted {
		width := kernel.BandwidthKey.Saying("the bandwidth `H` in the marker's units, or a rule (default silverman)")
		params = append(params, analysis.Offering(width, kernel.Silverman, kernel.CrossValidation), KernelKey)
	}
	return analysis.Method{Needs: m.needs(), Route: Route, Call: "Survival(...)." + m.call, Params: params}
}

const (
	heagerty2000 tidy.Work = "Heagerty PJ, Lumley T, Pepe MS (2000). " +
		"Time-dependent ROC curves for censored survival data and a diagnostic marker. Biometrics 56, 337–344."
	martinezCamblor2016 tidy.Work = "Martínez-Camblor P, F-Bayón G, Pérez-Fernández S (2016). " +
		"Cumulative/dynamic ROC curve estimation. Journal of Statistical Computation and Simulation 86, 3582–3594."
	li2018 tidy.Work = "Li L, Greene T, Hu B (2018). A simple method to estimate the time-dependent " +
		"receiver operating characteristic curve and the area under the curve with right censored data. " +
		"Statistical Methods in Medical Research 27, 2264–2278."
	blanche2013 tidy.Work = "Blanche P, Dartigues J-F, Jacqmin-Gadda H (2013). " +
		"Estimating and comparing time-dependent areas under receiver operating characteristic curves " +
		"for censored event times with competing risks. Statistics in Medicine 32, 5381–5397."
)
