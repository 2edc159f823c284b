package band

import (
	"fmt"
	"math"
	"strings"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// The bands.
const (
	ellKind tidy.BandKind = "ell"
	psnKind tidy.BandKind = "psn"
	jmsKind tidy.BandKind = "jms"
	dekKind tidy.BandKind = "dek"
)

// The options of bands.
var (
	SmoothingKey = analysis.NumberKey("BandSmoothing", "band-smoothing",
		"the factor `S` on the noise added to resamples",
		analysis.Between(0.001, 1000)).Default(1)
	Alpha1Key = analysis.NumberKey("BandAlpha1", "band-alpha1",
		"the part `A` of 1 - level spent on the lower edge (default: that of the narrowest band)",
		analysis.Between(0, 1)).Fallback(math.NaN())
	RangeKey = analysis.PairKey("BandRange", "band-range", "build the band over the FPFs `FROM,TO` (default 0.05,0.95)",
		checkRange).Fallback([2]float64{0.05, 0.95})
)

func checkRange(from, to float64) error {
	if from > 0 && from < to && to < 1 {
		return nil
	}
	return fmt.Errorf("it needs two increasing FPFs strictly between 0 and 1, not %v and %v", from, to)
}

// Route is the route to a band.
var Route = analysis.Route{Command: "fit", Flag: "band"}

// Family lists the methods for the catalogue.
var Family = analysis.Family{Page: "bands.md", Methods: []analysis.Method{
	listed(ellKind, "band of equal local levels, which keeps its level for any marker"),
	listed(psnKind, "smoothed bootstrap band", SmoothingKey, Alpha1Key),
	listed(jmsKind, "regional band", RangeKey),
	listed(dekKind, "ellipse-envelope band of the binormal curve"),
}}

func listed(kind tidy.BandKind, title string, params ...analysis.Param) analysis.Method {
	return analysis.Method{
		Needs: study.Needs{Name: string(kind), Title: title, Targets: []tidy.Target{tidy.Pooled}, Designs: kind == ellKind},
		Route: Route, Call: "Band(" + strings.ToUpper(string(kind)) + ")", Params: params,
	}
}

var bandSentences = map[tidy.BandKind][]tidy.Sentence{
	ellKind: tidy.Say("The curve has rocbook's own simultaneous band of equal local levels, "+
		"after Berk and Jones (1979).", berk1979),
	psnKind: tidy.Say("The curve has the simultaneous band of Martínez-Camblor, Pérez-Fernández and Corral (2018), "+
		"from a smoothed bootstrap.", martinezCamblorBand),
	jmsKind: tidy.Say("The curve has the simultaneous band of Jensen et al. (2000), "+
		"centred as if two true positives and two false negatives were added.", jensen2000),
	dekKind: tidy.Say("The curve has the simultaneous ellipse-envelope band of Demidenko (2012).", demidenko2012),
}

const (
	martinezCamblorBand tidy.Work = "Martínez-Camblor P, Pérez-Fernández S, Corral N (2018). " +
		"Efficient nonparametric confidence bands for receiver operating-characteristic curves. " +
		"Statistical Methods in Medical Research 27, 1892–1908."
	berk1979 tidy.Work = "Berk RH, Jones DH (1979). Goodness-of-fit test statistics " +
		"that dominate the Kolmogorov statistics. Zeitschrift für Wahrscheinlichkeitstheorie und verwandte " +
		"Gebiete 47, 47–59."
	jensen2000 tidy.Work = "Jensen K, Müller H-H, Schäfer H (2000). " +
		"Regional confidence bands for ROC curves. Statistics in Medicine 19, 493–509."
	demidenko2012 tidy.Work = "Demidenko E (2012). Confidence intervals and bands for the binormal ROC curve " +
		"revisited. Journal of Applied Statistics 39, 67–79."
)
