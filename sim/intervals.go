package sim

import "github.com/rocbook/rocbook/roc"

// An appendix gives the data sets in a cell of the studies of intervals: all of them for intervals in closed form,
// and the first so many for those that resample, and for the kernel and the mixture.
type appendix struct {
	suffix                     string
	closed, resampled, slowest int
}

var (
	shortAppendix = appendix{"", 500, 50, 10}
	// The two long studies together take half an hour on two cores.
	longAreas, longIndices = appendix{"-long", 10_000, 500, 100}, appendix{"-long", 10_000, 500, 50}
)

// TransformAUC returns the study of Figures S1, S2, S5 and S6 in Sewak and Hothorn (2022), for the methods that
// rocbook has: every 90% interval for the AUC and every band, in the scenarios of [Transform]. Intervals that
// need draws run on only the first data sets of a cell, as the column reps says.
func TransformAUC(aucs ...float64) Study { return shortAppendix.areas(aucs) }

// TransformYouden is [TransformAUC] for the Youden index (Figures S3 and S4). The true indices
// are by default 0, 0.25, 0.5 and 0.8.
func TransformYouden(indices ...float64) Study { return shortAppendix.indices(indices) }

// TransformAUCLong is [TransformAUC] with the paper's 10,000 data sets a cell in place of 500, and ten times as many
// for the intervals that need draws.
func TransformAUCLong(aucs ...float64) Study { return longAreas.areas(aucs) }

// TransformYoudenLong is [TransformYouden] with 10,000 data sets a cell, and five to ten times as many for the
// intervals that need draws.
func TransformYoudenLong(indices ...float64) Study { return longIndices.indices(indices) }

func (x appendix) areas(aucs []float64) Study {
	fpf := fractions(99, 100)
	band := func(name string, limit int, fit func(roc.Analysis) roc.Result) Estimator {
		return limited(name, limit, func(a roc.Analysis) roc.Table { return fit(a).Curve(fpf...) })
	}
	estimators := x.intervals(func(fit roc.Result) roc.Table {
		if fit.Info().Interval == roc.Score {
			return fit.AUC().With(fit.Curve(fpf...))
		}
		return fit.AUC()
	})
	estimators = append(estimators,
		Method("delong", func(a roc.Analysis) roc.Table { return a.Empirical(roc.Interval(roc.DeLong), roc.Draws(0)).AUC() }),
		band("psn", x.resampled, func(a roc.Analysis) roc.Result { return a.Empirical().Band(roc.PSN) }),
		band("jms", x.resampled, func(a roc.Analysis) roc.Result { return a.Empirical().Band(roc.JMS) }),
		band("dek", 0, func(a roc.Analysis) roc.Result { return a.Binormal(roc.Draws(0)).Band(roc.DEK) }))
	return shiftStudy("transform-auc"+x.suffix, x.closed, "auc", orDefault(aucs, publishedAUCs), estimators)
}

func (x appendix) indices(indices []float64) Study {
	estimators := x.intervals(func(fit roc.Result) roc.Table { return fit.Threshold(roc.Youden).Select("youden") })
	indices = orDefault(indices, []float64{0, 0.25, 0.5, 0.8})
	return shiftStudy("transform-youden"+x.suffix, x.closed, "youden", indices, estimators)
}

// intervals puts a question to each method of the pooled curve, with its default draws.
func (x appendix) intervals(ask func(roc.Result) roc.Table) (estimators []Estimator) {
	add := func(name string, limit int, method fitter, opts ...roc.Option) {
		estimate := func(a roc.Analysis) roc.Table { return ask(method(a, opts...)) }
		estimators = append(estimators, limited(name, limit, estimate))
	}
	for _, l := range studyLinks {
		link := roc.Link(roc.LinkFunction(l.String()))
		add(l.String()+" score", 0, roc.Analysis.Transform, link, roc.Draws(0))
		add(l.String()+" wald", 0, roc.Analysis.Transform, link, roc.Draws(0), roc.Interval(roc.Wald))
		add(l.String()+" simulated", x.resampled, roc.Analysis.Transform, link, roc.Interval(roc.Simulated))
	}
	add("bootstrap", x.resampled, roc.Analysis.Empirical, roc.Interval(roc.Bootstrap))
	add("binormal", x.resampled, roc.Analysis.Binormal, roc.Interval(roc.Bootstrap))
	add("kernel", x.slowest, roc.Analysis.Kernel)
	add("robust", x.resampled, roc.Analysis.Robust)
	add("bayesboot", x.resampled, roc.Analysis.BayesBoot)
	add("bnp", x.slowest, roc.Analysis.BNP, roc.Sampler(roc.Gibbs))
	return estimators
}

func limited(name string, limit int, ask func(roc.Analysis) roc.Table) Estimator {
	e := Method(name, ask)
	e.limit = limit
	return e
}
