package frame

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/table"
)

// Join returns each row of f that has a match in other, with the further columns of that match.
// Rows match if they agree in the columns named by on, or without those, in all columns that
// the frames share. A missing value matches nothing. Rows keep the order of f, and a note
// counts those left out. A key may repeat in one frame, but not in both.
func (f Frame) Join(other Frame, on ...string) Frame { return f.join(other, on, false) }

// LeftJoin is [Frame.Join], but keeps the rows without a match, with missing cells.
func (f Frame) LeftJoin(other Frame, on ...string) Frame { return f.join(other, on, true) }

func (f Frame) join(other Frame, on []string, keepAll bool) Frame {
	if len(on) == 0 {
		on = slices.DeleteFunc(f.Names(), func(name string) bool { return !other.Has(name) })
	}
	keys, err := joinKeys(f, other, on)
	if err != nil {
		return Frame{err: err}
	}
	added := slices.DeleteFunc(slices.Clone(other.cols), func(c Column) bool {
		return slices.ContainsFunc(on, func(name string) bool { return other.Col(name).name == c.name })
	})
	for _, c := range added {
		if slices.Contains(f.Names(), c.name) {
			return failed("both frames have a column %q: join on it too, or Rename or Drop one", c.name)
		}
	}
	left, right, unmatched, err := matchRows(keys, f.Len(), keepAll)
	if err != nil {
		return Frame{err: err}
	}
	for j, c := range added {
		added[j] = c.take(right)
	}
	joined := f.Take(left).With(added...).withNotesOf(other)
	for _, name := range on {
		joined = joined.remarkOn(f.Col(name)).remarkOn(other.Col(name))
	}
	switch {
	case unmatched == 0:
		return joined
	case keepAll:
		return joined.remark("the join on %s found no match for %s", table.List(on), table.Counted(unmatched, "row"))
	}
	return joined.remark("the join on %s left out %s without a match", table.List(on), table.Counted(unmatched, "row"))
}

func (f Frame) withNotesOf(other Frame) Frame {
	for _, note := range slices.Concat(other.notes, other.remarks) {
		if !slices.Contains(f.notes, note) {
			f = f.remark("%s", note)
		}
	}
	return f
}

// joinKeys returns the columns to join on, with the rows of f and then those of other.
func joinKeys(f, other Frame, on []string) ([]Column, error) {
	left, errLeft := f.usable(on)
	right, errRight := other.usable(on)
	switch {
	case errLeft != nil || errRight != nil:
		return nil, cmp.Or(errLeft, errRight)
	case len(on) == 0:
		return nil, errors.New("the frames share no column to join on")
	}
	keys := make([]Column, len(on))
	for k := range keys {
		a, b := left[k], right[k]
		if a.Labelled() && b.kind == Numeric || b.Labelled() && a.kind == Numeric {
			a, b = a.AsNumbers(), b.AsNumbers()
		}
		var ok bool
		keys[k], ok = concatenate(a, b)
		if !ok { // an identifier may be text in one file and a number in the other
			keys[k], _ = concatenate(a.AsFactor(), b.AsFactor())
		}
	}
	return keys, nil
}

// matchRows pairs each of the first n rows of the keys with the later rows that agree with it.
func matchRows(keys []Column, n int, keepAll bool) (left, right []int, unmatched int, err error) {
	ids, count := identify(keys, keys[0].Len())
	matches, used := make([][]int, count), make([]bool, count)
	for i := n; i < len(ids); i++ {
		if !slices.ContainsFunc(keys, func(c Column) bool { return c.Missing(i) }) {
			matches[ids[i]] = append(matches[ids[i]], i-n)
		}
	}
	for i, id := range ids[:n] {
		found := matches[id]
		if len(found) > 1 && used[id] {
			return nil, nil, 0, fmt.Errorf("%s repeats in both frames, so its rows cannot be paired: "+
				"join on more columns, or keep one row of each with GroupBy", describeRow(keys, i))
		}
		used[id] = true
		if len(found) == 0 {
			unmatched++
		}
		if len(found) == 0 && keepAll {
			found = []int{noRow}
		}
		for _, row := range found {
			left, right = append(left, i), append(right, row)
		}
	}
	return left, right, unmatched, nil
}

// describeRow spells out some cells of a row for a message.
func describeRow(cols []Column, i int) string {
	cells := make([]string, min(len(cols), 6))
	for k := range cells {
		cells[k] = cols[k].name + " = " + table.Quote(cols[k].Text(i))
	}
	return strings.Join(cells, ", ")
}
