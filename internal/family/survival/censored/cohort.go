// Package censored estimates how well a marker foretells a censored event, without a model: the area at a horizon
// under inverse probability of censoring weights, with or without competing events, and Harrell's and Uno's
// concordance. Each comes with every subject's influence, and so with a standard error and a paired test,
// in n log n. Higher markers mean an earlier event.
package censored

import (
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// An Ending says how a subject's follow-up ended.
type Ending int8

// Of subjects who share a time, events of either kind come before censorings.
const (
	Event Ending = iota
	Competing
	Censored
)

// Controls says who counts as a control when events compete (Blanche, Dartigues and Jacqmin-Gadda 2013).
type Controls int8

// The kinds of control.
const (
	All       Controls = iota // everyone without the event of interest by the horizon
	EventFree                 // only those without any event by then
)

// A tie is the run of subjects who share a time. Each field is the place in Cohort.order where a part of it starts.
type tie struct {
	time                            float64
	events, competing, censored, to int
}

// A Cohort is the follow-up of some subjects. It is safe for concurrent use.
type Cohort struct {
	order []int32 // the subjects by time, then by ending
	ties  []tie
	// A subject here may tally several alike. Then counts says how many, and rest how many there are from a place on.
	counts, rest []float64
}

// NewCohort returns the cohort of at least one subject. No time is NaN. Nil counts are all 1.
func NewCohort(time []float64, ending []Ending, counts []float64) *Cohort {
	c := &Cohort{order: num.Order(time), ties: make([]tie, 0, len(time)), counts: counts}
	for from := 0; from < len(time); {
		t, to := time[c.order[from]], from
		var count [3]int
		for ; to < len(time) && time[c.order[to]] == t; to++ {
			count[ending[c.order[to]]]++
		}
		if to-from > 1 {
			slices.SortStableFunc(c.order[from:to], func(i, j int32) int { return int(ending[i] - ending[j]) })
		}
		c.ties = append(c.ties, tie{t, from, from + count[Event], to - count[Censored], to})
		from = to
	}
	if counts != nil {
		c.rest = make([]float64, len(time)+1)
		for place, i := range slices.Backward(c.order) {
			c.rest[place] = c.rest[place+1] + counts[i]
		}
	}
	return c
}

// between counts the subjects from one place up to, and without, another.
func (c *Cohort) between(from, to int) float64 {
	if c.rest == nil {
		return float64(to - from)
	}
	return c.rest[from] - c.rest[to]
}

// from counts the subjects from a place on.
func (c *Cohort) from(place int) float64 { return c.between(place, len(c.order)) }

// Counts returns the number of subjects in each row, in a new slice.
func (c *Cohort) Counts() []float64 {
	if c.counts == nil {
		return slices.Repeat([]float64{1}, len(c.order))
	}
	return slices.Clone(c.counts)
}

// split returns the ties that end by the horizon, and the subjects who outlast it.
// If no one is followed further, those censored exactly at the horizon outlast it.
func (c *Cohort) split(horizon float64) (due []tie, beyond []int32) {
	last := c.ties[len(c.ties)-1]
	if last.time == horizon {
		last.to = last.censored
		return append(slices.Clip(c.ties[:len(c.ties)-1]), last), c.order[last.to:]
	}
	for k, t := range c.ties {
		if t.time > horizon {
			return c.ties[:k], c.order[t.events:]
		}
	}
	return c.ties, nil
}

// A Census counts the subjects by what is known of them at a horizon.
type Census struct{ Events, Competing, Censored, Beyond int }

// Count returns the census at a horizon.
func (c *Cohort) Count(horizon float64) Census {
	due, beyond := c.split(horizon)
	n := Census{Beyond: int(c.from(len(c.order) - len(beyond)))}
	for _, t := range due {
		n.Events += int(c.between(t.events, t.competing))
		n.Competing += int(c.between(t.competing, t.censored))
		n.Censored += int(c.between(t.censored, t.to))
	}
	return n
}

// Weigh sets each subject's weight as a control and as a case, where subject i occurs count[i] times.
// With G the Kaplan-Meier estimate of staying uncensored, an event by the horizon weighs 1/G(T−), and a
// subject who outlasts the horizon 1/G(horizon) (Uno et al. 2007; Blanche, Dartigues and Jacqmin-Gadda 2013).
func (c *Cohort) Weigh(asControl, asCase, count []float64, horizon float64, controls Controls) {
	clear(asControl)
	clear(asCase)
	var risk float64
	for _, w := range count {
		risk += w
	}
	due, beyond := c.split(horizon)
	inverse := 1.0
	for _, t := range due {
		for place := t.events; place < t.to; place++ {
			i := c.order[place]
			w := count[i]
			switch {
			case place < t.competing:
				asCase[i] = w * inverse
			case place < t.censored && controls == All:
				asControl[i] = w * inverse
			case place >= t.censored && risk > w:
				inverse *= risk / (risk - w) // Tied censorings, taken one by one, telescope.
			}
			risk -= w
		}
	}
	for _, i := range beyond {
		asControl[i] = count[i] * inverse
	}
}
