package transform

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/compare"
	"github.com/rocbook/rocbook/internal/family/transform/transmodel"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// modelRows returns the rows of a joint model that hold at every covariate value.
func (j *jointFit) modelRows() []tidy.Row {
	s := j.study
	rows := slices.Concat(s.CountRows(), s.ScaleRows(), j.counted)
	if s.Target != tidy.Pooled {
		for k, margin := range j.model.Margins {
			rows = append(rows, j.coefficientRows(margin, s.Markers[k]+": ")...)
		}
	}
	criteria := likelihoodRows(j.model.LogLik, j.model.Parameters())
	for _, mk := range s.Results {
		criteria = analysis.MeasuredCriteria(s.PartOf(mk), criteria)
	}
	rows = append(rows, criteria...)
	if len(s.CovariatesOf(0)) > 0 {
		for _, row := range chiSquareRows(j.model.EqualEverywhere()) {
			row.Detail = "equal curves at all covariate values"
			rows = append(rows, row)
		}
	}
	return rows
}

func chiSquareRows(test transmodel.ChiSquare, at ...tidy.Coordinate) []tidy.Row {
	return []tidy.Row{
		tidy.CellRow("statistic", engine.Exact(test.Statistic), at...), tidy.CellRow("df", engine.Exact(test.DF), at...),
		tidy.CellRow("p_value", engine.Exact(test.P()), at...),
	}
}

// report returns the whole table of a joint model at a grid.
func (j *jointFit) report(grid frame.Frame) (tidy.Content, error) {
	s := j.study
	out := tidy.Content{Rows: j.modelRows(), Notes: s.ExtrapolationNotes(grid)}
	at := tidy.Points(grid)
	for _, add := range []func(*tidy.Content, frame.Frame, [][]tidy.Coordinate) error{j.addMargins, j.addTests, j.addCorrelations} {
		if err := add(&out, grid, at); err != nil {
			return out, err
		}
	}
	if len(s.Markers) == 2 {
		out.Notef("Differences are %s minus %s. The statistic is Wald's z for equal shifts, and so for equal curves.",
			s.Markers[0], s.Markers[1])
	} else {
		out.Notef("Differences are first minus second. The statistic is Wald's χ² for equal shifts, " +
			"and so for equal curves; that of a pair is its z.")
	}
	if j.side != analysis.TwoSided {
		out.Notef("The test is one-sided: the alternative is that the shift of %s is %s than that of %s. "+
			"Intervals are two-sided.", s.Markers[0], j.side, s.Markers[1])
	}
	return out, out.CheckDefined()
}

// addMargins adds each marker's shift, AUC, Youden index and curve.
func (j *jointFit) addMargins(out *tidy.Content, grid frame.Frame, points [][]tidy.Coordinate) error {
	fpf := num.Linspace(0, 1, 101)
	for k, margin := range j.margins {
		shifts, err := margin.Shifts(j.study.Run, grid)
		if err != nil {
			return err
		}
		answers, err := margin.Ask(j.study.Run, grid, []engine.Question{{Kind: engine.AUC}, {Kind: engine.TPFAt, Grid: fpf}})
		if err != nil {
			return err
		}
		name, youden := j.study.Markers[k], margin.Model.Spec.Link.Youden
		for i, at := range points {
			shift := shifts.Cells[i]
			index := engine.Exact(youden(shift.Estimate))
			index.Lower, index.Upper = youden(shift.Lower), youden(shift.Upper)
			out.Rows = append(out.Rows, tidy.Termed(name, tidy.CellRow("shift", shift, at...)),
				tidy.Termed(name, tidy.CellRow("auc", answers[0].Cells[i], at...)),
				tidy.Termed(name, tidy.CellRow("youden", index, at...)))
			for p, cell := range answers[1].At(i) {
				out.Rows = append(out.Rows, tidy.Termed(name, tidy.CellRow("roc", cell, tidy.Along(at, "fpf", fpf[p])...)))
			}
			if shift.Estimate < 0 {
				out.Notef("An AUC of %s is under 0.5, and its Youden index there is 0. The direction was not changed.",
					name)
			}
		}
	}
	return nil
}

// pairs lists every two markers.
func (j *jointFit) pairs() (pairs []compare.Pair) {
	for a := range j.margins {
		for b := a + 1; b < len(j.margins); b++ {
			pairs = append(pairs, compare.Pair{First: a, Second: b})
		}
	}
	return pairs
}

// pairAt returns at with the names of a pair, unless that is the only one.
func (j *jointFit) pairAt(at []tidy.Coordinate, pair compare.Pair) []tidy.Coordinate {
	if len(j.margins) == 2 {
		return at
	}
	names := j.study.Markers
	return append(slices.Clip(at), tidy.Labelled("first", names[pair.First]), tidy.Labelled("second", names[pair.Second]))
}

// addTests adds the differences between every two markers, and the tests of equal curves.
func (j *jointFit) addTests(out *tidy.Content, grid frame.Frame, points [][]tidy.Coordinate) error {
	rows, err := designRows(j.columns, grid)
	if err != nil {
		return err
	}
	pairs := j.pairs()
	differences := make([]engine.Answer, len(pairs))
	for p, pair := range pairs {
		if differences[p], err = j.model.Differences(j.study.Run, j.margins[0], grid, pair.First, pair.Second); err != nil {
			return err
		}
	}
	alternative := compare.AlternativeOf(j.side)
	for i, at := range points {
		for p := range pairs {
			shift := differences[p].At(i)[transmodel.DifferenceShift]
			pairs[p].Difference = compare.Estimate{Value: shift.Estimate, SE: shift.SE}
		}
		if err := compare.TestPairs(pairs, alternative); err != nil {
			return err
		}
		if len(pairs) > 1 {
			out.Rows = append(out.Rows, chiSquareRows(j.model.EqualAt(rows[i]), at...)...)
		}
		for p, pair := range pairs {
			out.Rows = append(out.Rows, pairRows(pair, differences[p].At(i), j.pairAt(at, pair), len(pairs) == 1)...)
		}
	}
	return nil
}

func pairRows(pair compare.Pair, differences []engine.Cell, at []tidy.Coordinate, alone bool) []tidy.Row {
	exact := func(quantity string, value float64) tidy.Row {
		return tidy.CellRow(quantity, engine.Exact(value), at...)
	}
	rows := []tidy.Row{
		tidy.CellRow("shift_difference", differences[transmodel.DifferenceShift], at...),
		tidy.CellRow("difference", differences[transmodel.DifferenceAUC], at...),
		tidy.CellRow("youden_difference", differences[transmodel.DifferenceYouden], at...),
	}
	if alone {
		return append(rows, exact("statistic", pair.Statistic), exact("p_value", pair.P))
	}
	return append(rows, exact("pair_statistic", pair.Statistic), exact("pair_p_value", pair.P), exact("holm_p_value", pair.Holm))
}

// addCorrelations adds the correlation of every two markers' normal scores, in each group and at each
// covariate value if it depends on them. Its limits are Wald's, on the scale of atanh.
func (j *jointFit) addCorrelations(out *tidy.Content, grid frame.Frame, _ [][]tidy.Coordinate) error {
	s := j.study
	settings, groups := frame.Frame{}, []string{""}
	covariates := slices.DeleteFunc(slices.Clone(j.dependsOn), func(name string) bool { return name == s.Status })
	if len(covariates) > 0 {
		settings = study.DistinctRows(grid.Select(covariates...))
	}
	if slices.Contains(j.dependsOn, s.Status) {
		groups = tidy.GroupNames[:]
	}
	for d, group := range groups {
		withStatus, err := study.CrossFrames(frame.New(frame.Numbers(s.Status, []float64{float64(d)})), settings)
		if err != nil {
			return err
		}
		rows, err := designRows(j.dependence, withStatus)
		if err != nil {
			return err
		}
		for i, x := range rows {
			for _, pair := range j.pairs() {
				z := j.model.Correlation(pair.First, pair.Second, x).Wald(s.Level)
				out.Rows = append(out.Rows, tidy.Row{
					Quantity: "correlation", Group: group, At: j.pairAt(tidy.Coordinates(settings, i), pair),
					Estimate: math.Tanh(z.Estimate), Lower: math.Tanh(z.Lower), Upper: math.Tanh(z.Upper), SE: math.NaN(),
				})
			}
		}
	}
	return nil
}
