package chart

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"regexp"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
)

const (
	printDPI    = 300
	usualPixels = 40e6
	maxPixels   = 100e6 // a journal's page at 1200 dots to the inch
)

// render lays the chart out and hands it to a back end. gonum/plot panics on
// what it cannot draw, such as a foreign plot with zero on a log axis.
func (c Chart) render(backEnd func(page) ([]byte, error)) (out []byte, err error) {
	if err := c.Check(); err != nil {
		return nil, err
	}
	defer func() {
		if r := recover(); r != nil {
			out, err = nil, fmt.Errorf("the plot cannot be drawn: %v", r)
		}
	}()
	pg := c.layout()
	if pg.cramped {
		return nil, errors.New("the figure is too small for its panels and their labels: give it a larger size")
	}
	return backEnd(pg)
}

// SVG renders the chart as an SVG element, whose text stays text.
func (c Chart) SVG() ([]byte, error) {
	return c.render(func(pg page) ([]byte, error) {
		canvas := newSVG(pg.size, c.Describe())
		pg.draw(canvas)
		return canvas.finish(), nil
	})
}

// PNG renders the chart with a small palette at dpi dots to the inch. A dpi of 0 stands for 300,
// or fewer if the picture would exceed 40 megapixels.
func (c Chart) PNG(dpi int) ([]byte, error) {
	return c.raster(dpi, func(img *image.RGBA, dpi int) ([]byte, error) {
		var buf bytes.Buffer
		if err := png.Encode(&buf, quantize(img)); err != nil {
			return nil, err
		}
		return withResolution(buf.Bytes(), dpi), nil
	})
}

// TIFF renders the chart as journals ask: RGB without transparency, compressed by LZW. The dpi is as for PNG.
func (c Chart) TIFF(dpi int) ([]byte, error) {
	return c.raster(dpi, func(img *image.RGBA, dpi int) ([]byte, error) { return encodeTIFF(img, dpi), nil })
}

func (c Chart) raster(dpi int, encode func(img *image.RGBA, dpi int) ([]byte, error)) ([]byte, error) {
	return c.render(func(pg page) ([]byte, error) {
		dpiFor := func(pixels float64) int { return int(72 * math.Sqrt(pixels/float64(pg.size.X*pg.size.Y))) }
		if dpi == 0 {
			dpi = min(printDPI, dpiFor(usualPixels))
		}
		if dpi < 1 || dpi > dpiFor(maxPixels) {
			return nil, fmt.Errorf("a figure of this size cannot have %d dots to the inch: the most is %d",
				dpi, dpiFor(maxPixels))
		}
		canvas := vgimg.NewWith(vgimg.UseWH(pg.size.X, pg.size.Y), vgimg.UseDPI(dpi))
		pg.draw(&outliner{Canvas: canvas})
		return encode(canvas.Image().(*image.RGBA), dpi)
	})
}

// EPS renders the chart as Encapsulated PostScript, with text as outlines.
func (c Chart) EPS() ([]byte, error) {
	return c.render(func(pg page) ([]byte, error) {
		canvas := newEPS(pg.size)
		pg.draw(canvas)
		return canvas.finish(), nil
	})
}

// Size returns the width and height, in points, at which the chart is rendered.
func (c Chart) Size() (width, height float64, err error) {
	_, err = c.render(func(pg page) ([]byte, error) {
		width, height = float64(pg.size.X), float64(pg.size.Y)
		return nil, nil
	})
	return width, height, err
}

// PDF renders the chart as one page, with text as outlines.
func (c Chart) PDF() ([]byte, error) {
	return c.render(func(pg page) ([]byte, error) {
		canvas := vgpdf.New(pg.size.X, pg.size.Y)
		pg.draw(&outliner{Canvas: pdfCanvas{canvas}})
		var buf bytes.Buffer
		if _, err := canvas.WriteTo(&buf); err != nil {
			return nil, err
		}
		// Blanks in place of the dates keep the file's offsets, and its bytes the same.
		dates := regexp.MustCompile(`/(Creation|Mod)Date \(D:[^)]*\)`)
		blanks := func(b []byte) []byte { return bytes.Repeat([]byte{' '}, len(b)) }
		return dates.ReplaceAllFunc(buf.Bytes(), blanks), nil
	})
}

// pdfCanvas mends two habits of vgpdf: it takes premultiplied colours for
// straight ones, which darkens translucent fills, and it paints at every arc.
type pdfCanvas struct{ vg.Canvas }

// straight is a colour that reports its channels without premultiplying them.
type straight color.NRGBA

func (c straight) RGBA() (r, g, b, a uint32) { return color.RGBA(c).RGBA() }

func toNRGBA(c color.Color) color.NRGBA {
	if c == nil {
		c = color.Black
	}
	n, _ := color.NRGBAModel.Convert(c).(color.NRGBA)
	return n
}

func (c pdfCanvas) SetColor(clr color.Color) { c.Canvas.SetColor(straight(toNRGBA(clr))) }
func (c pdfCanvas) Fill(p vg.Path)           { c.Canvas.Fill(withoutArcs(p)) }
func (c pdfCanvas) Stroke(p vg.Path)         { c.Canvas.Stroke(withoutArcs(p)) }

// withoutArcs replaces each arc by cubic curves of at most a quarter turn.
func withoutArcs(p vg.Path) vg.Path {
	var out vg.Path
	for _, comp := range p {
		if comp.Type != vg.ArcComp {
			out = append(out, comp)
			continue
		}
		n := max(1, math.Ceil(math.Abs(comp.Angle)/(math.Pi/2)))
		turn := comp.Angle / n
		handle := vg.Length(4.0 / 3 * math.Tan(turn/4))
		on := func(i float64) (at, tangent vg.Point) {
			sin, cos := math.Sincos(comp.Start + i*turn)
			x, y := comp.Radius*vg.Length(cos), comp.Radius*vg.Length(sin)
			return comp.Pos.Add(vg.Point{X: x, Y: y}), vg.Point{X: -y, Y: x}.Scale(handle)
		}
		if start, _ := on(0); len(out) == 0 {
			out.Move(start)
		} else {
			out.Line(start)
		}
		for i := 0.0; i < n; i++ {
			a, ta := on(i)
			b, tb := on(i + 1)
			out.CubeTo(a.Add(ta), b.Sub(tb), b)
		}
	}
	return out
}
