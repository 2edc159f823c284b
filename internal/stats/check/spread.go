package check

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
)

// A Spread says that the residuals' spread changes with a covariate, or with their fitted mean.
type Spread struct {
	Name  string
	Group int
	P     float64
	// Least and Most are the spreads at the two extremes, as multiples of the model's.
	Least, Most float64

	// rise is the slope along the first column, in standard errors.
	rise float64
}

// spreadAlong regresses the size of a group's residuals on some columns (Levene 1960).
func spreadAlong(name string, group int, residuals []float64, columns [][]float64) (Spread, bool) {
	sizes := lists.Map(residuals, math.Abs)
	mean := stat.Mean(sizes, nil)
	floats.AddConst(-mean, sizes)
	constant := new(linalg.Span)
	constant.Add(slices.Repeat([]float64{1}, len(sizes)))
	fitted, p, ok := regress(sizes, constant, columns)
	if !ok {
		return Spread{}, false
	}
	least, most := num.SelectQuantile(fitted, 0.05), num.SelectQuantile(fitted, 0.95)
	return Spread{
		Name: name, Group: group, P: p, Least: max(1+least/mean, 0.1), Most: 1 + most/mean,
		rise: stat.Correlation(sizes, columns[0], nil) * math.Sqrt(float64(len(sizes))),
	}, true
}

// unevenSpreads tries each covariate, a number by its ranks.
func unevenSpreads(group int, residuals []float64, covariates []Covariate) (all []Spread) {
	for _, c := range covariates {
		if !c.Factor {
			c.Values = midShares(c.Values)
		}
		if s, ok := spreadAlong(c.Name, group, residuals, c.columns()); ok {
			all = append(all, s)
		}
	}
	return all
}

// spreadWithMean tries a parabola in the ranks of the fitted centres. On a wrong scale the spread
// grows with the mean if the marker is skewed, and towards both ends if its tails are heavy.
func spreadWithMean(group int, residuals, centres []float64) []Spread {
	if slices.Min(centres) == slices.Max(centres) {
		return nil
	}
	s, ok := spreadAlong("their mean", group, residuals, Covariate{Values: midShares(centres)}.parabola())
	if !ok {
		return nil
	}
	return []Spread{s}
}

// wrongScale returns the clearest of the groups' spreads along their means, if together they show a wrong scale.
// The groups share the scale, so their evidence adds up: their p-values by Fisher's method, and their rises,
// with the skews in standard errors that a skewed marker would also give, by Stouffer's.
func wrongScale(spreads []Spread, skews []float64) *Spread {
	if len(spreads) == 0 {
		return nil
	}
	surprise, lean, clearest := 0.0, floats.Sum(skews), &spreads[0]
	for i, s := range spreads {
		surprise, lean = surprise-math.Log(max(s.P, math.SmallestNonzeroFloat64)), lean+s.rise
		if s.P < clearest.P {
			clearest = &spreads[i]
		}
	}
	isClear := mathext.GammaIncRegComp(float64(len(spreads)), surprise) < clearP ||
		math.Abs(lean) > clearZ*math.Sqrt(float64(len(spreads)+len(skews)))
	if !isClear || !clearest.large() {
		return nil
	}
	return clearest
}

func (s Spread) large() bool { return s.Most > largeSpread*s.Least }
