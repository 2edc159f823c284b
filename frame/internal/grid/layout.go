package grid

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// layout says where the table lies in its source.
type layout struct {
	*sample
	src    Source
	opts   table.Options
	header Row
	names  []string
	named  int // the cells up to the last name, in delimited text
	needed int // the fewest cells that a row of delimited text may have
	after  int // the data starts after this line
	notes  []string
}

var headerHint = table.Hint("Header(n)", "header N")

func findLayout(src Source, opts table.Options) (*layout, error) {
	s, err := takeSample(src, opts.Header)
	if opts.Header > 0 && (errors.Is(err, ErrEmpty) || err == nil && s.rows[0].Line != opts.Header) {
		return nil, fmt.Errorf("%s %d is empty, so it cannot be the header", src.unit(), opts.Header)
	}
	if err != nil {
		return nil, err
	}
	l := &layout{sample: s, src: src, opts: opts}
	if opts.Header == table.NoHeader {
		l.names, l.needed = make([]string, s.width), s.width
		if src.sheet() {
			l.names = make([]string, len(s.valued))
		}
		l.names[0] = "V1" // an unnamed first column would be taken for row names
		return l, nil
	}
	at := 0
	if opts.Header == 0 {
		if at, err = l.findHeader(); err != nil {
			return nil, err
		}
	}
	l.header, l.after = s.rows[at], s.rows[at].Line
	if at > 0 {
		l.notef("the header is %s %d; skipped %s above it, starting with %s",
			src.unit(), l.header.Line, table.Counted(at, src.unit()), quoteRow(s.rows[0]))
	}
	l.nameColumns(l.skipUnits(s.rows[at+1:]))
	return l, nil
}

func (l *layout) notef(format string, args ...any) {
	l.notes = append(l.notes, fmt.Sprintf(format, args...))
}

func quoteRow(row Row) string {
	cells := slices.DeleteFunc(slices.Clone(row.Cells), func(s string) bool { return s == "" })
	return table.Quote(strings.Join(cells, " "))
}

// findHeader returns the index of the row above the data that is most like a header.
func (l *layout) findHeader() (int, error) {
	start := l.skipPreamble()
	best, bestScore := -1, 0
	for i := start; i < len(l.rows) && !l.startsData(l.rows[i]); i++ {
		row := l.rows[i]
		if score := l.headerScore(row); score > bestScore ||
			score == bestScore && score > 0 && !l.hasLevel(row) && (row.AfterGap || l.rows[best].Spaced && !row.Spaced) {
			best, bestScore = i, score
		}
		if !slices.ContainsFunc(l.dense, l.isValued) && l.coverage(row) > 0.7 && !isComment(row) {
			break // among words alone, nothing else tells names from data
		}
	}
	if best < 0 {
		first := l.rows[start]
		return 0, fmt.Errorf("found no header: %s %d, %s, looks like data; "+
			"give the header's %s with %s, or 0 if there is none",
			l.src.unit(), first.Line, quoteRow(first), l.src.unit(), headerHint)
	}
	return best, nil
}

// skipPreamble passes over blocks of "key, value" lines that end in a gap before
// a line of names. In a narrow table they would pass for a header and data.
func (l *layout) skipPreamble() int {
	const longest = 30
	start := 0
	for i, row := range l.rows[:min(len(l.rows), longest)] {
		if _, words := l.tally(row); row.AfterGap && words > 0 && !slices.ContainsFunc(row.Cells, cell.IsValue) &&
			l.headerScore(row) > 0 && !l.hasLevel(row) && slices.ContainsFunc(l.rows[i:], l.startsData) {
			start = i
		}
		if j := row.firstFilled(); cell.Count(row.Cells, filled) > 2 || !isWord(row.Cells[j]) || l.hasLevel(row) {
			break
		}
	}
	return start
}

// startsData reports whether a row is surely data.
func (l *layout) startsData(row Row) bool {
	values, words := l.tally(row)
	return values > 0 && words == 0 && !isComment(row) && (l.coverage(row) > 0.8 || 2*values > len(l.dense))
}

// headerScore is zero for a row that cannot be the header, and otherwise grows
// with its number of different words. A row that is as wide as the data beats
// any that is not, and a comment comes after its equals.
func (l *layout) headerScore(row Row) int {
	names := map[string]bool{}
	for _, text := range row.Cells {
		if isWord(text) {
			names[text] = true
		}
	}
	values, words := l.tally(row)
	switch {
	case len(names) == 0, l.coverage(row) < 0.5, values > 0 && l.hasLevel(row):
		return 0
	case words == 0 && slices.ContainsFunc(l.dense, l.isValued) && l.hasLevel(row):
		return 0
	case isComment(row) && row.Cells[0] != "#" && len(row.Cells) != l.width:
		return 1
	case isComment(row) && row.Cells[0] != "#":
		return table.MaxColumns
	case l.src.sheet(), len(row.Cells) == l.width, len(row.Cells) == l.width-1:
		return table.MaxColumns + len(names)
	}
	return 1 + len(names)
}

// skipUnits passes over rows of units, labels or rules under the header, and
// returns the rest.
func (l *layout) skipUnits(rows []Row) []Row {
	const most = 2
	for range most {
		if len(rows) < 2 || !l.isUnits(rows[0]) {
			break
		}
		l.notef("skipped %s %d under the header, %s; if it is the header, use %s",
			l.src.unit(), rows[0].Line, quoteRow(rows[0]),
			table.Hint(fmt.Sprintf("Header(%d)", rows[0].Line), fmt.Sprint("header ", rows[0].Line)))
		l.after, rows = rows[0].Line, rows[1:]
	}
	return rows
}

func (l *layout) isUnits(row Row) bool {
	if strings.Trim(strings.Join(row.Cells, ""), "-:=+") == "" && !l.hasLevel(row) {
		return true
	}
	if slices.ContainsFunc(row.Cells, cell.IsValue) || l.hasLevel(row) {
		return false
	}
	// A single word may be a stray one in the first row of data.
	_, words := l.tally(row)
	marked := strings.ContainsAny(strings.Join(row.Cells, ""), "/([%")
	alone := cell.Count(row.Cells, filled) == 1 && len(row.Cells) > 1
	return words > 1 || words == 1 && (marked || alone)
}

// nameColumns takes the names from the header, given the first rows of data.
func (l *layout) nameColumns(data []Row) {
	l.names = slices.Clone(l.header.Cells)
	if l.src.Delimiter == ' ' && l.names[0] == "#" && len(l.names) > l.width {
		l.names = l.names[1:]
	} else if name, commented := strings.CutPrefix(l.names[0], "# "); commented {
		l.names[0] = name
	}
	if l.src.sheet() {
		l.names = append(l.names, make([]string, len(l.valued)-len(l.names))...)
		return
	}
	if l.hasRowNames(data) {
		l.names = slices.Insert(l.names, 0, "")
		if !l.src.Quoted || l.fractional[0] {
			l.notef("the header has one field fewer than the data, so the first column is taken for row names; " +
				"if another column lacks its name, add it")
		}
	}
	for l.named = len(l.names); l.named > 1 && l.names[l.named-1] == ""; {
		l.named--
	}
	// Excel and others leave off last fields that are mostly empty. If no row had
	// them, a delimiter within a name would be as likely.
	l.needed = l.named
	if l.src.Delimiter != ' ' && len(l.dense) > 1 &&
		slices.ContainsFunc(data, func(row Row) bool { return len(row.Cells) >= l.named }) {
		l.needed = min(l.named, slices.Max(l.dense)+1)
	}
}

// hasRowNames recognises R's write.table, whose header has no field for the row
// names. Those are different words or whole numbers.
func (l *layout) hasRowNames(data []Row) bool {
	if l.width != len(l.names)+1 {
		return false
	}
	data = slices.DeleteFunc(slices.Clone(data), func(row Row) bool { return len(row.Cells) != l.width })
	seen, lastFilled, measured := map[string]bool{}, false, 0
	for _, row := range data {
		name := row.Cells[0]
		if name == "" || seen[name] {
			return false
		}
		original, _, _ := strings.Cut(name, ".") // R names the copies of row 7 as 7.1, 7.2
		if cell.IsValue(name) && strings.Trim(name, "0123456789") != "" && (!l.src.Quoted || !seen[original]) {
			measured++
		}
		seen[name], lastFilled = true, lastFilled || row.Cells[l.width-1] != ""
	}
	return lastFilled && 2*measured <= len(data) && !l.splitsColumn(data)
}

// splitsColumn reports whether unquoted numbers with commas could be what gives
// each row one field more than the header.
func (l *layout) splitsColumn(data []Row) bool {
	if l.src.Delimiter != ',' || l.src.Quoted {
		return false
	}
	mark := byte(',')
	if slices.Contains(l.fractional, true) {
		mark = '.'
	}
	for j := range l.width - 1 {
		whole := func(row Row) bool {
			n, ok := joined(row, j)
			return !ok || math.IsNaN(n.With(mark))
		}
		if !slices.ContainsFunc(data, whole) {
			return true
		}
	}
	return false
}
