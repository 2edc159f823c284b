package dpm

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/numeric/vec"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// A Prior is
//
//	sticks ~ Beta(1, α),  τₗ ~ Gamma(Shape, Rate),  βₗ ~ N(m, S),
//	m ~ N(Mean, Covariance),  S⁻¹ ~ Wishart(Degrees, (Degrees·Psi)⁻¹).
//
// Without Psi there is no hyperprior, and βₗ ~ N(Mean, Covariance). Matrices are whole, row by row.
type Prior struct {
	Components int
	// Alpha is fixed, unless AlphaShape is positive: then it starts a chain with α ~ Gamma(AlphaShape, AlphaRate).
	Alpha, AlphaShape, AlphaRate float64
	Shape, Rate                  float64
	Mean, Covariance             []float64
	Degrees                      float64
	Psi                          []float64
}

// Diagonal returns v times the identity matrix.
func Diagonal(width int, v float64) []float64 {
	m := make([]float64, width*width)
	for j := range width {
		m[j*width+j] = v
	}
	return m
}

// StandardPrior returns the default of Rodríguez-Álvarez and Inácio (2021) for
// standardised data. The pooled model has no hyperprior.
func StandardPrior(width int, pooled bool) Prior {
	p := Prior{Components: 10, Alpha: 1, Shape: 2, Rate: 0.5, Mean: make([]float64, width), Covariance: Diagonal(width, 10)}
	if !pooled {
		p.Degrees, p.Psi = float64(width+2), Diagonal(width, 1)
	}
	return p
}

// DataPrior returns the same authors' default for data in their own units. With
// least-squares estimates β̂ and σ̂², and Σ̂ the covariance of β̂, it has Mean β̂ and
// Rate σ̂²/2; Covariance is 100·Σ̂ for the pooled model, and otherwise Σ̂, with Psi 30·Σ̂.
func DataPrior(data Data, pooled bool) (Prior, error) {
	fit, err := leastSquares(data)
	if err != nil {
		return Prior{}, err
	}
	if !positive(fit.variance) {
		return Prior{}, ErrNumerical
	}
	p := StandardPrior(len(fit.beta), pooled)
	p.Mean, p.Rate = fit.beta, fit.variance/2
	p.Covariance = fit.factor.Inverse()
	floats.Scale(fit.variance, p.Covariance)
	if pooled {
		floats.Scale(100, p.Covariance)
	} else {
		floats.ScaleTo(p.Psi, 30, p.Covariance)
	}
	return p, nil
}

func positive(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return !(v > 0) || math.IsInf(v, 1) })
}

// Check reports what makes the prior unfit for a design of the given width.
func (p Prior) Check(width int) error {
	switch {
	case p.Components < 1 || p.Components > MaxComponents:
		return fmt.Errorf("the number of components must be from 1 to %d, not %d", MaxComponents, p.Components)
	case !positive(p.Alpha) || p.AlphaShape != 0 && !positive(p.AlphaShape, p.AlphaRate):
		return errors.New("alpha, and the shape and rate of its prior, must be positive and finite")
	case !positive(p.Shape, p.Rate):
		return fmt.Errorf("the precisions' prior needs a positive, finite shape and rate, not %g and %g",
			p.Shape, p.Rate)
	case len(p.Mean) != width:
		return fmt.Errorf("the prior mean has %d values, and the model %d coefficients", len(p.Mean), width)
	case math.IsNaN(floats.Sum(p.Mean) * 0):
		return errors.New("the prior mean must be finite")
	case p.Psi != nil && (p.Degrees < float64(width) || !positive(p.Degrees)):
		return fmt.Errorf("the Wishart prior needs at least as many degrees of freedom as the model has "+
			"coefficients, %d, not %g", width, p.Degrees)
	}
	if err := checkCovariance("the prior covariance", p.Covariance, width); err != nil || p.Psi == nil {
		return err
	}
	return checkCovariance("the Wishart prior's Psi", p.Psi, width)
}

func checkCovariance(name string, m []float64, width int) error {
	if len(m) != width*width {
		return fmt.Errorf("%s has %d values, and the model's %d coefficients need %d", name, len(m), width, width*width)
	}
	for a := range width {
		for b := range a {
			if !(math.Abs(m[a*width+b]-m[b*width+a]) <= 1e-6*math.Sqrt(m[a*width+a])*math.Sqrt(m[b*width+b])) {
				return fmt.Errorf("%s must be symmetric and positive definite", name)
			}
		}
	}
	if !linalg.NewCholesky(width).Factor(m) {
		return fmt.Errorf("%s must be finite and positive definite", name)
	}
	return nil
}

// A line is the least-squares fit to the marker on the prior's scale.
type line struct {
	beta, residuals []float64
	variance        float64
	factor          *linalg.Cholesky // of X'X
}

var errSingular = errors.New("the design's columns are collinear, or too large")

func leastSquares(data Data) (line, error) {
	n, width := data.X.Dims()
	fit, counts := line{factor: linalg.NewCholesky(width)}, data.Counts
	if counts == nil {
		counts = slices.Repeat([]float64{1}, n)
	}
	if !fit.factor.Factor(linalg.Gram(data.X, counts)) {
		return fit, errSingular
	}
	standard := make([]float64, n)
	for i, y := range data.Y {
		standard[i] = (y - data.Centre) / data.Scale
	}
	fit.beta = fit.factor.LeastSquares(data.X, standard, counts, 0)
	fit.residuals = linalg.Residuals(data.X, standard, fit.beta)
	weighted := floats.MulTo(standard, counts, fit.residuals)
	fit.variance = linalg.Dot(weighted, fit.residuals) / max(1, data.Subjects()-float64(width))
	_, sd := curve.TalliedMeanSD(data.Y, data.Counts)
	if math.Sqrt(fit.variance)*data.Scale < 1e-10*sd && sd > 1e-140*data.Scale {
		return fit, errors.New("the residual scale is zero: the covariates give the marker exactly")
	}
	return fit, nil
}

// A problem is what all chains share. The marker is taken about its
// least-squares fit, and the prior mean moved alike, so that sums of squares
// formed from Gram matrices do not cancel.
type problem struct {
	Prior
	width  int
	rows   *vec.Rows // the design, then the marker
	offset []float64 // the least-squares coefficients
	// counts are those of [Data], and sum to subjects.
	counts   []float64
	subjects float64

	precision, pull []float64 // Covariance⁻¹, and that times Mean
	// variance and residualVariance are the marker's, before and after least squares.
	variance, residualVariance float64
}

func newProblem(data Data, prior Prior) (*problem, error) {
	n, width := data.X.Dims()
	fit, err := leastSquares(data)
	if errors.Is(err, errSingular) { // The prior identifies what the data do not.
		clear(fit.beta)
		fit.variance = linalg.Dot(fit.residuals, fit.residuals) / float64(n)
	} else if err != nil {
		return nil, err
	}
	_, sd := curve.TalliedMeanSD(data.Y, data.Counts)
	pr := &problem{
		Prior: prior, width: width, rows: vec.NewRows(n, width+1), offset: fit.beta,
		counts: data.Counts, subjects: data.Subjects(),
		variance: sd / data.Scale * sd / data.Scale, residualVariance: fit.variance,
	}
	for i, y := range fit.residuals {
		for j, x := range data.X.RawRowView(i) {
			pr.rows.Set(i, j, x)
		}
		pr.rows.Set(i, width, y)
	}
	pr.Mean = floats.SubTo(make([]float64, width), prior.Mean, fit.beta)
	c := linalg.NewCholesky(width)
	if !c.Factor(prior.Covariance) {
		return nil, ErrNumerical
	}
	pr.precision, pr.pull = c.Inverse(), slices.Clone(pr.Mean)
	c.Solve(pr.pull)
	return pr, nil
}

func (pr *problem) priorShare(data Data) float64 {
	const normalIQR = 1.349
	y := slices.Clone(data.Y)
	iqr := curve.TalliedQuantile(y, data.Counts, 0.75) - curve.TalliedQuantile(y, data.Counts, 0.25)
	bulk := iqr / normalIQR / data.Scale
	return pr.Rate / (pr.Rate + pr.subjects*min(bulk*bulk, pr.residualVariance)/2)
}
