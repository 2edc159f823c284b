package lab

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/rocbook/rocbook/internal/plumbing/notebook"
)

// A diagnosis prints findings and counts the bad ones.
type diagnosis struct {
	out    io.Writer
	faults int
}

func (d *diagnosis) report(subject, detail string, err error) {
	verdict := "ok"
	if err != nil {
		verdict, detail = "FAIL", strings.ReplaceAll(err.Error(), "\n", "\n      ")
		d.faults++
	}
	fmt.Fprintf(d.out, "%-5s %s: %s\n", verdict, subject, detail)
}

// Check writes one line to out for each part of the set-up, and runs a cell if
// all are sound. It repairs nothing.
func (l *Lab) Check(ctx context.Context, out io.Writer) error {
	d := &diagnosis{out: out}
	stale, err := l.Source.staleFiles()
	if err == nil && len(stale) > 0 {
		err = fmt.Errorf("missing or altered files in %s: %d", l.Source.Dir, len(stale))
	}
	d.report("source", l.Source.Dir, errors.Join(err, l.checkPaths()))

	dir := l.Source.Dir
	if !exists(dir) {
		dir = ""
	}
	g, err := findToolchain(ctx, dir)
	d.report("Go", g.version+" in "+g.bin, err)

	tools, err := l.tools(g)
	if err != nil {
		return err
	}
	for _, t := range tools {
		d.report(t.label, t.path, t.check())
	}
	spec, err := l.registered(tools[0])
	d.report("kernel", specPath(l.DataDir), err)

	version, err := l.jupyterVersion(ctx)
	d.report("Jupyter", version, err)
	if d.faults > 0 {
		return errors.New(`the lab is not ready: "rocbook lab --install" builds or repairs its parts`)
	}
	if _, err := l.findJupyter("jupyter-nbconvert"); err != nil {
		fmt.Fprintln(out, "      no trial cell was run, for lack of jupyter-nbconvert")
		return nil
	}
	if d.report("trial cell", "ran in the kernel", (&Runner{l, spec}).trial(ctx)); d.faults > 0 {
		return fmt.Errorf(`the kernel does not work: run "rocbook lab --install", `+
			"and if that does not help, remove %s first", l.Home)
	}
	return nil
}

// registered returns the registered kernel, if it is this lab's.
func (l *Lab) registered(front tool) (kernelSpec, error) {
	spec, err := readSpec(l.DataDir)
	switch {
	case errors.Is(err, os.ErrNotExist):
		return spec, errors.New("not registered in " + l.DataDir)
	case err != nil:
		return spec, fmt.Errorf("%s: %w", specPath(l.DataDir), err)
	case !slices.Contains(spec.Argv, front.path) || !slices.Contains(spec.Argv, "-go_work="+l.Source.Dir):
		return spec, fmt.Errorf("%s belongs to another copy or version of rocbook: it runs %s",
			specPath(l.DataDir), strings.Join(spec.Argv, " "))
	}
	return spec, nil
}

func (l *Lab) jupyterVersion(ctx context.Context) (string, error) {
	server, err := l.findJupyter(servers...)
	if err != nil {
		return "", err
	}
	version, err := output(ctx, command(ctx, server, "--version"))
	return server + " " + version, err
}

// trial runs a cell that uses one of our packages without importing it.
func (r *Runner) trial(ctx context.Context) error {
	return inScratch(os.TempDir(), func(dir string) error {
		cell := "%%\nfmt.Print(\"rows: \", frame.New(frame.Numbers(\"x\", []float64{1, 2, 3})).Len())"
		nb, err := r.Execute(ctx, notebook.New(cell), dir, 10*time.Minute)
		if err != nil {
			return err
		}
		if got := nb.Cells[0].Printed(); got != "rows: 3" {
			return fmt.Errorf("it printed %q", got)
		}
		return nil
	})
}
