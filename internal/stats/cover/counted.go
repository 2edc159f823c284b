package cover

import (
	"math"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
)

// Stepped returns a rule that a step curve close to that of the samples picked for a goal. Such a rule is as
// much flattered as the samples' own, whereas a smooth fit's threshold is as good as fixed beforehand.
func Stepped(
	run work.Run, rule interval.Rule, samples [2]*curve.Sample, tallied bool, q engine.Question, seed uint64,
) (interval.Rule, error) {
	if q.Goal.FixesRate() {
		return pin(rule, q), nil
	}
	var models [2]engine.Model
	for group, sample := range samples {
		models[group] = engine.Reweighted{Sample: sample, Tallied: tallied, Seed: rng.Derive(seed, uint64(group))}
	}
	return flattered(run, engine.Between(engine.Ensemble{Draws: optimismDraws}, models), q, rule)
}

// overfitDraws is how many draws measure an overfit, which is a mean of shares that vary little.
const overfitDraws = 40

// FreshFPF returns the FPF that new controls would have under the thresholds that a model puts at a nominal FPF.
// The controls that it was fitted to lie too near it, but they are as new to its draws (Efron 1983).
func FreshFPF(
	run work.Run, e engine.Ensemble, model engine.Model, y, counts []float64, covariates frame.Frame, nominal float64,
) (float64, error) {
	open, err := model.Open(covariates)
	if err != nil {
		return 0, err
	}
	cursor, draws, positive, judged := open(), min(e.Draws, overfitDraws), 0.0, 0.0
	for k := 0; k < draws && run.Err() == nil; k++ {
		if cursor.Load(k*e.Draws/draws) != nil {
			continue // Failed resamples are left out, as from any interval.
		}
		for i, v := range y {
			if engine.Placement(cursor.At(i), v) <= nominal {
				positive += curve.CountAt(counts, i)
			}
		}
		judged += curve.Subjects(y, counts)
	}
	return positive / max(1, judged), run.Err()
}

// FreshNormalFPF takes the place of [FreshFPF] for a normal regression with some slopes, fitted to n controls of whom
// a share is positive. Residuals have the variance 1 − slopes/n, and new controls' errors 1 + slopes/n.
func FreshNormalFPF(share float64, slopes, n int) float64 {
	load := min(1, float64(slopes)/float64(n))
	z := num.NormQuantile(num.Clamp(share, 0.5/float64(n), 1-0.5/float64(n)))
	return share + num.NormCDF(z*math.Sqrt((1-load)/(1+load))) - num.NormCDF(z)
}
