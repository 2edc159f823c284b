// Package dpm fits a truncated Dirichlet process mixture of normal regressions,
//
//	y | x ~ Σ wₗ·N(x'βₗ, 1/τₗ),
//
// by the blocked Gibbs sampler of Ishwaran and James (2001). With an intercept
// alone it is the mixture of Erkanli et al. (2006), and with covariates the
// single-weights dependent mixture of De Iorio et al. (2009).
//
// That sampler moves slowly where components overlap. A Relaxed [Schedule] hastens it
// with further moves, and [Converge] runs it for as long as an analysis needs.
package dpm

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/stats/curve"
)

// Data are one group's rows. The prior is for the marker (Y − Centre)/Scale;
// the posterior comes back in the units of Y.
type Data struct {
	// X is the design, whose first column is the intercept.
	X *mat.Dense
	Y []float64
	// Counts holds the number of subjects that each row stands for, unless each is one.
	Counts        []float64
	Centre, Scale float64
}

// Subjects returns their number.
func (d Data) Subjects() float64 { return curve.Subjects(d.Y, d.Counts) }

// A Schedule says how long the chains run.
type Schedule struct {
	// Each of Chains discards Burn sweeps, then keeps every Thin-th until it has PerChain draws.
	Chains, PerChain, Burn, Thin int
	Seed                         uint64
	// Relaxed adds the moves in moves.go, and scatters the start of the first chain like that of the others.
	Relaxed bool
}

// Sweeps returns the number of sweeps in all chains.
func (s Schedule) Sweeps() int { return s.Chains * (s.Burn + s.Thin*s.PerChain) }

// Limits on one fit.
const (
	MaxComponents = 500
	// MaxValues bounds the stored parameters, draws × components × (columns + 2): 480 MB.
	MaxValues = 6e7
	// MaxSweeps bounds the sweeps of all chains.
	MaxSweeps = 5e8
)

func (s Schedule) check(components, width int) error {
	draws := float64(s.Chains) * float64(s.PerChain)
	switch values := draws * float64(components) * float64(width+2); {
	case s.Chains < 1 || s.Thin < 1 || s.Burn < 0 || s.PerChain < 1 || draws < 2:
		return errors.New("the sampler needs at least 1 chain, 2 draws, a thinning of 1 and a burn-in of 0")
	case values > MaxValues:
		return fmt.Errorf("%.0f draws of %d components with %d coefficients would fill %.0f MB, and the limit is %.0f: keep fewer draws, and thin them",
			draws, components, width, values*8e-6, MaxValues*8e-6)
	case draws*float64(s.Thin)+float64(s.Chains)*float64(s.Burn) > MaxSweeps:
		return fmt.Errorf("draws × thinning and the burn-in come to more than %g sweeps", MaxSweeps)
	}
	return nil
}

// A Posterior holds the draws of all chains, one chain after another, in the marker's units.
type Posterior struct {
	Draws, Components, Width int
	// Sweeps is the length of each chain, burn-in included.
	Sweeps int
	// Values has, for each draw, the weights, the standard deviations, and each component's coefficients.
	Values []float64
	Criteria
	// PriorShare is the part of a one-component fit's sum of squares that would come from the prior,
	// if all rows were spread as the bulk of them are. Outliers raise it, by inflating the prior's scale.
	PriorShare float64
}

// A Draw is a view of one draw.
type Draw struct {
	Weight, SD []float64
	beta       []float64
	width      int
}

// Beta returns the coefficients of component l.
func (d Draw) Beta(l int) []float64 { return d.beta[l*d.width:][:d.width] }

// Draw returns draw s, which shares the posterior's storage.
func (p *Posterior) Draw(s int) Draw {
	n := p.Components
	v := p.Values[s*n*(p.Width+2):][:n*(p.Width+2)]
	return Draw{Weight: v[:n:n], SD: v[n : 2*n : 2*n], beta: v[2*n:], width: p.Width}
}

// ErrNumerical reports a sampler whose numbers left the range or the precision of a float64.
var ErrNumerical = errors.New("the sampler broke down numerically: standardise the data, or bring the prior nearer their scale")

// restore moves the draws from the sampler's scale to the marker's.
func (p *Posterior) restore(offset []float64, data Data) error {
	probe := p.WAIC*0 + p.LPML*0 + p.DIC*0 // NaN once anything is not finite
	for s := range p.Draws {
		d := p.Draw(s)
		for l := range d.SD {
			d.SD[l] *= data.Scale
			beta := d.Beta(l)
			for j := range beta {
				beta[j] = (beta[j] + offset[j]) * data.Scale
				probe += beta[j] * 0
			}
			beta[0] += data.Centre
			probe += d.SD[l]*0 + 0/d.SD[l]
		}
	}
	if math.IsNaN(probe) {
		return ErrNumerical
	}
	return nil
}
