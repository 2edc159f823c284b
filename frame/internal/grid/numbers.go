package grid

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// numbers fills in a numeric or censored column, or its error. It returns false
// if the builder read some plain number under the wrong decimal mark.
func (t *typist) numbers(c *table.Column, b *builder) bool {
	census := b.census
	mark, sure := t.decimalMark(census)
	foreign, grouped := cell.Comma, cell.MaybeComma
	if mark == ',' {
		foreign, grouped = cell.Point, cell.MaybePoint
	}
	percent := 2*census.percents > census.measures()
	if b.values != nil && (!sure || percent || b.styles[foreign]+b.styles[grouped] > 0) {
		return false
	}
	if !sure {
		doubtful := grouped
		if census.styles[doubtful] == 0 {
			doubtful = cell.MaybePoint + cell.MaybeComma - grouped
		}
		_, place, _ := t.find(b, func(text string) bool {
			m, ok := b.measure(text)
			return ok && (m.Lower.Style() == doubtful || m.Upper.Style() == doubtful)
		})
		c.Err = AmbiguousMark(place)
		return true
	}

	what := "a number"
	if percent {
		what = "a percentage like the others"
		c.Notef("read percentages as written, so that 12%% is 12")
	} else if census.styles[foreign] > 0 {
		what = fmt.Sprintf("a number with the decimal mark %q, which %s sets",
			mark, table.Hint("Decimal(r)", "decimal"))
	}
	if c.Err = t.strays(b, what, func(text string) bool {
		m, ok := b.measure(text)
		lower, upper := m.Lower.With(mark), m.Upper.With(mark)
		return !ok || !(lower <= upper) || m.Percent != percent && upper != 0 ||
			math.IsInf(upper-lower, 0) && math.IsInf(lower, 0) && math.IsInf(upper, 0)
	}); c.Err != nil {
		return true
	}

	b.measurements(c, mark)
	b.noteInclusiveLimit(c, mark)
	if census.styles[grouped] > 0 && t.opts.Decimal == 0 {
		example := map[byte]string{'.': "1,234", ',': "1.234"}[mark]
		c.Notef("read numbers such as %s as 1234; if they have decimals, give the mark with %s",
			example, table.Hint("Decimal(r)", "decimal"))
	}
	if t.delimiter == ';' && t.opts.Decimal == 0 && mark == '.' &&
		census.styles[cell.MaybePoint] > 0 && t.styles[cell.Point] == 0 {
		c.Notef("read the point in numbers such as 1.234 as the decimal mark; if it separates thousands, use %s",
			table.Hint("Decimal(',')", "decimal comma"))
	}
	if n := census.forms[cell.Range]; n > 0 {
		c.Notef("read %s such as 1-2 as intervals", table.Counted(n, "cell"))
	}
	return true
}

// AmbiguousMark is the error for a number such as 1.234 at the given place.
func AmbiguousMark(place string) error {
	return fmt.Errorf("%s may have a decimal mark or a thousands separator; give the decimal mark with %s or %s",
		place, table.Hint("Decimal('.')", "decimal point"), table.Hint("Decimal(',')", "decimal comma"))
}

func (b *builder) measurements(c *table.Column, mark byte) {
	c.Values = b.spread(func(text string) float64 {
		m, _ := b.measure(text)
		return m.Lower.With(mark)
	})
	if b.census.forms[cell.Exact] < b.census.measures() {
		c.Kind, c.Upper = table.Censored, slices.Clone(c.Values)
		b.spreadInto(c.Upper, func(text string) float64 {
			m, _ := b.measure(text)
			return m.Upper.With(mark)
		})
	}
}

// noteInclusiveLimit reports a cell such as ≥40 in a column that also has an exact 40, which it may equal.
func (b *builder) noteInclusiveLimit(c *table.Column, mark byte) {
	if c.Kind != table.Censored {
		return
	}
	spelling := map[float64]string{}
	for _, text := range b.texts {
		if !strings.ContainsAny(text, "=≤≥") {
			continue
		}
		if m, ok := b.measure(text); ok {
			limit := m.Lower
			if m.Form == cell.Below {
				limit = m.Upper
			}
			spelling[limit.With(mark)] = text
		}
	}
	for i, v := range c.Values {
		if text, ok := spelling[v]; ok && c.Upper[i] == v {
			c.Notef("read %s as strictly beyond %v, so it does not tie with the cells that are exactly %[2]v; "+
				"if it should, write them alike", table.Quote(text), v)
			return
		}
	}
}

// decimalMark chooses a column's decimal mark: the user's, else the one that its
// own numbers prove, else the one that the rest of the file proves. The other mark
// is believed to separate thousands only if the column has no small numbers alone
// beside them: 1,234 among 0.8 and 2.5 is more likely a slip.
func (t *typist) decimalMark(c *census) (mark byte, sure bool) {
	styles := c.styles
	points, commas := styles[cell.MaybePoint] > 0, styles[cell.MaybeComma] > 0
	filePoint, fileComma := t.styles[cell.Point] > 0, t.styles[cell.Comma] > 0
	large, noOthers := c.largest >= 100, c.largest == 0
	switch {
	case t.opts.Decimal != 0:
		return t.opts.Decimal, true
	case styles[cell.Comma] > styles[cell.Point]:
		return ',', !points || large && styles[cell.MaybePoint] < styles[cell.Comma]
	case styles[cell.Point] > 0:
		return '.', !commas || large && styles[cell.MaybeComma] < styles[cell.Point]+styles[cell.MaybePoint]
	case !points && !commas:
		return '.', true
	case filePoint && !fileComma:
		return '.', !commas || large || noOthers && !points && t.delimiter != ';'
	case fileComma && !filePoint && (!points || t.delimiter != ',' && t.delimiter != 0):
		return ',', !points || large || noOthers && !commas
	case commas:
		return ',', !points && !filePoint && t.delimiter == ';' && styles[cell.Neutral] == 0
	}
	// Only numbers such as 1.234 are left. Whole numbers beside them may be the
	// ones under a thousand.
	if t.delimiter == ';' && styles[cell.Neutral] > 0 ||
		t.delimiter != ',' && t.delimiter != 0 && large && c.largest < 1000 {
		return '.', false
	}
	return '.', !fileComma || filePoint && t.delimiter == ','
}
