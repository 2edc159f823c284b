package combine

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/memo"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/calibration"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/formula"
	"github.com/rocbook/rocbook/internal/stats/logistic"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Model is a fitted combination with its table. A failed one has only the table.
type Model struct {
	Table tidy.Table

	fitted tidy.Table // the table before any validation
	study  *study.Study
	design *formula.Design
	rows   []int // those in use, in the order of the data
	regression
	heldOut []float64 // each row's cross-validated score (of one of its patients), or nil
}

// Fit combines the terms of a formula.
func Fit(a study.Spec, text string, opts ...analysis.Option) Model {
	m := new(Model)
	if err := m.fit(a, text, analysis.NewOptions(opts...)); err != nil {
		return Model{Table: tidy.FailedTable(err)}
	}
	return *m
}

func admit(a study.Spec) error {
	switch {
	case a.Err() != nil:
		return a.Err()
	case len(a.Markers) > 0 || a.Target != tidy.Pooled || a.CasesFormula != nil:
		return fault.Usagef("the formula of {Combine|--formula} holds the markers and the covariates: name " +
			"them nowhere else")
	case a.Direction != tidy.Higher || a.Ordinal || a.By != "" || a.MarkerScale != "":
		return fault.Usagef("a combination has no direction, categories, scale or subgroups: its formula " +
			"says how each term enters")
	}
	a.Markers = []string{scoreName}
	return a.Admit(needs)
}

func (m *Model) fit(a study.Spec, text string, o *analysis.Options) error {
	o.Subject = "a combination"
	folding, draws := FoldsKey.Get(o), analysis.DrawsKey.Get(o)
	if err := cmp.Or(admit(a), o.Check()); err != nil {
		return err
	}
	if err := m.read(a.WithFormula(tidy.Conditional, text)); err != nil {
		return err
	}
	s := m.study
	folds, names, said, err := m.folds(folding)
	if err != nil {
		return err
	}
	own, brier := m.area(m.model.Score), m.brier(m.model.Score)
	out := tidy.Content{Rows: []tidy.Row{tidy.ExactRow("apparent_auc", "", own.Estimate),
		tidy.ExactRow("apparent_brier", "", brier)}}
	out.Rows = append(out.Rows, curveRows("apparent_roc", m.step(m.model.Score))...)
	if err := m.addCrossValidation(&out, folds, names); err != nil {
		return err
	}
	if m.heldOut == nil {
		said = ""
	}
	corrected, err := memo.Do(s.Key.With("optimism").WithInts(draws),
		func() (tidy.Content, error) { return m.corrected(draws, brier) })
	if err != nil {
		return err
	}
	out.Include(corrected)
	order := []string{"apparent_auc", "cv_auc", "corrected_auc", "apparent_brier", "cv_brier", "corrected_brier",
		"corrected_slope"}
	place := func(r tidy.Row) uint { return uint(slices.Index(order, r.Quantity)) } // The others go last.
	slices.SortStableFunc(out.Rows, func(a, b tidy.Row) int { return cmp.Compare(place(a), place(b)) })
	out.Rows = slices.Concat(out.Rows, s.CountRows(), m.coefficientRows())
	out.Notes = lists.AddNew(s.Notes, out.Notes...)
	out.Notef("The apparent AUC is that of the rows that were fitted, and is too high: report the corrected " +
		"or the cross-validated one.")

	info := s.Describe()
	info.Target, info.Marker, info.Formula, info.Direction, info.Draws = tidy.Pooled, s.Formula.String(), "", "", draws
	title := "Combination of " + info.Marker + ": logistic regression"
	m.Table = tidy.NewTable(tidy.Source{Title: title, Info: info, Account: m.account(said, draws)}, out)
	m.fitted = m.Table
	return nil
}

// read fits the regression to the complete rows.
func (m *Model) read(a study.Spec) error {
	switch {
	case a.Err() != nil:
		return a.Err()
	case len(a.Formula.Columns()) == 0:
		return fault.Usagef("the formula names no marker")
	case a.Formula.HasAuto():
		return fault.Usagef("a combination cannot choose its knots: give K a number")
	}
	s, err := study.ReadTerms(a, needs)
	if err != nil {
		return err
	}
	n := s.Subjects()
	if min(n[0], n[1]) < 3 {
		return fault.Errorf("a combination needs at least 3 controls and 3 cases, and there are %d and %d", n[0], n[1])
	}
	m.study = s
	for i, group := range s.Membership {
		if group != study.Dropped {
			m.rows, m.y = append(m.rows, i), append(m.y, group == 1)
		}
	}
	m.counts = s.CountsAt(m.rows)
	terms := s.Data.Select(s.CovariatesOf(0)...).Take(m.rows)
	if m.design, err = s.Formula.TalliedDesign(terms, m.counts, false); err != nil {
		return err
	}
	x, err := m.design.Matrix(terms)
	if err != nil {
		return err
	}
	s.AddTexts(m.design.Notes()...)
	m.problem = logistic.New(x, m.design.Names(), m.y, nil)
	m.model, err = m.problem.Fit(m.counts)
	if errors.Is(err, logistic.ErrSeparated) {
		return fmt.Errorf("%w: leave a term out, merge a rare level with another, or gather more patients", err)
	}
	const leastPerTerm = 5
	if fewer, terms := min(n[0], n[1]), m.design.Width()-1; fewer < leastPerTerm*terms {
		s.Warnf(tidy.FewSubjects,
			"The smaller group has %d patients for %s. With under %d for each, the coefficients are too large, "+
				"and even the corrected AUC can be too high by 0.06 or more. Use fewer terms.",
			fewer, words.Counted(terms, "coefficient"), leastPerTerm)
	}
	return err
}

// folds returns the rows' parts in each fold, the folds' names, and how they were made.
func (m *Model) folds(f Folding) (parts []part, names []string, said string, err error) {
	s := m.study
	if f.Column == "" {
		fewer := min(s.Subjects()[0], s.Subjects()[1])
		if f.Count > fewer {
			return nil, nil, "", fault.Errorf("each fold needs a control and a case, so there can be %d and not %d",
				fewer, f.Count)
		}
		for k := range cmp.Or(f.Count, min(10, fewer)) {
			names = append(names, strconv.Itoa(k+1))
		}
		said = fmt.Sprintf("%d random folds, stratified by status (seed %d)", len(names), s.Seed)
		return m.deal(len(names), s.SeedFor("folds")), names, said, nil
	}
	col := s.Data.Col(f.Column).AsFactor()
	if err := col.Err(); err != nil {
		return nil, nil, "", fmt.Errorf("folds: %w", err)
	}
	number := map[int]int{}
	var folds []int
	var holds [][2]bool
	for k, i := range m.rows {
		if col.Missing(i) {
			return nil, nil, "", fault.Errorf("fold %q is missing in row %d", col.Name(), s.Row(i))
		}
		if _, known := number[col.Code(i)]; !known {
			number[col.Code(i)], names, holds = len(names), append(names, col.Text(i)), append(holds, [2]bool{})
		}
		folds = append(folds, number[col.Code(i)])
		holds[folds[k]][num.Indicator(m.y[k])] = true
	}
	if k := slices.IndexFunc(holds, func(h [2]bool) bool { return !h[0] || !h[1] }); k >= 0 {
		return nil, nil, "", fault.Errorf("the fold %s = %s lacks controls or cases, so it has no AUC: "+
			"merge it with another", col.Name(), names[k])
	}
	if len(names) < 2 {
		return nil, nil, "", fault.Errorf("%q names one fold, and cross-validation needs two or more", col.Name())
	}
	return m.whole(folds), names, fmt.Sprintf("the %d folds of %s", len(names), col.Name()), nil
}

func risksOf(scores []float64) []float64 { return lists.Map(scores, logistic.Expit) }

// addCrossValidation gives the AUC the limits of a corrected one, whose optimism is the apparent AUC's excess over it.
// Those from its standard error alone cover as little as 0.80, since the folds' models share their rows.
func (m *Model) addCrossValidation(out *tidy.Content, folds []part, names []string) error {
	cv, err := m.crossValidate(m.study.Run, folds, names)
	if errors.Is(err, logistic.ErrSingular) {
		out.Warnf(tidy.FewSubjects, "There is no cross-validation: %v. Merge rare levels, or choose other folds.", err)
		return nil
	}
	if err != nil {
		return err
	}
	m.heldOut = make([]float64, len(m.y))
	for _, part := range cv.parts {
		m.heldOut[part.row] = part.score
	}
	row := tidy.ExactRow("cv_auc", "", cv.area.Estimate)
	apparent := m.area(m.model.Score)
	_, limits := optimism{area: apparent.Estimate - cv.area.Estimate}.correct(apparent, m.study.Level)
	limits = limits.Holding(row.Estimate)
	row.Lower, row.Upper, row.SE = limits.Lower, limits.Upper, math.Sqrt(cv.area.Variance)
	held, scores := m.of(cv.parts)
	brier := tidy.ExactRow("cv_brier", "", held.brier(scores))
	out.Rows = slices.Concat(out.Rows, []tidy.Row{row, brier}, curveRows("cv_roc", cv.curves...))
	return nil
}

func (m *Model) corrected(draws int, brier float64) (out tidy.Content, err error) {
	s := m.study
	if draws == 0 {
		return out, nil
	}
	o, err := m.optimism(s.Run, draws, s.SeedFor("optimism"))
	switch {
	case err != nil:
		return out, err
	case 2*o.failed > draws:
		out.Warnf(tidy.FewSubjects,
			"There is no correction for optimism: %d of %d resamples have no fit. Merge rare levels.", o.failed, draws)
		return out, nil
	case o.failed > 0:
		out.Notef("%d of %d resamples have no fit, and the optimism rests on the others.", o.failed, draws)
	}
	if o.separated > 0 {
		out.Notef("%d of %d resamples separate cases from controls. They are kept: they are the most optimistic.",
			o.separated, draws)
	}
	estimate, limits := o.correct(m.area(m.model.Score), s.Level)
	row := tidy.ExactRow("corrected_auc", "", estimate)
	row.Lower, row.Upper = limits.Lower, limits.Upper
	out.Rows = []tidy.Row{row, tidy.ExactRow("corrected_brier", "", brier-o.brier)}
	if !math.IsNaN(o.slope) {
		out.Rows = append(out.Rows, tidy.ExactRow("corrected_slope", "", 1-o.slope))
	}
	return out, nil
}

func (m *Model) coefficientRows() (rows []tidy.Row) {
	for j, name := range m.design.Names() {
		e := calibration.Wald(m.model.Coef[j], m.model.SE(j), m.study.Level)
		rows = append(rows, tidy.Termed(name, tidy.CellRow("coef", e.Cell())))
		if j > 0 {
			ratio := tidy.NamedRow("odds_ratio", name, math.Exp(e.Value))
			ratio.Lower, ratio.Upper = math.Exp(e.Lower), math.Exp(e.Upper)
			rows = append(rows, ratio, tidy.NamedRow("p_value", name, 2*num.NormCDF(-math.Abs(e.Value/e.SE))))
		}
	}
	return rows
}

// curveRows returns the mean of some empirical curves.
func curveRows(quantity string, curves ...*curve.Step) (rows []tidy.Row) {
	fpf := num.Linspace(0, 1, 101)
	sum, tpf := make([]float64, len(fpf)), make([]float64, len(fpf))
	for _, c := range curves {
		c.TPF(tpf, fpf)
		floats.Add(sum, tpf)
	}
	for i, at := range fpf {
		row := tidy.ExactRow(quantity, "", sum[i]/float64(len(curves)))
		row.At = []tidy.Coordinate{tidy.Position("fpf", at)}
		rows = append(rows, row)
	}
	return rows
}

// Summary returns the table without its curves.
func (m Model) Summary() tidy.Table {
	return m.Table.Made().Without("apparent_roc", "cv_roc", "validation_roc")
}
