package bivariate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/meta"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

var sideNames = [2]string{"sensitivity", "specificity"}

// pooled is a fitted meta-analysis.
type pooled struct {
	*study.Study
	names     []string
	tables    []Table
	moderator moderator
	// design has a row for each study, and settings one for each value at which results are given.
	design, settings [][]float64
	// point gives the limits of the summary point and the test, and shape those of the curve and the regions.
	point, shape inference
	null         *model // without the moderator, if there is one
}

func run(a study.Spec, o *analysis.Options) analysis.Result {
	o.Subject = "the bivariate model"
	var columns []string
	if ModeratorKey.Given(o) {
		columns = []string{a.Column("moderator", ModeratorKey.Get(o))}
	}
	limits := analysis.IntervalKey.Fallback(smallSample).Get(o)
	p := &pooled{Study: study.Begin(a, needs)}
	if err := cmp.Or(a.Err(), fault.OneOf("interval of "+o.Subject, limits, wald, smallSample), o.Check()); err != nil {
		return analysis.FailedResult(err)
	}
	if err := p.read(columns); err != nil {
		return analysis.FailedResult(err)
	}
	m, err := maximise(p.Run, p.tables, p.design)
	if err == nil && m.columns > 1 {
		p.null, err = maximise(p.Run, p.tables, slices.Repeat([][]float64{{1}}, m.studies))
	}
	if err != nil {
		return analysis.FailedResult(err)
	}
	p.shape = inference{m, p.Level, limits == smallSample}
	if !analysis.IntervalKey.Given(o) && m.studies-m.columns+1 >= manyStudies {
		limits = wald
	}
	p.point = inference{m, p.Level, limits == smallSample}
	p.remark()
	f := &analysis.Fit{Study: p.Study, Curves: p, Model: p, Account: p.account()}
	f.Info = tidy.Info{
		Method: needs.Name, Title: needs.Title, Target: tidy.Pooled, Interval: limits,
		DataLabel: p.Data.Label(), Marker: "the pooled studies", Level: p.Level,
	}
	if p.null == nil {
		return f.Result()
	}
	return f.Result().Over(p.moderator.grid)
}

// read takes each row as a study.
func (p *pooled) read(moderators []string) error {
	rows, err := meta.ReadRows(p.Study, moderators...)
	if err != nil {
		return err
	}
	p.numberRepeats(rows)
	var sum Table
	for _, r := range rows {
		if err := r.CheckCounts(); err != nil {
			return err
		}
		if r.TP+r.FP+r.FN+r.TN == 0 {
			return fault.Errorf("study %q, row %d: there are no subjects", r.Study, fault.Row(r.Number))
		}
		p.names, p.tables = append(p.names, r.Study), append(p.tables, Table{TP: r.TP, FP: r.FP, FN: r.FN, TN: r.TN})
		sum = Table{sum.TP + r.TP, sum.FP + r.FP, sum.FN + r.FN, sum.TN + r.TN}
	}
	meta.Count(p.Study, sum.FP+sum.TN, sum.TP+sum.FN, len(rows))
	used := p.Data.Take(lists.Map(rows, func(r meta.Row) int { return r.Number - 1 }))
	if len(moderators) > 0 && len(rows) > 0 {
		if p.moderator, err = readModerator(used.Col(moderators[0])); err != nil {
			return err
		}
	}
	p.design, p.settings = p.moderator.design(used), p.moderator.design(p.moderator.grid)
	const mostColumns = 30
	columns := len(p.design[0])
	if columns > mostColumns {
		return fmt.Errorf("the moderator %q has %d values, and the most is %d", p.moderator.column, columns, mostColumns)
	}
	for side, group := range []string{tidy.Cases, tidy.Controls} {
		having := len(slices.DeleteFunc(slices.Clone(p.tables), func(t Table) bool { return t.side(side).n == 0 }))
		if having <= columns {
			return fault.Errorf("this bivariate model needs at least %d studies with %s, and there are %d: "+
				"{Binary|rocbook binary} describes a single table", columns+1, group, having)
		}
	}
	return nil
}

// numberRepeats gives every row a name of its own, and warns if some shared one.
func (p *pooled) numberRepeats(rows []meta.Row) {
	var repeated []string
	for _, group := range meta.Grouped(rows) {
		if len(group) == 1 {
			continue
		}
		repeated = append(repeated, group[0].Study)
		for i, r := range group {
			r.Study = fmt.Sprintf("%s (%d)", r.Study, i+1)
		}
	}
	if len(repeated) > 0 {
		p.Warnf(tidy.RepeatedSubjects, "Each row counts as an independent study, but %s with several rows: the first is %q. "+
			"If those are the same subjects, the intervals are too narrow. Keep one table from each, "+
			"or pool several cut-offs with Random() (--model random).", areStudies(len(repeated)), repeated[0])
	}
}

func areStudies(n int) string {
	if n == 1 {
		return "there is 1 study"
	}
	return fmt.Sprintf("there are %d studies", n)
}

// remark says where the fit is weak.
func (p *pooled) remark() {
	const fewStudies = 5
	m := p.point
	switch {
	case m.studies-m.columns+1 < fewStudies:
		p.Warnf(tidy.FewSubjects, "With %d studies the variation between them is hardly known, and the summary "+
			"rests on it. Report the studies one by one too: Studies() (--plot).", m.studies)
	case !m.small && m.studies < manyStudies:
		p.Warnf(tidy.Undercoverage, "Wald intervals cover about 87%% of the time with 5 studies, and 91%% with 10, "+
			"for a nominal 95%%. Leave out Interval (--interval) for ones that cover.")
	}
	if m.small {
		p.Notef("The intervals allow for there being only %d studies. Interval(roc.Wald) (--interval wald) gives "+
			"the narrower ones that lme4 prints.", m.studies)
	}
	for side, name := range sideNames {
		for k := range p.settings {
			if p.pooledAt(k, side).constant() {
				p.Warnf(tidy.ZeroCell, "The %s is 0 or 1 in every study%s, so its variation cannot be estimated, "+
					"and the curve and its area say little. Report the studies' own intervals: Studies() (--plot).", name, p.within(k))
			}
		}
	}
	if m.boundary() && m.bounded() {
		what := "the correlation between studies is ±1"
		if p.shape.curve(p.settings[0]).assumed {
			what = "a variance between studies is 0, so the curve is drawn as if symmetric"
		}
		p.Notef("The fit lies on the boundary: %s. That is common with few studies, and the summary point stands.", what)
	}
	p.Notef("The AUC follows the summary curve beyond the specificities that the studies report.")
}

// pooledAt adds up one side of the studies at a level of a factor; without one, of all.
func (p *pooled) pooledAt(setting, side int) (sum binomial) {
	for i, t := range p.tables {
		if p.moderator.levels == nil || slices.Equal(p.design[i], p.settings[setting]) {
			sum = binomial{sum.right + t.side(side).right, sum.n + t.side(side).n}
		}
	}
	return sum
}

// rateAt returns the summary sensitivity or specificity at a setting.
func (p *pooled) rateAt(setting, side int) estimate {
	if sum := p.pooledAt(setting, side); sum.constant() {
		return sum.exact(p.Level)
	}
	return p.point.rate(side, p.settings[setting])
}

// within names a setting of a factor, as in " with type = A".
func (p *pooled) within(setting int) string {
	if p.moderator.levels == nil {
		return ""
	}
	return " with " + p.moderator.column + " = " + p.moderator.levels[setting]
}

// bounded reports whether both logits are finite.
func (m *model) bounded() bool { return !m.constant(sensitivity) && !m.constant(specificity) }

// Parameters implements analysis.Model.
func (p *pooled) Parameters(*analysis.Fit) (out tidy.Content, err error) {
	add := func(quantity string, e estimate, at []tidy.Coordinate) {
		out.Rows = append(out.Rows, tidy.CellRow(quantity, e.cell(), at...))
	}
	n := p.point
	for k, at := range tidy.Points(p.moderator.grid) {
		for side, name := range sideNames {
			add(name, p.rateAt(k, side), at)
		}
		if !p.pooledAt(k, sensitivity).constant() && !p.pooledAt(k, specificity).constant() {
			positive, negative, odds := n.ratios(p.settings[k])
			add("lr_positive", positive, at)
			add("lr_negative", negative, at)
			add("dor", odds, at)
		}
	}
	if p.null != nil {
		statistic, freedom, pValue := n.test(p.null)
		out.Rows = append(out.Rows, tidy.ExactRow("statistic", "", statistic), tidy.ExactRow("df", "", freedom),
			tidy.ExactRow("p_value", "", pValue))
	}
	out.Rows = slices.Concat(out.Rows, p.variation(), p.coefficients(), []tidy.Row{tidy.ExactRow("loglik", "", n.logLik)})
	return out, nil
}

// coefficients returns the mean logits at the moderator's reference or mean, and its effects on them.
func (p *pooled) coefficients() (rows []tidy.Row) {
	n := p.point
	for side, name := range sideNames {
		for j := range n.columns {
			if p.pooledAt(0, side).constant() || p.moderator.levels != nil && p.pooledAt(j, side).constant() {
				continue // It is infinite.
			}
			i := side*n.columns + j
			value, se := n.theta[i], math.Sqrt(n.covariance[i*len(n.theta)+i])
			row := tidy.CellRow("coef", estimate{value, value - n.reach()*se, value + n.reach()*se, se}.cell())
			row.Term = "logit " + name
			if j > 0 {
				effect, unit := p.moderator.effect(j)
				row = tidy.Termed(row.Term+": "+effect, row.Mapped(0, unit))
			}
			rows = append(rows, row)
		}
	}
	return rows
}

// variation returns the spread between studies, and without a moderator the same model as an HSROC one
// (Harbord et al. 2007).
func (p *pooled) variation() (rows []tidy.Row) {
	s := p.point.between()
	sds := [2]float64{math.Sqrt(s.aa), math.Sqrt(s.bb)}
	for side, name := range sideNames {
		if sds[side] < negligible {
			sds[side] = 0
		}
		if !p.point.constant(side) {
			rows = append(rows, tidy.NamedRow("between_sd", name, sds[side]))
		}
	}
	if sds[0]*sds[1] == 0 || !p.point.bounded() {
		return rows
	}
	rows = append(rows, tidy.ExactRow("between_correlation", "", max(-1, min(1, s.ab/(sds[0]*sds[1])))))
	if p.null != nil {
		return rows
	}
	logits, _ := p.point.mean(p.settings[0])
	r := math.Sqrt(sds[1] / sds[0])
	return append(rows,
		tidy.NamedRow("hsroc", "lambda", r*logits[0]+logits[1]/r),
		tidy.NamedRow("hsroc", "theta", (r*logits[0]-logits[1]/r)/2),
		tidy.NamedRow("hsroc", "beta", 2*math.Log(r)),
		tidy.NamedRow("hsroc", "variance of alpha", 2*max(0, sds[0]*sds[1]+s.ab)),
		tidy.NamedRow("hsroc", "variance of theta", max(0, sds[0]*sds[1]-s.ab)/2))
}

// ListStudies implements meta.Lister: each study's rates with exact limits, and the outlines of the two regions.
func (p *pooled) ListStudies() (out tidy.Content) {
	for i, t := range p.tables {
		for side, name := range sideNames {
			if b := t.side(side); b.n > 0 {
				limits, cell := interval.ClopperPearson(b.right/b.n, b.n, p.Level), engine.Exact(b.right/b.n)
				cell.Lower, cell.Upper = limits.Lower, limits.Upper
				out.Rows = append(out.Rows, tidy.CellRow("study_"+name, cell, tidy.Labelled("study", p.names[i])))
			}
		}
	}
	for k, at := range tidy.Points(p.moderator.grid) {
		regions := p.regions(k)
		if regions == nil {
			out.Notef("These studies do not bound a %s region.", words.Percent(p.Level))
		}
		for i, r := range regions {
			fpf, tpf := r.outline(outlinePoints)
			for j := range fpf {
				place := tidy.Along(tidy.Along(at, "point", float64(j+1)), "fpf", fpf[j])
				quantity := []string{"confidence_region", "prediction_region"}[i]
				out.Rows = append(out.Rows, tidy.CellRow(quantity, engine.Exact(tpf[j]), place...))
			}
		}
	}
	return out
}

const outlinePoints = 120

// regions returns the confidence and the prediction region at a setting, or none if the studies do not bound them.
func (p *pooled) regions(setting int) []region {
	if !p.shape.bounded() || math.IsInf(p.shape.radius(), 1) {
		return nil
	}
	confidence, prediction := p.shape.regions(p.settings[setting])
	return []region{confidence, prediction}
}
