package frame

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/expr"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// mirrored gives the comparison that holds when the sides change places.
var mirrored = map[string]string{"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}

func (e *evaluator) comparison(n expr.Node) Column {
	left, right := n.Args[0], n.Args[1]
	if e.isLiteral(left) && !e.isLiteral(right) {
		return e.compareWith(right, e.eval(right), mirrored[n.Text], left)
	}
	return e.compareWith(left, e.eval(left), n.Text, right)
}

// between evaluates a range: the comparison low < x, then that of x with the upper end.
func (e *evaluator) between(lower, upper expr.Node) Column {
	subject := lower.Args[1]
	c := e.eval(subject)
	return connect("and",
		e.compareWith(subject, c, mirrored[lower.Text], lower.Args[0]),
		e.compareWith(subject, c, upper.Text, upper.Args[0]))
}

func (e *evaluator) member(n expr.Node) Column {
	subject := n.Args[0]
	c, found := e.eval(subject), e.constant(Boolean, 0)
	for _, item := range n.Args[1:] {
		found = connect("or", found, e.compareWith(subject, c, "==", item))
	}
	return found
}

// isLiteral reports whether a part could be a level: a number, a text, or a word that is no column.
func (e *evaluator) isLiteral(n expr.Node) bool {
	return n.Kind == expr.Number || n.Kind == expr.Text || n.Kind == expr.Word && !e.data.Has(n.Text)
}

// compareWith compares a, which is the value of subject, with another part.
func (e *evaluator) compareWith(subject expr.Node, a Column, op string, other expr.Node) Column {
	named := other.Kind == expr.Text || other.Kind == expr.Word && !e.data.Has(other.Text)
	switch {
	case e.err != nil:
		return e.constant(Boolean, math.NaN())
	case subject.Kind == expr.Text && e.isLiteral(other):
		return e.fail(subject, "quotes make a text; for a column, write `%s`", subject.Text)
	case e.isNA(other) && a.CodeOf(other.Text) < 0:
		return e.fail(other, "a comparison with NA has no answer; use missing(x)")
	case a.codes != nil && e.namesLevel(a, other):
		return e.compareWithLevel(a, op, other)
	case a.kind == Date && other.Kind == expr.Text:
		return e.compare(a, op, e.date(other))
	case a.kind == Numeric && named && a.labels != nil:
		return e.compareWithLevel(a.AsFactor(), op, other)
	case a.kind == Boolean && other.Kind == expr.Text && a.CodeOf(other.Text) >= 0:
		return e.compare(a, op, e.constant(Boolean, float64(a.CodeOf(other.Text))))
	}
	b := e.eval(other)
	switch {
	case a.kind == Date && b.kind == Date:
		return e.compare(a, op, b)
	case a.kind == Date, b.kind == Date:
		return e.fail(other, `a date can only be compared with a date; put one in quotes, as in "2024-01-31"`)
	case a.codes != nil && b.codes != nil:
		return e.compareFactors(a, op, b, other)
	}
	return e.compare(e.asNumber(subject, a), op, e.asNumber(other, b))
}

// namesLevel reports whether a part stands for a level of c. A word may be both a level and a
// column; it is the level if that column could not be compared with c.
func (e *evaluator) namesLevel(c Column, n expr.Node) bool {
	if e.isLiteral(n) {
		return true
	}
	if n.Kind != expr.Word || c.CodeOf(n.Text) < 0 {
		return false
	}
	if e.data.Col(n.Text).codes != nil {
		e.fail(n, "%s is both a level and a column; write %[1]q for the level, or `%[1]s` for the column", n.Text)
	}
	return true
}

func (e *evaluator) date(n expr.Node) Column {
	d, ok := cell.ParseDate(cell.Trim(n.Text))
	if !ok || d.DayFirst != d.MonthFirst {
		return e.fail(n, `write the date as in "2024-01-31"`)
	}
	return e.constant(Date, d.DayFirst)
}

// compareWithLevel refuses a level that the column lacks, as a misspelt one would choose the wrong rows in silence.
func (e *evaluator) compareWithLevel(c Column, op string, level expr.Node) Column {
	code := c.CodeOf(level.Text)
	equality := op == "==" || op == "!="
	position := Column{values: c.byLevel(new(levelIndex).position)}
	numbers := c.AsNumbers()
	switch {
	case code < 0 && level.Kind == expr.Number && c.Labelled() && allNumbers(c.levels):
		// Labels such as 5, 10 and 20 for the codes 1, 2 and 3 are what the user sees.
		return e.compare(Column{values: c.byLevel(new(valueLabels).numberOf)}, op, e.eval(level))
	case code >= 0 && (equality || c.kind == Ordinal):
		return e.compare(position, op, e.constant(Numeric, float64(code)))
	case code >= 0 && c.Labelled():
		return e.compare(numbers, op, e.constant(Numeric, c.labels.numberOf(c.levels[code])))
	case equality && e.anyLevel:
		return e.compare(position, op, e.constant(Numeric, -1))
	case !equality && level.Kind == expr.Number && numbers.err == nil:
		return e.compare(numbers, op, e.eval(level))
	case code < 0:
		return e.fail(level, "%q is not among the levels %s", level.Text, table.List(c.levels))
	}
	return e.fail(level, "the levels %s have no order; list those that you want, as in x in (a, b)",
		table.List(c.levels))
}

// compareFactors compares two columns of levels by their text, or by the order that they share.
func (e *evaluator) compareFactors(a Column, op string, b Column, at expr.Node) Column {
	ordered := a.kind == Ordinal && b.kind == Ordinal && slices.Equal(a.levels, b.levels)
	if !ordered && op != "==" && op != "!=" {
		if a.Labelled() && b.Labelled() {
			return e.compare(a.AsNumbers(), op, b.AsNumbers())
		}
		return e.fail(at, "the two columns do not share an order of levels")
	}
	var index levelIndex
	left := Column{values: a.byLevel(index.position)}
	return e.compare(left, op, Column{values: b.byLevel(index.position)})
}

// compare compares numbers, dates or censored results.
func (e *evaluator) compare(a Column, op string, b Column) Column {
	values := missingValues(a.Len())
	for i := range values {
		if a.Missing(i) || b.Missing(i) {
			continue
		}
		values[i] = compareSpans(a.span(i), op, b.span(i))
		if math.IsNaN(values[i]) {
			e.doubt(i, hiddenByLimit)
		}
	}
	return Column{kind: Boolean, values: values}
}

const hiddenByLimit = "a detection limit hides the answer"

// span returns the least and the greatest value that a cell may have. That of <c stops short of c.
func (c Column) span(i int) Interval {
	b := c.key(i)
	switch {
	case b.Lower == b.Upper:
	case math.IsInf(b.Lower, -1):
		b.Upper = math.Nextafter(b.Upper, b.Lower)
	case math.IsInf(b.Upper, 1):
		b.Lower = math.Nextafter(b.Lower, b.Upper)
	}
	return b
}

// compareSpans gives 1 if the comparison holds for all values in the spans, 0 if for none, and else NaN.
func compareSpans(a Interval, op string, b Interval) float64 {
	var always, never bool
	switch op {
	case ">", ">=":
		return compareSpans(b, mirrored[op], a)
	case "!=":
		return 1 - compareSpans(a, "==", b)
	case "<":
		always, never = a.Upper < b.Lower, a.Lower >= b.Upper
	case "<=":
		always, never = a.Upper <= b.Lower, a.Lower > b.Upper
	case "==":
		always, never = a == b && a.Lower == a.Upper, a.Upper < b.Lower || b.Upper < a.Lower
	}
	if !always && !never {
		return math.NaN()
	}
	return truth(always)
}
