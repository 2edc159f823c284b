package compare

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/linear"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/formula"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

const janes2009 tidy.Work = "Janes H, Longton G, Pepe MS (2009). Accommodating covariates in receiver operating " +
	"characteristic analysis. The Stata Journal 9, 17–39."

// regress compares the markers through a regression of each on the covariates.
func (r *rivalry) regress() error {
	all := Regressions{Markers: lists.Map(r.Results, func(mk *study.Marker) [2][]float64 { return mk.Y }), Design: r.Design}
	var designs [2]*formula.Design
	for group, name := range tidy.GroupNames {
		var err error
		if designs[group], err = r.designOf(group, designs[0]); err == nil {
			all.X[group], err = designs[group].Matrix(r.Covariates[group])
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	whose := "each group"
	if r.Target == tidy.Adjusted {
		whose = "the controls"
		r.Add(r.CasesOutsideControls()...)
	}
	r.account.Estimator = r.Estimated("for each marker from a least squares " +
		"regression in " + whose + ", with its residuals as the errors")
	r.account.Limits = tidy.Say("Areas and their differences have "+words.Percent(r.Level)+" confidence intervals "+
		"from their covariance over resamples of whole subjects, with the regressions fitted again "+
		"in each (Janes et al. 2009).", janes2009)
	r.regressions = func(grid frame.Frame) (asked Regressions, err error) {
		asked = all
		if r.Target == tidy.Adjusted {
			return asked, nil
		}
		asked.At = new([2]*mat.Dense)
		for group, design := range designs {
			if asked.At[group], err = design.At(grid); err != nil {
				return asked, fmt.Errorf("%s: %w", tidy.GroupNames[group], err)
			}
		}
		return asked, nil
	}
	r.solve = func(grid frame.Frame, fpf []float64) (results []Result, curves engine.Answer, err error) {
		asked, err := r.regressions(grid)
		if err != nil {
			return nil, curves, err
		}
		if results, err = asked.Compare(r.test); err != nil {
			return nil, curves, err
		}
		curves, err = asked.Curves(r.test, fpf)
		return results, curves, err
	}
	return r.checkRegressions()
}

// designOf returns the design of a group's regression. For the adjusted curve the cases take that of the controls.
func (r *rivalry) designOf(group int, controls *formula.Design) (*formula.Design, error) {
	if !slices.Contains(r.Modelled(), group) {
		return controls, nil
	}
	design, err := r.FormulaOf(group).TalliedDesign(r.Covariates[group], r.Tallies(group), true)
	if err != nil {
		return nil, err
	}
	const subjectsPerCoefficient = 5
	if n, width := r.Design.Units()[group], design.Width(); n < subjectsPerCoefficient*width {
		return nil, fmt.Errorf("%d are too few for %s: use a simpler formula, or stratify by the delong test",
			n, words.Counted(width, "coefficient"))
	}
	for _, note := range design.Notes() {
		r.Notef("Among the %s, %s.", tidy.GroupNames[group], note)
	}
	return design, nil
}

// checkRegressions checks each marker's regression, as the linear method with empirical errors fits it.
func (r *rivalry) checkRegressions() (err error) {
	var parts []*analysis.Fit
	for _, mk := range r.Results {
		s := r.PartOf(mk)
		o := analysis.NewOptions(analysis.DrawsKey.With(0), linear.ErrorsKey.With(linear.EmpiricalErrors))
		part, err := linear.Linear.Estimate(s, o)
		if err != nil {
			r.Notef("The regression of %s could not be checked against the data: %v.", mk.Name(), err)
			continue
		}
		s.Notes, part.Advice.Otherwise = nil, "The delong test (--test delong) counts within strata, "+
			"and needs no model."
		parts = append(parts, part)
	}
	r.verdict, err = analysis.CheckParts(r.Study, parts)
	if r.Design.Independent() {
		r.rows = append(r.rows, analysis.CountedAreas(parts)...)
	}
	r.rows = append(r.ScaleRows(), r.rows...)
	return cmp.Or(err, r.Run.Err())
}

// Checks implements analysis.Checked.
func (r *rivalry) Checks() (*study.Study, *analysis.Verdict, *tidy.Account) {
	return r.Study, r.verdict, &r.account
}
