package delimited

import (
	"fmt"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/grid"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// oneColumn is the delimiter of a text that has none.
const oneColumn = '\n'

const maxLine = 16 << 20 // bytes

// splitter cuts text into rows of fields. It follows RFC 4180, and also takes
// any line end, spaces around quotes and R's \" inside them. The delimiter is an
// ASCII character; a space stands for any run of spaces and tabs.
type splitter struct {
	text      string
	firstLine int
	delimiter rune
	swallowed int // the first line with a quoted cell that seems to hold whole rows
}

// cursor is a position in a splitter's text.
type cursor struct {
	*splitter
	at, line int
	ends     [256]bool // the bytes that end a field
}

func (s *splitter) scan(yield func(grid.Row) bool) error {
	c := cursor{splitter: s, line: s.firstLine}
	c.ends['\n'], c.ends['\r'], c.ends[byte(s.delimiter)] = true, true, true
	c.ends['\t'] = c.ends['\t'] || s.delimiter == ' '
	var row grid.Row
	for c.at < len(s.text) {
		start := c.at
		row.Line, row.Cells = c.line, row.Cells[:0]
		for more := true; more; more = c.nextField() {
			field, err := c.field()
			if err != nil {
				return err
			}
			if row.Cells = append(row.Cells, cell.Trim(field)); len(row.Cells) > table.MaxColumns {
				return table.CheckSize(1, len(row.Cells))
			}
		}
		if c.at-start > maxLine {
			return table.Limitf("line %d is longer than %d MiB", row.Line, maxLine>>20)
		}
		if breaks := c.line - row.Line - 1; breaks > 0 && s.swallowed == 0 && s.delimiter != ' ' {
			s.checkSwallowed(row, breaks)
		}
		if !yield(row) {
			break
		}
	}
	return nil
}

// nextField steps over a delimiter and returns true, or over the line's end.
func (c *cursor) nextField() bool {
	if c.delimiter == ' ' {
		c.at = c.skipSpaces(c.at)
	}
	if n := lineEnd(c.text, c.at); n > 0 || c.at == len(c.text) {
		c.at += n
		c.line++
		return false
	}
	if c.delimiter != ' ' {
		c.at++
	}
	return true
}

// lineEnd returns the length of the line end at text[i], or zero.
func lineEnd(text string, i int) int {
	switch {
	case i >= len(text) || text[i] != '\n' && text[i] != '\r':
		return 0
	case strings.HasPrefix(text[i:], "\r\n"):
		return 2
	case strings.HasPrefix(text[i:], "\r\r\n"): // converted twice
		return 3
	}
	return 1
}

func (c *cursor) skipSpaces(i int) int {
	for i < len(c.text) && (c.text[i] == ' ' || c.text[i] == '\t' && c.delimiter != '\t') {
		i++
	}
	return i
}

func (c *cursor) field() (string, error) {
	text, start := c.text, c.skipSpaces(c.at)
	if start < len(text) && text[start] == '"' {
		if field, ok, err := c.quoted(start + 1); ok || err != nil {
			return field, err
		}
	}
	end := start
	for end < len(text) && !c.ends[text[end]] {
		end++
	}
	c.at = end
	return text[start:end], nil
}

// quoted reads a field from just after its opening quote. It returns false for
// a field such as `"big" dog`, whose quotes are part of the text.
func (c *cursor) quoted(start int) (string, bool, error) {
	for _, escape := range []string{`""`, `\"`} {
		end := closingQuote(c.text, start, escape)
		if end < 0 {
			continue
		}
		next := end + 1
		if c.delimiter != ' ' {
			next = c.skipSpaces(next)
		}
		if next == len(c.text) || c.ends[c.text[next]] {
			field := c.text[start:end]
			c.at, c.line = next, c.line+countLines(field)-1
			return strings.ReplaceAll(field, escape, `"`), true, nil
		}
	}
	if end := strings.IndexAny(c.text[start:], "\"\r\n"); end >= 0 && c.text[start+end] == '"' {
		return "", false, nil
	}
	return "", false, fmt.Errorf("line %d opens a quote that is not closed: the file is cut short, or the quote is a stray one", c.line)
}

// closingQuote returns the index of the first quote that is not escaped, or -1.
func closingQuote(text string, from int, escape string) int {
	for {
		i := strings.IndexByte(text[from:], '"')
		if i < 0 {
			return -1
		}
		switch i += from; {
		case escape == `""` && strings.HasPrefix(text[i:], escape):
			from = i + 2
		case escape == `\"` && text[i-1] == '\\':
			from = i + 1
		default:
			return i
		}
	}
}

// checkSwallowed looks for two stray quotes that made one cell of the rows between.
func (s *splitter) checkSwallowed(row grid.Row, breaks int) {
	for _, text := range row.Cells {
		if strings.Count(text, string(s.delimiter)) >= breaks*max(1, len(row.Cells)-1) {
			s.swallowed = row.Line
		}
	}
}

func (s *splitter) notes() []string {
	if s.swallowed == 0 {
		return nil
	}
	return []string{fmt.Sprintf("a quoted cell in line %d runs over lines that look like rows of data; check for a stray quote", s.swallowed)}
}
