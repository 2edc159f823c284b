//go:build slow

package roc_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/rocbook/rocbook/internal/num"
	"github.com/rocbook/rocbook/internal/rng"
	"github.com/rocbook/rocbook/internal/testkit"
	"github.com/rocbook/rocbook/roc"
)

// shareOf returns the share of seeded replicates in which something happens.
func shareOf(t *testing.T, replicates int, happens func(s *rng.Stream, seed uint64) (bool, error)) float64 {
	t.Helper()
	count := 0
	for i := range uint64(replicates) {
		happened, err := happens(rng.New(2018, i), i)
		if err != nil {
			t.Fatal(err)
		}
		if happened {
			count++
		}
	}
	return float64(count) / float64(replicates)
}

// A binormalDesign has N(0, 1) controls and N(mean, sd²) cases, or their exponentials.
type binormalDesign struct {
	controls, cases int
	mean, sd        float64
	skewed          bool
}

func (d binormalDesign) draw(s *rng.Stream, seed uint64) roc.Analysis {
	groups := [2][]float64{drawNormals(s, d.controls, 0, 1), drawNormals(s, d.cases, d.mean, d.sd)}
	for _, g := range groups {
		for i := 0; d.skewed && i < len(g); i++ {
			g[i] = math.Exp(g[i])
		}
	}
	a := markerY(testkit.Groups(groups[0], groups[1])).Seed(seed).Threads(1)
	if d.sd != 1 {
		return a.Direction(roc.Both)
	}
	return a
}

// truth is the one-sided curve if the sds are equal, and otherwise the generalized one of equal means.
func (d binormalDesign) truth(fpf float64) float64 {
	if d.sd != 1 {
		return 2 * num.NormCDF(num.NormQuantile(fpf/2)/d.sd)
	}
	return num.NormCDF(d.mean + num.NormQuantile(fpf))
}

// coverage measures how often a 95% band holds the true curve at every inner point of its grid,
// how often it does up to FPF 0.5, and its mean area.
func (d binormalDesign) coverage(t *testing.T, kind roc.BandKind) (whole, firstHalf, area float64) {
	const replicates = 1000
	grid, method := num.Linspace(0, 1, 101), roc.Analysis.Empirical
	switch kind {
	case roc.PSN:
		grid = num.Linspace(0, 1, d.controls+1)
	case roc.DEK:
		method = func(a roc.Analysis, _ ...roc.Option) roc.Result { return a.Binormal(roc.Draws(0)) }
	}
	whole = shareOf(t, replicates, func(s *rng.Stream, seed uint64) (bool, error) {
		fit := method(d.draw(s, seed)).Band(kind)
		area += fit.Parameters().Select("band_area").First().Estimate / replicates
		missed := fit.Curve(grid[1 : len(grid)-1]...).Filter(func(r roc.Row) bool {
			truth := d.truth(r.Value("fpf"))
			return truth < r.Lower || truth > r.Upper
		})
		if missed.Len() == 0 || missed.First().Value("fpf") > 0.5 {
			firstHalf += 1.0 / replicates
		}
		return missed.Len() == 0, missed.Err()
	})
	return whole, firstHalf, area
}

func TestBandCoverage(t *testing.T) {
	shift := func(auc float64) float64 { return math.Sqrt2 * num.NormQuantile(auc) }
	for _, d := range []binormalDesign{
		{100, 100, 0, 1, false}, {100, 100, shift(0.8), 1, false}, {100, 100, shift(0.95), 1, false},
		{50, 30, shift(0.8), 1, false}, {100, 100, shift(0.8), 1, true},
	} {
		for _, kind := range []roc.BandKind{roc.PSN, roc.JMS, roc.DEK} {
			coverage, _, area := d.coverage(t, kind)
			t.Logf("%+v %s: coverage %.3f, mean area %.3f", d, kind, coverage, area)
			if least := map[roc.BandKind]float64{roc.PSN: 0.8, roc.JMS: 0.9, roc.DEK: 0.92}[kind]; !d.skewed && coverage < least {
				t.Errorf("the coverage is under %v", least)
			}
		}
	}
}

// The empirical generalized curve is biased upward and PSN does not allow for it, so its lower
// limit fails at high FPF. The result's note vouches for the first half only.
func TestGeneralizedBandCoverage(t *testing.T) {
	whole, firstHalf, area := binormalDesign{100, 100, 0, 2, false}.coverage(t, roc.PSN)
	t.Logf("coverage %.3f, up to FPF 0.5 %.3f, mean area %.3f", whole, firstHalf, area)
	if firstHalf < 0.8 {
		t.Error("the coverage up to FPF 0.5 is under 0.8")
	}
}

// TestPermutationSize measures how often the test rejects at 5% when the marker is useless.
func TestPermutationSize(t *testing.T) {
	for _, direction := range []roc.Direction{roc.Higher, roc.Lower, roc.Auto, roc.Both} {
		for _, kind := range []string{"empirical", "tied", "binormal"} {
			size := shareOf(t, 2000, func(s *rng.Stream, seed uint64) (bool, error) {
				y, method := drawNormals(s, 80, 0, 1), roc.Analysis.Empirical
				for i := 0; kind == "tied" && i < len(y); i++ {
					y[i] = math.Round(y[i])
				}
				if kind == "binormal" {
					method = roc.Analysis.Binormal
				}
				a := markerY(testkit.Groups(y[:50], y[50:])).Direction(direction).Seed(seed).Threads(1)
				test := method(a, roc.Draws(0)).PermutationTest(roc.Draws(199))
				return test.First().Estimate <= 0.05, test.Err()
			})
			t.Logf("%s, %s: size %.3f", direction, kind, size)
			if math.Abs(size-0.05) > 0.02 {
				t.Error("the size is not 0.05")
			}
		}
	}
}

// TestGeneralizedAreaCoverage measures the percentile interval of the generalized area.
func TestGeneralizedAreaCoverage(t *testing.T) {
	for _, sd := range []float64{1.2, 2, 4} {
		for _, method := range []func(roc.Analysis, ...roc.Option) roc.Result{roc.Analysis.Empirical, roc.Analysis.Binormal} {
			truth, mean, name := 2/math.Pi*math.Atan(sd), 0.0, ""
			coverage := shareOf(t, 400, func(s *rng.Stream, seed uint64) (bool, error) {
				table := method(binormalDesign{100, 100, 0, sd, false}.draw(s, seed), roc.Draws(400)).AUC()
				area := table.First()
				mean, name = mean+area.Estimate/400, table.Info().Method
				return area.Lower <= truth && truth <= area.Upper, table.Err()
			})
			t.Logf("%s, true area %.3f: mean %.3f, coverage %.3f", name, truth, mean, coverage)
			if name == "binormal" && coverage < 0.9 || name == "empirical" && mean < truth {
				t.Error("the binormal interval should hold its level, and the empirical area lean upward, as their notes say")
			}
		}
	}
}

// TestSurvivalCoverage measures the bias and the interval of the AUC at horizon 1 in coxCohort.
func TestSurvivalCoverage(t *testing.T) {
	control := func(x float64) float64 { return num.NormPDF(x) * math.Exp(-math.Exp(x)) }
	controlsBelow := func(y float64) float64 { return quad.Fixed(control, -9, y, 200, nil, 0) }
	wins := quad.Fixed(func(y float64) float64 { return (num.NormPDF(y) - control(y)) * controlsBelow(y) }, -9, 9, 200, nil, 0)
	truth := wins / (controlsBelow(9) * (1 - controlsBelow(9)))
	for _, name := range []string{"cox", "km", "wkm", "ipcw"} {
		mean := 0.0
		coverage := shareOf(t, 300, func(s *rng.Stream, seed uint64) (bool, error) {
			cohort := roc.Fit(coxCohort(s, 300)).Marker("bili").Seed(seed).Threads(1).Survival("time", "death", 1)
			table := survivalMethods[name](cohort, roc.Draws(300)).AUC()
			area := table.First()
			mean += area.Estimate / 300
			return area.Lower <= truth && truth <= area.Upper, table.Err()
		})
		t.Logf("%s, true area %.3f: mean %.3f, coverage %.3f", name, truth, mean, coverage)
		if (name == "cox" || name == "ipcw") && (math.Abs(mean-truth) > 0.01 || coverage < 0.9) {
			t.Error("a consistent method is biased, or its interval too narrow")
		}
	}
}
