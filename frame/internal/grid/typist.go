package grid

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// typist decides what the columns of one table hold.
type typist struct {
	opts      table.Options
	delimiter rune
	where     func(row int) string // "line 12"
	styles    [cell.Styles]int     // the numbers of all numeric columns
}

// census counts the cells of a column by what they could be.
type census struct {
	kind                          table.Kind // Numeric, Date, Boolean or Categorical
	styles                        [cell.Styles]int
	forms                         [cell.Forms]int
	percents, dates, bools, words int
	distinctWords                 int
	longIntegers                  bool
	largest                       float64 // the size of the largest finite number that can be read only one way
}

func (b *builder) takeCensus() *census {
	if b.census != nil {
		return b.census
	}
	c := &census{styles: b.styles, largest: b.largest, kind: table.Categorical}
	b.census, b.slots = c, nil
	for _, n := range b.styles {
		c.forms[cell.Exact] += n
	}
	for code, text := range b.texts {
		if cell.Absent(text) == cell.Present {
			c.add(b, text, int(b.counts[code]))
		}
	}
	if !b.asText {
		c.kind = c.decide(b)
	}
	return c
}

func (c *census) add(b *builder, text string, n int) {
	if m, ok := b.measure(text); ok {
		c.forms[m.Form] += n
		c.addNumber(m.Lower, n)
		if m.Form != cell.Exact {
			c.addNumber(m.Upper, n)
		}
		if m.Percent {
			c.percents += n
		}
		c.longIntegers = c.longIntegers || cell.LongInteger(text)
	} else if _, ok := cell.Bool(text); ok {
		c.bools += n
	} else if _, ok := cell.ParseDate(text); ok {
		c.dates += n
	} else {
		c.words += n
		c.distinctWords++
	}
}

func (c *census) addNumber(number cell.Number, n int) {
	style, size := number.Style(), math.Abs(number.Point)
	if style == cell.Comma {
		size = math.Abs(number.Comma)
	}
	if c.styles[style] += n; style < cell.MaybePoint && size > c.largest && !math.IsInf(size, 0) {
		c.largest = size
	}
}

func (c *census) measures() int {
	n := 0
	for _, count := range c.forms {
		n += count
	}
	return n
}

// decide picks the kind that most cells have. Many different numbers also make
// a column numeric, however often a word such as "negative" stands among them.
func (c *census) decide(b *builder) table.Kind {
	numbers, others := c.measures(), c.words+c.dates+c.bools
	exact, intervals := c.forms[cell.Exact], c.forms[cell.Interval]
	switch {
	case numbers+others == 0:
		if slices.ContainsFunc(b.texts, func(text string) bool { return cell.Absent(text) == cell.Doubtful }) {
			return table.Categorical
		}
		return table.Numeric
	case c.longIntegers && c.styles[cell.Neutral] == numbers:
		return table.Categorical
	case c.bools > 0 && c.bools == others && b.onlyZeroOne(), isTF(b, c):
		return table.Boolean
	case 2*c.dates > numbers+others:
		return table.Date
	case exact+intervals == 0 &&
		(others > 0 || c.forms[cell.Range] > 0 || min(c.forms[cell.Below], c.forms[cell.Above]) > 0):
		return table.Categorical // groups such as <40, 40-60, >60
	case numbers >= others, b.distinctNumbers() > max(4, c.distinctWords):
		return table.Numeric
	}
	return table.Categorical
}

// isTF recognises R's T and F. A column of F alone is more likely female.
func isTF(b *builder, c *census) bool {
	return c.distinctWords == 2 && c.measures()+c.dates+c.bools == 0 &&
		slices.Contains(b.texts, "T") && slices.Contains(b.texts, "F")
}

// onlyZeroOne reports whether the column has no numbers but 0 and 1.
func (b *builder) onlyZeroOne() bool {
	other := func(v float64) bool { return v != 0 && v != 1 && !math.IsNaN(v) }
	return !slices.ContainsFunc(b.values, other) && !slices.ContainsFunc(b.texts, func(text string) bool {
		v, _, plain := cell.Plain(text)
		_, measure := cell.ParseMeasure(text)
		return measure && (!plain || other(v))
	})
}

// distinctNumbers counts the column's different numbers, up to a thousand.
func (b *builder) distinctNumbers() int {
	const enough = 1000
	seen := map[float64]bool{}
	for i := 0; i < len(b.values) && len(seen) < enough; i++ {
		if !math.IsNaN(b.values[i]) {
			seen[b.values[i]] = true
		}
	}
	for i := 0; i < len(b.texts) && len(seen) < enough; i++ {
		if v, _, ok := cell.Plain(b.texts[i]); ok {
			seen[v] = true
		}
	}
	return len(seen)
}

// survey adds a column's evidence on the decimal mark to the file's.
func (t *typist) survey(b *builder) {
	if c := b.takeCensus(); c.kind == table.Numeric {
		for style, n := range c.styles {
			t.styles[style] += n
		}
	}
}

// finish returns the typed column. It is not done if it needs the text of cells
// that the builder took for plain numbers.
func (t *typist) finish(b *builder) (c table.Column, done bool) {
	census := b.takeCensus()
	c = table.Column{Name: b.name, Kind: census.kind}
	switch {
	case census.kind == table.Numeric:
		if !t.numbers(&c, b) {
			return c, false
		}
	case b.values != nil:
		return c, false
	case census.kind == table.Date:
		t.dates(&c, b)
	case census.kind == table.Boolean:
		c.Values = b.spread(func(text string) float64 {
			if value, _ := cell.Bool(text); value || text == "T" {
				return 1
			}
			v, _, _ := cell.Plain(text) // 0 or 1, and 0 for a word
			return v
		})
	}
	if c.Err != nil || c.Kind == table.Categorical {
		// A column that cannot be trusted keeps its cells as text.
		c = table.Column{Name: b.name, Kind: table.Categorical, Err: c.Err}
		if b.values != nil {
			return c, false
		}
	}
	if b.noteMissing(&c); c.Kind == table.Categorical {
		b.levels(&c, t.opts.Exact)
	}
	return c, true
}

// spread returns, for each row, its plain number or else the value of its text.
func (b *builder) spread(value func(text string) float64) []float64 {
	values := b.values
	if values == nil {
		values = filledWith(math.NaN(), b.rows, b.rows)
	}
	b.spreadInto(values, value)
	return values
}

func (b *builder) spreadInto(values []float64, value func(text string) float64) {
	byCode := make([]float64, len(b.texts))
	for code, text := range b.texts {
		if byCode[code] = math.NaN(); cell.Absent(text) == cell.Present {
			byCode[code] = value(text)
		}
	}
	for i, code := range b.codes {
		if code >= 0 {
			values[i] = byCode[code]
		}
	}
}

// find describes the first cell whose text matches, as `"abc" in line 12`, and
// counts all such cells.
func (t *typist) find(b *builder, matches func(text string) bool) (text, place string, n int) {
	for code, candidate := range b.texts {
		if cell.Absent(candidate) != cell.Present || !matches(candidate) {
			continue
		}
		if n == 0 {
			text, place = candidate, table.Quote(candidate)+" in "+t.where(slices.Index(b.codes, int32(code)))
		}
		n += int(b.counts[code])
	}
	return text, place, n
}

// strays returns the error for cells that are not what the rest of their column is.
func (t *typist) strays(b *builder, what string, stray func(text string) bool) error {
	text, place, n := t.find(b, stray)
	if n == 0 {
		return nil
	}
	if n > 1 {
		what += fmt.Sprintf(" (nor %s)", table.Counted(n-1, "more cell"))
	}
	remedy := "correct it"
	if cell.NamesLimit(text) {
		remedy = "if it lies beyond a detection limit, write that as in <0.05 or >40, " +
			"since leaving such results out biases the curve; else " + remedy
	}
	return fmt.Errorf("%s is not %s; %s, call it missing with %s, or read the column as text with %s",
		place, what, remedy,
		table.Hint("Missing("+table.Quote(text)+")", "missing"),
		table.Hint("AsText("+table.Quote(b.name)+")", "as-text"))
}

// noteMissing reports cells that were read as missing but might mean something else.
func (b *builder) noteMissing(c *table.Column) {
	var spellings []string
	cells := 0
	for code, text := range b.texts {
		if a := cell.Absent(text); a == cell.Unusual || a == cell.Doubtful && c.Kind != table.Categorical {
			spellings, cells = append(spellings, text), cells+int(b.counts[code])
		}
	}
	if cells > 0 {
		c.Notef("read %s as missing (%s)", table.List(spellings), table.Counted(cells, "cell"))
	}
}

func (t *typist) dates(c *table.Column, b *builder) {
	parsed := make(map[string]cell.Date, len(b.texts))
	dayOnly, monthOnly, short := 0, 0, false
	for _, text := range b.texts {
		if d, ok := cell.ParseDate(text); ok {
			parsed[text], short = d, short || d.ShortYear
			if math.IsNaN(d.MonthFirst) {
				dayOnly++
			} else if math.IsNaN(d.DayFirst) {
				monthOnly++
			}
		}
	}
	if !t.opts.DayFirst && !t.opts.MonthFirst && dayOnly+monthOnly == 0 {
		ambiguous := func(text string) bool { return parsed[text].DayFirst != parsed[text].MonthFirst }
		if _, place, n := t.find(b, ambiguous); n > 0 {
			c.Err = fmt.Errorf("the date %s may have its day or its month first; say which with %s or %s",
				place, table.Hint(`DateOrder("dmy")`, "date-order dmy"), table.Hint(`DateOrder("mdy")`, "date-order mdy"))
			return
		}
	}
	monthFirst := t.opts.MonthFirst || !t.opts.DayFirst && monthOnly > dayOnly
	value := func(text string) float64 {
		switch d, ok := parsed[text]; {
		case !ok:
			return math.NaN()
		case monthFirst:
			return d.MonthFirst
		default:
			return d.DayFirst
		}
	}
	c.Err = t.strays(b, "a date like the others", func(text string) bool { return math.IsNaN(value(text)) })
	c.Values = b.spread(value)
	if short {
		c.Notef("read years of two digits as 1969 to 2068")
	}
}
