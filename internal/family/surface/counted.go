package surface

import (
	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
)

// counted is the empirical surface, with the limits that need no model.
type counted struct {
	target  // of the resamples
	samples [3]*curve.Sample
	measure Measure
}

func (c counted) volumes(work.Run, frame.Frame) (engine.Answer, error) {
	return engine.Answer{Cells: []engine.Cell{cellOf(c.measure.estimate(c.Level))}, Width: 1}, nil
}

func (c counted) minus(other estimator, _ frame.Frame) ([]engine.Cell, error) {
	second := other.(counted).measure
	d := c.measure.Minus(second)
	limits := differenceLimits(c.measure, second, c.Level)
	return []engine.Cell{cellOf(interval.Estimate{Value: d.Value, SE: d.SE(), Limits: limits})}, nil
}

func (c counted) thresholds(work.Run, frame.Frame) (engine.Answer, error) {
	best := c.shape().best()
	answer := engine.Answer{Width: 2}
	for k, limits := range c.thresholdLimits(best) {
		answer.Cells = append(answer.Cells, limited(best.Thresholds[k], limits))
	}
	if best.Tied {
		answer.Notes = []string{"Other pairs of thresholds do equally well: " +
			"the pair nearest the first class is reported."}
	}
	return answer, nil
}

// rates gives a chosen pair limits only if there are resamples, from which its optimism comes.
func (c counted) rates(run work.Run, _ frame.Frame, rules [][2]float64, chosen bool) (engine.Answer, error) {
	fractions := c.shape().fractions(rules[0])
	answer := engine.Answer{Width: 4, Cells: lists.Map(append(fractions[:], youden(fractions)), engine.Exact)}
	var gains [3]float64
	if chosen {
		answer.Notes = []string{"The rates of thresholds that were chosen on the same data are optimistic. " +
			"Their intervals allow for that."}
		if c.Draws == 0 {
			answer.Notes[0] = "The rates of thresholds that were chosen on the same data are optimistic. " +
				"Their intervals need Draws (--draws)."
			return answer, nil
		}
		means, err := c.optimism(run, frame.Frame{})
		if err != nil {
			return answer, err
		}
		// The bootstrap understates the gain of a class between two chosen thresholds. Set by simulation.
		gains = [3]float64{means.Cells[0].Estimate, 1.5 * means.Cells[1].Estimate, means.Cells[2].Estimate}
	}
	var rates [3]interval.Rate
	for class, fraction := range fractions {
		rates[class] = interval.Rate{Observed: fraction, Size: c.samples[class].Total(), Optimism: gains[class]}
		answer.Cells[class] = limited(fraction, rates[class].Limits(c.Level))
	}
	answer.Cells[3] = limited(youden(fractions), youdenLimits(rates, c.Level))
	return answer, nil
}

func (c counted) shape() *shape {
	s := new(shape)
	s.set([3]engine.Distribution{c.samples[0], c.samples[1], c.samples[2]})
	return s
}

// thresholdLimits returns, for each threshold of the best pair, the cut-offs between its two classes that are
// not clearly worse than the best. Where the two ranges cross, the classes' order may bind, and each
// also takes in the best single threshold between the first class and the third.
func (c counted) thresholdLimits(best Pair) (limits [2]interval.Limits) {
	notWorse := func(lower, higher int) (interval.Limits, float64) {
		a, b := c.samples[lower], c.samples[higher]
		threshold := curve.NewStep(a, b).Best(1).Threshold
		return interval.NewTable(a, b).Best(1, threshold, c.Level), threshold
	}
	first, atFirst := notWorse(0, 1)
	second, atSecond := notWorse(1, 2)
	if atFirst > atSecond {
		single, _ := notWorse(0, 2)
		first, second = first.Holding(single.Lower), second.Holding(single.Upper)
	}
	return [2]interval.Limits{first.Holding(best.Thresholds[0]), second.Holding(best.Thresholds[1])}
}

// youdenLimits returns those of half of the three fractions' sum less 1.
func youdenLimits(rates [3]interval.Rate, level float64) interval.Limits {
	sum := interval.SumOfRates(rates[:], level)
	return interval.Limits{Lower: (sum.Lower - 1) / 2, Upper: min((sum.Upper-1)/2, 1)}
}
