package compare

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/tidy"
)

// TestRows returns the rows of a test and of its differences. Several pairs get Holm's adjustment.
func TestRows(result Result, names []string, at []tidy.Coordinate) []tidy.Row {
	if len(result.Pairs) > 1 {
		holm(result.Pairs)
	}
	return testRows(result, names, at)
}

// PairRows returns the differences of pairs of named curves at some covariate values, with their tests.
// A lone pair has the rows of the whole comparison.
func PairRows(pairs []Pair, names []string, at []tidy.Coordinate) []tidy.Row {
	whole := Outcome{Statistic: math.NaN(), P: math.NaN()}
	if len(pairs) == 1 {
		whole = Outcome{Statistic: pairs[0].Statistic, P: pairs[0].P}
	}
	return testRows(Result{Outcome: whole, Pairs: pairs}, names, at)
}

// testRows leaves out a statistic or p-value that is NaN.
func testRows(result Result, names []string, at []tidy.Coordinate) (rows []tidy.Row) {
	add := func(quantity string, value float64, at []tidy.Coordinate) {
		if !math.IsNaN(value) {
			rows = append(rows, tidy.CellRow(quantity, engine.Exact(value), at...))
		}
	}
	if len(result.Pairs) == 1 {
		rows = append(rows, estimateRow("difference", result.Pairs[0].Difference, at...))
	}
	add("statistic", result.Statistic, at)
	if result.DF > 0 {
		add("df", result.DF, at)
	}
	add("p_value", result.P, at)
	if len(result.Pairs) == 1 {
		return rows
	}
	for _, p := range result.Pairs {
		at := append(slices.Clip(at), tidy.Labelled("first", names[p.First]), tidy.Labelled("second", names[p.Second]))
		rows = append(rows, estimateRow("difference", p.Difference, at...))
		add("pair_statistic", p.Statistic, at)
		add("pair_p_value", p.P, at)
		add("holm_p_value", p.Holm, at)
	}
	return rows
}

// rivalFigures sets the markers' curves in one panel for each of a few covariate values,
// and then their areas and their difference along the covariates.
func rivalFigures(t tidy.Table) []tidy.View {
	const most = 4
	var places []string
	for _, r := range t.Select("auc").Rows {
		places = lists.AddNew(places, tidy.Describe(r.At))
	}
	if len(places) == 0 || len(t.Select("roc").Rows) == 0 {
		return []tidy.View{{Standard: true}}
	}
	curves := tidy.View{Title: t.Title}
	for k := range min(len(places), most) {
		place := places[k*(len(places)-1)/max(min(len(places), most)-1, 1)]
		curves.Panels = append(curves.Panels, rivalPanel(place, t.Filter(func(r tidy.Row) bool {
			covariates := slices.DeleteFunc(slices.Clone(r.At), func(c tidy.Coordinate) bool { return c.Position })
			return tidy.Describe(covariates) == place
		})))
	}
	along := t.Filter(func(r tidy.Row) bool {
		return r.Quantity == "auc" || r.Quantity == "difference" && r.Text("first") == ""
	})
	if len(places) == 1 {
		return []tidy.View{curves}
	}
	return []tidy.View{curves, {Table: along}}
}

func rivalPanel(title string, t tidy.Table) tidy.Panel {
	panel := tidy.Panel{Title: title, ROC: true}
	for k, area := range t.Select("auc").Rows {
		label := fmt.Sprintf("%s: AUC %.3f", area.Term, area.Estimate)
		line := tidy.Mark{Label: label, Series: k, X: []float64{0}, Y: []float64{0}}
		for _, r := range t.Select("roc").Filter(func(r tidy.Row) bool { return r.Term == area.Term }).Rows {
			line.X, line.Y = append(line.X, r.At[len(r.At)-1].Value), append(line.Y, r.Estimate)
		}
		panel.Marks = append(panel.Marks, line)
	}
	if differences := t.Select("difference").Rows; len(differences) == 1 && title == "" {
		panel.Marks = append(panel.Marks, tidy.Mark{Kind: tidy.Legend, Label: "Difference " + differences[0].String()})
	}
	return panel
}
