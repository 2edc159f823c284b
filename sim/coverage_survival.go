package sim

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/roc"
)

// censoringRate is that of exponential censoring, which removes a third of the controls before the horizon 1.
const censoringRate = 0.4

// followed adds the columns time and event, given each subject's time to the event.
func followed(r *rand.Rand, data frame.Frame, eventTime func(row int) float64) frame.Frame {
	times, events := make([]float64, data.Len()), make([]float64, data.Len())
	for i := range times {
		event, censored := eventTime(i), r.ExpFloat64()/censoringRate
		times[i], events[i] = min(event, censored), indicator(event <= censored)
	}
	return data.With(frame.Numbers("time", times), frame.Numbers("event", events))
}

// atHorizon returns a time-dependent fit at the horizon 1.
func atHorizon(fit func(roc.SurvivalAnalysis, ...roc.Option) roc.Result, opts ...roc.Option) func(Sample) roc.Result {
	return func(s Sample) roc.Result {
		return fit(s.withoutStatus().Marker("y").Survival("time", "event", 1), opts...)
	}
}

// In survivalTrial the cases have their events evenly up to the horizon, and the controls after it.
func survivalTrial() trial {
	t := trial{name: "survival", sizes: append(slices.Clip(fewerSizes), Size{500, 500})}
	for _, p := range populations(simpleSampling, normalShape, skewedShape) {
		t.populations = append(t.populations, p.changed(func(r *rand.Rand, data frame.Frame) frame.Frame {
			status := data.Col("d").Floats()
			return followed(r, data, func(i int) float64 { return r.Float64() + (1-status[i])*(1+r.ExpFloat64()) })
		}))
	}
	ipcw := roc.SurvivalAnalysis.IPCW
	t.methods = []intervalMethod{
		askingOf("ipcw", atHorizon(ipcw, roc.Draws(0)), askAUC).promisedOver("ipcw bootstrap"),
		askingOf("ipcw bootstrap", atHorizon(ipcw, earlierDraws, percentiles), askAUC).on(earlierReps),
	}
	return t
}

// In hazardsTrial Cox's model is right: a normal marker y has the hazard 0.3·exp(β·y). Only the sum of a size
// counts, and about a third have the event by the horizon.
func hazardsTrial() trial {
	t := trial{name: "hazards", sizes: []Size{{40, 20}, {100, 50}, {400, 200}}}
	for _, beta := range []float64{0.65, 1.9, 4} {
		hazard := func(y float64) float64 { return 0.3 * math.Exp(beta*y) }
		e := newEnds(pair{
			newTilted(func(y float64) float64 { return math.Exp(-hazard(y)) }),
			newTilted(func(y float64) float64 { return -math.Expm1(-hazard(y)) }),
		}, false)
		generate := func(r *rand.Rand, controls, cases int) frame.Frame {
			y := collect(make([]float64, controls+cases), func(float64) float64 { return r.NormFloat64() })
			return followed(r, frame.New(frame.Numbers("y", y)), func(i int) float64 { return r.ExpFloat64() / hazard(y[i]) })
		}
		t.populations = append(t.populations, population{"normal", math.Round(100*e.area("auc", 1)) / 100, generate, e})
	}
	t.methods = []intervalMethod{askingOf("ipcw", atHorizon(roc.SurvivalAnalysis.IPCW, earlierDraws), modelQuestions[1:]...).on(500)}
	for _, m := range []struct {
		name string
		fit  func(roc.SurvivalAnalysis, ...roc.Option) roc.Result
	}{
		{"cox", roc.SurvivalAnalysis.Cox}, {"km", roc.SurvivalAnalysis.KaplanMeier}, {"wkm", roc.SurvivalAnalysis.WeightedKaplanMeier},
	} {
		t.methods = append(t.methods, askingOf(m.name, atHorizon(m.fit, earlierDraws), modelQuestions...).on(100),
			askingOf(m.name+" counted", atHorizon(m.fit, roc.Draws(0)), countedQuestions...).promisedOver("").on(500))
	}
	return t
}

// A tilted distribution is the standard normal's density times a weight. It holds the CDF on an even grid.
type tilted []float64

const tiltedReach, tiltedSteps = 8, 4000

func newTilted(weight func(y float64) float64) tilted {
	cdf := make(tilted, tiltedSteps+1)
	for k := range tiltedSteps {
		y := cdf.at(float64(k) + 0.5)
		cdf[k+1] = cdf[k] + weight(y)*math.Exp(-y*y/2)
	}
	return collect(cdf, func(sum float64) float64 { return sum / cdf[tiltedSteps] })
}

// at returns the value at a position on the grid.
func (tilted) at(position float64) float64 { return tiltedReach * (2*position/tiltedSteps - 1) }

func (t tilted) CDF(y float64) float64 { return interpolate(t, (y/tiltedReach+1)*tiltedSteps/2) }

func (t tilted) Quantile(p float64) float64 { return t.at(positionOf(t, p)) }
