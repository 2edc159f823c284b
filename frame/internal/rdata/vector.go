package rdata

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// sequence is a compact vector such as 1:n, which is expanded only when used.
type sequence struct{ start, step float64 }

// compact reads a vector in one of the alternative forms of R 3.5 and later. One
// of a class that only its package can expand stays of compactType.
func (d *decoder) compact() *item {
	info, state, attributes := d.item(), d.item(), d.item()
	it := item{kind: compactType}
	switch class := info.element(0).data; class {
	case "compact_intseq", "compact_realseq":
		if state.length != 3 || !state.isNumbers() {
			return d.fail(errDamaged)
		}
		n := state.number(0)
		if !(n >= 0) {
			return d.fail(errDamaged)
		}
		steps := &sequence{state.number(1), state.number(2)}
		it = item{kind: realType, length: int(min(n, math.MaxInt32)), sequence: steps}
	case "wrap_integer", "wrap_real", "wrap_logical", "wrap_string", "wrap_list":
		it = *state.element(0)
	case "deferred_string": // numbers to be shown as text
		if numbers := state.element(0); numbers.isNumbers() {
			it = item{kind: stringType, length: numbers.length, deferred: numbers}
		}
	default:
		if strings.HasPrefix(class, "arrow::array_") { // the state is the plain vector
			it = *state
			if attributes == null {
				return &it
			}
		}
	}
	it.attributes = attributes
	return &it
}

// element returns an element of a list or pairlist, or null.
func (it *item) element(i int) *item {
	if i < 0 || i >= len(it.items) {
		return null
	}
	return it.items[i]
}

func (it *item) attribute(name string) *item {
	if it.attributes == nil {
		return null
	}
	return it.attributes.element(slices.Index(it.attributes.tags, name))
}

func (it *item) inherits(class string) bool {
	return slices.Contains(it.attribute("class").texts, class)
}

func (it *item) isNumbers() bool {
	return it.kind == logicalType || it.kind == integerType || it.kind == realType
}

// number returns element i of a vector of numbers; NaN for NA.
func (it *item) number(i int) float64 {
	switch {
	case it.sequence != nil:
		return it.sequence.start + float64(float64(i)*it.sequence.step)
	case it.kind == realType:
		if v := math.Float64frombits(it.bits(i)); !math.IsNaN(v) {
			return v
		}
	default:
		if v := int32(word(it.data[4*i:])); v != math.MinInt32 {
			return float64(v)
		}
	}
	return math.NaN()
}

func (it *item) bits(i int) uint64 {
	return uint64(word(it.data[8*i:]))<<32 | uint64(word(it.data[8*i+4:]))
}

// numbers returns n elements of a vector of numbers, from the given one on.
func (it *item) numbers(from, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = it.number(from + i)
	}
	return values
}

// strings returns the first elements of a character vector, at most limit.
func (it *item) strings(limit int) []string {
	if it.deferred == nil {
		return it.texts[:min(limit, len(it.texts))]
	}
	texts := make([]string, min(limit, it.length))
	for i := range texts {
		if v := it.deferred.number(i); v == math.Trunc(v) && math.Abs(v) < 1e15 {
			texts[i] = strconv.FormatInt(int64(v), 10)
		} else if !math.IsNaN(v) {
			texts[i] = strconv.FormatFloat(v, 'g', 15, 64)
		}
	}
	return texts
}
