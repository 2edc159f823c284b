package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/display"
	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/tidy"
	"github.com/rocbook/rocbook/sim"
)

var simTables = map[string]func(sim.Result) frame.Frame{
	"summary": sim.Result.Summary, "metrics": sim.Result.Metrics, "estimates": sim.Result.Estimates,
	"choices": sim.Result.Choices, "failures": sim.Result.Failures,
}

// simOutput holds the flags that say how a study's result is written.
type simOutput struct {
	format, table, plot string
	digits              int
}

func addSimOutputFlags(cmd *cobra.Command) *simOutput {
	o := new(simOutput)
	cmd.Flags().StringVar(&o.format, "format", "text",
		"the `FORMAT` of the result: text, json, csv, html, markdown or latex")
	cmd.Flags().StringVar(&o.table, "table", "summary",
		"the `TABLE` to write: summary, metrics, estimates, choices or failures")
	cmd.Flags().IntVar(&o.digits, "digits", 0,
		"round fractions to `N` decimals (default: full precision in json and csv)")
	cmd.Flags().StringVar(&o.plot, "plot", "", "draw the coverage of each cell in the image `FILE`")
	offer(cmd, "format", formats...)
	offer(cmd, "table", slices.Sorted(maps.Keys(simTables))...)
	return o
}

func (o *simOutput) check() error {
	switch {
	case simTables[o.table] == nil:
		return usagef("--table takes summary, metrics, estimates, choices or failures, not %q", o.table)
	case o.plot != "" && !slices.Contains([]string{".svg", ".png", ".pdf"}, strings.ToLower(filepath.Ext(o.plot))):
		return usagef("--plot takes a file ending in .svg, .png or .pdf, not %q", o.plot)
	case o.digits < 0 || o.digits > 15:
		return usagef("--digits takes a number from 1 to 15, not %d", o.digits)
	}
	return cmp.Or(checkFormat(o.format), checkFolder(o.plot))
}

// write puts the table on standard output, and the notes on standard error. The figure comes last,
// so that a long study's result is not lost with it.
func (o *simOutput) write(cmd *cobra.Command, result sim.Result) (err error) {
	data := simTables[o.table](result)
	if err := data.Err(); err != nil {
		return err
	}
	if o.table != "failures" && data.Len() == 0 && result.Failures().Len() > 0 && result.Estimates().Len() == 0 {
		return fmt.Errorf("every fit failed: %s", result.Notes()[0])
	}
	if o.digits > 0 {
		data = rounded(data, o.digits)
	}
	table := func() display.Table {
		t := display.Tabulate(data).Title(result.Title())
		if data.Len() == 0 {
			return t.Note("The table of " + o.table + " has no rows.")
		}
		if o.digits > 0 {
			return t.Digits(o.digits)
		}
		return t
	}
	switch w := cmd.OutOrStdout(); o.format {
	case "json":
		err = writeStudyJSON(w, result, data)
	case "csv":
		err = writeFrameCSV(w, data)
	case "html":
		page := table()
		for _, note := range result.Notes() {
			page = page.Note(note)
		}
		err = display.Report(page).Title("Simulation study").Write(w)
	default:
		err = printTable(w, table(), o.format)
	}
	printNotes(cmd, tidy.NotesOf(result.Notes()...))
	if err != nil || o.plot == "" {
		return err
	}
	return display.Coverages(result.Metrics(), result.Level()).Save(o.plot)
}

func rounded(data frame.Frame, decimals int) frame.Frame {
	for _, name := range data.Names() {
		if data.Col(name).Kind() != frame.Numeric {
			continue
		}
		values := data.Col(name).Floats()
		for i, v := range values {
			values[i], _ = strconv.ParseFloat(strconv.FormatFloat(v, 'f', decimals, 64), 64) // It reads all that it writes.
			values[i] += 0                                                                   // −0 becomes 0.
		}
		data = data.With(frame.Numbers(name, values))
	}
	return data
}

func writeStudyJSON(w io.Writer, result sim.Result, data frame.Frame) error {
	title, _ := json.Marshal(result.Title()) // Strings always have an encoding.
	notes, _ := json.Marshal(append([]string{}, result.Notes()...))
	fmt.Fprintf(w, `{"method": "sim", "study": %s, "notes": %s, "rows": `, title, notes)
	if err := data.WriteJSON(w); err != nil {
		return err
	}
	_, err := fmt.Fprintln(w, "}")
	return err
}
