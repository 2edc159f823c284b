package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rocbook/rocbook/internal/numeric/rng"
)

func TestParseBenchmark(t *testing.T) {
	const ran = "cpu: X\nBenchmarkBNP\nBenchmarkBNP/pooled\nBenchmarkBNP/pooled-2  \t  3\t 250000000 ns/op\t 0.4000 cpu-s/op\t 7500 ess\t 61.5 peak-MB\nPASS\n"
	for out, want := range map[string]measurement{
		ran: {cpu: 0.4, wall: 0.25, megabytes: 61.5, effective: 7500},
		"BenchmarkBNP\n    bnp_speed_test.go:17: set ROCBOOK_DATA\n--- SKIP: BenchmarkBNP\nPASS\n": {skipped: "set ROCBOOK_DATA"},
	} {
		if got, err := parseBenchmark(out); err != nil || got != want {
			t.Errorf("%q gave %+v, %v; want %+v", out, got, err, want)
		}
	}
	for _, out := range []string{"PASS\n", ran + ran} {
		if _, err := parseBenchmark(out); err == nil {
			t.Errorf("%q was taken for one result", out)
		}
	}
}

func TestRoundsAlternateAndKeepTheLeastTimes(t *testing.T) {
	runs := []measurement{
		{cpu: 3, wall: 1, megabytes: 5}, {cpu: 8, wall: 8, megabytes: 1, exp: 7},
		{cpu: 2, wall: 4, megabytes: 4}, {cpu: 9, wall: 7, megabytes: 2, exp: 9},
	}
	var order []int
	got, err := (&runner{rounds: 2}).fastest(2, time.Hour, func(k int) (measurement, error) {
		order = append(order, k)
		return runs[len(order)-1], nil
	})
	want := []measurement{{cpu: 2, wall: 1, megabytes: 5}, {cpu: 8, wall: 7, megabytes: 2, exp: 7}}
	if err != nil || !slices.Equal(got, want) || !slices.Equal(order, []int{0, 1, 0, 1}) {
		t.Errorf("got %v in the order %v (%v)", got, order, err)
	}
}

func TestVerdicts(t *testing.T) {
	w := rocnreg("fit", "", "", 100, 50)
	absent := []peerTime{w.peers[0].scaled(recordedExp / 2)}
	costs := func(o outcome) string { return targetTables([]outcome{o}) }
	grown := func(method string, cpu, megabytes float64) string {
		return strings.Join(growthLine(method, measurement{cpu: 1, megabytes: 10}, measurement{cpu: cpu, megabytes: megabytes}), " | ")
	}
	for _, c := range []struct{ got, want string }{
		{costs(outcome{workload: w, theirs: absent, ours: measurement{cpu: 0.5, wall: 0.3, megabytes: 80}}),
			"| fit | 0.500 | 0.300 | 80.0 | ROCnReg, not run: recorded time, scaled | 50.0 | 100 | 50×, 250 MB | yes |"},
		{costs(outcome{workload: w, theirs: absent, ours: measurement{cpu: 1.25, megabytes: 80}}), "| 40.0 | 50×, 250 MB | **no** |"},
		{costs(outcome{workload: w, theirs: absent, ours: measurement{cpu: 0.5, megabytes: 300}}), "| 100 | 50×, 250 MB | **no** |"},
		{costs(outcome{workload: w, theirs: absent, ours: measurement{cpu: 4, wall: 2, effective: 800}}), "| fit | 800 | 200 | 400 |"},
		{costs(outcome{workload: w, theirs: absent, threads: [2]float64{3, 2}}), "| fit | 3.00 | 2.00 | 1.50 | 1.7 | **no** |"},
		{costs(outcome{workload: workload{wall: 2}, ours: measurement{wall: 2.1}}), "| 2 s wall | **no** |"},
		{costs(outcome{workload: w, ours: measurement{skipped: "no data"}}), "| not run: no data |"},
		{grown("bnp", 12, 100), "| 12.0 | 10.0 | 100 | 10.0 | yes"},
		{grown("bnp", 13, 20), "**no**"},
		{grown("bnp", 9, 110), "**no**"},
		{grown("km", 90, 20), "no limit"},
	} {
		if !strings.Contains(c.got, c.want) {
			t.Errorf("no %q in\n%s", c.want, c.got)
		}
	}
}

func TestVerdictsOnConvergedFits(t *testing.T) {
	good := fit{measurement{cpu: 2, megabytes: 90, leastEffective: 800}, 1.004, []float64{0.7}, []float64{0.02}}
	for want, spoil := range map[string]func(*fit){
		"2.00 | 2.00 | 5 | 90.0 | 1.0040 | 800 | 400 | 0.000 | yes":    func(*fit) {},
		"2.00 | 6.00 | 5 | 90.0 | 1.0040 | 800 | 400 | 0.000 | **no**": func(f *fit) { f.cpu = 6 },
		"1.0200 | 800 | 400 | 0.000 | **no**":                          func(f *fit) { f.rhat = 1.02 },
		"300 | 400 | 0.000 | **no**":                                   func(f *fit) { f.leastEffective = 300 },
		"0.173 | **no**":                                               func(f *fit) { f.areas = []float64{0.706} },
	} {
		fits := []fit{good, good, good}
		spoil(&fits[2])
		got := strings.Join(headline.line(fits), " | ")
		if !strings.HasSuffix(got, want) {
			t.Errorf("got %s, want it to end in %s", got, want)
		}
	}
}

func TestThePeersWorstAreaCounts(t *testing.T) {
	r := rng.New(1)
	var independent, stuck []string
	for i := range 2000 {
		independent, stuck = append(independent, fmt.Sprint(r.Normal())), append(stuck, fmt.Sprint(float64(i/1000)*9+r.Normal()))
	}
	for want, areas := range map[string][][]string{"**no**": {independent}, "yes": {stuck, independent}} {
		out := ""
		for _, draws := range areas {
			out += strings.Join(draws, " ") + " \n"
		}
		theirs, err := readPeerRun(out + "200 1.0-9, in part\n")
		line := headline.beside(theirs, 500)
		if err != nil || line[1] != "ROCnReg 1.0-9, in part" || line[2] != "200" || line[6] != want {
			t.Errorf("got %q, %v; want %s", line, err, want)
		}
	}
}

func TestRewriteKeepsTheRest(t *testing.T) {
	path := filepath.Join(t.TempDir(), "page.md")
	if err := os.WriteFile(path, []byte("a\n<!-- x -->\nold\n<!-- /x -->\nb\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	if err := rewrite(path, "x", "new\n"); err != nil {
		t.Fatal(err)
	}
	if rewrite(path, "y", "lost\n") == nil {
		t.Error("a missing section is no error")
	}
	if got, _ := os.ReadFile(path); string(got) != "a\n<!-- x -->\nnew\n<!-- /x -->\nb\n" {
		t.Errorf("the page became %q", got)
	}
}
