package survival

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/survival/censored"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// maxHorizons limits the horizons of one analysis.
const maxHorizons = 200

// A Request asks how well a marker foretells an event by some horizons.
type Request struct {
	Spec study.Spec
	question
}

// A question is what a request adds to an analysis.
type question struct {
	time     string
	horizons []float64
	// competing lists the values of the event column that compete, and controls says who is then a control.
	competing []string
	controls  ControlKind
	// subgroup says that these are some of the rows, or new ones, which need not hold every competing event.
	subgroup bool
}

// NewRequest names the columns of follow-up times and of events.
func NewRequest(a study.Spec, time, event string, horizons ...float64) Request {
	time, event = a.Column("time", time), a.Column("event", event)
	switch {
	case a.Status != "" && a.Status != event:
		a = a.Fail(fault.Usagef("a time-dependent curve takes its cases from the event %q, "+
			"and cannot honour the status %q",
			event, a.Status))
	case time == event || slices.Contains(a.Markers, time) || slices.Contains(a.Markers, event):
		a = a.Fail(fault.Usagef("the marker, the time and the event must be three different columns"))
	case len(horizons) == 0 || len(horizons) > maxHorizons:
		a = a.Fail(fault.Usagef("a time-dependent curve takes 1 to %d horizons, not %d", maxHorizons, len(horizons)))
	case slices.ContainsFunc(horizons, func(h float64) bool { return math.IsNaN(h) || math.IsInf(h, 0) }):
		a = a.Fail(fault.Usagef("a horizon must be a finite time"))
	}
	a.Status = event
	return Request{a, question{time: time, horizons: slices.Compact(slices.Sorted(slices.Values(horizons)))}}
}

// A followed is a study whose outcome is follow-up. Its status is the column of events.
type followed struct {
	*study.Study
	question
	columns []frame.Column // of the markers
	// followUp has the subjects in the order of the marker's values.
	followUp FollowUp
	lacking  int // the subjects dropped
}

// readRows reads the follow-up of the rows that have every marker.
func (v Request) readRows(kind Kind, m study.Needs, o *analysis.Options) (*followed, error) {
	if err := cmp.Or(v.admit(m), v.Spec.Admit(m), v.admitCompeting(kind), o.Invalid()); err != nil {
		return nil, err
	}
	c := &followed{Study: study.Begin(v.Spec, m), question: v.question}
	c.AddTexts(c.Data.Notes()...)
	for _, name := range c.Markers {
		col, err := c.MarkerColumn(name)
		if err != nil {
			return nil, err
		}
		c.columns = append(c.columns, col)
	}
	return c, c.readFollowUp()
}

// readCohort checks the horizons too, and reads the markers.
func (v Request) readCohort(kind Kind, m study.Needs, o *analysis.Options) (*followed, error) {
	c, err := v.readRows(kind, m, o)
	if err != nil {
		return nil, err
	}
	if err := c.followUp.Check(c.horizons); err != nil {
		return nil, err
	}
	for _, col := range c.columns {
		mk, err := c.ReadMarker(col)
		if err != nil {
			return nil, err
		}
		c.Results = append(c.Results, mk)
		c.orientMarker(mk)
	}
	if kind == Cox || kind == Weighted {
		if err := c.NeedsMeasurements(o.Subject); err != nil {
			return nil, fmt.Errorf("%w: km and ipcw use only its order", err)
		}
	}
	key := c.ContentKey().WithFloats(c.horizons).With(string(c.controls)).With(c.competing...)
	c.Key = o.Extend(study.WithColumns(key, c.Data, []string{c.time}))
	c.DoubtRows(c.time)
	return c, c.Rescale(kind == Cox || kind == Weighted)
}

// orientMarker orients the marker. Auto judges by the subjects whose status at the last horizon is known.
func (c *followed) orientMarker(mk *study.Marker) {
	last := c.horizons[len(c.horizons)-1]
	var known, counts [2][]float64
	for i, time := range c.followUp.Time {
		group := num.Indicator(c.followUp.Event[i] && time <= last)
		if group == 1 || time >= last || c.followUp.Competing[i] && c.controls != EventFree {
			known[group] = append(known[group], mk.Values[i])
			if c.Tallied {
				counts[group] = append(counts[group], c.followUp.Counts[i])
			}
		}
	}
	mk.Orient(c.ChooseSignAmong(mk.Name(), known, counts))
}

func (v Request) admit(m study.Needs) error {
	a := v.Spec
	switch {
	case a.Err() != nil:
		return a.Err()
	case a.Target != tidy.Pooled:
		return fault.Usagef("a time-dependent curve cannot honour covariates ({Cond, Adjust|--cond, --adjust})")
	case a.Direction == tidy.Both:
		return fault.Usagef("a time-dependent curve takes the direction %q, %q or %q, not %q", tidy.Higher, tidy.Lower,
			tidy.Auto, tidy.Both)
	case a.Weights != "" || a.Cluster != "":
		return fault.Usagef("a time-dependent curve cannot honour {Weights|--weights} or {Cluster|--cluster}")
	case len(a.Markers) > 1 && !m.Several || a.By != "":
		return fault.Usagef("a time-dependent curve takes one marker in one population: Markers and By go with Each")
	}
	return nil
}

// readFollowUp takes the rows that have a time, an event and a marker.
func (c *followed) readFollowUp() error {
	time := c.Data.Col(c.time)
	if time.Kind() != frame.Numeric {
		return fmt.Errorf("time %q is a %v column: it must hold the length of follow-up, as a number",
			c.time, time.Kind())
	}
	events, endings, err := c.readEvents()
	if err != nil {
		return err
	}
	c.Membership = slices.Repeat([]int8{study.Dropped}, len(events))
	u := &c.followUp
	u.Controls = c.controls.inCohort()
	u.Time, u.Row = make([]float64, 0, len(events)), make([]int, 0, len(events))
	for i, code := range events {
		lacks := func(marker frame.Column) bool { return marker.Missing(i) }
		if code < 0 || time.Missing(i) || slices.ContainsFunc(c.columns, lacks) {
			c.lacking += c.SubjectsIn(i)
			continue
		}
		u.Time, u.Row = append(u.Time, time.Float(i)), append(u.Row, int(c.Row(i)))
		u.Event = append(u.Event, endings[code] == censored.Event)
		u.Competing = append(u.Competing, endings[code] == censored.Competing)
		c.Membership[i] = 0
	}
	u.Counts = c.Tallies(0)
	switch {
	case len(u.Row) == 0:
		return errors.New("no row has the marker, the time and the event")
	case c.lacking > 0:
		c.Notef("%s dropped for lack of %s, %s or %s.", words.Counted(c.lacking, "row"), strings.Join(c.Markers, ", "),
			c.time, c.Status)
	}
	return nil
}
