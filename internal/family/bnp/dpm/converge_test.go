package dpm

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/mcmc"
)

var shortPlan = Schedule{Chains: 2, PerChain: 20, Burn: 10, Thin: 1, Seed: 7, Relaxed: true}

// converge fits a small model, whose judge gives the effective sample sizes in turn, and then the last for ever.
func converge(t *testing.T, run work.Run, budget float64, sizes ...float64) (*Posterior, mcmc.Diagnosis, error) {
	t.Helper()
	s, err := NewSampler(skewed(60, 2), StandardPrior(2, false), shortPlan)
	if err != nil {
		t.Fatal(err)
	}
	judge := func([]*Posterior, bool) (Verdict, error) {
		d := mcmc.Diagnosis{Rhat: 1, Bulk: sizes[0], Tail: 1000}
		sizes = sizes[min(1, len(sizes)-1):]
		return Verdict{Diagnosis: d}, nil
	}
	posts, verdict, err := Converge(run, []*Sampler{s}, Goal{judge, mcmc.Converged, budget * s.cost()})
	return posts[0], verdict, err
}

func TestChainsThatMeetTheGoalAreThoseOfThePlan(t *testing.T) {
	post, _, err := converge(t, work.Run{}, 1e6, 400)
	if err != nil || !reflect.DeepEqual(post, mustFit(t, skewed(60, 2), StandardPrior(2, false), shortPlan)) {
		t.Errorf("the posteriors differ (%v)", err)
	}
}

func TestLongerChainsAreThinnedEvenly(t *testing.T) {
	post, verdict, err := converge(t, work.Run{Threads: 1}, 1e6, 10, 200, 390, 500)
	// The spans are 20, 56, 107 and 156: each gains 2, 1 and 1/2 of itself, less a tenth of that.
	if err != nil || verdict.Bulk != 500 || post.Draws != 40 || post.Sweeps != 10+20+40+56+54 {
		t.Fatalf("%d draws from %d sweeps, with %+v (%v)", post.Draws, post.Sweeps, verdict, err)
	}
	if other, _, _ := converge(t, work.Run{Threads: 3}, 1e6, 10, 200, 390, 500); !reflect.DeepEqual(post, other) {
		t.Error("three threads give another posterior")
	}
	data := skewed(60, 2)
	plan := shortPlan
	plan.Burn, plan.PerChain = 0, post.Sweeps
	whole := mustFit(t, data, StandardPrior(2, false), plan)
	for chain := range 2 {
		last := shortPlan.Burn
		for i := range shortPlan.PerChain {
			sweep, kept := 1, post.Draw(chain*20+i)
			for sweep <= post.Sweeps && !slices.Equal(whole.Draw(chain*post.Sweeps+sweep-1).SD, kept.SD) {
				sweep++
			}
			if sweep <= last || sweep > post.Sweeps || i > 0 && sweep-last > 2*156/20 {
				t.Fatalf("chain %d: draw %d is from sweep %d, and the one before from %d", chain, i, sweep, last)
			}
			last = sweep
		}
	}
	want, _ := bruteCriteria(data, post)
	check(t, "WAIC of the draws that were kept", post.WAIC, want.WAIC, 1e-8)
	check(t, "their LPML", post.LPML, want.LPML, 1e-8)
}

func TestOnlyTheGroupsToBlameRunOn(t *testing.T) {
	for name, c := range map[string]struct {
		blame []float64
		more  [2]int
	}{
		"unknown":     {nil, [2]int{40, 40}},
		"undefined":   {[]float64{math.NaN(), 1}, [2]int{40, 40}},
		"the second":  {[]float64{0.01, 1}, [2]int{0, 40}},
		"mostly that": {[]float64{1, 4}, [2]int{10, 40}}, // Lengths go with the root: 1.5 and 3 times 20.
	} {
		var samplers []*Sampler
		for range 2 {
			s, err := NewSampler(skewed(60, 2), StandardPrior(2, false), shortPlan)
			if err != nil {
				t.Fatal(err)
			}
			samplers = append(samplers, s)
		}
		size := 0.4
		judge := func([]*Posterior, bool) (Verdict, error) {
			size *= 100
			return Verdict{mcmc.Diagnosis{Rhat: 1, Bulk: size, Tail: size}, c.blame}, nil
		}
		posts, _, err := Converge(work.Run{}, samplers, Goal{judge, mcmc.Converged, DefaultWork})
		if err != nil {
			t.Fatal(err)
		}
		if got := [2]int{posts[0].Sweeps - 30, posts[1].Sweeps - 30}; got != c.more {
			t.Errorf("%s: the chains ran on by %v, want %v", name, got, c.more)
		}
	}
}

func TestChainsStopAtTheirCap(t *testing.T) {
	for budget, most := range map[float64]int{1: 30, 1000: 500, 1e9: longest * 30} {
		post, verdict, err := converge(t, work.Run{}, budget, 50)
		if err != nil || verdict.Bulk != 50 || post.Sweeps > most+1 || post.Sweeps < most*9/10 {
			t.Errorf("work for %v sweeps gives chains of %d, with %+v (%v)", budget, post.Sweeps, verdict, err)
		}
	}
}

func TestInterruptOfLongerChains(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s, err := NewSampler(skewed(60, 2), StandardPrior(2, false), shortPlan)
	if err != nil {
		t.Fatal(err)
	}
	judge := func([]*Posterior, bool) (Verdict, error) {
		cancel()
		return Verdict{Diagnosis: mcmc.Diagnosis{Rhat: 2, Bulk: 4, Tail: 4}}, nil
	}
	_, _, err = Converge(work.Run{Ctx: ctx}, []*Sampler{s}, Goal{judge, mcmc.Converged, DefaultWork})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
