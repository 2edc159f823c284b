package delong

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// exactLimit is the group size from which the rank sum is taken as normal.
const exactLimit = 50

// Wilcoxon returns the two-sided p-value of the rank-sum test that the area is one half. It is exact
// for groups under 50 without ties, and otherwise normal, with corrections for ties and continuity.
// The controls (0) and the cases (1) stand for counts subjects each, or for one if those are nil.
func Wilcoxon(y, counts [2][]float64) float64 {
	m, n := curve.Subjects(y[0], counts[0]), curve.Subjects(y[1], counts[1])
	auc := curve.NewStep(curve.Tally(y[0], counts[0]), curve.Tally(y[1], counts[1])).AUC()
	u := math.Round(2*min(auc, 1-auc)*m*n) / 2

	all, ties := curve.Tally(slices.Concat(y[:]...), slices.Concat(counts[:]...)), 0.0
	for k := range all.Values {
		t := all.Below[k+1] - all.Below[k]
		ties += t*t*t - t
	}
	if ties == 0 && max(m, n) < exactLimit {
		return min(1, 2*rankSumCDF(int(u), int(m), int(n)))
	}
	variance := m * n / 12 * (m + n + 1 - ties/((m+n)*(m+n-1)))
	if variance <= 0 {
		return 1
	}
	return min(1, 2*num.NormCDF((u+0.5-m*n/2)/math.Sqrt(variance)))
}

// rankSumCDF is P(U <= u) for the Mann-Whitney count of groups of m and n. The largest
// value is from the first group with probability i/(i + j), and then adds j to U.
func rankSumCDF(u, m, n int) float64 {
	cdf := make([][]float64, n+1) // cdf[j] is that of groups of i and j
	for j := range cdf {
		cdf[j] = slices.Repeat([]float64{1}, u+1)
	}
	for i := 1; i <= m; i++ {
		for j := 1; j <= n; j++ {
			first := float64(i) / float64(i+j)
			for k := u; k >= 0; k-- {
				cdf[j][k] = (1 - first) * cdf[j-1][k]
				if k >= j {
					cdf[j][k] += first * cdf[j][k-j]
				}
			}
		}
	}
	return cdf[n][u]
}
