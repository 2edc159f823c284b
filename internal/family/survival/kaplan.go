package survival

import "slices"

// A centre is a marker value that some subject censored by the horizon has.
type centre struct {
	level int // index into cohort.levels
	first int // the earliest such subject
}

// centres lists the marker values that need a Kaplan-Meier curve of their own, in ascending order.
func (c *cohort) centres(count []float64, due int) []centre {
	all := slices.Repeat([]centre{{first: -1}}, len(c.levels))
	for j := due - 1; j >= 0; j-- {
		if !c.event[j] && count[j] > 0 {
			all[c.level[j]] = centre{int(c.level[j]), j}
		}
	}
	return slices.DeleteFunc(all, func(at centre) bool { return at.first < 0 })
}

// fewCentres is the most whose curves are all worked out one by one, each from all subjects.
const fewCentres = 1000

// productLimits sets p for the censored subjects before index due.
func (w *weigher) productLimits(p []float64, due int) (err error) {
	centres := w.cohort.centres(w.count, due)
	switch {
	case len(centres) <= fewCentres:
	case w.method.Kind == KaplanMeier || w.method.Kernel == Uniform:
		centres, err = w.slide(p, centres, due)
	case w.method.Kernel == Normal:
		centres, err = w.interpolate(p, centres, due)
	case w.method.Kernel == Epanechnikov:
		return w.amongNeighbours(p, centres, due)
	}
	if err != nil {
		return err
	}
	return w.oneByOne(p, centres, due)
}

func (w *weigher) oneByOne(p []float64, centres []centre, due int) error {
	c := w.cohort
	progress := w.run.Start("Kaplan-Meier curves", len(centres))
	defer progress.Done()
	return w.run.Each(len(centres), func() func(int) error {
		near := make([]float64, len(c.levels))
		return func(i int) error {
			level := centres[i].level
			if err := w.method.neighbours(near, c.levels, level); err != nil {
				return err
			}
			c.productLimit(p, w.count, near, level, level, centres[i].first, due)
			progress.Add(1)
			return nil
		}
	})
}

// neighbours fills near with the weight that each distinct marker value has around one of them.
func (m Method) neighbours(near, levels []float64, level int) error {
	if m.Kind == KaplanMeier {
		for l := range near[:level+1] {
			near[l] = 1
		}
		clear(near[level+1:])
		return nil
	}
	for l, v := range levels {
		near[l] = m.distance(levels[level], v)
	}
	return m.Kernel.weigh(near)
}

// distance is in bandwidths. It takes halves, so that no difference overflows.
func (m Method) distance(from, to float64) float64 { return (to/2 - from/2) / m.Bandwidth * 2 }

// productLimit sets p[i] = Π (1 − weight of the events at s / weight at risk at s), over s in
// (T_i, horizon], for the censored subjects from index first on whose levels are from lowest to highest.
// Taking tied events one by one gives the same product, since it telescopes. The subjects from index
// due on outlast the horizon.
func (c *cohort) productLimit(p, count, near []float64, lowest, highest, first, due int) {
	var risk float64
	for j := due; j < len(count); j++ {
		risk += count[j] * near[c.level[j]]
	}
	product := 1.0
	for j := due - 1; j >= first; j-- {
		w := count[j] * near[c.level[j]]
		if c.event[j] {
			if w > 0 {
				product *= risk / (risk + w)
			}
		} else if uint(int(c.level[j])-lowest) <= uint(highest-lowest) {
			p[j] = product
		}
		risk += w
	}
}
