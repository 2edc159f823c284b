package roc_test

import (
	"math"
	"runtime/debug"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/roc"
)

// coxCohort has a standard normal marker x, hazard exp(x), and censoring at rate 1.
func coxCohort(s *rng.Stream, n int) frame.Frame {
	time, event, marker := make([]float64, n), make([]float64, n), drawNormals(s, n, 0, 1)
	for i, x := range marker {
		time[i], event[i] = s.Exp()*math.Exp(-x), 1
		if censored := s.Exp(); censored < time[i] {
			time[i], event[i] = censored, 0
		}
	}
	return followed(time, event, marker)
}

// growthCase is a method's work on a simulated cohort.
type growthCase struct {
	name string
	work func(frame.Frame) roc.Table
}

// BenchmarkGrowth runs every method and target on 6000 and on 60,000 rows, with 500 resamples or the default
// number of posterior draws, and the empirical curve also on one and on ten million rows.
func BenchmarkGrowth(b *testing.B) {
	sizes := func(c growthCase, rows int, simulate func(rows int) frame.Frame) {
		b.Run(c.name, func(b *testing.B) {
			for k, size := range []string{"1x", "10x"} {
				b.Run(size, func(b *testing.B) {
					data := simulate(rows * (1 + 9*k))
					if rows >= 1e6 { // A virtual machine's first touch of a page costs many times the later ones.
						c.work(data)
					}
					testkit.Measure(b, func() error { return c.work(data).Err() })
				})
			}
		})
	}
	for _, c := range append(fitCases(), comparisonCases()...) {
		sizes(c, 6000, func(rows int) frame.Frame { return testkit.Cohort(rows, 1) })
	}
	for _, c := range []struct {
		name  string
		draws int
	}{{"cox", 500}, {"ipcw", 500}, {"km", 0}, {"wkm", 0}} {
		sizes(growthCase{c.name, func(data frame.Frame) roc.Table {
			return survivalMethods[c.name](biliBy(data, 1), roc.Draws(c.draws)).Tidy()
		}}, 6000, func(rows int) frame.Frame { return coxCohort(rng.New(1), rows) })
	}
	sizes(growthCase{"wkm-epanechnikov", func(data frame.Frame) roc.Table {
		return survivalMethods["wkm"](biliBy(data, 1), roc.Draws(0), roc.KernelShape(roc.EpanechnikovKernel)).Tidy()
	}}, 6000, func(rows int) frame.Frame { return coxCohort(rng.New(1), rows) })
	for _, c := range []growthCase{
		{"millions-delong", func(data frame.Frame) roc.Table { return markerY(data).Empirical(roc.Draws(0)).Tidy() }},
		{"millions-bootstrap", func(data frame.Frame) roc.Table { return markerY(data).Empirical(roc.Draws(50)).Tidy() }},
	} {
		sizes(inFreshMemory(c), 1_000_000, func(rows int) frame.Frame { return testkit.Markers(rows, 1) })
	}
}

// inFreshMemory makes every run take its memory from the system, as a single call does.
// Otherwise only the smaller size, which is repeated many times, would reuse its heap.
func inFreshMemory(c growthCase) growthCase {
	return growthCase{c.name, func(data frame.Frame) roc.Table {
		debug.FreeOSMemory()
		return c.work(data)
	}}
}

func fitCases() (cases []growthCase) {
	type method = func(roc.Analysis, ...roc.Option) roc.Result
	targets := map[string]func(roc.Analysis) roc.Analysis{
		"":             func(a roc.Analysis) roc.Analysis { return a },
		"-conditional": func(a roc.Analysis) roc.Analysis { return a.Cond("x") },
		"-adjusted":    func(a roc.Analysis) roc.Analysis { return a.Adjust("x") },
	}
	add := func(name string, fit method, suffixes []string, opts ...roc.Option) {
		for _, suffix := range suffixes {
			cases = append(cases, growthCase{name + suffix, func(data frame.Frame) roc.Table {
				return fit(targets[suffix](markerY(data)), opts...).Tidy()
			}})
		}
	}
	all, draws := []string{"", "-conditional", "-adjusted"}, roc.Draws(500)
	pooled, covariates := all[:1], all[1:]
	add("empirical", roc.Analysis.Empirical, pooled, draws)
	add("bayesboot", roc.Analysis.BayesBoot, pooled)
	add("binormal", roc.Analysis.Binormal, pooled, draws)
	add("kernel", roc.Analysis.Kernel, all, draws)
	add("linear", roc.Analysis.Linear, covariates, draws)
	add("linear-empirical", roc.Analysis.Linear, covariates, draws, roc.Errors(roc.EmpiricalErrors))
	add("robust", roc.Analysis.Robust, all, draws)
	add("bnp", roc.Analysis.BNP, all, roc.Draws(8000))
	add("transform", roc.Analysis.Transform, all, draws)
	for _, band := range []roc.BandKind{roc.PSN, roc.JMS} {
		add("band-"+string(band), func(a roc.Analysis, opts ...roc.Option) roc.Result { return a.Empirical(opts...).Band(band) }, pooled, draws)
	}
	add("band-dek", func(a roc.Analysis, opts ...roc.Option) roc.Result { return a.Binormal(opts...).Band(roc.DEK) }, pooled, draws)
	return append(cases, growthCase{"generalized", func(data frame.Frame) roc.Table { return bothEnds(data).Empirical(roc.Draws(0)).Tidy() }})
}

func comparisonCases() (cases []growthCase) {
	for _, test := range []roc.Procedure{roc.DeLong, roc.Bootstrap, roc.Venkatraman, roc.L2, roc.Transform} {
		opts := []roc.Option{roc.Draws(500)}
		if test == roc.DeLong || test == roc.Transform {
			opts = nil
		}
		cases = append(cases, growthCase{"paired-" + string(test), func(data frame.Frame) roc.Table {
			return markerY(data).Markers("y", "y2").Compare(test, opts...).Tidy()
		}})
		if test != roc.Transform {
			cases = append(cases, growthCase{"unpaired-" + string(test), func(data frame.Frame) roc.Table {
				return markerY(data).By("g").Compare(test, opts...).Tidy()
			}})
		}
	}
	return cases
}
