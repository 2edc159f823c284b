package main

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"time"
)

// Ten times the rows may cost so many times the CPU time and the memory.
const (
	mostTime   = 12
	mostMemory = 10
)

// mayBeQuadratic lists the methods that those limits do not bind.
var mayBeQuadratic = []string{"generalized", "km", "wkm", "wkm-epanechnikov"}

var methodLine = regexp.MustCompile(`(?m)^BenchmarkGrowth/([^/\s]+)$`)

// growth measures the methods of BenchmarkGrowth whose names match, and returns their table.
func (r *runner) growth(ctx context.Context, only *regexp.Regexp) (string, error) {
	// With no size chosen, the benchmark only names its methods.
	out, err := r.test(ctx, "roc", "-test.bench=^BenchmarkGrowth$/./^$")
	if err != nil {
		return "", err
	}
	t := table{{"Method", "CPU, s", "At ten times the rows", "Factor", "Peak, MB", "At ten times the rows", "Factor", "Met"}}
	for _, match := range methodLine.FindAllStringSubmatch(out, -1) {
		method := match[1]
		if !only.MatchString(method) {
			continue
		}
		sizes, err := r.fastest(2, time.Minute, func(k int) (measurement, error) {
			return r.measure(ctx, "Growth/"+method+"/"+[]string{"1x", "10x"}[k], "-test.cpu=2")
		})
		if err != nil {
			return "", err
		}
		t = append(t, growthLine(method, sizes[0], sizes[1]))
	}
	if len(t) == 1 {
		return "", fmt.Errorf("no method matches %q", only)
	}
	return join(t), nil
}

func growthLine(method string, small, large measurement) []string {
	time, memory := large.cpu/small.cpu, large.megabytes/small.megabytes
	met := verdict(time <= mostTime && memory <= mostMemory)
	if slices.Contains(mayBeQuadratic, method) {
		met = "no limit"
	}
	return []string{method, figure(small.cpu), figure(large.cpu), figure(time), figure(small.megabytes), figure(large.megabytes), figure(memory), met}
}
