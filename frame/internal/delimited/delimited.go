// Package delimited reads text in which a character separates the fields.
package delimited

import (
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/rocbook/rocbook/frame/internal/grid"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// Read reads delimited text, finding out whatever the options leave open.
func Read(data string, opts table.Options) (table.Table, error) {
	text, notes, err := decode(data, opts.Encoding)
	if err != nil {
		return table.Table{}, err
	}
	if start := strings.TrimSpace(text[:min(len(text), 100)]); strings.HasPrefix(start, "<?xml") ||
		strings.HasPrefix(strings.ToLower(start), "<!doctype") || strings.HasPrefix(strings.ToLower(start), "<html") {
		return table.Table{}, errors.New("this is a web page or XML, not a table; save the data as CSV or .xlsx")
	} else if compact := strings.Join(strings.Fields(start), ""); strings.HasPrefix(compact, `{"`) || strings.HasPrefix(compact, `[{"`) {
		return table.Table{}, errors.New("this is JSON, which is not read; save the data as CSV")
	}

	s := splitter{text: text, firstLine: 1, delimiter: opts.Delimiter}
	if declared, rest, ok := sepLine(text); ok {
		s.text, s.firstLine = rest, 2
		if s.delimiter == 0 {
			s.delimiter = declared
		}
	}
	if s.delimiter == 0 {
		s.delimiter = sniff(s.text)
	}
	t, err := grid.Read(grid.Source{
		Scan:      s.scan,
		Rows:      countLines(s.text),
		Bytes:     len(s.text),
		Delimiter: s.delimiter,
		Quoted:    startsQuoted(s.text),
	}, opts)
	t.Notes = slices.Concat(notes, t.Notes)
	return t, err
}

// sepLine reads the first line by which a file tells Excel its delimiter: sep=;
func sepLine(text string) (delimiter rune, rest string, ok bool) {
	end := strings.IndexAny(text, "\r\n")
	if end < 0 {
		return 0, "", false
	}
	line := strings.Trim(text[:end], `"`)
	if len(line) <= len("sep=") || !strings.EqualFold(line[:len("sep=")], "sep=") {
		return 0, "", false
	}
	delimiter, _ = utf8.DecodeRuneInString(line[len("sep="):])
	if strings.HasPrefix(line[len("sep="):], `\t`) {
		delimiter = '\t'
	}
	return delimiter, text[end+lineEnd(text, end):], delimiter != '"' && delimiter < utf8.RuneSelf && delimiter != 0
}

// countLines returns at least the number of lines.
func countLines(text string) int {
	n := strings.Count(text, "\n") + 1
	if returns := strings.Count(text, "\r"); returns > 0 {
		n += returns - strings.Count(text, "\r\n")
	}
	return n
}

// startsQuoted reports whether most of the first lines start with a quote.
func startsQuoted(text string) bool {
	head := text[:min(len(text), 1<<12)]
	return 2*(strings.Count(head, "\n\"")+strings.Count(head, "\r\"")+1) > countLines(head)
}
