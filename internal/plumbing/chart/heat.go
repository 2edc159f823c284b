package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	heatBands     = 10
	colourBarRoom = 50 // points to the right of a panel
)

// heat paints, for each band in turn, the region where z reaches the band.
func (p pen) heat(l Layer) {
	for band := range heatBands {
		level := p.scale.Min + (p.scale.Max-p.scale.Min)*float64(band)/heatBands
		if band == 0 {
			level = -math.MaxFloat64
		}
		var areas [][]vg.Point
		for i := 0; i+1 < len(l.X); i++ {
			areas = append(areas, p.strip(l, i, level)...)
		}
		p.fill(ramp((float64(band)+0.5)/heatBands), areas)
	}
}

// strip returns the region at or above a level between x[i] and x[i+1]: runs of
// whole cells as rectangles, and the cells that the contour crosses cut along it.
func (p pen) strip(l Layer, i int, level float64) [][]vg.Point {
	n := len(l.Y)
	corners := func(j, k int) ([4]vg.Point, [4]float64) {
		return [4]vg.Point{p.point(l.X[i], l.Y[j]), p.point(l.X[i+1], l.Y[j]), p.point(l.X[i+1], l.Y[k]), p.point(l.X[i], l.Y[k])},
			[4]float64{l.Z[i*n+j], l.Z[(i+1)*n+j], l.Z[(i+1)*n+k], l.Z[i*n+k]}
	}
	var areas [][]vg.Point
	whole := func(j int) bool {
		pts, z := corners(j, j+1)
		lo, hi := slices.Min(z[:]), slices.Max(z[:])
		if lo < level && hi >= level {
			areas = append(areas, p.ClipPolygonXY(cut(pts, z, level)))
		}
		return lo >= level
	}
	for _, run := range runs(max(n-1, 0), whole) {
		pts, _ := corners(run[0], run[1])
		areas = append(areas, p.ClipPolygonXY(pts[:]))
	}
	return areas
}

// cut returns the part of a cell where z, linear along each side, reaches level.
func cut(pts [4]vg.Point, z [4]float64, level float64) []vg.Point {
	var part []vg.Point
	for a := range pts {
		b := (a + 1) % len(pts)
		if z[a] >= level {
			part = append(part, pts[a])
		}
		if t := (level - z[a]) / (z[b] - z[a]); (z[a] >= level) != (z[b] >= level) && finite(t) {
			part = append(part, pts[a].Add(pts[b].Sub(pts[a]).Scale(vg.Length(t))))
		}
	}
	return part
}

// colourBar draws the panel's scale to the right of its data area.
func colourBar(c draw.Canvas, p Panel) {
	steps, colour := 32, lineRamp
	if slices.ContainsFunc(p.Layers, func(l Layer) bool { return l.Kind == KindHeat }) {
		steps, colour = heatBands, ramp
	}
	left, right := c.Max.X+7, c.Max.X+15
	for i := range steps {
		c.SetColor(colour((float64(i) + 0.5) / float64(steps)))
		corner := vg.Point{X: left, Y: c.Y(float64(i) / float64(steps))}
		c.Fill(vg.Rectangle{Min: corner, Max: vg.Point{X: right, Y: c.Max.Y}}.Path())
	}
	style := textStyle(smallSize)
	style.YAlign = draw.YCenter
	s, widest := span{lo: p.Scale.Min, hi: p.Scale.Max}, vg.Length(0)
	for _, tick := range s.ticks(5) {
		y := c.Y(s.at(tick.Value))
		c.StrokeLine2(frameLine, right, y, right+2, y)
		c.FillText(style, vg.Point{X: right + 4, Y: y + 1}, tick.Label)
		widest = max(widest, style.Width(tick.Label))
	}
	style = textStyle(labelSize)
	style.Rotation, style.XAlign, style.YAlign = math.Pi/2, draw.XCenter, draw.YTop
	c.FillText(style, vg.Point{X: right + 8 + widest, Y: c.Center().Y},
		shorten(p.Scale.Label, textStyle(labelSize), c.Size().Y))
}
