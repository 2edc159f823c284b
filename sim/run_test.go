package sim_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rocbook/rocbook/roc"
	"github.com/rocbook/rocbook/sim"
)

var (
	delong    = sim.Method("DeLong", func(a roc.Analysis) roc.Table { return a.Empirical().AUC() })
	bootstrap = sim.Method("bootstrap", func(a roc.Analysis) roc.Table { return a.Empirical(roc.Draws(40)).Threshold(roc.Youden) })
)

func shift(name string, mu float64) sim.Scenario {
	return sim.TwoGroups(name, distuv.UnitNormal, distuv.Normal{Mu: mu, Sigma: 1})
}

func smallStudy(estimators ...sim.Estimator) sim.Study {
	return sim.New("small").Scenarios(shift("null", 0), shift("good", 1)).Sizes(sim.Size{8, 6}, sim.Size{12, 12}).
		Estimators(delong, bootstrap).Estimators(estimators...).Reps(25)
}

// numbers returns all that a result holds, at full precision.
func numbers(t *testing.T, r sim.Result) string {
	t.Helper()
	var b bytes.Buffer
	if err := errors.Join(r.Metrics().WriteCSV(&b), r.Estimates().WriteCSV(&b), r.Failures().WriteCSV(&b)); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{}
	for _, entry := range entries {
		text, _ := os.ReadFile(filepath.Join(dir, entry.Name()))
		files[entry.Name()] = string(text)
	}
	return files
}

func wantError(t *testing.T, r sim.Result, words string) {
	t.Helper()
	if err := r.Err(); err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("want an error with %q, got %v", words, err)
	}
}

func TestNumbersDependOnTheSeedAlone(t *testing.T) {
	whole := smallStudy().Run()
	want := numbers(t, whole)
	if numbers(t, smallStudy().Threads(1).Run()) != want {
		t.Error("one thread gives other numbers")
	}
	if numbers(t, smallStudy().Seed(2).Run()) == want {
		t.Error("another seed gives the same numbers")
	}
	part := sim.New("part").Scenarios(shift("good", 1)).Sizes(sim.Size{12, 12}).Estimators(bootstrap).Reps(25).Run().Metrics()
	same := whole.Metrics().Where("scenario", "good").Where("n_cases", "12").Where("method", "bootstrap")
	if a, b := fmt.Sprint(part.Col("value").Floats()), fmt.Sprint(same.Col("value").Floats()); a != b || part.Len() == 0 {
		t.Errorf("alone a cell gives %s, and in the study %s", a, b)
	}
}

func TestShardsMerge(t *testing.T) {
	here, there, other := t.TempDir(), t.TempDir(), t.TempDir()
	run := func(study sim.Study, dir string, i, n int) {
		if r := study.Out(dir).Shard(i, n).Run(); r.Err() != nil || r.Summary().Err() == nil {
			t.Fatal("a shard must succeed, and have no table:", r)
		}
	}
	run(smallStudy(), here, 3, 3)
	run(smallStudy(), here, 1, 3)
	wantError(t, sim.Merge(here), "33 of the 100 replicates are missing; run these shards again to finish them: 2/3")
	run(smallStudy(), there, 2, 3)
	if numbers(t, sim.Merge(there, here)) != numbers(t, smallStudy().Run()) {
		t.Error("the merged shards differ from one run")
	}
	run(smallStudy(), there, 1, 3)
	wantError(t, sim.Merge(here, there), "overlap")
	run(smallStudy().Seed(2), other, 2, 3)
	wantError(t, sim.Merge(here, other), "its seed is 2, not 1")
	if err := os.Rename(filepath.Join(other, "shard-2-of-3.log"), filepath.Join(here, "shard-2-of-3.log")); err != nil {
		t.Fatal(err)
	}
	wantError(t, sim.Merge(here), "does not belong")
	wantError(t, sim.Merge(t.TempDir()), "holds no study")
}

func TestForeignFolderIsLeftAlone(t *testing.T) {
	dir, busy := t.TempDir(), t.TempDir()
	constant := func(v float64) sim.Estimator {
		return sim.Custom("mine", func(sim.Sample) ([]roc.Row, error) { return []roc.Row{{Quantity: "auc", Estimate: v}}, nil })
	}
	study := smallStudy(constant(0.5)).Out(dir)
	numbers(t, study.Run())
	before := contents(t, dir)
	for words, changed := range map[string]sim.Study{
		"seed":                study.Seed(2),
		"25 data sets":        study.Reps(26),
		"level":               study.Level(0.9),
		"other scenarios":     study.Where("scenario", "good"),
		"divided by 1":        study.Shard(1, 2),
		"gives other numbers": smallStudy(constant(0.6)).Out(dir),
	} {
		wantError(t, changed.Run(), words)
	}
	if !maps.Equal(before, contents(t, dir)) {
		t.Error("the folder changed")
	}
	if err := os.WriteFile(filepath.Join(busy, "thesis.tex"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	if wantError(t, study.Out(busy).Run(), "other files"); len(contents(t, busy)) != 1 {
		t.Error("a file was added to a folder of other things")
	}
}

// counting calls then with the number of its calls so far.
func counting(calls *atomic.Int64, then func(int64)) sim.Estimator {
	return sim.Method("counting", func(a roc.Analysis) roc.Table {
		then(calls.Add(1))
		return a.Binormal(roc.Draws(10)).AUC()
	})
}

// resumes checks that a study of which done replicates are saved runs only the others, and a check of each cell begun.
func resumes(t *testing.T, dir string, done int64) {
	t.Helper()
	var calls atomic.Int64
	study := smallStudy(counting(&calls, func(int64) {}))
	got := numbers(t, study.Out(dir).Run())
	if want := 100 - done + (done+24)/25; calls.Load() != want {
		t.Errorf("%d replicates ran, want %d", calls.Load(), want)
	}
	if want := numbers(t, study.Run()); got != want || numbers(t, sim.Merge(dir)) != want {
		t.Error("the resumed study differs from one run")
	}
}

func TestInterruptedRunResumes(t *testing.T) {
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stopping := counting(new(atomic.Int64), func(calls int64) {
		if calls == 41 {
			cancel()
		}
	})
	if err := smallStudy(stopping).Threads(1).Context(ctx).Out(dir).Run().Err(); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	resumes(t, dir, 40)
}

func TestKilledRunResumes(t *testing.T) {
	const variable = "ROCBOOK_TEST_KILL_IN"
	if dir := os.Getenv(variable); dir != "" {
		smallStudy(counting(new(atomic.Int64), func(calls int64) {
			if self, _ := os.FindProcess(os.Getpid()); calls == 61 && self.Kill() == nil {
				time.Sleep(time.Minute)
			}
		})).Threads(1).Out(dir).Run()
		return
	}
	dir := t.TempDir()
	child := exec.Command(os.Args[0], "-test.run=^TestKilledRunResumes$")
	child.Env = append(os.Environ(), variable+"="+dir)
	if child.Run() == nil {
		t.Fatal("the run was not killed")
	}
	resumes(t, dir, 60)
}

func TestNotebookKeepsOnlyWhatCannotGoStale(t *testing.T) {
	kernel := t.TempDir()
	t.Setenv("GONB_TMP_DIR", kernel)
	entries := func() int {
		kept, _ := filepath.Glob(filepath.Join(kernel, ".rocbook-memo", "*"))
		return len(kept)
	}
	study := sim.Transform(0.8).Where("truth", "logit").Sizes(sim.Size{25, 25}).Reps(5)
	first := numbers(t, study.Run())
	if again := numbers(t, study.Run()); again != first || entries() != 1 {
		t.Errorf("%d entries are kept, want the study and none of its fits; equal numbers: %v", entries(), again == first)
	}
	if numbers(t, study.Seed(2).Run()) == first {
		t.Error("another seed got the kept result")
	}
	for _, v := range []float64{0.6, 0.7} {
		mine := sim.Custom("mine", func(sim.Sample) ([]roc.Row, error) { return []roc.Row{{Quantity: "auc", Estimate: v}}, nil })
		if got := study.Estimators(mine).Run().Estimates().Where("method", "mine").Col("q025").Float(0); got != v {
			t.Errorf("an edited function gave %v, want %v", got, v)
		}
	}
}
