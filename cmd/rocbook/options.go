package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/catalog"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/roc"
)

// methodFlags are the flag that picks one of a route's methods, and the options that were given for it.
// An option's flag has no default: the method supplies that, and refuses an option that it cannot honour.
type methodFlags struct {
	route   analysis.Route
	name    string
	options []roc.Option
}

// addMethodFlags adds the flags of every method that the catalogue lists on a route.
// usage describes the flag that picks one, and fallback is its default.
func addMethodFlags(cmd *cobra.Command, route analysis.Route, fallback, usage string) *methodFlags {
	f, methods := &methodFlags{route: route}, catalog.Methods(route)
	methods = slices.DeleteFunc(methods, func(m analysis.Method) bool { return m.GoOnly })
	if route.Flag != "" {
		end := section(cmd, "Method")
		cmd.Flags().StringVar(&f.name, route.Flag, fallback, usage)
		offer(cmd, route.Flag, lists.Map(methods, func(m analysis.Method) string { return m.Name })...)
		end()
		cmd.Long += "\n\n--" + route.Flag + " takes"
		for _, m := range methods {
			cmd.Long += fmt.Sprintf("\n  %-12s %s", m.Name, m.Title)
		}
	}
	for _, option := range optionsOf(methods) {
		f.add(cmd, option, len(methods))
	}
	return f
}

// check refuses a name that is no method, before any file is read.
func (f *methodFlags) check() error {
	_, err := analysis.Find(catalog.Methods(f.route), f.route.Flag, f.name)
	return err
}

// A sharedFlag is an option with the methods that take it, and all the words that any of them offers.
type sharedFlag struct {
	analysis.Flag
	methods []string
}

func optionsOf(methods []analysis.Method) (all []sharedFlag) {
	for _, m := range methods {
		for _, param := range m.Params {
			flag := param.Flag()
			i := slices.IndexFunc(all, func(known sharedFlag) bool { return known.Name == flag.Name })
			if i < 0 {
				i, all = len(all), append(all, sharedFlag{Flag: flag})
			}
			all[i].methods = append(all[i].methods, m.Name)
			all[i].Choices = lists.AddNew(all[i].Choices, flag.Choices...)
		}
	}
	return all
}

// add declares the flag of an option that some of so many methods take, with its forms for each group.
func (f *methodFlags) add(cmd *cobra.Command, option sharedFlag, methods int) {
	title, usage := "Method", option.Help
	switch n := len(option.methods); {
	case n == 1 && methods > 1:
		title = "Options of --" + f.route.Flag + " " + option.methods[0]
	case n <= methods/2:
		usage = strings.Join(option.methods, ", ") + ": " + usage
	}
	if option.Choices != nil {
		usage += ": " + words.List(option.Choices, "or")
	}
	defer section(cmd, title)()
	declare := func(suffix, usage string, narrow func(...roc.Option) roc.Option) {
		set := func(text string) error {
			parsed, err := option.Parse(text)
			given := sealed.As[roc.Option](parsed)
			if narrow != nil {
				given = narrow(given)
			}
			f.options = append(f.options, given)
			return err
		}
		name := option.Name + suffix
		if option.Switch {
			cmd.Flags().BoolFunc(name, usage, set)
		} else {
			cmd.Flags().Func(name, usage, set)
		}
		cmd.Flags().Lookup(name).Hidden = narrow != nil || option.Former
		offer(cmd, name, option.Choices...)
	}
	if !option.PerGroup {
		declare("", usage, nil)
		return
	}
	declare("", usage+" [by group]", nil)
	declare("-controls", usage, roc.ForControls)
	declare("-cases", usage, roc.ForCases)
}
