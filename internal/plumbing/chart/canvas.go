package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

// canvasState is the part of a vg.Canvas that keeps the pen and the coordinates, for back ends that
// write page coordinates.
type canvasState struct {
	penState
	stack []penState
}

type penState struct {
	colour     color.NRGBA
	width      vg.Length
	dashes     []vg.Length
	dashOffset vg.Length
	// ex, ey and origin map the canvas to the page.
	ex, ey, origin vg.Point
}

func (c *canvasState) SetLineWidth(w vg.Length)                { c.width = w }
func (c *canvasState) SetLineDash(d []vg.Length, at vg.Length) { c.dashes, c.dashOffset = d, at }
func (c *canvasState) SetColor(clr color.Color)                { c.colour = toNRGBA(clr) }
func (c *canvasState) Translate(pt vg.Point)                   { c.origin = c.onPage(pt) }
func (c *canvasState) Push()                                   { c.stack = append(c.stack, c.penState) }

func (c *canvasState) Pop() { c.penState, c.stack = c.stack[len(c.stack)-1], c.stack[:len(c.stack)-1] }

func (c *canvasState) Scale(x, y float64) {
	c.ex, c.ey = c.ex.Scale(vg.Length(x)), c.ey.Scale(vg.Length(y))
}

func (c *canvasState) Rotate(angle float64) {
	sin, cos := vg.Length(math.Sin(angle)), vg.Length(math.Cos(angle))
	c.ex, c.ey = c.ex.Scale(cos).Add(c.ey.Scale(sin)), c.ey.Scale(cos).Sub(c.ex.Scale(sin))
}

func (c *canvasState) onPage(pt vg.Point) vg.Point {
	return c.origin.Add(c.ex.Scale(pt.X)).Add(c.ey.Scale(pt.Y))
}
