package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Mesh is a surface in the unit cube that falls away from the origin, as a ROC surface does.
type Mesh struct {
	// Grid ascends from 0 to 1, and Heights[i*len(Grid)+j] belongs to (Grid[i], Grid[j]).
	Grid, Heights []float64
	// Labels name the two directions of the floor, and the height.
	Labels [3]string
	// Marks are points to show on it.
	Marks [][3]float64
}

// Panel returns the mesh as seen from above the cube's far corner. Its shades keep their order in grey.
func (m Mesh) Panel(title string) Panel {
	plt := plot.New()
	plt.BackgroundColor = nil
	plt.HideAxes()
	plt.X.Padding, plt.Y.Padding = 0, 0
	plt.Add(plotterFunc(func(c draw.Canvas, _ *plot.Plot) { m.draw(newCamera(c)) }))
	return Panel{Title: title, Foreign: plt, Square: true}
}

// The direction from which a mesh is seen, in radians.
const azimuth, elevation = 0.7, 0.4

// A camera projects the unit cube onto a canvas, with parallel rays.
type camera struct {
	draw.Canvas
	origin vg.Point
	zoom   float64
}

func newCamera(c draw.Canvas) camera {
	const left, right, below = 34, 16, 24 // points for the axes' labels
	sin, cos := math.Sincos(azimuth)
	floor := (sin + cos) * math.Sin(elevation)
	width, height := float64(c.Size().X-left-right), float64(c.Size().Y-below-2)
	zoom := max(min(width/(sin+cos), height/(floor+math.Cos(elevation))), 1)
	spare := vg.Point{X: vg.Length(width - zoom*(sin+cos)), Y: vg.Length(height - zoom*(floor+math.Cos(elevation)))}
	corner := vg.Point{X: left + vg.Length(zoom*sin), Y: below + vg.Length(zoom*floor)}
	return camera{c, c.Min.Add(spare.Scale(0.5)).Add(corner), zoom}
}

func (c camera) point(x, y, z float64) vg.Point {
	sin, cos := math.Sincos(azimuth)
	across, up := y*cos-x*sin, z*math.Cos(elevation)-nearness(x, y)*math.Sin(elevation)
	return c.origin.Add(vg.Point{X: vg.Length(c.zoom * across), Y: vg.Length(c.zoom * up)})
}

func nearness(x, y float64) float64 { return x*math.Cos(azimuth) + y*math.Sin(azimuth) }

func (m Mesh) draw(c camera) {
	c.walls()
	m.facets(c)
	for _, mark := range m.Marks {
		top := c.point(mark[0], mark[1], mark[2])
		for _, disc := range []struct {
			radius vg.Length
			colour color.Color
		}{{4, color.White}, {2.8, black}} {
			var path vg.Path
			symbol(&path, 0, top, disc.radius)
			c.SetColor(disc.colour)
			c.Fill(path)
		}
	}
	c.axis(m.Labels[0], [3]float64{0, 1, 0}, [3]float64{1, 1, 0})
	c.axis(m.Labels[1], [3]float64{1, 1, 0}, [3]float64{1, 0, 0})
	c.axis(m.Labels[2], [3]float64{1, 0, 0}, [3]float64{1, 0, 1})
}

// walls draws the three faces of the cube that lie behind the surface.
func (c camera) walls() {
	for k := range 5 {
		t, style := float64(k)/4, draw.LineStyle{Color: color.Gray{Y: 0xD0}, Width: 0.5}
		if k%4 == 0 {
			style = frameLine
		}
		c.StrokeLines(style,
			[]vg.Point{c.point(t, 1, 0), c.point(t, 0, 0), c.point(t, 0, 1)},
			[]vg.Point{c.point(1, t, 0), c.point(0, t, 0), c.point(0, t, 1)},
			[]vg.Point{c.point(1, 0, t), c.point(0, 0, t), c.point(0, 1, t)})
	}
}

// facets paints the cells that rise above the floor, farthest first.
func (m Mesh) facets(c camera) {
	n := len(m.Grid)
	var cells [][2]int
	for i := range n - 1 {
		for j := range n - 1 {
			cells = append(cells, [2]int{i, j})
		}
	}
	slices.SortStableFunc(cells, func(a, b [2]int) int {
		return cmp.Compare(nearness(m.Grid[a[0]], m.Grid[a[1]]), nearness(m.Grid[b[0]], m.Grid[b[1]]))
	})
	c.SetLineStyle(draw.LineStyle{Color: color.NRGBA{0x22, 0x22, 0x22, 110}, Width: 0.3})
	for _, cell := range cells {
		corners, height := make([]vg.Point, 4), 0.0
		for k, step := range [4][2]int{{0, 0}, {1, 0}, {1, 1}, {0, 1}} {
			i, j := cell[0]+step[0], cell[1]+step[1]
			corners[k] = c.point(m.Grid[i], m.Grid[j], m.Heights[i*n+j])
			height += m.Heights[i*n+j] / 4
		}
		if height > 1e-3 {
			path := outline([][]vg.Point{corners}, true)
			c.SetColor(ramp((min(math.Floor(height*heatBands), heatBands-1) + 0.5) / heatBands))
			c.Fill(path)
			c.SetColor(color.NRGBA{0x22, 0x22, 0x22, 110})
			c.Stroke(path)
		}
	}
}

// axis labels an edge of the cube, on the left of the way from one corner to another.
func (c camera) axis(label string, from, to [3]float64) {
	a, b := c.point(from[0], from[1], from[2]), c.point(to[0], to[1], to[2])
	way := b.Sub(a)
	length := vg.Length(math.Hypot(float64(way.X), float64(way.Y)))
	out := vg.Point{X: -way.Y / length, Y: way.X / length}
	style := textStyle(smallSize)
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	falls := to[0]+to[1]+to[2] < from[0]+from[1]+from[2]
	for t := 0.0; t <= 1; t += 0.5 {
		at, value := a.Add(way.Scale(vg.Length(t))), t
		if falls {
			value = 1 - t
		}
		c.StrokeLines(frameLine, []vg.Point{at, at.Add(out.Scale(3))})
		c.FillText(style, at.Add(out.Scale(10)), strconv.FormatFloat(value, 'g', -1, 64))
	}
	style.Rotation = math.Atan(float64(way.Y / way.X))
	if way.X == 0 {
		style.Rotation = math.Pi / 2
	}
	label, along := shorten(label, style, length+30), vg.Length(0.5)
	if way.X != 0 { // A long label moves up its edge, away from the corner where two meet.
		const room = 6
		along += vg.Length(math.Copysign(float64(max(0, (style.Width(label)-length)/2-room)/length), float64(way.Y)))
	}
	c.FillText(style, a.Add(way.Scale(along)).Add(out.Scale(23)), label)
}
