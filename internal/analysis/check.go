package analysis

import (
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/check"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Verdict is what a fit found when it checked its model against the data.
type Verdict struct {
	Misfit bool
	// OrderOnly says that the model uses only the order of the results, so that no scale can mend it.
	OrderOnly bool
	// Distance grows with the gaps between the model's areas and rates and the counted ones.
	Distance float64
	// Counted holds the counted AUC of a pooled or adjusted curve, with a row for each horizon if it has several.
	Counted []tidy.Row
	// Samples holds the controls and cases behind each counted AUC of a pooled curve.
	Samples [][2]*curve.Sample

	// Rows, if a method has a check of its own, are all that it measured.
	Rows []tidy.Row

	lacksTerm bool
	misfitted []string // the markers
	report    check.Report
}

// A CheckAdapter is a model that the checks cannot see through its engine models alone.
// It changes what they are given, and reports false if there is nothing to check.
type CheckAdapter interface {
	AdaptCheck(f *Fit, c *check.Fit) bool
}

// checkModel checks a model of two classes, and adds its warnings to the study.
func (f *Fit) checkModel() error {
	c := f.toCheck()
	if own, ok := f.Model.(CheckAdapter); ok && !own.AdaptCheck(f, &c) || c.Models[0] == nil {
		return nil
	}
	f.warnOfFewSubjects()
	r, err := check.Run(c)
	if err != nil {
		f.Notef("The model could not be checked against the data: %v.", err)
		return f.Run.Err()
	}
	f.Verdict = &Verdict{
		Misfit: r.Misfit() || len(f.Findings) > 0, Distance: r.Distance(), lacksTerm: r.Term != nil, report: r,
	}
	if f.Target != tidy.Conditional && r.HasArea() && !f.Account.Unseen {
		f.Verdict.Counted = []tidy.Row{tidy.ExactRow("counted_auc", "", r.Counted)}
		if f.Target == tidy.Pooled {
			f.Verdict.Samples = [][2]*curve.Sample{r.Samples}
		}
	}
	f.warnOfMisfit(r)
	f.warnOfTerm(r.Term)
	return f.Run.Err()
}

func (f *Fit) toCheck() check.Fit {
	c := check.Fit{
		Terms: f.termsOf, Whole: f.Target == tidy.Adjusted, Flexible: f.Models[0] != nil && !f.Normal,
		Neighbours: f.Classes != nil,
	}
	for group, y := range f.Marker().Y {
		c.Subjects[group] = check.Subjects{Y: y, Counts: f.Tallies(group), Covariates: f.Covariates[group]}
		if f.CasesFormula != nil { // Each group's model must be able to place the other's subjects.
			c.Subjects[group] = f.withAllCovariates(group)
		}
		if f.Models[group] == nil {
			continue
		}
		c.Models[group] = f.drawnModel(group)
		if own, ok := f.Model.(ResidualKeeper); ok && own.Residuals(group).Robust.Huber > 0 {
			c.Trims[group] = own.Residuals(group).Robust.Cutoff
		}
	}
	if f.Models[1] != nil && f.Direction != tidy.Both {
		c.Area = check.MeanArea(engine.Between(f.Ensemble, f.Models))
	}
	return c
}

// drawnModel returns a group's model as the checks see it.
func (f *Fit) drawnModel(group int) check.Model {
	n := f.Subjects()
	return check.Drawn(f.Models[group], f.Ensemble, n[0]+n[1])
}

// withAllCovariates returns a group's subjects with the covariates of both formulas. Of the cases
// it leaves out those who lack one of the controls'.
func (f *Fit) withAllCovariates(group int) check.Subjects {
	columns := f.Data.Select(append(f.CovariatesOf(0, 1), f.Status)...)
	needed := f.CovariatesOf(0, group)
	var rows []int
	var y []float64
	for k, i := range f.Rows(group) {
		if !slices.ContainsFunc(needed, func(name string) bool { return columns.Col(name).Missing(i) }) {
			rows, y = append(rows, i), append(y, f.Marker().Y[group][k])
		}
	}
	return check.Subjects{Y: y, Counts: f.CountsAt(rows), Covariates: columns.Take(rows)}
}

// termsOf returns a group's covariates at some of its rows, and the span of its design there.
// Those of the other group's formula follow, unless a row lacks them.
func (f *Fit) termsOf(group int, rows frame.Frame) (covariates []check.Covariate, design *linalg.Span) {
	own := f.CovariatesOf(group)
	for _, name := range lists.AddNew(own, f.CovariatesOf(0, 1)...) {
		col := rows.Col(name)
		c := check.Covariate{Name: name, Factor: f.IsFactor(name), Absent: !slices.Contains(own, name)}
		if c.Absent && slices.ContainsFunc(lists.Indices(col.Len()), col.Missing) {
			continue
		}
		if c.Factor {
			col = col.AsFactor()
			c.Levels, c.Values = col.Levels(), make([]float64, col.Len())
			for i := range c.Values {
				c.Values[i] = float64(col.Code(i))
			}
		} else {
			c.Values = col.Floats()
		}
		covariates = append(covariates, c)
	}
	return covariates, f.Span(group, rows)
}
