package transform

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/transform/transmodel"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/formula"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A jointFit is the joint transformation model of several markers.
type jointFit struct {
	*sharedDesign
	model *transmodel.Joint
	// margins answer the questions about each marker.
	margins []*transmodel.Target
	// dependence is the design of the correlations, or nil; it uses the columns dependsOn.
	dependence *formula.Design
	dependsOn  []string
	side       analysis.Side
	info       tidy.Info
	account    tidy.Account
	verdict    *analysis.Verdict
	// counted holds the counted AUCs of pooled curves.
	counted []tidy.Row
}

func compareTransform(a study.Spec, o *analysis.Options) analysis.Comparison {
	j, err := analysis.OnChosenScale(a, func(a study.Spec) (*jointFit, error) { return fitJoint(a, o) })
	if err != nil {
		return analysis.FailedComparison(err)
	}
	grid, err := j.study.DefaultGrid(j.study.CovariatesOf(0), study.RoundValues)
	if err != nil { // The fit stands, and At can still choose values.
		return j.comparison(tidy.Content{Rows: j.modelRows(), Notes: tidy.NotesOf(words.Capitalise(err.Error()) + ".")}, nil)
	}
	return j.comparison(j.report(grid))
}

func (j *jointFit) comparison(body tidy.Content, err error) analysis.Comparison {
	if err != nil {
		return analysis.FailedComparison(err)
	}
	body.Notes = lists.AddNew(j.study.Notes, body.Notes...)
	return analysis.Comparison{
		Table: tidy.NewTable(tidy.Source{Title: j.study.Heading(j.info.Title), Info: j.info, Account: j.account}, body),
		OnGrid: func(grid frame.Frame) analysis.Comparison {
			full, err := j.study.CompleteGrid(grid, frame.Frame{})
			if err != nil {
				return analysis.FailedComparison(err)
			}
			return j.comparison(j.report(full))
		},
	}
}

func fitJoint(a study.Spec, o *analysis.Options) (*jointFit, error) {
	m := jointNeeds
	m.Title = "joint " + linkTitle(o)
	if err := admitJoint(a); err != nil {
		return nil, err
	}
	s, err := analysis.Prepare(a, m, o)
	if err != nil {
		return nil, err
	}
	o.Subject = "the transform test"
	interval, e, err := readLimits(s, o, Wald, Simulated)
	if err != nil {
		return nil, err
	}
	j := &jointFit{side: analysis.AlternativeKey.Get(o), info: s.Describe()}
	j.account = tidy.Account{
		Subjects: s.SubjectSentences(), Limits: limitSentences(s, interval, e, false), TestName: m.Title, Simultaneous: true,
		Estimator: slices.Concat(tidy.Say("The markers were fitted by a "+m.Title+" (Sewak and Hothorn 2023).", sewak2023),
			s.CovariateSentences(), s.ScaleSentences()),
		Test: tidy.Say("Their curves were compared by a Wald test of equal shifts."),
	}
	j.info.Interval = interval
	if interval == Simulated {
		j.info.Draws = e.Draws
	} else if analysis.DrawsKey.Fallback(0).Get(o) > 0 {
		return nil, fault.Usagef("Wald intervals need no {Draws|--draws}: " +
			"add {Interval(Simulated)|--interval simulated}")
	}
	if j.sharedDesign, err = newDesign(s, o); err != nil {
		return nil, err
	}
	if err := j.estimate(o); err != nil {
		return nil, err
	}
	for k, margin := range j.model.Margins {
		j.margins = append(j.margins, j.target(margin, interval, e))
		noteModel(s, s.Results[k], margin, interval)
	}
	return j, j.check()
}

// admitJoint refuses what no joint model can do, whatever the data.
func admitJoint(a study.Spec) error {
	switch {
	case a.Err() != nil || len(a.Markers) == 0:
		return nil // prepare reports it
	case a.By != "":
		return fault.Usagef("the transform test compares markers on the same subjects: "+
			"for subgroups, fit {Cond(%[1]q) with Transform|--cond %[1]q with --method transform}, "+
			"whose interaction tests their curves", a.By)
	case len(a.Markers) == 1:
		return fault.Usagef("there is only one curve: name several markers ({Markers|--marker again})")
	case len(a.Markers) > transmodel.MaxMarkers:
		return fault.Usagef("the transform test takes at most %d markers, not %d",
			transmodel.MaxMarkers, len(a.Markers))
	case a.Target == tidy.Adjusted:
		return fault.Usagef("the transform test compares pooled or covariate-specific curves: " +
			"use {Cond|--cond} in place of {Adjust|--adjust}, or the bootstrap test")
	}
	return nil
}

// estimate reads the remaining options, and fits the model.
func (j *jointFit) estimate(o *analysis.Options) error {
	s := j.study
	if j.side != analysis.TwoSided && len(s.Markers) > 2 {
		return fault.Usagef("a one-sided test needs two curves, and there are %d", len(s.Markers))
	}
	var markers [][]float64
	var specs []transmodel.Spec
	for _, mk := range s.Results {
		if !mk.Measured() {
			return fmt.Errorf("marker %q is ordinal or censored, and the joint model needs exact measurements: "+
				"fit each marker with Transform, or compare by the delong test", mk.Name())
		}
		data, spec := markerData(s, mk, o)
		markers, specs = append(markers, data.Y), append(specs, spec)
	}
	dependence, err := j.readDependence(o)
	if err != nil {
		return err
	}
	if err := o.Check(); err != nil {
		return err
	}
	j.model, err = transmodel.NewJoint(s.Run, markers, s.AllTallies(), j.covariates, specs, dependence)
	if err != nil {
		if failed, ok := errors.AsType[*transmodel.MarkerError](err); ok {
			return j.explain(s.Results[failed.Marker], failed.Err)
		}
		return j.explain(nil, err)
	}
	if j.model.BoundsKnown() {
		s.Notef("The joint likelihood is not concave beyond the active ordering constraints, " +
			"so the standard errors treat those as equalities.")
	}
	return nil
}

// readDependence returns the columns that the correlations depend on. In them the status is 0 or 1.
func (j *jointFit) readDependence(o *analysis.Options) ([][]float64, error) {
	if !CorrelationKey.Given(o) {
		return nil, nil
	}
	s := j.study
	f, err := formula.Parse(CorrelationKey.Get(o))
	if err != nil {
		return nil, fault.Usagef("{CorrelationBy|--correlation-by}: %w", err)
	}
	allowed := append(s.CovariatesOf(0), s.Status)
	for _, written := range f.Columns() {
		col := s.Data.Col(written)
		if col.Err() != nil || !slices.Contains(allowed, col.Name()) {
			return nil, fault.Usagef("the correlation may depend on the status and the covariates of {Cond|--cond}, "+
				"here %s, but not on %q",
				words.List(words.Quoted(allowed), "and"), written)
		}
		j.dependsOn = lists.AddNew(j.dependsOn, col.Name())
	}
	if f.HasAuto() {
		return nil, fault.Usagef("{CorrelationBy|--correlation-by}: a transformation model does not choose knots: " +
			"give K a number")
	}
	status := slices.Concat(make([]float64, s.Size[0]), slices.Repeat([]float64{1}, s.Size[1]))
	rows := s.Data.Select(allowed...).Take(slices.Concat(s.Rows(0), s.Rows(1))).With(frame.Numbers(s.Status, status))
	if j.dependence, err = f.TalliedDesign(rows, s.AllTallies(), true); err != nil {
		return nil, fmt.Errorf("correlation: %w", err)
	}
	return designColumns(j.dependence, rows)
}
