package display

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/janpfeifer/gonb/gonbui/protocol"
	"gonum.org/v1/plot"

	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/tidy"
)

const (
	pointsPerInch = 72
	screenDPI     = 110
	// maxInlineSVG is the size above which a notebook gets the PNG alone.
	maxInlineSVG = 150_000
)

// Figure is a picture of one or more panels. It is immutable: each method
// returns a changed copy, and the first error travels down the chain.
type Figure struct {
	chart  chart.Chart
	name   string     // stands for the figure in the legend of an overlay
	named  bool       // the name is the user's
	labels []string   // of the data behind the figure
	bands  []string   // say what is shaded, where the legend does not
	notes  tidy.Notes // of the numbers behind it: the caption has the warnings, and Show's table the rest
	// The user set the title or the caption, so every format shows it.
	ownTitle, ownCaption bool
	caption              string
	brackets             string // says what the intervals in the legend are
	wording              Wording
	dpi                  int
	err                  error
}

// newFigure returns a figure of the panels. The label is that of the data.
func newFigure(title, label string, panels ...chart.Panel) Figure {
	f := Figure{chart: chart.Chart{Title: title, Panels: panels}, name: title}
	if label != "" {
		f.labels = []string{label}
	}
	return f
}

// Plot returns the figure of a result or table of package roc, or wraps a gonum
// plot. Where Show draws several figures, Plot returns them as one.
func Plot(value any) Figure {
	if value == nil {
		return Figure{err: errNoValue}
	}
	if err := failure(value); err != nil {
		return Figure{err: err}
	}
	switch v := value.(type) {
	case Figure:
		return v
	case *plot.Plot:
		own := *v // later changes to the plot do not reach the figure
		return newFigure("", "", chart.Panel{Foreign: &own})
	}
	return resultFigure(value)
}

// Err returns the first error met in making the figure, or nil.
func (f Figure) Err() error {
	if f.err != nil {
		return f.err
	}
	return f.chart.Check()
}

func (f Figure) fail(format string, args ...any) Figure {
	if f.err == nil {
		f.err = fmt.Errorf(format, args...)
	}
	return f
}

// Title returns the figure with a title. The empty string removes it.
func (f Figure) Title(title string) Figure {
	f.chart.Title, f.ownTitle = title, true
	return f
}

// titled gives the figure a title that is not the user's.
func (f Figure) titled(title string) Figure { f.chart.Title = title; return f }

// Caption returns the figure with small print under it, followed by what is shaded, the label
// of the data and any warning. The empty string removes them all; [Figure.Legend] still has them.
func (f Figure) Caption(text string) Figure {
	f.caption, f.ownCaption = text, true
	return f
}

// Named returns the figure with the name that it goes by in [Overlay] and [Grid].
func (f Figure) Named(name string) Figure { f.name, f.named = name, true; return f }

// Size returns the figure with a width and height in inches. Text keeps its
// size. A height of 0 follows from the width.
func (f Figure) Size(width, height float64) Figure {
	f.chart.Width, f.chart.Height = width*pointsPerInch, height*pointsPerInch
	return f
}

// Columns returns the figure with n panels to a row.
func (f Figure) Columns(n int) Figure {
	if n < 1 {
		return f.fail("a figure needs at least 1 column, not %d", n)
	}
	f.chart.Columns = n
	return f
}

// Panels returns the figure with only the given panels, counted from zero.
func (f Figure) Panels(indices ...int) Figure {
	var kept []chart.Panel
	for _, i := range indices {
		if i < 0 || i >= len(f.chart.Panels) {
			return f.fail("the figure has no panel %d: it has %d, counted from 0", i, len(f.chart.Panels))
		}
		kept = append(kept, f.chart.Panels[i])
	}
	f.chart.Panels = kept
	return f
}

// each returns the figure with every panel changed.
func (f Figure) each(change func(*chart.Panel)) Figure {
	f.chart.Panels = slices.Clone(f.chart.Panels)
	for i := range f.chart.Panels {
		if f.chart.Panels[i].Foreign != nil {
			return f.fail("%w", errForeign)
		}
		change(&f.chart.Panels[i])
	}
	return f
}

var errForeign = errors.New("the axes and layers of a gonum plot can be changed only through gonum/plot")

// XLabel returns the figure with a label on each horizontal axis.
func (f Figure) XLabel(label string) Figure {
	return f.each(func(p *chart.Panel) { p.X.Label = label })
}

// YLabel returns the figure with a label on each vertical axis.
func (f Figure) YLabel(label string) Figure {
	return f.each(func(p *chart.Panel) { p.Y.Label = label })
}

// XRange returns the figure with each horizontal axis running from lo to hi.
func (f Figure) XRange(lo, hi float64) Figure {
	return f.checkRange(lo, hi).each(func(p *chart.Panel) { p.X.Min, p.X.Max = lo, hi })
}

// YRange returns the figure with each vertical axis running from lo to hi.
func (f Figure) YRange(lo, hi float64) Figure {
	return f.checkRange(lo, hi).each(func(p *chart.Panel) { p.Y.Min, p.Y.Max = lo, hi })
}

func (f Figure) checkRange(lo, hi float64) Figure {
	if !(lo < hi) || math.IsInf(hi-lo, 0) {
		return f.fail("an axis cannot run from %g to %g: give finite ends, the lower first", lo, hi)
	}
	return f
}

// LogX returns the figure with logarithmic horizontal axes, on which values
// that are not positive have no place.
func (f Figure) LogX() Figure { return f.each(func(p *chart.Panel) { p.X.Log = p.X.Names == nil }) }

// LogY is [Figure.LogX] for the vertical axes.
func (f Figure) LogY() Figure { return f.each(func(p *chart.Panel) { p.Y.Log = p.Y.Names == nil }) }

// HLine returns the figure with a horizontal reference line in each panel. A
// label, unless empty, gives it a colour and a place in the legend.
func (f Figure) HLine(y float64, label string) Figure {
	return f.reference(chart.Horizontal(y), label)
}

// VLine is [Figure.HLine] for a vertical line.
func (f Figure) VLine(x float64, label string) Figure { return f.reference(chart.Vertical(x), label) }

func (f Figure) reference(line chart.Layer, label string) Figure {
	if label != "" {
		line = line.Series(f.seriesCount()).Named(label)
		line.Dash = 0
	}
	return f.each(func(p *chart.Panel) { *p = p.With(line) })
}

// WithoutBands returns the figure without its shaded bands, which can crowd an overlay.
func (f Figure) WithoutBands() Figure {
	f.bands = nil
	return f.each(func(p *chart.Panel) {
		p.Layers = slices.DeleteFunc(slices.Clone(p.Layers), isRibbon)
	})
}

func isRibbon(l chart.Layer) bool { return l.Kind == chart.KindRibbon }

// shaded returns the figure with a name for its bands, if it has any.
func (f Figure) shaded(name string) Figure {
	for _, p := range f.chart.Panels {
		if slices.ContainsFunc(p.Layers, isRibbon) {
			f.bands = addNew(f.bands, name)
		}
	}
	return f
}

func dataLine(label string) string { return "Data: " + strings.TrimSuffix(label, ".") + "." }

// String draws the figure in characters, or gives its error.
func (f Figure) String() string {
	if err := f.Err(); err != nil {
		return tidy.ErrorText(err)
	}
	return f.finished().Text()
}

// Gonum returns the figure as a new gonum plot. A figure of one panel keeps its
// axes, so that more can be drawn on it; any other fills the plot as a picture.
// A failed figure gives an empty plot with the error as its title.
func (f Figure) Gonum() *plot.Plot {
	if err := f.Err(); err != nil {
		p := plot.New()
		p.Title.Text = tidy.ErrorText(err)
		p.HideAxes()
		return p
	}
	own := *f.finished().Plot()
	return &own
}

// bundle sends no HTML: a notebook that is not trusted would show that, stripped
// of the picture, in preference to the PNG.
func (f Figure) bundle() (bundle, error) {
	svg, err := f.render("svg")
	if err != nil {
		return nil, err
	}
	png, err := f.finished().PNG(screenDPI)
	data := bundle{protocol.MIMEImagePNG: png, protocol.MIMETextPlain: f.String()}
	if len(svg) <= maxInlineSVG {
		data[protocol.MIMEImageSVG] = string(svg)
	}
	return data, err
}

// phoneWidth is the width in points of the form that a page shows on a narrow screen.
const phoneWidth = 270

// fragment gives a figure of several columns a second form, with its panels one under another.
func (f Figure) fragment() (string, error) {
	svg, err := f.render("svg")
	if _, columns := f.chart.Grid(); columns == 1 || len(svg) > maxInlineSVG || err != nil {
		return "<figure>" + string(svg) + "</figure>", err
	}
	f.chart.Columns, f.chart.Width, f.chart.Height = 1, phoneWidth, 0
	narrow, err := f.render("svg")
	if err != nil { // Its labels need the width.
		narrow = svg
	}
	const forms = `<figure><div class="wide">%s</div><div class="narrow" hidden>%s</div></figure>`
	return fmt.Sprintf(forms, svg, narrow), nil
}
