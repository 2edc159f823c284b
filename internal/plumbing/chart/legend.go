package chart

import (
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	keyWidth   = 20
	keyHeight  = 12
	keyGap     = 4
	legendPad  = 4
	maxEntries = 24
)

// entry is a line of a legend: a label, and the layers drawn on its key.
type entry struct {
	label  string
	layers []Layer
}

type legend []entry

// legend lists the panel's labels: lines and points before bands, then notes.
func (p Panel) legend() legend {
	var lg legend
	for _, l := range p.Layers {
		if l.Label == "" {
			continue
		}
		i := slices.IndexFunc(lg, func(e entry) bool { return e.label == l.Label })
		if i < 0 {
			i, lg = len(lg), append(lg, entry{label: l.Label})
		}
		if !slices.ContainsFunc(lg[i].layers, func(k Layer) bool { return k.Kind == l.Kind }) {
			lg[i].layers = append(lg[i].layers, l)
		}
	}
	slices.SortStableFunc(lg, func(a, b entry) int { return a.rank() - b.rank() })
	if more := len(lg) - maxEntries + 1; more > 1 {
		note := Note(fmt.Sprintf("and %d more", more))
		lg = append(lg[:maxEntries-1], entry{note.Label, []Layer{note}})
	}
	return lg
}

func (e entry) rank() int {
	switch kind := e.layers[0].Kind; {
	case kind == KindNote:
		return 2
	case kind == KindRibbon && len(e.layers) == 1:
		return 1
	}
	return 0
}

// same reports whether two legends would look alike.
func (lg legend) same(other legend) bool {
	return slices.EqualFunc(lg, other, func(a, b entry) bool {
		k, l := a.layers[0], b.layers[0]
		sameColour := k.Index == l.Index && k.Ink == l.Ink && k.Value == l.Value
		return a.label == b.label && sameColour && (k.Kind != KindPoints || k.shape() == l.shape())
	})
}

func (e entry) indent() vg.Length {
	if e.layers[0].Kind == KindNote {
		return 0
	}
	return keyWidth + keyGap
}

func (e entry) width() vg.Length { return e.indent() + textStyle(smallSize).Width(Plain(e.label)) }

// lines breaks the label to fit an entry of the width.
func (e entry) lines(width vg.Length) []string {
	if e.width() <= width {
		return []string{Plain(e.label)}
	}
	return wrap(e.label, textStyle(smallSize), width-e.indent(), 3)
}

// flow places the entries in rows no wider than width, one to a row if stacked.
// It returns their top left corners, down from the origin, and the whole size.
func (lg legend) flow(width vg.Length, stacked bool) (corners []vg.Point, size vg.Point) {
	var at vg.Point
	for i, e := range lg {
		w := min(e.width(), width)
		if i > 0 && (stacked || at.X+w > width) {
			at = vg.Point{Y: -size.Y}
		}
		corners = append(corners, at)
		further := height(e.lines(width), smallSize) - smallSize*lineHeight
		size = vg.Point{X: max(size.X, at.X+w), Y: max(size.Y, keyHeight+further-at.Y)}
		at.X += w + 12
	}
	return corners, size
}

func (lg legend) draw(c draw.Canvas, s Scale, topLeft vg.Point, width vg.Length, stacked bool) {
	style := textStyle(smallSize)
	style.YAlign = draw.YCenter
	corners, _ := lg.flow(width, stacked)
	for i, e := range lg {
		at := topLeft.Add(corners[i])
		key := draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{
			Min: vg.Point{X: at.X, Y: at.Y - keyHeight + 2},
			Max: vg.Point{X: at.X + keyWidth, Y: at.Y - 2},
		}}
		for _, l := range e.layers {
			pen{key, span{hi: 1}, span{hi: 1}, s}.layer(l.sample())
		}
		for _, line := range e.lines(width) {
			c.FillText(style, vg.Point{X: at.X + e.indent(), Y: at.Y - keyHeight/2 + 1}, line)
			at.Y -= smallSize * lineHeight
		}
	}
}

// sample returns the layer reduced to a key on the unit square.
func (l Layer) sample() Layer {
	l.keyOfCrowd = l.crowded()
	l.X, l.Y, l.Z = []float64{0, 1}, []float64{0.5, 0.5}, nil
	l.Lower, l.Upper = []float64{0, 0}, []float64{1, 1}
	switch l.Kind {
	case KindPoints, KindErrorBars, KindRanges:
		l.X, l.Y = []float64{0.5}, []float64{0.5}
	case KindBars:
		l.Y = []float64{1}
	case KindSlope, KindVertical:
		l.Kind, l.Z = KindSlope, []float64{0.5, 0}
	case KindHeat, KindLabels:
		l.Kind = KindNote
	case KindLine, KindRibbon, KindNote:
	}
	return l
}

// corner finds a corner of the data area where the legend would hide no mark.
// Only an unnamed diagonal may be covered.
func (p pen) corner(lg legend, layers []Layer) (vg.Rectangle, bool) {
	_, size := lg.flow(MaxSize, true)
	size = size.Add(vg.Point{X: 2 * legendPad, Y: legendPad})
	lo, hi := p.Min.Add(vg.Point{X: 2, Y: 2}), p.Max.Sub(size).Sub(vg.Point{X: 2, Y: 2})
	if hi.X < lo.X || hi.Y < lo.Y {
		return vg.Rectangle{}, false
	}
	corners := []vg.Point{{X: hi.X, Y: lo.Y}, hi, {X: lo.X, Y: hi.Y}, lo}
	for _, l := range layers {
		if l.Kind == KindSlope && l.Z[1] != 0 && l.Label == "" {
			continue
		}
		marks := p.footprint(l)
		corners = slices.DeleteFunc(corners, func(at vg.Point) bool {
			return marks(draw.Canvas{Rectangle: vg.Rectangle{Min: at, Max: at.Add(size)}})
		})
	}
	if len(corners) == 0 {
		return vg.Rectangle{}, false
	}
	return vg.Rectangle{Min: corners[0], Max: corners[0].Add(size)}, true
}

// footprint returns a test of whether the layer leaves a mark in a box.
func (p pen) footprint(l Layer) func(box draw.Canvas) bool {
	lines, areas := p.lines(l), p.areas(l)
	return func(box draw.Canvas) bool {
		if l.Kind == KindHeat || len(box.ClipLinesXY(lines...)) > 0 {
			return true
		}
		if slices.ContainsFunc(areas, func(a []vg.Point) bool { return area(box.ClipPolygonXY(a)) > 0.5 }) {
			return true
		}
		if l.Kind != KindPoints && l.Kind != KindLabels {
			return false
		}
		reach := vg.Length(3)
		if l.Kind == KindLabels {
			reach = 10
		}
		box = draw.Crop(box, -reach, reach, -reach, reach)
		for i := range l.X {
			if box.Contains(p.point(l.X[i], l.Y[i])) {
				return true
			}
		}
		return false
	}
}

// area is the shoelace formula.
func area(pts []vg.Point) vg.Length {
	var twice vg.Length
	for i, a := range pts {
		b := pts[(i+1)%len(pts)]
		twice += a.X*b.Y - a.Y*b.X
	}
	return max(twice, -twice) / 2
}

func (lg legend) drawInside(c draw.Canvas, s Scale, box vg.Rectangle) {
	c.SetColor(color.White)
	c.Fill(box.Path())
	lg.draw(c, s, vg.Point{X: box.Min.X + legendPad, Y: box.Max.Y - legendPad/2}, MaxSize, true)
}
