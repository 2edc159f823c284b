package learn

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/learn/internal/live"
)

// Confounder shows how a covariate pulls the pooled curve away from the adjusted one. Its sliders
// are "Cases are older by", "Effect of age" and "Separation at one age".
func Confounder() Picture {
	return Picture{live: live.Picture{
		Title: "A confounder",
		Lead:  "Each ring holds 80% of a group. The adjusted curve sets cases against controls of their own age.",
		Controls: []live.Control{
			{Name: "Cases are older by", Values: steps(-3, 3, 0.5), Start: 1.5, Unit: " SD"},
			{Name: "Effect of age", Values: steps(0, 1.5, 0.25), Start: 1},
			{Name: "Separation at one age", Values: steps(0, 2, 0.5), Start: 0.5, Unit: " SD"},
		},
		Scene: func(at []float64) (live.Scene, error) {
			return confounder(Study{ControlsX: -at[0] / 2, CasesX: at[0] / 2, Slope: at[1], Separation: at[2]}), nil
		},
	}}
}

func confounder(s Study) live.Scene {
	radius := math.Sqrt(-2 * math.Log(1-0.8)) // of the circle that holds 80% of a standard normal pair
	ring := func(meanX, shift float64) chart.Layer {
		angles := num.Linspace(0, 2*math.Pi, 41)
		x := func(angle float64) float64 { return meanX + radius*math.Cos(angle) }
		y := func(angle float64) float64 { return shift + s.Slope*x(angle) + radius*math.Sin(angle) }
		return chart.Line(lists.Map(angles, x), lists.Map(angles, y))
	}
	return live.Scene{
		Panels: []chart.Panel{
			{
				Title: "The marker against age",
				X:     chart.Axis{Label: "Age, in standard deviations", Min: -4, Max: 4},
				Y:     chart.Axis{Label: "Marker", Min: -6, Max: 8},
				Layers: []chart.Layer{
					ring(s.ControlsX, 0).Named("Controls"), ring(s.CasesX, s.Separation).Series(1).Named("Cases"),
				},
			},
			rocPanel(
				graph(curveGrid, s.sensitivity).Black().Named("Pooled"),
				graph(curveGrid, normal{s.Separation, 1}.against(standard)).Series(2).Named("Adjusted")),
		},
		Readouts: []live.Readout{area("Pooled AUC", s.AUC()), area("Adjusted AUC", s.AdjustedAUC())},
	}
}

// Biases shows what two faults of design do to a study: leaving out mild cases, and verifying only some
// of those whose result is negative. Its sliders are "Mild cases left out" and "Negatives verified".
func Biases() Picture {
	return Picture{live: live.Picture{
		Title: "Who gets into the study",
		Lead:  "In the clinic half of the cases are mild. The study counts only those whose diagnosis was verified.",
		Controls: []live.Control{
			{Name: "Mild cases left out", Values: steps(0, 100, 10), Start: 0, Unit: "%"},
			{Name: "Negatives verified", Values: steps(10, 100, 10), Start: 30, Unit: "%"},
		},
		Scene: func(at []float64) (live.Scene, error) { return biases(at[0]/100, at[1]/100), nil },
	}}
}

// The clinic of [Biases]: its two kinds of case, and the result from which everyone is verified.
var (
	mildCases, severeCases = normal{0.6, 1}, normal{2.4, 1}
	referral               = 1.0
)

// A selection is the distribution of a group in a study: a mixture of two normals, thinned below the referral.
type selection struct {
	first, second  normal
	weight, thinTo float64 // the weight of the first, against 1 for the second; the share kept below the referral
}

func (s selection) mass(above float64) float64 {
	all := func(y float64) float64 { return s.weight*s.first.above(y) + s.second.above(y) }
	positives := all(max(above, referral))
	return positives + s.thinTo*(all(above)-positives)
}

func (s selection) above(y float64) float64 { return s.mass(y) / s.mass(math.Inf(-1)) }

func (s selection) density(y float64) float64 {
	height := (s.weight*s.first.density(y) + s.second.density(y)) / s.mass(math.Inf(-1))
	if y < referral {
		return s.thinTo * height
	}
	return height
}

// auc integrates P(case > y) over the controls' distribution.
func (s selection) auc(controls selection) (sum float64) {
	const step = 0.005
	for _, y := range num.Linspace(-7, 7-step, 14/step) {
		sum += s.above(y+step/2) * (controls.above(y) - controls.above(y+step))
	}
	return sum
}

func biases(leftOut, verified float64) live.Scene {
	cases := selection{mildCases, severeCases, 1 - leftOut, verified}
	controls := selection{standard, standard, 0, verified}
	allCases, allControls := selection{mildCases, severeCases, 1, 1}, selection{standard, standard, 0, 1}
	grid := slices.Concat(num.Linspace(-4, referral-1e-9, 41), num.Linspace(referral, 6, 41))
	curve := func(cases, controls selection) chart.Layer {
		return chart.Line(lists.Map(grid, controls.above), lists.Map(grid, cases.above))
	}
	both := func(name string, study, clinic float64) live.Readout {
		return readout(name, "%.3f (truly %.3f)", study, clinic)
	}
	return live.Scene{
		Panels: []chart.Panel{
			densityPanel(-4, 6, 1.05,
				graph(grid, controls.density).Named("Controls in the study"),
				graph(grid, cases.density).Series(1).Named("Cases in the study"), chart.Vertical(referral)),
			rocPanel(
				curve(allCases, allControls).Black().Dashed().Named("Clinic"), curve(cases, controls).Named("Study"),
				dot(controls.above(referral), cases.above(referral))),
		},
		Readouts: []live.Readout{
			both("AUC", cases.auc(controls), allCases.auc(allControls)),
			both("Sensitivity", cases.above(referral), allCases.above(referral)),
			both("Specificity", 1-controls.above(referral), 1-allControls.above(referral)),
		},
	}
}
