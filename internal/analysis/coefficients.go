package analysis

import (
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/formula"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Coefficients are the parameters of one group's model y = x′β + σ·e in each draw.
type Coefficients struct {
	Design *formula.Design
	// Read writes β in the data's units, for the marker as the engine sees it, and returns σ.
	// It is safe for concurrent use.
	Read func(beta []float64, draw int) (sigma float64, err error)
}

// A parameter is one number of a draw's β and σ, with its row.
type parameter struct {
	quantity, group, term, detail string
	value                         func(d *coefficientDraw) float64
}

// CoefficientRows estimates each modelled group's coef and sigma and, if asked, the curve's own coefficients.
func (f *Fit) CoefficientRows(groups [2]Coefficients, ofCurve bool) (tidy.Content, error) {
	var list []parameter
	for _, group := range f.Modelled() {
		for j, term := range groups[group].Design.Names() {
			coefficient := func(d *coefficientDraw) float64 { return f.Sign() * d.beta[group][j] }
			list = append(list, parameter{"coef", tidy.GroupNames[group], term, "", coefficient})
		}
		sigma := func(d *coefficientDraw) float64 { return d.sigma[group] }
		list = append(list, parameter{"sigma", tidy.GroupNames[group], "", "", sigma})
	}
	if ofCurve {
		list = append(list, f.curveParameters(groups)...)
	}
	open := func() engine.Evaluator {
		d := &coefficientDraw{groups: groups}
		for _, group := range f.Modelled() {
			d.beta[group] = make([]float64, groups[group].Design.Width())
		}
		return engine.Using(d, func(d *coefficientDraw, _ int, out []float64) {
			for i, p := range list {
				out[i] = p.value(d)
			}
		})
	}
	task := engine.Task{Label: "Summarising draws", Points: 1, Width: len(list), Open: open}
	answer, err := f.Ensemble.Reduce(f.Run, task)
	var out tidy.Content
	if err != nil {
		return out, err
	}
	for i, p := range list {
		row := tidy.CellRow(p.quantity, answer.Cells[i])
		row.Group, row.Term, row.Detail = p.group, p.term, p.detail
		out.Rows = append(out.Rows, row)
	}
	f.Remark(&out, answer)
	return out, out.CheckDefined()
}

// curveParameters are those of ROC(p | x) = 1 − F₁(x′a + b·Q₀(1 − p)), with a = (β₀ − β₁)/σ₁ and b = σ₀/σ₁,
// for the errors' distribution and quantile functions F and Q. Splines have none, as each group has its
// own knots. A pooled curve takes the usual form Φ(a + b·Φ⁻¹(p)), in which a has the other sign.
func (f *Fit) curveParameters(groups [2]Coefficients) []parameter {
	if f.Target == tidy.Adjusted || f.Info.Direction == tidy.Both ||
		groups[0].Design.HasSplines() || groups[1].Design.HasSplines() {
		return nil
	}
	b := func(d *coefficientDraw) float64 { return d.sigma[0] / d.sigma[1] }
	slope := parameter{"curve_coef", "", "b", "ratio of the residual scales", b}
	if f.Target == tidy.Pooled {
		a := func(d *coefficientDraw) float64 { return (d.beta[1][0] - d.beta[0][0]) / d.sigma[1] }
		return []parameter{{"curve_coef", "", "a", "", a}, slope}
	}
	var list []parameter
	names := [2][]string{groups[0].Design.Names(), groups[1].Design.Names()}
	for i, term := range slices.Concat(names[0], names[1]) {
		j0, j1 := slices.Index(names[0], term), slices.Index(names[1], term)
		if i >= len(names[0]) && j0 >= 0 {
			continue
		}
		list = append(list, parameter{"curve_coef", "", term, "", func(d *coefficientDraw) float64 {
			return (d.coefficient(0, j0) - d.coefficient(1, j1)) / d.sigma[1]
		}})
	}
	return append(list, slope)
}

type coefficientDraw struct {
	groups [2]Coefficients
	beta   [2][]float64
	sigma  [2]float64
}

func (d *coefficientDraw) Load(draw int) (err error) {
	for group, beta := range d.beta {
		if beta == nil {
			continue
		}
		if d.sigma[group], err = d.groups[group].Read(beta, draw); err != nil {
			return fmt.Errorf("%s: %w", tidy.GroupNames[group], err)
		}
	}
	return nil
}

// coefficient is 0 for a term that the group's design lacks, whose j is negative.
func (d *coefficientDraw) coefficient(group, j int) float64 {
	if j < 0 {
		return 0
	}
	return d.beta[group][j]
}
