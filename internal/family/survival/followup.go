package survival

import (
	"errors"
	"math"

	"github.com/rocbook/rocbook/internal/family/survival/censored"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// A FollowUp holds each subject's time, which is not NaN, and whether it ended with the event.
type FollowUp struct {
	Time  []float64
	Event []bool
	// Competing, unless it is nil, says whose follow-up ended with another event. Only IPCW heeds it.
	Competing []bool
	Controls  censored.Controls
	// Counts, unless it is nil, says how many subjects alike each entry stands for.
	Counts []float64
	// Row is the number by which errors name each subject.
	Row []int
}

func (u FollowUp) ending(i int) censored.Ending {
	switch {
	case u.Event[i]:
		return censored.Event
	case u.Competing != nil && u.Competing[i]:
		return censored.Competing
	}
	return censored.Censored
}

// endings returns the follow-up of the subjects in some order.
func (u FollowUp) endings(order []int) *censored.Cohort {
	time, ending := make([]float64, len(order)), make([]censored.Ending, len(order))
	for j, i := range order {
		time[j], ending[j] = u.Time[i], u.ending(i)
	}
	var counts []float64
	if u.Counts != nil {
		counts = lists.Map(order, func(i int) float64 { return u.Counts[i] })
	}
	return censored.NewCohort(time, ending, counts)
}

func (u FollowUp) subjects() float64 { return curve.Subjects(u.Time, u.Counts) }

// Check refuses impossible times, and any horizon that leaves no known case or no known control.
func (u FollowUp) Check(horizons []float64) error {
	first, last := -1, 0 // the first event, and the end of follow-up: a censored subject if there is one
	for i, t := range u.Time {
		switch {
		case t < 0:
			return fault.Errorf("the time in row %d is negative (%v)", fault.Row(u.Row[i]), t)
		case u.Event[i] && math.IsInf(t, 1):
			return fault.Errorf("the time in row %d is infinite, yet it ends with the event", fault.Row(u.Row[i]))
		case u.Event[i] && (first < 0 || t < u.Time[first]):
			first = i
		}
		if t > u.Time[last] || t == u.Time[last] && u.ending(last) != censored.Censored {
			last = i
		}
	}
	if first < 0 {
		return errors.New("no subject has the event")
	}
	for _, h := range horizons {
		var problem string
		limit := last
		switch {
		case h < u.Time[first]:
			problem, limit = "is before the first event", first
		case h > u.Time[last]:
			problem = "is after the last follow-up"
		case h == u.Time[last] && u.ending(last) != censored.Censored:
			problem = "leaves no control: it must be before the last follow-up"
		default:
			continue
		}
		return fault.Errorf("the horizon %v %s, at %v in row %d", h, problem, u.Time[limit], fault.Row(u.Row[limit]))
	}
	return nil
}
