package transform

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/tidy"
)

// distributionPoints is the most marker values at which a distribution is listed.
const distributionPoints = 200

// Distributions sets a transformation model against the data. For each group it returns P(marker ≤ y) as fitted
// (cdf) and as observed (empirical_cdf), at up to 200 of the results, in the coordinate "marker". With covariates
// the fitted function is the mean over the group's subjects. Where censored results leave the observed share
// open, its limits are the least and the most that it can be, and its estimate lies midway.
func Distributions(r analysis.Result) tidy.Table {
	t, err := modelOf(r, "Distributions")
	if err != nil {
		return tidy.FailedTable(err)
	}
	return r.AnswerOnce("Distribution functions", "distributions", func() (tidy.Content, error) {
		var out tidy.Content
		for group := range tidy.GroupNames {
			out.Rows = append(out.Rows, t.distributionRows(group)...)
		}
		if slices.ContainsFunc(out.Rows, func(r tidy.Row) bool { return r.Lower < r.Upper }) {
			out.Notef("Censored results leave some observed shares open. " +
				"Their brackets hold the least and the most that they can be, and are not confidence intervals.")
		}
		return out, nil
	})
}

func (t *transformFit) distributionRows(group int) []tidy.Row {
	mk := t.study.Marker()
	lower, upper, values := t.sortedEnds(group)
	values = t.distributionValues(values)
	fitted := t.fittedBelow(group, values)
	var rows []tidy.Row
	for k, y := range values {
		share := func(ends *curve.Sample) float64 {
			return ends.Below[sort.Search(len(ends.Values), func(i int) bool { return ends.Values[i] > y })] / ends.Total()
		}
		least, most := share(upper), share(lower)
		observed := engine.Exact((least + most) / 2)
		if least < most {
			observed.Lower, observed.Upper = least, most
		}
		at := tidy.Position("marker", y)
		modelled := tidy.CellRow("cdf", engine.Exact(fitted[k]), at)
		for _, row := range []tidy.Row{modelled, tidy.CellRow("empirical_cdf", observed, at)} {
			row.Group = tidy.GroupNames[group]
			if mk.Scores != nil {
				row.Term = mk.Column.Levels()[slices.Index(mk.Scores, y)]
			}
			rows = append(rows, row)
		}
	}
	return rows
}

// sortedEnds returns the least and the most that each of a group's results can be, on the marker's own scale,
// and all results and limits as they were written.
func (t *transformFit) sortedEnds(group int) (least, most *curve.Sample, written []float64) {
	var lower, upper []float64
	for k := range t.study.Size[group] {
		i := group*t.study.Size[0] + k
		low, high := t.data.Y[i], t.data.Y[i]
		if t.data.Upper != nil {
			high = t.data.Upper[i]
		}
		low, high = t.study.Marker().FromModel(low, high)
		written = append(written, low, high)
		if low < high && !math.IsInf(low, 0) {
			low = math.Nextafter(low, high) // a range leaves out its lower end
		}
		lower, upper = append(lower, low), append(upper, high)
	}
	counts := t.study.Tallies(group)
	return curve.Tally(lower, counts), curve.Tally(upper, counts), written
}

// distributionValues returns every category, or else results that are evenly spaced in rank.
func (t *transformFit) distributionValues(ends []float64) []float64 {
	if spec := t.model.Spec; spec.Ordinal() {
		return num.Sorted(lists.Map(spec.Categories, func(y float64) float64 { return t.study.Marker().Sign * y }))
	}
	ends = slices.DeleteFunc(ends, func(y float64) bool { return math.IsInf(y, 0) })
	num.Sort(ends)
	ends = slices.Compact(ends)
	if len(ends) <= distributionPoints {
		return ends
	}
	ranks := num.Linspace(0, float64(len(ends)-1), distributionPoints)
	return lists.Map(ranks, func(rank float64) float64 { return ends[int(math.Round(rank))] })
}

// fittedBelow returns the fitted P(marker ≤ y) of a group at each value.
func (t *transformFit) fittedBelow(group int, values []float64) []float64 {
	above := func(oriented func(y float64) float64) []float64 {
		return t.model.Marginal(t.subjects(group), group == 1, lists.Map(lists.Map(values, oriented), t.study.Marker().ToScale))
	}
	if t.study.Marker().Sign < 0 {
		return above(func(y float64) float64 { return -y })
	}
	beyond := above(func(y float64) float64 { return math.Nextafter(y, math.Inf(1)) })
	return lists.Map(beyond, func(p float64) float64 { return 1 - p })
}

// Densities returns the fitted densities at the given marker values, or at 200 over the range of the results.
func (t *transformFit) Densities(r analysis.Result, values []float64) tidy.Table {
	mk := t.study.Marker()
	if t.model.Spec.Ordinal() {
		return tidy.FailedTable(fault.Usagef("marker %q is ordinal, so it has no density: "+
			"{Distributions|--distributions} gives its fitted probabilities", mk.Name()))
	}
	if len(values) == 0 {
		values = r.DensityValues()
	}
	return r.Answer("Densities", fmt.Sprint("densities", values), func() (tidy.Content, error) {
		var out tidy.Content
		for _, group := range t.study.Modelled() {
			answer, err := t.target.Densities(r.Fit.Run, r.Grid(), group == 1, r.Fit.OnScale(values))
			if err != nil {
				return out, err
			}
			r.Fit.MeasuredDensities(answer.Cells, values)
			for i, at := range r.Points() {
				out.Rows = append(out.Rows, analysis.RowsAlong("density", group, answer.At(i), at, "marker", values)...)
			}
			r.Fit.Remark(&out, answer)
		}
		return out, nil
	})
}
