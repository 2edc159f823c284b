package surface

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/compare"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/memo"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Result is a fitted surface, with the covariate values that it is asked at. It is immutable.
type Result struct {
	fit          *fit
	grid         frame.Frame
	err, gridErr error
}

// Err returns the reason why there is no fit, or nil.
func (r Result) Err() error {
	if r.err == nil && r.fit == nil {
		return tidy.ErrNotMade
	}
	return r.err
}

// At returns the result with its questions asked at the covariate values in the rows of grid.
func (r Result) At(grid frame.Frame) Result {
	if r.Err() != nil {
		return r
	}
	full, err := r.fit.extremes().CompleteGrid(grid, r.grid)
	return Result{fit: r.fit, grid: full, err: fault.Classify(err)}
}

// answer returns the table of a question, which name spells out. add is called for each marker.
func (r Result) answer(title, name string, add func(out *tidy.Content, marker int) error) tidy.Table {
	if err := cmp.Or(r.Err(), r.gridErr); err != nil {
		return tidy.FailedTable(err)
	}
	f := r.fit
	body, err := memo.Do(study.WithColumns(f.Key, r.grid, r.grid.Names()).With(name), func() (out tidy.Content, err error) {
		for marker := range f.estimators {
			if err := add(&out, marker); err != nil {
				return out, err
			}
		}
		f.drawn().CheckChains(&out)
		return out, out.CheckDefined()
	})
	if err != nil {
		return tidy.FailedTable(err)
	}
	body.Notes = lists.AddNew(f.Notes, slices.Concat(body.Notes, f.extrapolationNotes(r.grid))...)
	heading := fmt.Sprintf("ROC surface of %s in %s: %s", f.MarkersInBrief(), words.List(f.labels(), "and"), f.Needs.Title)
	return tidy.NewTable(tidy.Source{Title: words.Join(". ", title, heading), Info: f.info(), Account: f.account}, body)
}

func (f *fit) info() tidy.Info {
	info := f.Describe()
	info.Status, info.Bayesian, info.Draws = "", f.ensemble.Posterior, f.ensemble.Draws // No one value marks a case.
	return info
}

// Summary returns the sizes of the classes, the volumes, and the counted AUC of each two classes.
func (r Result) Summary() tidy.Table {
	t := r.volumes("")
	if t.Err() != nil {
		return t
	}
	t.Rows = slices.Concat(r.fit.CountRows(), r.fit.ScaleRows(), t.Rows, r.fit.rows)
	if t.Rhat > 0 {
		t.Rows = append(t.Rows, tidy.ExactRow("rhat", "", t.Rhat), tidy.ExactRow("ess", "", t.ESS))
	}
	return t
}

// mostSurfaces is the number of surfaces up to which Tidy lists their heights.
const mostSurfaces = 12

// Tidy returns the rows of Summary, and the heights unless the surfaces are many.
func (r Result) Tidy() tidy.Table {
	t := r.Summary()
	if t.Err() != nil || max(r.grid.Len(), 1)*len(r.fit.estimators) > mostSurfaces {
		return t
	}
	return t.With(r.Heights())
}

// Volume returns each marker's volume under the surface, and the differences between markers with their tests.
func (r Result) Volume() tidy.Table { return r.volumes("Volume") }

func (r Result) volumes(title string) tidy.Table {
	return r.answer(title, "volume", func(out *tidy.Content, marker int) error {
		f := r.fit
		answer, err := f.estimators[marker].volumes(f.Run, r.grid)
		if err != nil {
			return err
		}
		for i, at := range tidy.Points(r.grid) {
			out.Rows = append(out.Rows, tidy.Termed(f.term(f.Results[marker], ""), tidy.CellRow("vus", answer.Cells[i], at...)))
		}
		f.drawn().Remark(out, answer)
		if marker == 0 || marker < len(f.estimators)-1 {
			return nil
		}
		return r.addDifferences(out)
	})
}

// addDifferences compares every two markers at each covariate value.
func (r Result) addDifferences(out *tidy.Content) error {
	f := r.fit
	var pairs []compare.Pair
	var differences [][]engine.Cell
	for a, first := range f.estimators {
		for b := a + 1; b < len(f.estimators); b++ {
			cells, err := first.(pairer).minus(f.estimators[b], r.grid)
			if err != nil {
				return err
			}
			pairs, differences = append(pairs, compare.Pair{First: a, Second: b}), append(differences, cells)
		}
	}
	for i, at := range tidy.Points(r.grid) {
		for p, cells := range differences {
			c := cells[i]
			pairs[p].Difference = compare.Estimate{Value: c.Estimate, SE: c.SE, Lower: c.Lower, Upper: c.Upper}
		}
		if compare.TestPairs(pairs, compare.TwoSided) != nil {
			return errors.New("two volumes differ, but their difference has an estimated variance of 0, " +
				"so there is no test")
		}
		out.Rows = append(out.Rows, compare.PairRows(pairs, f.Markers, at)...)
	}
	out.Notef("A difference in volume is the first marker's minus the second's.")
	out.Methods = tidy.Say("Differences in volume were referred to their standard errors, " +
		"which allow for the pairing of the markers.")
	return nil
}

// Threshold returns the pair of thresholds with the greatest generalized Youden index, and the rates that it achieves.
func (r Result) Threshold(criterion analysis.Picker) tidy.Table {
	if r.Err() == nil && criterion != analysis.Youden {
		return tidy.FailedTable(fault.Usagef("the thresholds of three classes are chosen by {Youden|youden} alone: " +
			"{Cutoffs|--cutoffs} gives the rates of any other pair"))
	}
	return r.answer("Thresholds", "youden", func(out *tidy.Content, marker int) error {
		f := r.fit
		answer, err := f.estimators[marker].thresholds(f.Run, r.grid)
		if err != nil {
			return err
		}
		f.drawn().Remark(out, answer)
		var rules [][2]float64
		var rows []tidy.Row
		for i, at := range tidy.Points(r.grid) {
			cells := answer.At(i)
			rules = append(rules, [2]float64{cells[0].Estimate, cells[1].Estimate})
			rows = append(rows, f.thresholdRow(marker, 0, cells[0], at), f.thresholdRow(marker, 1, cells[1], at))
			if rules[i][0] == rules[i][1] || math.IsInf(rules[i][0], 0) || math.IsInf(rules[i][1], 0) {
				out.Notef("The best thresholds of %s leave a class without any result: it cannot tell all three apart.",
					f.Markers[marker])
			}
		}
		out.Rows = append(out.Rows, rows...)
		out.Methods = tidy.Say("The two thresholds maximise the generalized Youden index (Nakas et al. 2010).",
			nakas2010)
		if err := r.addRates(out, marker, rules, true); err != nil {
			return err
		}
		f.checkRule(out, marker, rows, rules[0])
		return nil
	})
}

// thresholdRow returns the first (0) or the second (1) threshold on the marker's own scale.
func (f *fit) thresholdRow(marker, which int, cell engine.Cell, at []tidy.Coordinate) tidy.Row {
	mk := f.Results[marker]
	if mk.Scale != nil {
		cell = f.parts[2*marker].Measured(cell)
	}
	row, bound := tidy.CellRow("threshold", cell, at...).Mapped(0, mk.Sign), tidy.Inclusive(mk.Sign, "threshold")
	row.Key.Rule = &tidy.Rule{Marker: mk.Name(), Bounds: []tidy.Bound{bound}}
	row.Detail = "the later class if " + row.Key.Rule.String()
	if mk.Scores != nil {
		row = mk.ToCategory(row, mk.Sign)
		row.Detail = words.Join(", category ", row.Detail, row.Term)
	}
	return tidy.Termed(f.term(mk, []string{"first", "second"}[which]), row)
}

func (r Result) addRates(out *tidy.Content, marker int, rules [][2]float64, chosen bool, place ...tidy.Coordinate) error {
	f, mk := r.fit, r.fit.Results[marker]
	answer, err := f.estimators[marker].rates(f.Run, r.grid, rules, chosen)
	if err == nil {
		err = r.widenRates(answer, marker, rules)
	}
	if err != nil {
		return err
	}
	f.drawn().Remark(out, answer)
	for i, at := range tidy.Points(r.grid) {
		at, cells := slices.Concat(at, place), answer.At(i)
		for class, name := range f.names {
			row := tidy.Termed(f.term(mk, ""), tidy.CellRow("tcf", cells[class], at...))
			row.Group = name
			out.Rows = append(out.Rows, row)
		}
		out.Rows = append(out.Rows, tidy.Termed(f.term(mk, ""), tidy.CellRow("youden", cells[3], at...)))
	}
	return nil
}

// Cutoffs returns the rates of two thresholds that were fixed beforehand.
func (r Result) Cutoffs(first, second float64) tidy.Table {
	return r.answer("Cut-offs", fmt.Sprint("cutoffs", first, second), func(out *tidy.Content, marker int) error {
		mk := r.fit.Results[marker]
		switch {
		case len(r.fit.Results) > 1:
			return fault.Usagef("cut-offs belong to one marker, and the fit has %d", len(r.fit.Results))
		case !(mk.Sign*first <= mk.Sign*second):
			return fault.Usagef("the cut-offs %v and %v are not in the order of the classes: "+
				"the one between %s and %s comes first",
				first, second, r.fit.names[0], r.fit.names[1])
		case min(first, second) < mk.Known.Lower || max(first, second) > mk.Known.Upper:
			return fmt.Errorf("a cut-off lies beyond a detection limit of %s, where its rates are not known", mk.Name())
		}
		rules := slices.Repeat([][2]float64{{mk.ToScale(mk.Sign * first), mk.ToScale(mk.Sign * second)}}, max(r.grid.Len(), 1))
		return r.addRates(out, marker, rules, false, tidy.Position("first_cutoff", first), tidy.Position("second_cutoff", second))
	})
}

// Heights returns the surface: the second class's fraction where those of the first and the third are 0, 0.05, ..., 1.
func (r Result) Heights() tidy.Table {
	grid := num.Linspace(0, 1, 21)
	return r.answer("Heights", "heights", func(out *tidy.Content, marker int) error {
		f, labels := r.fit, (*[3]string)(r.fit.labels())
		answer, err := f.estimators[marker].heights(f.Run, r.grid, grid)
		if err != nil {
			return err
		}
		for i, at := range tidy.Points(r.grid) {
			for k, cell := range answer.At(i) {
				place := append(tidy.Along(at, "first_tcf", grid[k/len(grid)]), tidy.Position("third_tcf", grid[k%len(grid)]))
				row := tidy.Termed(f.term(f.Results[marker], ""), tidy.CellRow("surface", cell, place...))
				row.Key.Classes = labels[:]
				out.Rows = append(out.Rows, row)
			}
		}
		return nil
	})
}
