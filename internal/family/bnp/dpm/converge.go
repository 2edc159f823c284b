package dpm

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/mcmc"
)

// A Goal tells when the chains of an analysis are long enough.
type Goal struct {
	// Judge diagnoses what the analysis reports, given each group's draws without their criteria.
	// Unless the verdict is final, it may stop at the first numbers that miss the target.
	Judge  func(draws []*Posterior, final bool) (Verdict, error)
	Target mcmc.Diagnosis
	// Work caps the sweeps of all chains, each weighted by its [Sampler.cost].
	Work float64
}

// A Verdict is the worst diagnosis of some numbers.
type Verdict struct {
	mcmc.Diagnosis
	// Blame holds each group's part in the Monte Carlo variance of the worst number. If nil, all groups run on alike.
	Blame []float64
}

// DefaultWork is about a minute on one core with vector instructions.
const DefaultWork = 8e11

const (
	// Each extension makes the chains between leastGrowth and mostGrowth times as long. A diagnosis
	// is noisy, so small steps would stop at a lucky one, and large ones overshoot.
	leastGrowth, mostGrowth = 1.5, 3
	// leastStep is the least share of their spans by which chains run on.
	leastStep = 0.1
	// longest caps the chains of small models, as a multiple of their plan.
	longest = 100
)

const samplingLabel = "Sampling the posterior"

// Converge runs every sampler's chains for the length of its plan, and then lengthens them until they meet
// the goal or its cap. It returns the posteriors and their diagnosis. Without a Judge the plan is all.
func Converge(run work.Run, samplers []*Sampler, goal Goal) ([]*Posterior, mcmc.Diagnosis, error) {
	sweeps := 0
	for _, s := range samplers {
		sweeps += s.plan.Sweeps()
	}
	progress := run.Start(samplingLabel, sweeps)
	defer progress.Done()
	var verdict mcmc.Diagnosis
	err := eachChain(run, samplers, func(s *Sampler, k int) error { return s.begin(run, progress, k) })
	if err == nil && goal.Judge != nil {
		verdict, err = goal.pursue(run, progress, samplers)
	}
	posts := make([]*Posterior, len(samplers))
	for g := 0; err == nil && g < len(samplers); g++ {
		posts[g], err = samplers[g].finish(run)
		err = samplers[g].named(err)
	}
	return posts, verdict, err
}

func (g Goal) pursue(run work.Run, progress *work.Progress, samplers []*Sampler) (mcmc.Diagnosis, error) {
	draws := make([]*Posterior, len(samplers))
	for i := range draws {
		draws[i] = new(Posterior)
	}
	for {
		for i, s := range samplers {
			if err := s.snapshot(draws[i]); err != nil {
				return mcmc.Diagnosis{}, s.named(err)
			}
		}
		room := g.room(samplers)
		final := !(room >= leastStep)
		verdict, err := g.Judge(draws, final)
		shortfall := verdict.Shortfall(g.Target)
		if err != nil || shortfall <= 1 || final {
			return verdict.Diagnosis, err
		}
		growth := min(max(shortfall, leastGrowth), mostGrowth, 1+room)
		label := fmt.Sprintf("R-hat %.3f/%v, ESS %.0f/%v",
			verdict.Rhat, g.Target.Rhat, math.Floor(min(verdict.Bulk, verdict.Tail)), g.Target.Bulk)
		if err := lengthen(run, progress, label, samplers, allot(samplers, growth, verdict.Blame)); err != nil {
			return verdict.Diagnosis, err
		}
	}
}

// room returns the share of their spans by which the chains may still grow.
func (g Goal) room(samplers []*Sampler) float64 {
	room, left, spans := math.Inf(1), g.Work, 0.0
	for _, s := range samplers {
		chains, span := float64(s.plan.Chains), float64(s.span)
		made := chains * float64(s.chains[0].sweeps)
		room = min(room, (min(longest*float64(s.plan.Sweeps()), MaxSweeps)-made)/(chains*span))
		left, spans = left-made*s.cost(), spans+chains*span*s.cost()
	}
	return min(room, left/spans)
}

// cost measures a sweep in units of about one multiplication in a vector: each component
// meets each row, and then has a matrix to factor.
func (s *Sampler) cost() float64 {
	rows, width := float64(len(s.data.Y)), float64(s.problem.width)
	perRow := width + 10
	if s.data.Counts != nil {
		perRow += dealCost
	}
	return float64(s.problem.Components) * (rows*perRow + 1300*width)
}

// allot returns the further sweeps of each group's chains. Lengths in proportion to √(blame/cost) give the least
// variance for the work (Neyman 1934), and the group that has most by that rule gets the whole growth.
func allot(samplers []*Sampler, growth float64, blame []float64) map[*Sampler]int {
	needs := make([]float64, len(samplers))
	for g, part := range blame {
		needs[g] = math.Sqrt(part / (samplers[g].cost() * float64(samplers[g].span)))
	}
	sweeps, most := map[*Sampler]int{}, slices.Max(needs)
	for g, s := range samplers {
		share := needs[g] / most
		if math.IsNaN(share) {
			share = 1
		}
		if more := growth*share - 1; more >= leastStep || share == 1 {
			sweeps[s] = int(math.Ceil(more * float64(s.span)))
		}
	}
	return sweeps
}

// lengthen runs the chains of some samplers on by so many sweeps.
func lengthen(run work.Run, progress *work.Progress, label string, samplers []*Sampler, sweeps map[*Sampler]int) error {
	samplers = slices.DeleteFunc(slices.Clone(samplers), func(s *Sampler) bool { return sweeps[s] == 0 })
	total := 0
	for _, s := range samplers {
		total += s.plan.Chains * sweeps[s]
	}
	progress.Revise(label, total)
	err := eachChain(run, samplers, func(s *Sampler, k int) error { return s.extend(run, progress, k, sweeps[s]) })
	for _, s := range samplers {
		s.span, s.tallies = s.spanAfter(sweeps[s]), nil
	}
	return err
}

// eachChain shares the chains of all samplers among the threads.
func eachChain(run work.Run, samplers []*Sampler, do func(s *Sampler, chain int) error) error {
	var jobs []func() error
	for _, s := range samplers {
		for k := range s.plan.Chains {
			jobs = append(jobs, func() error { return s.named(do(s, k)) })
		}
	}
	return run.Do(len(jobs), func(i int) error { return jobs[i]() })
}

func (s *Sampler) named(err error) error {
	if err == nil || s.Name == "" {
		return err
	}
	return fmt.Errorf("%s: %w", s.Name, err)
}
