package interval

import (
	"math"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// An Area is an estimate of P(case > control), or of a partial area divided by its width.
type Area struct {
	Estimate, Variance float64
	// Controls and Cases are the groups' effective sizes.
	Controls, Cases float64
	// Doubt is (t/z)² − 1, for a variance that rests on few clusters. The score limits raise it by that share.
	Doubt float64
	// Matched counts the cases if each meets only a few controls, so that the area behaves as a rate of theirs.
	// Within three cases of 0 or 1 it then has at least the limits of such a rate.
	Matched float64
}

// normalFrom is the least value of min(m, n)·min(A, 1 − A) at which normal limits keep their level.
const normalFrom = 15

// mostDoubt is the greatest at which they do: that of about 30 clusters at the level 0.95.
const mostDoubt = 0.09

// IsNormal reports whether the study is large enough, for an area so near 0 or 1, to trust [Area.Normal].
func (a Area) IsNormal() bool {
	return min(a.Controls, a.Cases)*min(a.Estimate, 1-a.Estimate) >= normalFrom && a.Doubt <= mostDoubt
}

// Limits returns the normal limits where they hold, and otherwise the scaled score limits.
func (a Area) Limits(level float64) Limits {
	if a.IsNormal() {
		return a.Normal(level)
	}
	if a.Matched > 0 && a.Matched*min(a.Estimate, 1-a.Estimate) < 3 {
		return a.Score(level).Union(Counted(a.Estimate, a.Matched, level))
	}
	return a.Score(level)
}

// Normal returns the limits ±z standard errors, cut to [0, 1].
func (a Area) Normal(level float64) Limits {
	half := num.CriticalZ(level) * math.Sqrt(max(0, a.Variance))
	return Limits{max(0, a.Estimate-half), min(1, a.Estimate+half)}
}

// Score returns the scaled score limits: the two roots θ of (A − θ)² = z²·k·V(θ), which have width even
// under perfect separation. With k = 1 and groups of one size this is method 5 of Newcombe (2006).
// The scale k = max(1, variance/V(A)) is ours.
func (a Area) Score(level float64) Limits {
	scale, model := 1.0, a.modelVariance(a.Estimate)
	if variance := a.Variance * (1 + a.Doubt); model > 0 && variance > model {
		scale = variance / model
	}
	z := num.CriticalZ(level) * math.Sqrt(scale)
	lower := func(area float64) float64 {
		// At an area of 1 the bracket stops short of the root θ = 1.
		top := min(area, 1-1e-15)
		excess := func(theta float64) float64 { return area - theta - z*math.Sqrt(a.modelVariance(theta)) }
		if !(area > 0 && excess(top) < 0) {
			return area
		}
		return num.Root(excess, 0, top, area, excess(top), 1e-13)
	}
	return Limits{lower(a.Estimate), 1 - lower(1-a.Estimate)}.Holding(a.Estimate)
}

// modelVariance is V(θ), the variance of an empirical area between exponential distributions (Hanley and
// McNeil 1982). Which group has the long tail is not known, so the smaller one is given it.
func (a Area) modelVariance(theta float64) float64 {
	s := max(theta, 1-theta)
	small, large := max(1e-9, min(a.Controls, a.Cases)), max(1, a.Controls, a.Cases)
	return s * (1 - s) * (1 + (large-1)*s/(1+s) + (small-1)*(1-s)/(2-s)) / (small * large)
}
