package survival

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/scale"
)

// An Audit sets a model's AUC at one horizon against the one counted with censoring weights.
type Audit struct {
	Model, Counted float64
	// OfRanks is the AUC of a Cox model of the normal scores, if the model is Cox's.
	OfRanks float64
	// Samples are the weighted controls and cases.
	Samples [2]*curve.Sample
	// Off says that the model is wrong.
	Off bool
}

// Audit checks a fit to the follow-up at each of its horizons.
//
// The weights have a bias of their own when censoring depends on risk, so Kaplan-Meier curves among subjects
// of like rank must contradict the model too. A Cox model is also wrong if one on the marker's normal scores
// has a clearly greater partial likelihood and another area, which shows a wrong scale in a smaller cohort.
func (u FollowUp) Audit(run work.Run, f *Fit, marker []float64) ([]Audit, error) {
	const large, notable, chance, clearGain = 0.025, 0.015, 0.5, 1.3
	weighted, err := u.Fit(run, marker, Method{Kind: IPCW}, f.horizons)
	if err != nil {
		return nil, err
	}
	scores := scale.Apply(scale.RanksOf(curve.Tally(marker, u.Counts)), marker)
	near, err := u.Fit(run, binned(scores), Method{Kind: Weighted, Kernel: Normal, Bandwidth: 0.25}, f.horizons)
	if err != nil {
		return nil, err
	}
	rival := f
	if f.method.Kind == Cox {
		if rival, err = u.Fit(run, scores, f.method, f.horizons); err != nil {
			return nil, err
		}
	}
	beaten := rival != f && rival.logLikelihoodRatio()-f.logLikelihoodRatio() > clearGain
	audits := make([]Audit, len(f.horizons))
	for k, horizon := range f.horizons {
		a := Audit{Model: f.Curve(k).AUC(), Counted: weighted.Curve(k).AUC(), OfRanks: rival.Curve(k).AUC()}
		a.Samples = [2]*curve.Sample{&weighted.samples[k][0], &weighted.samples[k][1]}
		events, censored, beyond := f.Count(horizon)
		unknown := float64(censored) / f.cohort.subjects()
		allowed := max(large, chance*math.Sqrt(unknown*(1/float64(events)+1/float64(beyond))))
		first, second := a.Counted-a.Model, near.Curve(k).AUC()-a.Model
		a.Off = math.Abs(first) > allowed && second*math.Copysign(1, first) > allowed/2 ||
			beaten && math.Abs(a.OfRanks-a.Model) > notable
		audits[k] = a
	}
	return audits, nil
}

// binned rounds normal scores to tenths, so that a cohort of any size needs few Kaplan-Meier curves.
func binned(scores []float64) []float64 {
	bins := make([]float64, len(scores))
	for i, z := range scores {
		bins[i] = math.Round(10*num.Clamp(z, -3, 3)) / 10
	}
	return bins
}

// logLikelihoodRatio is the log partial likelihood of a Cox fit over that of no effect: the score's integral.
func (f *Fit) logLikelihoodRatio() float64 {
	if math.Abs(f.beta) == unbounded {
		return math.Inf(1)
	}
	c := &cox{f.cohort, f.endings.Counts()}
	return math.Abs(quad.Fixed(func(share float64) float64 {
		score, _ := c.score(share * f.beta)
		return score * f.beta
	}, 0, 1, 8, quad.Legendre{}, 0))
}
