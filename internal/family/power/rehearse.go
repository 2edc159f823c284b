package power

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/delong"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// A subject draws the two markers' results for a control (0) or a case (1).
type subject func(stream *rng.Stream, group int) (first, second float64)

// binormalSubject makes the cases' results N(A, 1) and the controls' N(0, B²).
func binormalSubject(c, d Binormal, r Correlation) subject {
	return func(stream *rng.Stream, group int) (float64, float64) {
		rho, z := [2]float64{r.Controls, r.Cases}[group], stream.Normal()
		other := rho*z + math.Sqrt(1-rho*rho)*stream.Normal()
		if group == 0 {
			return c.B * z, d.B * other
		}
		return c.A + z, d.A + other
	}
}

// pilotSubject draws the pilot's subjects with replacement.
func pilotSubject(markers [][2]*curve.Ranked, design sampling.Design) subject {
	subjects := design.Subjects()
	var upTo [2][]float64
	for group, counts := range design.Weights {
		upTo[group] = floats.CumSum(slices.Clone(counts), counts)
	}
	return func(stream *rng.Stream, group int) (float64, float64) {
		first, second := markers[0][group], markers[1][group]
		row := stream.IntN(subjects[group])
		if design.Tallied {
			row, _ = slices.BinarySearch(upTo[group], float64(row+1))
		}
		return first.Values[first.Index[row]], second.Values[second.Index[row]]
	}
}

// Rehearsed corrects the formula by simulating studies at the plan's significance level. That is needed where
// few subjects carry the difference, as at an AUC over 0.95: there the formula asks for up to a quarter too many.
// The stream is fixed, so a plan is the same each time.
func (d DeLong) Rehearsed(p Plan) DeLong {
	const mostStudies, fewestStudies, subjects, steady = 5000, 1000, 2e6, 0.03
	p.Difference = d.own
	var sizes, gains []float64
	for _, p.Power = range []float64{0.9, 0.72, 0.5} {
		planned, err := d.Solve(p, Cases)
		cases, controls := math.Round(planned.Cases), math.Round(planned.Cases*d.ratio)
		studies := int(min(mostStudies, subjects/(cases+controls)))
		if err != nil || d.subject == nil || d.fourth/(cases*d.variance*d.variance) < steady ||
			studies < fewestStudies || min(cases, controls) < 5 {
			continue
		}
		p.Power = d.simulatedPower(p, [2]int{int(controls), int(cases)}, studies)
		equal, err := d.Solve(p, Cases)
		if err == nil && !slices.Contains(sizes, math.Log(cases)) {
			sizes = slices.Insert(sizes, 0, math.Log(cases))
			gains = slices.Insert(gains, 0, math.Log(equal.Cases/cases))
		}
	}
	d.gain = func(cases float64) float64 { return between(sizes, gains, math.Log(cases)) }
	return d
}

// between joins the points by lines, and is level beyond them. Without points it is 0.
func between(x, y []float64, at float64) float64 {
	switch k := sort.SearchFloat64s(x, at); {
	case len(x) == 0:
		return 0
	case k == 0 || k == len(x):
		return y[min(k, len(x)-1)]
	default:
		return y[k-1] + (at-x[k-1])/(x[k]-x[k-1])*(y[k]-y[k-1])
	}
}

// simulatedPower is the share of studies of these sizes in which the test finds the better marker.
func (d DeLong) simulatedPower(p Plan, sizes [2]int, studies int) float64 {
	stream, found := rng.New(0), 0
	markers := make([][2]*curve.Ranked, 2)
	first, second := make([]float64, max(sizes[0], sizes[1])), make([]float64, max(sizes[0], sizes[1]))
	for range studies {
		for group, n := range sizes {
			for i := range n {
				first[i], second[i] = d.subject(stream, group)
			}
			markers[0][group], markers[1][group] = curve.Rank(first[:n], nil), curve.Rank(second[:n], nil)
		}
		areas, c := delong.Covariance(markers, sampling.Design{Rows: sizes})
		lead := math.Copysign(1, d.own) * (areas[0] - areas[1])
		found += num.Indicator(lead > p.critical()*math.Sqrt(c.At(0, 0)+c.At(1, 1)-2*c.At(0, 1)))
	}
	return (float64(found) + 0.5) / float64(studies+1)
}
