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
	residuals := roc.Fit(wide).Marker("y").Status("g", "b").Counts("n").Binormal(roc.Draws(0)).Residuals()
	if residuals.Err() != nil || residuals.Len() > 2*table.Len() {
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
	"kernel":           func(a roc.Analysis, o roc.Option) roc.Result { return a.Cond("age").Kernel(o) },
	"kernel, adjusted": func(a roc.Analysis, o roc.Option) roc.Result {
		return a.Adjust("age").Kernel(o, roc.Degree(1), roc.Bandwidth(0.9))
	},
	"kernel, by AIC": func(a roc.Analysis, o roc.Option) roc.Result {
		return a.Adjust("age").Kernel(o, roc.Degree(1), roc.Bandwidth(roc.CorrectedAIC))
	},
	"stratified": func(a roc.Analysis, o roc.Option) roc.Result { return a.Adjust("factor(age) + g").Empirical(o) },
	"transform":  func(a roc.Analysis, o roc.Option) roc.Result { return a.Adjust("f(age,K=0) + g").Transform(o) },
	"shift-scale": func(a roc.Analysis, o roc.Option) roc.Result {
		return a.Adjust("age").Transform(o, roc.ShiftScale(), roc.Order(2))
	},
	"truncated": func(a roc.Analysis, o roc.Option) roc.Result {
		return a.Cond("g").Transform(o, roc.Truncated(8, math.Inf(1)), roc.Order(2))
	},
}

// atOneAge asks a fit at an age that both groups have, if it has that covariate.
func atOneAge(r roc.Result) roc.Result {
	if r.Grid().Has("age") {
		return r.At(roc.Grid("age=55"))
	}
	return r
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
			for _, more := range []roc.Table{r.Check(), r.Means(), r.Distributions(), r.Accuracy(12.5)} {
				if more.Err() == nil { // Each method has only some of these.
					table = table.With(more)
				}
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
			r := atOneAge(fit(markerY(data).Counts("n"), roc.Draws(400)))
			return r.Summary().With(r.PartialAUC(roc.FPF(0.3))).Select("auc", "pauc", "sigma")
		}
		wantSameFromTallies(t, name, answers(tallied), answers(spelt))
	}
}

// From a thousand million subjects to a million million, the estimates stay, and the error of a slope shrinks
// as 1/√n. That of an area need not: resamples break the ties between residuals.
func TestModelsTakeAnyCounts(t *testing.T) {
	for name, fit := range covariateFits {
		answers := func(factor float64) roc.Table {
			r := atOneAge(fit(markerY(agedTable(2, factor)).Counts("n"), roc.Draws(40)))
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

func TestComparisonsOfTalliesGiveWhatTheirRowsGive(t *testing.T) {
	spelt := agedTable(2, 1)
	spelt = spelt.Derive("id", func(r frame.Row) float64 { return math.Round(10*r.Float("y2")) + r.Float("age") })
	huge := spelt.Derive("n", func(r frame.Row) float64 { return 1e9 * r.Float("n") })
	tallied, draws := keptAsTallies(t, spelt), roc.Draws(400)
	for name, compare := range map[string]func(roc.Analysis) roc.Comparison{
		"strata":       func(a roc.Analysis) roc.Comparison { return a.Adjust("age + g").Compare(roc.DeLong) },
		"each stratum": func(a roc.Analysis) roc.Comparison { return a.Cond("g").Compare(roc.DeLong) },
		"adjusted": func(a roc.Analysis) roc.Comparison {
			return a.Adjust("f(age,K=1)").Compare(roc.Bootstrap, draws)
		},
		"given": func(a roc.Analysis) roc.Comparison {
			return a.Cond("age + g").Compare(roc.Bootstrap, draws).At(roc.Grid("age=55"))
		},
		"weighted": func(a roc.Analysis) roc.Comparison {
			return a.Weights("age").Adjust("g").Compare(roc.Bootstrap, draws)
		},
		"clustered": func(a roc.Analysis) roc.Comparison {
			return a.Cluster("id").Adjust("age").Compare(roc.Bootstrap, draws)
		},
		"joint": func(a roc.Analysis) roc.Comparison { return a.Compare(roc.Transform) },
		"joint, given": func(a roc.Analysis) roc.Comparison {
			return a.Cond("age").Compare(roc.Transform, roc.Order(3), roc.CorrelationBy("d + age"))
		},
	} {
		of := func(data frame.Frame) roc.Table {
			table := compare(markerY(data).Markers("y", "y2").Counts("n")).Tidy()
			drawn := table.Info().Draws > 0
			return table.Filter(func(r roc.Row) bool {
				return !drawn || r.Quantity != "statistic" && r.Quantity != "p_value"
			})
		}
		got, want := of(tallied), of(spelt)
		wantSameFromTallies(t, name, got, want)
		wantSameWords(t, name, got, want)
		if err := of(huge).Err(); err != nil {
			t.Errorf("%s, with huge counts: %v", name, err)
		}
	}
}

func TestSurfacesOfTalliedResidualsGiveWhatTheirRowsGive(t *testing.T) {
	spelt := agedTable(3, 1)
	fit := func(data frame.Frame) roc.Table {
		classes := roc.Fit(data).Counts("n").Marker("y").Cond("f(age,K=1)").Classes("d")
		return classes.Linear(empiricalErrors, roc.Draws(400)).At(roc.Grid("age=55")).Summary()
	}
	got, want := fit(keptAsTallies(t, spelt)), fit(spelt)
	wantSameFromTallies(t, "surface", got, want)
	wantSameWords(t, "surface", got, want)
}

func TestCountedRowsAreKnownAsTrainingRows(t *testing.T) {
	spelt := agedTable(2, 1)
	for _, data := range []frame.Frame{spelt, keptAsTallies(t, spelt)} {
		judged := markerY(data).Counts("n").Adjust("age").Linear(roc.Draws(0)).Validate(spelt)
		if !slices.Contains(codesOf(judged), "training_rows") {
			t.Errorf("no warning in %v", judged)
		}
	}
}
