package check

import "math"

// What is clear. These are set by simulation, so that all the checks together stop about 2% of right models.
const (
	rigidChance, flexibleChance = 0.2, 0.15 // gaps between the areas, in units of √(1/controls + 1/cases)
	clearZ                      = 2.8
	clearP                      = 0.005 // shared among the terms tried, and again among the spreads
	clearDeparture              = 5.5   // about the 99.8th percentile of a normal sample's
	clearRate                   = 1.25  // √n times a gap between rates; Lilliefors' test passes it once in 2000
)

// What is large.
const (
	largeArea    = 0.025
	blurredArea  = 0.02  // enough for a smoother of a skewed marker
	notableArea  = 0.015 // enough if the shape is clearly wrong too
	largeRate    = 0.08
	largeStretch = 0.17 // the logarithm of a spread that is off by a fifth
	largeBlur    = 0.08 // the same for a model that is too wide throughout, which moves an AUC of 0.8 by 0.02
	largeShift   = 0.2  // standard deviations, which move an AUC of 0.8 by 0.04
	largeSpread  = 1.4  // the ratio of the spreads at a covariate's two ends
)

// Gap is the distance between the model's AUC and the counted one, or 0 if there is nothing to count.
func (r Report) Gap() float64 {
	if !r.HasArea() {
		return 0
	}
	return math.Abs(r.Model - r.Counted)
}

// HasArea reports whether there is a counted AUC to set against the model's.
func (r Report) HasArea() bool { return !math.IsNaN(r.Counted) }

// Trims reports whether the model leaves out outliers.
func (r Report) Trims() bool { return r.trims }

// Distance sums up how far the model is from the counts, to choose between models that all fail.
func (r Report) Distance() float64 { return 2*r.Gap() + max(r.Shapes[0].Gap(), r.Shapes[1].Gap()) }

// Positive returns the share of a group that is positive if each subject is judged by the threshold
// with the given FPF among like controls. It needs covariates.
func (r Report) Positive(group int, fpf float64) float64 {
	return r.places[group].positive(fpf)
}

// Misfit reports whether the model disagrees with the data: in its area, its shape or its spread.
func (r Report) Misfit() bool {
	_, misshapen := r.Misshapen()
	return r.AreaOff() || misshapen || r.Spread != nil
}

// Departs reports whether the model's AUC is clearly not the counted one, on purpose or not.
func (r Report) Departs() bool { return r.Gap() > max(largeArea, r.chance) }

// AreaOff reports whether the model's AUC is wrong. That of a model which trims may depart from the count,
// unless what it takes for outliers is the tail of a skewed marker. A smoother blurs the dense end of a skewed
// marker, and that is no chance.
func (r Report) AreaOff() bool {
	if r.trims {
		return r.Gap() > notableArea && max(math.Abs(r.Shapes[0].skew), math.Abs(r.Shapes[1].skew)) > clearZ
	}
	return r.Departs() || r.blurs > 0 && r.Gap() > r.blurs
}

// Misshapen returns the group whose distribution the model misses most, if it misses one.
func (r Report) Misshapen() (group int, found bool) {
	for g, s := range r.Shapes {
		large := s.Gap() >= largeRate || r.Gap() > notableArea || math.Abs(s.stretch) > largeStretch ||
			s.blurred() && -s.stretch > largeBlur
		isClear := s.clear() || s.blurred() || r.SpreadsDiffer()
		if !r.trims && isClear && large && (!found || s.Gap() > r.Shapes[group].Gap()) {
			group, found = g, true
		}
	}
	return group, found
}

func (s Shape) clear() bool {
	const clearStretch = 2.5 // standard errors, which overstate those of groups that share a fit
	return s.departure > clearDeparture || s.Gap()*math.Sqrt(s.n) > clearRate ||
		math.Abs(s.stretch)*math.Sqrt(2*s.n) > clearStretch
}

// blurred reports whether the model is wider than its prior explains. One with a spread of its own
// otherwise matches that of its residuals, with no error of the order 1/√n.
func (s Shape) blurred() bool { return s.usualBlur > 0 && -s.stretch > s.usualBlur }

// SpreadsDiffer reports whether the groups' residuals clearly differ in spread. A model that gives them one spread
// is then too wide for one and too narrow for the other, and neither need be clear alone.
func (r Report) SpreadsDiffer() bool {
	const clearContrast = 2.4 // standard errors, which overstate those of groups that share a fit
	a, b := r.Shapes[0], r.Shapes[1]
	return b.n > 0 && math.Abs(a.stretch-b.stretch) > clearContrast*math.Sqrt(0.5/a.n+0.5/b.n)
}

func clearestTerm(terms []Term) (clearest *Term) {
	for i, t := range terms {
		if t.P*float64(len(terms)) < clearP && t.Shift > largeShift && (clearest == nil || t.P < clearest.P) {
			clearest = &terms[i]
		}
	}
	return clearest
}

func clearestSpread(spreads []Spread) (clearest *Spread) {
	for i, s := range spreads {
		if s.P*float64(len(spreads)) < clearP && s.large() && (clearest == nil || s.P < clearest.P) {
			clearest = &spreads[i]
		}
	}
	return clearest
}

// RateOff reports whether a model's rate at a threshold is wrong, given that counted among n subjects.
func RateOff(model, counted float64, n int) bool {
	const z, large, notable = 3.3, 0.05, 0.02
	gap, rare := math.Abs(model-counted), min(model, 1-model, counted, 1-counted)
	// The arcsine root of a share has the standard error 1/(2√n) at any rate; one subject is allowed for.
	nearer := counted + math.Copysign(min(gap, 1/float64(n)), model-counted)
	distance := math.Abs(math.Asin(math.Sqrt(model)) - math.Asin(math.Sqrt(nearer)))
	return 2*distance*math.Sqrt(float64(n)) > z && (gap >= large || gap >= max(notable, rare))
}
