package learn

import (
	"fmt"
	"math"
	"sync"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/learn/internal/live"
	"github.com/rocbook/rocbook/roc"
)

const sampleCount = 100

// Samples shows simulated study after study, each with its curve and the 95% confidence interval of
// its AUC, and marks the intervals that miss the truth. Study k is what [Study.Draw] gives for the seed k.
// Its sliders are "Studies", "Subjects in each group" and "True AUC". The menu "Interval"
// has the default of [roc.Analysis.Empirical] at 0, and DeLong's at 1.
func Samples() Picture {
	var mu sync.Mutex
	drawn := map[series][]sample{}
	return Picture{live: live.Picture{
		Title: "Sample after sample",
		Lead:  "Every study measures the same normal marker. A 95% interval should miss the truth in about 5 of 100.",
		Controls: []live.Control{
			{Name: "Studies", Values: steps(1, sampleCount, 1), Start: 40, Button: "Draw another study"},
			{Name: "Subjects in each group", Values: []float64{10, 30, 100}, Start: 30},
			{Name: "True AUC", Values: []float64{0.6, 0.75, 0.9, 0.97}, Start: 0.75},
			{Name: "Interval", Values: []float64{0, 1}, Labels: []string{"the default", "DeLong's"}},
		},
		Scene: func(at []float64) (live.Scene, error) {
			study := Study{Controls: int(at[1]), Cases: int(at[1]), Separation: math.Sqrt2 * num.NormQuantile(at[2])}
			key := series{study, []roc.Procedure{roc.Inversion, roc.DeLong}[int(at[3])]}
			mu.Lock()
			defer mu.Unlock()
			for len(drawn[key]) < int(at[0]) {
				next, err := key.draw(uint64(len(drawn[key]) + 1))
				if err != nil {
					return live.Scene{}, err
				}
				drawn[key] = append(drawn[key], next)
			}
			return samples(study, drawn[key][:int(at[0])]), nil
		},
	}}
}

// A series is a study that is repeated, and its kind of interval.
type series struct {
	study    Study
	interval roc.Procedure
}

// A sample is what one simulated study found.
type sample struct {
	auc   roc.Row
	curve chart.Layer
}

func (s series) draw(seed uint64) (sample, error) {
	data := s.study.Draw(seed)
	analysis := roc.Fit(data).Marker("marker").Status("disease", true)
	auc := analysis.Empirical(roc.Draws(0), roc.Interval(s.interval)).AUC()
	results := data.Col("marker").Floats()
	return sample{auc.First(), staircase(results[:s.study.Controls], results[s.study.Controls:])}, auc.Err()
}

// staircase draws the empirical curve by its corners. A tie of controls and cases gives a slanted piece.
func staircase(controls, cases []float64) chart.Layer {
	controls, cases = num.Sorted(controls), num.Sorted(cases)
	x, y := []float64{1}, []float64{1}
	var heading [2]bool // whether the last step passed controls, and cases
	for i, j := 0, 0; i < len(controls) && j < len(cases); {
		threshold := min(controls[i], cases[j])
		step := [2]bool{controls[i] == threshold, cases[j] == threshold}
		for i < len(controls) && controls[i] == threshold {
			i++
		}
		for j < len(cases) && cases[j] == threshold {
			j++
		}
		if step == heading && step[0] != step[1] {
			x, y = x[:len(x)-1], y[:len(y)-1]
		}
		heading = step
		x, y = append(x, 1-float64(i)/float64(len(controls))), append(y, 1-float64(j)/float64(len(cases)))
	}
	return chart.Line(append(x, 0), append(y, 0))
}

func samples(study Study, drawn []sample) live.Scene {
	truth := study.AUC()
	hits, misses := chart.ErrorBars(nil, nil, nil), chart.ErrorBars(nil, nil, nil)
	missed := chart.Points(nil, nil) // An interval of no width would not be seen.
	for i, s := range drawn {
		bars := &hits
		if truth < s.auc.Lower || truth > s.auc.Upper {
			bars = &misses
			missed.X, missed.Y = append(missed.X, float64(i+1)), append(missed.Y, s.auc.Estimate)
		}
		bars.X = append(bars.X, float64(i+1))
		bars.Lower, bars.Upper = append(bars.Lower, s.auc.Lower), append(bars.Upper, s.auc.Upper)
	}
	last := drawn[len(drawn)-1]
	return live.Scene{
		Panels: []chart.Panel{
			{
				Title: "The interval of each study",
				X:     chart.Axis{Label: "Study", Max: sampleCount + 1}, Y: chart.Axis{Label: "AUC", Min: 0.2, Max: 1},
				Layers: []chart.Layer{
					hits.Named("Covers"), misses.Series(1), missed.Series(1).Named("Misses"),
					chart.Horizontal(truth).Black().Named("Truth"),
				},
			},
			rocPanel(graph(curveGrid, study.sensitivity).Black().Dashed().Named("Truth"),
				last.curve.Named("Latest study")),
		},
		Readouts: []live.Readout{
			area("AUC of the latest study", last.auc.Estimate),
			readout("Its interval", "%.3f to %.3f", last.auc.Lower, last.auc.Upper),
			{Name: "Intervals that miss", Text: fmt.Sprint(len(misses.X), " of ", len(drawn))},
		},
	}
}
