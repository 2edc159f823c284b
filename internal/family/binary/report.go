package binary

import (
	"cmp"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/verification"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A report is the analysis of one or more yes-or-no tests, while it is being written.
type report struct {
	*study.Study
	limits tidy.Procedure
	// prevalence is 0 for the sample's own.
	prevalence float64

	results [][]result // by marker, then row
	rule    string
	names   []string
	tables  []Table
	pairs   pairing

	out     tidy.Content
	account tidy.Account
}

// Run describes each marker, or one marker in each subgroup, and compares them if they are two.
func Run(a study.Spec, opts ...analysis.Option) tidy.Table {
	o := analysis.NewOptions(opts...)
	o.Subject = "this analysis of a yes-or-no test"
	r := &report{limits: analysis.IntervalKey.Fallback(tidy.Inversion).Get(o), prevalence: PrevalenceKey.Get(o)}
	err := cmp.Or(admit(a), a.Admit(needs), o.Invalid(),
		fault.OneOf("interval", r.limits, tidy.Inversion, scoreLimits, exactLimits, logLimits))
	switch {
	case err != nil:
	case verification.FormulaKey.Given(o):
		err = r.correct(a, o)
	default:
		err = r.describe(a, o)
	}
	if err = cmp.Or(err, o.Check()); err != nil {
		return tidy.FailedTable(err)
	}
	r.Direction = "" // No side points to disease.
	info := r.Describe()
	info.Interval = r.limits
	rule := tidy.Say(r.rule)
	if r.fromTables() { // No column of the user's holds these.
		info.Counts, info.Status, rule = "", "", nil
	} else {
		r.Notef("%s", r.rule)
	}
	r.out.Rows, r.out.Notes = append(r.out.Rows, r.Outcome.Rows...), slices.Concat(r.Notes, r.out.Notes)
	r.account.Subjects, r.account.Figures = append(r.SubjectSentences(), rule...), r.figures
	title := words.Join(" by ", "Accuracy of "+r.MarkersInBrief(), r.By)
	return tidy.NewTable(tidy.Source{Title: title, Info: info, Account: r.account}, r.out)
}

func admit(a study.Spec) error {
	switch {
	case a.Err() != nil:
		return a.Err()
	case a.Target != tidy.Pooled:
		return fault.Usagef("a yes-or-no test cannot honour {Cond or Adjust|--cond or --adjust}: {By|--by} gives subgroups")
	case a.Weights != "" || a.Cluster != "":
		return fault.Usagef("a yes-or-no test cannot honour {Weights or Cluster|--weights or --cluster}: " +
			"{Empirical().Accuracy(1)|rocbook fit --cutoffs 1 --accuracy} does, on a marker of 0 and 1")
	case a.Ordinal || slices.ContainsFunc(a.Markers, func(name string) bool { return a.DirectionOf(name) != tidy.Higher }):
		return fault.Usagef("a yes-or-no test has no direction or categories: name its positive value with " +
			"{Positive|--marker COL=VALUE}")
	case len(a.Markers) > 1 && a.By != "":
		return fault.Usagef("give several markers, or one marker by subgroup, but not both at once")
	}
	return nil
}

// describe counts the tables of subjects who were all verified.
func (r *report) describe(a study.Spec, o *analysis.Options) error {
	whole, err := study.ReadWhole(a)
	if err != nil {
		return err
	}
	r.Study = study.Begin(whole.Spec, needs)
	r.Membership = whole.Membership
	r.AddTexts(a.Data.Select(append(slices.Clip(a.Markers), r.Status)...).Notes()...)
	r.Add(whole.Notes...)
	if err := r.readMarkers(PositiveKey.Get(o)); err != nil {
		return err
	}
	if err := r.count(); err != nil {
		return err
	}
	if slices.Contains(r.Membership, study.Dropped) {
		r.Notef("If the rows without a status were not verified because of their result, these measures are biased: " +
			"Verification (--verification) corrects them.")
	}
	r.account.Estimator, r.account.Limits = countedSentences, r.limitSentences()
	for k, t := range r.tables {
		r.addTable(r.term(k), t)
	}
	switch {
	case len(r.tables) == 2:
		r.compare(o)
	case len(r.tables) > 2:
		r.out.Notef("Only two tests, or two subgroups, are compared: name just those.")
	}
	return nil
}

// term tells the rows of several tables apart.
func (r *report) term(table int) string {
	if len(r.names) == 1 {
		return ""
	}
	return r.names[table]
}

// add leaves out a measure that the data do not define.
func (r *report) add(quantity, term string, e estimate) {
	if math.IsNaN(e.value) {
		r.out.Notef("A measure whose denominator is empty, as when no result is positive, is left out.")
		return
	}
	if math.IsInf(e.se, 0) {
		e.se = math.NaN()
	}
	r.out.Rows = append(r.out.Rows, tidy.Row{Quantity: quantity, Term: term, Estimate: e.value, Lower: e.Lower,
		Upper: e.Upper, SE: e.se})
}

func (r *report) addTable(term string, t Table) {
	ofShare, ratio, odds := proportionLimits, scoreRatio, t.scoreOdds
	switch r.limits {
	case scoreLimits:
		ofShare = interval.Wilson
		if slices.ContainsFunc([]float64{t.TP, t.FP, t.FN, t.TN}, func(n float64) bool { return n == 1 || n == 2 }) {
			r.out.Warnf(tidy.Undercoverage, "With one or two subjects in a cell, Wilson's 95%% interval covers as little "+
				"as 0.84. The default intervals keep their level: leave out Interval (--interval).")
		}
	case exactLimits:
		ofShare = interval.ClopperPearson
	case logLimits:
		ratio, odds = logRatio, t.logOdds
		if min(t.TP, t.FP, t.FN, t.TN) == 0 {
			r.out.Notef("A ratio that rests on an empty cell has no logarithmic interval: the default one exists.")
		}
	}
	se, sp := t.sensitivity(), t.specificity()
	plus, minus := ratio(se, sp.rest(), r.Level), ratio(se.rest(), sp, r.Level)
	r.add("sensitivity", term, se.estimate(ofShare, r.Level))
	r.add("specificity", term, sp.estimate(ofShare, r.Level))
	if r.prevalence == 0 {
		r.add("ppv", term, t.ppv().estimate(ofShare, r.Level))
		r.add("npv", term, t.npv().estimate(ofShare, r.Level))
		r.add("accuracy", term, t.accuracy().estimate(ofShare, r.Level))
		r.add("prevalence", term, t.prevalence().estimate(ofShare, r.Level))
		r.out.Notef("Predictive values and accuracy hold at the sample's prevalence. For a case-control study " +
			"give Prevalence (--prevalence).")
	}
	r.addRatios(term, plus, minus, odds(r.Level))
	r.addCells(term, t)
}

// addRatios adds the three ratios, after the predictive values that they imply at a given prevalence.
func (r *report) addRatios(term string, plus, minus, odds estimate) {
	if r.prevalence > 0 {
		posterior := func(e estimate) estimate {
			after := func(ratio float64) float64 { return 1 / (1 + (1-r.prevalence)/(r.prevalence*ratio)) }
			return estimate{after(e.value), interval.Limits{Lower: after(e.Lower), Upper: after(e.Upper)}, math.NaN()}
		}
		missed := posterior(minus)
		r.add("ppv", term, posterior(plus))
		r.add("npv", term, estimate{1 - missed.value, missed.Complement(), math.NaN()})
		r.out.Rows = append(r.out.Rows, tidy.NamedRow("prevalence", term, r.prevalence))
	}
	r.add("lr_positive", term, plus)
	r.add("lr_negative", term, minus)
	r.add("dor", term, odds)
}

func (r *report) addCells(term string, t Table) {
	for i, n := range []float64{t.FP, t.TP, t.TN, t.FN} {
		row := tidy.ExactRow([]string{"test_positive", "test_negative"}[i/2], tidy.GroupNames[i%2], n)
		r.Outcome.Rows = append(r.Outcome.Rows, tidy.Termed(term, row))
	}
}

// The measures that two tests are compared in.
var (
	comparedNames = []string{"sensitivity", "specificity", "ppv", "npv"}
	compared      = []func(Table) share{Table.sensitivity, Table.specificity, Table.ppv, Table.npv}
)

// compare adds the differences between two tests, first minus second.
func (r *report) compare(o *analysis.Options) {
	margin, paired := analysis.MarginKey.Get(o), r.By == ""
	r.out.Notef("Each difference is %s minus %s.", r.names[0], r.names[1])
	measures := comparedNames
	if r.prevalence > 0 {
		measures = measures[:2]
		r.out.Notef("Predictive values are compared only at the sample's own prevalence.")
	}
	r.account.Test = independentSentences
	if paired {
		r.account.Test = pairedSentences
		if r.limits == exactLimits {
			r.account.Test = slices.Concat(pairedSentences, tidy.Say("That test was exact."))
		}
	}
	if paired && r.prevalence == 0 {
		r.account.Test = slices.Concat(r.account.Test, predictiveSentences[PredictiveTestKey.Get(o)],
			predictiveLimitSentences)
	}
	for i, measure := range measures {
		a, b := compared[i](r.tables[0]), compared[i](r.tables[1])
		if a.n == 0 || b.n == 0 {
			continue
		}
		c, pairs := independent(a, b), [2]pairing{r.pairs, r.pairs.negated()}[i%2]
		switch {
		case paired && i < 2:
			c = pairs.cases.tango()
		case paired:
			c = pairs.kosinski()
		}
		p := twoSided(c.Z(0))
		switch {
		case paired && i < 2 && r.limits == exactLimits:
			p = pairs.cases.exactP()
		case paired && i >= 2 && PredictiveTestKey.Get(o) == leisenring:
			p = twoSided(pairs.leisenring())
		}
		r.add("difference", measure, differenceOf(c, r.Level))
		r.out.Rows = append(r.out.Rows, tidy.NamedRow("p_value", measure, p))
		if margin > 0 {
			r.out.Rows = append(r.out.Rows, tidy.NamedRow("noninferiority_p", measure, num.NormCDF(-c.Z(-margin))))
		}
		if paired && i >= 2 {
			r.add("ratio", measure, pairs.predictiveRatio(r.Level))
		}
	}
	if margin > 0 {
		analysis.ExplainMargin(&r.out, r.names[0], r.names[1], margin, r.Level)
	}
}

func twoSided(z float64) float64 { return 2 * num.NormCDF(-math.Abs(z)) }

// figures draws the four proportions of each test as a forest, beside the differences if there are any.
func (r *report) figures(t tidy.Table) []tidy.View {
	names := make([]string, len(comparedNames))
	for i, name := range comparedNames {
		names[i] = tidy.Label(name)
	}
	own := tidy.Panel{X: tidy.Axis{Label: "Proportion", Max: 1}, Y: tidy.Axis{Names: names}}
	differences := tidy.Panel{Y: own.Y, Marks: []tidy.Mark{{Kind: tidy.Vertical, X: []float64{0}}}}
	for _, row := range t.Rows {
		if i := slices.Index(comparedNames, row.Quantity); i >= 0 {
			k, n := max(0, slices.Index(r.names, row.Term)), float64(len(r.names))
			height := float64(i) + 0.7*((float64(k)+0.5)/n-0.5)
			own.Marks = append(own.Marks, tidy.ForestMarks(row.Term, k, height, []tidy.Row{row})...)
		}
		if i := slices.Index(comparedNames, row.Term); i >= 0 && row.Quantity == "difference" {
			differences.X.Label = r.names[0] + " minus " + r.names[1]
			differences.Marks = append(differences.Marks, tidy.ForestMarks("", tidy.Black, float64(i), []tidy.Row{row})...)
		}
	}
	panels := slices.DeleteFunc([]tidy.Panel{own, differences}, func(p tidy.Panel) bool { return len(p.Marks) < 2 })
	if len(panels) == 0 {
		return nil
	}
	return []tidy.View{{Title: t.Title, Panels: panels}}
}
