package frame

import (
	"cmp"
	"math"
	"slices"
)

// Stack returns the rows of the frames one under another, with columns matched by name.
// Where a frame lacks a column, its cells are missing, and a note says so.
func Stack(frames ...Frame) Frame {
	var all Frame
	for k, next := range frames {
		if next.err != nil {
			return next
		}
		if k == 0 {
			all = next
			continue
		}
		all = all.stack(next)
		if all.err != nil {
			break
		}
	}
	return all
}

func (f Frame) stack(next Frame) Frame {
	if len(f.cols) == 0 {
		return next
	}
	names := slices.Concat(f.Names(), slices.DeleteFunc(next.Names(), f.Has))
	cols := make([]Column, len(names))
	for j, name := range names {
		if !f.Has(name) || !next.Has(name) {
			f = f.remark("column %q is not in every stacked frame, and is missing in the rows of the others", name)
		}
		a, b := f.colOrMissing(name), next.colOrMissing(name)
		var ok bool
		cols[j], ok = concatenate(a, b)
		if !ok {
			return failed("column %q holds %s in one frame, and %s in another", name, a.holds(), b.holds())
		}
	}
	return f.withColumns(cols).withNotesOf(next)
}

func (f Frame) colOrMissing(name string) Column {
	if f.Has(name) {
		return f.Col(name)
	}
	return Column{name: name, values: missingValues(f.Len())}
}

// concatenate returns the cells of a and then those of b, if they can share a column.
func concatenate(a, b Column) (c Column, ok bool) {
	c = Column{
		name: a.name, notes: slices.Concat(a.notes, b.notes), inherited: slices.Concat(a.inherited, b.inherited),
		err: cmp.Or(a.err, b.err),
	}
	if b.isBlank() {
		b = a.take(slices.Repeat([]int{noRow}, b.Len()))
	} else if a.isBlank() {
		a = b.take(slices.Repeat([]int{noRow}, a.Len()))
	}
	c.labels = a.labels.merged(b.labels)
	switch {
	case a.codes != nil && b.codes != nil:
		c.joinLevels(a, b)
	case a.codes != nil, b.codes != nil, (a.kind == Date) != (b.kind == Date):
		return c, false
	case a.kind == Censored, b.kind == Censored:
		c.kind, c.values = Censored, slices.Concat(a.values, b.values)
		c.upper = slices.Concat(a.upperLimits(), b.upperLimits())
	default:
		c.values = slices.Concat(a.values, b.values)
		if a.kind == b.kind {
			c.kind = a.kind
		}
	}
	return c, true
}

// isBlank reports whether a column has no values, and so no kind of its own.
func (c Column) isBlank() bool {
	return c.kind == Numeric && !slices.ContainsFunc(c.values, func(v float64) bool { return !math.IsNaN(v) })
}

func (c Column) upperLimits() []float64 {
	if c.kind == Censored {
		return c.upper
	}
	return c.values
}

// joinLevels gives c the cells of a and b, with the levels of a and then the further ones of b.
func (c *Column) joinLevels(a, b Column) {
	var index levelIndex
	c.codes = make([]int32, 0, a.Len()+b.Len())
	for _, part := range []Column{a, b} {
		to := make([]int32, len(part.levels))
		for code, level := range part.levels {
			to[code] = index.of(level)
		}
		c.codes = append(c.codes, part.codes...)
		recode(c.codes[len(c.codes)-part.Len():], to)
	}
	c.kind, c.levels = Categorical, index.levels
	if a.kind == Ordinal && len(c.levels) == len(a.levels) {
		c.kind = Ordinal
	}
	if c.Labelled() {
		*c = c.inOrderOfCodes()
	}
}
