package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func render(t *testing.T, line string, more ...string) (status int, stdout, stderr string) {
	var out, errOut bytes.Buffer
	status = run(t.Context(), append(strings.Fields(line), more...), nil, &out, &errOut)
	return status, out.String(), errOut.String()
}

const (
	pooledFit      = "fit wdbc --marker radius_mean --status diagnosis=M --draws 50"
	conditionalFit = "fit endocrine --marker bmi --cond gender*age --draws 50"
)

func TestPlotFlag(t *testing.T) {
	for line, wanted := range map[string][]string{
		pooledFit: {"ROC curve of radius_mean", "AUC 0.938"},
		pooledFit + " --pauc fpf=0.1 --threshold youden --format json": {"AUC 0.938", "pAUC, FPF 0 to 0.1", "(Youden)"},
		conditionalFit:                          {">Women<", "Threshold (Youden)", "imulated"},
		conditionalFit + " --threshold fpf=0.3": {">AUC<", "Threshold (FPF 0.3)"},
	} {
		path := filepath.Join(t.TempDir(), "figure.svg")
		_, plain, _ := render(t, line)
		if status, stdout, stderr := render(t, line, "--plot", path); status != 0 || stdout != plain {
			t.Fatalf("%s: status %d, or the table changed: %s", line, status, stderr)
		}
		svg, _ := os.ReadFile(path)
		for _, want := range wanted {
			if !bytes.Contains(svg, []byte(want)) {
				t.Errorf("%s: no %q in the figure", line, want)
			}
		}
	}
}

func TestReadableFormats(t *testing.T) {
	for line, wanted := range map[string][]string{
		pooledFit + " --format html --threshold youden":  {"<!DOCTYPE html>", "<svg", "rocbook-explorer", "357 controls and 212 cases", "Youden WJ"},
		conditionalFit + " --format html --at age=30,50": {"rocbook-explorer", "Faraggi D", "imulated"},
		pooledFit + " --format markdown":                 {"| AUC | 0.938"},
		pooledFit + " --format latex":                    {`radius\_mean`, `\bottomrule`},
		pooledFit + " --plot -":                          {"False positive fraction", "***"},
	} {
		status, stdout, stderr := render(t, line)
		for _, want := range wanted {
			if status != 0 || !strings.Contains(stdout, want) {
				t.Errorf("%s: status %d, no %q; %s", line, status, want, stderr)
			}
		}
	}
}

func TestOutputFlagsAreCheckedFirst(t *testing.T) {
	dir := t.TempDir()
	for _, c := range []struct {
		flags  []string
		status int
		want   string
	}{
		{[]string{"--plot", filepath.Join(dir, "a.gif")}, exitUsage, ".svg, .png or .pdf"},
		{[]string{"--plot", "-", "--format", "csv"}, exitUsage, "--format text"},
		{[]string{"--format", "docx"}, exitUsage, "html"},
		{[]string{"--plot", filepath.Join(dir, "absent", "a.png")}, exitFault, "no folder"},
	} {
		if status, stdout, stderr := render(t, pooledFit, c.flags...); status != c.status || stdout != "" || !strings.Contains(stderr, c.want) {
			t.Errorf("%v: status %d, %q", c.flags, status, stderr)
		}
	}
}
