package xlsx

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/grid"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// typedPoints holds the text cells such as 1.234. They look like stored numbers, but their point may
// separate thousands.
type typedPoints struct {
	first  map[int]string // of each column, with its row
	commas bool           // some text in the sheet has a decimal comma
}

// findTypedPoints finds the doubtful cells, or settles them if the user has given the decimal mark.
func findTypedPoints(rows []grid.Row, texts []place, mark byte) typedPoints {
	p := typedPoints{first: map[int]string{}}
	for _, at := range texts {
		rewrite(rows, []place{at}, func(text string) string {
			_, style, ok := cell.Plain(text)
			switch {
			case !ok:
			case style == cell.Comma:
				p.commas = true
			case style == cell.MaybePoint && mark == ',':
				return strings.Replace(text, ".", "", 1)
			case style == cell.MaybePoint && mark == 0 && p.first[at.column] == "":
				p.first[at.column] = fmt.Sprintf("%s in row %d", table.Quote(text), at.row)
			}
			return text
		})
	}
	return p
}

// refuseDoubtful fails a column with such a cell if the sheet has decimal commas, or the cell stands
// among whole hundreds.
func (p typedPoints) refuseDoubtful(t *table.Table) {
	hundreds := func(v float64) bool { return 100 <= math.Abs(v) && math.Abs(v) < 1000 && v == math.Trunc(v) }
	for j, place := range p.first {
		if j >= len(t.Columns) || t.Columns[j].Kind > table.Censored {
			continue
		}
		if p.commas || slices.ContainsFunc(t.Columns[j].Values, hundreds) {
			t.Columns[j].Err = grid.AmbiguousMark(place)
		}
	}
}
