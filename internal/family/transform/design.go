package transform

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/transform/transmodel"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/formula"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A sharedDesign holds the covariates of a transformation model. Unlike the other regressions it is
// one model of both groups, so knots and levels are learnt from all rows, controls first.
type sharedDesign struct {
	study      *study.Study
	columns    *formula.Design // nil without covariates
	covariates transmodel.Covariates
}

func newDesign(s *study.Study, o *analysis.Options) (*sharedDesign, error) {
	d := &sharedDesign{study: s}
	d.covariates.Case = slices.Concat(make([]bool, s.Size[0]), slices.Repeat([]bool{true}, s.Size[1]))
	switch {
	case s.Target == tidy.Pooled:
		return d, nil
	case s.CasesFormula != nil:
		return nil, fault.Usagef("a transformation model has one formula for both groups, " +
			"so it cannot honour {CondCases|--cond-cases}")
	case s.Formula.HasAuto():
		return nil, fault.Usagef("a transformation model does not choose knots: " +
			"give K a number, and compare the fits' AIC")
	}
	rows := s.Data.Select(append(s.CovariatesOf(0), s.Status)...).Take(slices.Concat(s.Rows(0), s.Rows(1)))
	var err error
	if d.columns, err = s.Formula.TalliedDesign(rows, s.AllTallies(), false); err != nil {
		return nil, err
	}
	s.AddTexts(d.columns.Notes()...)
	if d.covariates.X, err = designColumns(d.columns, rows); err != nil {
		return nil, err
	}
	d.covariates.Interacts = slices.Repeat([]bool{true}, len(d.covariates.X))
	if names := NoInteractionKey.Get(o); names != nil {
		return d, d.dropInteractions(rows, names)
	}
	return d, nil
}

// designColumns returns the columns of a design but for its intercept.
func designColumns(design *formula.Design, rows frame.Frame) ([][]float64, error) {
	matrix, err := design.Matrix(rows)
	if err != nil {
		return nil, err
	}
	columns := make([][]float64, design.Width()-1)
	for j := range columns {
		columns[j] = mat.Col(nil, j+1, matrix)
	}
	return columns, nil
}

// designRows returns the rows of a design but for its intercept; without a design or covariates, one empty row.
func designRows(design *formula.Design, at frame.Frame) ([][]float64, error) {
	if design == nil || design.Width() == 1 {
		return make([][]float64, max(1, at.Len())), nil
	}
	matrix, err := design.Matrix(at)
	if err != nil {
		return nil, err
	}
	rows := make([][]float64, at.Len())
	for i := range rows {
		rows[i] = matrix.RawRowView(i)[1:]
	}
	return rows, nil
}

// dropInteractions takes the status out of every column that involves one of the named covariates:
// those that change when these covariates are held constant.
func (d *sharedDesign) dropInteractions(rows frame.Frame, names []string) error {
	covariates := d.study.CovariatesOf(0)
	if len(names) == 0 {
		names = covariates
	}
	var held []string
	for _, name := range names {
		col := d.study.Data.Col(name)
		if col.Err() != nil || !slices.Contains(covariates, col.Name()) {
			return fault.Usagef("{NoInteraction|--no-interaction}: %q is not a covariate of the formula %q",
				name, d.study.Formula)
		}
		held = lists.AddNew(held, col.Name())
		rows = rows.With(rows.Select(col.Name()).Take(make([]int, rows.Len())).Col(col.Name()))
	}
	changed, err := designColumns(d.columns, rows)
	for j, column := range changed {
		d.covariates.Interacts[j] = slices.Equal(column, d.covariates.X[j])
	}
	if len(held) > 0 {
		d.study.Notef("By assumption, the curve does not depend on %s: there is no interaction with the status.",
			words.List(held, "or"))
	}
	return err
}

// subjects returns those of a group.
func (d *sharedDesign) subjects(group int) transmodel.Subjects {
	width, first := len(d.covariates.X), group*d.study.Size[0]
	rows, store := make([][]float64, d.study.Size[group]), make([]float64, width*d.study.Size[group])
	for i := range rows {
		rows[i] = store[i*width : (i+1)*width]
		for j, column := range d.covariates.X {
			rows[i][j] = column[first+i]
		}
	}
	return transmodel.Subjects{Rows: rows, Counts: d.study.Tallies(group)}
}

// target returns what answers the questions about a model of this design.
func (d *sharedDesign) target(m *transmodel.Model, interval tidy.Procedure, e engine.Ensemble) *transmodel.Target {
	t := &transmodel.Target{
		Ensemble: e, Model: m, Seed: d.study.SeedFor("parameters"),
		Rows: func(at frame.Frame) ([][]float64, error) { return designRows(d.columns, at) },
	}
	switch interval {
	case Score:
		t.Interval = transmodel.Score
	case Simulated:
		t.Interval = transmodel.Simulated
	}
	return t
}

// termName names a coefficient as R would in status * (formula).
func (d *sharedDesign) termName(term transmodel.Term) string {
	status := d.study.Status
	if v, err := strconv.ParseFloat(d.study.CaseValue, 64); err != nil || v != 1 {
		status += d.study.CaseValue
	}
	switch {
	case term.Column < 0:
		return status
	case term.Status:
		return status + ":" + d.columns.Names()[term.Column+1]
	}
	return d.columns.Names()[term.Column+1]
}

// explain words the failure of a fit in the user's names.
func (d *sharedDesign) explain(mk *study.Marker, err error) error {
	if stopped := d.study.Run.Err(); stopped != nil {
		return stopped
	}
	if outside, ok := errors.AsType[*transmodel.OutsideError](err); ok {
		return d.explainOutside(mk, outside)
	}
	if errors.Is(err, transmodel.ErrNoMaximum) && mk != nil && mk.Scale == nil {
		return fault.Errorf("marker %q: %w; a skewed marker needs {MarkerScale(roc.LogScale)|--marker-scale log}",
			mk.Name(), err)
	}
	collinear, ok := errors.AsType[*transmodel.CollinearError](err)
	switch {
	case ok && collinear.Term.Status:
		return fault.Errorf("the term %s cannot be estimated: in one of the groups it is constant, "+
			"or follows from the other terms; drop the covariate, merge levels, "+
			"or use {NoInteraction|--no-interaction}", d.termName(collinear.Term))
	case ok:
		return fmt.Errorf("the term %s cannot be estimated: it follows from the status and the other terms; "+
			"if it is a power of a number far from 0, such as a year, count that from its first value",
			d.termName(collinear.Term))
	case mk == nil:
		return err
	}
	return fmt.Errorf("marker %q: %w", mk.Name(), err)
}
