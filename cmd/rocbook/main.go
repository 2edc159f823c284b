// Rocbook analyses diagnostic tests from the command line, and opens the notebook lab.
// Run "rocbook help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/safetext"
	"github.com/rocbook/rocbook/roc"
)

// Exit statuses.
const (
	exitFault       = 1
	exitUsage       = 2
	exitInterrupted = 130
)

var commands = []func() *cobra.Command{
	newDescribe,
	newFit,
	newCompare,
	newSurface,
	newSurvival,
	newMeta,
	newBinary,
	newReaders,
	newCombine,
	newRisk,
	newPower,
	newSimCommand,
	newLabCommand,
	newSiteCommand,
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, stop) // A second interrupt ends the process at once.
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// run carries out a command line, and returns the exit status.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRoot()
	root.SetArgs(append([]string{}, args...))
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	started := false // Cobra's own errors, which come earlier, are all about usage.
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(stderr, "rocbook: interrupted")
		return exitInterrupted
	}
	if anyGiven(cmd, "where") && fault.BlamesRow(err) {
		err = fmt.Errorf("%w (counting the rows that --where keeps)", err)
	}
	for line := range strings.SplitSeq("rocbook: "+fault.WithFlags(err), "\n") {
		fmt.Fprintln(stderr, safetext.Terminal(line))
	}
	if started && !errors.Is(err, roc.ErrUsage) {
		return exitFault
	}
	fmt.Fprintf(stderr, "Run '%s --help' for usage.\n", cmd.CommandPath())
	return exitUsage
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:           "rocbook",
		Short:         "ROC analysis of diagnostic tests",
		Example:       `  rocbook fit endocrine --marker bmi --cond "gender + f(age,by=gender,K=0)" --method bnp`,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	for _, command := range commands {
		cmd := command()
		cmd.Flags().SortFlags = false
		root.AddCommand(cmd)
	}
	root.AddCommand(newCompletion())
	addCompletions(root)
	groupHelp(root)
	addVersion(root)
	root.InitDefaultHelpCmd()
	help, _, _ := root.Find([]string{"help"})
	help.Example = "  rocbook help fit"
	return root
}

// usagef reports a fault in the command line.
func usagef(format string, args ...any) error { return fault.Usagef(format, args...) }

// oneFile accepts the FILE argument of a command.
func oneFile(_ *cobra.Command, args []string) error {
	if len(args) != 1 {
		return usagef("give one FILE: a path, - for standard input, or the name of an example data set; "+
			"there are %d arguments", len(args))
	}
	return nil
}
