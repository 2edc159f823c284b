package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
)

// The annotations of a flag: the heading that it stands under in help, and the words that it takes.
const (
	sectionNote = "rocbook-section"
	choicesNote = "rocbook-choices"
)

// The headings that several commands share.
const (
	whatSection     = "What to analyse"
	fileSection     = "Reading the file"
	questionSection = "Questions"
	patientSection  = "New patients"
)

// givenUnder names the flags of the command line that stand under a heading, but for some.
func givenUnder(cmd *cobra.Command, title string, but ...string) (names []string) {
	cmd.Flags().Visit(func(f *pflag.Flag) {
		if slices.Contains(f.Annotations[sectionNote], title) && !slices.Contains(but, f.Name) {
			names = append(names, f.Name)
		}
	})
	return names
}

// section puts the flags that are added until its result is called under a heading, unless they have one by then.
func section(cmd *cobra.Command, title string) (end func()) {
	before := map[string]bool{}
	cmd.Flags().SortFlags = false
	cmd.Flags().VisitAll(func(f *pflag.Flag) { before[f.Name] = true })
	return func() {
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if !before[f.Name] && f.Annotations[sectionNote] == nil {
				annotate(f, sectionNote, title)
			}
		})
	}
}

// offer tells completion the words that a flag takes. A word that ends in = goes on with a number.
func offer(cmd *cobra.Command, flag string, choices ...string) {
	annotate(cmd.Flags().Lookup(flag), choicesNote, choices...)
}

func annotate(f *pflag.Flag, key string, values ...string) {
	if f.Annotations == nil {
		f.Annotations = map[string][]string{}
	}
	f.Annotations[key] = values
}

// groupHelp makes help list flags under their headings.
func groupHelp(root *cobra.Command) {
	cobra.AddTemplateFunc("flagSections", flagSections)
	plain := "Flags:\n{{.LocalFlags.FlagUsages | trimTrailingWhitespaces}}"
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), plain, "{{flagSections .}}", 1))
}

func flagSections(cmd *cobra.Command) string {
	const width = 110
	var titles []string
	sets := map[string]*pflag.FlagSet{}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		title := cmp.Or(strings.Join(f.Annotations[sectionNote], ""), "Flags")
		if f.Hidden {
			return
		}
		if sets[title] == nil {
			titles, sets[title] = append(titles, title), pflag.NewFlagSet(title, pflag.ContinueOnError)
			sets[title].SortFlags = false
		}
		sets[title].AddFlag(f)
	})
	return strings.Join(lists.Map(titles, func(title string) string {
		return title + ":\n" + strings.TrimRight(sets[title].FlagUsagesWrapped(width), "\n")
	}), "\n\n")
}
