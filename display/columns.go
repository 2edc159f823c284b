package display

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/chart"
)

const maxGroups = 24

// Option says how [Scatter], [Lines], [Histogram] and [Box] use further columns.
type Option func(*mapping)

type mapping struct{ by, panels, lower, upper string }

// By gives each level of a column its own colour and line style.
func By(column string) Option { return func(m *mapping) { m.by = column } }

// FacetBy gives each level of a column its own panel.
func FacetBy(column string) Option { return func(m *mapping) { m.panels = column } }

// Limits adds an interval to each value: a band for [Lines], error bars for [Scatter].
func Limits(lower, upper string) Option {
	return func(m *mapping) { m.lower, m.upper = lower, upper }
}

// Scatter draws the column y against the column x, which may be categorical.
func Scatter(data frame.Frame, x, y string, opts ...Option) Figure {
	s := newSketch(data, opts, true)
	xs, ys := s.position(x), s.numbers(y)
	return s.figure(s.axis(x), s.axis(y), func(rows []int, series int) []chart.Layer {
		at := pick(xs, rows)
		if data.Col(x).Levels() != nil {
			for i := range at {
				at[i] += s.dodge(series) / 2
			}
		}
		layers := []chart.Layer{chart.Points(at, pick(ys, rows))}
		if s.lower != nil {
			layers = append(layers, chart.ErrorBars(at, pick(s.lower, rows), pick(s.upper, rows)))
		}
		return layers
	})
}

// Lines joins the values of the column y in the order of the column x.
func Lines(data frame.Frame, x, y string, opts ...Option) Figure {
	s := newSketch(data, opts, true)
	xs, ys := s.position(x), s.numbers(y)
	return s.figure(s.axis(x), s.axis(y), func(rows []int, _ int) []chart.Layer {
		slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(xs[a], xs[b]) })
		at := pick(xs, rows)
		layers := []chart.Layer{chart.Line(at, pick(ys, rows))}
		if s.lower != nil {
			layers = slices.Insert(layers, 0, chart.Ribbon(at, pick(s.lower, rows), pick(s.upper, rows)))
		}
		if len(rows) <= 8 {
			layers = append(layers, chart.Points(at, pick(ys, rows)))
		}
		return layers
	})
}

// Histogram draws the distribution of a column, each group with an area of 1.
func Histogram(data frame.Frame, x string, opts ...Option) Figure {
	s := newSketch(data, opts, false)
	xs := s.numbers(x)
	edges := chart.Edges(xs)
	return s.figure(s.axis(x), chart.Axis{Label: "Density"}, func(rows []int, _ int) []chart.Layer {
		return []chart.Layer{chart.Histogram(pick(xs, rows), edges)}
	})
}

// Box draws a box plot of the column y for each level of the column x: the
// quartiles, whiskers of up to 1.5 box lengths, and the values beyond them.
func Box(data frame.Frame, x, y string, opts ...Option) Figure {
	s := newSketch(data, opts, false)
	groups, ys := s.factor(x, maxGroups*4), s.numbers(y)
	axis := chart.Axis{Label: groups.Name(), Names: groups.Levels()}
	return s.figure(axis, s.axis(y), func(rows []int, series int) []chart.Layer {
		values := make([][]float64, len(axis.Names))
		for _, i := range rows {
			values[groups.Code(i)] = append(values[groups.Code(i)], ys[i])
		}
		var layers []chart.Layer
		for level, v := range values {
			width := 0.6 / float64(len(levelsOf(s.by)))
			layers = append(layers, chart.Box(float64(level)+s.dodge(series), width, v, series)...)
		}
		return layers
	})
}

// sketch reads the columns of a figure, keeping the first error.
type sketch struct {
	data         frame.Frame
	by, panels   frame.Column
	lower, upper []float64
	needed       []frame.Column // a row that lacks one of these is left out
	err          error
}

func newSketch(data frame.Frame, opts []Option, limits bool) *sketch {
	var m mapping
	for _, opt := range opts {
		if opt != nil {
			opt(&m)
		}
	}
	s := &sketch{data: data, err: data.Err()}
	if m.lower != "" || m.upper != "" {
		s.lower, s.upper = s.numbers(m.lower), s.numbers(m.upper)
		s.needed = nil
		if !limits {
			s.err = cmp.Or(s.err, fmt.Errorf("the option Limits applies to Scatter and Lines only"))
		}
	}
	if m.by != "" {
		s.by = s.factor(m.by, maxGroups)
	}
	if m.panels != "" {
		s.panels = s.factor(m.panels, chart.MaxPanels)
	}
	return s
}

func (s *sketch) column(name string) frame.Column {
	c := s.data.Col(name)
	s.err, s.needed = cmp.Or(s.err, c.Err()), append(s.needed, c)
	return c
}

func (s *sketch) numbers(name string) []float64 {
	c := s.column(name)
	if s.err == nil && c.Kind() != frame.Numeric && c.Kind() != frame.Boolean {
		s.err = fmt.Errorf("cannot draw the column %q as numbers: it is %s", c.Name(), c.Kind())
	}
	return c.Floats()
}

func (s *sketch) factor(name string, limit int) frame.Column {
	c := s.column(name).AsFactor()
	if n := len(c.Levels()); s.err == nil && n > limit {
		s.err = fmt.Errorf("the column %q has %d levels, and a figure can tell at most %d apart", c.Name(), n, limit)
	}
	return c
}

// position returns a column's numbers, or the places of its levels.
func (s *sketch) position(name string) []float64 {
	if s.data.Col(name).Levels() == nil {
		return s.numbers(name)
	}
	c := s.factor(name, maxGroups*4)
	at := make([]float64, c.Len())
	for i := range at {
		at[i] = float64(c.Code(i))
	}
	return at
}

func (s *sketch) axis(name string) chart.Axis {
	c := s.data.Col(name)
	return chart.Axis{Label: c.Name(), Names: c.Levels()}
}

// dodge is the offset that keeps a series clear of the others at a category.
func (s *sketch) dodge(series int) float64 { return dodge(series, len(levelsOf(s.by))) }

func dodge(i, n int) float64 { return 0.8 * ((float64(i)+0.5)/float64(n) - 0.5) }

// levelsOf names the groups of a column; no column makes one unnamed group.
func levelsOf(c frame.Column) []string {
	if len(c.Levels()) == 0 {
		return []string{""}
	}
	names := c.Levels()
	for i, level := range names {
		names[i] = levelLabel(c.Name(), level)
	}
	return names
}

// levelLabel adds the column's name to a level that does not speak for itself.
func levelLabel(column, level string) string {
	if column == "metric" {
		return metricLabel(level)
	}
	var number float64
	_, err := fmt.Sscan(level, &number)
	if err == nil || len(level) < 2 || slices.Contains([]string{"true", "false", "yes", "no", "Yes", "No"}, level) {
		return column + " = " + level
	}
	return level
}

func codeOf(c frame.Column, row int) int {
	if c.Len() == 0 {
		return 0
	}
	return c.Code(row)
}

// figure calls layers for the complete rows of each panel and series.
func (s *sketch) figure(x, y chart.Axis, layers func(rows []int, series int) []chart.Layer) Figure {
	if s.err != nil {
		return Figure{err: s.err}
	}
	titles, names := levelsOf(s.panels), levelsOf(s.by)
	cells, dropped := make([][]int, len(titles)*len(names)), 0
	for i := range s.data.Len() {
		unusable := func(c frame.Column) bool { return c.Missing(i) || math.IsInf(c.Float(i), 0) }
		if slices.ContainsFunc(s.needed, unusable) {
			dropped++
			continue
		}
		k := codeOf(s.panels, i)*len(names) + codeOf(s.by, i)
		cells[k] = append(cells[k], i)
	}
	if dropped == s.data.Len() {
		return Figure{}.fail("there is nothing to draw: no row has a value in every column of the figure")
	}
	panels := make([]chart.Panel, len(titles))
	for k, rows := range cells {
		p, series := &panels[k/len(names)], k%len(names)
		p.Title, p.X, p.Y = titles[k/len(names)], x, y
		for _, l := range layers(rows, series) {
			if !l.Light { // outliers stay out of the legend
				l = l.Named(names[series])
			}
			p.Layers = append(p.Layers, l.Series(series))
		}
	}
	if len(panels) > 1 {
		panels = chart.ShareX(chart.ShareY(panels))
	}
	f := newFigure("", s.data.Label(), panels...)
	if dropped > 0 {
		f.chart.Caption = fmt.Sprintf("Left out for missing or infinite values: %d of %d rows.", dropped, s.data.Len())
	}
	return f
}

func pick(values []float64, rows []int) []float64 {
	picked := make([]float64, len(rows))
	for k, i := range rows {
		picked[k] = values[i]
	}
	return picked
}
