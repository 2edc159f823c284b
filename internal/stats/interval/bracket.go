package interval

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// The folds of a cross-fit, and how often it is repeated so that little depends on the seed.
const folds, repeats = 5, 4

// A Bracket gives limits for the generalized curve, whose rules call both ends of the marker positive. That curve
// picks its rules from the data, and errs high. Rules that judge only subjects whom they have not seen err low.
// So the upper limits are those of the first, and the lower limits those of the second. The bracket is ours.
type Bracket struct{ crossFitted, apparent *Table }

// NewBracket returns the bracket of a table from [NewTable], whose generalized curve has the given vertices.
// Subjects who are tallied go to their folds result by result.
func NewBracket(t *Table, fpf, tpf []float64, tallied bool, seed uint64) Bracket {
	apparent := &Table{values: make([]float64, len(fpf)-1), rates: [2][]float64{fpf, tpf}, size: t.size}
	return Bracket{t.crossFitted(tallied, seed), apparent}
}

// Turned is as for a [Table].
func (b Bracket) Turned() Bracket { return Bracket{b.crossFitted.Turned(), b.apparent.Turned()} }

// PartialArea is as for a [Table]. No generalized curve lies under the diagonal.
func (b Bracket) PartialArea(from, to, level float64) Limits {
	lower := max((from+to)/2, b.crossFitted.PartialArea(from, to, level).Lower)
	return Limits{lower, b.apparent.PartialArea(from, to, level).Upper}
}

// Curve is as for a [Table].
func (b Bracket) Curve(fpf []float64, level float64) []Limits {
	limits := b.apparent.Curve(fpf, level)
	for i, low := range b.crossFitted.Curve(fpf, level) {
		limits[i].Lower = max(fpf[i], low.Lower)
	}
	return limits
}

// crossFitted returns the table of scores by rules that have not seen the subjects whom they score.
// Pooled ranks become normal scores. For each fold a normal is fitted to each group in the other folds, the cases'
// no narrower than the controls', and the fold is scored by the ranks of the log density ratio.
func (t *Table) crossFitted(tallied bool, seed uint64) *Table {
	normal, pooled := make([]float64, len(t.values)), make([]float64, len(t.values))
	for k := range normal {
		normal[k] = -num.NormQuantile((t.pooledRate(k) + t.pooledRate(k+1)) / 2)
		pooled[k] = t.pooledRate(k+1) - t.pooledRate(k)
	}
	groups := [2]folded{t.folded(0, tallied), t.folded(1, tallied)}
	var scores, counts [2][]float64
	stream, ratios := rng.New(seed), make([]float64, len(normal))
	for round := range folds * repeats {
		for g := range groups {
			groups[g].hold(round%folds, stream)
		}
		controlMean, controlSD := groups[0].fitOutside(normal)
		caseMean, caseSD := groups[1].fitOutside(normal)
		caseSD = max(caseSD, controlSD)
		for k, z := range normal {
			asControl, asCase := (z-controlMean)/controlSD, (z-caseMean)/caseSD
			ratios[k] = asControl*asControl - asCase*asCase
		}
		ranked := curve.Rank(ratios, pooled)
		for g, group := range groups {
			for position, count := range group.held {
				if count > 0 {
					// Rounding lets equal ranks from different folds tie.
					k := ranked.Index[position]
					scores[g] = append(scores[g], math.Round((ranked.Below[k]+ranked.Below[k+1])*1e9))
					counts[g] = append(counts[g], count)
				}
			}
		}
	}
	fitted := NewTable(curve.Tally(scores[0], counts[0]), curve.Tally(scores[1], counts[1]))
	fitted.size = t.size
	return fitted
}

// folded is a group that is cut into folds at random.
type folded struct {
	// These count, for each result, all subjects, those in the present fold, and those in the later ones.
	all, held, later []float64
	// subjects has each one's result, unless they are tallied. Subject i is in fold i mod folds.
	subjects []int
}

func (t *Table) folded(group int, tallied bool) folded {
	rates := t.rates[group]
	f := folded{all: make([]float64, len(t.values)), held: make([]float64, len(t.values))}
	for k := range f.all {
		f.all[k] = math.Round((rates[k+1] - rates[k]) * t.size[group])
		for i := 0.0; !tallied && i < f.all[k]; i++ {
			f.subjects = append(f.subjects, k)
		}
	}
	return f
}

// hold moves to the next fold. The first cuts the group afresh.
func (f *folded) hold(fold int, stream *rng.Stream) {
	if fold == 0 {
		f.later = append(f.later[:0], f.all...)
		rng.Shuffle(stream, f.subjects)
	}
	if f.subjects == nil {
		stream.Deal(f.held, f.later, math.Ceil(floats.Sum(f.later)/float64(folds-fold)))
		return
	}
	clear(f.held)
	for i := fold; i < len(f.subjects); i += folds {
		f.held[f.subjects[i]]++
	}
}

// fitOutside returns the moments of the scores of the subjects outside the present fold.
func (f *folded) fitOutside(scores []float64) (mean, sd float64) {
	const narrowest = 0.05 // for a group whose results are all equal
	kept := floats.SubTo(make([]float64, len(f.all)), f.all, f.held)
	if floats.Sum(kept) < 2 {
		return 0, 1
	}
	mean, sd = curve.TalliedMeanSD(scores, kept)
	return mean, max(sd, narrowest)
}

// pooledRate returns the share of all subjects that vertex k calls positive.
func (t *Table) pooledRate(k int) float64 {
	return (t.rates[0][k]*t.size[0] + t.rates[1][k]*t.size[1]) / (t.size[0] + t.size[1])
}
