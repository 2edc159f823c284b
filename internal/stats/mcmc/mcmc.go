// Package mcmc checks Markov chains for convergence.
// Draws hold equally long chains, one after another.
package mcmc

import (
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// leastHalf is the shortest half chain that can be judged.
const leastHalf = 4

// Diagnose returns the rank-normalised split R-hat (the larger of those for the draws and for their
// distances from the median) and the bulk effective sample size of Vehtari et al. (2021).
// Both are NaN if a draw is NaN, all are equal, or the chains have fewer than eight draws.
func Diagnose(draws []float64, chains int) (rhat, ess float64) {
	split, half := halves(draws, chains)
	if split == nil {
		return math.NaN(), math.NaN()
	}
	order := num.Order(split)
	bulk := normalScores(split, order)
	rhat = scaleReduction(bulk, half)
	folded := scaleReduction(normalScores(split, fold(split, order)), half)
	if folded > rhat { // It is NaN if all distances are equal.
		rhat = folded
	}
	return rhat, effectiveSize(bulk, half)
}

// fold replaces an even number of values by their distances from the median. Given their order, it returns the new one.
func fold(x []float64, order []int32) []int32 {
	below, above := len(x)/2-1, len(x)/2
	median := x[order[below]]/2 + x[order[above]]/2
	for i, v := range x {
		x[i] = math.Abs(v - median)
	}
	merged := make([]int32, len(x))
	for k := range merged {
		if above == len(x) || below >= 0 && x[order[below]] <= x[order[above]] {
			merged[k] = order[below]
			below--
		} else {
			merged[k] = order[above]
			above++
		}
	}
	return merged
}

// halves returns a copy of the draws as twice as many chains, and their length, or nil if they cannot be judged.
func halves(draws []float64, chains int) (split []float64, half int) {
	length := len(draws) / chains
	half = length / 2
	if half < leastHalf || slices.ContainsFunc(draws, math.IsNaN) {
		return nil, 0
	}
	split = make([]float64, 0, len(draws))
	for chain := range slices.Chunk(draws[:chains*length], length) {
		split = append(append(split, chain[:half]...), chain[length-half:]...)
	}
	if slices.Min(split) == slices.Max(split) {
		return nil, 0
	}
	return split, half
}

// TailESS returns the effective sample size behind the limits that leave the given share of the draws on
// either side: the lesser of those for being beyond each (Vehtari et al. 2021). It is NaN where Diagnose is.
func TailESS(draws []float64, chains int, tail float64) float64 {
	split, half := halves(draws, chains)
	if split == nil {
		return math.NaN()
	}
	beyond := slices.Clone(split)
	lower, upper := num.SelectQuantile(beyond, tail), num.SelectQuantile(beyond, 1-tail)
	least := float64(len(split))
	for _, limit := range [][2]float64{{math.Inf(-1), lower}, {upper, math.Inf(1)}} {
		for i, v := range split {
			beyond[i] = 0
			if limit[0] <= v && v <= limit[1] {
				beyond[i] = 1
			}
		}
		if slices.Contains(beyond, 0) { // Else the limit is the value of nearly all draws.
			least = min(least, effectiveSize(beyond, half))
		}
	}
	return least
}

// normalScores replaces each value by Φ⁻¹((midrank − 3/8)/(n + 1/4)), given the order that sorts them.
func normalScores(x []float64, order []int32) []float64 {
	scores, untied := make([]float64, len(x)), untiedScores(len(x))
	for first := 0; first < len(x); {
		last := first + 1
		for last < len(x) && x[order[last]] == x[order[first]] {
			last++
		}
		z := untied[first]
		if last > first+1 {
			z = num.NormalScore(float64(first+last+1)/2, len(x))
		}
		for _, i := range order[first:last] {
			scores[i] = z
		}
		first = last
	}
	return scores
}

// lastScores spares the quantiles, since all series of a fit are equally long.
var lastScores atomic.Pointer[[]float64]

func untiedScores(n int) []float64 {
	if last := lastScores.Load(); last != nil && len(*last) == n {
		return *last
	}
	scores := make([]float64, n)
	for i := range scores {
		scores[i] = num.NormalScore(float64(i+1), n)
	}
	lastScores.Store(&scores)
	return scores
}

// variances returns the mean variance within chains of length n, and the estimate of the
// marginal variance, (n − 1)/n times that plus the variance between the chains' means.
func variances(x []float64, n int) (within, marginal float64) {
	var means []float64
	for chain := range slices.Chunk(x, n) {
		mean, variance := stat.MeanVariance(chain, nil)
		means, within = append(means, mean), within+variance
	}
	within /= float64(len(means))
	if marginal = within * float64(n-1) / float64(n); len(means) > 1 {
		marginal += stat.Variance(means, nil)
	}
	return within, marginal
}

func scaleReduction(x []float64, n int) float64 {
	within, marginal := variances(x, n)
	return math.Sqrt(marginal / within)
}

// effectiveSize divides the number of draws by their autocorrelation time,
// summed over Geyer's (1992) initial monotone sequence.
func effectiveSize(x []float64, n int) float64 {
	within, marginal := variances(x, n)
	covariance := autocovariances(x, n)
	correlation := func(lag int) float64 {
		if lag == 0 {
			return 1
		}
		return 1 - (within-covariance(lag))/marginal
	}
	time, pair := -1.0, math.Inf(1)
	for lag := 0; lag+1 < n; lag += 2 {
		if pair = min(pair, correlation(lag)+correlation(lag+1)); !(pair > 0) {
			break
		}
		time += 2 * pair
	}
	total := float64(len(x))
	return total / max(time, 1/math.Log10(total))
}

// autocovariances returns the function that gives one of the values of autocovariance.
// A chain that mixes needs few lags, and their sums cost less than a Fourier transform.
func autocovariances(x []float64, n int) func(lag int) float64 {
	const fewLags = 200
	centred := slices.Clone(x)
	for chain := range slices.Chunk(centred, n) {
		floats.AddConst(-stat.Mean(chain, nil), chain)
	}
	var all []float64
	return func(lag int) float64 {
		if lag >= fewLags {
			if all == nil {
				all = autocovariance(x, n)
			}
			return all[lag]
		}
		sum := 0.0
		for chain := range slices.Chunk(centred, n) {
			sum += floats.Dot(chain[:n-lag], chain[lag:])
		}
		return sum / float64(len(x))
	}
}

// autocovariance returns the chains' mean autocovariance at lags 0 to n − 1, with divisor n.
func autocovariance(x []float64, n int) []float64 {
	size := 1 << bits.Len(uint(2*n-1))
	fft, padded := fourier.NewFFT(size), make([]float64, size)
	power, spectrum := make([]complex128, size/2+1), make([]complex128, size/2+1)
	for chain := range slices.Chunk(x, n) {
		mean := stat.Mean(chain, nil)
		for i, v := range chain {
			padded[i] = v - mean
		}
		for i, c := range fft.Coefficients(spectrum, padded) {
			power[i] += complex((real(c)*real(c)+imag(c)*imag(c))/(float64(size)*float64(len(x))), 0)
		}
	}
	return fft.Sequence(padded, power)[:n]
}

// Geweke returns the z statistic of Geweke (1992) that compares the mean of a chain's first tenth with
// that of its last half, for the chain where it is largest in size. The variance of each mean comes from
// its effective sample size. It is NaN for chains of under 80 draws, or that are constant or not finite.
func Geweke(draws []float64, chains int) float64 {
	length, worst := len(draws)/chains, math.NaN()
	if length/10 < 2*leastHalf {
		return worst
	}
	meanAndError := func(x []float64) (mean, se float64) {
		mean, sd := num.MeanSD(x)
		if sd == 0 {
			return mean, 0
		}
		standard := make([]float64, len(x))
		for i, v := range x {
			standard[i] = (v - mean) / sd
		}
		return mean, sd / math.Sqrt(effectiveSize(standard, len(x)))
	}
	for chain := range slices.Chunk(draws[:chains*length], length) {
		early, earlySE := meanAndError(chain[:length/10])
		late, lateSE := meanAndError(chain[length/2:])
		if z := (early - late) / math.Hypot(earlySE, lateSE); math.IsNaN(worst) || math.Abs(z) > math.Abs(worst) {
			worst = z
		}
	}
	return worst
}

// JointGeweke is [Geweke] with Šidák's correction for taking the worst of the chains,
// so that it is standard normal for any number of stationary ones.
func JointGeweke(draws []float64, chains int) float64 {
	z := Geweke(draws, chains)
	p := -math.Expm1(float64(chains) * math.Log1p(-2*num.NormCDF(-math.Abs(z))))
	if !(p > 0) {
		return z
	}
	return math.Copysign(num.NormQuantile(p/2), z)
}
