package surface

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/check"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A modelled estimator has a distribution for each class.
type modelled interface{ classModels() [3]engine.Model }

func (t target) classModels() [3]engine.Model { return t.models }

// checkModels checks the curve of each two neighbouring classes, of which the surface is made.
func (f *fit) checkModels() (err error) {
	for marker, mk := range f.Results {
		models, y := f.estimators[marker].(modelled).classModels(), f.split(mk)
		for k := range 2 {
			s := f.Part(mk, [2][]int{f.rowsOf(k), f.rowsOf(k + 1)}, [2][]float64(y[k:]))
			part := analysis.Join(s, f.ensemble, [2]engine.Model(models[k:]))
			part.Classes, part.Normal = f.names[k:k+2], f.normal
			if f.checked != nil {
				part.Model = f.checked
			}
			if f.Target == tidy.Conditional {
				part.Advice.Otherwise = "Empirical with Where (--method empirical --where ...) counts within a " +
					"subgroup, and needs no model."
			}
			f.parts = append(f.parts, part)
		}
		if f.Target == tidy.Pooled {
			counted := tidy.ExactRow("counted_vus", "", f.volume(mk).Value)
			f.rows = slices.Insert(f.rows, marker, tidy.Termed(f.term(mk, ""), counted))
		}
	}
	f.verdict, err = analysis.CheckParts(f.Study, f.parts)
	f.account.Figures = analysis.WithCheckFigure(f.account.Figures)
	return err
}

// Checks implements analysis.Checked.
func (f *fit) Checks() (*study.Study, *analysis.Verdict, *tidy.Account) {
	return f.Study, f.verdict, &f.account
}

// Check returns what the fit found when it set its models against the data.
func (r Result) Check() tidy.Table {
	if r.Err() == nil && r.fit.verdict == nil {
		return tidy.FailedTable(fault.Usagef("this %s fit has no model of the marker to check", r.fit.Needs.Name))
	}
	return r.answer("Check of the model", "check", func(out *tidy.Content, marker int) error {
		f, mk := r.fit, r.fit.Results[marker]
		for k, part := range f.parts[2*marker:][:2] {
			rows, err := part.CheckRows(frame.Frame{})
			if err != nil {
				return err
			}
			for _, row := range rows {
				switch {
				case row.Group == "":
					pair := f.term(mk, f.names[k+1]+" against "+f.names[k])
					out.Rows = append(out.Rows, tidy.Termed(words.Join(": ", pair, row.Term), row))
				case k == 0 || row.Group == f.names[2]: // The middle class is in both parts.
					out.Rows = append(out.Rows, tidy.Termed(f.term(mk, row.Term), row))
				}
			}
		}
		return nil
	})
}

// checkRule sets a model's best thresholds, whose rates end out, against the results.
// Without covariates it adds their counted fractions.
func (f *fit) checkRule(out *tidy.Content, marker int, thresholds []tidy.Row, rule [2]float64) {
	if f.verdict == nil {
		return
	}
	mk, part := f.Results[marker], f.parts[2*marker]
	part.WarnOfRange(&out.Notes, thresholds)
	if f.Target != tidy.Pooled {
		return
	}
	samples := f.samples(mk)
	fractions := counted{samples: samples}.shape().fractions(rule)
	fitted := slices.Clone(out.Rows[len(out.Rows)-4:])
	worst, gap := 0, 0.0
	for class, fraction := range fractions {
		rate, model := interval.Rate{Observed: fraction, Size: samples[class].Total()}, fitted[class].Estimate
		row := tidy.Termed(f.term(mk, ""), tidy.CellRow("counted_tcf", limited(fraction, rate.Limits(f.Level))))
		row.Group = f.names[class]
		out.Rows = append(out.Rows, row)
		if check.RateOff(model, fraction, int(rate.Size)) && math.Abs(model-fraction) > gap {
			worst, gap = class, math.Abs(model-fraction)
		}
	}
	if gap > 0 && !f.verdict.Misfit {
		out.Warnf(tidy.Misfit, "The model does not fit %s at these thresholds: "+
			"it puts %.2f of class %s in that class, where counting gives %.2f. %s",
			mk.Name(), fitted[worst].Estimate, f.names[worst], fractions[worst],
			part.Remedy())
	}
}

// doubt is the standard error that estimating a marker's scale adds to a point on it.
func (f *fit) doubt(marker int, t float64) float64 {
	if f.parts == nil {
		return 0
	}
	return f.parts[2*marker].Doubt(t)
}

// widenRates allows for the error in where each threshold of the rules lies on an estimated scale.
func (r Result) widenRates(answer engine.Answer, marker int, rules [][2]float64) error {
	f := r.fit
	if f.doubt(marker, rules[0][0])+f.doubt(marker, rules[0][1]) == 0 {
		return nil
	}
	for which := range 2 {
		err := analysis.WidenRates(answer, f.Level, 1, func(errors float64) (engine.Answer, error) {
			moved := slices.Clone(rules)
			for i := range moved {
				moved[i][which] += errors * f.doubt(marker, moved[i][which])
			}
			return f.estimators[marker].rates(f.Run, r.grid, moved, false)
		})
		if err != nil {
			return err
		}
	}
	return nil
}
