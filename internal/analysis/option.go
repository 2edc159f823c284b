package analysis

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/memo"
	"github.com/rocbook/rocbook/internal/tidy"
)

// An Option adjusts a method. Of two that set the same thing the later holds.
type Option struct{ settings []setting }

const bothGroups = -1

type setting struct {
	param fault.Param
	value any
	group int
	// note is for the user of an option's former name.
	note string
	err  error
	read bool
}

// ForGroup applies options to the model of the controls (0) or of the cases (1) alone.
func ForGroup(group int, opts ...Option) Option {
	settings := NewOptions(opts...).settings
	for i := range settings {
		settings[i].group = group
	}
	return Option{settings}
}

// Options are those given to one call. A method honours an option by reading it.
type Options struct {
	settings []setting
	// Subject names the method in errors, as in "the pooled kernel method".
	Subject string
}

// NewOptions gathers the options of one call.
func NewOptions(opts ...Option) *Options {
	o := &Options{Subject: "this method"}
	for _, opt := range opts {
		o.settings = append(o.settings, opt.settings...)
	}
	return o
}

// Invalid returns the first error in a value.
func (o *Options) Invalid() error {
	for _, s := range o.settings {
		if s.err != nil {
			return fault.Usagef("%v: %w", s.param, s.err)
		}
	}
	return nil
}

// Check returns an error for an invalid or unread option.
// A method calls it when it has read its options, before any long work.
func (o *Options) Check() error {
	if err := o.Invalid(); err != nil {
		return err
	}
	for _, s := range o.settings {
		switch {
		case s.read:
		case s.group != bothGroups:
			return fault.Usagef("%s cannot honour the option %v for the %s alone",
				o.Subject, s.param, tidy.GroupNames[s.group])
		default:
			return fault.Usagef("%s cannot honour the option %v", o.Subject, s.param)
		}
	}
	return nil
}

// Extend adds the options to a key. A function cannot be hashed, and gives the key that keeps nothing.
func (o *Options) Extend(key memo.Key) memo.Key {
	for _, s := range o.settings {
		text := fmt.Sprintf("%#v", s.value)
		if v := reflect.ValueOf(s.value); v.Kind() == reflect.Func || strings.Contains(text, ")(0x") {
			return memo.Key{}
		}
		key = key.With(s.param.Go, text).WithInts(s.group)
	}
	return key
}

// MaxDraws limits the option Draws.
const MaxDraws = 1_000_000

// The options that several families take.
var (
	DrawsKey = IntKey("Draws", "draws", "keep `N` posterior draws, resamples or permutations; 0 resamples nothing "+
		"(default 8000 for bnp, 5000 for bayesboot, else 1000)", 0, MaxDraws).Fallback(1000)
	// IntervalKey takes any word: each method says which it offers.
	IntervalKey = TextKey[tidy.Procedure]("Interval", "interval",
		"the `KIND` of interval, where the method has a choice")
	MedianKey = SwitchKey("PosteriorMedian", "posterior-median",
		"Bayesian estimates are posterior medians, not means")
)
