package analysis

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/mixture"
	"github.com/rocbook/rocbook/internal/stats/scale"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// scaled reports whether the fit's models see the marker on another scale than its own.
func (f *Fit) scaled() bool { return len(f.Results) > 0 && f.Marker().Scale != nil }

// AskMeasured puts questions to the fit's curves, with cut-offs and thresholds in the units measured.
//
// The draws hold the scale fixed. That leaves the intervals of areas sound, and those of a model that follows
// the results' shape. A normal model's thresholds rest on the scale, and their intervals are widened by its error.
func (f *Fit) AskMeasured(at frame.Frame, questions []engine.Question) ([]engine.Answer, error) {
	if !f.scaled() || f.NumberedRules {
		return f.Curves.Ask(f.Run, at, questions)
	}
	mk, onScale := f.Marker(), slices.Clone(questions)
	for i, q := range questions {
		if q.Kind == engine.Cutoffs {
			onScale[i].Grid = lists.Map(q.Grid, mk.ToScale)
		}
	}
	answers, err := f.Curves.Ask(f.Run, at, onScale)
	for i := 0; i < len(answers) && err == nil; i++ {
		switch q := onScale[i]; q.Kind {
		case engine.Cutoffs:
			err = f.widenRates(answers[i], at, q)
		case engine.Optimum:
			for point := range answers[i].Points() {
				cells := answers[i].At(point)
				cells[engine.PointThreshold] = f.Measured(cells[engine.PointThreshold])
				cells[engine.PointLowThreshold] = f.Measured(cells[engine.PointLowThreshold])
			}
		}
	}
	return answers, err
}

// Doubt is the standard error that estimating the scale adds to a point on it.
func (f *Fit) Doubt(t float64) float64 {
	if !f.Normal || !f.scaled() || math.IsNaN(t) || math.IsInf(t, 0) {
		return 0
	}
	return f.Marker().Scale.Doubt(t)
}

// Measured takes a threshold back from the scale.
func (f *Fit) Measured(c engine.Cell) engine.Cell {
	mk, doubt := f.Marker(), f.Doubt(c.Estimate)
	c = widened(c, num.CriticalZ(f.Level)*doubt, num.CriticalZ(f.Level)*doubt, f.Level)
	c.Estimate, c.Lower, c.Upper = mk.FromScale(c.Estimate), mk.FromScale(c.Lower), mk.FromScale(c.Upper)
	if !math.IsNaN(c.SE) {
		c.SE /= mk.Slope(c.Estimate)
	}
	return c
}

// widened adds an independent error, which reaches so far below and above the estimate, to a cell's interval.
func widened(c engine.Cell, below, above, level float64) engine.Cell {
	if !(below+above > 0) || math.IsInf(below+above+c.Estimate, 0) {
		return c
	}
	c.Lower = c.Estimate - math.Hypot(c.Estimate-c.Lower, below)
	c.Upper = c.Estimate + math.Hypot(c.Upper-c.Estimate, above)
	c.SE = math.Hypot(c.SE, (below+above)/(2*num.CriticalZ(level)))
	return c
}

// widenRates allows for the error in where the cut-offs of a question lie on the scale.
func (f *Fit) widenRates(answer engine.Answer, at frame.Frame, q engine.Question) error {
	doubtful := slices.ContainsFunc(q.Grid, func(t float64) bool { return f.Doubt(t) > 0 })
	if !doubtful {
		return nil
	}
	most := 1.0
	if q.Ratios {
		most = math.Inf(1)
	}
	return WidenRates(answer, f.Level, most, func(errors float64) (engine.Answer, error) {
		moved := q
		moved.Grid = lists.Map(q.Grid, func(t float64) float64 { return t + errors*f.Doubt(t) })
		answers, err := f.Curves.Ask(f.Run, at, []engine.Question{moved})
		if err != nil {
			return engine.Answer{}, err
		}
		return answers[0], nil
	})
}

// WidenRates allows for an error in the cut-offs of an answer's rates, which are at most so great.
// moved returns the answer with the cut-offs moved by so many standard errors.
func WidenRates(answer engine.Answer, level, most float64, moved func(errors float64) (engine.Answer, error)) error {
	if math.IsNaN(answer.Cells[0].Lower) {
		return nil
	}
	down, err := moved(-num.CriticalZ(level))
	if err != nil {
		return err
	}
	up, err := moved(num.CriticalZ(level))
	if err != nil {
		return err
	}
	for k, c := range answer.Cells {
		a, b, floor := down.Cells[k].Estimate, up.Cells[k].Estimate, min(c.Lower, 0)
		c = widened(c, max(c.Estimate-min(a, b), 0), max(max(a, b)-c.Estimate, 0), level)
		c.Lower, c.Upper = max(c.Lower, floor), min(c.Upper, most)
		answer.Cells[k] = c
	}
	return nil
}

// OnScale takes marker values, as the user gives them, to where the models see them.
func (f *Fit) OnScale(marker []float64) []float64 {
	const far = 1e100 // stands for the infinite end of a scale
	return lists.Map(f.Flipped(marker), func(y float64) float64 {
		t := f.Marker().ToScale(y)
		if math.IsInf(t, 0) {
			return math.Copysign(far, t)
		}
		return t
	})
}

// MeasuredDensities turns the cells of densities on the scale, in runs over the marker values, into the units measured.
func (f *Fit) MeasuredDensities(cells []engine.Cell, marker []float64) {
	if !f.scaled() {
		return
	}
	slopes := lists.Map(f.Flipped(marker), f.Marker().Slope)
	for k := range cells {
		c, slope := &cells[k], slopes[k%len(slopes)]
		c.Estimate, c.Lower, c.Upper, c.SE = slope*c.Estimate, slope*c.Lower, slope*c.Upper, slope*c.SE
	}
}

// meanOf returns the function that gives a distribution's mean in the units measured.
func (f *Fit) meanOf() func(engine.Distribution) float64 {
	if !f.scaled() {
		return engine.Distribution.Average
	}
	mk := f.Marker()
	low, high := math.Inf(-1), math.Inf(1)
	if f.MarkerScale == study.BoxCoxScale { // A negative power has an end, at which the mean would be infinite.
		low, high = slices.Min(mk.Values), slices.Max(mk.Values)
	}
	from := func(t float64) float64 { return mk.FromScale(num.Clamp(t, low, high)) }
	return func(d engine.Distribution) (mean float64) {
		if m, ok := d.(*mixture.Mixture); ok {
			for k, weight := range m.Weight {
				mean += weight * scale.NormalMean(from, m.Mean[k], m.SD[k])
			}
			return mean
		}
		s := d.(*curve.Sample)
		for k := range s.Values {
			mean += (s.Below[k+1] - s.Below[k]) * from(s.Marker(k))
		}
		return mean / s.Total()
	}
}

// inLogLikelihoods gives, for each criterion, the multiple of the log likelihood that it holds.
var inLogLikelihoods = map[string]float64{
	"loglik": 1, "lpml": 1, "aic": -2, "bic": -2, "raic": -2, "waic": -2, "dic": -2,
}

// withScale returns a model's rows after the one that names its scale, with their criteria in the units measured.
func (f *Fit) withScale(rows []tidy.Row) []tidy.Row {
	if !f.scaled() {
		return rows
	}
	return slices.Insert(MeasuredCriteria(f.Study, rows), 0, f.Marker().ScaleRow)
}

// MeasuredCriteria returns a model's rows with the Jacobian of the marker's scale in their criteria.
// A Box-Cox power counts as a parameter, which the modelled groups share equally.
func MeasuredCriteria(s *study.Study, rows []tidy.Row) []tidy.Row {
	jacobians, powers, subjects := map[string]float64{}, map[string]float64{}, 0.0
	for _, group := range s.Modelled() {
		name := tidy.GroupNames[group]
		powers[name], subjects = 1/float64(len(s.Modelled())), subjects+float64(s.Subjects()[group])
	}
	powers[""] = 1
	for group, name := range tidy.GroupNames {
		jacobians[name] = s.LogJacobian(group)
		jacobians[""] += jacobians[name]
	}
	penalties := map[string]float64{"aic": 2, "raic": 2, "bic": math.Log(subjects)}
	rows = slices.Clone(rows)
	for i, row := range rows {
		rows[i].Estimate += inLogLikelihoods[row.Quantity] * jacobians[row.Group]
		if s.MarkerScale == study.BoxCoxScale {
			rows[i].Estimate += penalties[row.Quantity] * powers[row.Group]
		}
	}
	return rows
}
