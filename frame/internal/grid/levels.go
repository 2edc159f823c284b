package grid

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/table"
	"github.com/rocbook/rocbook/internal/safetext"
)

// levels makes c a factor of the builder's texts, in sorted order.
func (b *builder) levels(c *table.Column) {
	c.Codes, c.Levels = b.codes, b.texts
	if c.Codes == nil {
		c.Codes = filledWith(int32(-1), b.rows, b.rows)
	}
	mergeLevels(c, b.counts, true, func(text string) bool { return cell.Absent(text) > cell.Doubtful })
}

// TidyLevels merges the levels of a factor that a program made, if they differ
// only in case or spacing, and keeps their order. Levels that are blank, or that
// the options call missing, become missing.
func TidyLevels(c *table.Column, opts table.Options) {
	counts := make([]int32, len(c.Levels))
	for _, code := range c.Codes {
		if code >= 0 {
			counts[code]++
		}
	}
	missing := append(newBuilder(c.Name, 0, opts).missing, "")
	mergeLevels(c, counts, false, func(text string) bool { return slices.Contains(missing, cell.Fold(text)) })
}

type level struct {
	key  string
	code int32
}

// mergeLevels makes one level, in its most frequent spelling, of those with one key.
func mergeLevels(c *table.Column, counts []int32, sorted bool, absent func(string) bool) {
	levels := make([]level, 0, len(c.Levels))
	for code, text := range c.Levels {
		if !absent(text) {
			levels = append(levels, level{levelKey(text), int32(code)})
		}
	}
	slices.SortFunc(levels, func(a, b level) int {
		if order := strings.Compare(a.key, b.key); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(counts[b.code], counts[a.code]), strings.Compare(c.Levels[a.code], c.Levels[b.code]))
	})

	leader := filledWith(int32(-1), len(c.Levels), 0) // the spelling that stands for each
	leaders := make([]int32, 0, len(levels))
	var merged []string
	for i, l := range levels {
		if i == 0 || l.key != levels[i-1].key {
			leaders = append(leaders, l.code)
		} else {
			merged = append(merged, table.Quote(c.Levels[l.code])+" as "+table.Quote(c.Levels[leaders[len(leaders)-1]]))
		}
		leader[l.code] = leaders[len(leaders)-1]
	}
	if sorted {
		sortIfNumbers(leaders, c.Levels)
	} else {
		slices.Sort(leaders)
	}
	renumber(c, leader, leaders)

	const most = 5
	if len(merged) > most {
		merged = append(merged[:most], "and "+strconv.Itoa(len(merged)-most)+" more")
	}
	if merged != nil {
		c.Notef("read %s", strings.Join(merged, ", "))
	}
}

// levelKey also drops a full stop after a word.
func levelKey(text string) string {
	key := cell.Fold(text)
	if word, found := strings.CutSuffix(key, "."); found {
		if last, _ := utf8.DecodeLastRuneInString(word); unicode.IsLetter(last) {
			return word
		}
	}
	return key
}

func sortIfNumbers(codes []int32, texts []string) {
	numbers := make([]float64, len(texts))
	for _, code := range codes {
		var ok bool
		if numbers[code], _, ok = cell.Plain(texts[code]); !ok {
			return
		}
	}
	slices.SortStableFunc(codes, func(a, b int32) int { return cmp.Compare(numbers[a], numbers[b]) })
}

// renumber leaves c with the levels of leaders, in that order. It copies them,
// so that the column does not keep the whole file in memory.
func renumber(c *table.Column, leader, leaders []int32) {
	position := make([]int32, len(c.Levels))
	levels := make([]string, len(leaders))
	for i, code := range leaders {
		position[code] = int32(i)
	}
	for code, text := range c.Levels { // in the file's order, which is kind to the cache
		if leader[code] == int32(code) {
			levels[position[code]] = strings.Clone(safetext.FromSpreadsheet(cell.Trim(text)))
		}
	}
	for i, code := range c.Codes {
		if code >= 0 {
			if c.Codes[i] = leader[code]; leader[code] >= 0 {
				c.Codes[i] = position[leader[code]]
			}
		}
	}
	c.Levels = levels
}
