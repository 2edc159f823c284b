package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"
)

// leastSpeedUp is what two threads must gain over one, on work that takes one thread over a second.
const leastSpeedUp = 1.7

// An outcome is all that was measured for a workload.
type outcome struct {
	workload
	ours   measurement
	theirs []peerTime
	// threads has the wall times on one thread and on two, if they were measured.
	threads [2]float64
}

// targets measures the workloads whose names match, and returns their tables.
func (r *runner) targets(ctx context.Context, only *regexp.Regexp, runPeers bool) (string, error) {
	chosen := slices.DeleteFunc(slices.Clone(workloads), func(w workload) bool { return !only.MatchString(w.name) })
	if len(chosen) == 0 {
		return "", fmt.Errorf("no row matches %q", only)
	}
	outcomes, err := r.ourSide(ctx, chosen)
	if err != nil {
		return "", err
	}
	for i, o := range outcomes {
		if o.ours.skipped != "" {
			continue
		}
		if outcomes[i].theirs, err = r.theirSide(ctx, o.workload, runPeers, o.ours.exp); err != nil {
			return "", fmt.Errorf("%s: %w", o.name, err)
		}
	}
	return targetTables(outcomes), nil
}

// ourSide measures workloads on two threads, and on one too if that may take over a second. Each round takes in all
// of them, so that the runs of one lie far apart.
func (r *runner) ourSide(ctx context.Context, chosen []workload) (outcomes []outcome, err error) {
	long := false
	best, err := r.fastest(2*len(chosen), time.Hour, func(k int) (measurement, error) {
		w, threads := chosen[k/2], 2-k%2
		if threads == 1 && !long {
			return measurement{cpu: math.Inf(1), wall: math.Inf(1)}, nil
		}
		before := expNanoseconds()
		m, err := r.measure(ctx, w.benchmark, fmt.Sprint("-test.cpu=", threads))
		if err != nil {
			return m, fmt.Errorf("%s: %w", w.name, err)
		}
		m.exp = (before + expNanoseconds()) / 2
		long = m.cpu > 1 && w.wall == 0 && runtime.NumCPU() > 1
		return m, nil
	})
	if err != nil {
		return nil, err
	}
	for i, w := range chosen {
		o, single := outcome{workload: w, ours: best[2*i]}, best[2*i+1].wall
		if single > 1 && !math.IsInf(single, 1) {
			o.threads = [2]float64{single, o.ours.wall}
		}
		outcomes = append(outcomes, o)
	}
	return outcomes, nil
}

// theirSide runs the peers, or scales their times to a machine on which math.Exp takes exp nanoseconds.
func (r *runner) theirSide(ctx context.Context, w workload, runPeers bool, exp float64) (times []peerTime, err error) {
	for _, p := range w.peers {
		var command []string
		if runPeers && p.job != "" {
			command = p.command(ctx)
		}
		t := p.scaled(exp)
		if command != nil {
			if t, err = r.timePeer(ctx, p, command); err != nil {
				return nil, err
			}
		}
		times = append(times, t)
	}
	return times, ctx.Err()
}

func targetTables(outcomes []outcome) string {
	costs := table{{"Work", "CPU, s", "Wall, s", "Peak, MB", "Peer", "Peer's CPU, s", "Ratio", "Target", "Met"}}
	draws := table{{"Bayesian fit", "Effective draws", "In a CPU second", "In a wall second", "Those of the worst AUC"}}
	threads := table{{"Work over a second", "One thread, s", "Two threads, s", "Speed-up", "Target", "Met"}}
	for _, o := range outcomes {
		costs = append(costs, o.costs()...)
		if m := o.ours; m.effective > 0 {
			draws = append(draws, []string{
				o.name, figure(m.effective), figure(m.effective / m.cpu), figure(m.effective / m.wall), figure(cmp.Or(m.leastEffective, m.effective)),
			})
		}
		if one, two := o.threads[0], o.threads[1]; one > 0 {
			threads = append(threads, []string{o.name, figure(one), figure(two), figure(one / two), fmt.Sprint(leastSpeedUp), verdict(one/two >= leastSpeedUp)})
		}
	}
	return join(costs, draws, threads)
}

// costs returns the workload's line, and one more for each further peer.
func (o outcome) costs() (lines table) {
	m := o.ours
	if m.skipped != "" {
		return table{{o.name, "", "", "", "", "", "", "", "not run: " + m.skipped}}
	}
	for _, t := range o.theirs {
		lines = append(lines, []string{"", "", "", "", t.label, figure(t.seconds), figure(t.seconds / m.cpu), "", ""})
	}
	if lines == nil {
		lines = table{make([]string, 9)}
	}
	var targets []string
	met := true
	if o.times > 0 {
		targets, met = append(targets, fmt.Sprintf("%v×", o.times)), m.cpu > 0 && o.theirs[0].seconds >= o.times*m.cpu
	}
	if o.megabytes > 0 {
		targets, met = append(targets, fmt.Sprintf("%v MB", o.megabytes)), met && m.megabytes < o.megabytes
	}
	if o.wall > 0 {
		targets, met = append(targets, fmt.Sprintf("%v s wall", o.wall)), met && m.wall <= o.wall
	}
	copy(lines[0], []string{o.name, figure(m.cpu), figure(m.wall), figure(m.megabytes)})
	if targets != nil {
		copy(lines[0][7:], []string{strings.Join(targets, ", "), verdict(met)})
	}
	return lines
}
