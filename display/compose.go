package display

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/internal/plumbing/chart"
)

// Overlay draws figures on the same axes, each in its own colour and line style
// and under its [Figure.Named] name in the legend. A value that is not a figure
// goes through [Plot], and a []Figure stands for its elements. Panels are matched
// in order, without those that only accompany a result's curve. A figure of one
// panel is drawn in all that have its axis labels, or if none has, in all.
func Overlay(values ...any) Figure {
	figures, out := gather(values)
	if out.err != nil {
		return out
	}
	figures = mapped(figures, Figure.withoutAsides)
	base := slices.MaxFunc(figures, func(a, b Figure) int { return len(a.chart.Panels) - len(b.chart.Panels) })
	out.chart.Panels, out.chart.Columns = slices.Clone(base.chart.Panels), base.chart.Columns
	for i := range out.chart.Panels {
		out.chart.Panels[i].Layers = nil
	}
	names, offset := legendNames(figures), 0
	for k, f := range figures {
		n := len(f.chart.Panels)
		if n != 1 && n != len(out.chart.Panels) {
			return out.fail("cannot overlay figures of %d and %d panels: choose some with Panels",
				len(out.chart.Panels), n)
		}
		for i := range out.chart.Panels {
			onto, p := &out.chart.Panels[i], f.chart.Panels[i%n]
			alike := func(q chart.Panel) bool { return sameLabel(q.X, p.X) && sameLabel(q.Y, p.Y) }
			if n == 1 && !alike(*onto) && slices.ContainsFunc(out.chart.Panels, alike) {
				continue
			}
			if err := compatible(*onto, p, n > 1); err != nil {
				return out.fail("%w", err)
			}
			if len(out.chart.Panels) == 1 && onto.Title != p.Title { // It would describe only one of the series.
				onto.Title = ""
			}
			merge(onto, p, restyle(p.Layers, offset, names[k]))
		}
		offset += f.seriesCount()
	}
	return out
}

// aside marks a figure as one that accompanies a result's main figure, and that
// an overlay of the result leaves out.
func (f Figure) aside() Figure { return f.each(func(p *chart.Panel) { p.Aside = true }) }

func (f Figure) withoutAsides() Figure {
	main := where(f.chart.Panels, func(p chart.Panel) bool { return !p.Aside })
	if len(main) > 0 && len(main) < len(f.chart.Panels) {
		f.chart.Panels = main
		if len(main) == 1 { // its heading told it from the asides
			main[0].Title = ""
		}
	}
	return f
}

// gather returns the figures of the values, and an empty one with what they share.
func gather(values []any) (figures []Figure, out Figure) {
	for _, v := range values {
		if several, ok := v.([]Figure); ok {
			figures = append(figures, several...)
		} else {
			figures = append(figures, Plot(v))
		}
	}
	if len(figures) == 0 {
		return nil, out.fail("there are no figures to combine")
	}
	out.chart.Title, out.chart.Caption = figures[0].chart.Title, figures[0].chart.Caption
	out.ownTitle, out.wording, out.dpi = figures[0].ownTitle, figures[0].wording, figures[0].dpi
	for _, f := range figures {
		out.err = cmp.Or(out.err, f.Err())
		out.notes.Add(f.notes.Warnings()...)
		out.brackets = cmp.Or(out.brackets, f.brackets)
		out.ownCaption = out.ownCaption || f.ownCaption
		if !strings.Contains(out.caption, f.caption) {
			out.caption = join(" ", out.caption, f.caption)
		}
		out.labels, out.bands = addNew(out.labels, f.labels...), addNew(out.bands, f.bands...)
		out.notes.Add(f.notes...)
		if f.chart.Title != out.chart.Title {
			out.chart.Title = ""
		}
		if !strings.Contains(out.chart.Caption, f.chart.Caption) {
			out.chart.Caption = join(" ", out.chart.Caption, f.chart.Caption)
		}
	}
	out.name = out.chart.Title
	return figures, out
}

// legendNames numbers the default names that would not tell figures apart.
func legendNames(figures []Figure) []string {
	names := make([]string, len(figures))
	for i, f := range figures {
		names[i] = f.name
		for k, other := range figures {
			if k != i && !f.named && f.name != "" && other.name == f.name {
				names[i] = fmt.Sprintf("%s (%d)", f.name, i+1)
			}
		}
	}
	return names
}

func compatible(a, b chart.Panel, matchTitles bool) error {
	switch {
	case a.Foreign != nil || b.Foreign != nil:
		return errForeign
	case matchTitles && a.Title != b.Title && a.Title != "" && b.Title != "":
		return fmt.Errorf("cannot overlay the panel %q on the panel %q: put them in one order with Panels",
			b.Title, a.Title)
	case !slices.Equal(a.X.Names, b.X.Names) || !slices.Equal(a.Y.Names, b.Y.Names):
		return fmt.Errorf("cannot overlay figures whose axes have different categories")
	case a.Square && b.Square && !sameLabel(a.X, b.X):
		return fmt.Errorf("cannot overlay a curve over %q on one over %q: if they are the same, say so with XLabel",
			b.X.Label, a.X.Label)
	case a.Scale != b.Scale && a.Scale != (chart.Scale{}) && b.Scale != (chart.Scale{}):
		return fmt.Errorf("cannot overlay figures with different colour scales")
	}
	return nil
}

// merge adds layers to a panel, bands beneath all lines, and widens its axes.
func merge(onto *chart.Panel, from chart.Panel, layers []chart.Layer) {
	for _, l := range layers {
		repeated := l.Reference() && l.Label == "" && slices.ContainsFunc(onto.Layers, func(k chart.Layer) bool {
			return k.Kind == l.Kind && slices.Equal(k.X, l.X) && slices.Equal(k.Z, l.Z)
		})
		if !repeated {
			onto.Layers = append(onto.Layers, l)
		}
	}
	rank := func(l chart.Layer) int {
		return -slices.Index([]chart.Kind{chart.KindRibbon, chart.KindBars, chart.KindHeat}, l.Kind)
	}
	slices.SortStableFunc(onto.Layers, func(a, b chart.Layer) int { return rank(a) - rank(b) })
	onto.X, onto.Y, onto.Scale = union(onto.X, from.X), union(onto.Y, from.Y), cmp.Or(onto.Scale, from.Scale)
}

func union(a, b chart.Axis) chart.Axis {
	if a.Min < a.Max && b.Min < b.Max {
		a.Min, a.Max = min(a.Min, b.Min), max(a.Max, b.Max)
	} else if a.Min != 0 || a.Max != 1 { // a fraction keeps its natural range
		a.Min, a.Max = 0, 0
	}
	return a
}

// restyle moves layers to later series and puts a figure's name in their labels.
// A band joins the key of its line.
func restyle(layers []chart.Layer, offset int, name string) []chart.Layer {
	layers = slices.Clone(layers)
	main := mainLayer(layers)
	lone := main >= 0 && !slices.ContainsFunc(layers, func(l chart.Layer) bool {
		return l.Ink == chart.InkSeries && l.Kind == layers[main].Kind && l.Index != layers[main].Index
	})
	for i := range layers {
		l := &layers[i]
		switch {
		case l.Ink == chart.InkSeries && lone && i == main && l.Label == "":
			l.Label = name
		case l.Label != "" && name != "" && l.Label != name:
			l.Label = name + ": " + l.Label
		}
	}
	series := -1
	if lone {
		series = layers[main].Index
	}
	for i := range layers {
		l := &layers[i]
		if l.Ink != chart.InkSeries {
			continue
		}
		if l.Kind == chart.KindRibbon && !l.Light && l.Index == series {
			l.Label = layers[main].Label
		}
		l.Index += offset
	}
	return layers
}

// mainLayer returns the index of the layer that stands for a series, or -1.
func mainLayer(layers []chart.Layer) int {
	for _, kind := range []chart.Kind{chart.KindLine, chart.KindPoints, chart.KindBars, chart.KindRibbon} {
		i := slices.IndexFunc(layers, func(l chart.Layer) bool { return l.Kind == kind && l.Ink == chart.InkSeries })
		if i >= 0 {
			return i
		}
	}
	return -1
}

func (f Figure) seriesCount() int {
	n := 0
	for _, p := range f.chart.Panels {
		for _, l := range p.Layers {
			if l.Ink == chart.InkSeries {
				n = max(n, l.Index+1)
			}
		}
	}
	return n
}

// Grid sets the panels of several figures side by side; [Figure.Columns] says how
// many to a row. Each figure's name or title heads its panels. It takes the same
// values as [Overlay].
func Grid(values ...any) Figure {
	figures, out := gather(values)
	for _, f := range figures {
		heading := f.name
		if !f.named {
			heading = f.chart.Title
		}
		for _, p := range f.chart.Panels {
			if heading != out.chart.Title {
				p.Title = join(": ", heading, p.Title)
			}
			out.chart.Panels = append(out.chart.Panels, p)
		}
	}
	return out
}

// Facet returns the figure with a panel for each series, on common axes: the
// groups of a frame's figure, or the curves of an overlay.
func (f Figure) Facet() Figure {
	var facets []chart.Panel
	n := f.seriesCount()
	f = f.each(func(p *chart.Panel) {
		whole := chart.ShareY(chart.ShareX([]chart.Panel{*p}))[0]
		before := len(facets)
		for series := range n {
			facet := whole
			facet.Layers = slices.DeleteFunc(slices.Clone(p.Layers), func(l chart.Layer) bool {
				return l.Ink == chart.InkSeries && l.Index != series && !l.Reference()
			})
			if main := mainLayer(facet.Layers); main >= 0 {
				facets = append(facets, headed(facet, facet.Layers[main].Label))
			}
		}
		if len(facets) == before {
			facets = append(facets, *p)
		}
	})
	f.chart.Panels, f.chart.Columns = facets, 0
	return f
}

// headed moves a label from the legend of a panel to its title.
func headed(p chart.Panel, label string) chart.Panel {
	p.Title = join(", ", p.Title, label)
	for i := range p.Layers {
		if p.Layers[i].Label == label {
			p.Layers[i].Label = ""
		}
	}
	return p
}
