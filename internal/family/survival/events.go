package survival

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/rocbook/rocbook/internal/family/survival/censored"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A ControlKind says who is a control when events compete. The empty one is AllControls.
type ControlKind string

// The kinds of control.
const (
	AllControls ControlKind = "all"
	EventFree   ControlKind = "event-free"
)

func (k ControlKind) inCohort() censored.Controls {
	if k == EventFree {
		return censored.EventFree
	}
	return censored.All
}

// WithCompeting names the values of the event column that compete with the event.
func (v Request) WithCompeting(values ...string) Request {
	v.competing = slices.Clone(values)
	if len(values) == 0 {
		v.Spec = v.Spec.Fail(fault.Usagef("{Competing|--competing} needs the value that marks a competing event"))
	}
	return v
}

// WithControls says who is a control when events compete.
func (v Request) WithControls(kind ControlKind) Request {
	v.controls, v.Spec = kind, v.Spec.Fail(fault.OneOf("kind of control", kind, AllControls, EventFree))
	return v
}

func (v Request) admitCompeting(kind Kind) error {
	switch {
	case len(v.competing) == 0 && v.controls != "":
		return fault.Usagef("{Controls|--controls} needs {Competing|--competing}: " +
			"without competing events there is one kind of control")
	case len(v.competing) > 0 && kind != IPCW:
		return fault.Usagef("the %s method cannot honour {Competing|--competing}: {IPCW|--method ipcw} does",
			entries[kind].name)
	}
	return nil
}

func (c *followed) competingSentences() []tidy.Sentence {
	if len(c.competing) == 0 {
		return nil
	}
	role := "counted as controls"
	if c.controls == EventFree {
		role = "were neither cases nor controls"
	}
	return tidy.Say(fmt.Sprintf("Subjects with a competing event (%s = %s) by the horizon %s.",
		c.Status, words.List(c.competing, "or"), role))
}

// The names of columns in which 1 usually means censored, as CDISC's CNSR does, and their negations.
var (
	censoringName = regexp.MustCompile(`(?i)censor|cnsr|alive|survived|(^|[^a-z])cen([^a-z]|$)|cens([^a-z]|$)`)
	negatedName   = regexp.MustCompile(`(?i)(un|not?|non)[^a-z]?(cens|cnsr|alive|survived)`)
)

// readEvents returns each row's code in the event column, −1 if it is missing, and what each code means.
func (c *followed) readEvents() (codes []int8, endings []censored.Ending, err error) {
	col := c.Data.Col(c.Status)
	values, codes, err := study.StatusCodes(col)
	if err != nil {
		return nil, nil, err
	}
	held := words.List(words.Quoted(values), "and")
	if c.CaseValue == "" {
		if !study.IsBinary(col) {
			return nil, nil, fault.Errorf("event %q holds %s: say which marks the event, "+
				"with {Status(%[1]q, value)|--event %[3]s=VALUE}", c.Status, held, words.Argument(c.Status))
		}
		c.CaseValue = "1"
		if censoringName.MatchString(c.Status) && !negatedName.MatchString(c.Status) {
			c.Warnf(tidy.CensoringFlag, "%s is named like a censoring flag, yet 1 was read as the event. "+
				"If 1 means censored, every number here is wrong: write Status(%[1]q, 0) (--event %[2]s=0). "+
				"If not, state the 1.", c.Status, words.Argument(c.Status))
		}
	}
	codeOf := func(value string) int { return study.StatusIndex(col, values, value) }
	event := codeOf(c.CaseValue)
	if event < 0 {
		return nil, nil, fmt.Errorf("no subject has the event: no row has %s = %q; the column holds %s", c.Status,
			c.CaseValue, held)
	}
	c.CaseValue, endings = values[event], slices.Repeat([]censored.Ending{censored.Censored}, len(values))
	endings[event] = censored.Event
	for _, value := range c.competing {
		switch code := codeOf(value); {
		case code == event:
			return nil, nil, fault.Usagef("%s = %s is both the event and a competing one", c.Status, value)
		case code >= 0:
			endings[code] = censored.Competing
		case !c.subgroup:
			return nil, nil, fmt.Errorf("no row has the competing event %s = %q; the column holds %s",
				c.Status, value, held)
		}
	}
	return codes, endings, c.checkCensored(values, endings)
}

// checkCensored says which values count as censored, if there are several.
func (c *followed) checkCensored(values []string, endings []censored.Ending) error {
	var others []string
	for code, value := range values {
		if endings[code] == censored.Censored {
			others = append(others, value)
		}
	}
	if len(others) < 2 {
		return nil
	}
	c.Notef("%s has more than two values: rows with %s all count as censored, not as competing events. "+
		"Name those with Competing (--competing).", c.Status, words.List(words.Quoted(others), "or"))
	return study.CheckOthers("event", c.Status, c.CaseValue, others)
}
