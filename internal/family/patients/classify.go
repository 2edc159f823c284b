// Package patients applies a fitted rule to patients whom the fit has not seen, and judges it on them.
package patients

import (
	"math"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/safetext"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A List is a table of patients with what a fit says of each.
type List struct {
	Frame frame.Frame
	Title string
	tidy.Notes
}

// FailedList returns the list that stands for an error.
func FailedList(err error) List { return List{Frame: frame.Failed(fault.Classify(err))} }

// String returns the warnings, the first rows and the notes, or the error.
func (l List) String() string {
	if err := l.Frame.Err(); err != nil {
		return tidy.ErrorText(err)
	}
	lines := func(notes tidy.Notes) string {
		return strings.Join(lists.Map(notes, func(n tidy.Note) string { return safetext.Terminal(n.String()) }), "\n")
	}
	return words.Join("\n\n", lines(l.Warnings()), strings.TrimRight(l.Frame.String(), "\n"), lines(l.Remarks()))
}

// A Follower is the model of a fit to follow-up, at one horizon.
type Follower interface {
	// Controls returns the weighted controls, as the model sees their results.
	Controls() *curve.Sample
	// Count returns the curve of a marker in another cohort, for the same event and horizon and without a model.
	Count(study.Spec) analysis.Result
}

// A batch is new patients on their way through a fit.
type batch struct {
	*study.NewRows
	fit   analysis.Result
	notes tidy.Notes
	// results are the marker's, as measured. An exact one has equal bounds, and one that is unusable NaN.
	results []frame.Interval
	// rows are those that get a result, and covariates theirs.
	rows       []int
	covariates frame.Frame
}

func newBatch(r analysis.Result, data frame.Frame) (*batch, error) {
	if err := r.Err(); err != nil {
		return nil, err
	}
	f := r.Fit
	switch {
	case len(f.Results) == 0:
		return nil, fault.Usagef("the %s method has no marker values to judge a patient by", f.Info.Method)
	case f.Info.HorizonCount > 1:
		return nil, fault.Usagef("each horizon has its own threshold: fit one horizon for new patients")
	}
	rows, err := f.ReadNew(data)
	if err != nil {
		return nil, err
	}
	b := &batch{NewRows: rows, fit: r}
	if err := b.readResults(); err != nil {
		return nil, err
	}
	for i, outside := range b.Outside {
		b.Unusable[i] = b.Unusable[i] || outside // An extrapolated threshold can be anything.
	}
	b.rows = b.Usable()
	b.covariates, err = b.Covariates(b.rows)
	b.notes.AddTexts(b.Data.Select(append(f.CovariatesOf(0, 1), f.Marker().Name())...).Notes()...)
	return b, err
}

func (b *batch) readResults() error {
	mk := b.fit.Fit.Marker()
	col, err := b.Column(mk.Name())
	if err != nil {
		return err
	}
	low, high := mk.Oriented(slices.Min(mk.Unscaled()), slices.Max(mk.Unscaled()))
	for i := range col.Len() {
		result := frame.Interval{Lower: math.NaN(), Upper: math.NaN()}
		switch {
		case mk.Scores != nil && !col.Missing(i):
			code := mk.Column.CodeOf(col.Text(i))
			if code < 0 && col.Labelled() {
				code = mk.Column.CodeOf(words.FullPrecision(col.Float(i)))
			}
			if code < 0 {
				b.Refuse(i, "category %s of %s was not seen in the fit", col.Text(i), mk.Name())
			} else {
				result = frame.Interval{Lower: mk.Scores[code], Upper: mk.Scores[code]}
			}
		case col.Kind() == frame.Censored && !col.Missing(i):
			result = col.Bounds(i)
			if result.Lower != result.Upper {
				b.Remark(i, "%s is not exact, nor is its percentile", mk.Name())
			}
		default:
			result.Lower = b.Number(col, i)
			result.Upper = result.Lower
		}
		if result.Upper < low || result.Lower > high {
			b.Remark(i, "%s is beyond the results fitted (%s to %s)", mk.Name(),
				words.Significant(low, 5, false), words.Significant(high, 5, false))
		}
		b.results = append(b.results, result)
	}
	return nil
}

// A rule calls positive the results at or below low, and those at or above high. A side that it lacks is NaN.
type rule struct{ low, high float64 }

// judge says whether a result is positive, unless a detection limit hides that.
// A result such as "<5" lies strictly beyond its limit.
func (r rule) judge(result frame.Interval) (positive, known bool) {
	if result.Upper <= r.low || result.Lower >= r.high {
		return true, true
	}
	return false, !(result.Lower < r.low || result.Upper > r.high)
}

// rules returns the rule of each usable row, with the table that they came from.
func (b *batch) rules(criterion analysis.Picker) ([]rule, tidy.Table) {
	r, f := b.fit, b.fit.Fit
	setting := make([]int, len(b.rows))
	if len(b.covariates.Names()) > 0 && len(b.rows) > 0 {
		var settings frame.Frame
		settings, setting = study.Settings(b.covariates)
		if f.Models[0] != nil && !f.Ensemble.Posterior { // The estimates need no resamples.
			f = f.Branch("estimates alone")
			f.Ensemble.Draws = 0
			f.Curves = analysis.Join(f.Study, f.Ensemble, f.Models).Curves
			r = f.Result()
		}
		r = r.Over(settings)
		b.notes.Add(f.ExtrapolationNotes(settings)...)
	}
	t := r.Threshold(criterion)
	b.notes.Add(t.Warnings()...)
	thresholds := t.Select("threshold")
	if thresholds.Err() != nil {
		return nil, thresholds
	}
	rules := make([]rule, len(b.rows))
	for k, at := range setting {
		switch {
		case f.Info.Direction == tidy.Both:
			rules[k] = rule{thresholds.Rows[2*at].Estimate, thresholds.Rows[2*at+1].Estimate}
		case f.Sign() < 0:
			rules[k] = rule{thresholds.Rows[at].Estimate, math.NaN()}
		default:
			rules[k] = rule{math.NaN(), thresholds.Rows[at].Estimate}
		}
	}
	return rules, thresholds
}

// unknown returns a number for every row, NaN at first.
func (b *batch) unknown() []float64 { return slices.Repeat([]float64{math.NaN()}, len(b.results)) }

// Classify returns the patients with their thresholds, their results and their percentiles among like controls.
func Classify(r analysis.Result, data frame.Frame, criterion analysis.Picker) List {
	b, err := newBatch(r, data)
	if err != nil {
		return FailedList(err)
	}
	rules, thresholds := b.rules(criterion)
	if err := thresholds.Err(); err != nil {
		return FailedList(err)
	}
	percentiles, err := b.percentiles()
	if err != nil {
		return FailedList(err)
	}
	low, high, results := b.unknown(), b.unknown(), make([]string, len(b.results))
	judged := 0
	for k, i := range b.rows {
		low[i], high[i] = rules[k].low, rules[k].high
		positive, known := rules[k].judge(b.results[i])
		if !known {
			b.Remark(i, "a detection limit hides on which side of the threshold the result lies")
			continue
		}
		results[i] = map[bool]string{false: "negative", true: "positive"}[positive]
		judged++
	}
	columns := []frame.Column{frame.Numbers("threshold", high)}
	switch r.Info().Direction {
	case tidy.Lower:
		columns[0] = frame.Numbers("threshold", low)
	case tidy.Both:
		columns = []frame.Column{frame.Numbers("threshold_lower", low), frame.Numbers("threshold_upper", high)}
	}
	columns = append(columns, frame.Factor("result", results, "negative", "positive"),
		frame.Numbers("percentile", percentiles))
	b.describe(thresholds)
	if n := len(results) - judged; n > 0 {
		b.notes.Notef("No result is given for %d of the %s: see their remarks.", n, words.Counted(len(results), "row"))
	}
	title := "New patients by " + r.Info().Marker + ": " + r.Info().Title
	return List{Frame: b.With(columns...), Title: title, Notes: b.notes}
}

func (b *batch) describe(thresholds tidy.Table) {
	f, key := b.fit.Fit, thresholds.First().Key
	rule := *key.Rule
	if f.Info.Direction == tidy.Both {
		rule.Bounds = []tidy.Bound{tidy.Inclusive(-1, "threshold_lower"), tidy.Inclusive(1, "threshold_upper")}
	}
	b.notes.Notef("A patient is positive if %s, by the criterion: %s.", rule, key.Criterion)
	like := ""
	if covariates := f.CovariatesOf(0); len(covariates) > 0 {
		like = " of the same " + words.List(covariates, "and")
	}
	b.notes.Notef("The percentile is the share of controls%s with a lower result, a tie counting one half.", like)
}
