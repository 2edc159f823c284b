package study

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/formula"
	"github.com/rocbook/rocbook/internal/stats/scale"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A MarkerScale names the scale on which a model sees the marker.
type MarkerScale string

// The marker scales. The zero value is RawScale.
const (
	RawScale    MarkerScale = "raw"
	LogScale    MarkerScale = "log"
	BoxCoxScale MarkerScale = "boxcox"
	RankScale   MarkerScale = "ranks"
	AutoScale   MarkerScale = "auto"
)

// MarkerScales lists them for help and errors.
var MarkerScales = []MarkerScale{RawScale, LogScale, BoxCoxScale, RankScale, AutoScale}

// Changes reports whether the scale is one that replaces the results.
func (k MarkerScale) Changes() bool { return k == LogScale || k == BoxCoxScale || k == RankScale }

// WithMarkerScale sets the scale on which a model sees the marker.
func (a Spec) WithMarkerScale(kind MarkerScale) Spec {
	a.MarkerScale = kind
	return a.Fail(fault.OneOf("marker scale", kind, MarkerScales...))
}

// A Scaling says how a marker's Values came from its results. The zero value leaves them alone.
type Scaling struct {
	// Scale takes a result, multiplied by Sign, to its value. It is nil for the raw scale.
	Scale scale.Scale
	// ScaleRow names the scale in a table, and ScaleWords in a sentence.
	ScaleRow   tidy.Row
	ScaleWords string

	unscaled []float64
}

// ToScale takes a result or a cut-off, multiplied by Sign, to where the model sees it.
func (m *Marker) ToScale(y float64) float64 {
	if m.Scale == nil || math.IsInf(y, 0) {
		return y
	}
	return m.Scale.To(y)
}

// FromScale is the inverse of ToScale.
func (m *Marker) FromScale(t float64) float64 {
	if m.Scale == nil || math.IsInf(t, 0) {
		return t
	}
	return m.Scale.From(t)
}

// ToModel takes a range, as the user gives it, to the model's direction and scale.
func (m *Marker) ToModel(low, high float64) (float64, float64) {
	low, high = m.Oriented(low, high)
	return m.ToScale(low), m.ToScale(high)
}

// FromModel is the inverse of ToModel, without the digits that rounding adds.
func (m *Marker) FromModel(low, high float64) (float64, float64) {
	if m.Scale != nil {
		low, high = words.Rounded(m.FromScale(low), 13), words.Rounded(m.FromScale(high), 13)
	}
	return m.Oriented(low, high)
}

// Slope is the derivative of ToScale, by which a density on the scale becomes one in the units measured.
func (m *Marker) Slope(y float64) float64 {
	if m.Scale == nil {
		return 1
	}
	return m.Scale.Slope(y)
}

// Unscaled returns Values in the units measured, still multiplied by Sign.
func (m *Marker) Unscaled() []float64 {
	if m.Scale == nil {
		return m.Values
	}
	return m.unscaled
}

// UnscaledY returns Y in the units measured, still multiplied by Sign.
func (m *Marker) UnscaledY() [2][]float64 {
	all, controls := m.Unscaled(), len(m.Y[0])
	return [2][]float64{all[:controls:controls], all[controls:][:len(m.Y[1])]}
}

// LogJacobians returns, for each row of a group, what turns the log density of a subject there on the scale
// into one in the units measured. It is 0 for a result that stands for a range.
func (s *Study) LogJacobians(group int) []float64 {
	mk, logs := s.Marker(), make([]float64, s.Size[group])
	if mk.Scale == nil || s.Outcome.Kind != TwoClasses {
		return logs
	}
	for k, i := range s.Rows(group) {
		if b := mk.Column.Bounds(i); b.Lower == b.Upper {
			logs[k] = math.Log(mk.Slope(mk.Sign * b.Lower))
		}
	}
	return logs
}

// LogJacobian sums [Study.LogJacobians] over a group's subjects.
func (s *Study) LogJacobian(group int) float64 {
	if s.Outcome.Kind != TwoClasses {
		return 0
	}
	return curve.TalliedSum(s.LogJacobians(group), s.Tallies(group))
}

// Rescale puts the markers on the study's scale, if that changes them. modelled says that the method
// uses more of the results than their order.
func (s *Study) Rescale(modelled bool) error {
	switch {
	case !s.MarkerScale.Changes():
		return nil
	case !modelled:
		s.Notef("The %s method uses only the order of the results, which no scale changes.", s.Needs.Name)
		return nil
	}
	for _, mk := range s.Results {
		if err := s.rescale(mk); err != nil {
			return err
		}
		s.Notef("The model sees %s as %s. Coefficients, residuals and bandwidths are on that scale; "+
			"thresholds, cut-offs, means and densities are in the units measured.", mk.Name(), mk.ScaleWords)
	}
	return nil
}

func (s *Study) rescale(mk *Marker) error {
	if mk.Scores != nil {
		return fault.Errorf("marker %q is ordinal, so it has no units for {MarkerScale|--marker-scale} to change",
			mk.Name())
	}
	if err := s.needsPositive(mk); err != nil {
		return err
	}
	own := Scaling{ScaleRow: tidy.NamedRow("marker_scale", string(s.MarkerScale), 0), unscaled: slices.Clone(mk.Values)}
	switch s.MarkerScale {
	case LogScale:
		own.Scale, own.ScaleWords = scale.Log{}, "its natural logarithm"
	case BoxCoxScale:
		power, err := s.BoxCox(mk)
		if err != nil {
			return err
		}
		own.Scale, own.ScaleRow.Estimate = power, power.Power
		own.ScaleWords = fmt.Sprintf("the Box-Cox power %.3g of its ratio to %.4g", power.Power, power.Unit)
	default:
		ranks := scale.RanksOf(curve.Tally(mk.signed(mk.Values), s.AllTallies()))
		own.Scale, own.ScaleRow.Estimate = ranks, float64(ranks.Len())
		own.ScaleWords = "the normal scores of its ranks"
	}
	own.ScaleRow.Detail = map[bool]string{false: "power", true: "distinct results"}[s.MarkerScale == RankScale]
	if mk.Sign < 0 {
		own.Scale = scale.Mirror(own.Scale)
	}
	mk.Scaling = own
	copy(mk.Values, scale.Apply(own.Scale, mk.Values))
	return nil
}

// signed undoes the direction.
func (m *Marker) signed(y []float64) []float64 {
	return lists.Map(y, func(v float64) float64 { return m.Sign * v })
}

// needsPositive refuses a logarithm or a power of a result of zero or less.
func (s *Study) needsPositive(mk *Marker) error {
	if s.MarkerScale == RankScale || mk.IsPositive() {
		return nil
	}
	what := map[MarkerScale]string{LogScale: "logarithm", BoxCoxScale: "Box-Cox power"}[s.MarkerScale]
	row := 0
	for s.Membership[row] == Dropped || StandIn(mk.Column.Bounds(row)) > 0 {
		row++
	}
	return fault.Errorf("marker %q is %s in row %d, which has no %s: "+
		"{MarkerScale(roc.RankScale)|--marker-scale ranks} takes any results",
		mk.Name(), mk.Column.Text(row), s.Row(row), what)
}

// IsPositive reports whether every result is above 0.
func (m *Marker) IsPositive() bool {
	return !slices.ContainsFunc(m.Unscaled(), func(v float64) bool { return m.Sign*v <= 0 })
}

// BoxCox returns the power under which the groups' regressions are most nearly normal.
func (s *Study) BoxCox(mk *Marker) (scale.BoxCox, error) {
	var groups []scale.Group
	if s.Members != nil {
		y, rows := mk.signed(mk.Unscaled()), s.Rows(0)
		for _, members := range s.Members {
			groups = append(groups, s.boxCoxGroup(0, lists.Map(members, func(i int) int { return rows[i] }),
				lists.Map(members, func(i int) float64 { return y[i] })))
		}
		return scale.FitBoxCox(groups...)
	}
	if s.Outcome.Kind != TwoClasses {
		return scale.FitBoxCox(scale.Group{Y: mk.signed(mk.Unscaled()), Counts: s.AllTallies()})
	}
	for _, group := range s.Modelled() {
		groups = append(groups, s.boxCoxGroup(group, s.Rows(group), mk.signed(mk.UnscaledY()[group])))
	}
	return scale.FitBoxCox(groups...)
}

// boxCoxGroup returns the results y of some rows, with a group's design there.
func (s *Study) boxCoxGroup(group int, rows []int, y []float64) scale.Group {
	g := scale.Group{Y: y, Counts: s.CountsAt(rows)}
	if s.Target != tidy.Pooled {
		g.Design = s.span(group, s.covariatesAt(group, rows), g.Counts)
	}
	return g
}

// Span returns that of a group's design at some of its rows, or nil if it has none there.
// Knots that are yet to be chosen count as none.
func (s *Study) Span(group int, rows frame.Frame) *linalg.Span { return s.span(group, rows, nil) }

// GroupSpan is [Study.Span] for all of a group's subjects.
func (s *Study) GroupSpan(group int) *linalg.Span {
	return s.span(group, s.Covariates[group], s.Tallies(group))
}

// span takes each row times the root of its count, if there are counts.
func (s *Study) span(group int, rows frame.Frame, counts []float64) *linalg.Span {
	if s.Target == tidy.Pooled {
		return nil
	}
	design, err := s.Settled(group).TalliedDesign(rows, counts, true)
	if err != nil {
		return nil
	}
	x, err := design.Matrix(rows)
	if err != nil {
		return nil
	}
	for i, count := range counts {
		floats.Scale(math.Sqrt(count), x.RawRowView(i))
	}
	return linalg.SpanOf(x)
}

// Settled returns a group's formula with the knots that were chosen for it, or with none if they are yet to be.
func (s *Study) Settled(group int) formula.Formula {
	if chosen := s.Chosen[group]; chosen != nil {
		return *chosen
	}
	return s.FormulaOf(group).WithoutAuto()
}

// ScaleRows names the scale of each marker that has one.
func (s *Study) ScaleRows() (rows []tidy.Row) {
	for _, mk := range s.Results {
		if row := mk.ScaleRow; mk.Scale != nil {
			if len(s.Results) > 1 {
				row.Term = mk.Name() + ": " + row.Term
			}
			rows = append(rows, row)
		}
	}
	return rows
}

// ScaleSentences says on which scale the markers were modelled, unless on their own.
func (s *Study) ScaleSentences() (said []tidy.Sentence) {
	for _, mk := range s.Results {
		if mk.Scale == nil {
			continue
		}
		sentence := tidy.Sentence{Text: fmt.Sprintf("The model took %s as %s", mk.Name(), mk.ScaleWords)}
		if s.MarkerScale == BoxCoxScale {
			sentence.Text, sentence.Works = sentence.Text+" (Box and Cox 1964)", []tidy.Work{boxCox1964}
		}
		sentence.Text += ", and thresholds were taken back to the units measured."
		said = append(said, sentence)
	}
	return said
}

const boxCox1964 tidy.Work = "Box GEP, Cox DR (1964). An analysis of transformations. " +
	"Journal of the Royal Statistical Society B 26, 211–252."
