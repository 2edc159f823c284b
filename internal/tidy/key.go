package tidy

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
)

// A Key holds the parts of a row's meaning that its quantity does not. Those that do not apply are nil.
type Key struct {
	Range     *AreaRange
	Criterion *Criterion
	Rule      *Rule
	// Classes names those of a ROC surface, in order.
	Classes []string
	// Role says what one of several thresholds is for, as in "Rule out". The row's term then names it, and not a category.
	Role string
}

// An AreaScale is a way to report a partial area.
type AreaScale string

// The scales of a partial area.
const (
	Normalised AreaScale = "normalised"
	Raw        AreaScale = "raw"
	McClish    AreaScale = "mcclish"
)

var scaleWords = map[AreaScale]string{Normalised: "divided by its width", Raw: "raw", McClish: "McClish"}

// An AreaRange is the range and the scale of a partial area.
type AreaRange struct {
	OfTPF    bool
	From, To float64
	Scale    AreaScale
}

// Span writes the range without its scale, as in "FPF 0 to 0.2".
func (g AreaRange) Span() string { return fmt.Sprintf("%s %v to %v", RateName(g.OfTPF), g.From, g.To) }

// String returns the detail of a partial area.
func (g AreaRange) String() string { return g.Span() + ", " + scaleWords[g.Scale] }

// Brief is String for a legend.
func (g AreaRange) Brief() string {
	if g.Scale == Normalised {
		return g.Span() + ", normalised"
	}
	return g.String()
}

// RateName returns "TPF" or "FPF".
func RateName(ofTPF bool) string {
	if ofTPF {
		return "TPF"
	}
	return "FPF"
}

// An Aim is what a criterion seeks.
type Aim int

// The aims.
const (
	MostYouden Aim = iota
	ClosestToCorner
	GivenFPF
	GivenTPF
	LeastCost
)

// A Criterion says how an operating point was chosen.
type Criterion struct {
	Aim Aim
	// Rate is the given FPF or TPF. Ratio and Prevalence are those of the least cost.
	Rate, Ratio, Prevalence float64
}

// FixesRate reports whether the criterion sets one of the rates, in place of seeking an optimum.
func (c Criterion) FixesRate() bool { return c.Aim == GivenFPF || c.Aim == GivenTPF }

// String returns the criterion as a detail has it.
func (c Criterion) String() string {
	switch c.Aim {
	case MostYouden:
		return "Youden"
	case ClosestToCorner:
		return "closest to the corner"
	case LeastCost:
		return fmt.Sprintf("cost ratio %v, prevalence %v", c.Ratio, c.Prevalence)
	}
	return fmt.Sprint(RateName(c.Aim == GivenTPF), " ", c.Rate)
}

// A Rule says which results are positive: those that meet any of its bounds.
type Rule struct {
	Marker string
	Bounds []Bound
}

// A Bound is one inequality of a rule, as in ">=" and "30". Its value may be a word, such as "threshold".
type Bound struct{ Relation, Value string }

// AtCutoff is the value of a bound that stands for the row's last coordinate.
const AtCutoff = "cutoff"

// Inclusive returns the bound at or beyond a value: downward if sign is negative.
func Inclusive(sign float64, value string) Bound {
	if sign < 0 {
		return Bound{"<=", value}
	}
	return Bound{">=", value}
}

// String writes the rule as in "sodium <= 130 or sodium >= 150".
func (r Rule) String() string {
	if len(r.Bounds) == 0 {
		return "no value of " + r.Marker + " (all are negative)"
	}
	inequality := func(b Bound) string { return words.Join(" ", r.Marker, b.Relation, b.Value) }
	return strings.Join(lists.Map(r.Bounds, inequality), " or ")
}

// Keyed returns the row with a key, and the key's wording as its detail.
func (r Row) Keyed(k Key) Row {
	var parts []string
	if k.Range != nil {
		parts = append(parts, k.Range.String())
	}
	if k.Criterion != nil {
		parts = append(parts, k.Criterion.String())
	}
	if k.Rule != nil {
		parts = append(parts, "positive if "+k.Rule.String())
	}
	r.Key, r.Detail = k, strings.Join(parts, "; ")
	return r
}

// ReadKey returns the range or the criterion that a detail words. It is only for rows that come from
// outside, and so have no key: those of a user's own estimator, and those of a saved study.
func ReadKey(detail string) Key {
	detail, _, _ = strings.Cut(detail, ";")
	for _, c := range []Criterion{{Aim: MostYouden}, {Aim: ClosestToCorner}} {
		if detail == c.String() {
			return Key{Criterion: &c}
		}
	}
	var rate, scale string
	var first, second float64
	if n, _ := fmt.Sscanf(detail, "cost ratio %g, prevalence %g", &first, &second); n == 2 {
		return Key{Criterion: &Criterion{Aim: LeastCost, Ratio: first, Prevalence: second}}
	}
	n, _ := fmt.Sscanf(detail, "%s %g to %g, %s", &rate, &first, &second, &scale)
	aim, known := map[string]Aim{"FPF": GivenFPF, "TPF": GivenTPF}[rate]
	switch {
	case known && n == 2:
		return Key{Criterion: &Criterion{Aim: aim, Rate: first}}
	case known && n == 4:
		named := map[string]AreaScale{scaleWords[Raw]: Raw, scaleWords[McClish]: McClish}
		return Key{Range: &AreaRange{aim == GivenTPF, first, second, cmp.Or(named[scale], Normalised)}}
	}
	return Key{}
}
