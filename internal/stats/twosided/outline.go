package twosided

import (
	"math"
	"sort"
)

// A piece is the straight line through (fp, tp) that an outline follows from some number of false positives on.
type piece struct{ from, fp, tp, slope float64 }

func (p piece) at(x float64) float64 { return p.tp + (x-p.fp)*p.slope }

// An outline gives the true positives at any number of false ones, from 0 on. It takes the place of a table with
// an entry for each control, where a few results tally a great many subjects.
type outline []piece

func (o outline) find(x float64) int {
	return sort.Search(len(o), func(i int) bool { return o[i].from > x }) - 1
}

func (o outline) at(x float64) float64 { return o[o.find(x)].at(x) }

// follow returns the outline that goes on along p from x.
func (o outline) follow(p piece, x float64) outline {
	last := o[len(o)-1]
	if last.tp == p.tp && last.slope == p.slope && (p.slope == 0 || last.fp == p.fp) {
		return o
	}
	p.from = x
	if last.from == x {
		o = o[:len(o)-1]
	}
	return append(o, p)
}

// raised is [Envelope.raise] for outlines, up to last false positives. It takes over the storage of o.
func (o outline) raised(corners []corner, by outline, last float64) outline {
	var old outline
	for _, c := range corners {
		shift := float64(c.fp)
		start := o.find(shift)
		old, o = append(old[:0], o[start:]...), o[:start+1]
		for x, i, j := shift, 0, 0; x <= last; {
			next := last + 1
			for i+1 < len(old) && old[i+1].from <= x {
				i++
			}
			for j+1 < len(by) && by[j+1].from+shift <= x {
				j++
			}
			if i+1 < len(old) {
				next = min(next, old[i+1].from)
			}
			if j+1 < len(by) {
				next = min(next, by[j+1].from+shift)
			}
			upper, lower := old[i], piece{fp: by[j].fp + shift, tp: by[j].tp + c.tp, slope: by[j].slope}
			if lower.at(x) > upper.at(x) {
				upper, lower = lower, upper
			}
			o = o.follow(upper, x)
			if gain := lower.slope - upper.slope; gain > 0 && lower.at(next) > upper.at(next) {
				o = o.follow(lower, min(next, x+(upper.at(x)-lower.at(x))/gain))
			}
			x = next
		}
	}
	return o
}

// runs calls visit with each piece, and the whole numbers k from first up to, and without, end
// for which k + offset lies on it. They end at most.
func (o outline) runs(offset, most float64, visit func(p piece, first, end float64)) {
	for i, p := range o {
		first, end := math.Ceil(p.from-offset), most
		if i+1 < len(o) {
			end = min(end, math.Ceil(o[i+1].from-offset))
		}
		if first < end {
			visit(p, first, end)
		}
	}
}
