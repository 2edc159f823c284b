package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// evenFile writes 240 rows, controls and cases by turns. z is a normal score that does not depend on i's remainders.
func evenFile(header string, row func(i, d int, z float64) string) string {
	const n, stride = 240, 149
	lines := []string{header}
	for i := range n {
		lines = append(lines, row(i, i%2, num.NormQuantile((float64(i*stride%(n+1))+0.5)/(n+1))))
	}
	return strings.Join(lines, "\n")
}

func TestWarningsSayWhatCanBeTyped(t *testing.T) {
	sites := evenFile("x,d,Site code", func(i, d int, z float64) string {
		return fmt.Sprint(z+float64(d+2*(i%3%2)), ",", d, ",", i%3)
	})
	piles := evenFile("floor,ceiling,d", func(_, d int, z float64) string {
		return fmt.Sprint(max(z-float64(d), -0.5), ",", min(z+float64(d), 0.5), ",", d)
	})
	ages := evenFile("grows,same,d,age", func(i, d int, z float64) string {
		return fmt.Sprint(z+float64(d*i)/100, ",", z+float64(d)+float64(i)/100, ",", d, ",", i)
	})
	crossed := evenFile("a,b,d,Freq", func(i, d int, _ float64) string {
		return fmt.Sprint(i/2%40, ",", i/80+1, ",", d, ",", 1+i%7)
	})
	people := evenFile("a,b,d,Freq", func(i, d int, z float64) string { return fmt.Sprint(i%5, ",", z+9, ",", d, ",", i%7) })
	lines := func(text string) string { return strings.ReplaceAll(text, ";", "\n") }
	for _, c := range []struct{ file, args, code, words string }{
		{sites, "fit|--marker|x|--draws|0|--adjust|`Site code`", "missing_term", "--adjust 'factor(`Site code`)'"},
		{piles, "fit|--marker|floor|--direction|lower|--method|binormal", "misfit", "write them as <-0.5"},
		{piles, "fit|--marker|ceiling|--method|binormal", "misfit", "write them as >0.5"},
		{ages, "fit|--marker|grows|--cond|age|--method|transform|--no-interaction|all", "missing_term", "Leave out"},
		{ages, "compare|--marker|same|--marker|grows|--cond|age|--test|transform|--no-interaction|all", "missing_term",
			"The curve of grows"},
		{ages, "fit|--marker|same|--cond|age|--method|transform|--no-interaction|all", "missing_term", ""},
		{ages, "fit|--marker|same|--method|binormal|--direction|both|--threshold|youden|--draws|0", "threshold_range", ""},
		{crossed, "combine|--formula|a+b|--draws|0", "counts", "--counts Freq"},
		{crossed, "survival|--marker|a|--time|b|--event|d|--horizon|2|--method|ipcw|--draws|0", "counts", "--counts Freq"},
		{people, "survival|--marker|a|--time|b|--event|d|--horizon|9|--method|ipcw|--draws|0", "counts", ""},
		{lines("a,k,n;1,A,9;2,A,3;1,B,5;2,B,5;1,C,2;2,C,8"), "surface|--marker|a|--status|k|--classes|A,B,C", "counts", "32"},
		{lines("x,d,No. of patients;1,0,9;2,0,4;3,0,;1,1,2;2,1,5;3,1,7"), "fit|--marker|x", "counts", `--counts "No. of patients"`},
		{lines("x,d,Subject #;1,0,1;2,0,1;3,1,2;2,1,2"), "fit|--marker|x", "repeated_subjects", `--cluster "Subject #"`},
		{lines("x,t,is alive;3,1,0;1,2,1;2,3,0;0,4,1"), "survival|--marker|x|--time|t|--event|is alive|--horizon|2|--method|ipcw",
			"censoring_flag", `--event "is alive"=0`},
		{lines("Delta Hb,d;0.1,0;0.2999999999999545,0;0.4,1;0.5,1"), "fit|--marker|Delta Hb|--cutoffs|0.3",
			"near_ties", "--derive 'rounded=round(`Delta Hb`, 10)'"},
		{lines("x,d;0.1,0;0.699999988079071,0;0.75,1;0.5,1"), "fit|--marker|x|--cutoffs|0.7", "near_ties", "round(x, 6)"},
	} {
		text := ""
		for _, w := range tableOf(t, c.file, append(strings.Split(c.args, "|"), "-")...).Warnings {
			if w.Code == c.code {
				text += w.Text
			}
		}
		if !strings.Contains(text, c.words) || c.words == "" && text != "" {
			t.Errorf("%s: %s says %q, want %q", c.args, c.code, text, c.words)
		}
	}
}

// Only a case is a man of 47, so that is no stratum.
func TestDefaultGridOfAStratifiedCurveHoldsItsStrata(t *testing.T) {
	file := evenFile("x,d,age,sex", func(i, d int, z float64) string {
		return fmt.Sprint(z+float64(d), ",", d, ",", 40+7*(i/2%8), ",", []string{"M", "F"}[i/2%2])
	}) + "\n1,1,47,M"
	thresholds := 0
	for _, row := range tableOf(t, file, strings.Fields("fit - --marker x --status d=1 --method empirical "+
		"--adjust age+sex --threshold youden --draws 0")...).Rows {
		if row.Quantity == "threshold" {
			thresholds++
		}
	}
	if thresholds != 8 {
		t.Errorf("%d thresholds for 8 strata", thresholds)
	}
}

// The controls have the mean 2 and the standard deviation 1.
func TestModelsWithoutCovariatesClassifyAndPlot(t *testing.T) {
	const file = "x,d\n1,0\n2,0\n3,0\n3,1\n5,1\n6,1"
	patients, figure := filepath.Join(t.TempDir(), "new.csv"), filepath.Join(t.TempDir(), "check.svg")
	if err := os.WriteFile(patients, []byte("x\n2\n3\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, model := range []string{"--method=binormal", "--cond=1", "--adjust=1"} {
		args := []string{"fit", "-", "--marker=x", "--marker-scale=raw", "--draws=0", model}
		out, stderr, _ := rocbook(t, file, append(args, "--classify", patients, "--format=csv")...)
		if !strings.Contains(out, ",50,") || !strings.Contains(out, ",84.134") {
			t.Errorf("%s: want the percentiles 50 and 84.134 in\n%s%s", model, out, stderr)
		}
		if _, stderr, status := rocbook(t, file, append(args, "--check", "--plot", figure)...); status != 0 {
			t.Errorf("%s: %s", model, stderr)
		}
	}
}
