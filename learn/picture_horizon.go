package learn

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/learn/internal/live"
	"github.com/rocbook/rocbook/roc"
)

// mostPoints is the number of subjects above which [Horizon] draws only some of them.
const mostPoints = 600

// Horizon shows who is a case, a control or censored as the horizon moves, beside the curve that
// weighting (IPCW) gives. High results are positive, and the event column holds 1 or true for an event.
// Rows with a missing value are left out. Its slider is "Horizon".
func Horizon(data frame.Frame, marker, time, event string) Picture {
	f, err := newFollowUp(data, marker, time, event)
	if err != nil {
		return Picture{err: err}
	}
	horizons := f.horizons()
	if len(horizons) == 0 {
		return Picture{err: errors.New("the follow-up has no time by which some have had the event and others have not")}
	}
	for _, horizon := range horizons {
		if err := f.fit(horizon).Err(); err != nil {
			return Picture{err: err}
		}
	}
	return Picture{live: live.Picture{
		Title:    "Who is a case depends on the horizon",
		Lead:     "Cases have had the event by the horizon, and controls are known not to. The curve uses every row.",
		Controls: []live.Control{{Name: "Horizon", Values: horizons, Start: horizons[len(horizons)/2]}},
		Scene:    func(at []float64) (live.Scene, error) { return f.scene(at[0]) },
	}}
}

// A followUp holds the complete rows of a cohort.
type followUp struct {
	marker, time, event []float64
	markerName          string
	timeName            string
}

func newFollowUp(data frame.Frame, marker, time, event string) (followUp, error) {
	f := followUp{markerName: marker, timeName: time}
	y, t, e := data.Col(marker), data.Col(time), data.Col(event)
	if err := cmp.Or(data.Err(), y.Err(), t.Err(), e.Err()); err != nil {
		return f, err
	}
	for i := range data.Len() {
		switch {
		case y.Missing(i) || t.Missing(i) || e.Missing(i):
			continue
		case y.Kind() != frame.Numeric || t.Kind() != frame.Numeric || math.IsInf(y.Float(i)+t.Float(i), 0):
			return f, fmt.Errorf("the columns %q and %q must hold finite numbers", marker, time)
		case e.Kind() != frame.Numeric && e.Kind() != frame.Boolean || e.Float(i) != 0 && e.Float(i) != 1:
			return f, fmt.Errorf("the column %q must hold 0 and 1, or false and true, but row %d has %s",
				event, i+1, e.Text(i))
		}
		f.marker, f.time = append(f.marker, y.Float(i)), append(f.time, t.Float(i))
		f.event = append(f.event, e.Float(i))
	}
	if len(f.marker) == 0 || slices.Min(f.marker) == slices.Max(f.marker) {
		return f, fmt.Errorf("the column %q needs at least two different results", marker)
	}
	return f, nil
}

// horizons returns about 20 round times, from the first events until a twentieth of the cohort is left.
func (f followUp) horizons() (horizons []float64) {
	var events []float64
	for i, t := range f.time {
		if f.event[i] == 1 {
			events = append(events, t)
		}
	}
	last := num.Quantile(num.Sorted(f.time), 0.95)
	if len(events) == 0 || last <= 0 {
		return nil
	}
	first, step := num.Quantile(num.Sorted(events), 0.05), chart.RoundStep(last/20)
	for k := 1.0; k*step < last; k++ {
		if k*step >= first {
			horizons = append(horizons, words.Rounded(k*step, 14)) // 3 × 0.1 is not quite 0.3.
		}
	}
	return horizons
}

func (f followUp) fit(horizon float64) roc.Result {
	data := frame.New(frame.Numbers("marker", f.marker), frame.Numbers("time", f.time), frame.Numbers("event", f.event))
	return roc.Fit(data).Marker("marker").Survival("time", "event", horizon).IPCW(roc.Draws(0))
}

func (f followUp) markerAxis() chart.Axis {
	low, high := slices.Min(f.marker), slices.Max(f.marker)
	if low > 0 && high > 30*low {
		return chart.Axis{Label: f.markerName, Min: low / 1.2, Max: high * 1.2, Log: true}
	}
	return chart.Axis{Label: f.markerName, Min: low - (high-low)/25, Max: high + (high-low)/25}
}

func (f followUp) scene(horizon float64) (live.Scene, error) {
	const controls, cases, censored = 0, 1, 2
	var counts [3]int
	layers := []chart.Layer{
		chart.Points(nil, nil).Named("Controls"), chart.Points(nil, nil).Series(1).Named("Cases"),
		chart.Points(nil, nil).Grey().Named("Censored"), chart.Vertical(horizon).Black().Solid(),
	}
	for i, t := range f.time {
		group := censored
		if t > horizon {
			group = controls
		} else if f.event[i] == 1 {
			group = cases
		}
		counts[group]++
		if i%(1+(len(f.time)-1)/mostPoints) == 0 {
			layers[group].X, layers[group].Y = append(layers[group].X, t), append(layers[group].Y, f.marker[i])
		}
	}
	fit := f.fit(horizon)
	return live.Scene{
		Panels: []chart.Panel{
			{
				Title: "Each subject's result and follow-up", Layers: layers,
				X: chart.Axis{Label: f.timeName, Max: 1.02 * slices.Max(f.time)}, Y: f.markerAxis(),
			},
			rocPanel(fittedCurve(fit, num.Linspace(0, 1, 201))),
		},
		Readouts: []live.Readout{
			readout("Cases", "%d", counts[cases]), readout("Controls", "%d", counts[controls]),
			readout("Censored", "%d", counts[censored]), area("AUC", fit.AUC().First().Estimate),
		},
	}, fit.Err()
}
