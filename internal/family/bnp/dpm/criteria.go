package dpm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/vec"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// Criteria measure a fit on the marker's own scale, from the densities fᵢₛ of row i in draw s.
type Criteria struct {
	// WAIC is −2(lppd − WAICPenalty), with lppd = Σᵢ log meanₛ fᵢₛ and the penalty Σᵢ varₛ log fᵢₛ (Gelman et al. 2014).
	WAIC, WAICPenalty float64
	// DIC is the mean deviance plus DICPenalty: DIC₃ of Celeux et al. (2006), or
	// for one component the classical one, at the posterior means of β and σ².
	DIC, DICPenalty float64
	// LPML is the sum of LogCPO, each row's log conditional predictive ordinate. These come from
	// importance weights 1/fᵢₛ truncated at √S times their mean (Ionides 2008).
	LPML   float64
	LogCPO []float64
}

// sums are what one row needs of its densities. A rescued density counts as 0, and makes inverse infinite.
type sums struct{ f, log, logSquared, inverse, largestInverse float64 }

// A tally holds the sums of each row over one chain's draws.
type tally struct{ rows []sums }

func newTally(n int) *tally { return &tally{make([]sums, n)} }

func (t *tally) add(d *densities) {
	fs, logs := d.f[:len(t.rows)], d.log[:len(t.rows)]
	for i := range t.rows {
		s, f, log := &t.rows[i], fs[i], logs[i]
		inverse := 1 / f
		s.f += f
		s.log += log
		s.logSquared += log * log
		s.inverse += inverse
		if inverse > s.largestInverse {
			s.largestInverse = inverse
		}
	}
}

func (t *tally) merge(other *tally) {
	for i, o := range other.rows {
		s := &t.rows[i]
		*s = sums{s.f + o.f, s.log + o.log, s.logSquared + o.logSquared, s.inverse + o.inverse, max(s.largestInverse, o.largestInverse)}
	}
}

// pointwise is one row's share of the criteria.
type pointwise struct{ logMean, meanLog, varianceLog, logCPO float64 }

// pointwise reports false if the row needs a second look at its draws, because a weight is truncated or a density was rescued.
func (s sums) pointwise(draws float64) (pointwise, bool) {
	return pointwise{
		logMean:     math.Log(s.f / draws),
		meanLog:     s.log / draws,
		varianceLog: max(0, s.logSquared-s.log*s.log/draws) / (draws - 1),
		logCPO:      -math.Log(s.inverse / draws),
	}, !math.IsInf(s.inverse, 1) && s.largestInverse <= s.inverse/math.Sqrt(draws)
}

// fromLogs works from all of a row's log densities. scratch is as long as they are.
func fromLogs(logs, scratch []float64) pointwise {
	// logMean returns the logarithm of the mean of exp(term(log f)), for a monotone term.
	least, greatest := floats.Min(logs), floats.Max(logs)
	logMean := func(term func(log float64) float64) float64 {
		top := max(term(least), term(greatest))
		for s, log := range logs {
			scratch[s] = max(term(log)-top, -700)
		}
		vec.Exp(scratch, scratch)
		return top + math.Log(floats.Sum(scratch)/float64(len(logs)))
	}
	limit := math.Log(float64(len(logs)))/2 + logMean(func(log float64) float64 { return -log })
	mean, sd := num.MeanSD(logs)
	return pointwise{
		logMean: logMean(func(log float64) float64 { return log }), meanLog: mean, varianceLog: sd * sd,
		logCPO: logMean(func(log float64) float64 { return min(0, limit+log) }) - logMean(func(log float64) float64 { return min(-log, limit) }),
	}
}

// revisit evaluates every draw again at some rows, a block of them at a time.
func revisit(run work.Run, rows *vec.Rows, post *Posterior, chosen []int, dst []pointwise) error {
	size := vec.Block * min(max(1, 1<<19/vec.Block/post.Draws), 4)
	blocks := slices.Collect(slices.Chunk(chosen, size))
	return run.Each(len(blocks), func() func(int) error {
		var logs []float64
		scratch := make([]float64, post.Draws)
		return func(b int) error {
			block := vec.NewRows(len(blocks[b]), post.Width+1)
			for k, i := range blocks[b] {
				for j := range post.Width + 1 {
					block.Set(k, j, rows.At(i, j))
				}
			}
			logs = num.Resize(logs, block.Len()*post.Draws)
			d := newDensities(block, post.Components, post.Width)
			for s := range post.Draws {
				d.evaluate(post.Draw(s), true)
				for k := range block.Len() {
					logs[k*post.Draws+s] = d.log[k]
				}
			}
			for k, i := range blocks[b] {
				dst[i] = fromLogs(logs[k*post.Draws:][:post.Draws], scratch)
			}
			return nil
		}
	})
}

// criteria finishes the chains' tallies. The draws are still on the sampler's scale, whose unit has the logarithm logScale.
func criteria(run work.Run, pr *problem, post *Posterior, tallies []*tally, logScale float64) (Criteria, error) {
	for _, t := range tallies[1:] {
		tallies[0].merge(t)
	}
	points := make([]pointwise, pr.rows.Len())
	var again []int
	for i, s := range tallies[0].rows {
		var done bool
		if points[i], done = s.pointwise(float64(post.Draws)); !done {
			again = append(again, i)
		}
	}
	if err := revisit(run, pr.rows, post, again, points); err != nil {
		return Criteria{}, err
	}
	c := Criteria{LogCPO: make([]float64, len(points))}
	var lppd, deviance float64
	for i, p := range points {
		n := curve.CountAt(pr.counts, i)
		lppd, deviance = lppd+n*p.logMean, deviance-2*n*p.meanLog
		c.WAICPenalty += n * p.varianceLog
		c.LogCPO[i] = p.logCPO - logScale
	}
	c.DICPenalty = deviance + 2*lppd
	if post.Components == 1 {
		c.DICPenalty = deviance - devianceAtMean(pr, post)
	}
	shift := 2 * pr.subjects * logScale
	c.WAIC, c.DIC = shift-2*(lppd-c.WAICPenalty), shift+deviance+c.DICPenalty
	c.LPML = curve.TalliedSum(c.LogCPO, pr.counts)
	return c, nil
}

// devianceAtMean is that of one component at the posterior means of its coefficients and its variance.
func devianceAtMean(pr *problem, post *Posterior) float64 {
	mean := Draw{[]float64{1}, []float64{0}, make([]float64, post.Width), post.Width}
	for s := range post.Draws {
		d := post.Draw(s)
		floats.AddScaled(mean.beta, 1/float64(post.Draws), d.beta)
		mean.SD[0] += d.SD[0] * d.SD[0] / float64(post.Draws)
	}
	mean.SD[0] = math.Sqrt(mean.SD[0])
	d := newDensities(pr.rows, 1, post.Width)
	d.evaluate(mean, true)
	return -2 * curve.TalliedSum(d.log[:pr.rows.Len()], pr.counts)
}
