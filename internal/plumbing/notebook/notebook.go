// Package notebook reads and writes Jupyter notebooks (nbformat 4), makes their
// outputs fit for review, and finds the faults of a run.
package notebook

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Kernel is the name under which Jupyter knows our kernel.
const Kernel = "rocbook"

// A Notebook is a .ipynb file. Here and below, fields stand in the order in
// which Jupyter writes them, so that saving in either place gives the same text.
type Notebook struct {
	Cells    []Cell `json:"cells"`
	Metadata object `json:"metadata"`
	Major    int    `json:"nbformat"`
	Minor    int    `json:"nbformat_minor"`
}

// A Cell holds code or prose.
type Cell struct {
	Attachments json.RawMessage `json:"attachments,omitzero"`
	Type        string          `json:"cell_type"`
	Count       json.RawMessage `json:"execution_count,omitzero"`
	ID          string          `json:"id,omitzero"`
	Metadata    object          `json:"metadata"`
	Outputs     []Output        `json:"outputs,omitzero"`
	Source      Text            `json:"source"`
}

// An Output is a stream, a display or an error.
type Output struct {
	Data      object          `json:"data,omitzero"`
	ErrName   *string         `json:"ename,omitzero"`
	ErrValue  *string         `json:"evalue,omitzero"`
	Count     json.RawMessage `json:"execution_count,omitzero"`
	Metadata  object          `json:"metadata,omitzero"`
	Stream    string          `json:"name,omitzero"`
	Type      string          `json:"output_type"`
	Text      *Text           `json:"text,omitzero"`
	Traceback []string        `json:"traceback,omitzero"`
}

type object map[string]json.RawMessage

// text returns the member of that name, or "" if it is not text.
func (o object) text(name string) string {
	var t Text
	_ = json.Unmarshal(o[name], &t)
	return string(t)
}

// Text is a string that is stored as a list of lines.
type Text string

// MarshalJSON writes the list of lines.
func (t Text) MarshalJSON() ([]byte, error) {
	return encode(slices.AppendSeq([]string{}, strings.Lines(string(t))))
}

// UnmarshalJSON reads a list of lines or one string.
func (t *Text) UnmarshalJSON(data []byte) error {
	var lines []string
	if json.Unmarshal(data, &lines) != nil {
		return json.Unmarshal(data, (*string)(t))
	}
	*t = Text(strings.Join(lines, ""))
	return nil
}

func encode(value any) ([]byte, error) {
	var buf bytes.Buffer
	encoder := json.NewEncoder(&buf)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	err := encoder.Encode(value)
	return buf.Bytes(), err
}

// New returns a notebook of code cells that have not been run.
func New(code ...string) *Notebook {
	nb := &Notebook{Cells: []Cell{}, Metadata: kernelMetadata(), Major: 4, Minor: 4}
	for _, source := range code {
		nb.Cells = append(nb.Cells, Cell{
			Type: "code", Count: json.RawMessage("null"), Metadata: object{}, Outputs: []Output{}, Source: Text(source),
		})
	}
	return nb
}

func kernelMetadata() object {
	return object{
		"kernelspec":    fmt.Appendf(nil, `{"display_name": %[1]q, "language": "go", "name": %[1]q}`, Kernel),
		"language_info": json.RawMessage(`{"file_extension": ".go", "mimetype": "text/x-go", "name": "go"}`),
	}
}

// Parse reads a notebook.
func Parse(data []byte) (*Notebook, error) {
	var nb Notebook
	if err := json.Unmarshal(data, &nb); err != nil {
		return nil, fmt.Errorf("not a notebook: %w", err)
	}
	if nb.Major != 4 {
		return nil, errors.New("not a notebook of format 4")
	}
	return &nb, nil
}

// Marshal returns the notebook's file.
func (nb *Notebook) Marshal() ([]byte, error) { return encode(nb) }

// Printed returns the cell's streams and errors, and the plain text of its displays.
func (c Cell) Printed() string {
	var b strings.Builder
	for _, o := range c.Outputs {
		b.WriteString(o.Printed())
	}
	return b.String()
}

// Attachment returns the type of a picture that is attached to the cell, and the picture in base64.
func (c Cell) Attachment(name string) (mime, base64 string) {
	var all map[string]object
	_ = json.Unmarshal(c.Attachments, &all) // Most cells have none.
	for mime := range all[name] {
		return mime, all[name].text(mime)
	}
	return "", ""
}

// Form returns a display as the given MIME type, or "" if it has no such form.
func (o Output) Form(mime string) string { return o.Data.text(mime) }

// Printed returns the text of a stream or an error, or the plain text of a display.
func (o Output) Printed() string {
	switch {
	case o.Text != nil:
		return string(*o.Text)
	case o.ErrValue != nil:
		return *o.ErrValue
	}
	return o.Data.text("text/plain")
}

func (c Cell) tagged(tag string) bool {
	var tags []string
	return json.Unmarshal(c.Metadata["tags"], &tags) == nil && slices.Contains(tags, tag)
}
