package strata

import (
	"math"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
)

// simulate returns strata that differ in level, with cases shifted by the same amount in each.
func simulate(s *rng.Stream, count, controls, cases int, shift float64) Study {
	study := make(Study, count)
	for k := range study {
		for group, n := range [2]int{controls, cases} {
			for range n {
				study[k].Y[group] = append(study[k].Y[group], float64(k)+s.Normal()+shift*float64(group))
			}
		}
	}
	return study
}

func TestCurveIsTheMeanOfTheStrata(t *testing.T) {
	fpf := num.Linspace(0, 1, 41)
	for seed := range uint64(100) {
		s := rng.New(seed)
		study := Study{{Y: [2][]float64{{1, 2}, nil}}}
		for range 1 + s.IntN(4) {
			stratum := simulate(s, 1, 1+s.IntN(8), 1+s.IntN(5), 1)[0]
			for _, y := range stratum.Y {
				for i := range y {
					y[i] = math.Round(2 * y[i])
				}
			}
			study = append(study, stratum)
		}
		want, heights, area := make([]float64, len(fpf)), make([]float64, len(fpf)), 0.0
		for _, stratum := range study[1:] {
			step := curve.NewStep(curve.NewSample(stratum.Y[0]), curve.NewSample(stratum.Y[1]))
			share := float64(len(stratum.Y[1])) / study.cases()
			step.TPF(heights, fpf)
			area += share * step.AUC()
			for i, h := range heights {
				want[i] += share * h
			}
		}
		answers, err := Target{Study: study}.Ask(work.Run{}, frame.Frame{}, []engine.Question{
			{Kind: engine.TPFAt, Grid: fpf}, {Kind: engine.AreaFPF, To: 1}, {Kind: engine.AUC},
		})
		if err != nil {
			t.Fatal(err)
		}
		for i, cell := range append(answers[0].Cells, answers[1].Cells[0], answers[2].Cells[0]) {
			if wanted := append(want, area, area)[i]; !(math.Abs(cell.Estimate-wanted) < 1e-12) {
				t.Fatalf("seed %d: number %d is %v, want %v", seed, i, cell.Estimate, wanted)
			}
		}
	}
}

func TestVarianceMatchesTheSpreadOfEstimates(t *testing.T) {
	const replicates = 1500
	for _, size := range [][3]int{{60, 1, 1}, {40, 4, 1}, {30, 1, 3}, {3, 20, 15}} {
		areas, variance := make([]float64, replicates), 0.0
		for r := range areas {
			a := simulate(rng.New(1, uint64(r)), size[0], size[1], size[2], 1).Area()
			areas[r], variance = a.Value, variance+a.Covariance(a)/replicates
		}
		mean, sd := num.MeanSD(areas)
		if math.Abs(mean-num.NormCDF(1/math.Sqrt2)) > 0.005 || math.Abs(math.Sqrt(variance)/sd-1) > 0.06 {
			t.Errorf("%v: mean %.4f, spread %.4f, standard error %.4f", size, mean, sd, math.Sqrt(variance))
		}
	}
}

func TestThresholdsGiveTheirRates(t *testing.T) {
	study := simulate(rng.New(2), 3, 40, 20, 1.5)
	target := Target{Ensemble: engine.Ensemble{Draws: 200, Level: 0.95}, Study: study}
	target.Find = func(frame.Frame) ([]int, error) { return []int{0, 1, 2}, nil }
	answers, err := target.Ask(work.Run{}, frame.Frame{}, []engine.Question{
		{Kind: engine.Optimum, Pick: func(c curve.Curve) curve.Point { return c.AtFPF(0.1) }},
	})
	if err != nil {
		t.Fatal(err)
	}
	var positive [2]int
	for k, stratum := range study {
		for group, results := range stratum.Y {
			for _, y := range results {
				positive[group] += num.Indicator(y >= answers[0].At(k)[engine.PointThreshold].Estimate)
			}
		}
	}
	fpf, tpf := answers[0].Cells[engine.PointFPF], answers[0].Cells[engine.PointTPF]
	if positive[0] != 12 || math.Abs(fpf.Estimate-0.1) > 1e-12 || math.Abs(60*tpf.Estimate-float64(positive[1])) > 1e-9 {
		t.Errorf("%v are positive, and the rates are %v and %v", positive, fpf.Estimate, tpf.Estimate)
	}
	if fpf.Upper < 0.17 {
		t.Errorf("the FPF's upper limit is %v, under Wilson's for 12 of 120", fpf.Upper)
	}
}
