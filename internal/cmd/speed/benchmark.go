package main

import (
	"context"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rocbook/rocbook/internal/plumbing/testkit"
)

// warmCell is the one benchmark that is not in the package roc.
const warmCell = "WarmCell"

// A runner runs benchmarks and peers, each in a process of its own.
type runner struct {
	root, scratch string
	least         time.Duration
	rounds        int
	log           io.Writer

	// tags and env choose the build of our side, and are empty for the usual one.
	tags string
	env  []string

	built     []string // the binaries in scratch
	processor string
	loads     []float64 // the load average after each benchmark
}

// A measurement is the cost of one run of a benchmark. What was not measured is 0.
type measurement struct {
	cpu, wall, megabytes float64
	// exp is the time of math.Exp around the run, in nanoseconds.
	exp float64
	// effective is the median effective sample size of a fit's AUCs, and leastEffective the least.
	effective, leastEffective float64
	// skipped is the reason, if the benchmark did not run.
	skipped string
}

// fastest measures so many variants in turn, round after round, and keeps the least times and the most memory of
// each. Other work on the machine only adds time, and may last for several runs. No round begins after the limit.
func (r *runner) fastest(
	variants int, limit time.Duration, measure func(variant int) (measurement, error),
) ([]measurement, error) {
	best, start := make([]measurement, variants), time.Now()
	for round := 0; round == 0 || round < r.rounds && time.Since(start) < limit; round++ {
		for k, b := range best {
			m, err := measure(k)
			if err != nil {
				return nil, err
			}
			if round > 0 {
				if b.cpu < m.cpu {
					m.exp = b.exp
				}
				m.cpu, m.wall, m.megabytes = min(m.cpu, b.cpu), min(m.wall, b.wall), max(m.megabytes, b.megabytes)
			}
			best[k] = m
		}
	}
	return best, nil
}

// measure runs the benchmark with a name such as "BNP/pooled".
func (r *runner) measure(ctx context.Context, benchmark string, flags ...string) (measurement, error) {
	pkg, least := "roc", r.least.String()
	if benchmark == warmCell {
		pkg, least = "internal/plumbing/lab", "6x"
	}
	fmt.Fprintln(r.log, "Measuring", benchmark, strings.Join(flags, " "))
	exact := "^Benchmark" + strings.ReplaceAll(regexp.QuoteMeta(benchmark), "/", "$/^") + "$"
	out, err := r.test(ctx, pkg, append(flags, "-test.bench", exact, "-test.benchtime", least)...)
	if err != nil {
		return measurement{}, err
	}
	if _, rest, ok := strings.Cut(out, "\ncpu: "); ok {
		r.processor, _, _ = strings.Cut(rest, "\n")
	}
	r.noteLoad()
	return parseBenchmark(out)
}

// test runs a package's test binary without its tests.
func (r *runner) test(ctx context.Context, pkg string, flags ...string) (string, error) {
	binary, err := r.build(ctx, pkg, "test", "-c", "-vet=off")
	if err != nil {
		return "", err
	}
	out, _, err := timed(ctx, filepath.Join(r.root, pkg), r.env, binary, append(flags, "-test.run=^$", "-test.v")...)
	return out, err
}

// build returns the binary that a go command makes of a package, and runs that command once.
func (r *runner) build(ctx context.Context, pkg string, command ...string) (string, error) {
	binary := filepath.Join(r.scratch, filepath.Base(pkg)+r.tags+".exe")
	if slices.Contains(r.built, binary) {
		return binary, nil
	}
	r.built = append(r.built, binary)
	_, err := output(ctx, filepath.Join(r.root, pkg), "go", append(command, "-tags=kernel,"+r.tags, "-o", binary)...)
	return binary, err
}

// output runs a program in dir. An error ends with all that it printed.
func output(ctx context.Context, dir, program string, args ...string) (string, error) {
	out, _, err := timed(ctx, dir, nil, program, args...)
	return out, err
}

// timed is output with further environment variables, and also gives the program's CPU time and peak memory.
func timed(ctx context.Context, dir string, env []string, program string, args ...string) (string, measurement, error) {
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	cmd.Env = append(cmd.Environ(), env...)
	out, err := cmd.Output()
	if ctx.Err() != nil {
		return "", measurement{}, ctx.Err()
	}
	if err != nil {
		return "", measurement{}, fmt.Errorf("%s: %w\n%s%s", filepath.Base(program), err, out, stderr.String())
	}
	state := cmd.ProcessState
	cpu := state.UserTime() + state.SystemTime()
	return string(out), measurement{cpu: cpu.Seconds(), megabytes: testkit.Peak(state) / 1e6}, nil
}

var (
	resultLine = regexp.MustCompile(`(?m)^Benchmark\S+\s+\d+\s+(.* ns/op.*)$`)
	skipLines  = regexp.MustCompile(`\.go:\d+: (.*)\n\s*--- SKIP`)
)

// parseBenchmark reads the verbose output of one benchmark.
func parseBenchmark(out string) (measurement, error) {
	if skip := skipLines.FindStringSubmatch(out); skip != nil {
		return measurement{skipped: skip[1]}, nil
	}
	results := resultLine.FindAllStringSubmatch(out, -1)
	if len(results) != 1 {
		return measurement{}, fmt.Errorf("expected the result of one benchmark, and got:\n%s", out)
	}
	metrics := map[string]float64{}
	for pair := range slices.Chunk(strings.Fields(results[0][1]), 2) {
		value, err := strconv.ParseFloat(pair[0], 64)
		if err != nil {
			return measurement{}, err
		}
		metrics[pair[len(pair)-1]] = value
	}
	return measurement{
		cpu: metrics["cpu-s/op"], wall: metrics["ns/op"] / 1e9, megabytes: metrics["peak-MB"],
		effective: metrics["ess"], leastEffective: metrics["least-ess"],
	}, nil
}
