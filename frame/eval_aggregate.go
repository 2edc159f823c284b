package frame

import (
	"cmp"
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame/internal/expr"
	"github.com/rocbook/rocbook/frame/internal/table"
	"github.com/rocbook/rocbook/internal/numeric/num"
)

var aggregateNames = []string{
	"count", "sum", "mean", "sd", "median", "quantile", "min", "max", "first", "last", "distinct",
}

// aggregate evaluates a function of each group's rows.
func (e *evaluator) aggregate(name string, n expr.Node) Column {
	args := len(n.Args)
	switch {
	case e.groups == nil:
		return e.fail(n, "%s() of a column works only in a summary", n.Text)
	case name == "quantile" && (args != 2 || n.Args[1].Kind != expr.Number || n.Args[1].Value < 0 || n.Args[1].Value > 1):
		return e.fail(n, "quantile() is written as in quantile(x, 0.25)")
	case name == "count" && args == 0:
		return e.perGroup(e.groups.rows, func(rows []int) float64 { return float64(len(rows)) })
	case name != "quantile" && args != 1:
		return e.fail(n, "%s() is written as in %[1]s(x)", n.Text)
	}
	inner := &evaluator{data: e.groups.data, text: e.text}
	c := inner.eval(n.Args[0])
	switch {
	case name == "count", name == "distinct", name == "first", name == "last":
	case (name == "min" || name == "max") && (c.kind == Date || c.kind == Ordinal):
	default:
		c = inner.asExact(n.Args[0], c)
	}
	e.inputs, e.err = append(e.inputs, inner.inputs...), cmp.Or(e.err, inner.err)
	present := make([][]int, len(e.groups.rows))
	for k, rows := range e.groups.rows {
		present[k] = slices.DeleteFunc(slices.Clone(rows), c.Missing)
	}
	absent := c.count(c.Missing)
	if absent > 0 && name != "count" {
		e.notes = append(e.notes, n.Text+"() left out "+table.Counted(absent, "missing value"))
	}
	return e.reduce(name, n, c, present)
}

// reduce gives an aggregate of c for each group, whose rows are those without a missing cell.
func (e *evaluator) reduce(name string, n expr.Node, c Column, groups [][]int) Column {
	switch name {
	case "first", "last", "min", "max":
		chosen := make([]int, len(groups))
		for k, rows := range groups {
			chosen[k] = c.chooseRow(name, rows)
		}
		return c.take(chosen)
	case "count":
		return e.perGroup(groups, func(rows []int) float64 {
			return float64(len(slices.DeleteFunc(rows, func(i int) bool { return c.kind == Boolean && !c.isTrue(i) })))
		})
	case "distinct":
		codes := c.AsFactor().codes
		return e.perGroup(groups, func(rows []int) float64 {
			values := pick(codes, rows, -1)
			slices.Sort(values)
			return float64(len(slices.Compact(values)))
		})
	}
	p := 0.5
	if name == "quantile" {
		p = n.Args[1].Value
	}
	return e.perGroup(groups, func(rows []int) float64 { return statistic(name, pick(c.values, rows, math.NaN()), p) })
}

func (e *evaluator) perGroup(groups [][]int, value func(rows []int) float64) Column {
	c := e.constant(Numeric, 0)
	for k, rows := range groups {
		c.values[k] = value(rows)
	}
	return c
}

func (c Column) chooseRow(name string, rows []int) int {
	rising := func(i, j int) int { return c.order(i, j, 1) }
	switch {
	case len(rows) == 0:
		return noRow
	case name == "first":
		return rows[0]
	case name == "last":
		return rows[len(rows)-1]
	case name == "min":
		return slices.MinFunc(rows, rising)
	}
	return slices.MaxFunc(rows, rising)
}

// statistic returns the sum, mean or standard deviation of values, or else their quantile p (R's type 7).
func statistic(name string, values []float64, p float64) float64 {
	if len(values) == 0 || name == "sd" && len(values) == 1 {
		return math.NaN()
	}
	sum := 0.0
	for _, v := range values {
		sum += v
	}
	switch name {
	case "sum":
		return sum
	case "mean":
		return sum / float64(len(values))
	case "sd":
		_, sd := num.MeanSD(values)
		return sd
	}
	num.Sort(values)
	return num.Quantile(values, p)
}
