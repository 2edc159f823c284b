package display

import (
	"math"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/internal/chart"
	"github.com/rocbook/rocbook/roc"
)

func init() {
	for _, method := range []string{"empirical", "binormal"} {
		methodFigures[method] = func(fit roc.Result, figures []Figure) []Figure {
			return withBandParts(fit, withBothEnds(fit, figures))
		}
	}
	bandSentences["psn"] = "The curve has the simultaneous band of Martínez-Camblor, Pérez-Fernández and Corral (2016), from a smoothed bootstrap."
	bandSentences["jms"] = "The curve has the simultaneous band of Jensen et al. (2000), centred as if two true positives and two false negatives were added."
	bandSentences["dek"] = "The curve has the simultaneous ellipse-envelope band of Demidenko (2012)."
	bibliography["Martínez-Camblor, Pérez-Fernández and Corral (2016)"] = "Martínez-Camblor P, Pérez-Fernández S, Corral N (2016). Efficient nonparametric confidence bands for receiver operating-characteristic curves. Statistical Methods in Medical Research, doi:10.1177/0962280216672490."
	bibliography["Jensen et al. (2000)"] = "Jensen K, Müller H-H, Schäfer H (2000). Regional confidence bands for ROC curves. Statistics in Medicine 19, 493–509."
	bibliography["Demidenko (2012)"] = "Demidenko E (2012). Confidence intervals and bands for the binormal ROC curve revisited. Journal of Applied Statistics 39, 67–79."
}

// withBandParts gives a band's area, and adds the standard deviation that shapes it, if it has one.
func withBandParts(fit roc.Result, figures []Figure) []Figure {
	band := strings.ToUpper(fit.Info().Band)
	if band == "" {
		return figures
	}
	area := fit.Parameters().Select("band_area").First()
	figures[0] = figures[0].each(func(p *chart.Panel) { *p = p.With(chart.Note("Area of the " + band + " band " + area.String())) })

	t := fit.Curve()
	rows := t.Rows()
	sd := mapped(rows, func(r roc.Row) float64 { return r.SE })
	if !slices.ContainsFunc(sd, func(v float64) bool { return !math.IsNaN(v) }) {
		return figures
	}
	p := alongFPF("Standard deviation of the curve", chart.Line(mapped(rows, last), sd))
	return append(figures, drawing{table: t, info: t.Info()}.finish("Spread behind the "+band+" band", p).aside())
}
