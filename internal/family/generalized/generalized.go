// Package generalized turns an empirical or binormal fit into the curve of a marker that is abnormal at both ends
// (Martínez-Camblor et al. 2017), and has the permutation test of either.
package generalized

import (
	"cmp"
	"fmt"
	"math"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/twosided"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// AdmitGeneralized refuses what the empirical curve honours in one direction only.
func AdmitGeneralized(s *study.Study, o *analysis.Options) error {
	if s.Weights != "" || s.Cluster != "" {
		return fault.Usagef("the generalized curve (direction %q) cannot honour {Weights|--weights} "+
			"or {Cluster|--cluster}: the directions %q and %q do", tidy.Both, tidy.Higher, tidy.Lower)
	}
	name := analysis.IntervalKey.Fallback(Bracket).Get(o)
	return fault.OneOf("interval of the generalized curve", name, Bracket, tidy.Bootstrap)
}

// Generalize turns a pooled empirical or binormal fit into its generalized curve, if the direction is Both.
func Generalize(s *study.Study, f *analysis.Fit) *analysis.Fit {
	if s.Direction != tidy.Both {
		return f
	}
	f.Curves, f.Model = twosided.Between(f.Ensemble, f.Models), twoEnds{f.Model, f.Models}
	if f.HasInfiniteMarker() {
		s.Notef("Some results are infinite. A lower threshold of -Inf or an upper one of Inf means that no result at " +
			"that end is positive, not even those.")
	}
	s.Notef("The generalized area exceeds 0.5 even for a useless marker: judge it by the permutation test.")
	return f
}

// withoutDraws returns the target of a pooled fit's estimate alone.
func withoutDraws(f *analysis.Fit) engine.Target {
	if f.Direction == tidy.Both {
		return twosided.Between(engine.Ensemble{}, f.Models)
	}
	return engine.Between(engine.Ensemble{}, f.Models)
}

// Bare returns a pooled fit's target, but answering some questions from its estimate alone.
func Bare(f *analysis.Fit, which func(engine.Question) bool) engine.Target {
	return partlyDrawn{f.Curves, withoutDraws(f), which}
}

// partlyDrawn is a target that answers the questions that are bare from its estimate alone.
type partlyDrawn struct {
	drawn, estimate engine.Target
	bare            func(engine.Question) bool
}

// Ask implements engine.Target.
func (t partlyDrawn) Ask(run work.Run, at frame.Frame, questions []engine.Question) (answers []engine.Answer, err error) {
	for _, q := range questions {
		source := t.drawn
		if t.bare(q) {
			source = t.estimate
		}
		one, err := source.Ask(run, at, []engine.Question{q})
		if err != nil {
			return nil, err
		}
		answers = append(answers, one...)
	}
	return answers, nil
}

// twoEnds is the model of a generalized fit. It adds the permutation test to the
// summary, and reads the cut-offs of a table of accuracy in pairs.
type twoEnds struct {
	analysis.Model
	// draws give the limits of a binormal fit's pairs.
	draws [2]engine.Model
}

// Summarise implements Summariser.
func (twoEnds) Summarise(r analysis.Result) tidy.Table {
	if r.Fit.Ensemble.Draws == 0 {
		return tidy.Table{}
	}
	return PermutationTest(r)
}

// PermutationTest tests whether the marker discriminates at all, by shuffling the status: the p_value is
// the share of shuffles whose AUC, in the fit's direction, reaches that of the data. With Direction(Auto)
// every shuffle picks its own side. It serves Empirical and Binormal, without weights or clusters.
//
// Options: [Draws] (as in the fit; 1000 if that has none).
func PermutationTest(r analysis.Result, opts ...analysis.Option) tidy.Table {
	if err := r.Err(); err != nil {
		return tidy.FailedTable(err)
	}
	o := analysis.NewOptions(opts...)
	o.Subject = "the permutation test"
	draws := analysis.DrawsKey.Fallback(cmp.Or(r.Fit.Ensemble.Draws, 1000)).Get(o)
	if err := cmp.Or(o.Check(), NeedsPlain(r.Fit, o.Subject, true, true)); err != nil {
		return tidy.FailedTable(err)
	}
	if draws == 0 {
		return tidy.FailedTable(fault.Usagef("the permutation test needs permutations, but {Draws|--draws} is 0"))
	}
	return r.AnswerOnce("Permutation test", fmt.Sprint("permutation ", draws), func() (tidy.Content, error) {
		return permuteStatus(r.Fit, draws)
	})
}

// NeedsPlain refuses all but a pooled fit of independent, unweighted rows, whose curve is of an allowed kind.
func NeedsPlain(f *analysis.Fit, subject string, counted, binormal bool) error {
	var allowed []string
	if counted {
		allowed = append(allowed, "empirical")
	}
	if binormal {
		allowed = append(allowed, "binormal")
	}
	suits := counted && f.Account.Counted || binormal && f.Account.Binormal
	switch {
	case !suits || f.Target != tidy.Pooled:
		return fault.Usagef("%s needs a pooled fit by the method %s, not the %s %s method",
			subject, words.List(allowed, "or"), f.Target, f.Info.Method)
	case f.Weights != "" || f.Cluster != "":
		return fault.Usagef("%s cannot honour {Weights|--weights} or {Cluster|--cluster}", subject)
	}
	return nil
}

func permuteStatus(f *analysis.Fit, draws int) (tidy.Content, error) {
	y, counts := f.Marker().Y, [2][]float64{f.Tallies(0), f.Tallies(1)}
	p, err := twosided.Test(f.Run, f.SeedFor("permutations"), draws, y, counts, func() twosided.Area {
		area := twosided.NewArea(f.Account.Binormal, f.Direction == tidy.Both)
		if f.Direction != tidy.Auto {
			return area
		}
		return func(controls, cases *curve.Sample) float64 { return math.Abs(area(controls, cases) - 0.5) }
	})
	row := tidy.ExactRow("p_value", "", p)
	row.Detail = "AUC against " + words.Counted(draws, "permutation")
	said := tidy.Say(fmt.Sprintf("The AUC was tested against %s of the status (seed %d).",
		words.Counted(draws, "permutation"), f.Seed))
	return tidy.Content{Rows: []tidy.Row{row}, Methods: said}, err
}
