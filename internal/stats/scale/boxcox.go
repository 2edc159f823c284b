package scale

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// MaxPower bounds a Box-Cox power on either side.
const MaxPower = 3

// BoxCox is ((y/Unit)^Power − 1)/Power, and log(y/Unit) at the power 0 (Box and Cox 1964).
// The unit, a geometric mean, keeps the values near 0 whatever the marker is measured in.
type BoxCox struct {
	Power, Unit float64
	// SE is the power's standard error.
	SE float64
	// Of the change of a point t with the power, shift + stretch·t is what a model absorbs.
	shift, stretch float64
}

// A Group is a sample with its own normal regression.
type Group struct {
	Y []float64
	// Counts holds the number of subjects with each result, unless each is one.
	Counts []float64
	// Design spans the covariates, the intercept among them, with each row times the root of its count.
	// Nil is the intercept alone.
	Design *linalg.Span
}

// FitBoxCox returns the power that maximises the profile likelihood of the groups' regressions.
func FitBoxCox(groups ...Group) (BoxCox, error) {
	var all, counts []float64
	for _, g := range groups {
		all, counts = append(all, g.Y...), append(counts, g.Counts...)
	}
	if slices.Min(all) <= 0 {
		return BoxCox{}, ErrNotPositive
	}
	logs := Apply(Log{}, all)
	centre := stat.Mean(logs, counts)
	floats.AddConst(-centre, logs)

	// About the geometric mean the log Jacobians sum to a constant, which leaves Σ n·log(RSS).
	t := make([]float64, len(all))
	deviance := func(power float64) (sum float64) {
		for i, l := range logs {
			t[i] = powerOfLog(l, power)
		}
		rest := t
		for _, g := range groups {
			own := rest[:len(g.Y)]
			rest = rest[len(g.Y):]
			floats.AddConst(-stat.Mean(own, g.Counts), own)
			for i, count := range g.Counts {
				own[i] *= math.Sqrt(count)
			}
			if g.Design != nil {
				g.Design.Remove(own)
			}
			sum += curve.Subjects(own, g.Counts) * math.Log(max(floats.Dot(own, own), math.SmallestNonzeroFloat64))
		}
		return sum
	}
	// No power may take a value beyond e^±30, where the small ones would round to one number.
	reach := min(MaxPower, 30/max(slices.Max(logs), -slices.Min(logs)))
	power, least := num.Minimize(deviance, -reach, reach, 1e-7*reach)
	b := BoxCox{Power: power, Unit: math.Exp(centre), SE: reach}
	step := reach / 100
	if bend := (deviance(power+step) - 2*least + deviance(power-step)) / (step * step); bend > 0 {
		b.SE = min(reach, math.Sqrt(2/bend))
	}
	for i, l := range logs {
		t[i], logs[i] = powerOfLog(l, power), changeWithPower(l, power)
	}
	b.shift, b.stretch = stat.LinearRegression(t, logs, counts, false)
	return b, nil
}

func powerOfLog(l, power float64) float64 {
	if power == 0 {
		return l
	}
	return math.Expm1(power*l) / power
}

// changeWithPower is the derivative of powerOfLog in the power.
func changeWithPower(l, power float64) float64 {
	if math.Abs(power*l) < 1e-5 {
		return l * l / 2
	}
	return (l*math.Exp(power*l) - powerOfLog(l, power)) / power
}

// To implements Scale.
func (b BoxCox) To(y float64) float64 { return powerOfLog(Log{}.To(y/b.Unit), b.Power) }

// From implements Scale. Beyond the end of the scale it gives 0 or +Inf.
func (b BoxCox) From(t float64) float64 {
	if b.Power == 0 {
		return b.Unit * math.Exp(t)
	}
	return b.Unit * math.Exp(math.Log1p(max(b.Power*t, -1))/b.Power)
}

// Slope implements Scale.
func (b BoxCox) Slope(y float64) float64 {
	if y <= 0 {
		return 0
	}
	return math.Pow(y/b.Unit, b.Power) / y
}

// Doubt implements Scale, by the delta method.
func (b BoxCox) Doubt(t float64) float64 {
	l := math.Log(b.From(t) / b.Unit)
	if math.IsInf(l, 0) {
		return 0
	}
	return b.SE * math.Abs(changeWithPower(l, b.Power)-b.shift-b.stretch*t)
}
