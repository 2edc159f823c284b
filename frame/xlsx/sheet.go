package xlsx

import (
	"cmp"
	"errors"
	"fmt"
	"math"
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

var errCells = table.Limitf("the workbook has more than %d cells; save the sheet as CSV", maxCells)

// book is an open workbook.
type book struct {
	*excelize.File
	cells int // read so far
}

func (b *book) spend(cells int) error {
	if b.cells += max(1, cells); b.cells > maxCells {
		return errCells
	}
	return nil
}

// table reads a whole sheet.
func (b *book) table(name string, opts table.Options) (table.Table, error) {
	s, err := b.survey(name)
	if err != nil {
		return table.Table{}, err
	}
	rows, err := b.rows(name, excelize.TotalRows)
	if err != nil {
		return table.Table{}, err
	}
	props, _ := b.GetWorkbookProps()
	from1904 := props.Date1904 != nil && *props.Date1904
	rewrite(rows, s.dates, func(serial string) string { return date(serial, from1904) })
	truths := map[string]string{"0": "false", "1": "true"}
	rewrite(rows, s.bools, func(bit string) string { return cmp.Or(truths[bit], bit) })
	rewrite(rows, s.unsaved, func(string) string { return "" })
	joinHeader(rows, s.merges, opts.Header)
	points := findTypedPoints(rows, s.texts, opts.Decimal)
	percent := findPercentages(rows, s.percents, opts.Decimal)
	merged, err := b.fillMerged(rows, s.merges)
	if err != nil {
		return table.Table{}, err
	}

	t, err := grid.Read(source(rows), opts)
	points.refuseDoubtful(&t)
	percent.refuseMixed(&t, opts)
	if merged > 0 {
		t.Notef("gave the value of each merged cell to all its rows (%s)", table.Counted(merged, "more cell"))
	}
	if len(s.hidden) > 0 {
		t.Notef("included %s, from row %d", table.Counted(len(s.hidden), "hidden row"), s.hidden[0])
	}
	reportUnsaved(&t, s.unsaved)
	return t, err
}

func source(rows []grid.Row) grid.Source {
	return grid.Source{Rows: len(rows), Scan: func(yield func(grid.Row) bool) error {
		slices.Values(rows)(yield)
		return nil
	}}
}

// rows returns the stored values of up to limit rows, with one empty row for each gap.
func (b *book) rows(name string, limit int) ([]grid.Row, error) {
	stream, err := b.Rows(name)
	if err != nil {
		return nil, err
	}
	var rows []grid.Row
	for line := 1; len(rows) < limit && stream.Next(); line++ {
		cells, err := stream.Columns(excelize.Options{RawCellValue: true})
		if err = errors.Join(err, b.spend(len(cells))); err != nil {
			return nil, err
		}
		for j, text := range cells {
			cells[j] = cell.Trim(text)
		}
		if len(cells) > 0 || len(rows) > 0 && len(rows[len(rows)-1].Cells) > 0 {
			rows = append(rows, grid.Row{Line: line, Cells: cells})
		}
	}
	return rows, stream.Close()
}

// find returns the index of a place's row, and whether that row has the place.
func find(rows []grid.Row, at place) (int, bool) {
	i, found := slices.BinarySearchFunc(rows, at.row, func(row grid.Row, line int) int { return row.Line - line })
	return i, found && at.column < len(rows[i].Cells)
}

func rewrite(rows []grid.Row, places []place, change func(string) string) {
	for _, at := range places {
		if i, ok := find(rows, at); ok {
			rows[i].Cells[at.column] = change(rows[i].Cells[at.column])
		}
	}
}

// date spells a serial number as an ISO date.
func date(serial string, from1904 bool) string {
	days, err := strconv.ParseFloat(serial, 64)
	if err != nil {
		return serial
	}
	t, err := excelize.ExcelDateToTime(days, from1904)
	if err != nil {
		return serial
	}
	return strings.TrimSuffix(t.Round(time.Second).Format(time.DateTime), " 00:00:00")
}

// fillMerged copies each merged cell down its rows, and returns the number of
// copies. Rows without a number or a date belong to a header, and are left alone.
func (b *book) fillMerged(rows []grid.Row, merges []merge) (copies int, err error) {
	if len(merges) == 0 {
		return 0, nil
	}
	isData := make([]bool, len(rows))
	for i, row := range rows {
		isData[i] = slices.ContainsFunc(row.Cells, cell.IsValue)
	}
	for _, m := range merges {
		top, ok := find(rows, m.place)
		for i := top + 1; ok && i < len(rows) && rows[i].Line <= m.lastRow; i++ {
			absent := max(0, m.column+1-len(rows[i].Cells))
			if err := b.spend(absent); err != nil {
				return 0, err
			}
			if text := rows[top].Cells[m.column]; isData[i] && text != "" {
				rows[i].Cells = append(rows[i].Cells, make([]string, absent)...)
				rows[i].Cells[m.column] = text
				copies++
			}
		}
	}
	return copies, nil
}

// reportUnsaved notes formulas without a result, and fails a column that has nothing else.
func reportUnsaved(t *table.Table, formulas []place) {
	if len(formulas) == 0 {
		return
	}
	const remedy = "open the workbook in a spreadsheet, recalculate it and save it"
	first, _ := excelize.CoordinatesToCellName(formulas[0].column+1, formulas[0].row)
	t.Notef("read %s without a saved result as missing, from cell %s; %s",
		table.Counted(len(formulas), "formula"), first, remedy)
	seen := map[int]bool{}
	for _, at := range formulas {
		if seen[at.column] || at.column >= len(t.Columns) {
			continue
		}
		seen[at.column] = true
		c := &t.Columns[at.column]
		if c.Kind == table.Numeric && !slices.ContainsFunc(c.Values, func(v float64) bool { return !math.IsNaN(v) }) {
			c.Err = fmt.Errorf("its formulas have no saved results; %s", remedy)
		}
	}
}
