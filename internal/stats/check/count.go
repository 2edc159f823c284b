package check

import (
	"math"
	"sort"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// countAmongLike returns the mean share of like controls below a case, a tie counting one half, and the
// standard error that the counting adds beyond what a model has too.
//
// It counts within neighbourhoods of the controls' fitted centre. Within one it compares the
// subjects' places under the controls' model, which takes out what is left of the covariates. Only their
// order is used, so the count holds whatever the marker's shape and however its spread changes.
func countAmongLike(controls, cases Placed) (area, se float64) {
	bounds := neighbourhoods(curve.Tally(controls.Centre, controls.counts))
	members := make([][2]Subjects, len(bounds)+1)
	for group, p := range []Placed{controls, cases} {
		for i, centre := range p.Centre {
			m := &members[sort.SearchFloat64s(bounds, centre)][group]
			m.Y = append(m.Y, p.order(i))
			if p.counts != nil {
				m.Counts = append(m.Counts, p.counts[i])
			}
		}
	}
	n0, n1 := controls.size(), cases.size()
	var uneven, pairs float64
	for _, m := range members {
		if len(m[1].Y) == 0 {
			continue
		}
		share, size := m[1].size()/n1, m[0].size()
		area += share * curve.NewStep(curve.Tally(m[0].Y, m[0].Counts), curve.Tally(m[1].Y, m[1].Counts)).AUC()
		uneven += share * share / size
		pairs += share / (size * n1)
	}
	// A subject's placement has about the variance A(1 − A)/3, and a pair adds as much again of its own.
	area = min(area, 1)
	return area, math.Sqrt(area * (1 - area) / 3 * (max(uneven-1/n0, 0) + pairs))
}

// neighbourhoods returns the bounds that cut the controls into runs of about 1.5·√n by their centres.
// Five or more with one centre, as in a level of a factor, are a run of their own.
func neighbourhoods(s *curve.Sample) (bounds []float64) {
	const level = 5
	size, start := max(12, 1.5*math.Sqrt(s.Total())), 0.0
	for k := 1; k < len(s.Values); k++ {
		held, left := s.Below[k]-start, s.Total()-s.Below[k]
		atLevel := s.Below[k]-s.Below[k-1] >= level || s.Below[k+1]-s.Below[k] >= level
		if held >= size && left >= size/2 || atLevel && min(held, left) >= level {
			bounds, start = append(bounds, s.Values[k-1]/2+s.Values[k]/2), s.Below[k]
		}
	}
	return bounds
}

// midShares returns the share of x below each of its values, a tie counting one half.
func midShares(x []float64) []float64 {
	ranked := curve.Rank(x, nil)
	shares := make([]float64, len(x))
	for i, k := range ranked.Index {
		shares[i] = (ranked.Below[k] + ranked.Below[k+1]) / (2 * ranked.Total())
	}
	return shares
}

// spaced returns the positions of at most so many of the values, evenly spaced in rank.
// A value that stands for counts subjects may come several times.
func spaced(x, counts []float64, most int) []int {
	order, n := num.Order(x), curve.Subjects(x, counts)
	rows := make([]int, int(min(float64(most), n)))
	next, passed := 0, 0.0
	for k := range rows {
		for rank := (float64(k) + 0.5) * n / float64(len(rows)); passed <= rank; next++ {
			passed += curve.CountAt(counts, int(order[next]))
		}
		rows[k] = int(order[next-1])
	}
	return rows
}

// quantiles returns at most so many of a sample's results, evenly spaced in rank.
func quantiles(s *curve.Sample, most int) []float64 {
	y := make([]float64, min(most, int(s.Total())))
	for k := range y {
		rank := (float64(k) + 0.5) * s.Total() / float64(len(y))
		y[k] = s.Values[sort.SearchFloat64s(s.Below, rank)-1]
	}
	return y
}

func picked(x []float64, rows []int) []float64 {
	y := make([]float64, len(rows))
	for k, i := range rows {
		y[k] = x[i]
	}
	return y
}
