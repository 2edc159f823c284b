package roc_test

import (
	"errors"
	"math"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/roc"
)

// tiny returns a few rows whose columns each take some values at random.
func tiny(r *rng.Stream, rows int, names []string, values ...[]float64) frame.Frame {
	var columns []frame.Column
	for k, name := range names {
		cells := make([]float64, rows)
		for i := range cells {
			cells[i] = values[k][r.IntN(len(values[k]))]
		}
		columns = append(columns, frame.Numbers(name, cells))
	}
	return frame.New(columns...)
}

// Small, sparse and tied data get numbers within their own intervals, or an error about the data.
func TestDesignsOnTinyData(t *testing.T) {
	counts, flags, grades := []float64{0, 0, 1, 4, 30, 2000}, []float64{0, 1}, []float64{1, 2, 3, 4}
	partly, cells := []float64{0, 1, 0, 1, math.NaN()}, []string{"tp", "fp", "fn", "tn", "x"}
	subjects := func(r *rng.Stream) roc.Analysis {
		data := tiny(r, 6+r.IntN(20), []string{"a", "b", "y", "time", "end", "d"}, flags, flags, grades, grades, grades[:3], partly)
		return roc.Fit(data).Status("d", 1)
	}
	for name, analyse := range map[string]func(*rng.Stream) roc.Table{
		"bivariate": func(r *rng.Stream) roc.Table {
			fit := roc.Meta(tiny(r, 2+r.IntN(5), cells, counts, counts, counts, counts, flags)).Bivariate()
			return fit.Tidy().With(fit.Studies())
		},
		"moderator": func(r *rng.Stream) roc.Table {
			fit := roc.Meta(tiny(r, 4+r.IntN(4), cells, counts, counts, counts, counts, flags)).Bivariate(roc.Moderator("x"))
			return fit.Tidy().With(fit.Studies())
		},
		"paired": func(r *rng.Stream) roc.Table { return subjects(r).Markers("a", "b").Binary(roc.Margin(0.1)).Tidy() },
		"unpaired": func(r *rng.Stream) roc.Table {
			return subjects(r).Marker("a").By("b").Binary(roc.Prevalence(0.1)).Tidy()
		},
		"corrected table": func(r *rng.Stream) roc.Table {
			return subjects(r).Marker("a").Binary(roc.Verification([]string{"a", "a + y"}[r.IntN(2)]), roc.Draws(20)).Tidy()
		},
		"verified": func(r *rng.Stream) roc.Table { return subjects(r).Marker("y").Verified("y + a", roc.Draws(20)).Tidy() },
		"competing": func(r *rng.Stream) roc.Table {
			followed := subjects(r).Markers("a", "y").Status("end", 1).Survival("time", "end", 2, 4)
			return followed.Competing(2).Compare(roc.Concordance()).Tidy()
		},
		"readers": func(r *rng.Stream) roc.Table {
			design := frame.Cross(frame.Ints("reader", []int{1, 2}), frame.Ints("case", []int{0, 1, 2, 3}), frame.Ints("m", []int{1, 2}))
			data := design.With(tiny(r, 16, []string{"y"}, grades[:2]).Col("y")).
				Derive("d", func(row frame.Row) float64 { return math.Mod(row.Float("case"), 2) })
			return roc.Fit(data).Marker("y").Status("d", 1).Readers("reader", "case", "m", roc.Margin(0.1)).Tidy()
		},
	} {
		const tries = 40
		answered := 0
		for seed := range uint64(tries) {
			table := analyse(rng.New(seed))
			if errors.Is(table.Err(), roc.ErrUsage) {
				t.Fatalf("%s, seed %d: %v", name, seed, table.Err())
			}
			if table.Err() == nil {
				answered++
			}
			for _, row := range table.Rows() {
				if math.IsNaN(row.Estimate) || row.Lower > row.Estimate+1e-9 || row.Upper < row.Estimate-1e-9 {
					t.Errorf("%s, seed %d: %s %s %v is %v", name, seed, row.Quantity, row.Term, row.At, row)
					break
				}
			}
		}
		if answered < tries/3 {
			t.Errorf("%s: only %d of %d are answered", name, answered, tries)
		}
	}
}

// With everyone verified there is nothing to correct, and a threshold has the intervals of the empirical curve.
func TestVerifiedThresholdsWithoutAnyoneUnverified(t *testing.T) {
	a := roc.Fit(datasets.PBC()).Marker("bili").Status("death", 1)
	got := a.Verified("bili", roc.Draws(20), roc.Correction(roc.InverseProbability)).Threshold(roc.FPF(0.1))
	want := a.Empirical(roc.Draws(20)).Threshold(roc.FPF(0.1))
	for _, quantity := range []string{"threshold", "fpf", "tpf"} {
		g, w := got.Select(quantity).First(), want.Select(quantity).First()
		testkit.Near(t, quantity, 1e-5, []float64{g.Estimate, g.Lower, g.Upper}, w.Estimate, w.Lower, w.Upper)
	}
}

// A level of the moderator in which no study misses a case has the exact interval of its 35 cases, and no ratio or
// coefficient that diverges.
func TestModeratorWithAPerfectLevel(t *testing.T) {
	studies := frame.New(frame.Numbers("tp", []float64{10, 15, 8, 20, 5}), frame.Numbers("fn", []float64{2, 0, 1, 0, 1}),
		frame.Numbers("fp", []float64{2, 1, 3, 3, 1}), frame.Numbers("tn", []float64{20, 30, 12, 40, 9}),
		frame.Factor("kind", []string{"a", "b", "a", "b", "a"}))
	table := roc.Meta(studies).Bivariate(roc.Moderator("kind")).Parameters()
	perfect := table.Filter(func(r roc.Row) bool { return r.Quantity == "sensitivity" && r.Text("kind") == "b" }).First()
	testkit.Near(t, "sensitivity", 1e-12, []float64{perfect.Estimate, perfect.Lower}, 1, math.Pow(0.025, 1.0/35))
	if ratios, coefs := table.Select("dor").Len(), table.Select("coef").Len(); ratios != 1 || coefs != 3 {
		t.Errorf("there are %d odds ratios and %d coefficients, want 1 and 3", ratios, coefs)
	}
}

// With no miss among ten cases no resample has one, but the negative likelihood ratio may well be over 0.
func TestVerifiedRatiosHaveWidth(t *testing.T) {
	y := num.Linspace(1, 40, 40)
	data := frame.New(frame.Numbers("y", y)).Derive("d", func(r frame.Row) float64 {
		if r.Index() < 30 && r.Index()%2 == 0 {
			return math.NaN()
		}
		return float64(r.Index() / 30)
	})
	fit := roc.Fit(data).Marker("y").Status("d", 1).Verified("y", roc.Draws(50), roc.Correction(roc.InverseProbability))
	if missed := fit.Accuracy(25).Select("lr_negative").First(); !(missed.Upper > 0.25) {
		t.Errorf("the negative likelihood ratio is %v", missed)
	}
}
