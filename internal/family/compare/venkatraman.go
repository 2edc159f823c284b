package compare

import "math"

// venkatramanPaired sums 2Σ|Cᵢ(l) − Cⱼ(l)| over the pairs of markers, where C(l) counts
// the cases among the l lowest values (Venkatraman and Begg 1996).
func (g *gauge) venkatramanPaired(ts []tally) float64 {
	var sum float64
	for j := range ts {
		if g.tallied {
			for i := range j {
				sum += 2 * g.Alternative.part(areaBetween(ts[i].walkBySubject(), ts[j].walkBySubject()))
			}
			continue
		}
		g.counts[j] = ts[j].casesBelow(g.counts[j][:0])
		for i := range j {
			var signed, absolute float64
			for l, missed := range g.counts[i] {
				gap := g.counts[j][l] - missed
				signed += gap
				absolute += math.Abs(gap)
			}
			sum += 2 * g.Alternative.part(signed, absolute)
		}
	}
	return sum
}

// casesBelow appends C(1), C(2), ..., which rises evenly across tied values.
func (t *tally) casesBelow(dst []float64) []float64 {
	var below int
	for _, l := range t.levels {
		tied := l[0] + l[1]
		for i := 1; i < tied; i++ {
			dst = append(dst, float64(below)+float64(l[1])*float64(i)/float64(tied))
		}
		below += l[1]
		dst = append(dst, float64(below))
	}
	return dst
}

// venkatramanUnpaired sums 2κ∫|Fᵢ(p) − Fⱼ(p)|dp over the pairs of groups, where κ is the pair's
// share of cases and F(p) the share of cases below the p quantile of the mixture that has
// this prevalence (Venkatraman 2000).
func venkatramanUnpaired(ts []tally, alt Alternative) float64 {
	var sum float64
	for j := range ts {
		for i := range j {
			cases := float64(ts[i].size[1] + ts[j].size[1])
			kappa := cases / (cases + float64(ts[i].size[0]+ts[j].size[0]))
			sum += 2 * kappa * alt.part(areaBetween(ts[i].walk(kappa), ts[j].walk(kappa)))
		}
	}
	return sum
}

// walker moves along the polygon F(p), edge by edge.
type walker struct {
	rest        []level
	passed      level
	weight      [2]float64 // what a control and a case add to p
	perCase     float64
	p, f, slope float64 // the end of the present edge, and its slope
	whole       bool    // p counts subjects, and an area is a sum over its whole values
}

func (t *tally) walk(kappa float64) walker {
	perCase := 1 / float64(t.size[1])
	return walker{rest: t.levels, weight: [2]float64{(1 - kappa) / float64(t.size[0]), kappa * perCase}, perCase: perCase}
}

// walkBySubject moves along C(l).
func (t *tally) walkBySubject() walker {
	return walker{rest: t.levels, weight: [2]float64{1, 1}, perCase: 1, whole: true}
}

// reach moves to the edge that runs on from p, and reports whether there is one.
func (w *walker) reach(p float64) bool {
	if w.p > p {
		return true
	}
	if len(w.rest) == 0 {
		return false
	}
	l := w.rest[0]
	w.rest, w.passed = w.rest[1:], level{w.passed[0] + l[0], w.passed[1] + l[1]}
	w.p = float64(w.passed[0])*w.weight[0] + float64(w.passed[1])*w.weight[1]
	w.f = float64(w.passed[1]) * w.perCase
	w.slope = float64(l[1]) * w.perCase / (float64(l[0])*w.weight[0] + float64(l[1])*w.weight[1])
	return true
}

func (w *walker) at(p float64) float64 { return w.f - (w.p-p)*w.slope }

// areaBetween integrates b − a and its absolute value, exactly.
func areaBetween(a, b walker) (signed, absolute float64) {
	var p, gap float64
	for a.reach(p) && b.reach(p) {
		next := min(a.p, b.p)
		nextGap := b.at(next) - a.at(next)
		height := math.Abs(gap + nextGap)
		if gap*nextGap < 0 {
			height = (gap*gap + nextGap*nextGap) / math.Abs(gap-nextGap)
			if a.whole { // Only between the two whole values around the crossing does the sum exceed the integral.
				_, part := math.Modf((next - p) * gap / (gap - nextGap))
				absolute += part * (1 - part) * math.Abs(gap-nextGap) / (next - p)
			}
		}
		signed += (next - p) * (gap + nextGap) / 2
		absolute += (next - p) * height / 2
		p, gap = next, nextGap
	}
	return signed, absolute
}
