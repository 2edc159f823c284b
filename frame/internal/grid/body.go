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
	cols    []*builder // nil for a column that this pass leaves out
	rows    int
	lines   lineMap
	held    []Row // rows that are notes if no data follows them
	skipped int   // comments and repeated headers
	notes   []string
}

// mostHeld is the most rows of notes that may follow the data.
const mostHeld = 200

func (b *body) read() error {
	if err := b.src.each(b.visit); err != nil {
		return err
	}
	if b.skipped > 1 {
		b.notes[0] += fmt.Sprintf(", and %d more of that kind", b.skipped-1)
	}
	if len(b.held) > 0 {
		b.notes = append(b.notes, fmt.Sprintf("skipped %s below the data, from %s %d: %s",
			table.Counted(len(b.held), b.src.unit()), b.src.unit(), b.held[0].Line, quoteRow(b.held[0])))
	}
	return nil
}

func (b *body) where(row int) string { return fmt.Sprint(b.src.unit(), " ", b.lines.line(row)) }

func (b *body) visit(row Row) error {
	if row.Line <= b.after {
		return nil
	}
	if len(row.Cells) > 1 && slices.Equal(row.Cells, b.header.Cells) || isComment(row) && (!b.fits(row) || b.isValued(0)) && b.fewValues(row) {
		if b.skipped++; b.skipped == 1 {
			b.notes = append(b.notes, fmt.Sprintf("skipped %s %d, a comment or a repeated header: %s", b.src.unit(), row.Line, quoteRow(row)))
		}
		return nil
	}
	if len(b.held) < mostHeld && b.mayBeNote(row) {
		row.Cells = slices.Clone(row.Cells)
		b.held = append(b.held, row)
		return nil
	}
	for _, held := range b.held {
		if j := slices.IndexFunc(held.Cells, filled); b.isValued(j) && isTotal(held.Cells[j]) {
			return fmt.Errorf("%s %d, %s, is a summary among the data: remove it", b.src.unit(), held.Line, quoteRow(held))
		}
		if err := b.add(held); err != nil {
			return err
		}
	}
	b.held = b.held[:0]
	return b.add(row)
}

// mayBeNote reports whether a row, if no data follows it, is a note or a total.
func (b *body) mayBeNote(row Row) bool {
	j := slices.IndexFunc(row.Cells, filled)
	label := row.Cells[j]
	apart := row.AfterGap || len(b.held) > 0
	if !apart && b.fits(row) && row.Cells[len(row.Cells)-1] != "" && len(row.Cells) >= b.width && !isTotal(label) {
		return false // the common case, decided cheaply
	}
	if b.rows == 0 || !isWord(label) || b.recurs(j, label) {
		return false
	}
	if isTotal(label) || len(b.held) > 0 && isStatistic(label) {
		return true
	}
	prose := strings.ContainsAny(label, " :*#†`")
	if !b.fits(row) {
		if apart && (b.isValued(j) || strings.Contains(label, ":")) {
			return true
		}
		return (apart || prose || b.isValued(j) || len(row.Cells) == 1 || b.src.Delimiter == ' ') && b.fewValues(row)
	}
	if values, _ := b.tally(row); values > 0 {
		return apart && (b.isValued(j) || strings.HasSuffix(label, ":")) && 2*cell.Count(row.Cells, filled) <= len(b.dense)
	}
	return !b.hasLevel(row) && (apart || prose || b.isValued(j) && cell.Count(row.Cells, filled) == 1 && len(b.names) > 1)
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

// isTotal reports whether a label starts the summaries under a table.
func isTotal(label string) bool {
	if len(label) < len("sum") || len(label) > len("grand total (n = 1000000)") || label[0] < 'A' || label[1] < 'A' {
		return false
	}
	if i := strings.IndexAny(label, ":("); i >= 0 {
		label = strings.TrimSpace(label[:i])
	}
	return slices.ContainsFunc(totals, func(word string) bool { return len(word) == len(label) && strings.EqualFold(word, label) })
}

var totals = []string{
	"total", "totals", "subtotal", "grand total", "sum", "mean", "average", "median",
	"summe", "gesamt", "mittelwert", "moyenne", "totale", "totaal", "promedio",
}

// isStatistic reports whether a label continues the summaries under a table.
// Alone, these words could be data.
func isStatistic(label string) bool {
	return slices.Contains([]string{
		"n", "count", "sd", "std", "stdev", "std dev", "standard deviation", "se", "sem", "cv", "variance",
		"min", "max", "minimum", "maximum", "range", "iqr",
	}, strings.TrimRight(cell.Fold(label), ":."))
}

// fits reports whether a row has a cell for each name, and no more.
func (b *body) fits(row Row) bool {
	n := len(row.Cells)
	if n > len(b.names) {
		return b.src.sheet() || !slices.ContainsFunc(row.Cells[len(b.names):], filled)
	}
	return n >= b.needed || b.opts.Fill
}

func (b *body) add(row Row) error {
	if !b.fits(row) {
		return b.misfit(row)
	}
	if len(row.Cells) < len(b.cols) {
		// Short rows can make a table far larger than its file.
		if err := table.CheckSize(10*b.rows, len(b.cols)); err != nil && b.opts.Fill {
			return table.Limitf("filling the short rows gives more than %d cells", table.MaxCells/10)
		}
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

func (b *body) misfit(row Row) error {
	advice := "if only empty cells at its end were left off, use " + table.Hint("FillRows()", "fill-rows")
	if len(row.Cells) > len(b.names) {
		advice = fmt.Sprintf("a cell that holds %q needs quotes; if that is not the delimiter, give it with %s",
			b.src.Delimiter, table.Hint("Delimiter(r)", "delimiter"))
		if b.src.Delimiter == ',' {
			advice = "a text or a number with a comma in it needs quotes; if the header is another line, give it with " + headerHint
		}
	}
	return fmt.Errorf("line %d has %s, but the table has %s (%s): %s", row.Line, table.Counted(len(row.Cells), "field"),
		table.Counted(len(b.names), "column"), table.Quote(strings.Join(row.Cells, string(b.src.Delimiter))), advice)
}
