package display

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/internal/plumbing/testkit/browser"
	"github.com/rocbook/rocbook/roc"
)

// A page shows a report in the browser.
type page struct {
	*browser.Page
	t *testing.T
}

func (b page) open(d Document) {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "report.html")
	if err := d.Save(path); err != nil {
		b.t.Fatal(err)
	}
	b.Open(path)
}

func part(name string) string { return `document.querySelector("[data-part=` + name + `]")` }

func (b page) label(control string) string {
	return b.Eval(part(control) + ".nextSibling.textContent")
}

func (b page) number(text string) float64 {
	b.t.Helper()
	v, err := strconv.ParseFloat(regexp.MustCompile(`-?[\d.]+`).FindString(text), 64)
	if err != nil {
		b.t.Fatalf("no number in %q", text)
	}
	return v
}

// wantNumbers checks the page against the fit's rates at the threshold that the page names.
func (b page) wantNumbers(fit roc.Result) (threshold float64) {
	b.t.Helper()
	threshold, prevalence := b.number(b.label("threshold")), b.number(b.label("prevalence"))/100
	table := fit.Cutoffs(threshold)
	fpf, tpf := table.Select("fpf").First().Estimate, table.Select("tpf").First().Estimate
	tp, fn, fp, tn := prevalence*tpf, prevalence*(1-tpf), (1-prevalence)*fpf, (1-prevalence)*(1-fpf)
	check := func(rounding float64, wanted map[string]float64) {
		for name, want := range wanted {
			if got := b.number(b.Eval(part(name) + ".textContent")); !(math.Abs(got-want) <= rounding*1.001) {
				b.t.Errorf("%s at %g: the page has %g, and Go %g", name, threshold, got, want)
			}
		}
	}
	check(0.5, map[string]float64{"tp": 1000 * tp, "fn": 1000 * fn, "fp": 1000 * fp, "tn": 1000 * tn})
	check(0.05, map[string]float64{"sensitivity": 100 * tpf, "specificity": 100 * (1 - fpf), "ppv": 100 * tp / (tp + fp), "npv": 100 * tn / (tn + fn)})
	frame := part("curve") + `.querySelector("rect").getBBox()`
	x := b.number(b.Eval(fmt.Sprintf("((%s.cx.baseVal.value - %s.x) / %[2]s.width).toFixed(5)", part("point"), frame)))
	y := b.number(b.Eval(fmt.Sprintf("((%s.cy.baseVal.value - %s.y) / %[2]s.height).toFixed(5)", part("point"), frame)))
	if math.Hypot(x-fpf, 1-y-tpf) > 1e-4 {
		b.t.Errorf("the point is at (%g, %g), want (%g, %g)", x, 1-y, fpf, tpf)
	}
	return threshold
}

func TestExplorerInABrowser(t *testing.T) {
	b := page{browser.New(t), t}

	fit := empirical()
	b.open(Report(fit))
	start := b.wantNumbers(fit)
	b.Press(part("threshold"), "ArrowRight", 7)
	b.Press(part("prevalence"), "ArrowLeft", 30)
	if moved := b.wantNumbers(fit); moved <= start || b.label("prevalence") != "10%" {
		t.Errorf("the keys moved the threshold from %g to %g, and the prevalence to %s", start, moved, b.label("prevalence"))
	}
	b.Keep("report-pooled")
	b.Drag(part("distributions"), 0.8, 0.35)
	dragged := b.wantNumbers(fit)
	b.Drag(part("curve"), 0.9, 0.2)
	if onCurve := b.wantNumbers(fit); dragged >= start || onCurve <= dragged {
		t.Errorf("dragging moved the threshold from %g to %g, and then to %g", start, dragged, onCurve)
	}

	b.open(Report(conditional()))
	b.Press(part("covariate0"), "ArrowDown", 1)
	b.Press(part("covariate1"), "End", 1)
	b.Press(part("threshold"), "ArrowLeft", 3)
	b.wantNumbers(conditional().At(roc.Grid("sex=Women", "age="+b.label("covariate1"))))
	b.Keep("report-conditional")

	lower := bmi.Direction(roc.Lower).Binormal(roc.Draws(0))
	b.open(Report(Explore(lower)))
	b.Drag(part("distributions"), 0.5, 0.5)
	b.wantNumbers(lower)
	wantAll(t, b.label("threshold"), "bmi ≤ ")

	b.open(Report(hostileFit(), hostileData(), hostile).Title(hostile))
	if got := b.Eval(`[window.injected, document.querySelectorAll("script").length, document.querySelectorAll("img").length]`); got != ",1,1" {
		t.Errorf("[injected, scripts, images] = [%s], want the explorer's script and picture alone", got)
	}
	wantAll(t, b.label("threshold"), "</script><img")

	b.Call("Emulation.setScriptExecutionDisabled", browser.Params{"value": true})
	b.open(Report(Explore(fit), Explore(roc.Fit(datasets.PBC()).Marker("bili").Status("death", 1).Empirical(roc.Draws(0)))))
	wantAll(t, b.Eval("document.body.innerText"), fmt.Sprintf("bmi ≥ %g", start), "Positive predictive value", "Test negative")
	b.Keep("report-no-scripts")
}

func TestExplorerOfOrderedCategories(t *testing.T) {
	data := frame.New(frame.Ordered("grade", []string{"low", "low", "mid", "mid", "high", "high", "mid", "high"}, "low", "mid", "high"),
		frame.Numbers("ill", []float64{0, 0, 0, 0, 1, 1, 1, 0}))
	for direction, want := range map[roc.Direction]string{
		roc.Higher: "[grade ≥ low grade ≥ mid grade ≥ high grade > high] [1 0.6 0.2 0]",
		roc.Lower:  "[grade < low grade ≤ low grade ≤ mid grade ≤ high] [0 0.4 0.8 1]",
	} {
		e := Explore(roc.Fit(data).Marker("grade").Direction(direction).Empirical(roc.Draws(0)))
		if e.Err() != nil {
			t.Fatal(e.Err())
		}
		if got := fmt.Sprint(e.model.Threshold.Labels, e.model.Settings[0].FPF.Estimate); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestExplorerStartsAtThePrevalenceOfTalliedSubjects(t *testing.T) {
	data := frame.New(frame.Numbers("y", []float64{1, 2, 1, 2}), frame.Numbers("ill", []float64{0, 0, 1, 1}),
		frame.Numbers("n", []float64{6e8, 3e8, 2e7, 8e7}))
	e := Explore(roc.Fit(data).Marker("y").Counts("n").Empirical(roc.Draws(0)))
	if e.Err() != nil {
		t.Fatal(e.Err())
	}
	if got := e.model.Prevalence.Labels[e.model.Prevalence.Start]; got != "10%" {
		t.Errorf("the prevalence starts at %s", got)
	}
}

func TestAwkwardMarkers(t *testing.T) {
	ramp := func(from, step float64) (v []float64) {
		for i := range 40 {
			v = append(v, from+step*float64(i))
		}
		return v
	}
	for name, data := range map[string]frame.Frame{
		"two values": testkit.Groups([]float64{0, 0, 1}, []float64{1, 1, 0}),
		"one each":   testkit.Groups([]float64{0}, []float64{1}),
		"infinite":   testkit.Groups(ramp(0, 1), append(ramp(9, 1), math.Inf(1))),
		"tiny":       testkit.Groups(ramp(0, 1e-200), ramp(1e-199, 1e-200)),
		"offset":     testkit.Groups(ramp(1e9, 0.01), ramp(1e9+0.1, 0.01)),
		"outlier":    testkit.Groups(ramp(-20, 1), append(ramp(-9, 1), 1e12)),
	} {
		fit := roc.Fit(data).Marker("y").Empirical(roc.Draws(50))
		page, err := Report(Tabulate(fit), Plot(fit), Explore(fit)).page()
		if text := regexp.MustCompile(`base64,[^"]*`).ReplaceAllString(page, ""); err != nil || strings.Contains(text, "NaN") {
			t.Errorf("%s: NaN in the page, or %v", name, err)
		}
	}
}
