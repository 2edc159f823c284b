// Package table holds what the readers of all formats share: their options,
// their limits and the columns that they return.
package table

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"sync"

	"github.com/rocbook/rocbook/internal/plumbing/words"
	"golang.org/x/text/encoding"
)

// Kind is the type of a column; frame.Kind has the same values.
type Kind uint8

// The kinds of column.
const (
	Numeric Kind = iota
	Censored
	Categorical
	Ordinal
	Boolean
	Date
)

// Column is a column as read.
type Column struct {
	Name   string
	Kind   Kind
	Values []float64 // numbers, lower limits or Unix seconds; NaN if missing
	Upper  []float64 // upper limits of a censored column
	Codes  []int32   // indices into Levels; -1 if missing
	Levels []string
	Notes  []string // these and Err leave out the column's name
	Err    error    // why the column cannot be trusted

	Labels     map[float64]string // the value labels of numbers; columns may share them
	TextLabels map[string]string  // those of levels
	Spelt      bool               // the levels are numbers, some of which differ only in their spelling
}

// Notef adds a note to the column.
func (c *Column) Notef(format string, args ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
}

// DateOrMissing returns Unix seconds, or NaN if they lie outside the years 1 to 9999.
func DateOrMissing(seconds float64) float64 {
	if seconds > -62135596800 && seconds < 253402300800 {
		return seconds
	}
	return math.NaN()
}

// Table is a file as read. Names may be empty or repeated.
type Table struct {
	Columns []Column
	Notes   []string
}

// Notef adds a note to the table.
func (t *Table) Notef(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

// Options are the user's choices. A zero field leaves the matter to the reader.
type Options struct {
	Delimiter  rune
	Decimal    byte
	Encoding   encoding.Encoding
	Header     int // the header's line, or NoHeader
	Sheet      string
	Object     string
	DayFirst   bool
	MonthFirst bool
	Fill       bool
	Exact      bool // levels that differ in case or punctuation stay apart
	Missing    []string
	Text       []string // columns to keep as text
}

// NoHeader is the value of Options.Header for a table without names.
const NoHeader = -1

// Hint names an option for a message, as Go and as the command spell it.
func Hint(option, flag string) string {
	return "frame." + option + " (--" + flag + ")"
}

// Limits on input. docs/data.md lists them.
const (
	MaxFile    = min(2<<30, math.MaxInt/2) // bytes in a file
	MaxStream  = min(1<<30, MaxFile)       // bytes from a pipe, or decompressed
	MaxColumns = 100_000
	MaxCells   = 200_000_000
)

// ErrLimit is wrapped by the error for input that is past a limit.
var ErrLimit = errors.New("past a limit")

// Limitf returns an error that wraps ErrLimit.
func Limitf(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrLimit, fmt.Sprintf(format, args...))
}

// MaxInflated returns the most bytes that compressed data of this size may
// expand to: 100 times as many, but at least 128 MiB.
func MaxInflated(compressed int) int64 {
	return min(MaxStream, max(128<<20, 100*int64(compressed)))
}

// CheckSize refuses a table that has too many columns or cells.
func CheckSize(rows, columns int) error {
	if columns > MaxColumns {
		return Limitf("the table has more than %d columns", MaxColumns)
	}
	if int64(rows)*int64(columns) > MaxCells {
		return Limitf("the table has more than %d cells", MaxCells)
	}
	return nil
}

// Quote quotes a text from a file for a message, cut to a readable length.
func Quote(text string) string {
	const most = 60
	if short := fmt.Sprintf("%.*s", most, text); len(short) < len(text) {
		return strconv.Quote(short) + "..."
	}
	return strconv.Quote(text)
}

// List quotes the first few texts for a message.
func List(texts []string) string {
	const most = 12
	if len(texts) == 0 {
		return "(none)"
	}
	quoted := make([]string, min(len(texts), most))
	for i := range quoted {
		quoted[i] = Quote(texts[i])
	}
	if len(texts) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(texts)-most)
	}
	return strings.Join(quoted, ", ")
}

// Counted returns "1 row" or "2 rows".
func Counted(n int, noun string) string { return words.Counted(n, noun) }

// Reader reads one format from the whole contents of a file.
type Reader func(data string, opts Options) (Table, error)

var readers sync.Map

// Register makes a format that lives in a package of its own known to frame.
func Register(format string, read Reader) { readers.Store(format, read) }

// Registered returns the reader of a format, or nil if none is linked.
func Registered(format string) Reader {
	value, _ := readers.Load(format)
	read, _ := value.(Reader)
	return read
}
