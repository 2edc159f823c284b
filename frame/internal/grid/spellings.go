package grid

import (
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/rocbook/rocbook/frame/internal/cell"
)

// levelKey is cell.Fold, and also drops a full stop after a word.
func levelKey(text string) string {
	key := cell.Fold(text)
	if word, found := strings.CutSuffix(key, "."); found {
		if last, _ := utf8.DecodeLastRuneInString(word); unicode.IsLetter(last) {
			return word
		}
	}
	return key
}

// exactKey ignores only spacing and the encoding of accents, which no reader can see.
func exactKey(text string) string { return norm.NFC.String(cell.Squeeze(text)) }

// spelling is a text's index under four bytes of its key. For a million
// identifiers, these sort in much less time and memory than whole keys.
type spelling uint64

const headBytes = 4

// newSpelling takes the bytes from the given one on, with zeros after the key's end.
func newSpelling(text string, code int32, from int) spelling {
	if strings.ContainsFunc(text, func(r rune) bool { return r <= ' ' || r > '~' || r == '.' }) {
		text = levelKey(text) // any other key is just the text in lower case
	}
	s := spelling(code)
	for i := from; i < min(from+headBytes, len(text)); i++ {
		b := text[i]
		if 'A' <= b && b <= 'Z' {
			b += 'a' - 'A'
		}
		s |= spelling(b) << (56 - 8*(i-from))
	}
	return s
}

func (s spelling) head() uint32 { return uint32(s >> 32) }
func (s spelling) code() int32  { return int32(uint32(s)) }

// spellings yields the texts that share a key, in the order of the keys.
func spellings(texts []string, how merging) iter.Seq[[]spelling] {
	all := make([]spelling, 0, len(texts))
	for code, text := range texts {
		if !how.absent(text) {
			all = append(all, spelling(code))
		}
	}
	return func(yield func([]spelling) bool) { byHead(all, 0, texts, how.exact, yield) }
}

// byHead is spellings for texts whose keys agree before the given byte.
func byHead(run []spelling, from int, texts []string, exact bool, yield func([]spelling) bool) bool {
	const deepest = 64
	for i, s := range run {
		run[i] = newSpelling(texts[s.code()], s.code(), from)
	}
	slices.Sort(run)
	for len(run) > 0 {
		n := 1
		for n < len(run) && run[n].head() == run[0].head() {
			n++
		}
		var more bool
		switch {
		case n == 1:
			more = yield(run[:1])
		case run[0].head() != 0 && from < deepest:
			more = byHead(run[:n], from+headBytes, texts, exact, yield)
		default:
			more = byWholeKey(run[:n], texts, exact, yield)
		}
		if !more {
			return false
		}
		run = run[n:]
	}
	return true
}

// byWholeKey is spellings for texts whose keys start alike.
func byWholeKey(run []spelling, texts []string, exact bool, yield func([]spelling) bool) bool {
	type keyed struct {
		key  string
		code int32
	}
	keys := make([]keyed, len(run))
	for i, s := range run {
		keys[i] = keyed{levelKey(texts[s.code()]), s.code()}
		if exact {
			keys[i].key += "\x00" + exactKey(texts[s.code()])
		}
	}
	slices.SortFunc(keys, func(a, b keyed) int { return strings.Compare(a.key, b.key) })
	start := 0
	for i, k := range keys {
		if run[i] = spelling(k.code); i+1 < len(keys) && keys[i+1].key == k.key {
			continue
		}
		if !yield(run[start : i+1]) {
			return false
		}
		start = i + 1
	}
	return true
}
