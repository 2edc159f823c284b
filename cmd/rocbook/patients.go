package main

import (
	"cmp"
	"os"
	"regexp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/display"
	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/tidy"
	"github.com/rocbook/rocbook/roc"
)

// patientFlags name a file of new patients.
type patientFlags struct {
	validate, classify string
	data               frame.Frame
	codes              []frame.Column // as written, for the list of patients
	criteria           []roc.Criterion
}

func addPatientFlags(cmd *cobra.Command, validate, classify string) *patientFlags {
	p := new(patientFlags)
	defer section(cmd, patientSection)()
	cmd.Flags().Var(&once{text: &p.validate}, "validate", validate)
	cmd.Flags().Var(&once{text: &p.classify}, "classify", classify)
	return p
}

// read reads the new patients as the study's file was read, with its --derive and without its --where.
func (p *patientFlags) read(cmd *cobra.Command, in *input, study roc.Analysis) error {
	if !anyGiven(cmd, "validate", "classify") {
		return nil
	}
	var err error
	if p.criteria, err = givenCriteria(cmd); err != nil {
		return err
	}
	file := cmp.Or(p.validate, p.classify)
	switch {
	case anyGiven(cmd, "validate") && anyGiven(cmd, "classify"):
		return usagef("--validate gives a table of results, and --classify one of patients: run them in turn")
	case file == "" || file == "-" && cmd.Flags().Arg(0) == "-":
		return usagef("the new patients need a file of their own")
	case p.classify != "" && len(p.criteria) > 1:
		return usagef("--classify takes one --threshold")
	}
	p.data = in.readWhole(cmd, file)
	if info, err := os.Stat(p.classify); err == nil && info.Mode().IsRegular() && p.data.Err() == nil {
		asText := *in
		asText.graded = p.data.Names()
		p.codes = codeColumns(p.data, asText.readWhole(cmd, file))
	}
	if len(in.derive) > 0 {
		status := sealed.Open(study).Status
		had := p.data.Has(status)
		p.data = p.data.ComputeLike(sealed.Open(study).Data)
		if sealed.Open(study).Condition && !had && p.data.Has(status) {
			p.data = p.data.Drop(status) // The fit makes it when it needs it.
		}
	}
	if len(in.where) > 0 {
		printNotes(cmd, tidy.NotesOf("--where chose the study's rows, and does not apply to the new patients."))
	}
	return p.data.Err()
}

// codeLike matches a number whose digits would not all be printed again: 007, or one of 16 digits.
var codeLike = regexp.MustCompile(`^(0\d|\d{16})`)

// codeColumns returns the text of each numeric column that may identify patients, and that numbers would alter.
func codeColumns(data, written frame.Frame) (codes []frame.Column) {
	for _, name := range data.Names() {
		col, text := data.Col(name), written.Col(name)
		if col.Kind() != frame.Numeric || text.Len() != col.Len() {
			continue
		}
		merged := len(text.Levels()) == col.Len() && len(col.AsFactor().Levels()) < col.Len() // as 1.1 and 1.10
		if merged || slices.ContainsFunc(text.Levels(), codeLike.MatchString) {
			codes = append(codes, text)
		}
	}
	return codes
}

// asWritten gives patients back the codes that their file has.
func (p *patientFlags) asWritten(patients roc.Patients) roc.Patients {
	list := sealed.Open(patients)
	list.Frame = list.Frame.With(p.codes...)
	return sealed.As[roc.Patients](list)
}

// after returns a question followed by the validation, if that is asked for.
func (p *patientFlags) after(ask question) question {
	if p.validate == "" {
		return ask
	}
	return func(fit roc.Result, table roc.Table) roc.Table {
		return ask(fit, table).With(fit.Validate(p.data, p.criteria...))
	}
}

// classified returns the new patients under a fit's threshold; Youden's, if none is named.
func (p *patientFlags) classified(fit roc.Result) roc.Patients {
	return p.asWritten(fit.Classify(p.data, append(p.criteria, roc.Youden)[0]))
}

// writePatients writes patients in place of a result's table, and the result's figure if that is asked for.
func (o *output) writePatients(patients roc.Patients, result any) error {
	err := patients.Err()
	if err != nil {
		return err
	}
	list := sealed.Open(patients)
	switch {
	case o.format == "csv":
		err = o.stream(list.Frame.WriteCSV)
	case o.format == "json":
		err = o.stream(list.Frame.WriteJSON)
	case o.format == "text" && o.file == "":
		list.Notes = nil // They go to standard error.
		err = o.writeSetOut(display.Tabulate(sealed.As[roc.Patients](list)))
	default:
		err = o.writeSetOut(display.Tabulate(patients))
	}
	printNotes(o.cmd, sealed.Open(patients).Notes)
	if err == nil && o.plot != "" {
		err = o.writePlot(o.style(display.Plot(result)))
	}
	return cmp.Or(err, o.checkStrict(len(patients.Warnings())))
}
