package roc_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/roc"
)

// threeClasses has the normal marker y, whose classes lie 1 + x apart for a uniform x, and a noisier copy y2.
func threeClasses(each int, seed uint64) frame.Frame {
	type subject struct {
		Class float64 `frame:"class"`
		X     float64 `frame:"x"`
		Y     float64 `frame:"y"`
		Y2    float64 `frame:"y2"`
	}
	s, rows := rng.New(seed), make([]subject, 3*each)
	for i := range rows {
		class, x := float64(i%3), s.Float64()
		y := class*(1+x) + s.Normal()
		rows[i] = subject{class + 1, x, y, y + s.Normal()}
	}
	return frame.FromStructs(rows)
}

// normalVolume is the volume of three standard normal classes that lie a gap apart, as a plain sum.
func normalVolume(gap float64) (sum float64) {
	for z := -8.0; z < 8; z += 0.01 {
		sum += 0.01 * num.NormPDF(z) * num.NormCDF(z+gap) * num.NormCDF(gap-z)
	}
	return sum
}

func TestSurfacesFindTheTruthAlongACovariate(t *testing.T) {
	classes := roc.Fit(threeClasses(700, 2)).Marker("y").Cond("x").Classes("class")
	for name, fit := range map[string]roc.Surface{
		"normal": classes.Linear(roc.Draws(100)), "residuals": classes.Linear(roc.Errors(roc.EmpiricalErrors), roc.Draws(40)),
		"mixture": classes.BNP(roc.Draws(200), roc.Burn(100)),
	} {
		for _, x := range []float64{0.1, 0.9} {
			at := fit.At(roc.Grid(fmt.Sprint("x=", x)))
			volume, best := at.Volume().First(), at.Threshold(roc.Youden)
			if !(math.Abs(volume.Estimate-normalVolume(1+x)) < 3*volume.SE && volume.SE < 0.03) {
				t.Errorf("%s at %v: the volume is %v, want %.3f; %v", name, x, volume, normalVolume(1+x), at.Err())
			}
			second, index := best.Where("second").First().Estimate, best.Where("youden").First().Estimate
			if want := 2*num.NormCDF((1+x)/2) - 1; !(math.Abs(second-1.5*(1+x)) < 0.45 && math.Abs(index-want) < 0.05) {
				t.Errorf("%s at %v: the second threshold is %v and the index %v, want %v and %v", name, x, second, index, 1.5*(1+x), want)
			}
		}
	}
}

// Negating the marker with its direction, or using another number of threads, must change no rate and no interval.
func TestSurfaceInvariances(t *testing.T) {
	a := roc.Fit(threeClasses(40, 3).Compute("negated", "-y"))
	for _, method := range []string{"empirical", "trinormal", "bayesboot"} {
		answers := func(a roc.Analysis, sign float64) (text string) {
			fit := a.Classes("class").Method(method, roc.Draws(100))
			table := fit.Tidy().With(fit.Threshold(roc.Youden), fit.Cutoffs(sign, 2*sign))
			if err := table.Err(); err != nil {
				t.Fatal(err)
			}
			for _, r := range table.Rows() {
				if r.Quantity == "threshold" && sign < 0 {
					r.Estimate, r.Lower, r.Upper = -r.Estimate, -r.Upper, -r.Lower
				}
				text += fmt.Sprintf("%s %.9f %.9f %.9f\n", r.Quantity, r.Estimate, r.Lower, r.Upper)
			}
			return text
		}
		if answers(a.Marker("y").Threads(1), 1) != answers(a.Marker("negated").Direction(roc.Lower).Threads(3), -1) {
			t.Errorf("%s: the answers differ", method)
		}
	}
}

func TestSurfaceThresholdsGiveTheirFractions(t *testing.T) {
	data := threeClasses(50, 4).Compute("grade", "min(max(round(y), 0), 4)")
	fit := roc.Fit(data).Marker("grade").Ordinal().Classes("class").Empirical()
	best := fit.Threshold(roc.Youden)
	first, second := best.Where("first").First().Estimate, best.Where("second").First().Estimate
	right := data.Keep(fmt.Sprintf("class == if(grade >= %v, 3, if(grade >= %v, 2, 1))", second, first))
	for class, row := range best.Select("tcf").Rows() {
		if want := float64(right.Keep(fmt.Sprint("class == ", class+1)).Len()) / 50; math.Abs(row.Estimate-want) > 1e-12 {
			t.Errorf("class %s: %v, and the thresholds give %v", row.Group, row.Estimate, want)
		}
	}
	if best.Select("tcf").Len() != 3 {
		t.Error(best)
	}
}

func TestSurfaceOnTheLogScale(t *testing.T) {
	a := roc.Fit(threeClasses(40, 6).Compute("skewed", "exp(-y)"))
	plain := a.Marker("y").Classes("class").Trinormal(roc.Draws(50))
	logged := a.Marker("skewed").Direction(roc.Lower).MarkerScale(roc.LogScale).Classes("class").Trinormal(roc.Draws(50))
	want, got := plain.Threshold(roc.Youden).First(), logged.Threshold(roc.Youden).First()
	if !(math.Abs(got.Upper-math.Exp(-want.Lower)) < 1e-9) {
		t.Errorf("the threshold is %v, and that of the logarithm %v: %v", got, want, logged.Err())
	}
	if got, want := logged.Cutoffs(1, math.Exp(-2)).First(), plain.Cutoffs(0, 2).First(); got.String() != want.String() {
		t.Errorf("the first fraction is %v, want %v", got, want)
	}
}

func TestTrinormalDifferenceRespectsThePairing(t *testing.T) {
	const replicates = 200
	differences, se := make([]float64, replicates), 0.0
	for r := range differences {
		row := roc.Fit(threeClasses(40, uint64(r))).Markers("y", "y2").Classes("class").Trinormal().Volume().Where("difference").First()
		differences[r], se = row.Estimate, se+row.SE/replicates
	}
	if _, sd := num.MeanSD(differences); !(math.Abs(se/sd-1) < 0.15) {
		t.Errorf("the standard error is %.4f, and the spread %.4f", se, sd)
	}
}

func TestSurfaceNamesWhatIsWrong(t *testing.T) {
	data := threeClasses(60, 5).Recode("class", map[string]string{"1": "none", "2": "mild", "3": "severe"})
	a := roc.Fit(data).Marker("y")
	listed := func(a roc.Analysis) roc.ClassAnalysis { return a.Classes("class", "none", "mild", "severe") }
	other := data.Compute("class", `if(x > 0.9, "unclear", class)`)
	for want, err := range map[string]error{
		`class "grave" is empty`:          a.Classes("class", "none", "mild", "grave").Empirical().Err(),
		`"unclear" in row`:                listed(roc.Fit(other).Marker("y")).Empirical().Err(),
		`class "mild" is listed twice`:    a.Classes("class", "none", "mild", "mild").Empirical().Err(),
		`class "severe" has 0 subjects`:   listed(roc.Fit(data.Compute("y", `if(class == severe, NA, y)`)).Marker("y")).Empirical().Err(),
		"list three classes":              a.Classes("class").Err(),
		"cannot honour Weights":           listed(a.Weights("x")).Empirical().Err(),
		"takes no covariates":             listed(a.Cond("x")).Trinormal().Err(),
		"fits one marker":                 listed(a.Markers("y", "y2")).BayesBoot().Err(),
		"cannot honour the option Link":   listed(a).Empirical(roc.Link(roc.Logit)).Err(),
		"not in the order of the classes": listed(a).Empirical().Cutoffs(2, 1).Err(),
		"Youden alone":                    listed(a).Empirical().Threshold(roc.Closest).Err(),
		"not made by package roc":         roc.Surface{}.At(frame.Frame{}).Threshold(nil).With(roc.Surface{}.Heights()).Err(),
		`"severe" in row`:                 roc.Fit(data).HandTill("class", map[string]string{"none": "y", "mild": "y2"}).Err(),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
	for want, fit := range map[string]roc.Surface{
		"[]":                               listed(a).Trinormal(),
		"severe and mild are out of order": a.Classes("class", "none", "severe", "mild").Empirical(),
		"fit y in the classes mild and":    listed(roc.Fit(data.Compute("y", "exp(2 * y)")).Marker("y")).Trinormal(),
	} {
		if got := fmt.Sprint(fit.Warnings()); !strings.Contains(got, want) {
			t.Errorf("the warnings are %s, want %q", got, want)
		}
	}
}
