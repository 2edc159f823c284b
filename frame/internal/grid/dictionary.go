package grid

import (
	"hash/maphash"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// dictionary numbers distinct texts. A column of identifiers has millions, for
// which this open-addressed table is much smaller and quicker than a map.
type dictionary struct {
	texts  []string
	counts []int32 // how often each text occurs
	slots  []slot  // at most three quarters full
}

type slot struct {
	hash uint32
	next int32 // the text's index plus one; zero in a free slot
}

var seed = maphash.MakeSeed()

// code returns the index of a text in the given row of a column of at most capacity rows.
func (d *dictionary) code(text string, row, capacity int) int32 {
	if n := len(d.texts); 4*n >= 3*len(d.slots) {
		room := max(2*n, 6)
		if n > 10_000 && n > row-row/100 && n < capacity {
			room = capacity // identifiers: grow once
		}
		d.grow(room)
	}
	hash := uint32(maphash.String(seed, text))
	s := d.find(hash, func(code int32) bool { return d.texts[code] == text })
	if s.next == 0 {
		d.texts, d.counts = append(d.texts, text), append(d.counts, 0)
		*s = slot{hash, int32(len(d.texts))}
	}
	d.counts[s.next-1]++
	return s.next - 1
}

func (d *dictionary) grow(room int) {
	d.texts, d.counts = slices.Grow(d.texts, room-len(d.texts)), slices.Grow(d.counts, room-len(d.counts))
	old := d.slots
	d.slots = num.Make[slot](room + room/3 + 2)
	for _, s := range old {
		if s.next != 0 {
			*d.find(s.hash, func(int32) bool { return false }) = s
		}
	}
}

// find returns the slot that has the hash and matches, or else the free one for it.
func (d *dictionary) find(hash uint32, matches func(code int32) bool) *slot {
	for i := int(uint64(hash) * uint64(len(d.slots)) >> 32); ; i++ {
		if i == len(d.slots) {
			i = 0
		}
		if s := &d.slots[i]; s.next == 0 || s.hash == hash && matches(s.next-1) {
			return s
		}
	}
}
