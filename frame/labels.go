package frame

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// valueLabels ties the codes of a column from SPSS, Stata or haven to their labels.
// It does not depend on the order of the levels, so it outlives a change of rows.
type valueLabels struct {
	codes  map[string]string  // of each label
	number map[string]float64 // the same, if the codes are numbers
	labels map[string]string  // of each code, as Column.Text spells it
}

func newValueLabels() *valueLabels {
	return &valueLabels{codes: map[string]string{}, number: map[string]float64{}, labels: map[string]string{}}
}

// add ties a label to a code, and to the number that it is unless that is NaN.
func (l *valueLabels) add(code string, number float64, label string) {
	l.codes[label], l.labels[code] = code, label
	if !math.IsNaN(number) {
		l.number[label] = number
	}
}

// merged returns the labels of both sets, or nil if one is absent or they disagree.
func (l *valueLabels) merged(other *valueLabels) *valueLabels {
	if l == other {
		return l
	}
	if l == nil || other == nil {
		return nil
	}
	both := &valueLabels{maps.Clone(l.codes), maps.Clone(l.number), maps.Clone(l.labels)}
	for label, code := range other.codes {
		if cmp.Or(l.codes[label], code) != code || cmp.Or(l.labels[code], label) != label {
			return nil
		}
		both.codes[label], both.labels[code] = code, label
	}
	maps.Copy(both.number, other.number)
	return both
}

// withLabels gives a column as read the value labels of its file. Numbers become levels if most
// of their distinct values have a label: a score with labels on its two ends stays a number.
func (c Column) withLabels(t table.Column) Column {
	switch {
	case t.Spelt:
		c.labels = newValueLabels()
		for _, level := range c.levels {
			c.labels.number[level] = c.labels.numberOf(level)
		}
		return c.withNote("kept as text, since some differ only in their spelling, as 1.1 and 1.10 do; " +
			"for a covariate that is a number, derive one with number()")
	case len(t.TextLabels) > 0:
		lookUp := func(code string) (float64, string) { return math.NaN(), t.TextLabels[code] }
		c.labels = distinctLabels(c.levels, lookUp)
		for i, code := range c.levels {
			c.levels[i] = cmp.Or(c.labels.labels[code], code)
		}
		return c
	case len(t.Labels) == 0 || c.kind != Numeric:
		return c
	}
	codes := c.AsFactor().levels
	labels := distinctLabels(codes, func(code string) (float64, string) {
		v, _ := strconv.ParseFloat(code, 64)
		return v, t.Labels[v]
	})
	if len(labels.codes) == 0 {
		return c
	}
	c.labels = labels
	if 2*len(labels.codes) > len(codes) {
		return c.AsFactor()
	}
	var shown []string
	for _, code := range codes {
		if labels.labels[code] != "" {
			shown = append(shown, code+" = "+labels.labels[code])
		}
	}
	return c.withNote(fmt.Sprintf("read as numbers, since only %d of its %d values have labels (%s); "+
		"if one means missing, use %s",
		len(shown), len(codes), table.List(shown), table.Hint("Missing(label)", "missing")))
}

func (c Column) withNote(note string) Column {
	c.notes = append(slices.Clip(c.notes), note)
	return c
}

// distinctLabels returns the labels of the given codes. A label that two codes share, or that reads
// as another code, gains its own code in brackets, so that every name means one level.
func distinctLabels(codes []string, lookUp func(code string) (number float64, label string)) *valueLabels {
	uses := map[string]int{}
	for _, code := range codes {
		_, label := lookUp(code)
		uses[code]++
		label = cell.Squeeze(label)
		if label != code {
			uses[label]++
		}
	}
	l := newValueLabels()
	for _, code := range codes {
		number, label := lookUp(code)
		label = strings.Clone(cell.Squeeze(label))
		if label == "" {
			continue
		}
		if label != code && uses[label] > 1 {
			for uses[label] > 0 {
				label += " [" + code + "]"
			}
			uses[label]++
		}
		l.add(code, number, label)
	}
	return l
}

// numberOf returns the number behind a level: its code, or the level itself if it has no label.
func (l *valueLabels) numberOf(level string) float64 {
	v, labelled := l.number[level]
	if labelled {
		return v
	}
	v, err := strconv.ParseFloat(level, 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

// Labelled reports whether the column's levels are the value labels of numeric codes, as
// SPSS and Stata store them. [Column.Float] then gives the codes, and [Column.CodeOf] takes either.
func (c Column) Labelled() bool { return c.codes != nil && c.labels != nil && len(c.labels.number) > 0 }

// AsNumbers returns the column as a numeric one: the codes of a labelled column, 0 and 1 for
// a boolean one, or levels that are all numbers. A numeric or censored column is returned as
// it is, and any other fails.
func (c Column) AsNumbers() Column {
	numbers := Column{name: c.name, notes: c.notes, inherited: c.inherited}
	switch {
	case c.err != nil, c.kind == Numeric, c.kind == Censored:
		return c
	case c.kind == Boolean:
		numbers.values = c.values
	case c.Labelled():
		numbers.values, numbers.labels = c.byLevel(c.labels.numberOf), c.labels
	case c.kind != Date && allNumbers(c.levels):
		numbers.values = c.byLevel(new(valueLabels).numberOf)
	default:
		return failedColumn(c.name, "it holds %s, not numbers", c.holds())
	}
	return numbers
}

// byLevel returns a value for each cell of a column with codes, and NaN where it is missing.
func (c Column) byLevel(value func(level string) float64) []float64 {
	ofLevel := make([]float64, 1+len(c.levels))
	ofLevel[0] = math.NaN()
	for code, level := range c.levels {
		ofLevel[1+code] = value(level)
	}
	values := make([]float64, len(c.codes))
	for i, code := range c.codes {
		values[i] = ofLevel[1+code]
	}
	return values
}

// holds says what is in the column, for a message.
func (c Column) holds() string {
	switch c.kind {
	case Numeric:
		return "numbers"
	case Censored:
		return "numbers with detection limits"
	case Boolean:
		return "true and false"
	case Date:
		return "dates"
	}
	return "text (" + table.List(c.levels) + ")"
}

// storedCodes returns the code behind each level, or nil if the column has no value labels.
func (c Column) storedCodes() []string {
	if c.labels == nil {
		return nil
	}
	codes := make([]string, len(c.levels))
	for i, level := range c.levels {
		codes[i] = cmp.Or(c.labels.codes[level], level)
	}
	return codes
}

// inOrderOfCodes returns a labelled column with its levels in the order of their codes.
// It rewrites the codes in place.
func (c Column) inOrderOfCodes() Column {
	sorted := slices.Clone(c.levels)
	byCode := func(a, b string) int { return cmp.Compare(c.labels.numberOf(a), c.labels.numberOf(b)) }
	slices.SortStableFunc(sorted, byCode)
	var index levelIndex
	for _, level := range sorted {
		index.of(level)
	}
	to := make([]int32, len(sorted))
	for code, level := range c.levels {
		to[code] = index.of(level)
	}
	recode(c.codes, to)
	c.levels = sorted
	return c
}
