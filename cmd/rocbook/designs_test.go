package main

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/roc"
)

const readerFlags = "readers - --marker rating --status truth=1 --reader reader --case case --modality modality "

func init() {
	file := func(name string) func() frame.Frame {
		return func() frame.Frame { return frame.Read(testkit.Root() + "/testdata/" + name) }
	}
	catalogProbes["meta bivariate"] = catalogProbe{"meta - --model bivariate --moderator setting", func(df frame.Frame) tidier {
		return roc.Meta(df).Bivariate(roc.Moderator("setting"))
	}, file("studies.csv")}
	catalogProbes["readers readers"] = catalogProbe{readerFlags + "--covariance delong", func(df frame.Frame) tidier {
		return roc.Fit(df).Marker("rating").Status("truth", 1).Readers("reader", "case", "modality", roc.Covariance(roc.DeLong))
	}, file("ratings.csv")}
	catalogProbes["binary binary"] = catalogProbe{"binary - --marker event=1 --marker g=b --status d=1 --margin 0.1", func(df frame.Frame) tidier {
		return roc.Fit(df).Markers("event", "g").Status("d", 1).Binary(roc.Positive(1, "b"), roc.Margin(0.1))
	}, nil}
	catalogProbes["compare sensitivity"] = catalogProbe{"compare - --marker y --marker y2 --status d=1 --at-specificity 0.8 --draws 200",
		func(df frame.Frame) tidier {
			return roc.Fit(df).Markers("y", "y2").Status("d", 1).Compare(roc.Sensitivity, roc.AtSpecificity(0.8), roc.Draws(200))
		}, nil}
	catalogProbes["fit verified"] = catalogProbe{"fit - --marker y --status known=1 --verification y+x --draws 50", func(df frame.Frame) tidier {
		return roc.Fit(df).Marker("y").Status("known", 1).Verified("y+x", roc.Draws(50))
	}, func() frame.Frame {
		return probeData().Derive("known", func(r frame.Row) float64 {
			if r.Float("y")+4*r.Float("z") < 2 {
				return math.NaN()
			}
			return r.Float("d")
		})
	}}
}

func TestDesignsSayWhatIsWrong(t *testing.T) {
	text, err := os.ReadFile(testkit.DataPath(t, "ratings.csv"))
	if err != nil {
		t.Fatal(err)
	}
	ratings := string(text)
	const (
		cells     = "tp,fp,fn,tn\n"
		three     = cells + "10,5,0,45\n20,20,0,30\n30,4,0,57\n"
		bivariate = "meta - --model bivariate "
		results   = "a,b,d\npos,1,1\npos,0,1\nneg,1,1\nneg,0,0\npos,0,0\nneg,0,\n"
		yesOrNo   = "binary - --status d=1 "
		pair      = "compare wdbc --marker radius_mean --marker texture_mean --status diagnosis=M "
	)
	for _, c := range []struct {
		stdin, line string
		status      int
		words       string
	}{
		{ratings + "B,7,ct,0,2\n", readerFlags, exitFault, "reader = B, case = 7, modality = ct is repeated, in rows 37 and 241"},
		{ratings + "B,31,ct,0,2\n", readerFlags, exitFault, "reader = A, case = 31, modality = ct is missing (7 of 248"},
		{strings.Replace(ratings, "B,7,ct,0", "B,7,ct,1", 1), readerFlags, exitFault, "case = 7 has one truth in row 7 and another in row 37"},
		{strings.Replace(ratings, "B,7,ct,0", ",7,ct,0", 1), readerFlags, exitFault, "row 37 has no reader"},
		{ratings, readerFlags + "--where reader=A", exitFault, "--fixed readers"},
		{ratings, readerFlags + "--where reader=A --fixed readers", 0, "p-value"},
		{ratings, readerFlags + "--where reader!=A", 0, "undercoverage"},
		{ratings, "readers - --marker rating --status truth --reader reader --case case --where modality=ct", 0, "AUC"},
		{ratings, "readers - --marker rating --status truth --reader case --case case", exitUsage, "two roles"},

		{three, bivariate, 0, "zero_cell"},
		{three, "meta -", 0, "--model bivariate"},
		{three, "meta - --moderator tp", exitUsage, "--moderator"},
		{three, bivariate + "--moderator fn", exitFault, "the same in every study"},
		{"tp,fp,fn,tn,kit\n10,5,0,45,a\n20,20,0,30,a\n30,4,0,57,a\n9,3,4,30,b\n20,9,3,40,b\n15,2,9,33,b\n",
			bivariate + "--moderator kit", 0, "0 or 1 in every study with kit = a"},
		{cells + "10,5,3,45\n", bivariate, exitFault, "at least 2 studies"},
		{cells + strings.Repeat("40,10,10,90\n", 5), bivariate, 0, "on the boundary"},
		{cells + strings.Repeat("40,10,10,90\n", 5), bivariate + "--interval wald", 0, "undercoverage"},
		{"Study ID,tpos,fpos,fneg,tneg\nA,9,2,1,8\nA,7,1,3,9\nB,5,5,2,9\n", bivariate, 0, "repeated_subjects"},
		{"studynames,kind,TP,FP,FN,TN\nA,ct,9,2,1,8\nA,mri,7,1,5,9\n", "meta -", 0, "another kind"},
		{"author,cut,tp,fp,fn,tn\nA,1,9,2,1,8\nA,2,7,1,3,9\nA,3,7,1,5,9\n", "meta -", exitFault, "disagrees on its size"},

		{results, yesOrNo + "--marker a", exitFault, "--marker \"a=neg\""},
		{results, yesOrNo + "--marker a=yes", exitFault, `no row has a = "yes"`},
		{results, yesOrNo + "--marker a=pos", 0, "--verification"},
		{results, yesOrNo + "--marker a=pos --margin 0.1", exitUsage, "--margin"},
		{results, yesOrNo + "--marker a=pos --by b", 0, "0 minus 1"},
		{results, yesOrNo + "--marker a=pos --verification b", 0, "missing_term"},
		{"a,d\n1,1\n1,0\n0,\n0,\n", yesOrNo + "--marker a --verification a", exitFault, "0 with a negative one"},
		{"a,d,n\n1,1,40\n0,1,10\n1,0,5\n0,0,45\n", yesOrNo + "--marker a", 0, "--counts n"},
		{"", "binary wdbc --marker radius_mean --status diagnosis=M", exitFault, "no yes-or-no test"},
		{"", "binary --table 5,0,0,0", exitFault, "needs both"},
		{"", "binary --table 5,1,0.5,3", exitUsage, "FN is 0.5"},
		{"", "binary --table 5,1,3", exitUsage, "four counts"},
		{"", "binary --table 5,1,3,4 --status d", exitUsage, "--status needs a file"},
		{"", "binary --table 0,0,5,7", 0, "is left out"},

		{"", "fit wdbc --marker radius_mean --status diagnosis=M --verification radius_mean --draws 20", 0, "nothing to correct"},
		{"", "fit pbc --marker bili --status hepato=1 --verification bili+id --draws 0", 0, "chance under 3%"},
		{"", pair + "--margin 0.05 --test venkatraman", exitUsage, "--margin"},
		{"", pair + "--test sensitivity", exitUsage, "--at-specificity"},
	} {
		stdout, stderr, status := rocbook(t, c.stdin, strings.Fields(c.line)...)
		if status != c.status || !strings.Contains(stdout+stderr, c.words) {
			t.Errorf("%s: status %d, want %d with %q:\n%s", c.line, status, c.status, c.words, stderr)
		}
	}
}

// At the margin that is a limit of the difference, the one-sided p-value is half the interval's error.
func TestMarginsAgreeWithIntervals(t *testing.T) {
	for _, c := range []struct{ line, term string }{
		{"binary pbc --marker spiders --marker hepato --status death", "sensitivity"},
		{"binary pbc --marker spiders --marker hepato --status death", "npv"},
		{"binary --table 40,5,10,45 --table 45,20,5,30", "sensitivity"},
		{"compare pbc --marker age --marker bili --status death", ""},
		{"compare pbc --marker copper --marker bili --status death --where age>60", ""},
		{"compare pbc --marker copper --marker bili --status death --cluster stage", ""},
		{"compare pbc --marker age --marker bili --status death --adjust sex", ""},
		{"compare pbc --marker copper --marker bili --status death --cond age --at age=50 --draws 50", ""},
		{"compare pbc --marker age --marker bili --status death --at-specificity 0.9 --draws 100", ""},
		{strings.Replace(readerFlags, " - ", " "+testkit.DataPath(t, "ratings.csv")+" ", 1), ""},
	} {
		margin := "none"
		for _, row := range tableOf(t, "", strings.Fields(c.line+" --margin 0.5")...).Rows {
			if row.Quantity == "difference" && row.Term == c.term {
				margin = frame.Numbers("", []float64{-float64(*row.Lower)}).Text(0)
			}
		}
		table := tableOf(t, "", append(strings.Fields(c.line), "--margin", margin)...)
		i := slices.IndexFunc(table.Rows, func(r tidyRow) bool {
			return r.Quantity == "noninferiority_p" && r.Term == c.term
		})
		if i < 0 || math.Abs(float64(*table.Rows[i].Estimate)-0.025) > 1e-8 {
			t.Errorf("%s: the test at the margin %s does not give 0.025", c.line, margin)
		}
	}
}

// A test that calls everyone negative, and predictive values at another prevalence, by Bayes' rule.
func TestTablesWithEmptyCells(t *testing.T) {
	table := tableOf(t, "", "binary", "--table", "0,0,5,7")
	exact := number(1 - math.Pow(0.025, 0.2))
	table.expect(t, tidyRow{Quantity: "sensitivity", Estimate: new(number(0)), Upper: &exact, Tol: 1e-7})
	table = tableOf(t, "", "binary", "--table", "9,2,1,8", "--prevalence", "0.1")
	table.expect(t, tidyRow{Quantity: "ppv", Estimate: new(number(0.09 / 0.27)), Tol: 1e-12})
	table.expect(t, tidyRow{Quantity: "npv", Estimate: new(number(0.72 / 0.73)), Tol: 1e-12})
}
