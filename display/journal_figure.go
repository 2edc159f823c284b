package display

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/rocbook/rocbook/internal/plumbing/atomicfile"
	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Millimetres returns the figure with a width and height in millimetres, such as 85 for one column
// of a journal. Text keeps its size. A height of 0 follows from the width.
func (f Figure) Millimetres(width, height float64) Figure {
	f.chart.Width, f.chart.Height = width*chart.Millimetre, height*chart.Millimetre
	return f
}

// DPI returns the figure with so many dots to the inch in PNG, TIFF and Word files, in place of 300.
func (f Figure) DPI(dots int) Figure {
	const least, most = 30, 2400
	if dots < least || dots > most {
		return f.fail("a figure has from %d to %d dots to the inch, not %d", least, most, dots)
	}
	f.dpi = dots
	return f
}

// Letters returns the figure with its panels marked A, B, C.
func (f Figure) Letters() Figure { f.chart.Letters = true; return f }

// A Wording is a way to name the two rates of a test.
type Wording string

// The wordings.
const (
	Clinical  Wording = "clinical"  // sensitivity and 1 − specificity; the default
	Fractions Wording = "fractions" // true and false positive fraction
)

// Wording returns the figure with the rates named so on its axes and in its legends.
func (f Figure) Wording(w Wording) Figure {
	if w != Clinical && w != Fractions {
		return f.fail("the wording is %s or %s, not %q", Clinical, Fractions, w)
	}
	f.wording = w
	return f
}

func asFraction(label string) string {
	switch label {
	case chart.FalseRate:
		return "False positive fraction"
	case chart.TrueRate:
		return "True positive fraction"
	}
	return label
}

// sameLabel reports whether two axes have one name, in either wording.
func sameLabel(a, b chart.Axis) bool { return asFraction(a.Label) == asFraction(b.Label) }

func inFractions(p chart.Panel) chart.Panel {
	p.X.Label, p.Y.Label, p.Scale.Label = asFraction(p.X.Label), asFraction(p.Y.Label), asFraction(p.Scale.Label)
	p.Layers = mapped(p.Layers, func(l chart.Layer) chart.Layer { return l.Named(asFraction(l.Label)) })
	return p
}

// Legend returns the text to print under the figure in a manuscript: its title, its caption, what is
// shaded, the label of the data and any warning.
func (f Figure) Legend() string {
	title := f.chart.Title
	if title != "" && !strings.HasSuffix(title, ".") {
		title += "."
	}
	return chart.Plain(join(" ", title, f.smallPrint()))
}

// Notes says what a saved picture of the figure cannot show.
func (f Figure) Notes() []string {
	missing := f.finished().Missing()
	if missing == "" {
		return nil
	}
	return []string{"The figure's font lacks " + missing + ": every format but SVG shows boxes for them."}
}

func (f Figure) smallPrint() string {
	text := join(" ", f.caption, f.chart.Caption, f.brackets)
	if len(f.bands) > 0 {
		text = join(" ", text, "Shaded: "+strings.Join(f.bands, "; ")+".")
	}
	if len(f.labels) > 0 {
		text = join(" ", text, dataLine(strings.Join(f.labels, "; ")))
	}
	return join(" ", text, f.warnings())
}

func (f Figure) warnings() string { return join(" ", mapped(f.notes.Warnings(), tidy.Note.String)...) }

// finished returns the chart in its wording, with all its small print.
func (f Figure) finished() chart.Chart {
	c := f.chart
	c.Caption = f.smallPrint()
	if f.ownCaption && f.caption == "" {
		c.Caption = ""
	}
	if f.wording == Fractions {
		c.Panels = mapped(c.Panels, inFractions)
	}
	return c
}

// forPrint is finished for a journal, which sets a figure's title and legend itself. Warnings stay.
func (f Figure) forPrint() chart.Chart {
	c := f.finished()
	if !f.ownTitle {
		c.Title = ""
	}
	if !f.ownCaption {
		c.Caption = f.warnings()
	}
	return c
}

// explained returns the chart with a line on the boxes that stand for characters which its font lacks.
func explained(c chart.Chart) chart.Chart {
	if missing := []rune(c.Missing()); len(missing) > 0 {
		note := fmt.Sprintf("Boxes stand for characters that the font lacks, such as U+%04X: SVG shows them.",
			missing[0])
		c.Caption = join(" ", note, c.Caption)
	}
	return c
}

// Write writes the figure in a format: "svg", "png", "pdf", "tiff" or "eps". The last two are
// for journals, and hold a title or a caption only if [Figure.Title] or [Figure.Caption] set it.
func (f Figure) Write(w io.Writer, format string) error {
	data, err := f.render(format)
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}

// Save writes the figure to a file, whole or not at all. The extension picks the format, as for [Figure.Write].
func (f Figure) Save(path string) error { return save(path, f.render) }

// save writes what render gives for the extension of the path.
func save(path string, render func(format string) ([]byte, error)) error {
	data, err := render(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if err != nil {
		return fmt.Errorf("cannot save %s: %w", path, err)
	}
	return atomicfile.WriteBytes(path, data)
}

func (f Figure) render(format string) ([]byte, error) {
	if err := f.Err(); err != nil {
		return nil, err
	}
	switch strings.ToLower(format) {
	case "svg":
		return f.finished().SVG()
	case "png":
		return explained(f.finished()).PNG(f.dpi)
	case "pdf":
		return explained(f.finished()).PDF()
	case "tiff", "tif":
		return explained(f.forPrint()).TIFF(f.dpi)
	case "eps":
		return explained(f.forPrint()).EPS()
	}
	return nil, fmt.Errorf("a figure is written as svg, png, pdf, tiff or eps, not %q", format)
}
