package display

import (
	_ "embed" // the explorer's script and style sheet
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/plumbing/widget"
	"github.com/rocbook/rocbook/internal/tidy"
)

var (
	//go:embed explorer.js
	explorerScript string
	//go:embed explorer.css
	explorerStyle string
)

// Explorer is an interactive view of a fit, made by [Explore].
type Explorer struct {
	model explorerModel
	still Table // the numbers at the starting position, with the title and notes
	err   error
}

// explorerModel is all that explorer.js knows.
type explorerModel struct {
	Axis  string `json:"axis"`
	Cases string `json:"cases"` // names the cases' distribution
	Lower bool   `json:"lower"` // low results are positive
	// Position places each threshold on the axis, from 0 to 1, and a bar of the
	// distributions spans Bin thresholds.
	Position    []float64 `json:"position"`
	Bin         int       `json:"bin"`
	Ticks       []tick    `json:"ticks"`
	Threshold   control   `json:"threshold"`
	Covariates  []control `json:"covariates"`
	Prevalence  control   `json:"prevalence"`
	Prevalences []float64 `json:"prevalences"`
	// Settings has an entry for each combination of covariate values, the first varying fastest.
	Settings []setting `json:"settings"`
}

type tick struct {
	Position float64 `json:"position"`
	Label    string  `json:"label"`
}

// control is a slider, or a menu, over a list of labels.
type control struct {
	Name   string   `json:"name"`
	Labels []string `json:"labels"`
	Start  int      `json:"start"`
	Menu   bool     `json:"menu,omitempty"`
}

type setting struct {
	AUC string `json:"auc"`
	FPF rates  `json:"fpf"`
	TPF rates  `json:"tpf"`
}

// rates holds a rate at each threshold.
type rates struct {
	Estimate []float64 `json:"estimate"`
	Lower    []float64 `json:"lower,omitempty"`
	Upper    []float64 `json:"upper,omitempty"`
}

// Err returns the reason why the fit cannot be explored, or nil.
func (e Explorer) Err() error {
	if e.err == nil && len(e.model.Settings) == 0 {
		return fmt.Errorf("the explorer is empty: make one with Explore")
	}
	return e.err
}

// WithoutIntervals returns the explorer with estimates alone for sensitivity and specificity.
func (e Explorer) WithoutIntervals() Explorer {
	e.model.Settings = mapped(e.model.Settings, func(s setting) setting {
		return setting{s.AUC, rates{Estimate: s.FPF.Estimate}, rates{Estimate: s.TPF.Estimate}}
	})
	return e
}

// String returns the picture and the numbers at the starting position, or the error.
func (e Explorer) String() string {
	if err := e.Err(); err != nil {
		return tidy.ErrorText(err)
	}
	return e.still.String() + "\n" + e.model.picture().Text()
}

// start returns the setting that the controls choose at first.
func (m explorerModel) start() setting {
	k := 0
	for _, c := range slices.Backward(m.Covariates) {
		k = k*len(c.Labels) + c.Start
	}
	return m.Settings[k]
}

// numbers returns the starting position as a table, for readers without scripts.
func (m explorerModel) numbers() []grid {
	s, i, prevalence := m.start(), m.Threshold.Start, m.Prevalences[m.Prevalence.Start]
	tp, fp := prevalence*s.TPF.Estimate[i], (1-prevalence)*s.FPF.Estimate[i]
	line := func(name string, texts ...string) []cell {
		return append([]cell{{text: name}}, mapped(texts, func(s string) cell { return cell{text: s, right: true} })...)
	}
	people := 1000.0 // enough to hold 100 cases, as in explorer.js
	for people*prevalence < 99.5 {
		people *= 10
	}
	count := func(n, share float64) string {
		if n == 0 && share > 1e-12 {
			return "< 1"
		}
		return fmt.Sprintf("%.0f", n)
	}
	share := func(part, rest float64) string {
		if (part+rest)*people < 0.5 {
			return "–"
		}
		return fmt.Sprintf("%.1f%%", 100*part/(part+rest))
	}
	measures := grid{header: []string{"", "Value"}}
	for _, c := range slices.Concat([]control{m.Threshold}, m.Covariates, []control{m.Prevalence}) {
		measures.rows = append(measures.rows, line(c.Name, c.Labels[c.Start]))
	}
	measures.rows = append(measures.rows,
		line("Sensitivity", fmt.Sprintf("%.1f%%", 100*s.TPF.Estimate[i])),
		line("Specificity", fmt.Sprintf("%.1f%%", 100*(1-s.FPF.Estimate[i]))),
		line("Positive predictive value", share(tp, fp)),
		line("Negative predictive value", share(1-prevalence-fp, prevalence-tp)))
	cases, found, alarms := math.Round(people*prevalence), math.Round(people*tp), math.Round(people*fp)
	header := []string{fmt.Sprintf("Of %.0f people", people), "Cases", "Controls"}
	return []grid{measures, {header: header, rows: [][]cell{
		line("Test positive", count(found, tp), count(alarms, fp)),
		line("Test negative", count(cases-found, prevalence-tp), count(people-cases-alarms, 1-prevalence-fp)),
	}}}
}

// picture draws the starting position, for readers without scripts.
func (m explorerModel) picture() chart.Chart {
	s, i := m.start(), m.Threshold.Start
	bars := func(r rates) chart.Layer {
		edges, heights := []float64{0}, []float64(nil)
		for from := 0; from+1 < len(m.Position); from += m.Bin {
			to := min(from+m.Bin, len(m.Position)-1)
			edges = append(edges, m.Position[to])
			// The last bar may be cut short.
			width := (m.Position[to] - m.Position[from]) * float64(m.Bin) / float64(to-from)
			heights = append(heights, math.Abs(r.Estimate[from]-r.Estimate[to])/width)
		}
		return chart.Bars(edges, heights)
	}
	groups := chart.XY("", m.Axis, "", bars(s.FPF).Named("Controls"), bars(s.TPF).Series(1).Named(m.Cases),
		chart.Vertical(m.Position[i]).Black().Solid())
	groups.X.Ticks, groups.Y.Ticks, groups.Square = map[float64]string{}, map[float64]string{}, true
	for _, t := range m.Ticks {
		groups.X.Ticks[t.Position] = t.Label
	}
	ends := func(v []float64) []float64 { return toCorners(slices.Sorted(slices.Values(v))) }
	curve := chart.ROC("", chart.Line(ends(s.FPF.Estimate), ends(s.TPF.Estimate)).Named(s.AUC),
		chart.Points(s.FPF.Estimate[i:i+1], s.TPF.Estimate[i:i+1]).Black().Named(m.Threshold.Labels[i]))
	return chart.Chart{Panels: []chart.Panel{groups, curve}}
}

func (e Explorer) fragment() (string, error) {
	model, err := json.Marshal(e.model)
	if err != nil {
		return "", err
	}
	return widget.Widget{
		Classes: []string{"rocbook-explorer", "rocbook"},
		Model:   string(model), Script: explorerScript, Style: explorerStyle,
		Heading: tableStyle + e.still.htmlHeading(), Notes: e.still.htmlNotes(),
		Still: e.model.picture(), Numbers: e.still.htmlGrids(), Purpose: "To move the threshold",
	}.HTML()
}

func (e Explorer) bundle() (bundle, error) { return htmlBundle(e) }
