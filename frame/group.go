package frame

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// Sort returns the rows in the order of the named columns: numbers and dates rising, and levels
// in their order. A minus before a name, as in "-age", reverses it. Missing cells come last, and
// equal rows keep their order.
func (f Frame) Sort(columns ...string) Frame {
	keys, signs := make([]Column, len(columns)), make([]int, len(columns))
	for k, name := range columns {
		signs[k] = 1
		if !f.Has(name) && strings.HasPrefix(name, "-") {
			name, signs[k] = name[1:], -1
		}
		keys[k] = f.Col(name)
		if keys[k].err != nil {
			return Frame{err: keys[k].err}
		}
	}
	rows := allRows(f.Len())
	slices.SortFunc(rows, func(i, j int) int {
		for k := range keys {
			order := keys[k].order(i, j, signs[k])
			if order != 0 {
				return order
			}
		}
		return i - j
	})
	return f.Take(rows)
}

func allRows(n int) []int {
	rows := make([]int, n)
	for i := range rows {
		rows[i] = i
	}
	return rows
}

// order compares cells i and j, rising if sign is 1 and falling if it is −1, with missing ones last.
func (c *Column) order(i, j, sign int) int {
	if c.Missing(i) || c.Missing(j) {
		return num.Indicator(c.Missing(i)) - num.Indicator(c.Missing(j))
	}
	if c.codes != nil {
		return sign * cmp.Compare(c.codes[i], c.codes[j])
	}
	a, b := c.key(i), c.key(j)
	return sign * cmp.Or(cmp.Compare(a.Lower, b.Lower), cmp.Compare(a.Upper, b.Upper))
}

// Groups is a frame whose rows are divided by the values of some columns. Groups come in
// the order of [Frame.Sort], and rows with a missing value form groups of their own.
type Groups struct {
	data Frame
	keys []string
	rows [][]int
}

// GroupBy divides the rows by the values of the named columns.
func (f Frame) GroupBy(columns ...string) Groups {
	keys, err := f.usable(columns)
	if err != nil {
		return Groups{data: Frame{err: err}}
	}
	g := Groups{data: f, keys: columns}
	if len(keys) == 0 {
		g.rows = [][]int{allRows(f.Len())}
		return g
	}
	ids, count := identify(keys, f.Len())
	g.rows = make([][]int, count)
	for i, id := range ids {
		g.rows[id] = append(g.rows[id], i)
	}
	slices.SortFunc(g.rows, func(a, b []int) int {
		order := 0
		for k := 0; k < len(keys) && order == 0; k++ {
			order = keys[k].order(a[0], b[0], 1)
		}
		return order
	})
	return g
}

// usable returns the named columns, or the error of the frame or of the first that has one.
func (f Frame) usable(names []string) ([]Column, error) {
	cols := make([]Column, len(names))
	for k, name := range names {
		cols[k] = f.Col(name)
		if cols[k].err != nil {
			return nil, cols[k].err
		}
	}
	return cols, f.err
}

// identify numbers the distinct combinations of cells, in the order in which they first appear.
func identify(keys []Column, rows int) (ids []int, count int) {
	ids, count = make([]int, rows), min(rows, 1)
	for _, key := range keys {
		codes, seen := key.AsFactor().codes, map[[2]int]int{}
		for i := range ids {
			pair := [2]int{ids[i], int(codes[i])}
			id, known := seen[pair]
			if !known {
				id = len(seen)
				seen[pair] = id
			}
			ids[i] = id
		}
		count = len(seen)
	}
	return ids, count
}

// Err returns the first error met in making the groups, or nil.
func (g Groups) Err() error { return g.data.err }

// First returns the first row of each group. Sort the frame beforehand to say which that is.
func (g Groups) First() Frame { return g.data.Take(g.ends(false)) }

// Last returns the last row of each group, such as each patient's last visit.
func (g Groups) Last() Frame { return g.data.Take(g.ends(true)) }

func (g Groups) ends(last bool) []int {
	var ends []int
	for _, rows := range g.rows {
		switch {
		case len(rows) == 0:
		case last:
			ends = append(ends, rows[len(rows)-1])
		default:
			ends = append(ends, rows[0])
		}
	}
	return ends
}

// Frames returns the rows of each group, or else one frame with the error.
func (g Groups) Frames() []Frame {
	if g.Err() != nil {
		return []Frame{g.data}
	}
	frames := make([]Frame, len(g.rows))
	for k, rows := range g.rows {
		frames[k] = g.data.subset(rows)
	}
	return frames
}

// Summarise is [Groups.Summarise] with all rows as one group.
func (f Frame) Summarise(summaries ...string) Frame { return f.GroupBy().Summarise(summaries...) }

// Summarise returns a row for each group, with its values and a column for each summary.
//
// A summary is "name = expression", or an expression alone (see [Frame.Eval]). It may use
// earlier summaries, and these functions of a group's rows: count(), count(x), sum, mean, sd,
// median, quantile(x, p), min, max, first, last and distinct. They leave out missing cells.
// count(x) counts the rows in which x is present or, if x is a condition, true.
func (g Groups) Summarise(summaries ...string) Frame {
	if g.Err() != nil {
		return g.data
	}
	out := g.data.Select(g.keys...)
	if len(g.keys) > 0 {
		out = out.Take(g.ends(false))
	}
	for _, summary := range summaries {
		name, expression, named := strings.Cut(summary, "=")
		if !named || strings.ContainsAny(name, "<>!(") || strings.HasPrefix(expression, "=") {
			name, expression = summary, summary
		}
		e := &evaluator{data: out, groups: &g}
		out = out.compute(e, name, strings.TrimSpace(expression))
	}
	out.definitions = nil
	return out
}
