package sim

import (
	"math/rand/v2"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/roc"
)

// A publishedModel is a method, with the number of data sets on which its own intervals are measured.
type publishedModel struct {
	name string
	fit  fitter
	reps int
}

func (m publishedModel) drawing(draws roc.Option) func(roc.Analysis) roc.Result {
	return m.fit.with(draws)
}

// shortMixture is the Bayesian mixture with one chain and a short burn-in, which suffice for a normal marker.
func shortMixture(a roc.Analysis, opts ...roc.Option) roc.Result {
	return a.BNP(append(slices.Clip(opts), roc.Chains(1), roc.Burn(200))...)
}

// probitModel is the transformation model that is right for a normal marker.
func probitModel(a roc.Analysis, opts ...roc.Option) roc.Result {
	return a.Transform(append(slices.Clip(opts), roc.Link(roc.Probit))...)
}

var (
	kernelModel    = publishedModel{"kernel", roc.Analysis.Kernel, 100}
	robustModel    = publishedModel{"robust", roc.Analysis.Robust, 200}
	transformModel = publishedModel{"transform", probitModel, 200}
	mixtureModel   = publishedModel{"bnp", shortMixture, 200}
	linearModel    = publishedModel{"linear", roc.Analysis.Linear, 500}
	bayesBootModel = publishedModel{"bayesboot", roc.Analysis.BayesBoot, 1000}
)

// counting returns the promise of a model's counted rates.
func counting(name string, fit func(roc.Analysis) roc.Result) intervalMethod {
	return asking(name, fit, countedQuestions...).promisedOver("")
}

// countedTrial puts the counted rates to models that are right for the normal marker, and some wrong for the skewed one.
func countedTrial() trial {
	none := roc.Draws(0)
	return trial{"counted", populations(simpleSampling, normalShape, skewedShape), fewerSizes, []intervalMethod{
		counting("binormal", fitter(roc.Analysis.Binormal).with(none)),
		counting("kernel", kernelModel.drawing(none)),
		counting("transform", transformModel.drawing(none)),
		counting("robust", robustModel.drawing(none)),
		counting("bnp", mixtureModel.drawing(roc.Draws(100))).on(100),
	}}
}

func modelsTrial() trial {
	t := trial{name: "models", populations: populations(simpleSampling, normalShape)}
	t.sizes = append(slices.Clip(fewerSizes), Size{500, 500})
	for _, m := range []publishedModel{bayesBootModel, kernelModel, robustModel, transformModel, mixtureModel} {
		t.methods = append(t.methods, asking(m.name, m.drawing(publishedDraws), modelQuestions...).on(m.reps))
	}
	return t
}

// withCovariate returns normal markers whose means rise alike in both groups with a covariate x, uniform from −1 to 1.
// So the adjusted curve, and the curve and thresholds where x is 0, are those of the errors.
func withCovariate() []population {
	return collect(populations(simpleSampling, normalShape), func(p population) population {
		return p.changed(func(r *rand.Rand, data frame.Frame) frame.Frame {
			x, y := make([]float64, data.Len()), data.Col("y").Floats()
			for i := range x {
				x[i] = 2*r.Float64() - 1
				y[i] += x[i]
			}
			return data.With(frame.Numbers("y", y), frame.Numbers("x", x))
		})
	})
}

// spline is a formula with four slopes, where one would do.
const spline = "f(x,K=1)"

// adjusted returns the fit adjusted by a formula in x, with thresholds at the middles of 21 equal parts of its range.
func adjusted(formula string, fit func(roc.Analysis) roc.Result) func(roc.Analysis) roc.Result {
	grid := frame.New(frame.Numbers("x", num.Linspace(-20.0/21, 20.0/21, 21)))
	return func(a roc.Analysis) roc.Result { return fit(a.Adjust(formula)).At(grid) }
}

// adjustedCountedTrial gives the models a needless spline, with which they fit their own controls too well.
func adjustedCountedTrial() trial {
	few := roc.Draws(40) // as many as the counted rates use
	return trial{"counted-adjusted", withCovariate(), []Size{{30, 30}, {200, 20}, {100, 100}}, []intervalMethod{
		counting("linear", adjusted(spline, linearModel.drawing(few))),
		counting("transform", adjusted(spline, transformModel.drawing(roc.Draws(0)))),
		counting("robust", adjusted(spline, robustModel.drawing(few))).on(500),
		counting("kernel", adjusted("x", kernelModel.drawing(few))).on(200),
		counting("bnp", adjusted(spline, mixtureModel.drawing(roc.Draws(100)))).on(200),
	}}
}

func covariatesTrial() trial {
	t, centre := trial{name: "covariates", populations: withCovariate(), sizes: fewerSizes}, roc.Grid("x=0")
	for _, m := range []publishedModel{linearModel, kernelModel, robustModel, transformModel, mixtureModel} {
		fit := m.drawing(earlierDraws)
		conditional := func(a roc.Analysis) roc.Result { return fit(a.Cond("x")).At(centre) }
		t.methods = append(t.methods, asking("conditional "+m.name, conditional, modelQuestions...).on(m.reps),
			asking("adjusted "+m.name, adjusted("x", fit), modelQuestions...).on(m.reps))
	}
	flexible := adjusted(spline, linearModel.drawing(earlierDraws))
	t.methods = append(t.methods, asking("adjusted linear, spline", flexible, askAUC, askPartialArea, askPoints).on(300))
	return t
}
