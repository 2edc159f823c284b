package xlsx

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/grid"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// percentages holds the cells that are percentages, in the columns where a format shows some so.
// Such a cell stores 6.9% as 0.069.
type percentages struct {
	rows  []grid.Row
	cells map[place]cell.Measure // as shown
	mixed []int                  // the columns that have plain numbers too, if only in a title or a total
}

// findPercentages puts a typed percentage, such as <4.4%, on the scale of the stored ones beside it.
func findPercentages(rows []grid.Row, formatted []place, mark byte) percentages {
	p := percentages{rows: rows, cells: map[place]cell.Measure{}}
	hasSome := map[int]bool{}
	for _, at := range formatted {
		i, ok := find(rows, at)
		if !ok {
			continue
		}
		v, err := strconv.ParseFloat(rows[i].Cells[at.column], 64)
		if err == nil {
			shown := cell.Number{Point: cell.Shift(v, 2)}
			p.cells[at], hasSome[at.column] = cell.Measure{Lower: shown, Upper: shown}, true
		}
	}
	if len(hasSome) == 0 {
		return p
	}
	for _, row := range rows {
		for j, text := range row.Cells {
			_, stored := p.cells[place{row.Line, j}]
			if stored || !hasSome[j] {
				continue
			}
			m, ok := cell.ParseMeasure(text)
			if ok && m.Percent {
				m.Lower.Point, m.Upper.Point = reading(m.Lower, mark), reading(m.Upper, mark)
				p.cells[place{row.Line, j}], row.Cells[j] = m, spell(m, -2)
			} else if ok && !slices.Contains(p.mixed, j) {
				p.mixed = append(p.mixed, j)
			}
		}
	}
	return p
}

// reading takes the mark in 1,234% for a decimal one, unless the user has named the other.
func reading(n cell.Number, mark byte) float64 {
	switch {
	case mark != 0 && !math.IsNaN(n.With(mark)):
		return n.With(mark)
	case n.Style() == cell.Comma, n.Style() == cell.MaybeComma:
		return n.Comma
	}
	return n.Point
}

// spell writes a measure with its decimal point moved.
func spell(m cell.Measure, places int) string {
	lower, upper := cell.Shift(m.Lower.Point, places), cell.Shift(m.Upper.Point, places)
	switch m.Form {
	case cell.Exact:
		return fmt.Sprintf("%.15g", lower)
	case cell.Below:
		return fmt.Sprintf("<%v", upper)
	case cell.Above:
		return fmt.Sprintf(">%v", lower)
	}
	return fmt.Sprintf("[%v; %v]", lower, upper)
}

// refuseMixed fails a column that has both 6.9% and 6.9 among its data, by reading the sheet again as it is shown.
func (p percentages) refuseMixed(t *table.Table, opts table.Options) {
	if len(p.mixed) == 0 {
		return
	}
	for at, m := range p.cells {
		rewrite(p.rows, []place{at}, func(string) string { return spell(m, 0) + "%" })
	}
	opts.Decimal = '.'
	shown, _ := grid.Read(source(p.rows), opts) // it was read once already
	for _, j := range p.mixed {
		if j < min(len(t.Columns), len(shown.Columns)) && shown.Columns[j].Err != nil {
			t.Columns[j].Err = fmt.Errorf("it mixes cells shown with %% and plain numbers: %w", shown.Columns[j].Err)
		}
	}
}
