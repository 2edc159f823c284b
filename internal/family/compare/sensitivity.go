package compare

import (
	"fmt"
	"math"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/memo"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// SpecificityKey is the specificity at which sensitivities are compared.
var SpecificityKey = analysis.NumberKey("AtSpecificity", "at-specificity",
	"compare the sensitivities at the specificity `P`, such as 0.9", analysis.Proper)

var sensitivityTest = rankTest{name: "sensitivity", title: "sensitivity at a fixed specificity", test: Bootstrap}

// Sensitivities compares two curves at one specificity.
var Sensitivities = analysis.Method{
	Needs: sensitivityTest.needs(), Route: analysis.ByCompare, Call: "Compare(Sensitivity)", Test: compareSensitivities,
	Params: []analysis.Param{SpecificityKey, analysis.AlternativeKey, analysis.DrawsKey, analysis.MarginKey},
}

func compareSensitivities(a study.Spec, o *analysis.Options) analysis.Comparison {
	specificity := SpecificityKey.Get(o)
	c, err := newContest(sensitivityTest, a, o)
	switch {
	case err != nil:
	case specificity == 0:
		err = fault.Usagef("%s needs {AtSpecificity|--at-specificity}", o.Subject)
	case len(c.curves.Curves) > 2 || PartialKey.Given(o):
		err = fault.Usagef("%s compares two curves at one point: it takes no more, and no partial area", o.Subject)
	}
	if err != nil {
		return analysis.FailedComparison(err)
	}
	body, err := memo.Do(c.Key, func() (tidy.Content, error) { return c.sensitivities(words.Rounded(1-specificity, 12)) })
	if err != nil {
		return analysis.FailedComparison(err)
	}
	c.info.Title = "sensitivity at " + words.Percent(specificity) + " specificity"
	account := tidy.Account{Subjects: c.SubjectSentences(), TestName: c.info.Title, Scheme: tidy.Bootstrap}
	account.Figures = func(t tidy.Table) []tidy.View { return c.drawSensitivities(t, 1-specificity) }
	account.Test = tidy.Say(fmt.Sprintf("The difference in %s was referred to its standard error "+
		"in %d bootstrap resamples (seed %d), each of which chose its own thresholds. "+
		"By a step of rocbook's own, the squared reciprocals of the two groups' sizes were added to its variance.",
		c.info.Title, c.test.Draws, c.Seed))
	return analysis.Comparison{Table: tidy.NewTable(tidy.Source{Title: c.Heading(c.info.Title), Info: c.info,
		Account: account}, body)}
}

// drawSensitivities marks the compared points on the two curves.
func (c *contest) drawSensitivities(t tidy.Table, fpf float64) []tidy.View {
	marks := []tidy.Mark{{Kind: tidy.Vertical, X: []float64{fpf}}}
	for i, k := range c.curves.Curves {
		own, label := t.Filter(func(r tidy.Row) bool { return r.Term == k.Name }), k.Name
		if point := own.Select("tpf").Rows; len(point) > 0 {
			label += ": " + point[0].String()
			marks = append(marks, tidy.Mark{Kind: tidy.Dots, Series: i, X: []float64{fpf}, Y: []float64{point[0].Estimate}})
		}
		line := tidy.Mark{Kind: tidy.Line, Series: i, Label: label, X: []float64{0}, Y: []float64{0}}
		for _, r := range own.Select("roc").Rows {
			line.X, line.Y = append(line.X, r.Float("fpf")), append(line.Y, r.Estimate)
		}
		marks = append(marks, line)
	}
	for _, r := range t.Select("difference").Rows {
		marks = append(marks, tidy.Mark{Kind: tidy.Legend, Label: "Difference in sensitivity: " + r.String()})
	}
	return []tidy.View{{Title: words.Capitalise(c.info.Title), Panels: []tidy.Panel{{ROC: true, Marks: marks}}}}
}

// sensitivities compares the heights of two curves. The bootstrap sees no variance where no subject is near
// the threshold, so 1/m² + 1/n² is added to that of the difference, for m controls and n cases.
func (c *contest) sensitivities(fpf float64) (tidy.Content, error) {
	o := c.test
	o.Area = func(k curve.Curve) float64 {
		var tpf [1]float64
		k.TPF(tpf[:], []float64{fpf})
		return tpf[0]
	}
	ranked := c.curves.rank()
	a, err := bootstrapAreas(c.curves, ranked, o)
	if err != nil {
		return tidy.Content{}, err
	}
	out, fewest := tidy.Content{Rows: c.sizeRows(), Notes: c.Notes}, [2]float64{math.Inf(1), math.Inf(1)}
	curves, aucs := c.curveRows()
	for i, k := range c.curves.Curves {
		table := tableOf(ranked[i], k.Design, c.Level)
		limits, e := table.Curve([]float64{fpf}, c.Level)[0], a.each[i]
		e.Lower, e.Upper = limits.Lower, limits.Upper
		out.Rows = append(out.Rows, tidy.Termed(k.Name, estimateRow("tpf", e)), tidy.NamedRow("auc", k.Name, aucs[i]))
		fewest = [2]float64{min(fewest[0], table.Sizes()[0]), min(fewest[1], table.Sizes()[1])}
	}
	d := a.difference(0, 1, 0, o)
	d.SE = math.Sqrt(d.SE*d.SE + 1/(fewest[0]*fewest[0]) + 1/(fewest[1]*fewest[1]))
	half := num.CriticalZ(c.Level) * d.SE
	d.Lower, d.Upper = max(-1, d.Value-half), min(1, d.Value+half)
	outcome, err := ratioTest(d, 0, o.Alternative)
	out.Rows = append(out.Rows, TestRows(Result{Outcome: outcome, Pairs: []Pair{{Difference: d}}}, nil, nil)...)
	out.Notef("The difference in sensitivity is %s minus %s.", c.curves.Curves[0].Name, c.curves.Curves[1].Name)
	if o.Alternative != TwoSided {
		out.Notef("The test is one-sided. Intervals are two-sided.")
	}
	if c.margin > 0 {
		Score{Contrast: interval.NormalContrast(d.Value, d.SE)}.AddMargin(&out, c.margin)
		c.explainMargin(&out)
	}
	if expected := fpf * fewest[0]; expected < 2 {
		out.Warnf(tidy.FewSubjects, "Only %.2g controls are expected beyond the threshold, which the data thus hardly "+
			"place: the difference may be far off. Compare at a lower specificity.", expected)
	}
	out.Rows = append(out.Rows, curves...)
	return out, err
}
