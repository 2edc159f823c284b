package compare

import (
	"math"

	"github.com/rocbook/rocbook/internal/num"
)

// gridSize is the number of equal steps into which the distances divide the FPF axis.
const gridSize = 1000

// level counts the controls and the cases that share one marker value.
type level [2]int32

// tally is a marker reduced to what its curve depends on: its levels from the lowest
// value to the highest, none of them empty, and the numbers of controls and cases.
type tally struct {
	levels []level
	size   [2]int
}

// merge sets t from the sorted values of the controls and of the cases.
func (t *tally) merge(controls, cases []float64) {
	t.size = [2]int{len(controls), len(cases)}
	levels := num.Resize(t.levels, len(controls)+len(cases))
	clear(levels)
	i, j, n, last := 0, 0, -1, math.NaN()
	for i < len(controls) && j < len(cases) { // Free of branches, which here are coin tosses.
		value, status := min(controls[i], cases[j]), one(cases[j] < controls[i])
		n += one(value != last)
		levels[n][status]++
		i, j, last = i+1-status, j+status, value
	}
	for status, rest := range [2][]float64{controls[i:], cases[j:]} {
		for _, value := range rest {
			n += one(value != last)
			levels[n][status]++
			last = value
		}
	}
	t.levels = levels[:n+1]
}

func one(b bool) int {
	if b {
		return 1
	}
	return 0
}

// compact sets t from a histogram with empty levels, which it then clears.
func (t *tally) compact(histogram []level) {
	levels, n := num.Resize(t.levels, len(histogram)), 0
	for _, l := range histogram {
		levels[n] = l
		n += one(l[0]|l[1] != 0)
	}
	t.levels = levels[:n]
	clear(histogram)
}

// area returns the AUC.
func (t *tally) area() float64 {
	var below, twice int64
	for _, l := range t.levels {
		twice += int64(l[1]) * (2*below + int64(l[0]))
		below += int64(l[0])
	}
	return float64(twice) / (2 * float64(t.size[0]) * float64(t.size[1]))
}

// strip is the curve over the width of one control, in cases: where it starts and how far it rises.
type strip struct{ start, rise float64 }

// strips lays the curve out control by control, with a last strip for FPF = 1.
func (t *tally) strips(dst []strip) []strip {
	dst = num.Resize(dst, t.size[0]+1)
	var controls, cases int32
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

// trace fills dst with the curve at FPF = (2g + offset)/(2·gridSize), g = 0, 1, ...
// Whole numbers locate each point, so one that falls on a vertical rise takes its top.
func trace(dst []float64, strips []strip, offset int) {
	const parts = 2 * gridSize
	controls := uint64(len(strips) - 1)
	perCase := 1 / strips[controls].start
	at := uint64(offset) * controls
	for g := range dst {
		s := strips[at/parts]
		dst[g] = (s.start + s.rise*(float64(int32(at%parts))*(1.0/parts))) * perCase
		at += 2 * controls
	}
}
