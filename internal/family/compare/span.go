package compare

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// A Span is the range of a partial area: of FPF, or of TPF.
type Span struct {
	OfTPF    bool
	From, To float64
}

// degrees returns the degrees of freedom of a difference of partial areas, whose variance rests on few subjects:
// twice the controls up to the range's end, and at most the cases less one. The rule is ours.
func (s Span) degrees(curves ...Curve) float64 {
	df := math.Inf(1)
	for _, c := range curves {
		units, reach := ownClusters(c.Design).Units(), s.To
		if s.OfTPF {
			units, reach = [2]int{units[1], units[0]}, 1-s.From
		}
		df = min(df, 2*reach*float64(units[0]), float64(units[1]-1))
	}
	return max(1, df)
}

// limits returns those of one curve's raw area, as its own fit has them.
func (s Span) limits(ranked [2]*curve.Ranked, design sampling.Design, level float64) interval.Limits {
	table := tableOf(ranked, design, level)
	if s.OfTPF {
		return table.Turned().PartialArea(1-s.To, 1-s.From, level).Times(s.To - s.From)
	}
	return table.PartialArea(s.From, s.To, level).Times(s.To - s.From)
}

// tableOf returns the table behind one curve's own limits.
func tableOf(ranked [2]*curve.Ranked, design sampling.Design, level float64) *interval.Table {
	if design.Independent() {
		return interval.NewTable(&ranked[0].Sample, &ranked[1].Sample)
	}
	return interval.NewSurvey(ranked, ownClusters(design), level)
}

// hotelling returns the p-value of a Wald statistic whose covariance has df degrees of freedom.
func hotelling(wald Outcome, df float64) float64 {
	if wald.DF == 0 {
		return 1
	}
	df = max(df, wald.DF)
	rest := df - wald.DF + 1
	return distuv.F{D1: wald.DF, D2: rest}.Survival(wald.Statistic * rest / (df * wald.DF))
}
