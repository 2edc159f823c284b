package surface

import (
	"slices"

	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/mixture"
)

// A shape is the ROC surface of three distributions of one form: weighted samples, or normal mixtures.
// It keeps scratch space, and serves one goroutine.
type shape struct {
	classes  [3]engine.Distribution
	samples  [3]*curve.Sample
	mixtures [3]*mixture.Mixture

	tally      tally
	integrator integrator
	steps      [2]curve.Step
	pairs      [2]mixture.Pair
}

func (s *shape) set(classes [3]engine.Distribution) {
	s.classes = classes
	for class, d := range classes {
		s.samples[class], _ = d.(*curve.Sample)
		s.mixtures[class], _ = d.(*mixture.Mixture)
	}
}

func (s *shape) smooth() bool { return s.mixtures[0] != nil }

// neighbours returns the ROC curve of class k + 1 against class k.
func (s *shape) neighbours(k int) curve.Curve {
	if s.smooth() {
		s.pairs[k].Controls, s.pairs[k].Cases = s.mixtures[k], s.mixtures[k+1]
		return &s.pairs[k]
	}
	s.steps[k].Set(s.samples[k], s.samples[k+1])
	return &s.steps[k]
}

// volume returns the chance that one subject from each class has results in the classes' order.
func (s *shape) volume() float64 {
	if s.smooth() {
		return s.integrator.volume(s.mixtures)
	}
	s.tally.set(s.samples)
	return s.tally.volume()
}

// fractions returns the share of each class that two thresholds put in that class.
func (s *shape) fractions(thresholds [2]float64) [3]float64 {
	first, second, third := s.classes[0], s.classes[1], s.classes[2]
	return [3]float64{
		1 - first.Above(thresholds[0]),
		max(second.Above(thresholds[0])-second.Above(thresholds[1]), 0),
		third.Above(thresholds[1]),
	}
}

// best returns the thresholds with the greatest sum of fractions.
func (s *shape) best() Pair {
	if !s.smooth() {
		s.tally.set(s.samples)
		return s.tally.best()
	}
	first, second := s.between(0), s.between(1)
	if first <= second {
		return Pair{Thresholds: [2]float64{first, second}}
	}
	return bestInOrder(s.mixtures)
}

// between returns the best threshold between the mixtures of class k and class k + 1.
func (s *shape) between(k int) float64 {
	if threshold, ok := crossing(s.mixtures[k], s.mixtures[k+1]); ok {
		return threshold
	}
	return s.neighbours(k).Best(1).Threshold
}

// heights writes the second class's fraction where the first has grid[i] and the third grid[j], at
// dst[i·len(grid) + j]. The grid increases. The height is the share of the second class above the first
// threshold less that above the second, and each of those is a point of the curve of two neighbours.
func (s *shape) heights(dst, grid []float64) {
	n := len(grid)
	missed, pastFirst, pastSecond := make([]float64, n), make([]float64, n), make([]float64, n)
	for i, fraction := range grid {
		missed[n-1-i] = 1 - fraction
	}
	s.neighbours(0).TPF(pastFirst, missed)
	slices.Reverse(pastFirst)
	s.neighbours(1).FPF(pastSecond, grid)
	for i, above := range pastFirst {
		for j, beyond := range pastSecond {
			dst[i*n+j] = max(above-beyond, 0)
		}
	}
}
