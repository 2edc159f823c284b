package frame

import (
	"math"
	"slices"
	"sort"
	"strings"
	"time"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/expr"
)

var functionNames = []string{
	"log", "log2", "log10", "exp", "sqrt", "abs", "round", "floor", "ceil", "min", "max",
	"if", "missing", "band", "number", "year",
}

// otherNames holds what R, Stata and spreadsheets call the same functions.
var otherNames = map[string]string{
	"ln": "log", "ceiling": "ceil", "pmin": "min", "pmax": "max", "ifelse": "if", "is.na": "missing", "n": "count",
}

// rising holds the functions that keep distinct results apart and in order, and so can carry a detection limit.
var rising = map[string]func(float64) float64{
	"log": math.Log, "log2": math.Log2, "log10": log10, "exp": math.Exp, "sqrt": math.Sqrt,
}

var plainFunctions = map[string]func(float64) float64{"abs": math.Abs, "floor": math.Floor, "ceil": math.Ceil}

// log10 is exact at the powers of ten, where math.Log10 may fall short: log10(1000) >= 3 must hold.
func log10(x float64) float64 {
	v := math.Log10(x)
	whole := math.Round(v)
	if math.Abs(whole) < 300 && math.Pow10(int(whole)) == x {
		return whole
	}
	return v
}

func (e *evaluator) call(n expr.Node) Column {
	name := n.Text
	if usual, ok := otherNames[name]; ok {
		name = usual
	}
	takes := func(least, most int, example string) bool {
		if len(n.Args) < least || len(n.Args) > most {
			e.fail(n, "%s() is written as in %s", n.Text, example)
		}
		return e.err == nil
	}
	rowWise := (name == "min" || name == "max") && len(n.Args) > 1
	switch {
	case slices.Contains(aggregateNames, name) && !rowWise:
		return e.aggregate(name, n)
	case !slices.Contains(functionNames, name):
		return e.fail(n, "there is no function %s(); there are %s", n.Text, strings.Join(functionNames, ", "))
	case name == "min":
		return e.fold(n, math.Min)
	case name == "max":
		return e.fold(n, math.Max)
	case name == "if" && takes(3, 3, "if(age >= 70, 1, 0)"):
		return e.choose(n)
	case name == "band" && takes(2, expr.MaxLength, "band(age, 40, 60)"):
		return e.band(n)
	case name == "round" && takes(1, 2, "round(x) or round(x, 2)"):
		return e.round(n)
	case takes(1, 1, name+"(x)"):
		return e.apply(name, n.Args[0])
	}
	return e.constant(Numeric, math.NaN())
}

// apply evaluates a function of one argument.
func (e *evaluator) apply(name string, arg expr.Node) Column {
	c := e.eval(arg)
	switch name {
	case "missing":
		if arg.Kind == expr.Text {
			return e.fail(arg, "quotes make a text; for a column, write `%s`", arg.Text)
		}
		absent := e.constant(Boolean, 0)
		for i := range absent.values {
			absent.values[i] = truth(c.Missing(i))
		}
		return absent
	case "number":
		numbers := c.AsNumbers()
		if numbers.err != nil {
			return e.fail(arg, "expected levels that are numbers, but this holds %s", c.holds())
		}
		numbers.labels = nil
		return numbers
	case "year":
		if c.kind != Date {
			return e.fail(arg, "expected dates, but this holds %s", c.holds())
		}
		return e.combine(c, c, name, func(seconds, _ float64) float64 {
			return float64(time.Unix(int64(math.Floor(seconds)), 0).UTC().Year())
		})
	}
	f, rises := rising[name]
	if !rises {
		f = plainFunctions[name]
	}
	if c.kind == Censored && rises {
		return e.monotone(c, c, name+"()", func(i int, x float64) float64 {
			if math.IsInf(x, -1) && c.upper[i] > x { // <c stays open below
				return x
			}
			return f(x)
		})
	}
	c = e.asExact(arg, c)
	return e.combine(c, c, name+"()", func(x, _ float64) float64 { return f(x) })
}

func (e *evaluator) fold(n expr.Node, f func(x, y float64) float64) Column {
	c := e.exact(n.Args[0])
	for _, arg := range n.Args[1:] {
		c = e.combine(c, e.exact(arg), n.Text+"()", f)
	}
	return c
}

// round takes halves away from zero, as spreadsheets, SPSS and SAS do.
func (e *evaluator) round(n expr.Node) Column {
	c, digits := e.exact(n.Args[0]), 0.0
	if len(n.Args) == 2 {
		digits = n.Args[1].Value
		if n.Args[1].Kind != expr.Number || digits != math.Trunc(digits) || math.Abs(digits) > 15 {
			return e.fail(n.Args[1], "the digits must be a whole number from -15 to 15")
		}
	}
	return e.combine(c, c, "round()", func(x, _ float64) float64 {
		if math.Abs(x) > 1e100 {
			return x
		}
		return cell.Shift(math.Round(cell.Shift(x, int(digits))), -int(digits))
	})
}

// choose evaluates if(condition, a, b).
func (e *evaluator) choose(n expr.Node) Column {
	condition := e.condition(n.Args[0])
	a, b := e.eval(n.Args[1]), e.eval(n.Args[2])
	if a.Labelled() && b.codes == nil && !e.isNA(n.Args[2]) || b.Labelled() && a.codes == nil && !e.isNA(n.Args[1]) {
		a, b = a.AsNumbers(), b.AsNumbers()
	}
	both, ok := concatenate(a, b)
	if !ok {
		return e.fail(n.Args[2], "the results must be of one kind, but one holds %s and one %s", a.holds(), b.holds())
	}
	rows := make([]int, condition.Len())
	for i := range rows {
		switch {
		case condition.Missing(i):
			rows[i] = noRow
		case condition.isTrue(i):
			rows[i] = i
		default:
			rows[i] = len(rows) + i
		}
	}
	return both.take(rows)
}

// band sorts numbers into ordered bands, each of which includes its lower end.
func (e *evaluator) band(n expr.Node) Column {
	c := e.number(n.Args[0])
	var cuts []float64
	var levels []string
	for k, arg := range n.Args[1:] {
		if arg.Kind != expr.Number || k > 0 && arg.Value <= cuts[k-1] {
			return e.fail(arg, "the cut points must be numbers in rising order, as in band(age, 40, 60)")
		}
		level := "<" + formatNumber(arg.Value)
		if k > 0 {
			level = formatNumber(cuts[k-1]) + " to " + level
		}
		cuts, levels = append(cuts, arg.Value), append(levels, level)
	}
	levels = append(levels, formatNumber(cuts[len(cuts)-1])+"+")
	bandOf := func(x float64) int { return sort.Search(len(cuts), func(k int) bool { return cuts[k] > x }) }
	codes := slices.Repeat([]int32{-1}, c.Len())
	for i := range codes {
		switch span := c.span(i); {
		case c.Missing(i):
		case bandOf(span.Lower) != bandOf(span.Upper):
			e.doubt(i, hiddenByLimit)
		default:
			codes[i] = int32(bandOf(span.Lower))
		}
	}
	return Column{kind: Ordinal, codes: codes, levels: levels}
}
