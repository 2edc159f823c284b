package sim

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/simlog"
)

// slack keeps rounding from deciding whether a limit covers a true value on it, such as a Youden index of 0.
const slack = 1e-12

// findings are what remains of the replicates. Their fields are exported for package memo.
type findings struct {
	Metrics  []metric
	Points   []point
	Choices  []choice
	Failures []failure
}

// A source names an estimator in a cell, with the data sets that it succeeded and failed on.
type source struct {
	Cell         int
	Method       string
	Reps, Failed int
}

// An average is a mean over data sets, with their standard deviation and its Monte Carlo standard error.
type average struct{ Value, SD, SE float64 }

// A metric judges an estimator on one quantity, over all the places at which it is estimated.
type metric struct {
	Source  source
	Key     simlog.Key
	Name    string
	Average average
}

// A point describes the estimates of a single number.
type point struct {
	Source                      source
	Key                         simlog.Key
	Truth, Low, High            float64
	Mean, RMSE, Coverage, Width average
}

// A choice says how often a criterion prefers the source's model to another.
type choice struct {
	Source source
	Key    simlog.Key
	Other  string
	Share  average
}

type failure struct {
	Source source
	// Rep, from 0, is the first data set that failed, and Reason its error.
	Rep    int
	Reason string
}

// A series holds one estimator's outcomes in a cell.
type series struct {
	source
	layout *simlog.Layout
	// byRep is nil where the estimator failed or did not run; good has the others.
	byRep, good []*simlog.Outcome
}

// reduceCell takes the outcomes by data set and estimator.
func reduceCell(d simlog.Design, cell int, outcomes [][]simlog.Outcome) (f findings) {
	var all []series
	for i, name := range d.Cells[cell].Estimators {
		s, failed := newSeries(source{Cell: cell, Method: name}, collect(outcomes, func(o []simlog.Outcome) *simlog.Outcome { return &o[i] }))
		if s.Failed > 0 {
			f.Failures = append(f.Failures, failed)
		}
		if s.Reps == 0 {
			continue
		}
		for k, key := range s.layout.Keys {
			if key.Detail != flagDetail {
				f.Points = append(f.Points, s.point(k))
			}
		}
		f.Metrics = append(f.Metrics, s.metrics(d.Level)...)
		for _, earlier := range all {
			f.Choices = append(f.Choices, earlier.choices(s)...)
		}
		all = append(all, s)
	}
	return f
}

// newSeries counts as failed an outcome whose rows are not the usual ones.
func newSeries(from source, outcomes []*simlog.Outcome) (s series, first failure) {
	s = series{source: from, byRep: make([]*simlog.Outcome, len(outcomes))}
	counts := map[string]int{}
	for _, o := range outcomes {
		if counts[o.LayoutID]++; o.Layout != nil && (s.layout == nil || counts[o.LayoutID] > counts[s.layout.ID]) {
			s.layout = o.Layout
		}
	}
	for rep, o := range outcomes {
		reason := o.Error
		switch {
		case o.Layout != nil && o.LayoutID == s.layout.ID:
			s.byRep[rep], s.good = o, append(s.good, o)
		case o.Layout != nil:
			reason = "its rows differ from those of other data sets; with covariates, choose their values with At"
		}
		if reason != "" {
			if s.Failed++; s.Failed == 1 {
				first = failure{Rep: rep, Reason: reason}
			}
		}
	}
	s.Reps = len(s.good)
	first.Source = s.source
	return s, first
}

// A measure is a number for row k of an outcome, or NaN if it does not apply.
type measure func(o *simlog.Outcome, k int) float64

func estimate(o *simlog.Outcome, k int) float64 { return o.Estimate[k] }

func deviation(o *simlog.Outcome, k int) float64 { return o.Estimate[k] - o.Layout.Truth[k] }

func squaredError(o *simlog.Outcome, k int) float64 { return deviation(o, k) * deviation(o, k) }

func width(o *simlog.Outcome, k int) float64 {
	switch {
	case len(o.Lower) == 0:
		return math.NaN()
	case o.Lower[k] == o.Upper[k]: // They may be infinite.
		return 0
	}
	return o.Upper[k] - o.Lower[k]
}

// covers is 0 for a data set that gave no interval.
func covers(o *simlog.Outcome, k int) float64 {
	truth := o.Layout.Truth[k]
	if math.IsNaN(truth) {
		return truth
	}
	margin := slack * math.Abs(truth)
	if o.Layout.Keys[k].Quantity != "threshold" {
		margin = max(margin, slack)
	}
	return indicator(len(o.Lower) > 0 && o.Lower[k] <= truth+margin && truth-margin <= o.Upper[k])
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// each returns, for each data set, the mean of a measure over some rows. It leaves out NaN.
func (s series) each(m measure, rows ...int) []float64 {
	values := make([]float64, 0, len(s.good))
	for _, o := range s.good {
		sum := 0.0
		for _, k := range rows {
			sum += m(o, k)
		}
		if !math.IsNaN(sum) {
			values = append(values, sum/float64(len(rows)))
		}
	}
	return values
}

func averageOf(values []float64) average {
	if len(values) == 0 {
		return average{math.NaN(), math.NaN(), math.NaN()}
	}
	mean, sd := stat.MeanStdDev(values, nil)
	return average{mean, sd, sd / math.Sqrt(float64(len(values)))}
}

// rootOf returns the root of a mean square, with its standard error by the delta method.
func rootOf(square average) average {
	root := average{math.Sqrt(square.Value), math.NaN(), square.SE}
	if root.Value > 0 {
		root.SE /= 2 * root.Value
	}
	return root
}

// coverages is empty if the rows never have limits.
func (s series) coverages(rows ...int) []float64 {
	if len(s.each(width, rows...)) == 0 {
		return nil
	}
	return s.each(covers, rows...)
}

func (s series) point(k int) point {
	values := s.each(estimate, k)
	p := point{
		Source: s.source, Key: s.layout.Keys[k], Truth: s.layout.Truth[k], Mean: averageOf(values),
		RMSE: rootOf(averageOf(s.each(squaredError, k))), Coverage: averageOf(s.coverages(k)), Width: averageOf(s.each(width, k)),
	}
	slices.Sort(values)
	p.Low, p.High = num.Quantile(values, 0.025), num.Quantile(values, 0.975)
	return p
}

// metrics judges each quantity that has a true value, and each test.
func (s series) metrics(level float64) (metrics []metric) {
	for _, rows := range s.quantities() {
		key := s.layout.Keys[rows[0]]
		if len(rows) > 1 {
			key.At = nil
		}
		add := func(name string, a average) {
			if !math.IsNaN(a.Value) {
				metrics = append(metrics, metric{s.source, key, name, a})
			}
		}
		if isPValue(key) {
			add("rejection", averageOf(s.each(func(o *simlog.Outcome, k int) float64 { return indicator(o.Estimate[k] <= 1-level+slack) }, rows...)))
			continue
		}
		if key.Detail == flagDetail {
			share := averageOf(s.each(estimate, rows...))
			metrics = append(metrics, metric{s.source, simlog.Key{Quantity: key.Quantity}, key.Term, share})
			continue
		}
		add("bias", averageOf(s.each(deviation, rows...)))
		squares, covered := s.each(squaredError, rows...), s.coverages(rows...)
		if len(rows) == 1 {
			add("rmse", rootOf(averageOf(squares)))
		} else {
			add("ermse", averageOf(collect(squares, math.Sqrt)))
		}
		add("coverage", averageOf(covered))
		if len(rows) > 1 {
			add("joint_coverage", averageOf(collect(covered, func(share float64) float64 { return indicator(share == 1) })))
		}
		add("width", averageOf(s.each(width, rows...)))
	}
	return metrics
}

func isPValue(key simlog.Key) bool { return strings.HasSuffix(key.Quantity, "p_value") }

// quantities groups the rows with a true value that differ only in their place. Each p-value stands alone.
func (s series) quantities() (groups [][]int) {
	for k, key := range s.layout.Keys {
		if math.IsNaN(s.layout.Truth[k]) && !isPValue(key) {
			continue
		}
		i := slices.IndexFunc(groups, func(rows []int) bool { return sameQuantity(s.layout.Keys[rows[0]], key) })
		if i < 0 || isPValue(key) {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], k)
	}
	return groups
}

func sameQuantity(a, b simlog.Key) bool {
	return a.Quantity == b.Quantity && a.Group == b.Group && a.Term == b.Term && a.Detail == b.Detail
}

// criteria gives the sign that makes less better.
var criteria = map[string]float64{"waic": 1, "dic": 1, "aic": 1, "bic": 1, "raic": 1, "lpml": -1}

// choices compares each criterion that both series report, on the data sets where both succeeded.
func (s series) choices(other series) (choices []choice) {
	for k, key := range s.layout.Keys {
		sign := criteria[key.Quantity]
		if sign == 0 {
			continue
		}
		j := slices.IndexFunc(other.layout.Keys, func(o simlog.Key) bool { return sameQuantity(key, o) && slices.Equal(key.At, o.At) })
		if j < 0 {
			continue
		}
		var wins []float64
		for rep, mine := range s.byRep {
			if theirs := other.byRep[rep]; mine != nil && theirs != nil {
				wins = append(wins, indicator(sign*mine.Estimate[k] < sign*theirs.Estimate[j]))
			}
		}
		from := source{s.Cell, s.Method, len(wins), min(s.Reps+s.Failed, other.Reps+other.Failed) - len(wins)}
		choices = append(choices, choice{from, key, other.Method, averageOf(wins)})
	}
	return choices
}
