package roc_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/roc"
)

func ExampleAnalysis_MarkerScale() {
	skewed := roc.Fit(datasets.WDBC()).Marker("area_se").Status("diagnosis", "M")
	for _, scale := range []roc.Scale{roc.RawScale, roc.AutoScale} {
		summary := skewed.MarkerScale(scale).Binormal().Summary()
		model, counted := summary.Select("auc").First(), summary.Select("counted_auc").First()
		fmt.Printf("%s: AUC %.2f, counted %.2f, %d warnings\n", scale, model.Estimate, counted.Estimate, len(summary.Warnings()))
	}
	// Output:
	// raw: AUC 0.80, counted 0.93, 1 warnings
	// auto: AUC 0.93, counted 0.93, 0 warnings
}

// A markerDesign makes a marker y = shape(shift·d + slope·x + error), with a number x and a factor g of no effect.
type markerDesign struct {
	shape        func(z float64) float64
	shift, slope float64
	// spread is the cases' standard deviation, and heavy makes the errors t with 3 degrees of freedom.
	spread float64
	heavy  bool
}

func shaped(shape func(float64) float64) markerDesign {
	return markerDesign{shape: shape, shift: 1.2, spread: 1}
}

func asIs(z float64) float64 { return z }

func (m markerDesign) result(stream *rng.Stream, d, x float64) float64 {
	e := stream.Normal()
	if m.heavy {
		e /= math.Sqrt(2 * stream.Gamma(1.5) / 3)
	}
	return m.shape(d*m.shift + m.slope*x + e*(1+d*(m.spread-1)))
}

const casesLeadInX = 0.4

// draw returns groups d = 0, 1, ... of the given sizes.
func (m markerDesign) draw(seed uint64, sizes ...int) frame.Frame {
	stream := rng.New(seed, uint64(sizes[0]))
	var y, d, x []float64
	var g []string
	for group, size := range sizes {
		for status := float64(group); size > 0; size-- {
			own := stream.Normal() + casesLeadInX*status
			d, x, g = append(d, status), append(x, own), append(g, []string{"a", "b"}[stream.IntN(2)])
			y = append(y, m.result(stream, status, own))
		}
	}
	return frame.New(frame.Numbers("y", y), frame.Numbers("d", d), frame.Numbers("x", x), frame.Factor("g", g))
}

// withRival adds a normal marker z to a study of markerDesign.
func withRival(data frame.Frame, seed uint64) frame.Frame {
	stream, z := rng.New(seed, 1), slices.Clone(data.Col("d").Floats())
	for i := range z {
		z[i] += 10 + stream.Normal()
	}
	return data.With(frame.Numbers("z", z))
}

func codesOf(t roc.Table) (codes []string) {
	for _, w := range t.Warnings() {
		codes = append(codes, w.Code)
	}
	return codes
}

func wantWarning(t *testing.T, table roc.Table, code, words string) {
	t.Helper()
	if !slices.ContainsFunc(table.Warnings(), func(w roc.Warning) bool { return w.Code == code && strings.Contains(w.Text, words) }) {
		t.Errorf("no warning %s with %q in %v (%v)", code, words, table.Warnings(), table.Err())
	}
}

// scaledModels fit y quickly in each way that a scale can enter.
var scaledModels = map[string]func(roc.Analysis) roc.Result{
	"binormal": func(a roc.Analysis) roc.Result { return a.Binormal(roc.Draws(50)) },
	"kernel":   func(a roc.Analysis) roc.Result { return a.Kernel(roc.Draws(0)) },
	"bnp":      func(a roc.Analysis) roc.Result { return a.BNP(roc.Draws(40), roc.Burn(20)) },
	"linear": func(a roc.Analysis) roc.Result {
		return a.Cond("f(x,K=auto)").Linear(roc.Draws(50)).At(roc.Grid("x=0"))
	},
	"robust":    func(a roc.Analysis) roc.Result { return a.Adjust("x").Robust(roc.Draws(0)).At(roc.Grid("x=0")) },
	"transform": func(a roc.Analysis) roc.Result { return a.Cond("x").Transform(roc.Draws(50)).At(roc.Grid("x=0")) },
}

// The logarithmic scale must give what a column of logarithms gives, taken back to the units measured.
func TestLogScaleAgreesWithALoggedColumn(t *testing.T) {
	logged, measured := shaped(asIs).draw(1, 90, 60), shaped(math.Exp).draw(1, 90, 60)
	logs := logged.Col("y").Floats()
	jacobian := map[string]float64{}
	for i, l := range logs {
		jacobian[[]string{roc.Controls, roc.Cases}[num.Indicator(i >= 90)]] -= l
		jacobian[""] -= l
	}
	same := func(_ roc.Row, v float64) float64 { return v }
	for name, fit := range scaledModels {
		for _, direction := range []roc.Direction{roc.Higher, roc.Lower} {
			want := fit(roc.Fit(logged).Marker("y").Status("d").Direction(direction))
			got := fit(roc.Fit(measured).Marker("y").Status("d").Direction(direction).MarkerScale(roc.LogScale))
			compare := func(got, want roc.Table, back func(roc.Row, float64) float64) {
				t.Helper()
				if got.Len() != want.Len() || (got.Err() == nil) != (want.Err() == nil) {
					t.Fatalf("%s, %s:\n%v\nwant\n%v", name, direction, got, want)
				}
				for i, w := range want.Rows() {
					g := got.Rows()[i]
					for _, pair := range [][2]float64{{g.Estimate, back(w, w.Estimate)}, {g.Upper, back(w, w.Upper)}} {
						if math.Abs(pair[0]-pair[1]) > 1e-5*(1+math.Abs(pair[1])) || math.IsNaN(pair[0]) != math.IsNaN(pair[1]) {
							t.Errorf("%s, %s: %s is %v, want %v", name, direction, w.Quantity, pair[0], pair[1])
						}
					}
				}
			}
			compare(got.AUC(), want.AUC(), same)
			compare(got.Cutoffs(2), want.Cutoffs(math.Ln2), same)
			compare(got.Accuracy(2), want.Accuracy(math.Ln2), same)
			compare(got.Densities(2), want.Densities(math.Ln2), func(_ roc.Row, v float64) float64 { return v / 2 })
			compare(got.Threshold(roc.FPF(0.2)), want.Threshold(roc.FPF(0.2)), func(r roc.Row, v float64) float64 {
				if r.Quantity == "threshold" {
					return math.Exp(v)
				}
				return v
			})
			deviances := []string{"aic", "waic", "raic", "chosen"}
			compare(got.Parameters().Select(deviances...), want.Parameters().Select(deviances...),
				func(r roc.Row, v float64) float64 { return v - 2*jacobian[r.Group] })
		}
	}
}

func TestScaleKeepsTheUnitsOfOtherAnswers(t *testing.T) {
	logged := roc.Fit(shaped(asIs).draw(1, 90, 60)).Marker("y").Status("d")
	a := roc.Fit(shaped(math.Exp).draw(1, 90, 60)).Marker("y").Status("d").MarkerScale(roc.LogScale)
	fit := a.Binormal(roc.Draws(0))
	mu, sigma := fit.Parameters().Where("coef", roc.Controls).First().Estimate, fit.Parameters().Where("sigma", roc.Controls).First().Estimate
	wantEstimate(t, fit.Means().Where(roc.Controls), "mean", "", math.Exp(mu+sigma*sigma/2), 1e-9)

	both := func(a roc.Analysis, low, high float64) float64 {
		return a.Direction(roc.Both).Binormal(roc.Draws(0)).Accuracy(low, high).Select("sensitivity").First().Estimate
	}
	if got, want := both(a, 0.5, 4), both(logged, -math.Ln2, 2*math.Ln2); !(math.Abs(got-want) < 1e-9) {
		t.Errorf("a rule for both ends has the sensitivity %v, want %v", got, want)
	}
	if err := roc.CompareFits(fit, a.MarkerScale(roc.RawScale).Binormal(roc.Draws(0))).Err(); err != nil {
		t.Error(err)
	}
}

func TestDensitiesOnEstimatedScalesSumToOne(t *testing.T) {
	a := roc.Fit(shaped(func(z float64) float64 { return math.Exp(z / 2) }).draw(2, 400, 400)).Marker("y").Status("d")
	for _, scale := range []roc.Scale{roc.BoxCoxScale, roc.RankScale} {
		sum := 0.0
		for _, row := range a.MarkerScale(scale).Binormal(roc.Draws(0)).Densities(num.Linspace(-1, 19, 2001)...).Where(roc.Cases).Rows() {
			sum += 0.01 * row.Estimate
		}
		if math.Abs(sum-1) > 0.03 {
			t.Errorf("%s: the density sums to %v", scale, sum)
		}
	}
}

func TestScaleRefusals(t *testing.T) {
	a := roc.Fit(testkit.Groups([]float64{1, 0, 2}, []float64{3, 4, 2})).Marker("y").Status("d")
	for words, fit := range map[string]roc.Result{
		"is 0 in row 2, which has no logarithm: MarkerScale(roc.RankScale)": a.MarkerScale(roc.LogScale).Binormal(),
		"no Box-Cox power": a.MarkerScale(roc.BoxCoxScale).Kernel(),
		"is ordinal":       a.Ordinal().MarkerScale(roc.RankScale).Transform(),
		"marker scale":     a.MarkerScale("sqrt").Binormal(),
	} {
		if err := fit.Err(); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("want %q, got %v", words, err)
		}
	}
	wantNote(t, a.MarkerScale(roc.LogScale).Empirical().Summary(), "only the order")
}

func TestAutoChoosesThePlainestScaleThatFits(t *testing.T) {
	for want, shape := range map[string]func(float64) float64{
		"": asIs, "log": math.Exp, "ranks": func(z float64) float64 { return math.Exp(z) - 1 },
		"boxcox": func(z float64) float64 { return 1 / (7 - z) / (7 - z) },
	} {
		fit := roc.Fit(shaped(shape).draw(3, 500, 500)).Marker("y").Status("d").MarkerScale(roc.AutoScale).Binormal(roc.Draws(0))
		if got := fit.Summary().Select("marker_scale").First().Term; got != want || len(fit.Warnings()) > 0 {
			t.Errorf("chose %q, want %q: %v", got, want, fit.Notes())
		}
	}
}

func TestCountedRowsAreTheEmpiricalOnes(t *testing.T) {
	a := roc.Fit(shaped(math.Exp).draw(4, 80, 70)).Marker("y").Status("d").Direction(roc.Lower)
	counted, fit := a.Empirical(roc.Draws(0)), a.MarkerScale(roc.BoxCoxScale).Binormal(roc.Draws(0))
	wantEstimate(t, fit.Summary(), "counted_auc", "", counted.AUC().First().Estimate, 1e-12)
	point := fit.Threshold(roc.FPF(0.3))
	for _, rate := range counted.Cutoffs(point.First().Estimate).Rows() {
		wantEstimate(t, point, "counted_"+rate.Quantity, "", rate.Estimate, 1e-12)
	}
	// The adjusted curve of empirical errors counts the cases already.
	point = a.Direction(roc.Higher).Adjust("x").Linear(roc.Errors(roc.EmpiricalErrors), roc.Draws(0)).Threshold(roc.FPF(0.2))
	wantEstimate(t, point, "counted_fpf", "", 0.2, 1e-12)
	wantEstimate(t, point, "counted_tpf", "", point.Select("tpf").First().Estimate, 0.03)
}

// The formula that a warning gives must run, and silence it.
func TestMissingTermsAreMendedAsTheWarningSays(t *testing.T) {
	df := shaped(asIs).draw(5, 400, 400)
	for lack, term := range map[string]func(x, g float64) float64{
		"an interaction of g and x": func(x, g float64) float64 { return 0.7 * x * g },
		"a bend in x":               func(x, _ float64) float64 { return 0.4 * x * x },
	} {
		y := df.Col("y").Floats()
		for i := range y {
			y[i] += term(df.Col("x").Float(i), float64(df.Col("g").Code(i)))
		}
		a := roc.Fit(df.With(frame.Numbers("y", y))).Marker("y").Status("d")
		for _, fit := range []func(roc.Analysis, ...roc.Option) roc.Result{roc.Analysis.Linear, roc.Analysis.Robust, roc.Analysis.Transform} {
			first := fit(a.Cond("g + x"), roc.Draws(0))
			wantWarning(t, first.Summary(), "missing_term", lack)
			_, rest, _ := strings.Cut(fmt.Sprint(first.Warnings()), `Cond("`)
			repaired, _, _ := strings.Cut(rest, `"`)
			if mended := fit(a.Cond(repaired), roc.Draws(0)).Summary(); mended.Err() != nil || slices.Contains(codesOf(mended), "missing_term") {
				t.Errorf("%s: %v", repaired, mended)
			}
			if first.Check().Select("mean_residual").Len() == 0 {
				t.Error(first.Check())
			}
		}
	}
}

func TestRobustDepartsFromTheCountOnPurpose(t *testing.T) {
	df := shaped(asIs).draw(6, 300, 300)
	y := df.Col("y").Floats()
	for i := range 24 {
		y[i] += 12
	}
	table := roc.Fit(df.With(frame.Numbers("y", y))).Marker("y").Status("d").Robust(roc.Draws(0)).Summary()
	wantNote(t, table, "on purpose")
	if len(table.Warnings()) > 0 {
		t.Error(table.Warnings())
	}
}

func TestGradesAreCheckedToo(t *testing.T) {
	graded := shaped(func(z float64) float64 { return num.Clamp(math.Round(z), -1, 3) })
	fit := func() roc.Table {
		return roc.Fit(graded.draw(7, 400, 400)).Marker("y").Status("d").Ordinal().Transform(roc.Draws(0)).Summary()
	}
	if table := fit(); len(table.Warnings()) > 0 {
		t.Error(table.Warnings())
	}
	graded.spread = 3
	wantWarning(t, fit(), "misfit", "by count")
}

func TestFewSubjects(t *testing.T) {
	df := shaped(asIs).draw(8, 200, 15)
	a := roc.Fit(df).Marker("y").Status("d")
	wantWarning(t, a.Cond("f(x,K=3)").BNP(roc.Draws(20), roc.Burn(10)).Summary(), "few_subjects", "15 cases are too few for a model with 7")
	site := slices.Concat(slices.Repeat([]string{"c"}, 50), slices.Repeat([]string{"a", "b"}, 83)[:165])
	a = roc.Fit(df.With(frame.Factor("site", site))).Marker("y").Status("d")
	wantWarning(t, a.Cond("site").Linear(roc.Draws(0)).Summary(), "few_subjects", "No cases have site = c")
}

func TestAdjustedAreaAtChosenValuesIsNoValidation(t *testing.T) {
	fit := roc.Fit(shaped(asIs).draw(9, 80, 80)).Marker("y").Status("d").Adjust("x").Linear(roc.Draws(0))
	table := fit.At(roc.Grid("x=40")).AUC()
	wantNote(t, table, "describe the subjects that were fitted")
	if notes := strings.Join(table.Notes(), " "); strings.Contains(notes, "x = 40") {
		t.Error(notes)
	}
}

func TestCutoffThatNoiseDefeats(t *testing.T) {
	fit := roc.Fit(testkit.Groups([]float64{0.1, 0.2, 0.2}, []float64{math.Nextafter(0.3, 0), 0.4})).Marker("y").Status("d").Empirical()
	wantWarning(t, fit.Accuracy(0.3), "near_ties", "1 result negative")
	if table := fit.Accuracy(0.25); slices.Contains(codesOf(table), "near_ties") {
		t.Error(table)
	}
}

func TestOneGroupsFormulaLacksTheOthersCovariate(t *testing.T) {
	design := shaped(asIs)
	design.slope = 0.6
	a := markerY(design.draw(1, 200, 200))
	cases := a.Cond("x").CondCases("1").Linear(roc.Draws(0)).Summary()
	wantWarning(t, cases, "missing_term", `Use CondCases("x")`)
	controls := a.Cond("g").CondCases("g + x").Linear(roc.Draws(0)).Summary()
	wantWarning(t, controls, "missing_term", `Use Cond("g + x")`)
	if idle := a.Cond("x + g").CondCases("x").Linear(roc.Draws(0)).Summary(); len(idle.Warnings()) > 0 {
		t.Errorf("g has no effect:\n%v", idle)
	}
}
