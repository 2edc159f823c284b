package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/display"
	"github.com/rocbook/rocbook/internal/plumbing/atomicfile"
	"github.com/rocbook/rocbook/internal/plumbing/safetext"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/tidy"
	"github.com/rocbook/rocbook/roc"
)

// output holds the flags that say how a result is written.
type output struct {
	cmd          *cobra.Command
	format, file string
	strict       bool
	plotFlags
}

var formats = []string{"text", "json", "csv", "html", "markdown", "latex"}

// fileFormats gives the format of each extension that --output takes.
var fileFormats = map[string]string{
	".txt": "text", ".json": "json", ".csv": "csv", ".html": "html", ".md": "markdown", ".tex": "latex",
	".docx": "docx", ".xlsx": "xlsx",
}

func addOutputFlags(cmd *cobra.Command) *output {
	out, flags := &output{cmd: cmd}, cmd.Flags()
	end := section(cmd, "Output")
	flags.StringVar(&out.format, "format", "text",
		"the `FORMAT` of the result: text, json, csv, html (a report), markdown or latex")
	flags.Func("output",
		"save the result in `FILE`: a report as .docx or .html, or the table as .xlsx, .tex, .md, .csv, .json or .txt",
		func(path string) error {
			out.file = path
			if !flags.Changed("format") { // Other flags may ask for the format before check.
				out.format = cmp.Or(fileFormats[strings.ToLower(filepath.Ext(path))], out.format)
			}
			return nil
		})
	flags.BoolVar(&out.strict, "strict", false, "exit with status 1 if the result has a warning")
	offer(cmd, "format", formats...)
	end()
	out.add(cmd)
	return out
}

// check refuses wrong flags before any long work.
func (o *output) check() error {
	if err := checkFormat(o.format); err != nil && o.file == "" {
		return err
	}
	if anyGiven(o.cmd, "output") {
		format, known := fileFormats[strings.ToLower(filepath.Ext(o.file))]
		switch {
		case !known:
			return usagef("--output takes a file ending in .docx, .html, .xlsx, .tex, .md, .csv, .json or .txt, not %q",
				o.file)
		case format != o.format:
			return usagef("the extension of %s gives its format: leave out --format", o.file)
		}
		if err := o.checkTarget(o.file); err != nil {
			return err
		}
	}
	return o.checkPlot()
}

func checkFormat(format string) error {
	if !slices.Contains(formats, format) {
		return usagef("--format takes text, json, csv, html, markdown or latex, not %q", format)
	}
	return nil
}

// checkFolder refuses a file whose folder does not exist.
func checkFolder(path string) error {
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot save %s: there is no folder %s", path, filepath.Dir(path))
	}
	return nil
}

// checkTarget refuses a file that cannot be saved, or that would replace the data.
func (o *output) checkTarget(path string) error {
	if err := checkFolder(path); err != nil {
		return err
	}
	inputs := slices.Clone(o.cmd.Flags().Args())
	for _, name := range []string{"validate", "classify"} {
		if flag := o.cmd.Flags().Lookup(name); flag != nil {
			inputs = append(inputs, flag.Value.String())
		}
	}
	target, _ := os.Stat(path)
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && os.SameFile(info, target) {
			return usagef("%s holds the data: save the result under another name", path)
		}
	}
	return nil
}

func (o *output) isTidy() bool   { return o.format == "json" || o.format == "csv" }
func (o *output) isReport() bool { return o.format == "html" || o.format == "docx" }

// tableOf returns a fit's tidy table; for reading, without the many rows of the curve.
func (o *output) tableOf(fit roc.Result) roc.Table {
	if o.isTidy() {
		return fit.Tidy()
	}
	return fit.Summary()
}

// answer returns a fit's table with the answers to the flags; for reading, at a few round covariate values.
func (o *output) answer(fit roc.Result, ask question) roc.Table {
	if !o.isTidy() {
		fit = sealed.As[roc.Result](sealed.Open(fit).Briefly())
	}
	return ask(fit, o.tableOf(fit))
}

// writeFit writes the answers of one fit. Its figure has them on the whole grid.
func (o *output) writeFit(fit roc.Result, ask question) error {
	table := o.answer(fit, ask)
	return o.writeWith(table, fit, func() display.Figure {
		if !o.isTidy() && fit.Info().Target != roc.Pooled && fit.Grid().Len() > 0 {
			return figureOf(ask(fit, fit.At(fit.Grid()).Summary()), fit)
		}
		return figureOf(table, fit)
	})
}

// write puts the table on standard output or in its file, and its notes on standard error, and
// then saves the figure. result is what the table came from.
func (o *output) write(table roc.Table, result any) error {
	return o.writeWith(table, result, func() display.Figure { return figureOf(table, result) })
}

func (o *output) writeWith(table roc.Table, result any, draw func() display.Figure) error {
	if err := table.Err(); err != nil {
		return err
	}
	var figure display.Figure
	if o.plot != "" || o.isReport() {
		figure = o.style(draw())
	}
	if err := o.cmd.Context().Err(); err != nil {
		return err
	}
	if !o.isTidy() {
		table = withRoundRecalls(table)
	}
	err := o.writeTable(table, figure, result)
	o.writeNotes(sealed.Open(table).Notes)
	if err == nil {
		err = o.writePlot(figure)
	}
	return cmp.Or(err, o.checkStrict(len(table.Warnings())))
}

func (o *output) checkStrict(warnings int) error {
	if o.strict && warnings > 0 {
		return fmt.Errorf("the result has %s, and --strict is given", words.Counted(warnings, "warning"))
	}
	return nil
}

// writeNotes puts notes on standard error. A warning stands above the numbers, so it is not
// repeated where a reader has just seen it there.
func (o *output) writeNotes(notes tidy.Notes) {
	stdout, _ := o.cmd.OutOrStdout().(*os.File)
	info, err := stdout.Stat()
	nowhere, _ := os.Stat(os.DevNull)
	onTerminal := err == nil && info.Mode()&os.ModeCharDevice != 0 && !os.SameFile(info, nowhere)
	if onTerminal && o.format == "text" && o.file == "" {
		notes = notes.Remarks()
	}
	printNotes(o.cmd, notes)
}

// printNotes puts notes and warnings on standard error.
func printNotes(cmd *cobra.Command, notes tidy.Notes) {
	for _, note := range notes {
		fmt.Fprintln(cmd.ErrOrStderr(), safetext.Terminal(note.String()))
	}
}

// stream writes to the file of --output, whole or not at all, or else to standard output.
func (o *output) stream(write func(io.Writer) error) error {
	if o.file != "" {
		return atomicfile.Write(o.file, write)
	}
	return write(o.cmd.OutOrStdout())
}

func (o *output) print(text string) error {
	return o.stream(func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

func (o *output) writeTable(table roc.Table, figure display.Figure, result any) error {
	switch o.format {
	case "json":
		return o.stream(table.WriteJSON)
	case "csv":
		return o.stream(table.WriteCSV)
	case "html", "docx":
		report := o.reportOf(table, figure, result)
		switch {
		case o.cmd.Context().Err() != nil:
			return o.cmd.Context().Err()
		case o.file != "":
			return report.Save(o.file)
		}
		return report.Write(o.cmd.OutOrStdout())
	case "text":
		if o.file != "" {
			return o.print(table.String() + "\n")
		}
		return o.print(sealed.Open(table).Text() + "\n")
	}
	return o.writeSetOut(display.Tabulate(table))
}

// writeSetOut writes a table in a format for reading.
func (o *output) writeSetOut(table display.Table) error {
	switch {
	case table.Err() != nil:
		return table.Err()
	case o.file != "":
		return table.Save(o.file)
	case o.format == "html":
		return display.Report(table).Write(o.cmd.OutOrStdout())
	case o.format == "markdown":
		return o.print(table.Markdown())
	case o.format == "latex":
		return o.print(table.LaTeX())
	}
	return o.print(table.String())
}

// figureOf draws the answers that flags added to a fit's table, with its curve.
// Without such answers it draws the result's own figure.
func figureOf(table roc.Table, result any) display.Figure {
	fit, isFit := result.(roc.Result)
	if !isFit {
		return display.Plot(result)
	}
	own := map[string]bool{}
	for _, row := range fit.Summary().Rows() {
		own[row.Quantity] = true
	}
	asked := table.Filter(func(row roc.Row) bool { return !own[row.Quantity] && row.Quantity != "roc" })
	if asked.Len() == 0 {
		return display.Plot(fit)
	}
	return display.Plot(fit.Curve().With(table.Select("auc"), asked))
}

// reportOf leaves out a figure or an explorer that the result does not have, and says so.
func (o *output) reportOf(table roc.Table, figure display.Figure, result any) display.Document {
	parts := []any{display.Tabulate(table).Title("")}
	add := func(name string, part interface{ Err() error }) {
		if err := part.Err(); err != nil {
			parts = append(parts, fmt.Sprintf("There is no %s: %v.", name, err))
		} else {
			parts = append(parts, part)
		}
	}
	add("figure", figure)
	if fit, ok := result.(roc.Result); ok && o.format == "html" {
		add("explorer", display.Explore(fit).WithoutIntervals())
	}
	return display.Report(parts...).Title(table.Title())
}

// summaryOrTidy returns a result's tidy table; for reading, its summary.
func (o *output) summaryOrTidy(result interface {
	Summary() roc.Table
	Tidy() roc.Table
}) roc.Table {
	if o.isTidy() {
		return result.Tidy()
	}
	return result.Summary()
}
