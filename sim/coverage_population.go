package sim

import (
	"math"
	"math/rand/v2"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
)

var (
	coverageAUCs  = []float64{0.7, 0.9, 0.97}
	coverageSizes = []Size{{15, 15}, {30, 30}, {200, 20}, {20, 200}, {100, 100}, {500, 500}}
)

// A shape gives the distributions of a marker for each AUC.
type shape struct {
	name   string
	groups func(auc float64) pair
}

var (
	normalShape = shape{"normal", func(auc float64) pair { return binormal(auc, 1) }}
	// The cases' logarithms vary twice as much as the controls'.
	skewedShape = shape{"skewed", func(auc float64) pair {
		cases := binormal(auc, 2).cases.(distuv.Normal)
		return pair{distuv.LogNormal{Sigma: 1}, distuv.LogNormal{Mu: cases.Mu, Sigma: cases.Sigma}}
	}}
	// A normal marker with that AUC is cut at four points between the groups' means.
	gradedShape = shape{"five-point", func(auc float64) pair {
		latent := binormal(auc, 1)
		mean := latent.cases.Quantile(0.5)
		cuts := []float64{0.1*mean - 0.5, 0.35 * mean, 0.6*mean + 0.2, 0.9*mean + 0.5}
		return pair{newGraded(latent.controls, cuts), newGraded(latent.cases, cuts)}
	}}
)

func binormal(auc, caseSD float64) pair {
	return pair{normal(0, 1), normal(num.NormQuantile(auc)*math.Hypot(1, caseSD), caseSD)}
}

// graded spreads grade k evenly from k − ½ to k + ½, so that its ROC curve is the polygon of the grades.
// Element k is the probability of a grade up to k.
type graded []float64

func newGraded(latent Distribution, cuts []float64) graded {
	return append(append(graded{0}, collect(cuts, latent.CDF)...), 1)
}

func (g graded) CDF(x float64) float64 { return interpolate(g, x-0.5) }

func (g graded) Quantile(p float64) float64 { return positionOf(g, p) + 0.5 }

// interpolate returns the value of a table at a position between its elements, or at the nearer end.
func interpolate(table []float64, position float64) float64 {
	k, part := math.Modf(num.Clamp(position, 0, float64(len(table)-1)))
	return table[int(k)] + part*(table[min(int(k)+1, len(table)-1)]-table[int(k)])
}

// positionOf is the inverse of interpolate for an increasing table.
func positionOf(table []float64, value float64) float64 {
	k := max(1, sort.SearchFloat64s(table, value))
	return float64(k-1) + (value-table[k-1])/(table[k]-table[k-1])
}

// A sampling draws one subject of a group: the normal scores of its rows, and their weight.
type sampling func(r *rand.Rand) (scores []float64, weight float64)

func simpleSampling(r *rand.Rand) ([]float64, float64) { return []float64{r.NormFloat64()}, 1 }

// weightedSampling takes a third of the subjects in the lower half of each group, who then weigh 3.
func weightedSampling(r *rand.Rand) ([]float64, float64) {
	for {
		switch z := r.NormFloat64(); {
		case z >= 0:
			return []float64{z}, 1
		case r.IntN(3) == 0:
			return []float64{z}, 3
		}
	}
}

// clusteredSampling gives a subject from one to five rows, with a correlation of 0.5.
func clusteredSampling(r *rand.Rand) ([]float64, float64) {
	scores, shared := make([]float64, 1+r.IntN(5)), r.NormFloat64()
	for i := range scores {
		scores[i] = (shared + r.NormFloat64()) / math.Sqrt2
	}
	return scores, 1
}

// populationOf has the columns y, d, weight and subject.
func populationOf(name string, auc float64, e ends, sample sampling) population {
	return population{marker: name, auc: auc, ends: e, generate: func(r *rand.Rand, controls, cases int) frame.Frame {
		var y, status, weights, subjects []float64
		for subject := range controls + cases {
			group := num.Indicator(subject >= controls)
			scores, weight := sample(r)
			for _, z := range scores {
				y, status = append(y, e.result(group, z)), append(status, float64(group))
				weights, subjects = append(weights, weight), append(subjects, float64(subject))
			}
		}
		return frame.New(frame.Numbers("y", y), frame.Numbers("d", status),
			frame.Numbers("weight", weights), frame.Numbers("subject", subjects))
	}}
}

// populations crosses shapes with the study's AUCs.
func populations(sample sampling, shapes ...shape) (all []population) {
	for _, s := range shapes {
		for _, auc := range coverageAUCs {
			all = append(all, populationOf(s.name, auc, newEnds(s.groups(auc), false), sample))
		}
	}
	return all
}
