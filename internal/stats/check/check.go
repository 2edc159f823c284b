// Package check sets a fitted model against what can be counted in the rows that it was fitted to.
//
// A fault is reported only if it is both clear, which a right model seldom makes it, and large enough to matter.
package check

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// A Fit is a fitted curve with its controls (0) and cases (1).
type Fit struct {
	Subjects [2]Subjects
	// Models has none for the cases of an adjusted curve that rests on their placements.
	Models [2]Model
	// Area returns the model's AUC at each row, or its one AUC if it has no covariates. It needs both models.
	// With both and without it, no areas are compared.
	Area func(at frame.Frame) ([]float64, error)
	// Terms returns a group's covariates at some of its rows, and the span of its design there.
	// The span is nil if the model has no formula to add terms to.
	Terms func(group int, rows frame.Frame) ([]Covariate, *linalg.Span)
	// Whole counts every subject, where a few thousand would do for a verdict.
	Whole bool
	// Coarse marks results that stand for ranges. The model's area is then that of values which no one saw.
	Coarse bool
	// Flexible marks a model that follows the results closely, so that chance hardly parts it from the count.
	Flexible bool
	// Neighbours marks two of three classes. Their area's error adds to that of the other two in a volume.
	Neighbours bool
	// Trims, if positive, is the standardised residual beyond which the model leaves a subject out on purpose.
	Trims [2]float64
	// Blur, if positive, bounds the logarithm of the factor by which a prior makes a right model too wide.
	Blur [2]float64
}

// A Report holds what the checks measured.
type Report struct {
	// Model and Counted are the AUCs; with covariates, their means over the cases. They are NaN if there is
	// nothing to count.
	Model, Counted float64
	// Shapes has the zero value for a group without a model.
	Shapes [2]Shape
	// Term and Spread are the clearest faults of their kinds, or nil.
	Term   *Term
	Spread *Spread
	// Samples are the groups of a pooled fit.
	Samples [2]*curve.Sample

	// places holds each subject's share of like controls above it.
	places [2]Placed
	// residuals are normal scores, and covariates those of their subjects.
	residuals  [2][]float64
	covariates [2][]Covariate
	// chance is the gap between the areas that a right model seldom exceeds.
	chance float64
	trims  bool
	// blurs is the gap that is large for a flexible model of a clearly skewed group, and otherwise 0.
	blurs float64
}

// The subjects of a group that a check looks at, evenly spaced in rank.
const (
	mostRows   = 3000 // for residuals
	mostPooled = 200  // for the rates of a pooled fit
	mostAreas  = 200  // for the mean of the cases' areas
)

// Run checks a fit.
func Run(f Fit) (Report, error) {
	check := f.withCovariates
	if f.Subjects[0].Covariates.Len() == 0 && !f.Coarse {
		check = f.pooled
	}
	r, err := check()
	r.trims = f.Trims[0] > 0
	if f.Coarse || f.Models[1] != nil && f.Area == nil {
		r.Model, r.Counted = math.NaN(), math.NaN()
	}
	return r, err
}

func (f Fit) pooled() (Report, error) {
	r := Report{chance: flexibleChance * unit(f.Subjects)}
	samples := &r.Samples
	for group, s := range f.Subjects {
		samples[group] = curve.Tally(s.Y, s.Counts)
		y := quantiles(samples[group], mostPooled)
		p, err := f.Models[group].Place(Subjects{Y: y})
		if err != nil {
			return r, err
		}
		r.Shapes[group] = newShape(p.Above, lists.Map(y, samples[group].Placement), int(s.size()))
		r.Shapes[group].skew = keptSkew(p, f.Trims[group], s.size())
		if f.Flexible && math.Abs(skewInErrors(y, nil, s.size())) > clearZ {
			r.blurs = blurredArea
			if f.Neighbours {
				r.blurs = notableArea
			}
		}
	}
	if f.Area == nil {
		return r, nil
	}
	areas, err := f.Area(frame.Frame{})
	if err != nil {
		return r, err
	}
	r.Model, r.Counted = areas[0], curve.NewStep(samples[0], samples[1]).AUC()
	if f.Flexible {
		return r, nil
	}
	cases, err := f.Models[0].Place(Subjects{Y: quantiles(samples[1], mostPooled)})
	r.chance = rigidGap(f.Subjects, r.Model, cases, r.Shapes[1].Model)
	return r, err
}

func (f Fit) withCovariates() (r Report, err error) {
	subjects := f.Subjects
	var among [2]Placed // under the controls' model
	for group, s := range subjects {
		// The subjects of a tallied range do not share a place.
		if len(s.Y) > mostRows && !f.Whole || s.Counts != nil && (!f.Whole || f.Coarse) {
			subjects[group] = s.spaced(mostRows)
		}
		if among[group], err = place(f.Models[0], subjects[group]); err != nil {
			return r, err
		}
	}
	r.places = among
	counted, noise := countAmongLike(among[0], among[1])
	r.Model, r.Counted = 1-stat.Mean(among[1].Above, subjects[1].Counts), counted
	own, rigid := [2]Placed{among[0]}, rigidChance*unit(subjects)
	if f.Models[1] != nil {
		if own[1], err = place(f.Models[1], subjects[1]); err != nil {
			return r, err
		}
		lead := floats.SubTo(make([]float64, len(own[1].Centre)), own[1].Centre, among[1].Centre)
		if r.Model, err = f.meanArea(subjects[1], lead); err != nil {
			return r, err
		}
		if !f.Flexible {
			rigid = rigidGap(subjects, r.Model, among[1], own[1].Above)
		}
	}
	r.chance = math.Hypot(rigid, clearZ*noise)
	f.checkResiduals(&r, subjects, own)
	return r, nil
}

// meanArea averages the model's AUC over the cases. Those taken are spaced by their lead over like controls.
func (f Fit) meanArea(cases Subjects, lead []float64) (float64, error) {
	if f.Area == nil {
		return math.NaN(), nil
	}
	areas, err := f.Area(cases.take(spaced(lead, cases.Counts, mostAreas)).Covariates)
	if err != nil {
		return 0, err
	}
	return stat.Mean(areas, nil), nil
}

// checkResiduals adds the checks of each modelled group's quantile residuals (Dunn and Smyth 1996).
func (f Fit) checkResiduals(r *Report, subjects [2]Subjects, own [2]Placed) {
	var terms []Term
	var spreads, withMean []Spread
	var skews []float64
	for group, s := range subjects {
		if f.Models[group] == nil {
			continue
		}
		above, centres := own[group].Above, own[group].Centre
		if len(above) > mostRows || s.Counts != nil {
			rows := spaced(s.Y, s.Counts, mostRows)
			s, above, centres = s.take(rows), picked(above, rows), picked(centres, rows)
		}
		counted := midShares(above)
		r.Shapes[group] = newShape(above, counted, len(above))
		r.Shapes[group].skew = keptSkew(own[group], f.Trims[group], own[group].size())
		r.Shapes[group].usualBlur = f.Blur[group]
		if f.Trims[group] > 0 {
			skews = append(skews, r.Shapes[group].skew)
		}
		if s.Covariates.Len() == 0 {
			continue
		}
		covariates, design := f.Terms(group, s.Covariates)
		// Normal scores of the residuals keep the tests true whatever the errors' shape.
		z := lists.Map(counted, residual)
		present := slices.DeleteFunc(slices.Clone(covariates), func(c Covariate) bool { return c.Absent })
		r.residuals[group], r.covariates[group] = slices.Clone(z), present
		if design != nil {
			design.Remove(z)
			terms = append(terms, missingTerms(group, z, design, covariates)...)
		}
		spreads = append(spreads, unevenSpreads(group, z, present)...)
		withMean = append(withMean, spreadWithMean(group, z, centres)...)
	}
	r.Term, r.Spread = clearestTerm(terms), cmp.Or(clearestSpread(spreads), wrongScale(withMean, skews))
}
