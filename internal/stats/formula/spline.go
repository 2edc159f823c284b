package formula

import (
	"fmt"
	"slices"
	"sort"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

const degree = 3

// A basis holds cubic B-splines without the first, which the intercept
// replaces, or a straight line that rises from 0 to 1 over the data.
type basis struct {
	knots []float64 // each boundary four times; a line has the two boundaries only
}

// newBasis puts the boundary knots at the extremes of x and the inner ones at
// its quantiles j/(inner+1). Each x stands for counts subjects, or for one. It may reorder x.
func newBasis(x, counts []float64, inner int) (basis, error) {
	distinct := slices.Compact(num.Sorted(x))
	need := inner + degree + 1
	if inner == Line {
		need = 2
	}
	if len(distinct) < need {
		return basis{}, fmt.Errorf("too many knots: K=%s needs %d distinct values and there are %d",
			countText(inner), need, len(distinct))
	}
	low, high := distinct[0], distinct[len(distinct)-1]
	if inner == Line {
		return basis{[]float64{low, high}}, nil
	}
	knots := []float64{low, low, low, low}
	for j := 1; j <= inner; j++ {
		knot := curve.TalliedQuantile(x, counts, float64(j)/float64(inner+1))
		if knot <= low || knot >= high {
			return basis{}, fmt.Errorf("too many knots: with K=%d, ties put a knot on the extreme value %g",
				inner, knot)
		}
		knots = append(knots, knot)
	}
	return basis{append(knots, high, high, high, high)}, nil
}

func (b basis) width() int { return max(1, len(b.knots)-degree-2) }

// eval writes the functions at x into dst, which must hold zeros, by the
// Cox-de Boor recurrence. Outside the boundary knots it uses the outermost
// interval, so each function continues as a cubic.
func (b basis) eval(dst []float64, x float64) {
	t := b.knots
	if len(t) == 2 {
		dst[0] = (x - t[0]) / (t[1] - t[0])
		return
	}
	inner := t[degree+1 : len(t)-degree-1]
	span := degree + sort.Search(len(inner), func(i int) bool { return inner[i] > x })
	values := [degree + 1]float64{1}
	for d := 1; d <= degree; d++ {
		carry := 0.0
		for r := range d {
			left, right := t[span+1-d+r], t[span+1+r]
			share := values[r] / (right - left)
			values[r], carry = carry+(right-x)*share, (x-left)*share
		}
		values[d] = carry
	}
	for r, v := range values {
		if j := span - degree + r - 1; j >= 0 {
			dst[j] = v
		}
	}
}
