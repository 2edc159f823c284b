package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/atomicfile"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/mcmc"
)

const (
	seeds = 10
	// mostScatter limits the SD of an estimate over seeds, as a share of its posterior SD.
	mostScatter = 0.1
	// leastGain is the aim for our effective draws a CPU second over the peer's.
	leastGain = 1000
)

// A command is a default Bayesian fit, with the CPU seconds that it may take on any seed.
type command struct {
	name, job string // job is its name in effective.R
	seconds   float64
	peerSeeds int
	// recorded is what effective.R gave for those seeds on a two-core AMD EPYC.
	recorded peerRun
	args     []string
}

var headline = command{"`endocrine`, six points", "six", 5, 4, peerRun{"1.0-9, 4 seeds", 244, 234}, []string{
	"fit", "endocrine", "--marker=bmi", "--method=bnp", "--cond=gender + f(age,K=3)", "--at=age=30,45,60",
}}

func paperCommand(data string) command {
	ages := strings.ReplaceAll(strings.Trim(fmt.Sprint(num.Linspace(22, 80, 30)), "[]"), " ", ",")
	recorded := peerRun{"1.0-9, 56 curves from 80 of 8000 draws, 1 seed", 1832, 120}
	return command{"`endosyn`, 60 curves", "sixty", 20, 1, recorded, []string{
		"fit", data, "--marker=bmi", "--status=cvd_idf=1", "--method=bnp", "--at=age=" + ages,
		"--cond=gender + f(age,by=gender,K=c(0,0))", "--cond-cases=gender + f(age,by=gender,K=c(4,4))",
	}}
}

// A fit is what one run of a command cost and gave.
type fit struct {
	measurement
	rhat      float64
	areas, sd []float64
}

// converged runs the commands whose names match on every seed, and returns their tables.
func (r *runner) converged(ctx context.Context, only *regexp.Regexp, runPeers bool) (string, error) {
	commands := []command{headline}
	dir := os.Getenv("ROCBOOK_DATA")
	if dir != "" {
		commands = append(commands, paperCommand(filepath.Join(dir, "endosyn.csv")))
	}
	costs := table{{
		"Fit", "CPU, s: median", "Most", "Target", "Peak, MB", "Worst R-hat", "Least effective draws",
		"Effective draws a CPU second", "SD over seeds / posterior SD", "Met",
	}}
	peers := table{{"Fit", "Peer", "CPU, s", "Least effective draws", "In a CPU second", "Ours over that", "Met"}}
	runPeers = runPeers && peer{pkg: "ROCnReg"}.command(ctx) != nil
	for _, c := range commands {
		if !only.MatchString(c.name) {
			continue
		}
		var fits []fit
		for seed := range seeds {
			f, err := r.fit(ctx, c, fmt.Sprint("--seed=", seed+1))
			if err != nil {
				return "", err
			}
			fits = append(fits, f)
		}
		costs = append(costs, c.line(fits))
		theirs, err := r.peerOf(ctx, c, runPeers)
		if err != nil {
			return "", err
		}
		peers = append(peers, c.beside(theirs, median(fits, fit.rate)))
	}
	return join(costs, peers), nil
}

func (f fit) rate() float64 { return f.leastEffective / f.cpu }

func median(fits []fit, value func(fit) float64) float64 {
	return num.SelectQuantile(lists.Map(fits, value), 0.5)
}

func (c command) line(fits []fit) []string {
	cpu := func(f fit) float64 { return f.cpu }
	slowest := slices.Max(lists.Map(fits, cpu))
	peak := slices.Max(lists.Map(fits, func(f fit) float64 { return f.megabytes }))
	rhat := slices.Max(lists.Map(fits, func(f fit) float64 { return f.rhat }))
	least := slices.Min(lists.Map(fits, func(f fit) float64 { return f.leastEffective }))
	scatter := 0.0
	for point := range fits[0].areas {
		sd := stat.StdDev(lists.Map(fits, func(f fit) float64 { return f.areas[point] }), nil)
		scatter = max(scatter, sd/median(fits, func(f fit) float64 { return f.sd[point] }))
	}
	met := slowest <= c.seconds && peak < paperMegabytes && scatter < mostScatter &&
		rhat < mcmc.Converged.Rhat && least >= mcmc.Converged.Bulk
	return []string{
		c.name, figure(median(fits, cpu)), figure(slowest), fmt.Sprint(c.seconds), figure(peak),
		fmt.Sprintf("%.4f", rhat), figure(least), figure(median(fits, fit.rate)),
		fmt.Sprintf("%.3f", scatter), verdict(met),
	}
}

// fit runs a command, which it first builds if need be.
func (r *runner) fit(ctx context.Context, c command, flags ...string) (f fit, err error) {
	binary, err := r.build(ctx, "cmd/rocbook", "build")
	if err != nil {
		return f, err
	}
	fmt.Fprintln(r.log, "Measuring", c.name, strings.Join(flags, " "))
	out, cost, err := timed(ctx, r.root, r.env, binary, slices.Concat(c.args, flags, []string{"--format=json"})...)
	if err != nil {
		return f, err
	}
	r.noteLoad()
	var result struct {
		Rows []struct {
			Quantity     string
			Estimate, SE json.RawMessage
		}
	}
	if err := json.Unmarshal([]byte(out), &result); err != nil {
		return f, err
	}
	f.measurement = cost
	for _, row := range result.Rows {
		estimate, _ := strconv.ParseFloat(string(row.Estimate), 64)
		switch row.Quantity {
		case "auc":
			sd, _ := strconv.ParseFloat(string(row.SE), 64)
			f.areas, f.sd = append(f.areas, estimate), append(f.sd, sd)
		case "rhat":
			f.rhat = estimate
		case "ess":
			f.leastEffective = estimate
		}
	}
	if len(f.areas) == 0 || f.rhat == 0 {
		return f, fmt.Errorf("%s gave no areas or no R-hat", c.name)
	}
	return f, nil
}

// A peerRun is ROCnReg's version and what was extrapolated, its CPU time, and the effective draws of its worst AUC.
type peerRun struct {
	about          string
	seconds, least float64
}

// peerOf runs ROCnReg on a command's model, or returns its recorded run.
func (r *runner) peerOf(ctx context.Context, c command, run bool) (peerRun, error) {
	if !run {
		c.recorded.about += "; recorded on an AMD EPYC"
		return c.recorded, nil
	}
	data := c.args[1]
	if data == "endocrine" {
		data = filepath.Join(r.scratch, "endocrine.csv")
		if err := atomicfile.Write(data, datasets.Endocrine().WriteCSV); err != nil {
			return peerRun{}, err
		}
	}
	fmt.Fprintln(r.log, "Measuring ROCnReg", c.name)
	runs := make([]peerRun, c.peerSeeds)
	for k := range runs {
		out, err := output(ctx, r.root, "Rscript", scripts+"effective.R", c.job, data, fmt.Sprint(k+1))
		if err == nil {
			runs[k], err = readPeerRun(out)
		}
		if err != nil {
			return peerRun{}, err
		}
	}
	return typical(runs), nil
}

// typical returns the least time of some runs, and the median of their effective draws.
func typical(runs []peerRun) peerRun {
	return peerRun{
		about:   runs[0].about + ", " + words.Counted(len(runs), "seed"),
		seconds: slices.Min(lists.Map(runs, func(p peerRun) float64 { return p.seconds })),
		least:   num.SelectQuantile(lists.Map(runs, func(p peerRun) float64 { return p.least }), 0.5),
	}
}

// readPeerRun reads the output of effective.R.
func readPeerRun(out string) (peerRun, error) {
	lines := strings.Split(strings.TrimSpace(out), "\n")
	number, about, _ := strings.Cut(lines[len(lines)-1], " ")
	seconds, err := strconv.ParseFloat(number, 64)
	if err != nil {
		return peerRun{}, fmt.Errorf("ROCnReg gave no time: %w", err)
	}
	least := math.Inf(1)
	for _, line := range lines[:len(lines)-1] {
		var draws []float64
		for field := range strings.FieldsSeq(line) {
			v, err := strconv.ParseFloat(field, 64)
			if err != nil {
				return peerRun{}, err
			}
			draws = append(draws, v)
		}
		_, size := mcmc.Diagnose(draws, 1)
		least = min(least, size)
	}
	return peerRun{about, seconds, least}, nil
}

// beside sets the peer's effective draws a CPU second beside ours.
func (c command) beside(p peerRun, ours float64) []string {
	times := ours * p.seconds / p.least
	return []string{
		c.name, "ROCnReg " + p.about, figure(p.seconds), figure(p.least), figure(p.least / p.seconds),
		figure(times), verdict(times >= leastGain),
	}
}
