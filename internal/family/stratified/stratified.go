// Package stratified adjusts the empirical curve for factors. It serves the empirical method and DeLong's test.
package stratified

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/strata"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Strata sorts a study's subjects by the combinations of its covariates' values that some control has.
type Strata struct {
	// Row is the tidy row that counts the strata with both controls and cases.
	Row tidy.Row

	names []string
	index map[string]int
	// members[stratum][group] holds positions among the controls or the cases.
	members [][2][]int
	counts  [2][]float64 // the study's tallies
}

// manyLost is the share of the cases that may lack a control of their stratum before the result earns a warning.
const manyLost = 0.1

// Read finds the strata of a study, and notes the cases that have no control in theirs.
func Read(s *study.Study) (Strata, error) {
	t := Strata{names: s.CovariatesOf(0), index: map[string]int{}, counts: [2][]float64{s.Tallies(0), s.Tallies(1)}}
	if err := admit(s); err != nil {
		return t, err
	}
	lost := 0
	for group, rows := range s.Covariates {
		keyOf := study.RowKey(rows, t.names)
		for i := range rows.Len() {
			key := keyOf(i)
			k, known := t.index[key]
			if !known && group == 1 {
				lost += int(curve.CountAt(t.counts[1], i))
				continue
			}
			if !known {
				k, t.index[key], t.members = len(t.members), len(t.members), append(t.members, [2][]int{})
			}
			t.members[k][group] = append(t.members[k][group], i)
		}
	}
	used := slices.DeleteFunc(t.Of(s.Marker()), func(stratum strata.Stratum) bool { return stratum.Size(1) == 0 })
	t.Row = tidy.ExactRow("strata", "", float64(len(used)))
	return t, t.judge(s, lost, used)
}

func admit(s *study.Study) error {
	switch {
	case !s.Design.Independent():
		return fault.Usagef("a stratified curve cannot honour {Weights or Cluster|--weights or --cluster}")
	case s.Direction == tidy.Both:
		return fault.Usagef("a stratified curve cannot honour the direction %q", tidy.Both)
	}
	for _, name := range slices.DeleteFunc(s.CovariatesOf(0), s.IsFactor) {
		if slices.ContainsFunc(s.Covariates[0].Col(name).Floats(), func(v float64) bool { return v != math.Round(v) }) {
			return needsFactors(name + " is a measurement")
		}
	}
	if s.Formula.HasSplines() {
		return needsFactors("the formula has a spline")
	}
	return nil
}

func needsFactors(reason string) error {
	return fault.Usagef("without a model the covariates can only form strata, and %s: "+
		"group it into bands, or use a regression: "+
		"{Linear, Kernel, BNP, Robust or Transform|--method linear, kernel, bnp, robust or transform} for a curve, "+
		"and the bootstrap test for a comparison", reason)
}

// judge refuses strata that leave too little, and says what they leave out.
func (t Strata) judge(s *study.Study, lost int, used strata.Study) error {
	cases := s.Subjects()[1]
	by, many := words.List(t.names, "and"), float64(lost) > manyLost*float64(cases)
	numbers := slices.DeleteFunc(slices.Clone(t.names), s.IsFactor)
	switch {
	case many && len(numbers) > 0:
		return needsFactors(fmt.Sprintf("%d of the %d cases have no control with the same %s", lost, cases, by))
	case cases-lost < 2 || len(used) == 1 && used[0].Size(0) < 2:
		return fmt.Errorf("too few cases and controls share a value of %s: a stratified curve needs at least 2 of each",
			by)
	case many:
		s.Warnf(tidy.FewSubjects, "%d of the %d cases have no control with the same %s, and are left out: "+
			"the result describes the others. Merge small strata, or adjust for what they stand for by a regression "+
			"such as Linear (--method linear).", lost, cases, by)
	case lost > 0:
		s.Notef("%s with no control of the same %s left out.", words.Counted(lost, "case"), by)
	}
	if len(numbers) > 0 {
		s.Notef("Each value of %s is a stratum of its own.", words.List(numbers, "and"))
	}
	return nil
}

// Of returns a marker's results in each stratum.
func (t Strata) Of(mk *study.Marker) strata.Study {
	return lists.Map(t.members, func(members [2][]int) (stratum strata.Stratum) {
		for group, rows := range members {
			stratum.Y[group] = lists.Map(rows, func(i int) float64 { return mk.Y[group][i] })
			if t.counts[group] != nil {
				stratum.Counts[group] = lists.Map(rows, func(i int) float64 { return t.counts[group][i] })
			}
		}
		return stratum
	})
}

// Find returns the stratum of each row of a grid.
func (t Strata) Find(at frame.Frame) ([]int, error) {
	found, keyOf := make([]int, max(at.Len(), 1)), study.RowKey(at, t.names)
	for i := range at.Len() {
		var known bool
		found[i], known = t.index[keyOf(i)]
		if !known {
			return nil, fault.Errorf("no control has %s, so there is no such stratum: choose some with {At|--at}",
				tidy.Describe(tidy.Coordinates(at, i)))
		}
	}
	return found, nil
}

// Sentences say how the curve was adjusted.
func Sentences(s *study.Study) []tidy.Sentence {
	return s.Estimated("by ranking each case among the controls of its own stratum, a tie counting one half")
}

// AreaSentences say what the limits of a stratified area rest on.
func AreaSentences(s *study.Study) []tidy.Sentence {
	return tidy.Say("An area has a "+words.Percent(s.Level)+" confidence interval from the variance of the placement "+
		"values within strata, which extends that of DeLong et al. (1988); "+
		"in a small study it is rocbook's scaled score interval.", tidy.DeLong1988)
}

// Fit fits the empirical adjusted curve.
func Fit(s *study.Study, o *analysis.Options) (*analysis.Fit, error) {
	e := engine.Ensemble{Draws: analysis.DrawsKey.Get(o), Level: s.Level}
	analysis.NoteFewDraws(s, e)
	t, err := Read(s)
	if err != nil {
		return nil, err
	}
	s.Strata = s.Covariates[0].Take(lists.Map(t.members, func(members [2][]int) int { return members[0][0] }))
	curves := target{strata.Target{Ensemble: e, Study: t.Of(s.Marker()), Seed: s.SeedFor("strata"), Find: t.Find}}
	f := &analysis.Fit{Study: s, Ensemble: e, Curves: curves, Model: analysis.FixedRows{t.Row}, Coverage: analysis.Kept}
	f.Info.Interval = tidy.DeLong
	f.Account = tidy.Account{Estimator: Sentences(s), Limits: AreaSentences(s), Steps: true}
	if e.Draws > 0 {
		f.Account.Limits = append(f.Account.Limits, tidy.Say(fmt.Sprintf("Other intervals rest on %d draws "+
			"of a Bayesian bootstrap within strata, with half a subject added at either end of each group (seed %d).",
			e.Draws, s.Seed))...)
	}
	return f, nil
}

// target adds a warning to the answers that small strata bias. The area is not among them.
type target struct{ strata.Target }

// Ask implements engine.Target.
func (t target) Ask(run work.Run, at frame.Frame, questions []engine.Question) ([]engine.Answer, error) {
	answers, err := t.Target.Ask(run, at, questions)
	if err != nil || !t.Study.IsCoarse() {
		return answers, err
	}
	warning := engine.Warning{Code: string(tidy.Undercoverage), Text: fmt.Sprintf("The strata have few controls, "+
		"so a case's FPF moves in steps of about %.2g. The AUC and its interval hold, "+
		"but the curve is too high at low FPFs, by more than its intervals allow: "+
		"for points of the curve, adjust by a regression on what the strata stand for.", t.Study.Coarseness())}
	for i, q := range questions {
		if q.Kind != engine.AUC && q.Kind != engine.Optimum {
			answers[i].Warnings = append(answers[i].Warnings, warning)
		}
	}
	return answers, nil
}
