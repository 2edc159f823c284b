package learn

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/roc"
)

// shown returns the first number of a readout at the picture's starting position.
func shown(t *testing.T, p Picture, name string) (value float64) {
	t.Helper()
	_, text, _ := strings.Cut(p.String(), "\n"+name+": ")
	if _, err := fmt.Sscanf(text, "%f", &value); err != nil {
		t.Fatalf("no number for %q in\n%s", name, p)
	}
	return value
}

func TestCheapestAgainstSearch(t *testing.T) {
	controls := TwoGroups().live.Controls
	for _, mean := range controls[0].Values {
		for _, sd := range controls[1].Values {
			for _, slope := range []float64{0.05, 0.5, 1, 2, 99} {
				cases := normal{mean, sd}
				gain := func(t float64) float64 { return cases.above(t) - slope*standard.above(t) }
				best := gain(cheapest(cases, slope))
				for _, threshold := range num.Linspace(-15, 15, 601) {
					if !(gain(threshold) <= best+1e-12) {
						t.Fatalf("%v at slope %g: %g beats %g", cases, slope, threshold, cheapest(cases, slope))
					}
				}
			}
		}
	}
}

// The pictures' closed forms are held to what package roc counts in large samples.
func TestPicturesAgainstCounts(t *testing.T) {
	const n = 40000
	count := func(data frame.Frame) roc.Result { return analyse(data).Empirical(roc.Draws(0)) }

	p := TwoGroups().Set("Spread of cases", 2).Set("Prevalence", 10).Set("Cost of a miss", 5)
	fit := count(Study{Controls: n, Cases: n, Separation: 1.5, Spread: 2}.Draw(1))
	near(t, "the AUC", shown(t, p, "AUC"), fit.AUC().First().Estimate, 0.008)
	ppv := fit.PredictiveValues(0.1, shown(t, p, "Positive from")).Select("ppv").First().Estimate
	near(t, "the PPV", shown(t, p, "Positive predictive value")/100, ppv, 0.02)

	older := Study{Controls: n, Cases: n, Separation: 0.5, Slope: 1, CasesX: 1.5}.Draw(1)
	near(t, "the pooled AUC", shown(t, Confounder(), "Pooled AUC"), count(older).AUC().First().Estimate, 0.008)
	adjusted := analyse(older).Adjust("x").Linear(roc.Draws(0)).AUC().First().Estimate
	near(t, "the adjusted AUC", shown(t, Confounder(), "Adjusted AUC"), adjusted, 0.015)

	clinic := Study{Controls: n, Cases: n}.Draw(1).Derive("marker", func(r frame.Row) float64 {
		return r.Float("marker") + r.Float("disease")*[]float64{0.6, 2.4, 2.4}[r.Index()%3]
	})
	fit = roc.Fit(Verify(clinic, 1, 0.3, 1)).Marker("marker").Status("disease", 1).Empirical(roc.Draws(0))
	p = Biases().Set("Mild cases left out", 50)
	near(t, "the biased AUC", shown(t, p, "AUC"), fit.AUC().First().Estimate, 0.01)
	near(t, "the biased sensitivity", shown(t, p, "Sensitivity"), fit.Cutoffs(1).Select("tpf").First().Estimate, 0.01)

	// A marker y has the log likelihood ratio y − 1/2, so the model's odds are 1/4 × 4 × exp(2(y − 1/2)).
	rates := count(Study{Controls: n, Cases: n, Separation: 1}.Draw(1)).Cutoffs(0.5 + math.Log(3.0/7)/2)
	benefit := 0.2*rates.Select("tpf").First().Estimate - 0.8*rates.Select("fpf").First().Estimate*3/7
	near(t, "the net benefit", shown(t, Calibration().Set("Exaggeration", 2), "Net benefit at 30%"), benefit, 0.004)
}

func TestPicturesShowTheFits(t *testing.T) {
	study := Study{Controls: 10, Cases: 10, Separation: math.Sqrt2 * num.NormQuantile(0.9)}
	runs := Repeat(60, func(seed uint64) roc.Table { return analyse(study.Draw(seed)).Empirical(roc.Draws(0)).AUC() })
	misses := runs.Filter(func(r frame.Row) bool { return r.Float("lower") > 0.9 || r.Float("upper") < 0.9 })
	p := Samples().Set("Studies", 60).Set("Subjects in each group", 10).Set("True AUC", 0.9)
	near(t, "the misses", shown(t, p, "Intervals that miss"), float64(misses.Len()), 0)
	near(t, "the latest AUC", shown(t, p, "AUC of the latest study"), runs.Col("estimate").Float(59), 0.0005)

	auc := roc.Fit(datasets.PBC()).Marker("bili").Survival("time", "death", 1800).IPCW(roc.Draws(0)).AUC()
	p = Horizon(datasets.PBC(), "bili", "time", "death").Set("Horizon", 1800)
	near(t, "the AUC at the horizon", shown(t, p, "AUC"), auc.First().Estimate, 0.0005)
	near(t, "the subjects", shown(t, p, "Cases")+shown(t, p, "Controls")+shown(t, p, "Censored"), 393, 0)

	clean := Spoiled().Set("Outliers", 0)
	near(t, "the unspoiled model", shown(t, clean, "Normal model's AUC"), 0.856, 0.002)
	near(t, "ranks under skew", shown(t, clean.Set("Skew", 1.5), "Empirical AUC"), shown(t, clean, "Empirical AUC"), 0)
}

func TestStaircaseEnclosesTheAUC(t *testing.T) {
	for _, hidden := range []float64{0, 0.45} {
		y := spoiledResults(1, 3, hidden)
		line, area := staircase(y[:spoiledSize], y[spoiledSize:]), 0.0
		for i := 1; i < len(line.X); i++ {
			area += (line.X[i-1] - line.X[i]) * (line.Y[i-1] + line.Y[i]) / 2
		}
		near(t, "the area", area, analyse(twoGroupFrame(y, spoiledSize)).Empirical(roc.Draws(0)).AUC().First().Estimate, 1e-12)
	}
}

func TestBadPicturesNameTheCause(t *testing.T) {
	alive := Cohort{Subjects: 20}.Draw(1).With(frame.Numbers("died", make([]float64, 20)))
	for want, p := range map[string]Picture{
		"is empty":        {},
		`no slider "sep"`: TwoGroups().Set("sep", 1),
		"from 1 to 50":    TwoGroups().Set("prevalence", 0.2),
		"nothing":         Horizon(datasets.PBC(), "nothing", "time", "death"),
		"0 and 1":         Horizon(datasets.PBC(), "bili", "time", "albumin"),
		"no time by":      Horizon(alive, "marker", "time", "died"),
	} {
		if err := p.Err(); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(p.HTML(), "error") {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestAFailedPictureKeepsCellsInert(t *testing.T) {
	data := Cohort{Subjects: 1}.Draw(1).With(frame.Factor("died", []string{"\x1b[2J"}))
	if text := Horizon(data, "marker", "time", "died").String(); !strings.HasSuffix(text, `row 1 has \x1b[2J`) {
		t.Errorf("got %q", text)
	}
}
