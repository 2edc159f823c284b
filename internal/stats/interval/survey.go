package interval

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// A survey holds the rows of a table with sampling weights or clusters.
type survey struct {
	rows [2][]row
	// units counts the clusters, or the rows if these are independent.
	units int
	// copies counts the independent subjects in each unit, or is nil if a unit is one.
	copies []float64
	// doubt is that of an [Area].
	doubt float64
	// local[group][k] is the effective size of the rate at vertex k; infinite where the data cannot tell it.
	local [2][]float64
}

// A row has its result's position among the table's values, its independent unit, and its share of its group's weight.
// Each of the subjects that it tallies has the share each.
type row struct {
	position, unit int
	share, each    float64
}

// NewSurvey returns the table of rows with sampling weights or clusters, for limits at one level.
//
// A rate's effective size is p(1 − p) over its variance under the design, times (z/t)² for the degrees of freedom
// of the clusters (Korn and Graubard 1998). Near 0 and 1 that variance is poorly known, so the size is at most
// the same ratio for the mean rank, and at most Kish's (1965), of the whole group or of its most misleading quarter.
func NewSurvey(ranked [2]*curve.Ranked, design sampling.Design, level float64) *Table {
	t := NewTable(&ranked[0].Sample, &ranked[1].Sample)
	s := &survey{units: design.Clusters}
	if design.DrawsTallies() {
		s.copies = slices.Concat(design.Tallies(0), design.Tallies(1))
	}
	for g, r := range ranked {
		positions := make([]int, len(r.Values))
		for k, v := range r.Values {
			positions[k] = t.vertexAt(v) - 1
		}
		s.rows[g] = make([]row, len(r.Index))
		for i, k := range r.Index {
			s.rows[g][i] = row{position: positions[k], unit: s.units, share: 1 / r.Total()}
			if design.Weights[g] != nil {
				s.rows[g][i].share *= design.Weights[g][i]
			}
			s.rows[g][i].each = s.rows[g][i].share / curve.CountAt(design.Tallies(g), i)
			if design.Cluster[g] != nil {
				s.rows[g][i].unit = int(design.Cluster[g][i])
			} else {
				s.units++
			}
		}
		slices.SortStableFunc(s.rows[g], func(a, b row) int { return cmp.Compare(a.position, b.position) })
	}
	for g, units := range design.Units() {
		factor := 1.0
		if design.Cluster[g] != nil {
			ratio := num.CriticalZ(level) / distuv.StudentsT{Sigma: 1, Nu: float64(max(1, units-1))}.Quantile((1-level)/2)
			factor = ratio * ratio
			s.doubt = max(s.doubt, 1/factor-1)
		}
		t.size[g] = max(1, factor*min(s.rankSize(g, t.rates[g]), s.tailSize(g, t.rates[g])))
		s.local[g] = s.rateSizes(g, t.rates[g], factor)
	}
	t.survey = s
	return t
}

// rankSize returns the effective size of a group's mean rank, and at most that of its weights alone.
func (s *survey) rankSize(group int, rates []float64) float64 {
	sums, shares := make([]float64, s.units), make([]float64, s.units)
	var spread, squares float64
	for _, r := range s.rows[group] {
		deviation := (rates[r.position] + rates[r.position+1] - 1) / 2
		sums[r.unit] += r.share * deviation
		shares[r.unit] += r.share
		spread += r.share * deviation * deviation
		squares += r.share * r.each
	}
	if spread < rounding { // All results are equal, so nothing shows that a cluster's rows are not copies.
		return 1 / s.squares(shares)
	}
	return min(1/squares, spread/s.squares(sums))
}

// tailSize returns Kish's size as if all rows had the weights of the highest quarter of the controls, or the lowest
// of the cases. A good rule's errors fall there, and a sample may show too few of them to tell their weights.
func (s *survey) tailSize(group int, rates []float64) float64 {
	var sum, squares float64
	for _, r := range s.rows[group] {
		if group == 0 && rates[r.position] < 0.25 || group == 1 && rates[r.position+1] > 0.75 {
			sum, squares = sum+r.share, squares+r.share*r.each
		}
	}
	return sum / squares
}

// rateSizes returns the effective size of a group's rate at each vertex. With a the positive share in a unit
// and w its whole share, the variance Σ(a − p·w)² comes from sums that are updated row by row.
func (s *survey) rateSizes(group int, rates []float64, factor float64) []float64 {
	rows := s.rows[group]
	positive, whole := make([]float64, s.units), make([]float64, s.units)
	for _, r := range rows {
		whole[r.unit] += r.share
	}
	var aa, aw float64
	ww, sizes := s.squares(whole), make([]float64, len(rates))
	for k, p := range rates {
		for ; len(rows) > 0 && rows[0].position < k; rows = rows[1:] {
			r := rows[0]
			ofUnit := r.share
			if s.copies != nil {
				ofUnit = r.each
			}
			aa += ofUnit * (2*positive[r.unit] + r.share)
			aw += ofUnit * whole[r.unit]
			positive[r.unit] += r.share
		}
		sizes[k] = math.Inf(1)
		if variance := aa - 2*p*aw + p*p*ww; variance > rounding*ww && p > 0 && p < 1 {
			sizes[k] = max(1, factor*p*(1-p)/variance)
		}
	}
	return sizes
}

// variance is Table.variance for influences with a mean of 0.
func (s *survey) variance(influence [2][]float64) float64 {
	sums := make([]float64, s.units)
	for g, rows := range s.rows {
		for _, r := range rows {
			sums[r.unit] += r.share * influence[g][r.position]
		}
	}
	units := curve.Subjects(sums, s.copies)
	return s.squares(sums) * units / max(1, units-2)
}

// squares returns the sum of the squares of a total of each unit. The copies in a unit have equal parts of it.
func (s *survey) squares(totals []float64) float64 {
	if s.copies == nil {
		return floats.Dot(totals, totals)
	}
	return floats.Dot(totals, floats.DivTo(make([]float64, len(totals)), totals, s.copies))
}

func (s *survey) turned(values int) *survey {
	turned := &survey{units: s.units, copies: s.copies, doubt: s.doubt}
	for g := range s.rows {
		rows, local := slices.Clone(s.rows[g]), slices.Clone(s.local[g])
		for i := range rows {
			rows[i].position = values - 1 - rows[i].position
		}
		slices.Reverse(local)
		turned.rows[1-g], turned.local[1-g] = rows, local
	}
	return turned
}
