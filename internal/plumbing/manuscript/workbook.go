package manuscript

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/rocbook/rocbook/internal/plumbing/safetext"
)

// A Sheet is a table under a name that a workbook allows: at most 31 letters, digits and spaces.
type Sheet struct {
	Name  string
	Table Table
}

// What a worksheet can hold.
const (
	maxRows     = 1 << 20
	maxColumns  = 1 << 14
	maxCellText = 1<<15 - 1
)

// The cell formats, in the order of workbookStyles. Those of numbers with 0, 1, 2, ... decimals follow.
const (
	generalFormat = iota
	textFormat
	rightFormat
	boldFormat
	boldRightFormat
	decimalFormats
	maxDecimals = 15
)

const sheetSpace = `xmlns="` + schemas + `spreadsheetml/2006/main"`

// Workbook returns an .xlsx file. Numbers are stored whole and shown as their text is.
// No text is stored as a formula, a date or a number, nor becomes one when its cell is edited.
func Workbook(sheets []Sheet) ([]byte, error) {
	const kind = officeType + "spreadsheetml."
	if len(sheets) == 0 {
		return nil, errors.New("a workbook holds tables, and there is none")
	}
	var parts []part
	book := xmlHeader + `<workbook ` + sheetSpace + ` xmlns:r="` + relationships + `"><sheets>`
	for i, sheet := range sheets {
		content, err := worksheet(sheet.Table)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part{fmt.Sprintf("worksheets/sheet%d.xml", i+1), kind + "worksheet+xml", "worksheet",
			content})
		book += fmt.Sprintf(`<sheet name="%s" sheetId="%d" r:id="%s"/>`, safetext.Markup(sheet.Name), i+1, link(i))
	}
	book += "</sheets></workbook>"
	parts = append(parts, part{"styles.xml", kind + "styles+xml", "styles", workbookStyles()})
	return pack("xl/", part{name: "workbook.xml", contentType: kind + "sheet.main+xml", content: book}, parts)
}

// sheetWriter adds rows to a worksheet, and keeps the first error.
type sheetWriter struct {
	strings.Builder
	rows int
	err  error
}

func worksheet(t Table) (string, error) {
	var w sheetWriter
	w.WriteString(xmlHeader + `<worksheet ` + sheetSpace + `>` + columnWidths(t.Grids) + `<sheetData>`)
	w.lines(true, t.Title)
	w.lines(false, t.Lead)
	w.lines(true, t.Warnings...)
	for _, g := range t.Grids {
		if w.rows > 0 {
			w.rows++
		}
		w.row(g.headerCells(), g.Right, true)
		for _, row := range g.Rows {
			w.row(row, g.Right, false)
		}
	}
	w.rows++
	w.lines(false, t.Notes...)
	return w.String() + "</sheetData></worksheet>", w.err
}

func columnWidths(grids []Grid) string {
	var widths []float64
	for _, g := range grids {
		for k, width := range g.widths() {
			if k == len(widths) {
				widths = append(widths, 0)
			}
			widths[k] = max(widths[k], width, min(1.1*breadth(g.Header[k]), 2*widestColumn))
		}
	}
	if len(widths) == 0 {
		return ""
	}
	var b strings.Builder
	for k, width := range widths {
		fmt.Fprintf(&b, `<col min="%d" max="%[1]d" width="%.0f" customWidth="1"/>`, k+1, width+3)
	}
	return "<cols>" + b.String() + "</cols>"
}

func (w *sheetWriter) lines(bold bool, texts ...string) {
	for _, text := range texts {
		if text != "" {
			w.row([]Cell{{Text: text}}, []bool{false}, bold)
		}
	}
}

// coded matches text that a spreadsheet would decode as a character.
var coded = regexp.MustCompile(`_(x[0-9A-Fa-f]{4})`)

func (w *sheetWriter) row(cells []Cell, right []bool, bold bool) {
	w.rows++
	if w.rows > maxRows || len(cells) > maxColumns {
		w.err = fmt.Errorf("a worksheet holds %d rows and %d columns: write a CSV file", maxRows, maxColumns)
		return
	}
	fmt.Fprintf(w, `<row r="%d">`, w.rows)
	for k, c := range cells {
		switch {
		case c.IsNumber && !math.IsNaN(c.Number) && !math.IsInf(c.Number, 0):
			fmt.Fprintf(w, `<c r="%s%d" s="%d"><v>%s</v></c>`,
				columnName(k), w.rows, numberFormat(c.Text), strconv.FormatFloat(c.Number, 'g', -1, 64))
		case len(c.Text) > maxCellText && len(utf16.Encode([]rune(c.Text))) > maxCellText:
			w.err = fmt.Errorf("cell %s%d has more than the %d characters that a workbook allows: write a CSV file",
				columnName(k), w.rows, maxCellText)
		case c.Text != "":
			format := textFormat
			if bold {
				format = boldFormat
			}
			if right[k] {
				format++
			}
			fmt.Fprintf(w, `<c r="%s%d" s="%d" t="inlineStr"><is><t xml:space="preserve">%s</t></is></c>`,
				columnName(k), w.rows, format, coded.ReplaceAllString(safetext.Markup(c.Text), "_x005F_$1"))
		}
	}
	w.WriteString("</row>\n")
}

func columnName(k int) string {
	if k < 26 {
		return string(rune('A' + k))
	}
	return columnName(k/26-1) + columnName(k%26)
}

// numberFormat returns the format with as many decimals as the text has.
func numberFormat(text string) int {
	_, fraction, _ := strings.Cut(text, ".")
	if text == "" || strings.ContainsAny(text, "eE") || len(fraction) > maxDecimals {
		return generalFormat
	}
	return decimalFormats + len(fraction)
}

func workbookStyles() string {
	const (
		firstOwn = 164 // the first number of a format that is not built in
		text     = `<xf numFmtId="49" fontId="%d" fillId="0" borderId="0" xfId="0" quotePrefix="1" ` +
			`applyNumberFormat="1" applyFont="1" applyAlignment="1"><alignment horizontal="%s"/></xf>`
		font = `<sz val="10"/><name val="Arial"/></font>`
	)
	codes, formats := "", `<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>`
	for bold := range 2 {
		formats += fmt.Sprintf(text, bold, "left") + fmt.Sprintf(text, bold, "right")
	}
	for d := range maxDecimals + 1 {
		codes += fmt.Sprintf(`<numFmt numFmtId="%d" formatCode="%.*f"/>`, firstOwn+d, d, 0.0)
		formats += fmt.Sprintf(`<xf numFmtId="%d" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>`,
			firstOwn+d)
	}
	return xmlHeader + `<styleSheet ` + sheetSpace + `><numFmts>` + codes + `</numFmts>` +
		`<fonts><font>` + font + `<font><b/>` + font + `</fonts>` +
		`<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
		`<borders><border><left/><right/><top/><bottom/><diagonal/></border></borders>` +
		`<cellStyleXfs><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>` +
		`<cellXfs>` + formats + `</cellXfs>` +
		`<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`
}
