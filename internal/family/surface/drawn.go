package surface

import (
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/tidy"
)

// percentiles is a surface whose limits are percentiles of its draws. It warns where the coverage study found
// those of the level 0.95 to cover under 0.90.
type percentiles struct {
	target
	sizes [3]float64
	// steps says that each draw's classes are samples, and not smooth.
	steps bool
	// instead names the intervals that keep their level.
	instead string
}

// The bounds on a class's size times an estimate's distance from 1, under which percentiles fall short.
const (
	fewStepErrors   = 4
	fewSmoothErrors = 2.5
)

func (f *fit) percentilesOf(t target, steps bool) percentiles {
	p := percentiles{target: t, steps: steps, instead: "Empirical (--method empirical)"}
	if f.Target == tidy.Conditional {
		p.instead = "Linear (--method linear) with normal errors, on a scale that makes them normal,"
	}
	for class, y := range f.split(f.Marker()) {
		p.sizes[class] = curve.Subjects(y, f.tallies(class))
	}
	return p
}

func (p percentiles) warn(answer *engine.Answer, why string) {
	answer.Warnings = append(answer.Warnings,
		engine.Warning{Code: string(tidy.Undercoverage), Text: why + " Those of " + p.instead + " keep their level."})
}

// volumes gives resamples the scaled score limits of their variance, and leaves a posterior its own.
func (p percentiles) volumes(run work.Run, at frame.Frame) (engine.Answer, error) {
	answer, err := p.target.volumes(run, at)
	if err != nil || p.Draws < 2 {
		return answer, err
	}
	sizes, few, short := slices.Sorted(slices.Values(p.sizes[:])), fewSmoothErrors, false
	if p.steps {
		few = fewStepErrors
	}
	for i, c := range answer.Cells {
		if !p.Posterior {
			area := interval.Area{Estimate: c.Estimate, Variance: c.SE * c.SE, Controls: sizes[0], Cases: sizes[1]}
			limits := area.Score(p.Level)
			answer.Cells[i].Lower, answer.Cells[i].Upper = limits.Lower, limits.Upper
		}
		short = short || p.Posterior && sizes[0]*(1-c.Estimate) < few
	}
	if short {
		p.warn(&answer, "With so few subjects for this volume, its interval is too narrow: "+
			"at the level 0.95 it covered from 0.8 to 0.9 in simulations.")
	}
	return answer, nil
}

func (p percentiles) rates(run work.Run, at frame.Frame, rules [][2]float64, chosen bool) (engine.Answer, error) {
	answer, err := p.target.rates(run, at, rules, chosen)
	if err != nil || p.Draws == 0 || !p.steps {
		return answer, err
	}
	few := false
	for row := range answer.Points() {
		for class, size := range p.sizes {
			fraction := answer.At(row)[class].Estimate
			few = few || size*min(fraction, 1-fraction) < fewStepErrors
		}
	}
	switch {
	case chosen && p.Posterior:
		p.warn(&answer, "These intervals do not allow for the luck in the best thresholds of a sample: "+
			"at the level 0.95 they covered the fractions and the Youden index from 0.55 to 0.9 of the time.")
	case few:
		p.warn(&answer, "With so few subjects misclassified, the intervals of the fractions are too narrow: "+
			"at the level 0.95 they covered from 0.75 to 0.9 in simulations.")
	}
	return answer, nil
}
