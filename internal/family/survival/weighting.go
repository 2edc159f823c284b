package survival

import (
	"errors"
	"math"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/kernel"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/stats/kde"
)

// A Shape names a kernel: a weight for a neighbour whose marker is u bandwidths away.
type Shape string

// The kernels of WeightedKaplanMeier.
const (
	// NormalKernel is the normal density of u.
	NormalKernel Shape = "normal"
	// EpanechnikovKernel is 1 − u², for |u| <= 1.
	EpanechnikovKernel Shape = "epanechnikov"
	// UniformKernel is 1, for |u| <= 1.
	UniformKernel Shape = "uniform"
)

// A KernelChoice is a shape, or else the user's function.
type KernelChoice struct {
	Shape  Shape
	Weight func(u float64) float64
}

// KernelKey takes a shape, or in Go a function.
var KernelKey = analysis.Offering(analysis.NewKey("KernelShape or KernelFunc", "kernel", "the `KERNEL` (default normal)",
	func(text string) (KernelChoice, error) { return KernelChoice{Shape: Shape(text)}, nil }, KernelChoice.check),
	NormalKernel, EpanechnikovKernel, UniformKernel).Fallback(KernelChoice{Shape: NormalKernel})

func (k KernelChoice) check() error {
	switch {
	case k.Weight != nil:
		return nil
	case k.Shape == "":
		return errors.New("there is no shape, and the function is nil")
	}
	return fault.OneOf("kernel", k.Shape, NormalKernel, EpanechnikovKernel, UniformKernel)
}

// weighting reads the kernel and finds the bandwidth.
func (c *followed) weighting(o *analysis.Options) (Method, error) {
	m := Method{Kind: Weighted}
	choice := KernelKey.Get(o)
	if choice.Weight != nil {
		sign := c.Marker().Sign // The user's kernel sees the marker as it was given.
		m.Kernel = Custom(func(u float64) float64 { return choice.Weight(sign * u) })
	} else {
		m.Kernel = map[Shape]Kernel{
			NormalKernel: Normal, EpanechnikovKernel: Epanechnikov, UniformKernel: Uniform,
		}[choice.Shape]
	}
	asked := kernel.BandwidthKey.Fallback(kernel.Bandwidth{Rule: kernel.Silverman}).Get(o)
	if asked.Rule == kernel.CorrectedAIC || math.IsInf(asked.Value, 1) {
		return m, fault.Usagef("%s takes a finite bandwidth, or the rule %s or %s",
			o.Subject, kernel.Silverman, kernel.CrossValidation)
	}
	m.Bandwidth = asked.Value
	if asked.Rule == "" {
		return m, nil
	}
	density, err := kde.FitTallied(c.Marker().Values, c.followUp.Counts, asked.ForDensity(), 0, 0)
	m.Bandwidth = density.Bandwidth
	if err == nil && density.AtNarrowest() {
		c.Notef("Cross-validation took the least bandwidth that it may, as it does when results are tied " +
			"or very skewed.")
	}
	return m, err
}
