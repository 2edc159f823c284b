package chart

import (
	"errors"
	"math"
	"slices"
)

// Kind says how a layer's numbers are drawn.
type Kind int

// The kinds of layer; each has a constructor that says what its numbers mean.
const (
	KindLine Kind = iota
	KindRibbon
	KindPoints
	KindErrorBars
	KindRanges
	KindBars
	KindHeat
	KindLabels
	KindSlope
	KindVertical
	KindNote
)

// Ink says where a layer takes its colour from.
type Ink int

// The sources of colour.
const (
	InkSeries Ink = iota // the layer's series
	InkGrey
	InkBlack
	InkScale // the panel's colour scale
)

// Layer is one set of marks. Make it with a constructor and style it with the
// methods, which return changed copies. A NaN leaves a gap.
type Layer struct {
	Kind         Kind
	X, Y         []float64
	Lower, Upper []float64
	Z            []float64 // heat values, or a slope's coefficients
	Text         []string
	Label        string // legend entry; layers with one label share a key
	Index        int    // series: picks colour, dashes and symbol
	Ink          Ink
	Value        float64 // position on the colour scale
	Dash         int     // 0 follows the series; otherwise 1 + the pattern
	Light        bool

	keyOfCrowd bool // it stands in the legend for crowded points
}

// Line joins the points in order.
func Line(x, y []float64) Layer { return Layer{Kind: KindLine, X: x, Y: y} }

// Steps holds each y until the next x.
func Steps(x, y []float64) Layer {
	if len(x) != len(y) {
		return Line(x, y) // refused by Check
	}
	var xs, ys []float64
	for i := range x {
		if i > 0 {
			xs, ys = append(xs, x[i]), append(ys, y[i-1])
		}
		xs, ys = append(xs, x[i]), append(ys, y[i])
	}
	return Line(xs, ys)
}

// Ribbon shades between lower and upper. An infinite limit runs to the frame.
func Ribbon(x, lower, upper []float64) Layer {
	return Layer{Kind: KindRibbon, X: x, Lower: lower, Upper: upper}
}

// Points draws a symbol at each point.
func Points(x, y []float64) Layer { return Layer{Kind: KindPoints, X: x, Y: y} }

// ErrorBars draws a vertical interval at each x.
func ErrorBars(x, lower, upper []float64) Layer {
	return Layer{Kind: KindErrorBars, X: x, Lower: lower, Upper: upper}
}

// Ranges draws a horizontal interval at each y, as in a forest plot.
func Ranges(y, lower, upper []float64) Layer {
	return Layer{Kind: KindRanges, Y: y, Lower: lower, Upper: upper}
}

// Bars draws adjoining bars from zero; there is one more edge than heights.
func Bars(edges, heights []float64) Layer { return Layer{Kind: KindBars, X: edges, Y: heights} }

// Heat fills the contours of z on the panel's Scale; z[i*len(y)+j] belongs to
// (x[i], y[j]), and x and y ascend.
func Heat(x, y, z []float64) Layer { return Layer{Kind: KindHeat, X: x, Y: y, Z: z, Ink: InkScale} }

// Labels writes a short text beside each point.
func Labels(x, y []float64, text []string) Layer {
	return Layer{Kind: KindLabels, X: x, Y: y, Text: text, Ink: InkBlack}
}

// Slope is the reference line y = intercept + slope x. It does not widen the axes.
func Slope(intercept, slope float64) Layer {
	return Layer{Kind: KindSlope, Z: []float64{intercept, slope}}.Grey().Dashed()
}

// Horizontal is a reference line at y, which the axis is widened to include.
func Horizontal(y float64) Layer {
	l := Slope(y, 0)
	l.Y = []float64{y}
	return l
}

// Vertical is a reference line at x, which the axis is widened to include.
func Vertical(x float64) Layer { return Layer{Kind: KindVertical, X: []float64{x}}.Grey().Dashed() }

// Note adds a line of text, without a key, to the legend.
func Note(text string) Layer { return Layer{Kind: KindNote, Label: text, Ink: InkBlack} }

// Named gives the layer a legend entry.
func (l Layer) Named(label string) Layer { l.Label = label; return l }

// Series gives the layer the colour, dashes and symbol of series i, from 0.
func (l Layer) Series(i int) Layer { l.Index, l.Ink = max(i, 0), InkSeries; return l }

// Grey draws the layer in grey.
func (l Layer) Grey() Layer { l.Index, l.Ink = 0, InkGrey; return l }

// Black draws the layer in black.
func (l Layer) Black() Layer { l.Index, l.Ink = 0, InkBlack; return l }

// Shaded colours the layer by a value on the panel's Scale.
func (l Layer) Shaded(value float64) Layer { l.Index, l.Ink, l.Value = 0, InkScale, value; return l }

// Solid draws an unbroken line whatever the series.
func (l Layer) Solid() Layer { l.Dash = 1; return l }

// Dashed draws a dashed line whatever the series.
func (l Layer) Dashed() Layer { l.Dash = 2; return l }

// Faint makes the layer thin and translucent, for one of many or a background.
func (l Layer) Faint() Layer { l.Light = true; return l }

// Reference reports whether the layer is a reference line.
func (l Layer) Reference() bool { return l.Kind == KindSlope || l.Kind == KindVertical }

func (l Layer) check() error {
	n, ok := len(l.X), true
	switch l.Kind {
	case KindLine, KindPoints:
		ok = len(l.Y) == n
	case KindRibbon, KindErrorBars:
		ok = len(l.Lower) == n && len(l.Upper) == n
	case KindRanges:
		ok = len(l.Lower) == len(l.Y) && len(l.Upper) == len(l.Y)
	case KindBars:
		ok = len(l.Y) == max(n-1, 0)
	case KindHeat:
		ok = len(l.Z) == n*len(l.Y)
	case KindLabels:
		ok = len(l.Y) == n && len(l.Text) == n
	case KindSlope, KindVertical, KindNote:
	}
	if !ok {
		return errors.New("the coordinates of a layer differ in length")
	}
	return nil
}

// extent returns the values that each axis has to cover.
func (l Layer) extent() (x, y [][]float64) {
	switch l.Kind {
	case KindRanges:
		return [][]float64{l.Lower, l.Upper}, [][]float64{l.Y}
	case KindBars:
		return [][]float64{l.X}, [][]float64{l.Y, {0}}
	default:
		return [][]float64{l.X}, [][]float64{l.Y, l.Lower, l.Upper}
	}
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func sortedFinite(values []float64) []float64 {
	v := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !finite(v) })
	slices.Sort(v)
	return v
}
