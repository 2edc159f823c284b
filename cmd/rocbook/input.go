package main

import (
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/frame/datasets"
)

// input holds the flags that say how FILE is read, and which rows are kept.
type input struct {
	where []string
}

func addInputFlags(cmd *cobra.Command) *input {
	in := new(input)
	cmd.Flags().StringArrayVar(&in.where, "where", nil, "keep only the rows with `COL=VALUE`; repeatable")
	return in
}

// read returns the rows of a path, of standard input, or of an example data set.
func (in *input) read(cmd *cobra.Command, file string) frame.Frame {
	var data frame.Frame
	switch _, err := os.Stat(file); {
	case file == "-":
		data = frame.Parse(cmd.InOrStdin())
	case err != nil && slices.Contains(datasets.Names(), strings.ToLower(file)):
		data = datasets.Load(file)
	default:
		data = frame.Read(file)
	}
	for _, condition := range in.where {
		column, value, ok := strings.Cut(condition, "=")
		if !ok {
			return frame.Failed(usagef("--where takes COL=VALUE, not %q", condition))
		}
		data = data.Where(column, value)
	}
	return data
}
