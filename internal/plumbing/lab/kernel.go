package lab

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/internal/plumbing/notebook"
)

// kernelSpec is Jupyter's kernel.json.
type kernelSpec struct {
	Argv          []string          `json:"argv"`
	DisplayName   string            `json:"display_name"`
	Language      string            `json:"language"`
	InterruptMode string            `json:"interrupt_mode"`
	Env           map[string]string `json:"env"`
}

func specPath(dataDir string) string {
	return filepath.Join(dataDir, "kernels", notebook.Kernel, "kernel.json")
}

// Install builds what the kernel lacks and registers it with Jupyter.
func (l *Lab) Install(ctx context.Context) error {
	spec, err := l.build(ctx)
	if err != nil {
		return err
	}
	return failedAt("registering the kernel", spec.register(l.DataDir))
}

// build makes all that the kernel needs, and returns how to start it.
func (l *Lab) build(ctx context.Context) (kernelSpec, error) {
	if err := l.checkPaths(); err != nil {
		return kernelSpec{}, err
	}
	if err := l.step("Unpacking rocbook's source", l.Source.unpack); err != nil {
		return kernelSpec{}, err
	}
	g, err := findToolchain(ctx, l.Source.Dir)
	if err != nil {
		return kernelSpec{}, err
	}
	tools, err := l.tools(g)
	if err != nil {
		return kernelSpec{}, err
	}
	missing := slices.DeleteFunc(slices.Clone(tools), func(t tool) bool { return t.check() == nil })
	if slices.ContainsFunc(missing, func(t tool) bool { return !t.ours }) {
		fmt.Fprintf(l.Log, "Setting up the kernel in %s. "+
			"The first time, this needs the network and a few minutes.\n", l.Home)
	}
	for _, t := range missing {
		if err := l.step("Building "+t.label, func() error { return t.build(ctx, g, l.Source.Dir) }); err != nil {
			return kernelSpec{}, err
		}
	}
	fetch := func() error { return g.run(ctx, l.Source.Dir, "off", "mod", "download") }
	if err := l.step("Fetching Go modules", fetch); err != nil {
		return kernelSpec{}, err
	}
	return newSpec(tools, g, l.Source.Dir), l.step("Warming the build cache", func() error {
		return inScratch(l.Home, func(dir string) error { return g.warm(ctx, l.Source.Dir, dir) })
	})
}

// checkPaths refuses the folders that the kernel's settings cannot express.
func (l *Lab) checkPaths() error {
	if strings.ContainsAny(l.Home, ":,") {
		return fmt.Errorf("the kernel cannot run from %s, whose name has a colon or a comma: "+
			"set ROCBOOK_HOME to another folder", l.Home)
	}
	if strings.Contains(l.Source.Dir, ",") {
		return fmt.Errorf("GoNB cannot use the checkout %s, whose name has a comma: "+
			"move it, or run rocbook from another folder", l.Source.Dir)
	}
	return nil
}

func newSpec(tools []tool, g toolchain, source string) kernelSpec {
	var dirs []string
	for _, t := range tools[2:] {
		dirs = append(dirs, filepath.Dir(t.path))
	}
	literal := strings.NewReplacer("$", "$$").Replace // Jupyter expands ${NAME} in Env.
	return kernelSpec{
		Argv: []string{
			tools[0].path, "{connection_file}", tools[1].path, "-go_work=" + source,
			// GoNB logs several lines for each cell, and stack traces on a normal exit.
			"-logtostderr=false", "-stderrthreshold=FATAL", "-log_file=" + os.DevNull,
		},
		DisplayName:   notebook.Kernel,
		Language:      "go",
		InterruptMode: "message",
		Env: map[string]string{
			"PATH":           literal(strings.Join(append(slices.Compact(dirs), g.bin), ":")) + ":${PATH}",
			"GOFLAGS":        literal(g.flags),
			"GOWORK":         "auto",
			"ROCBOOK_SOURCE": literal(source),
		},
	}
}

func (s kernelSpec) register(dataDir string) error {
	text, err := json.MarshalIndent(s, "", "  ")
	if err != nil {
		return err
	}
	if err := writeLogos(filepath.Dir(specPath(dataDir))); err != nil {
		return err
	}
	return writeFile(specPath(dataDir), append(text, '\n'))
}

func readSpec(dataDir string) (spec kernelSpec, err error) {
	text, err := os.ReadFile(specPath(dataDir))
	if err != nil {
		return spec, err
	}
	return spec, json.Unmarshal(text, &spec)
}
