package grid

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/table"
	"github.com/rocbook/rocbook/internal/plumbing/safetext"
)

// levels makes c a factor of the builder's texts, in sorted order. It uses them up.
func (b *builder) levels(c *table.Column, exact bool) {
	c.Codes, c.Levels = b.codes, b.texts
	if c.Codes == nil {
		c.Codes = filledWith(int32(-1), b.rows, b.rows)
	}
	absent := func(text string) bool { return cell.Absent(text) > cell.Doubtful }
	mergeLevels(c, b.counts, merging{sorted: true, exact: exact || oneKey(c.Levels, absent), absent: absent})
}

// oneKey reports whether all the texts would merge. A column is not constant by design, so its
// spellings then mean something, as do the genotypes AA, Aa and aa.
func oneKey(texts []string, absent func(string) bool) bool {
	key := ""
	for _, text := range texts {
		if absent(text) {
			continue
		}
		if key != "" && levelKey(text) != key {
			return false
		}
		key = levelKey(text)
	}
	return true
}

// merging says how the texts of a column become levels.
type merging struct {
	sorted bool // or else they keep their order
	exact  bool // only texts that differ in nothing but spacing or the encoding of accents are merged
	absent func(string) bool
}

// TidyLevels merges the levels of a factor that a program made, if they differ
// only in spacing, and keeps their order. Levels that are blank, or that
// the options call missing, become missing.
func TidyLevels(c *table.Column, opts table.Options) {
	c.Levels = slices.Clone(c.Levels)
	counts := make([]int32, len(c.Levels))
	for _, code := range c.Codes {
		if code >= 0 {
			counts[code]++
		}
	}
	missing := append(newBuilder(c.Name, 0, opts).missing, "")
	absent := func(text string) bool { return slices.Contains(missing, cell.Fold(text)) }
	mergeLevels(c, counts, merging{exact: true, absent: absent})
}

// mergeLevels makes one level, in its most frequent spelling, of those with one key.
// It overwrites the levels and the counts.
func mergeLevels(c *table.Column, counts []int32, how merging) {
	leaders := make([]int32, 0, len(c.Levels)) // the spellings that stand for their keys
	var followers [][2]int32                   // each other spelling, with its leader
	var merged []string
	loose := false // some merged texts differ in more than spacing
	for alike := range spellings(c.Levels, how) {
		slices.SortFunc(alike, func(a, b spelling) int {
			i, j := a.code(), b.code()
			return cmp.Or(cmp.Compare(counts[j], counts[i]), strings.Compare(c.Levels[i], c.Levels[j]))
		})
		first := alike[0].code()
		leaders = append(leaders, first)
		for _, other := range alike[1:] {
			text := c.Levels[other.code()]
			followers = append(followers, [2]int32{other.code(), first})
			loose = loose || exactKey(text) != exactKey(c.Levels[first])
			merged = append(merged, table.Quote(text)+" as "+table.Quote(c.Levels[first]))
		}
	}
	if how.sorted {
		sortIfNumbers(leaders, c.Levels)
	} else {
		slices.Sort(leaders)
	}
	renumber(c, leaders, followers, counts)
	keepLevels(c, leaders)

	const most = 5
	if len(merged) > most {
		merged = append(merged[:most], "and "+strconv.Itoa(len(merged)-most)+" more")
	}
	if loose {
		c.Notef("read %s; to keep them apart, use %s", strings.Join(merged, ", "),
			table.Hint("ExactLevels()", "exact-levels"))
	} else if merged != nil {
		c.Notef("read %s", strings.Join(merged, ", "))
	}
}

func sortIfNumbers(codes []int32, texts []string) {
	var numbers []float64
	for _, code := range codes {
		v, _, ok := cell.Plain(texts[code])
		if !ok {
			return
		}
		if numbers == nil {
			numbers = make([]float64, len(texts))
		}
		numbers[code] = v
	}
	slices.SortStableFunc(codes, func(a, b int32) int { return cmp.Compare(numbers[a], numbers[b]) })
}

// renumber gives each cell the place of its level among leaders, using position as scratch.
func renumber(c *table.Column, leaders []int32, followers [][2]int32, position []int32) {
	for code := range position {
		position[code] = -1
	}
	for i, code := range leaders {
		position[code] = int32(i)
	}
	for _, pair := range followers {
		position[pair[0]] = position[pair[1]]
	}
	for i, code := range c.Codes {
		if code >= 0 {
			c.Codes[i] = position[code]
		}
	}
}

// keepLevels leaves c with the levels of leaders, in that order, and overwrites leaders.
// It copies the texts, so that the column does not keep the whole file in memory.
func keepLevels(c *table.Column, leaders []int32) {
	size := 0
	for code, text := range c.Levels {
		c.Levels[code] = safetext.FromSpreadsheet(cell.Trim(text))
		size += len(c.Levels[code])
	}
	var joined strings.Builder
	joined.Grow(size)
	lengths := leaders
	for i, code := range leaders {
		joined.WriteString(c.Levels[code])
		lengths[i] = int32(len(c.Levels[code]))
	}
	clear(c.Levels[len(lengths):])
	c.Levels = slices.Clip(c.Levels[:len(lengths)])
	rest := joined.String()
	for i, n := range lengths {
		c.Levels[i], rest = rest[:n], rest[n:]
	}
}
