package dpm

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/mcmc"
)

func TestTalliesHaveThePosteriorOfTheirRows(t *testing.T) {
	const rows, width = 25, 2
	r := rng.New(6)
	tallied := Data{X: design(r, rows, width), Scale: 1}
	var x, y []float64
	for i := range rows {
		result, copies := r.Normal()+float64(3*(i%2)), 1+i%2+r.IntN(3)
		tallied.Y, tallied.Counts = append(tallied.Y, result), append(tallied.Counts, float64(copies))
		x = append(x, slices.Repeat(tallied.X.RawRowView(i), copies)...)
		y = append(y, slices.Repeat([]float64{result}, copies)...)
	}
	spelt := Data{X: mat.NewDense(len(y), width, x), Y: y, Scale: 1}
	for _, components := range []int{1, 3} {
		prior, plan := StandardPrior(width, false), Schedule{Chains: 4, PerChain: 2000, Burn: 200, Thin: 1, Relaxed: true}
		prior.Components = components
		var posts [2]*Posterior
		for k, data := range []Data{tallied, spelt} {
			var err error
			if posts[k], err = Fit(work.Run{}, data, prior, plan); err != nil {
				t.Fatal(err)
			}
		}
		for feature, name := range labelFreeNames {
			var means, variances [2]float64
			for k, post := range posts {
				draws := make([]float64, post.Draws)
				for s := range draws {
					draws[s] = labelFree(post.Draw(s), spelt)[feature]
				}
				mean, sd := num.MeanSD(draws)
				if _, effective := mcmc.Diagnose(draws, plan.Chains); sd > 0 {
					variances[k] = sd * sd / effective
				}
				means[k] = mean
			}
			check(t, name, means[0], means[1], 4*math.Sqrt(variances[0]+variances[1]))
		}
		got, want := posts[0], posts[1]
		check(t, "WAIC", got.WAIC, want.WAIC, 2)
		check(t, "DIC", got.DIC, want.DIC, 2)
		check(t, "LPML", got.LPML, want.LPML, 1)
		check(t, "the prior's share", got.PriorShare, want.PriorShare, 1e-12)
	}
}
