package roc

import (
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/survival"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A SurvivalAnalysis asks how well a marker foretells an event by a horizon; a method such as
// [SurvivalAnalysis.Cox] then fits its cumulative/dynamic curve (Heagerty, Lumley and Pepe 2000).
// Cases are those who have the event by the horizon, and controls those who outlast it. The methods
// differ in what they make of subjects censored before then. Intervals come from resamples of whole subjects.
type SurvivalAnalysis sealed.Box[survival.Request]

// Survival names the column of follow-up times and the column that says whether each ended with the event
// (1 or true) or was censored. For another coding, first give that column and the event's value to
// [Analysis.Status]. With several horizons, every answer has a row for each, at the coordinate "horizon".
func (a Analysis) Survival(time, event string, horizons ...float64) SurvivalAnalysis {
	return sealed.As[SurvivalAnalysis](survival.NewRequest(a.spec(), time, event, horizons...))
}

// SurvivalAlongTime is [Analysis.Survival] with up to 20 round horizons that span the follow-up,
// so that the AUC can be followed along time.
func (a Analysis) SurvivalAlongTime(time, event string) SurvivalAnalysis {
	return sealed.As[SurvivalAnalysis](sealed.Open(a.Survival(time, event, 0)).AlongTime())
}

// Competing names the values of the event column that mark other events, which rule out the one of interest.
// Without it they count as censored, as if that event could still follow. [SurvivalAnalysis.IPCW] honours it.
//
//	roc.Fit(df).Marker("bili").Status("status", "death").Survival("time", "status", 1825).Competing("transplant").IPCW()
func (v SurvivalAnalysis) Competing(values ...any) SurvivalAnalysis {
	return sealed.As[SurvivalAnalysis](sealed.Open(v).WithCompeting(textsOf(values)...))
}

// A ControlKind says who is a control when events compete (Blanche, Dartigues and Jacqmin-Gadda 2013).
type ControlKind string

// The kinds of control.
const (
	// AllControls are all who do not have the event of interest by the horizon, those with a competing one too.
	AllControls ControlKind = "all"
	// EventFree controls have no event of any kind by the horizon.
	EventFree ControlKind = "event-free"
)

// Controls chooses the controls under [SurvivalAnalysis.Competing]. The default is [AllControls].
func (v SurvivalAnalysis) Controls(kind ControlKind) SurvivalAnalysis {
	return sealed.As[SurvivalAnalysis](sealed.Open(v).WithControls(survival.ControlKind(kind)))
}

// Compare tests whether two or more [Analysis.Markers] have the same AUC of [SurvivalAnalysis.IPCW] at each horizon,
// on the subjects who have them all. It needs no resampling.
//
// Options: [Concordance], [Interval] ([Score] or [Wald]).
func (v SurvivalAnalysis) Compare(opts ...Option) Comparison {
	return sealed.As[Comparison](sealed.Open(v).Compare(openOptions(opts)...))
}

// Concordance makes [SurvivalAnalysis.Compare] test Harrell's and Uno's C too.
func Concordance() Option { return optionOf(survival.ConcordanceKey.With(true)) }

// Concordance returns, for a time-dependent fit, Harrell's C (harrell_c) and Uno's C up to each horizon (uno_c):
// the probability that of two subjects the one with the more suspicious marker has the event first.
// Harrell's depends on how long subjects were followed, and Uno's does not.
func (r Result) Concordance() Table { return tableOf(survival.Concordance(r.open())) }

// Err returns the first error in the chain so far, or nil.
func (v SurvivalAnalysis) Err() error { return sealed.Open(v).Spec.Err() }

// String says what remains to be done, or gives the error.
func (v SurvivalAnalysis) String() string {
	return tidy.Unfitted(v.Err(), "a time-dependent analysis", ".Cox() or .IPCW()")
}

// Method fits the curve by the method of a name, as the command's --method does: "cox", "km", "wkm" or "ipcw".
func (v SurvivalAnalysis) Method(name string, opts ...Option) Result {
	return resultOf(sealed.Open(v).Run(name, openOptions(opts)...))
}

// Cox splits each subject censored by the horizon between controls and cases, by the chance of outlasting it
// in a Cox model with the marker as a linear term (Martínez-Camblor, F-Bayón and Pérez-Fernández 2016).
//
// Options: [Draws].
func (v SurvivalAnalysis) Cox(opts ...Option) Result { return v.Method("cox", opts...) }

// KaplanMeier is like [SurvivalAnalysis.Cox], with the chance taken from the Kaplan-Meier curve of
// the subjects whose marker is no more suspicious. It is biased low.
//
// Options: [Draws].
func (v SurvivalAnalysis) KaplanMeier(opts ...Option) Result { return v.Method("km", opts...) }

// WeightedKaplanMeier is like [SurvivalAnalysis.Cox], with the chance taken from a Kaplan-Meier curve
// in which a kernel weights the subjects by how near their marker is (Li, Greene and Hu 2018).
// A rule for the bandwidth is applied once, to the markers of all subjects.
//
// Options: [Draws], [Bandwidth] ([Silverman]), [KernelShape], [KernelFunc].
func (v SurvivalAnalysis) WeightedKaplanMeier(opts ...Option) Result { return v.Method("wkm", opts...) }

// IPCW leaves out the subjects censored by the horizon, and weights the others by the inverse of their
// probability of staying uncensored (Blanche, Dartigues and Jacqmin-Gadda 2013). It has no model of the
// marker, but needs censoring that does not depend on it. The AUC has a standard error and an interval
// without resampling.
//
// Options: [Draws], [Interval] ([Score], [Wald] or [Bootstrap]).
func (v SurvivalAnalysis) IPCW(opts ...Option) Result { return v.Method("ipcw", opts...) }

// Each is [Analysis.Each] for time-dependent curves. With one horizon the markers are ranked by their AUC.
//
//	roc.Fit(df).Markers("bili", "protime").Survival("time", "death", 4000).Each(roc.SurvivalAnalysis.Cox)
func (v SurvivalAnalysis) Each(fitMethod func(SurvivalAnalysis, ...Option) Result, opts ...Option) Screen {
	var fitOne func(survival.Request) analysis.Result
	if fitMethod != nil {
		fitOne = func(single survival.Request) analysis.Result {
			return fitMethod(sealed.As[SurvivalAnalysis](single), opts...).open()
		}
	}
	return sealed.As[Screen](sealed.Open(v).Each(fitOne))
}

// A Shape names a kernel: a weight for a neighbour whose marker is u bandwidths away.
type Shape string

// The kernels of [SurvivalAnalysis.WeightedKaplanMeier].
const (
	// NormalKernel is the normal density of u.
	NormalKernel Shape = "normal"
	// EpanechnikovKernel is 1 − u², for |u| <= 1.
	EpanechnikovKernel Shape = "epanechnikov"
	// UniformKernel is 1, for |u| <= 1.
	UniformKernel Shape = "uniform"
)

// KernelShape chooses the kernel of [SurvivalAnalysis.WeightedKaplanMeier]. The default is [NormalKernel].
func KernelShape(shape Shape) Option {
	return optionOf(survival.KernelKey.With(survival.KernelChoice{Shape: survival.Shape(shape)}))
}

// KernelFunc gives [SurvivalAnalysis.WeightedKaplanMeier] a kernel of your own: the weight of a neighbour at
// u = (its marker − the subject's)/bandwidth. It must be finite, not negative, positive at 0, and safe for
// concurrent use. Its scale is immaterial.
func KernelFunc(weight func(u float64) float64) Option {
	return optionOf(survival.KernelKey.With(survival.KernelChoice{Weight: weight}))
}
