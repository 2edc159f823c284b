package generalized

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/accuracy"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/twosided"
	"github.com/rocbook/rocbook/internal/tidy"
)

// ListRules implements RuleLister.
func (m twoEnds) ListRules(f *analysis.Fit, out *tidy.Content, setting accuracy.Setting, cutoffs []float64) error {
	rules, err := readPairs(f, cutoffs)
	if err != nil {
		return err
	}
	binormal := f.Account.Binormal
	if len(rules) == 0 {
		if rules, err = everyPair(f, out, binormal); err != nil {
			return err
		}
	}
	summarise := countedPairs
	if binormal {
		summarise = m.drawnPairs
	}
	summaries, err := summarise(f, out, setting, rules)
	for i, summary := range summaries {
		at := tidy.Along(tidy.Along(nil, "lower_cutoff", rules[i].LowThreshold), "upper_cutoff", rules[i].Threshold)
		analysis.AddRule(out, ruleOf(f, rules[i]), at, summary)
	}
	return err
}

func readPairs(f *analysis.Fit, cutoffs []float64) (rules []curve.Point, err error) {
	if len(cutoffs)%2 == 1 || len(cutoffs) > 2*analysis.MaxRules {
		return nil, fault.Usagef("the cut-offs of a generalized curve come in pairs, lower then upper, "+
			"and at most %d: there are %d numbers", analysis.MaxRules, len(cutoffs))
	}
	known := f.Marker().Known
	for pair := range slices.Chunk(cutoffs, 2) {
		if !(pair[0] <= pair[1]) {
			return nil, fault.Usagef("a pair of cut-offs is the lower and then the upper, not %v and %v",
				pair[0], pair[1])
		}
		for _, c := range pair {
			if !math.IsInf(c, 0) && (c < known.Lower || c > known.Upper) {
				return nil, fmt.Errorf("the cut-off %v lies beyond a detection limit of %s, "+
					"where its rates are not known", c, f.Info.Marker)
			}
		}
		rules = append(rules, curve.Point{LowThreshold: pair[0], Threshold: pair[1]})
	}
	return rules, nil
}

// everyPair lists rules from the most sensitive to the most specific.
func everyPair(f *analysis.Fit, out *tidy.Content, binormal bool) (rules []curve.Point, err error) {
	if !binormal {
		out.Notef("These are the pairs that no other beats on both rates. " +
			"They were picked from these data, which flatters them.")
		samples := f.SortedSamples()
		e := twosided.NewEmpirical(samples[0], samples[1])
		rules = e.Points()
		slices.Reverse(rules)
		for i, p := range rules { // Drop the digits that rounding adds to a midpoint.
			short := e.AtPair(words.Rounded(p.LowThreshold, 15), words.Rounded(p.Threshold, 15))
			if short.FPF == p.FPF && short.TPF == p.TPF {
				rules[i] = short
			}
		}
		return rules, nil
	}
	out.Notef("A smooth curve has no list of operating points: these are the best pairs at FPF 0.99, 0.98, ..., 0.01.")
	open, err := twosided.Between(f.Ensemble, f.Models).Open(frame.Frame{})
	if err != nil {
		return nil, err
	}
	curves := open()
	if err := curves.Load(engine.Estimate); err != nil {
		return nil, err
	}
	for percent := 99.0; percent > 0; percent-- {
		p := curves.At(0).AtFPF(percent / 100)
		low, high := f.Marker().FromScale(p.LowThreshold), f.Marker().FromScale(p.Threshold)
		rules = append(rules, curve.Point{LowThreshold: words.Rounded(low, 12), Threshold: words.Rounded(high, 12)})
	}
	return rules, nil
}

func countedPairs(f *analysis.Fit, out *tidy.Content, setting accuracy.Setting, rules []curve.Point) ([]accuracy.Summary, error) {
	analysis.NoteScoreIntervals(out)
	samples, summaries := f.SortedSamples(), make([]accuracy.Summary, len(rules))
	e := twosided.NewEmpirical(samples[0], samples[1])
	return summaries, f.Run.Do(len(rules), func(i int) error {
		p := e.AtPair(rules[i].LowThreshold, rules[i].Threshold)
		summaries[i] = setting.FromCounts(p.FPF, p.TPF, samples[0].Total(), samples[1].Total())
		return nil
	})
}

// drawnPairs asks about rule i as the cut-off i, so that the engine finds its rates and ratios in every draw.
func (m twoEnds) drawnPairs(
	f *analysis.Fit, out *tidy.Content, setting accuracy.Setting, rules []curve.Point,
) ([]accuracy.Summary, error) {
	numbered := f.Branch()
	onScale := lists.Map(rules, func(p curve.Point) curve.Point {
		return curve.Point{LowThreshold: f.Marker().ToScale(p.LowThreshold), Threshold: f.Marker().ToScale(p.Threshold)}
	})
	numbered.Curves, numbered.NumberedRules = twosided.Numbered(f.Ensemble, m.draws, onScale), true
	return numbered.Result().DrawnAccuracy(out, setting, num.Linspace(0, float64(len(rules)-1), len(rules)))
}

// ruleOf returns the rule of a pair of cut-offs, without an end that is not used.
func ruleOf(f *analysis.Fit, p curve.Point) tidy.Rule {
	rule := tidy.Rule{Marker: f.Info.Marker}
	add := func(sign, cutoff float64) {
		if math.IsInf(sign*cutoff, 1) {
			return
		}
		value := words.FullPrecision(cutoff)
		if f.Marker().Scores != nil {
			value = cmp.Or(f.Marker().ToCategory(tidy.Row{Estimate: cutoff}, sign).Term, value)
		}
		rule.Bounds = append(rule.Bounds, tidy.Inclusive(sign, value))
	}
	add(-1, p.LowThreshold)
	add(1, p.Threshold)
	return rule
}
