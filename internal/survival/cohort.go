// Package survival estimates the cumulative/dynamic ROC curve (Heagerty et al.
// 2000) from censored follow-up. Every method turns a cohort into two weighted
// samples of the marker: those who have the event by the horizon, and the rest.
package survival

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/rocbook/rocbook/internal/curve"
	"github.com/rocbook/rocbook/internal/num"
)

// A Field is one of a subject's values.
type Field int

// The fields that a [RowError] can be about.
const (
	Time Field = iota
	Marker
)

// A RowError is a fault in one subject's data.
type RowError struct {
	Row     int // index into the slices given to [New]
	Field   Field
	Problem string // completes "the value ..."
}

func (e *RowError) Error() string {
	return fmt.Sprintf("the %s in row %d %s", [...]string{"time", "marker"}[e.Field], e.Row+1, e.Problem)
}

// A tie is the run of subjects that share a time: events from first, the censored from censored.
type tie struct {
	time                 float64
	first, censored, end int
}

// A Cohort holds the subjects in order of time, events before censorings, then
// of marker, so that the order of the rows leaves no trace.
type Cohort struct {
	time, marker []float64
	event        []bool
	row          []int // where each subject stood in the input
	times        []tie

	levels []float64 // the distinct markers, ascending
	level  []int32   // each subject's index into levels

	z           []float64 // Cox only: the standardised marker
	unit, reach float64   // z per unit of the marker; the greatest |z|
}

// New sorts a cohort. No value may be NaN.
func New(time []float64, event []bool, marker []float64) (*Cohort, error) {
	for i, t := range time {
		if t < 0 {
			return nil, &RowError{i, Time, fmt.Sprintf("is negative (%g)", t)}
		}
		if math.IsInf(t, 1) && event[i] {
			return nil, &RowError{i, Time, "is infinite, yet the event was seen"}
		}
	}
	if !slices.Contains(event, true) {
		return nil, errors.New("no subject has the event")
	}
	c := &Cohort{}
	c.sortByTime(time, event, marker)
	ranked := curve.Rank(c.marker, nil)
	c.levels, c.level = ranked.Values, ranked.Index
	return c, nil
}

func (c *Cohort) sortByTime(time []float64, event []bool, marker []float64) {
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

// Len is the number of subjects.
func (c *Cohort) Len() int { return len(c.time) }

// due is the number of subjects whose follow-up ends by the horizon.
func (c *Cohort) due(horizon float64) int {
	return sort.Search(len(c.time), func(j int) bool { return c.time[j] > horizon })
}

// Count returns how many subjects have the event by the horizon, are censored
// by it, and are followed beyond it.
func (c *Cohort) Count(horizon float64) (events, censored, beyond int) {
	due := c.due(horizon)
	for _, e := range c.event[:due] {
		if e {
			events++
		}
	}
	return events, due - events, c.Len() - due
}

// checkHorizon refuses a horizon that leaves no known case or no known control.
func (c *Cohort) checkHorizon(horizon float64, kind Kind) error {
	first, last := slices.Index(c.event, true), c.Len()-1
	switch {
	case math.IsNaN(horizon) || math.IsInf(horizon, 0):
		return fmt.Errorf("the horizon must be a finite time, not %g", horizon)
	case horizon < c.time[first]:
		return &HorizonError{horizon, "is before the first event", c.time[first], c.row[first]}
	case horizon > c.time[last]:
		return &HorizonError{horizon, "is after the last follow-up", c.time[last], c.row[last]}
	case horizon == c.time[last] && (kind == IPCW || c.event[last]):
		return &HorizonError{horizon, "leaves no control: it must be before the last follow-up", c.time[last], c.row[last]}
	}
	return nil
}

// A HorizonError is a horizon outside the span that the cohort can speak for.
type HorizonError struct {
	Horizon float64
	Problem string
	Limit   float64 // the time at which that span ends
	Row     int     // the subject who has that time
}

func (e *HorizonError) Error() string {
	return fmt.Sprintf("the horizon %g %s, at %g in row %d", e.Horizon, e.Problem, e.Limit, e.Row+1)
}
