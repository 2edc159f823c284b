package display

import (
	"errors"
	"fmt"
	"html"
	"io"
	"os"
	"reflect"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"
	"gonum.org/v1/plot"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/plumbing/safetext"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/tidy"
	"github.com/rocbook/rocbook/roc"
)

// Show displays each value in turn: a result or table of package roc, a frame, a
// gota data frame, a gonum plot, a value of this package, a string or a number.
// A notebook gets tables and pictures, and a terminal gets text on standard output.
//
// A failed value, or an error, is reported on standard error. In a notebook that
// ends the cell as failed; elsewhere the program goes on. A nil error shows
// nothing, so Show(figure.Save(path)) reports a failure and is otherwise silent.
func Show(values ...any) {
	values = sideBySide(values)
	if gonbui.IsNotebook {
		if err := publish(values, gonbui.SendData); err != nil {
			gonbui.Sync()
			fmt.Fprintln(os.Stderr, tidy.ErrorText(err))
			os.Exit(1)
		}
		gonbui.Sync() // or the last output may be lost when the cell exits
		return
	}
	writeText(os.Stdout, os.Stderr, values)
}

// sideBySide returns the values with each table of package roc as it reads beside the others.
func sideBySide(values []any) []any {
	var tables []tidy.Table
	for _, v := range values {
		if t, ok := v.(roc.Table); ok {
			tables = append(tables, sealed.Open(t))
		}
	}
	return mapped(values, func(v any) any {
		if t, ok := v.(roc.Table); ok {
			return sealed.As[roc.Table](sealed.Open(t).Beside(tables...))
		}
		return v
	})
}

// bundle is one notebook output, in each form that a reader may choose from.
type bundle = map[protocol.MIMEType]any

// block is a piece of output: a table, a figure, an explorer or a paragraph.
type block interface {
	Err() error
	String() string
	bundle() (bundle, error)
	// fragment returns the block as HTML for a page that is trusted.
	fragment() (string, error)
}

func publish(values []any, send func(*protocol.DisplayData)) error {
	for _, v := range values {
		blocks, err := blocksOf(v)
		if err != nil {
			return err
		}
		for _, b := range blocks {
			data, err := b.bundle()
			if err != nil {
				return err
			}
			send(&protocol.DisplayData{Data: data})
		}
	}
	return nil
}

func writeText(out, errOut io.Writer, values []any) {
	for _, v := range values {
		blocks, err := blocksOf(v)
		if err != nil {
			fmt.Fprintln(errOut, tidy.ErrorText(err))
		}
		for _, b := range blocks {
			fmt.Fprintln(out, strings.TrimRight(b.String(), "\n")+"\n")
		}
	}
}

func plainLines(s string) string {
	return strings.Join(mapped(strings.Split(s, "\n"), chart.Plain), "\n")
}

// failure returns the error of a value that is one, has one, or is a nil pointer.
func failure(v any) error {
	if r := reflect.ValueOf(v); r.Kind() == reflect.Pointer && r.IsNil() {
		return fmt.Errorf("cannot display a nil %T", v)
	}
	switch v := v.(type) {
	case interface{ Err() error }:
		return v.Err()
	case dataframe.DataFrame:
		return v.Err
	case error:
		return v
	}
	return nil
}

// blocksOf returns all that Show displays for a value, or its error.
func blocksOf(v any) ([]block, error) {
	if err := failure(v); err != nil || v == nil {
		return nil, err
	}
	blocks := parts(v)
	if blocks == nil {
		return nil, fmt.Errorf("cannot display a value of type %T", v)
	}
	for _, b := range blocks {
		if err := b.Err(); err != nil {
			return nil, err
		}
	}
	return blocks, nil
}

func parts(v any) []block {
	switch v := v.(type) {
	case block:
		return []block{v}
	case selfShown:
		return []block{ownHTML{v}}
	case Document:
		return v.parts()
	case simulation:
		return studyParts(v)
	case []Figure:
		return []block{Grid(v)}
	case *plot.Plot:
		return []block{Plot(v)}
	case frame.Frame:
		return []block{frameTable(v, previewRows)}
	case frame.Column:
		return parts(frame.New(v))
	case dataframe.DataFrame:
		return parts(frame.FromGota(v))
	case string, bool, int, int64, float64, []string, []int, []float64:
		return []block{paragraph(fmt.Sprint(v))}
	}
	if blocks := resultParts(v); blocks != nil {
		return blocks
	}
	if v, ok := v.(fmt.Stringer); ok {
		return []block{paragraph(v.String())}
	}
	return nil
}

var errNoValue = errors.New("cannot display nil")

// paragraph is plain text. Several lines keep their layout.
type paragraph string

func (paragraph) Err() error       { return nil }
func (p paragraph) String() string { return plainLines(string(p)) }

func (p paragraph) fragment() (string, error) {
	tag := "p"
	if strings.Contains(string(p), "\n") {
		tag = "pre"
	}
	return fmt.Sprintf(`<%s class="%s">%s</%[1]s>`, tag, safetext.NoMath, html.EscapeString(p.String())), nil
}

func (p paragraph) bundle() (bundle, error) { return htmlBundle(p) }

func htmlBundle(b block) (bundle, error) {
	fragment, err := b.fragment()
	return bundle{protocol.MIMETextHTML: fragment, protocol.MIMETextPlain: b.String()}, err
}
