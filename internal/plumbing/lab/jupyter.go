package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// ErrNoJupyter reports that Jupyter is absent and was not installed.
var ErrNoJupyter = errors.New("no Jupyter is installed")

// servers are the programs that serve notebooks, the preferred one first.
var servers = []string{"jupyter-lab", "jupyter-notebook"}

// packageManagers gives each system's commands for installing Jupyter.
var packageManagers = [][]string{
	{"apt-get update", "apt-get install -y jupyter-notebook jupyter-nbconvert"},
	{"dnf install -y python3-notebook"},
	{"pacman -S --needed --noconfirm jupyter-notebook"},
	{"brew install jupyterlab"},
}

func (l *Lab) venv() string { return filepath.Join(l.Home, "venv") }

// venvMark exists once the virtual environment is whole. An environment cannot
// be made aside and moved into place, since its scripts name their own folder.
func (l *Lab) venvMark() string { return filepath.Join(l.venv(), "installed") }

// findJupyter returns the first of the named programs in a private environment,
// or else on PATH.
func (l *Lab) findJupyter(names ...string) (string, error) {
	dirs := []string{filepath.Join(l.condaEnv(), "bin"), ""}
	// A system upgrade can leave the environment's python a dangling link.
	if exists(l.venvMark()) && exists(filepath.Join(l.venv(), "bin", "python")) {
		dirs = append([]string{filepath.Join(l.venv(), "bin")}, dirs...)
	}
	for _, dir := range dirs {
		for _, name := range names {
			if path, err := exec.LookPath(filepath.Join(dir, name)); err == nil {
				return path, nil
			}
		}
	}
	return "", ErrNoJupyter
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// InstallJupyter installs Jupyter if it is absent: in a private virtual
// environment or, failing that and if agree says yes to its question, with conda
// or the system's package manager. Otherwise the error gives the command to run.
func (l *Lab) InstallJupyter(ctx context.Context, agree func(question string) bool) error {
	if _, err := l.findJupyter(servers...); err == nil {
		return nil
	}
	err := l.step("Installing Jupyter in a private virtual environment", func() error { return l.makeVenv(ctx) })
	if err == nil || ctx.Err() != nil {
		return err
	}
	fmt.Fprintf(l.Log, "Failed at %v\n", err)
	commands := l.condaCommands()
	if commands == nil {
		commands = systemCommands(os.Geteuid() == 0)
	}
	if commands == nil {
		return fmt.Errorf("%w. Install Python 3, and then run\n\n    python3 -m pip install notebook", ErrNoJupyter)
	}
	var lines []string
	for _, words := range commands {
		lines = append(lines, strings.Join(words, " "))
	}
	line := strings.Join(lines, " && ")
	if !agree("Install Jupyter with this command?\n\n    " + line) {
		refused := fmt.Errorf("%w. Run \"rocbook lab --yes\", or install it with\n\n    %s", ErrNoJupyter, line)
		return cmp.Or(ctx.Err(), refused)
	}
	for i, words := range commands {
		fmt.Fprintln(l.Log, "Running", lines[i])
		cmd := command(ctx, words[0], words[1:]...)
		cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, l.Log, l.Log
		if err := cmd.Run(); err != nil {
			return fmt.Errorf("%s: %w", lines[i], err)
		}
	}
	if _, err := l.findJupyter(servers...); err != nil {
		return fmt.Errorf("%q ran, but neither %s is on PATH", line, strings.Join(servers, " nor "))
	}
	return nil
}

func (l *Lab) makeVenv(ctx context.Context) error {
	_, err := output(ctx, command(ctx, "python3", "-m", "venv", "--clear", l.venv()))
	if err == nil {
		python := filepath.Join(l.venv(), "bin", "python")
		_, err = output(ctx, command(ctx, python, "-m", "pip", "install", "--no-input", "--retries=1", "notebook"))
	}
	if err != nil {
		return errors.Join(err, os.RemoveAll(l.venv()))
	}
	return writeFile(l.venvMark(), nil)
}

func (l *Lab) condaEnv() string { return filepath.Join(l.Home, "conda") }

// condaCommands returns the command that makes a private environment with
// JupyterLab, if conda or one of its kin is on PATH.
func (l *Lab) condaCommands() [][]string {
	for _, name := range []string{"micromamba", "mamba", "conda"} {
		if _, err := exec.LookPath(name); err == nil {
			return [][]string{{name, "create", "-y", "-p", l.condaEnv(), "--override-channels", "-c", "conda-forge", "jupyterlab"}}
		}
	}
	return nil
}

// systemCommands returns the commands of the first package manager on PATH.
func systemCommands(root bool) (commands [][]string) {
	for _, manager := range packageManagers {
		name := strings.Fields(manager[0])[0]
		if _, err := exec.LookPath(name); err != nil {
			continue
		}
		for _, c := range manager {
			if !root && name != "brew" {
				c = "sudo " + c
			}
			commands = append(commands, strings.Fields(c))
		}
		break
	}
	return commands
}

// jupyterCommand returns a command for one of Jupyter's programs that looks for
// the kernel in dataDir before anywhere else.
func jupyterCommand(ctx context.Context, dataDir, program string, args ...string) *exec.Cmd {
	cmd := command(ctx, program, args...)
	search := append([]string{dataDir}, filepath.SplitList(os.Getenv("JUPYTER_PATH"))...)
	cmd.Env = append(cmd.Env, "JUPYTER_PATH="+strings.Join(search, ":"),
		"PYDEVD_DISABLE_FILE_VALIDATION=1") // Silences a warning of Python's debugger, which we do not use.
	return cmd
}
