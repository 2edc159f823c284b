package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/plumbing/slurm"
	"github.com/rocbook/rocbook/sim"
)

// submit hands the study to Slurm: a job array of its shards, and a merge that waits for them.
func (f *simFlags) submit(cmd *cobra.Command, name string, study sim.Study) error {
	if f.slurm < 1 || f.out == "" {
		return usagef("--slurm takes a number of shards from 1, and needs --out with a folder that the nodes share")
	}
	if err := slurm.Available(); err != nil {
		return err
	}
	program, err := os.Executable()
	if err != nil {
		return err
	}
	if strings.HasPrefix(program, filepath.Join(os.TempDir(), "go-build")) {
		return errors.New("go run deletes the program before the jobs start: build or install rocbook, then submit")
	}
	dir, err := filepath.Abs(f.out)
	if err != nil {
		return err
	}
	if err := study.Shard(1, f.slurm).Prepare(); err != nil {
		return err
	}
	extension := map[string]string{"text": "txt", "markdown": "md", "latex": "tex"}[f.output.format]
	if extension == "" {
		extension = f.output.format
	}
	threads := max(1, f.threads)
	plan := slurm.Plan{
		Name: "rocbook-" + name, Dir: dir, Shards: f.slurm, CPUs: threads, Options: f.sbatch,
		Shard: append([]string{program, "sim", name, "--out", dir, "--threads", strconv.Itoa(threads)},
			f.designArguments(cmd)...),
		Merge: []string{
			program, "sim", "merge", dir,
			"--format", f.output.format, "--table", f.output.table, "--digits", strconv.Itoa(f.output.digits),
		},
		Result: filepath.Join(dir, f.output.table+"."+extension),
	}
	array, merge, err := plan.Submit(cmd.Context())
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Job %s runs the %d shards. Job %s then merges them into %s\n",
		array, f.slurm, merge, plan.Result)
	return err
}

// designArguments repeats the flags that decide what the study runs.
func (f *simFlags) designArguments(cmd *cobra.Command) []string {
	args := []string{"--seed", strconv.FormatUint(f.seed, 10)}
	add := func(flag string, values ...string) {
		for _, value := range values {
			args = append(args, "--"+flag, value)
		}
	}
	add("scenario", f.scenarios...)
	add("truth", f.truths...)
	add("size", f.sizes...)
	for flag, numbers := range f.numbers {
		for _, number := range *numbers {
			add(flag, fmt.Sprint(number))
		}
	}
	if cmd.Flags().Changed("reps") {
		add("reps", strconv.Itoa(f.reps))
	}
	if cmd.Flags().Changed("level") {
		add("level", fmt.Sprint(f.level))
	}
	return args
}
