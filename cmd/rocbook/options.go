package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/roc"
)

// An optionFlag is a flag that stands for a roc.Option. It has no default: the method supplies that,
// and refuses a flag that it cannot honour.
type optionFlag struct {
	name, usage string
	parse       func(text string) (roc.Option, error)
	// isSwitch marks a flag without a value.
	isSwitch bool
	// perGroup adds the flags NAME-controls and NAME-cases.
	perGroup bool
}

var (
	drawsFlag    = intFlag("draws", "keep `N` posterior draws, resamples or permutations; 0 resamples nothing (default 8000 for bnp, 5000 for bayesboot, else 1000)", roc.Draws)
	intervalFlag = nameFlag("interval", "the `KIND` of interval, where the method has a choice: delong, bootstrap, score, wald or simulated", roc.Interval)
)

func intFlag(name, usage string, option func(int) roc.Option) optionFlag {
	return optionFlag{name: name, usage: usage, parse: func(text string) (roc.Option, error) {
		n, err := strconv.Atoi(text)
		if err != nil {
			return roc.Option{}, errors.New("it takes a whole number")
		}
		return option(n), nil
	}}
}

func numberFlag(name, usage string, option func(float64) roc.Option) optionFlag {
	return optionFlag{name: name, usage: usage, parse: func(text string) (roc.Option, error) {
		v, err := parseNumber(text)
		return option(v), err
	}}
}

// pairFlag takes two numbers, as in LO,HI.
func pairFlag(name, usage string, option func(a, b float64) roc.Option) optionFlag {
	return optionFlag{name: name, usage: usage, parse: func(text string) (roc.Option, error) {
		v, err := parseNumbers(text)
		if err != nil || len(v) != 2 {
			return roc.Option{}, errors.New("it takes two numbers with a comma between them")
		}
		return option(v[0], v[1]), nil
	}}
}

// numbersFlag takes a list of numbers.
func numbersFlag(name, usage string, option func(...float64) roc.Option) optionFlag {
	return optionFlag{name: name, usage: usage, parse: func(text string) (roc.Option, error) {
		values, err := parseNumbers(text)
		return option(values...), err
	}}
}

// nameFlag takes one of the names of a string type, which package roc checks.
func nameFlag[T ~string](name, usage string, option func(T) roc.Option) optionFlag {
	return optionFlag{name: name, usage: usage, parse: func(text string) (roc.Option, error) { return option(T(text)), nil }}
}

func switchFlag(name, usage string, option func() roc.Option) optionFlag {
	return optionFlag{name: name, usage: usage, isSwitch: true, parse: func(text string) (roc.Option, error) {
		on, err := strconv.ParseBool(text)
		if !on {
			return roc.Option{}, err
		}
		return option(), nil
	}}
}

// byGroup returns the flag with its NAME-controls and NAME-cases companions.
func (f optionFlag) byGroup() optionFlag {
	f.perGroup = true
	return f
}

// addOptionFlags adds flags to a command, and returns the list in which parsing collects their options.
func addOptionFlags(cmd *cobra.Command, flags ...optionFlag) *[]roc.Option {
	options := new([]roc.Option)
	add := func(f optionFlag, name, usage string, narrow func(...roc.Option) roc.Option) {
		set := func(text string) error {
			option, err := f.parse(text)
			if narrow != nil {
				option = narrow(option)
			}
			*options = append(*options, option)
			return err
		}
		if f.isSwitch {
			cmd.Flags().BoolFunc(name, usage, set)
		} else {
			cmd.Flags().Func(name, usage, set)
		}
		cmd.Flags().Lookup(name).Hidden = narrow != nil
	}
	for _, f := range flags {
		if !f.perGroup {
			add(f, f.name, f.usage, nil)
			continue
		}
		add(f, f.name, f.usage+" [by group]", nil)
		add(f, f.name+"-controls", f.usage, roc.ForControls)
		add(f, f.name+"-cases", f.usage, roc.ForCases)
	}
	return options
}

func parseNumber(text string) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(v) {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return v, nil
}

// parseNumbers reads numbers with commas between them.
func parseNumbers(text string) ([]float64, error) {
	var values []float64
	for part := range strings.SplitSeq(text, ",") {
		v, err := parseNumber(part)
		if err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	return values, nil
}
