package delimited

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/grid"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// oneColumn is the delimiter of a text that has none.
const oneColumn = '\n'

const (
	maxLine    = 16 << 20 // bytes
	titleLines = 100      // the lines that are examined for the look of a sentence
)

// splitter cuts text into rows of fields. It follows RFC 4180, and also takes
// any line end, spaces around quotes and R's \" inside them. The delimiter is an
// ASCII character; a space stands for any run of spaces and tabs.
type splitter struct {
	text      string
	firstLine int
	delimiter rune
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
		var tall []string // the fields with line breaks
		row.Line, row.Cells = c.line, row.Cells[:0]
		for more := true; more; more = c.nextField() {
			line := c.line
			field, err := c.field()
			if err != nil {
				return err
			}
			if c.line > line {
				tall = append(tall, field)
			}
			if row.Cells = append(row.Cells, cell.Trim(field)); len(row.Cells) > table.MaxColumns {
				return table.CheckSize(1, len(row.Cells))
			}
		}
		if c.at-start > maxLine {
			return table.Limitf("line %d is longer than %d MiB", row.Line, maxLine>>20)
		}
		if tall != nil && len(row.Cells) > 1 && slices.ContainsFunc(tall, s.holdsRows(len(row.Cells))) {
			return fmt.Errorf("a quoted cell runs from line %d to line %d, over what looks like rows of data: "+
				"remove the stray quotes, or else the line breaks in that cell", row.Line, c.line-1)
		}
		row.Spaced = row.Line <= titleLines &&
			strings.Count(s.text[start:c.at], string(s.delimiter)+" ") == len(row.Cells)-1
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
	if end-start > 2 && text[start] == '=' && text[start+1] == '"' && text[end-1] == '"' {
		return text[start+2 : end-1], nil // ="007", which keeps Excel from changing a cell
	}
	return text[start:end], nil
}

// quoted reads a field from just after its opening quote. It returns false for
// a field such as `"big" dog`, whose quotes are part of the text.
func (c *cursor) quoted(start int) (string, bool, error) {
	for _, escape := range []string{`""`, `\"`} {
		if rune(escape[0]) == c.delimiter {
			continue
		}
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
	return "", false, fmt.Errorf("line %d opens a quote that is not closed: "+
		"the file is cut short, or the quote is a stray one", c.line)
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

// holdsRows returns a test for a cell that two stray quotes made of the rows between
// them: each of its line breaks comes with a row's delimiters, and with a value.
func (s *splitter) holdsRows(width int) func(text string) bool {
	return func(text string) bool {
		breaks, delimiters, values := -1, strings.Count(text, string(s.delimiter)), 0
		for line := range strings.FieldsFuncSeq(" "+text+" ", func(r rune) bool { return r == '\n' || r == '\r' }) {
			breaks++
			for field := range strings.SplitSeq(line, string(s.delimiter)) {
				if cell.IsValue(cell.Trim(field)) {
					values++
				}
			}
		}
		if s.delimiter == ' ' && delimiters != breaks*(width-1) {
			return false // any sentence has many spaces
		}
		return breaks > 0 && delimiters >= breaks*(width-1) && values >= breaks
	}
}
