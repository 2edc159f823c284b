package survival

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/survival/censored"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// AlongTime returns the request with round horizons that span the follow-up, in place of its own.
// They leave at least ten events before the first, and ten subjects beyond the last, for every marker.
func (v Request) AlongTime() Request {
	const least = 10
	if v.Spec.Err() != nil || len(v.Spec.Markers) == 0 {
		return v
	}
	from, to := 0.0, math.Inf(1)
	for _, marker := range v.Spec.Markers {
		single := v
		single.Spec.Markers, single.Spec.By = []string{marker}, ""
		c, err := single.readRows(IPCW, counting.needs(), analysis.NewOptions())
		if err != nil {
			v.Spec = v.Spec.Fail(err)
			return v
		}
		var events, all []float64
		for i, t := range c.followUp.Time {
			for range int(min(least, curve.CountAt(c.followUp.Counts, i))) { // More copies would change nothing.
				all = append(all, t)
				if c.followUp.ending(i) == censored.Event {
					events = append(events, t)
				}
			}
		}
		slices.Sort(events)
		slices.Sort(all)
		if len(events) < least {
			to = 0
			break
		}
		from, to = max(from, events[least-1]), min(to, all[len(all)-least],
			math.Nextafter(events[len(events)-1], math.Inf(1)))
	}
	v.horizons = roundTimes(from, to)
	if len(v.horizons) < 2 {
		v.Spec = v.Spec.Fail(fault.Errorf("too little of the follow-up has %d events before it "+
			"and %[1]d subjects after it to follow the AUC along time: name a horizon", least))
	}
	return v
}

// roundTimes returns up to about 20 multiples of a round step, from one time to before another.
func roundTimes(from, to float64) (times []float64) {
	if !(to-from > 1e-9*to) {
		return nil
	}
	rough := (to - from) / 20
	unit := math.Pow(10, math.Floor(math.Log10(rough)))
	steps := []float64{unit, 2 * unit, 5 * unit, 10 * unit, 20 * unit}
	step := steps[slices.IndexFunc(steps, func(s float64) bool { return s >= rough })]
	for k := math.Floor(from / step); k*step < to; k++ {
		if t := words.Rounded(k*step, 12); t >= from && t < to {
			times = append(times, t)
		}
	}
	return times
}
