package delimited

import (
	"errors"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/grid"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// sniff returns the delimiter that makes the most convincing table of the first lines.
func sniff(text string) rune {
	if lines, _ := firstRows(text, oneColumn); numbersOnly(lines) {
		return oneColumn
	}
	best, bestScore := oneColumn, 0.0
	for _, delimiter := range "\t;|, " {
		rows, err := firstRows(text, delimiter)
		if errors.Is(err, table.ErrLimit) {
			return delimiter // reading reports it
		}
		// Any other error speaks against the delimiter, or reading reports it too.
		if score := tableScore(rows, delimiter); score > bestScore {
			best, bestScore = delimiter, score
		}
	}
	return best
}

// firstRows returns some rows that are not empty.
func firstRows(text string, delimiter rune) ([][]string, error) {
	const enoughRows, enoughCells, enoughLines = 150, 200_000, 1 << 20
	var rows [][]string
	cells := 0
	s := splitter{text: text, delimiter: delimiter}
	err := s.scan(func(row grid.Row) bool {
		if len(row.Cells) > 1 || row.Cells[0] != "" {
			rows, cells = append(rows, slices.Clone(row.Cells)), cells+len(row.Cells)
		}
		return len(rows) < enoughRows && cells < enoughCells && row.Line < enoughLines
	})
	return rows, err
}

// numbersOnly recognises a name over one column of numbers, whose decimal
// commas or spaces between thousands would pass for delimiters.
func numbersOnly(lines [][]string) bool {
	first := slices.IndexFunc(lines, func(line []string) bool { return cell.IsValue(line[0]) })
	if first < 1 || strings.ContainsAny(lines[first-1][0], ",;\t|") {
		return false
	}
	values, spaced, words := 0, 0, len(strings.Fields(lines[first-1][0]))
	for _, line := range lines[first:] {
		if words > 1 && len(strings.Fields(line[0])) == words {
			spaced++ // "1 250" under "status marker"
		}
		if cell.IsValue(line[0]) || cell.Absent(line[0]) != cell.Present {
			values++
		}
	}
	return 5*values > 4*len(lines[first:]) && spaced < len(lines[first:])
}

// tableScore is zero if the delimiter makes no table. Most weight goes to a
// header as wide as the data; then to not being the space, which text holds
// anyway; then to the shares of rows of one width and of cells that are values.
func tableScore(rows [][]string, delimiter rune) float64 {
	var widths []int
	for _, row := range rows {
		if len(row) > 1 {
			widths = append(widths, len(row))
		}
	}
	if len(widths) == 0 || 3*len(widths) < len(rows) && len(widths) < 10 {
		return 0
	}
	width := grid.UsualWidth(widths)
	regular, values := 0, 0
	for _, row := range rows {
		if len(row) == width {
			regular, values = regular+1, values+cell.Count(row, cell.IsValue)
		}
	}
	share := float64(regular) / float64(len(rows))
	score := 4*headerScore(rows, width, delimiter) + 2*share + float64(values)/float64(regular*width)
	if delimiter != ' ' {
		return score + 2*share
	}
	if values == 0 && share < 1 {
		return 0 // one column of words
	}
	return score
}

// headerScore is 1 if a row without numbers could name the rows under it, and
// less if the best such row has some. R leaves out one name, and rows may end early.
func headerScore(rows [][]string, width int, delimiter rune) float64 {
	const deepest = 50
	score := 0.0
	for i, row := range rows[:min(len(rows)-1, deepest)] {
		numbers := cell.Count(row, holdsValue)
		fits := len(row) == width || len(row) == width-1 || len(row) > width && delimiter != ' '
		switch {
		case len(row) < 2 || len(rows[i+1]) < 2:
		case numbers == 0 && fits:
			return 1
		case numbers < width && len(row) == width && score == 0 && 2*cell.Count(row, cell.IsValue) < width:
			score = 0.5
		case numbers > 0 && len(row) == width:
			return score
		}
	}
	return score
}

func holdsValue(text string) bool { return slices.ContainsFunc(strings.Fields(text), cell.IsValue) }
