package analysis

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/memo"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Result is a fitted curve with its resamples or posterior draws, so every question to it
// has limits and needs no refit. It is immutable, and safe for concurrent use.
// A failed result passes its error on to every answer.
type Result struct {
	Fit *Fit
	// view holds the covariate values that questions are asked at.
	view *view
	name string
	err  error
}

// A view is a grid of covariate values, with the answers found there so far.
type view struct {
	grid frame.Frame
	// chosen tells a grid that the user gave from the default one.
	chosen  bool
	notes   tidy.Notes
	err     error
	answers sync.Map // the name of a question → func() (content, error)
}

// FailedResult returns the result that stands for an error.
func FailedResult(err error) Result { return Result{err: fault.Classify(err)} }

// Err returns the reason why there is no fit, or nil.
func (r Result) Err() error {
	if r.err == nil && r.Fit == nil {
		return tidy.ErrNotMade
	}
	return r.err
}

// Stopped returns the error of the fit's context if that is done, after which new questions fail; else nil.
func (r Result) Stopped() error {
	if r.Err() != nil || r.Fit.Run.Err() == nil {
		return nil
	}
	return fmt.Errorf("the context of the fit is done, and Context gives it another: %w", r.Fit.Run.Err())
}

// WithContext returns the result with another context for its questions.
func (r Result) WithContext(ctx context.Context) Result {
	if r.Err() == nil {
		f, s := *r.Fit, *r.Fit.Study
		s.Run.Ctx = ctx
		f.Study, r.Fit = &s, &f
	}
	return r
}

// Info says what was fitted.
func (r Result) Info() tidy.Info {
	if r.Err() != nil {
		return tidy.Info{}
	}
	info := r.Fit.Info
	info.Name = r.name
	return info
}

// Named returns the result with a name, by which legends and [CompareFits] tell it from others.
func (r Result) Named(name string) Result {
	r.name = name
	return r
}

// Data returns the rows used: the marker, the covariates, and the status with the levels Controls and Cases.
// Counts that are too large to be spelt out come as a column.
func (r Result) Data() frame.Frame {
	if err := r.Err(); err != nil {
		return frame.Failed(err)
	}
	s := r.Fit.Study
	if s.Outcome.Kind != study.TwoClasses {
		return frame.Failed(fault.Usagef("the %s method has no controls and cases to list", r.Fit.Info.Method))
	}
	columns := slices.Concat(s.Markers, s.CovariatesOf(0, 1))
	if s.Tallied {
		columns = lists.AddNew(columns, s.Counts)
	}
	groups := slices.Concat(slices.Repeat([]string{tidy.Controls}, s.Size[0]), slices.Repeat([]string{tidy.Cases}, s.Size[1]))
	return s.Data.With(s.Marker().Column).Select(columns...).
		Take(slices.Concat(s.Rows(0), s.Rows(1))).With(frame.Factor(s.Status, groups, tidy.Controls, tidy.Cases))
}

// Summary returns the sample sizes, the model's parameters and criteria, and the AUC.
// Unless [Result.At] chose covariate values, a conditional fit has its AUC at a few round ones.
func (r Result) Summary() tidy.Table {
	return r.Briefly().report(aucQuery)
}

// Briefly returns the result at a few round covariate values, unless the user chose some.
func (r Result) Briefly() Result {
	if r.Err() == nil && !r.view.chosen && r.Fit.Target != tidy.Pooled {
		r.view = r.Fit.overview()
	}
	return r
}

// Tidy returns the rows of [Result.Summary] at every covariate value of [Result.Grid],
// and the curve on FPF 0, 0.01, ..., 1.
func (r Result) Tidy() tidy.Table { return r.report(aucQuery, curveQuery(nil)) }

// report returns the answers to the queries between the counts and the model's rows.
func (r Result) report(queries ...Query) tidy.Table {
	answers := r.Ask("", queries...)
	if answers.Err() != nil {
		return answers
	}
	t := r.Table("", tidy.Content{Rows: r.Fit.CountRows()}).With(r.Parameters(), answers)
	if v := r.Fit.Verdict; v != nil {
		t.Rows = append(t.Rows, v.Counted...)
	}
	if more, ok := r.Fit.Model.(Summariser); ok {
		t = t.With(more.Summarise(r))
	}
	if t.Rhat > 0 {
		t.Rows = append(t.Rows, tidy.ExactRow("rhat", "", t.Rhat), tidy.ExactRow("ess", "", t.ESS))
	}
	return t
}

// Parameters returns the rows that describe the fitted model, whichever the method has: coefficients on the
// data's own scale (coef), those of the curve itself (curve_coef), residual scales, bandwidths and fit criteria.
func (r Result) Parameters() tidy.Table {
	return r.AnswerOnce("Parameters", "parameters", func() (tidy.Content, error) {
		out, err := r.Fit.Model.Parameters(r.Fit)
		out.Rows = r.Fit.withScale(slices.Concat(out.Rows, r.Fit.MoreRows))
		return out, err
	})
}

// Answer returns the table of a question at the result's grid. compute runs at most once for each
// name, which must spell out everything that the question adds to the fit; "" is never remembered.
func (r Result) Answer(title, name string, compute func() (tidy.Content, error)) tidy.Table {
	if err := r.Err(); err != nil {
		return tidy.FailedTable(err)
	}
	if r.view.err != nil {
		return tidy.FailedTable(r.view.err)
	}
	t := r.remember(title, name, study.WithColumns(r.Fit.Key, r.view.grid, r.view.grid.Names()), &r.view.answers, compute)
	if t.Err() == nil {
		t.Add(r.view.notes...)
	}
	return t
}

// AnswerOnce is answer for a question that does not depend on the grid.
func (r Result) AnswerOnce(title, name string, compute func() (tidy.Content, error)) tidy.Table {
	if err := r.Err(); err != nil {
		return tidy.FailedTable(err)
	}
	return r.remember(title, name, r.Fit.Key.With("no grid"), r.Fit.answers, compute)
}

func (r Result) remember(title, name string, key memo.Key, answers *sync.Map, compute func() (tidy.Content, error)) tidy.Table {
	if name != "" {
		fresh := compute
		kept := func() (tidy.Content, error) { return memo.Do(key.With(name), fresh) }
		once, _ := answers.LoadOrStore(name, sync.OnceValues(kept))
		compute = once.(func() (tidy.Content, error))
	}
	body, err := compute()
	if err != nil {
		if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
			answers.Delete(name) // It may succeed under another context.
		}
		return tidy.FailedTable(err)
	}
	return r.Table(title, body)
}

// Table gives rows the fit's heading and notes. An empty title stands for the fit as a whole.
func (r Result) Table(title string, body tidy.Content) tidy.Table {
	info := r.Info()
	method := info.Title
	if info.Name != "" && !strings.EqualFold(info.Name, method) {
		method = info.Name + " (" + method + ")"
	}
	heading := fmt.Sprintf("%s of %s: %s", words.Capitalise(info.Target.Curve()), info.Marker, method)
	if title != "" {
		heading = title + ". " + heading
	}
	body.Notes = lists.AddNew(r.Fit.Notes, body.Notes...)
	t := tidy.NewTable(tidy.Source{Title: heading, Info: info, Account: r.Fit.Account}, body)
	t.Data, t.Corners = r.Data, r.Fit.corners
	if r.AllowsForChoice() {
		t.Chosen = r.chosenAccuracy
	}
	return t
}

// chosenAccuracy is the Chosen of the result's tables.
func (r Result) chosenAccuracy(criterion tidy.Criterion, prevalence float64) tidy.Table {
	if prevalence == 0 {
		return r.ThresholdAccuracy(checkedCriterion(criterion))
	}
	return r.ThresholdAccuracy(checkedCriterion(criterion), prevalence)
}

// Views returns the figures of the fit.
func (r Result) Views() []tidy.View {
	if r.Err() == nil {
		if own, ok := r.Fit.Model.(Viewer); ok {
			return own.Views(r)
		}
	}
	return []tidy.View{{Standard: true}}
}
