package bnp

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/bnp/dpm"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Scaling says how BNP rescales each group's data before the prior applies.
// Results always come back in the marker's own units.
type Scaling string

// The scalings.
const (
	// Standardised centres and scales the marker and the numeric covariates outside splines.
	Standardised Scaling = "standardised"
	// Scaled divides the marker by its standard deviation, and centres nothing.
	Scaled Scaling = "scaled"
	// Unscaled leaves the data alone. The default prior then comes from least squares.
	Unscaled Scaling = "unscaled"
)

// A ModelScore is a criterion by which BNP compares models.
type ModelScore string

// The scores.
const (
	// WAIC is the widely applicable information criterion. Lower is better.
	WAIC ModelScore = "waic"
	// LPML is the log pseudo marginal likelihood. Higher is better.
	LPML ModelScore = "lpml"
	// DIC is the deviance information criterion. Lower is better.
	DIC ModelScore = "dic"
)

// A Sampler is a way to draw from the posterior, which is the same for all.
type Sampler string

// The samplers.
const (
	// Overrelaxed adds moves that mix faster, and runs four chains until they converge.
	Overrelaxed Sampler = "overrelaxed"
	// Gibbs is the blocked Gibbs sampler alone, in one chain of a fixed length.
	Gibbs Sampler = "gibbs"
)

const (
	defaultDraws  = 8000
	defaultChains = 4
	// leastChain is the fewest draws that the default leaves to a chain, so that all diagnostics have enough.
	leastChain = 100
	// The chains share allBurn sweeps of burn-in, but take leastBurn each. Every Gibbs chain takes all.
	allBurn, leastBurn = 2000, 500
	mostThin           = 10_000
)

// The options of the sampler and the prior.
var (
	BurnKey = analysis.IntKey("Burn", "burn",
		"discard the first `N` sweeps of each chain (default 500 of four chains, 2000 of one)",
		0, 10*analysis.MaxDraws).ByGroup()
	ThinKey    = analysis.IntKey("Thin", "thin", "keep every `N`th sweep", 1, mostThin).Default(1).ByGroup()
	ChainsKey  = analysis.IntKey("Chains", "chains", "share the draws among `N` chains (default 4; gibbs 1)", 1, 64)
	SamplerKey = analysis.WordKey("Sampler", "sampler", "the `SAMPLER`; gibbs is the published one",
		"sampler", Overrelaxed, Gibbs).Default(Overrelaxed)

	ComponentsKey = analysis.IntKey("Components", "components",
		"at most `L` normal components; 1 is the Bayesian normal model",
		1, dpm.MaxComponents).Default(10).ByGroup()
	ScalingKey = analysis.WordKey("Rescale", "rescale", "the `SCALING` that the prior is stated on", "scaling",
		Standardised, Scaled, Unscaled).Default(Standardised).ByGroup()
	KnotsByKey = analysis.WordKey("KnotsBy", "knots-by", "choose K=auto by the `SCORE`", "score", WAIC, LPML, DIC).
			Default(WAIC).ByGroup()

	ConcentrationKey = analysis.NumberKey("Concentration", "concentration",
		"the Dirichlet process's concentration `A` (default 1; for three classes, 2/3)", positive).ByGroup()
	AlphaKey = ConcentrationKey.Formerly("Alpha", "alpha", "Alpha (--alpha) is the concentration "+
		"of the Dirichlet process, and Concentration (--concentration) is its plain name. "+
		"It is not a significance level: Level (--level) sets that of the intervals.")
	AlphaPriorKey = analysis.PairKey("AlphaPrior", "alpha-prior",
		"give the concentration a gamma prior with `SHAPE,RATE`", bothPositive).ByGroup()
	PrecisionPriorKey = analysis.PairKey("PrecisionPrior", "precision-prior",
		"the gamma prior of the components' precisions, `SHAPE,RATE` (default 2,0.5)", bothPositive).ByGroup()
	PriorMeanKey = analysis.NumbersKey("PriorMean", "prior-mean",
		"the coefficients' prior mean `M1,M2,...`, or one value for all (default 0)").ByGroup()
	PriorVarianceKey = analysis.NumbersKey("PriorVariance", "prior-variance",
		"the prior variance `S` of their mean: one value, a diagonal or a whole matrix (default 10)").ByGroup()
	PriorDegreesKey = analysis.NumberKey("PriorDegrees", "prior-degrees",
		"the Wishart prior's degrees of freedom `NU` (default coefficients + 2)", positive).ByGroup()
	PriorPsiKey = analysis.NumbersKey("PriorPsi", "prior-psi",
		"the Wishart prior's `PSI`, given as --prior-variance is (default 1)").ByGroup()
)

func positive(v float64) error {
	if !(v > 0) || math.IsInf(v, 1) {
		return fmt.Errorf("%v is not a positive, finite number", v)
	}
	return nil
}

func bothPositive(a, b float64) error { return cmp.Or(positive(a), positive(b)) }

// groupSettings are one group's options. A zero or nil part of prior was not given.
type groupSettings struct {
	plan     dpm.Schedule
	scaling  Scaling
	prior    dpm.Prior
	knotsBy  ModelScore
	maxKnots int
}

// readSchedule reads the options that the groups share.
func readSchedule(s *study.Study, o *analysis.Options) (plan schedule, err error) {
	if plan.Ensemble, err = analysis.Posterior(s, o, defaultDraws); err != nil {
		return plan, err
	}
	plan.sampler = SamplerKey.Get(o)
	plan.open = plan.sampler != Gibbs && !analysis.DrawsKey.Given(o)
	chains := 1
	for n := 2; n <= defaultChains && plan.sampler != Gibbs; n++ {
		if plan.Draws%n == 0 && plan.Draws/n >= leastChain {
			chains = n
		}
	}
	plan.Chains = ChainsKey.Fallback(chains).Get(o)
	if plan.Draws%plan.Chains != 0 {
		plan.Draws += plan.Chains - plan.Draws%plan.Chains
		s.Notef("%d draws were kept, so that the %d chains are equally long.", plan.Draws, plan.Chains)
	}
	return plan, nil
}

// readSettings reads the options that the group's model can honour.
func readSettings(s *study.Study, o *analysis.Options, group int, plan schedule) (groupSettings, error) {
	burn := allBurn
	if plan.sampler != Gibbs {
		burn = max(allBurn/plan.Chains, leastBurn)
	}
	set := groupSettings{
		plan: dpm.Schedule{
			Chains: plan.Chains, PerChain: plan.Draws / plan.Chains, Relaxed: plan.sampler != Gibbs,
			Burn: BurnKey.Fallback(burn).GetFor(o, group), Thin: ThinKey.GetFor(o, group),
		},
		scaling: ScalingKey.GetFor(o, group), maxKnots: analysis.MaxKnots(s, o, group),
	}
	p := &set.prior
	p.Components = ComponentsKey.GetFor(o, group)
	precision := PrecisionPriorKey.GetFor(o, group)
	p.Shape, p.Rate = precision[0], precision[1]
	p.Mean, p.Covariance = PriorMeanKey.GetFor(o, group), PriorVarianceKey.GetFor(o, group)
	if s.Target != tidy.Pooled {
		p.Degrees, p.Psi = PriorDegreesKey.GetFor(o, group), PriorPsiKey.GetFor(o, group)
	}
	if s.FormulaOf(group).HasAuto() {
		set.knotsBy = KnotsByKey.GetFor(o, group)
		if max(len(p.Mean), len(p.Covariance), len(p.Psi)) > 1 {
			return set, fault.Usagef("with K=auto the number of coefficients varies, so " +
				"{PriorMean, PriorVariance and PriorPsi|--prior-mean, --prior-variance and --prior-psi} take " +
				"one value each")
		}
	}
	if p.Components > 1 {
		gamma := AlphaPriorKey.GetFor(o, group)
		p.Alpha, p.AlphaShape, p.AlphaRate = ConcentrationKey.GetFor(o, group), gamma[0], gamma[1]
		if p.Alpha > 0 && p.AlphaShape > 0 {
			return set, fault.Usagef("{Concentration|--concentration} fixes what {AlphaPrior|--alpha-prior} leaves " +
				"to the data: give one of them")
		}
	}
	return set, nil
}

// over returns the default prior with the given parts in place. sign is the marker's.
func (set groupSettings) over(p dpm.Prior, sign float64) (dpm.Prior, error) {
	given, width := set.prior, len(p.Mean)
	p.Components, p.AlphaShape, p.AlphaRate = given.Components, given.AlphaShape, given.AlphaRate
	if given.Alpha > 0 {
		p.Alpha = given.Alpha
	}
	if given.Shape > 0 {
		p.Shape, p.Rate = given.Shape, given.Rate
	}
	if given.Degrees > 0 {
		p.Degrees = given.Degrees
	}
	if mean := given.Mean; mean != nil {
		if len(mean) == 1 {
			mean = slices.Repeat(mean, width)
		}
		p.Mean = floats.ScaleTo(make([]float64, len(mean)), sign, mean)
	}
	p.Covariance, p.Psi = squareOr(given.Covariance, p.Covariance, width), squareOr(given.Psi, p.Psi, width)
	if err := p.Check(width); err != nil {
		return p, fault.Usagef("%w", err)
	}
	return p, nil
}

// squareOr spells out a matrix that was given as one number or a diagonal, and returns fallback for none.
func squareOr(given, fallback []float64, width int) []float64 {
	switch len(given) {
	case 0:
		return fallback
	case 1, width:
		matrix := make([]float64, width*width)
		for j := range width {
			matrix[j*width+j] = given[j%len(given)]
		}
		return matrix
	}
	return given
}
