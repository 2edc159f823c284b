package main

import (
	"encoding/csv"
	"fmt"
	"io"

	"github.com/rocbook/rocbook/display"
	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/safetext"
)

// writeFrameCSV leaves empty what does not apply, as the tidy table does.
func writeFrameCSV(w io.Writer, data frame.Frame) error {
	out := csv.NewWriter(w) // It keeps its first error for Error.
	record := data.Names()
	columns := make([]frame.Column, len(record))
	for j, name := range record {
		columns[j] = data.Col(name)
	}
	_ = out.Write(record)
	for i := range data.Len() {
		for j, c := range columns {
			switch {
			case c.Missing(i):
				record[j] = ""
			case c.Kind() == frame.Numeric:
				record[j] = c.Text(i)
			default:
				record[j] = safetext.Spreadsheet(c.Text(i))
			}
		}
		_ = out.Write(record)
	}
	out.Flush()
	return out.Error()
}

// printTable writes a table as text, markdown or latex.
func printTable(w io.Writer, table display.Table, format string) error {
	if err := table.Err(); err != nil {
		return err
	}
	text := table.String
	switch format {
	case "markdown":
		text = table.Markdown
	case "latex":
		text = table.LaTeX
	}
	_, err := fmt.Fprintln(w, text())
	return err
}
