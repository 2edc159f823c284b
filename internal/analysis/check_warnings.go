package analysis

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/check"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/formula"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

func (f *Fit) warnOfMisfit(r check.Report) {
	areas := fmt.Sprintf("AUC is %.2f, where counting gives %.2f", r.Model, r.Counted)
	if f.Target == tidy.Conditional {
		areas = fmt.Sprintf("AUC averages %.2f over the cases, where counting among like subjects gives %.2f",
			r.Model, r.Counted)
	}
	if f.Account.Unseen {
		areas += " among those enrolled"
	}
	if !f.Verdict.Misfit {
		if r.Departs() {
			f.Notef("The model's %s. It departs from the count on purpose, by leaving out outliers.", areas)
		}
		return
	}
	findings := slices.Clone(f.Findings)
	if r.AreaOff() || r.Gap() >= 0.02 {
		findings = append(findings, "its "+areas)
	}
	if group, found := r.Misshapen(); found && (r.Shapes[group].Gap() >= 0.02 || len(findings) == 0) {
		findings = append(findings, shapeFinding(group, r.Shapes[group]))
	}
	if s := r.Spread; s != nil {
		findings = append(findings, fmt.Sprintf("the spread of the %s runs from %.1f to %.1f times the "+
			"model's with %s, "+
			"so a %s of 0.90 may be %.2f", f.groupName(s.Group), s.Least, s.Most, s.Name, rateNames[s.Group],
			num.NormCDF(num.NormQuantile(0.9)/s.Most)))
	}
	f.WarnOfMisfit(findings...)
}

var rateNames = [2]string{"specificity", "sensitivity"}

func shapeFinding(group int, s check.Shape) string {
	model, counted := s.Model[s.Worst], s.Counted[s.Worst]
	if group == 0 {
		model, counted = 1-model, 1-counted
	}
	return fmt.Sprintf("a threshold with a %s of %.2f by the model has %.2f by count", rateNames[group], model, counted)
}

// WarnOfMisfit warns that the model does not fit, with the clauses that say how, and the remedy.
func (f *Fit) WarnOfMisfit(findings ...string) {
	subject := f.Marker().Name()
	f.Verdict.misfitted = []string{subject}
	if f.Classes != nil {
		subject += " in the classes " + words.List(f.Classes, "and")
	}
	f.Warnf(tidy.Misfit, "The model does not fit %s: %s. %s", subject, words.Join("; ", findings...), f.Remedy())
}

// Remedy says what to type in place of a model that does not fit.
func (f *Fit) Remedy() string {
	mk, advice := f.Marker(), f.adviceOnTies()
	if advice == "" && f.Verdict.lacksTerm {
		advice = "Add the missing term. Failing that, "
	}
	if advice == "" && f.Advice.Spreads != "" && f.Verdict.report.SpreadsDiffer() {
		advice = f.Advice.Spreads + " Failing that, "
	}
	switch {
	case f.MarkerScale != study.AutoScale && !f.ScaleChosen && mk.Scores == nil && !f.Verdict.OrderOnly:
		return advice + "MarkerScale(roc.AutoScale) (--marker-scale auto) looks for a scale on which it does."
	case f.Advice.Otherwise != "":
		return advice + f.Advice.Otherwise
	case f.Outcome.Kind == study.FollowUp:
		return "IPCW (--method ipcw) needs no model of the marker."
	case f.Target == tidy.Pooled:
		return advice + "Empirical (--method empirical) needs no model."
	}
	return advice + "Empirical with By in place of the formula (--method empirical --by COL, with no --cond or " +
		"--adjust) counts within subgroups, and needs no model."
}

// adviceOnTies begins the remedy for a marker with few values, or a pile at either end. No scale mends those.
func (f *Fit) adviceOnTies() string {
	const fewest, leastShare, mostGrades = 5, 0.05, 10
	mk := f.Marker()
	if !mk.Measured() || f.Outcome.Kind != study.TwoClasses || f.Needs.Several {
		return ""
	}
	s := curve.Tally(lists.Map(mk.Unscaled(), func(v float64) float64 { return mk.Sign * v }), f.AllTallies())
	if len(s.Values) <= mostGrades && s.Total() >= 3*float64(len(s.Values)) {
		return fmt.Sprintf("The marker has only %d values: if they are grades, use Ordinal with Transform "+
			"(--ordinal --method transform). Otherwise ", len(s.Values))
	}
	count := func(k int) float64 { return s.Below[k+1] - s.Below[k] }
	isPile := func(end, next int) bool { return count(end) >= max(fewest, leastShare*s.Total(), 3*count(next)) }
	end, sign, limit := 0, "<", s.Values[0]
	switch last := len(s.Values) - 1; {
	case isPile(0, 1) && limit == 0: // The limit is then at most the least result that was measured.
		limit = s.Values[1]
	case isPile(0, 1):
	case isPile(last, last-1):
		end, sign, limit = last, ">", s.Values[last]
	default:
		return ""
	}
	return fmt.Sprintf("%.0f%% of the results are exactly %s: if that marks a detection limit, write them as %s%s "+
		"and use Transform (--method transform), which models it. Otherwise ",
		100*count(end)/s.Total(), words.FullPrecision(s.Values[end]), sign, words.FullPrecision(limit))
}

func (f *Fit) warnOfTerm(t *check.Term) {
	if t == nil {
		return
	}
	lack, repaired := f.repair(t)
	if len(f.Markers) > 1 {
		lack = "what " + f.Marker().Name() + " needs: " + lack
	}
	// A shift of one group by d standard deviations moves a binormal AUC by up to d·φ(0)/√2.
	effect := 2*num.NormCDF(t.Shift/(2*math.Sqrt2)) - 1
	call, flag := "Cond", "--cond"
	switch {
	case f.Target == tidy.Adjusted:
		call, flag = "Adjust", "--adjust"
	case t.Group == 1 && f.CasesFormula != nil:
		call, flag = "CondCases", "--cond-cases"
	}
	f.Warnf(tidy.MissingTerm, "The formula lacks %s. It misplaces some %s by %.1f standard deviations, "+
		"and an AUC there may be off by %.2f. Use %s(%q) (%s %s).", lack, f.groupName(t.Group), t.Shift,
		effect, call, repaired, flag, words.Argument(repaired.String()))
}

// repair words a missing term, and returns the formula that has it.
func (f *Fit) repair(t *check.Term) (string, formula.Formula) {
	given := f.FormulaOf(t.Group)
	written := func(name string) string {
		columns := slices.Concat(given.Columns(), f.FormulaOf(1-t.Group).Columns())
		return columns[slices.IndexFunc(columns, func(column string) bool { return f.Data.Col(column).Name() == name })]
	}
	first := t.Names[0]
	switch t.Lack {
	case check.Code:
		return "a factor for " + first + ", whose few values do not act in a line", given.AsFactor(written(first))
	case check.Effect:
		return "an effect of " + first + " in the " + f.groupName(t.Group),
			given.WithTermOf(f.FormulaOf(1-t.Group), written(first))
	case check.Bend:
		return "a bend in " + first, f.Settled(t.Group).WithBend(written(first))
	}
	second := t.Names[1]
	if f.IsFactor(second) {
		first, second = second, first
	}
	return "an interaction of " + first + " and " + second,
		given.WithInteraction(written(first), written(second), f.IsFactor(first))
}

// warnOfFewSubjects warns of a group, or a level of a factor within one, that is too small for the model.
func (f *Fit) warnOfFewSubjects() {
	const perParameter = 5
	for _, group := range f.Modelled() {
		n, width := f.Subjects()[group], 1
		if f.Target != tidy.Pooled {
			design, err := f.Settled(group).TalliedDesign(f.Covariates[group], f.Tallies(group), false)
			if err == nil {
				width = design.Width()
			}
		}
		if n >= perParameter*(width+1) {
			continue
		}
		remedy := "Use a simpler formula"
		if width == 1 {
			remedy = "Empirical (--method empirical) assumes less"
		}
		subjects := words.Counted(n, [2]string{"control", "case"}[group])
		if f.Classes != nil {
			subjects = fmt.Sprint(n, " ", f.groupName(group))
		}
		// Twice the standard error of an AUC from n/width subjects.
		f.Warnf(tidy.FewSubjects, "%s are too few for a model with %s, or for a check of it: an AUC may be "+
			"off by %.1f. %s, or find at least %d.",
			subjects, words.Counted(width, "coefficient"),
			min(0.6*math.Sqrt(float64(width)/float64(n)), 0.5), remedy, perParameter*(width+1))
	}
	for _, name := range slices.DeleteFunc(f.CovariatesOf(0, 1), func(name string) bool { return !f.IsFactor(name) }) {
		f.warnOfThinLevels(name)
	}
}

func (f *Fit) warnOfThinLevels(name string) {
	const fewest = 5
	col := f.Data.Col(name).AsFactor()
	counts := make([][2]int, len(col.Levels()))
	for i, group := range f.Membership {
		if group != study.Dropped && col.Code(i) >= 0 {
			counts[col.Code(i)][group] += f.SubjectsIn(i)
		}
	}
	for _, group := range f.Modelled() {
		var absent, thin []string
		for k, level := range col.Levels() {
			switch n := counts[k][group]; {
			case counts[k] == [2]int{} || !slices.Contains(f.CovariatesOf(group), name):
			case n == 0:
				absent = append(absent, level)
			case n < fewest:
				thin = append(thin, level)
			}
		}
		const remedy = "Merge levels with Derive (--derive), or leave them out with Where (--where)."
		if len(absent) > 0 {
			f.Warnf(tidy.FewSubjects, "No %s have %s = %s, so there is no curve for them, and the tables "+
				"leave them out. %s",
				f.groupName(group), name, words.List(absent, "or"), remedy)
		}
		if len(thin) > 0 {
			f.Warnf(tidy.FewSubjects, "Fewer than %d %s have %s = %s: an AUC there may be off by 0.3 or more. %s",
				fewest, f.groupName(group), name, words.List(thin, "or"), remedy)
		}
	}
}
