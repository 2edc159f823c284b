package compare

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/tidy"
)

// compute runs the test, and returns its rows and notes.
func (c *contest) compute() (tidy.Content, error) {
	result, err := Compare(c.curves, c.test)
	if errors.Is(err, ErrNoVariance) {
		err = fmt.Errorf("%w, so this test has no p-value: the permutation test needs no variance", err)
	}
	if err != nil {
		return tidy.Content{}, err
	}
	out := tidy.Content{Rows: c.sizeRows(), Notes: c.Notes}
	curves, aucs := c.curveRows()
	if err := c.addAreas(&out, result.Areas, aucs); err != nil {
		return out, err
	}
	if c.margin > 0 {
		c.score(&out, result)
	}
	c.addTests(&out, result)
	if c.margin > 0 {
		result.Pairs[0].Score.AddMargin(&out, c.margin)
		c.explainMargin(&out)
	}
	c.explain(&out, result)
	out.Rows = append(out.Rows, curves...)
	return out, nil
}

func estimateRow(quantity string, e Estimate, at ...tidy.Coordinate) tidy.Row {
	return tidy.Row{Quantity: quantity, At: at, Estimate: e.Value, Lower: e.Lower, Upper: e.Upper, SE: e.SE}
}

func (c *contest) sizeRows() []tidy.Row {
	rows := c.CountRows()
	for _, k := range c.curves.Curves {
		for group, n := range k.Design.Subjects() {
			if !c.curves.Paired {
				rows = append(rows, tidy.Termed(k.Name, tidy.ExactRow("n", tidy.GroupNames[group], float64(n))))
			}
		}
	}
	return rows
}

// curveRows returns each curve and their unweighted mean on FPF 0, 0.01, ..., 1, and the curves' AUCs.
func (c *contest) curveRows() (rows []tidy.Row, aucs []float64) {
	fpf := num.Linspace(0, 1, 101)
	tpf, sum := make([]float64, len(fpf)), make([]float64, len(fpf))
	for _, k := range c.curves.Curves {
		step := k.Step()
		step.TPF(tpf, fpf)
		aucs = append(aucs, step.AUC())
		for i, y := range tpf {
			rows = append(rows, tidy.Termed(k.Name, tidy.CellRow("roc", engine.Exact(y), tidy.Position("fpf", fpf[i]))))
			sum[i] += y
		}
	}
	for i, y := range sum {
		rows = append(rows, tidy.CellRow("mean_roc", engine.Exact(y/float64(len(aucs))), tidy.Position("fpf", fpf[i])))
	}
	return rows, aucs
}

func (c *contest) addAreas(out *tidy.Content, areas []Estimate, aucs []float64) error {
	for i, k := range c.curves.Curves {
		row := estimateRow("auc", areas[i])
		if c.test.Area != nil {
			out.Rows = append(out.Rows, tidy.Termed(k.Name, tidy.ExactRow("auc", "", aucs[i])))
			row = analysis.ScaleArea(estimateRow("pauc", areas[i]), c.partial, c.scale)
			if math.IsNaN(row.Estimate) {
				return fmt.Errorf("McClish's index of %s is undefined: over this range the curve lies under the "+
					"diagonal; use another scale", k.Name)
			}
		}
		out.Rows = append(out.Rows, tidy.Termed(k.Name, row))
		if aucs[i] < 0.5-1e-12 {
			out.Notef("The AUC of %s is under 0.5. The direction was not changed.", k.Name)
		}
		if units := k.Design.Units(); c.test.Span == nil && analysis.TooFewErrors(aucs[i], float64(min(units[0], units[1]))) {
			out.Warnf(tidy.Undercoverage, "With so few subjects for its accuracy, the interval of %s is too narrow: "+
				"at the level 0.95 it covered from 0.6 to 0.9 in simulations. "+
				"That of Empirical (rocbook fit) keeps its level.", k.Name)
		}
		if c.test.Span == nil && (areas[i].SE < 1e-12*areas[i].Value || areas[i].SE == 0) {
			out.Notef("The interval of %s is degenerate: it has no width. "+
				"It understates the uncertainty, as do the differences that rest on it.", k.Name)
		}
	}
	return nil
}

// addTests puts the differences on the scale of the areas.
func (c *contest) addTests(out *tidy.Content, result Result) {
	names := lists.Map(c.curves.Curves, func(k Curve) string { return k.Name })
	for _, row := range testRows(result, names, nil) {
		if q := c.partial; row.Quantity == "difference" && c.test.Area != nil {
			unit := analysis.ScaleArea(tidy.Row{Estimate: q.To - q.From, SE: 1}, q, c.scale) // Each scale is linear.
			row = row.Mapped(0, unit.SE).Keyed(unit.Key)
		}
		out.Rows = append(out.Rows, row)
	}
}

// explain says what the numbers rest on, and where they are weak.
func (c *contest) explain(out *tidy.Content, result Result) {
	first, second, ofAreas := c.curves.Curves[0].Name, c.curves.Curves[1].Name, c.test.Test <= Permutation
	if len(result.Pairs) == 1 {
		out.Notef("The difference in area is %s minus %s.", first, second)
	}
	if c.test.Alternative == Less {
		first, second = second, first
	}
	switch {
	case c.test.Alternative == TwoSided:
	case ofAreas:
		out.Notef("The test is one-sided: the alternative is that %s has a larger area than %s. "+
			"Intervals are two-sided.", first, second)
	default:
		out.Notef("The test is one-sided: the alternative is that the curve of %s lies above that of %s somewhere. "+
			"Intervals are two-sided.", first, second)
	}
	if c.test.Test > Bootstrap {
		c.explainDraws(out, result)
	}
	if slices.ContainsFunc(result.Pairs, func(p Pair) bool { return p.Difference.Lower == p.Difference.Upper }) {
		out.Notef("A difference has no estimated variance: its interval is degenerate, " +
			"and does not show that the areas are known exactly.")
	}
	if c.curves.SharesClusters() {
		out.Notef("Some clusters have rows in several subgroups, and the test allows for the correlation " +
			"that this brings.")
	}
	if result.Skipped > 0 {
		out.Notef("%d of %d resamples left a subgroup without controls or without cases, "+
			"and the test rests on the others.", result.Skipped, c.test.Draws)
	}
	if q := c.partial; c.test.Area != nil && c.test.Span == nil && c.curves.Sparse(q.Kind == engine.AreaTPF, q.To-q.From) {
		out.Notef("Fewer than %d subjects span the range of a partial area. "+
			"With so few the normal test rejects equal areas too often: up to 8%% of the time at the 5%% level. "+
			"The default test does not: leave out Interval (--interval).", FewestInRange)
	}
}

func (c *contest) explainDraws(out *tidy.Content, result Result) {
	draws := words.Counted(c.test.Draws, "permutation")
	if c.test.Smooth {
		draws = words.Counted(c.test.Draws, "smoothed resample")
	}
	floor := 1 / float64(c.test.Draws+1)
	switch {
	case c.test.Draws == 0:
		out.Notef("There is no p-value, because Draws (--draws) is 0.")
	case result.P == floor || slices.ContainsFunc(result.Pairs, func(p Pair) bool { return p.P == floor }):
		out.Notef("The test rests on %s, which can give no p-value under %s: more draws may give a smaller one.",
			draws, words.Significant(floor, 2, false))
	default:
		out.Notef("The test rests on %s.", draws)
	}
	if c.test.Smooth && c.Tallied && c.test.Draws > 0 {
		out.Notef("With counts so large, each smoothed resample is counted in %d bins of the marker, "+
			"an approximation that in simulations moved a p-value of 0.05 by about 0.002.", 2*smoothBins)
	}
	out.Notef("Areas and their differences have DeLong's intervals.")
}
