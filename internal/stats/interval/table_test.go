package interval

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/delong"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// draw returns sorted normal results, rounded to a step if that is positive.
func draw(stream *rng.Stream, n int, mean, sd, step float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		if values[i] = mean + sd*stream.Normal(); step > 0 {
			values[i] = step * math.Round(values[i]/step)
		}
	}
	return num.Sorted(values)
}

func tableOf(controls, cases []float64) *Table {
	return NewTable(curve.NewSample(controls), curve.NewSample(cases))
}

func TestAreasAreThoseOfTheCurve(t *testing.T) {
	stream := rng.New(1)
	for _, step := range []float64{0, 0.1, 1} {
		controls, cases := draw(stream, 40, 0, 1, step), draw(stream, 25, 1, 2, step)
		table, polygon := tableOf(controls, cases), curve.NewStep(curve.NewSample(controls), curve.NewSample(cases))
		auc, variance := delong.Area(controls, cases)
		whole := table.Area(0, 1)
		near(t, "area and variance", Limits{whole.Estimate, whole.Variance}, Limits{auc, variance}, 1e-12)
		near(t, "partial areas",
			Limits{table.Area(0.13, 0.4).Estimate * 0.27, table.Turned().Area(0, 0.2).Estimate * 0.2},
			Limits{polygon.AreaToFPF(0.4) - polygon.AreaToFPF(0.13), polygon.AreaFromTPF(0.8)}, 1e-12)
		if got := table.Mirrored().Area(0, 1).Estimate; math.Abs(got+auc-1) > 1e-12 {
			t.Errorf("the mirrored area is %v, and the area %v", got, auc)
		}
	}
}

// The twin sums over every pair of counts.
func TestPointLimitsHaveTheirMidP(t *testing.T) {
	stream := rng.New(2)
	controls, cases := draw(stream, 30, 0, 1, 0), draw(stream, 20, 0.5, 2, 0)
	above := []float64{0} // the cases above each control
	for _, control := range slices.Backward(controls) {
		lower, _ := slices.BinarySearch(cases, control)
		above = append(above, float64(20-lower))
	}
	above = append(above, 20)
	midP := func(fpf, tpf float64) (p float64) {
		for k := range 31 {
			for j := 0.0; j <= 20; j++ {
				share := num.Clamp((j-above[k]+0.5)/(above[k+1]-above[k]+1), 0, 1)
				p += share * distuv.Binomial{N: 30, P: fpf}.Prob(float64(k)) * distuv.Binomial{N: 20, P: tpf}.Prob(j)
			}
		}
		return p
	}
	grid := []float64{0.1, 0.25, 0.5}
	for i, l := range tableOf(controls, cases).Curve(grid, 0.9) {
		near(t, "mid-p values", Limits{midP(grid[i], l.Lower), midP(grid[i], l.Upper)}, Limits{0.05, 0.95}, 1e-7)
	}
}

func TestQuantileUsesOrderStatistics(t *testing.T) {
	// For the median of 100, the 40th and 61st values cover 0.965. The upper limit is the threshold just above.
	near(t, "median", tableOf(num.Linspace(1, 100, 100), []float64{200}).Quantile(0.5, 0.95), Limits{40, 61.5}, 1e-9)
	// 0.9³⁵ > 0.025 > 0.9³⁶.
	for controls, open := range map[int]bool{35: true, 36: false} {
		limits := tableOf(num.Linspace(0, 1, controls), []float64{2}).Quantile(0.1, 0.95)
		if math.IsInf(limits.Upper, 1) != open {
			t.Errorf("%d controls give %v", controls, limits)
		}
	}
}

func TestCopiesInAClusterAddNothing(t *testing.T) {
	stream := rng.New(3)
	values := [2][]float64{draw(stream, 200, 0, 1, 0), draw(stream, 200, 1, 1, 0)}
	design := sampling.Design{Rows: [2]int{600, 600}, Clusters: 400}
	var ranked [2]*curve.Ranked
	for g := range values {
		ranked[g] = curve.Rank(slices.Repeat(values[g], 3), nil)
		for i := range 600 {
			design.Cluster[g] = append(design.Cluster[g], int32(200*g+i%200))
		}
	}
	plain, copied := tableOf(values[0], values[1]), NewSurvey(ranked, design, 0.95)
	near(t, "partial area", copied.PartialArea(0, 0.2, 0.95), plain.PartialArea(0, 0.2, 0.95), 0.002)
	near(t, "point", copied.Curve([]float64{0.3}, 0.95)[0], plain.Curve([]float64{0.3}, 0.95)[0], 0.003)
	near(t, "sensitivity", copied.Rule(0.5)[1].Limits(0.95), plain.Rule(0.5)[1].Limits(0.95), 0.001)
}

func TestHeavyWeightsShrinkTheSize(t *testing.T) {
	values, weights := num.Linspace(1, 40, 40), slices.Repeat([]float64{1}, 40)
	heavy := slices.Concat(slices.Repeat([]float64{3}, 10), weights[:30])
	design := sampling.Design{Rows: [2]int{40, 40}, Weights: [2][]float64{weights, heavy}}
	sizes := NewSurvey([2]*curve.Ranked{curve.Rank(values, weights), curve.Rank(values, heavy)}, design, 0.95).Sizes()
	near(t, "sizes", Limits{sizes[0], sizes[1]}, Limits{40, 20}, 1e-9)
}

func TestAwkwardTablesHaveOrderedLimits(t *testing.T) {
	inf := math.Inf(1)
	for _, groups := range [][2][]float64{
		{{1, 1}, {1, 1}}, {{1, 2}, {3, 4}}, {{3, 4}, {1, 2}}, {{-inf, 0, inf}, {-inf, inf, inf}}, {{0, 0, 0, 1}, {0, 1, 1}},
	} {
		table := tableOf(groups[0], groups[1])
		bracket := NewBracket(table, []float64{0, 0, 1}, []float64{0, 1, 1}, false, 1)
		for _, level := range []float64{0.01, 0.95, 0.999999} {
			positive, negative := table.Rule(1).Ratios(level)
			grid := []float64{0, 1e-300, 0.5, 1}
			all := slices.Concat(table.Curve(grid, level), table.Turned().Curve(grid, table.LocalLevel(level)),
				bracket.Curve(grid, level), []Limits{
					table.PartialArea(0, 1e-9, level), table.PartialArea(0.5, 1, level), bracket.PartialArea(0, 1, level),
					table.Quantile(0, level), table.Quantile(1, level), table.Best(1, 1, level), table.Closest(1, level),
					table.Rule(1).Youden(level), {0, table.GreatestYouden(level)}, positive, negative,
				})
			for i, l := range all {
				if !(l.Lower <= l.Upper) {
					t.Errorf("%v at level %v: limits %d are %v", groups, level, i, l)
				}
			}
		}
	}
}

func TestBandHoldsTheWholeCurve(t *testing.T) {
	const samples = 300
	stream, grid := rng.New(4), num.Linspace(0, 1, BandSteps+1)
	var banded, pointwise float64
	for range samples {
		table := tableOf(draw(stream, 30, 0, 1, 0), draw(stream, 30, 1, 1, 0))
		holds := func(level float64) float64 {
			for i, l := range table.Curve(grid, level) {
				if tpf := num.NormCDF(1 + num.NormQuantile(grid[i])); tpf < l.Lower || tpf > l.Upper {
					return 0
				}
			}
			return 1.0 / samples
		}
		banded, pointwise = banded+holds(table.LocalLevel(0.8)), pointwise+holds(0.8)
	}
	if banded < 0.75 || banded > 0.93 || pointwise > 0.65 {
		t.Errorf("at level 0.8 the band covers %.2f, and pointwise limits %.2f", banded, pointwise)
	}
}

// The pivot of a mean has Student's distribution.
func TestPivotOfTheMean(t *testing.T) {
	stream, means := rng.New(5), make([]float64, 100_000)
	for i := range means {
		means[i], _ = Normal{Mean: 10, SD: 2, Size: 4}.Pivot(stream)
	}
	got := Limits{num.SelectQuantile(means, 0.05), num.SelectQuantile(means, 0.95)}
	near(t, "90% limits", got, Limits{10 - 2.3534, 10 + 2.3534}, 0.05)
}
