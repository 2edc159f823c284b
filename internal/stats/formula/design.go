package formula

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/frame"
)

// Design turns rows into a design matrix, with the levels, knots, means and
// standard deviations of the rows it was learnt from. It is immutable.
// The columns are the intercept, main effects, interactions, then splines.
type Design struct {
	formula    Formula
	covariates []*covariate
	products   []product
	blocks     []block
	names      []string
	positions  []int // in the formula, of each column's term
	raw        []entry
	notes      []string
}

// A part is a numeric covariate, or the indicator of one level of a factor.
type part struct {
	covariate int
	level     int // numeric if it is no indicator
}

const numeric = -1

// A product of parts is one column. The empty product is the intercept.
type product []part

// A block is a spline's columns, which are zero outside one level if it has by=.
type block struct {
	x  int
	by product
	basis
}

// Design learns a design from rows without missing values, and checks that
// its columns are independent. To standardise is to centre and scale each
// number in a plain term before products are formed, and to take the powers
// of a whole polynomial about its covariate's mean.
func (f Formula) Design(rows frame.Frame, standardise bool) (*Design, error) {
	return f.TalliedDesign(rows, nil, standardise)
}

// TalliedDesign is [Formula.Design] for rows that stand for counts subjects each, or for one if counts is nil.
func (f Formula) TalliedDesign(rows frame.Frame, counts []float64, standardise bool) (*Design, error) {
	d, values, err := f.survey(rows)
	if err != nil {
		return nil, err
	}
	if standardise {
		if err := d.centrePolynomials(rows, values, counts); err != nil {
			return nil, err
		}
		d.standardise(values, counts)
	}
	d.addProduct(product{}, 0)
	for i, t := range f.terms {
		if err := d.addTerm(t, f.terms[:i]); err != nil {
			return nil, err
		}
	}
	for _, s := range f.smooths {
		if err := d.addSmooth(s, values, counts); err != nil {
			return nil, err
		}
	}
	n := float64(rows.Len())
	if counts != nil {
		n = floats.Sum(counts)
	}
	if n < float64(d.Width()) {
		return nil, fmt.Errorf("too few subjects: %q has %d coefficients and there are %v rows", f, d.Width(), n)
	}
	if err := d.checkRank(d.fill(values, rows.Len())); err != nil {
		return nil, err
	}
	d.mapToRaw()
	return d, nil
}

// survey starts a design by learning and reading its covariates.
func (f Formula) survey(rows frame.Frame) (*Design, [][]float64, error) {
	if err := usable(rows); err != nil {
		return nil, nil, err
	}
	d := &Design{formula: f}
	for _, v := range f.variables() {
		c, err := f.learn(v, rows)
		if err != nil {
			return nil, nil, err
		}
		if len(c.levels) == 1 {
			d.notes = append(d.notes, fmt.Sprintf("%s has only the level %q in the fitted rows, "+
				"so its effect is not estimated", c.name, c.levels[0]))
		}
		d.covariates = append(d.covariates, c)
	}
	values, err := d.read(rows)
	return d, values, err
}

func usable(rows frame.Frame) error {
	if rows.Err() == nil && rows.Len() == 0 {
		return errors.New("there are no rows")
	}
	return rows.Err()
}

func (d *Design) read(rows frame.Frame) (values [][]float64, err error) {
	values = make([][]float64, len(d.covariates))
	for j, c := range d.covariates {
		if values[j], err = d.formula.read(c, rows); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// centrePolynomials reads again, from their column's mean, the powers that come with all lower ones. The model
// stays the same, but year and year^2 are no longer nearly collinear, so a prior on them ignores the origin.
func (d *Design) centrePolynomials(rows frame.Frame, values [][]float64, counts []float64) (err error) {
	for j, c := range d.covariates {
		whole := c.power != 0 && !slices.ContainsFunc(d.formula.smooths, func(s smooth) bool { return s.x == c.variable })
		for power := 1; power < c.power; power++ {
			whole = whole && d.powerOf(c.column, power) >= 0
		}
		if !whole {
			continue
		}
		c.origin = stat.Mean(values[d.powerOf(c.column, 1)], counts)
		if values[j], err = d.formula.read(c, rows); err != nil {
			return err
		}
	}
	return nil
}

// powerOf finds the covariate that is a column's numbers to a power from 1 on, or returns −1.
func (d *Design) powerOf(column string, power int) int {
	return slices.IndexFunc(d.covariates, func(c *covariate) bool {
		return c.column == column && c.fn == "" && max(c.power, 1) == power && !c.isFactor()
	})
}

func (d *Design) standardise(values [][]float64, counts []float64) {
	for j, c := range d.covariates {
		// A constant is left for the rank check to name.
		if mean, sd := stat.MeanStdDev(values[j], counts); !c.isFactor() && sd > constant*math.Abs(mean) {
			c.centre, c.scale = mean, sd
		}
	}
}

func (d *Design) index(v variable) int {
	return slices.IndexFunc(d.covariates, func(c *covariate) bool { return c.variable == v })
}

// addTerm adds a term's columns, its first variable varying fastest.
func (d *Design) addTerm(t term, earlier []term) error {
	products := []product{{}}
	for k, v := range t {
		var longer []product
		for _, p := range d.parts(v, d.spans(slices.Delete(slices.Clone(t), k, k+1), earlier)) {
			for _, head := range products {
				longer = append(longer, append(slices.Clone(head), p))
			}
		}
		products = longer
		if err := d.checkRoom(len(products), v.pos); err != nil {
			return err
		}
	}
	for _, p := range products {
		d.addProduct(p, t[len(t)-1].pos)
	}
	return nil
}

// parts codes v in a term. A factor loses its first level if the model spans the rest of the term.
func (d *Design) parts(v variable, restSpanned bool) []part {
	j := d.index(v)
	if !d.covariates[j].isFactor() {
		return []part{{j, numeric}}
	}
	var parts []part
	for level := range d.covariates[j].levels {
		parts = append(parts, part{j, level})
	}
	if restSpanned {
		return parts[1:]
	}
	return parts
}

// spans reports whether t is the intercept, the line within a spline, or an earlier term
// summed over the levels of any further factors that it has.
func (d *Design) spans(t term, earlier []term) bool {
	sumsToT := func(u term) bool {
		return slices.Equal(t, slices.DeleteFunc(slices.Clone(u), func(v variable) bool {
			return !slices.Contains(t, v) && d.covariates[d.index(v)].isFactor()
		}))
	}
	return len(t) == 0 || slices.ContainsFunc(earlier, sumsToT) ||
		len(t) == 1 && slices.ContainsFunc(d.formula.smooths, func(s smooth) bool { return s.x == t[0] && !s.hasBy() })
}

func (d *Design) checkRoom(columns, pos int) error {
	if d.Width()+columns > MaxColumns {
		return d.formula.errorAt(pos, "the design would have more than %d columns", MaxColumns)
	}
	return nil
}

func (d *Design) addProduct(p product, pos int) {
	d.products = append(d.products, p)
	d.names, d.positions = append(d.names, d.name(p)), append(d.positions, pos)
}

func (d *Design) name(p product) string {
	if len(p) == 0 {
		return "(Intercept)"
	}
	names := make([]string, len(p))
	for k, part := range p {
		c := d.covariates[part.covariate]
		if names[k] = c.name; part.level != numeric {
			names[k] += c.levels[part.level]
		}
	}
	return strings.Join(names, ":")
}

func (d *Design) addSmooth(s smooth, values [][]float64, counts []float64) error {
	pieces, err := d.pieces(s)
	if err != nil {
		return err
	}
	for _, piece := range pieces {
		if piece.knots == auto {
			return d.formula.errorAt(s.pos, "this method cannot choose the knots; give K a number")
		}
		b := block{x: d.index(s.x), by: piece.by}
		var x, held []float64
		for i, value := range values[b.x] {
			if d.value(b.by, values, i) == 0 {
				continue
			}
			x = append(x, value)
			if counts != nil {
				held = append(held, counts[i])
			}
		}
		if b.basis, err = newBasis(x, held, piece.knots); err != nil {
			return d.formula.errorAt(s.pos, "%s: %v", piece.name, err)
		}
		if err := d.checkRoom(b.width(), s.pos); err != nil {
			return err
		}
		d.blocks = append(d.blocks, b)
		for k := range b.width() {
			d.names, d.positions = append(d.names, fmt.Sprintf("%s[%d]", piece.name, k+1)), append(d.positions, s.pos)
		}
	}
	return nil
}

// Names lists the columns as R names them: "(Intercept)", "genderWomen:age".
// A spline's are "f(age)[1]" or "f(age):genderWomen[1]", and so on.
func (d *Design) Names() []string { return slices.Clone(d.names) }

// Width is the number of columns.
func (d *Design) Width() int { return len(d.names) }

// HasSplines reports whether any column depends on knots, and so means something else in another design.
func (d *Design) HasSplines() bool { return len(d.blocks) > 0 }

// Notes lists what a user should know about the design.
func (d *Design) Notes() []string { return slices.Clone(d.notes) }

// Matrix returns the design matrix of any rows. A level that the fitted rows
// lacked is an error.
func (d *Design) Matrix(rows frame.Frame) (*mat.Dense, error) {
	if err := usable(rows); err != nil {
		return nil, err
	}
	values, err := d.read(rows)
	if err != nil {
		return nil, err
	}
	x := d.fill(values, rows.Len())
	if sum := floats.Sum(x.RawMatrix().Data); math.IsNaN(sum) || math.IsInf(sum, 0) {
		return nil, errors.New("a covariate value lies too far outside the fitted rows")
	}
	return x, nil
}

// At is Matrix for the covariate values that a fit is asked at. A fit without covariates
// has none, and gets the one row of its intercept.
func (d *Design) At(values frame.Frame) (*mat.Dense, error) {
	if len(d.covariates) == 0 && values.Len() == 0 {
		return mat.NewDense(1, 1, []float64{1}), nil
	}
	return d.Matrix(values)
}

func (d *Design) fill(values [][]float64, n int) *mat.Dense {
	x := mat.NewDense(n, d.Width(), nil)
	for i := range n {
		row := x.RawRowView(i)
		for j, p := range d.products {
			row[j] = d.value(p, values, i)
		}
		row = row[len(d.products):]
		for _, b := range d.blocks {
			if d.value(b.by, values, i) != 0 {
				b.eval(row, values[b.x][i])
			}
			row = row[b.width():]
		}
	}
	return x
}

func (d *Design) value(p product, values [][]float64, row int) float64 {
	result := 1.0
	for _, part := range p {
		v := values[part.covariate][row]
		if c := d.covariates[part.covariate]; part.level == numeric {
			result *= (v - c.centre) / c.scale
		} else if int(v) != part.level {
			return 0
		}
	}
	return result
}
