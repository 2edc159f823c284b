package display

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/roc"
)

// hostile would act in each of the formats, if it were not kept as text.
const hostile = "</script><img src=x onerror=\"window.injected=1\">'|[a](b)$x$\\input{y}%&\x1b[2J\n# z"

func hostileData() frame.Frame {
	data := study(60)
	levels := mapped(data.Col("age").Floats(), func(age float64) string { return fmt.Sprint(age > 50, hostile) })
	return frame.New(frame.Numbers(hostile, data.Col("bmi").Floats()), frame.Factor("g", levels), data.Col("ill")).WithLabel(hostile)
}

func hostileFit() roc.Result {
	return roc.Fit(hostileData()).Marker(hostile).Cond("g").Linear(roc.Draws(0)).Named(hostile)
}

func TestNamesStayText(t *testing.T) {
	fit := hostileFit()
	page, err := Report(fit, hostileData(), hostile).Title(hostile).page()
	if err != nil {
		t.Fatal(err)
	}
	check := func(format, got, active string) {
		t.Helper()
		if found := regexp.MustCompile(`\x1b|` + active).FindString(got); found != "" || !strings.Contains(got, "onerror") {
			t.Errorf("%s: found %q, or lost the name, in %.600s", format, found, got)
		}
	}
	check("page", page, `<img src=x|onerror="|</script><img`)
	check("svg", look(t, "hostile", Plot(fit).Title(hostile)), `<img|</script`)
	for _, table := range []Table{Tabulate(fit), Tabulate(hostileData()).Title(hostile).Note(hostile)} {
		check("text", table.String()+Plot(fit).String()+Explore(fit).String(), `\n# z`)
		check("html", table.HTML(), `<img|</script|onerror="`)
		check("markdown", table.Markdown(), `<|'\||[^\\][$\[]|\n# z`)
		check("latex", table.LaTeX(), `\\input|[^\\]%|[^\\]\$x|%&`)
	}
}

func TestReport(t *testing.T) {
	report := Report(empirical(), Tabulate(adjusted().Threshold(roc.Youden)))
	page, err := report.page()
	if again, _ := report.page(); err != nil || again != page {
		t.Fatalf("the page differs between runs, or: %v", err)
	}
	wantAll(t, page, "240 controls and 160 cases (ill = 1)", "100 bootstrap resamples", "120 posterior draws", "sex + age",
		"DeLong ER", "Janes H", "Youden WJ", "<svg", "rocbook-explorer", "simulated study")
	if strings.Contains(page, "Sewak") {
		t.Error("the page lists a work that it does not cite")
	}
	if link := regexp.MustCompile(`(src|href)="[^d]|url\(|@import`).FindString(page); link != "" {
		t.Errorf("the page refers to something outside it: %s", link)
	}
}

func TestReportGivesARuleOneInterval(t *testing.T) {
	fit := roc.Fit(testkit.Cohort(120, 1)).Marker("y").Status("d", 1).Empirical(roc.Draws(200))
	threshold := fit.Threshold(roc.Youden)
	fixed := fit.Accuracy(threshold.First().Estimate)
	var page strings.Builder
	if err := Report(fixed, threshold).Write(&page); err != nil {
		t.Fatal(err)
	}
	count := func(rate roc.Table) int { return strings.Count(page.String(), rate.First().String()) }
	if count(threshold.Select("tpf")) < 2 || count(fixed.Select("sensitivity")) > 0 {
		t.Errorf("the sensitivity is not %v throughout", threshold.Select("tpf").First())
	}
}
