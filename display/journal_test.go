package display

import (
	"archive/zip"
	"bytes"
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/roc"
)

func TestTextInTheImage(t *testing.T) {
	f := Plot(empirical())
	wantAll(t, f.Legend(), "ROC curve of bmi.", "Shaded: 95% pointwise", "Data: simulated study.")
	for name, c := range map[string]chart.Chart{"removed": f.Title("").Caption("").finished(), "print": f.forPrint()} {
		if c.Title != "" || c.Caption != "" {
			t.Errorf("%s: the image has %q and %q", name, c.Title, c.Caption)
		}
	}
	if c := f.Title("Mine").Caption("Too.").forPrint(); c.Title != "Mine" || !strings.HasPrefix(c.Caption, "Too.") {
		t.Errorf("the user's text is lost: %q and %q", c.Title, c.Caption)
	}
	wantAll(t, look(t, "fractions", Grid(f, f).Wording(Fractions).Letters()), ">False positive fraction<", ">B<")
	wantAll(t, look(t, "clinical", f), ">1 − Specificity<", ">Sensitivity<")

	foreign := f.XLabel("血糖")
	wantAll(t, strings.Join(foreign.Notes(), "")+explained(foreign.forPrint()).Caption, "lacks 血糖", "U+8840")
	if notes := f.Notes(); notes != nil {
		t.Errorf("got %v", notes)
	}
}

// zipped returns a part of a Word file or a workbook.
func zipped(t *testing.T, d Document, format, name string) string {
	t.Helper()
	file, err := d.render(format)
	if err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		t.Fatal(err)
	}
	part, err := archive.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	text, _ := io.ReadAll(part)
	return string(text)
}

func TestReportFiles(t *testing.T) {
	fit := empirical()
	report := Report(fit, frame.New(frame.Factor("id", []string{"=1+1"}))).Title("Our study")
	order := `(?s)Our study.*Table 1\..*` + regexp.QuoteMeta(fit.AUC().First().String()) +
		`.*<w:drawing>.*Figure 1\..*Shaded.*Table 2\..*Methods.*240 controls.*References.*Hsieh F`
	if text := zipped(t, report, "docx", "word/document.xml"); !regexp.MustCompile(order).MatchString(text) {
		t.Errorf("the Word file lacks something, or has it out of order: %s", text)
	}
	wantAll(t, zipped(t, report, "xlsx", "xl/worksheets/sheet2.xml"),
		"<v>"+frame.Numbers("v", []float64{fit.AUC().First().Estimate}).Text(0)+"</v>")
	wantAll(t, zipped(t, report, "xlsx", "xl/worksheets/sheet3.xml"), ">=1+1</t>")
	if err := report.Save(filepath.Join(t.TempDir(), "report.pdf")); err == nil {
		t.Error("a web page is saved under the name of a PDF file")
	}
}

func TestWordHasAPictureOfASurfaceThatTurns(t *testing.T) {
	fit := roc.Fit(datasets.PBC().Keep("stage > 1")).Marker("bili").Classes("stage").Empirical(roc.Draws(0))
	wantAll(t, zipped(t, Report(Rotate(fit)), "docx", "word/document.xml"), "<w:drawing>", "ROC surface of bili")
}

func TestOneColourIsOneAge(t *testing.T) {
	data := study(600).Filter(func(r frame.Row) bool { return (r.Float("age") > 42) == (r.Text("sex") == "Men") })
	fit := roc.Fit(data).Marker("bmi").Status("ill", 1).Cond("sex + age").Linear(roc.Draws(0))
	ages := map[int]string{}
	for _, p := range Plot(fit).chart.Panels[:2] {
		for _, line := range layersOf(p, chart.KindLine) {
			age, _, _ := strings.Cut(line.Label, ":")
			if known, used := ages[line.Index]; used && known != age {
				t.Errorf("series %d is %s and %s", line.Index, known, age)
			}
			ages[line.Index] = age
		}
	}
	if len(ages) < 4 {
		t.Errorf("got the lines %v", ages)
	}
}

func TestRareDiseaseInTheExplorer(t *testing.T) {
	m := Explore(empirical()).model
	m.Prevalence.Start = 0
	wantAll(t, Table{grids: m.numbers()}.String(), "0.1%", "Of 100000 people")
}

func TestPanelsOnAPhone(t *testing.T) {
	page, _ := Report(Grid(empirical(), empirical())).page()
	wantAll(t, page, `<div class="narrow" hidden><svg xmlns="http://www.w3.org/2000/svg" width="270pt"`)
}

func TestMetricsAreWorded(t *testing.T) {
	if got := levelLabel("metric", "aauc_bias_x100"); got != "Adjusted AUC bias × 100" {
		t.Errorf("got %q", got)
	}
}
