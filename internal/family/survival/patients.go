package survival

import (
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/study"
)

// Controls implements patients.Follower.
func (m overTime) Controls() *curve.Sample { return &m.fitted.samples[0][0] }

// Count implements patients.Follower, by censoring weights from the new patients' own follow-up.
func (m overTime) Count(a study.Spec) analysis.Result {
	asked := m.subjects.question
	asked.subgroup = true
	return Request{NewRequest(a, asked.time, a.Status, asked.horizons...).Spec, asked}.Run(Counting)
}
