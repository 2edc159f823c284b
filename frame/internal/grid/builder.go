package grid

import (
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
	stored   bool     // a plain number with a point is a worksheet's own, whatever the mark in its texts

	rows    int
	values  []float64        // NaN where there is no plain number; nil until there is one
	styles  [cell.Styles]int // how many plain numbers there are of each style
	largest float64          // the size of the largest that can be read only one way
	codes   []int32          // indices into texts, or -1; nil until there is a text
	dictionary
	census *census
}

func newBuilder(name string, capacity int, opts table.Options) *builder {
	b := &builder{name: name, capacity: capacity}
	for _, text := range opts.Missing {
		b.missing = append(b.missing, cell.Fold(text))
	}
	b.asText = wantsText(opts, name)
	b.verbatim = b.asText
	return b
}

func wantsText(opts table.Options, name string) bool {
	return slices.ContainsFunc(opts.Text, func(wanted string) bool { return cell.Fold(wanted) == cell.Fold(name) })
}

func (b *builder) isStored(style cell.Style) bool {
	return b.stored && (style == cell.Point || style == cell.MaybePoint)
}

// measure is cell.ParseMeasure, but gives a stored number its one reading.
func (b *builder) measure(text string) (cell.Measure, bool) {
	if v, style, ok := cell.Plain(text); ok && b.isStored(style) {
		n := cell.Number{Point: v, Comma: v}
		return cell.Measure{Lower: n, Upper: n}, true
	}
	return cell.ParseMeasure(text)
}

func (b *builder) add(text string) {
	value, code := math.NaN(), int32(-1)
	if text != "" && text != "NA" && (b.missing == nil || !slices.Contains(b.missing, cell.Fold(text))) {
		if v, style, ok := cell.Plain(text); ok && !b.verbatim {
			if value = v; b.isStored(style) {
				style = cell.Neutral
			}
			if b.styles[style]++; style < cell.MaybePoint && math.Abs(v) > b.largest {
				b.largest = math.Abs(v)
			}
			if b.values == nil {
				b.values = filledWith(math.NaN(), b.rows, b.capacity)
			}
		} else if code = b.code(text, b.rows, b.capacity); b.codes == nil {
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
