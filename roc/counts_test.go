package roc_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/roc"
)

// ratings returns two markers on five grades, and how many subjects have each pair of them, times a factor.
func ratings(factor float64) frame.Frame {
	return frame.New(
		frame.Numbers("y", []float64{1, 2, 3, 4, 5, 1, 2, 3, 4, 5, 3}),
		frame.Numbers("y2", []float64{2, 1, 3, 5, 3, 1, 4, 2, 4, 5, 1}),
		frame.Numbers("d", []float64{0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1}),
		frame.Numbers("n", lists.Map([]float64{33, 6, 6, 11, 2, 3, 2, 2, 11, 33, 0}, func(n float64) float64 { return factor * n })))
}

// Counts that are too large to be spelt out give the estimates of the same table at a smaller size,
// with standard errors that are smaller by the root of the ratio.
func TestHugeCountsAreNotSpeltOut(t *testing.T) {
	const small, huge = 100, 1e8
	for name, answer := range map[string]func(roc.Analysis) roc.Table{
		"area":      func(a roc.Analysis) roc.Table { return a.Empirical().AUC() },
		"resampled": func(a roc.Analysis) roc.Table { return a.Empirical(roc.Interval(roc.Bootstrap), roc.Draws(2000)).AUC() },
		"Bayesian":  func(a roc.Analysis) roc.Table { return a.BayesBoot(roc.Draws(2000)).AUC() },
		"paired": func(a roc.Analysis) roc.Table {
			return a.Markers("y", "y2").Compare(roc.DeLong).Tidy().Select("difference")
		},
	} {
		want, got := answer(markerY(ratings(small)).Counts("n")), answer(markerY(ratings(huge)).Counts("n"))
		if err := cmp.Or(want.Err(), got.Err()); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		w, g := want.First(), got.First()
		// Two standard deviations from 2000 draws each differ by 2.2%, and their means by 0.02 of one.
		if ratio := g.SE * math.Sqrt(huge/small) / w.SE; !(math.Abs(g.Estimate-w.Estimate) < 0.1*w.SE && math.Abs(ratio-1) < 0.08 && g.Lower < g.Estimate && g.Upper-g.Lower < 5*g.SE) {
			t.Errorf("%s: %#v, and for the smaller table %#v", name, g, w)
		}
	}
	a := markerY(ratings(huge)).Counts("n")
	wantEstimates(t, a.Empirical().Summary().Select("n"), 58*huge, 51*huge)
	wantEstimates(t, a.Empirical().Accuracy(4).Select("sensitivity"), 44.0/51)
	wantError(t, a.Empirical().Band(roc.PSN).Err(), "too large")
}

// gradedTable returns the counts of 4000 subjects by a skewed marker y, its grade, two covariates and the class d.
// In the second table, unused columns make the counts too large to be spelt out.
func gradedTable(classes int) (spelt, tallied frame.Frame) {
	stream := rng.New(1)
	var y, grade, d, x, n []float64
	var g []string
	for i := range classes * 48 {
		k, class, dose, site := float64(i%8), float64(i/48), float64(i/8%3), i/24%2
		z := (k - 2 - class - 0.4*dose) / (1.5 + 0.3*class)
		y, grade, d, x = append(y, math.Exp(k/2)), append(grade, min(k, 5)), append(d, class), append(x, dose)
		g, n = append(g, []string{"a", "b"}[site]), append(n, math.Round(160*num.NormPDF(z)*(1+stream.Float64())))
	}
	columns := []frame.Column{
		frame.Numbers("y", y), frame.Numbers("grade", grade), frame.Numbers("d", d), frame.Numbers("x", x),
		frame.Factor("g", g), frame.Numbers("n", n),
	}
	spelt = frame.New(columns...)
	for i := range 6000 {
		columns = append(columns, frame.Numbers(fmt.Sprint("unused", i), n))
	}
	return spelt, frame.New(columns...)
}

// wantSameFromTallies compares the rows of an answer. Intervals that rest on draws agree as far as those allow.
func wantSameFromTallies(t *testing.T, name string, got, want roc.Table) {
	t.Helper()
	if err := cmp.Or(got.Err(), want.Err()); err != nil || got.Len() != want.Len() ||
		!slices.Equal(codesOf(got), codesOf(want)) {
		t.Fatalf("%s: from tallies\n%v\nand from rows\n%v", name, got, want)
	}
	rows := got.Rows()
	for i, w := range want.Rows() {
		near := func(a, b, drawn float64) bool {
			return a == b || math.IsNaN(a) && math.IsNaN(b) || math.Abs(a-b) <= 1e-6*(1+math.Abs(b))+drawn
		}
		g, width := rows[i], w.Upper-w.Lower
		if !(width > 0) {
			width = 0
		}
		if g.Quantity != w.Quantity || !near(g.Estimate, w.Estimate, 0) || !near(g.Lower, w.Lower, 0.2*width) ||
			!near(g.Upper, w.Upper, 0.2*width) || !near(g.SE, w.SE, 0.2*w.SE) {
			t.Errorf("%s: %#v from tallies, and %#v from rows", name, g, w)
		}
	}
}

func TestTalliesGiveWhatTheirRowsGive(t *testing.T) {
	spelt, tallied := gradedTable(2)
	if markerY(tallied).Counts("n").Binormal(roc.Draws(0)).Residuals().Len() > 2*spelt.Len() {
		t.Fatal("the counts were spelt out")
	}
	draws := roc.Draws(400)
	graded := func(a roc.Analysis) roc.Analysis { return a.Marker("grade").Ordinal() }
	for name, fit := range map[string]func(roc.Analysis) roc.Result{
		"binormal": func(a roc.Analysis) roc.Result { return a.Binormal(draws).Band(roc.DEK) },
		"auto":     func(a roc.Analysis) roc.Result { return a.MarkerScale(roc.AutoScale).Binormal(draws) },
		"kernel":   func(a roc.Analysis) roc.Result { return a.MarkerScale(roc.RankScale).Kernel(draws) },
		"linear": func(a roc.Analysis) roc.Result {
			return a.MarkerScale(roc.BoxCoxScale).Cond("x + g").Linear(draws)
		},
		"transform":   func(a roc.Analysis) roc.Result { return a.Transform(draws, roc.Order(3)) },
		"ordinal":     func(a roc.Analysis) roc.Result { return graded(a).Transform(draws) },
		"shift-scale": func(a roc.Analysis) roc.Result { return graded(a).Cond("x").Transform(draws, roc.ShiftScale()) },
	} {
		got, want := fit(markerY(tallied).Counts("n")), fit(markerY(spelt).Counts("n"))
		answers := func(r roc.Result) roc.Table {
			table := r.Summary().With(r.Threshold(roc.Youden), r.Cutoffs(3), r.PartialAUC(roc.FPF(0.3)))
			if name == "transform" || name == "ordinal" {
				return table.With(r.Distributions())
			}
			return table
		}
		wantSameFromTallies(t, name, answers(got), answers(want))
	}
}

func TestSurfacesOfTalliesGiveWhatTheirRowsGive(t *testing.T) {
	spelt, tallied := gradedTable(3)
	draws := roc.Draws(400)
	for name, fit := range map[string]func(roc.Analysis) roc.Surface{
		"empirical": func(a roc.Analysis) roc.Surface { return a.Markers("y", "grade").Classes("d").Empirical(draws) },
		"trinormal": func(a roc.Analysis) roc.Surface {
			return a.Markers("y", "grade").MarkerScale(roc.RankScale).Classes("d").Trinormal(draws)
		},
		"linear": func(a roc.Analysis) roc.Surface {
			return a.Marker("y").MarkerScale(roc.BoxCoxScale).Cond("x").Classes("d").Linear(draws)
		},
	} {
		got, want := fit(roc.Fit(tallied).Counts("n")), fit(roc.Fit(spelt).Counts("n"))
		wantSameFromTallies(t, name, got.Summary().With(got.Threshold(roc.Youden)),
			want.Summary().With(want.Threshold(roc.Youden)))
	}
	volume := func(data frame.Frame) roc.Row {
		return roc.Fit(data).Counts("n").Marker("y").Classes("d").BayesBoot(draws).Volume().First()
	}
	got, want := volume(tallied), volume(spelt)
	if !(math.Abs(got.Estimate-want.Estimate)+math.Abs(got.SE-want.SE) < want.SE/3) {
		t.Errorf("the posterior is %#v from tallies, and %#v from rows", got, want)
	}
}

// The likelihood of a table with counts a million million times as large has the same maximum.
func TestTransformationModelTakesAnyCounts(t *testing.T) {
	const times = 1e12
	area := func(factor float64) roc.Row {
		return markerY(ratings(factor)).Counts("n").Ordinal().Transform(roc.Interval(roc.Wald)).AUC().First()
	}
	got, want := area(times), area(1)
	if !(math.Abs(got.Estimate-want.Estimate) < 1e-9 && math.Abs(got.SE*math.Sqrt(times)/want.SE-1) < 1e-6) {
		t.Errorf("%#v, and for the small table %#v", got, want)
	}
}

func TestCountsAreChecked(t *testing.T) {
	for _, bad := range []float64{-1, 0.5, math.NaN(), math.Inf(1)} {
		data := frame.New(frame.Numbers("y", []float64{1, 2}), frame.Numbers("d", []float64{0, 1}), frame.Numbers("n", []float64{3, bad}))
		wantError(t, markerY(data).Counts("n").Err(), `"n"`)
	}
	// An error names the row of the table, not that of a subject.
	data := ratings(1).Derive("y", func(r frame.Row) float64 { return 1 / (5 - r.Float("y")) })
	wantError(t, markerY(data).Counts("n").Binormal().Err(), "in row 5")
}
