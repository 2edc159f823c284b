package live

import (
	"cmp"
	"compress/gzip"
	_ "embed" // for the script and the style sheet
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/plumbing/widget"
)

var (
	//go:embed live.js
	script string
	//go:embed live.css
	style string
)

// A model is all that live.js knows.
type model struct {
	Markup string     `json:"markup"` // with a slot for each layer and each readout
	Labels [][]string `json:"labels"` // of each control's values
	Slots  []slot     `json:"slots"`
}

// A slot holds the distinct paths of one layer, or the texts of one readout.
type slot struct {
	Values []string `json:"values"`
	Choice []int    `json:"choice"` // the value at each position of the controls
	index  map[string]int
}

func (s *slot) add(value string) {
	i, known := s.index[value]
	if !known {
		i = len(s.Values)
		s.index[value], s.Values = i, append(s.Values, value)
	}
	s.Choice = append(s.Choice, i)
}

// values returns what the scene puts in the slots.
func (s Scene) values() (values []string) {
	for _, panel := range s.Panels {
		for _, layer := range panel.Layers {
			values = append(values, canvas{panel}.path(layer))
		}
	}
	for _, r := range s.Readouts {
		values = append(values, chart.Plain(r.Text))
	}
	return values
}

func (p Picture) model() (m model, err error) {
	for i, at := range p.positions() {
		scene, err := p.Scene(at)
		if err != nil {
			return m, err
		}
		values := scene.values()
		if i == 0 {
			m.Markup = p.markup(scene)
			for range values {
				m.Slots = append(m.Slots, slot{index: map[string]int{}})
			}
		}
		if len(values) != len(m.Slots) {
			return m, fmt.Errorf("the scene at %v has other parts than the first", at)
		}
		for k, value := range values {
			m.Slots[k].add(value)
		}
	}
	for _, c := range p.Controls {
		m.Labels = append(m.Labels, c.labels())
	}
	return m, nil
}

func (c Control) labels() (labels []string) {
	for i := range c.Values {
		labels = append(labels, c.label(i))
	}
	return labels
}

func (p Picture) markup(scene Scene) string {
	var b strings.Builder
	b.WriteString(`<div class="panels">`)
	for _, panel := range scene.Panels {
		b.WriteString(canvas{panel}.figure())
	}
	// The attribute keeps JupyterLab from taking the arrow keys.
	b.WriteString(`</div><div class="desk"><div class="controls" data-lm-suppress-shortcuts>`)
	for _, c := range p.Controls {
		b.WriteString(c.markup())
	}
	b.WriteString(`</div><dl aria-live="polite">`)
	for _, r := range scene.Readouts {
		fmt.Fprintf(&b, "<dt>%s</dt><dd data-slot></dd>", escape(r.Name))
	}
	return b.String() + "</dl></div>"
}

func (c Control) markup() string {
	input := fmt.Sprintf(`<input type="range" max="%d" value="%d"><output></output>`, len(c.Values)-1, c.start())
	if c.Labels != nil {
		input = "<select>"
		for i, label := range c.Labels {
			selected := ""
			if i == c.start() {
				selected = " selected"
			}
			input += fmt.Sprintf(`<option value="%d"%s>%s</option>`, i, selected, escape(label))
		}
		input += "</select>"
	}
	row := "<label><span>" + escape(c.Name) + "</span>" + input + "</label>"
	if c.Button != "" {
		row += `<button type="button">` + escape(c.Button) + "</button>"
	}
	return row
}

// packed returns the model as JSON, compressed, in base64.
func (m model) packed() (string, error) {
	var text strings.Builder
	encoder := base64.NewEncoder(base64.StdEncoding, &text)
	zipper := gzip.NewWriter(encoder)
	err := errors.Join(json.NewEncoder(zipper).Encode(m), zipper.Close(), encoder.Close())
	return text.String(), err
}

// HTML returns the picture as a fragment of a web page. Where scripts and styles
// are removed, a PNG of the starting position and its numbers remain.
func (p Picture) HTML() (string, error) {
	m, modelErr := p.model()
	packed, packErr := m.packed()
	scene, stillErr := p.Still()
	if err := cmp.Or(modelErr, packErr, stillErr); err != nil {
		return "", err
	}
	numbers := ""
	for _, r := range scene.Readouts {
		numbers += fmt.Sprintf("%s: <b>%s</b>. ", escape(r.Name), escape(r.Text))
	}
	return widget.Widget{
		Classes: []string{"rocbook-live"}, Model: packed, Script: script, Style: style,
		Heading: fmt.Sprintf("<p><b>%s</b><br>%s</p>", escape(p.Title), escape(p.Lead)),
		Still:   chart.Chart{Panels: scene.Panels}, Numbers: "<p>" + numbers + "</p>", Purpose: "For the sliders",
	}.HTML()
}
