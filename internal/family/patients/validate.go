package patients

import (
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/empirical"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Validate returns the area of a fit's marker in new patients, and the rates there of each criterion's rule.
func Validate(r analysis.Result, data frame.Frame, criteria ...analysis.Picker) tidy.Table {
	b, err := newBatch(r, data)
	if err != nil {
		return tidy.FailedTable(err)
	}
	var out tidy.Content
	if err := b.validate(&out, criteria); err != nil {
		return tidy.FailedTable(err)
	}
	out.Add(b.notes...)
	return r.Table("Validation", out)
}

func (b *batch) validate(out *tidy.Content, criteria []analysis.Picker) error {
	f := b.fit.Fit
	scores, err := b.scores()
	if err != nil {
		return err
	}
	counted, err := b.counter().judge(b.NewRows, scores, out)
	if err != nil {
		return err
	}
	switch {
	case f.Info.Direction == tidy.Both:
		out.Rows = slices.DeleteFunc(out.Rows, func(r tidy.Row) bool { return r.Quantity == "validation_auc" })
		out.Notef("A rule for both ends does not rank new patients, so they have rates but no AUC.")
	case f.Target != tidy.Pooled:
		out.Notef("The AUC in new patients is that of their percentiles among like controls, under the fitted model.")
	}
	for _, criterion := range criteria {
		if err := b.addRates(out, criterion); err != nil {
			return err
		}
	}
	out.Methods = tidy.Say("The fit was applied, unchanged, to new patients, and its accuracy was counted " +
		counted.Fit.Outcome.Words + ".")
	if f.Outcome.Kind == study.FollowUp {
		out.Notef("New patients who were censored by the horizon are left out, " +
			"and the others weighted to stand for them.")
		out.Methods = append(out.Methods, counted.Fit.Account.Estimator...)
	}
	return nil
}

// scores returns, for every row, a number that is higher the more suspicious the result is.
func (b *batch) scores() ([]float64, error) {
	f, scores := b.fit.Fit, b.unknown()
	if f.Target == tidy.Pooled {
		for _, i := range b.rows {
			scores[i] = f.Sign() * study.StandIn(b.results[i])
		}
		return scores, nil
	}
	placements, err := b.placements()
	for k, u := range placements {
		scores[b.rows[k]] = -u
	}
	return scores, err
}

// scoreName cannot be a column of the user's that matters.
const scoreName = "a usable result"

// A counter returns the curve of a marker without a model.
type counter func(study.Spec) analysis.Result

func countClasses(a study.Spec) analysis.Result { return empirical.Empirical.Run(a) }

func (b *batch) counter() counter {
	if follower, ok := b.fit.Fit.Model.(Follower); ok {
		return follower.Count
	}
	return countClasses
}

// fit returns the curve of scores, which are NaN where a row has none, against the new patients' outcome.
func (count counter) fit(rows *study.NewRows, scores []float64, out *tidy.Content) (analysis.Result, error) {
	a, notes := rows.Judged(frame.Numbers(scoreName, scores))
	fit := count(a)
	if err := fit.Err(); err != nil {
		return fit, fmt.Errorf("the new patients: %w", err)
	}
	out.Add(notes...)
	for _, note := range fit.Fit.Notes {
		note.Text = "New patients: " + note.Text
		out.Add(note)
	}
	return fit, nil
}

// Judge adds the numbers of new controls and cases to out, and the area of their scores, which are NaN where a
// row has none. It warns if the patients are not new, and returns the empirical fit of the scores.
func Judge(rows *study.NewRows, scores []float64, out *tidy.Content) (analysis.Result, error) {
	return counter(countClasses).judge(rows, scores, out)
}

func (count counter) judge(rows *study.NewRows, scores []float64, out *tidy.Content) (analysis.Result, error) {
	if len(rows.Usable()) == 0 {
		return analysis.Result{}, fault.Errorf("none of the new patients can be judged: in row 1, %s", rows.Remarks[0])
	}
	fit, err := count.fit(rows, scores, out)
	if err != nil {
		return fit, err
	}
	area := fit.AUC()
	row := area.First()
	row.Quantity = "validation_auc"
	out.Rows = append(out.Rows, row)
	for group, n := range knownSubjects(fit) {
		out.Rows = append(out.Rows, tidy.ExactRow("validation_n", tidy.GroupNames[group], n))
	}
	if first := slices.Index(rows.Unusable, true); first >= 0 {
		out.Notef("The first new patient left out is in row %d: %s.", first+1, rows.Remarks[first])
	}
	_, repeated := rows.Known()
	if repeated > 0 {
		out.Warnf(tidy.TrainingRows, "The fit was made from %d of the %s given as new, so this is no validation, "+
			"and flatters it. Give other patients, or split the data before the fit.",
			repeated, words.Counted(len(scores), "row"))
	}
	return fit, area.Err()
}

// knownSubjects returns the numbers of those who are known to be controls, and cases.
func knownSubjects(fit analysis.Result) (n [2]float64) {
	for _, row := range fit.Fit.Outcome.Rows {
		if row.Quantity == "n" {
			n[num.Indicator(row.Group == tidy.Cases)] = row.Estimate
		}
	}
	return n
}

// addRates counts the rates of a criterion's rule, as those of a cut-off fixed beforehand.
func (b *batch) addRates(out *tidy.Content, criterion analysis.Picker) error {
	rules, thresholds := b.rules(criterion)
	if err := thresholds.Err(); err != nil {
		return err
	}
	// A positive result scores 1 or more. The scores differ a little, so that a rule may call everyone negative.
	scores := b.unknown()
	for k, i := range b.rows {
		if positive, known := rules[k].judge(b.results[i]); known {
			scores[i] = float64(num.Indicator(positive)) + float64(i)/float64(2*len(scores))
		}
	}
	fit, err := b.counter().fit(b.NewRows, scores, out)
	if err != nil {
		return err
	}
	rates, key := fit.Accuracy(1), tidy.Key{Criterion: thresholds.First().Key.Criterion}
	tpf, fpf := rates.Select("sensitivity").First(), rates.Select("specificity").First().Mapped(1, -1)
	if fit.Fit.Design.Independent() { // Wilson's interval, mended near 0 and 1.
		for group, row := range []*tidy.Row{&fpf, &tpf} {
			limits := interval.Counted(row.Estimate, knownSubjects(fit)[group], fit.Fit.Level)
			if fit.Fit.Outcome.Kind == study.FollowUp { // Only the resamples show what the weights add.
				limits = limits.Union(interval.Limits{Lower: row.Lower, Upper: row.Upper})
			}
			row.Lower, row.Upper = limits.Lower, limits.Upper
		}
	}
	tpf.Quantity, tpf.At, fpf.Quantity, fpf.At = "validation_tpf", nil, "validation_fpf", nil
	out.Rows = append(out.Rows, fpf.Keyed(key), tpf.Keyed(key))
	return rates.Err()
}
