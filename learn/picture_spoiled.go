package learn

import (
	"cmp"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/learn/internal/live"
	"github.com/rocbook/rocbook/roc"
)

// Spoiled shows what skew, outliers and a detection limit do to the empirical curve and to that of
// a normal model. Its sliders are "Skew", "Outliers" and "Under the limit".
func Spoiled() Picture {
	return Picture{live: live.Picture{
		Title: "Skew, outliers and a detection limit",
		Lead:  "60 controls and 60 cases, free of sampling error. Results under the limit are set to the limit.",
		Controls: []live.Control{
			{Name: "Skew", Values: steps(0, 1.5, 0.25), Start: 0},
			{Name: "Outliers", Values: steps(0, 5, 1), Start: 2},
			{Name: "Under the limit", Values: steps(0, 60, 15), Start: 0, Unit: "%"},
		},
		Scene: func(at []float64) (live.Scene, error) { return spoiled(spoiledResults(at[0], int(at[1]), at[2]/100)) },
	}}
}

const spoiledSize = 60

var spoiledCases = normal{1.5, 1}

// spoiledResults returns the controls' results and then the cases'. They are normal scores, bent by
// exp(skew × score) and stretched from 0 to 10. Outliers replace middling controls.
func spoiledResults(skew float64, outliers int, hidden float64) []float64 {
	y := make([]float64, 2*spoiledSize)
	for i := range spoiledSize {
		y[i] = num.NormQuantile((float64(i) + 0.5) / spoiledSize)
		y[spoiledSize+i] = y[i] + spoiledCases.mean
	}
	if skew > 0 {
		y = lists.Map(y, func(score float64) float64 { return math.Exp(skew * score) })
	}
	low, high := slices.Min(y), slices.Max(y)
	y = lists.Map(y, func(v float64) float64 { return 10 * (v - low) / (high - low) })
	for i := range outliers {
		y[spoiledSize/2+i] = 19.5 - 0.5*float64(i)
	}
	limit := num.Sorted(y)[max(int(math.Round(hidden*float64(len(y))))-1, 0)]
	return lists.Map(y, func(v float64) float64 { return max(v, limit) })
}

func spoiled(y []float64) (live.Scene, error) {
	analysis := roc.Fit(twoGroupFrame(y, spoiledSize)).Marker("marker").Status("disease", true)
	counted, model := analysis.Empirical(roc.Draws(0)).AUC(), analysis.Binormal(roc.Draws(0))
	strip := func(results []float64, level float64) chart.Layer {
		heights := make([]float64, len(results))
		for i := range heights { // The golden ratio scatters them evenly.
			heights[i] = level + 0.7*math.Mod(float64(i)*math.Phi, 1)
		}
		return chart.Points(results, heights)
	}
	return live.Scene{
		Panels: []chart.Panel{
			{
				Title: "The results",
				X:     chart.Axis{Label: "Marker", Min: -0.5, Max: 20},
				Y:     chart.Axis{Max: 2, Ticks: map[float64]string{}},
				Layers: []chart.Layer{
					strip(y[:spoiledSize], 0.15).Named("Controls"),
					strip(y[spoiledSize:], 1.15).Series(1).Named("Cases"),
				},
			},
			rocPanel(
				graph(curveGrid, spoiledCases.against(standard)).Black().Dashed().Named("Unspoiled"),
				staircase(y[:spoiledSize], y[spoiledSize:]).Named("Empirical"),
				fittedCurve(model, curveGrid).Series(1).Solid().Named("Normal model")),
		},
		Readouts: []live.Readout{
			area("Unspoiled AUC", spoiledCases.beats(standard)),
			area("Empirical AUC", counted.First().Estimate), area("Normal model's AUC", model.AUC().First().Estimate),
		},
	}, cmp.Or(counted.Err(), model.Err())
}
