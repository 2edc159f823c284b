package surface

import (
	"fmt"
	"maps"
	"slices"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Scores returns Hand and Till's measure, with the AUC of each class's score against each other class.
// scores gives the column of each value of the status.
func Scores(a study.Spec, status string, scores map[string]string, opts ...analysis.Option) tidy.Table {
	o := analysis.NewOptions(opts...)
	o.Subject = handTill.Title
	classes := slices.Sorted(maps.Keys(scores))
	switch {
	case len(classes) < 2:
		a = a.Fail(fault.Usagef("give a column of scores for each of at least two classes"))
	case len(a.Markers) > 0:
		a = a.Fail(fault.Usagef("the scores take the place of {Marker|--marker}: give one or the other"))
	case analysis.DrawsKey.Fallback(0).Get(o) > 0:
		a = a.Fail(fault.Usagef("%s resamples nothing, so it cannot honour {Draws|--draws}", o.Subject))
	case a.Direction == tidy.Auto:
		a = a.Fail(fault.Usagef("the scores need a direction that is fixed beforehand, not %q", tidy.Auto))
	}
	columns := lists.Map(classes, func(class string) string { return scores[class] })
	a = a.Fail(o.Check()).WithStatus(status).WithMarkers(columns...)
	c, err := readCohort(a, handTill.Needs, classes)
	if err != nil {
		return tidy.FailedTable(err)
	}
	for _, mk := range c.Results {
		mk.Orient(c.ChooseSign(mk.Name(), [2][]float64{}))
	}
	counts := make([][]float64, len(classes))
	for class := range counts {
		counts[class] = c.tallies(class)
	}
	mean, areas := HandTill(lists.Map(c.Results, c.split), counts)
	out := tidy.Content{Rows: append(c.CountRows(), tidy.CellRow("hand_till", cellOf(mean.estimate(c.Level)))), Notes: c.Notes}
	for i, own := range c.names {
		for j, other := range c.names {
			if i == j {
				continue
			}
			out.Rows = append(out.Rows, tidy.Termed(own+" against "+other, tidy.CellRow("auc", areas[i][j].areaCell(c.Level))))
			if a := areas[i][j]; a.Value+a.SE() < 0.5 {
				out.Warnf(classOrder, "The score %s points away from its class %s: against %s its AUC is %.3f. "+
					"Check that each class has its own column.", c.Markers[i], own, other, a.Value)
			}
		}
	}
	info := c.Describe()
	info.Status, info.Direction = "", ""
	account := tidy.Account{
		Subjects: tidy.Say(fmt.Sprintf("The scores %s were assessed %s, with %s values pointing "+
			"to each score's own class.",
			words.List(c.Markers, "and"), c.Outcome.Words, c.Direction)),
		Estimator: tidy.Say("The measure of Hand and Till (2001) is the mean AUC of a class's score against "+
			"each other class.", hand2001),
		Limits:  mean.limitSentences("measure", c.Level),
		Figures: areaForest,
	}
	return tidy.NewTable(tidy.Source{Title: "Hand and Till's measure for " + c.Status, Info: info, Account: account}, out)
}

// areaForest lists the areas one under another, beside their mean.
func areaForest(t tidy.Table) []tidy.View {
	rows := t.Select("auc").Rows
	if len(rows) == 0 {
		return nil
	}
	panel := tidy.Panel{X: tidy.Axis{Label: "AUC of the first class's score"}}
	ranges := tidy.Mark{Kind: tidy.Ranges}
	for i, row := range rows {
		panel.Y.Names = append(panel.Y.Names, row.Term)
		ranges.X, ranges.Y = append(ranges.X, row.Estimate), append(ranges.Y, float64(i))
		ranges.Lower, ranges.Upper = append(ranges.Lower, row.Lower), append(ranges.Upper, row.Upper)
	}
	panel.Marks = []tidy.Mark{ranges, {Kind: tidy.Dots, X: ranges.X, Y: ranges.Y}}
	for _, mean := range t.Select("hand_till").Rows {
		line := tidy.Mark{Kind: tidy.Vertical, X: []float64{mean.Estimate}, Label: "Mean " + mean.String()}
		panel.Marks = append(panel.Marks, line)
	}
	return []tidy.View{{Title: t.Title, Panels: []tidy.Panel{panel}}}
}
