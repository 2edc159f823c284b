// Package smooth fits a location-scale model in one covariate by kernel regression (González-Manteiga,
// Pardo-Fernández and Van Keilegom 2011; Rodríguez-Álvarez, Roca-Pardiñas and Cadarso-Suárez 2011).
//
// Kernel sums come from package gauss wherever that is accurate, and are added up directly where
// data are sparse. Time and memory are linear in the rows.
package smooth

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// sameValue is the share of the covariate's range within which values differ by rounding alone.
const sameValue = 1e-12

// A layout holds the covariate, rescaled to a range of 1, as nodes: its distinct values.
type layout struct {
	centre, span float64
	x, count     []float64 // of each node, in increasing order
	under        []float64 // the subjects in the nodes before each one, and then in all
	n            float64   // subjects
	rows
	// A search for a bandwidth goes down to usual, and on to least while its score keeps falling.
	usual, least float64
}

// rows say where the elements of a response belong.
type rows struct {
	node []int
	// counts holds the number of subjects in each, unless each is one.
	counts []float64
}

func newLayout(x, counts []float64) *layout {
	order := num.Order(x)
	l := &layout{centre: x[order[len(x)/2]], span: x[order[len(x)-1]] - x[order[0]]}
	l.rows, l.n = rows{make([]int, len(x)), counts}, curve.Subjects(x, counts)
	if l.span == 0 {
		l.span = 1
	}
	var gaps []float64
	for _, row := range order {
		v, last := l.rescale(x[row]), len(l.x)-1
		if last < 0 || v > l.x[last]+sameValue {
			if last >= 0 {
				gaps = append(gaps, v-l.x[last])
			}
			l.x, l.count, last = append(l.x, v), append(l.count, 0), last+1
		}
		l.node[row] = last
		l.count[last] += curve.CountAt(counts, int(row))
	}
	l.under = make([]float64, len(l.x)+1)
	floats.CumSum(l.under[1:], l.count)
	if len(gaps) > 0 {
		l.least = slices.Min(gaps) / 8
		l.usual = max(num.SelectQuantile(gaps, 0.5)/8, (num.Quantile(l.x, 0.75)-num.Quantile(l.x, 0.25))/200)
	}
	return l
}

func (l *layout) rescale(x float64) float64 { return (x - l.centre) / l.span }

// rowsBetween counts the rows whose distance from x is from near to far.
func (l *layout) rowsBetween(x, near, far float64) float64 {
	below := func(x float64) float64 {
		i, _ := slices.BinarySearch(l.x, x)
		return l.under[i]
	}
	return below(x+far) - below(x+near) + below(x-near) - below(x-far)
}

// A target is a rescaled covariate value, with the node nearest to it.
type target struct {
	x       float64
	nearest int
}

func (l *layout) target(x float64) target {
	x = l.rescale(x)
	i, _ := slices.BinarySearch(l.x, x)
	if i == len(l.x) || i > 0 && x-l.x[i-1] < l.x[i]-x {
		i--
	}
	return target{x, i}
}
