package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	module "github.com/rocbook/rocbook"
	"github.com/rocbook/rocbook/internal/plumbing/lab"
)

type labFlags struct {
	install, check, yes bool
	noBrowser           bool
	dir                 string
	port                uint16
}

func newLabCommand() *cobra.Command {
	var f labFlags
	cmd := &cobra.Command{
		Use:   "lab [NOTEBOOK]",
		Short: "Set up the notebook kernel and open Jupyter",
		Long: `Set up whatever is missing, and open Jupyter on your own copy of the notebooks.
Your edits there are never overwritten. NOTEBOOK is the name of one of them, or
the path of any .ipynb file.`,
		Example: "  rocbook lab quickstart\n  rocbook lab study/analysis.ipynb\n  rocbook lab --check",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGTERM, syscall.SIGHUP)
			defer stop()
			return f.run(ctx, cmd, strings.Join(args, ""))
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&f.install, "install", false, "set up, but do not open Jupyter")
	flags.BoolVar(&f.check, "check", false, "diagnose the set-up, and change nothing")
	flags.BoolVar(&f.yes, "yes", false,
		"if need be, install Jupyter with conda or the system's package manager without asking")
	flags.StringVar(&f.dir, "dir", "", "`folder` for your copy of the notebooks (default ~/rocbook-notebooks)")
	flags.Uint16Var(&f.port, "port", 0, "port `number` on 127.0.0.1 (default the first free one from 8888)")
	flags.BoolVar(&f.noBrowser, "no-browser", false, "only print Jupyter's address")
	flags.Bool("no-gopls", false, "has no effect, since completion needs no gopls")
	for _, name := range []string{"install", "check"} {
		for _, opening := range []string{"dir", "port", "no-browser"} {
			cmd.MarkFlagsMutuallyExclusive(name, opening)
		}
	}
	cmd.MarkFlagsMutuallyExclusive("check", "install")
	cmd.MarkFlagsMutuallyExclusive("check", "yes")
	return cmd
}

func (f labFlags) run(ctx context.Context, cmd *cobra.Command, notebook string) error {
	if notebook != "" && (f.install || f.check) {
		return usagef("--install and --check open no notebook")
	}
	l, err := lab.New(module.Source(), cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	agree := func(question string) bool { return f.yes || confirm(ctx, cmd, question) }
	switch {
	case f.check:
		return l.Check(ctx, cmd.OutOrStdout())
	case f.install:
		return installLab(ctx, l, agree)
	}
	return f.open(ctx, l, notebook, agree)
}

// installLab succeeds without Jupyter, since an editor can use the kernel too.
func installLab(ctx context.Context, l *lab.Lab, agree func(string) bool) error {
	if err := l.Install(ctx); err != nil {
		return err
	}
	fmt.Fprintf(l.Log, "The rocbook kernel is registered in %s.\n", l.DataDir)
	err := l.InstallJupyter(ctx, agree)
	if errors.Is(err, lab.ErrNoJupyter) {
		fmt.Fprintln(l.Log, "Note:", err)
		return nil
	}
	return err
}

func (f labFlags) open(ctx context.Context, l *lab.Lab, notebook string, agree func(string) bool) error {
	if f.dir == "" {
		home, err := os.UserHomeDir()
		if err != nil {
			return fmt.Errorf("%w: name a folder for the notebooks with --dir", err)
		}
		f.dir = filepath.Join(home, "rocbook-notebooks")
	}
	session, err := l.Locate(notebook, f.dir)
	if err != nil {
		return usagef("%w", err)
	}
	session.Port, session.Browser = int(f.port), !f.noBrowser
	// Jupyter comes first, so that any question is asked before the long wait.
	if err := l.InstallJupyter(ctx, agree); err != nil {
		return err
	}
	if err := l.Install(ctx); err != nil {
		return err
	}
	if session.Shipped {
		if err := l.CopyNotebooks(ctx, session.Dir); err != nil {
			return err
		}
	}
	return l.Serve(ctx, session)
}

// confirm asks a question at the terminal. Without one the answer is no.
func confirm(ctx context.Context, cmd *cobra.Command, question string) bool {
	stdin, _ := cmd.InOrStdin().(*os.File)
	if info, err := stdin.Stat(); err != nil || info.Mode()&os.ModeCharDevice == 0 {
		return false
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "%s\n\n[y/N] ", question)
	answers := make(chan string, 1)
	go func() {
		line, _ := bufio.NewReader(stdin).ReadString('\n')
		answers <- strings.ToLower(strings.TrimSpace(line))
	}()
	select {
	case answer := <-answers:
		return answer == "y" || answer == "yes"
	case <-ctx.Done():
		return false
	}
}
