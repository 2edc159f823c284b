package chart

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/png"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rocbook/rocbook/internal/plumbing/safetext"
	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// svgCanvas is a vg.Canvas that writes compact SVG: gonum's own takes several
// times the space, and names no font for readers who lack Liberation. It uses no
// style sheet and no id, so any number of pictures can share a page.
type svgCanvas struct {
	buf bytes.Buffer
	canvasState
}

func newSVG(size vg.Point, description string) *svgCanvas {
	c := &svgCanvas{}
	c.ex, c.ey, c.origin = vg.Point{X: 1}, vg.Point{Y: -1}, vg.Point{Y: size.Y} // The page's y axis points down.
	vg.Initialize(c)
	fmt.Fprintf(&c.buf, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]spt" height="%[2]spt" `+
		`viewBox="0 0 %[1]s %[2]s" class="%[3]s" role="img" aria-label="%[4]s" `+
		`font-family="Liberation Sans,Arial,Arimo,Helvetica,sans-serif" stroke-linejoin="round">`,
		decimal(size.X), decimal(size.Y), safetext.NoMath, safetext.Markup(description))
	return c
}

func (c *svgCanvas) finish() []byte { return append(c.buf.Bytes(), "</svg>\n"...) }

func decimal(v vg.Length) string {
	return strconv.FormatFloat(math.Round(float64(v)*10)/10+0, 'f', -1, 64)
}

func (c *svgCanvas) pair(pt vg.Point) string {
	pt = c.onPage(pt)
	return decimal(pt.X) + " " + decimal(pt.Y)
}

// paint returns the attributes that give a fill or a stroke the current colour.
func (c *svgCanvas) paint(what string) string {
	s := fmt.Sprintf(` %s="#%02x%02x%02x"`, what, c.colour.R, c.colour.G, c.colour.B)
	if c.colour.A < 255 {
		s += fmt.Sprintf(` %s-opacity="%.2f"`, what, float64(c.colour.A)/255)
	}
	return s
}

func (c *svgCanvas) Stroke(p vg.Path) {
	if c.width <= 0 {
		return
	}
	fmt.Fprintf(&c.buf, `<path fill="none"%s stroke-width="%.3g"`, c.paint("stroke"), float64(c.width))
	if len(c.dashes) > 0 {
		lengths := make([]string, len(c.dashes))
		for i, d := range c.dashes {
			lengths[i] = decimal(d)
		}
		fmt.Fprintf(&c.buf, ` stroke-dasharray="%s" stroke-dashoffset="%s"`,
			strings.Join(lengths, " "), decimal(c.dashOffset))
	}
	c.pathData(p)
}

func (c *svgCanvas) Fill(p vg.Path) {
	if !c.dots(p) {
		c.buf.WriteString("<path" + c.paint("fill"))
		c.pathData(p)
	}
}

// dots writes a path of equal circles as round-capped strokes without length,
// a tenth of the size of curves. It reports whether p is such a path.
func (c *svgCanvas) dots(p vg.Path) bool {
	if len(p) == 0 || len(p)%3 != 0 {
		return false
	}
	for i := 1; i < len(p); i += 3 {
		if p[i].Type != vg.ArcComp || p[i].Angle != 2*math.Pi || p[i].Radius != p[1].Radius || p[i+1].Type != vg.CloseComp {
			return false
		}
	}
	fmt.Fprintf(&c.buf, `<path%s stroke-width="%s" stroke-linecap="round" d="`,
		c.paint("stroke"), decimal(2*p[1].Radius))
	for i := 1; i < len(p); i += 3 {
		c.buf.WriteString("M" + c.pair(p[i].Pos) + "h0")
	}
	c.buf.WriteString(`"/>`)
	return true
}

func (c *svgCanvas) pathData(p vg.Path) {
	c.buf.WriteString(` d="`)
	for _, comp := range withoutArcs(p) {
		switch comp.Type {
		case vg.MoveComp:
			c.buf.WriteString("M" + c.pair(comp.Pos))
		case vg.LineComp:
			c.buf.WriteString("L" + c.pair(comp.Pos))
		case vg.CurveComp:
			c.buf.WriteByte("QC"[len(comp.Control)-1])
			for _, control := range comp.Control {
				c.buf.WriteString(c.pair(control) + " ")
			}
			c.buf.WriteString(c.pair(comp.Pos))
		case vg.CloseComp:
			c.buf.WriteByte('Z')
		}
	}
	c.buf.WriteString(`"/>`)
}

// placement returns the attributes that stand an upright element at a point.
func (c *svgCanvas) placement(at vg.Point) string {
	if pt := c.onPage(at); c.ex == (vg.Point{X: 1}) && c.ey == (vg.Point{Y: -1}) {
		return fmt.Sprintf(`x="%s" y="%s"`, decimal(pt.X), decimal(pt.Y))
	}
	return fmt.Sprintf(`transform="matrix(%.3f %.3f %.3f %.3f %s)"`, c.ex.X, c.ex.Y, -c.ey.X, -c.ey.Y, c.pair(at))
}

func (c *svgCanvas) FillString(f font.Face, at vg.Point, s string) {
	fmt.Fprintf(&c.buf, `<text %s font-size="%s"%s`, c.placement(at), decimal(f.Font.Size), c.paint("fill"))
	if utf8.RuneCountInString(s) > 4 { // In a viewer's wider font the text would overflow the room laid out for it.
		fmt.Fprintf(&c.buf, ` textLength="%s" lengthAdjust="spacingAndGlyphs"`, decimal(f.Width(s)))
	}
	switch f.Font.Variant {
	case "Serif":
		c.buf.WriteString(` font-family="Liberation Serif,Times New Roman,serif"`)
	case "Mono":
		c.buf.WriteString(` font-family="Liberation Mono,Courier New,monospace"`)
	}
	if f.Font.Weight == xfont.WeightBold {
		c.buf.WriteString(` font-weight="bold"`)
	}
	if f.Font.Style == xfont.StyleItalic {
		c.buf.WriteString(` font-style="italic"`)
	}
	c.buf.WriteString(">" + safetext.Markup(s) + "</text>")
}

func (c *svgCanvas) DrawImage(r vg.Rectangle, img image.Image) {
	var data bytes.Buffer
	if err := png.Encode(&data, img); err != nil {
		return // only an empty image fails, and there is nothing to draw
	}
	fmt.Fprintf(&c.buf, `<image %s width="%s" height="%s" preserveAspectRatio="none" href="data:image/png;base64,%s"/>`,
		c.placement(vg.Point{X: r.Min.X, Y: r.Max.Y}), decimal(r.Size().X), decimal(r.Size().Y),
		base64.StdEncoding.EncodeToString(data.Bytes()))
}
