package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/accuracy"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/tidy"
)

// MaxRules limits the lines of one table of cut-offs.
const MaxRules = 200_000

const scoreNote = "Sensitivity and specificity have Wilson's score intervals. " +
	"Likelihood ratios have Koopman's, which also give those of predictive values."

// NoteScoreIntervals names the intervals of rules whose rates are counted.
func NoteScoreIntervals(out *tidy.Content) {
	out.Notef(scoreNote)
	out.Methods = append(out.Methods, tidy.Say("The measures of a given rule have score intervals instead: "+
		"those of Wilson (1927) for proportions, and of Koopman (1984) for ratios.",
		tidy.Wilson1927, tidy.Koopman1984)...)
}

// A RuleLister is a model whose rules are not single cut-offs. It adds its rules by [AddRule].
type RuleLister interface {
	ListRules(f *Fit, out *tidy.Content, setting accuracy.Setting, cutoffs []float64) error
}

// Accuracy returns the sensitivity, specificity and likelihood ratios of the rules with the given cut-offs.
// Each row's Detail spells out its rule. Without cut-offs it lists every operating point of a step curve,
// or a smooth curve at the marker's percentiles.
//
// The unweighted, unclustered empirical curve has score intervals (Wilson 1927; Koopman 1984). Other fits have
// the percentile limits of their draws. All treat the cut-off as fixed before the data were seen.
func (r Result) Accuracy(cutoffs ...float64) tidy.Table { return r.accuracy(0, cutoffs) }

// PredictiveValues returns the table of [Result.Accuracy], with the positive and negative
// predictive values at the prevalence where the test will be used.
func (r Result) PredictiveValues(prevalence float64, cutoffs ...float64) tidy.Table {
	if err := cmp.Or(r.Err(), checkPrevalence(prevalence)); err != nil {
		return tidy.FailedTable(err)
	}
	return r.accuracy(prevalence, cutoffs)
}

func checkPrevalence(p float64) error {
	if Proper(p) != nil {
		return fault.Usagef("the prevalence must lie between 0 and 1, such as 0.1, not %v", p)
	}
	return nil
}

// accuracy leaves out the predictive values if the prevalence is 0.
func (r Result) accuracy(prevalence float64, cutoffs []float64) tidy.Table {
	cutoffs = slices.Clone(cutoffs)
	return r.Answer("Accuracy at cut-offs", fmt.Sprint("accuracy ", prevalence, cutoffs), func() (out tidy.Content, err error) {
		if prevalence > 0 {
			out.Rows = []tidy.Row{tidy.ExactRow("prevalence", "", prevalence)}
		} else {
			out.Notef("Predictive values need the prevalence where the test will be used: " +
				"PredictiveValues (--prevalence).")
		}
		setting := accuracy.Setting{Level: r.Fit.Info.Level, Prevalence: prevalence}
		if source, ok := r.Fit.Model.(RuleLister); ok {
			err = source.ListRules(r.Fit, &out, setting, cutoffs)
		} else {
			err = r.addCutoffs(&out, setting, cutoffs)
		}
		return out, err
	})
}

// AddRule adds the measures of one rule, such as "bmi >= 30".
func AddRule(c *tidy.Content, rule tidy.Rule, at []tidy.Coordinate, summary accuracy.Summary) {
	row := tidy.Row{At: at, SE: math.NaN()}.Keyed(tidy.Key{Rule: &rule})
	for i, e := range summary {
		measure := accuracy.Measure(i)
		if math.IsNaN(e.Value) {
			if measure >= accuracy.LRPositive {
				c.Notef("A rule that gives everyone the same result has no likelihood ratio or predictive value " +
					"for the other result.")
			}
			continue
		}
		row.Quantity, row.Estimate, row.Lower, row.Upper = measure.String(), e.Value, e.Lower, e.Upper
		c.Rows = append(c.Rows, row)
		if e.Lower == e.Upper && measure <= accuracy.Specificity {
			c.Notef("Some intervals are degenerate: a rate that is the same in nearly every draw gets one " +
				"of no width, which understates the uncertainty.")
		}
	}
}

func (r Result) addCutoffs(out *tidy.Content, setting accuracy.Setting, cutoffs []float64) error {
	f := r.Fit
	if len(cutoffs) == 0 {
		if len(f.Results) == 0 || f.Info.Direction == tidy.Both {
			return fault.Usagef("the %s method has no single cut-offs to list", f.Info.Method)
		}
		cutoffs = f.everyCutoff(out)
	} else if err := f.checkCutoffs(cutoffs); err != nil {
		return err
	}
	at := r.Points()
	if n := len(at) * len(cutoffs); n > MaxRules {
		return fault.Errorf("the table would have %d lines, and the limit is %d: "+
			"choose some cut-offs{| with --cutoffs}", n, MaxRules)
	}
	summarise := r.DrawnAccuracy
	if f.Account.Counted && f.Design.Independent() {
		summarise = f.countedAccuracy
	}
	f.doubtCutoffs(out, f.Flipped(cutoffs)...)
	summaries, err := summarise(out, setting, f.Flipped(cutoffs))
	for i, summary := range summaries {
		cutoff := cutoffs[i%len(cutoffs)]
		AddRule(out, f.ruleAt(cutoff), tidy.Along(at[i/len(cutoffs)], "cutoff", cutoff), summary)
	}
	return err
}

// ruleAt returns the rule of a cut-off, as in "bmi >= 30" or "grade >= moderate".
func (f *Fit) ruleAt(cutoff float64) tidy.Rule {
	m, bound := f.Marker(), tidy.Inclusive(f.Sign(), words.FullPrecision(cutoff))
	strictly, limit, last := ">", m.Known.Upper, len(m.Scores)-1
	if f.Sign() < 0 {
		strictly, limit, last = "<", m.Known.Lower, 0
	}
	switch {
	case m.Scores != nil && math.IsInf(f.Sign()*cutoff, 1): // Nobody is positive.
		bound = tidy.Bound{Relation: strictly, Value: m.Column.Levels()[last]}
	case m.Scores != nil:
		bound.Value = cmp.Or(m.ToCategory(tidy.Row{Estimate: cutoff}, f.Sign()).Term, bound.Value)
	case !math.IsInf(limit, 0) && cutoff == math.Nextafter(limit, f.Sign()*math.Inf(1)): // Only censored results are positive.
		bound = tidy.Bound{Relation: strictly, Value: words.FullPrecision(limit)}
	}
	return tidy.Rule{Marker: f.Info.Marker, Bounds: []tidy.Bound{bound}}
}

func (f *Fit) countedAccuracy(out *tidy.Content, setting accuracy.Setting, cutoffs []float64) ([]accuracy.Summary, error) {
	NoteScoreIntervals(out)
	samples, summaries := f.SortedSamples(), make([]accuracy.Summary, len(cutoffs))
	return summaries, f.Run.Do(len(cutoffs), func(i int) error {
		fpf, tpf := samples[0].Above(cutoffs[i]), samples[1].Above(cutoffs[i])
		summaries[i] = setting.FromCounts(fpf, tpf, samples[0].Total(), samples[1].Total())
		return nil
	})
}

// DrawnAccuracy returns the summary of each cut-off at each row of the grid, with the limits of the fit's draws.
func (r Result) DrawnAccuracy(out *tidy.Content, setting accuracy.Setting, cutoffs []float64) ([]accuracy.Summary, error) {
	questions := []engine.Question{{Kind: engine.Cutoffs, Grid: cutoffs}, {Kind: engine.Cutoffs, Grid: cutoffs, Ratios: true}}
	answers, err := r.Fit.AskMeasured(r.view.grid, questions)
	if err != nil {
		return nil, err
	}
	r.Fit.Remark(out, answers[0])
	if r.Fit.Target == tidy.Adjusted {
		out.Notef("A cut-off's sensitivity is the adjusted curve's at its FPF: " +
			"that of all cases, each judged by the threshold with this FPF at their own covariates.")
	}
	estimate := func(c engine.Cell) accuracy.Estimate {
		return accuracy.Estimate{Value: c.Estimate, Lower: c.Lower, Upper: c.Upper}
	}
	var summaries []accuracy.Summary
	for rates, ratios := answers[0].Cells, answers[1].Cells; len(rates) > 0; rates, ratios = rates[2:], ratios[2:] {
		if math.IsNaN(rates[0].Estimate + rates[1].Estimate) {
			return nil, fmt.Errorf("the fit gives no rates at the cut-off %v", r.Fit.Sign()*cutoffs[len(summaries)%len(cutoffs)])
		}
		summary := setting.FromLimits(estimate(rates[0]), estimate(rates[1]), estimate(ratios[0]), estimate(ratios[1]))
		summaries = append(summaries, summary)
	}
	return summaries, nil
}

// everyCutoff returns the default cut-offs on the marker's own scale, from the most sensitive to the most specific.
func (f *Fit) everyCutoff(out *tidy.Content) []float64 {
	m := f.Marker()
	values := num.Sorted(m.Unscaled())
	var cutoffs []float64
	switch {
	case m.Scores != nil:
		cutoffs = append(slices.Compact(values), math.Inf(1))
	case f.Account.Ranks:
		cutoffs = between(slices.Compact(values))
	default:
		out.Notef("A smooth curve has no list of operating points: these are the marker's percentiles. " +
			"Any other cut-off can be asked for (--cutoffs).")
		for percent := 1; percent < 100; percent++ {
			cutoffs = append(cutoffs, words.Rounded(values[int(float64(len(values)-1)*float64(percent)/100)], 12))
		}
	}
	return lists.Map(slices.Compact(cutoffs), func(c float64) float64 { return f.Sign()*c + 0 })
}

// between returns a cut-off under, between and over the increasing values: midpoints, as for a threshold,
// but without the digits that rounding error adds. None lies over an infinite value.
func between(values []float64) []float64 {
	all := curve.NewSample(values)
	var cutoffs []float64
	for _, p := range slices.Backward(curve.NewStep(all, all).Points()) {
		if short := words.Rounded(p.Threshold, 15); all.Above(short) == p.TPF {
			p.Threshold = short
		}
		cutoffs = append(cutoffs, p.Threshold)
	}
	return cutoffs
}
