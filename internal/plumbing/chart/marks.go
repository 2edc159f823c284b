package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// pen draws layers in the data area of a panel.
type pen struct {
	draw.Canvas
	x, y  span
	scale Scale
}

// newPen takes the ranges from the plot, whose owner may have changed them.
func newPen(c draw.Canvas, plt *plot.Plot, p Panel) pen {
	return pen{c, span{p.X, plt.X.Min, plt.X.Max}, span{p.Y, plt.Y.Min, plt.Y.Max}, p.Scale}
}

func (p pen) point(x, y float64) vg.Point { return vg.Point{X: p.X(p.x.at(x)), Y: p.Y(p.y.at(y))} }

func valid(pt vg.Point) bool { return finite(float64(pt.X)) && finite(float64(pt.Y)) }

func (p pen) layer(l Layer) {
	switch l.Kind {
	case KindLine, KindSlope, KindVertical, KindErrorBars, KindRanges:
		p.stroke(l.lineStyle(p.scale), p.ClipLinesXY(p.lines(l)...))
	case KindRibbon:
		p.fill(l.colour(p.scale, 0.2), p.areas(l))
	case KindBars:
		areas := p.areas(l)
		p.fill(l.colour(p.scale, 0.28), areas)
		p.SetLineStyle(draw.LineStyle{Color: l.colour(p.scale, 0.7), Width: 0.5})
		if path := outline(areas, true); len(path) > 0 {
			p.Stroke(path)
		}
	case KindPoints:
		p.points(l)
	case KindHeat:
		p.heat(l)
	case KindLabels:
		p.labels(l)
	case KindNote:
	}
}

// lines returns the thinned strokes of a layer.
func (p pen) lines(l Layer) [][]vg.Point {
	var lines [][]vg.Point
	interval := func(a, b, cap vg.Point) {
		if valid(a) && valid(b) {
			lines = append(lines, []vg.Point{a, b},
				[]vg.Point{a.Sub(cap), a.Add(cap)}, []vg.Point{b.Sub(cap), b.Add(cap)})
		}
	}
	switch l.Kind {
	case KindLine:
		known := func(i int) bool { return finite(l.X[i]) && finite(l.Y[i]) && valid(p.point(l.X[i], l.Y[i])) }
		for _, run := range runs(len(l.X), known) {
			lines = append(lines, p.path(l.X[run[0]:run[1]], l.Y[run[0]:run[1]]))
		}
	case KindSlope:
		interval(p.point(p.x.lo, l.Z[0]+l.Z[1]*p.x.lo), p.point(p.x.hi, l.Z[0]+l.Z[1]*p.x.hi), vg.Point{})
		return lines[:min(len(lines), 1)]
	case KindVertical:
		interval(p.point(l.X[0], p.y.lo), p.point(l.X[0], p.y.hi), vg.Point{})
		return lines[:min(len(lines), 1)]
	case KindErrorBars:
		for i, x := range l.X {
			interval(p.point(x, l.Lower[i]), p.point(x, l.Upper[i]), vg.Point{X: 2})
		}
	case KindRanges:
		for i, y := range l.Y {
			interval(p.point(l.Lower[i], y), p.point(l.Upper[i], y), vg.Point{Y: 2})
		}
	default:
	}
	return lines
}

// areas returns the outlines of a ribbon or of bars, clipped to the frame.
func (p pen) areas(l Layer) [][]vg.Point {
	var areas [][]vg.Point
	switch l.Kind {
	case KindRibbon:
		known := func(i int) bool { return valid(p.point(l.X[i], l.Lower[i])) && valid(p.point(l.X[i], l.Upper[i])) }
		for _, run := range runs(len(l.X), known) {
			a, b := run[0], run[1]
			lower := p.path(l.X[a:b], l.Lower[a:b])
			slices.Reverse(lower)
			areas = append(areas, p.ClipPolygonXY(append(p.path(l.X[a:b], l.Upper[a:b]), lower...)))
		}
	case KindBars:
		for i, h := range l.Y {
			if a, b := p.point(l.X[i], 0), p.point(l.X[i+1], h); h != 0 && valid(a) && valid(b) {
				areas = append(areas, p.ClipPolygonXY([]vg.Point{a, {X: a.X, Y: b.Y}, b, {X: b.X, Y: a.Y}}))
			}
		}
	default:
	}
	return areas
}

func (p pen) path(x, y []float64) []vg.Point {
	pts := make([]vg.Point, len(x))
	for i := range x {
		pts[i] = p.point(x[i], y[i])
	}
	return thin(pts)
}

// runs returns the start and end of each stretch of indices that are ok.
func runs(n int, ok func(i int) bool) [][2]int {
	var found [][2]int
	start := 0
	for i := 0; i <= n; i++ {
		if i == n || !ok(i) {
			if i > start {
				found = append(found, [2]int{start, i})
			}
			start = i + 1
		}
	}
	return found
}

func outline(shapes [][]vg.Point, closed bool) vg.Path {
	var path vg.Path
	for _, pts := range shapes {
		if len(pts) < 2 {
			continue
		}
		path.Move(pts[0])
		for _, pt := range pts[1:] {
			path.Line(pt)
		}
		if closed {
			path.Close()
		}
	}
	return path
}

func (p pen) stroke(style draw.LineStyle, lines [][]vg.Point) {
	if path := outline(lines, false); len(path) > 0 {
		p.SetLineStyle(style)
		p.Stroke(path)
	}
}

func (p pen) fill(c color.Color, areas [][]vg.Point) {
	if path := outline(areas, true); len(path) > 0 {
		p.SetColor(c)
		p.Fill(path)
	}
}

// points draws symbols. Of those that fall on one spot only the first few are
// drawn, each on a translucent sheet of its own, so crowds look darker while
// the size of the file stays bounded.
func (p pen) points(l Layer) {
	radius, opacity, shape := vg.Length(2.6), 1.0, l.shape()
	switch {
	case l.crowded():
		radius, opacity = 1.2, 0.55
	case len(l.X) > 40 || l.Light:
		radius, opacity = 1.8, 0.75
	}
	var sheets [4]vg.Path
	crowd := map[[2]int]int{}
	for i := range l.X {
		pt := p.point(l.X[i], l.Y[i])
		spot := [2]int{int(pt.X / radius), int(pt.Y / radius)}
		if k := crowd[spot]; p.Contains(pt) && k < len(sheets) {
			symbol(&sheets[k], shape, pt, radius)
			crowd[spot]++
		}
	}
	p.SetColor(l.colour(p.scale, opacity))
	for _, sheet := range sheets {
		if len(sheet) > 0 {
			p.Fill(sheet)
		}
	}
}

// crowded reports whether the points are so many that each is only a small dot.
func (l Layer) crowded() bool { return len(l.X) > 400 }

// shape picks the symbol of the layer's points.
func (l Layer) shape() int {
	if l.crowded() || l.keyOfCrowd {
		return 0
	}
	return l.Index
}

// symbol adds a circle, triangle, square or diamond to the path.
func symbol(path *vg.Path, shape int, at vg.Point, r vg.Length) {
	corners := [...][]vg.Point{
		nil,
		{{X: -1.15, Y: -0.8}, {X: 1.15, Y: -0.8}, {Y: 1.25}},
		{{X: -0.9, Y: -0.9}, {X: 0.9, Y: -0.9}, {X: 0.9, Y: 0.9}, {X: -0.9, Y: 0.9}},
		{{X: -1.25}, {Y: -1.25}, {X: 1.25}, {Y: 1.25}},
	}[shape%4]
	if corners == nil {
		path.Move(vg.Point{X: at.X + r, Y: at.Y})
		path.Arc(at, r, 0, 2*math.Pi)
	} else {
		path.Move(at.Add(corners[0].Scale(r)))
		for _, c := range corners[1:] {
			path.Line(at.Add(c.Scale(r)))
		}
	}
	path.Close()
}

// labels writes each text below and to the right of its point, or on the other
// side where the frame is near.
func (p pen) labels(l Layer) {
	for i, s := range l.Text {
		pt := p.point(l.X[i], l.Y[i])
		if !p.Contains(pt) {
			continue
		}
		style := textStyle(smallSize - 1)
		style.Color = l.colour(p.scale, 1)
		s = shorten(s, style, p.Size().X/2)
		at := pt.Add(vg.Point{X: 4, Y: -smallSize - 1})
		if w := style.Width(s); at.X+w > p.Max.X {
			at.X = pt.X - 4 - w
		}
		if at.Y < p.Min.Y {
			at.Y = pt.Y + 2
		}
		p.FillText(style, at, s)
	}
}
