package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const smallSim = "sim transform --truth logit --auc 0.8 --size 25,25 --reps 12 "

func simOK(t *testing.T, line string, more ...string) string {
	t.Helper()
	stdout, stderr, status := rocbook(t, "", append(strings.Fields(line), more...)...)
	if status != 0 {
		t.Fatalf("%s: status %d: %s", line, status, stderr)
	}
	return stdout
}

func TestSimFormats(t *testing.T) {
	for line, start := range map[string]string{
		smallSim + "--format csv":                                                                       "truth,auc,link,n,bias,rmse,coverage,",
		"sim aroc --scenario i --size 20,10 --reps 1 --format csv":                                      "metric,scenario,method,knots,n_controls,n_cases,value,sd,se,reps,failed\nermse_x100,I,bayes-linear,,20,10,",
		"sim robust --scenario IV --contamination 5 --size 60,60 --reps 2 --table choices --format csv": "scenario,contamination,method,n_controls,n_cases,over,criterion,group,percent,",
		smallSim: "Simulation study transform: 1 cell of 12 data sets",
	} {
		if got := simOK(t, line); !strings.HasPrefix(got, start) {
			t.Errorf("%s gave\n%s", line, got)
		}
	}
	var table struct {
		Notes []string
		Rows  []struct{ Link string }
	}
	if err := json.Unmarshal([]byte(simOK(t, smallSim+"--format json")), &table); err != nil || len(table.Rows) != 3 || table.Rows[2].Link != "cloglog" {
		t.Errorf("JSON: %+v, %v", table, err)
	}
	for format, part := range map[string]string{"html": "<table", "markdown": "| logit", "latex": `\toprule`} {
		if got := simOK(t, smallSim+"--format "+format); !strings.Contains(got, part) {
			t.Errorf("%s lacks %q:\n%s", format, part, got)
		}
	}
}

func TestSimShardsMerge(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "study")
	for _, shard := range []string{"3/3", "1/3"} {
		simOK(t, smallSim+"--shard "+shard+" --out", dir)
	}
	if _, stderr, status := rocbook(t, "", "sim", "merge", dir); status != exitFault || !strings.Contains(stderr, "2/3") {
		t.Errorf("a gap gave status %d: %s", status, stderr)
	}
	simOK(t, smallSim+"--shard 2/3 --out", dir)
	if merged, local := simOK(t, "sim merge --format csv", dir), simOK(t, smallSim+"--format csv"); merged != local {
		t.Errorf("merged\n%s\nlocal\n%s", merged, local)
	}
}

func TestSimUsage(t *testing.T) {
	for line, words := range map[string]string{
		"sim":                                 "give one STUDY",
		"sim magic":                           "robust-extra",
		"sim merge":                           "at least 1",
		"sim aroc --scenario VII":             "I, II, III, IV, V, VI",
		"sim aroc --auc 0.8":                  "does not take --auc",
		"sim transform --scenario I":          "have no scenario",
		"sim transform --auc 1.2":             "0.999",
		"sim transform --auc 0.8,0.8":         "twice",
		"sim robust --contamination -1":       "percentage",
		"sim robust --size 100":               "CONTROLS,CASES",
		"sim robust --size 0,5":               "from 1 to",
		"sim robust --reps 0":                 "at least 1",
		"sim robust --shard 1/2":              "--out",
		"sim robust --shard 0/2 --out unused": "no shard 0/2",
		"sim robust --slurm 2":                "--out",
		"sim robust --sbatch=--time=5":        "--slurm",
		"sim robust --table all":              "estimates",
		"sim robust --format xml":             "json",
	} {
		if stdout, stderr, status := rocbook(t, "", strings.Fields(line)...); status != exitUsage || !strings.Contains(stderr, words) || stdout != "" {
			t.Errorf("%s: status %d, want %d with %q: %s", line, status, exitUsage, words, stderr)
		}
	}
}

func TestAFigureNeverCostsAStudyItsResult(t *testing.T) {
	dir := t.TempDir()
	run := func(plot string) (stdout, stderr string, status int) {
		return rocbook(t, "", append(strings.Fields(smallSim), "--out", filepath.Join(dir, "study"), "--plot", plot)...)
	}
	_, stderr, _ := run(filepath.Join(dir, "absent", "coverage.svg"))
	if _, err := os.Stat(filepath.Join(dir, "study")); err == nil || !strings.Contains(stderr, "there is no folder") {
		t.Errorf("the study ran although its figure has no folder: %s", stderr)
	}
	taken := filepath.Join(dir, "coverage.svg")
	if err := os.Mkdir(taken, 0o755); err != nil {
		t.Fatal(err)
	}
	if stdout, stderr, status := run(taken); status != exitFault || stdout == "" {
		t.Errorf("status %d, with the table %q: %s", status, stdout, stderr)
	}
}

func TestSimWithoutSlurm(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	dir := filepath.Join(t.TempDir(), "study")
	_, stderr, status := rocbook(t, "", append(strings.Fields(smallSim), "--slurm", "2", "--out", dir)...)
	if _, err := os.Stat(dir); status != exitFault || !strings.Contains(stderr, "sbatch") || err == nil {
		t.Errorf("status %d, folder %v: %s", status, err, stderr)
	}
}
