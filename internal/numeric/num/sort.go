package num

import (
	"math"
	"math/bits"
	"slices"
)

// Sort sorts x, which holds no NaN, in increasing order.
func Sort(x []float64) { new(Sorter).Sort(x) }

// Sorted returns a sorted copy of x, which holds no NaN. It deals a long x straight into that copy,
// by the leading bits of its keys, and then sorts pieces that need little scratch space and stay in the cache.
func Sorted(x []float64) []float64 {
	const long = 1 << 17
	var s Sorter
	sorted := Make[float64](len(x))
	if len(x) < long {
		copy(sorted, x)
		s.Sort(sorted)
		return sorted
	}
	low, high := key(x[0]), key(x[0])
	for _, v := range x {
		low, high = min(low, key(v)), max(high, key(v))
	}
	shift := uint(max(0, bits.Len64(high-low)-17)) & 63
	ends := make([]int32, (high-low)>>shift+1)
	for _, v := range x {
		ends[(key(v)-low)>>shift]++
	}
	largest := int(slices.Max(ends))
	s.keys, s.spareKeys = Make[uint64](largest), Make[uint64](largest)
	toStarts(ends)
	for _, v := range x {
		next := &ends[(key(v)-low)>>shift]
		sorted[*next] = v
		*next++
	}
	start := int32(0)
	for _, end := range ends {
		if end > start {
			s.Sort(sorted[start:end])
			start = end
		}
	}
	return sorted
}

// Order returns the indices that sort x, which holds no NaN. Equal values keep their order.
func Order(x []float64) []int32 { return new(Sorter).Order(nil, x) }

// A Sorter sorts by radix in linear time, and keeps its scratch space between calls.
type Sorter struct {
	keys, spareKeys []uint64
	spareRows       []int32
	counts          []int32
}

// Sort sorts x, which holds no NaN, in increasing order.
func (s *Sorter) Sort(x []float64) {
	s.load(x)
	s.sort(s.keys, s.spareKeys, nil, nil, 0)
	for i, k := range s.keys {
		x[i] = math.Float64frombits(k ^ (uint64(int64(^k)>>63) | 1<<63))
	}
}

// Order is the function Order, writing into dst if it is long enough.
func (s *Sorter) Order(dst []int32, x []float64) []int32 {
	s.load(x)
	dst, s.spareRows = Resize(dst, len(x)), Resize(s.spareRows, len(x))
	for i := range dst {
		dst[i] = int32(i)
	}
	if !slices.IsSorted(s.keys) {
		s.sort(s.keys, s.spareKeys, dst, s.spareRows, 0)
	}
	return dst
}

// key maps numbers to integers in the same order. Adding 0 makes −0 and +0 one key.
func key(v float64) uint64 {
	b := math.Float64bits(v + 0)
	return b ^ (uint64(int64(b)>>63) | 1<<63)
}

func (s *Sorter) load(x []float64) {
	s.keys, s.spareKeys = Resize(s.keys, len(x)), Resize(s.spareKeys, len(x))
	for i, v := range x {
		s.keys[i] = key(v)
	}
}

// insertionLimit is the size up to which insertion beats another radix pass.
const insertionLimit = 24

// sort deals keys into buckets by the leading bits in which they differ, recurses into the large
// buckets, and finishes each run of small ones by insertion. Rows, if not nil, move with their keys.
// The counters of enclosing calls lie in s.counts[:used].
func (s *Sorter) sort(keys, spare []uint64, rows, spareRows []int32, used int) {
	if len(keys) <= insertionLimit {
		insertionSort(keys, rows)
		return
	}
	low, high := keys[0], keys[0]
	for _, k := range keys {
		low, high = min(low, k), max(high, k)
	}
	if low == high {
		return
	}
	shift := uint(max(0, bits.Len64(high-low)-min(bits.Len(uint(len(keys))), 17))) & 63
	buckets := int((high-low)>>shift) + 1
	s.counts = slices.Grow(s.counts[:used], buckets)[:used+buckets]
	ends := s.counts[used:]
	deal(keys, spare, rows, spareRows, ends, low, shift)

	pending, start := int32(0), int32(0)
	for _, end := range ends {
		if end-start > insertionLimit {
			insertionSort(keys[pending:start], part(rows, pending, start))
			s.sort(keys[start:end], spare, part(rows, start, end), spareRows, used+buckets)
			pending = end
		}
		start = end
	}
	insertionSort(keys[pending:], part(rows, pending, start))
}

// deal is one stable counting pass. It leaves the end of each bucket in ends.
func deal(keys, spare []uint64, rows, spareRows, ends []int32, low uint64, shift uint) {
	clear(ends)
	for _, k := range keys {
		ends[(k-low)>>shift]++
	}
	toStarts(ends)
	for i, k := range keys {
		next := &ends[(k-low)>>shift]
		spare[*next] = k
		if rows != nil {
			spareRows[*next] = rows[i]
		}
		*next++
	}
	copy(keys, spare)
	copy(rows, spareRows)
}

// toStarts turns the sizes of buckets into the places where they start.
func toStarts(sizes []int32) {
	var sum int32
	for b, n := range sizes {
		sizes[b] = sum
		sum += n
	}
}

func part(rows []int32, from, to int32) []int32 {
	if rows == nil {
		return nil
	}
	return rows[from:to]
}

// settle moves each key up to two places forward, without a branch. After a radix pass that leaves little to insert.
func settle(keys []uint64) {
	a, b := min(keys[0], keys[1]), max(keys[0], keys[1])
	for i, k := range keys[2:] {
		keys[i], a, b = min(a, k), min(b, max(a, k)), max(b, k)
	}
	keys[len(keys)-2], keys[len(keys)-1] = a, b
}

func insertionSort(keys []uint64, rows []int32) {
	if rows == nil && len(keys) > 2 {
		settle(keys)
	}
	for i := 1; i < len(keys); i++ {
		k, j := keys[i], i
		if keys[j-1] <= k {
			continue
		}
		for ; j > 0 && keys[j-1] > k; j-- {
			keys[j] = keys[j-1]
		}
		keys[j] = k
		if rows != nil {
			row := rows[i]
			copy(rows[j+1:i+1], rows[j:i])
			rows[j] = row
		}
	}
}
