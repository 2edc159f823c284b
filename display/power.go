package display

import (
	"fmt"

	"github.com/rocbook/rocbook/internal/chart"
	"github.com/rocbook/rocbook/roc"
)

func init() {
	register(powerFigures)
	analyses["power"] = "Power and sample size come from the normal approximation of Obuchowski and McClish (1997)."
	bibliography["Obuchowski and McClish (1997)"] = "Obuchowski NA, McClish DK (1997). Sample size determination for diagnostic accuracy studies involving binormal ROC curve indices. Statistics in Medicine 16, 1529–1542."
}

// powerFigures draws the power against the number of cases, and marks the plan.
func powerFigures(plan roc.PowerAnalysis) []Figure {
	t := plan.Tidy()
	curve, cases, power := traceOf(t.Select("power_curve").Rows(), last), t.Select("cases").First(), t.Select("power").First()
	ratio := t.Select("controls").First().Estimate / cases.Estimate
	p := chart.XY("", fmt.Sprintf("Cases, with %.3g times as many controls", ratio), "", chart.Line(curve.x, curve.y),
		chart.Points([]float64{cases.Estimate}, []float64{power.Estimate}).Black().Named(fmt.Sprintf("Power %v with %v cases", power, cases)))
	p.Y = chart.Unit("Power")
	return []Figure{newFigure(t.Title(), t.Info().Data, p)}
}
