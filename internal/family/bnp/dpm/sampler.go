package dpm

import (
	"math"

	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/work"
)

// A Sampler holds one group's chains, and a fixed number of draws that are spread evenly along them.
type Sampler struct {
	// Name, if set, opens the errors of its chains.
	Name string

	data    Data
	plan    Schedule
	problem *problem
	chains  []*chain
	// draws are on the sampler's scale, and cover the last span sweeps of each chain.
	draws *Posterior
	span  int
	// tallies belong to the draws, one for each chain, until the chains are extended.
	tallies []*tally
}

// NewSampler checks a model, and prepares its chains.
func NewSampler(data Data, prior Prior, plan Schedule) (*Sampler, error) {
	_, width := data.X.Dims()
	if err := prior.Check(width); err != nil {
		return nil, err
	}
	if err := plan.check(prior.Components, width); err != nil {
		return nil, err
	}
	pr, err := newProblem(data, prior)
	if err != nil {
		return nil, err
	}
	post := &Posterior{Draws: plan.Chains * plan.PerChain, Components: prior.Components, Width: width}
	post.PriorShare = pr.priorShare(data)
	post.Values = make([]float64, post.Draws*post.Components*(width+2))
	return &Sampler{
		data: data, plan: plan, problem: pr, draws: post, span: plan.Thin * plan.PerChain,
		chains: make([]*chain, plan.Chains), tallies: make([]*tally, plan.Chains),
	}, nil
}

// Fit runs one model's chains for the length of the plan.
func Fit(run work.Run, data Data, prior Prior, plan Schedule) (*Posterior, error) {
	s, err := NewSampler(data, prior, plan)
	if err != nil {
		return nil, err
	}
	posts, _, err := Converge(run, []*Sampler{s}, Goal{})
	return posts[0], err
}

// begin runs chain k for the length of the plan.
func (s *Sampler) begin(run work.Run, progress *work.Progress, k int) error {
	plan := s.plan
	c := newChain(s.problem, rng.New(plan.Seed, uint64(k)), k > 0 || plan.Relaxed, plan.Relaxed)
	s.chains[k], s.tallies[k] = c, newTally(len(s.data.Y))
	if !c.start() {
		return ErrNumerical
	}
	if err := c.advance(run, progress, plan.Burn, nil); err != nil {
		return err
	}
	return s.fill(run, progress, k, 0, s.span, s.tallies[k])
}

// advance makes so many sweeps, and adds the last one's densities to t, unless that is nil.
func (c *chain) advance(run work.Run, progress *work.Progress, sweeps int, t *tally) error {
	for left := sweeps; left > 0; left-- {
		if err := run.Err(); err != nil {
			return err
		}
		var last *tally
		if left == 1 {
			last = t
		}
		if !c.sweep(last) {
			return ErrNumerical
		}
		progress.Add(1)
	}
	return nil
}

// fill runs chain k on, and spreads its draws from the given one on over those sweeps.
func (s *Sampler) fill(run work.Run, progress *work.Progress, k, from, sweeps int, t *tally) error {
	c, count := s.chains[k], s.plan.PerChain-from
	for i := range count {
		if err := c.advance(run, progress, share(sweeps, i+1, count)-share(sweeps, i, count), t); err != nil {
			return err
		}
		s.draw(k, from+i).set(c.now)
	}
	return nil
}

// share returns n·part/whole, rounded down.
func share(n, part, whole int) int { return int(int64(n) * int64(part) / int64(whole)) }

func (s *Sampler) draw(chain, i int) Draw { return s.draws.Draw(chain*s.plan.PerChain + i) }

func (d Draw) set(to Draw) {
	copy(d.Weight, to.Weight)
	copy(d.SD, to.SD)
	copy(d.beta, to.beta)
}

// spanAfter returns the span once the chains are so many sweeps longer. The burn-in
// grows by a tenth of them, since a chain that is slow to mix is slow to forget its start.
func (s *Sampler) spanAfter(sweeps int) int { return s.span + sweeps - min(sweeps/10, s.span) }

// extend runs chain k on, and thins its earlier draws to make room. Once all chains have, the caller sets the span.
func (s *Sampler) extend(run work.Run, progress *work.Progress, k, sweeps int) error {
	span, all := s.spanAfter(sweeps), s.plan.PerChain
	usable, kept := share(all, span-sweeps, s.span), share(all, span-sweeps, span)
	for i := range kept {
		s.draw(k, i).set(s.draw(k, all-usable+share(usable, i+1, kept)-1))
	}
	return s.fill(run, progress, k, kept, sweeps, nil)
}

// snapshot copies the draws, in the marker's units, into dst. It has no criteria.
func (s *Sampler) snapshot(dst *Posterior) error {
	values := append(dst.Values[:0], s.draws.Values...)
	*dst = *s.draws
	dst.Values = values
	return dst.restore(s.problem.offset, s.data)
}

// finish returns the posterior, with its criteria. The sampler is then spent.
func (s *Sampler) finish(run work.Run) (post *Posterior, err error) {
	if s.tallies == nil {
		s.tallies = make([]*tally, len(s.chains))
		if err := run.Do(len(s.chains), func(k int) error { return s.recount(run, k) }); err != nil {
			return nil, err
		}
	}
	post = s.draws
	post.Sweeps = s.chains[0].sweeps
	if post.Criteria, err = criteria(run, s.problem, post, s.tallies, math.Log(s.data.Scale)); err != nil {
		return nil, err
	}
	return post, post.restore(s.problem.offset, s.data)
}

// recount tallies the densities of the draws of chain k.
func (s *Sampler) recount(run work.Run, k int) error {
	d := s.chains[k].densities
	s.tallies[k] = newTally(len(s.data.Y))
	for i := range s.plan.PerChain {
		if err := run.Err(); err != nil {
			return err
		}
		d.evaluate(s.draw(k, i), true)
		s.tallies[k].add(d)
	}
	return nil
}
