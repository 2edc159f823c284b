package transform

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/transform/transmodel"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/tidy"
)

// modelOf returns the transformation model behind a result, for the question of the given name.
func modelOf(r analysis.Result, question string) (*transformFit, error) {
	if err := r.Err(); err != nil {
		return nil, err
	}
	t, ok := r.Fit.Model.(*transformFit)
	if !ok {
		return nil, fault.Usagef("%s is a question to a transformation model: fit with {Transform|--method transform}",
			question)
	}
	return t, nil
}

// Summarise returns what Summary and Tidy add for a transformation model.
func (t *transformFit) Summarise(r analysis.Result) tidy.Table {
	if t.study.Target == tidy.Adjusted {
		return tidy.Table{}
	}
	more := Shift(r).With(Overlap(r))
	if t.model.Spec.Scale {
		more = more.With(t.scaleRatios(r))
	}
	if t.model.Spec.Ordinal() {
		return more.With(Categories(r))
	}
	return more
}

// Views adds what Sewak and Hothorn (2022) show beside the curve: the densities of a pooled fit, which is also
// set against the data, and Youden's index along covariates. A separated fit lacks some, and its notes say why.
func (t *transformFit) Views(r analysis.Result) []tidy.View {
	views := []tidy.View{{Standard: true}}
	switch t.study.Target {
	case tidy.Pooled:
		return append(views, tidy.View{Table: r.Densities()}, tidy.View{Table: Distributions(r)})
	case tidy.Conditional:
		return append(views, tidy.View{Table: r.Threshold(analysis.Youden).Select("youden")})
	}
	return views
}

// Shift returns a transformation model's δ(x): how far the cases lie from the controls on the scale of the link,
// positive if in the stated direction. For an adjusted fit these are the shifts of the curves that it averages.
func Shift(r analysis.Result) tidy.Table {
	return askCells(r, "Shift", "shift", func(t *transformFit) (engine.Answer, error) {
		return t.target.Shifts(r.Fit.Run, r.Grid())
	})
}

// Overlap returns the area that the densities of controls and cases share under a transformation model.
// Without a scale, and where the shift is positive, it is 1 less the Youden index.
func Overlap(r analysis.Result) tidy.Table {
	return askCells(r, "Overlap", "overlap", func(t *transformFit) (engine.Answer, error) {
		return t.target.Overlaps(r.Fit.Run, r.Grid())
	})
}

// askCells returns the table of a question that has one number at each covariate value.
func askCells(r analysis.Result, title, quantity string, ask func(*transformFit) (engine.Answer, error)) tidy.Table {
	t, err := modelOf(r, title)
	if err != nil {
		return tidy.FailedTable(err)
	}
	return r.Answer(title, title, func() (tidy.Content, error) {
		var out tidy.Content
		answer, err := ask(t)
		if err != nil {
			return out, err
		}
		for i, at := range r.Points() {
			out.Rows = append(out.Rows, tidy.CellRow(quantity, answer.Cells[i], at...))
		}
		r.Fit.Remark(&out, answer)
		return out, nil
	})
}

// Categories returns, for a transformation model of an ordinal marker, the fitted operating point of each
// category: the rates category_fpf and category_tpf of calling it, and every more suspicious one, positive.
func Categories(r analysis.Result) tidy.Table {
	t, err := modelOf(r, "Categories")
	if err == nil && !t.model.Spec.Ordinal() {
		err = fault.Usagef("marker %q has no categories: declare it {Ordinal|--ordinal}", r.Fit.Info.Marker)
	}
	if err != nil {
		return tidy.FailedTable(err)
	}
	return r.Answer("Operating points", "categories", func() (tidy.Content, error) {
		var out tidy.Content
		mk, scores := r.Fit.Marker(), t.model.Spec.Categories
		answers, err := t.target.Ask(r.Fit.Run, r.Grid(), []engine.Question{{Kind: engine.Cutoffs, Grid: scores}})
		if err != nil {
			return out, err
		}
		levels := mk.Column.Levels()
		for i, at := range r.Points() {
			for j, cell := range answers[0].At(i) {
				row := tidy.CellRow([]string{"category_fpf", "category_tpf"}[j%2], cell, at...)
				row.Term = levels[slices.Index(mk.Scores, mk.Sign*scores[j/2])]
				out.Rows = append(out.Rows, row.Keyed(tidy.Key{Rule: r.Fit.Rule(mk.Sign, "category")}))
			}
		}
		r.Fit.Remark(&out, answers[0])
		return out, nil
	})
}

// Parameters returns the coefficients with their tests, and the rows that describe the fit.
func (t *transformFit) Parameters(f *analysis.Fit) (tidy.Content, error) {
	var out tidy.Content
	s, spec := t.study, t.model.Spec
	if s.Target == tidy.Pooled && !spec.General() {
		if err := t.twoSampleRows(f.Run, &out); err != nil {
			return out, err
		}
	} else {
		out.Rows = t.coefficientRows(&t.model.Model, "")
	}
	if s.Marker().Sign < 0 && s.Target != tidy.Pooled {
		out.Notef("The coefficients describe −%s: a positive one goes with lower results.", s.Marker().Name())
	}
	t.addGeneral(&out)
	out.Rows = append(out.Rows, likelihoodRows(t.model.LogLik, t.model.Parameters())...)
	if !spec.Ordinal() {
		low, high := s.Marker().FromModel(spec.Support.Low, spec.Support.High)
		out.Rows = append(out.Rows, tidy.ExactRow("order", "", float64(spec.Order)), tidy.NamedRow("support", "lower", low),
			tidy.NamedRow("support", "upper", high), tidy.ExactRow("active_constraints", "", float64(t.model.Active())))
	}
	return out, nil
}

// twoSampleRows adds the shift as a coefficient, with the fit's own limits, and the score test.
func (t *transformFit) twoSampleRows(run work.Run, out *tidy.Content) error {
	shifts, err := t.target.Shifts(run, t.study.Covariates[0])
	if err != nil {
		return err
	}
	out.Rows = effectRows(t.model.Spec.Link, t.termName(transmodel.Term{Column: -1}), shifts.Cells[0])
	z, err := t.model.ScoreTest(run)
	if err != nil {
		out.Notef("There is no score test, because the fit without a shift failed: %v.", err)
		return run.Err()
	}
	for _, row := range normalTestRows("", z) {
		row.Detail = "score test of no discrimination"
		out.Rows = append(out.Rows, row)
	}
	return nil
}

// coefficientRows returns each coefficient of a model with its Wald limits and test.
func (d *sharedDesign) coefficientRows(m *transmodel.Model, prefix string) (rows []tidy.Row) {
	for _, c := range m.Coefficients() {
		term := prefix + d.termName(c.Term)
		effect := effectRows(m.Spec.Link, term, c.Wald(d.study.Level))
		if m.Spec.Scale { // No ratio then holds at every threshold.
			effect = effect[:1]
		}
		rows = slices.Concat(rows, effect, normalTestRows(term, c.Value/c.SE))
	}
	return rows
}

// effectRows returns a coefficient, and its reading as a ratio if the link has one.
func effectRows(link transmodel.Link, term string, cell engine.Cell) []tidy.Row {
	coef := tidy.CellRow("coef", cell)
	coef.Term = term
	ratio := coef
	switch link {
	case transmodel.Probit:
		return []tidy.Row{coef}
	case transmodel.Logit:
		ratio.Quantity = "odds_ratio"
	case transmodel.LogLog:
		ratio.Quantity = "reverse_hazard_ratio"
	case transmodel.CLogLog:
		ratio = coef.Mapped(0, -1)
		ratio.Quantity = "hazard_ratio"
	}
	ratio.Estimate, ratio.SE = math.Exp(ratio.Estimate), math.NaN()
	ratio.Lower, ratio.Upper = math.Exp(ratio.Lower), math.Exp(ratio.Upper)
	return []tidy.Row{coef, ratio}
}

// normalTestRows returns a standard normal statistic with its two-sided p-value.
func normalTestRows(term string, z float64) []tidy.Row {
	return []tidy.Row{tidy.NamedRow("statistic", term, z), tidy.NamedRow("p_value", term, 2*num.NormCDF(-math.Abs(z)))}
}

func likelihoodRows(logLik float64, parameters int, at ...tidy.Coordinate) []tidy.Row {
	aic := 2 * (float64(parameters) - logLik)
	return []tidy.Row{tidy.CellRow("loglik", engine.Exact(logLik), at...), tidy.CellRow("aic", engine.Exact(aic), at...)}
}
