// Package verification corrects for partial verification: the status is known only for some subjects, who were
// chosen by their marker and covariates, and by nothing else that bears on the status.
package verification

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/logistic"
)

// A Correction is one of the estimators of Alonzo and Pepe (2005). With D the status, V = 1 if it is verified,
// ρ the modelled risk of disease and π the modelled chance of verification, each gives a subject a weight as a case.
// The weight as a control is the same expression in 1 − D and 1 − ρ.
type Correction string

// The corrections.
const (
	FullImputation     Correction = "fi"  // ρ
	MeanScore          Correction = "msi" // VD + (1 − V)ρ
	InverseProbability Correction = "ipw" // VD/π
	DoublyRobust       Correction = "dr"  // ρ + V(D − ρ)/π, which can be negative
)

// Models are the logistic regressions of disease among the verified, and of verification among all.
// They are safe for concurrent use.
type Models struct {
	correction         Correction
	verified, diseased []bool
	counts             []float64 // the subjects in each row, or nil if each is one
	disease, selection *logistic.Problem
	risk, chance       logistic.Model
	// Separated says that the model of disease gives some verified subjects a risk of exactly 0 or 1.
	Separated bool
}

// FitModels fits both regressions on the named columns of x, of which the first is the intercept.
// The rows stand for counts subjects each, or for one if counts is nil.
//
// Separation is no fault here: in many studies every positive is verified, or no verified negative is a case.
// The probabilities are then those of the limit.
func FitModels(
	x mat.Matrix, names []string, verified, diseased []bool, counts []float64, c Correction,
) (*Models, error) {
	m := &Models{correction: c, verified: verified, diseased: diseased, counts: counts}
	m.disease, m.selection = logistic.New(x, names, diseased, nil), logistic.New(x, names, verified, nil)
	var err error
	m.chance, err = m.selection.Refit(counts, logistic.Model{})
	if failed(err) {
		return nil, fmt.Errorf("the model of who was verified: %w", err)
	}
	if c == InverseProbability {
		return m, nil
	}
	m.risk, err = m.disease.Refit(m.amongVerified(nil, counts), logistic.Model{})
	if failed(err) {
		return nil, fmt.Errorf("the model of disease among the verified: %w", err)
	}
	m.Separated = err != nil
	return m, nil
}

func failed(err error) bool { return err != nil && !errors.Is(err, logistic.ErrSeparated) }

// amongVerified returns the counts, which are 1 if nil, with 0 for the unverified.
func (m *Models) amongVerified(dst, counts []float64) []float64 {
	dst = num.Resize(dst, len(m.verified))
	for i, v := range m.verified {
		dst[i] = float64(num.Indicator(v))
		if counts != nil {
			dst[i] *= counts[i]
		}
	}
	return dst
}

// Count returns the number of subjects in a row.
func (m *Models) Count(i int) float64 { return curve.CountAt(m.counts, i) }

// Chance returns a subject's modelled probability of being verified.
func (m *Models) Chance(i int) float64 { return logistic.Expit(m.chance.Score[i]) }

// Weigh sets each subject's weight as a control (0) and as a case (1). Counts say how often each occurs in
// a resample, to which the models are then fitted again. They are nil for the study itself.
func (m *Models) Weigh(dst *[2][]float64, counts []float64) error {
	n := len(m.verified)
	dst[0], dst[1] = num.Resize(dst[0], n), num.Resize(dst[1], n)
	imputes := m.correction != InverseProbability
	inverts := m.correction == InverseProbability || m.correction == DoublyRobust
	risk, chance := m.risk, m.chance
	var err error
	if counts != nil && imputes {
		risk, err = m.disease.Refit(m.amongVerified(dst[0], counts), risk)
	}
	if counts != nil && inverts && !failed(err) {
		chance, err = m.selection.Refit(counts, chance)
	}
	if failed(err) {
		return err
	}
	for i, verified := range m.verified {
		count := m.Count(i)
		if counts != nil {
			count = counts[i]
		}
		// Every weight is (1 − trust)·ρ + trust·D.
		var trust, control, disease float64
		switch {
		case count == 0 || !verified:
		case inverts:
			trust = 1 / logistic.Expit(chance.Score[i])
		case m.correction == MeanScore:
			trust = 1
		}
		if imputes && count > 0 {
			disease = logistic.Expit(risk.Score[i])
			control = 1 - disease
		}
		d := float64(num.Indicator(m.diseased[i]))
		dst[0][i], dst[1][i] = count*((1-trust)*control+trust*(1-d)), count*((1-trust)*disease+trust*d)
	}
	return nil
}

// EffectiveSize is that of the inverse probability weights of the verified subjects whom keep accepts.
func (m *Models) EffectiveSize(keep func(i int) bool) float64 {
	weights := make([]float64, len(m.verified))
	for i, verified := range m.verified {
		if verified && keep(i) {
			weights[i] = 1 / m.Chance(i)
		}
	}
	return curve.EffectiveSize(weights, m.counts)
}
