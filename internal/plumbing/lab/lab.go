// Package lab sets up the rocbook kernel for Jupyter, opens Jupyter on the
// notebooks, and executes notebooks without a browser.
//
// The kernel is GoNB in a Go workspace with this module's source, behind the
// program in the folder front. Every step of the set-up first looks whether its
// result is there, so running it again is quick, needs no network, and repairs
// what has gone missing.
package lab

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/rocbook/rocbook/internal/plumbing/atomicfile"
)

// A Lab is one installation.
type Lab struct {
	Home    string    // holds what is built or unpacked; all of it can be made again
	DataDir string    // Jupyter's data folder, where the kernel is registered
	Source  Source    // the module that cells are built against
	Log     io.Writer // receives progress
}

// New returns the user's lab. Its source is the checkout around the working
// folder, or else the carried copy of the module.
func New(carried fs.FS, log io.Writer) (*Lab, error) {
	if runtime.GOOS == "windows" {
		return nil, errors.New("the GoNB kernel does not run on Windows itself: run rocbook inside WSL")
	}
	home, err := homeDir()
	if err != nil {
		return nil, err
	}
	data, err := jupyterDataDir()
	if err != nil {
		return nil, err
	}
	source, err := findSource(carried, home)
	if err != nil {
		return nil, err
	}
	return &Lab{Home: home, DataDir: data, Source: source, Log: log}, nil
}

func homeDir() (string, error) {
	if dir := os.Getenv("ROCBOOK_HOME"); dir != "" {
		return filepath.Abs(dir)
	}
	cache, err := os.UserCacheDir()
	return filepath.Join(cache, "rocbook"), err
}

// jupyterDataDir follows the rules of "jupyter --data-dir".
func jupyterDataDir() (string, error) {
	if dir := os.Getenv("JUPYTER_DATA_DIR"); dir != "" {
		return filepath.Abs(dir)
	}
	home, err := os.UserHomeDir()
	if runtime.GOOS == "darwin" {
		return filepath.Join(home, "Library", "Jupyter"), err
	}
	if dir := os.Getenv("XDG_DATA_HOME"); dir != "" {
		return filepath.Abs(filepath.Join(dir, "jupyter"))
	}
	return filepath.Join(home, ".local", "share", "jupyter"), err
}

// step does work, and shows it as a line of growing dots once it has taken a second.
func (l *Lab) step(label string, work func() error) error {
	start := time.Now()
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return failedAt(label, err)
	case <-time.After(time.Second):
		fmt.Fprint(l.Log, label, " ")
	}
	for {
		fmt.Fprint(l.Log, ".")
		select {
		case err := <-done:
			if err != nil {
				fmt.Fprintln(l.Log, " failed")
			} else {
				fmt.Fprintln(l.Log, "", time.Since(start).Round(time.Second))
			}
			return failedAt(label, err)
		case <-time.After(3 * time.Second):
		}
	}
}

func failedAt(label string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", strings.ToLower(label[:1])+label[1:], err)
}

// command returns a command that is asked to stop, and only later killed, when ctx ends.
func command(ctx context.Context, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 10 * time.Second
	cmd.Env = os.Environ()
	return cmd
}

// output runs cmd and returns its standard output. An error ends with the last
// lines of its standard error.
func output(ctx context.Context, cmd *exec.Cmd) (string, error) {
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if ctx.Err() != nil {
		return "", ctx.Err()
	}
	if err != nil {
		lines := strings.Split(strings.TrimSpace(stderr.String()), "\n")
		last := strings.Join(lines[max(0, len(lines)-15):], "\n")
		return "", fmt.Errorf("%s: %w\n%s", filepath.Base(cmd.Path), err, last)
	}
	return strings.TrimSpace(string(out)), nil
}

// inScratch calls work with a new folder inside parent, and then removes that folder.
func inScratch(parent string, work func(dir string) error) error {
	if err := os.MkdirAll(parent, 0o755); err != nil {
		return err
	}
	dir, err := os.MkdirTemp(parent, ".rocbook-")
	if err != nil {
		return err
	}
	return errors.Join(work(dir), os.RemoveAll(dir))
}

// writeFile writes a file whole or not at all, and makes its folder.
func writeFile(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, data)
}
