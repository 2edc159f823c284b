package chart

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

const textWidth = 78

var (
	seriesMarks = []rune("*o+x#@%&")
	shades      = []rune(" .:-=+*#%@")
)

// Text draws the chart in characters, at most two panels abreast in 78 columns.
func (c Chart) Text() string {
	var lines []string
	if c.Title != "" {
		lines = append(lines, Plain(c.Title), "")
	}
	_, columns := c.Grid()
	abreast, width := 1, 62
	if columns > 1 {
		abreast, width = 2, textWidth/2-1
	}
	panels := slices.Clone(c.Panels)
	for i := range panels {
		if c.Letters {
			panels[i].Title = Letter(i) + "  " + panels[i].Title
		}
	}
	for row := range slices.Chunk(panels, abreast) {
		block := row[0].text(width)
		if len(row) == 2 {
			for i, line := range row[1].text(width) {
				if i == len(block) {
					block = append(block, "")
				}
				block[i] = pad(block[i], width+2) + line
			}
		}
		lines = append(append(lines, block...), "")
	}
	lines = append(lines, Plain(c.Caption))
	for i := range lines {
		lines[i] = strings.TrimRight(lines[i], " ")
	}
	return strings.TrimRight(strings.Join(lines, "\n"), "\n") + "\n"
}

func pad(s string, width int) string {
	return s + strings.Repeat(" ", max(0, width-utf8.RuneCountInString(s)))
}

func clip(s string, width int) string {
	if r := []rune(Plain(s)); len(r) > width {
		return elide(r, width-1)
	}
	return Plain(s)
}

// sheet is the data area of a panel as rows of characters, the top row first.
type sheet struct {
	cells [][]rune
	x, y  span
}

func (p Panel) text(width int) []string {
	if p.Foreign != nil {
		return []string{clip("[gonum plot] "+p.Foreign.Title.Text, width)}
	}
	x, y := span{Axis: p.X}, span{Axis: p.Y}
	x.lo, x.hi = p.limits(false)
	y.lo, y.hi = p.limits(true)
	s := sheet{cells: make([][]rune, 11), x: x.padded(0), y: y.padded(0)}
	if width > textWidth/2 {
		s.cells = make([][]rune, 16)
	}
	if n := len(y.Names); n > 0 {
		s.cells, s.y.lo, s.y.hi = make([][]rune, max(n, 2)), 0, float64(max(n, 2)-1)
	}
	labels, margin := make([]string, len(s.cells)), 0
	for _, t := range s.y.ticks(4) {
		if row, ok := s.row(t.Value); ok {
			labels[row] = clip(t.Label, width/3)
			margin = max(margin, utf8.RuneCountInString(labels[row]))
		}
	}
	for i := range s.cells {
		s.cells[i] = []rune(strings.Repeat(" ", width-margin-2))
	}
	byDepth := func(a, b Layer) int { return a.depth() - b.depth() }
	for _, l := range slices.SortedStableFunc(slices.Values(p.Layers), byDepth) {
		s.layer(l, p.Scale)
	}
	var lines []string
	if p.Title != "" {
		lines = append(lines, clip(p.Title, width))
	}
	lines = append(lines, clip(p.Y.Label, width))
	for i, row := range s.cells {
		edge := " │"
		if labels[i] != "" {
			edge = " ┤"
		}
		lines = append(lines, pad("", margin-utf8.RuneCountInString(labels[i]))+labels[i]+edge+string(row))
	}
	return slices.Concat(lines, s.footer(margin, width), p.textLegend(width))
}

// depth orders layers so that characters which say more overwrite the others.
func (l Layer) depth() int {
	switch {
	case l.Reference() && l.Label == "":
		return 0
	case l.Kind == KindRibbon, l.Kind == KindBars, l.Kind == KindHeat, l.Light:
		return 1
	}
	return 2
}

// footer returns the horizontal axis with its tick labels and name.
func (s sheet) footer(margin, width int) []string {
	n := len(s.cells[0])
	rule, labels := []rune(strings.Repeat("─", n)), ""
	for col := range rule {
		for _, t := range s.x.ticks(n / 9) {
			if at, ok := s.column(t.Value); !ok || at != col {
				continue
			}
			label := clip(t.Label, max(n/max(len(s.x.Names), 3)-1, 4))
			size := utf8.RuneCountInString(label)
			if start := min(margin+2+col-size/2, width-size); start > utf8.RuneCountInString(labels) {
				rule[col], labels = '┬', pad(labels, start)+label
			}
		}
	}
	name := clip(s.x.Label, n)
	indent := margin + 2 + (n-utf8.RuneCountInString(name))/2
	return []string{pad("", margin+1) + "└" + string(rule), labels, pad("", indent) + name}
}

func (p Panel) textLegend(width int) []string {
	var lines []string
	for _, e := range p.legend() {
		top := slices.MaxFunc(e.layers, func(a, b Layer) int { return a.depth() - b.depth() })
		lines = append(lines, clip("  "+string(top.mark(p.Scale))+" "+e.label, width))
	}
	if p.Scale.used() {
		step := RoundStep(p.Scale.Max-p.Scale.Min) / 10
		low, high := tickLabel(p.Scale.Min, step), tickLabel(p.Scale.Max, step)
		lines = append(lines, clip("  "+low+" "+string(shades[1:])+" "+high+" "+p.Scale.Label, width))
	}
	return lines
}

func shade(v float64, s Scale) rune {
	t := (v - s.Min) / (s.Max - s.Min)
	if math.IsNaN(t) {
		return ' '
	}
	return shades[1+int(min(max(t, 0), 0.999)*float64(len(shades)-1))]
}

func (l Layer) mark(s Scale) rune {
	switch {
	case l.Kind == KindNote:
		return ' '
	case l.Kind == KindRibbon:
		return '░'
	case l.Kind == KindBars:
		return []rune("▒▓")[l.Index%2]
	case l.Kind == KindErrorBars, l.Kind == KindVertical:
		return '|'
	case l.Kind == KindRanges:
		return '-'
	case l.Ink == InkScale:
		return shade(l.Value, s)
	case l.Ink == InkGrey:
		return '·'
	case l.Ink == InkBlack:
		return '•'
	}
	return seriesMarks[l.Index%len(seriesMarks)]
}

func cellIndex(t float64, n int) (int, bool) {
	i := math.Round(t * float64(n-1))
	return int(i), i >= 0 && i < float64(n)
}

func (s sheet) column(x float64) (int, bool) { return cellIndex(s.x.at(x), len(s.cells[0])) }
func (s sheet) row(y float64) (int, bool)    { return cellIndex(1-s.y.at(y), len(s.cells)) }

func (s sheet) set(u, v float64, mark rune) {
	col, inX := cellIndex(u, len(s.cells[0]))
	if row, inY := cellIndex(1-v, len(s.cells)); inX && inY {
		s.cells[row][col] = mark
	}
}

// walk visits points from (u0, v0) to (u1, v1), at least one in every cell on the way.
func (s sheet) walk(u0, v0, u1, v1 float64, visit func(u, v, t float64)) {
	across, up := math.Abs(u1-u0)*float64(len(s.cells[0])), math.Abs(v1-v0)*float64(len(s.cells))
	steps := min(math.Ceil(max(across, up, 1)), 2000)
	for i := 0.0; i <= steps; i++ {
		t := i / steps
		visit(u0+t*(u1-u0), v0+t*(v1-v0), t)
	}
}

func (s sheet) segment(x0, y0, x1, y1 float64, mark rune) {
	s.walk(s.x.at(x0), s.y.at(y0), s.x.at(x1), s.y.at(y1), func(u, v, _ float64) { s.set(u, v, mark) })
}

// band fills between two limits that are linear from x0 to x1.
func (s sheet) band(x0, x1 float64, lower, upper [2]float64, mark rune) {
	between := func(v [2]float64, t float64) float64 { return min(max((1-t)*s.y.at(v[0])+t*s.y.at(v[1]), -1), 2) }
	s.walk(s.x.at(x0), 0, s.x.at(x1), 0, func(u, _, t float64) {
		s.walk(u, between(lower, t), u, between(upper, t), func(u, v, _ float64) { s.set(u, v, mark) })
	})
}

func (s sheet) layer(l Layer, scale Scale) {
	mark := l.mark(scale)
	switch l.Kind {
	case KindLine:
		for i := 1; i < len(l.X); i++ {
			if finite(l.Y[i-1]) && finite(l.Y[i]) {
				s.segment(l.X[i-1], l.Y[i-1], l.X[i], l.Y[i], mark)
			}
		}
	case KindRibbon:
		for i := 1; i < len(l.X); i++ {
			s.band(l.X[i-1], l.X[i], [2]float64(l.Lower[i-1:]), [2]float64(l.Upper[i-1:]), mark)
		}
	case KindBars:
		for i, h := range l.Y {
			if h != 0 {
				s.band(l.X[i], l.X[i+1], [2]float64{}, [2]float64{h, h}, mark)
			}
		}
	case KindPoints:
		for i, x := range l.X {
			s.set(s.x.at(x), s.y.at(l.Y[i]), mark)
		}
	case KindErrorBars:
		for i, x := range l.X {
			s.segment(x, l.Lower[i], x, l.Upper[i], mark)
		}
	case KindRanges:
		for i, y := range l.Y {
			s.segment(l.Lower[i], y, l.Upper[i], y, mark)
		}
	case KindSlope:
		s.segment(s.x.lo, l.Z[0]+l.Z[1]*s.x.lo, s.x.hi, l.Z[0]+l.Z[1]*s.x.hi, mark)
	case KindVertical:
		s.segment(l.X[0], s.y.lo, l.X[0], s.y.hi, mark)
	case KindHeat:
		for k, z := range l.Z {
			i, j := k/len(l.Y), k%len(l.Y)
			y := [2]float64{l.Y[j], l.Y[j]}
			top := l.Y[min(j+1, len(l.Y)-1)]
			s.band(l.X[i], l.X[min(i+1, len(l.X)-1)], y, [2]float64{top, top}, shade(z, scale))
		}
	case KindLabels, KindNote:
	}
}
