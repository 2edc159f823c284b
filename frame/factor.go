package frame

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// Factor returns a categorical column. The empty string is missing. Without
// levels, they are the distinct values in sorted order. With levels, a value
// that is none of them is an error. A model takes the first as its reference.
func Factor(name string, values []string, levels ...string) Column {
	if len(levels) == 0 {
		levels = distinctSorted(values)
	}
	c := Column{name: name, kind: Categorical, codes: make([]int32, len(values)), levels: slices.Clone(levels)}
	codes := map[string]int32{"": -1}
	for i, level := range levels {
		if _, taken := codes[level]; taken {
			return failedColumn(name, "the level %q is empty or given twice", level)
		}
		codes[level] = int32(i)
	}
	for i, v := range values {
		code, known := codes[v]
		if !known {
			code = int32(c.CodeOf(v))
			if code < 0 {
				return failedColumn(name, "row %d holds %q, which is not among the levels %s", i+1, v, table.List(levels))
			}
			codes[v] = code
		}
		c.codes[i] = code
	}
	return c
}

// Ordered is [Factor] for an ordinal column, with its levels lowest first. They
// may be left out only if the values are numbers, as the alphabet is no guide.
func Ordered(name string, values []string, levels ...string) Column {
	c := Factor(name, values, levels...)
	if len(levels) == 0 && !allNumbers(c.levels) {
		return failedColumn(name, "give the levels %s in their order, lowest first", table.List(c.levels))
	}
	if c.err == nil {
		c.kind = Ordinal
	}
	return c
}

func distinctSorted(values []string) []string {
	seen := map[string]bool{}
	for _, v := range values {
		seen[v] = true
	}
	delete(seen, "")
	levels := slices.Collect(maps.Keys(seen))
	sortLevels(levels)
	return levels
}

// sortLevels puts numbers in numeric order, and words in alphabetical order
// whatever their case, as R does in most locales.
func sortLevels(levels []string) {
	type entry struct {
		number       float64
		lower, level string
	}
	numeric := allNumbers(levels)
	entries := make([]entry, len(levels))
	for i, level := range levels {
		entries[i] = entry{lower: strings.ToLower(level), level: level}
		if numeric {
			entries[i].number, _ = strconv.ParseFloat(level, 64)
		}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.number, b.number), cmp.Compare(a.lower, b.lower), cmp.Compare(a.level, b.level))
	})
	for i, e := range entries {
		levels[i] = e.level
	}
}

func allNumbers(texts []string) bool {
	return !slices.ContainsFunc(texts, func(s string) bool {
		_, err := strconv.ParseFloat(s, 64)
		return err != nil
	})
}

// Levels returns the levels of a categorical, ordinal or boolean column, in the
// order of their codes, and nil for any other kind.
func (c Column) Levels() []string {
	if c.kind == Boolean {
		return []string{"false", "true"}
	}
	return slices.Clone(c.levels)
}

// Code returns the index in [Column.Levels] of cell i, or -1 if the cell is
// missing or the column has no levels.
func (c Column) Code(i int) int {
	if c.codes != nil {
		return int(c.codes[i])
	}
	if c.kind == Boolean && c.values[i] >= 0 {
		return int(c.values[i])
	}
	return -1
}

// CodeOf returns the code of the level that value names, or -1 if it names none
// or several. An exact match comes first; then letter case and surrounding
// spaces are ignored; then 1, 1.0 and true are alike, as are 0 and false. A
// level that is a value label also answers to its number or code in the file.
func (c Column) CodeOf(value string) int {
	if c.labels == nil {
		return matchLevel(c.Levels(), value)
	}
	// The code comes before a label's meaning as a number: 1 is the code 1, even if 2 is labelled "true".
	for _, code := range []int{matchName(c.levels, value), matchLevel(c.storedCodes(), value)} {
		if code >= 0 {
			return code
		}
	}
	return matchLevel(c.levels, value)
}

func matchLevel(levels []string, value string) int {
	if i := matchName(levels, value); i >= 0 {
		return i
	}
	want, ok := numberOf(value)
	if !ok {
		return -1
	}
	return onlyIndex(levels, func(level string) bool {
		v, ok := numberOf(level)
		return ok && v == want
	})
}

// numberOf reads a value typed by the user as a number, with true as 1.
func numberOf(value string) (float64, bool) {
	switch value = cell.Fold(value); value {
	case "true":
		return 1, true
	case "false":
		return 0, true
	}
	v, err := strconv.ParseFloat(value, 64)
	return v, err == nil
}

// AsFactor returns the column as a categorical one, whose levels are its
// distinct values in ascending order, under their value labels if they have any.
// A categorical or ordinal column is returned as it is. A failed column stays failed.
func (c Column) AsFactor() Column {
	if c.kind == Categorical || c.kind == Ordinal {
		return c
	}
	f := Column{name: c.name, kind: Categorical, codes: make([]int32, c.Len()), labels: c.labels, err: c.err}
	f.notes, f.inherited = c.notes, c.inherited
	var firstRows []int
	var seen distinctCells
	for i := range f.codes {
		if c.Missing(i) {
			f.codes[i] = -1
			continue
		}
		f.codes[i] = seen.index(c.key(i))
		if int(f.codes[i]) == len(firstRows) {
			firstRows = append(firstRows, i)
		}
	}
	slices.SortFunc(firstRows, func(i, j int) int {
		a, b := c.key(i), c.key(j)
		return cmp.Or(cmp.Compare(a.Lower, b.Lower), cmp.Compare(a.Upper, b.Upper))
	})
	rank := make([]int32, len(firstRows))
	for r, row := range firstRows {
		rank[f.codes[row]] = int32(r)
		level := c.Text(row)
		if c.labels != nil {
			level = cmp.Or(c.labels.labels[level], level)
		}
		f.levels = append(f.levels, level)
	}
	recode(f.codes, rank)
	return f
}

// key identifies cell i of a column without codes, and orders it.
func (c Column) key(i int) Interval {
	if c.kind == Censored {
		return Interval{c.values[i], c.upper[i]}
	}
	return Interval{c.values[i], c.values[i]}
}

// distinctCells numbers cells in the order in which they first appear. The
// first few are searched in turn, which for a status column beats hashing.
type distinctCells struct {
	few  []Interval
	rest map[Interval]int32
}

func (d *distinctCells) index(key Interval) int32 {
	if i := slices.Index(d.few, key); i >= 0 {
		return int32(i)
	}
	if len(d.few) < 8 {
		d.few = append(d.few, key)
		return int32(len(d.few) - 1)
	}
	i, ok := d.rest[key]
	if !ok {
		if d.rest == nil {
			d.rest = map[Interval]int32{}
		}
		i = int32(len(d.few) + len(d.rest))
		d.rest[key] = i
	}
	return i
}

// recode replaces each code k, unless it is missing, with to[k].
func recode(codes, to []int32) {
	for i, code := range codes {
		if code >= 0 {
			codes[i] = to[code]
		}
	}
}

// dropUnusedLevels removes the levels of a categorical column that no cell has.
// It rewrites the codes in place, so they must not be shared.
func (c Column) dropUnusedLevels() Column {
	if c.kind != Categorical {
		return c
	}
	to := make([]int32, len(c.levels))
	var levels []string
	for code, n := range c.counts() {
		if n > 0 {
			to[code] = int32(len(levels))
			levels = append(levels, c.levels[code])
		}
	}
	recode(c.codes, to)
	c.levels = levels
	return c
}

// counts returns the number of cells at each level.
func (c Column) counts() []int {
	counts := make([]int, len(c.Levels()))
	for i := range c.Len() {
		if code := c.Code(i); code >= 0 {
			counts[code]++
		}
	}
	return counts
}

// levelIndex numbers levels in the order in which they are met.
type levelIndex struct {
	levels []string
	codes  map[string]int32
}

func (x *levelIndex) of(level string) int32 {
	code, known := x.codes[level]
	if !known {
		if x.codes == nil {
			x.codes = map[string]int32{}
		}
		code = int32(len(x.levels))
		x.codes[level], x.levels = code, append(x.levels, level)
	}
	return code
}

func (x *levelIndex) position(level string) float64 { return float64(x.of(level)) }
