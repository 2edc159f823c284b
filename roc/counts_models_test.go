package roc_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/roc"
)

// agedTable returns uneven counts, times a factor, by two rounded markers, an age, a site g and the class d.
// A class has 100 rows and about 500 subjects. Some results are outliers, and some cases older than any control.
func agedTable(classes int, factor float64) frame.Frame {
	stream := rng.New(2)
	var y, y2, d, age, n []float64
	var g []string
	for i := range classes * 100 {
		class, site := float64(i/100), stream.IntN(2)
		years, z := 40+3*float64(stream.IntN(10))+3*class, stream.Normal()
		if i%40 == 7 {
			z = 4
		}
		mean := 10 + class + years/30 + 0.4*float64(site)
		y, y2 = append(y, math.Round(5*(mean+z))/5), append(y2, math.Round(5*(mean+z/2+stream.Normal()))/5)
		d, age, g = append(d, class), append(age, years), append(g, []string{"a", "b"}[site])
		n = append(n, factor*float64(stream.IntN(int(years)/5)))
	}
	return frame.New(frame.Numbers("y", y), frame.Numbers("y2", y2), frame.Numbers("d", d),
		frame.Numbers("age", age), frame.Factor("g", g), frame.Numbers("n", n))
}

// keptAsTallies adds so many unused columns to a table that its counts are not spelt out.
func keptAsTallies(t *testing.T, table frame.Frame) frame.Frame {
	t.Helper()
	columns, subjects := lists.Map(table.Names(), table.Col), 0.0
	for _, n := range table.Col("n").Floats() {
		subjects += n
	}
	for i := range int(2e7 / subjects) {
		columns = append(columns, frame.Numbers(fmt.Sprint("unused", i), table.Col("n").Floats()))
	}
	wide := frame.New(columns...)
	if markerY(wide).Counts("n").Binormal(roc.Draws(0)).Residuals().Len() > 2*table.Len() {
		t.Fatal("the counts were spelt out")
	}
	return wide
}

var empiricalErrors = roc.Errors(roc.EmpiricalErrors)

var covariateFits = map[string]func(a roc.Analysis, draws roc.Option) roc.Result{
	"adjusted": func(a roc.Analysis, o roc.Option) roc.Result { return a.Adjust("age + g").Linear(o) },
	"adjusted, empirical errors": func(a roc.Analysis, o roc.Option) roc.Result {
		return a.Adjust("age").Linear(o, empiricalErrors)
	},
	"spline": func(a roc.Analysis, o roc.Option) roc.Result {
		return a.MarkerScale(roc.BoxCoxScale).Cond("g + f(age,by=g,K=1)").Linear(o)
	},
	"chosen knots":     func(a roc.Analysis, o roc.Option) roc.Result { return a.Adjust("f(age,K=auto)").Linear(o) },
	"empirical errors": func(a roc.Analysis, o roc.Option) roc.Result { return a.Cond("age").Linear(o, empiricalErrors) },
	"robust":           func(a roc.Analysis, o roc.Option) roc.Result { return a.Robust(o) },
	"robust, given":    func(a roc.Analysis, o roc.Option) roc.Result { return a.Cond("f(age,K=auto)").Robust(o) },
	"robust, adjusted": func(a roc.Analysis, o roc.Option) roc.Result { return a.Adjust("age + g").Robust(o) },
}

func wantSameWords(t *testing.T, name string, got, want roc.Table) {
	t.Helper()
	if !slices.Equal(got.Notes(), want.Notes()) || !slices.Equal(got.Warnings(), want.Warnings()) {
		t.Errorf("%s: from tallies\n%q\n%q\nand from rows\n%q\n%q", name, got.Notes(), got.Warnings(),
			want.Notes(), want.Warnings())
	}
}

// The groups are larger than the 3000 subjects to which the checks thin them.
func TestModelsOfTalliesEstimateWhatTheirRowsDo(t *testing.T) {
	spelt := agedTable(2, 9)
	tallied := keptAsTallies(t, spelt)
	for name, fit := range covariateFits {
		answers := func(data frame.Frame) roc.Table {
			r := fit(markerY(data).Counts("n"), roc.Draws(0))
			table := r.Summary().With(r.Threshold(roc.Youden), r.Cutoffs(12.5), r.PartialAUC(roc.FPF(0.3)))
			if check := r.Check(); check.Err() == nil {
				return table.With(check)
			}
			return table
		}
		got, want := answers(tallied), answers(spelt)
		wantSameFromTallies(t, name, got, want)
		wantSameWords(t, name, got, want)
	}
}

func TestModelsOfTalliesVaryAsTheirRowsDo(t *testing.T) {
	spelt := agedTable(2, 1)
	tallied := keptAsTallies(t, spelt)
	for name, fit := range covariateFits {
		answers := func(data frame.Frame) roc.Table {
			r := fit(markerY(data).Counts("n"), roc.Draws(400))
			if r.Grid().Has("age") {
				r = r.At(roc.Grid("age=55"))
			}
			return r.Summary().Select("auc", "sigma")
		}
		wantSameFromTallies(t, name, answers(tallied), answers(spelt))
	}
}

// From a thousand million subjects to a million million, the estimates stay, and the error of a slope shrinks
// as 1/√n. That of an area need not: resamples break the ties between residuals.
func TestModelsTakeAnyCounts(t *testing.T) {
	for name, fit := range covariateFits {
		answers := func(factor float64) roc.Table {
			r := fit(markerY(agedTable(2, factor)).Counts("n"), roc.Draws(40))
			return r.Summary().With(r.Threshold(roc.Youden))
		}
		huge, large := answers(1e9), answers(1e6)
		got, want := huge.Select("auc").First(), large.Select("auc").First()
		if !(math.Abs(got.Estimate-want.Estimate) < 1e-6 && got.SE < 0.01) {
			t.Errorf("%s: %v, and for the smaller table %v", name, huge, large)
		}
		got, want = huge.Select("coef").Where("age").First(), large.Select("coef").Where("age").First()
		ratio := got.SE * math.Sqrt(1000) / want.SE
		if want.Term == "age" && !(ratio > 0.5 && ratio < 2) {
			t.Errorf("%s: %#v, and for the smaller table %#v", name, got, want)
		}
	}
}

func TestListsOfSubjectsNameEachTalliedRowOnce(t *testing.T) {
	table := agedTable(2, 1e9)
	fit := markerY(table).Counts("n").Adjust("age").Linear(roc.Draws(0))
	var got, want []float64
	for _, row := range fit.Residuals().Select("residual").With(fit.Placements()).Rows() {
		got = append(got, row.Float("row"))
	}
	for i, n := range table.Col("n").Floats() {
		if n > 0 {
			want = append(want, float64(i+1))
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("the rows are %v, want %v", got, want)
	}
}
