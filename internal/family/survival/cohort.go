// Package survival estimates the cumulative/dynamic ROC curve (Heagerty et al.
// 2000) from censored follow-up. Every method turns a cohort into two weighted
// samples of the marker: those who have the event by the horizon, and the rest.
package survival

import (
	"sort"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// A tie is the run of subjects that share a time: events from first, the censored from censored.
type tie struct {
	time                 float64
	first, censored, end int
}

// A cohort holds the subjects in order of time, events before censorings, then
// of marker, so that the order of the rows leaves no trace.
type cohort struct {
	time, marker []float64
	event        []bool
	row          []int // where each subject stood in the input
	times        []tie
	// tallies is nil, or says how many subjects alike each of these stands for.
	tallies []float64

	ranked *curve.Ranked // the marker
	levels []float64     // the distinct markers, ascending
	level  []int32       // each subject's index into levels

	z           []float64 // Cox only: the standardised marker
	unit, reach float64   // z per unit of the marker; the greatest |z|
}

// sorted returns the cohort of some subjects.
func sorted(time []float64, event []bool, marker []float64) *cohort {
	c := &cohort{}
	c.sortByTime(time, event, marker)
	c.ranked = curve.Rank(c.marker, nil)
	c.levels, c.level = c.ranked.Values, c.ranked.Index
	return c
}

func (c *cohort) sortByTime(time []float64, event []bool, marker []float64) {
	n := len(time)
	rows, keys := make([]int, 0, n), make([]float64, 0, n)
	byMarker := num.Order(marker)
	for _, seen := range [...]bool{true, false} {
		for _, i := range byMarker {
			if event[i] == seen {
				rows, keys = append(rows, int(i)), append(keys, time[i])
			}
		}
	}
	c.time, c.marker, c.event, c.row = make([]float64, n), make([]float64, n), make([]bool, n), make([]int, n)
	c.times = make([]tie, 0, n)
	for j, k := range num.Order(keys) {
		i := rows[k]
		c.time[j], c.marker[j], c.event[j], c.row[j] = time[i], marker[i], event[i], i
		if j == 0 || c.time[j] != c.time[j-1] {
			c.times = append(c.times, tie{time[i], j, j, j})
		}
		last := &c.times[len(c.times)-1]
		last.end++
		if event[i] {
			last.censored++
		}
	}
}

// size is the number of subjects.
func (c *cohort) size() int { return len(c.time) }

// subjects is that number with those who are tallied.
func (c *cohort) subjects() float64 { return curve.Subjects(c.time, c.tallies) }

// due is the number of subjects whose follow-up ends by the horizon.
func (c *cohort) due(horizon float64) int {
	return sort.Search(len(c.time), func(j int) bool { return c.time[j] > horizon })
}

// Count returns how many subjects have the event by the horizon, are censored by it, and outlast it.
func (f *Fit) Count(horizon float64) (events, lost, beyond int) {
	n := f.endings.Count(horizon)
	return n.Events, n.Censored, n.Beyond
}
