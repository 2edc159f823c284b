package roc

import (
	"slices"
	"strings"

	"github.com/rocbook/rocbook/internal/engine"
)

// parameters returns the coefficients of one-component models, and the fit criteria.
func (models bnpModels) parameters(f *fit, candidates []Row) (content, error) {
	var out content
	for _, m := range models {
		if m.post.Components > 1 {
			continue
		}
		rows, err := m.coefficients(f)
		if err != nil {
			return out, err
		}
		out.Rows = append(out.Rows, rows...)
	}
	if err := models.addCurveCoefficients(f, &out); err != nil {
		return out, err
	}
	for _, m := range models {
		group, c := groupNames[m.group], m.post.Criteria
		out.Rows = append(out.Rows, exactRow("waic", group, c.WAIC), exactRow("waic_penalty", group, c.WAICPenalty),
			exactRow("lpml", group, c.LPML), exactRow("dic", group, c.DIC), exactRow("dic_penalty", group, c.DICPenalty))
	}
	out.Rows = append(out.Rows, candidates...)
	return out, out.checkDefined()
}

func (m *bnpModel) terms() []string {
	if m.design == nil {
		return []string{"(Intercept)"}
	}
	return m.design.Names()
}

// normalModel writes a one-component draw's coefficients, per unit of the raw covariates, and returns its σ.
func (m *bnpModel) normalModel(beta []float64, draw int) (sigma float64) {
	d := m.post.Draw(draw)
	if m.design == nil {
		copy(beta, d.Beta(0))
	} else {
		m.design.RawCoefficients(beta[:m.post.Width], d.Beta(0))
	}
	return d.SD[0]
}

// drawIndex is the source of numbers that are read straight from stored draws.
type drawIndex struct{ draw int }

func (d *drawIndex) Load(draw int) error {
	d.draw = draw
	return nil
}

// termRows estimates one number for each term.
func (f *fit) termRows(quantity, group string, terms []string, eval func(draw int, out []float64)) ([]Row, error) {
	answer, err := f.ensemble.Reduce(f.run, engine.Task{Label: "Summarising draws", Points: 1, Width: len(terms), Open: func() engine.Evaluator {
		return engine.Using(new(drawIndex), func(d *drawIndex, _ int, out []float64) { eval(d.draw, out) })
	}})
	rows := make([]Row, len(answer.Cells))
	for j, cell := range answer.Cells {
		rows[j] = cellRow(quantity, cell)
		rows[j].Group, rows[j].Term = group, terms[j]
	}
	return rows, err
}

func (m *bnpModel) coefficients(f *fit) ([]Row, error) {
	width := m.post.Width
	rows, err := f.termRows("coef", groupNames[m.group], append(slices.Clip(m.terms()), ""), func(draw int, out []float64) {
		out[width] = m.normalModel(out, draw)
		for j := range width {
			out[j] *= f.sign()
		}
	})
	if err == nil {
		rows[width].Quantity = "sigma"
	}
	return rows, err
}

// addCurveCoefficients adds (β₀ − β₁)/σ₁ and b = σ₀/σ₁, which give ROC(p | x) = 1 − Φ(a(x) + b·Φ⁻¹(1 − p)).
func (models bnpModels) addCurveCoefficients(f *fit, out *content) error {
	if len(models) < 2 || models[0].post.Components > 1 || models[1].post.Components > 1 {
		return nil
	}
	terms := models[0].terms()
	if !slices.Equal(terms, models[1].terms()) || slices.ContainsFunc(terms, func(t string) bool { return strings.HasPrefix(t, "f(") }) {
		return nil
	}
	rows, err := f.termRows("curve_coef", "", append(slices.Clip(terms), "b"), func(draw int, out []float64) {
		cases := make([]float64, len(terms))
		sigma0, sigma1 := models[0].normalModel(out, draw), models[1].normalModel(cases, draw)
		for j, beta := range cases {
			out[j] = (out[j] - beta) / sigma1
		}
		out[len(terms)] = sigma0 / sigma1
	})
	out.Rows = append(out.Rows, rows...)
	return err
}
