package main

import (
	"context"
	"fmt"
	"regexp"
	"time"
)

// mostPortable limits the CPU time without assembly, as a multiple of that with it.
const mostPortable = 3.5

// builds are the best kernels that this processor has, those for AVX2, and those in plain Go.
var builds = [...]struct {
	tags string
	env  []string
}{{}, {env: []string{"GODEBUG=cpu.avx512f=off"}}, {tags: "purego"}}

// portable measures the workloads that use vector kernels in each build, and returns their table.
func (r *runner) portable(ctx context.Context, only *regexp.Regexp) (string, error) {
	defer func() { r.tags, r.env = "", nil }()
	t := table{{"Work", "CPU, s", "AVX2 alone", "Portable", "Times the first", "Met"}}
	uses := regexp.MustCompile(`^(bnp|kernel|transform),`)
	for _, w := range append([]workload{{name: "bnp, " + headline.name + ", `--draws 8000`"}}, workloads...) {
		if !uses.MatchString(w.name) || !only.MatchString(w.name) {
			continue
		}
		best, err := r.fastest(len(builds), time.Minute, func(k int) (measurement, error) {
			r.tags, r.env = builds[k].tags, builds[k].env
			return r.once(ctx, w)
		})
		if err != nil {
			return "", fmt.Errorf("%s: %w", w.name, err)
		}
		cpu := [...]float64{best[0].cpu, best[1].cpu, best[2].cpu}
		if cpu[0] > 0 {
			times := cpu[2] / cpu[0]
			t = append(t, []string{
				w.name, figure(cpu[0]), figure(cpu[1]), figure(cpu[2]), figure(times), verdict(times <= mostPortable),
			})
		}
	}
	return join(t), nil
}

// once measures a workload's benchmark or, if it has none, the headline command.
func (r *runner) once(ctx context.Context, w workload) (measurement, error) {
	if w.benchmark != "" {
		return r.measure(ctx, w.benchmark, "-test.cpu=2")
	}
	f, err := r.fit(ctx, headline, "--draws=8000")
	return f.measurement, err
}
