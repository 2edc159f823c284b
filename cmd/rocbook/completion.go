package main

import (
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/frame/datasets"
)

var shells = map[string]func(root *cobra.Command, w io.Writer) error{
	"bash":       func(root *cobra.Command, w io.Writer) error { return root.GenBashCompletionV2(w, true) },
	"fish":       func(root *cobra.Command, w io.Writer) error { return root.GenFishCompletion(w, true) },
	"powershell": (*cobra.Command).GenPowerShellCompletionWithDesc,
	"zsh":        (*cobra.Command).GenZshCompletion,
}

// flagChoices holds the words that flags take, under "FLAG" or, where commands differ, "COMMAND FLAG".
// A word that ends in = goes on with a number.
var flagChoices = map[string][]string{
	"alternative":        {"two-sided", "greater", "less"},
	"band":               {"psn", "jms", "dek"},
	"bandwidth":          {"silverman", "cv", "aic"},
	"date-order":         {"dmy", "mdy"},
	"decimal":            {"point", "comma"},
	"degree":             {"0", "1"},
	"delimiter":          {"comma", "semicolon", "tab", "bar", "space"},
	"direction":          {"higher", "lower", "both", "auto"},
	"errors":             {"normal", "empirical"},
	"format":             {"text", "json", "csv", "html", "markdown", "latex"},
	"interval":           {"delong", "bootstrap", "score", "wald", "simulated"},
	"kernel":             {"normal", "epanechnikov", "uniform"},
	"knots-by":           {"waic", "lpml", "dic"},
	"link":               {"logit", "probit", "cloglog", "loglog"},
	"pauc":               {"fpf=", "tpf="},
	"pauc-scale":         {"normalised", "raw", "mcclish"},
	"resample":           {"bootstrap", "permutation"},
	"rescale":            {"standardised", "scaled", "unscaled"},
	"table":              slices.Sorted(maps.Keys(simTables)),
	"test":               {"delong", "bootstrap", "permutation", "venkatraman", "ks", "l1", "l2", "cvm", "transform"},
	"threshold":          {"youden", "closest", "fpf=", "tpf=", "cost="},
	"truth":              {"probit", "logit", "cloglog"},
	"compare interval":   {"wald", "simulated"},
	"fit method":         slices.Sorted(maps.Keys(methods)),
	"meta model":         slices.Sorted(maps.Keys(metaModels)),
	"survival bandwidth": {"silverman", "cv"},
	"survival direction": {"higher", "lower", "auto"},
	"survival interval":  {"bootstrap"},
	"survival method":    slices.Sorted(maps.Keys(survivalMethods)),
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
	for key := range flagChoices {
		flag := key[strings.LastIndex(key, " ")+1:]
		for _, name := range []string{flag, flag + "-controls", flag + "-cases"} {
			if words := choicesOf(cmd, name); words != nil {
				// It refuses a flag that the command lacks, or that has its completion already.
				_ = cmd.RegisterFlagCompletionFunc(name, completeWords(words))
			}
		}
	}
	for _, sub := range cmd.Commands() {
		addCompletions(sub)
	}
}

// choicesOf returns the words that a command's flag takes, or nil if it has no fixed ones.
func choicesOf(cmd *cobra.Command, flag string) []string {
	flag = strings.TrimSuffix(strings.TrimSuffix(flag, "-controls"), "-cases")
	if words, ok := flagChoices[cmd.Name()+" "+flag]; ok {
		return words
	}
	return flagChoices[flag]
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
