package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/display"
	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/tidy"
)

// plotFlags say where the figure goes, and how it looks there and in a report.
type plotFlags struct {
	plot string
	// steps are those of the flags that were given.
	steps []func(display.Figure) display.Figure
}

func (p *plotFlags) add(cmd *cobra.Command) {
	defer section(cmd, "Figure")()
	flags := cmd.Flags()
	step := func(change func(display.Figure) display.Figure) { p.steps = append(p.steps, change) }
	text := func(name, usage string, change func(display.Figure, string) display.Figure) {
		flags.Func(name, usage, func(value string) error {
			step(func(f display.Figure) display.Figure { return change(f, value) })
			return nil
		})
	}
	flags.StringVar(&p.plot, "plot", "",
		"save the figure in `FILE`, ending in .svg, .png, .pdf, .tiff or .eps; - draws it in characters")
	flags.Func("plot-size", "the figure's `SIZE`, such as 85x85mm or 7x5in; a width alone, such as 170mm, "+
		"sets the height too",
		func(value string) error {
			width, height, err := parseSize(value)
			step(func(f display.Figure) display.Figure { return f.Millimetres(width, height) })
			return err
		})
	flags.Func("dpi", "`N` dots to the inch in PNG, TIFF and Word files (default 300)", func(value string) error {
		dots, err := strconv.Atoi(value)
		if err != nil {
			return usagef("it takes a whole number")
		}
		step(func(f display.Figure) display.Figure { return f.DPI(dots) })
		return nil
	})
	text("plot-title", "the figure's title; an empty `TEXT` removes it, and TIFF and EPS have none unless given",
		display.Figure.Title)
	text("plot-caption", "small print under the figure; an empty `TEXT` removes it all", display.Figure.Caption)
	text("plot-xlabel", "the `TEXT` on the horizontal axes", display.Figure.XLabel)
	text("plot-ylabel", "the `TEXT` on the vertical axes", display.Figure.YLabel)
	text("plot-wording", "the `WORDING` of the rates: clinical (sensitivity and 1 − specificity; the "+
		"default) or fractions",
		func(f display.Figure, w string) display.Figure { return f.Wording(display.Wording(w)) })
	offer(cmd, "plot-wording", string(display.Clinical), string(display.Fractions))
	flags.BoolFunc("plot-letters", "mark the panels A, B, C", func(value string) error {
		on, err := strconv.ParseBool(value)
		if on {
			step(display.Figure.Letters)
		}
		return err
	})
}

var sizePattern = regexp.MustCompile(`^(\d+\.?\d*)(?:mm|cm|in)?(?:[x×](\d+\.?\d*))?(mm|cm|in)$`)

// parseSize returns a width and a height in millimetres. The height is 0 if only a width is given.
func parseSize(text string) (width, height float64, err error) {
	text = strings.ToLower(strings.ReplaceAll(text, " ", ""))
	parts := sizePattern.FindStringSubmatch(text)
	if parts == nil || strings.ContainsAny(strings.ReplaceAll(text, parts[3], ""), "mci") {
		return 0, 0, usagef("it takes a size in one unit, mm, cm or in, such as 85x85mm")
	}
	unit := map[string]float64{"mm": 1, "cm": 10, "in": 25.4}[parts[3]]
	width, _ = strconv.ParseFloat(parts[1], 64) // The pattern admits only numbers, and no height gives 0.
	height, _ = strconv.ParseFloat(parts[2], 64)
	return width * unit, height * unit, nil
}

func (p *plotFlags) style(f display.Figure) display.Figure {
	for _, step := range p.steps {
		f = step(f)
	}
	return f
}

func (o *output) checkPlot() error {
	trial := display.Histogram(frame.New(frame.Numbers("x", []float64{0})), "x")
	if err := o.style(trial).Err(); err != nil {
		return usagef("%w", err)
	}
	switch {
	case o.plot == "" && len(o.steps) > 0 && !o.isReport():
		return usagef("the flags that shape a figure need --plot, or a report")
	case o.plot == "-" && o.format != "text" && o.file == "":
		return usagef("--plot - goes with --format text: give the figure a file")
	case o.plot == "" || o.plot == "-":
		return nil
	case !slices.Contains([]string{".svg", ".png", ".pdf", ".tiff", ".tif", ".eps"}, strings.ToLower(filepath.Ext(o.plot))):
		return usagef("--plot takes a file ending in .svg, .png, .pdf, .tiff or .eps, not %q", o.plot)
	}
	return o.checkTarget(o.plot)
}

// writePlot saves or prints the figure, and gives the legend of one that has none in its picture.
func (o *output) writePlot(figure display.Figure) error {
	switch {
	case o.plot == "":
		return nil
	case o.plot == "-" && figure.Err() != nil:
		return figure.Err()
	case o.plot == "-":
		_, err := fmt.Fprint(o.cmd.OutOrStdout(), "\n", figure)
		return err
	}
	if err := figure.Save(o.plot); err != nil {
		return err
	}
	notes := tidy.NotesOf(figure.Notes()...)
	switch strings.ToLower(filepath.Ext(o.plot)) {
	case ".svg":
		return nil
	case ".tiff", ".tif", ".eps":
		notes.Notef("A legend for %s: %s", o.plot, figure.Legend())
	}
	o.writeNotes(notes)
	return nil
}
