package readers

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/compare"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A report is the analysis of a study of readers, while it is being written.
type report struct {
	*study.Study
	layout
	covariance, limits tidy.Procedure
	population         population
	margin             float64

	sizes    [2]float64
	readings [][]reading // by modality, then reader
	// means holds each modality's mean area, with the effective sizes behind it.
	means []interval.Area
	out   tidy.Content
}

// Run gives each modality's mean AUC over readers, and tests whether the modalities differ.
func Run(a study.Spec, c Columns, opts ...analysis.Option) analysis.Comparison {
	o := analysis.NewOptions(opts...)
	o.Subject = "a study of readers"
	r := &report{
		covariance: CovarianceKey.Get(o), margin: analysis.MarginKey.Get(o),
		limits:     analysis.IntervalKey.Fallback(scoreLimits).Get(o),
		population: map[string]population{"readers": newCases, "cases": newReaders}[FixedKey.Get(o)],
	}
	err := cmp.Or(a.Err(), o.Check(), fault.OneOf("interval of "+o.Subject, r.limits, scoreLimits, waldLimits))
	if err != nil {
		return analysis.FailedComparison(err)
	}
	if r.population == newReaders {
		r.limits = waldLimits // The score interval is for cases that were sampled.
	}
	if err := r.read(a, c); err != nil {
		return analysis.FailedComparison(err)
	}
	r.out.Notes = r.Notes
	r.addMeans()
	if err := r.addTests(); err != nil {
		return analysis.FailedComparison(err)
	}
	r.out.Rows = append(r.out.Rows, r.CountRows()...)
	r.addReadings()
	info := r.Describe()
	info.Interval = r.limits
	title := words.Join(" by ", "Readers' mean AUC of "+info.Marker, r.modality.name) + ": " + needs.Title
	return analysis.Comparison{Table: tidy.NewTable(tidy.Source{Title: title, Info: info, Account: r.account()}, r.out)}
}

// addMeans gives each modality the interval of its own readings alone.
func (r *report) addMeans() {
	const fewReaders = 4
	for i, name := range r.modality.levels {
		a := analyse(r.readings[i : i+1])
		e := a.within(r.population)
		cell := engine.Exact(min(1, a.means[0]))
		cell.SE = math.Sqrt(e.value / a.readers)
		gain := a.gain(min(r.sizes[0], r.sizes[1]))
		area := interval.Area{Estimate: cell.Estimate, Variance: cell.SE * cell.SE, Controls: gain * r.sizes[0],
			Cases: gain * r.sizes[1]}
		r.means = append(r.means, area)
		// The variance is raised so that normal limits are those of Student's t.
		area.Variance *= math.Pow(e.critical(r.Level)/num.CriticalZ(r.Level), 2)
		limits := area.Limits(r.Level)
		if r.limits == waldLimits {
			limits = area.Normal(r.Level)
		}
		cell.Lower, cell.Upper = limits.Lower, limits.Upper
		r.out.Rows = append(r.out.Rows, tidy.Termed(name, tidy.CellRow("auc", cell)))
		if cell.Estimate < 0.5 {
			r.out.Notef("The AUC of %s is under 0.5. The direction was not changed.", name)
		}
	}
	if len(r.reader.levels) < fewReaders && r.population == newReadersAndCases {
		r.out.Warnf(tidy.Undercoverage, "With %d readers their variation is hardly known, and a mean's "+
			"95%% interval can cover under 90%% of the time. FixedReaders (--fixed readers) concludes about these readers "+
			"alone.", len(r.reader.levels))
	}
}

// addTests adds the test of equal modalities, and the difference of each pair under the common error term.
func (r *report) addTests() error {
	names := r.modality.levels
	if r.margin > 0 && len(names) != 2 {
		return fault.Usagef("{Margin|--margin} compares two modalities, and there are %d", len(names))
	}
	if len(names) == 1 {
		return nil
	}
	a := analyse(r.readings)
	e := a.between(r.population)
	if e.value < rounding && a.msT > rounding {
		return compare.ErrNoVariance
	}
	ratio := func(x, by float64) float64 {
		if math.Abs(x) < 1e-14 {
			return 0
		}
		return x / by
	}
	se, f := math.Sqrt(2*max(0, e.value)/a.readers), ratio(a.msT, e.value)
	result := compare.Result{Outcome: compare.Outcome{Statistic: f, DF: a.modalities - 1, P: e.tail(f, a.modalities-1)}}
	if r.population == newCases {
		result.Statistic *= result.DF // χ²
	}
	for i := range names {
		for j := i + 1; j < len(names); j++ {
			score := r.score(i, j, se, e)
			t := ratio(score.Value, se)
			result.Pairs = append(result.Pairs, compare.Pair{
				First: i, Second: j, Outcome: compare.Outcome{Statistic: t, P: e.tail(t*t, 1)},
				Difference: score.Estimate(r.Level), Score: score,
			})
		}
	}
	r.out.Rows = append(r.out.Rows, compare.TestRows(result, names, nil)...)
	if !math.IsInf(e.freedom, 1) {
		r.out.Rows = append(r.out.Rows, tidy.ExactRow("denominator_df", "", e.freedom))
	}
	if len(names) == 2 {
		r.out.Notef("The difference is %s = %s minus %[1]s = %[3]s.", r.modality.name, names[0], names[1])
	}
	switch d := result.Pairs[0].Difference; {
	case se == 0 && d.Upper-d.Lower < 1e-9:
		r.out.Warnf(tidy.FewSubjects, "The modalities never differ in these data, so the difference has an interval of no "+
			"width. That does not show that they are equal.")
	case r.margin > 0:
		result.Pairs[0].Score.AddMargin(&r.out, r.margin)
		name := r.modality.name + " = "
		analysis.ExplainMargin(&r.out, name+names[0], name+names[1], r.margin, r.Level)
	}
	r.addComponents(a)
	return nil
}

// score returns the difference of two modalities. Hillis's covers too seldom with under two cases misranked, and its
// test against a margin rejects too often. The score form then takes its place.
func (r *report) score(i, j int, se float64, e errorTerm) compare.Score {
	s := compare.Score{Contrast: interval.NormalContrast(r.means[i].Estimate-r.means[j].Estimate, se)}
	const fewErrors = 2
	errors := min(r.sizes[0], r.sizes[1]) * (1 - max(r.means[i].Estimate, r.means[j].Estimate))
	if r.limits == scoreLimits && (r.margin > 0 || errors < fewErrors) {
		s.Contrast = r.means[i].Minus(r.means[j], se)
		r.out.Methods = compare.ScoreSentences
	}
	if e.freedom <= normalFrom {
		s.DF = e.freedom
	}
	return s
}

func (r *report) addComponents(a anova) {
	names := []string{"Var", "Cov1", "Cov2", "Cov3", "MS(T)", "MS(TR)"}
	for i, value := range []float64{a.variance, a.cov1, a.cov2, a.cov3, a.msT, a.msTR} {
		if !math.IsNaN(value) && !math.IsInf(value, 0) {
			r.out.Rows = append(r.out.Rows, tidy.NamedRow("component", names[i], value))
		}
	}
}

// addReadings adds each reader's area, and each modality's curve: the mean of its readers' at each FPF.
func (r *report) addReadings() {
	fpf := num.Linspace(0, 1, 101)
	for i, name := range r.modality.levels {
		tpf, sum := make([]float64, len(fpf)), make([]float64, len(fpf))
		for j, x := range r.readings[i] {
			reader := tidy.Labelled("reader", r.reader.levels[j])
			r.out.Rows = append(r.out.Rows, tidy.Termed(name, tidy.CellRow("reader_auc", engine.Exact(x.auc), reader)))
			x.curve().TPF(tpf, fpf)
			floats.Add(sum, tpf)
		}
		for k, y := range sum {
			row := tidy.CellRow("roc", engine.Exact(y/float64(len(r.readings[i]))), tidy.Position("fpf", fpf[k]))
			r.out.Rows = append(r.out.Rows, tidy.Termed(name, row))
		}
	}
}

// figures draws each modality's mean curve, beside each reader's area and their mean.
func (r *report) figures(t tidy.Table) []tidy.View {
	curves := tidy.Panel{ROC: true}
	areas := tidy.Panel{X: tidy.Axis{Label: "AUC"}}
	areas.Y.Names = lists.Map(r.reader.levels, func(name string) string { return r.reader.name + " " + name })
	areas.Y.Names = append(areas.Y.Names, "Mean")
	for i, name := range r.modality.levels {
		own := t.Filter(func(row tidy.Row) bool { return row.Term == name })
		label := words.Join(" = ", r.modality.name, name)
		if mean := own.Select("auc").Rows; len(mean) > 0 {
			label += ": AUC " + mean[0].String()
		}
		if rows := own.Select("roc").Rows; len(rows) > 0 {
			line := tidy.Spread(tidy.Line, lists.Map(rows, func(row tidy.Row) float64 { return row.Float("fpf") }), rows)
			line.Label, line.Series = label, i
			line.X, line.Y = append([]float64{0}, line.X...), append([]float64{0}, line.Y...)
			curves.Marks = append(curves.Marks, line)
		}
		offset := 0.6 * ((float64(i)+0.5)/float64(len(r.modality.levels)) - 0.5)
		for _, row := range own.Select("reader_auc", "auc").Rows {
			line := slices.Index(r.reader.levels, row.Text("reader"))
			if line < 0 {
				line = len(r.reader.levels)
			}
			areas.Marks = append(areas.Marks, tidy.ForestMarks(label, i, float64(line)+offset, []tidy.Row{row})...)
		}
	}
	panels := slices.DeleteFunc([]tidy.Panel{curves, areas}, func(p tidy.Panel) bool { return len(p.Marks) == 0 })
	if len(panels) == 0 {
		return nil
	}
	return []tidy.View{{Title: "Readers' mean ROC curves and areas", Panels: panels}}
}
