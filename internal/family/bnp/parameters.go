package bnp

import (
	"slices"
	"strings"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/bnp/dpm"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/formula"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Parameters returns the coefficients of one-component models, the fit criteria, and the candidates for K=auto.
func (mix mixtures) Parameters(f *analysis.Fit) (tidy.Content, error) {
	models := mix.groupModels
	out, err := models.coefficients(f)
	if err != nil {
		return out, err
	}
	for _, m := range models {
		group, c := tidy.GroupNames[m.group], m.post.Criteria
		out.Rows = append(out.Rows,
			tidy.ExactRow("waic", group, c.WAIC), tidy.ExactRow("waic_penalty", group, c.WAICPenalty),
			tidy.ExactRow("lpml", group, c.LPML),
			tidy.ExactRow("dic", group, c.DIC), tidy.ExactRow("dic_penalty", group, c.DICPenalty))
	}
	out.Rows = append(out.Rows, mix.candidates...)
	return out, nil
}

// coefficients leaves out a group with several components, whose labels mean nothing from draw to draw.
func (models groupModels) coefficients(f *analysis.Fit) (tidy.Content, error) {
	var groups [2]analysis.Coefficients
	var mixed []string
	for group, m := range models {
		groups[group] = analysis.Coefficients{Design: m.design, Read: func(beta []float64, draw int) (float64, error) {
			d := m.post.Draw(draw)
			m.design.RawCoefficients(beta, d.Beta(0))
			return d.SD[0], nil
		}}
		if m.post.Components > 1 {
			mixed = append(mixed, tidy.GroupNames[group])
		}
	}
	if len(mixed) == len(models) {
		return tidy.Content{}, nil
	}
	out, err := f.CoefficientRows(groups, len(mixed) == 0)
	out.Rows = slices.DeleteFunc(out.Rows, func(r tidy.Row) bool { return slices.Contains(mixed, r.Group) })
	return out, err
}

// knotBudget is the most combinations of knot counts that are all sampled: those of two splines.
const knotBudget = 36

// chooseFormula settles each K=auto in a group's formula. Every candidate is sampled from the
// fit's own streams, so the chosen one's score is that of the fit, unless its chains then run on.
func chooseFormula(s *study.Study, set groupSettings, group int) (formula.Formula, []tidy.Row, error) {
	quiet := work.Run{Ctx: work.Quiet(s.Run.Ctx), Threads: 1}
	score := func(f formula.Formula) (float64, error) {
		m, err := newGroupModel(s, set, groupOf(s, group), f)
		if err != nil {
			return 0, err
		}
		post, err := dpm.Fit(quiet, m.data, m.prior, m.plan)
		if err != nil {
			return 0, err
		}
		return map[ModelScore]float64{WAIC: post.WAIC, LPML: post.LPML, DIC: post.DIC}[set.knotsBy], nil
	}
	return analysis.ChooseKnots(s, group, analysis.KnotSearch{
		Criterion: strings.ToUpper(string(set.knotsBy)), Maximise: set.knotsBy == LPML,
		Search: formula.Search{Most: set.maxKnots, Budget: knotBudget, Score: score},
	})
}
