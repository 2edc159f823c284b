package manuscript

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/internal/plumbing/safetext"
)

// A Style is the kind of a paragraph, by the name that Word gives it.
type Style string

// The styles of a Word file.
const (
	Title     Style = "Title"
	Heading   Style = "Heading1"
	Body      Style = "Normal"
	Reference Style = "Bibliography"

	caption   Style = "Caption"
	warning   Style = "Warning"
	note      Style = "TableNote"
	tableText Style = "TableText"
)

// The page is A4 with margins of an inch. Word measures in twentieths of a point.
const (
	textWidth, textHeight = 451.0, 698.0 // points
	digitWidth            = 5.1          // points, in a table
	twips                 = 20
	emus                  = 12700 // to a point, in a drawing
	keepWithNext          = "<w:keepNext/>"
)

// Word gathers the content of a Word file, and numbers its tables and figures. The zero value is empty.
type Word struct {
	body     strings.Builder
	pictures []part
	tables   int
}

func run(text string, bold bool) string {
	format := ""
	if bold {
		format = "<w:rPr><w:b/></w:rPr>"
	}
	return `<w:r>` + format + `<w:t xml:space="preserve">` + safetext.Markup(text) + `</w:t></w:r>`
}

func (w *Word) paragraph(style Style, format, runs string) {
	fmt.Fprintf(&w.body, `<w:p><w:pPr><w:pStyle w:val="%s"/>%s</w:pPr>%s</w:p>`+"\n", style, format, runs)
}

// Text adds a paragraph.
func (w *Word) Text(style Style, text string) { w.paragraph(style, "", run(text, false)) }

// Figure adds a PNG picture over its legend. The size is in points, and shrinks to fit the page.
func (w *Word) Figure(png []byte, width, height float64, description, legend string) {
	const drawing = schemas + "drawingml/2006/"
	scale := emus * min(1, textWidth/width, (textHeight-70)/height)
	size := fmt.Sprintf(`cx="%.0f" cy="%.0f"`, width*scale, height*scale)
	n := len(w.pictures) + 1
	name := fmt.Sprintf(`id="%d" name="Figure %[1]d" descr="%s"`, n, safetext.Markup(description))
	w.pictures = append(w.pictures, part{fmt.Sprintf("media/figure%d.png", n), "image/png", "image", string(png)})
	w.paragraph(Body, keepWithNext+`<w:spacing w:before="240" w:after="0"/><w:jc w:val="center"/>`,
		`<w:r><w:drawing><wp:inline xmlns:wp="`+drawing+`wordprocessingDrawing">`+
			`<wp:extent `+size+`/><wp:docPr `+name+`/>`+
			`<a:graphic xmlns:a="`+drawing+`main"><a:graphicData uri="`+drawing+`picture">`+
			`<pic:pic xmlns:pic="`+drawing+`picture"><pic:nvPicPr><pic:cNvPr `+name+`/><pic:cNvPicPr/></pic:nvPicPr>`+
			`<pic:blipFill><a:blip r:embed="`+link(n-1)+`"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>`+
			`<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext `+size+`/></a:xfrm>`+
			`<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>`+
			`</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>`)
	w.paragraph(caption, "", run(fmt.Sprintf("Figure %d. ", n), true)+run(legend, false))
}

// Table adds a table with a journal's three rules. Its header repeats on each page.
func (w *Word) Table(t Table) {
	w.tables++
	w.paragraph(caption, keepWithNext, run(fmt.Sprintf("Table %d. ", w.tables), true)+run(t.caption(), false))
	for _, text := range t.Warnings {
		w.paragraph(warning, keepWithNext, run(text, false))
	}
	for _, whole := range t.Grids {
		for _, g := range whole.split(textWidth / digitWidth) {
			w.grid(g)
			w.paragraph(note, "", "") // Word joins tables that touch.
		}
	}
	for _, text := range t.Notes {
		w.Text(note, text)
	}
}

func (t Table) caption() string {
	if t.Title == "" || t.Lead == "" {
		return t.Title + t.Lead
	}
	return strings.TrimSuffix(t.Title, ".") + ". " + t.Lead
}

func rule(side string, eighths int) string {
	return fmt.Sprintf(`<w:%s w:val="single" w:sz="%d" w:space="0" w:color="000000"/>`, side, eighths)
}

func (w *Word) grid(g Grid) {
	if len(g.Header) == 0 {
		return
	}
	widths := g.widths()
	unit := twips * min(1.3*digitWidth, textWidth/span(widths))
	fmt.Fprintf(&w.body, `<w:tbl><w:tblPr><w:tblW w:w="%.0f" w:type="dxa"/><w:tblBorders>%s%s</w:tblBorders>`,
		unit*span(widths), rule("top", 8), rule("bottom", 8))
	w.body.WriteString(`<w:tblLayout w:type="fixed"/><w:tblCellMar><w:left w:w="60" w:type="dxa"/>` +
		`<w:right w:w="60" w:type="dxa"/></w:tblCellMar></w:tblPr><w:tblGrid>`)
	for k := range widths {
		widths[k] = unit * (widths[k] + columnGap)
		fmt.Fprintf(&w.body, `<w:gridCol w:w="%.0f"/>`, widths[k])
	}
	w.body.WriteString("</w:tblGrid>")
	const shortTable = 20 // rows, which stay on one page
	for i, row := range append([][]Cell{g.headerCells()}, g.Rows...) {
		rowFormat, cellFormat, keep := "", "", ""
		if i == 0 {
			rowFormat = "<w:tblHeader/>"
			cellFormat = "<w:tcBorders>" + rule("bottom", 4) + `</w:tcBorders><w:vAlign w:val="bottom"/>`
		}
		if i == 0 || i < len(g.Rows) && len(g.Rows) <= shortTable {
			keep = keepWithNext
		}
		w.body.WriteString("<w:tr><w:trPr><w:cantSplit/>" + rowFormat + "</w:trPr>")
		for k, c := range row {
			fmt.Fprintf(&w.body, `<w:tc><w:tcPr><w:tcW w:w="%.0f" w:type="dxa"/>%s</w:tcPr>`, widths[k], cellFormat)
			format := keep
			if g.Right[k] {
				format += `<w:jc w:val="right"/>`
			}
			w.paragraph(tableText, format, run(c.Text, i == 0))
			w.body.WriteString("</w:tc>")
		}
		w.body.WriteString("</w:tr>")
	}
	w.body.WriteString("</w:tbl>")
}

const wordSpace = `xmlns:w="` + schemas + `wordprocessingml/2006/main"`

// Bytes returns the .docx file.
func (w *Word) Bytes() ([]byte, error) {
	const kind = officeType + "wordprocessingml."
	document := xmlHeader + `<w:document ` + wordSpace + ` xmlns:r="` + relationships + `"><w:body>` + w.body.String() +
		`<w:sectPr><w:pgSz w:w="11906" w:h="16838"/><w:pgMar w:top="1440" w:right="1440" w:bottom="1440" ` +
		`w:left="1440" w:header="720" w:footer="720" w:gutter="0"/></w:sectPr></w:body></w:document>`
	// Without this setting Word opens the file in its compatibility mode.
	settings := xmlHeader + `<w:settings ` + wordSpace + `><w:compat><w:compatSetting w:name="compatibilityMode" ` +
		`w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat></w:settings>`
	parts := append(slices.Clip(w.pictures),
		part{"styles.xml", kind + "styles+xml", "styles", wordStyles()},
		part{"settings.xml", kind + "settings+xml", "settings", settings})
	return pack("word/", part{name: "document.xml", contentType: kind + "document.main+xml", content: document}, parts)
}

func wordStyles() string {
	var b strings.Builder
	b.WriteString(xmlHeader + `<w:styles ` + wordSpace + `><w:docDefaults><w:rPrDefault><w:rPr>` +
		`<w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:cs="Arial"/></w:rPr></w:rPrDefault></w:docDefaults>`)
	for _, s := range []struct {
		style               Style
		name                string
		size, before, after int // points
		first, last, font   string
	}{
		{style: Body, name: "Normal", size: 10, after: 6},
		{style: Title, name: "Title", size: 16, after: 10, first: keepWithNext, font: "<w:b/>"},
		{
			style: Heading, name: "heading 1", size: 12, before: 14, after: 5,
			first: keepWithNext, last: `<w:outlineLvl w:val="0"/>`, font: "<w:b/>",
		},
		{style: Reference, name: "Bibliography", size: 10, after: 3, last: `<w:ind w:left="400" w:hanging="400"/>`},
		{style: caption, name: "caption", size: 9, before: 8, after: 6},
		{style: warning, name: "Warning", size: 9, after: 6, font: `<w:b/><w:color w:val="9C3A00"/>`},
		{style: note, name: "Table Note", size: 8, after: 2},
		{style: tableText, name: "Table Text", size: 9, before: 2, after: 2},
	} {
		usual := ""
		if s.style == Body {
			usual = ` w:default="1"`
		}
		fmt.Fprintf(&b, `<w:style w:type="paragraph"%s w:styleId="%s"><w:name w:val="%s"/><w:qFormat/>`,
			usual, s.style, s.name)
		fmt.Fprintf(&b, `<w:pPr>%s<w:spacing w:before="%d" w:after="%d"/>%s</w:pPr>`,
			s.first, twips*s.before, twips*s.after, s.last)
		fmt.Fprintf(&b, `<w:rPr>%s<w:sz w:val="%d"/></w:rPr></w:style>`, s.font, 2*s.size)
	}
	return b.String() + "</w:styles>"
}
