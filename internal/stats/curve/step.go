package curve

import (
	"math"
	"sort"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// A Step is the exact ROC polygon of two samples: a tied pair counts one half, and a tie is a sloping edge.
// Its thresholds are midpoints between neighbouring values, so applying one to the samples gives its rates.
type Step struct {
	controls, cases *Sample
	// under[j] and upTo[j] count the control values below case value j, without and with a tie.
	under, upTo []int32
	merged      [2]placing
	polygon     Polygon
	built       bool
}

// placing identifies the markers of a sample whose values never change.
type placing struct {
	values       *float64
	shift, scale float64
}

// NewStep returns the curve of two samples that are not empty.
func NewStep(controls, cases *Sample) *Step {
	s := new(Step)
	s.Set(controls, cases)
	return s
}

// Set makes s the curve of two samples, reusing its storage. It must be called again when either changes.
func (s *Step) Set(controls, cases *Sample) {
	s.controls, s.cases, s.built = controls, cases, false
	now := [2]placing{
		{&controls.Values[0], controls.Shift, controls.Scale},
		{&cases.Values[0], cases.Shift, cases.Scale},
	}
	if !controls.fixed || !cases.fixed || now != s.merged {
		s.merge()
		s.merged = now
	}
}

func (s *Step) merge() {
	controls, cases := s.controls, s.cases
	s.under, s.upTo = num.Resize(s.under, len(cases.Values)), num.Resize(s.upTo, len(cases.Values))
	slack := max(controls.Slack*controls.Scale, cases.Slack*cases.Scale)
	values, shift, scale := controls.Values, controls.Shift, controls.Scale
	i := 0
	for j := range cases.Values {
		y := cases.Marker(j)
		for i < len(values) && shift+scale*values[i] < y-slack {
			i++
		}
		s.under[j] = int32(i)
		for i < len(values) && shift+scale*values[i] <= y+slack {
			i++
		}
		s.upTo[j] = int32(i)
	}
}

// Polygon returns the curve's outline, which is valid until the next Set.
func (s *Step) Polygon() *Polygon {
	p := &s.polygon
	if s.built {
		return p
	}
	n := len(s.under)
	p.Enter, p.Leave, p.Height = num.Resize(p.Enter, n), num.Resize(p.Leave, n), num.Resize(p.Height, n+1)
	s.outline(p, 0)
	s.built = true
	return p
}

// outline fills p with as many rises as it has room for, from the given one on.
func (s *Step) outline(p *Polygon, from int) {
	controls, controlWeight := s.controls.Below, s.controls.Total()
	cases, caseWeight := s.cases.Below, s.cases.Total()
	top := len(s.under) - from
	p.Height[0] = (caseWeight - cases[top]) / caseWeight
	for j := range p.Enter {
		k := top - 1 - j
		leave := (controlWeight - controls[s.under[k]]) / controlWeight
		enter := leave
		if s.upTo[k] != s.under[k] {
			enter = (controlWeight - controls[s.upTo[k]]) / controlWeight
		}
		p.Enter[j], p.Leave[j], p.Height[j+1] = enter, leave, (caseWeight-cases[k])/caseWeight
	}
}

// AUC implements Curve. It is the Mann-Whitney statistic, which needs no polygon.
func (s *Step) AUC() float64 {
	controls, cases, upTo := s.controls.Below, s.cases.Below, s.upTo[:len(s.under)]
	var wins float64
	for j, under := range s.under {
		wins += (cases[j+1] - cases[j]) * (controls[under] + controls[upTo[j]])
	}
	return min(1, wins/(2*s.controls.Total()*s.cases.Total()))
}

// TPF implements Curve. Where the rises far outnumber the rates, it outlines only the rise that each rate meets.
func (s *Step) TPF(dst, fpf []float64) {
	const manyRises = 64
	n := len(s.under)
	if s.built || n < manyRises*len(fpf) {
		s.Polygon().TPF(dst, fpf)
		return
	}
	var store [4]float64
	rise := Polygon{store[:1], store[1:2], store[2:]}
	for i, t := range fpf {
		endsLater := func(j int) bool { return s.controls.shareFrom(int(s.under[n-1-j])) > t*(1+rounding) }
		s.outline(&rise, sort.Search(n-1, endsLater))
		rise.TPF(dst[i:], fpf[i:i+1])
	}
}

// FPF implements Curve.
func (s *Step) FPF(dst, tpf []float64) { s.Polygon().FPF(dst, tpf) }

// AreaToFPF implements Curve.
func (s *Step) AreaToFPF(u float64) float64 { return s.Polygon().AreaToFPF(u) }

// AreaFromTPF implements Curve.
func (s *Step) AreaFromTPF(v float64) float64 { return s.Polygon().AreaFromTPF(v) }

// AtFPF implements Curve. The threshold is NaN if more than the share p of the controls is infinite.
func (s *Step) AtFPF(p float64) Point {
	i := s.controls.firstWithShare(p)
	// The negative cases are those that do not exceed every negative control.
	j := len(s.under)
	for j > 0 && int(s.under[j-1]) >= i {
		j--
	}
	return s.point(i, j)
}

// AtTPF implements Curve.
func (s *Step) AtTPF(v float64) Point { return s.vertex(s.Polygon().firstReaching(v), 0) }

// AtCutoff implements Curve.
func (s *Step) AtCutoff(c float64) Point {
	return Point{Threshold: c, FPF: s.controls.Above(c), TPF: s.cases.Above(c)}
}

// Best implements Curve. Of tied optima it takes the one with the least FPF.
func (s *Step) Best(slope float64) Point { return s.vertex(s.Polygon().best(slope, s.firstRule())) }

// Closest implements Curve. Of tied optima it takes the one with the least FPF.
func (s *Step) Closest() Point { return s.vertex(s.Polygon().closest(s.firstRule())) }

// Points lists every operating point, from calling everyone negative to calling everyone positive.
// It leaves out the first if no threshold reaches it, because a marker is infinite.
func (s *Step) Points() []Point {
	i, j := len(s.controls.Values), len(s.under)
	points := make([]Point, 0, i+j+1)
	for {
		p := s.point(i, j)
		if n := len(points); !math.IsNaN(p.Threshold) && (n == 0 || p.FPF != points[n-1].FPF || p.TPF != points[n-1].TPF) {
			points = append(points, p)
		}
		switch {
		case j > 0 && int(s.upTo[j-1]) == i:
			i, j = int(s.under[j-1]), j-1
		case i > 0:
			i--
		default:
			return points
		}
	}
}

// firstRule returns the first vertex that a threshold can reach: not the origin, if a marker is infinite.
func (s *Step) firstRule() int {
	if math.IsNaN(s.vertex(0, 0).Threshold) {
		return 1
	}
	return 0
}

func (s *Step) vertex(v, ties int) Point {
	i, j := len(s.controls.Values), len(s.under)-v
	if v > 0 {
		i = int(s.under[j])
	}
	p := s.point(i, j)
	p.Ties = ties
	return p
}

// point returns the rule that calls the lowest i control values and j case values negative.
func (s *Step) point(i, j int) Point {
	negative, positive := s.controls.highestBefore(i), s.controls.lowestFrom(i)
	if y := s.cases.highestBefore(j); y > negative || math.IsNaN(negative) {
		negative = y
	}
	if y := s.cases.lowestFrom(j); y < positive || math.IsNaN(positive) {
		positive = y
	}
	return Point{Threshold: midpoint(negative, positive), FPF: s.controls.shareFrom(i), TPF: s.cases.shareFrom(j)}
}
