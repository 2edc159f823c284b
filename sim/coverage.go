package sim

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/simlog"
	"github.com/rocbook/rocbook/internal/tidy"
	"github.com/rocbook/rocbook/roc"
)

const coverageName = "coverage"

// trials lists the parts of the coverage study. A family joins it by adding one.
var trials = slices.Concat(curveTrials, designTrials)

// curveTrials are those of one marker's curve between two classes.
var curveTrials = []func() trial{
	empiricalTrial, weightsTrial, clustersTrial, countsTrial, binormalTrial, generalizedTrial, bandTrial,
	partialTestTrial, survivalTrial, countedTrial, adjustedCountedTrial, hazardsTrial, modelsTrial, covariatesTrial,
}

// Coverage returns the study of how often confidence intervals hold the truth: 1000 data sets in each cell, over
// normal, skewed and five-point markers, true AUCs of 0.7, 0.9 and 0.97, and from 15 + 15 to 500 + 500 subjects.
// Slow methods run on only the first data sets of a cell, as the column reps says.
//
// The truth for a threshold's rates is what the printed rule achieves in the population, which differs between data
// sets. So every number is recorded less its true value: in [Result.Estimates] the truth is 0, and the mean the bias.
func Coverage() Study {
	var scenarios []Scenario
	for _, newTrial := range trials {
		t := newTrial()
		scenarios = append(scenarios, collect(t.populations, t.scenario)...)
	}
	return publishedStudy(coverageName, 1000, scenarios)
}

// A trial crosses populations, sizes and methods.
type trial struct {
	// name is the value of the column scenario.
	name        string
	populations []population
	sizes       []Size
	methods     []intervalMethod
}

// A population makes data sets, and knows the truth.
type population struct {
	// marker and auc name it. The AUC may be that of a latent marker.
	marker string
	auc    float64
	// generate is as for [Generated].
	generate func(r *rand.Rand, controls, cases int) frame.Frame
	// ends is the marker's distribution, for the standard questions. A family with questions of its own may leave it out.
	ends
}

// An intervalMethod puts questions to one fit.
type intervalMethod struct {
	name string
	// promised says that every cell must reach the target. Other methods are only measured.
	promised bool
	// oneSided says that its rows are one-sided tests at (1 − level)/2, which may therefore miss half as often.
	oneSided bool
	// replaces names the method of the trial that was the default before, against which widths are compared.
	replaces string
	// limit, if not 0, is the most data sets of a cell that the method runs on.
	limit int
	// ask returns the rows to judge.
	ask func(s Sample, p population) ([]judged, error)
	// parts, if any, give those rows between them, so that a few can be had for less.
	parts []intervalMethod
}

// promisedOver returns the method as one that must reach the target, in place of a former default, or of "".
func (m intervalMethod) promisedOver(earlier string) intervalMethod {
	m.promised, m.replaces = true, earlier
	return m
}

// on returns the method as one that runs on only the first data sets of a cell.
func (m intervalMethod) on(dataSets int) intervalMethod {
	m.limit = dataSets
	return m
}

// withoutStatus is the sample's Analysis with no marker or status, for the families that have other outcomes.
func (s Sample) withoutStatus() roc.Analysis {
	return roc.Fit(s.Data).Level(s.Level).Seed(s.Seed).Threads(1).Context(s.ctx)
}

// changed returns the population whose data sets a function has changed.
func (p population) changed(change func(*rand.Rand, frame.Frame) frame.Frame) population {
	generate := p.generate
	p.generate = func(r *rand.Rand, controls, cases int) frame.Frame { return change(r, generate(r, controls, cases)) }
	return p
}

// A judged row is an interval with its true value. Rows with one label and several places count as a band.
type judged struct {
	// label names the quantity in the study's table.
	label string
	row   roc.Row
	truth float64
	// warned says that the answer carried the warning undercoverage.
	warned bool
}

// judge returns the rows of a table, each with a label and its true value. If the table warns that its intervals
// cannot be trusted, each row is marked so.
func judge(table roc.Table, truth func(roc.Row) (label string, value float64)) ([]judged, error) {
	var rows []judged
	warned := warnsOfCoverage(table)
	for _, row := range table.Rows() {
		if label, value := truth(row); label != "" {
			rows = append(rows, judged{label: label, row: row, truth: value, warned: warned})
		}
	}
	return rows, table.Err()
}

func warnsOfCoverage(table roc.Table) bool {
	return slices.ContainsFunc(table.Warnings(), func(w roc.Warning) bool { return w.Code == string(tidy.Undercoverage) })
}

func (t trial) scenario(p population) Scenario {
	s := Generated(t.name, p.generate, func(roc.Row) float64 { return 0 })
	s.tags = append(s.tags, simlog.Tag{Name: "marker", Value: p.marker}, numberTag("auc", p.auc))
	s.sizes = t.sizes
	for _, m := range t.methods {
		estimate := func(s Sample) ([]roc.Row, error) {
			rows, err := m.ask(s, p)
			return append(collect(rows, judged.lessTruth), warningRows(rows)...), err
		}
		s.estimators = append(s.estimators, Estimator{name: m.name, limit: m.limit, estimate: estimate})
	}
	return s
}

// lessTruth returns the row of errors, named by its label.
func (j judged) lessTruth() roc.Row {
	less := func(v float64) float64 {
		if v == j.truth { // They may be infinite.
			return 0
		}
		return v - j.truth
	}
	return roc.Row{
		Quantity: j.label, At: slices.Clone(j.row.At),
		Estimate: less(j.row.Estimate), Lower: less(j.row.Lower), Upper: less(j.row.Upper), SE: math.NaN(),
	}
}

// flagDetail marks a row that is 0 or 1 in each data set. Its mean is a metric, which its term names.
const flagDetail = "flag of the coverage study"

// warningRows returns two flags for each label: that its answer warned, and that it missed the truth with no warning.
func warningRows(all []judged) (rows []roc.Row) {
	for len(all) > 0 {
		first, missed := all[0], false
		for ; len(all) > 0 && all[0].label == first.label; all = all[1:] {
			errors := all[0].lessTruth()
			missed = missed || !(errors.Lower <= slack && -slack <= errors.Upper)
		}
		flag := func(term string, raised bool) roc.Row {
			return roc.Row{
				Quantity: first.label, Term: term, Detail: flagDetail,
				Estimate: indicator(raised), Lower: math.NaN(), Upper: math.NaN(),
			}
		}
		rows = append(rows, flag("warned", first.warned), flag("silent_miss", missed && !first.warned))
	}
	return rows
}
