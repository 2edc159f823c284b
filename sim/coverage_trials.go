package sim

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/roc"
)

// The draws in the study are fewer than the defaults, which makes percentile intervals a little narrower.
var (
	// The default intervals of Empirical use resamples only for the mean optimism of a rule.
	optimismDraws   = roc.Draws(30)
	earlierDraws    = roc.Draws(200)
	publishedDraws  = roc.Draws(400)
	percentiles     = roc.Interval(roc.Bootstrap)
	fewerSizes      = []Size{{15, 15}, {30, 30}, {200, 20}, {100, 100}}
	modelQuestions  = []question{askAUC, askPartialArea, askPoints, askYouden}
	binormalAnswers = []question{askAUC, askPartialArea, askPoints, askSpecificity, askYouden, askAtFPF}
	everyQuestion   = slices.Concat(binormalAnswers, []question{askClosest, askAtTPF, askPredictiveValues})
)

// earlierReps is the number of data sets on which a former default runs.
const earlierReps = 100

// A fitter is a method of package roc, such as roc.Analysis.Kernel.
type fitter func(roc.Analysis, ...roc.Option) roc.Result

func (f fitter) with(opts ...roc.Option) func(roc.Analysis) roc.Result {
	return func(a roc.Analysis) roc.Result { return f(a, opts...) }
}

// after returns the method on an analysis that a step has changed.
func (f fitter) after(step func(roc.Analysis) roc.Analysis) fitter {
	return func(a roc.Analysis, opts ...roc.Option) roc.Result { return f(step(a), opts...) }
}

func countedMethods(fit fitter) []intervalMethod {
	return []intervalMethod{
		asking("inversion", fit.with(optimismDraws), everyQuestion...).promisedOver("delong"),
		asking("delong", fit.with(earlierDraws, roc.Interval(roc.DeLong)), everyQuestion...).on(earlierReps),
	}
}

func empiricalTrial() trial {
	all := populations(simpleSampling, normalShape, skewedShape, gradedShape)
	return trial{"empirical", all, coverageSizes, countedMethods(roc.Analysis.Empirical)}
}

var surveySizes = []Size{{30, 30}, {200, 20}, {20, 200}}

func weightsTrial() trial {
	fit := fitter(roc.Analysis.Empirical).after(func(a roc.Analysis) roc.Analysis { return a.Weights("weight") })
	return trial{"weights", populations(weightedSampling, skewedShape, gradedShape), surveySizes, countedMethods(fit)}
}

func clustersTrial() trial {
	fit := fitter(roc.Analysis.Empirical).after(func(a roc.Analysis) roc.Analysis { return a.Cluster("subject") })
	return trial{"clusters", populations(clusteredSampling, skewedShape, gradedShape), surveySizes, countedMethods(fit)}
}

// countsTrial tabulates a five-point marker, with a row for each grade and status.
func countsTrial() trial {
	tabulate := func(_ *rand.Rand, data frame.Frame) frame.Frame {
		var y, status, counts []float64
		for i := range 10 {
			y, status, counts = append(y, float64(1+i%5)), append(status, float64(i/5)), append(counts, 0)
		}
		for i, grade := range data.Col("y").Floats() {
			counts[int(5*data.Col("d").Float(i)+grade)-1]++
		}
		return frame.New(frame.Numbers("y", y), frame.Numbers("d", status), frame.Numbers("n", counts))
	}
	tables := collect(populations(simpleSampling, gradedShape), func(p population) population { return p.changed(tabulate) })
	fit := fitter(roc.Analysis.Empirical).after(func(a roc.Analysis) roc.Analysis { return a.Counts("n") })
	return trial{"counts", tables, surveySizes, countedMethods(fit)}
}

func binormalTrial() trial {
	fit := fitter(roc.Analysis.Binormal)
	return trial{"binormal", populations(simpleSampling, normalShape), append(slices.Clip(fewerSizes), Size{500, 500}), []intervalMethod{
		asking("pivotal", fit.with(), binormalAnswers...).promisedOver("bootstrap"),
		asking("bootstrap", fit.with(publishedDraws, percentiles), binormalAnswers...).on(earlierReps),
	}}
}

func bothEnds(a roc.Analysis) roc.Analysis { return a.Direction(roc.Both) }

// banded returns the fit with a band, for which it needs no resamples of its own.
func (f fitter) banded(kind roc.BandKind, opts ...roc.Option) func(roc.Analysis) roc.Result {
	return func(a roc.Analysis) roc.Result { return f(a, roc.Draws(0)).Band(kind, opts...) }
}

func generalizedTrial() trial {
	var all []population
	for _, cases := range []Distribution{normal(0, 1.2), normal(1, 2), normal(0.5, 4)} {
		e := newEnds(pair{normal(0, 1), cases}, true)
		all = append(all, populationOf("normal", math.Round(100*e.area("auc", 1))/100, e, simpleSampling))
	}
	counted, binormal := fitter(roc.Analysis.Empirical).after(bothEnds), fitter(roc.Analysis.Binormal).after(bothEnds)
	return trial{"generalized", all, fewerSizes, []intervalMethod{
		asking("bracket", counted.with(optimismDraws), binormalAnswers...).promisedOver("bootstrap"),
		asking("bootstrap", counted.with(earlierDraws, percentiles), binormalAnswers...).on(earlierReps),
		asking("pivotal", binormal.with(), askAUC, askPoints, askYouden).promisedOver("binormal bootstrap").on(500),
		asking("binormal bootstrap", binormal.with(publishedDraws, percentiles), askAUC, askPoints, askYouden).on(earlierReps),
		asking("ell", counted.banded(roc.ELL), askBand).promisedOver("psn").on(500),
		asking("psn", counted.banded(roc.PSN, publishedDraws), askBand).on(earlierReps),
	}}
}

func bandTrial() trial {
	counted := fitter(roc.Analysis.Empirical)
	return trial{"band", populations(simpleSampling, normalShape, skewedShape, gradedShape), fewerSizes, []intervalMethod{
		asking("ell", counted.banded(roc.ELL), askBand).promisedOver("psn"),
		asking("psn", counted.banded(roc.PSN, publishedDraws), askBand).on(earlierReps),
		asking("jms", counted.banded(roc.JMS, publishedDraws), askBand).on(earlierReps),
		asking("dek", fitter(roc.Analysis.Binormal).banded(roc.DEK), askBand).on(earlierReps),
	}}
}

// In partialTestTrial two markers of the same subjects have one curve. A test covers if it does not reject.
func partialTestTrial() trial {
	equals := collect(coverageAUCs, func(auc float64) population { return twoMarkers(auc, shiftOf(auc), shiftOf(auc)) })
	ask := func(s Sample, _ population) ([]judged, error) {
		test := s.Analysis.Markers("y", "y2").Compare(roc.Bootstrap, roc.PartialArea(roc.FPF(0.2), roc.Raw), earlierDraws)
		rows, err := nullTests(test.Summary(), s.Level, "p_value")
		for i := range rows {
			rows[i].label = "test of partial AUCs"
		}
		return rows, err
	}
	return trial{"partial-test", equals, append(slices.Clip(fewerSizes), Size{20, 200}), []intervalMethod{
		{name: "inversion", promised: true, ask: ask},
	}}
}
