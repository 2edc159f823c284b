// Package slurm submits the shards of a study to Slurm through sbatch.
package slurm

import (
	"bytes"
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A Plan is a job array, and a job that runs once all of the array has succeeded.
type Plan struct {
	// Name is the jobs' name, and Dir the folder for their logs.
	Name, Dir    string
	Shards, CPUs int
	// Options go to sbatch for both jobs, after the plan's own. A dependency or an array is the shards' alone.
	Options []string
	// Shard is the command of each task, which gains --shard I/N. Merge writes the file Result on its standard output.
	Shard, Merge []string
	Result       string
}

// Available returns an error if there is no sbatch to call.
func Available() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return fmt.Errorf("cannot submit to Slurm: %w. "+
			"Run this on a cluster's login node, or run each --shard yourself", err)
	}
	return nil
}

// Submit queues both jobs and returns their numbers.
func (p Plan) Submit(ctx context.Context) (array, merge string, err error) {
	script := fmt.Sprintf(`exec %s --shard "$SLURM_ARRAY_TASK_ID/%d"`, quote(p.Shard...), p.Shards)
	own := []string{fmt.Sprintf("--array=1-%d", p.Shards), fmt.Sprintf("--cpus-per-task=%d", p.CPUs)}
	array, err = p.sbatch(ctx, script, "slurm-%A-%a.out", append(own, p.Options...))
	if err != nil && strings.Contains(err.Error(), "Invalid job array") {
		return "", "", fmt.Errorf("%w. The shards must be fewer than the cluster's MaxArraySize, which is 1001 "+
			"unless `scontrol show config` says otherwise", err)
	}
	if err != nil {
		return "", "", err
	}
	// The result appears whole or not at all.
	partial := quote(p.Result) + `".$SLURM_JOB_ID.tmp"`
	script = fmt.Sprintf("%s >%s && exec mv %[2]s %s\nrm -f %[2]s\nexit 1", quote(p.Merge...), partial, quote(p.Result))
	// Of two dependencies sbatch keeps the last, however the first is spelt.
	options := append([]string{"--kill-on-invalid-dep=yes"}, withoutArray(p.Options)...)
	merge, err = p.sbatch(ctx, script, "slurm-%j-merge.out", append(options, "--dependency=afterok:"+array))
	if err != nil {
		return "", "", fmt.Errorf("the shards are queued as job %s, but you must merge them yourself: %w", array, err)
	}
	return array, merge, nil
}

// withoutArray drops --array or -a, with its value.
func withoutArray(options []string) (kept []string) {
	for i := 0; i < len(options); i++ {
		switch option := options[i]; {
		case option == "--array", option == "-a":
			i++
		case !strings.HasPrefix(option, "--array=") && !strings.HasPrefix(option, "-a"):
			kept = append(kept, option)
		}
	}
	return kept
}

// jobLine is what sbatch --parsable prints: the job's number, and perhaps its cluster.
var jobLine = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

func (p Plan) sbatch(ctx context.Context, script, log string, options []string) (job string, err error) {
	// Slurm reads a log's whole path as a pattern, even one that is given from the job's own folder.
	output := filepath.Join(strings.ReplaceAll(p.Dir, "%", "%%"), log)
	if strings.Contains(p.Dir, `\`) { // this turns the pattern off, so the script must name its own log
		variables := strings.NewReplacer(
			"%A", "$SLURM_ARRAY_JOB_ID", "%a", "$SLURM_ARRAY_TASK_ID", "%j", "$SLURM_JOB_ID")
		output = "/dev/null"
		script = fmt.Sprintf("exec >%s/\"%s\" 2>&1\n%s", quote(p.Dir), variables.Replace(log), script)
	}
	own := []string{"--parsable", "--job-name=" + p.Name, "--chdir=" + filepath.Clean(p.Dir), "--output=" + output}
	cmd := exec.CommandContext(ctx, "sbatch", slices.Concat(own, options)...)
	var complaint bytes.Buffer
	cmd.Stdin, cmd.Stderr = strings.NewReader("#!/bin/sh\n"+script+"\n"), &complaint
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("sbatch failed (%w): %s", err, strings.TrimSpace(complaint.String()))
	}
	found := jobLine.FindSubmatch(out)
	if found == nil {
		return "", fmt.Errorf("sbatch gave no job number: %s", strings.TrimSpace(string(out)+complaint.String()))
	}
	return string(found[1]), nil
}

// quote writes words so that a shell reads each as it is.
func quote(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return strings.Join(quoted, " ")
}
