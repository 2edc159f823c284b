//go:build slow

package roc_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/roc"
)

// trueAUC is the chance that a case is above a control with the same x, a tie counting one half.
// x is that of the cases or, with atCentre, their mean.
func (m markerDesign) trueAUC(atCentre bool) (auc float64) {
	const pairs = 400_000
	stream := rng.New(0)
	for range pairs {
		x := casesLeadInX
		if !atCentre {
			x += stream.Normal()
		}
		control, diseased := m.result(stream, 0, x), m.result(stream, 1, x)
		auc += (1 + float64(slices.Compare([]float64{diseased}, []float64{control}))) / (2 * pairs)
	}
	return auc
}

// trueVolume is the chance that subjects of the classes 0, 1 and 2 with the cases' mean x are in order.
func (m markerDesign) trueVolume() (volume float64) {
	const triples = 400_000
	stream := rng.New(0)
	for range triples {
		var y [3][]float64 // with a random number to break ties
		for class := range y {
			y[class] = []float64{m.result(stream, float64(class), casesLeadInX), stream.Float64()}
		}
		volume += float64(num.Indicator(slices.IsSortedFunc(y[:], slices.Compare))) / triples
	}
	return volume
}

func lognormal(sd float64) func(float64) float64 {
	return func(z float64) float64 { return math.Exp(sd * z) }
}

var checkedMarkers = []struct {
	name, kind string
	markerDesign
}{
	{"normal", "normal", shaped(asIs)},
	{"normal, AUC 0.97", "normal", markerDesign{shape: asIs, shift: 2.66, spread: 1}},
	{"normal, unequal", "unequal", markerDesign{shape: asIs, shift: 1.5, spread: 2}},
	{"exp(z/2)", "skewed", shaped(lognormal(0.5))},
	{"exp(z)", "skewed", shaped(math.Exp)},
	{"exp(z), AUC 0.95", "skewed", markerDesign{shape: math.Exp, shift: 2.3, spread: 1}},
	{"exp(1.5z) - 1", "skewed", shaped(func(z float64) float64 { return math.Expm1(1.5 * z) })},
	{"sinh", "heavy", shaped(func(z float64) float64 { return math.Sinh(1.5 * (z - 0.6)) })},
	{"t3", "heavy", markerDesign{shape: asIs, shift: 1.5, spread: 1, heavy: true}},
	{"floored", "tied", shaped(func(z float64) float64 { return max(z, 0.3) })},
	{"zero-heavy", "tied", shaped(func(z float64) float64 { return max(math.Exp(z)-1.3, 0) })},
	{"normal, wide", "unequal", markerDesign{shape: asIs, shift: 1.2, spread: 3}},
	{"normal, AUC 0.58", "normal", markerDesign{shape: asIs, shift: 0.3, spread: 1}},
}

// A checkedModel is a method with a target, and the slope of the covariate x in its data.
// A form other than "" says that it is no plain fit of one curve.
type checkedModel struct {
	form, method string
	target       roc.Target
	slope        float64
}

var checkedModels = []checkedModel{
	{"", "binormal", roc.Pooled, 0}, {"", "kernel", roc.Pooled, 0}, {"", "bnp", roc.Pooled, 0},
	{"", "linear", roc.Conditional, 0}, {"", "linear", roc.Conditional, 0.6}, {"", "linear", roc.Adjusted, 0.6},
	{"", "robust", roc.Conditional, 0.6}, {"", "kernel", roc.Adjusted, 0.6},
	{"", "bnp", roc.Conditional, 0.6}, {"", "bnp", roc.Adjusted, 0.6},
	{"", "transform", roc.Pooled, 0}, {"", "transform", roc.Conditional, 0.6},
	{"shift-scale", "transform", roc.Pooled, 0},
	{"compare", "transform", roc.Pooled, 0}, {"compare", "bootstrap", roc.Adjusted, 0.6},
	{"surface", "trinormal", roc.Pooled, 0}, {"surface", "linear", roc.Conditional, 0.6},
	{"surface", "bnp", roc.Pooled, 0},
}

// sizes returns those of the groups in each study. The first is too small for the target on wrong models.
func (m checkedModel) sizes() [][]int {
	if m.form == "surface" {
		return [][]int{{50, 50, 50}, {100, 100, 100}, {200, 60, 40}, {1300, 1300, 1300}}
	}
	return [][]int{{50, 50}, {150, 150}, {240, 60}, {2000, 2000}}
}

func (m checkedModel) isRight(kind string) bool {
	return kind == "normal" || kind == "unequal" && (m.method != "transform" || m.form == "shift-scale")
}

func (m checkedModel) truth(design markerDesign) float64 {
	if m.form == "surface" {
		return design.trueVolume()
	}
	return design.trueAUC(m.target == roc.Conditional)
}

// area returns the AUC or the volume of one study, at the cases' mean covariates.
func (m checkedModel) area(design markerDesign, seed uint64, sizes []int, scale roc.Scale) roc.Table {
	data, opts, formula := design.draw(seed, sizes...), []roc.Option{roc.Draws(0)}, "x + g"
	switch {
	case m.method == "bnp":
		opts = []roc.Option{roc.Draws(200), roc.Burn(200), roc.Chains(1)}
	case m.method == "kernel":
		formula = "x"
	case m.method == "bootstrap":
		opts = []roc.Option{roc.Draws(5)}
	case m.form == "shift-scale":
		opts = append(opts, roc.ShiftScale())
	case m.form == "truncated": // A sixth of the controls are kept out.
		least := design.shape(-1)
		data, opts = data.Keep(fmt.Sprint("y >= ", least)), append(opts, roc.Truncated(least, math.Inf(1)))
	}
	a := roc.Fit(withRival(data, seed)).Marker("y").Status("d").Threads(1).MarkerScale(scale)
	grid := roc.Grid(fmt.Sprint("x=", casesLeadInX), "g=a")
	switch m.target {
	case roc.Conditional:
		a = a.Cond(formula)
	case roc.Adjusted:
		a = a.Adjust(formula)
	}
	switch {
	case m.form == "compare":
		return a.Markers("y", "z").Compare(roc.Procedure(m.method), opts...).Summary().Select("auc")
	case m.form == "surface" && m.target == roc.Conditional:
		return a.Classes("d").Method(m.method, opts...).At(grid).Volume()
	case m.form == "surface":
		return a.Classes("d").Method(m.method, opts...).Volume()
	case m.target == roc.Conditional:
		return a.Method(m.method, opts...).At(grid).AUC()
	}
	return a.Method(m.method, opts...).AUC()
}

func warnsOfModel(table roc.Table) bool {
	return slices.ContainsFunc(codesOf(table), func(code string) bool {
		return code != "not_converged" && code != "undercoverage"
	})
}

// A trial holds the errors of the fits of one design, and how many of them warned.
type trial struct {
	errors []float64
	warned float64
}

func (t trial) bias() float64  { return stat.Mean(t.errors, nil) }
func (t trial) share() float64 { return t.warned / float64(len(t.errors)) }

func (t trial) String() string {
	return fmt.Sprintf("error %+.3f, %.3f of %d warn", t.bias(), t.share(), len(t.errors))
}

// biasNear reports whether the size of the mean error is within two standard errors of a line.
func (t trial) biasNear(line float64) bool {
	return math.Abs(math.Abs(t.bias())-line) < 2*stat.StdDev(t.errors, nil)/math.Sqrt(float64(len(t.errors)))
}

// shareNear is the same for the share that warn, unless all fits agree.
func (t trial) shareNear(line float64) bool {
	share := t.share()
	return share*(1-share) > 0 && math.Abs(share-line) < 2*math.Sqrt(line*(1-line)/float64(len(t.errors)))
}

// measure fits 100 studies, or 20 large ones, and doubles their number up to four times while the result is in doubt.
// A fit that is refused does not count.
func (m checkedModel) measure(
	design markerDesign, truth float64, sizes []int, scale roc.Scale, inDoubt func(trial) bool,
) (t trial) {
	const firstSeed = 200_000 // beyond those that the checks were set on
	first := uint64(100)
	if sizes[0] > 1000 {
		first = 20
	}
	for seed, fits := uint64(0), first; seed == 0 || fits <= 16*first && inDoubt(t); fits *= 2 {
		for ; seed < fits; seed++ {
			if table := m.area(design, firstSeed+seed, sizes, scale); table.Err() == nil {
				t.errors = append(t.errors, table.First().Estimate-truth)
				t.warned += float64(num.Indicator(warnsOfModel(table)))
			}
		}
	}
	return t
}

// The targets.
const (
	mostFalseAlarms, leastCaught = 0.05, 0.95
	wrongFrom, autoWithin        = 0.04, 0.02
)

// TestChecksMeetTheirTargets gives the figures of docs/checks.md. Every design must meet the targets.
func TestChecksMeetTheirTargets(t *testing.T) {
	for _, m := range checkedModels {
		t.Run(strings.TrimSpace(fmt.Sprint(m.form, " ", m.method, " ", m.target, " ", m.slope)), func(t *testing.T) {
			falseAlarms, caught, auto := 0.0, math.Inf(1), 0.0
			for _, marker := range checkedMarkers {
				marker.slope = m.slope
				truth := m.truth(marker.markerDesign)
				for k, sizes := range m.sizes() {
					claim := func(what string, got trial, holds bool) {
						if t.Logf("%s, %v, %s: %v", marker.name, sizes, what, got); !holds {
							t.Errorf("%s, %v: a target is missed", marker.name, sizes)
						}
					}
					switch {
					case m.isRight(marker.kind):
						got := m.measure(marker.markerDesign, truth, sizes, roc.RawScale, doubtsRight)
						claim("right", got, got.share() <= mostFalseAlarms)
						falseAlarms = max(falseAlarms, got.share())
					case k > 0:
						got := m.measure(marker.markerDesign, truth, sizes, roc.RawScale, doubtsWrong)
						if math.Abs(got.bias()) >= wrongFrom {
							claim("wrong", got, got.share() >= leastCaught)
							caught = min(caught, got.share())
						}
					}
					if marker.kind == "skewed" {
						got := m.measure(marker.markerDesign, truth, sizes, roc.AutoScale, doubtsAuto)
						claim("auto", got, math.Abs(got.bias()) <= autoWithin)
						auto = max(auto, math.Abs(got.bias()))
					}
				}
			}
			t.Logf("worst: %.3f of right models warn, %.3f of wrong ones, and auto is %.3f off", falseAlarms, caught, auto)
		})
	}
}

func doubtsRight(t trial) bool { return t.shareNear(mostFalseAlarms) }
func doubtsAuto(t trial) bool  { return t.biasNear(autoWithin) }

func doubtsWrong(t trial) bool {
	if t.biasNear(wrongFrom) {
		return t.share() < leastCaught || t.shareNear(leastCaught)
	}
	return math.Abs(t.bias()) >= wrongFrom && t.shareNear(leastCaught)
}

// A logistic model that is a line in the marker is right for a normal one alone.
func TestChecksOfVerification(t *testing.T) {
	const studies, truth = 200, 0.8019
	for _, marker := range checkedMarkers {
		if marker.shift != 1.2 || marker.spread != 1 || marker.kind == "tied" {
			continue
		}
		for _, n := range []int{300, 2000} {
			var raw, auto trial
			for seed := range uint64(studies) {
				for scale, got := range map[roc.Scale]*trial{roc.RawScale: &raw, roc.AutoScale: &auto} {
					a := partlyVerified(200_000+seed, n, marker.shape).Threads(1).MarkerScale(scale)
					table := a.Verified("y", roc.Draws(0)).AUC()
					if table.Err() != nil {
						t.Log(table.Err())
						continue
					}
					got.errors = append(got.errors, table.First().Estimate-truth)
					got.warned += float64(num.Indicator(slices.Contains(codesOf(table), "misfit")))
				}
			}
			t.Logf("%s, %d: %v; auto: %v", marker.name, n, raw, auto)
			if marker.kind == "normal" && raw.share() > mostFalseAlarms ||
				math.Abs(raw.bias()) >= wrongFrom && raw.share() < leastCaught ||
				marker.kind == "skewed" && !(math.Abs(auto.bias()) <= autoWithin) {
				t.Errorf("%s, %d: a target is missed", marker.name, n)
			}
		}
	}
}

// A cohort's log hazard is a line in a normal z, of which the marker is a skewed function.
func TestAutoMendsCoxModels(t *testing.T) {
	for _, marker := range checkedMarkers {
		for _, n := range []int{100, 300, 4000} {
			if marker.kind != "skewed" {
				continue
			}
			var got trial
			for seed := range uint64(min(1000, 150_000/n)) {
				cohort, truth := censoredCohort(marker.markerDesign, 200_000+seed, n)
				fit := roc.Fit(cohort).Marker("y").Threads(1).MarkerScale(roc.AutoScale).Survival("time", "event", 1)
				got.errors = append(got.errors, fit.Cox(roc.Draws(0)).AUC().First().Estimate-truth)
			}
			if t.Logf("%s, %d: error %+.3f", marker.name, n, got.bias()); !(math.Abs(got.bias()) <= autoWithin) {
				t.Errorf("%s, %d: a target is missed", marker.name, n)
			}
		}
	}
}

// censoredCohort returns a censored cohort, and the AUC at the time 1 that it would have without censoring.
func censoredCohort(design markerDesign, seed uint64, n int) (frame.Frame, float64) {
	stream := rng.New(seed, uint64(n))
	var y, time, event []float64
	var groups [2][]float64
	for i := range n {
		z := stream.Normal()
		failed, lost := stream.Exp()/math.Exp(-0.7+design.shift/1.2*z), stream.Exp()
		y, time = append(y, design.shape(z)), append(time, min(failed, lost))
		event = append(event, float64(num.Indicator(failed < lost)))
		groups[num.Indicator(failed <= 1)] = append(groups[num.Indicator(failed <= 1)], y[i])
	}
	cohort := frame.New(frame.Numbers("y", y), frame.Numbers("time", time), frame.Numbers("event", event))
	return cohort, curve.NewStep(curve.NewSample(groups[0]), curve.NewSample(groups[1])).AUC()
}

// A truncated model's curve rests on subjects whom no one saw, and counts cannot test that. What it can
// promise is an interval that seldom misses the truth without a warning.
func TestTruncatedModelsSeldomMissInSilence(t *testing.T) {
	const studies = 200
	m := checkedModel{"truncated", "transform", roc.Pooled, 0}
	for _, marker := range checkedMarkers {
		if marker.kind == "tied" { // Its floor lies within the window.
			continue
		}
		truth := m.truth(marker.markerDesign)
		var refused, warned, missed float64
		for seed := range uint64(studies) {
			table := m.area(marker.markerDesign, 200_000+seed, []int{150, 150}, roc.RawScale)
			switch auc := table.First(); {
			case table.Err() != nil:
				refused += 1.0 / studies
			case warnsOfModel(table):
				warned += 1.0 / studies
			case auc.Lower > truth || auc.Upper < truth:
				missed += 1.0 / studies
			}
		}
		t.Logf("%s: %.3f are refused, %.3f warn, and %.3f miss in silence", marker.name, refused, warned, missed)
		if missed > 0.05+2*math.Sqrt(0.05*0.95/studies) {
			t.Errorf("%s: too many miss in silence", marker.name)
		}
	}
}

// An estimated scale is held fixed in the resamples. The intervals must hold their level all the same.
func TestIntervalsOnEstimatedScales(t *testing.T) {
	const studies, threshold = 400, 3.6022 // exp(1.2816), which has the specificity 0.9
	design := shaped(math.Exp)
	for _, scale := range []roc.Scale{roc.LogScale, roc.BoxCoxScale, roc.RankScale} {
		for _, n := range []int{50, 300} {
			var covered [4]float64
			for seed := range uint64(studies) {
				fit := roc.Fit(design.draw(seed, n, n)).Marker("y").Status("d").Threads(1).MarkerScale(scale).Binormal(roc.Draws(400))
				rates := fit.Cutoffs(threshold).Rows()
				for k, row := range []roc.Row{fit.AUC().First(), fit.Threshold(roc.FPF(0.1)).First(), rates[0], rates[1]} {
					if truth := [4]float64{0.80193, threshold, 0.1, 0.46750}[k]; row.Lower <= truth && truth <= row.Upper {
						covered[k] += 1.0 / studies
					}
				}
			}
			t.Logf("%s, %d + %[2]d: the AUC, threshold, FPF and TPF are covered in %.3f", scale, n, covered)
			if slices.Min(covered[:]) < 0.91 {
				t.Errorf("%s, %d + %[2]d: an interval is too narrow", scale, n)
			}
		}
	}
}
