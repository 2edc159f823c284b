package study

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/delong"
	"github.com/rocbook/rocbook/internal/stats/sampling"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Marker is one column of test results, as the engine sees it.
type Marker struct {
	// Column is numeric, boolean, censored or ordinal.
	Column frame.Column
	// Values holds the results of the rows in use, multiplied by Sign: in row order, but controls before cases.
	// An ordinal result is its category's score, and a censored one lies just beyond its limit.
	Values []float64
	// Y is the controls' and the cases' part of Values, if the outcome is of two classes.
	Y [2][]float64
	// Sign is −1 for the direction Lower, and otherwise 1.
	Sign float64
	// Scores are those of an ordinal marker's categories: their own numbers if they have them, else 1, 2, ...
	Scores []float64
	// Known is the range of cut-offs whose rates no detection limit hides.
	Known frame.Interval
	// Under a Scaling, Values and Y are on its scale.
	Scaling
}

// Name returns that of the column.
func (m *Marker) Name() string { return m.Column.Name() }

// Measured reports whether y holds measurements, and not stand-ins of which only the order counts.
func (m *Marker) Measured() bool {
	return m.Scores == nil && math.IsInf(m.Known.Lower, -1) && math.IsInf(m.Known.Upper, 1)
}

// MarkerColumn returns the named marker as a column that a curve can be drawn from.
func (a Spec) MarkerColumn(name string) (frame.Column, error) {
	col := a.Data.Col(name)
	if len(a.Categories) == 0 && (col.Labelled() || a.Ordinal && col.Kind() == frame.Numeric) {
		col = frame.Numbers(col.Name(), col.Floats()) // the codes, without any value labels
	}
	switch kind := col.Kind(); {
	case len(a.Categories) > 0:
		return a.withCategories(col, a.Categories)
	case kind == frame.Categorical:
		return col, fault.Errorf("marker %q holds text (%s), not numbers: "+
			"if these are ordered categories, list them lowest first with {Ordinal(...)|--categories}",
			name, words.List(words.Quoted(col.Levels()), "and"))
	case kind == frame.Date, a.Ordinal && kind == frame.Censored:
		return col, fmt.Errorf("marker %q is a %v column, not one of numbers or ordered categories", name, kind)
	case a.Ordinal && kind != frame.Ordinal:
		return a.withCategories(col, col.AsFactor().Levels())
	}
	return col, nil
}

// withCategories returns a column as an ordinal one with the given categories.
func (a Spec) withCategories(col frame.Column, categories []string) (frame.Column, error) {
	order, factor := frame.Ordered(col.Name(), nil, categories...), col.AsFactor()
	if err := order.Err(); err != nil {
		return col, fault.Usagef("categories: %w", err)
	}
	if col.Kind() == frame.Numeric && slices.ContainsFunc(col.Floats(), math.IsNaN) {
		if i := slices.IndexFunc(categories, isWord); i >= 0 {
			return col, fault.Errorf("marker %q was read as numbers, so its missing cells may be the category %q: "+
				"read it with {frame.AsText(%[1]q)|--as-text %[1]q}", col.Name(), categories[i])
		}
	}
	levels, texts := factor.Levels(), make([]string, col.Len())
	codes := make([]int, len(levels))
	for k, level := range levels {
		codes[k] = order.CodeOf(level)
		if codes[k] < 0 { // the category may be the code of a value label
			codes[k] = slices.IndexFunc(categories, func(category string) bool { return factor.CodeOf(category) == k })
		}
	}
	for i := range texts {
		k := factor.Code(i)
		if k < 0 {
			continue
		}
		if codes[k] < 0 {
			return col, fault.Errorf("marker %q is %q in row %d, which is not among the categories %s",
				col.Name(), levels[k], a.Row(i), words.List(words.Quoted(categories), "and"))
		}
		texts[i] = categories[codes[k]]
	}
	return frame.Ordered(col.Name(), texts, categories...), nil
}

func isWord(text string) bool {
	_, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return err != nil
}

// ReadMarker takes the results of the rows in use, and checks that the method can work on them.
func (s *Study) ReadMarker(col frame.Column) (*Marker, error) {
	m := s.Needs
	mk := &Marker{Column: col, Sign: 1, Known: frame.Interval{Lower: math.Inf(-1), Upper: math.Inf(1)}}
	var value func(i int) float64 // of the kinds that have no Float
	switch col.Kind() {
	case frame.Ordinal:
		if m.Scale == measurements {
			return nil, fault.Errorf("marker %q is ordinal, and the %s method needs measurements: "+
				"use {Transform|--method transform}, or {Empirical|--method empirical}", mk.Name(), m.Name)
		}
		mk.Scores = num.CategoryScores(col.Levels())
		value = func(i int) float64 { return mk.Scores[col.Code(i)] }
	case frame.Censored:
		if err := s.checkCensoring(mk, m); err != nil {
			return nil, err
		}
		value = func(i int) float64 { return StandIn(col.Bounds(i)) }
	}
	n, next := s.Size[0]+s.Size[1], [2]int{0, s.Size[0]}
	if s.Outcome.Kind != TwoClasses {
		n = len(s.Rows(0))
	}
	mk.Values = num.Make[float64](n)
	for i, v := range col.FloatsSeq() {
		group := s.Membership[i]
		if group == Dropped {
			continue
		}
		if value != nil {
			v = value(i)
		}
		if m.Scale != Ranks && math.IsInf(v, 0) {
			return nil, fault.Errorf("marker %q is infinite in row %d, and the %s method needs finite results: "+
				"a rank method such as {Empirical|empirical} takes it. If it is the logarithm of 0, give the results "+
				"as measured, with {MarkerScale(roc.RankScale)|--marker-scale ranks}", mk.Name(), s.Row(i), m.Name)
		}
		mk.Values[next[group&1]] = v
		next[group&1]++
	}
	if isConstant(mk.Values) {
		return nil, fmt.Errorf("marker %q is constant: it is %s in every row used", mk.Name(), col.Text(s.Rows(0)[0]))
	}
	if s.Outcome.Kind != TwoClasses {
		return mk, nil
	}
	mk.Y = [2][]float64{slices.Clip(mk.Values[:s.Size[0]]), mk.Values[s.Size[0]:]}
	return mk, s.checkSpread(mk, m)
}

func isConstant(y []float64) bool {
	return !slices.ContainsFunc(y, func(v float64) bool { return v != y[0] })
}

func (s *Study) checkSpread(mk *Marker, m Needs) error {
	for _, group := range s.Modelled() {
		if y := mk.Y[group]; m.Scale == measurements && isConstant(y) {
			if len(y) == 1 {
				return fmt.Errorf("too few %s: there is 1, and the %s method needs more",
					tidy.GroupNames[group], m.Name)
			}
			return fmt.Errorf("marker %q is constant among the %s, at %v, and the %s method needs it to vary",
				mk.Name(), tidy.GroupNames[group], y[0], m.Name)
		}
	}
	return nil
}

// ChooseSign returns −1 if lower values of a marker mean disease, and otherwise 1.
// The direction Auto is settled by the results y of known controls and cases.
func (s *Study) ChooseSign(name string, y [2][]float64) float64 {
	return s.chooseSign(name, y, s.Design)
}

// ChooseSignAmong is [Study.ChooseSign] for some of the rows, which stand for counts subjects each unless those are nil.
func (s *Study) ChooseSignAmong(name string, y, counts [2][]float64) float64 {
	return s.chooseSign(name, y, sampling.Design{Weights: counts, Tallied: s.Tallied})
}

func (s *Study) chooseSign(name string, y [2][]float64, design sampling.Design) float64 {
	direction := s.DirectionOf(name)
	if direction == tidy.Auto {
		direction = s.chooseDirection(name, y, design)
	}
	if direction == tidy.Lower {
		return -1
	}
	return 1
}

func (s *Study) chooseDirection(name string, y [2][]float64, design sampling.Design) tidy.Direction {
	controls, cases := curve.Rank(y[0], design.Weights[0]), curve.Rank(y[1], design.Weights[1])
	direction := tidy.Higher
	if curve.NewStep(&controls.Sample, &cases.Sample).AUC() < 0.5 {
		direction = tidy.Lower
	}
	p := delong.Wilcoxon(y, [2][]float64{design.Tallies(0), design.Tallies(1)})
	row := tidy.NamedRow("p_value", "wilcoxon", p)
	row.Detail = "direction of " + name + ": " + string(direction)
	if len(s.Markers) > 1 {
		row.Term = name + ": " + row.Term
	}
	s.DirectionRows = append(s.DirectionRows, row)
	s.Notef("The direction %q was chosen for %s from these data (two-sided Wilcoxon test on unweighted, independent "+
		"rows: p = %.3g). Such a choice flatters a weak marker.", direction, name, p)
	return direction
}

// Orient negates the results if sign is −1.
func (m *Marker) Orient(sign float64) {
	m.Sign = sign
	if sign < 0 {
		floats.Scale(-1, m.Values)
	}
}

// Oriented takes a range between the marker's own scale and the engine's, either way.
func (m *Marker) Oriented(low, high float64) (float64, float64) {
	if m.Sign < 0 {
		return -high, -low
	}
	return low, high
}

// ToCategory moves a threshold and its limits to the first category that each calls positive,
// and names the estimate's. The rule stays the same.
func (m *Marker) ToCategory(r tidy.Row, sign float64) tidy.Row {
	snap := func(threshold float64) (float64, string) {
		k, exact := slices.BinarySearch(m.Scores, threshold)
		if sign < 0 && !exact {
			k--
		}
		switch {
		case math.IsNaN(threshold):
			return threshold, ""
		case k < 0 || k == len(m.Scores):
			return math.Inf(int(sign)), ""
		}
		return m.Scores[k], m.Column.Levels()[k]
	}
	r.Estimate, r.Term = snap(r.Estimate)
	r.Lower, _ = snap(r.Lower)
	r.Upper, _ = snap(r.Upper)
	r.SE = math.NaN()
	return r
}

// NeedsMeasurements refuses markers that a rank method has let in, but of which only the order counts.
func (s *Study) NeedsMeasurements(subject string) error {
	for _, mk := range s.Results {
		if !mk.Measured() {
			return fmt.Errorf("marker %q is ordinal or censored, and %s needs exact measurements", mk.Name(), subject)
		}
		for i, group := range s.Membership {
			if group != Dropped && math.IsInf(mk.Column.Float(i), 0) {
				return fault.Errorf("marker %q is infinite in row %d, and %s needs finite results",
					mk.Name(), s.Row(i), subject)
			}
		}
	}
	return nil
}
