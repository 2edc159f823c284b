package display

import (
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/chart"
)

// Coverages draws rows of the Metrics of a simulation study whose intervals have the given level: a line for each
// quantity, with a point for each cell's coverage. Each method has a colour, and a band counts as a whole.
func Coverages(metrics frame.Frame, level float64) Figure {
	s := newSketch(metrics, nil, false)
	values, names := s.numbers("value"), s.column("metric")
	methods, quantities := s.column("method"), s.column("quantity")
	if s.err != nil {
		return Figure{err: s.err}
	}
	var rows []int
	var lines, series []string
	for i := range values {
		isBand := i+1 < len(values) && names.Text(i+1) == "joint_coverage"
		if names.Text(i) == "coverage" && !isBand || names.Text(i) == "joint_coverage" {
			rows = append(rows, i)
			lines, series = addNew(lines, quantities.Text(i)), addNew(series, methods.Text(i))
		}
	}
	const mostMethods = 8
	if len(series) == 0 || len(series) > mostMethods {
		return Figure{}.fail("the rows hold the coverage of %d methods, and a figure shows from 1 to %d: "+
			"choose some scenarios", len(series), mostMethods)
	}
	panel := chart.Panel{
		X: chart.Axis{Label: "Share of intervals that hold the truth"}, Y: chart.Axis{Names: lines, Reverse: true},
		Layers: []chart.Layer{chart.Vertical(level)},
	}
	for k, method := range series {
		var x, y []float64
		for _, i := range rows {
			if methods.Text(i) == method {
				line := float64(slices.Index(lines, quantities.Text(i)))
				x, y = append(x, values[i]), append(y, line+0.75*dodge(k, len(series)))
			}
		}
		panel = panel.With(chart.Points(x, y).Series(k).Named(method))
	}
	return newFigure("", metrics.Label(), panel)
}
