package frame

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/rocbook/rocbook/frame/internal/charset"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// ErrOption is wrapped by the error for an option that has a wrong value, or
// does not apply to the format.
var ErrOption = errors.New("wrong option")

// Option settles something about a file that [Read] cannot find out, or
// overrules what it finds. One that does not apply to the format is an error.
type Option struct {
	hint    string // the option's name in Go and on the command line
	formats format
	set     func(*table.Options) error
}

// Delimiter gives the character between the fields of a text file. A space
// stands for any run of spaces and tabs.
func Delimiter(r rune) Option {
	return Option{table.Hint("Delimiter", "delimiter"), textFormat, func(o *table.Options) error {
		o.Delimiter = r
		if r <= 0 || r > unicode.MaxASCII || strings.ContainsRune("\"\r\n", r) || unicode.IsDigit(r) {
			return fmt.Errorf("%q cannot separate fields", r)
		}
		return nil
	}}
}

// Decimal gives the decimal mark, '.' or ','. The other then separates thousands.
func Decimal(mark rune) Option {
	return Option{table.Hint("Decimal", "decimal"), anyFormat, func(o *table.Options) error {
		o.Decimal = byte(mark)
		if mark != '.' && mark != ',' {
			return fmt.Errorf("the mark must be '.' or ',', not %q", mark)
		}
		return nil
	}}
}

// Encoding names the encoding of a text file without a byte-order mark, or of the text in an
// R, SPSS, Stata or SAS file, such as "windows-1251", "latin2", "shift_jis" or "gbk".
func Encoding(name string) Option {
	const formats = anyFormat &^ xlsxFormat &^ parquetFormat
	return Option{table.Hint("Encoding", "encoding"), formats, func(o *table.Options) (err error) {
		o.Encoding, err = charset.Lookup(name)
		return err
	}}
}

// Header gives the line, counted from 1, that holds the names of the columns.
// With 0 there is none, and the columns are named V1, V2 and so on.
func Header(line int) Option {
	return Option{table.Hint("Header", "header"), textFormat | xlsxFormat, func(o *table.Options) error {
		o.Header = line
		if line == 0 {
			o.Header = table.NoHeader
		} else if line < 0 {
			return fmt.Errorf("there is no line %d", line)
		}
		return nil
	}}
}

// FillRows accepts lines with too few fields, and takes their last cells for missing.
func FillRows() Option {
	return setter("FillRows", "fill-rows", textFormat, func(o *table.Options) { o.Fill = true })
}

// Missing adds spellings of a missing cell, such as "-999", for every column.
func Missing(texts ...string) Option {
	return setter("Missing", "missing", anyFormat, func(o *table.Options) { o.Missing = append(o.Missing, texts...) })
}

// AsText reads the named columns as categorical, whatever they hold.
func AsText(columns ...string) Option {
	return setter("AsText", "as-text", anyFormat, func(o *table.Options) { o.Text = append(o.Text, columns...) })
}

// ExactLevels keeps apart levels that differ in letter case or a final full stop, such as the
// genotypes AA and Aa. Without it they are taken for slips of typing, and merged with a note.
func ExactLevels() Option {
	return setter("ExactLevels", "exact-levels", anyFormat, func(o *table.Options) { o.Exact = true })
}

// DateOrder says how to read a date such as 01/02/2024: "dmy" or "mdy".
func DateOrder(order string) Option {
	return Option{table.Hint("DateOrder", "date-order"), anyFormat, func(o *table.Options) error {
		o.DayFirst, o.MonthFirst = strings.EqualFold(order, "dmy"), strings.EqualFold(order, "mdy")
		if o.DayFirst == o.MonthFirst {
			return fmt.Errorf("the order must be dmy or mdy, not %q", order)
		}
		return nil
	}}
}

// Sheet chooses the sheet of a workbook by its name, or by its number from "1".
func Sheet(name string) Option {
	return setter("Sheet", "sheet", xlsxFormat, func(o *table.Options) { o.Sheet = name })
}

// Object chooses the data frame in an R file, or the data set in a SAS transport file, that holds several.
func Object(name string) Option {
	return setter("Object", "object", rFormat|sasFormat, func(o *table.Options) { o.Object = name })
}

func setter(name, flag string, formats format, set func(*table.Options)) Option {
	return Option{table.Hint(name, flag), formats, func(o *table.Options) error {
		set(o)
		return nil
	}}
}

// settle applies the options for a file of the given format.
func settle(opts []Option, f format) (table.Options, error) {
	var settled table.Options
	for _, opt := range opts {
		if opt.set == nil {
			continue
		}
		if err := opt.set(&settled); err != nil {
			return settled, fmt.Errorf("%w %s: %w", ErrOption, opt.hint, err)
		}
		if opt.formats&f == 0 {
			return settled, fmt.Errorf("%w %s: it does not apply to %s", ErrOption, opt.hint, f)
		}
	}
	return settled, nil
}
