//go:build slow

package sim

import (
	"flag"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"testing"

	"github.com/rocbook/rocbook/internal/plumbing/simlog"
)

var (
	coverageReps = flag.Int("coverage-reps", 1000, "data sets in each cell of TestCoverageInFull")
	coverageSeed = flag.Uint64("coverage-seed", 1, "the seed of TestCoverageInFull; reruns take the next ones")
	coverageOut  = flag.String("coverage-out", "", "a folder that keeps the studies of TestCoverageInFull, so that it resumes")
)

const (
	// widest bounds the median ratio of widths over all cells, at all levels, of the curve's trials and of each other.
	widest = 1.25
	// warnedUnder is the coverage at the level 0.95 under which an interval that is not promised must warn.
	warnedUnder = 0.9
)

// TestCoverageInFull holds every promised method to the target at each level, and the others to their warnings.
// A cell that misses is run again on new data sets, 1000 and then 10,000, and the last run counts.
// Its subtests are named as in level_0.95/binormal, and log the rows of the manual's table.
func TestCoverageInFull(t *testing.T) {
	ratios, runs := map[string][]float64{}, 0
	for _, level := range slices.Sorted(maps.Keys(targets)) {
		t.Run(fmt.Sprint("level_", level), func(t *testing.T) {
			for i, newTrial := range trials {
				part := newTrial()
				family := part.name
				if i < len(curveTrials) {
					family = "the curve"
				}
				t.Run(part.name, func(t *testing.T) {
					ratios[family], runs = append(ratios[family], examine(t, part, level)...), runs+1
				})
			}
		})
	}
	for _, family := range slices.Sorted(maps.Keys(ratios)) {
		slices.Sort(ratios[family])
		t.Logf("%s: median width ratio %.3f", family, median(ratios[family]))
		if runs == len(targets)*len(trials) && median(ratios[family]) > widest {
			t.Errorf("the intervals of %s are too wide", family)
		}
	}
}

// examine runs a trial, and returns its ratios of widths.
func examine(t *testing.T, part trial, level float64) (ratios []float64) {
	if level != 0.95 {
		if part = part.promisesOnly(); len(part.methods) == 0 {
			return nil
		}
	}
	study := publishedStudy(coverageName, *coverageReps, collect(part.populations, part.scenario)).Level(level).Seed(*coverageSeed)
	if *coverageOut != "" {
		study = study.Out(filepath.Join(*coverageOut, fmt.Sprint(part.name, "-", level)))
	}
	result := study.Run()
	if result.Err() != nil {
		t.Fatal(result.Err())
	}
	again, verdicts := rerunner{t, part, result, map[string]Result{}}, result.verdicts()
	for _, m := range part.methods {
		var first, last, widths []float64
		reps, silent := 0, 0.0
		for _, v := range verdicts {
			if v.method != m.name {
				continue
			}
			widths = append(widths, v.widthRatios...)
			for _, cell := range v.coverages {
				first, reps = append(first, cell.Average.Value), max(reps, cell.Source.Reps)
				if v.promised {
					last = append(last, again.settle(cell, v.target(level), coverageOf))
				}
			}
			for _, cell := range v.silent {
				if !v.promised && level == 0.95 && !part.replaced(m.name) {
					silent = max(silent, 1-again.settle(cell, warnedUnder, honestyOf))
				}
			}
		}
		if len(first) == 0 {
			t.Fatalf("%s gave no intervals: %v", m.name, result.Notes())
		}
		slices.Sort(first)
		slices.Sort(widths)
		t.Logf("%s: %d cells of %d data sets; median %.3f, least %.3f", m.name, len(first), reps, median(first), first[0])
		if m.promised {
			t.Logf("%s: least after reruns %.3f; width %.2f", m.name, slices.Min(last), median(widths))
		} else if silent > 0 {
			t.Logf("%s: most silent misses %.3f", m.name, silent)
		}
		ratios = append(ratios, widths...)
	}
	return ratios
}

// coverageOf and honestyOf find in a verdict of one cell what must reach a target: the share of data sets that
// covered, or that covered or warned.
func coverageOf(v *verdict) metric { return v.coverages[0] }
func honestyOf(v *verdict) metric  { return v.silent[0] }

func success(m metric) float64 {
	if m.Name == "silent_miss" {
		return 1 - m.Average.Value
	}
	return m.Average.Value
}

// promisesOnly keeps the promised methods, and the former defaults that they replace.
func (t trial) promisesOnly() trial {
	all := t
	t.methods = slices.DeleteFunc(slices.Clone(t.methods), func(m intervalMethod) bool { return !m.promised && !all.replaced(m.name) })
	return t
}

func (t trial) replaced(name string) bool {
	return slices.ContainsFunc(t.methods, func(m intervalMethod) bool { return m.replaces == name })
}

// A rerunner runs cells of a trial again, and keeps the results.
type rerunner struct {
	t     *testing.T
	trial trial
	first Result
	known map[string]Result
}

// settle returns the share of a cell's data sets that succeed, from the first run that reaches the target or else the
// longest, which fails the test. A method that is only measured is run again if its miss is beyond chance.
func (r rerunner) settle(m metric, target float64, find func(*verdict) metric) float64 {
	cell, history := r.first.design.Cells[m.Source.Cell], fmt.Sprintf("%.3f", success(m))
	longest, measured := 10_000, m.Name == "silent_miss"
	if measured {
		longest = 1000
	}
	for round := uint64(1); success(m) < target; round++ {
		reps := m.Source.Reps + m.Source.Failed
		if measured && chanceOf(target, success(m), m.Source.Reps) > 0.05 {
			break
		}
		if reps >= longest {
			r.t.Errorf("%s, %s, %s: %s misses the target %v: %s", cell, m.Source.Method, m.Key.Quantity, m.Name, target, history)
			return success(m)
		}
		more := longest
		if reps < 1000 {
			more = 1000
		}
		verdicts := r.run(cell, m, more, round).verdicts()
		i := slices.IndexFunc(verdicts, func(v *verdict) bool { return v.quantity == m.Key.Quantity })
		m = find(verdicts[i])
		history += fmt.Sprintf(", then %.4f of %d", success(m), m.Source.Reps)
		if success(m) >= target {
			r.t.Logf("%s, %s, %s: %s", cell, m.Source.Method, m.Key.Quantity, history)
		}
	}
	return success(m)
}

func (r rerunner) run(cell simlog.Cell, missed metric, reps int, round uint64) Result {
	method := r.trial.methods[slices.IndexFunc(r.trial.methods, func(m intervalMethod) bool { return m.name == missed.Source.Method })]
	run := func(m intervalMethod, reps int) Result {
		alone := r.trial
		alone.methods = []intervalMethod{m.on(0)}
		scenarios := slices.DeleteFunc(collect(alone.populations, alone.scenario), func(s Scenario) bool {
			return !slices.Equal(s.tags, cell.Scenario)
		})
		study := publishedStudy(coverageName, reps, scenarios, Size{cell.Controls, cell.Cases})
		result := study.Level(r.first.Level()).Seed(*coverageSeed + round).Run()
		if result.Err() != nil {
			r.t.Fatal(result.Err())
		}
		return result
	}
	// Only the part of the method that gives the quantity need run.
	part := slices.IndexFunc(method.parts, func(m intervalMethod) bool {
		return slices.ContainsFunc(run(m, 5).found.Metrics, func(got metric) bool { return got.Key.Quantity == missed.Key.Quantity })
	})
	key := fmt.Sprint(cell, method.name, part, reps)
	if part >= 0 {
		method = method.parts[part]
	}
	if _, done := r.known[key]; !done {
		r.known[key] = run(method, reps)
	}
	return r.known[key]
}
