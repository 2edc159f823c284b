// Package regress fits the location-scale model y = x′β + σ·e by least squares (Faraggi 2003; Pepe 1998)
// or by Huber's M-estimate (Inácio et al. 2020), with the residual bootstrap.
package regress

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// Options choose the estimator. The zero value is least squares.
type Options struct {
	// Huber, if positive, is the |e| beyond which the loss is linear.
	Huber float64
	// Cutoff, if positive, is the |e| beyond which a subject is left out of the error distribution.
	Cutoff float64
}

// A Regression is the fit to one group. It is immutable.
type Regression struct {
	Options
	Sigma float64
	// Fitted and Residuals hold x′β and e at each row.
	Fitted, Residuals []float64

	basis basis
	// n counts the subjects, and counts those of each row, unless each is one. Then tally is empty.
	n      float64
	counts []float64
	tally  tally
	// The fit is made to y = (marker − centre)/unit, and the fields below are on that scale.
	centre, unit           float64
	y, misses, coordinates []float64
	sigma, leastSigma      float64
}

// Fit regresses the finite y on x, which has full rank and the intercept as its first column.
// Each row stands for counts subjects, or for one if counts is nil.
func Fit(run work.Run, x *mat.Dense, y, counts []float64, options Options) (*Regression, error) {
	r := &Regression{Options: options, n: curve.Subjects(y, counts), counts: counts}
	n, width := x.Dims()
	if r.n < float64(width+2) {
		return nil, fmt.Errorf("too few subjects: this model needs at least %d and there are %v", width+2, r.n)
	}
	r.basis, r.coordinates = newBasis(x, counts), make([]float64, width)
	if err := r.standardise(y); err != nil {
		return nil, err
	}
	s := r.newSolver()
	var err error
	if r.sigma, err = s.fit(run, r.coordinates, r.y); err != nil {
		return nil, err
	}
	r.misses, r.Sigma = s.residuals, r.unit*r.sigma
	r.Fitted, r.Residuals = make([]float64, n), make([]float64, n)
	r.basis.subtract(r.Fitted, r.Fitted, r.coordinates)
	for i, miss := range r.misses {
		r.Fitted[i], r.Residuals[i] = r.centre-r.unit*r.Fitted[i], miss/r.sigma
	}
	if r.n-r.Outliers() < 2 {
		return nil, r.keepsTooFew()
	}
	if counts != nil {
		r.tally = newTally(x, r.misses, counts)
	}
	return r, nil
}

// standardise centres y on its median and scales it by the median of its other distances from there,
// so that neither the marker's unit nor an outlier decides what counts as a zero scale.
func (r *Regression) standardise(y []float64) error {
	r.y = slices.Clone(y)
	r.centre = num.Select(r.y, len(y)/2)
	var distances []float64
	for _, v := range y {
		if v != r.centre {
			distances = append(distances, math.Abs(v-r.centre))
		}
	}
	if len(distances) == 0 {
		return errors.New("the residual scale is zero: the marker is constant")
	}
	r.unit = num.Select(distances, (len(distances)-1)/2)
	for i, v := range y {
		if r.y[i] = (v - r.centre) / r.unit; !(math.Abs(r.y[i]) < 1e100) {
			return fmt.Errorf("a marker of size %g is too far from the others to be modelled", math.Abs(v))
		}
	}
	r.leastSigma = max(1e-9, 1e-15*math.Abs(r.centre)/r.unit)
	return nil
}

func (o Options) keepsTooFew() error {
	return fmt.Errorf("the cut-off %g keeps fewer than 2 subjects", o.Cutoff)
}

// Keeps reports whether a subject with the residual e counts in the error distribution.
func (o Options) Keeps(e float64) bool { return o.Cutoff == 0 || math.Abs(e) <= o.Cutoff }

// Outliers counts the subjects that the error distribution leaves out.
func (r *Regression) Outliers() (count float64) {
	for i, e := range r.Residuals {
		if !r.Keeps(e) {
			count += curve.CountAt(r.counts, i)
		}
	}
	return count
}

// Weight is the weight that a subject with the residual e has in the fit.
func (o Options) Weight(e float64) float64 {
	if o.Huber == 0 {
		return 1
	}
	return min(1, o.Huber/math.Abs(e))
}

// Interpolates reports whether some subject has a coefficient to itself, and so a residual of zero.
func (r *Regression) Interpolates() bool { return r.basis.reach > 1-1e-9 }

// Subjects counts those who were fitted.
func (r *Regression) Subjects() float64 { return r.n }

// LogLikelihood is that of normal errors, at the variance RSS/n.
func (r *Regression) LogLikelihood() float64 {
	n := r.n
	return -n/2*(math.Log(2*math.Pi*sumOfSquares(r.misses, r.counts)/n)+1) - n*math.Log(r.unit)
}

// AIC counts the coefficients and σ as parameters.
func (r *Regression) AIC() float64 { return r.penalised(2) }

// BIC counts the coefficients and σ as parameters.
func (r *Regression) BIC() float64 { return r.penalised(math.Log(r.n)) }

func (r *Regression) penalised(cost float64) float64 {
	return cost*float64(len(r.coordinates)+1) - 2*r.LogLikelihood()
}

// RobustAIC is 2n·log σ + 4·trace(J⁻¹U), where J sums xx′ over |e| ≤ Huber and U sums min(|e|, Huber)²·xx′
// over all rows (Tharmaratnam and Claeskens 2013). It is an error if J is singular.
func (r *Regression) RobustAIC() (float64, error) {
	s := r.newSolver()
	inner := s.gram.Matrix(len(r.coordinates))
	for i, e := range r.Residuals {
		if math.Abs(e) <= r.Huber {
			linalg.AddOuter(inner, curve.CountAt(r.counts, i), s.rowOfQ(i))
		}
	}
	if s.gram.FirstPivotUnder(inner, 1e-10) >= 0 {
		return 0, errors.New("rAIC is undefined: a column of the design rests on downweighted subjects alone")
	}
	var trace float64
	for i, e := range r.Residuals {
		z := s.rowOfQ(i)
		s.gram.Forward(z)
		trace += curve.CountAt(r.counts, i) * min(e*e, r.Huber*r.Huber) * floats.Dot(z, z)
	}
	return 2*r.n*math.Log(r.Sigma) + 4*trace, nil
}

// Resamples are the refits of a residual bootstrap. Their residuals follow from their random streams.
type Resamples struct {
	Seed uint64
	// Refits holds, for each resample in turn, the move of its coordinates and then its σ.
	Refits []float64
	// Failures gives the reason for each resample that could not be fitted.
	Failures map[int]string
}

// maxRefitValues bounds the memory of Resamples: 160 MB.
const maxRefitValues = 20_000_000

// Bootstrap adds resampled residuals, outliers included, to the fitted values and fits again.
func (r *Regression) Bootstrap(run work.Run, draws int, seed uint64) (Resamples, error) {
	width := len(r.coordinates)
	if most := maxRefitValues / (width + 1); draws > most {
		return Resamples{}, fmt.Errorf("a model with %d coefficients allows at most %d resamples", width, most)
	}
	if err := r.tally.Check(draws); err != nil {
		return Resamples{}, err
	}
	b := Resamples{Seed: seed, Refits: make([]float64, draws*(width+1)), Failures: map[int]string{}}
	errs := make([]error, draws)
	progress := run.Start("Resampling", draws)
	defer progress.Done()
	err := run.Each(draws, func() func(int) error {
		s := r.newSolver()
		return func(draw int) error {
			refit := b.Refits[draw*(width+1):]
			refit[width], errs[draw] = s.fit(run, refit[:width], s.resample(seed, draw))
			progress.Add(1)
			return run.Err()
		}
	})
	for draw, failure := range errs {
		if failure != nil {
			b.Failures[draw] = failure.Error()
		}
	}
	return b, err
}
