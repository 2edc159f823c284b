package roc

import (
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/tidy"
)

// AUC returns the area under the curve: the probability that a case has a more suspicious
// result than a control, a tie counting one half.
func (r Result) AUC() Table { return tableOf(r.open().AUC()) }

// A Range is a range of false or true positive fractions, for a partial area.
// With one bound it is also a threshold [Criterion].
type Range sealed.Box[analysis.Range]

// FPF is a range of false positive fractions: FPF(u) from 0 to u, and FPF(a, b) from a to b.
// As a criterion, FPF(u) picks the most sensitive threshold with FPF <= u.
func FPF(bounds ...float64) Range { return sealed.As[Range](analysis.FPF(bounds...)) }

// TPF is a range of true positive fractions: TPF(v) from v to 1, and TPF(a, b) from a to b.
// As a criterion, TPF(v) picks the most specific threshold with TPF >= v.
func TPF(bounds ...float64) Range { return sealed.As[Range](analysis.TPF(bounds...)) }

// An AreaScale is a way to report a partial area.
type AreaScale string

// The scales of a partial area.
const (
	// Normalised divides the area by the width of its range: the mean TPF, or mean specificity, there.
	Normalised AreaScale = "normalised"
	// Raw is the area itself.
	Raw AreaScale = "raw"
	// McClish maps the area of a useless marker to 0.5 and of a perfect one to 1 (McClish 1989).
	// It is undefined for a curve under the diagonal.
	McClish AreaScale = "mcclish"
)

// PartialAUC returns the area under the curve over a range of FPF, or under the specificity over a range of TPF,
// on each of the given scales; by default [Normalised].
func (r Result) PartialAUC(over Range, scales ...AreaScale) Table {
	kinds := lists.Map(scales, func(s AreaScale) tidy.AreaScale { return tidy.AreaScale(s) })
	return tableOf(r.open().PartialAUC(sealed.Open(over), kinds...))
}

// Curve returns the TPF at each given FPF, with pointwise intervals; by default at 0, 0.01, ..., 1.
func (r Result) Curve(fpf ...float64) Table { return tableOf(r.open().Curve(fpf...)) }

// Specificity returns the curve turned round: the specificity, 1 − FPF, at each given TPF;
// by default at 0, 0.01, ..., 1.
func (r Result) Specificity(tpf ...float64) Table { return tableOf(r.open().Specificity(tpf...)) }
