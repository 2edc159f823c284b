package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	border     = 8 // points around the chart
	gutter     = 8 // points between panels
	lineHeight = 1.25
	minData    = 24 // the shortest side of a data area

	narrowestPanel = 125 // with its axes, where the width decides how many stand abreast
	readableData   = 55  // the shortest side to which a data area shrinks unasked
	// Most journals take a figure of up to 19 by 22 cm.
	pageWidth, pageHeight = 190 * Millimetre, 220 * Millimetre
)

// page is a chart with every position settled.
type page struct {
	size           vg.Point
	title, caption []string
	shared         legend // stands under the grid when all panels agree on it
	cells          []cell
	cramped        bool // the size asked for leaves the data no room
}

// cell is a panel in its place.
type cell struct {
	Panel
	plt    *plot.Plot
	data   vg.Rectangle
	room   vg.Length    // the width offered to data, of which a square may take less
	axes   vg.Rectangle // room for ticks and labels on each side of data
	title  []string
	letter string
	legend legend
	below  bool // the legend has no room inside the frame
	bar    bool // it has a colour bar, which panels side by side share
	box    vg.Rectangle
}

// layout arranges the chart at the size asked for. Without one, it shrinks a chart
// to a journal's page, unless the panels are too many to be read there.
func (c Chart) layout() page {
	natural := c.arrange()
	if c.Width > 0 || c.Height > 0 || natural.size.X <= pageWidth && natural.size.Y <= pageHeight {
		return natural
	}
	_, c.Columns = c.Grid()
	c.Width = min(float64(natural.size.X), pageWidth)
	narrower := c.arrange()
	if !narrower.readable() {
		return natural
	}
	if narrower.size.Y > pageHeight {
		c.Height = pageHeight
		if lower := c.arrange(); lower.readable() {
			return lower
		}
	}
	return narrower
}

func (pg page) readable() bool {
	return !pg.cramped && !slices.ContainsFunc(pg.cells, func(cl cell) bool {
		size := cl.data.Size()
		return min(size.X, size.Y) < readableData || size.Y < vg.Length(len(cl.Y.Names))*smallSize
	})
}

// arrange sizes and places the panels. Moving a legend out of its panel can
// shrink the others, so it repeats until every legend has a place.
func (c Chart) arrange() page {
	pg := page{cells: make([]cell, len(c.Panels))}
	for i, p := range c.Panels {
		_, columns := c.Grid()
		repeated := (i+1)%columns != 0 && i+1 < len(c.Panels) && c.Panels[i+1].Scale == p.Scale
		pg.cells[i] = cell{Panel: p, legend: p.legend(), bar: p.Scale.used() && !repeated}
		if c.Letters {
			pg.cells[i].letter = Letter(i)
		}
		// Level with a named line, a key would read as one more point on it.
		ofPoints := func(e entry) bool { return e.layers[0].Kind == KindPoints }
		pg.cells[i].below = len(p.Y.Names) > 0 && slices.ContainsFunc(pg.cells[i].legend, ofPoints)
	}
	pg.shareLegend()
	for moved := true; moved; {
		c.place(&pg)
		moved = false
		for i := range pg.cells {
			if cl := &pg.cells[i]; len(cl.legend) > 0 && !cl.below {
				var free bool
				cl.box, free = newPen(draw.Canvas{Rectangle: cl.data}, cl.plt, cl.Panel).corner(cl.legend, cl.Layers)
				cl.below, moved = !free, moved || !free
			}
		}
	}
	return pg
}

func (pg *page) shareLegend() {
	keyed := slices.DeleteFunc(slices.Clone(pg.cells), func(c cell) bool { return len(c.legend) == 0 })
	if len(keyed) < 2 || slices.ContainsFunc(keyed, func(c cell) bool { return !c.legend.same(keyed[0].legend) }) {
		return
	}
	pg.shared = keyed[0].legend
	for i := range pg.cells {
		pg.cells[i].legend, pg.cells[i].below = nil, false
	}
}

// naturalSize returns the data area that a panel gets if no size is asked for.
func (c Chart) naturalSize(p Panel) vg.Point {
	_, columns := c.Grid()
	width := [...]vg.Length{300, 205, 150, 125}[min(columns, 4)-1]
	if p.Foreign != nil {
		return vg.Point{X: width + 40, Y: 0.75 * (width + 40)}
	}
	if p.Square {
		return vg.Point{X: min(width, 230), Y: min(width, 230)}
	}
	if n := vg.Length(len(p.Y.Names)); n > 0 {
		return vg.Point{X: width, Y: min(50+14*n, 700)}
	}
	return vg.Point{X: width, Y: max(0.64*width, 110)}
}

// measure builds the cell's plot for a data area and finds the room around it.
func (cl *cell) measure(size vg.Point) {
	cl.room = size.X
	if cl.Square {
		size = vg.Point{X: min(size.X, size.Y), Y: min(size.X, size.Y)}
	}
	cl.data = vg.Rectangle{Max: size}
	cl.title = wrap(cl.Title, boldStyle(labelSize), size.X+10, 2)
	if cl.Foreign != nil {
		return
	}
	cl.plt = cl.plot(size)
	outer := around(cl.plt, cl.data)
	cl.axes = vg.Rectangle{Min: outer.Min.Scale(-1), Max: outer.Max.Sub(size)}
}

func (cl *cell) legendWidth() vg.Length { return cl.axes.Min.X + cl.room }

// margins returns the room that the cell needs: left and below, right and above.
func (cl *cell) margins() vg.Rectangle {
	m := cl.axes
	m.Max.X = max(m.Max.X, 4)
	if cl.bar {
		m.Max.X = colourBarRoom
	}
	m.Max.Y = max(m.Max.Y, 4) + cl.headroom()
	if cl.below {
		_, size := cl.legend.flow(cl.legendWidth(), false)
		m.Min.Y += size.Y + 4
	}
	return m
}

// headroom is the height of the title and the letter, which stand side by side.
func (cl *cell) headroom() vg.Length {
	if cl.letter == "" {
		return height(cl.title, labelSize)
	}
	return max(height(cl.title, labelSize), titleSize*lineHeight)
}

func height(lines []string, size vg.Length) vg.Length {
	return vg.Length(len(lines)) * size * lineHeight
}

// track is a row or a column of the grid.
type track struct{ before, data, after vg.Length }

func (t *track) cover(before, data, after vg.Length) {
	*t = track{max(t.before, before), max(t.data, data), max(t.after, after)}
}

func length(tracks []track) (all, data vg.Length) {
	for _, t := range tracks {
		all, data = all+t.before+t.data+t.after+gutter, data+t.data
	}
	return all - gutter, data
}

// tracks measures the cells with their natural sizes stretched by zoom.
func (c Chart) tracks(pg *page, zoom vg.Point) (rows, columns []track) {
	nr, nc := c.Grid()
	rows, columns = make([]track, nr), make([]track, nc)
	for i := range pg.cells {
		cl := &pg.cells[i]
		size := c.naturalSize(cl.Panel)
		for _, beside := range c.Panels[i-i%nc : min(i-i%nc+nc, len(c.Panels))] {
			if beside.Square { // A lower neighbour would leave a hole.
				size.Y = max(size.Y, c.naturalSize(beside).Y)
			}
		}
		size = vg.Point{X: size.X * zoom.X, Y: size.Y * zoom.Y}
		pg.cramped = pg.cramped || min(size.X, size.Y) < minData
		size = vg.Point{X: max(size.X, minData), Y: max(size.Y, minData)}
		cl.measure(size)
		m := cl.margins()
		columns[i%nc].cover(m.Min.X, size.X, m.Max.X)
		rows[i/nc].cover(m.Max.Y, size.Y, m.Min.Y)
	}
	return rows, columns
}

// furniture wraps the title and caption, and returns the room above and below the grid.
func (c Chart) furniture(pg *page, width vg.Length) (top, bottom vg.Length) {
	pg.title = wrap(c.Title, boldStyle(titleSize), width, 3)
	pg.caption = wrap(c.Caption, textStyle(smallSize-0.5), width, 10)
	_, shared := pg.shared.flow(width, false)
	top, bottom = border+height(pg.title, titleSize), border+height(pg.caption, smallSize)+shared.Y
	if len(pg.title) > 0 {
		top += 4
	}
	if bottom > border {
		bottom += 5
	}
	return top, bottom
}

// place fits the grid to the size asked for and positions every data area.
func (c Chart) place(pg *page) {
	zoom := vg.Point{X: 1, Y: 1}
	var rows, columns []track
	var top vg.Length
	for pass := 0; ; pass++ {
		pg.cramped = false
		rows, columns = c.tracks(pg, zoom)
		width, dataWidth := length(columns)
		tall, dataHeight := length(rows)
		var bottom vg.Length
		top, bottom = c.furniture(pg, width)
		pg.size = vg.Point{X: width + 2*border, Y: tall + top + bottom}
		if pass == 5 || c.Width == 0 && c.Height == 0 {
			break
		}
		if c.Width > 0 {
			zoom.X *= 1 + (vg.Length(c.Width)-pg.size.X)/dataWidth
		}
		if c.Height > 0 {
			zoom.Y *= 1 + (vg.Length(c.Height)-pg.size.Y)/dataHeight
		} else {
			zoom.Y = zoom.X
		}
	}
	// What is left over, since the margins do not scale, must not run off the page.
	tooWide := c.Width > 0 && float64(pg.size.X) > c.Width+border
	pg.cramped = pg.cramped || tooWide || c.Height > 0 && float64(pg.size.Y) > c.Height+border
	if c.Width > 0 {
		pg.size.X = vg.Length(c.Width)
	}
	if c.Height > 0 {
		pg.size.Y = vg.Length(c.Height)
	}
	pg.position(rows, columns, pg.size.Y-top)
}

// position moves each data area to the top centre of its place in the grid.
func (pg *page) position(rows, columns []track, y vg.Length) {
	for r, row := range rows {
		x := vg.Length(border)
		for k, col := range columns {
			if i := r*len(columns) + k; i < len(pg.cells) {
				cl := &pg.cells[i]
				size := cl.data.Size()
				cl.data = cl.data.Add(vg.Point{X: x + col.before + (col.data-size.X)/2, Y: y - row.before - size.Y})
			}
			x += col.before + col.data + col.after + gutter
		}
		y -= row.before + row.data + row.after + gutter
	}
}

func (pg page) draw(canvas vg.Canvas) {
	c := draw.Canvas{Canvas: canvas, Rectangle: vg.Rectangle{Max: pg.size}}
	c.SetColor(color.White)
	c.Fill(c.Path())
	writeLines(c, boldStyle(titleSize), vg.Point{X: border, Y: pg.size.Y - border}, pg.title)
	for _, cl := range pg.cells {
		cl.draw(canvas)
	}
	small := textStyle(smallSize - 0.5)
	small.Color = smallInk
	y := border + height(pg.caption, smallSize)
	writeLines(c, small, vg.Point{X: border, Y: y - 2}, pg.caption)
	width := pg.size.X - 2*border
	_, size := pg.shared.flow(width, false)
	pg.shared.draw(c, pg.cells[0].Scale, vg.Point{X: (pg.size.X - size.X) / 2, Y: y + size.Y + 1}, width, false)
}

func (cl cell) draw(canvas vg.Canvas) {
	c := draw.Canvas{Canvas: canvas, Rectangle: cl.data}
	heading := boldStyle(labelSize)
	heading.XAlign = draw.XCenter
	writeLines(c, heading, vg.Point{X: c.Center().X, Y: c.Max.Y + 2 + height(cl.title, labelSize)}, cl.title)
	if cl.letter != "" {
		corner := vg.Point{X: c.Min.X - cl.axes.Min.X, Y: c.Max.Y + 3 + cl.headroom()}
		if textStyle(labelSize).Width(Plain(cl.Y.Label)) > c.Size().Y { // The label reaches up to the letter.
			corner.X += labelSize * lineHeight
		}
		writeLines(c, boldStyle(titleSize), corner, []string{cl.letter})
	}
	if cl.Foreign != nil {
		own := *cl.Foreign // drawing settles the ranges of its axes
		own.Draw(c)
		return
	}
	cl.plt.Draw(draw.Canvas{Canvas: canvas, Rectangle: around(cl.plt, cl.data)})
	if cl.bar {
		colourBar(c, cl.Panel)
	}
	switch {
	case cl.below:
		_, size := cl.legend.flow(cl.legendWidth(), false)
		left := min(c.Center().X-size.X/2, c.Center().X+cl.room/2-size.X)
		cl.legend.draw(c, cl.Scale, vg.Point{X: left, Y: c.Min.Y - cl.axes.Min.Y - 4}, cl.legendWidth(), false)
	case len(cl.legend) > 0:
		cl.legend.drawInside(c, cl.Scale, cl.box)
	}
}

func writeLines(c draw.Canvas, style text.Style, top vg.Point, lines []string) {
	style.YAlign = draw.YTop
	for _, line := range lines {
		c.FillText(style, top, line)
		top.Y -= style.Font.Size * lineHeight
	}
}
