package combine

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/family/patients"
	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/calibration"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

const scoreName = "score"

// score returns the log odds of disease of new patients, and NaN where there is none.
// A number outside the range fitted is extrapolated, under its remark.
func (m Model) score(data frame.Frame) (*study.NewRows, []float64, error) {
	if err := m.Table.Made().Err(); err != nil {
		return nil, nil, err
	}
	rows, err := m.study.ReadNew(data)
	if err != nil {
		return nil, nil, err
	}
	scores := slices.Repeat([]float64{math.NaN()}, data.Len())
	fill := func(some []int) error {
		terms, err := rows.Covariates(some)
		if err != nil || len(some) == 0 {
			return err
		}
		x, err := m.design.Matrix(terms)
		for k := 0; err == nil && k < len(some); k++ {
			scores[some[k]] = linalg.Dot(m.model.Coef, x.RawRowView(k))
		}
		return err
	}
	if fill(rows.Usable()) == nil {
		return rows, scores, nil
	}
	for _, i := range rows.Usable() { // Some row has no term, as for the logarithm of 0.
		if fill([]int{i}) != nil {
			rows.Refuse(i, "the formula has no value here")
		}
	}
	return rows, scores, m.study.Run.Err()
}

func noteOutside(notes *tidy.Notes, rows *study.NewRows) {
	outside := 0
	for i := range rows.Outside {
		if rows.Outside[i] && !rows.Unusable[i] {
			outside++
		}
	}
	if outside > 0 {
		notes.Notef("For %s a value is out of the range fitted, and the score is extrapolated.",
			words.Counted(outside, "new patient"))
	}
}

// Predict returns the patients with their scores and risks. Rows that the model was fitted to get those of
// the cross-validation, so that no later analysis can take the apparent accuracy for the real one.
func (m Model) Predict(data frame.Frame) patients.List {
	rows, scores, err := m.score(data)
	if err != nil {
		return patients.FailedList(err)
	}
	notes, n := m.fitted.Warnings(), m.study.Subjects()
	notes.Notef("The score is the log odds of disease, and the risk holds where %s of patients are cases, "+
		"as in the study.",
		words.Percent(words.Rounded(float64(n[1])/float64(n[0]+n[1]), 2)))
	noteOutside(&notes, rows)
	same, count := rows.Known()
	for i, row := range same {
		k, fitted := slices.BinarySearch(m.rows, row)
		switch {
		case fitted && m.heldOut != nil:
			scores[i] = m.heldOut[k]
			rows.Remark(i, "a training row: cross-validated")
		case fitted:
			rows.Remark(i, "a training row")
		}
	}
	switch {
	case count > 0 && m.heldOut != nil:
		notes.Warnf(tidy.TrainingRows, "The model was fitted to %d of these rows, which its own scores would flatter. "+
			"Each has its score from the fit without its fold.", count)
	case count > 0:
		notes.Add(m.flattered(count))
	}
	scored := rows.With(frame.Numbers(scoreName, scores), frame.Numbers("risk", risksOf(scores)))
	return patients.List{Frame: scored, Title: "Scores and risks from " + m.Table.Info.Marker, Notes: notes}
}

func (m Model) flattered(count int) tidy.Note {
	text := fmt.Sprintf("The score was fitted to %d of these rows, so its accuracy on them is too high", count)
	own := m.Table.Select("apparent_auc").First().Estimate
	if honest := m.Table.Select("cv_auc", "corrected_auc").Rows; len(honest) > 0 && own > honest[len(honest)-1].Estimate {
		text += fmt.Sprintf(": the AUC by about %.2g", own-honest[len(honest)-1].Estimate)
	}
	return tidy.Note{Text: text + ". Judge it on other patients.", Topic: string(tidy.TrainingRows),
		Code: tidy.TrainingRows}
}

// Marker returns the analysis of the score in some patients.
func (m Model) Marker(data frame.Frame) study.Spec {
	rows, scores, err := m.score(data)
	if err != nil {
		return study.NewSpec(frame.Failed(err))
	}
	name := scoreName
	for rows.Data.Has(name) {
		name = "rocbook_" + name
	}
	a, notes := rows.Judged(frame.Numbers(name, scores))
	noteOutside(&notes, rows)
	if _, count := rows.Known(); count > 0 {
		notes.Add(m.flattered(count))
	}
	a.Cautions = notes
	return a
}

// Validate returns the model with its accuracy and calibration in new patients, in place of any earlier ones.
func (m Model) Validate(data frame.Frame) Model {
	rows, scores, err := m.score(data)
	if err != nil {
		return Model{Table: tidy.FailedTable(err)}
	}
	var out tidy.Content
	fit, err := patients.Judge(rows, scores, &out)
	if err != nil {
		return Model{Table: tidy.FailedTable(err)}
	}
	noteOutside(&out.Notes, rows)
	groups, level := fit.Fit.Marker().Y, m.study.Level
	logits := slices.Concat(groups[:]...)
	y := append(make([]bool, len(groups[0])), slices.Repeat([]bool{true}, len(groups[1]))...)
	counts := fit.Fit.AllTallies()
	add := func(quantity string, e calibration.Estimate) {
		if !math.IsNaN(e.Value) {
			out.Rows = append(out.Rows, tidy.CellRow(quantity, e.Cell()))
		}
	}
	add("validation_brier", calibration.Brier(risksOf(logits), y, counts, 0, level))
	add("validation_intercept", calibration.Intercept(logits, y, counts, level))
	add("validation_slope", calibration.Slope(logits, y, counts, level))
	out.Rows = append(out.Rows, curveRows("validation_roc", outcomes{y, counts}.step(logits))...)
	out.Methods = tidy.Say("The model was applied, unchanged, to new patients, and " +
		"judged " + fit.Fit.Outcome.Words + ".")
	m.Table = m.fitted.With(tidy.NewTable(m.fitted.Source, out))
	return m
}
