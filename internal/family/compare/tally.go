package compare

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// gridSize is the number of equal steps into which the distances divide the FPF axis.
const gridSize = 1000

// level counts the controls and the cases that share one marker value.
type level [2]int

// tally is a marker reduced to what its curve depends on: its levels from the lowest
// value to the highest, none of them empty, and the numbers of controls and cases.
type tally struct {
	levels []level
	size   [2]int
}

// count sets t from the values of the controls and of the cases.
func (t *tally) count(c Curve) {
	all, counts := slices.Concat(c.Values[:]...), slices.Concat(c.Design.Weights[:]...)
	t.size, t.levels = c.sizes(), nil
	last := math.NaN()
	for _, row := range num.Order(all) {
		if all[row] != last {
			t.levels, last = append(t.levels, level{}), all[row]
		}
		t.levels[len(t.levels)-1][num.Indicator(int(row) >= len(c.Values[0]))] += int(curve.CountAt(counts, int(row)))
	}
}

// add puts n subjects of a card on top. last is the position of the highest level.
func (t *tally) add(c card, n int, last *float64) {
	if c.position != *last {
		t.levels, *last = append(t.levels, level{}), c.position
	}
	t.levels[len(t.levels)-1][c.status] += n
}

// compact sets t from a histogram with empty levels, which it then clears.
func (t *tally) compact(histogram []level) {
	levels, n := num.Resize(t.levels, len(histogram)), 0
	for _, l := range histogram {
		levels[n] = l
		n += num.Indicator(l[0]|l[1] != 0)
	}
	t.levels = levels[:n]
	clear(histogram)
}

// area returns the AUC.
func (t *tally) area() float64 {
	var below, twice float64
	for _, l := range t.levels {
		twice += float64(l[1]) * (2*below + float64(l[0]))
		below += float64(l[0])
	}
	return twice / (2 * float64(t.size[0]) * float64(t.size[1]))
}

// strip is the curve over the width of one control, in cases: where it starts and how far it rises.
type strip struct{ start, rise float64 }

// strips lays the curve out control by control, with a last strip for FPF = 1.
func (t *tally) strips(dst []strip) []strip {
	dst = num.Resize(dst, t.size[0]+1)
	var controls, cases int
	for i := len(t.levels) - 1; i >= 0; i-- {
		l := t.levels[i]
		// A level without controls writes a strip that the next level replaces.
		dst[controls] = strip{float64(cases), float64(l[1])}
		if l[0] > 1 {
			rise := float64(l[1]) / float64(l[0])
			for j := range l[0] {
				dst[controls+j] = strip{float64(cases) + float64(j)*rise, rise}
			}
		}
		controls, cases = controls+l[0], cases+l[1]
	}
	dst[controls] = strip{float64(cases), 0}
	return dst
}

// mark is a point on the FPF axis: its strip, and how far across that it lies.
type mark struct {
	strip  int
	across float64
}

// marks locates FPF = (2g + offset)/(2·gridSize), g = 0, 1, ..., among the strips of so many controls.
// It works in whole numbers, so a point that falls on a vertical rise takes its top.
func marks(controls, offset int) []mark {
	const parts = 2 * gridSize
	out := make([]mark, gridSize+1-offset)
	for g := range out {
		at := int64(2*g+offset) * int64(controls)
		out[g] = mark{int(at / parts), float64(at%parts) / parts}
	}
	return out
}

// trace fills dst with the curve at each mark.
func trace(dst []float64, strips []strip, at []mark) {
	perCase := 1 / strips[len(strips)-1].start
	for g, m := range at[:len(dst)] {
		s := strips[m.strip]
		dst[g] = (s.start + s.rise*m.across) * perCase
	}
}

// traceLevels is [trace] without strips, for controls who are too many to have one each.
func (t *tally) traceLevels(dst []float64, at []mark) {
	var passed level
	top := len(t.levels) - 1
	for g, m := range at[:len(dst)] {
		for ; top >= 0 && passed[0]+t.levels[top][0] <= m.strip; top-- {
			passed = level{passed[0] + t.levels[top][0], passed[1] + t.levels[top][1]}
		}
		cases := float64(passed[1])
		if top >= 0 {
			cases += float64(t.levels[top][1]) * (float64(m.strip-passed[0]) + m.across) / float64(t.levels[top][0])
		}
		dst[g] = cases / float64(t.size[1])
	}
}
