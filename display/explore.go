package display

import (
	"errors"
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/tidy"
	"github.com/rocbook/rocbook/roc"
)

const (
	maxSettings = 120 // combinations of covariate values in an explorer
	fewResults  = 25  // a marker with no more distinct results has a bar for each
)

// Explore returns an interactive view of a fit, to [Show] or to put in a [Report].
// Moving the threshold, by pointer or keyboard, moves the two distributions, the
// point on the curve, the 2 × 2 table and the predictive values. The prevalence
// has a slider, and so has each covariate; [roc.Result.At] chooses its values.
//
// Every rate comes from [roc.Result.Cutoffs]. The view needs no network and no
// running cell, and shows a picture and numbers where scripts are not allowed.
func Explore(fit roc.Result) Explorer { return explore(sealed.Open(fit)) }

func explore(fit analysis.Result) Explorer {
	data, info := fit.Data(), fit.Info()
	if err := fit.Err(); err != nil {
		return Explorer{err: err}
	}
	if data.Err() != nil {
		return Explorer{err: errors.New("the explorer needs a marker measured in controls and cases")}
	}
	if info.Direction == tidy.Both {
		return Explorer{err: errors.New("the explorer moves one threshold, and a rule for both ends has two")}
	}
	m := explorerModel{Lower: info.Direction == tidy.Lower, Cases: "Cases", Covariates: []control{}}
	if info.Target != tidy.Pooled {
		grid, err := m.setCovariates(fit.Grid())
		if err != nil {
			return Explorer{err: err}
		}
		fit = fit.At(grid)
	}
	cutoffs, err := m.setAxis(data.Col(info.Marker), info, fit.Fit.Account)
	if err != nil {
		return Explorer{err: err}
	}
	t := fit.Cutoffs(cutoffs...)
	if fit.AllowsForChoice() { // The view starts at Youden's rule, which has one interval wherever it is shown.
		t = t.Beside(fit.Threshold(analysis.Youden))
	}
	t = t.With(fit.AUC())
	if err := t.Err(); err != nil {
		return Explorer{err: err}
	}
	m.setRates(t, len(cutoffs))
	m.setPrevalence(fit.Fit.Subjects())
	notes := append(t.Remarks().Texts(),
		"The prevalence starts at the share of cases in the data, which may not be that of your patients.")
	if info.Target == tidy.Adjusted {
		m.Cases = "Cases, placed among these controls"
	}
	lead := t.Filter(func(r tidy.Row) bool { return info.Target == tidy.Pooled || r.Quantity == "auc" }).Caption()
	return Explorer{model: m, still: Table{
		title: "Threshold explorer: " + info.Marker + ", " + info.Title, lead: lead,
		grids: m.numbers(), warnings: t.Warnings(), notes: notes,
	}}
}

// setCovariates makes a control for each column of a fit's grid, and returns
// every combination of their values.
func (m *explorerModel) setCovariates(grid frame.Frame) (frame.Frame, error) {
	if err := grid.Err(); err != nil {
		return grid, err
	}
	numeric := func(name string) bool { return grid.Col(name).Kind() == frame.Numeric }
	most := []int{13, 13, 6, 3}[min(len(where(grid.Names(), numeric)), 3)]
	var columns []frame.Column
	combinations := 1
	for _, name := range grid.Names() {
		col := grid.Col(name)
		c := control{Name: chart.Plain(name), Menu: !numeric(name)}
		if c.Menu {
			for i := range col.Len() {
				c.Labels = addNew(c.Labels, col.Text(i))
			}
		} else {
			c.Labels = mapped(sliderValues(col.Floats(), most), words.FullPrecision)
			c.Start = len(c.Labels) / 2
		}
		combinations *= len(c.Labels)
		if combinations > maxSettings {
			return grid, fault.Errorf("the explorer holds at most %d combinations of covariate values: "+
				"choose fewer with {At|--at}", maxSettings)
		}
		columns = append(columns, frame.Factor(name, c.Labels))
		c.Labels = mapped(c.Labels, chart.Plain)
		m.Covariates = append(m.Covariates, c)
	}
	return frame.Cross(columns...), nil
}

// sliderValues keeps a few short numbers as they are, and otherwise returns
// about n round ones within their range.
func sliderValues(values []float64, n int) []float64 {
	values = slices.Compact(slices.Sorted(slices.Values(values)))
	long := func(v float64) bool { return v != words.Rounded(v, 6) }
	if len(values) == 1 || len(values) <= 25 && !slices.ContainsFunc(values, long) {
		return values
	}
	lo, hi := values[0], values[len(values)-1]
	if round := where(multiples(lo, hi, n), func(v float64) bool { return v >= lo && v <= hi }); len(round) > 1 {
		return round
	}
	return spread(values, n)
}

// multiples returns about n equally spaced round numbers that cover lo to hi.
func multiples(lo, hi float64, n int) []float64 {
	step := chart.RoundStep((hi - lo) / float64(n))
	var values []float64
	for k := math.Floor(lo / step); len(values) < 4*n; k++ {
		values = append(values, words.Rounded(k*step, 14))
		if k*step >= hi {
			break
		}
	}
	return slices.Compact(values)
}

// setAxis chooses the thresholds, and their places on the axis.
func (m *explorerModel) setAxis(marker frame.Column, info tidy.Info, account tidy.Account) ([]float64, error) {
	results := where(scores(marker), func(v float64) bool { return !math.IsInf(v, 0) })
	num.Sort(results)
	values := slices.Compact(slices.Clone(results))
	if len(values) < 2 || math.IsInf(values[len(values)-1]-values[0], 0) {
		return nil, errors.New("the explorer needs at least two different finite results")
	}
	m.Axis, m.Bin = chart.Plain(info.Marker), 1
	m.Threshold.Name = "Positive if"
	stepwise := account.Ranks
	if marker.Kind() == frame.Ordinal || stepwise && len(values) <= fewResults && marker.Kind() != frame.Censored {
		return m.categoryAxis(marker, values), nil
	}
	cutoffs := roundCutoffs(results, info.Target != tidy.Pooled)
	if stepwise && marker.Kind() == frame.Censored { // rates beyond a detection limit are not known
		within := func(c float64) float64 { return min(max(c, values[0]), values[len(values)-1]) }
		cutoffs = slices.Compact(mapped(cutoffs, within))
	}
	if len(cutoffs) < 2 {
		return nil, errors.New("the results differ too little to be explored")
	}
	m.place(cutoffs, onLogScale(results))
	if account.Steps && info.Target == tidy.Pooled || info.Target != tidy.Pooled && !info.Bayesian {
		m.Bin = max(1, len(cutoffs)/min(30, 2*int(math.Cbrt(float64(len(results))))+4))
	}
	return cutoffs, nil
}

func (m *explorerModel) rule(bound string) string {
	if m.Lower {
		return m.Axis + " ≤ " + bound
	}
	return m.Axis + " ≥ " + bound
}

// categoryAxis puts a threshold at each result, and one where nobody is positive.
func (m *explorerModel) categoryAxis(marker frame.Column, values []float64) []float64 {
	names := mapped(values, words.FullPrecision)
	if marker.Kind() == frame.Ordinal {
		values, names = num.CategoryScores(marker.Levels()), mapped(marker.Levels(), chart.Plain)
	}
	m.Position, m.Threshold.Labels = num.Linspace(0, 1, len(values)+1), mapped(names, m.rule)
	for i := 0; i < len(names); i += 1 + len(names)/10 {
		m.Ticks = append(m.Ticks, tick{(m.Position[i] + m.Position[i+1]) / 2, names[i]})
	}
	if m.Lower {
		m.Threshold.Labels = slices.Insert(m.Threshold.Labels, 0, m.Axis+" < "+names[0])
		return slices.Insert(values, 0, math.Inf(-1))
	}
	m.Threshold.Labels = append(m.Threshold.Labels, m.Axis+" > "+names[len(names)-1])
	return append(values, math.Inf(1))
}

// onLogScale reports whether sorted results are positive and would crowd the low end of a plain axis.
func onLogScale(results []float64) bool {
	lo, hi := results[0], results[len(results)-1]
	return lo > 0 && hi > 30*lo && num.Quantile(results, 0.5) < lo+0.1*(hi-lo)
}

// roundCutoffs returns round thresholds over the range of the sorted results, less far outliers.
func roundCutoffs(results []float64, coarse bool) []float64 {
	n := 140
	if coarse { // each is computed at every covariate value
		n = 70
	}
	lo, hi := results[0], results[len(results)-1]
	if onLogScale(results) {
		logs := num.Linspace(math.Log(0.94*lo), math.Log(1.06*hi), n)
		return slices.Compact(mapped(logs, func(v float64) float64 { return words.Rounded(math.Exp(v), 3) }))
	}
	if a, b := num.Quantile(results, 0.02), num.Quantile(results, 0.98); a < b {
		lo, hi = max(lo, a-(b-a)), min(hi, b+(b-a))
	}
	return multiples(lo, hi, n)
}

// place puts thresholds and ticks on the axis.
func (m *explorerModel) place(cutoffs []float64, logarithmic bool) {
	scale := func(v float64) float64 { return v }
	if logarithmic {
		scale = math.Log
	}
	lo, hi := cutoffs[0], cutoffs[len(cutoffs)-1]
	position := func(v float64) float64 { return words.Rounded((scale(v)-scale(lo))/(scale(hi)-scale(lo)), 5) }
	m.Position = mapped(cutoffs, position)
	m.Threshold.Labels = mapped(cutoffs, func(c float64) string { return m.rule(words.FullPrecision(c)) })
	for _, t := range chart.Ticks(lo, hi, logarithmic) {
		m.Ticks = append(m.Ticks, tick{position(t.Value), t.Label})
	}
	if logarithmic {
		m.Axis += " (log scale)"
	}
}

// setRates reads n thresholds for each setting, and starts at the best by Youden's index.
func (m *explorerModel) setRates(t tidy.Table, n int) {
	fpf, tpf, areas := t.Select("fpf").Rows, t.Select("tpf").Rows, t.Select("auc").Rows
	read := func(rows []tidy.Row) rates {
		column := func(get func(tidy.Row) float64) []float64 {
			return mapped(rows, func(r tidy.Row) float64 { return math.Round(1e7*get(r)) / 1e7 })
		}
		r := rates{Estimate: column(estimateOf)}
		if len(fpf) == n && !slices.ContainsFunc(rows, func(r tidy.Row) bool { return math.IsNaN(r.Lower + r.Upper) }) {
			r.Lower = column(func(r tidy.Row) float64 { return r.Lower })
			r.Upper = column(func(r tidy.Row) float64 { return r.Upper })
		}
		return r
	}
	for k := range len(fpf) / n {
		area := "AUC " + areas[k%len(areas)].String()
		m.Settings = append(m.Settings, setting{area, read(fpf[k*n:][:n]), read(tpf[k*n:][:n])})
	}
	s, best := m.start(), &m.Threshold.Start
	for i := range n {
		if s.TPF.Estimate[i]-s.FPF.Estimate[i] > s.TPF.Estimate[*best]-s.FPF.Estimate[*best] {
			*best = i
		}
	}
}

// setPrevalence offers 0.1%, 0.2%, 0.5% and each whole percentage, and starts at the data's.
func (m *explorerModel) setPrevalence(subjects [2]int) {
	share := float64(subjects[1]) / float64(subjects[0]+subjects[1])
	m.Prevalence.Name = "Prevalence"
	for i, percent := range append([]float64{0.1, 0.2, 0.5}, num.Linspace(1, 99, 99)...) {
		percent = words.Rounded(percent, 2)
		m.Prevalences = append(m.Prevalences, words.Rounded(percent/100, 2))
		m.Prevalence.Labels = append(m.Prevalence.Labels, words.FullPrecision(percent)+"%")
		if math.Abs(percent/100-share) < math.Abs(m.Prevalences[m.Prevalence.Start]-share) {
			m.Prevalence.Start = i
		}
	}
}
