package roc_test

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/roc"
)

func warnsOfTraining(warnings []roc.Warning) bool {
	return slices.ContainsFunc(warnings, func(w roc.Warning) bool { return w.Code == "training_rows" })
}

// In testkit.Cohort a control's marker is N(x, 1), so the true percentile is known.
func TestClassifyAgreesWithTheFitAndTheTruth(t *testing.T) {
	study := testkit.Cohort(1500, 1).Compute("low", "-y").Compute("skewed", "exp(y)")
	patients := testkit.Cohort(12, 2).ComputeLike(study)
	y, few := roc.Fit(study).Marker("y").Status("d", 1), roc.Draws(20)
	for name, fit := range map[string]roc.Result{
		"linear":    y.Cond("x + g").Linear(few),
		"adjusted":  y.Adjust("x").Linear(few),
		"robust":    y.Cond("x").Robust(few),
		"transform": y.Cond("x").Transform(),
		"mixture":   y.Adjust("x").BNP(roc.Draws(100), roc.Burn(50)),
		"lower":     y.Marker("low").Direction(roc.Lower).Cond("x").Linear(few),
		"log":       y.Marker("skewed").MarkerScale(roc.LogScale).Cond("x").Linear(few),
	} {
		rows := fit.Classify(patients, roc.FPF(0.2)).Frame()
		want := fit.At(patients.Select(fit.Grid().Names()...)).Threshold(roc.FPF(0.2)).Select("threshold")
		if rows.Err() != nil || want.Len() != rows.Len() {
			t.Fatalf("%s: %v; %v", name, rows.Err(), want.Err())
		}
		for i, threshold := range want.Rows() {
			percentile := 100 * num.NormCDF(patients.Col("y").Float(i)-patients.Col("x").Float(i))
			positive := patients.Col(fit.Info().Marker).Float(i) >= threshold.Estimate
			if name == "lower" {
				percentile, positive = 100-percentile, !positive
			}
			if math.Abs(rows.Col("threshold").Float(i)-threshold.Estimate) > 1e-9 ||
				positive != (rows.Col("result").Text(i) == "positive") ||
				!(math.Abs(rows.Col("percentile").Float(i)-percentile) < 7) {
				t.Errorf("%s: want %v and the percentile %.1f in\n%v", name, threshold, percentile, rows.Take([]int{i}))
			}
		}
	}
}

func TestClassifyMarksWhatItCannotJudge(t *testing.T) {
	fit := roc.Fit(testkit.Cohort(300, 1)).Marker("y").Status("d", 1).Cond("x + g").Linear(roc.Draws(0))
	const text = "y,x,g\n2,0.5,a\n,0.5,a\n2,,a\n2,0.5,c\n2,7,b\n<2,0.5,a\n>2,0.5,a\n"
	rows := fit.Classify(frame.Parse(strings.NewReader(text)), roc.Youden).Frame()
	for i, want := range [][2]string{
		{"positive", ""}, {"", "y is missing"}, {"", "x is missing"}, {"", "level c of g"}, {"", "out of the range"},
		{"", "detection limit"}, {"positive", "not exact"},
	} {
		result, remark := rows.Col("result"), rows.Col("remark")
		if result.Missing(i) != (want[0] == "") || !strings.Contains(result.Text(i), want[0]) ||
			remark.Missing(i) != (want[1] == "") || !strings.Contains(remark.Text(i), want[1]) {
			t.Errorf("row %d: want %q in\n%v", i+1, want, rows)
		}
	}
	if err := fit.Classify(testkit.Markers(5, 1), roc.Youden).Err(); err == nil || !strings.Contains(err.Error(), `"x"`) {
		t.Errorf("without a covariate's column: %v", err)
	}
}

func TestClassifyGradesAndBothEnds(t *testing.T) {
	grades := frame.Ordered("y", strings.Fields("none none mild mild severe severe"), "none", "mild", "severe")
	study := frame.New(grades, frame.Numbers("d", []float64{0, 0, 0, 1, 1, 1}))
	patients := frame.New(frame.Factor("y", []string{"severe", "none", "mild", "odd"}))
	rows := roc.Fit(study).Marker("y").Empirical().Classify(patients, roc.FPF(0.1)).Frame()
	if got := rows.Col("percentile").Floats(); rows.Col("result").Text(0) != "positive" ||
		rows.Col("result").Text(2) != "negative" || math.Abs(got[2]-250.0/3) > 1e-9 || !math.IsNaN(got[3]) {
		t.Errorf("got\n%v", rows)
	}
	both := roc.Fit(testkit.Groups([]float64{4, 5, 6}, []float64{1, 2, 9})).Marker("y").Direction(roc.Both).Empirical()
	rows = both.Classify(frame.New(frame.Numbers("y", []float64{2.5, 5, 8})), roc.Youden).Frame()
	if got := rows.Col("result"); got.Text(0) != "positive" || got.Text(1) != "negative" || got.Text(2) != "positive" {
		t.Errorf("got\n%v", rows)
	}
}

func TestValidateCountsTheNewPatients(t *testing.T) {
	study, patients := testkit.Cohort(400, 1), testkit.Cohort(500, 2)
	fit := roc.Fit(study).Marker("y").CaseIf("d > 0").Adjust("x").Linear(roc.Draws(0))
	rows := fit.Classify(patients, roc.Youden).Frame().DropMissing("result")
	table := fit.Validate(patients, roc.Youden, roc.FPF(1e-9))
	for quantity, status := range map[string]string{"validation_fpf": "0", "validation_tpf": "1"} {
		group := rows.Where("d", status)
		want := float64(group.Where("result", "positive").Len()) / float64(group.Len())
		got := table.Select(quantity).Rows()
		if len(got) != 2 || math.Abs(got[0].Estimate-want) > 1e-12 || !(got[0].Lower < want) || got[1].Estimate != 0 {
			t.Errorf("%s: got %v, want %v and 0; %v", quantity, got, want, table.Err())
		}
	}
	want := roc.Fit(rows).Marker("percentile").Status("d", 1).Empirical(roc.Draws(0)).AUC().First()
	if got := table.Select("validation_auc").First(); math.Abs(got.Estimate-want.Estimate) > 1e-12 {
		t.Errorf("got the area %v, want %v", got, want)
	}
	overlapping := frame.Stack(patients, study.Head(100))
	if warnsOfTraining(table.Warnings()) || !warnsOfTraining(fit.Validate(overlapping).Warnings()) {
		t.Error("the warning on training rows is misplaced")
	}
}

func TestCombinedScoreIsNeverFlatteredInSilence(t *testing.T) {
	study, patients := testkit.Cohort(200, 1), testkit.Cohort(200, 2)
	model := roc.Fit(study).Status("d", 1).Combine("y + y2 + log(z) + g", roc.Draws(20))
	own := model.Marker(study).Empirical(roc.Draws(0)).AUC()
	if want := model.Summary().Select("apparent_auc").First(); math.Abs(own.First().Estimate-want.Estimate) > 1e-12 {
		t.Errorf("the score's own area is %v, want %v", own, want)
	}
	for name, warnings := range map[string][]roc.Warning{
		"marker":     own.Warnings(),
		"comparison": model.Marker(study).Markers("score", "y").Compare(roc.DeLong).Warnings(),
		"validation": model.Validate(study.Sort("y")).Warnings(),
		"prediction": model.Predict(study).Warnings(),
	} {
		if !warnsOfTraining(warnings) {
			t.Errorf("%s: no warning", name)
		}
	}
	if warnsOfTraining(model.Marker(patients).Empirical(roc.Draws(0)).Warnings()) {
		t.Error("new patients earn a warning")
	}
	risks := roc.Fit(model.Predict(study).Frame()).Status("d", 1).Risk("risk").Summary()
	got, want := risks.Select("brier").First(), model.Summary().Select("cv_brier").First()
	if math.Abs(got.Estimate-want.Estimate) > 1e-12 {
		t.Errorf("the training rows' risks have the Brier score %v, want the cross-validated %v", got, want)
	}
	rows := model.Predict(patients.Head(2).With(frame.Numbers("z", []float64{0, 3}))).Frame()
	if !rows.Col("risk").Missing(0) || rows.Col("risk").Missing(1) || rows.Col("remark").Missing(1) {
		t.Errorf("got\n%v", rows)
	}
}

func TestRefusalsOfCombineAndRisk(t *testing.T) {
	a := roc.Fit(testkit.Cohort(100, 1).Compute("leak", "d + z/2").Compute("percent", "100*z")).Status("d", 1)
	for want, err := range map[string]error{
		"the term leak predicts":  a.Combine("y + leak").Err(),
		"nowhere else":            a.Marker("y").Combine("y2").Err(),
		"lacks controls or cases": a.Combine("y", roc.FoldsBy("d")).Err(),
		"each fold needs":         a.Combine("y", roc.Folds(90)).Err(),
		"the option TreatAt":      a.Combine("y", roc.TreatAt(0.1)).Err(),
		"divide a percentage":     a.Risk("percent").Err(),
		"between 0 and 1":         a.Risk("z", roc.TreatAt(20)).Err(),
		"not made":                roc.Combination{}.Predict(frame.Frame{}).Err(),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// With N(0, 1) controls and N(1, 1) cases, the FPF at recall ½ is Φ(−1).
func TestPrecisionOfEveryKindOfCurve(t *testing.T) {
	a := roc.Fit(testkit.Markers(20000, 1)).Marker("y").Status("d", 1)
	var average float64
	for _, u := range num.Linspace(0.0005, 0.9995, 1000) {
		average += 0.1 * u / (0.1*u + 0.9*num.NormCDF(num.NormQuantile(u)-1)) / 1000
	}
	half := 0.05 / (0.05 + 0.9*num.NormCDF(-1))
	for _, fit := range []roc.Result{a.Empirical(roc.Draws(30)), a.Binormal(roc.Draws(30)), a.Transform(roc.Link(roc.Probit))} {
		table := fit.PrecisionRecallAt(0.1)
		got, at := table.Select("average_precision").First(), table.Where("recall=0.5").First()
		if !(math.Abs(got.Estimate-average) < 0.015 && math.Abs(at.Estimate-half) < 0.015 && at.Lower < at.Upper) {
			t.Errorf("%s: got %v and %v, want %v and %v; %v", fit.Info().Method, got, at, average, half, table.Err())
		}
	}
}

// Without censoring the controls are those who outlast the horizon, and their results are whole numbers with ties.
func TestPercentilesUnderFollowUpCountTiesOneHalfOnAnyScale(t *testing.T) {
	study := testkit.Cohort(200, 1).Compute("grade", "round(2*y)+20").Compute("time", "2-d").Compute("event", "d")
	controls := study.Keep("d == 0").Col("grade").Floats()
	for _, scale := range []roc.Scale{roc.RawScale, roc.LogScale, roc.RankScale} {
		fit := roc.Fit(study).Marker("grade").MarkerScale(scale).Survival("time", "event", 1.5).Cox(roc.Draws(0))
		rows := fit.Classify(study.Take([]int{0, 1, 2, 3}), roc.Youden).Frame()
		for i := range 4 {
			var lower float64
			for _, y := range controls {
				lower += float64(1+cmp.Compare(study.Col("grade").Float(i), y)) / 2
			}
			got := rows.Col("percentile").Float(i)
			testkit.Near(t, string(scale), 1e-9, []float64{got}, 100*lower/float64(len(controls)))
		}
	}
}
