package bivariate

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/logistic"
)

// An estimate is a value with its limits and its standard error, each NaN where there is none.
type estimate struct{ value, lower, upper, se float64 }

func (e estimate) cell() engine.Cell {
	c := engine.Exact(e.value)
	c.Lower, c.Upper, c.SE = e.lower, e.upper, e.se
	return c
}

var expit, logit = logistic.Expit, logistic.Logit

// An inference turns a model into limits and tests. Wald's take the spread between studies as known, and need
// many studies. The small-sample form treats the k studies as a normal sample with p coefficients a side, which
// they would be if each were large: variances grow by k/(k − p), and Student's t replaces the normal.
type inference struct {
	*model
	level float64
	small bool
}

func (n inference) freedom() float64 { return float64(n.studies - n.columns) }

func (n inference) inflation() float64 { return float64(n.studies) / n.freedom() }

// reach is the number of standard errors from an estimate to each limit.
func (n inference) reach() float64 {
	if !n.small {
		return num.CriticalZ(n.level)
	}
	return math.Sqrt(n.inflation()) * distuv.StudentsT{Sigma: 1, Nu: n.freedom()}.Quantile((1+n.level)/2)
}

// radius is the like of reach for a region in the plane: from χ² on 2 degrees of freedom, or Hotelling's T².
// It is infinite if the studies are too few to bound one.
func (n inference) radius() float64 {
	if !n.small {
		return math.Sqrt(-2 * math.Log(1-n.level))
	}
	return math.Sqrt(n.inflation() * n.freedom() * (math.Pow(1-n.level, -2/(n.freedom()-1)) - 1))
}

// rate returns the summary sensitivity or specificity at a row of the design.
func (n inference) rate(side int, x []float64) estimate {
	if n.constant(side) {
		return n.pooled[side].exact(n.level)
	}
	logits, v := n.mean(x)
	se := math.Sqrt([]float64{v.aa, v.bb}[side])
	p, half := expit(logits[side]), n.reach()*se
	return estimate{p, expit(logits[side] - half), expit(logits[side] + half), p * (1 - p) * se}
}

// exact returns a constant rate with the limits of Clopper and Pearson (1934).
func (b binomial) exact(level float64) estimate {
	far := math.Pow((1-level)/2, 1/b.n)
	if b.right == 0 {
		return estimate{0, 0, 1 - far, math.NaN()}
	}
	return estimate{1, far, 1, math.NaN()}
}

// ratios returns the likelihood ratios and the diagnostic odds ratio, by the delta method on the log scale.
func (n inference) ratios(x []float64) (positive, negative, odds estimate) {
	logits, v := n.mean(x)
	se, sp := expit(logits[sensitivity]), expit(logits[specificity])
	ratio := func(value, variance float64) estimate {
		factor := math.Exp(n.reach() * math.Sqrt(variance))
		return estimate{value, value / factor, value * factor, value * math.Sqrt(variance)}
	}
	return ratio(se/(1-sp), v.of(1-se, sp)), ratio((1-se)/sp, v.of(se, 1-sp)),
		ratio(math.Exp(logits[0]+logits[1]), v.of(1, 1))
}

// A region is an ellipse of logits: the points within a Mahalanobis distance of the centre.
type region struct {
	centre [2]float64
	spread spread
	radius float64
}

// regions returns the confidence region of the summary point, and the prediction region of a new study's true rates.
func (n inference) regions(x []float64) (confidence, prediction region) {
	logits, v := n.mean(x)
	s := n.between()
	if n.small {
		s = s.plus(n.doubt()).plus(n.doubt())
	}
	return region{logits, v, n.radius()}, region{logits, v.plus(s), n.radius()}
}

// doubt is what the covariance between studies gains, on average, over the uncertainty of its factor.
// It keeps a variance that is estimated as 0 from predicting no variation. This step is ours, and simulation
// showed that a prediction region needs it twice.
func (m *model) doubt() spread {
	size := len(m.theta)
	of := func(i, j int) float64 { return m.covariance[(size-3+i)*size+size-3+j] }
	return spread{of(0, 0), of(0, 1), of(1, 1) + of(2, 2)}
}

// outline returns points around the region.
func (r region) outline(points int) (fpf, tpf []float64) {
	a := math.Sqrt(r.spread.aa)
	along := r.spread.ab / a
	across := math.Sqrt(max(0, r.spread.bb-along*along))
	for _, angle := range num.Linspace(0, 2*math.Pi, points+1)[1:] {
		sin, cos := math.Sincos(angle)
		tpf = append(tpf, expit(r.centre[sensitivity]+r.radius*a*cos))
		fpf = append(fpf, expit(-r.centre[specificity]-r.radius*(along*cos+across*sin)))
	}
	return fpf, tpf
}

// test returns the likelihood ratio test against a model without covariates.
// The small-sample form has Bartlett's (1938) factor for two responses.
func (n inference) test(null *model) (statistic, freedom, p float64) {
	added := float64(n.columns - null.columns)
	statistic, freedom = max(0, 2*(n.logLik-null.logLik)), 2*added
	if n.constant(sensitivity) || n.constant(specificity) {
		freedom = added
	}
	if n.small {
		statistic *= (n.freedom() - (3-added)/2) / float64(n.studies)
	}
	return statistic, freedom, distuv.ChiSquared{K: freedom}.Survival(statistic)
}
