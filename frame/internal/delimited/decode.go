package delimited

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/rocbook/rocbook/frame/internal/charset"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// decode returns data as UTF-8. A byte-order mark outranks the given encoding, if any.
func decode(data string, enc encoding.Encoding) (text string, notes []string, err error) {
	if wide := wideEncoding(data); wide != nil {
		enc = wide
	} else if strings.HasPrefix(data, "\ufeff") {
		enc = nil
	}
	if text = data; enc != nil {
		if text, err = enc.NewDecoder().String(data); err != nil {
			return "", nil, fmt.Errorf("the text cannot be decoded: %w", err)
		}
		if i := strings.IndexRune(text, utf8.RuneError); i >= 0 {
			line := countLines(text[:i])
			notes = append(notes, fmt.Sprintf("line %d has bytes that are not text in the file's encoding", line))
		}
	}
	if binary(text) {
		return "", nil, errors.New("this is not text, nor any other format that is read; save the data as CSV")
	}
	if !utf8.ValidString(text) {
		text, notes = fromWindows(text)
	}
	return strings.TrimRight(strings.TrimPrefix(text, "\ufeff"), "\x1a\x00"), notes, nil
}

// wideEncoding recognises UTF-16 and UTF-32 by their byte-order mark, and UTF-16
// without one by the zero halves of its ASCII characters.
func wideEncoding(data string) encoding.Encoding {
	switch {
	case strings.HasPrefix(data, "\xff\xfe\x00\x00"), strings.HasPrefix(data, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case strings.HasPrefix(data, "\xff\xfe"), strings.HasPrefix(data, "\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	}
	head := data[:min(len(data), 1<<12)]
	var zeros [2]int
	for i := range len(head) {
		if head[i] == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case 4*zeros[1] > len(head) && zeros[1] > 10*zeros[0]:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case 4*zeros[0] > len(head) && zeros[0] > 10*zeros[1]:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// binary reports whether the start of text has too many control characters.
func binary(text string) bool {
	head, controls := text[:min(len(text), 1<<12)], 0
	for i := range len(head) {
		if b := head[i]; b < '\t' || '\r' < b && b < '\x1a' {
			controls++
		}
	}
	return controls > 2 && 20*controls > len(head)
}

// fromWindows reads each line that is not UTF-8 as Windows-1252. The code page
// cannot change a number, so a note is enough. A line in which most characters
// outside ASCII are UTF-8 keeps them: only its stray bytes are converted.
func fromWindows(text string) (string, []string) {
	var b strings.Builder
	b.Grow(len(text) + len(text)/16)
	var notes []string
	for line := range strings.Lines(text) {
		if utf8.ValidString(line) {
			b.WriteString(line)
			continue
		}
		start, mixed := b.Len(), mostlyUTF8(line)
		for len(line) > 0 {
			r, size := utf8.DecodeRuneInString(line)
			if size == 1 || !mixed {
				r, size = charmap.Windows1252.DecodeByte(line[0]), 1
			}
			b.WriteRune(r)
			line = line[size:]
		}
		if notes == nil {
			notes = []string{fmt.Sprintf("line %d is not UTF-8, and was read as Windows-1252: %s; "+
				"if that is garbled, name the encoding, as in %s",
				countLines(b.String()[:start]), table.Quote(strings.TrimSpace(b.String()[start:])), charset.Hint)}
		}
	}
	return b.String(), notes
}

func mostlyUTF8(line string) bool {
	balance := 0
	for _, r := range line {
		if r == utf8.RuneError {
			balance--
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance >= 0
}
