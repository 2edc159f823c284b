package learn

import (
	"math"

	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/stats/logistic"
	"github.com/rocbook/rocbook/learn/internal/live"
)

// Calibration shows a risk model whose risks are too high, too low or too extreme: its AUC stays, and its
// net benefit falls. Its sliders are "Odds multiplied by", "Exaggeration" and "Separation".
func Calibration() Picture {
	return Picture{live: live.Picture{
		Title: "Calibration and net benefit",
		Lead:  "One patient in five has the disease. Net benefit counts true positives, less a price for false ones.",
		Controls: []live.Control{
			{Name: "Odds multiplied by", Values: []float64{0.125, 0.25, 0.5, 1, 2, 4, 8}, Start: 4},
			{Name: "Exaggeration", Values: []float64{0.5, 0.75, 1, 1.5, 2, 3}, Start: 1},
			{Name: "Separation", Values: steps(0.5, 2.5, 0.5), Start: 1, Unit: " SD"},
		},
		Scene: func(at []float64) (live.Scene, error) { return riskModel{math.Log(at[0]), at[1], at[2]}.scene(), nil },
	}}
}

const riskPrevalence = 0.2

// A riskModel reports the log odds logit(prevalence) + shift + stretch × L, where L is the log likelihood ratio
// of a normal marker. With separation d, L is normal with variance d² and mean ±d²/2 in the two groups.
type riskModel struct{ shift, stretch, separation float64 }

// evidence returns the L at which the model reports a risk.
func (m riskModel) evidence(risk float64) float64 {
	return (logistic.Logit(risk) - logistic.Logit(riskPrevalence) - m.shift) / m.stretch
}

func (m riskModel) observed(risk float64) float64 {
	return logistic.Expit(logistic.Logit(riskPrevalence) + m.evidence(risk))
}

// netBenefit is that of Vickers and Elkin (2006).
func netBenefit(tpf, fpf, risk float64) float64 {
	return riskPrevalence*tpf - (1-riskPrevalence)*fpf*risk/(1-risk)
}

func (m riskModel) benefit(risk float64) float64 {
	d, l := m.separation, m.evidence(risk)
	return netBenefit(normal{d * d / 2, d}.above(l), normal{-d * d / 2, d}.above(l), risk)
}

func (m riskModel) scene() live.Scene {
	calibrated := riskModel{0, 1, m.separation}
	treatAll := func(risk float64) float64 { return netBenefit(1, 1, risk) }
	risks := steps(0, 0.6, 0.01)
	return live.Scene{
		Panels: []chart.Panel{
			{
				Title: "Decision curve",
				X:     chart.Axis{Label: "Risk from which to treat", Max: 0.6},
				Y:     chart.Axis{Label: "Net benefit", Min: -0.1, Max: 0.2},
				Layers: []chart.Layer{
					chart.Horizontal(0).Solid().Named("Treat nobody"),
					graph(risks, treatAll).Series(1).Named("Treat all"),
					graph(risks, calibrated.benefit).Black().Dashed().Named("If calibrated"),
					graph(risks, m.benefit).Named("The model"),
				},
			},
			{
				Title: "Calibration curve", Square: true,
				X: chart.Unit("Risk that the model reports"), Y: chart.Unit("Share with the disease"),
				Layers: []chart.Layer{chart.Slope(0, 1), graph(curveGrid, m.observed)},
			},
		},
		Readouts: []live.Readout{
			area("AUC", normal{m.separation, 1}.beats(standard)), readout("Calibration slope", "%.2f", 1/m.stretch),
			percent("Ill, of those told 30%", m.observed(0.3)),
			readout("Net benefit at 30%", "%.3f", m.benefit(0.3)),
			readout("The same if calibrated", "%.3f", calibrated.benefit(0.3)),
		},
	}
}
