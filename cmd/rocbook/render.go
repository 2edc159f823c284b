package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/safetext"
	"github.com/rocbook/rocbook/roc"
)

// output holds the flags that say how a result is written.
type output struct {
	format string
}

func addOutputFlags(cmd *cobra.Command) *output {
	out := new(output)
	cmd.Flags().StringVar(&out.format, "format", "text", "the `FORMAT` of the result: text, json or csv")
	return out
}

// check refuses wrong flags before any long work.
func (o *output) check() error {
	switch o.format {
	case "text", "json", "csv":
		return nil
	}
	return usagef("--format takes text, json or csv, not %q", o.format)
}

// tableOf returns a fit's tidy table; for reading, without the many rows of the curve.
func (o *output) tableOf(fit roc.Result) roc.Table {
	if o.format == "json" || o.format == "csv" {
		return fit.Tidy()
	}
	if grid := fit.Grid(); grid.Len() > 0 {
		fit = fit.At(grid)
	}
	return fit.Summary()
}

// write puts the table on standard output and its notes on standard error. result is what the table came from.
func (o *output) write(cmd *cobra.Command, table roc.Table, result any) error {
	if err := table.Err(); err != nil {
		return err
	}
	write := map[string]func(roc.Table, io.Writer) error{"text": writeText, "json": roc.Table.WriteJSON, "csv": roc.Table.WriteCSV}[o.format]
	err := write(table, cmd.OutOrStdout())
	for _, note := range table.Notes() {
		fmt.Fprintln(cmd.ErrOrStderr(), "Note:", safetext.Terminal(note))
	}
	return err
}

func writeText(table roc.Table, w io.Writer) error {
	text := table.String()
	if len(table.Notes()) > 0 {
		text = text[:strings.LastIndex(text, "\n\nNote: ")]
	}
	_, err := fmt.Fprintln(w, text)
	return err
}
