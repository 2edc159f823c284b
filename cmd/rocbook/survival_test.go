package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	fiveFollowed = "days,end,y\n1,dead,5\n2,lost,4\n3,dead,2\n5,moved,3\n6,dead,1\n"
	twoPooled    = "author,tp,fp,tn,fn\na,5,2,8,5\nb,80,20,80,20\n"
	followFlags  = "survival - --marker y --time days --event end=dead "
)

func TestSurvivalAlongHorizons(t *testing.T) {
	table := tableOf(t, fiveFollowed, strings.Fields(followFlags+"--horizon 4,1 --method ipcw --cutoffs 3.5 --accuracy")...)
	for _, want := range []tidyRow{
		{Quantity: "auc", At: map[string]any{"horizon": 1.0}, Estimate: new(number(1))},
		{Quantity: "auc", At: map[string]any{"horizon": 4.0}, Estimate: new(number(5.0 / 7)), Tol: 1e-15},
		{Quantity: "sensitivity", At: map[string]any{"horizon": 4.0, "cutoff": 3.5}, Estimate: new(number(3.0 / 7)), Tol: 1e-15},
	} {
		table.expect(t, want)
	}
}

// Of the three who are not cases at day 4, the one lost on day 2 has a higher marker than one of the two cases.
func TestKindsOfControl(t *testing.T) {
	for kind, auc := range map[string]number{"all": 4.0 / 6, "event-free": 3.0 / 4} {
		table := tableOf(t, fiveFollowed, strings.Fields(followFlags+"--horizon 4 --competing lost --controls "+kind)...)
		table.expect(t, tidyRow{Quantity: "auc", Estimate: &auc, Tol: 1e-15})
		table.expect(t, tidyRow{Quantity: "incidence", Estimate: new(number(0.4)), Tol: 1e-15})
	}
}

func TestEveryMethodTakesTheEndOfFollowUp(t *testing.T) {
	const ended = "days,end,y\n3,dead,5\n9,dead,2\n28,alive,4\n28,alive,3\n28,alive,1\n"
	for _, method := range []string{"cox", "km", "wkm", "ipcw"} {
		table := tableOf(t, ended, strings.Fields(followFlags+"--horizon 28 --draws 0 --method "+method)...)
		table.expect(t, tidyRow{Quantity: "auc", Estimate: new(number(4.0 / 6)), Tol: 1e-15})
		table.expect(t, tidyRow{Quantity: "n", Group: "controls", Estimate: new(number(3))})
	}
}

func TestCensoringFlags(t *testing.T) {
	for event, warned := range map[string]bool{
		"CNSR": true, "is_censored": true, "os.cens": true, "CNSR=1": false, "uncensored": false, "license": false,
	} {
		name, _, _ := strings.Cut(event, "=")
		_, stderr, status := rocbook(t, "t,y,"+name+"\n1,3,1\n2,2,0\n3,1,0\n",
			"survival", "-", "--marker", "y", "--time", "t", "--event", event, "--horizon", "1", "--method", "ipcw")
		if status != 0 || strings.Contains(stderr, "censoring_flag") != warned {
			t.Errorf("--event %s: status %d: %s", event, status, stderr)
		}
	}
}

func TestMetaListsTheStudies(t *testing.T) {
	table := tableOf(t, twoPooled, "meta", "-", "--model", "fixed")
	table.expect(t, tidyRow{Quantity: "study_auc", At: map[string]any{"study": "a"}, Estimate: new(number(0.65)), Tol: 1e-15})
	table.expect(t, tidyRow{Quantity: "weight", At: map[string]any{"study": "b", "fpf": 0.2}, Estimate: new(number(0.041 / 0.0442)), Tol: 1e-12})
}

func TestSurvivalMetaAndBandFlags(t *testing.T) {
	const texture = "fit wdbc --marker texture_mean --status diagnosis=M "
	for _, c := range []struct {
		stdin, line string
		status      int
		words       string
	}{
		{fiveFollowed, followFlags + "--horizon 1,4 --method wkm --bandwidth cv --kernel epanechnikov", 0, "Incidence"},
		{"", "survival pbc --marker albumin --marker bili --time time --event death --horizon 2000 --direction auto --draws 0", 0, "Rank"},
		{fiveFollowed, followFlags + "--horizon 7", exitFault, "after the last follow-up, at 6 in row 5"},
		{fiveFollowed, followFlags + "--horizon 4 --kernel uniform", exitUsage, "--kernel"},
		{fiveFollowed, followFlags + "--horizon 4 --weights y", exitUsage, "--weights"},
		{fiveFollowed, followFlags + "--horizon soon", exitUsage, "not a number"},
		{fiveFollowed, followFlags + "--horizon 4 --competing lost --method cox", exitUsage, "--method ipcw does"},
		{fiveFollowed, followFlags + "--horizon 4 --competing gone", exitFault, `no row has the competing event end = "gone"`},
		{fiveFollowed, followFlags + "--horizon 4 --competing dead", exitUsage, "both the event and a competing one"},
		{fiveFollowed, followFlags + "--horizon 4 --controls event-free", exitUsage, "--controls needs --competing"},
		{fiveFollowed, followFlags + "--horizon 4 --compare", exitUsage, "two or more --marker"},
		{fiveFollowed, followFlags + "--horizon 4 --compare --threshold youden", exitUsage, "--threshold"},
		{fiveFollowed, followFlags + "--horizon auto", exitFault, "name a horizon"},
		{"", "survival pbc --marker bili --marker age --marker chol --time time --event death --horizon auto --compare", 0, "Holm"},
		{fiveFollowed, followFlags, exitUsage, "--horizon"},
		{twoPooled + "a,5,2,9,5\n", "meta -", exitFault, `study "a" disagrees`},
		{twoPooled, "meta - --model mixed", exitUsage, "fixed or random"},
		{"", texture + "--band psn --band-alpha1 0.025 --band-smoothing 2 --draws 100", 0, "0.02500"},
		{"", texture + "--band jms --band-range 0.1,0.5 --permutation-test --draws 99", 0, "99 permutations"},
		{"", texture + "--band-range 0.1,0.5", exitUsage, "need --band"},
		{"", texture + "--band dek", exitUsage, "binormal"},
		{"", texture + "--permutation-test --draws 0", exitUsage, "needs permutations"},
	} {
		stdout, stderr, status := rocbook(t, c.stdin, strings.Fields(c.line)...)
		if status != c.status || !strings.Contains(stdout+stderr, c.words) {
			t.Errorf("%s: status %d, want %d with %q:\n%s%s", c.line, status, c.status, c.words, stdout, stderr)
		}
	}
}

// The study's threshold is 3.5. Among the new patients the case of day 3 also stands for the one lost before,
// and weighs 4/3, so that the positive case has 3/7 of the weight.
func TestSurvivalOnNewPatients(t *testing.T) {
	const study = "days,end,y\n1,dead,9\n2,dead,4\n7,dead,3\n8,lost,3\n9,lost,0\n"
	file := filepath.Join(t.TempDir(), "new.csv")
	if err := os.WriteFile(file, []byte(fiveFollowed), 0o600); err != nil {
		t.Fatal(err)
	}
	with := func(flags string) []string { return append(strings.Fields(followFlags+flags), file) }
	for _, method := range []string{"cox", "km", "ipcw"} {
		table := tableOf(t, study, with("--horizon 4 --threshold youden --method "+method+" --validate")...)
		table.expect(t, tidyRow{Quantity: "validation_auc", Estimate: new(number(5.0 / 7)), Tol: 1e-15})
		table.expect(t, tidyRow{Quantity: "validation_tpf", Estimate: new(number(3.0 / 7)), Tol: 1e-15})
		table.expect(t, tidyRow{Quantity: "validation_fpf", Estimate: new(number(0))})
		table.expect(t, tidyRow{Quantity: "validation_n", Group: "cases", Estimate: new(number(2))})
	}
	table := tableOf(t, study, with("--horizon 4 --threshold youden --competing lost --validate")...)
	table.expect(t, tidyRow{Quantity: "validation_fpf", Estimate: new(number(1.0 / 3)), Tol: 1e-15})

	stdout, stderr, _ := rocbook(t, study, with("--horizon 4 --format csv --classify")...)
	for _, want := range []string{"1,dead,5,3.5,positive,100,", "5,moved,3,3.5,negative,66.66"} {
		if !strings.Contains(stdout, want) {
			t.Errorf("want %q in\n%s%s", want, stdout, stderr)
		}
	}
	for flags, want := range map[string]string{
		"--horizon 2,4 --validate":         "one horizon",
		"--horizon 4 --by end --validate":  "one fit",
		"--horizon 4 --compare --classify": "cannot honour --classify",
	} {
		_, stderr, status := rocbook(t, study, with(flags)...)
		if status == 0 || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d: %s", flags, status, stderr)
		}
	}
}
