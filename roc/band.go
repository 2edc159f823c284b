package roc

import (
	"github.com/rocbook/rocbook/internal/family/band"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A BandKind is a way to build a simultaneous confidence band.
type BandKind string

// The bands.
const (
	// ELL is the band of equal local levels, for the empirical curve in any direction. It keeps its level whatever
	// the marker's shape, and honours Weights and Cluster. The others are published ones, which can fall short.
	ELL BandKind = "ell"
	// PSN is the smoothed bootstrap band of Martínez-Camblor, Pérez-Fernández and Corral (2018),
	// for the empirical curve in any direction. Options: [Draws], [BandSmoothing], [BandAlpha1].
	PSN BandKind = "psn"
	// JMS is the band of Jensen, Müller and Schäfer (2000), for the one-sided empirical curve.
	// Options: [Draws], [BandRange].
	JMS BandKind = "jms"
	// DEK is the ellipse-envelope band of Demidenko (2012), for the one-sided binormal curve.
	DEK BandKind = "dek"
)

// Band returns the result with a simultaneous band in place of the pointwise intervals of [Result.Curve]:
// the whole true curve lies within it with the probability of the level. The summary gains the band's
// area and critical values. Other answers keep their own intervals. Draws are by default as in the fit.
func (r Result) Band(kind BandKind, opts ...Option) Result {
	return resultOf(band.Add(r.open(), tidy.BandKind(kind), openOptions(opts)...))
}

// BandSmoothing sets the factor s, from 0.001 to 1000, on the noise that [PSN] adds to its resamples. The default is 1.
func BandSmoothing(s float64) Option { return optionOf(band.SmoothingKey.With(s)) }

// BandAlpha1 fixes α₁, the part of α = 1 − level that [PSN] spends on its lower edge.
// By default it is the one of 0, α/10, ..., α that makes the band narrowest.
func BandAlpha1(alpha1 float64) Option { return optionOf(band.Alpha1Key.With(alpha1)) }

// BandRange sets the interval of FPF over which [JMS] is built. The default is 0.05 to 0.95.
func BandRange(from, to float64) Option { return optionOf(band.RangeKey.With([2]float64{from, to})) }
