package frame

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/grid"
	"github.com/rocbook/rocbook/frame/internal/table"
	"github.com/rocbook/rocbook/internal/plumbing/safetext"
)

// nameColumns gives every column a name of its own. It drops unnamed ones that
// are empty or only number the rows.
func nameColumns(t *table.Table) {
	var kept []table.Column
	uses := map[string]int{}
	for j, c := range t.Columns {
		c.Name = strings.Clone(safetext.FromSpreadsheet(cell.Squeeze(c.Name)))
		if c.Name == "" {
			col, first := fromColumn(c), len(kept) == 0
			if col.count(col.Missing) == col.Len() || first && len(t.Columns) > j+1 && numbersRows(col) {
				continue
			}
			c.Name = "V" + strconv.Itoa(j+1)
			if first {
				c.Name = "rowname"
			}
		}
		uses[c.Name]++
		kept = append(kept, c)
	}
	// Neither of two namesakes keeps the name, lest the wrong one be analysed.
	last := map[string]int{}
	for j, c := range kept {
		if uses[c.Name] < 2 {
			continue
		}
		for uses[kept[j].Name] > 0 {
			last[c.Name]++
			kept[j].Name = c.Name + "." + strconv.Itoa(last[c.Name])
		}
		uses[kept[j].Name] = 1
		kept[j].Notef("renamed, as %d columns are called %q", uses[c.Name], c.Name)
	}
	t.Columns = kept
}

// numbersRows reports whether a column holds whole numbers in increasing order.
func numbersRows(c Column) bool {
	previous := -1.0
	for i := range c.Len() {
		v := c.Float(i)
		if v <= previous || v != math.Trunc(v) {
			return false
		}
		previous = v
	}
	return true
}

// dropMissingCodes makes the numbers that the user calls missing so, however
// the file spells them, and points out a likely code that the user did not name.
func dropMissingCodes(c *table.Column, opts table.Options) {
	named := func(label string) bool {
		return slices.ContainsFunc(opts.Missing, func(text string) bool { return cell.Fold(text) == cell.Fold(label) })
	}
	if len(opts.Missing) > 0 && c.TextLabels != nil {
		for code, level := range c.Levels {
			if c.TextLabels[level] != "" && named(c.TextLabels[level]) {
				c.Levels[code] = ""
			}
		}
		grid.TidyLevels(c, opts)
	}
	if c.Kind != table.Numeric && c.Kind != table.Censored {
		return
	}
	var codes []float64
	if len(opts.Missing) > 0 {
		for code, label := range c.Labels {
			if named(label) {
				codes = append(codes, code)
			}
		}
	}
	for _, text := range opts.Missing {
		if v, err := strconv.ParseFloat(text, 64); err == nil {
			codes = append(codes, v)
		}
	}
	negative, alone := 0.0, true
	var largest, second float64
	for i, v := range c.Values {
		switch {
		case c.Upper != nil && c.Upper[i] != v:
		case slices.Contains(codes, v):
			c.Values[i] = math.NaN()
			if c.Upper != nil {
				c.Upper[i] = math.NaN()
			}
		case v < 0:
			negative, alone = v, alone && (negative == 0 || negative == v)
		case v > largest:
			largest, second = v, largest
		case v > second && v < largest:
			second = v
		}
	}
	note := func(what string, code float64) {
		if c.Labels[code] != "" {
			return // the label is shown, or has a note of its own
		}
		c.Notef("%s, %v, was read as a number; if it means missing, use %s",
			what, code, table.Hint(fmt.Sprintf(`Missing("%v")`, code), fmt.Sprintf("missing=%v", code)))
	}
	if alone && slices.Contains([]float64{-9, -99, -999, -9999, -99999}, negative) {
		note("its only negative value", negative)
	}
	if second < largest/2 && slices.Contains([]float64{99, 999, 9999, 99999, 999999}, largest) {
		note("by far its largest value", largest)
	}
}

// withoutSummary drops a last row that has no label to mark it as a summary, but
// mostly holds the sums or means of the columns above.
func (f Frame) withoutSummary() Frame {
	last, balance := f.Len()-1, 0
	for _, c := range f.cols {
		switch {
		case c.Missing(last):
		case c.kind == Numeric:
			balance += summaryEvidence(c.values[:last], c.values[last])
		case c.kind == Categorical && slices.Contains(c.codes[:last], c.codes[last]):
			balance--
		}
	}
	if balance <= 0 {
		return f
	}
	f.notes = append(slices.Clip(f.notes), "skipped the last row, which holds the sums or means of the rows above")
	return f.keep(func(i int) bool { return i < last })
}

// summaryEvidence is 1 if v is the sum or the mean of the values, 0 if it could be
// so by chance, and -1 if it is neither. A mean may be rounded.
func summaryEvidence(values []float64, v float64) int {
	const fewestTerms = 8
	sum, n, terms, whole := 0.0, 0, 0, true
	for _, x := range values {
		if math.IsNaN(x) {
			continue
		}
		sum, n, whole = sum+x, n+1, whole && x == math.Trunc(x)
		if x != 0 {
			terms++
		}
	}
	_, decimals, _ := strings.Cut(strconv.FormatFloat(v, 'f', -1, 64), ".")
	isSum := math.Abs(v/sum-1) < 1e-9
	isMean := decimals != "" && math.Abs(v-sum/float64(n)) <= 0.5*math.Pow10(-len(decimals))+1e-12*math.Abs(v)
	switch {
	case isSum && terms >= fewestTerms,
		isMean && n >= fewestTerms && (whole || len(decimals) > 6 && !slices.Contains(values, v)):
		return 1
	case isSum, isMean:
		return 0
	}
	return -1
}
