package sim

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// targets gives the coverage that every cell of a promised method must reach, by level.
var targets = map[float64]float64{0.9: 0.865, 0.95: 0.925, 0.99: 0.978}

// target returns that of a verdict's cells.
func (v *verdict) target(level float64) float64 {
	if v.oneSided {
		return (1 + targets[level]) / 2
	}
	return targets[level]
}

// chanceOf returns the probability of a coverage or less in some data sets, if the true one is the target.
func chanceOf(target, coverage float64, reps int) float64 {
	return distuv.Binomial{N: float64(reps), P: target}.CDF(math.Round(float64(reps) * coverage))
}

// shortOf reports whether a cell's coverage is under the target by more than chance explains, one time in a thousand.
func shortOf(target float64, m metric) bool {
	return chanceOf(target, m.Average.Value, m.Source.Reps) < 0.001
}

// TestCoverageQuickly runs a hard corner of every trial that promises its level. It also runs the former defaults
// there, which must fail: a study that passed them could not fail.
func TestCoverageQuickly(t *testing.T) {
	for _, newTrial := range trials {
		part := newTrial()
		var methods []intervalMethod
		for _, m := range part.methods {
			if m.promised || part.name == "empirical" {
				methods = append(methods, m)
			}
		}
		if part.methods = methods; len(methods) == 0 {
			continue
		}
		t.Run(part.name, func(t *testing.T) {
			strongest := part.populations[0]
			for _, p := range part.populations {
				if p.marker == strongest.marker && p.auc > strongest.auc {
					strongest = p
				}
			}
			result := publishedStudy(coverageName, 80, []Scenario{part.scenario(strongest)}, part.sizes[0]).Run()
			if result.Err() != nil || len(result.verdicts()) == 0 {
				t.Fatal(result)
			}
			failing := 0
			for _, v := range result.verdicts() {
				switch worst := v.coverages[0]; {
				case v.promised && (shortOf(v.target(0.95), worst) || worst.Source.Failed > worst.Source.Reps/10):
					t.Errorf("%s, %s: covers %.3f, with %d failures", v.method, v.quantity, worst.Average.Value, worst.Source.Failed)
				case shortOf(v.target(0.95), worst):
					failing++
				}
			}
			if part.name == "empirical" && failing < 10 {
				t.Errorf("the former default fails for only %d quantities", failing)
			}
		})
	}
}

func TestCoverageTruths(t *testing.T) {
	normals, skewed := newEnds(binormal(0.9, 1), false), newEnds(skewedShape.groups(0.97), false)
	shift := math.Sqrt2 * num.NormQuantile(0.9)
	// Two grades with the rates 0.2 and 0.7 give a polygon of two edges.
	grades := newEnds(pair{graded{0, 0.8, 1}, graded{0, 0.3, 1}}, false)
	for name, c := range map[string][2]float64{
		"area":             {normals.area("auc", 1), 0.9},
		"skewed area":      {skewed.area("auc", 1), 0.97},
		"height":           {normals.height(0.1), num.NormCDF(shift + num.NormQuantile(0.1))},
		"specificity":      {normals.specificity(0.9), num.NormCDF(shift - num.NormQuantile(0.9))},
		"graded area":      {grades.area("auc", 1), 0.75},
		"graded partial":   {grades.area("pauc", 0.1), 0.175},
		"graded rule":      {grades.achieved(math.Inf(-1), 2).tpf, 0.7},
		"generalized area": {newEnds(pair{normal(0, 1), normal(0, 2)}, true).area("auc", 1), 2 / math.Pi * math.Atan(2)},
	} {
		if math.Abs(c[0]-c[1]) > 1e-6 {
			t.Errorf("%s: got %v, want %v", name, c[0], c[1])
		}
	}
	if best := normals.best("Youden", func(r rule) float64 { return r.fpf - r.tpf }); math.Abs(best.high-shift/2) > 1e-3 {
		t.Errorf("Youden's threshold is %v, want %v", best.high, shift/2)
	}
}
