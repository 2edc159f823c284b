package roc_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/roc"
)

var everyTest = []roc.Procedure{roc.DeLong, roc.Bootstrap, roc.Permutation, roc.Venkatraman, roc.KS, roc.L1, roc.L2, roc.CvM}

// csvLines reads CSV whose lines are separated by spaces.
func csvLines(text string) frame.Frame {
	return frame.Parse(strings.NewReader(strings.Join(strings.Fields(text), "\n")))
}

// termRow returns the first row of a quantity and a term.
func termRow(t *testing.T, table roc.Table, quantity, term string) roc.Row {
	t.Helper()
	rows := table.Filter(func(r roc.Row) bool { return r.Quantity == quantity && r.Term == term })
	if rows.Len() == 0 {
		t.Fatalf("no %s %s in:\n%v", quantity, term, table)
	}
	return rows.First()
}

func wantEstimate(t *testing.T, table roc.Table, quantity, term string, want, tol float64) {
	t.Helper()
	if got := termRow(t, table, quantity, term).Estimate; got != want && !(math.Abs(got-want) <= tol) {
		t.Errorf("%s %s = %.12g, want %.12g ± %g", quantity, term, got, want, tol)
	}
}

func wantRefusal(t *testing.T, err, kind error, words string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), words) {
		t.Errorf("error %v, want %v with %q", err, kind, words)
	}
}

// wantSameNumbers compares the estimates and limits of two tables, row by row.
func wantSameNumbers(t *testing.T, got, want roc.Table) {
	t.Helper()
	same := func(a, b float64) bool { return a == b || math.Abs(a-b) < 1e-9 || math.IsNaN(a) && math.IsNaN(b) }
	equal := slices.EqualFunc(got.Rows(), want.Rows(), func(a, b roc.Row) bool {
		return a.Quantity == b.Quantity && same(a.Estimate, b.Estimate) && same(a.Lower, b.Lower) && same(a.Upper, b.Upper)
	})
	if !equal || want.Len() == 0 {
		t.Errorf("got\n%v\nwant\n%v", got, want)
	}
}

func ExampleAnalysis_Compare() {
	tumours := roc.Fit(datasets.WDBC()).Status("diagnosis", "M")
	test := tumours.Markers("smoothness_worst", "smoothness_mean").Compare(roc.DeLong)
	fmt.Printf("%v, p = %.3f\n", test.Tidy().Select("difference").First(), test.PValue())
	// Output: 0.032 (0.001, 0.063), p = 0.046
}

func TestCompareKeepsPairsThroughMissingValues(t *testing.T) {
	data := csvLines("a,b,d 1,2,0 3,1,0 5,6,0 8,NA,0 2,4,1 6,3,1 7,5,1 NA,0,1")
	table := roc.Fit(data).Markers("a", "b").Compare(roc.DeLong).Tidy()
	wantEstimate(t, table, "auc", "a", 7.0/9, 1e-15)
	wantEstimate(t, table, "auc", "b", 2.0/3, 1e-15)
	wantEstimate(t, table, "statistic", "", 1/math.Sqrt(11), 1e-12)
	wantEstimate(t, table, "p_value", "", 0.763025, 1e-6)
	if se := termRow(t, table, "difference", "").SE; math.Abs(se*se-11.0/81) > 1e-15 || !strings.Contains(table.String(), "2 rows (1 control, 1 case) dropped") {
		t.Errorf("variance %v in:\n%v", se*se, table)
	}
	for _, test := range everyTest {
		wantEstimate(t, roc.Fit(data).Markers("a", "b").Compare(test).Tidy(), "difference", "", 1.0/9, 1e-15)
	}
}

func TestComparePublishedStatistics(t *testing.T) {
	tumours := roc.Fit(testkit.Data(t, "wdbc.csv")).Status("diagnosis", "M")
	fourth := roc.Distance("fourth power", func(curve, mean []float64, _, cases int) (sum float64) {
		for g := range curve {
			sum += math.Pow(math.Sqrt(float64(cases))*(curve[g]-mean[g]), 4) / float64(len(curve))
		}
		return sum
	})
	// Both are examples of Pérez-Fernández et al. (2018), with ties counted one half.
	wantEstimate(t, tumours.Markers("smoothness_mean", "smoothness_worst").Compare(roc.CustomDistance, fourth, roc.Draws(0)).Tidy(), "statistic", "", 0.22017457, 1e-8)
	areas := tumours.Marker("radius_mean").By("type").Compare(roc.Permutation, roc.Draws(2000)).Tidy()
	wantEstimate(t, areas, "statistic", "", 0.01722623, 1e-8)
	wantEstimate(t, areas, "p_value", "", 0.15, 0.035)
}

func TestCompareAgainstPROC(t *testing.T) {
	asah := roc.Fit(testkit.Data(t, "asah.csv")).Status("outcome", "Poor")
	pair := asah.Markers("s100b", "wfns")
	for scale, want := range map[roc.AreaScale]float64{roc.Raw: 0.032757453, roc.Normalised: 0.32757453, roc.McClish: 0.64609186} {
		table := pair.Compare(roc.Bootstrap, roc.PartialArea(roc.FPF(0.1), scale), roc.Draws(100)).Tidy()
		wantEstimate(t, table, "pauc", "s100b", want, 1e-8)
		wantEstimate(t, table, "difference", "", want-termRow(t, table, "pauc", "wfns").Estimate, 1e-8)
		difference := termRow(t, table, "difference", "")
		wantEstimate(t, table, "statistic", "", difference.Estimate/difference.SE, 1e-12)
	}
	// roc.test(..., method = "bootstrap", partial.auc = c(1, 0.8), partial.auc.focus = "se", boot.n = 5000)
	wantEstimate(t, pair.Compare(roc.Bootstrap, roc.PartialArea(roc.TPF(0.8), roc.Raw), roc.Draws(5000)).Tidy(), "statistic", "", -2.872, 0.16)
	wantEstimate(t, pair.Compare(roc.DeLong, roc.Alternative(roc.Less)).Tidy(), "p_value", "", 0.0271757822292/2, 1e-9)
	wantEstimate(t, pair.Compare(roc.DeLong, roc.Alternative(roc.Greater)).Tidy(), "p_value", "", 1-0.0271757822292/2, 1e-9)
	wantEstimate(t, pair.Compare(roc.Venkatraman, roc.Draws(0)).Tidy(), "statistic", "", 614.27, 0.005)
}

func TestComparePairsAreTheTestsOfTwo(t *testing.T) {
	cohort := roc.Fit(testkit.Cohort(150, 1)).Status("d")
	all, two := cohort.Markers("y", "x", "y2").Compare(roc.DeLong).Tidy(), cohort.Markers("y", "y2").Compare(roc.DeLong).Tidy()
	pair := all.Filter(func(r roc.Row) bool { return r.Text("first") == "y" && r.Text("second") == "y2" })
	wantSameNumbers(t, pair.Select("difference"), two.Select("difference"))
	wantEstimate(t, pair, "pair_p_value", "", termRow(t, two, "p_value", "").Estimate, 1e-12)
	var raw, adjusted []float64
	for i, row := range all.Select("pair_p_value").Rows() {
		raw, adjusted = append(raw, row.Estimate), append(adjusted, all.Select("holm_p_value").Rows()[i].Estimate)
	}
	if len(raw) != 3 || slices.Min(adjusted) != 3*slices.Min(raw) {
		t.Errorf("%v adjusted to %v", raw, adjusted)
	}
}

func TestCompareOneSidedTestsLookOneWay(t *testing.T) {
	cohort := roc.Fit(testkit.Cohort(200, 2)).Status("d").Markers("y", "z") // z is noise
	for _, test := range everyTest {
		greater, less := cohort.Compare(test, roc.Alternative(roc.Greater)), cohort.Compare(test, roc.Alternative(roc.Less))
		if !(greater.PValue() < 0.01 && less.PValue() > 0.5) {
			t.Errorf("%s: p is %v for greater and %v for less", test, greater.PValue(), less.PValue())
		}
	}
}

func TestCompareLowerDirectionMirrorsHigher(t *testing.T) {
	data := testkit.Cohort(80, 3)
	mirrored := data
	for _, name := range []string{"y", "y2"} {
		mirrored = mirrored.Derive(name, func(r frame.Row) float64 { return -r.Float(name) })
	}
	for _, test := range everyTest {
		for _, design := range []func(roc.Analysis) roc.Analysis{
			func(a roc.Analysis) roc.Analysis { return a.Status("d").Markers("y", "y2") },
			func(a roc.Analysis) roc.Analysis { return a.Status("d").Marker("y").By("g") },
		} {
			wantSameNumbers(t, design(roc.Fit(mirrored)).Direction(roc.Lower).Compare(test).Summary(), design(roc.Fit(data)).Compare(test).Summary())
		}
	}
}

func TestCompareRanksExtremeValues(t *testing.T) {
	const rest = " 3,0 1,0 4,0 2,1 6,1 5,1"
	of := func(a ...string) roc.Analysis {
		lines := strings.Fields(rest)
		for i := range lines {
			lines[i] = a[i] + "," + lines[i]
		}
		return roc.Fit(csvLines("a,b,d "+strings.Join(lines, " "))).Markers("a", "b")
	}
	extreme, ordinary := of("-Inf", "1e-320", "Inf", "2e-320", "Inf", "1.7e308"), of("1", "2", "5", "3", "5", "4")
	for _, test := range everyTest {
		var opts []roc.Option
		if slices.Index(everyTest, test) > 1 {
			opts = append(opts, roc.Resample(roc.Permutation))
		}
		wantSameNumbers(t, extreme.Compare(test).Summary(), ordinary.Compare(test, opts...).Summary())
	}
	wantRefusal(t, extreme.Compare(roc.L2, roc.Resample(roc.Bootstrap)).Err(), roc.ErrData, `"a" is infinite in row 1`)
}

func TestCompareHonoursWeights(t *testing.T) {
	small := roc.Fit(csvLines("a,b,d,w 1,2,0,3 3,3,0,1 2,1,1,1 4,4,1,2")).Status("d").Markers("a", "b").Weights("w")
	wantEstimate(t, small.Compare(roc.DeLong).Tidy(), "auc", "a", 11.0/12, 1e-15)
	wantEstimate(t, small.Compare(roc.Bootstrap).Tidy(), "difference", "", 11.0/12-2.0/3, 1e-15)

	data := testkit.Cohort(120, 4)
	for _, test := range everyTest[:2] {
		both := func(weight func(frame.Row) float64) roc.Table {
			a := roc.Fit(data.Derive("w", weight)).Status("d").Weights("w")
			return a.Markers("y", "y2").Compare(test).Summary().With(a.Marker("y").By("g").Compare(test).Summary())
		}
		scaled := func(by float64) roc.Table {
			return both(func(r frame.Row) float64 { return by * (0.1 + r.Float("z")) })
		}
		wantSameNumbers(t, scaled(1e308), scaled(1))
		wantSameNumbers(t, scaled(1e-300), scaled(1))
		plain := roc.Fit(data).Status("d")
		wantSameNumbers(t, both(func(frame.Row) float64 { return 7 }),
			plain.Markers("y", "y2").Compare(test).Summary().With(plain.Marker("y").By("g").Compare(test).Summary()))
	}
}

func TestCompareHonoursClusters(t *testing.T) {
	const patients = " 1,2,0,p 3,1,0,q 5,6,0,r 2,4,1,s 4,3,1,t 6,5,1,u"
	once := roc.Fit(csvLines("a,b,d,id"+patients)).Markers("a", "b")
	four := roc.Fit(csvLines("a,b,d,id"+strings.Repeat(patients, 4))).Markers("a", "b").Cluster("id")
	if se := termRow(t, four.Compare(roc.DeLong).Tidy(), "auc", "a").SE; math.Abs(se*se-2.0/27) > 1e-15 {
		t.Errorf("variance %v, want 2/27", se*se)
	}
	for _, test := range everyTest[:2] {
		wantSameNumbers(t, four.Compare(test).Tidy().Select("auc", "difference", "p_value"), once.Compare(test).Tidy().Select("auc", "difference", "p_value"))
	}
}

func TestCompareRefusals(t *testing.T) {
	data := csvLines("a,b,c,d,g,h,w 1,2,7,0,x,m,1 3,1,1,0,x,m,1 5,6,3,0,y,n,-2 2,4,2,1,x,m,1 6,3,9,1,x,m,1 7,5,4,0,y,n,1 8,5,4,1,x,n,1")
	a := roc.Fit(data).Status("d")
	two := a.Markers("a", "b")
	for words, c := range map[string]roc.Comparison{
		"only one curve":                   a.Marker("a").Compare(roc.DeLong),
		"not both at once":                 two.By("g").Compare(roc.DeLong),
		"the test must be":                 two.Compare("t"),
		"without covariates":               two.Cond("c").Compare(roc.L2),
		"delong and bootstrap":             two.Weights("c").Compare(roc.KS),
		"cannot honour Weights or Cluster": two.Cluster("g").Compare(roc.Venkatraman),
		`direction "both"`:                 two.Direction(roc.Both).Compare(roc.DeLong),
		"needs two curves":                 a.Markers("a", "b", "c").Compare(roc.DeLong, roc.Alternative(roc.Less)),
		"resamples nothing":                two.Compare(roc.DeLong, roc.Draws(10)),
		"at least 2":                       two.Compare(roc.Bootstrap, roc.Draws(0)),
		"must be permutation":              two.Compare(roc.Venkatraman, roc.Resample(roc.Bootstrap)),
		"partial areas":                    two.Compare(roc.DeLong, roc.PartialArea(roc.FPF(0.1), roc.Raw)),
		"needs a function":                 two.Compare(roc.CustomDistance),
		"the option Distance":              two.Compare(roc.L1, roc.Distance("", func(_, _ []float64, _, _ int) float64 { return 0 })),
		"no covariates to ask it":          two.Compare(roc.DeLong).At(roc.Grid("c=1")),
		"not made by":                      {},
	} {
		wantRefusal(t, c.Err(), roc.ErrUsage, words)
	}
	for words, c := range map[string]roc.Comparison{
		"subgroup g = y has no cases":      a.Marker("a").By("g").Compare(roc.L1),
		"subgroup h = n has too few cases": a.Marker("a").By("h").Compare(roc.DeLong),
		"-2 in row 3":                      two.Weights("w").Compare(roc.DeLong),
		"too few clusters with cases":      two.Cluster("g").Compare(roc.DeLong),
		"McClish's index of b":             two.Compare(roc.Bootstrap, roc.PartialArea(roc.FPF(0.1), roc.McClish)),
	} {
		wantRefusal(t, c.Err(), roc.ErrData, words)
	}
}

func TestCompareWarnsOfASparsePartialArea(t *testing.T) {
	a := roc.Fit(testkit.Cohort(200, 1)).Markers("y", "x").Status("d", 1)
	for width, sparse := range map[float64]bool{0.05: true, 0.9: false} {
		test := a.Compare(roc.Bootstrap, roc.Draws(50), roc.PartialArea(roc.FPF(width), roc.Raw), roc.Interval(roc.Bootstrap))
		if test.Err() != nil || strings.Contains(fmt.Sprint(test.Notes()), "too often") != sparse {
			t.Error(test)
		}
	}
}

func TestCompareFlagsPerfectMarkers(t *testing.T) {
	c := roc.Fit(csvLines("a,b,d 1,2,0 2,1,0 3,3,0 4,6,1 5,4,1 6,5,1")).Markers("a", "b").Compare(roc.DeLong)
	if c.PValue() != 1 || !strings.Contains(strings.Join(c.Notes(), " "), "degenerate") {
		t.Error(c)
	}
}

func TestCompareCountsResamplesThatLoseASubgroup(t *testing.T) {
	// The cases of y lie in two of five clusters, which a resample misses with probability 0.6^5 = 0.078.
	data := csvLines("a,d,g,id 1,0,x,1 4,0,x,2 3,0,y,1 6,0,y,2 2,1,x,3 5,1,x,4 3,1,x,5 6,1,x,6 7,1,x,7 4,1,y,3 8,1,y,4")
	var skipped int
	for _, note := range roc.Fit(data).Marker("a").By("g").Cluster("id").Compare(roc.Bootstrap).Notes() {
		if count, _, ok := strings.Cut(note, " of 1000 resamples left"); ok {
			skipped, _ = strconv.Atoi(count)
		}
	}
	if skipped < 45 || skipped > 110 {
		t.Errorf("%d resamples skipped, want about 78", skipped)
	}
}

func TestCompareShowsSmallDifferences(t *testing.T) {
	row := roc.Row{Quantity: "difference", Estimate: 0.00042, Lower: 0.00011, Upper: 0.00073}
	if got, want := row.String(), "0.00042 (0.00011, 0.00073)"; got != want {
		t.Errorf("%s, want %s", got, want)
	}
}

func TestCompareLeavesOutASubgroupWithOneClass(t *testing.T) {
	all := testkit.Cohort(200, 1).Compute("site", `if(d == 0 && x > 0.8, "c", g)`)
	by := func(data frame.Frame) roc.Table {
		return roc.Fit(data).Marker("y").Status("d", 1).By("site").Compare(roc.DeLong).Summary()
	}
	got, want := by(all), by(all.Keep(`site != "c"`))
	if got.Err() != nil || want.Err() != nil || fmt.Sprint(got.Rows()) != fmt.Sprint(want.Rows()) {
		t.Errorf("got\n%v\nwant\n%v", got, want)
	}
	if !strings.Contains(fmt.Sprint(got.Warnings()), "site = c has no cases") {
		t.Errorf("the warnings are %v", got.Warnings())
	}
}
