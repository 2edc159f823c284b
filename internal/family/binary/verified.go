package binary

import (
	"cmp"
	"fmt"
	"math"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/verification"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// correct describes one test whose subjects were not all verified.
func (r *report) correct(a study.Spec, o *analysis.Options) error {
	switch {
	case len(a.Markers) > 1 || a.By != "":
		return fault.Usagef("{Verification|--verification} corrects one test in one population")
	case r.limits != tidy.Inversion:
		return fault.Usagef("{Verification|--verification} has no %s interval", r.limits)
	}
	p, err := verification.Read(a, needs, o)
	if err != nil {
		return err
	}
	r.Study, r.names = p.Study, a.Markers
	if err := r.readMarkers(PositiveKey.Get(o)); err != nil {
		return err
	}
	results := lists.Map(p.Rows(0), func(row int) result { return r.results[0][row] })
	c, seen := countVerified(p, results)
	if min(c[1].n, c[2].n) == 0 {
		return fmt.Errorf("%.0f subjects with a positive result were verified and %.0f with a negative one: "+
			"no correction is possible without some of each", c[1].n, c[2].n)
	}
	draws := analysis.DrawsKey.Get(o)
	if err := cmp.Or(o.Check(), p.Fit()); err != nil {
		return err
	}
	r.account.Estimator = beggGreenesSentences
	r.account.Limits = tidy.Say("The "+words.Percent(r.Level)+" confidence intervals combine the score "+
		"intervals of the share of positive results and of the two predictive values (Newcombe 2011).", newcombe2011)
	if !p.OnResultAlone() {
		r.account.Estimator = p.Sentences()
		r.account.Limits = append(r.account.Limits, tidy.Say(fmt.Sprintf("Each predictive value counts "+
			"for as many subjects as its weights and %d resamples (seed %d) imply, a step of rocbook's own.", draws, r.Seed))...)
		if c, err = weigh(p, results, c, draws); err != nil {
			return err
		}
	}
	r.addCorrected(c)
	r.addCells("", seen)
	return nil
}

// countVerified returns Begg and Greenes's three shares, and the table of the verified subjects.
func countVerified(p *verification.Sample, results []result) (corrected, Table) {
	var seen Table
	var positives, all float64
	for i, y := range results {
		positives, all = positives+p.Count(i)*float64(y), all+p.Count(i)
		if verified, diseased := p.Known(i); verified {
			seen.add(num.Indicator(diseased), y, p.Count(i))
		}
	}
	return corrected{{positives, all}, seen.ppv(), seen.npv().rest()}, seen
}

// weigh returns the three shares under the models' weights. A predictive value counts for the fewer of the effective
// size of its verified subjects, and the size that would give it its bootstrap variance.
func weigh(p *verification.Sample, results []result, c corrected, draws int) (corrected, error) {
	shares := func(w *verification.Resampler, _ int, out []float64) {
		var t Table
		for i, y := range results {
			t.add(0, y, w.Weights[0][i])
			t.add(1, y, w.Weights[1][i])
		}
		out[0], out[1], out[2] = t.ppv().n/t.size(), t.ppv().p(), t.npv().rest().p()
	}
	open := func() engine.Evaluator { return engine.Using(p.Resampler(p.SeedFor("subjects")), shares) }
	task := engine.Task{Label: "Resampling", Points: 1, Width: 3, Open: open}
	answer, err := engine.Ensemble{Draws: draws, Level: p.Level}.Reduce(p.Run, task)
	if err != nil {
		return c, err
	}
	for k, cell := range answer.Cells {
		rate, n := num.Clamp(math.Round(cell.Estimate*1e10)/1e10, 0, 1), c[k].n
		if k > 0 {
			n = p.EffectiveSize(func(i int) bool { return (results[i] == positive) == (k == 1) })
			if size := rate * (1 - rate) / (cell.SE * cell.SE); size > 0 {
				n = min(n, size)
			}
		}
		c[k] = share{rate * n, n}
	}
	return c, nil
}

func (r *report) addCorrected(c corrected) {
	of := func(measure func(Table) share) estimate {
		return c.estimate(func(t Table) float64 { return measure(t).p() }, r.Level)
	}
	r.add("sensitivity", "", of(Table.sensitivity))
	r.add("specificity", "", of(Table.specificity))
	if r.prevalence == 0 {
		r.add("ppv", "", c[1].estimate(proportionLimits, r.Level))
		r.add("npv", "", c[2].rest().estimate(proportionLimits, r.Level))
		r.add("accuracy", "", of(Table.accuracy))
		r.add("prevalence", "", of(Table.prevalence))
	}
	plus := c.estimate(func(t Table) float64 { return t.sensitivity().p() / t.specificity().rest().p() }, r.Level)
	minus := c.estimate(func(t Table) float64 { return t.sensitivity().rest().p() / t.specificity().p() }, r.Level)
	odds := Table{TP: c[1].x, FP: c[1].rest().x, FN: c[2].x, TN: c[2].rest().x}.scoreOdds(r.Level)
	r.addRatios("", plus, minus, odds)
	r.out.Notef("The measures are corrected for partial verification. The table counts the verified subjects alone.")
}
