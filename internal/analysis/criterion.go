package analysis

import (
	"math"

	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Picker picks an operating point: [Youden], [Closest], [FPF], [TPF] or [Cost].
type Picker interface {
	// Pick returns the criterion as a key, and the function that applies it.
	Pick() (key tidy.Criterion, pick func(curve.Curve) curve.Point, err error)
}

// An Optimum is a [Criterion] that needs no number.
type Optimum string

// The optima.
const (
	// Youden maximises TPF − FPF.
	Youden Optimum = "youden"
	// Closest minimises the distance to the corner where FPF = 0 and TPF = 1.
	Closest Optimum = "closest"
)

// Pick implements Picker.
func (o Optimum) Pick() (tidy.Criterion, func(curve.Curve) curve.Point, error) {
	if o == Closest {
		return picking(tidy.Criterion{Aim: tidy.ClosestToCorner}, nil)
	}
	return picking(tidy.Criterion{Aim: tidy.MostYouden}, fault.OneOf("optimum", o, Youden, Closest))
}

// A checkedCriterion is one that a [Picker] has returned.
type checkedCriterion tidy.Criterion

func (c checkedCriterion) Pick() (tidy.Criterion, func(curve.Curve) curve.Point, error) {
	return picking(tidy.Criterion(c), nil)
}

func picking(key tidy.Criterion, err error) (tidy.Criterion, func(curve.Curve) curve.Point, error) {
	return key, optimumOf(key).Pick, err
}

// Pick implements Picker.
func (g Range) Pick() (tidy.Criterion, func(curve.Curve) curve.Point, error) {
	if len(g.bounds) != 1 || Within(g.bounds[0], 0, 1) != nil {
		return tidy.Criterion{}, nil, fault.Usagef("a threshold takes one %s between 0 and 1, not %v",
			g.rate(), g.bounds)
	}
	rate := g.bounds[0]
	if g.ofTPF {
		return picking(tidy.Criterion{Aim: tidy.GivenTPF, Rate: rate}, nil)
	}
	return picking(tidy.Criterion{Aim: tidy.GivenFPF, Rate: rate}, nil)
}

// Cost is the criterion of least expected cost, where a false negative costs ratio times as much as
// a false positive and the disease has the given prevalence π. It maximises TPF − FPF·(1 − π)/(ratio·π).
func Cost(ratio, prevalence float64) Picker { return cost{ratio, prevalence} }

type cost struct{ ratio, prevalence float64 }

func (c cost) Pick() (tidy.Criterion, func(curve.Curve) curve.Point, error) {
	slope := (1 - c.prevalence) / (c.ratio * c.prevalence)
	if !(c.ratio > 0 && slope > 0) || math.IsInf(slope, 0) {
		return tidy.Criterion{}, nil, fault.Usagef("a cost threshold needs a positive ratio and a prevalence between "+
			"0 and 1, not %v and %v", c.ratio, c.prevalence)
	}
	return picking(tidy.Criterion{Aim: tidy.LeastCost, Ratio: c.ratio, Prevalence: c.prevalence}, nil)
}
