package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/frame/datasets"
	_ "github.com/rocbook/rocbook/frame/parquet" // reads Parquet files
	_ "github.com/rocbook/rocbook/frame/xlsx"    // reads workbooks
	"github.com/rocbook/rocbook/internal/plumbing/fault"
)

// input holds the flags that say how FILE is read, and which rows are kept.
type input struct {
	// graded names the markers whose categories, such as 4a or none, are not all numbers.
	graded []string

	derive, where                []string
	missing, asText              []string
	sheet, object                string
	delimiter, decimal, encoding string
	dateOrder                    string
	header                       int
	fillRows, exactLevels        bool
}

func addInputFlags(cmd *cobra.Command) *input {
	in, flags := new(input), cmd.Flags()
	defer section(cmd, fileSection)()
	flags.StringArrayVar(&in.derive, "derive", nil,
		"add the column `NAME=EXPR`, such as \"ratio=log(free)/total\"; repeatable")
	flags.StringArrayVar(&in.where, "where", nil,
		"keep only the rows that meet `EXPR`: COL=VALUE, or a condition such as \"age>=70\"; repeatable")
	flags.StringArrayVar(&in.missing, "missing", nil, "read `TEXT`, such as -999, as a missing cell; repeatable")
	flags.StringArrayVar(&in.asText, "as-text", nil, "read this `COL`umn as categories, whatever it holds; repeatable")
	flags.BoolVar(&in.exactLevels, "exact-levels", false,
		"keep apart levels that differ only in letter case, such as Ab and ab")
	flags.StringVar(&in.sheet, "sheet", "", "the `NAME` or number of a workbook's sheet (default: the first with data)")
	flags.StringVar(&in.object, "object", "", "the `NAME` of the table in an R or SAS file that has several")
	flags.IntVar(&in.header, "header", 0, "the column names are on line `N`; 0 if there are none (default: detected)")
	flags.StringVar(&in.delimiter, "delimiter", "",
		"the `CHAR`acter between fields, or comma, semicolon, tab, bar or space (default: detected)")
	flags.StringVar(&in.decimal, "decimal", "", "the decimal `MARK`: point or comma (default: detected)")
	flags.StringVar(&in.encoding, "encoding", "",
		"the `NAME` of the text's encoding, such as windows-1251 (default: detected)")
	flags.StringVar(&in.dateOrder, "date-order", "",
		"the `ORDER` in dates such as 01/02/2024: dmy or mdy (default: detected)")
	flags.BoolVar(&in.fillRows, "fill-rows", false, "accept lines with too few fields; their last cells are missing")
	offer(cmd, "delimiter", "comma", "semicolon", "tab", "bar", "space")
	offer(cmd, "decimal", "point", "comma")
	offer(cmd, "date-order", "dmy", "mdy")
	return in
}

// read returns the rows of a path, of standard input, or of an example data set, after --derive and --where.
func (in *input) read(cmd *cobra.Command, file string) frame.Frame {
	for _, definition := range in.derive {
		name, _, named := strings.Cut(definition, "=")
		if !named || strings.TrimSpace(name) == "" || strings.ContainsAny(name, "<>!") {
			return frame.Failed(usagef("--derive takes NAME=EXPR, such as ratio=free/total, not %q", definition))
		}
	}
	data := in.readWhole(cmd, file)
	for _, definition := range in.derive {
		name, expression, _ := strings.Cut(definition, "=")
		if data.Err() != nil {
			return data
		}
		data = data.Compute(name, expression)
		if data.Err() != nil {
			return frame.Failed(fmt.Errorf("--derive %s: %w", name, data.Err()))
		}
	}
	for i, condition := range in.where {
		if data.Err() != nil {
			return data
		}
		data = data.Keep(condition)
		if data.Err() != nil && i > 0 && !fault.IsUsage(data.Err()) {
			return frame.Failed(fmt.Errorf("among the rows that the earlier --where keeps: %w", data.Err()))
		}
	}
	return data
}

// derives reports whether --derive makes the column.
func (in *input) derives(column string) bool {
	return slices.ContainsFunc(in.derive, func(definition string) bool {
		name, _, _ := strings.Cut(definition, "=")
		return strings.EqualFold(strings.TrimSpace(name), strings.TrimSpace(column))
	})
}

// readWhole is read without --derive and --where.
func (in *input) readWhole(cmd *cobra.Command, file string) frame.Frame {
	opts, err := in.options(cmd)
	if err != nil {
		return frame.Failed(err)
	}
	// A pipe or a download may block, and must not outlast an interrupt.
	loaded := make(chan frame.Frame, 1)
	go func() { loaded <- in.load(cmd, file, opts) }()
	var data frame.Frame
	select {
	case data = <-loaded:
	case <-cmd.Context().Done():
		return frame.Failed(cmd.Context().Err())
	}
	if errors.Is(data.Err(), frame.ErrOption) {
		return frame.Failed(usagef("%w", data.Err()))
	}
	return data
}

// load prefers a file to an example data set of the same name.
func (in *input) load(cmd *cobra.Command, file string, given []frame.Option) frame.Frame {
	opts := append(slices.Clip(given), frame.AsText(slices.DeleteFunc(slices.Clone(in.graded), in.derives)...))
	if file == "-" {
		data := frame.Parse(cmd.InOrStdin(), opts...)
		if data.Err() != nil {
			return frame.Failed(fmt.Errorf("cannot read standard input: %w", data.Err()))
		}
		return data
	}
	info, err := os.Stat(file)
	if (err != nil || info.IsDir()) && slices.Contains(datasets.Names(), strings.ToLower(file)) {
		if len(given) > 0 {
			return frame.Failed(usagef("%s is an example data set, so the flags for reading a file do not apply", file))
		}
		return datasets.Load(file)
	}
	data := frame.Read(file, opts...)
	if errors.Is(data.Err(), fs.ErrNotExist) && !strings.ContainsAny(file, `./\`) {
		names := strings.Join(datasets.Names(), ", ")
		return frame.Failed(fmt.Errorf("%w; the example data sets are %s", data.Err(), names))
	}
	return data
}

// options returns an option for each reading flag that was given.
func (in *input) options(cmd *cobra.Command) ([]frame.Option, error) {
	delimiter, err := flagCharacter(cmd, "delimiter", in.delimiter)
	if err != nil {
		return nil, err
	}
	decimal, err := flagCharacter(cmd, "decimal", in.decimal)
	if err != nil {
		return nil, err
	}
	var opts []frame.Option
	for _, flag := range []struct {
		name   string
		option frame.Option
	}{
		{"missing", frame.Missing(in.missing...)}, {"as-text", frame.AsText(in.asText...)},
		{"sheet", frame.Sheet(in.sheet)}, {"object", frame.Object(in.object)}, {"header", frame.Header(in.header)},
		{"delimiter", frame.Delimiter(delimiter)}, {"decimal", frame.Decimal(decimal)},
		{"encoding", frame.Encoding(in.encoding)}, {"date-order", frame.DateOrder(in.dateOrder)},
	} {
		if cmd.Flags().Changed(flag.name) {
			opts = append(opts, flag.option)
		}
	}
	if in.fillRows {
		opts = append(opts, frame.FillRows())
	}
	if in.exactLevels {
		opts = append(opts, frame.ExactLevels())
	}
	return opts, nil
}

// flagCharacter reads a character, or the name of one that a shell makes awkward.
func flagCharacter(cmd *cobra.Command, flag, value string) (rune, error) {
	named := map[string]rune{
		"comma": ',', "semicolon": ';', "tab": '\t', `\t`: '\t', "bar": '|', "pipe": '|', "space": ' ',
		"point": '.', "dot": '.',
	}
	if r, ok := named[strings.ToLower(value)]; ok {
		return r, nil
	}
	if cmd.Flags().Changed(flag) && utf8.RuneCountInString(value) != 1 {
		return 0, usagef("--%s takes one character or its name, such as comma, not %q", flag, value)
	}
	r, _ := utf8.DecodeRuneInString(value)
	return r, nil
}
