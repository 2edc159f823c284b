package formula

import (
	"math"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/frame"
)

// A covariate is a variable with what the fitted rows showed of it.
type covariate struct {
	variable
	name          string   // with the column as the data spell it
	levels        []string // of a factor: those in the fitted rows
	declared      []string // of a factor: all that its column knows
	centre, scale float64  // of a number in a plain term
	origin        float64  // from which a column is measured before it is raised to a power
}

func (c *covariate) isFactor() bool { return c.levels != nil }

// column finds the variable's column and checks that every cell has a value.
func (f Formula) column(v variable, rows frame.Frame) (frame.Column, error) {
	col := rows.Col(v.column)
	if err := col.Err(); err != nil {
		return col, &Error{Formula: f.text, Pos: v.pos, Msg: err.Error(), Cause: err}
	}
	if col.Kind() == frame.Date {
		return col, f.errorAt(v.pos, "%q holds dates; derive a number from them, such as an age", col.Name())
	}
	for i, x := range col.FloatsSeq() {
		if !math.IsNaN(x) {
			continue
		}
		if col.Missing(i) {
			return col, f.errorAt(v.pos, "%q has a missing value", col.Name())
		}
		if col.Kind() == frame.Censored && col.Bounds(i).Lower != col.Bounds(i).Upper {
			return col, f.errorAt(v.pos, "%q has the censored value %s; a covariate must be known exactly; "+
				"if these are groups, read the column with frame.AsText or --as-text", col.Name(), col.Text(i))
		}
	}
	return col, nil
}

// learn decides whether v is a number or a factor, and finds a factor's levels.
func (f Formula) learn(v variable, rows frame.Frame) (*covariate, error) {
	col, err := f.column(v, rows)
	if err != nil {
		return nil, err
	}
	c := &covariate{variable: v, name: v.label(col.Name()), scale: 1}
	if f.needsNumbers(v) || holdsNumbers(col) && !f.TreatsAsFactor(v.column) {
		return c, nil
	}
	col = col.AsFactor()
	c.declared = col.Levels()
	present := make([]bool, len(c.declared))
	for i := range col.Len() {
		present[col.Code(i)] = true
	}
	for code, level := range c.declared {
		if present[code] {
			c.levels = append(c.levels, level)
		}
	}
	if len(c.levels) > MaxLevels {
		return nil, f.errorAt(v.pos, "%q has %d levels, and a factor may have at most %d",
			col.Name(), len(c.levels), MaxLevels)
	}
	return c, nil
}

func (f Formula) needsNumbers(v variable) bool {
	return v.fn == "log" || v.fn == "sqrt" || v.power != 0 ||
		slices.ContainsFunc(f.smooths, func(s smooth) bool { return s.x == v })
}

func holdsNumbers(col frame.Column) bool {
	return col.Kind() == frame.Numeric || col.Kind() == frame.Censored
}

// read returns the covariate in each row: its transformed value, or the index of its level.
func (f Formula) read(c *covariate, rows frame.Frame) ([]float64, error) {
	col, err := f.column(c.variable, rows)
	switch {
	case err != nil:
		return nil, err
	case c.isFactor():
		return f.readLevels(c, col.AsFactor())
	case !holdsNumbers(col) && !col.Labelled():
		return nil, f.errorAt(c.pos, "%q must hold numbers here", col.Name())
	}
	values := col.Floats()
	for i, x := range values {
		if math.IsNaN(x) { // an exact cell of a censored column
			x = col.Bounds(i).Lower
		}
		values[i] = c.transform(x - c.origin)
		switch {
		case c.fn == "log" && x <= 0:
			return nil, f.errorAt(c.pos, "log needs positive values, and %q has %g", col.Name(), x)
		case c.fn == "sqrt" && x < 0:
			return nil, f.errorAt(c.pos, "sqrt needs values of 0 or more, and %q has %g", col.Name(), x)
		case !(math.Abs(values[i]) <= largest):
			return nil, f.errorAt(c.pos, "%s has the value %g; a covariate must be finite, and at most %g in size",
				c.name, values[i], largest)
		}
	}
	return values, nil
}

// largest bounds a covariate, so that no product or sum of squares overflows.
const largest = 1e24

func (v variable) transform(x float64) float64 {
	switch {
	case v.fn == "log":
		return math.Log(x)
	case v.fn == "sqrt":
		return math.Sqrt(x)
	case v.power != 0:
		return math.Pow(x, float64(v.power))
	}
	return x
}

func (f Formula) readLevels(c *covariate, col frame.Column) ([]float64, error) {
	declared := frame.Factor(c.name, c.declared, c.declared...)
	index := map[int]int{}
	values := make([]float64, col.Len())
	for i := range values {
		level, known := index[col.Code(i)]
		if !known {
			text := col.Text(i)
			if !slices.Contains(c.declared, text) && declared.CodeOf(text) >= 0 {
				text = c.declared[declared.CodeOf(text)]
			}
			if level = slices.Index(c.levels, text); level < 0 {
				return nil, f.errorAt(c.pos, "level %q of %q was not seen in the fit, whose rows have %s",
					text, col.Name(), strings.Join(c.levels, ", "))
			}
			index[col.Code(i)] = level
		}
		values[i] = float64(level)
	}
	return values, nil
}
