package live

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/plumbing/safetext"
)

// A panel's measures, in half pixels, so that whole numbers are fine enough.
const (
	left, top, right, bottom = 100, 16, 28, 88 // the margins
	side                     = 480             // the height of the data area, and its width if it is square
	wide                     = 620             // its width otherwise
)

// A canvas places a panel's data in its SVG element.
type canvas struct{ chart.Panel }

func (c canvas) width() int {
	if c.Square {
		return side
	}
	return wide
}

// place returns how far along an axis of the given length a value lies. What lies outside stays at the edge.
func place(a chart.Axis, value float64, length int) int {
	share := (value - a.Min) / (a.Max - a.Min)
	if a.Log {
		share = math.Log(value/a.Min) / math.Log(a.Max/a.Min)
	}
	const beyond = 0.03 // enough to be clipped from sight
	return int(math.Round(float64(length) * num.Clamp(share, -beyond, 1+beyond)))
}

func (c canvas) x(value float64) int { return place(c.X, value, c.width()) }
func (c canvas) y(value float64) int { return side - place(c.Y, value, side) }

// A pen writes an SVG path in relative steps, which compress well.
type pen struct {
	path []byte
	x, y int
}

func (p *pen) to(command byte, x, y int) {
	p.path = strconv.AppendInt(append(p.path, command), int64(x-p.x), 10)
	p.path = strconv.AppendInt(append(p.path, ' '), int64(y-p.y), 10)
	p.x, p.y = x, y
}

func (p *pen) segment(x0, y0, x1, y1 int) {
	p.to('m', x0, y0)
	p.to('l', x1, y1)
}

// line continues the path through a point.
func (p *pen) line(x, y int) {
	switch {
	case p.path == nil:
		p.to('m', x, y)
	case x != p.x || y != p.y:
		p.to('l', x, y)
	}
}

// path returns the SVG path of a line, points, error bars, a ribbon or a reference line.
func (c canvas) path(l chart.Layer) string {
	var p pen
	if l.Kind == chart.KindSlope {
		p.segment(0, c.y(l.Z[0]+l.Z[1]*c.X.Min), c.width(), c.y(l.Z[0]+l.Z[1]*c.X.Max))
	}
	for i, value := range l.X {
		x := c.x(value)
		switch l.Kind {
		case chart.KindLine:
			p.line(x, c.y(l.Y[i]))
		case chart.KindRibbon:
			p.line(x, c.y(l.Upper[i]))
		case chart.KindPoints: // A round cap makes the dot.
			p.segment(x, c.y(l.Y[i]), x, c.y(l.Y[i]))
		case chart.KindErrorBars:
			p.segment(x, c.y(l.Lower[i]), x, c.y(l.Upper[i]))
		case chart.KindVertical:
			p.segment(x, 0, x, side)
		}
	}
	if l.Kind == chart.KindRibbon {
		for i := len(l.X) - 1; i >= 0; i-- {
			p.line(c.x(l.X[i]), c.y(l.Lower[i]))
		}
	}
	return string(p.path)
}

// classes returns the classes by which live.css styles a layer.
func classes(l chart.Layer) string {
	ink := "series" + strconv.Itoa(l.Index)
	switch l.Ink {
	case chart.InkGrey:
		ink = "grey"
	case chart.InkBlack:
		ink = "black"
	}
	switch {
	case l.Kind == chart.KindRibbon:
		return ink + " area"
	case l.Kind == chart.KindPoints:
		return ink + " dots"
	case l.Kind == chart.KindErrorBars:
		return ink + " bars"
	case l.Dash > 1 || l.Dash == 0 && l.Index > 0:
		return ink + " dashed"
	}
	return ink
}

func escape(text string) string { return safetext.Markup(text) }

// figure returns the panel's axes and legend, with an empty slot for each layer.
func (c canvas) figure() string {
	var b strings.Builder
	width, height := left+c.width()+right, top+side+bottom
	fmt.Fprintf(&b, `<figure style="width:%dpx"><svg viewBox="%d %d %d %d" role="img" aria-label="%s">`,
		width/2, -left, -top, width, height, escape(c.Title))
	for _, t := range chart.Ticks(c.X.Min, c.X.Max, c.X.Log) {
		fmt.Fprintf(&b, `<path class="axis" d="M%d %dv8"/><text x="%[1]d" y="%[3]d">%s</text>`,
			c.x(t.Value), side, side+34, escape(t.Label))
	}
	for _, t := range chart.Ticks(c.Y.Min, c.Y.Max, c.Y.Log) {
		if c.Y.Ticks == nil {
			fmt.Fprintf(&b, `<path class="axis" d="M0 %dh-8"/><text class="end" x="-14" y="%d">%s</text>`,
				c.y(t.Value), c.y(t.Value)+8, escape(t.Label))
		}
	}
	fmt.Fprintf(&b, `<text x="%d" y="%d">%s</text><text transform="translate(-74 %d) rotate(-90)">%s</text>`,
		c.width()/2, side+72, escape(c.X.Label), side/2, escape(c.Y.Label))
	fmt.Fprintf(&b, `<path class="axis" d="M0 0h%dv%dH0z"/>`, c.width(), side)
	const rim = 6 // room for a mark on the frame; the inner element clips what lies further out
	fmt.Fprintf(&b, `<svg x="%d" y="%[1]d" width="%d" height="%d" viewBox="%[1]d %[1]d %[2]d %[3]d">`,
		-rim, c.width()+2*rim, side+2*rim)
	legend := ""
	for _, l := range c.Layers {
		fmt.Fprintf(&b, `<path data-slot class="%s"/>`, classes(l))
		if l.Label != "" {
			legend += fmt.Sprintf(`<span><svg viewBox="0 0 48 24"><path class="%s" d="%s"/></svg>%s</span>`,
				classes(l), keyPath(l.Kind), escape(l.Label))
		}
	}
	return b.String() + "</svg></svg><figcaption>" + legend + "</figcaption></figure>"
}

func keyPath(kind chart.Kind) string {
	switch kind {
	case chart.KindPoints:
		return "M24 12h0"
	case chart.KindRibbon:
		return "M4 2h40v20H4z"
	}
	return "M2 12h44"
}
