package study

import (
	"math"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
)

// StandIn returns an exact result, or a number that ranks a censored one: just beyond its detection limit.
func StandIn(b frame.Interval) float64 {
	switch {
	case b.Lower == b.Upper:
		return b.Lower
	case math.IsInf(b.Lower, -1):
		return math.Nextafter(b.Upper, b.Lower)
	case math.IsInf(b.Upper, 1):
		return math.Nextafter(b.Lower, b.Upper)
	}
	return b.Lower/2 + b.Upper/2
}

// checkCensoring lets a rank method take censored cells only where their order is certain:
// one lower limit under all exact results, and one upper limit over them.
func (s *Study) checkCensoring(mk *Marker, m Needs) error {
	var censored []int
	lowest, highest := math.Inf(1), math.Inf(-1)
	for i, group := range s.Membership {
		switch b := mk.Column.Bounds(i); {
		case group == Dropped:
		case b.Lower == b.Upper:
			lowest, highest = min(lowest, b.Lower), max(highest, b.Lower)
		case math.IsInf(b.Lower, -1):
			censored, mk.Known.Lower = append(censored, i), max(mk.Known.Lower, b.Upper)
		default:
			censored, mk.Known.Upper = append(censored, i), min(mk.Known.Upper, b.Lower)
		}
	}
	if len(censored) == 0 || m.Scale == Censoring {
		return nil
	}
	refuse := func(row int, why string) error {
		return fault.Errorf("marker %q is censored (%s in row %d), %s: "+
			"use {Transform|--method transform}, which models detection limits",
			mk.Name(), mk.Column.Text(row), s.Row(row), why)
	}
	if m.Scale == measurements {
		return refuse(censored[0], "and the "+m.Name+" method needs exact results")
	}
	for _, i := range censored {
		b := mk.Column.Bounds(i)
		under := math.IsInf(b.Lower, -1) && b.Upper == mk.Known.Lower && b.Upper <= min(lowest, mk.Known.Upper)
		over := math.IsInf(b.Upper, 1) && b.Lower == mk.Known.Upper && b.Lower >= highest
		if !under && !over {
			return refuse(i, "and its order among the other results is not certain")
		}
	}
	s.Notef("%s of %s beyond a detection limit: those beyond the same limit count as tied.",
		words.Counted(len(censored), "result"), mk.Name())
	return nil
}
