package grid

import (
	"errors"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// sample is the top of a source, with what it shows about each column.
type sample struct {
	rows   []Row
	width  int              // the usual number of cells in a row
	dense  []int            // the columns that most rows fill
	valued []bool           // whether a column mostly holds values, not words
	words  []map[string]int // how often each folded word occurs in a column

	coded      []bool // whether a column's numbers, summaries aside, are codes such as 0 and 1
	fractional []bool // whether a column has a number with a decimal point
	comments   int    // the rows that start with #
}

// takeSample reads some rows of src, from the given line on.
func takeSample(src Source, from int) (*sample, error) {
	const enoughRows, enoughCells = 300, 500_000
	enough := errors.New("enough")
	s, cells := &sample{}, 0
	err := src.each(func(row Row) error {
		if row.Line < from {
			return nil
		}
		row.Cells = slices.Clone(row.Cells)
		s.rows = append(s.rows, row)
		if cells += len(row.Cells); len(s.rows) == enoughRows || cells > enoughCells {
			return enough
		}
		return table.CheckSize(1, len(row.Cells))
	})
	if err != nil && !errors.Is(err, enough) {
		return nil, err
	}
	if len(s.rows) == 0 {
		return nil, ErrEmpty
	}
	s.profile()
	s.profileNumbers()
	return s, nil
}

func (s *sample) profile() {
	widths, widest := make([]int, len(s.rows)), 0
	for i, row := range s.rows {
		widths[i], widest = len(row.Cells), max(widest, len(row.Cells))
	}
	s.width = UsualWidth(widths)
	s.valued, s.words = make([]bool, widest), make([]map[string]int, widest)
	fills, values, words := make([]int, widest), make([]int, widest), make([]int, widest)
	wide := slices.DeleteFunc(slices.Clone(s.rows), func(row Row) bool { return cell.Count(row.Cells, filled) < 2 })
	if 5*len(wide) < len(s.rows) {
		wide = s.rows
	}
	for i, row := range wide {
		for j, text := range row.Cells {
			switch {
			case text == "":
				continue
			case cell.IsValue(text):
				values[j]++
			case cell.Absent(text) == cell.Present:
				if s.words[j] == nil {
					s.words[j] = map[string]int{}
				}
				s.words[j][cell.Fold(text)]++
				words[j] += min(i, 1) // the first is presumably the name
			}
			fills[j]++
		}
	}
	for j := range widest {
		s.valued[j] = values[j] > 0 && values[j] >= words[j]
		if 2*fills[j] > len(wide) {
			s.dense = append(s.dense, j)
		}
	}
}

func (s *sample) profileNumbers() {
	const fewestCodes = 4
	codes, others := make([]int, len(s.valued)), make([]int, len(s.valued))
	s.coded, s.fractional = make([]bool, len(s.valued)), make([]bool, len(s.valued))
	for _, row := range s.rows {
		if isComment(row) {
			s.comments++
		}
		if labelOf(row.Cells[row.firstFilled()]) != ordinary {
			continue
		}
		for j, text := range row.Cells {
			if v, _, ok := cell.Plain(text); ok && isCode(v) {
				codes[j]++
			} else if ok {
				others[j]++
				s.fractional[j] = s.fractional[j] || strings.Contains(text, ".")
			}
		}
	}
	for j := range s.coded {
		s.coded[j] = codes[j] >= fewestCodes && others[j] == 0
	}
}

// UsualWidth returns the number of cells in the rows that hold the most cells
// between them. A width that occurs once, as a long title's does, counts least.
func UsualWidth(widths []int) int {
	rows := map[int]int{}
	usual, best := 0, 0
	for _, width := range widths {
		rows[width]++
		if weight := 1 + (rows[width]-1)*width; weight >= best {
			usual, best = width, weight
		}
	}
	return usual
}

func isWord(text string) bool { return cell.Absent(text) == cell.Present && !cell.IsValue(text) }

func isComment(row Row) bool {
	return strings.HasPrefix(row.Cells[0], "#") && cell.Absent(row.Cells[0]) == cell.Present
}

// tally counts the values and the words that a row has in columns of values.
func (s *sample) tally(row Row) (values, words int) {
	for j, text := range row.Cells {
		if !s.isValued(j) {
			continue
		}
		if cell.IsValue(text) {
			values++
		} else if cell.Absent(text) == cell.Present {
			words++
		}
	}
	return values, words
}

func (s *sample) isValued(j int) bool { return j < len(s.valued) && s.valued[j] }

// recurs reports whether a word is one of the levels of column j.
func (s *sample) recurs(j int, text string) bool { return s.occurrences(j, text) > 1 }

func (s *sample) occurrences(j int, word string) int {
	if j >= len(s.words) {
		return 0
	}
	return s.words[j][cell.Fold(word)]
}

// hasLevel reports whether any cell of the row is one of its column's levels.
func (s *sample) hasLevel(row Row) bool {
	for j, text := range row.Cells {
		if !s.isValued(j) && s.recurs(j, text) {
			return true
		}
	}
	return false
}

// coverage returns the share of the dense columns that a row fills.
func (s *sample) coverage(row Row) float64 {
	n := 0
	for _, j := range s.dense {
		if j < len(row.Cells) && row.Cells[j] != "" {
			n++
		}
	}
	return float64(n+1) / float64(len(s.dense)+1)
}

// LooksLikeData reports whether src is more than a page of notes: it has
// several rows and columns, and a column of numbers or dates.
func LooksLikeData(src Source) bool {
	s, err := takeSample(src, 0)
	return err == nil && len(s.rows) > 3 && len(s.dense) > 1 && slices.ContainsFunc(s.dense, s.isValued)
}
