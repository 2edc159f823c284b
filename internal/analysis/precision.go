package analysis

import (
	"cmp"
	"fmt"
	"math"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/precision"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

const davis2006 tidy.Work = "Davis J, Goadrich M (2006). The relationship between precision-recall and ROC curves. " +
	"Proceedings of the 23rd International Conference on Machine Learning, 233–240."

// PrecisionRecall returns the precision at the recalls 0.01, ..., 1 and its average, at the sample's prevalence.
func (r Result) PrecisionRecall() tidy.Table {
	if err := r.Err(); err != nil {
		return tidy.FailedTable(err)
	}
	f := r.Fit
	if f.Outcome.Kind != study.TwoClasses || f.Target == tidy.Conditional || f.Account.Unseen {
		return tidy.FailedTable(fault.Usagef("precision depends on the prevalence, and this fit has no " +
			"single one to count: " +
			"give it with {PrecisionRecallAt|--prevalence}"))
	}
	total := [2]float64{float64(f.Subjects()[0]), float64(f.Subjects()[1])}
	if f.Weights != "" {
		total = [2]float64{}
		for i, w := range f.Data.Col(f.Weights).Floats() {
			if group := f.Membership[i]; group != study.Dropped {
				total[group] += w * float64(f.SubjectsIn(i))
			}
		}
	}
	t := r.PrecisionRecallAt(total[1] / (total[0] + total[1]))
	if t.Err() == nil {
		t.Notef("Precision is at the sample's prevalence, which may not be your patients': see " +
			"PrecisionRecallAt (--prevalence).")
	}
	return t
}

// PrecisionRecallAt is [Result.PrecisionRecall] at a given prevalence, which its intervals take as known.
func (r Result) PrecisionRecallAt(prevalence float64) tidy.Table {
	if err := cmp.Or(r.Err(), checkPrevalence(prevalence)); err != nil {
		return tidy.FailedTable(err)
	}
	return r.Answer("Precision and recall", fmt.Sprint("precision ", prevalence), func() (out tidy.Content, err error) {
		f, recall := r.Fit, num.Linspace(0, 1, 101)[1:]
		if err := r.addAveragePrecision(&out, prevalence); err != nil {
			return out, err
		}
		out.Rows = append(out.Rows, tidy.ExactRow("prevalence", "", prevalence))
		answers, err := f.Curves.Ask(f.Run, r.view.grid, []engine.Question{{Kind: engine.FPFAt, Grid: recall}})
		if err != nil {
			return out, err
		}
		for i, at := range r.curvePoints() {
			for j, fpf := range answers[0].At(i) {
				// Precision falls as the FPF rises, and so has its interval.
				of := func(rate float64) float64 { return precision.At(num.Clamp(rate, 0, 1), recall[j], prevalence) }
				cell := engine.Exact(of(fpf.Estimate))
				cell.Lower, cell.Upper = of(fpf.Upper), of(fpf.Lower)
				out.Rows = append(out.Rows, tidy.CellRow("precision", cell, tidy.Along(at, "recall", recall[j])...))
			}
		}
		f.Remark(&out, answers[0])
		out.Methods = tidy.Say("Precision against recall (Davis and Goadrich 2006) was taken at a prevalence of "+
			words.Percent(words.Rounded(prevalence, 3))+", which its intervals treat as known.", davis2006)
		return out, out.CheckDefined()
	})
}

// curvePoints returns the coordinates of each of the result's curves.
func (r Result) curvePoints() [][]tidy.Coordinate {
	if r.Fit.Target == tidy.Adjusted {
		return make([][]tidy.Coordinate, 1)
	}
	return r.Points()
}

func (r Result) addAveragePrecision(out *tidy.Content, prevalence float64) error {
	f := r.Fit
	if samples, counted := f.countedSamples(); counted {
		return f.addCountedPrecision(out, curve.NewStep(samples[0], samples[1]), prevalence)
	}
	cells, err := r.averagePrecisions(prevalence)
	if err == nil && !math.IsNaN(cells[0].Lower) {
		err = f.guardPrecision(out, &cells[0], prevalence)
	}
	for i := range cells {
		out.Rows = append(out.Rows, tidy.CellRow("average_precision", cells[i], r.curvePoints()[i]...))
	}
	return err
}

// guardPrecision mends the percentile limits of a Bayesian bootstrap, and warns where a model's fall short.
func (f *Fit) guardPrecision(out *tidy.Content, average *engine.Cell, prevalence float64) error {
	const fewForPrecision = 20
	bootstrapped := f.Ensemble.Posterior && f.Account.Ranks
	if bootstrapped && f.Target == tidy.Pooled && f.Design.Independent() {
		samples := f.SortedSamples()
		return f.limitPrecision(average, curve.NewStep(samples[0], samples[1]), prevalence)
	}
	sizes := f.groupSizes(0)
	if bootstrapped || min(sizes[0], sizes[1]) < fewForPrecision {
		out.Warnf(tidy.Undercoverage, "The interval of the average precision is too narrow here: at the level 0.95 it "+
			"covered from 0.8 to 0.9 in simulations. That of Empirical (--method empirical) keeps its level.")
	}
	return nil
}

// limitPrecision gives an average precision the limits that need no model.
func (f *Fit) limitPrecision(average *engine.Cell, step *curve.Step, prevalence float64) error {
	n := f.Subjects()
	counted := precision.Counted{Outline: step.Polygon(), Controls: float64(n[0]), Cases: float64(n[1])}
	limits, err := counted.Limits(f.Run, prevalence, f.Level, f.Ensemble.Draws, f.SeedFor("precision"))
	limits = limits.Holding(average.Estimate)
	average.Lower, average.Upper = limits.Lower, limits.Upper
	return err
}

// averagePrecisions has intervals where the fit's draws are curves between two models.
func (r Result) averagePrecisions(prevalence float64) (cells []engine.Cell, err error) {
	f := r.Fit
	if f.Models[0] != nil && f.Models[1] != nil && f.Target != tidy.Adjusted && f.Info.Direction != tidy.Both {
		target := engine.Between(f.Ensemble, f.Models)
		task, err := target.Task(r.view.grid, len(r.Points()), 1, func(c engine.Curves, point int, out []float64) {
			out[0] = precision.Average(c.At(point), prevalence)
		})
		if err != nil {
			return nil, err
		}
		answer, err := target.Reduce(f.Run, task)
		return answer.Cells, err
	}
	answers, err := f.Curves.Ask(f.Run, r.view.grid, []engine.Question{{Kind: engine.FPFAt, Grid: precision.Recalls()}})
	for i := 0; err == nil && i < len(r.curvePoints()); i++ {
		fpf := lists.Map(answers[0].At(i), func(c engine.Cell) float64 { return num.Clamp(c.Estimate, 0, 1) })
		cells = append(cells, engine.Exact(precision.Integral(fpf, prevalence)))
	}
	return cells, err
}

func (f *Fit) addCountedPrecision(out *tidy.Content, step *curve.Step, prevalence float64) error {
	average := engine.Exact(precision.Average(step, prevalence))
	n := f.Subjects()
	switch {
	case f.Ensemble.Draws == 0:
	case !f.Design.Independent():
		out.Notef("With weights or clusters the average precision has no interval.")
	default:
		if err := f.limitPrecision(&average, step, prevalence); err != nil {
			return err
		}
	}
	out.Rows = append(out.Rows, tidy.CellRow("average_precision", average),
		tidy.ExactRow("precision_area", "", precision.Area(step, prevalence)))
	// Precision is a half where the FPF is about the odds of disease, which the controls must be able to show.
	if least := math.Ceil(1 / prevalence); float64(n[0]) < least && prevalence*float64(n[0]+n[1]) < float64(n[1])/2 {
		out.Warnf(tidy.FewSubjects,
			"At this prevalence precision turns on false positive fractions that %s cannot show, "+
				"so the average precision can be several times too high. It takes well over %.0f "+
				"controls.", words.Counted(n[0], "control"), least)
	}
	return nil
}
