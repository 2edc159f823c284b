package lab

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// A toolchain is the Go installation that builds the tools and the cells.
type toolchain struct {
	bin     string // the folder of the go command
	version string
	flags   string // the user's GOFLAGS, made fit for the kernel
}

// findToolchain asks the go command in the source's folder, where it switches
// to a newer Go if the module needs one.
func findToolchain(ctx context.Context, source string) (toolchain, error) {
	if _, err := exec.LookPath("go"); err != nil {
		return toolchain{}, errors.New("notebook cells are compiled, but there is no go command on PATH: " +
			"install Go from https://go.dev/dl")
	}
	cmd := command(ctx, "go", "env", "GOFLAGS", "GOROOT", "GOVERSION")
	cmd.Dir, cmd.Env = source, append(cmd.Env, "GOWORK=off")
	out, err := output(ctx, cmd)
	if err != nil {
		return toolchain{}, err
	}
	lines := strings.Split("\n\n"+out, "\n")
	lines = lines[len(lines)-3:] // An empty GOFLAGS leaves no line of its own.
	return toolchain{bin: filepath.Join(lines[1], "bin"), version: lines[2], flags: kernelFlags(lines[0])}, nil
}

// kernelFlags drops the flags that a workspace refuses, and -trimpath, which
// hides the source from package memo. The result is never empty, since an empty
// GOFLAGS would bring back the value stored by "go env -w".
func kernelFlags(goflags string) string {
	flags := slices.DeleteFunc(strings.Fields(goflags), func(flag string) bool {
		name, _, _ := strings.Cut(strings.TrimLeft(flag, "-"), "=")
		return name == "mod" || name == "modfile" || name == "trimpath"
	})
	return strings.Join(append(flags, "-mod=readonly"), " ")
}

// run runs the go command in dir, with the given GOWORK.
func (g toolchain) run(ctx context.Context, dir, gowork string, args ...string) error {
	cmd := command(ctx, filepath.Join(g.bin, "go"), args...)
	cmd.Dir, cmd.Env = dir, append(cmd.Env, "PWD="+dir, "GOWORK="+gowork, "GOFLAGS="+g.flags)
	_, err := output(ctx, cmd)
	return err
}

// warm compiles the public packages in a workspace like the kernel's, which
// leaves in the caches all that a cell needs to build offline.
func (g toolchain) warm(ctx context.Context, source, scratch string) error {
	if err := g.run(ctx, scratch, "off", "mod", "init", "cell"); err != nil {
		return err
	}
	gowork := filepath.Join(scratch, "go.work")
	if err := g.run(ctx, scratch, gowork, "work", "init", ".", source); err != nil {
		return err
	}
	args := []string{"build", "fmt"}
	for _, name := range []string{"display", "frame", "learn", "roc", "sim"} {
		if _, err := os.Stat(filepath.Join(source, name)); err == nil {
			args = append(args, module+"/"+name+"/...")
		}
	}
	return g.run(ctx, scratch, gowork, args...)
}
