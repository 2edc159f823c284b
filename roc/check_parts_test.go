package roc_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/roc"
)

// severalCurves fit y in each model that is checked through its parts, and return the summary.
var severalCurves = map[string]struct {
	sizes []int
	fit   func(roc.Analysis) roc.Table
}{
	"trinormal": {[]int{150, 150, 150}, func(a roc.Analysis) roc.Table {
		return a.Markers("z", "y").Classes("d").Trinormal().Summary()
	}},
	"linear surface": {[]int{150, 150, 150}, func(a roc.Analysis) roc.Table {
		return a.Cond("x").Classes("d").Linear(roc.Errors(roc.EmpiricalErrors), roc.Draws(0)).Summary()
	}},
	"bnp surface": {[]int{150, 150, 150}, func(a roc.Analysis) roc.Table {
		return a.Classes("d").BNP(roc.Draws(60), roc.Burn(60), roc.Chains(1)).Summary()
	}},
	"joint": {[]int{200, 200}, func(a roc.Analysis) roc.Table {
		return a.Markers("z", "y").Compare(roc.Procedure("transform")).Summary()
	}},
	"regressions": {[]int{200, 200}, func(a roc.Analysis) roc.Table {
		return a.Markers("z", "y").Adjust("x").Compare(roc.Bootstrap, roc.Draws(20)).Summary()
	}},
}

func TestModelsOfSeveralCurvesCheckEach(t *testing.T) {
	areas := func(table roc.Table) []roc.Row { return table.Select("auc", "vus").Rows() }
	for name, m := range severalCurves {
		on := func(shape func(float64) float64, scale roc.Scale) roc.Table {
			design := markerDesign{shape: shape, shift: 1.2, spread: 1, slope: 0.6}
			return m.fit(roc.Fit(withRival(design.draw(1, m.sizes...), 1)).Marker("y").Status("d").MarkerScale(scale))
		}
		skew := func(z float64) float64 { return math.Exp(1.5 * z) }
		normal, raw, auto := on(asIs, roc.RawScale), on(skew, roc.RawScale), on(skew, roc.AutoScale)
		wantWarning(t, raw, "misfit", "does not fit y")
		if n := strings.Count(strings.Join(codesOf(raw), " "), "misfit"); n != 1 {
			t.Errorf("%s: %d warnings of one marker's misfit: %v", name, n, raw.Warnings())
		}
		if slices.Contains(append(codesOf(normal), codesOf(auto)...), "misfit") || auto.Select("marker_scale").Len() == 0 {
			t.Fatalf("%s:\n%v\n%v", name, normal, auto)
		}
		for i, want := range areas(normal) {
			if got := areas(auto)[i]; !(math.Abs(got.Estimate-want.Estimate) < 0.01) {
				t.Errorf("%s: auto gives %v, and the normal marker %v", name, got, want)
			}
		}
	}
}

func TestSurfaceCountsBesideItsModel(t *testing.T) {
	data := shaped(math.Exp).draw(2, 60, 50, 40)
	a := roc.Fit(data).Marker("y")
	fit := a.MarkerScale(roc.BoxCoxScale).Classes("d").Trinormal(roc.Draws(100))
	counted := a.Classes("d").Empirical(roc.Draws(0))
	if got, want := fit.Summary().Select("counted_vus").First(), counted.Volume().First(); got.Estimate != want.Estimate {
		t.Errorf("the counted volume is %v, want %v", got, want)
	}
	best := fit.Threshold(roc.Youden)
	thresholds := best.Select("threshold").Rows()
	for class, want := range counted.Cutoffs(thresholds[0].Estimate, thresholds[1].Estimate).Select("tcf").Rows() {
		if got := best.Select("counted_tcf").Rows()[class]; got.String() != want.String() {
			t.Errorf("the counted fraction is %v, want %v", got, want)
		}
	}
	if check := fit.Check(); check.Select("counted_rate").Len() != 3*21 || check.Select("model_roc").Len() != 2*101 {
		t.Errorf("the check lacks a class or a pair of neighbours:\n%v", check)
	}
	if counted.Check().Err() == nil {
		t.Error("the empirical surface has a check")
	}
}

func TestSurfaceFindsAMissingTerm(t *testing.T) {
	data := shaped(asIs).draw(3, 150, 150, 150).Compute("bent", "y + 0.5 * x^2")
	wantWarning(t, roc.Fit(data).Marker("bent").Cond("x").Classes("d").Linear().Summary(), "missing_term", "a bend in x")
}

func TestTruncatedModelChecksItself(t *testing.T) {
	least := math.Exp(-1)
	data := markerDesign{shape: math.Exp, shift: 2.3, spread: 1}.draw(1, 500, 500).Keep("log(y) >= -1")
	on := func(scale roc.Scale) roc.Result {
		return roc.Fit(data).Marker("y").Status("d").MarkerScale(scale).Transform(roc.Truncated(least, math.Inf(1)))
	}
	wantWarning(t, on(roc.RawScale).AUC(), "misfit", "better fitting model of the logarithms")
	auto := on(roc.AutoScale)
	if auc := auto.AUC(); len(auc.Warnings()) > 0 || !(math.Abs(auc.First().Estimate-0.948) < 0.02) {
		t.Errorf("the true AUC is 0.948:\n%v", auc)
	}
	// The model's AUC among the enrolled is near the counted one, though the population's is not.
	areas := auto.Check().Select("mean_auc").Rows()
	counted := roc.Fit(data).Marker("y").Status("d").Empirical(roc.Draws(0)).AUC().First().Estimate
	if math.Abs(areas[1].Estimate-counted) > 1e-12 || !(math.Abs(areas[0].Estimate-counted) < 0.003) {
		t.Errorf("among the enrolled the AUCs are %v, and counting gives %v", areas, counted)
	}
}

// On their own scale these results give a likelihood without a maximum, or a model that hides most controls.
func TestAutoMendsAnyTruncatedFitOfAVerySkewedMarker(t *testing.T) {
	refused := 0
	for seed := range uint64(4) {
		data := shaped(math.Exp).draw(seed, 300, 300).Keep("log(y) >= -1").Compute("y2", "y^2")
		a, window := roc.Fit(data).Marker("y2").Status("d"), roc.Truncated(math.Exp(-2), math.Inf(1))
		if raw := a.Transform(window).AUC(); raw.Err() != nil {
			refused++
		} else {
			wantWarning(t, raw, "misfit", "model of the logarithms")
		}
		auc := a.MarkerScale(roc.AutoScale).Transform(window).AUC()
		if !(math.Abs(auc.First().Estimate-0.802) < 3*auc.First().SE) {
			t.Errorf("the true AUC is 0.802:\n%v", auc)
		}
	}
	if refused == 0 {
		t.Error("every raw fit had a maximum")
	}
}

func TestSharedSpreadPointsToShiftScale(t *testing.T) {
	a := roc.Fit(markerDesign{shape: asIs, shift: 1.5, spread: 2}.draw(1, 480, 120)).Marker("y").Status("d")
	wantWarning(t, a.Transform().AUC(), "misfit", "--shift-scale")
	if fit := a.Transform(roc.ShiftScale()); len(fit.Warnings()) > 0 || fit.Check().Err() != nil {
		t.Errorf("the shift-scale model is right, but has %v (%v)", fit.Warnings(), fit.Check().Err())
	}
}

func TestScaleOfAHeapIsVoid(t *testing.T) {
	data := testkit.Groups([]float64{1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 1}, []float64{2, 3, 4, 5, 5, 5, 5, 5, 5, 5})
	wantWarning(t, markerY(data).Transform(roc.ShiftScale()).AUC(), "misfit", "7 of the 10 cases have y = 5")
}

// partlyVerified returns a study in which the chance of verification rises with a normal z, as does the risk.
// The marker y is a function of z, and its true AUC is 0.802.
func partlyVerified(seed uint64, n int, shape func(float64) float64) roc.Analysis {
	stream := rng.New(seed, uint64(n))
	y, d := make([]float64, n), make([]float64, n)
	for i := range n {
		d[i] = float64(num.Indicator(stream.Float64() < 0.25))
		z := stream.Normal() + 1.2*d[i]
		if y[i] = shape(z); stream.Float64()*(1+math.Exp(0.3-z)) > 1 {
			d[i] = math.NaN()
		}
	}
	return roc.Fit(frame.New(frame.Numbers("y", y), frame.Numbers("d", d))).Marker("y").Status("d")
}

func TestVerificationChecksItsFormula(t *testing.T) {
	skewed := partlyVerified(1, 3000, func(z float64) float64 { return math.Exp(1.5 * z) })
	want := partlyVerified(1, 3000, asIs).Verified("y", roc.Draws(0))
	wantWarning(t, skewed.Verified("y", roc.Draws(0)).AUC(), "misfit", "--marker-scale auto")
	got := skewed.MarkerScale(roc.AutoScale).Verified("y", roc.Draws(0))
	wantEstimate(t, got.AUC(), "auc", "", want.AUC().First().Estimate, 1e-9)
	if warnings := append(got.Warnings(), want.Warnings()...); len(warnings) > 0 || got.Check().Len() != 3 {
		t.Errorf("%v\n%v", warnings, got.Check())
	}
	threshold, latent := got.Threshold(roc.Youden).First(), want.Threshold(roc.Youden).First()
	if !(math.Abs(math.Log(threshold.Estimate)/1.5-latent.Estimate) < 1e-3) {
		t.Errorf("the threshold is %v, and that of the normal marker %v", threshold, latent)
	}
}

func TestCriteriaCountTheBoxCoxPower(t *testing.T) {
	a := roc.Fit(shaped(math.Exp).draw(1, 60, 40)).Marker("y").Status("d")
	for scale, parameters := range map[roc.Scale]float64{roc.LogScale: 4, roc.BoxCoxScale: 5} {
		sums := map[string]float64{}
		for _, row := range a.MarkerScale(scale).Binormal(roc.Draws(0)).Parameters().Rows() {
			sums[row.Quantity] += row.Estimate
		}
		bic := 2*math.Log(60) + 2*math.Log(40) + (parameters-4)*math.Log(100) - 2*sums["loglik"]
		if aic := 2*parameters - 2*sums["loglik"]; math.Abs(sums["aic"]-aic)+math.Abs(sums["bic"]-bic) > 1e-9 {
			t.Errorf("%s: the AIC and BIC are %v and %v, want %v and %v", scale, sums["aic"], sums["bic"], aic, bic)
		}
	}
}
