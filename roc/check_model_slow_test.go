//go:build slow

package roc_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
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
}

// A checkedModel is a method with a target, and the slope of the covariate x in its data.
type checkedModel struct {
	method string
	target roc.Target
	slope  float64
	fits   int
}

var checkedModels = []checkedModel{
	{"binormal", roc.Pooled, 0, 200}, {"kernel", roc.Pooled, 0, 100}, {"transform", roc.Pooled, 0, 100}, {"bnp", roc.Pooled, 0, 20},
	{"linear", roc.Conditional, 0, 100}, {"linear", roc.Conditional, 0.6, 200}, {"linear", roc.Adjusted, 0.6, 200},
	{"transform", roc.Conditional, 0.6, 100}, {"robust", roc.Conditional, 0.6, 100}, {"kernel", roc.Adjusted, 0.6, 20},
	{"bnp", roc.Conditional, 0.6, 20}, {"bnp", roc.Adjusted, 0.6, 20},
}

// fit returns the model's fit, asked at the cases' mean covariates.
func (m checkedModel) fit(a roc.Analysis) roc.Result {
	opts, formula := []roc.Option{roc.Draws(0)}, "x + g"
	switch m.method {
	case "bnp":
		opts = []roc.Option{roc.Draws(200), roc.Burn(200), roc.Chains(1)}
	case "kernel":
		formula = "x"
	}
	switch m.target {
	case roc.Conditional:
		a = a.Cond(formula)
	case roc.Adjusted:
		a = a.Adjust(formula)
	}
	fit := a.Method(m.method, opts...)
	if m.target == roc.Conditional {
		fit = fit.At(roc.Grid(fmt.Sprint("x=", casesLeadInX), "g=a"))
	}
	return fit
}

func warnsOfModel(table roc.Table) bool {
	return slices.ContainsFunc(codesOf(table), func(code string) bool {
		return code != "not_converged" && code != "undercoverage"
	})
}

// measure returns the mean AUC of the fits on a scale, and the share that warn.
func (m checkedModel) measure(design markerDesign, size [2]int, scale roc.Scale) (mean, share float64) {
	fits := m.fits
	if size[0] > 1000 {
		fits /= 5
	}
	done := 0.0
	for seed := range uint64(fits) {
		a := roc.Fit(design.draw(1000+seed, size[0], size[1])).Marker("y").Status("d").Threads(1).MarkerScale(scale)
		if table := m.fit(a).AUC(); table.Err() == nil {
			done, mean, share = done+1, mean+table.First().Estimate, share+float64(num.Indicator(warnsOfModel(table)))
		}
	}
	return mean / done, share / done
}

// A tally gathers the designs of one claim.
type tally struct{ designs, sum, least, most float64 }

func (s *tally) add(v float64) {
	if s.designs == 0 {
		s.least, s.most = v, v
	}
	s.designs, s.sum, s.least, s.most = s.designs+1, s.sum+v, min(s.least, v), max(s.most, v)
}

func (s tally) String() string {
	return fmt.Sprintf("%.0f designs, mean %.3f, from %.3f to %.3f", s.designs, s.sum/s.designs, s.least, s.most)
}

// TestChecksMeetTheirTargets gives the figures of docs/checks.md. It logs each design that misses a target,
// and fails if a method misses one over all its designs.
func TestChecksMeetTheirTargets(t *testing.T) {
	for _, m := range checkedModels {
		t.Run(fmt.Sprint(m.method, " ", m.target, " ", m.slope), func(t *testing.T) {
			var right, wrong, auto tally
			for _, marker := range checkedMarkers {
				marker.slope = m.slope
				truth := marker.trueAUC(m.target == roc.Conditional)
				for _, size := range [][2]int{{50, 50}, {150, 150}, {240, 60}, {2000, 2000}} {
					mean, share := m.measure(marker.markerDesign, size, roc.RawScale)
					isRight := marker.kind == "normal" || marker.kind == "unequal" && m.method != "transform"
					isWrong := !isRight && size[0] > 50 && math.Abs(mean-truth) >= 0.04
					if isRight {
						right.add(share)
					} else if isWrong {
						wrong.add(share)
					}
					if isRight && share > 0.05 || isWrong && share < 0.95 {
						t.Logf("%s, %v: error %+.3f, %.3f warn", marker.name, size, mean-truth, share)
					}
					if marker.kind != "skewed" {
						continue
					}
					mean, _ = m.measure(marker.markerDesign, size, roc.AutoScale)
					auto.add(mean - truth)
					if math.Abs(mean-truth) > 0.02 {
						t.Logf("%s, %v: auto's error is %+.3f", marker.name, size, mean-truth)
					}
				}
			}
			t.Logf("right models that warn: %v\nwrong models that warn: %v\nauto's error: %v", right, wrong, auto)
			if right.sum > 0.05*right.designs || wrong.sum < 0.95*wrong.designs || math.Abs(auto.sum) > 0.02*auto.designs {
				t.Error("a target is missed")
			}
		})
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
