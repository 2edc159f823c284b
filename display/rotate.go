package display

import (
	_ "embed" // the script
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/plumbing/widget"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/tidy"
	"github.com/rocbook/rocbook/roc"
)

//go:embed rotate.js
var rotorScript string

// A Rotor is a ROC surface that the reader can turn, made by [Rotate].
type Rotor struct {
	model rotorModel
	still Figure // for readers without scripts
	title string
	notes tidy.Notes
	err   error
}

// rotorModel is all that rotate.js knows.
type rotorModel struct {
	Grid     []float64      `json:"grid"`
	Labels   [3]string      `json:"labels"`
	Surfaces []rotorSurface `json:"surfaces"`
}

type rotorSurface struct {
	Name    string       `json:"name"`
	Heights []float64    `json:"heights"`
	Marks   [][3]float64 `json:"marks"`
}

// Rotate returns a surface that turns as it is dragged, in a notebook or a [Report], with no kernel and no network.
// A dot marks the best pair of thresholds. A menu chooses among markers and covariate values, of which there may be 60.
func Rotate(fit roc.Surface) Rotor {
	const most = 60
	volumes := fit.Volume()
	if volumes.Select("vus").Len() > most {
		return Rotor{err: fmt.Errorf("there are more than %d surfaces: choose fewer covariate values with At", most)}
	}
	t := sealed.Open(fit.Summary().With(fit.Heights(), fit.Threshold(roc.Youden).Select("tcf")))
	if err := t.Err(); err != nil {
		return Rotor{err: err}
	}
	r := Rotor{still: surfaceFigures(t)[0], title: t.Heading(), notes: t.Warnings()}
	for _, m := range drawingOf(t).meshes() {
		heights := mapped(m.Heights, func(h float64) float64 { return words.Rounded(h, 3) })
		r.model.Grid, r.model.Labels = m.Grid, m.Labels
		r.model.Surfaces = append(r.model.Surfaces, rotorSurface{m.name, heights, m.Marks})
	}
	return r
}

// Err returns the reason why there is no surface to turn, or nil.
func (r Rotor) Err() error {
	if r.err == nil && len(r.model.Surfaces) == 0 {
		return errors.New("there is no surface to turn: make one with Rotate")
	}
	return r.err
}

// String returns the still figure in characters, or the error.
func (r Rotor) String() string {
	if err := r.Err(); err != nil {
		return tidy.ErrorText(err)
	}
	return r.still.String()
}

func (r Rotor) fragment() (string, error) {
	model, err := json.Marshal(r.model)
	if err != nil {
		return "", err
	}
	const class = "rocbook-rotor"
	heading := htmlLine("b", r.title)
	for _, warning := range r.notes {
		heading += htmlLine("span", warning.String())
	}
	return widget.Widget{
		Classes: []string{class, "rocbook"},
		Model:   string(model), Script: rotorScript,
		Style:   strings.ReplaceAll(explorerStyle, "rocbook-explorer", class),
		Heading: heading, Still: r.still.chart, Purpose: "To turn the surface",
	}.HTML()
}

func (r Rotor) bundle() (bundle, error) { return htmlBundle(r) }
