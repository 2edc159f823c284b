package main

import (
	"encoding/json"
	"io"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/display"
	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/tidy"
)

func newDescribe() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "describe FILE",
		Short: "Show each column's kind, missing cells and range or levels",
		Long: `Show how a file is read: each column's kind, its missing cells, and its range or levels.

FILE is a path, - for standard input, or the name of an example data set.`,
		Example: `  rocbook describe pbc
  rocbook describe pbc --derive "ratio=bili/albumin" --where "age>=50"`,
		Args: oneFile,
	}
	in := addInputFlags(cmd)
	end := section(cmd, "Output")
	format := cmd.Flags().String("format", "text",
		"the `FORMAT` of the table: text, json, csv, html, markdown or latex")
	offer(cmd, "format", formats...)
	end()
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := fault.OneOf("format", *format, formats...); err != nil {
			return err
		}
		data := in.read(cmd, args[0])
		if err := data.Err(); err != nil {
			return err
		}
		err := writeDescription(cmd.OutOrStdout(), data, *format)
		printNotes(cmd, tidy.NotesOf(data.Notes()...))
		return err
	}
	return cmd
}

func writeDescription(w io.Writer, data frame.Frame, format string) error {
	summary := data.Summary()
	title := words.Counted(data.Len(), "row") + ", " + words.Counted(summary.Len(), "column")
	cols := make([]frame.Column, len(summary.Names()))
	for j, name := range summary.Names() {
		cols[j] = summary.Col(name)
	}
	table := display.Tabulate(frame.New(cols...).WithLabel(data.Label())).Title(title) // without the notes
	if err := table.Err(); err != nil {
		return err
	}
	switch format {
	case "json":
		return json.NewEncoder(w).Encode(struct {
			Method string      `json:"method"`
			Notes  []string    `json:"notes"`
			Rows   frame.Frame `json:"rows"`
		}{"describe", append([]string{}, data.Notes()...), summary})
	case "csv":
		return writeFrameCSV(w, summary)
	case "html":
		for _, note := range data.Notes() {
			table = table.Note(note)
		}
		return display.Report(table).Title("Description of the data").Write(w)
	}
	return printTable(w, table, format)
}
