package learn

import (
	"errors"
	"fmt"
	"html"
	"math"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/tidy"
	"github.com/rocbook/rocbook/learn/internal/live"
	"github.com/rocbook/rocbook/roc"
)

// A Picture follows its sliders, by mouse, keyboard or touch. Give it to display.Show
// or display.Report. Where scripts are not allowed, it shows its starting position.
type Picture struct {
	live live.Picture
	err  error
}

// Set returns the picture with the named slider starting at the position nearest to value.
// A percentage is given as it is shown: 20 for 20%.
func (p Picture) Set(slider string, value float64) Picture {
	if p.Err() != nil {
		return p
	}
	var names []string
	for i, c := range p.live.Controls {
		names = append(names, c.Name)
		if !strings.EqualFold(c.Name, slider) {
			continue
		}
		low, high := slices.Min(c.Values), slices.Max(c.Values)
		if !(value >= low && value <= high) {
			err := fmt.Errorf("the slider %q runs from %g to %g, and cannot be set to %g", c.Name, low, high, value)
			return Picture{err: err}
		}
		p.live.Controls = slices.Clone(p.live.Controls)
		p.live.Controls[i].Start = nearest(c.Values, value)
		return p
	}
	return Picture{err: fmt.Errorf("there is no slider %q: the picture has %q", slider, names)}
}

func nearest(values []float64, to float64) float64 {
	best := values[0]
	for _, v := range values {
		if math.Abs(v-to) < math.Abs(best-to) {
			best = v
		}
	}
	return best
}

// Err returns the reason why there is no picture, or nil.
func (p Picture) Err() error {
	if p.err == nil && p.live.Scene == nil {
		return errors.New("the picture is empty: make one with a function such as TwoGroups")
	}
	return p.err
}

// String returns the picture and the numbers at the starting position, or the error.
func (p Picture) String() string {
	text, err := p.render(live.Picture.Text)
	if err != nil {
		return tidy.ErrorText(err)
	}
	return text
}

// HTML returns the picture as a fragment of a web page, which needs no other file.
func (p Picture) HTML() string {
	text, err := p.render(live.Picture.HTML)
	if err != nil {
		return "<p>" + html.EscapeString(tidy.ErrorText(err)) + "</p>"
	}
	return text
}

func (p Picture) render(as func(live.Picture) (string, error)) (string, error) {
	if err := p.Err(); err != nil {
		return "", err
	}
	return as(p.live)
}

// steps returns low, low + step, ... up to high, without rounding noise.
func steps(low, high, step float64) []float64 {
	values := num.Linspace(low, high, int(math.Round((high-low)/step))+1)
	return lists.Map(values, func(v float64) float64 { return math.Round(1e6*v) / 1e6 })
}

func graph(x []float64, f func(float64) float64) chart.Layer { return chart.Line(x, lists.Map(x, f)) }

func dot(x, y float64) chart.Layer { return chart.Points([]float64{x}, []float64{y}).Black() }

// curveGrid holds the false positive fractions at which smooth curves are drawn. They crowd at the ends.
var curveGrid = slices.Concat([]float64{0}, lists.Map(num.Linspace(-3.2, 3.2, 41), num.NormCDF), []float64{1})

func rocPanel(layers ...chart.Layer) chart.Panel { return chart.ROC("ROC curve", layers...) }

// densityPanel has no numbers on its vertical axis.
func densityPanel(low, high, tallest float64, layers ...chart.Layer) chart.Panel {
	return chart.Panel{
		Title: "The marker in each group", Layers: layers,
		X: chart.Axis{Label: "Marker", Min: low, Max: high},
		Y: chart.Axis{Label: "Density", Max: tallest, Ticks: map[float64]string{}},
	}
}

// fittedCurve draws a fit's curve at the given false positive fractions.
func fittedCurve(fit roc.Result, fpf []float64) chart.Layer {
	x, y := []float64{0}, []float64{0}
	for _, row := range fit.Curve(fpf...).Select("roc").Rows() {
		x, y = append(x, row.Float("fpf")), append(y, row.Estimate)
	}
	return chart.Line(x, y)
}

func percent(name string, share float64) live.Readout {
	if math.IsNaN(share) {
		return live.Readout{Name: name, Text: "–"}
	}
	return readout(name, "%.1f%%", 100*share)
}

func area(name string, auc float64) live.Readout { return readout(name, "%.3f", auc) }

func readout(name, format string, values ...any) live.Readout {
	return live.Readout{Name: name, Text: fmt.Sprintf(format, values...)}
}

// A normal is a normal distribution.
type normal struct{ mean, sd float64 }

var standard = normal{0, 1}

func (n normal) density(y float64) float64 { return num.NormPDF((y-n.mean)/n.sd) / n.sd }
func (n normal) above(y float64) float64   { return num.NormCDF((n.mean - y) / n.sd) }

// beats returns the chance that a draw from n exceeds one from other.
func (n normal) beats(other normal) float64 {
	return num.NormCDF((n.mean - other.mean) / math.Hypot(n.sd, other.sd))
}

// against returns the ROC curve of cases from n and the given controls.
func (n normal) against(controls normal) func(fpf float64) float64 {
	return func(fpf float64) float64 { return n.above(controls.mean - controls.sd*num.NormQuantile(fpf)) }
}
