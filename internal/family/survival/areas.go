package survival

import (
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/survival/censored"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/tidy"
)

// The intervals that rest on the closed-form standard error.
const (
	scoreLimits tidy.Procedure = "score" // normal where that holds, and else the scaled score interval
	waldLimits  tidy.Procedure = "wald"
)

const (
	harrell1982 tidy.Work = "Harrell FE, Califf RM, Pryor DB, Lee KL, Rosati RA (1982). " +
		"Evaluating the yield of medical tests. JAMA 247, 2543–2546."
	uno2011 tidy.Work = "Uno H, Cai T, Pencina MJ, D'Agostino RB, Wei LJ (2011). " +
		"On the C-statistics for evaluating overall adequacy of risk prediction procedures " +
		"with censored survival data. Statistics in Medicine 30, 1105–1117."
)

var concordanceSentences = tidy.Say("Concordance is that of Harrell et al. (1982) over all follow-up, "+
	"and that of Uno et al. (2011) up to the horizon.", harrell1982, uno2011)

func areaSentences(limits tidy.Procedure, level float64) []tidy.Sentence {
	text := "The AUC has a " + words.Percent(level) + " confidence interval from its influence function: normal"
	if limits == scoreLimits {
		text += ", or with few events or near 1 a score interval scaled to that variance, a step of rocbook's own"
	}
	return tidy.Say(text + ".")
}

func areaOf(e censored.Estimate) interval.Area {
	return interval.Area{Estimate: e.Value, Variance: e.SE() * e.SE(), Controls: e.Controls, Cases: e.Cases}
}

func cellOf(e censored.Estimate, kind tidy.Procedure, level float64) engine.Cell {
	limits := areaOf(e).Limits(level)
	if kind == waldLimits {
		limits = areaOf(e).Normal(level)
	}
	cell := engine.Exact(e.Value)
	cell.Lower, cell.Upper, cell.SE = limits.Lower, limits.Upper, e.SE()
	return cell
}

// weightedArea returns the AUC at a horizon, counted with censoring weights.
func (f *Fit) weightedArea(k int) censored.Estimate {
	return f.endings.Area(f.cohort.ranked, f.horizons[k], f.controls)
}

// EffectiveSizes implements analysis.Weigher.
func (m overTime) EffectiveSizes(point int) [2]float64 {
	area := m.fitted.weightedArea(point)
	return [2]float64{area.Controls, area.Cases}
}

// closedAreas is a target whose areas have limits that need no resampling.
// They keep the bootstrap's standard error if there is one.
type closedAreas struct {
	resampled engine.Target
	fitted    *Fit
	limits    tidy.Procedure
	ensemble  engine.Ensemble
}

func (t closedAreas) Ask(run work.Run, at frame.Frame, questions []engine.Question) ([]engine.Answer, error) {
	answers, err := t.resampled.Ask(run, at, questions)
	i := slices.IndexFunc(questions, func(q engine.Question) bool { return q.Kind == engine.AUC })
	if err != nil || i < 0 {
		return answers, err
	}
	f := t.fitted
	return answers, run.Do(len(f.horizons), func(k int) error {
		cell := &answers[i].Cells[k]
		closed := cellOf(f.weightedArea(k), t.limits, t.ensemble.Level)
		cell.Lower, cell.Upper = min(closed.Lower, cell.Estimate), max(closed.Upper, cell.Estimate)
		if t.ensemble.Draws == 0 {
			cell.SE = closed.SE
		}
		return nil
	})
}

// Concordance returns Harrell's C, and Uno's C up to each horizon.
func Concordance(r analysis.Result) tidy.Table {
	return r.AnswerOnce("Concordance", "concordance", func() (tidy.Content, error) {
		m, ok := r.Fit.Model.(overTime)
		if !ok {
			return tidy.Content{}, fault.Usagef("the %s method has no follow-up: concordance comes from "+
				"{Survival|rocbook survival}", r.Fit.Info.Method)
		}
		c, f := m.subjects, m.fitted
		add := func(quantity string, e censored.Estimate, at []tidy.Coordinate) tidy.Row {
			return tidy.CellRow(quantity, cellOf(e, r.Fit.Info.Interval, c.Level), at...)
		}
		out := tidy.Content{Rows: make([]tidy.Row, 1+len(c.horizons)), Methods: concordanceSentences}
		pairs := f.endings.Pairs(f.cohort.ranked)
		out.Rows[0] = add("harrell_c", pairs.Harrell(), nil)
		c.noteConcordance(&out)
		return out, r.Fit.Run.Do(len(c.horizons), func(k int) error {
			out.Rows[1+k] = add("uno_c", pairs.Uno(c.horizons[k]), c.at(k))
			return nil
		})
	})
}

func (c *followed) noteConcordance(out *tidy.Content) {
	if len(c.competing) > 0 {
		out.Notef("Harrell's and Uno's C count competing events as censored.")
	}
}
