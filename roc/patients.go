package roc

import (
	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/family/patients"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Classify applies the rule that a criterion picks to new patients. Their rows gain the columns threshold (for
// the patient's own covariates, if the fit has any), result, percentile (among like controls) and remark.
//
// Other columns are ignored; [frame.Frame.ComputeLike] gives new rows the columns that a study computed.
// A row that lacks a value, has an unseen level or has a covariate outside the range fitted gets
// a remark in place of a result.
func (r Result) Classify(data frame.Frame, criterion Criterion) Patients {
	return sealed.As[Patients](patients.Classify(r.open(), data, openCriterion(criterion)))
}

// Validate judges the fit, unchanged, on new patients whose status is known. It gives their AUC, and
// the sensitivity and 1 − specificity of the rule that each criterion picks. With covariates, the AUC
// is that of the patients' percentiles. Rows that [Result.Classify] gives no result are left out.
// A time-dependent fit, at one horizon, is judged with censoring weights from the new patients' own follow-up.
func (r Result) Validate(data frame.Frame, criteria ...Criterion) Table {
	return tableOf(patients.Validate(r.open(), data, lists.Map(criteria, openCriterion)...))
}

// Patients are rows with what a fit says of each. A failed value prints as its error.
type Patients sealed.Box[patients.List]

// Frame returns the rows.
func (p Patients) Frame() frame.Frame { return sealed.Open(p).Frame }

// Err returns the reason why there are no rows, or nil.
func (p Patients) Err() error { return p.Frame().Err() }

// Notes says what the new columns mean, and what was left out.
func (p Patients) Notes() []string { return p.remarks().Notes() }

// Warnings returns those of the fit and of its thresholds.
func (p Patients) Warnings() []Warning { return p.remarks().Warnings() }

// MarshalJSON writes the rows.
func (p Patients) MarshalJSON() ([]byte, error) { return p.Frame().MarshalJSON() }

// String returns the first rows with the notes, or the error.
func (p Patients) String() string { return sealed.Open(p).String() }

func (p Patients) remarks() Table {
	return tableOf(tidy.Table{Content: tidy.Content{Notes: sealed.Open(p).Notes}})
}
