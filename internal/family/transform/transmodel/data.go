package transmodel

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/stats/curve"
)

// Limits on the size of a model. The cost of a step grows with their square.
const (
	MaxOrder      = 100
	MaxCategories = 200
)

// Data holds the results of one marker.
type Data struct {
	// Y holds exact results, the lower ends of censored ones, or categories.
	Y []float64
	// Upper holds the upper ends, equal to Y for exact results. It is nil if all are exact.
	Upper []float64
	// Counts holds the number of subjects with each result, unless each is one.
	Counts []float64
}

// Spec chooses a model.
type Spec struct {
	Link  Link
	Order int
	// Support defaults to the 10% and 90% quantiles of the results.
	Support Support
	// Categories lists the values of an ordinal marker in increasing order. Each must occur.
	Categories []float64
	// Scale lets the status and the covariates change the spread as well as the location.
	Scale bool
	// Window, unless zero, holds the only results that could enter the study.
	Window Window
}

// Truncated reports whether subjects were enrolled only if their result lay in the window.
func (s Spec) Truncated() bool { return s.Window != Window{} }

// General reports whether the model has a scale or is truncated. Its likelihood is then not concave.
func (s Spec) General() bool { return s.Scale || s.Truncated() }

// Ordinal reports whether h is a list of cut points, and not a polynomial.
func (s Spec) Ordinal() bool { return s.Categories != nil }

// category returns the position of the first category at or above y.
func (s Spec) category(y float64) int {
	k, _ := slices.BinarySearch(s.Categories, y)
	return k
}

// height returns the number of coefficients of h.
func (s Spec) height() int {
	if s.Ordinal() {
		return len(s.Categories) - 1
	}
	return s.Order + 1
}

func (d Data) count(i int) float64 { return curve.CountAt(d.Counts, i) }

func (d Data) censored(i int) bool { return d.Upper != nil && d.Upper[i] != d.Y[i] }

// bounds returns the ends of result i. Category k lies between the cut points k − 1 and k.
func (d Data) bounds(i int, spec Spec) (lower, upper float64) {
	switch {
	case spec.Ordinal():
	case d.Upper == nil:
		return d.Y[i], d.Y[i]
	case spec.Truncated():
		return max(d.Y[i], spec.Window.Low), min(d.Upper[i], spec.Window.High)
	default:
		return d.Y[i], d.Upper[i]
	}
	upper = float64(spec.category(d.Y[i]))
	lower = upper - 1
	if lower < 0 {
		lower = math.Inf(-1)
	}
	if int(upper) == spec.height() {
		upper = math.Inf(1)
	}
	return lower, upper
}

// typical stands for result i where one number must: the limit, or the middle of an interval.
func (d Data) typical(i int) float64 {
	switch {
	case !d.censored(i) || math.IsInf(d.Upper[i], 1):
		return d.Y[i]
	case math.IsInf(d.Y[i], -1):
		return d.Upper[i]
	}
	return d.Y[i]/2 + d.Upper[i]/2
}

// prepare checks the data against the model, fills in the default support, and returns the
// range of the results with a start for the coefficients of h.
func prepare(data Data, spec *Spec) (extent Support, start []float64, err error) {
	if spec.Ordinal() {
		start, err = ordinalStart(data, *spec)
		return Support{spec.Categories[0], spec.Categories[spec.height()]}, start, err
	}
	if spec.Order < 1 || spec.Order > MaxOrder {
		return extent, nil, fmt.Errorf("the order must be between 1 and %d, not %d", MaxOrder, spec.Order)
	}
	if extent, err = data.extent(); err != nil {
		return extent, nil, err
	}
	if spec.Support == (Support{}) {
		spec.Support = data.defaultSupport(extent)
	}
	if s := spec.Support; !(s.Low < s.High) || math.IsInf(s.width(), 0) {
		return extent, nil, fmt.Errorf("the support must be two finite numbers in increasing order, not %g and %g",
			s.Low, s.High)
	} else if s.High <= extent.Low || s.Low >= extent.High {
		return extent, nil, fmt.Errorf("the support lies wholly outside the range of the results")
	}
	if most := data.conditions(spec.Order+1) - 1; most < spec.Order {
		return extent, nil, fmt.Errorf("the results have too few distinct values for order %d; "+
			"use order %d at most, or treat the marker as ordinal", spec.Order, most)
	}
	// The straight line that takes the smallest and largest result to F⁻¹(0.05) and F⁻¹(0.95).
	low := spec.Link.Quantile(0.05)
	slope := (spec.Link.Quantile(0.95) - low) / extent.width()
	start = constant(spec.Order+1, slope*spec.Support.width()/float64(spec.Order))
	start[0] = low + slope*(spec.Support.Low-extent.Low)
	return extent, start, nil
}

// extent returns the range of the finite results and limits.
func (d Data) extent() (Support, error) {
	extent := Support{math.Inf(1), math.Inf(-1)}
	closed := false
	for i := range d.Y {
		lower, upper := d.bounds(i, Spec{})
		if !(lower <= upper) || math.IsInf(d.typical(i), 0) {
			return extent, fmt.Errorf("result %d is neither a finite number nor a range with a finite end", i+1)
		}
		for _, y := range [2]float64{lower, upper} {
			if y < extent.Low && !math.IsInf(y, 0) {
				extent.Low = y
			}
			if y > extent.High && !math.IsInf(y, 0) {
				extent.High = y
			}
		}
		closed = closed || !math.IsInf(lower, 0) && !math.IsInf(upper, 0)
	}
	switch {
	case !closed:
		return extent, ErrAllCensored
	case extent.width() == 0:
		return extent, ErrConstant
	case math.IsInf(extent.width(), 0):
		return extent, fmt.Errorf("the range of the results overflows; rescale the marker")
	}
	return extent, nil
}

func (d Data) defaultSupport(extent Support) Support {
	values := make([]float64, len(d.Y))
	for i := range values {
		values[i] = d.typical(i)
	}
	s := Support{curve.TalliedQuantile(values, d.Counts, 0.1), curve.TalliedQuantile(values, d.Counts, 0.9)}
	if s.Low < s.High {
		return s
	}
	return extent
}

// conditions counts, up to enough, the values of h and h' that the likelihood involves. With
// fewer of them than coefficients, h is not determined.
func (d Data) conditions(enough int) int {
	var values, slopes []float64
	note := func(seen []float64, y float64) []float64 {
		if math.IsInf(y, 0) || slices.Contains(seen, y) {
			return seen
		}
		return append(seen, y)
	}
	for i := 0; i < len(d.Y) && len(values)+len(slopes) < enough; i++ {
		lower, upper := d.bounds(i, Spec{})
		values = note(note(values, lower), upper)
		if lower == upper {
			slopes = note(slopes, lower)
		}
	}
	return len(values) + len(slopes)
}

// ordinalStart returns the cut points of both groups together, as increments.
func ordinalStart(data Data, spec Spec) ([]float64, error) {
	if len(spec.Categories) == 1 {
		return nil, ErrConstant
	}
	if len(spec.Categories) > MaxCategories {
		return nil, fmt.Errorf("the marker has %d categories and the limit is %d; "+
			"merge some, or treat it as continuous",
			len(spec.Categories), MaxCategories)
	}
	counts := make([]float64, len(spec.Categories))
	for i, y := range data.Y {
		counts[spec.category(y)] += data.count(i)
	}
	if empty := slices.Index(counts, 0); empty >= 0 {
		return nil, fmt.Errorf("category %d is empty", empty+1)
	}
	start := counts[:spec.height()]
	below, previous := 0.0, 0.0
	for k, count := range start {
		below += count
		cut := spec.Link.Quantile(below / curve.Subjects(data.Y, data.Counts))
		start[k], previous = cut-previous, cut
	}
	return start, nil
}

// groupRange summarises the results of one group.
type groupRange struct {
	least, most                 float64 // of the lower and of the upper ends
	allBelowLimit, allOverLimit bool
}

// separation tells whether the groups do not overlap, and returns +Inf or -Inf if the
// likelihood then grows for ever with the shift, and otherwise 0.
func separation(data Data, spec Spec, isCase []bool) (apart bool, limit float64, err error) {
	empty := groupRange{math.Inf(1), math.Inf(-1), true, true}
	controls, cases := empty, empty
	for i, y := range data.Y {
		g, upper := &controls, y
		if isCase[i] {
			g = &cases
		}
		if data.Upper != nil {
			upper = data.Upper[i]
		}
		if y < g.least {
			g.least = y
		}
		if upper > g.most {
			g.most = upper
		}
		g.allBelowLimit = g.allBelowLimit && math.IsInf(y, -1)
		g.allOverLimit = g.allOverLimit && math.IsInf(upper, 1)
	}
	ordinal := spec.Ordinal()
	switch {
	case controls == empty || cases == empty:
		return false, 0, ErrOneGroup
	case !ordinal && controls.least == controls.most && cases.least == cases.most:
		return false, 0, ErrTwoValues
	case ordinal && controls.most <= cases.least, controls.allBelowLimit, cases.allOverLimit:
		return true, math.Inf(1), nil
	case ordinal && cases.most <= controls.least, cases.allBelowLimit, controls.allOverLimit:
		return true, math.Inf(-1), nil
	}
	return controls.most < cases.least || cases.most < controls.least, 0, nil
}
