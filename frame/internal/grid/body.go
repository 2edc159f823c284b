package grid

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// body is one pass over the rows under the header.
type body struct {
	*layout
	cols  []*builder // nil for a column that this pass leaves out
	rows  int
	lines lineMap
	held  []Row // rows that are notes if no data follows them

	skipped  sightings // comments and repeated headers
	doubtful sightings // data that starts like a comment or a summary
	short    sightings // data without its last, empty fields
	gaps     sightings // data after an empty row
}

// sightings counts the rows of one kind, and keeps the first.
type sightings struct {
	n      int
	first  Row
	before int // the rows of data above the first
}

func (b *body) sight(s *sightings, row Row) {
	if s.n++; s.n == 1 {
		s.first, s.before = row, b.rows
		s.first.Cells = slices.Clone(row.Cells)
	}
}

// mostHeld is the most rows of notes that may follow the data.
const mostHeld = 200

func (b *body) read() error {
	if err := b.src.each(b.visit); err != nil {
		return err
	}
	if b.short.n == 1 { // a program leaves fields off in many rows, a slip in one
		return b.misfit(b.short.first)
	}
	return nil
}

// remarks says what was skipped, and what was read in spite of a doubt.
func (b *body) remarks() []string {
	var notes []string
	note := func(s sightings, format string) {
		if s.n == 0 {
			return
		}
		text := fmt.Sprintf(format, b.src.unit(), s.first.Line, quoteRow(s.first))
		if s.n > 1 {
			text += fmt.Sprintf(", and %d more of that kind", s.n-1)
		}
		notes = append(notes, text)
	}
	note(b.skipped, "skipped %s %d, a comment or a repeated header: %s")
	note(b.doubtful, "read %s %d as data, though it starts like a summary or a comment: %s")
	note(b.short, "took the absent last fields of %s %d for missing: %s")
	if last := b.rows - b.gaps.before; b.gaps.n == 1 && last <= 5 && b.gaps.before > 2*last {
		note(b.gaps, "an empty row sets %s %d apart from the data above; remove it if it is a note: %s")
	}
	if len(b.held) > 0 {
		notes = append(notes, fmt.Sprintf("skipped %s below the data, from %s %d: %s",
			table.Counted(len(b.held), b.src.unit()), b.src.unit(), b.held[0].Line, quoteRow(b.held[0])))
	}
	return notes
}

func (b *body) where(row int) string { return fmt.Sprint(b.src.unit(), " ", b.lines.line(row)) }

func (b *body) visit(row Row) error {
	if row.Line <= b.after {
		return nil
	}
	if len(row.Cells) > 1 && slices.Equal(row.Cells, b.header.Cells) ||
		isComment(row) && (!b.fits(row) || b.isValued(0)) && b.fewValues(row) {
		b.sight(&b.skipped, row)
		return nil
	}
	if row.label = b.rowLabel(row); len(b.held) < mostHeld && b.mayBeNote(row) {
		row.Cells = slices.Clone(row.Cells)
		b.held = append(b.held, row)
		return nil
	}
	for _, held := range b.held {
		if err := b.add(held); err != nil {
			return err
		}
	}
	b.held = b.held[:0]
	return b.add(row)
}

// mayBeNote reports whether a row, if no data follows it, is a note or a total.
func (b *body) mayBeNote(row Row) bool {
	apart := row.AfterGap || len(b.held) > 0
	if !apart && row.label == ordinary && b.fits(row) && row.Cells[len(row.Cells)-1] != "" && len(row.Cells) >= b.width {
		return false // the common case, decided cheaply
	}
	j := row.firstFilled()
	text, alone := row.Cells[j], len(b.names) > 1 && cell.Count(row.Cells, filled) == 1
	switch {
	case b.rows == 0:
		return false
	case b.isSummary(row):
		return true
	case !isWord(text): // a rule, or the date of an export
		_, _, number := cell.Plain(text)
		return alone && (strings.HasPrefix(text, "--") || apart && (!number || !b.fits(row)))
	case b.recurs(j, text):
		return false
	case row.label == total, row.label != ordinary && (len(b.held) > 0 || apart && !b.hasLevel(row)):
		return true
	}
	prose := strings.ContainsAny(text, " :*#†`")
	if !b.fits(row) {
		if apart && (b.isValued(j) || strings.Contains(text, ":")) {
			return true
		}
		return (apart || prose || b.isValued(j) || len(row.Cells) == 1 || b.src.Delimiter == ' ') && b.fewValues(row)
	}
	if values, _ := b.tally(row); values > 0 {
		return apart && (b.isValued(j) || strings.HasSuffix(text, ":")) && 2*cell.Count(row.Cells, filled) <= len(b.dense)
	}
	return !b.hasLevel(row) && (apart || prose || b.isValued(j) && alone)
}

// fewValues reports whether a row has fewer values than half a row of data.
func (b *body) fewValues(row Row) bool {
	values, usual := cell.Count(row.Cells, cell.IsValue), 0
	for _, j := range b.dense {
		if b.valued[j] {
			usual++
		}
	}
	return values == 0 || 2*values < usual || 3*values < len(row.Cells) && len(row.Cells) > len(b.names)+1
}

// fits reports whether a row has a cell for each name that needs one, and no more.
func (b *body) fits(row Row) bool {
	n := len(row.Cells)
	if n <= len(b.names) || b.src.sheet() {
		return n >= b.needed || b.opts.Fill
	}
	return !slices.ContainsFunc(row.Cells[len(b.names):], filled) && (n <= b.width || !b.splitsNumber(row))
}

// splitsNumber reports whether a comma within a number, such as 2,5 or 1,234.5,
// may have pushed the row's later cells to the right.
func (b *body) splitsNumber(row Row) bool {
	for j := 0; b.src.Delimiter == ',' && j < len(b.fractional) && j+1 < len(row.Cells); j++ {
		if n, ok := joined(row, j); ok && (b.fractional[j] || n.Style() != cell.Comma) {
			return true
		}
	}
	return false
}

// joined reads cell j and the next as one number with a comma in it.
func joined(row Row, j int) (cell.Number, bool) {
	m, ok := cell.ParseMeasure(row.Cells[j] + "," + row.Cells[j+1])
	if m.Form == cell.Below {
		m.Lower = m.Upper
	}
	return m.Lower, ok && row.Cells[j] != "" && row.Cells[j+1] != ""
}

func (b *body) add(row Row) error {
	if err := b.check(row); err != nil {
		return err
	}
	b.lines.add(b.rows, row.Line)
	b.rows++
	for j, c := range b.cols {
		if c != nil && j < len(row.Cells) {
			c.add(row.Cells[j])
		} else if c != nil {
			c.add("")
		}
	}
	return nil
}

// check refuses a row that cannot be data, and records one that earns a note.
func (b *body) check(row Row) error {
	switch {
	case !b.fits(row):
		return b.misfit(row)
	case b.isSummary(row) && !b.isText(row.firstFilled()):
		return fmt.Errorf("%s %d, %s, is a summary among the data: "+
			"remove it, or if it is data, read its label's column with %s",
			b.src.unit(), row.Line, quoteRow(row), table.Hint("AsText(name)", "as-text"))
	case len(row.Cells) < len(b.cols) && int64(b.rows)*int64(len(b.cols)) > maxFilledCells:
		return table.Limitf("filling the short rows gives more than %d cells", maxFilledCells)
	case row.label > statistic, isComment(row) && 2*b.comments < len(b.sample.rows):
		b.sight(&b.doubtful, row)
	}
	if len(row.Cells) < b.named && !b.opts.Fill {
		b.sight(&b.short, row)
	}
	if row.AfterGap && b.rows > 0 {
		b.sight(&b.gaps, row)
	}
	return nil
}

// isText reports whether the user wants column j as text.
func (b *body) isText(j int) bool { return j < len(b.names) && wantsText(b.opts, b.names[j]) }

// maxFilledCells limits a table with short rows, which can be far larger than its file.
const maxFilledCells = table.MaxCells / 10

func (b *body) misfit(row Row) error {
	advice := "if only empty cells at its end were left off, use " + table.Hint("FillRows()", "fill-rows")
	if len(row.Cells) > len(b.names) {
		advice = fmt.Sprintf("each column needs a name, and a cell that holds %q needs quotes; "+
			"if that is not the delimiter, give it with %s",
			b.src.Delimiter, table.Hint("Delimiter(r)", "delimiter"))
		if b.src.Delimiter == ',' {
			advice = "each column needs a name, and a text or a number with a comma in it needs quotes; " +
				"if the header is another line, give it with " + headerHint
		}
	}
	return fmt.Errorf("line %d has %s, but the table has %s (%s): %s", row.Line, table.Counted(len(row.Cells), "field"),
		table.Counted(len(b.names), "column"), table.Quote(strings.Join(row.Cells, string(b.src.Delimiter))), advice)
}
