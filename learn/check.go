package learn

import (
	"cmp"
	"errors"
	"fmt"
	"html"
	"maps"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/safetext"
	"github.com/rocbook/rocbook/roc"
)

// An Exercise has a number as its answer.
type Exercise struct {
	Answer float64
	Within float64 // how far off a right answer may be
	Hint   string  // for any wrong answer that is not among the slips
	// Slips holds a hint for each wrong answer that is to be expected.
	Slips map[float64]string
}

// A Verdict says whether an answer is right and, if not, gives a hint. Give it to display.Show.
type Verdict struct {
	right bool
	text  string
	err   error
}

// Check judges an answer.
func (e Exercise) Check(answer float64) Verdict {
	if !(e.Within >= 0) || math.IsNaN(e.Answer) {
		return Verdict{err: errors.New("the exercise needs a number as its Answer, and a Within that is not negative")}
	}
	near := func(value float64) bool { return answer == value || math.Abs(answer-value) <= e.Within }
	if near(e.Answer) {
		return Verdict{right: true, text: fmt.Sprintf("The answer is %.4g.", answer)}
	}
	hint := e.Hint
	for _, slip := range slices.Sorted(maps.Keys(e.Slips)) {
		if near(slip) {
			hint = e.Slips[slip]
		}
	}
	return Verdict{text: fmt.Sprintf("You have %.4g. %s", answer, hint)}
}

// Check judges an answer to an exercise of the course, such as "1.2" for the second of lesson 1.
// A row stands for its estimate, and so does a table of one row.
func Check[T float64 | int | roc.Row | roc.Table](exercise string, answer T) Verdict {
	e, known := course[exercise]
	if !known {
		return Verdict{err: fmt.Errorf(`the course has no exercise %q: "1.2" is the second of lesson 1`, exercise)}
	}
	switch answer := any(answer).(type) {
	case int:
		return e.Check(float64(answer))
	case roc.Row:
		return e.Check(answer.Estimate)
	case roc.Table:
		if err := answer.Err(); err != nil {
			return Verdict{err: err}
		}
		if answer.Len() != 1 {
			return Verdict{text: fmt.Sprintf(
				"The answer is one number, and this table has %d rows. Show it, and pick one with Select.", answer.Len())}
		}
		return e.Check(answer.First().Estimate)
	}
	return e.Check(any(answer).(float64))
}

// Right reports whether the answer is right.
func (v Verdict) Right() bool { return v.right }

// Err returns the reason why the answer could not be judged, or nil. A wrong answer is no error.
func (v Verdict) Err() error {
	if v.text == "" {
		return cmp.Or(v.err, errors.New("the verdict is empty: get one from Check"))
	}
	return nil
}

// parts returns the verdict's first word, the rest, and its colour.
func (v Verdict) parts() (word, rest, colour string) {
	switch {
	case v.Err() != nil:
		return "error:", v.Err().Error(), "#d55e00"
	case v.right:
		return "Right.", v.text, "#009e73"
	}
	return "Not yet.", v.text, "#e69f00"
}

// String returns "Right." or "Not yet.", and then the answer and any hint.
func (v Verdict) String() string {
	word, rest, _ := v.parts()
	return word + " " + rest
}

// HTML returns the verdict as a fragment of a web page.
func (v Verdict) HTML() string {
	word, rest, colour := v.parts()
	return fmt.Sprintf(`<p class="%s" style="border-left:4px solid %s;padding-left:8px"><b>%s</b> %s</p>`,
		safetext.NoMath, colour, word, html.EscapeString(rest))
}
