package analysis

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Difference returns a conditional fit's AUC at the covariate values in first minus that at those in second,
// row by row, with limits from the same draws. Covariates that both lack take the values of [Result.Grid]:
//
//	fit.At(roc.Grid("age=40,60")).Difference(roc.Grid("gender=Women"), roc.Grid("gender=Men"))
func (r Result) Difference(first, second frame.Frame) tidy.Table {
	if err := r.Err(); err != nil {
		return tidy.FailedTable(err)
	}
	differ, ok := r.Fit.Curves.(engine.Differencer)
	if !ok || r.Fit.Target != tidy.Conditional {
		return tidy.FailedTable(fault.Usagef("{Difference|--difference} compares covariate values, " +
			"so it needs a fit with {Cond|--cond}"))
	}
	var rest frame.Frame
	if r.view.chosen {
		rest = r.view.grid
	}
	var grids [2]frame.Frame
	for k, grid := range []frame.Frame{first, second} {
		var err error
		if grids[k], err = r.Fit.CompleteGrid(grid, rest); err != nil {
			return tidy.FailedTable(err)
		}
	}
	lacking := slices.ContainsFunc(first.Names(), func(name string) bool { return !second.Has(name) })
	if lacking || len(first.Names()) != len(second.Names()) || grids[0].Len() != grids[1].Len() {
		return tidy.FailedTable(fault.Usagef("Difference needs two grids with the same columns and the same " +
			"number of rows"))
	}
	grids[1] = grids[1].Select(grids[0].Names()...)
	var pairs [][2][]tidy.Coordinate
	for i := range grids[0].Len() {
		pairs = append(pairs, [2][]tidy.Coordinate{tidy.Coordinates(grids[0], i), tidy.Coordinates(grids[1], i)})
	}
	return r.AnswerOnce("Difference in AUC", fmt.Sprintf("difference %#v", pairs), func() (tidy.Content, error) {
		return r.Fit.differenceRows(differ, grids, pairs)
	})
}

func (f *Fit) differenceRows(
	differ engine.Differencer, grids [2]frame.Frame, pairs [][2][]tidy.Coordinate,
) (tidy.Content, error) {
	out := tidy.Content{Notes: lists.AddNew(f.ExtrapolationNotes(grids[0]), f.ExtrapolationNotes(grids[1])...)}
	answer, err := differ.AUCDifferences(f.Run, grids[0], grids[1])
	if err != nil {
		return out, err
	}
	for i, pair := range pairs {
		var shared, first, second []tidy.Coordinate
		for j, c := range pair[0] {
			if c == pair[1][j] {
				shared = append(shared, c)
			} else {
				first, second = append(first, c), append(second, pair[1][j])
			}
		}
		row := tidy.CellRow("difference", answer.Cells[i], shared...)
		if len(first) > 0 {
			row.Detail = "AUC at " + tidy.Describe(first) + " minus at " + tidy.Describe(second)
		}
		out.Rows = append(out.Rows, row)
	}
	f.Remark(&out, answer)
	f.CheckChains(&out)
	return out, out.CheckDefined()
}

// Means returns the fitted mean of the marker in each modelled group at each covariate value, with limits.
func (r Result) Means() tidy.Table {
	return r.Answer("Means", "means", func() (tidy.Content, error) {
		mean := r.Fit.meanOf()
		out, err := r.perGroup(1, func(d engine.Distribution, _ int, out []float64) { out[0] = mean(d) },
			func(_ int, cell engine.Cell, at []tidy.Coordinate, _ int) tidy.Row {
				return tidy.CellRow("mean", cell, at...).Mapped(0, r.Fit.Sign())
			})
		if err == nil && slices.ContainsFunc(out.Rows, func(r tidy.Row) bool { return math.IsNaN(r.Estimate) }) {
			err = fmt.Errorf("marker %q has no mean: it is infinite in some rows", r.Fit.Info.Marker)
		}
		return out, err
	})
}

// perGroup estimates width numbers of each modelled group's distribution at each covariate value.
// eval computes them, and row makes the row of number j.
func (r Result) perGroup(
	width int, eval func(d engine.Distribution, group int, out []float64),
	row func(group int, cell engine.Cell, at []tidy.Coordinate, j int) tidy.Row,
) (tidy.Content, error) {
	var out tidy.Content
	f, points := r.Fit, r.Points()
	if f.Models[0] == nil || !f.Marker().Measured() {
		return out, fault.Usagef("this %s fit has no distribution of measurements in each group", f.Info.Method)
	}
	for _, group := range f.Modelled() {
		open, err := f.Models[group].Open(r.view.grid)
		if err != nil {
			return out, fmt.Errorf("%s: %w", tidy.GroupNames[group], err)
		}
		evaluator := func() engine.Evaluator {
			return engine.Using(open(), func(c engine.Cursor, point int, out []float64) { eval(c.At(point), group, out) })
		}
		task := engine.Task{Label: "Summarising draws", Points: len(points), Width: width, Open: evaluator}
		answer, err := f.Ensemble.Reduce(f.Run, task)
		if err != nil {
			return out, err
		}
		for i, at := range points {
			for j, cell := range answer.At(i) {
				line := row(group, cell, at, j)
				line.Group = tidy.GroupNames[group]
				out.Rows = append(out.Rows, line)
			}
		}
		f.Remark(&out, answer)
	}
	return out, nil
}

// A placer is a target that can give each case's placement value.
type placer interface {
	Placements(run work.Run) (engine.Answer, error)
}

// Placements returns, for an adjusted fit, each case's placement value: the share of controls with the same
// covariates whose result is more suspicious. Its coordinates are its covariates and its "row" in the data, from 1.
func (r Result) Placements() tidy.Table {
	return r.AnswerOnce("Placement values", "placements", func() (tidy.Content, error) {
		var out tidy.Content
		f := r.Fit
		target, ok := f.Curves.(placer)
		if !ok {
			return out, fault.Usagef("placement values come from a fit with {Adjust|--adjust} " +
				"that models the controls alone")
		}
		answer, err := target.Placements(f.Run)
		if err != nil {
			return out, err
		}
		covariates := f.Covariates[1].Select(f.CovariatesOf(0)...)
		for j, row := range f.Rows(1) {
			at := tidy.Along(tidy.Coordinates(covariates, j), "row", f.RowNumber(row))
			line := tidy.CellRow("placement", answer.Cells[j], at...)
			line.Group = tidy.Cases
			out.Rows = append(out.Rows, line)
		}
		f.Remark(&out, answer)
		return out, out.CheckDefined()
	})
}
