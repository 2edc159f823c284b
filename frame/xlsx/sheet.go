package xlsx

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/grid"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// maxCells limits the cells read from a workbook, counting the empty ones to
// the left of a filled one.
const maxCells = 20_000_000

// book is an open workbook.
type book struct {
	*excelize.File
	from1904 bool
	cells    int
}

// newBook also reduces the workbook's number formats, in memory, to one for
// dates and one for the rest. A stream of rows does not give a cell's format, so
// dates are recognised by what they show.
func newBook(file *excelize.File) *book {
	b := &book{File: file}
	if props, err := file.GetWorkbookProps(); err == nil && props.Date1904 != nil {
		b.from1904 = *props.Date1904
	}
	styles := file.Styles
	if styles == nil || styles.CellXfs == nil {
		return b
	}
	custom := map[int]string{}
	if styles.NumFmts != nil {
		for _, format := range styles.NumFmts.NumFmt {
			custom[format.NumFmtID] = format.FormatCode
		}
		styles.NumFmts = nil
	}
	const withSlashes, unformatted = 22, -1
	for i, style := range styles.CellXfs.Xf {
		id := unformatted
		if style.NumFmtID != nil && isDateFormat(*style.NumFmtID, custom) {
			id = withSlashes
		}
		styles.CellXfs.Xf[i].NumFmtID = &id
	}
	return b
}

// literals matches the parts of a number format that are not placeholders.
var literals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

// isDateFormat knows the built-in formats of ECMA-376, part 1, section 18.8.30.
func isDateFormat(id int, custom map[int]string) bool {
	if code, ok := custom[id]; ok {
		code = strings.ToLower(literals.ReplaceAllString(code, ""))
		return strings.ContainsAny(code, "yd") && !strings.ContainsAny(code, "#?") && code != "standard" || strings.Contains(code, "mmm")
	}
	return 14 <= id && id <= 17 || id == 22 || 27 <= id && id <= 31 || 34 <= id && id <= 36 || 50 <= id && id <= 58
}

// sheet reads up to limit rows that are not empty.
func (b *book) sheet(name string, limit int) (grid.Source, error) {
	stored, err := b.Rows(name)
	if err != nil {
		return grid.Source{}, err
	}
	shown, err := b.Rows(name)
	if err != nil {
		return grid.Source{}, err
	}
	var rows []grid.Row
	for line := 1; len(rows) < limit && stored.Next() && shown.Next(); line++ {
		cells, err := b.row(stored, shown)
		if err != nil {
			return grid.Source{}, err
		}
		if len(cells) > 0 || len(rows) > 0 && len(rows[len(rows)-1].Cells) > 0 {
			rows = append(rows, grid.Row{Line: line, Cells: cells})
		}
	}
	scan := func(yield func(grid.Row) bool) error {
		slices.Values(rows)(yield)
		return nil
	}
	return grid.Source{Scan: scan, Rows: len(rows)}, errors.Join(stored.Close(), shown.Close())
}

// row returns the stored values of the current row, with dates and truth values spelled out.
func (b *book) row(stored, shown *excelize.Rows) ([]string, error) {
	cells, err := stored.Columns(excelize.Options{RawCellValue: true})
	if err != nil {
		return nil, err
	}
	if b.cells += max(1, len(cells)); b.cells > maxCells {
		return nil, table.Limitf("the workbook has more than %d cells; save the sheet as CSV", maxCells)
	}
	display, err := shown.Columns()
	for j, text := range display[:min(len(display), len(cells))] {
		switch {
		case text == "TRUE" || text == "FALSE":
			cells[j] = text
		case text != cells[j] && strings.Contains(text, "/"):
			cells[j] = b.date(cells[j])
		}
	}
	for j, text := range cells {
		cells[j] = cell.Trim(text)
	}
	return cells, err
}

// date spells a serial number as an ISO date.
func (b *book) date(serial string) string {
	days, err := strconv.ParseFloat(serial, 64)
	if err != nil {
		return serial
	}
	t, err := excelize.ExcelDateToTime(days, b.from1904)
	if err != nil {
		return serial
	}
	return strings.TrimSuffix(t.Round(time.Second).Format(time.DateTime), " 00:00:00")
}
