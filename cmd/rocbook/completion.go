package main

import (
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rocbook/rocbook/frame/datasets"
)

var shells = map[string]func(root *cobra.Command, w io.Writer) error{
	"bash":       func(root *cobra.Command, w io.Writer) error { return root.GenBashCompletionV2(w, true) },
	"fish":       func(root *cobra.Command, w io.Writer) error { return root.GenFishCompletion(w, true) },
	"powershell": (*cobra.Command).GenPowerShellCompletionWithDesc,
	"zsh":        (*cobra.Command).GenZshCompletion,
}

func newCompletion() *cobra.Command {
	return &cobra.Command{
		Use:   "completion bash|zsh|fish|powershell",
		Short: "Print a shell's completion script",
		Long: `Print the script that lets a shell complete commands, flags, their choices and the example
data sets. Put the line for your shell in its start-up file. Bash needs the package
bash-completion, and zsh needs compinit first.`,
		Example: `  source <(rocbook completion bash)
  source <(rocbook completion zsh)
  rocbook completion fish | source
  rocbook completion powershell | Out-String | Invoke-Expression`,
		ValidArgs: slices.Sorted(maps.Keys(shells)),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 || shells[args[0]] == nil {
				return usagef("name one shell: %s", strings.Join(cmd.ValidArgs, ", "))
			}
			return shells[args[0]](cmd.Root(), cmd.OutOrStdout())
		},
	}
}

// addCompletions tells the shell what the arguments and flags of a command and its subcommands take.
func addCompletions(cmd *cobra.Command) {
	if cmd.ValidArgsFunction == nil && cmd.ValidArgs == nil && cmd.Flags().Lookup("where") != nil {
		cmd.ValidArgsFunction = completeData
	}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if choices := f.Annotations[choicesNote]; choices != nil {
			complete := completeWords(slices.Sorted(slices.Values(choices)))
			_ = cmd.RegisterFlagCompletionFunc(f.Name, complete) // It fails only for a flag that has one already.
		}
	})
	for _, sub := range cmd.Commands() {
		addCompletions(sub)
	}
}

func completeWords(words []string) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, prefix string) ([]string, cobra.ShellCompDirective) {
		found := startingWith(prefix, words)
		if len(found) == 1 && strings.HasSuffix(found[0], "=") {
			return found, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
		}
		return found, cobra.ShellCompDirectiveNoFileComp
	}
}

// completeData offers example data sets and files. A shell lists files itself only if it is offered nothing.
func completeData(_ *cobra.Command, args []string, prefix string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	found := startingWith(prefix, datasets.Names())
	if len(found) == 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	entries, _ := os.ReadDir(".") // A folder that cannot be read has nothing to offer.
	for _, entry := range entries {
		if name := entry.Name(); name[0] != '.' && !strings.ContainsAny(name, "\t\n") {
			found = append(found, name)
		}
	}
	slices.Sort(found)
	return slices.Compact(startingWith(prefix, found)), cobra.ShellCompDirectiveNoFileComp
}

func startingWith(prefix string, words []string) []string {
	return slices.DeleteFunc(slices.Clone(words), func(word string) bool { return !strings.HasPrefix(word, prefix) })
}
