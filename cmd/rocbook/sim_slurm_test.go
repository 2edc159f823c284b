//go:build slurm

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// TestSlurm needs a real Slurm, which scripts/with-slurm provides.
func TestSlurm(t *testing.T) {
	program, dir := filepath.Join(t.TempDir(), "rocbook"), filepath.Join(t.TempDir(), "it's 100% $HOME")
	if out, err := exec.Command("go", "build", "-o", program, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	args := strings.Fields("sim transform --truth logit --auc 0.65,0.8 --size 25,30 --reps 101 --seed 7 --format csv")
	out, err := exec.Command(program, append(args, "--out", dir, "--slurm", "4", "--sbatch=--time=5")...).CombinedOutput()
	if t.Logf("%s", out); err != nil {
		t.Fatal(err)
	}
	for deadline := time.Now().Add(5 * time.Minute); time.Now().Before(deadline); time.Sleep(time.Second) {
		if queue, err := exec.Command("squeue", "--noheader", "--name=rocbook-transform").Output(); err != nil || len(queue) == 0 {
			break
		}
	}
	merged, err := os.ReadFile(filepath.Join(dir, "summary.csv"))
	if err != nil {
		logs, _ := filepath.Glob(filepath.Join(dir, "*.out"))
		for _, log := range logs {
			text, _ := os.ReadFile(log)
			t.Logf("%s: %s", log, text)
		}
		t.Fatal(err)
	}
	if local, _, _ := rocbook(t, "", args...); string(merged) != local || local == "" {
		t.Errorf("Slurm gave\n%s\nand one process\n%s", merged, local)
	}
}
