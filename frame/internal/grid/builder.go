package grid

import (
	"hash/maphash"
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// builder collects the cells of one column. A plain number goes straight into
// values. Any other text gets a code, and is interpreted once, at the end.
type builder struct {
	name     string
	capacity int
	missing  []string // the user's spellings of missing, folded
	asText   bool     // the user wants text
	verbatim bool     // numbers too are kept as text

	rows   int
	values []float64        // NaN where there is no plain number; nil until there is one
	styles [cell.Styles]int // how many plain numbers there are of each style
	codes  []int32          // indices into texts, or -1; nil until there is a text
	dictionary
	census *census
}

func newBuilder(name string, capacity int, opts table.Options) *builder {
	b := &builder{name: name, capacity: capacity}
	for _, text := range opts.Missing {
		b.missing = append(b.missing, cell.Fold(text))
	}
	b.asText = slices.ContainsFunc(opts.Text, func(wanted string) bool { return cell.Fold(wanted) == cell.Fold(name) })
	b.verbatim = b.asText
	return b
}

func (b *builder) add(text string) {
	value, code := math.NaN(), int32(-1)
	if text != "" && text != "NA" && (b.missing == nil || !slices.Contains(b.missing, cell.Fold(text))) {
		if v, style, ok := cell.Plain(text); ok && !b.verbatim {
			value = v
			b.styles[style]++
			if b.values == nil {
				b.values = filledWith(math.NaN(), b.rows, b.capacity)
			}
		} else if code = b.code(text); b.codes == nil {
			b.codes = filledWith(int32(-1), b.rows, b.capacity)
		}
	}
	if b.values != nil {
		b.values = append(b.values, value)
	}
	if b.codes != nil {
		b.codes = append(b.codes, code)
	}
	b.rows++
}

func filledWith[T any](value T, length, capacity int) []T {
	s := make([]T, length, max(length, capacity))
	for i := range s {
		s[i] = value
	}
	return s
}

// dictionary numbers distinct texts. A column of identifiers has millions, for
// which this open-addressed table takes a fifth of the memory of a map.
type dictionary struct {
	texts  []string
	counts []int32 // how often each text occurs
	slots  []int32 // an index into texts plus one, or zero
}

var seed = maphash.MakeSeed()

func (d *dictionary) code(text string) int32 {
	if 2*len(d.texts) >= len(d.slots) {
		d.slots = make([]int32, max(8, 2*len(d.slots)))
		d.texts = slices.Grow(d.texts, len(d.slots)/2-len(d.texts))
		d.counts = slices.Grow(d.counts, len(d.slots)/2-len(d.counts))
		for i, old := range d.texts {
			*d.slot(old) = int32(i + 1)
		}
	}
	slot := d.slot(text)
	if *slot == 0 {
		d.texts, d.counts = append(d.texts, text), append(d.counts, 0)
		*slot = int32(len(d.texts))
	}
	d.counts[*slot-1]++
	return *slot - 1
}

func (d *dictionary) slot(text string) *int32 {
	for i := maphash.String(seed, text); ; i++ {
		if slot := &d.slots[i&uint64(len(d.slots)-1)]; *slot == 0 || d.texts[*slot-1] == text {
			return slot
		}
	}
}
