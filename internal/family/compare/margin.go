package compare

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/tidy"
)

// ScoreSentences describes the interval of [interval.Area.Minus].
var ScoreSentences = tidy.Say("In a small study or near an AUC of 1, a difference of areas has rocbook's score " +
	"interval, whose variance is that at the difference tested.")

// A Score is a contrast whose statistic is Student's t, or normal if DF is 0.
type Score struct {
	interval.Contrast
	DF float64
}

// Estimate returns the difference with the limits that invert its test.
func (s Score) Estimate(level float64) Estimate {
	limits := s.Within(critical(level, s.DF))
	return Estimate{s.Value, s.SE, limits.Lower, limits.Upper}
}

// AddMargin adds the test that the first of two is less than the margin under the second.
func (s Score) AddMargin(out *tidy.Content, margin float64, at ...tidy.Coordinate) {
	outcome, err := ratioTest(Estimate{Value: s.Value + margin, SE: math.Sqrt(s.Variance(-margin))}, s.DF, Greater)
	if err != nil {
		out.Notef("The difference has no estimated variance, so there is no test of non-inferiority.")
		return
	}
	out.Rows = append(out.Rows, tidy.CellRow("noninferiority_p", engine.Exact(outcome.P), at...))
}

// critical returns the number of standard errors to each limit: Student's, or for df 0 the normal's.
func critical(level, df float64) float64 {
	if df > 0 {
		return -distuv.StudentsT{Sigma: 1, Nu: df}.Quantile((1 - level) / 2)
	}
	return num.CriticalZ(level)
}

// readMargin leaves the option unread, and so refused, for a test that has no standard error.
func (c *contest) readMargin(o *analysis.Options) error {
	if c.test.Test > Bootstrap || PartialKey.Given(o) {
		return nil
	}
	c.margin = analysis.MarginKey.Get(o)
	if c.margin > 0 && len(c.curves.Curves) > 2 {
		return fault.Usagef("{Margin|--margin} compares two curves, and there are %d", len(c.curves.Curves))
	}
	return nil
}

// score gives the lone pair of a pooled comparison the score interval, which agrees with the test against a margin.
func (c *contest) score(out *tidy.Content, result Result) {
	var areas [2]interval.Area
	for i, k := range c.curves.Curves {
		areas[i] = tableOf(k.rank(), k.Design, c.Level).
			Sized(interval.Area{Estimate: result.Areas[i].Value, Variance: result.Areas[i].SE * result.Areas[i].SE})
	}
	pair := &result.Pairs[0]
	pair.Score = Score{areas[0].Minus(areas[1], pair.Difference.SE), pair.DF}
	pair.Difference = pair.Score.Estimate(c.Level)
	out.Notef("With a margin, the interval of the difference is the one that agrees with the test of " +
		"non-inferiority. In a small study it is wider than without, and keeps its level.")
	out.Methods = append(out.Methods, ScoreSentences...)
}

func (c *contest) explainMargin(out *tidy.Content) {
	analysis.ExplainMargin(out, c.curves.Curves[0].Name, c.curves.Curves[1].Name, c.margin, c.Level)
}
