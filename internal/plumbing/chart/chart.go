// Package chart describes statistical figures as plain values and renders them,
// through gonum/plot, as SVG, PNG, TIFF, PDF, EPS or text.
//
// A Chart is a grid of Panels, and a Panel is a stack of Layers:
//
//	panel := chart.ROC("Women",
//		chart.Ribbon(fpf, lower, upper).Named("95% band"),
//		chart.Line(fpf, tpf).Named("AUC 0.81"))
//	svg, err := chart.Chart{Panels: []chart.Panel{panel}}.SVG()
//
// Ranges, ticks, legends and sizes are worked out from the data. Nothing here
// changes the slices it is given, and a chart always renders to the same bytes.
package chart

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot"

	"github.com/rocbook/rocbook/internal/plumbing/safetext"
)

// Limits on what is rendered.
const (
	MaxPanels = 64
	MinSize   = 100     // points
	MaxSize   = 40 * 72 // points
)

// Millimetre is its length in points.
const Millimetre = 72 / 25.4

// Chart is a titled grid of panels, filled row by row.
type Chart struct {
	Title   string
	Caption string // small print under the panels
	Panels  []Panel
	Columns int // 0 chooses a number that suits the panels
	// Width and Height are in points; 0 gives the panels their natural size, or less to fit a journal's page.
	Width, Height float64
	Letters       bool // the panels are marked A, B, C
}

// Panel is one pair of axes with its layers, drawn first to last.
type Panel struct {
	Title  string
	X, Y   Axis
	Layers []Layer
	Square bool  // the data area is as high as it is wide
	Scale  Scale // the colour bar, for Heat and shaded layers
	// Aside marks a panel that accompanies the main ones. It is drawn like any other.
	Aside bool
	// Foreign, if set, is drawn in place of everything else.
	Foreign *plot.Plot
}

// Axis describes one direction of a panel.
type Axis struct {
	Label string
	// Min and Max fix the range if Min < Max; otherwise it covers the data.
	Min, Max float64
	Names    []string           // categories, which stand at 0, 1, 2, ...
	Ticks    map[float64]string // if not nil, the only ticks
	Log      bool
	Reverse  bool
}

// Scale maps values to colours. It is in use if Min < Max.
type Scale struct {
	Label    string
	Min, Max float64
}

func (s Scale) used() bool { return s.Min < s.Max }

// Unit returns an axis from 0 to 1.
func Unit(label string) Axis { return Axis{Label: label, Max: 1} }

// The labels of a ROC curve's axes.
const (
	FalseRate = "1 − Specificity"
	TrueRate  = "Sensitivity"
)

// ROC returns a square panel of sensitivity against 1 − specificity, with the
// chance diagonal under the given layers.
func ROC(title string, layers ...Layer) Panel {
	return Panel{
		Title:  title,
		X:      Unit(FalseRate),
		Y:      Unit(TrueRate),
		Square: true,
		Layers: append([]Layer{Slope(0, 1)}, layers...),
	}
}

// XY returns a panel whose axes cover its layers.
func XY(title, x, y string, layers ...Layer) Panel {
	return Panel{Title: title, X: Axis{Label: x}, Y: Axis{Label: y}, Layers: layers}
}

// With returns the panel with more layers on top.
func (p Panel) With(layers ...Layer) Panel {
	p.Layers = slices.Concat(p.Layers, layers)
	return p
}

// Check reports why the chart cannot be rendered, if it cannot.
func (c Chart) Check() error {
	switch {
	case len(c.Panels) == 0:
		return errors.New("the figure has nothing to draw")
	case len(c.Panels) > MaxPanels:
		return fmt.Errorf("the figure has %d panels, and the limit is %d", len(c.Panels), MaxPanels)
	}
	for _, size := range []float64{c.Width, c.Height} {
		if size != 0 && !(size >= MinSize && size <= MaxSize) {
			return fmt.Errorf("a side of the figure must be from 36 to 1016 mm (1.4 to 40 inches), not %.4g mm (%.4g inches)",
				size/Millimetre, size/72)
		}
	}
	for _, p := range c.Panels {
		for _, l := range p.Layers {
			if err := l.check(); err != nil {
				return err
			}
		}
	}
	return nil
}

// Grid returns the number of rows and columns of panels.
func (c Chart) Grid() (rows, columns int) {
	n := len(c.Panels)
	switch {
	case c.Columns > 0:
		columns = min(c.Columns, n)
	case n <= 3:
		columns = n
	case n == 4:
		columns = 2
	case n <= 9:
		columns = 3
	default:
		columns = 4
	}
	if c.Columns == 0 && c.Width > 0 && c.Height == 0 {
		columns = min(columns, int(c.Width/narrowestPanel))
	}
	columns = max(columns, 1)
	return (n + columns - 1) / columns, columns
}

// Letter names panel i, from 0: A to Z, then AA.
func Letter(i int) string {
	if i < 26 {
		return string(rune('A' + i))
	}
	return Letter(i/26-1) + Letter(i%26)
}

// Describe returns one line about the chart, for readers who cannot see it.
func (c Chart) Describe() string {
	var parts []string
	add := func(s string) {
		if s != "" && !slices.Contains(parts, s) {
			parts = append(parts, s)
		}
	}
	add(c.Title)
	for _, p := range c.Panels {
		if p.Foreign != nil {
			add(p.Foreign.Title.Text)
		} else if p.X.Label != "" && p.Y.Label != "" {
			add(p.Y.Label + " against " + p.X.Label)
		}
	}
	add(c.Caption)
	if len(parts) == 0 {
		return "Figure"
	}
	return Plain(strings.Join(parts, "; "))
}

// Plain makes text safe to show on one line, in a terminal or in XML.
func Plain(s string) string { return safetext.Plain(s) }
