package analysis

import (
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/vec"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/mixture"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Densities returns the fitted density of the marker in each modelled group at each covariate value, with
// pointwise limits. By default it takes 200 equally spaced values, over the range of the data and a twentieth
// of it beyond each end. Fits with empirical distributions or errors have no density.
func (r Result) Densities(marker ...float64) tidy.Table {
	if err := allFinite(marker); len(marker) > 0 && err != nil && r.Err() == nil {
		return tidy.FailedTable(fault.Usagef("Densities: %w", err))
	}
	if r.Err() == nil {
		if own, ok := r.Fit.Model.(DensityMaker); ok {
			return own.Densities(r, marker)
		}
	}
	return r.Answer("Densities", fmt.Sprint("densities ", marker), func() (tidy.Content, error) {
		var out tidy.Content
		if r.Fit.Models[0] == nil {
			return out, r.Fit.noDensity()
		}
		if len(marker) == 0 {
			marker = r.DensityValues()
		}
		for _, group := range r.Fit.Modelled() {
			task, err := r.DensityTask(group, marker)
			if err != nil {
				return out, err
			}
			answer, err := r.Fit.Ensemble.Reduce(r.Fit.Run, task)
			if err != nil {
				return out, err
			}
			r.Fit.MeasuredDensities(answer.Cells, marker)
			out.Rows = slices.Grow(out.Rows, len(answer.Cells))
			for i, at := range r.Points() {
				out.Rows = append(out.Rows, RowsAlong("density", group, answer.At(i), at, "marker", marker)...)
			}
			r.Fit.Remark(&out, answer)
		}
		return out, out.CheckDefined()
	})
}

// A DensityMaker is a model that has densities of its own. No marker values means its default ones.
type DensityMaker interface {
	Densities(r Result, marker []float64) tidy.Table
}

func (f *Fit) noDensity() error {
	return fault.Usagef("this %s fit has no density: "+
		"{BNP, Binormal, pooled Kernel, Transform and Linear|bnp, binormal, pooled kernel, transform and linear} "+
		"with normal errors have one", f.Info.Method)
}

// RowsAlong returns a group's row for each cell, at its value on an axis.
func RowsAlong(quantity string, group int, cells []engine.Cell, at []tidy.Coordinate, axis string, values []float64) []tidy.Row {
	rows := make([]tidy.Row, len(cells))
	for j, cell := range cells {
		rows[j] = tidy.CellRow(quantity, cell, tidy.Along(at, axis, values[j])...)
		rows[j].Group = tidy.GroupNames[group]
	}
	return rows
}

// DensityValues returns the default marker values of a density, in the user's direction.
func (r Result) DensityValues() []float64 {
	return Spanning(r.Fit.Flipped(r.Fit.Marker().Unscaled()), 200)
}

// Spanning returns n equally spaced values over the range of y, and a twentieth of it beyond each end.
func Spanning(y []float64, n int) []float64 {
	low, high := slices.Min(y), slices.Max(y)
	margin := high/20 - low/20
	return num.Linspace(low-margin, high+margin, n)
}

// Flipped takes marker values from the user's direction to the engine's, or back.
func (f *Fit) Flipped(y []float64) []float64 {
	return lists.Map(y, func(v float64) float64 { return v * f.Sign() })
}

// DensityTask returns the task of a group's density at the marker values, with a point for each row of the grid.
// The densities are those on the model's scale.
func (r Result) DensityTask(group int, marker []float64) (engine.Task, error) {
	open, err := r.Fit.Models[group].Open(r.view.grid)
	if err != nil {
		return engine.Task{}, fmt.Errorf("%s: %w", tidy.GroupNames[group], err)
	}
	probe, first := open(), engine.Estimate
	if r.Fit.Ensemble.Posterior {
		first = 0
	}
	if err := probe.Load(first); err != nil {
		return engine.Task{}, err
	}
	if _, ok := probe.At(0).(*mixture.Mixture); !ok {
		return engine.Task{}, r.Fit.noDensity()
	}
	y := vec.NewGrid(r.Fit.OnScale(marker))
	density := func(c engine.Cursor, row int, out []float64) { c.At(row).(*mixture.Mixture).DensityOn(out, y) }
	return engine.Task{
		Label: "Summarising densities", Points: max(1, r.view.grid.Len()), Width: y.Len(),
		Open: func() engine.Evaluator { return engine.Using(open(), density) },
	}, nil
}
