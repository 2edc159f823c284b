package analysis

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Query is a question to the engine, with the way to turn its answer into rows.
type Query struct {
	engine.Question
	// Name spells the question out, for Result.answer.
	Name string
	// Rows adds to out the rows and notes of the answer. at holds the coordinates of each of its points.
	Rows func(f *Fit, answer engine.Answer, at [][]tidy.Coordinate, out *tidy.Content) error
}

// Ask answers the queries in one pass over the draws.
func (r Result) Ask(title string, queries ...Query) tidy.Table {
	name := strings.Join(lists.Map(queries, func(q Query) string { return q.Name }), "; ")
	return r.askedAt(queries).Answer(title, name, func() (tidy.Content, error) {
		var out tidy.Content
		answers, err := r.Fit.AskMeasured(r.view.grid, lists.Map(queries, func(q Query) engine.Question { return q.Question }))
		if err != nil {
			return out, err
		}
		for i, q := range queries {
			at := r.Points()
			if r.Fit.Target == tidy.Adjusted && !q.OnMarker() {
				at = make([][]tidy.Coordinate, 1)
			}
			if err := q.Rows(r.Fit, answers[i], at, &out); err != nil {
				return out, err
			}
			r.Fit.Remark(&out, answers[i])
			r.Fit.warnOfCoverage(q.Question, answers[i], &out)
		}
		r.Fit.CheckChains(&out)
		return out, out.CheckDefined()
	})
}

// Remark adds to out what an answer says about its draws.
func (f *Fit) Remark(out *tidy.Content, answer engine.Answer) {
	out.AddTexts(answer.Notes...)
	for _, w := range answer.Warnings {
		out.Add(tidy.Note{Text: w.Text, Topic: w.Code, Code: tidy.Code(w.Code)})
	}
	if answer.Failed > 0 {
		out.Notef("%d of %d resamples failed, and the intervals rest on the others. The first: %s.",
			answer.Failed, f.Ensemble.Draws, answer.Reason)
	}
	undefined := 0
	for _, cell := range answer.Cells {
		undefined = max(undefined, cell.Undefined)
		out.ObserveChain(cell.Rhat, cell.ESS)
	}
	if undefined > 0 {
		out.Notef("Some numbers are undefined in up to %d of %d draws, and their intervals rest on the others.",
			undefined, f.Ensemble.Draws)
	}
}

// AUC returns the area under the curve: the probability that a case has a more suspicious
// result than a control, a tie counting one half.
func (r Result) AUC() tidy.Table { return r.Ask("AUC", aucQuery) }

var aucQuery = Query{engine.Question{Kind: engine.AUC}, "auc", (*Fit).aucRows}

func (f *Fit) aucRows(answer engine.Answer, at [][]tidy.Coordinate, out *tidy.Content) error {
	rows := make([]tidy.Row, len(at))
	for i := range at {
		rows[i] = tidy.CellRow("auc", answer.At(i)[0], at[i]...)
	}
	out.Rows = append(out.Rows, rows...)
	if f.Info.Direction == tidy.Higher || f.Info.Direction == tidy.Lower {
		out.NoteWhere(rows, func(r tidy.Row) bool { return r.Estimate < 0.5-1e-12 },
			"The AUC is under 0.5%s: cases do not tend to have "+string(f.Info.Direction)+" values. "+
				"The direction was not changed.")
	}
	out.NoteWhere(rows, isDegenerate,
		"The AUC's interval is degenerate%s: it has no width, and understates the uncertainty.")
	return nil
}

func isDegenerate(r tidy.Row) bool { return r.Upper-r.Lower < 1e-12 }

// Curve returns the TPF at each given FPF, with pointwise limits; by default at 0, 0.01, ..., 1.
func (r Result) Curve(fpf ...float64) tidy.Table {
	return r.askAlong("Curve", "FPF", fpf, curveQuery)
}

// Specificity returns the curve turned round: the specificity, 1 − FPF, at each given TPF; by default at 0, 0.01, ..., 1.
func (r Result) Specificity(tpf ...float64) tidy.Table {
	return r.askAlong("Specificity", "TPF", tpf, func(tpf []float64) Query {
		return gridQuery(engine.FPFAt, "tpf", tpf, func(cell engine.Cell, at []tidy.Coordinate) tidy.Row {
			return tidy.CellRow("specificity", cell, at...).Mapped(1, -1)
		})
	})
}

func (r Result) askAlong(title, rate string, grid []float64, ask func([]float64) Query) tidy.Table {
	for _, p := range grid {
		if err := Within(p, 0, 1); err != nil && r.Err() == nil {
			return tidy.FailedTable(fault.Usagef("%s %w", rate, err))
		}
	}
	return r.Ask(title, ask(slices.Compact(slices.Sorted(slices.Values(grid)))))
}

func curveQuery(fpf []float64) Query {
	return gridQuery(engine.TPFAt, "fpf", fpf, func(cell engine.Cell, at []tidy.Coordinate) tidy.Row {
		return tidy.CellRow("roc", cell, at...)
	})
}

// gridQuery asks for one number at each rate of an increasing grid.
func gridQuery(kind engine.Kind, axis string, grid []float64, row func(engine.Cell, []tidy.Coordinate) tidy.Row) Query {
	if len(grid) == 0 {
		grid = num.Linspace(0, 1, 101)
	}
	return Query{engine.Question{Kind: kind, Grid: grid}, fmt.Sprint("curve along ", axis, grid),
		func(_ *Fit, answer engine.Answer, at [][]tidy.Coordinate, out *tidy.Content) error {
			for i := range at {
				for j, cell := range answer.At(i) {
					out.Rows = append(out.Rows, row(cell, tidy.Along(at[i], axis, grid[j])))
				}
			}
			return nil
		}}
}
