package grid

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// numbers fills in a numeric or censored column, or its error. It returns false
// if the builder read some plain number under the wrong decimal mark.
func (t *typist) numbers(c *table.Column, b *builder) bool {
	census := b.census
	mark, sure := t.decimalMark(census.styles)
	foreign, grouped := cell.Comma, cell.MaybeComma
	if mark == ',' {
		foreign, grouped = cell.Point, cell.MaybePoint
	}
	percent := 2*census.percents > census.measures()
	if b.values != nil && (!sure || percent || b.styles[foreign]+b.styles[grouped] > 0) {
		return false
	}
	if !sure {
		_, place, _ := t.find(b, func(text string) bool {
			m, ok := cell.ParseMeasure(text)
			return ok && max(m.Lower.Style(), m.Upper.Style()) >= cell.MaybePoint
		})
		c.Err = fmt.Errorf("%s may have a decimal mark or a thousands separator; give the decimal mark with %s or %s",
			place, table.Hint("Decimal('.')", "decimal point"), table.Hint("Decimal(',')", "decimal comma"))
		return true
	}

	what := "a number"
	if percent {
		what = "a percentage like the others"
		c.Notef("read percentages as written, so that 12%% is 12")
	} else if census.styles[foreign] > 0 {
		what = fmt.Sprintf("a number with the decimal mark %q, which %s sets", mark, table.Hint("Decimal(r)", "decimal"))
	}
	if c.Err = t.strays(b, what, func(text string) bool {
		m, ok := cell.ParseMeasure(text)
		lower, upper := m.Lower.With(mark), m.Upper.With(mark)
		return !ok || !(lower <= upper) || m.Percent != percent && upper != 0 || math.IsInf(upper-lower, 0) && math.IsInf(lower, 0) && math.IsInf(upper, 0)
	}); c.Err != nil {
		return true
	}

	b.measurements(c, mark)
	if census.styles[grouped] > 0 && t.opts.Decimal == 0 {
		example := map[byte]string{'.': "1,234", ',': "1.234"}[mark]
		c.Notef("read numbers such as %s as 1234; if they have decimals, give the mark with %s", example, table.Hint("Decimal(r)", "decimal"))
	}
	if n := census.forms[cell.Range]; n > 0 {
		c.Notef("read %s such as 1-2 as intervals", table.Counted(n, "cell"))
	}
	return true
}

func (b *builder) measurements(c *table.Column, mark byte) {
	c.Values = b.spread(func(text string) float64 {
		m, _ := cell.ParseMeasure(text)
		return m.Lower.With(mark)
	})
	if b.census.forms[cell.Exact] < b.census.measures() {
		c.Kind, c.Upper = table.Censored, slices.Clone(c.Values)
		b.spreadInto(c.Upper, func(text string) float64 {
			m, _ := cell.ParseMeasure(text)
			return m.Upper.With(mark)
		})
	}
}

// decimalMark chooses a column's decimal mark: the user's, else the one that its
// own numbers prove, else the one that the rest of the file proves.
func (t *typist) decimalMark(styles [cell.Styles]int) (mark byte, sure bool) {
	points, commas := styles[cell.MaybePoint] > 0, styles[cell.MaybeComma] > 0
	filePoint, fileComma := t.styles[cell.Point] > 0, t.styles[cell.Comma] > 0
	switch {
	case t.opts.Decimal != 0:
		return t.opts.Decimal, true
	case styles[cell.Comma] > styles[cell.Point]:
		// In a worksheet 1.234 may be a stored number, and among commas that
		// separate fields a stray 1,5 proves little.
		outnumbered := styles[cell.MaybePoint] >= styles[cell.Comma]
		return ',', !points || t.delimiter != 0 && !outnumbered
	case styles[cell.Point] > 0:
		return '.', styles[cell.MaybeComma] < styles[cell.Point]+styles[cell.MaybePoint]
	case !points && !commas:
		return '.', true
	case filePoint && !fileComma:
		return '.', true
	case fileComma && !filePoint && (!points || t.delimiter != ',' && t.delimiter != 0):
		return ',', true
	case commas:
		return ',', !points && !filePoint && t.delimiter == ';' && styles[cell.Neutral] == 0
	}
	// Only numbers such as 1.234 are left. Whole numbers beside them, in a file
	// with semicolons, may be the ones under a thousand.
	if t.delimiter == ';' && styles[cell.Neutral] > 0 {
		return '.', false
	}
	return '.', !fileComma || filePoint && t.delimiter == ','
}
